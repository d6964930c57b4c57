package flow

import (
	"context"
	"slices"
	"sort"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/explicit"
	"github.com/rpslua/rpslua/engine/internal/integrate"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

// A picture of a trajectory has about picturePlaces, and leastPieces in each step unless that makes over mostPlaces.
const picturePlaces, leastPieces, mostPlaces = 2000, 6, 1_000_000

// ODE integrates u′ = f(u, p, t), stiff or not. For a PDE it takes the uniform states.
var ODE = &Dynamics{Model: model.ODE, Start: startODE, Restore: restoreODE}

type odeStepper struct {
	stepper *integrate.Stepper
	forcing *explicit.Forcing
}

func startODE(m *model.Model, settings system.Settings, r Request) (Stepper, error) {
	kinetics, s := uniform.NewKinetics(m, settings.Slots(m)), new(odeStepper)
	problem := integrate.Problem{Rate: kinetics.Rate, Jacobian: kinetics.Jacobian}
	if m.Kind == model.ODE && m.Uses(expr.T) {
		s.forcing = explicit.NewForcing(m.Rates, settings.Slots(m))
		problem.Forcing = s.forcing
	}
	var err error
	s.stepper, err = integrate.New(problem, r.Initial, r.Start, integrate.Options{Tol: settings.Tol, MaxStep: r.MaxStep})
	return s, err
}

func (s *odeStepper) Step(end float64) error { return s.stepper.Step(end) }

func (s *odeStepper) Trajectory() Trajectory { return polynomials{s.stepper.Trajectory()} }

func (s *odeStepper) Review(ctx context.Context) {
	if s.forcing != nil && s.forcing.Incomplete() {
		report.Warn(ctx, "the terms in t could not be bounded closely, so a short pulse may have been missed: "+
			"simplify conditions whose parts cancel, or give a `dt` shorter than any pulse")
	}
}

// polynomials is a trajectory with one in each step.
type polynomials struct{ steps *integrate.Trajectory }

func restoreODE(times []float64, parts Parts, tol float64) (Trajectory, error) {
	steps, err := integrate.Restore(parts.Stages, tol, times, parts.Values, parts.Floor)
	return polynomials{steps}, err
}

func (p polynomials) Times() []float64 { return p.steps.Times() }

func (p polynomials) Eval(state []float64, t float64) { p.steps.Eval(state, t) }

func (p polynomials) LeastPeriod() (start, period float64, err error) {
	return integrate.LeastPeriod(p.steps)
}

func (p polynomials) Parts() Parts {
	stages, values, floor := p.steps.Parts()
	return Parts{stages, values, floor}
}

func (p polynomials) Places(from, to float64) []float64 {
	times := p.Times()
	ends := append(slices.Clone(times[sort.SearchFloat64s(times, from):sort.SearchFloat64s(times, to)]), to)
	pieces := min(max(picturePlaces/len(ends), leastPieces), 1+mostPlaces/len(ends))
	places := []float64{from}
	for _, end := range ends {
		start := places[len(places)-1]
		for j := 1; j <= pieces && end > start; j++ {
			places = append(places, end-(end-start)*float64(pieces-j)/float64(pieces))
		}
	}
	return places
}
