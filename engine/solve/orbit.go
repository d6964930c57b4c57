package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

var errCollapsed = errors.New("Newton's method ends on a constant state") //nolint:staticcheck // a name

func orbitShape(m *model.Model, roles []model.Role) *shape {
	return &shape{model: m, kind: Orbit, form: m.Orbit(roles), unknown: []int{m.Index(model.Length)}}
}

// FindOrbit finds a periodic orbit near a guess of one turn. The period of an autonomous orbit is
// its least. If Newton's method fails, the flow from the guess is tried.
func FindOrbit(ctx context.Context, m *model.Model, settings Settings, guess *Guess, period float64) (*Solution, error) {
	if guess.Solution != nil && guess.Solution.flat {
		return nil, errors.New("the guess is a constant state; from a Hopf point use :switch")
	}
	orbit, err := orbitNear(ctx, m, settings, guess, period)
	if err == nil || fatal(ctx, err) {
		return orbit, err
	}
	if guess.Solution != nil && guess.Solution.kind == Orbit {
		if moved, err := guess.Solution.moveToSettings(ctx, settings, nil); err == nil {
			return moved, nil
		}
	}
	if turn := attractor(ctx, m, settings, guess, period); turn != nil {
		if orbit, err := orbitNear(ctx, m, settings, turn, turn.Places[len(turn.Places)-1]-turn.Places[0]); err == nil {
			return orbit, nil
		}
	}
	return nil, failed(ctx, err, fmt.Sprintf("no orbit was found near the guess of period %.6g%s", period, flatShape(m, Orbit).atParams(settings.Params)),
		"Give a closer `guess` or `period`, or :switch from a Hopf point. If the model has a conserved quantity, its orbits are not isolated")
}

// attractor gives the last turn of the flow from the start of a guess, if that is periodic.
func attractor(ctx context.Context, m *model.Model, settings Settings, guess *Guess, period float64) *Guess {
	state := make([]float64, len(m.Vars))
	if guess.sampler(0, period)(state, 0) != nil {
		return nil
	}
	run, err := Integrate(ctx, m, Settings{settings.Params, 1e-6}, Flight{Initial: state, End: 60 * period, steps: 20_000})
	if err != nil {
		return nil
	}
	turn, _ := run.LastTurn(0)
	return turn
}

func orbitNear(ctx context.Context, m *model.Model, settings Settings, guess *Guess, period float64) (*Solution, error) {
	sample := guess.sampler(0, period)
	roles, err := rolesOf(m, sample)
	if err != nil {
		return nil, err
	}
	h := orbitShape(m, roles)
	if h.forced() && len(guess.Places) > 0 { // the phase of the forcing counts from t = 0
		own, lag := sample, guess.Places[0]/period
		sample, guess = func(state []float64, s float64) error { return own(state, s-lag-math.Floor(s-lag)) }, &Guess{}
	}
	start, err := h.discretise(guess, sample, settings.slots(m))
	if err != nil {
		return nil, err
	}
	if start.P[h.length()] = period; !h.forced() && collapsed(start, start, 1e-12) {
		return nil, callbackError{errors.New("the guess is constant; it must go once round the orbit")}
	}
	c := h.curve(ctx, h.unknown, settings.Tol)
	x, err := h.converge(c, start)
	if err != nil {
		return nil, err
	}
	if !h.forced() && collapsed(x, start, settings.Tol) {
		return nil, errCollapsed
	}
	for times := crossingsOfMean(x); times > 1 && !h.forced(); times-- {
		if repeats(x, start, times, 100*settings.Tol) {
			if x, err = h.converge(c, h.oneTurn(x, times)); err != nil {
				return nil, err
			}
		}
	}
	return h.solution(x, settings.Tol).admit(ctx, h.unknown)
}

// forcingSamples gives the rates, over their sizes, at fixed states and at times spread over a
// period, each delayed by the same time.
func forcingSamples(h *shape, anchor *vector, params []float64, delay float64) (samples []float64, err error) {
	const count = 16
	k, rates := newKinetics(h.model, params), make([]float64, anchor.Variables())
	for j := range count {
		s := (float64(j) + 0.3819) / count
		state := stateAt(anchor, math.Mod(7*s, 1))
		for v := range state {
			state[v] = h.plain(v, state[v])
		}
		if err := k.rate(rates, state, s*anchor.P[h.length()]+delay); err != nil {
			return nil, err
		}
		samples = append(samples, rates...)
	}
	return samples, nil
}

// periodOfForcing makes the period one of the equations: the least-squares condition for
// f(u, t + T) = f(u, t). A forcing that is piecewise constant leaves the period as it is.
func periodOfForcing(h *shape) arclength.Constraint {
	var anchor *vector
	var slope []float64
	return arclength.Constraint{
		Anchor: func(x *vector, _ sizes) (err error) {
			anchor = x.Clone()
			before, err := forcingSamples(h, anchor, x.P, 0)
			if err == nil {
				slope, err = forcingSamples(h, anchor, x.P, 1e-7*x.P[h.length()])
			}
			if err == nil {
				dense.AddScaled(slope, -1, before)
			}
			return err
		},
		Values: func(x *vector, _ sizes) ([]float64, error) {
			if dense.MaxAbs(slope) == 0 {
				return []float64{x.P[h.length()] - anchor.P[h.length()]}, nil
			}
			change, _, err := forcingChange(h, anchor, x.P)
			return []float64{dense.Dot(change, slope)}, err
		},
	}
}

// forcingChange gives f(u, t + T) − f(u, t), and the size of f.
func forcingChange(h *shape, anchor *vector, params []float64) (change []float64, size float64, err error) {
	before, err := forcingSamples(h, anchor, params, 0)
	if err == nil {
		change, err = forcingSamples(h, anchor, params, params[h.length()])
	}
	if err != nil {
		return nil, 0, err
	}
	dense.AddScaled(change, -1, before)
	return change, dense.MaxAbs(slices.Concat(before, change)), nil
}

func checkForcing(h *shape, x *vector) error {
	change, size, err := forcingChange(h, x, x.P)
	if err == nil && dense.MaxAbs(change) > 1e-7*size {
		return fmt.Errorf("the equations depend on t, and not with a period near %.6g", x.P[h.length()])
	}
	return err
}
