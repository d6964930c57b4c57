package lua51

import "math"

// wide is a number held as the unevaluated sum of two floats (Dekker, 1971).
// The conversions to float64 forbid a fused multiply-add.
type wide struct{ high, low float64 }

// normalized needs |large| >= |small|, or large = 0.
func normalized(large, small float64) wide {
	high := large + small
	return wide{high, small - (high - large)}
}

func (a wide) plus(b wide) wide {
	sum := a.high + b.high
	part := sum - a.high
	return normalized(sum, (a.high-(sum-part))+(b.high-part)+(a.low+b.low))
}

func (a wide) times(b wide) wide {
	product := float64(a.high * b.high)
	return normalized(product, math.FMA(a.high, b.high, -product)+(a.high*b.low+a.low*b.high))
}

// reciprocal refines 1/high by one step of Newton's method.
func (a wide) reciprocal() wide {
	guess := 1 / a.high
	residual := math.FMA(-guess, a.high, 1) - guess*a.low
	high := math.FMA(guess, residual, guess)
	return wide{high, math.FMA(guess, residual, guess-high)}
}
