package solve

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/model"
)

// Kind says what a solution is.
type Kind string

// The kinds of solution.
const (
	Equilibrium Kind = "equilibrium"
	Orbit       Kind = "orbit"
	BVP         Kind = "bvp"
	Wave        Kind = "wave"
	Front       Kind = "front"
)

type (
	vector = colloc.Vector
	sizes  = colloc.Scale
	node   = arclength.Node
)

// shape is a kind of solution of a model, with the equations that it solves. It is immutable.
type shape struct {
	model *model.Model
	kind  Kind
	form  *model.Form
	// flat marks a plain state: an equilibrium, or an orbit or wave of zero amplitude.
	flat, standing bool
	// unknown lists the parameters that one solution determines, such as its period.
	unknown []int
	front   *frontShape
}

func flatShape(m *model.Model, kind Kind) *shape {
	return &shape{model: m, kind: kind, form: m.Kinetics(), flat: true}
}

func (h *shape) length() int { return h.model.Index(model.Length) }

func (h *shape) speed() int { return h.model.Index(model.Speed) }

func (h *shape) unfolding() int { return h.model.Index(model.Unfolding) }

// kinematic reports whether a slot is the length or the speed.
func (h *shape) kinematic(slot int) bool { return slot == h.length() || slot == h.speed() }

func (h *shape) periodic() bool { return h.kind == Orbit || h.kind == Wave }

func (h *shape) forced() bool { return h.kind == Orbit && h.model.Uses(expr.T) }

// mesh returns a uniform mesh. Many Gauss points pay until the local blocks grow large.
func (h *shape) mesh(intervals int) *colloc.Mesh {
	k := 8
	if len(h.model.Vars) > 12 {
		k = 6
	}
	return colloc.NewMesh(h.form.Orders, k, intervals, h.periodic())
}

// sources lists the vanishing sources of the conservation laws.
func (h *shape) sources() (list []int) {
	for law := range h.model.Conserved() {
		if h.kind != Front {
			list = append(list, h.model.Mean(law)+1)
		}
	}
	return list
}

// curve sets up the equations with the given parameters unknown. It is unfolded by a forcing if
// the Unfolding is among them.
func (h *shape) curve(ctx context.Context, moving []int, tol float64) *arclength.Curve {
	c := &arclength.Curve{Context: ctx, Tol: tol, Logarithmic: h.form.Logarithmic(), Free: h.sources()}
	if h.kind == Wave && !h.flat && !slices.Contains(moving, h.speed()) { // the sideband needs its column
		c.Free, c.Pins = append(c.Free, h.speed()), []int{h.speed()}
	}
	c.Free = append(c.Free, without(moving, h.unfolding())...)
	unfolded := slices.Contains(moving, h.unfolding())
	centred := h.kind == Front && h.front.parity != 0
	if centred {
		unfolded, c.Constraints = true, append(c.Constraints, h.centred())
	}
	if unfolded {
		c.Free = append(c.Free, h.unfolding())
	}
	problem := colloc.Problem{System: h.form.System, Free: c.Free, Unfolded: unfolded, Tilted: centred, Phase: h.kind != BVP && !h.forced()}
	if h.explicit() {
		c.Audit = h.inspector(c.Free).audit(tol)
		if h.model.Kinked() || expr.Kinked(h.model.Integrands) {
			c.Switches = colloc.NewSwitches(h.form.System)
			problem.Switches = c.Switches
		}
	}
	switch {
	case h.flat:
		c.Problem = arclength.NewAlgebraic(h.form.System, c.Free, unfolded)
		c.Constraints = h.flatConstraints()
	case h.kind == Front:
		c.Problem = h.front.problem(h, problem)
	case h.kind == BVP:
		problem.Boundary = newConditions(h.model, c.Free)
		fallthrough
	default:
		c.Problem = colloc.NewSolver(problem)
	}
	if h.forced() {
		c.Constraints = append(c.Constraints, periodOfForcing(h))
	}
	return c
}

func (h *shape) flatConstraints() (list []arclength.Constraint) {
	if len(h.model.Conserved()) > 0 {
		list = append(list, arclength.Constraint{Values: func(x *vector, _ sizes) ([]float64, error) {
			excess := conservedIn(h.model, x.U)
			for law := range excess {
				excess[law] -= x.P[h.model.Mean(law)]
			}
			return excess, nil
		}})
	}
	if h.periodic() {
		list = append(list, neutralMode(h))
	}
	return list
}

// conservedIn gives the conserved quantities of a state.
func conservedIn(m *model.Model, state []float64) []float64 {
	totals := make([]float64, len(m.Conserved()))
	for law, weights := range m.Conserved() {
		for v, weight := range weights {
			totals[law] += weight * state[v]
		}
	}
	return totals
}

// keepMeans holds the conserved quantities at the values that they have in x.
func (h *shape) keepMeans(x *vector) {
	means := x.Mean(func(v int, value, _ float64) float64 { return h.plain(v, value) })
	for law, total := range conservedIn(h.model, means) {
		x.P[h.model.Mean(law)] = total
	}
}

// plain turns the value of an unknown into that of the user's variable.
func (h *shape) plain(v int, value float64) float64 {
	if h.form.Roles[v] == model.Logarithmic {
		return math.Exp(value)
	}
	return value
}

// rolesAbove takes logarithms of the positive variables whose least value is above zero.
func rolesAbove(m *model.Model, least []float64) []model.Role {
	roles := make([]model.Role, len(least))
	for v := range roles {
		if m.Positive[v] && least[v] > 0 {
			roles[v] = model.Logarithmic
		}
	}
	return roles
}

var errNotValid = errors.New("the solution leaves the range in which its equations hold")

// check refuses a solution of the discrete equations that is none of the model's.
func (h *shape) check(x *vector, scale sizes, tol float64) error {
	switch {
	case h.periodic() && !(x.P[h.length()] > 0):
		return errNotValid
	case h.standing && math.Abs(x.P[h.speed()]) > tol*scale.P[h.speed()]:
		return errors.New("the standing wave begins to travel; compute it afresh with a `speed_guess`")
	}
	return nil
}

func without(list []int, item int) []int {
	return slices.DeleteFunc(slices.Clone(list), func(i int) bool { return i == item })
}

func with(list []int, item int) []int { return append(without(list, item), item) }
