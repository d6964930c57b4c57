package cont

import (
	"cmp"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// Two zeros in one step leave a test function's sign as it was, and show only as a dip of its modulus.

// findZeroPair looks into a local minimum of |test| at point i.
func (l *Locator) findZeroPair(test *TestFunction, i int, final bool) error {
	last := len(l.Points) - 1
	if test.NoPairs || last < 2 || i == last && !final {
		return nil
	}
	middle := min(max(i, 1), last-1)
	around := l.Points[middle-1 : middle+2]
	values, err := l.readAll(test, around...)
	if err != nil {
		return err
	}
	sign := math.Copysign(1, values[0])
	for j, value := range values {
		if !(sign*value > 0) || j > 0 && around[j].Arclength == around[j-1].Arclength {
			return nil
		}
	}
	weight := func(float64) float64 { return sign }
	if test.exponential && i == middle {
		rate := math.Log(values[2]/values[0]) / (around[2].Arclength - around[0].Arclength)
		centre := around[1].Arclength
		weight = func(at float64) float64 { return sign * math.Exp(rate*(centre-at)) }
	}
	samples := make([]sample, len(around))
	for j, p := range around {
		samples[j] = sample{p, values[j] * weight(p.Arclength)}
	}
	low := samples[lowest(samples)]
	if low.point != l.Points[i] || low.value < test.faint || !low.point.Once(test, pairHere) {
		return nil
	}
	found, err := l.descend(test, samples, weight)
	if found != nil {
		l.Insert(found)
	}
	return err
}

// findDeflatedPair looks for a pair of zeros that hides among others, from point first on, in the
// quotient of the test by its distances from those. It reports whether it has added points.
func (l *Locator) findDeflatedPair(test *TestFunction, first int) (bool, error) {
	var zeros []*Point
	for _, p := range l.Points[first:] {
		if p.Label() == BranchPoint { // probes beside it may be on the other branch
			return false, nil
		}
		if p.done[task{test, ZeroHere}] {
			zeros = append(zeros, p)
		}
	}
	if test.NoPairs || zeros == nil {
		return false, nil
	}
	deflation := func(at float64) float64 {
		product := 1.0
		for _, zero := range zeros {
			product *= scalar.Chop(at-zero.Arclength, samePoint(l.Setup.Tol))
		}
		return 1 / product
	}
	samples := l.knownSamples(test, first, deflation)
	if len(samples) < 3 {
		return false, nil
	}
	sign := math.Copysign(1, samples[0].value)
	var found *Point
	for j := range samples {
		samples[j].value *= sign
		if samples[j].value < 0 && slices.Contains(l.Points, samples[j].point) {
			return false, nil // a pole or a jump
		} else if samples[j].value < 0 {
			found = samples[j].point
		}
	}
	var err error
	low := lowest(samples)
	if found == nil && low > 0 && low < len(samples)-1 && samples[low].point.Once(test, deflatedPairHere) {
		found, err = l.descend(test, samples, func(at float64) float64 { return sign * deflation(at) })
	}
	if found == nil {
		return false, err
	}
	l.insertAmongZeros(found, zeros)
	return true, nil
}

// knownSamples gives the weighted readings of a test at the points from first on, and at the probes among them.
func (l *Locator) knownSamples(test *TestFunction, first int, weight func(at float64) float64) (samples []sample) {
	from, to := l.Points[first].Arclength, l.Last().Arclength
	for _, p := range slices.Concat(l.Points[first:], test.probes) {
		value := p.readings[test] * weight(p.Arclength)
		if value != 0 && scalar.Finite(value) && p.Arclength >= from && p.Arclength <= to {
			samples = append(samples, sample{p, value})
		}
	}
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.point.Arclength, b.point.Arclength) })
	return slices.CompactFunc(samples, func(a, b sample) bool { return math.Abs(a.point.Arclength-b.point.Arclength) < l.Setup.Tol })
}

// insertAmongZeros adds a point, and one just beside each neighbour that is a zero and so has no sign.
func (l *Locator) insertAmongZeros(p *Point, zeros []*Point) {
	p = l.Insert(p)
	i := slices.Index(l.Points, p)
	before, after := l.Points[i-1], l.Points[i+1]
	for _, neighbour := range []*Point{before, after} {
		if !slices.Contains(zeros, neighbour) {
			continue
		}
		flank, err := l.Between(before, after, neighbour.Arclength+besideZero*(p.Arclength-neighbour.Arclength))
		if err == nil {
			l.Insert(flank)
		}
	}
}

// descend probes round the lowest of some positive samples of a test times a weight, for a
// point at which that is not positive.
func (l *Locator) descend(test *TestFunction, samples []sample, weight func(at float64) float64) (*Point, error) {
	var points []*Point
	var values []scalar.Sample
	for _, s := range samples {
		points = append(points, s.point)
		values = append(values, scalar.Sample{X: s.point.Arclength, Value: s.value})
	}
	var probe *Point
	var err error
	_, found := scalar.Descend(values, pairTols*l.Setup.Tol, func(gap int, at float64) float64 {
		value := math.NaN()
		probe, err = l.Between(points[gap], points[gap+1], at)
		if err == nil {
			value, err = l.Read(test, probe)
		}
		if err != nil {
			return math.NaN()
		}
		points = slices.Insert(points, gap+1, probe)
		return value * weight(at)
	})
	switch {
	case found:
		return probe, nil
	case l.Fatal(err):
		return nil, err
	}
	return nil, nil
}

func lowest(samples []sample) int {
	return slices.Index(samples, slices.MinFunc(samples, func(a, b sample) int { return cmp.Compare(a.value, b.value) }))
}
