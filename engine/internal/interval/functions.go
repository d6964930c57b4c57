package interval

import "math"

// Monotone encloses a function that only rises or only falls on a.
func (a Interval) Monotone(f func(float64) float64) Interval { return Between(f(a.Lo), f(a.Hi)) }

// Clamp moves the ends into a domain.
func (a Interval) Clamp(lo, hi float64) Interval {
	return Interval{min(max(a.Lo, lo), hi), min(max(a.Hi, lo), hi)}
}

// meets reports whether a holds a point phase + n·period with a whole n.
func (a Interval) meets(phase, period float64) bool {
	return math.Ceil((a.Lo-phase)/period) <= math.Floor((a.Hi-phase)/period)
}

// Sin encloses sin a.
func (a Interval) Sin() Interval { return a.sinusoid(math.Sin, math.Pi/2) }

// Cos encloses cos a.
func (a Interval) Cos() Interval { return a.sinusoid(math.Cos, 0) }

func (a Interval) sinusoid(f func(float64) float64, crest float64) Interval {
	result := a.Monotone(f).Clamp(-1, 1)
	if a.Lo < a.Hi && a.meets(crest, 2*math.Pi) {
		result.Hi = 1
	}
	if a.Lo < a.Hi && a.meets(crest+math.Pi, 2*math.Pi) {
		result.Lo = -1
	}
	return result
}

// Tan encloses tan a.
func (a Interval) Tan() Interval {
	if a.Lo < a.Hi && a.meets(math.Pi/2, math.Pi) {
		return Whole()
	}
	return a.Monotone(math.Tan)
}

// Pow encloses a^b. A negative base counts only under a fixed whole exponent.
func (a Interval) Pow(b Interval) Interval {
	power := func(exponent float64) func(float64) float64 {
		return func(base float64) float64 { return math.Pow(base, exponent) }
	}
	switch n := b.Lo; {
	case n != b.Hi || n != math.Trunc(n):
		base := a.Clamp(0, math.Inf(1))
		return base.Monotone(power(b.Lo)).Hull(base.Monotone(power(b.Hi)))
	case math.Mod(n, 2) == 0:
		return a.Abs().Monotone(power(n))
	case n < 0 && a.Contains(0):
		return Whole()
	default:
		return a.Monotone(power(n))
	}
}

// OnCut reports whether the rectangle x × y meets the origin or the negative real axis, across
// which the angle jumps.
func OnCut(y, x Interval) bool { return x.Lo <= 0 && y.Contains(0) }

// Atan2 encloses the angle of the points (x, y).
func Atan2(y, x Interval) Interval {
	if OnCut(y, x) {
		return Interval{-math.Pi, math.Pi}
	}
	left := Between(math.Atan2(y.Lo, x.Lo), math.Atan2(y.Hi, x.Lo))
	right := Between(math.Atan2(y.Lo, x.Hi), math.Atan2(y.Hi, x.Hi))
	return left.Hull(right)
}
