package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// what names a point for an error.
func (s *Solution) what() string {
	if s.label == "" {
		return "a solution without a label"
	}
	return fmt.Sprintf("a %s point", s.label)
}

// Switch follows the branch that leaves a branch point, a Hopf point or a period doubling.
func (s *Solution) Switch(ctx context.Context, o Options) (*Branch, error) {
	switch {
	case s.twin != nil:
		return s.twin.Switch(ctx, o)
	case s.special != nil && s.label != "":
		return s.special.Switch(ctx, o)
	case s.flat && s.periodic():
		return s.switchAtOnset(ctx, s.kind, s.fresh(), o)
	case s.holds(Hopf) != nil:
		period, err := s.hopfPeriod()
		if err != nil {
			return nil, errors.New("the frequency is zero at a Bogdanov–Takens point; switch from a Hopf point beside it")
		}
		x := s.fresh()
		x.P[s.length()] = period
		return s.switchAtOnset(ctx, Orbit, x, o)
	case s.holds(PeriodDoubling) != nil:
		return s.switchAtDoubling(ctx, o)
	case s.holds(BranchPoint) != nil:
		return s.switchAtCrossing(ctx, o)
	}
	return nil, fmt.Errorf("this is %s, and a branch leaves only a branch, hopf or period_doubling point; find one with :first or :find", s.what())
}

// exit gives the direction in which a new branch leaves a point, and that of the old one if the
// new one could be mistaken for it.
type exit func(scale sizes) (direction, old *vector, err error)

// onsetShape is that of the orbits or waves that grow from a uniform state.
func onsetShape(m *model.Model, kind Kind, x *vector) (*shape, error) {
	if kind == Wave {
		return waveShape(m, rolesAbove(m, x.U), x.P[m.Index(model.Speed)] == 0)
	}
	return orbitShape(m, rolesAbove(m, x.U)), nil
}

// leaveOnset starts along the neutral mode of a uniform state.
func (c *course) leaveOnset(ctx context.Context, x *vector) (*trail, *station, float64, error) {
	matrix, err := c.modeMatrix(x)
	if err != nil {
		return nil, nil, 0, err
	}
	mode, mesh := dense.Eigenvector(matrix, len(x.U), 0), c.mesh(4)
	direction := &vector{P: make([]float64, len(x.P)), Mesh: mesh, U: mesh.Project(func(dst []float64, v, d int, places []float64) {
		factor := mode[v] * cmplx.Pow(2i*math.Pi, complex(float64(d), 0))
		if c.form.Roles[v] == model.Logarithmic {
			factor /= complex(x.U[v], 0)
		}
		for j, s := range places {
			dst[j] = real(factor * cmplx.Rect(1, 2*math.Pi*s))
		}
	})}
	t := newTrail(ctx, c)
	lifted := c.lift(x, mesh)
	scale := c.startScale(lifted, t.curve.Free)
	if c.kind == Wave { // no speed balances a uniform state, so look at a small wave
		beside := lifted.Clone().Add(0.3, t.curve.Unit(direction, scale))
		scale.P[c.speed()] = c.startScale(beside, t.curve.Free).P[c.speed()]
	}
	n, step, err := t.depart(lifted, scale, func(sizes) (*vector, *vector, error) { return direction, nil, nil })
	start := &station{Solution: c.onset(x), blind: true}
	start.node = n
	return t, start, step, err
}

func (s *Solution) switchAtOnset(ctx context.Context, kind Kind, x *vector, o Options) (*Branch, error) {
	h, err := onsetShape(s.model, kind, x)
	if err != nil {
		return nil, err
	}
	c, err := plainCourse(h, o, s, s.course)
	if err != nil {
		return nil, err
	}
	t, start, step, err := c.leaveOnset(ctx, x)
	if err != nil {
		return nil, s.noExit(ctx, err)
	}
	return t.leave(start, step, o)
}

// leave walks away from a point at which a branch begins.
func (t *trail) leave(start *station, step float64, o Options) (*Branch, error) {
	if err := t.requireInside(t.ctx, start.Solution); err != nil {
		return nil, err
	}
	trip, err := t.oneWay(start, start.node, step, o)
	if err != nil {
		return nil, err
	}
	return newBranch(nil, trip, true), nil
}

func (s *Solution) noExit(ctx context.Context, err error) error {
	return failed(ctx, err, "no branch could be started from this point"+s.atParams(s.x.P),
		"It may be degenerate, as it is when several modes become neutral together; then solve from a `guess` with the symmetry that you want")
}

func (s *Solution) switchAtDoubling(ctx context.Context, o Options) (*Branch, error) {
	c, err := plainCourse(s.shape, o, s, s.course)
	if err != nil {
		return nil, err
	}
	nodes := slices.Concat(s.x.Mesh.Nodes, s.x.Mesh.Nodes[1:])
	for i := range nodes {
		nodes[i] = (nodes[i] + float64(min(i/len(s.x.Mesh.Nodes), 1))) / 2
	}
	x := transformed(s.fresh(), s.x.Mesh.WithNodes(nodes), 0, 2)
	x.P[s.length()] *= 2
	t, u := newTrail(ctx, c), newUnfolding(ctx, c)
	n, step, err := t.depart(x, c.startScale(x, t.curve.Free), func(scale sizes) (direction, _ *vector, err error) {
		err = u.anchor(x, scale)
		for _, tangent := range u.frame { // the new mode changes sign after one turn
			if odd := transformed(tangent, x.Mesh, 0.5, 1).Add(-1, tangent); direction == nil || t.curve.Norm(odd, scale) > t.curve.Norm(direction, scale) {
				direction = odd
			}
		}
		return direction, nil, err
	})
	if err != nil {
		return nil, s.noExit(ctx, err)
	}
	start := t.station(n, 0).labelled(PeriodDoubling, nil)
	start.twin, start.blind = s, true
	return t.leave(start, step, o)
}

func (s *Solution) switchAtCrossing(ctx context.Context, o Options) (*Branch, error) {
	c, err := plainCourse(s.shape, o, s, s.course)
	if err != nil {
		return nil, err
	}
	t, u, x := newTrail(ctx, c), newUnfolding(ctx, c), s.fresh()
	scale, known := c.startScale(x, t.curve.Free), s.node.T
	if slices.Equal(s.course.moving, c.moving) {
		for v, size := range x.Sizes() {
			if size < 1e-3*s.node.Scale.Var[v] && size > 0 || size == 0 && math.Abs(known.Sizes()[v]) > 1e-3*s.node.Scale.Var[v] {
				scale.Var[v] = s.node.Scale.Var[v]
			}
		}
	} else {
		up := &vector{}
		up.Shape(x)
		up.P[c.vary.slot] = 1
		if known, err = t.tangentBeside(&node{X: x, T: up, Scale: scale}); err != nil {
			return nil, s.noExit(ctx, err)
		}
	}
	n, step, err := t.depart(x, scale, func(scale sizes) (direction, old *vector, err error) {
		old, direction, err = u.branches(x, known, scale)
		return direction, old, err
	})
	if err != nil {
		return nil, s.noExit(ctx, err)
	}
	start := t.station(n, 0).labelled(BranchPoint, &condition{parent: c})
	start.blind = true
	if err := c.requireInside(ctx, start.Solution); err != nil {
		return nil, err
	}
	return t.walkFrom(start, step, o, true)
}

var errFellBack = errors.New("Newton's method falls back on the old branch") //nolint:staticcheck // a name

// bend takes a trial step, and gives the distance of the solution from the straight line, over the step.
func (t *trail) bend(x, direction, old *vector, step float64, scale sizes) (float64, error) {
	straight := x.Clone().Add(step, direction)
	n, err := t.curve.Correct(straight.Clone(), direction, -1, scale)
	if err != nil {
		return 0, err
	}
	bend := t.curve.Norm(arclength.Chord(straight, n.X), scale) / math.Abs(step)
	if old != nil && bend > 0.3*sine(t.curve, direction, old, scale) {
		return bend, errFellBack
	}
	return bend, nil
}

func sine(c *arclength.Curve, a, b *vector, scale sizes) float64 {
	unit := c.Unit(b, scale)
	return c.Norm(a.Clone().Add(-c.Dot(a, unit, scale), unit), scale)
}

// depart gives the node from which a new branch leaves x, and a first step that stays on it. The
// variables that are zero there have no size yet: they get that at which the branch bends.
func (t *trail) depart(x *vector, scale sizes, leave exit) (*node, float64, error) {
	idle := x.Sizes()
	stretched := func(power int) sizes {
		result := scale.Clone()
		for v, size := range idle {
			if size < 1e-9*scale.Var[v] && t.form.Roles[v] == model.Plain {
				result.Var[v] *= math.Pow(10, float64(power))
			}
		}
		return result
	}
	power := 0
	if !slices.Equal(stretched(1).Var, scale.Var) {
		power = t.naturalPower(x, stretched, leave)
	}
	scale = stretched(power)
	direction, old, err := leave(scale)
	if err != nil {
		return nil, 0, err
	}
	direction = t.curve.Unit(direction, scale)
	step := 2e-3
	if t.hasty {
		step = 0.1
	}
	for ; step > 1e-8 && t.ctx.Err() == nil; step /= 4 {
		var bend float64
		if bend, err = t.bend(x, direction, old, step, scale); err == nil && old != nil {
			_, err = t.bend(x, direction, old, -step, scale)
		}
		if err == nil && bend < 0.1 {
			return &node{X: x, T: direction, Scale: scale}, step, nil
		}
	}
	if direction, err := t.searchExit(x, direction, old, scale); err == nil {
		return &node{X: x, T: direction, Scale: scale}, 2e-3, nil
	}
	return nil, 0, cmp.Or(t.ctx.Err(), err, arclength.ErrSharp)
}

// searchExit finds a branch at a point where several modes are neutral, and so the given
// direction is only one of many: it is corrected to a solution at a small distance.
func (t *trail) searchExit(x, direction, old *vector, scale sizes) (*vector, error) {
	const reach = 2e-3
	for _, lean := range []float64{0.01, -0.01} {
		guess := x.Clone().Add(reach, direction)
		guess.P[t.vary.slot] += lean * reach * scale.P[t.vary.slot]
		curve := t.newCurve(t.ctx)
		curve.Constraints = append(curve.Constraints, arclength.Constraint{Values: func(y *vector, _ sizes) ([]float64, error) {
			return []float64{t.curve.Dot(arclength.Chord(x, y), direction, scale) - reach}, nil
		}})
		if y, err := curve.Solve(guess, scale); err == nil {
			chord := t.curve.Unit(arclength.Chord(x, y).On(x.Mesh), scale)
			if bend, err := t.bend(x, chord, old, reach, scale); err == nil && bend < 0.1 {
				warn(t.ctx, "several modes are neutral at this point, so that more than one branch may leave it; this is one of them")
				return chord, nil
			}
		}
	}
	return nil, arclength.ErrDiverged
}

// naturalPower finds the power of ten by which the scale of the idle variables is off.
func (t *trail) naturalPower(x *vector, stretched func(power int) sizes, leave exit) int {
	verdict := func(power int) int {
		scale := stretched(power)
		direction, old, err := leave(scale)
		if err != nil {
			return -1
		}
		direction = t.curve.Unit(direction, scale)
		bend, err := t.bend(x, direction, old, 0.01, scale)
		switch slope := math.Abs(direction.P[t.vary.slot]) / scale.P[t.vary.slot]; {
		case err != nil || bend > 0.03 || old != nil && sine(t.curve, direction, old, scale) < 0.03:
			return -1
		case bend < 2e-4 && slope < 0.1:
			return 1
		}
		return 0
	}
	way := verdict(0)
	for power := way; way != 0 && power*way <= 15 && t.ctx.Err() == nil; power += way {
		if next := verdict(power); next != way {
			return power + min(next, 0)
		}
	}
	return 0
}
