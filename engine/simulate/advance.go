package simulate

import (
	"cmp"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
)

// stretch is the number of steps between checks of the step, the grid and the coordinates.
const stretch = 32

// advance integrates over a span that ends at the target. The span is given as well so that equal
// spans get exactly equal steps. An interruption leaves the time short of the target.
func (r *run) advance(target, span float64) error {
	for r.time < target && r.ctx.Err() == nil {
		planned := r.step
		count := r.divide(span)
		h, origin := span/float64(count), r.time
		for done := int64(0); done < count && r.step == planned && r.ctx.Err() == nil; {
			steps := int(min(r.stretchLength(h), count-done))
			taken, err := r.attempt(h, steps)
			if err != nil {
				return err
			}
			done += int64(taken)
			if r.time = origin + float64(done)*h; done == count {
				r.time = target
			}
			if err := r.account(taken, h); err != nil {
				return err
			}
		}
		span = target - r.time
	}
	return nil
}

// divide returns the number of steps for a span. Controlled steps come in pairs.
func (r *run) divide(span float64) int64 {
	if r.controlled {
		return 2 * int64(max(1, min(math.Ceil(span/(2*r.step)*(1-1e-9)), 1e17)))
	}
	return int64(max(1, math.Ceil(span/r.step*(1-1e-9))))
}

// attempt tries a stretch, and returns how many of its steps stand.
func (r *run) attempt(h float64, steps int) (int, error) {
	if r.saved == nil {
		return r.march(h, steps)
	}
	r.stepper.Save(r.saved[0])
	before := r.tail
	if r.controlled {
		if accepted, err := r.control(h, steps); !accepted {
			r.stepper.Restore(r.saved[0])
			r.tail = before
			return 0, err
		}
	} else {
		if taken, err := r.march(h, steps); taken < steps || err != nil {
			return taken, err
		}
		r.measure()
	}
	if r.Grid == nil {
		if refined, err := r.refine(before); refined || err != nil {
			return 0, err
		}
	}
	return steps, nil
}

func (r *run) march(h float64, steps int) (int, error) {
	taken, finite := r.stepper.Advance(r.ctx, r.time, h, steps)
	if !finite {
		return 0, r.blowUp(r.time + float64(taken)*h)
	}
	return taken, nil
}

// account records steps that stand, and makes the checks that are due.
func (r *run) account(taken int, h float64) error {
	if taken == 0 {
		return nil
	}
	r.result.Steps, r.result.Step = r.result.Steps+int64(taken), h
	if r.Progress != nil {
		r.Progress(r.time)
	}
	r.clearVacancies(taken, h)
	last := r.time == r.End
	if r.unchecked += taken; r.unchecked < stretch && !last || r.ctx.Err() != nil {
		return nil
	}
	if r.saved == nil {
		r.measure()
	}
	r.watchTail(r.checkedTail, last)
	r.unchecked, r.checkedTail = 0, r.tail
	return r.watchDepth()
}

// chooseControl decides whether errors decide the step. They do if none is given, unless the
// equations are linear and so integrated exactly. With a variable coefficient on a highest
// derivative they always do, if loosely: too long a step there is stable, but wrong.
func (r *run) chooseControl() {
	logarithms := r.Coordinates == Log || r.Coordinates == "" && (slices.Contains(r.InitialLogarithms, true) ||
		r.From != nil && slices.ContainsFunc(r.From.fields, func(f Field) bool { return f.Logarithmic }))
	r.controlled = r.Step == 0 && (len(r.plain.Fluxes) > 0 || logarithms) || r.plain.Quasilinear() ||
		logarithms && r.split(r.positives(), nil).Quasilinear() // as cross-diffusion is in logarithms
	switch {
	case r.Tolerance != 0:
	case r.Step > 0:
		r.Tolerance = 1e-4
	case r.Scheme == ETD4RK:
		r.Tolerance = 1e-7
	default:
		r.Tolerance = 1e-6
	}
}

// firstStep is short of the fastest reaction's time. With explicit time in the equations, steps
// also stay short of the whole run, or they might stride over an event unawares.
func (r *run) firstStep() {
	r.longest, r.growth = cmp.Or(r.Step, r.duration), maxGrowth
	if r.step = r.longest; r.Step > 0 || !r.controlled {
		return
	}
	r.step = min(r.duration/stretch, 0.05/r.scales.rate())
	if r.model.Uses(expr.T) {
		r.longest = r.duration / (100 * math.Pi)
		r.step = min(r.step, r.longest) / 100
	}
}

const maxGrowth = 4

// control takes a stretch twice, with steps of 2h and of h. The difference gives the error of the
// second (Richardson), whatever its cause: the reactions, stiffness, forcing or instability.
func (r *run) control(h float64, steps int) (accepted bool, err error) {
	_, sound := r.stepper.Advance(r.ctx, r.time, 2*h, steps/2)
	if sound {
		r.stepper.Save(r.saved[1])
		r.stepper.Restore(r.saved[0])
		_, sound = r.stepper.Advance(r.ctx, r.time, h, steps)
	}
	if r.ctx.Err() != nil {
		return false, nil
	}
	order, excess := float64(r.stepper.Scheme.Order), math.Inf(1)
	if sound {
		r.measure()
		excess = r.discrepancy() / (math.Exp2(order) - 1) / (float64(steps) / stretch)
	}
	factor := 0.85 * math.Pow(excess, -1/order)
	if !(excess <= 1) {
		if r.step, r.growth = h/4, 1.1; factor > 0.25 {
			r.step = h * factor
		}
		if r.step < 1e-14*math.Abs(r.time) || r.step < 1e-17*(r.End-r.time) {
			return false, r.blowUp(r.time)
		}
		return false, nil
	}
	// New tables cost several steps, so the step changes only when that pays; and it grows slowly
	// after a failure, which may have been at the limit of stability.
	if factor = min(factor, r.growth); factor < 0.9 || factor > 1.25 && h*factor > r.step {
		r.step = min(h*factor, r.longest)
	}
	r.growth = min(maxGrowth, math.Pow(r.growth, 1.3))
	return true, nil
}

// discrepancy is the largest difference between the two results, in units of the tolerance. It is
// relative to what varies, in space or in time, so that a small disturbance grows at the right
// rate; but rounding sets a floor.
func (r *run) discrepancy() (worst float64) {
	for v, n := range r.norms {
		d, magnitude := r.stepper.Distance(v, r.saved[1]), r.magnitude(v)
		varying := min(magnitude, max(n.Variation, math.Abs(n.Mean-r.saved[0][v][0])))
		rounding := 1e-14 * max(magnitude, math.Abs(n.Mean)+n.Variation)
		worst = max(worst, math.Hypot(d.Mean, d.Variation)/(r.Tolerance*varying+rounding))
	}
	return worst
}
