package scalar

import (
	"cmp"
	"math"
	"slices"
)

const (
	// maxDescents bounds the probes of one dip. Every third takes the secants, which cannot stall as a parabola can.
	maxDescents, secantEvery = 40, 3
	// A probe keeps these shares of its gap from the ends: the vertex of a parabola, and that of two secants.
	parabolaMargin, secantMargin = 1e-9, 0.01
)

// Descend looks for two zeros that hide between positive samples, which rise in X. Round the lowest the function is
// taken to be convex, so that secants bound it from below. It is probed until they show that it keeps its
// sign, or a probe is not positive. f is also told after which sample the probe lies, and may give up with NaN.
// Gaps narrower than the precision are not probed.
func Descend(samples []Sample, precision float64, f func(gap int, x float64) float64) (x float64, found bool) {
	samples = slices.Clone(samples)
	for round := range maxDescents {
		gap, x := convexLowerBound(samples)
		if gap < 0 {
			break
		}
		if round%secantEvery != secantEvery-1 {
			gap, x = vertex(samples, gap, x)
		}
		if samples[gap+1].X-samples[gap].X < precision {
			break
		}
		value := f(gap, x)
		if !(value > 0) {
			return x, value <= 0
		}
		samples = slices.Insert(samples, gap+1, Sample{x, value})
	}
	return 0, false
}

func lowest(samples []Sample) int {
	return slices.Index(samples, slices.MinFunc(samples, func(a, b Sample) int { return cmp.Compare(a.Value, b.Value) }))
}

// secant is the slope from sample j to the next.
func secant(samples []Sample, j int) float64 {
	return (samples[j+1].Value - samples[j].Value) / (samples[j+1].X - samples[j].X)
}

// convexLowerBound gives the gap beside the lowest sample in which a convex function may fall below half
// of that, or −1, and the place at which the secants of the gaps on either side meet.
func convexLowerBound(samples []Sample) (gap int, x float64) {
	low, last := lowest(samples), len(samples)-1
	gap, deepest := -1, samples[low].Value/2
	for j := max(low-1, 0); j <= min(low, last-1); j++ {
		a, b := samples[j], samples[j+1]
		width := b.X - a.X
		var bound, reach float64
		switch {
		case j == 0:
			bound, reach = b.Value-secant(samples, j+1)*width, width/2
		case j+1 == last:
			bound, reach = a.Value+secant(samples, j-1)*width, width/2
		default:
			falling, rising := secant(samples, j-1), secant(samples, j+1)
			if !(falling < 0 && rising > 0) {
				continue
			}
			reach = Clamp((b.Value-rising*width-a.Value)/(falling-rising), 0, width)
			bound = a.Value + falling*reach
		}
		if bound < deepest {
			gap, deepest = j, bound
			x = Clamp(a.X+reach, a.X+secantMargin*width, b.X-secantMargin*width)
		}
	}
	return gap, x
}

// vertex gives that of the parabola through the lowest sample and its neighbours, with its gap, if it lies
// beside that sample. Otherwise it gives the gap and the place back.
func vertex(samples []Sample, gap int, x float64) (int, float64) {
	low, last := lowest(samples), len(samples)-1
	middle := min(max(low, 1), last-1)
	before, after := secant(samples, middle-1), secant(samples, middle)
	if !(after > before) {
		return gap, x
	}
	a, b, c := samples[middle-1].X, samples[middle].X, samples[middle+1].X
	place := (a+b)/2 - before*(c-a)/(2*(after-before))
	for j := max(low-1, 0); j <= min(low, last-1); j++ {
		margin := parabolaMargin * (samples[j+1].X - samples[j].X)
		if place > samples[j].X+margin && place < samples[j+1].X-margin {
			return j, place
		}
	}
	return gap, x
}

// Zeros finds those of a cheap function, given its values at 0, 1, 2, …, with the pairs that hide in its dips.
// A value that is only noise should be given as 0.
func Zeros(values []float64, f func(float64) float64) (zeros []float64) {
	bisect := func(a, b float64) {
		positive := f(a) > 0
		zero, _ := Bisect(func(x float64) bool { return f(x) > 0 == positive }, a, b, 0)
		zeros = append(zeros, zero)
	}
	for i := 1; i < len(values); i++ {
		before, here, x := values[i-1], values[i], float64(i)
		if Opposite(before, here) {
			bisect(x-1, x)
		}
		if i+1 == len(values) {
			break
		}
		after, sign := values[i+1], math.Copysign(1, here)
		switch {
		case here == 0 && Opposite(before, after):
			zeros = append(zeros, x)
		case here != 0 && sign*here < sign*before && sign*here <= sign*after:
			dip := []Sample{{x - 1, sign * before}, {x, sign * here}, {x + 1, sign * after}}
			if inside, found := Descend(dip, 0, func(_ int, x float64) float64 { return sign * f(x) }); found {
				bisect(x-1, inside)
				bisect(x+1, inside)
			}
		}
	}
	return zeros
}
