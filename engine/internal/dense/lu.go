// Package dense holds the small dense kernels of the solvers. Matrices are row-major slices.
// They are too small, at some tens of rows, for the blocked routines of a general library to pay,
// and the complex ones are not in gonum.
package dense

import (
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/simd"
)

// Resize returns a slice of length n, reusing the storage of s if it can. Its contents are arbitrary.
func Resize[T int | float64 | complex128](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, max(n+n/4, min(2*cap(s), n+1<<16))) // what has grown once will again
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

// panel is the number of columns that are eliminated from the rest together.
const panel = 4

// Eliminate factors the leading n×n block of the n×width matrix [A B] with partial pivoting, in
// place, and overwrites B with A⁻¹B. The diagonal holds the reciprocal pivots. It returns the
// sign of det A, which is 0 if A is singular.
func Eliminate(a []float64, pivots []int, n, width int) float64 {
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
	for i, at := k+1, (k+1)*width+k; i < n; i, at = i+1, at+width {
		if v := a[at]; v > largest || -v > largest {
			best, largest = i, math.Abs(v)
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
	a = a[:n*width]
	switch at := (k+1)*width + k; len(rest) { // a loop over so few columns would cost more than its body
	case 0:
		for ; at < len(a); at += width {
			a[at] *= inverse
		}
	case 1:
		for x := rest[0]; at < len(a); at += width {
			below := (*[2]float64)(a[at:])
			m := below[0] * inverse
			below[0], below[1] = m, below[1]-m*x
		}
	case 2:
		for x, y := rest[0], rest[1]; at < len(a); at += width {
			below := (*[3]float64)(a[at:])
			m := below[0] * inverse
			below[0], below[1], below[2] = m, below[1]-m*x, below[2]-m*y
		}
	default:
		for x, y, z := rest[0], rest[1], rest[2]; at < len(a); at += width {
			below := (*[panel]float64)(a[at:])
			m := below[0] * inverse
			below[0], below[1], below[2], below[3] = m, below[1]-m*x, below[2]-m*y, below[3]-m*z
		}
	}
	return sign
}

// Substitute overwrites b with A⁻¹b, given the factors that Eliminate left.
func Substitute(b, factors []float64, pivots []int, n, width int) {
	for k, p := range pivots[:n] {
		b[k], b[p] = b[p], b[k]
	}
	whole := n - n%4 // rows go four at a time, since one sum alone waits on its own additions
	for i := 0; i < whole; i += 4 {
		r0, r1, r2, r3 := factors[i*width:], factors[(i+1)*width:], factors[(i+2)*width:], factors[(i+3)*width:]
		x0, x1, x2, x3 := lessFourDots((*[4]float64)(b[i:]), b[:i], r0, r1, r2, r3)
		x1 -= r1[i] * x0
		x2 -= r2[i]*x0 + r2[i+1]*x1
		x3 -= r3[i]*x0 + r3[i+1]*x1 + r3[i+2]*x2
		b[i], b[i+1], b[i+2], b[i+3] = x0, x1, x2, x3
	}
	for i := whole; i < n; i++ {
		b[i] -= Dot(factors[i*width:][:i], b)
	}
	for i := n - 1; i >= whole; i-- {
		b[i] = (b[i] - Dot(factors[i*width+i+1:i*width+n], b[i+1:])) * factors[i*width+i]
	}
	for i := whole - 4; i >= 0; i -= 4 {
		r0, r1, r2, r3 := factors[i*width+i:], factors[(i+1)*width+i:], factors[(i+2)*width+i:], factors[(i+3)*width+i:]
		x0, x1, x2, x3 := lessFourDots((*[4]float64)(b[i:]), b[i+4:n], r0[4:], r1[4:], r2[4:], r3[4:])
		x3 *= r3[3]
		x2 = (x2 - r2[3]*x3) * r2[2]
		x1 = (x1 - r1[3]*x3 - r1[2]*x2) * r1[1]
		x0 = (x0 - r0[3]*x3 - r0[2]*x2 - r0[1]*x1) * r0[0]
		b[i], b[i+1], b[i+2], b[i+3] = x0, x1, x2, x3
	}
}

// lessFourDots subtracts from four numbers the products of four rows with x.
func lessFourDots(from *[4]float64, x, r0, r1, r2, r3 []float64) (s0, s1, s2, s3 float64) {
	s0, s1, s2, s3 = from[0], from[1], from[2], from[3]
	r0, r1, r2, r3 = r0[:len(x)], r1[:len(x)], r2[:len(x)], r3[:len(x)]
	for j, value := range x {
		s0 -= r0[j] * value
		s1 -= r1[j] * value
		s2 -= r2[j] * value
		s3 -= r3[j] * value
	}
	return s0, s1, s2, s3
}

// Distance returns the Euclidean distance of two vectors.
func Distance(a, b []float64) float64 {
	sum := 0.0
	for j := range a {
		sum += (a[j] - b[j]) * (a[j] - b[j])
	}
	return math.Sqrt(sum)
}

// Finite reports whether no entry is infinite or NaN.
func Finite(x []float64) bool { return MaxAbs(x) <= math.MaxFloat64 }

// Nearest returns the index of the value that is nearest to another.
func Nearest(values []complex128, to complex128) (index int) {
	for i, value := range values {
		if cmplx.Abs(value-to) < cmplx.Abs(values[index]-to) {
			index = i
		}
	}
	return index
}
