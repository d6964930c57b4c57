package solve

import (
	"cmp"
	"math"
	"slices"
)

// lookIntoDip looks for two zeros that hide in one step. Where |f| has a local minimum it is taken
// to be convex, so that secants bound it from below; it is probed until they show that it keeps
// its sign, or it does not.
func (t *trail) lookIntoDip(k *test, i int, final bool) error {
	last := len(t.stations) - 1
	if k.plain || last < 2 || i == last && !final {
		return nil
	}
	middle := min(max(i, 1), last-1)
	around := t.stations[middle-1 : middle+2]
	values, err := t.readAll(k, around...)
	if err != nil {
		return err
	}
	sign, samples := math.Copysign(1, values[0]), make([]sample, 3)
	for j, value := range values {
		samples[j] = sample{around[j], sign * value}
		if !(sign*value > 0) || j > 0 && around[j].at == around[j-1].at {
			return nil
		}
	}
	weight := func(float64) float64 { return sign }
	if k.exponential && i == middle {
		rate, centre := math.Log(values[2]/values[0])/(around[2].at-around[0].at), around[1].at
		weight = func(at float64) float64 { return sign * math.Exp(rate*(centre-at)) }
		for j, value := range values {
			samples[j].value = value * weight(around[j].at)
		}
	}
	if low := samples[lowest(samples)]; low.station != t.stations[i] || low.value < k.faint || !t.stations[i].once(k, dipHere) {
		return nil
	}
	found, err := t.descend(k, samples, weight)
	if found != nil {
		t.insert(found)
	}
	return err
}

// lookAmongZeros looks for a pair of zeros that hides among others, from station first on, in the
// quotient of the test by its distances from those. It reports whether it has added stations.
func (t *trail) lookAmongZeros(k *test, first int) (bool, error) {
	var zeros []*station
	for _, s := range t.stations[first:] {
		if s.label == BranchPoint { // probes beside it may be on the other branch
			return false, nil
		} else if s.done[task{k, zeroHere}] {
			zeros = append(zeros, s)
		}
	}
	if k.plain || zeros == nil {
		return false, nil
	}
	sign := 1.0
	weight := func(at float64) float64 {
		product := sign
		for _, zero := range zeros {
			product *= denoised(at-zero.at, 100*t.tol)
		}
		return 1 / product
	}
	var samples []sample
	for _, s := range slices.Concat(t.stations[first:], k.probes) {
		value, read := s.readings[k]
		if value *= weight(s.at); read && math.Abs(value) > 0 && !math.IsInf(value, 0) && s.at >= t.stations[first].at && s.at <= t.stations[len(t.stations)-1].at {
			samples = append(samples, sample{s, value})
		}
	}
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.at, b.at) })
	if samples = slices.CompactFunc(samples, func(a, b sample) bool { return b.at-a.at < t.tol && a.at-b.at < t.tol }); len(samples) < 3 {
		return false, nil
	}
	sign = math.Copysign(1, samples[0].value)
	var found *station
	for j := range samples {
		if samples[j].value *= sign; samples[j].value < 0 && slices.Contains(t.stations, samples[j].station) {
			return false, nil // a pole or a jump
		} else if samples[j].value < 0 {
			found = samples[j].station
		}
	}
	var err error
	if low := lowest(samples); found == nil && low > 0 && low < len(samples)-1 && samples[low].once(k, dipAmongZeros) {
		found, err = t.descend(k, samples, weight)
	}
	if found == nil {
		return false, err
	}
	i := slices.Index(t.stations, t.insert(found))
	for _, neighbour := range []*station{t.stations[i-1], t.stations[i+1]} { // a zero has no sign, but a station beside it has
		if slices.Contains(zeros, neighbour) {
			if beside, err := t.between(t.stations[i-1], t.stations[i+1], neighbour.at+(found.at-neighbour.at)/1000); err == nil {
				defer t.insert(beside)
			}
		}
	}
	return true, nil
}

// descend probes round the lowest of some positive samples of a test times a weight, for a
// station at which that is not positive.
func (t *trail) descend(k *test, samples []sample, weight func(at float64) float64) (*station, error) {
	for round := range 40 {
		gap, at := undercut(samples, round%3 != 2)
		if gap < 0 || samples[gap+1].at-samples[gap].at < 0.1*t.tol {
			return nil, nil
		}
		probe, err := t.between(samples[gap].station, samples[gap+1].station, at)
		value := math.NaN()
		if err == nil {
			value, err = t.read(k, probe)
		}
		if fatal(t.ctx, err) {
			return nil, err
		} else if math.IsNaN(value) {
			return nil, nil
		} else if value *= weight(at); value <= 0 {
			return probe, nil
		}
		samples = slices.Insert(samples, gap+1, sample{probe, value})
	}
	return nil, nil
}

func lowest(samples []sample) int {
	return slices.Index(samples, slices.MinFunc(samples, func(a, b sample) int { return cmp.Compare(a.value, b.value) }))
}

// undercut gives the gap beside the lowest sample in which a convex function may fall below half
// of that, or −1, and a place to probe: the vertex of a parabola or else of two secants.
func undercut(samples []sample, parabola bool) (gap int, at float64) {
	low, last := lowest(samples), len(samples)-1
	slope := func(j int) float64 {
		return (samples[j+1].value - samples[j].value) / (samples[j+1].at - samples[j].at)
	}
	gap, deepest := -1, samples[low].value/2
	for j := max(low-1, 0); j <= min(low, last-1); j++ {
		a, b := samples[j], samples[j+1]
		width := b.at - a.at
		var bound, place float64
		switch {
		case j == 0:
			bound, place = b.value-slope(j+1)*width, a.at+width/2
		case j+1 == last:
			bound, place = a.value+slope(j-1)*width, a.at+width/2
		case slope(j-1) < 0 && slope(j+1) > 0:
			reach := min(max((b.value-slope(j+1)*width-a.value)/(slope(j-1)-slope(j+1)), 0), width)
			bound, place = a.value+slope(j-1)*reach, a.at+reach
		default:
			continue
		}
		if bound < deepest {
			gap, deepest, at = j, bound, place
		}
	}
	if gap < 0 {
		return gap, 0
	}
	if j := min(max(low, 1), last-1); parabola && slope(j) > slope(j-1) {
		vertex := (samples[j-1].at+samples[j].at)/2 - slope(j-1)*(samples[j+1].at-samples[j-1].at)/(2*(slope(j)-slope(j-1)))
		for j := max(low-1, 0); j <= min(low, last-1); j++ {
			if margin := 1e-9 * (samples[j+1].at - samples[j].at); vertex > samples[j].at+margin && vertex < samples[j+1].at-margin {
				return j, vertex
			}
		}
	}
	margin := 0.01 * (samples[gap+1].at - samples[gap].at)
	return gap, min(max(at, samples[gap].at+margin), samples[gap+1].at-margin)
}

// separateCrossings halves a step for as long as two eigenvalues could both reach the axis in it.
// Their ordered real parts may then zigzag, and hide crossings from any search for dips.
func (t *trail) separateCrossings(from float64) error {
	for i, speed := t.firstFrom(from)+1, 0.0; i < len(t.stations); {
		a, b := t.stations[i-1], t.stations[i]
		if b.at-a.at < 1e-5 || a.blind || b.blind {
			i++
			continue
		}
		for j := max(i-1, 1); j <= i; j++ {
			speed = max(speed, approach(t.stations[j-1], t.stations[j]))
		}
		if !crowded(a, 1.5*speed*(b.at-a.at)) && !crowded(b, 1.5*speed*(b.at-a.at)) {
			i++
			continue
		}
		middle, err := t.between(a, b, a.at+0.47*(b.at-a.at))
		if err != nil {
			return t.ctx.Err()
		}
		t.insert(middle)
	}
	return nil
}

// approach is the greatest speed of a real part that is within two such steps of the axis.
func approach(a, b *station) (speed float64) {
	before, _ := a.Eigenvalues()
	after, _ := b.Eigenvalues()
	for j := 0; j < min(len(before), len(after)) && b.at > a.at; j++ {
		if change := math.Abs(real(after[j] - before[j])); math.Abs(real(after[j])) < 2*change && growthOf(before, j) != 0 && growthOf(after, j) != 0 {
			speed = max(speed, change/(b.at-a.at))
		}
	}
	return speed
}

// crowded reports whether eigenvalues with two different real parts are near the axis.
func crowded(s *station, distance float64) bool {
	values, _ := s.Eigenvalues()
	values = slices.DeleteFunc(values, func(λ complex128) bool { return math.Abs(real(λ)) >= distance || math.Abs(real(λ)) < 1e-4*distance })
	return len(values) > 1 && !agree(real(values[0]), real(values[len(values)-1]), 1e-6)
}
