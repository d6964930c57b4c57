// Package flow runs a model that has no space forward in time, and keeps the trajectory.
package flow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

const (
	// MaxStoredValues bounds a trajectory to about a gigabyte.
	MaxStoredValues = 15_000_000
	// sameFrame is the share of the time between frames within which two are one.
	sameFrame = 1e-9
)

// Why a run ends.
const (
	stopAtEnd       = "t_end"
	stopByUser      = "stopped"
	stopInterrupted = "interrupted"
	stopFailed      = "failed"
)

// Trajectory is the state as a function of time.
type Trajectory interface {
	// Times gives those of the steps. It must not be changed.
	Times() []float64
	Eval(state []float64, t float64)
	// Places gives rising times from one time to another, as close as a picture needs.
	Places(from, to float64) []float64
	// LeastPeriod finds the last turn, if the end is periodic.
	LeastPeriod() (start, period float64, err error)
	// Parts gives what is stored beside the times.
	Parts() Parts
}

// Parts holds the values of a trajectory, at so many stages of each step, and the floor of each variable's error.
type Parts struct {
	Stages        int
	Values, Floor []float64
}

// Stepper extends a trajectory.
type Stepper interface {
	// Step takes one that does not pass the end.
	Step(end float64) error
	Trajectory() Trajectory
	// Review warns of what may be wrong with the finished trajectory.
	Review(ctx context.Context)
}

// Dynamics makes the trajectories of one kind of model.
type Dynamics struct {
	Model   model.Kind
	Start   func(m *model.Model, settings system.Settings, r Request) (Stepper, error)
	Restore func(times []float64, parts Parts, tol float64) (Trajectory, error)
}

// Request says which run is wanted. The facade describes and checks it.
type Request struct {
	Initial                    []float64
	Start, End, Every, MaxStep float64
	OnFrame                    func(t float64, state []float64) (bool, error)
	// MaxSteps is as many as can be kept, if it is 0.
	MaxSteps int
}

// Run is a trajectory with its frames. It is immutable.
type Run struct {
	Model      *model.Model
	Settings   system.Settings
	Trajectory Trajectory
	// Times are those of the frames or, if none were asked for, of the steps.
	Times []float64
	Stop  string
}

// Run solves an initial value problem. With an error other than at the start it also returns the run so far.
func (d *Dynamics) Run(ctx context.Context, m *model.Model, settings system.Settings, r Request) (*Run, error) {
	if r.Every > 0 && (r.End-r.Start)/r.Every > MaxStoredValues {
		return nil, fmt.Errorf("`every` = %g would give more than %d frames; make it larger", r.Every, MaxStoredValues)
	}
	stepper, err := d.Start(m, settings, r)
	if err != nil {
		return nil, err
	}
	r.MaxSteps = cmp.Or(r.MaxSteps, MaxStoredValues/len(m.Vars))
	run := &Run{Model: m, Settings: settings, Trajectory: stepper.Trajectory()}
	run.Stop, err = run.stepThroughFrames(ctx, stepper, r)
	stepper.Review(ctx)
	switch {
	case r.Every <= 0:
		run.Times = run.Trajectory.Times()
	case run.Stop != stopByUser && run.reached() > run.Times[len(run.Times)-1]:
		run.Times = append(run.Times, run.reached())
	}
	return run, err
}

func (run *Run) reached() float64 {
	times := run.Trajectory.Times()
	return times[len(times)-1]
}

func (run *Run) stepThroughFrames(ctx context.Context, stepper Stepper, r Request) (stop string, _ error) {
	describe := func() string { return fmt.Sprintf("t = %.6g of %.6g", run.reached(), r.End) }
	for due := r.Start; ; due = nextFrame(due, r.Every, r.End) {
		for run.reached() < due {
			if ctx.Err() != nil {
				return stopInterrupted, nil
			}
			if len(run.Trajectory.Times()) > r.MaxSteps {
				return stopFailed, fmt.Errorf("at t = %.8g the run has taken %d steps, which is all that it can keep; "+
					"go on from its last frame, or use a larger `tol`", run.reached(), r.MaxSteps)
			}
			if err := stepper.Step(r.End); err != nil {
				return stopFailed, err
			}
			report.Progress(ctx, describe)
		}
		run.Times = append(run.Times, due)
		if r.OnFrame != nil {
			more, err := r.OnFrame(due, run.Eval(due))
			switch {
			case ctx.Err() != nil:
				return stopInterrupted, nil
			case err != nil:
				return stopFailed, err
			case !more:
				return stopByUser, nil
			}
		}
		if due == r.End {
			return stopAtEnd, nil
		}
	}
}

// nextFrame gives the multiple of every that follows t, or the end if that is not clearly later.
func nextFrame(t, every, end float64) float64 {
	next := every * (math.Floor(t/every+sameFrame) + 1)
	if every > 0 && next < end-sameFrame*every {
		return next
	}
	return end
}

// Eval gives the state at a time within the run.
func (run *Run) Eval(t float64) []float64 {
	state := make([]float64, len(run.Model.Vars))
	run.Trajectory.Eval(state, t)
	return state
}

// LastTurn gives the end of the run as the guess of a periodic solution. Given no period, it finds the least.
func (run *Run) LastTurn(period float64) (*profile.Guess, error) {
	start := run.Times[len(run.Times)-1] - period
	var err error
	if period == 0 {
		start, period, err = run.Trajectory.LeastPeriod()
	} else if start < run.Times[0] {
		err = errors.New("the run is shorter than the `period`")
	}
	if err != nil {
		return nil, err
	}
	at := func(state []float64, t float64) error {
		run.Trajectory.Eval(state, t)
		return nil
	}
	return &profile.Guess{Places: run.Trajectory.Places(start, start+period), At: at}, nil
}
