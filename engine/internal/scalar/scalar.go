// Package scalar finds edges, zeros and minima of functions of one real variable. Every method keeps
// a bracket, whose ends may be given in either order, and evaluates nothing outside it.
package scalar

import "math"

const (
	// halvings shrink a bracket by 1e-15, which is about the rounding of its ends.
	halvings = 50
	// goldenSections shrink a bracket by 4e-9. A smooth function is flat to rounding over more than that.
	goldenSections = 40
)

// Bisect narrows down the edge between in, where a property holds, and out, where it does not. It
// returns the last such pair, once they are within width or, for a width of 0, about at rounding.
// The property is not evaluated at the ends.
func Bisect(holds func(x float64) bool, in, out, width float64) (lastIn, lastOut float64) {
	for i := 0; i < halvings && math.Abs(out-in) > width; i++ {
		middle := (in + out) / 2
		if holds(middle) {
			in = middle
		} else {
			out = middle
		}
	}
	return in, out
}

// Minimum finds the minimum of a function that has one between a and b, by golden sections, with the
// value there. The place has about half the digits. The function is not evaluated at the ends.
func Minimum(f func(x float64) float64, a, b float64) (x, value float64) {
	x = a + (b-a)/math.Phi
	value = f(x)
	for range goldenSections {
		// The longer part of the bracket lies between a and x.
		probe := x + (a-x)/(math.Phi*math.Phi)
		trial := f(probe)
		if trial < value {
			b = x
			x, value = probe, trial
		} else {
			a, b = b, probe
		}
	}
	return x, value
}
