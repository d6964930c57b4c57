package orbit

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/flow"
	"github.com/rpslua/rpslua/engine/internal/periodic"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// Find converges from a guess of one turn. The period of an autonomous orbit is its least. If Newton's method fails,
// the guess is carried to the parameters, if it is an orbit, and then the flow from it is tried.
func Find(ctx context.Context, m *model.Model, settings system.Settings, guess *profile.Guess, period float64) (*cont.Solution, error) {
	from := guess.Solution
	if from != nil && from.X.Plain() {
		return nil, errors.New("the guess is a constant state; from a Hopf point use :switch")
	}
	orbit, err := near(ctx, m, settings, guess, period)
	if report.Settled(ctx, err) {
		return orbit, err
	}
	if from != nil && from.Kind() == Name {
		if moved, err := from.CarryToSettings(ctx, settings, nil); err == nil {
			return moved, nil
		}
	}
	if turn := attractor(ctx, m, settings, guess, period); turn != nil {
		if orbit, err := near(ctx, m, settings, turn, turn.Length()); err == nil {
			return orbit, nil
		}
	}
	what := fmt.Sprintf("no orbit was found near the guess of period %.6g%s", period, system.AtParams(m, settings.Params))
	return nil, report.Explain(ctx, err, what,
		"Give a closer `guess` or `period`, or :switch from a Hopf point. If the model has a conserved quantity, its orbits are not isolated")
}

// attractor gives the last turn of the flow from the start of a guess, if that is periodic.
func attractor(ctx context.Context, m *model.Model, settings system.Settings, guess *profile.Guess, period float64) *profile.Guess {
	state := make([]float64, len(m.Vars))
	if guess.Sampler(0, period)(state, 0) != nil {
		return nil
	}
	settings.Tol = flowTol
	run, err := flow.ODE.Run(ctx, m, settings, flow.Request{Initial: state, End: flowTurns * period, MaxSteps: flowSteps})
	if err != nil {
		return nil
	}
	if !m.Uses(expr.T) {
		period = 0 // the flow tells it
	}
	turn, _ := run.LastTurn(period)
	return turn
}

func near(ctx context.Context, m *model.Model, settings system.Settings, guess *profile.Guess, period float64) (*cont.Solution, error) {
	sample, places := guess.Sampler(0, period), guess.Places
	roles, err := sample.Roles(m)
	if err != nil {
		return nil, err
	}
	f := newFormulation(m, roles)
	if f.forced && len(places) > 0 { // the phase of the forcing counts from t = 0
		own, lag := sample, places[0]/period
		sample = func(state []float64, s float64) error { return own(state, s-lag-math.Floor(s-lag)) }
		places = nil
	}
	start, err := f.collocation.Discretise(places, sample, settings.Slots(m))
	if err != nil {
		return nil, err
	}
	start.P[f.System().Length()] = period
	x, err := f.converge(cont.NewCurve(ctx, f, f.System().Unknown, settings.Tol), start)
	if err != nil {
		return nil, err
	}
	return cont.NewSolution(f, x, settings.Tol).Admit(ctx)
}

// converge gives an orbit that is no constant, and has only one turn, unless it is forced.
func (f *formulation) converge(c *arclength.Curve, start *Vector) (*Vector, error) {
	if f.forced {
		return cont.Converge(f, c, f.collocation.ShowingTerms(start))
	}
	if profile.Collapsed(start, start, cont.NoAmplitude) {
		return nil, report.Fatalf("the guess is constant; it must go once round the orbit")
	}
	x, err := cont.Converge(f, c, start)
	if err != nil {
		return nil, err
	}
	if profile.Collapsed(x, start, c.Tol) {
		return nil, profile.ErrCollapsed
	}
	for turns := periodic.MostTurns(x); turns > 1 && err == nil; turns-- {
		if periodic.Repeats(x, start, turns, repeatTols*c.Tol) {
			x, err = cont.Converge(f, c, periodic.OneTurn(f.collocation, x, turns))
		}
	}
	return x, err
}
