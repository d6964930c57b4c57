package simulate

import (
	"math"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/explicit"
)

// stretch is the number of steps between checks of the step, the grid and the coordinates.
const stretch = 32

// advance integrates over a span that ends at the target. The span is given as well so that equal
// spans get exactly equal steps. An interruption leaves the time short of the target.
func (r *run) advance(target, span float64) error {
	r.target = target
	for r.time < target && r.ctx.Err() == nil {
		if err := r.cover(target, span, r.control.step, true); err != nil {
			return err
		}
		span = target - r.time
	}
	return nil
}

// cover takes equal steps towards an end, until the planned step changes. If it is wary, it looks
// ahead before each stretch, and where a term switches or has a pulse it goes only so far.
func (r *run) cover(end, span, step float64, wary bool) error {
	planned, count := r.control.step, r.divide(span, step)
	h, origin := span/float64(count), r.time
	for done := int64(0); done < count && r.control.step == planned && r.ctx.Err() == nil; {
		steps := min(r.stretchLength(h), count-done)
		until := origin + float64(done+steps)*h
		if done+steps == count {
			until = end
		}
		if wary && r.model.Uses(expr.T) {
			stride, err := r.lookAhead(until, h)
			if err != nil {
				return err
			}
			if stride.Step < h && !r.control.active { // nothing else will see to the pulse's accuracy
				stride.Step /= 4
			}
			if stride.End < until || stride.Step < h {
				return r.cover(stride.End, stride.End-r.time, stride.Step, false)
			}
		}
		stands, err := r.attempt(h, int(steps), until)
		if err != nil || !stands {
			return err
		}
		done += steps
	}
	return nil
}

// stretchLength is the even number of steps after which a verdict or a clearing is due.
func (r *run) stretchLength(h float64) int64 {
	steps := float64(stretch)
	if r.kinetics.trial != nil {
		steps /= 2
	} else if r.control.climbing {
		steps /= 4
	}
	for _, a := range r.vacancies {
		if r.matters(a) {
			steps = min(steps, foldingsPerClearing/(a.rate*h))
		}
	}
	return 2 * max(1, int64(steps/2))
}

// divide returns the number of steps for a span. Controlled steps come in pairs.
func (r *run) divide(span, step float64) int64 {
	if r.control.active {
		return 2 * int64(max(1, min(math.Ceil(span/(2*step)*(1-1e-9)), 1e17)))
	}
	return int64(max(1, math.Ceil(span/step*(1-1e-9))))
}

// attempt tries a stretch that ends at some time, and reports whether it stands.
func (r *run) attempt(h float64, steps int, until float64) (stands bool, err error) {
	if r.model.Uses(expr.T) {
		r.stepper.Confine(r.time+explicit.Instant(r.time), until-explicit.Instant(until))
		if r.terms.Switches(r.time) {
			r.stepper.Forget()
		}
	}
	r.mesh.work += float64(steps) * r.domain.points()
	if r.saved != nil {
		r.stepper.Save(r.saved[0])
	}
	if r.control.active {
		stands, err = r.controlledStretch(h, steps)
	} else {
		stands, err = r.march(h, steps)
	}
	if !stands {
		return false, err
	}
	var finer []int
	if r.Grid == nil {
		finer, stands = r.judgeGrid(h, until)
	}
	if !stands {
		r.stepper.Restore(r.saved[0])
		return false, r.regrid(finer)
	}
	r.time = until
	return true, r.account(steps, h, finer)
}

// march takes steps of a given length. If it is interrupted, those that it took stand.
func (r *run) march(h float64, steps int) (complete bool, err error) {
	taken, finite := r.stepper.Advance(r.ctx, r.time, h, steps)
	if !finite {
		return false, r.notFinite(r.time + float64(taken)*h)
	}
	if taken < steps {
		r.time += float64(taken) * h
		r.record(taken, h)
		return false, nil
	}
	if r.saved != nil {
		r.measure()
	}
	return true, nil
}

func (r *run) record(steps int, h float64) {
	if steps == 0 {
		return
	}
	r.result.Steps += int64(steps)
	r.result.Step = h
	if r.Progress != nil {
		r.Progress(r.time)
	}
}

// account records a stretch that stands, goes over to a finer grid if one is given, and makes the
// checks that are due.
func (r *run) account(steps int, h float64, finer []int) error {
	r.record(steps, h)
	if r.ctx.Err() != nil {
		return nil
	}
	r.watchMass()
	last := r.time == r.End
	if finer != nil && !last {
		if err := r.regrid(finer); err != nil {
			return err
		}
	}
	if err := r.clearVacancies(steps, h); err != nil {
		return err
	}
	if err := r.foreseePulses(h); err != nil {
		return err
	}
	r.unchecked += steps
	if r.unchecked < stretch && !last {
		return nil
	}
	r.unchecked = 0
	if r.Grid != nil {
		r.watchGivenGrid(last)
	}
	if last {
		return r.watchDepth()
	}
	for _, check := range []func(*run) error{
		(*run).watchCreeping, (*run).watchDepth, (*run).watchNoise,
		(*run).coarsen, (*run).reviewShifts, (*run).reviewKinetics,
	} {
		if err := check(r); err != nil {
			return err
		}
	}
	return nil
}
