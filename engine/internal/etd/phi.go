package etd

import (
	"math"
	"math/cmplx"
)

// taylorTerms of φ_3 reach rounding error for |z| ≤ 1.
const taylorTerms = 17

// underflow is an argument below which the exponential is dropped from the tables anyway.
const underflow = -500

var reciprocalFactorial = func() (r [phis + taylorTerms]float64) {
	for k := range r {
		r[k] = 1 / math.Gamma(float64(k+1))
	}
	return r
}()

// realPhi gives φ_0 … φ_3. The recurrence would cancel for small z, so there it runs downwards
// from Taylor's series.
func realPhi(z float64) [phis]float64 {
	if math.Abs(z) > 1 {
		e, r := 0.0, 1/z
		if z > underflow {
			e = math.Exp(z)
		}
		first := (e - 1) * r
		second := (first - 1) * r
		return [phis]float64{e, first, second, (second - 0.5) * r}
	}
	third := 0.0
	for k := taylorTerms + 2; k >= 3; k-- {
		third = third*z + reciprocalFactorial[k]
	}
	second := 0.5 + z*third
	first := 1 + z*second
	return [phis]float64{1 + z*first, first, second, third}
}

// complexPhi is realPhi for a complex argument.
func complexPhi(z complex128) (phi [phis]complex128) {
	if real(z)*real(z)+imag(z)*imag(z) > 1 {
		phi[0] = cmplx.Exp(z)
		for k, r := 1, 1/z; k < phis; k++ {
			phi[k] = (phi[k-1] - complex(reciprocalFactorial[k-1], 0)) * r
		}
		return phi
	}
	var sum complex128
	for k := taylorTerms + 2; k >= 0; k-- {
		if sum = sum*z + complex(reciprocalFactorial[k], 0); k < phis {
			phi[k] = sum
		}
	}
	return phi
}

// matrixPhi computes the φ_k of an n × n matrix z, and of z/2. Most symbols are real, and real
// arithmetic is several times as fast.
type matrixPhi[T float64 | complex128] struct {
	n           int
	z           []T
	whole, half [phis][]T
	// factorials holds 1/k!, and halves 2^−k.
	factorials [len(reciprocalFactorial)]T
	halves     [phis]T
}

func newMatrixPhi[T float64 | complex128](n int) *matrixPhi[T] {
	m := &matrixPhi[T]{n: n, z: make([]T, n*n), halves: [phis]T{1, 0.5, 0.25, 0.125}}
	for k := range phis {
		m.whole[k], m.half[k] = make([]T, n*n), make([]T, n*n)
	}
	var k, factorial T = 0, 1
	for i := range m.factorials {
		m.factorials[i] = 1 / factorial
		k++
		factorial *= k
	}
	return m
}

// compute overwrites z, whose norm is at most the one given. It scales z down, sums Taylor's series, and
// doubles the argument back by 2^k φ_k(2z) = φ_0(z)φ_k(z) + Σ_(0<j≤k) φ_j(z)/(k−j)!, which needs no eigenvectors.
func (m *matrixPhi[T]) compute(norm float64) {
	_, doublings := math.Frexp(max(norm, 1))
	var scale T = 1
	for range doublings {
		scale *= 0.5
	}
	for i := range m.z {
		m.z[i] *= scale
	}
	sum, next := m.half[0], m.half[1]
	clear(sum)
	for k := taylorTerms + 2; k >= 0; k-- {
		m.multiply(next, m.z, sum)
		for i := range m.n {
			next[i*m.n+i] += m.factorials[k]
		}
		sum, next = next, sum
		if k < phis {
			copy(m.whole[k], sum)
		}
	}
	for range doublings {
		m.whole, m.half = m.half, m.whole
		for k, phi := range m.whole {
			m.multiply(phi, m.half[0], m.half[k])
			for j := 1; j <= k; j++ {
				for i, x := range m.half[j][:len(phi)] {
					phi[i] += x * m.factorials[k-j]
				}
			}
			for i := range phi {
				phi[i] *= m.halves[k]
			}
		}
	}
}

func (m *matrixPhi[T]) multiply(dst, a, b []T) {
	switch n := m.n; n {
	case 2:
		a, b := (*[4]T)(a), (*[4]T)(b)
		*(*[4]T)(dst) = [4]T{a[0]*b[0] + a[1]*b[2], a[0]*b[1] + a[1]*b[3], a[2]*b[0] + a[3]*b[2], a[2]*b[1] + a[3]*b[3]}
	case 3:
		b := (*[9]T)(b)
		for i := 0; i < 9; i += 3 {
			x, y, z := a[i], a[i+1], a[i+2]
			*(*[3]T)(dst[i:]) = [3]T{x*b[0] + y*b[3] + z*b[6], x*b[1] + y*b[4] + z*b[7], x*b[2] + y*b[5] + z*b[8]}
		}
	default:
		for i := range n {
			for j := range n {
				var sum T
				for k := range n {
					sum += a[i*n+k] * b[k*n+j]
				}
				dst[i*n+j] = sum
			}
		}
	}
}
