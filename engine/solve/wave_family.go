package solve

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/model"
)

// In an equation without dissipation, such as Korteweg–de Vries, the wavelength does not determine the
// speed: there is a wave for each. The speed is then given, and a damping −ε·u is unknown in its place.
// No wave survives damping, so ε = 0 at a solution, as the gate checks; but it makes the equations regular.

// noDamping is the damping, in its scale, that errors of the mesh explain. It is far below the tolerance,
// since parameters converge faster than the profile, and the weakest dissipation still selects a speed.
func noDamping(tol float64) float64 { return max(tol*math.Sqrt(tol), 1e-12) }

// family gives the shape of waves whose speed is given.
func (h *shape) family() *shape {
	other := *h
	other.unknown = []int{h.model.Index(model.Shift)}
	return &other
}

// inFamily reports whether both the speed and the wavelength of a wave can be set.
func (h *shape) inFamily() bool {
	return h.kind == Wave && slices.Contains(h.unknown, h.model.Index(model.Shift))
}

// degenerate reports whether a wave has neighbours of the same length at other speeds: whether its speed
// can change without any damping, to first order. At a fold it can too, so a second speed is tried.
func (s *Solution) degenerate(ctx context.Context) bool {
	const further = 0.01 // along the family, in its scale
	if s.standing {
		return false
	}
	damping := s.model.Index(model.Shift)
	c := s.family().curve(ctx, []int{damping, s.speed()}, s.tol)
	scale := s.naturalScale(s.x, c.Free, nil)
	undamped := func(n *arclength.Node, err error) bool {
		return err == nil && math.Abs(n.Slope(damping)) < noDamping(s.tol) && math.Abs(n.Slope(s.speed())) > math.Sqrt(s.tol)
	}
	if math.Abs(s.x.P[damping]) > noDamping(s.tol)*scale.P[damping] {
		return false
	}
	n, err := c.NodeAt(s.x, s.x, scale)
	return undamped(n, err) && undamped(c.Correct(s.x.Clone().Add(further, n.T), n.T, -1, scale))
}

// conservingAt gives the model with numbers for its parameters, if that conserves one quantity more: a
// parameter of 0 may switch a source off, or the weights of the quantity may be parameters.
func conservingAt(m *model.Model, params []float64) *model.Model {
	special := &model.Model{Kind: m.Kind, Vars: m.Vars, Params: m.Params, Defaults: params, Near: m.Near, Positive: m.Positive,
		Rates: expr.NewGraph().Substitute(m.Rates, expr.Substitution{Values: params})}
	if expr.Same(special.Rates, m.Rates) || len(special.Conserved()) != len(m.Conserved())+1 {
		return nil
	}
	return special
}

// waveKeepingMean finds a wave of that special model. In the whole model it is one of a family.
func waveKeepingMean(ctx context.Context, m, special *model.Model, settings Settings, r WaveRequest) (*Solution, error) {
	if r.Guess != nil {
		r.Guess = &Guess{At: r.Guess.At, Places: r.Guess.Places}
	}
	wave, err := FindWave(ctx, special, settings, r)
	if err != nil {
		return nil, err
	}
	h, err := waveShape(m, wave.form.Roles, settings.Params, wave.standing)
	if err != nil {
		return nil, err
	}
	x := wave.fresh()
	x.P = append(x.P[:m.Mean(0)], make([]float64, m.Width()-m.Mean(0))...)
	h = h.family()
	h.keepMeans(x)
	warn(ctx, "the model conserves a quantity that depends on its parameters, or only at these. The wave keeps its mean, but a branch from it cannot; "+
		"to hold or vary the mean, write those parameters as numbers")
	return h.solution(x, wave.tol).admit(ctx, h.unknown)
}
