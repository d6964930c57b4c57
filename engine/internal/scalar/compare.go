package scalar

import "math"

// Opposite reports whether two numbers have opposite signs. Zero and NaN have none.
func Opposite(a, b float64) bool { return a < 0 && b > 0 || a > 0 && b < 0 }

// Agree reports whether two numbers are equal to a relative tolerance.
func Agree(a, b, tol float64) bool { return math.Abs(a-b) <= tol*max(math.Abs(a), math.Abs(b)) }

// Chop gives 0 for a value that is within its noise.
func Chop(value, noise float64) float64 {
	if math.Abs(value) <= noise {
		return 0
	}
	return value
}

// Clamp gives the number between low and high that is nearest to x.
func Clamp(x, low, high float64) float64 { return min(max(x, low), high) }

// Finite reports whether x is neither infinite nor NaN.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Tiny keeps a divisor, or the argument of a logarithm, from being 0.
const Tiny = 1e-300
