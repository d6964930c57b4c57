package cont

import (
	"context"
	"fmt"

	"github.com/rpslua/rpslua/engine/internal/report"
)

// Monitor is a measure that the user defines.
type Monitor struct {
	Name string
	// Value is nil in a monitor that was stored, of which only the values so far are known.
	Value func(context.Context, *Solution) (float64, error)
	// Source is kept for the caller.
	Source any
}

// MonitorValues holds what all of a branch's monitors gave at one of its points.
var MonitorValues Result[[]float64]

// Monitors gives those of the branch that the solution is on. They must not be changed.
func (s *Solution) Monitors() []Monitor {
	if s.Setup == nil {
		return nil
	}
	return s.Setup.Monitors
}

// monitor gives the value of one of some monitors, which may be another branch's.
func (s *Solution) monitor(ctx context.Context, monitors []Monitor, j int) (float64, error) {
	if own := s.Monitors(); len(own) == 0 || &own[0] != &monitors[0] {
		return monitors[j].at(ctx, s)
	}
	values, err := s.monitorValues(ctx)
	if err != nil {
		return 0, err
	}
	return values[j], nil
}

// monitorValues evaluates all of the branch's monitors at once, and keeps what they gave.
func (s *Solution) monitorValues(ctx context.Context) ([]float64, error) {
	if len(s.Monitors()) == 0 {
		return nil, nil
	}
	return MonitorValues.Get(s, func() (values []float64, _ error) {
		for _, monitor := range s.Monitors() {
			value, err := monitor.at(ctx, s)
			if err != nil {
				return nil, err
			}
			values = append(values, value)
		}
		return values, nil
	})
}

func (m Monitor) at(ctx context.Context, s *Solution) (float64, error) {
	if m.Value == nil {
		return 0, report.Fatal(errLostMonitor(m.Name))
	}
	setup := *s.Setup
	setup.Monitors = nil // a monitor that asked for one would wait for itself
	bare := *s
	bare.Setup = &setup
	value, err := m.Value(ctx, &bare)
	if err != nil {
		return 0, report.Fatal(err)
	}
	return value, nil
}

func errLostMonitor(name string) error {
	return fmt.Errorf("the monitor %s is needed at a new point, but a saved file keeps only its values; "+
		"compute a branch from a point of this one, with `monitors` given again", name)
}
