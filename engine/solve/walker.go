package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
)

const defaultMaxSteps = 2000

// walker makes a trip: it steps, looks for special points, and decides where to end.
type walker struct {
	*trail
	trip
	options Options
	walk    arclength.Walk
	// fences are negative beyond the bounds, and signs where a positive variable is.
	tests, fences, signs []*test
	// window is the distance from which stations are still to be examined.
	window float64
	// settled holds the stations after the first that no search will look at again. They are kept apart,
	// so that a step costs the same however long the branch is.
	settled []*station
	endings
}

// travel walks from a station. The error is the user's own; any other ends the trip as failed.
func travel(ctx context.Context, c *course, start *station, step float64, o Options) (*trip, error) {
	w := &walker{options: o}
	w.walk.Step = step
	w.begin(ctx, c, start)
	if o.MaxSteps == 0 {
		o.MaxSteps = defaultMaxSteps
	}
	var err error
	for steps := 0; w.end == "" && err == nil; steps++ {
		progress(ctx, func() string { return fmt.Sprintf("step %d: %s", steps, w.describe(w.walk.At.X, w.moving)) })
		switch {
		case w.walk.Blocked():
			w.end = endRange
		case steps == o.MaxSteps:
			w.end = endSteps
		default:
			err = w.step()
		}
	}
	if err != nil && !fatal(ctx, err) && w.explainFailure() {
		err = nil
	}
	if !fatal(ctx, err) && w.end != endStopped {
		w.failure, w.lost = err, func(_, _ *station) {}
		if err = w.examine(true); err == nil {
			err = w.report()
		}
		if w.end == "" && errors.Is(w.failure, errSunk) {
			w.end = endMerged
		} else if w.end == "" {
			w.end = endFailed
		}
	}
	w.endLeg()
	if ctx.Err() != nil {
		w.end, err = endInterrupted, nil
	}
	return &w.trip, err
}

// recent is the number of stations that searches may look back over.
const recent = 128

// retire moves stations that are long past out of the trail.
func (w *walker) retire() {
	if past := w.firstFrom(w.window) - recent; past > recent {
		w.settled = append(w.settled, w.stations[1:past]...)
		w.stations = slices.Delete(w.stations, 1, past)
	}
}

func (w *walker) endLeg() {
	w.legs = append(w.legs, leg{w.course, slices.Concat(w.stations[:1], w.settled, w.stations[1:])})
	w.settled = nil
}

// begin starts a leg.
func (w *walker) begin(ctx context.Context, c *course, start *station) {
	w.trail = newTrail(ctx, c)
	start.reported = true
	w.stations, w.window, w.tests, w.fences = []*station{start}, start.at, w.watches(), nil
	scale := start.node.Scale
	w.walk = arclength.Walk{Curve: w.curve, At: start.node, Step: w.walk.Step, MaxStep: 0.35, Turn: 0.25, Floor: scale.Clone()}
	w.walk.Origin = offsets(start.node)
	if w.oscillates() {
		w.measureAmplitude(start.node)
	}
	strides := 12.0
	if w.hasty {
		w.walk.MaxStep, w.walk.Turn = 0.8, 0.4
	} else if w.flat {
		w.walk.MaxStep, w.walk.Turn, strides = 0.1, 0.1, 50
	}
	for _, list := range [][]float64{w.walk.Floor.P, w.walk.Floor.Var} {
		for j := range list {
			list[j] *= 1e-3
		}
	}
	for v, floor := range w.floors(start.node.X, scale) {
		w.walk.Floor.Var[v] = max(w.walk.Floor.Var[v], floor)
	}
	for _, p := range w.moving {
		limit := arclength.Limit{Index: p}
		if limit.Low, limit.High = w.interval(p); !w.hasty && p == w.vary.slot {
			limit.Stride = min((limit.High-limit.Low)/strides, math.MaxFloat64)
			if w.options.MaxStep > 0 {
				limit.Stride = 0.98 * w.options.MaxStep
				w.walk.MaxStep = min(w.walk.MaxStep, max(2*limit.Stride/scale.P[p], 1e-3))
			}
		}
		w.walk.Limits = append(w.walk.Limits, limit)
	}
	w.signs = w.signFences()
	for _, bound := range w.bounds {
		m, _ := w.measure(bound.Name, w.monitors)
		for _, level := range []float64{bound.Low, bound.High} {
			slack := 1e-3 * w.tol * math.Abs(level)
			if level == 0 && !math.IsInf(bound.High-bound.Low, 0) {
				slack = 1e-14 * (bound.High - bound.Low)
			}
			if !math.IsInf(level, 0) {
				w.fences = append(w.fences, w.fence(m, level, slack, level == bound.High))
			}
		}
	}
}

// step adds the next station, with the special points before it. A step over something that
// cannot be located is taken again, shorter.
func (w *walker) step() error {
	w.retire()
	w.brake()
	for refusals := 0; ; refusals++ {
		n, err := w.walk.Propose()
		if err != nil {
			return err
		}
		before, last := slices.Clone(w.stations), w.stations[len(w.stations)-1]
		if w.lost = nil; refusals >= 12 || w.walk.Taken() < 1e-6 {
			w.lost = w.warnLost
		}
		next, err := w.arrive(n, last.at+w.walk.Chord())
		if err == nil {
			err = w.vet(last, next)
		}
		if err == nil {
			w.stations = append(w.stations, next)
			err = w.examine(false)
		}
		if err == nil {
			err = w.admitNew()
		}
		if err == nil {
			w.window = last.at
			return w.advance(next)
		}
		if w.stations, w.end = before, ""; fatal(w.ctx, err) || w.walk.Taken() < 1e-6 {
			return err
		}
		w.walk.Refuse()
	}
}

// admitNew passes the stations that the user has not seen through the gate. Those of a course whose
// end alone is wanted are never seen.
func (w *walker) admitNew() error {
	for i := len(w.stations) - 1; i >= 0 && w.stations[i].at >= w.window && !w.hasty; i-- {
		if err := w.admit(w.stations[i]); err != nil {
			return err
		}
	}
	return nil
}

var errTooLong = errors.New("the step is too long")

// vet refuses a station that the step should not have reached.
func (w *walker) vet(last, next *station) error {
	switch p := w.vary.slot; {
	case w.options.MaxStep > 0 && math.Abs(next.x.P[p]-last.x.P[p]) > w.options.MaxStep:
		return errTooLong
	case w.keeps(BranchPoint) != nil && math.Abs(next.x.P[w.unfolding()]) > 1e3*w.maxForcing():
		return w.notPersistent()
	case w.oscillates() && !w.keepsPhase(last, next):
		return errCollapsed
	case !last.blind && w.walk.Taken() > 1e-3 && w.hidesWiggle(next.node):
		return errTooLong
	case w.homoclinic:
		return w.vetPeriod(next)
	case w.kind == Front:
		return next.vetDomain()
	}
	return nil
}

func (w *walker) warnLost(a, b *station) {
	warn(w.ctx, fmt.Sprintf("there may be a special point between %s and %s, but it could not be located",
		w.describe(a.x, w.moving), w.describe(b.x, w.moving)))
}

// examine looks for special points in the window, and cuts the trail at its first end.
func (w *walker) examine(final bool) error {
	if w.kind == Equilibrium && !w.hasty && len(w.conditions) == 0 {
		if err := w.separateCrossings(w.window); err != nil {
			return err
		}
	}
	for _, k := range w.tests {
		if err := w.scan(k, w.window, final); err != nil {
			return err
		}
	}
	if err := w.watchPeaks(); err != nil {
		return err
	}
	for _, k := range slices.Concat(w.fences, w.signs) {
		if err := w.scan(k, w.window, final); err != nil {
			return err
		}
	}
	if err := w.watchClosing(); err != nil {
		return err
	}
	for i := 1; i < len(w.stations); i++ {
		s := w.stations[i]
		if s.at < w.window {
			continue
		}
		end, err := w.outside(s)
		if err != nil {
			return err
		}
		if end != "" {
			w.stations, w.end = w.stations[:i], end
		} else if s.end != "" {
			w.stations, w.end = w.stations[:i+1], s.end
		}
	}
	return nil
}

// report evaluates the monitors at the new stations, and shows them to the user.
func (w *walker) report() error {
	w.stations = slices.DeleteFunc(w.stations, w.refused)
	for i, s := range w.stations {
		if s.reported {
			continue
		}
		if s.reported = true; len(w.monitors) > 0 {
			if _, err := s.monitor(w.ctx, w.monitors, 0); err != nil {
				return err
			}
		}
		if w.options.OnStep == nil {
			continue
		}
		if more, err := w.options.OnStep(s.Solution); err != nil {
			return callbackError{err}
		} else if !more {
			w.stations, w.end = w.stations[:i+1], endStopped
			break
		}
	}
	return nil
}

// refused is the gate for a station that was added after its step, and so cannot be computed again.
func (w *walker) refused(s *station) bool {
	if s.reported || w.hasty {
		return false
	}
	err := w.admit(s)
	if err != nil && s.label != "" {
		warn(w.ctx, fmt.Sprintf("a %s point near %s is left out, since %v", s.label, w.describe(s.x, w.moving), err))
	}
	return err != nil
}

// advance moves on to a station that has been examined.
func (w *walker) advance(next *station) error {
	if w.end == "" {
		w.walk.Accept(next.node)
		if err := w.watchEndings(next); err != nil {
			return err
		}
	}
	if err := w.report(); err != nil {
		return err
	}
	last := w.stations[len(w.stations)-1]
	if last.relay == nil || w.end != last.end {
		return nil
	}
	w.end, last.end = "", ""
	c, n, err := last.relay()
	if err != nil {
		return err
	}
	w.endLeg()
	start := (&trail{course: c}).station(n, last.at)
	start.blind = last.label != ""
	if start.blind {
		w.walk.Step = min(w.walk.Step, 0.01)
	}
	w.begin(w.ctx, c, start)
	return nil
}
