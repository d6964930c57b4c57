package wave

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// In an equation without dissipation, such as Korteweg–de Vries, the wavelength does not determine the
// speed: there is a wave for each. The speed is then given, and a damping −ε·u is unknown in its place.
// No wave survives damping, so ε = 0 at a solution, as the gate checks; but it makes the equations regular.

// noDamping is the damping, in its scale, that errors of the mesh explain. It is far below the tolerance,
// since parameters converge faster than the profile, and the weakest dissipation still selects a speed.
func noDamping(tol float64) float64 { return max(tol*math.Sqrt(tol), dampingRounding) }

// solving returns the formulation with other unknowns.
func (f *formulation) solving(unknown ...int) *formulation {
	other := *f
	other.collocation.System = f.System().Solving(unknown...)
	return &other
}

// family gives the formulation of waves whose speed is given.
func (f *formulation) family() *formulation { return f.solving(f.System().Shift()) }

// inFamily reports whether both the speed and the wavelength can be set.
func (f *formulation) inFamily() bool { return slices.Contains(f.System().Unknown, f.System().Shift()) }

// hasNeighbours reports whether a wave has some of the same length at other speeds: whether its speed
// can change without any damping, to first order. At a fold it can too, so a second speed is tried.
func (f *formulation) hasNeighbours(ctx context.Context, s *cont.Solution) bool {
	if f.standing {
		return false
	}
	damping, speed := f.System().Shift(), f.System().Speed()
	c := cont.NewCurve(ctx, f.family(), []int{damping, speed}, s.Tol)
	scale := f.System().NaturalScale(s.X, c.Free, nil)
	if math.Abs(s.X.P[damping]) > noDamping(s.Tol)*scale.P[damping] {
		return false
	}
	undamped := func(n *cont.Node, err error) bool {
		return err == nil && math.Abs(n.Slope(damping)) < noDamping(s.Tol) && math.Abs(n.Slope(speed)) > math.Sqrt(s.Tol)
	}
	n, err := c.NodeAt(s.X, s.X, scale)
	return undamped(n, err) && undamped(c.CorrectAhead(n, neighbourDistance))
}

// conservingAt gives the model with numbers for its parameters, if that conserves one quantity more: a
// parameter of 0 may switch a source off, or the weights of the quantity may be parameters.
func conservingAt(m *model.Model, params []float64) *model.Model {
	special := &model.Model{
		Kind: m.Kind, Vars: m.Vars, Params: m.Params, Defaults: params, Near: m.Near, Positive: m.Positive,
		Rates: expr.NewGraph().Substitute(m.Rates, expr.Substitution{Values: params}),
	}
	if expr.Same(special.Rates, m.Rates) || len(special.Conserved()) != len(m.Conserved())+1 {
		return nil
	}
	return special
}

// keepingMean finds a wave of that special model. In the whole model it is one of a family.
func keepingMean(ctx context.Context, m, special *model.Model, settings system.Settings, r Request) (*cont.Solution, error) {
	if r.Guess != nil {
		r.Guess = &profile.Guess{At: r.Guess.At, Places: r.Guess.Places}
	}
	wave, err := Find(ctx, special, settings, r)
	if err != nil {
		return nil, err
	}
	f, err := newFormulation(m, wave.System().Form.Roles, settings.Params, wave.Formulation.(*formulation).standing)
	if err != nil {
		return nil, err
	}
	x := wave.Fresh()
	x.P = append(x.P[:m.Mean(0)], make([]float64, m.Width()-m.Mean(0))...)
	f.System().KeepMeans(x)
	report.Warn(ctx, "the model conserves a quantity that depends on its parameters, or only at these. "+
		"The wave keeps its mean, but a branch from it cannot; to hold or vary the mean, write those parameters as numbers")
	return cont.NewSolution(f.family(), x, wave.Tol).Admit(ctx)
}
