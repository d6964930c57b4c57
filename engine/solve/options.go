package solve

import (
	"context"
	"errors"
	"fmt"

	"github.com/rpslua/rpslua/engine/internal/cont"
)

// Direction says how the varied quantity first changes.
type Direction = cont.Direction

// The directions.
const (
	Both Direction = cont.Both
	Up   Direction = cont.Up
	Down Direction = cont.Down
)

// Bound keeps the measure with a Name between Low and High. An empty Name stands for the varied quantity.
type Bound = cont.Bound

// Monitor is a measure that the user defines.
type Monitor struct {
	Name string
	// Value is nil in a monitor that was stored, of which only the values so far are known.
	Value func(context.Context, *Solution) (float64, error)
	// Source is kept for the caller, who can tell by it what the monitor was made of.
	Source any
}

// Monitors gives those of the branch that the solution is on.
func (s *Solution) Monitors() (monitors []Monitor) {
	for _, inner := range s.inner.Monitors() {
		given, _ := inner.Source.(Monitor)
		given.Name = inner.Name
		monitors = append(monitors, given)
	}
	return monitors
}

func (m Monitor) inner() cont.Monitor {
	inner := cont.Monitor{Name: m.Name, Source: m}
	if m.Value != nil {
		inner.Value = func(ctx context.Context, s *cont.Solution) (float64, error) { return m.Value(ctx, handleOf(s)) }
	}
	return inner
}

// Options says which branch is wanted. Zero values are defaults, or are inherited from the branch
// that a point is on.
type Options struct {
	// Vary is a parameter, "wavelength" or "speed". Hold names which of these two a wave keeps.
	Vary, Hold string
	Direction  Direction
	Bounds     []Bound
	Monitors   []Monitor
	// OnStep is told of each new solution, and ends that direction by returning false.
	OnStep func(*Solution) (bool, error)
	// Stability watches the whole spectrum of a wave or uniform state.
	Stability bool
	// MaxSteps counts in each direction.
	MaxSteps int
	// Step is the first change of the varied quantity, and MaxStep the largest.
	Step, MaxStep float64
	Tol           float64
}

// checked gives the options as continuation takes them.
func (o Options) checked() (cont.Options, error) {
	inner := cont.Options{
		Vary: o.Vary, Hold: o.Hold, Direction: o.Direction, Bounds: o.Bounds, Stability: o.Stability,
		MaxSteps: o.MaxSteps, Step: o.Step, MaxStep: o.MaxStep, Tol: o.Tol,
	}
	if o.Monitors != nil { // an empty list inherits none
		inner.Monitors = []cont.Monitor{}
	}
	for _, monitor := range o.Monitors {
		inner.Monitors = append(inner.Monitors, monitor.inner())
	}
	if o.OnStep != nil {
		inner.OnStep = func(s *cont.Solution) (bool, error) { return o.OnStep(handleOf(s)) }
	}
	for _, bound := range o.Bounds {
		if !(bound.Low < bound.High) {
			return inner, fmt.Errorf("a bound must have Low below High, not %g and %g", bound.Low, bound.High)
		}
	}
	if o.MaxSteps < 0 || !(o.Step >= 0) || !(o.MaxStep >= 0) || o.Direction < Both || o.Direction > Down {
		return inner, errors.New("the steps and their number cannot be negative, and the direction is Both, Up or Down")
	}
	return inner, checkTol(o.Tol)
}
