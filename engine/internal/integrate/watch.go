package integrate

import (
	"fmt"
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// watch recognises the runs that cannot be finished.
type watch struct {
	steps, unsolved int // in the present window: accepted, and with no solution of the stage equations

	speed, scale float64 // |u'| and |u/u'| of the variable for which the latter is least
	quickening   int     // steps in a row in which the first rose and the second fell
}

const (
	window = 1000
	// hopeless is a number of steps that no trajectory could store.
	hopeless = 1e7
)

// inspect returns an error if the step just taken shows a singularity ahead, or no real progress.
func (s *Stepper) inspect(limit float64) error {
	w := &s.watch
	if dense.MaxAbs(s.u) > 1e280 {
		return fmt.Errorf("the solution grows without bound: it passes 1e280 at t = %.9g; "+
			"check the signs in the equations, or use a shorter `t_end`", s.t)
	}
	speed, scale := 0.0, math.Inf(1)
	for j, rate := range s.rate {
		// The chord must agree, since the rate of a stiff variable may be all rounding error.
		rate = min(math.Abs(rate), 4*math.Abs(s.z[len(s.z)-s.n+j])/s.lastStep)
		if time := math.Abs(s.u[j]) / rate; time < scale && rate > tiny {
			speed, scale = rate, time
		}
	}
	if w.quickening++; !(speed > 1.001*w.speed && scale < w.scale) {
		w.quickening = 0
	}
	w.speed, w.scale = speed, scale
	if w.quickening >= 8 && s.lastStep < 1e3*s.resolution() {
		return s.singular()
	}
	if w.steps++; w.steps < window {
		return nil
	}
	unsolved := w.unsolved
	w.steps, w.unsolved = 0, 0
	times := s.path.times
	mean := (s.t - times[len(times)-1-window]) / window
	if unsolved < window/10 && mean > 1e3*s.resolution() || mean*hopeless > limit-s.t {
		return nil
	}
	if s.cause != nil {
		return s.stuck()
	}
	return fmt.Errorf("the simulation stalls at t = %.9g, with steps of %.2g: the solution probably slides along a "+
		"discontinuity that the flow enters from both sides; replace the switch by a steep tanh", s.t, mean)
}

func (s *Stepper) singular() error {
	return fmt.Errorf("the solution or its rate blows up near t = %.9g, where the largest variable is %.3g: "+
		"check the equations for a singularity, or end the simulation earlier", s.t, dense.MaxAbs(s.u))
}

// stuck explains why no step is short enough.
func (s *Stepper) stuck() error {
	if s.cause != nil {
		return fmt.Errorf("the simulation cannot pass t = %.9g, however short the step: %w", s.t, s.cause)
	}
	if s.watch.quickening >= 3 {
		return s.singular()
	}
	return fmt.Errorf("the simulation cannot pass t = %.9g: it needs steps too short to add to t; the solution "+
		"probably blows up there, or slides along a discontinuity, which a steep tanh should replace", s.t)
}
