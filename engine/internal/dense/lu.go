// Package dense holds the small dense kernels of the solvers. Matrices are row-major slices.
// They are too small, at some tens of rows, for the blocked routines of a general library to pay,
// and the complex ones are not in gonum.
package dense

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/simd"
)

// Resize returns a slice of length n, reusing the storage of s if it can. Its contents are arbitrary.
func Resize[T int | float64 | complex128](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}

// Dot returns Σ x[i]·y[i] over the length of x.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	var even, odd float64
	i := 0
	for ; i+1 < len(x); i += 2 {
		even += x[i] * y[i]
		odd += x[i+1] * y[i+1]
	}
	if i < len(x) {
		even += x[i] * y[i]
	}
	return even + odd
}

// AddScaled adds a·x to dst.
func AddScaled(dst []float64, a float64, x []float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] += a * x[i]
	}
}

// Scale multiplies dst by a.
func Scale(dst []float64, a float64) {
	for i := range dst {
		dst[i] *= a
	}
}

// Norm returns the Euclidean norm of x.
func Norm(x []float64) float64 {
	square := Dot(x, x)
	if 1e-280 < square && square < 1e280 {
		return math.Sqrt(square)
	}
	largest := MaxAbs(x)
	if !(largest > 0 && largest <= math.MaxFloat64) {
		return largest
	}
	square = 0
	for _, v := range x {
		square += (v / largest) * (v / largest)
	}
	return largest * math.Sqrt(square)
}

// MaxAbs returns the largest magnitude in x, or NaN if x holds one.
func MaxAbs(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		if a := math.Abs(v); a > largest || a != a {
			largest = a
		}
	}
	return largest
}

// Eliminate factors the leading n×n block of the n×width matrix [A B] with partial pivoting, in
// place, and overwrites B with A⁻¹B. The diagonal holds the reciprocal pivots. It returns the
// sign of det A, which is 0 if A is singular.
func Eliminate(a []float64, pivots []int, n, width int) float64 {
	const panel = 4 // columns that are eliminated from the rest together
	block := func(i, j int) simd.Matrix { return simd.Matrix{Data: a[min(i*width+j, len(a)):], Stride: width} }
	sign := 1.0
	for first := 0; first < n; first += panel {
		end := min(first+panel, n)
		for k := first; k < end; k++ {
			if sign *= eliminateInPanel(a, pivots, n, width, k, end); sign == 0 {
				return 0
			}
		}
		for k := first + 1; k < end; k++ {
			simd.MultiplyAdd(block(k, end), block(k, first), block(first, end), 1, k-first, width-end, -1)
		}
		simd.MultiplyAdd(block(end, end), block(end, first), block(first, end), n-end, end-first, width-end, -1)
	}
	for end := n; end > 0 && width > n; end -= panel {
		first := max(end-panel, 0)
		for k := end - 1; k >= first; k-- {
			solved := a[k*width+n : (k+1)*width]
			for l := k + 1; l < end; l++ {
				AddScaled(solved, -a[k*width+l], a[l*width+n:])
			}
			Scale(solved, a[k*width+k])
		}
		simd.MultiplyAdd(block(0, n), block(0, first), block(first, n), first, end-first, width-n, -1)
	}
	return sign
}

// eliminateInPanel pivots on column k, updates the columns up to end, and gives the factor that
// this adds to the sign of the determinant.
func eliminateInPanel(a []float64, pivots []int, n, width, k, end int) float64 {
	best, largest := k, math.Abs(a[k*width+k])
	for i := k + 1; i < n; i++ {
		if v := math.Abs(a[i*width+k]); v > largest {
			best, largest = i, v
		}
	}
	if !(largest > 0) {
		return 0
	}
	pivots[k] = best
	row, sign := a[k*width:][:width], math.Copysign(1, a[best*width+k])
	if best != k {
		other := a[best*width:][:width]
		for j := range row {
			row[j], other[j] = other[j], row[j]
		}
		sign = -sign
	}
	inverse, rest := 1/row[k], row[k+1:end]
	row[k] = inverse
	for at := (k+1)*width + k; at < n*width; at += width {
		multiplier, below := a[at]*inverse, a[at+1:][:len(rest)]
		a[at] = multiplier
		for j, x := range rest {
			below[j] -= multiplier * x
		}
	}
	return sign
}

// Substitute overwrites b with A⁻¹b, given the factors that Eliminate left.
func Substitute(b, factors []float64, pivots []int, n, width int) {
	for k, p := range pivots[:n] {
		b[k], b[p] = b[p], b[k]
	}
	for i := 1; i < n; i++ {
		b[i] -= Dot(factors[i*width:][:i], b)
	}
	for i := n - 1; i >= 0; i-- {
		b[i] = (b[i] - Dot(factors[i*width+i+1:i*width+n], b[i+1:])) * factors[i*width+i]
	}
}

// Determinant returns the determinant of the n×n matrix a, which it overwrites.
func Determinant(a []float64, n int) float64 {
	det := Eliminate(a, make([]int, n), n, n)
	for i := 0; i < n && det != 0; i++ {
		det /= math.Abs(a[i*n+i])
	}
	return det
}
