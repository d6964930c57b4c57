package solve

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
)

var errCollapsed = errors.New("Newton's method ends on a constant state") //nolint:staticcheck // a name

func orbitShape(m *model.Model, roles []model.Role) *shape {
	return &shape{model: m, kind: Orbit, form: m.Orbit(roles), unknown: []int{m.Index(model.Length)}}
}

// FindOrbit finds a periodic orbit near a guess of one turn. The period of an autonomous orbit is
// its least. If Newton's method fails, the flow from the guess is tried. A period of 0 stands for
// the length of the guess's own domain.
func FindOrbit(ctx context.Context, m *model.Model, settings Settings, guess *Guess, period float64) (*Solution, error) {
	settings, err := settings.complete(m, model.ODE, model.PDE)
	if err != nil {
		return nil, err
	}
	if guess == nil {
		return nil, errors.New("an orbit needs a guess")
	}
	if guess, err = guess.complete(m); err != nil {
		return nil, err
	}
	if period, err = guess.length("period", period); err != nil {
		return nil, err
	}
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
	if !m.Uses(expr.T) {
		period = 0 // the flow tells it
	}
	turn, _ := run.LastTurn(period)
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
