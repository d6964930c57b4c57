package dense

import (
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

func complexNormals(r *rand.Rand, n int) []complex128 {
	z := make([]complex128, n)
	for i := range z {
		z[i] = complex(r.NormFloat64(), r.NormFloat64())
	}
	return z
}

func product(a, b []complex128, n int) []complex128 {
	columns := len(b) / n
	c := make([]complex128, len(b))
	for i := range c {
		for k := range n {
			c[i] += a[i/columns*n+k] * b[k*columns+i%columns]
		}
	}
	return c
}

func near(a, b []complex128, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(x, y complex128) bool { return cmplx.Abs(x-y) <= tolerance })
}

// withEigenvalues returns H·T·H for a random triangle T and a random reflection H.
func withEigenvalues(r *rand.Rand, values []complex128, coupling float64) []complex128 {
	n := len(values)
	triangle, reflection, v := complexNormals(r, n*n), make([]complex128, n*n), complexNormals(r, n)
	var square complex128
	for _, z := range v {
		square += z * cmplx.Conj(z)
	}
	for i := range n {
		for j := range n {
			reflection[i*n+j] = -2 * v[i] * cmplx.Conj(v[j]) / square
			triangle[i*n+j] *= complex(coupling, 0)
		}
		reflection[i*n+i]++
		clear(triangle[i*n:][:i])
		triangle[i*n+i] = values[i]
	}
	return product(reflection, product(triangle, reflection, n), n)
}

func TestSolveComplex(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 9; n++ {
		for columns := range 3 {
			values, want := complexNormals(r, n), complex(1, 0)
			for _, z := range values {
				want *= z
			}
			a, x := withEigenvalues(r, values, 0.5), complexNormals(r, n*columns)
			b := product(a, x, n)
			if det := SolveComplex(a, b, n, columns); !near(b, x, 1e-11) || !(cmplx.Abs(det/want-1) < 1e-11) {
				t.Errorf("solution %v and determinant %v, want %v and %v", b, det, x, want)
			}
		}
	}
}

func TestEigenvector(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	values := []complex128{0, 1i, -1i, 2, 2.001}
	matrices := [][]complex128{withEigenvalues(r, values, 0.5), make([]complex128, 25)}
	for i, z := range values { // exactly singular once shifted
		matrices[1][6*i] = z
	}
	for _, a := range matrices {
		for _, unit := range []complex128{1, 1e-9, 1e9} {
			scaled := make([]complex128, len(a))
			AddScaledComplex(scaled, unit, a)
			for _, z := range values {
				v, want := Eigenvector(scaled, 5, unit*z), make([]complex128, 5)
				AddScaledComplex(want, z, v)
				if !near(product(a, v, 5), want, 1e-12) || !slices.ContainsFunc(v, func(x complex128) bool { return cmplx.Abs(x-1) < 1e-15 }) {
					t.Errorf("eigenvalue %v: vector %v", unit*z, v)
				}
			}
		}
	}
}
