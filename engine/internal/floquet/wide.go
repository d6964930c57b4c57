package floquet

import "math"

// wide is the number m·2^e, which neither overflows nor underflows.
type wide struct {
	m float64
	e int
}

func widen(x float64) wide { return wide{x, 0}.tidy() }

// tidy keeps m small and large enough to be multiplied by another.
func (x wide) tidy() wide {
	if a := math.Abs(x.m); a > 0x1p200 || a < 0x1p-200 {
		m, e := math.Frexp(x.m)
		return wide{m, x.e + e}
	}
	return x
}

func (x wide) mul(y wide) wide { return wide{x.m * y.m, x.e + y.e}.tidy() }

func (x wide) times(y float64) wide { return x.mul(widen(y)) }

func (x wide) add(y wide) wide {
	if x.m == 0 || y.m != 0 && y.e > x.e {
		x, y = y, x
	}
	return wide{x.m + y.over(x.e), x.e}.tidy()
}

// over returns x/2^e.
func (x wide) over(e int) float64 { return math.Ldexp(x.m, x.e-e) }

// zeroOrder stands for the order of zero: below any other, yet safe to add to.
const zeroOrder = math.MinInt32 / 4

// order is the binary logarithm of |x|, rounded down.
func (x wide) order() int {
	if x.m == 0 {
		return zeroOrder
	}
	return x.e + math.Ilogb(x.m)
}

// log returns the complex logarithm of x·2^power.
func (x wide) log(power int) complex128 {
	m, e := math.Frexp(x.m)
	if math.Abs(m) < math.Sqrt2/2 {
		m, e = 2*m, e-1
	}
	size := math.Log(math.Abs(m)) + float64(x.e+e+power)*math.Ln2
	if m < 0 {
		return complex(size, math.Pi)
	}
	return complex(size, 0)
}
