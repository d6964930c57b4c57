package integrate

import (
	"errors"
	"math"
	"slices"
)

var (
	errEquilibrium = errors.New("the simulation settles to an equilibrium, not to a periodic orbit: start it " +
		"elsewhere or change the parameters; if this is only a slow phase of a cycle, use a longer `t_end`")
	errTooShort = errors.New("the simulation is too short to show a period: use a longer `t_end`, for five turns or more")
	errGrowing  = errors.New("the oscillation is still growing at the end of the simulation: use a longer `t_end`")
	errDrifting = errors.New("the simulation does not recur: a variable moves steadily in one direction; " +
		"use a longer `t_end`, or if it is an angle, write the equations in its cosine and sine")
	errNoRecurrence = errors.New("the simulation does not recur: it may be chaotic or quasi-periodic, " +
		"or still on its way to a periodic orbit, in which case use a longer `t_end`")
)

// LeastPeriod finds the least period of the orbit that a run has approached, and the start of its
// last full turn.
//
// It takes a Poincaré section, and finds the number of crossings after which the last third of the
// run repeats best. That may be a multiple of the true number: with a multiplier near −1 the run
// repeats far better after two turns than after one. So each divisor is tried, and is preferred if
// its mismatch is on its way to zero.
func LeastPeriod(tr *Trajectory) (start, period float64, err error) {
	if len(tr.times) < 2 {
		return 0, 0, errTooShort
	}
	p, err := newSection(tr)
	if err != nil {
		return 0, 0, err
	}
	last := len(p.times) - 1
	if last < 2 {
		return 0, 0, errTooShort
	}
	lag := p.bestLag()
	if lag == 0 || tr.times[len(tr.times)-1]-p.times[last] > 1.5*(p.times[last]-p.times[last-lag]) {
		if last < 4 {
			return 0, 0, errTooShort
		}
		if err := p.trend(1); err != nil && p.steadyPace() {
			return 0, 0, err
		}
		return 0, 0, errNoRecurrence
	}
	for m := 1; m < lag; m++ {
		if lag%m == 0 && p.vanishes(m, lag) {
			lag = m
		}
	}
	if err := p.trend(lag); err != nil {
		return 0, 0, err
	}
	return p.times[last-lag], p.times[last] - p.times[last-lag], nil
}

// mismatch compares crossing k with crossing k − lag, by position and by the time since the one before.
func (p *section) mismatch(k, lag int) float64 {
	now, then := p.times[k]-p.times[k-1], p.times[k-lag]-p.times[k-lag-1]
	d := math.Abs(now-then) / max(now, then)
	for j, x := range p.points[k] {
		d = max(d, math.Abs(x-p.points[k-lag][j]))
	}
	return d
}

// worst is the largest mismatch of the crossings in [from, to), or the first one above enough.
func (p *section) worst(lag, from, to int, enough float64) (d float64) {
	for k := max(from, lag+1); k < to && d <= enough; k++ {
		d = max(d, p.mismatch(k, lag))
	}
	return d
}

// bestLag returns the least lag that repeats nearly as well as any, or 0 if none repeats. A long lag
// must repeat more closely, since a torus returns to within about 1/lag.
func (p *section) bestLag() int {
	const near = 0.05
	count, best := len(p.times), math.Inf(1)
	mismatches := []float64{best}
	for lag := 1; 2*lag < count && lag <= 2000 && best > p.noise; lag++ {
		d := p.worst(lag, min(p.recent, count-lag), count, near)
		if d > near || d > max(near/float64(lag), p.noise) && !p.vanishes(lag, lag) {
			d = math.Inf(1)
		}
		mismatches, best = append(mismatches, d), min(best, d)
	}
	return slices.IndexFunc(mismatches, func(d float64) bool { return d <= max(3*best, p.noise) })
}

// vanishes reports whether the mismatch at a lag tends to zero, judging by three stretches of the
// second half of the run. Each is a multiple of unit, so that they are alike in phase.
func (p *section) vanishes(lag, unit int) bool {
	count := len(p.times)
	length := max(count/6/unit, 1) * unit
	if count-3*length <= lag {
		return false
	}
	var d [3]float64
	for i := range d {
		d[i] = p.worst(lag, count-(3-i)*length, count-(2-i)*length, math.Inf(1))
	}
	return d[2] <= p.noise || d[1]-d[2] > p.noise/10 && extrapolate(d) < 0.4*d[2]
}

// trend returns an error if the amplitude is on its way to zero, or is far below its limit.
func (p *section) trend(lag int) error {
	last := len(p.times) - 1
	length := max(last/6/lag, 1) * lag
	if last < 2*length+lag {
		return nil
	}
	var a [3]float64
	for i := range a {
		k := last - (2-i)*length
		a[i] = p.amplitude(p.times[k-lag], p.times[k])
	}
	switch limit := extrapolate(a); {
	case math.Abs(a[2]-a[1]) < max(p.noise, 1e-3)*a[2]:
	case limit < 0.1*a[2]:
		return errEquilibrium
	case limit > 3*a[2]:
		return errGrowing
	}
	return nil
}

// steadyPace reports whether the last crossings come at nearly equal intervals, as on a spiral.
func (p *section) steadyPace() bool {
	times := p.times[len(p.times)-5:]
	mean := (times[4] - times[0]) / 4
	for k := range 4 {
		if math.Abs(times[k+1]-times[k]-mean) > 0.1*mean {
			return false
		}
	}
	return true
}

// extrapolate returns the limit of an amplitude from three equally spaced values. In the normal form
// a' = μa − a³ of a Hopf bifurcation or a period doubling, 1/a² obeys a linear equation, so Aitken's
// formula is exact for it however slow the approach. Values with no trend give the last one.
func extrapolate(a [3]float64) float64 {
	r0, r1 := a[2]/a[0], a[2]/a[1]
	y0, y1, y2 := r0*r0, r1*r1, 1.0
	ratio := (y2 - y1) / (y1 - y0)
	switch {
	case !(ratio > 0):
		return a[2]
	case ratio >= 1 && y2 > y1:
		return 0
	case ratio >= 1:
		return math.Inf(1)
	}
	return a[2] / math.Sqrt(max(y2+(y2-y1)*ratio/(1-ratio), 0))
}
