// Package dense holds the small dense kernels of the solvers. Matrices are row-major slices.
// They are too small, at some tens of rows, for the blocked routines of a general library to pay,
// and the complex ones are not in gonum.
package dense

import "math"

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
	sign := 1.0
	for k := range n {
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
		row := a[k*width:][:width]
		if best != k {
			other := a[best*width:][:width]
			for j := range row {
				row[j], other[j] = other[j], row[j]
			}
			sign = -sign
		}
		if row[k] < 0 {
			sign = -sign
		}
		row[k] = 1 / row[k]
		for i := k + 1; i < n; i++ {
			a[i*width+k] *= row[k]
		}
		if k+1 < n {
			subtractOuter(a[(k+1)*width+k:], row[k+1:], n-k-1, width)
		}
	}
	for k := n - 1; k >= 0 && width > n; k-- {
		solved := a[k*width+n : (k+1)*width]
		Scale(solved, a[k*width+k])
		for i := range k {
			AddScaled(a[i*width+n:(i+1)*width], -a[i*width+k], solved)
		}
	}
	return sign
}

// subtractOuter subtracts a[i][0]·row from a[i][1:] in each of the rows of a, four at a time so
// that each entry of row is loaded once for them all.
func subtractOuter(a, row []float64, rows, width int) {
	i, n := 0, len(row)
	for ; i+3 < rows; i += 4 {
		m0, m1, m2, m3 := a[i*width], a[(i+1)*width], a[(i+2)*width], a[(i+3)*width]
		r0, r1, r2, r3 := a[i*width+1:][:n], a[(i+1)*width+1:][:n], a[(i+2)*width+1:][:n], a[(i+3)*width+1:][:n]
		for j, x := range row {
			r0[j] -= m0 * x
			r1[j] -= m1 * x
			r2[j] -= m2 * x
			r3[j] -= m3 * x
		}
	}
	for ; i < rows; i++ {
		AddScaled(a[i*width+1:][:n], -a[i*width], row)
	}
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
