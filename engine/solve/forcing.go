package solve

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/interval"
)

// A forced orbit has a period T of its equations: f(u, t + T) = f(u, t).

const (
	// evenTimes is the number of times, spread over a period, at which a smooth forcing is sampled.
	evenTimes = 16
	// shortestFeature is the share of a period below which the rounding of t blurs a feature of the forcing.
	shortestFeature = 1e-9
	// periodicTo is the share of the rates by which they may differ after a period.
	periodicTo = 1e-7
)

// timeline divides a span of time so that no pulse of the forcing hides.
func (h *shape) timeline(params []float64, from, to float64) expr.Partition {
	box := func(cell interval.Interval) expr.Box {
		return expr.Box{Params: params, Coordinates: [3]interval.Interval{expr.T: cell}}
	}
	return h.model.Kinetics().System.Enclosure().Partition(expr.T, interval.Between(from, to), box)
}

// forcingTimes gives times within a period that show every feature of the forcing, in it and in the next.
func (h *shape) forcingTimes(params []float64) (times []float64) {
	const offCentre = 0.3819 // keeps clear of the simple fractions, at which forcings switch
	period := params[h.length()]
	for j := range evenTimes {
		times = append(times, (float64(j)+offCentre)/evenTimes*period)
	}
	for _, start := range []float64{0, period} {
		edges := h.timeline(params, start, start+period).Edges
		for j, end := range edges[1:] {
			if width := end - edges[j]; width > shortestFeature*period && width < period/evenTimes {
				times = append(times, edges[j]+offCentre*width-start)
			}
		}
	}
	return times
}

// forcingSamples gives the rates at some times, each delayed alike, and at fixed states of an orbit.
func (h *shape) forcingSamples(orbit *vector, params, times []float64, delay float64) (samples []float64, err error) {
	k, rates := newKinetics(h.model, params), make([]float64, orbit.Variables())
	for j, t := range times {
		state := stateAt(orbit, math.Mod(float64(j+1)*math.Phi, 1))
		for v := range state {
			state[v] = h.plain(v, state[v])
		}
		if err := k.rate(rates, state, t+delay); err != nil {
			return nil, err
		}
		samples = append(samples, rates...)
	}
	return samples, nil
}

// forcingChange gives f(u, t + delay) − f(u, t), and the size of f.
func (h *shape) forcingChange(orbit *vector, params, times []float64, delay float64) (change []float64, size float64, err error) {
	before, err := h.forcingSamples(orbit, params, times, 0)
	if err != nil {
		return nil, 0, err
	}
	change, err = h.forcingSamples(orbit, params, times, delay)
	if err != nil {
		return nil, 0, err
	}
	dense.AddScaled(change, -1, before)
	return change, dense.MaxAbs(slices.Concat(before, change)), nil
}

// switchingPeriod gives the shift in time, nearest to a guess, that takes each switch of the forcing
// to another, if there is such a one.
func (h *shape) switchingPeriod(params []float64, guess float64) (period float64, found bool) {
	const reach = 0.25 // how far the guess may be out, relatively
	if !h.model.Kinked() || !(guess > 0) {
		return 0, false
	}
	end := (2 + 3*reach) * guess
	switches := h.timeline(params, reach/math.Pi*guess, end).Switches
	repeatsAfter := func(shift float64) bool {
		return !slices.ContainsFunc(switches, func(t float64) bool {
			j, _ := slices.BinarySearch(switches, t+shift-shortestFeature*guess)
			return t+shift < end-reach*guess && (j == len(switches) || switches[j] > t+shift+shortestFeature*guess)
		})
	}
	for _, later := range switches {
		if shift := later - switches[0]; math.Abs(shift-guess) < min(math.Abs(period-guess), reach*guess) && repeatsAfter(shift) {
			period, found = shift, true
		}
	}
	return period, found
}

// periodOfForcing makes the period one of the equations: that of their switches, or else the least-squares
// solution of f(u, t + T) = f(u, t).
func periodOfForcing(h *shape) arclength.Constraint {
	const slopeDelay = 1e-7 // of the period, for the difference that gives ∂f/∂t
	var anchor *vector
	var times, slope []float64
	var switching bool
	return arclength.Constraint{
		Anchor: func(x *vector, _ sizes) (err error) {
			anchor = x.Clone()
			if _, switching = h.switchingPeriod(x.P, x.P[h.length()]); switching {
				return nil
			}
			times = h.forcingTimes(x.P)
			slope, _, err = h.forcingChange(anchor, x.P, times, slopeDelay*x.P[h.length()])
			return err
		},
		Values: func(x *vector, _ sizes) ([]float64, error) {
			period := x.P[h.length()]
			if switching {
				own, _ := h.switchingPeriod(x.P, anchor.P[h.length()])
				return []float64{period - own}, nil
			} else if dense.MaxAbs(slope) == 0 { // the forcing is off, and any period will do
				return []float64{period - anchor.P[h.length()]}, nil
			}
			change, _, err := h.forcingChange(anchor, x.P, times, period)
			if err != nil {
				return nil, err
			}
			return []float64{dense.Dot(change, slope)}, nil
		},
	}
}

// checkForcing refuses an orbit whose period is none of the equations, to a tolerance.
func (h *shape) checkForcing(x *vector, tol float64) error {
	period, times := x.P[h.length()], h.forcingTimes(x.P)
	change, size, err := h.forcingChange(x, x.P, times, period)
	if err != nil {
		return err
	}
	allowed, _, err := h.forcingChange(x, x.P, times, tol*period)
	for j := range allowed {
		if math.Abs(change[j]) > periodicTo*size+math.Abs(allowed[j]) {
			return fmt.Errorf("the equations depend on t, and not with a period near %.6g", period)
		}
	}
	return err
}
