package lua51

import "math"

// Powers, exponentials and logarithms are computed wide and rounded once, as
// C's are, so that 10^23 == 1e23 and 8^(1/3) == 2. Go's round many times, and
// on x86-64 have exp(709.7) infinite and the logarithms of subnormals wrong.

var (
	ln2         = wide{math.Ln2, 2.3190468138462996e-17}
	inverseLn10 = wide{math.Log10E, 1.098319650216765e-17}
	third       = wide{high: 3}.reciprocal()
	sixth       = wide{high: 6}.reciprocal()
)

func positiveAndFinite(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

func power(x, y float64) float64 {
	const mostSquarings = 20
	whole := y == math.Trunc(y)
	if whole && math.Abs(y) <= 1<<mostSquarings {
		if result, ok := wholePower(x, int(y)); ok {
			return result
		}
	}
	if y == 0.5 || !positiveAndFinite(math.Abs(x)) || !(math.Abs(y) < 1e300) || x < 0 && !whole {
		return math.Pow(x, y)
	}
	result := wideExp(wideLog(math.Abs(x)).times(wide{high: y}))
	if x < 0 && math.Mod(y, 2) != 0 {
		return -result
	}
	return result
}

// wholePower fails on overflow, and where the low part has no room below the high one.
func wholePower(x float64, n int) (float64, bool) {
	result, square := wide{high: 1}, wide{high: x}
	for bits := max(n, -n); bits > 0; bits >>= 1 {
		if bits&1 != 0 {
			result = result.times(square)
		}
		if bits > 1 {
			square = square.times(square)
		}
	}
	size := math.Abs(result.high)
	if n < 0 {
		result = result.reciprocal()
	}
	return result.high, 1e-290 < size && size <= math.MaxFloat64
}

func exponential(x float64) float64 { return wideExp(wide{high: x}) }

func logarithm(x float64) float64 {
	if !positiveAndFinite(x) {
		return math.Log(x)
	}
	return wideLog(x).high
}

func log10(x float64) float64 {
	if !positiveAndFinite(x) {
		return math.Log(x)
	}
	return wideLog(x).times(inverseLn10).high
}

// hyperbolic is sinh or cosh, which Go lets overflow before their values do.
func hyperbolic(f func(float64) float64) func(float64) float64 {
	return func(x float64) float64 {
		y := f(x)
		if math.IsInf(y, 0) && !math.IsInf(x, 0) {
			return math.Copysign(wideExp(wide{high: math.Abs(x)}.plus(wide{-ln2.high, -ln2.low})), y)
		}
		return y
	}
}

// wideLog sums log m = 2(s + s³/3 + s⁵/5 + …), where s = (m−1)/(m+1) and x = m·2ᵉ.
func wideLog(x float64) wide {
	m, e := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, e = 2*m, e-1
	}
	s := wide{high: m - 1}.times(wide{high: m}.plus(wide{high: 1}).reciprocal())
	square, tail := s.times(s), 0.0
	for n := 27.0; n >= 5; n -= 2 {
		tail = (tail + 1/n) * square.high
	}
	half := s.plus(s.times(square).times(third.plus(wide{high: tail})))
	return wide{2 * half.high, 2 * half.low}.plus(ln2.times(wide{high: float64(e)}))
}

// wideExp sums exp r = 1 + r(1 + r(1/2 + r(1/6 + …))), where x = r + k·log 2.
func wideExp(x wide) float64 {
	if !(math.Abs(x.high) < 800) {
		return math.Exp(x.high)
	}
	k := math.Round(x.high * math.Log2E)
	r, tail := x.plus(ln2.times(wide{high: -k})), 0.0
	for n := 17.0; n >= 4; n-- {
		tail = (tail + 1) * (r.high / n)
	}
	sum := sixth.plus(wide{high: tail / 6})
	for _, coefficient := range [...]float64{0.5, 1, 1} {
		sum = sum.times(r).plus(wide{high: coefficient})
	}
	return math.Ldexp(sum.high, int(k))
}
