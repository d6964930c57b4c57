package solve

import (
	"context"
	"fmt"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/flow"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/model"
)

// Flight says how an ODE is to be integrated, or a map iterated.
type Flight struct {
	Initial    []float64
	Start, End float64
	// Every, if positive, puts a frame at each of its multiples. MaxStep, if positive, bounds the steps.
	Every, MaxStep float64
	// OnFrame, if there is one, is told of each frame, and stops the run by returning false.
	OnFrame func(t float64, state []float64) (bool, error)
}

// Run is the trajectory of an ODE or map.
type Run struct{ inner *flow.Run }

// Integrate solves an initial value problem, stiff or not. With an error other than at the start
// it also returns the run so far.
func Integrate(ctx context.Context, m *model.Model, settings Settings, f Flight) (*Run, error) {
	complete, err := settings.complete(m)
	if err != nil {
		return nil, err
	}
	if err := checkState(m, "Initial", f.Initial); err != nil {
		return nil, err
	}
	if !(f.End >= f.Start) || !scalar.Finite(f.Start) {
		return nil, fmt.Errorf("a run cannot go from t = %g to %g", f.Start, f.End)
	}
	request := flow.Request{Initial: f.Initial, Start: f.Start, End: f.End, Every: f.Every, MaxStep: f.MaxStep, OnFrame: f.OnFrame}
	run, err := dynamicsOf(m).Run(ctx, m, complete, request)
	if run == nil {
		return nil, err
	}
	return &Run{run}, err
}

// Model is the model that was integrated.
func (r *Run) Model() *model.Model { return r.inner.Model }

// Params gives the values of its parameters.
func (r *Run) Params() []float64 { return slices.Clone(r.inner.Settings.Params) }

// Stop says why the run ended: "t_end", "stopped", "interrupted" or "failed".
func (r *Run) Stop() string { return r.inner.Stop }

// Times gives those of the frames or, if none were asked for, of the steps. It must not be changed.
func (r *Run) Times() []float64 { return r.inner.Times }

// Eval gives the state at a time within the run.
func (r *Run) Eval(t float64) []float64 { return r.inner.Eval(t) }

// Places gives rising times from one time to another, as close as a smooth picture needs.
func (r *Run) Places(from, to float64) []float64 { return r.inner.Trajectory.Places(from, to) }

// LastTurn gives the end of the run as the guess of an orbit or cycle. Given no period, it finds the least.
func (r *Run) LastTurn(period float64) (*Guess, error) {
	turn, err := r.inner.LastTurn(period)
	if err != nil {
		return nil, err
	}
	return &Guess{At: turn.At, Places: turn.Places}, nil
}
