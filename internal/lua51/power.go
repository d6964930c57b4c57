package lua51

import "math"

// power is math.Pow with whole exponents rounded once, as C's pow does, so
// that 10^23 == 1e23. math.Pow rounds at every squaring.
func power(x, y float64) float64 {
	const maxExponent = 1 << 20
	if y != math.Trunc(y) || math.Abs(y) > maxExponent || x == 0 {
		return math.Pow(x, y)
	}
	result, square := wide{high: 1}, wide{high: x}
	for n := int(math.Abs(y)); n > 0; n >>= 1 {
		if n&1 != 0 {
			result = result.times(square)
		}
		if n > 1 {
			square = square.times(square)
		}
	}
	// The low part needs room below the high one. NaN ends up here too.
	if size := math.Abs(result.high); !(size > 1e-290 && size <= math.MaxFloat64) {
		return math.Pow(x, y)
	}
	if y < 0 {
		return result.reciprocal()
	}
	return result.high
}

// wide is a number held as the unevaluated sum of two floats.
type wide struct{ high, low float64 }

func (a wide) times(b wide) wide {
	product := float64(a.high * b.high)
	rest := math.FMA(a.high, b.high, -product) + (a.high*b.low + a.low*b.high)
	high := product + rest
	return wide{high, rest - (high - product)}
}

// reciprocal refines 1/high by one step of Newton's method.
func (a wide) reciprocal() float64 {
	guess := 1 / a.high
	return math.FMA(guess, math.FMA(-guess, a.high, 1)-guess*a.low, guess)
}
