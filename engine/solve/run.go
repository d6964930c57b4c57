package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/explicit"
	"github.com/rpslua/rpslua/engine/internal/integrate"
	"github.com/rpslua/rpslua/engine/model"
)

// Flight says how an ODE is to be integrated.
type Flight struct {
	Initial    []float64
	Start, End float64
	// Every, if positive, puts a frame at each of its multiples. MaxStep, if positive, bounds the steps.
	Every, MaxStep float64
	// OnFrame, if there is one, is told of each frame, and stops the run by returning false.
	OnFrame func(t float64, state []float64) (bool, error)

	steps int
}

// maxStoredValues bounds a trajectory to about a gigabyte.
const maxStoredValues = 15_000_000

// Run is the trajectory of an ODE.
type Run struct {
	model      *model.Model
	settings   Settings
	trajectory *integrate.Trajectory
	times      []float64
	stop       string
}

// Integrate solves an initial value problem, stiff or not. With an error other than at the start
// it also returns the run so far.
func Integrate(ctx context.Context, m *model.Model, settings Settings, f Flight) (*Run, error) {
	k := newKinetics(m, settings.slots(m))
	problem := integrate.Problem{Rate: k.rate, Jacobian: k.jacobian}
	if m.Kind == model.ODE && m.Uses(expr.T) {
		forcing := explicit.NewForcing(m.Rates, settings.slots(m))
		problem.Forcing = forcing
		defer func() {
			if forcing.Incomplete() {
				warn(ctx, "the terms in t could not be bounded closely, so a short pulse may have been missed: "+
					"simplify conditions whose parts cancel, or give a `dt` shorter than any pulse")
			}
		}()
	}
	stepper, err := integrate.New(problem, f.Initial, f.Start, integrate.Options{Tol: settings.Tol, MaxStep: f.MaxStep})
	if err != nil {
		return nil, err
	}
	run := &Run{model: m, settings: settings, trajectory: stepper.Trajectory()}
	if f.steps == 0 {
		f.steps = maxStoredValues / len(m.Vars)
	}
	if f.Every > 0 && (f.End-f.Start)/f.Every > maxStoredValues {
		return nil, fmt.Errorf("`every` = %g would give more than %d frames; make it larger", f.Every, maxStoredValues)
	}
	err = run.fly(ctx, stepper, f)
	if reached := run.trajectory.Times(); f.Every <= 0 {
		run.times = reached
	} else if last := reached[len(reached)-1]; run.stop != "stopped" && last > run.times[len(run.times)-1] {
		run.times = append(run.times, last)
	}
	return run, err
}

func (r *Run) fly(ctx context.Context, stepper *integrate.Stepper, f Flight) error {
	r.stop = "failed"
	for due, now := f.Start, f.Start; ; due = nextFrame(due, f.Every, f.End) {
		for now < due {
			if ctx.Err() != nil {
				r.stop = "interrupted"
				return nil
			}
			if len(r.trajectory.Times()) > f.steps {
				return fmt.Errorf("at t = %.8g the run has taken %d steps, which is all that it can keep; go on from its last frame, or use a larger `tol`", now, f.steps)
			}
			if err := stepper.Step(f.End); err != nil {
				return err
			}
			now = r.trajectory.Times()[len(r.trajectory.Times())-1]
			progress(ctx, func() string { return fmt.Sprintf("t = %.6g of %.6g", now, f.End) })
		}
		r.times = append(r.times, due)
		if f.OnFrame != nil {
			if more, err := f.OnFrame(due, r.Eval(due)); ctx.Err() != nil {
				r.stop = "interrupted"
				return nil
			} else if err != nil {
				return err
			} else if !more {
				r.stop = "stopped"
				return nil
			}
		}
		if due == f.End {
			r.stop = "t_end"
			return nil
		}
	}
}

// nextFrame gives the multiple of every that follows t, or the end if that is not clearly later.
func nextFrame(t, every, end float64) float64 {
	if next := every * (math.Floor(t/every+1e-9) + 1); every > 0 && next < end-1e-9*every {
		return next
	}
	return end
}

// Model is the model that was integrated.
func (r *Run) Model() *model.Model { return r.model }

// Params gives the values of its parameters.
func (r *Run) Params() []float64 { return slices.Clone(r.settings.Params) }

// Stop says why the run ended: "t_end", "stopped", "interrupted" or "failed".
func (r *Run) Stop() string { return r.stop }

// Times gives those of the frames or, if none were asked for, of the steps. It must not be changed.
func (r *Run) Times() []float64 { return r.times }

// Eval gives the state at a time within the run.
func (r *Run) Eval(t float64) []float64 {
	state := make([]float64, len(r.model.Vars))
	r.trajectory.Eval(state, t)
	return state
}

// Places gives rising times from one time to another, as close as a smooth picture needs.
func (r *Run) Places(from, to float64) []float64 {
	steps := r.trajectory.Times()
	steps = append(slices.Clone(steps[sort.SearchFloat64s(steps, from):sort.SearchFloat64s(steps, to)]), to)
	places, pieces := []float64{from}, min(max(2000/len(steps), 6), 1+1_000_000/len(steps))
	for _, end := range steps {
		for j, start := 1, places[len(places)-1]; j <= pieces && end > start; j++ {
			places = append(places, end-(end-start)*float64(pieces-j)/float64(pieces))
		}
	}
	return places
}

// LastTurn gives the end of the run as the guess of an orbit. Given no period, it finds the least.
func (r *Run) LastTurn(period float64) (*Guess, error) {
	end := r.times[len(r.times)-1]
	start := end - period
	if period == 0 {
		var err error
		if start, period, err = integrate.LeastPeriod(r.trajectory); err != nil {
			return nil, err
		}
	} else if start < r.times[0] {
		return nil, errors.New("the run is shorter than the `period`")
	}
	return &Guess{Places: r.Places(start, start+period), At: func(state []float64, t float64) error {
		r.trajectory.Eval(state, t)
		return nil
	}}, nil
}
