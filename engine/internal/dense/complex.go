package dense

import (
	"math"
	"math/cmplx"
)

// Size is |Re z| + |Im z|, a cheap stand-in for the modulus.
func Size(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// SolveComplex overwrites the n×columns matrix b with a⁻¹·b, destroys a, and returns det a.
// A zero pivot is replaced by a tiny one, which is what inverse iteration needs.
func SolveComplex(a, b []complex128, n, columns int) complex128 {
	det := complex(1, 0)
	for k := range n {
		best := k
		for i := k + 1; i < n; i++ {
			if Size(a[i*n+k]) > Size(a[best*n+k]) {
				best = i
			}
		}
		if best != k {
			swap(a[k*n:][:n], a[best*n:][:n])
			swap(b[k*columns:][:columns], b[best*columns:][:columns])
			det = -det
		}
		det *= a[k*n+k]
		if a[k*n+k] == 0 {
			a[k*n+k] = 1e-100
		}
		a[k*n+k] = 1 / a[k*n+k]
		for i := k + 1; i < n; i++ {
			factor := -a[i*n+k] * a[k*n+k]
			AddScaledComplex(a[i*n+k+1:(i+1)*n], factor, a[k*n+k+1:])
			AddScaledComplex(b[i*columns:][:columns], factor, b[k*columns:])
		}
	}
	for k := n - 1; k >= 0 && columns > 0; k-- {
		row := b[k*columns:][:columns]
		for j := range row {
			row[j] *= a[k*n+k]
		}
		for i := range k {
			AddScaledComplex(b[i*columns:][:columns], -a[i*n+k], row)
		}
	}
	return det
}

// AddScaledComplex adds a·x to dst.
func AddScaledComplex(dst []complex128, a complex128, x []complex128) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] += a * x[i]
	}
}

func swap[T float64 | complex128](x, y []T) {
	for j := range x {
		x[j], y[j] = y[j], x[j]
	}
}

// Complex copies real numbers into complex ones.
func Complex(x []float64) []complex128 {
	z := make([]complex128, len(x))
	for i, v := range x {
		z[i] = complex(v, 0)
	}
	return z
}

// Eigenvector returns a right eigenvector of the n×n matrix a for a known eigenvalue, by inverse
// iteration. Its largest entry is 1.
func Eigenvector(a []complex128, n int, value complex128) []complex128 {
	v, shifted := make([]complex128, n), make([]complex128, n*n)
	for i := range v {
		v[i] = cmplx.Rect(1, 2.4*float64(i*i+1))
	}
	for range 2 {
		copy(shifted, a)
		for i := range n {
			shifted[i*n+i] -= value * (1 + 1e-13)
		}
		SolveComplex(shifted, v, n, 1)
		largest := v[0]
		for _, x := range v {
			if cmplx.Abs(x) > (1+1e-6)*cmplx.Abs(largest) { // the first among equals, whatever the rounding
				largest = x
			}
		}
		for i := range v {
			v[i] /= largest
		}
	}
	return v
}
