// Package interval is interval arithmetic (Moore, Interval Analysis, 1966): each operation gives a
// range that holds its result for all operands in the given ranges.
//
// Ends are rounded to nearest, not outwards. An enclosure so holds what floating-point evaluation
// gives, which is what the solvers see, and an interval of one point stays a point. Operands outside
// a function's domain are left out, and where nothing is known the result is the whole line.
package interval

import "math"

// Interval is the set of numbers from Lo to Hi. Either may be infinite.
type Interval struct{ Lo, Hi float64 }

// Point is the interval of one number.
func Point(x float64) Interval { return Between(x, x) }

// Whole is the real line.
func Whole() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// Between is the interval with these ends, in either order. It is the whole line if one is NaN.
func Between(a, b float64) Interval {
	switch {
	case a <= b:
		return Interval{a, b}
	case b < a:
		return Interval{b, a}
	}
	return Whole()
}

// Width is the length of the interval.
func (a Interval) Width() float64 {
	if a.Lo == a.Hi {
		return 0 // also at infinity
	}
	return a.Hi - a.Lo
}

// Mid is the midpoint.
func (a Interval) Mid() float64 { return a.Lo/2 + a.Hi/2 }

// Magnitude is the largest absolute value.
func (a Interval) Magnitude() float64 { return max(-a.Lo, a.Hi) }

// Mignitude is the least absolute value.
func (a Interval) Mignitude() float64 { return max(a.Lo, -a.Hi, 0) }

// Contains reports whether x lies in the interval.
func (a Interval) Contains(x float64) bool { return a.Lo <= x && x <= a.Hi }

// Hull is the least interval that holds both.
func (a Interval) Hull(b Interval) Interval { return Interval{min(a.Lo, b.Lo), max(a.Hi, b.Hi)} }

// Neg encloses −a.
func (a Interval) Neg() Interval { return Interval{-a.Hi, -a.Lo} }

// Abs encloses |a|.
func (a Interval) Abs() Interval { return Interval{a.Mignitude(), a.Magnitude()} }

// Add encloses a + b.
func (a Interval) Add(b Interval) Interval { return Between(a.Lo+b.Lo, a.Hi+b.Hi) }

// Sub encloses a − b.
func (a Interval) Sub(b Interval) Interval { return a.Add(b.Neg()) }

// Mul encloses a·b.
func (a Interval) Mul(b Interval) Interval {
	return Between(times(a.Lo, b.Lo), times(a.Lo, b.Hi)).Hull(Between(times(a.Hi, b.Lo), times(a.Hi, b.Hi)))
}

// times takes 0·∞ as 0, since an infinite end is a bound and not a value.
func times(x, y float64) float64 {
	if x == 0 || y == 0 {
		return 0
	}
	return x * y
}

// Square encloses a², which is narrower than a·a where a holds 0.
func (a Interval) Square() Interval {
	size := a.Abs()
	return Interval{size.Lo * size.Lo, size.Hi * size.Hi}
}

// Div encloses a/b.
func (a Interval) Div(b Interval) Interval {
	switch {
	case b.Lo > 0 || b.Hi < 0:
		return Between(over(a.Lo, b.Lo), over(a.Lo, b.Hi)).Hull(Between(over(a.Hi, b.Lo), over(a.Hi, b.Hi)))
	case b.Lo == 0 && b.Hi > 0:
		return a.Mul(Interval{1 / b.Hi, math.Inf(1)})
	case b.Hi == 0 && b.Lo < 0:
		return a.Mul(Interval{math.Inf(-1), 1 / b.Lo})
	}
	return Whole()
}

// over takes ∞/∞ as 0. The quotient with the divisor's other end gives the infinite bound.
func over(x, y float64) float64 {
	if math.IsInf(y, 0) {
		return 0
	}
	return x / y
}
