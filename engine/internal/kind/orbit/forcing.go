package orbit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/gate"
	"github.com/rpslua/rpslua/engine/internal/interval"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/internal/uniform"
)

// forcing is the dependence of equations on time. A forced orbit has a period T of it: f(u, t + T) = f(u, t).
type forcing struct{ system *system.System }

// timeline divides a span of time so that no pulse hides.
func (f forcing) timeline(params []float64, from, to float64) expr.Partition {
	box := func(cell interval.Interval) expr.Box {
		return expr.Box{Params: params, Coordinates: [3]interval.Interval{expr.T: cell}}
	}
	return f.system.Model.Kinetics().System.Enclosure().Partition(expr.T, interval.Between(from, to), box)
}

// times gives some within a period that show every feature, in it and in the next.
func (f forcing) times(params []float64) (times []float64) {
	period := params[f.system.Length()]
	for j := range evenTimes {
		times = append(times, (float64(j)+offCentre)/evenTimes*period)
	}
	for _, start := range []float64{0, period} {
		edges := f.timeline(params, start, start+period).Edges
		for j, end := range edges[1:] {
			if width := end - edges[j]; width > shortestFeature*period && width < period/evenTimes {
				times = append(times, edges[j]+offCentre*width-start)
			}
		}
	}
	return times
}

// samples gives the rates at some times, each delayed alike, and at fixed states of an orbit.
func (f forcing) samples(orbit *Vector, params, times []float64, delay float64) (samples []float64, _ error) {
	kinetics, rates := uniform.NewKinetics(f.system.Model, params), make([]float64, orbit.Variables())
	for j, t := range times {
		state := f.system.PlainState(colloc.StateAt(orbit, scalar.GenericShare(j)))
		if err := kinetics.Rate(rates, state, t+delay); err != nil {
			return nil, err
		}
		samples = append(samples, rates...)
	}
	return samples, nil
}

// change gives f(u, t + delay) − f(u, t), and the size of f.
func (f forcing) change(orbit *Vector, params, times []float64, delay float64) (change []float64, size float64, _ error) {
	before, err := f.samples(orbit, params, times, 0)
	if err != nil {
		return nil, 0, err
	}
	change, err = f.samples(orbit, params, times, delay)
	if err != nil {
		return nil, 0, err
	}
	dense.AddScaled(change, -1, before)
	return change, max(dense.MaxAbs(before), dense.MaxAbs(change)), nil
}

// switchingPeriod gives the shift in time, nearest to a guess, that takes each switch to another, if there is such a one.
func (f forcing) switchingPeriod(params []float64, guess float64) (period float64, found bool) {
	if !f.system.Model.Kinked() || !(guess > 0) {
		return 0, false
	}
	end := (2 + 3*periodReach) * guess
	switches := f.timeline(params, periodReach/math.Pi*guess, end).Switches
	repeatsAfter := func(shift float64) bool {
		return !slices.ContainsFunc(switches, func(t float64) bool {
			j, _ := slices.BinarySearch(switches, t+shift-shortestFeature*guess)
			return t+shift < end-periodReach*guess && (j == len(switches) || switches[j] > t+shift+shortestFeature*guess)
		})
	}
	for _, later := range switches {
		shift := later - switches[0]
		if math.Abs(shift-guess) < min(math.Abs(period-guess), periodReach*guess) && repeatsAfter(shift) {
			period, found = shift, true
		}
	}
	return period, found
}

// periodConstraint makes the period that of the switches, or else the least-squares solution of f(u, t + T) = f(u, t).
func (f forcing) periodConstraint() arclength.Constraint {
	length := f.system.Length()
	var anchor *Vector
	var times, slope []float64
	var switching bool
	constraint := arclength.Scalar(func(x *Vector, _ Scale) (float64, error) {
		period := x.P[length]
		switch {
		case switching:
			own, _ := f.switchingPeriod(x.P, anchor.P[length])
			return period - own, nil
		case dense.MaxAbs(slope) == 0: // the forcing is off, and any period will do
			return period - anchor.P[length], nil
		}
		change, _, err := f.change(anchor, x.P, times, period)
		return dense.Dot(change, slope), err
	})
	constraint.Anchor = func(x *Vector, _ Scale) (err error) {
		anchor = x.Clone()
		_, switching = f.switchingPeriod(x.P, x.P[length])
		if !switching {
			times = f.times(x.P)
			slope, _, err = f.change(anchor, x.P, times, slopeDelay*x.P[length])
		}
		return err
	}
	return constraint
}

// requirePeriod is the gate's check that an orbit's period is one of the equations.
func (f forcing) requirePeriod(x *Vector, allowed gate.Allowance) error {
	period, times := x.P[f.system.Length()], f.times(x.P)
	change, size, err := f.change(x, x.P, times, period)
	if err != nil {
		return err
	}
	slack, _, err := f.change(x, x.P, times, allowed.Tol*period)
	for j := range slack {
		if math.Abs(change[j]) > periodicTo*size+math.Abs(slack[j]) {
			return fmt.Errorf("the equations depend on t, and not with a period near %.6g", period)
		}
	}
	return err
}

var errUnforced = errors.New("the forcing all but vanishes there, as at the tip of a resonance tongue, so that the phase is free")

// endIfFaded ends a tracked curve once rounding blurs it beyond its tolerance because the forcing fades.
func (f forcing) endIfFaded(tol float64) func(here *cont.Point) error {
	largest := 0.0
	return func(here *cont.Point) error {
		x := here.X()
		change, _, err := f.change(x, x.P, f.times(x.P), offCentre*x.P[f.system.Length()])
		if err != nil {
			return nil
		}
		strength := dense.MaxAbs(change)
		largest = max(largest, strength)
		if here.Solution.Tol > tol && strength < fadedShare*largest {
			return errUnforced
		}
		return nil
	}
}
