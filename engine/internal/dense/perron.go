package dense

import (
	"math"
	"slices"
)

// perronSweeps of the power method. The later half is averaged, which is exact for cycles of length 2 and 4.
const perronSweeps = 8

// PerronRoot estimates the spectral radius of |A|, which bounds that of A in any units. It applies the power
// method after squaring |A| some times. With none it takes O(n²) work, and is good to a small factor. Each
// halves the logarithm of that factor.
func PerronRoot(a []float64, n, squarings int) float64 {
	if squarings > 0 {
		norm := MaxAbs(a)
		if !(norm > 0) {
			return 0
		}
		return norm * math.Sqrt(PerronRoot(squareOfModuli(a, n, norm), n, squarings-1))
	}
	x, y := slices.Repeat([]float64{1}, n), make([]float64, n)
	logs := 0.0
	for sweep := range perronSweeps {
		for i := range y {
			y[i] = 0
			for j, entry := range a[i*n:][:n] {
				y[i] += math.Abs(entry) * x[j]
			}
		}
		size := MaxAbs(y)
		if !(size > 0) {
			return 0
		}
		Scale(y, 1/size)
		x, y = y, x
		if sweep >= perronSweeps/2 {
			logs += math.Log(size)
		}
	}
	return math.Exp(logs / (perronSweeps / 2))
}

// squareOfModuli gives (|A|/norm)².
func squareOfModuli(a []float64, n int, norm float64) []float64 {
	moduli, square := make([]float64, n*n), make([]float64, n*n)
	for j := range moduli {
		moduli[j] = math.Abs(a[j]) / norm
	}
	for j, factor := range moduli {
		if factor != 0 {
			AddScaled(square[j/n*n:][:n], factor, moduli[j%n*n:])
		}
	}
	return square
}
