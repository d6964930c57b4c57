package etd

import (
	"math"
	"math/cmplx"
)

// taylorTerms of φ_3 reach rounding error for |z| ≤ 1.
const taylorTerms = 17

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
		e, r := math.Exp(max(z, -700)), 1/z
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

// matrixPhi computes the φ_k of an n × n matrix z, and of z/2.
type matrixPhi struct {
	n           int
	z           []complex128
	whole, half [phis][]complex128
}

func newMatrixPhi(n int) *matrixPhi {
	m := &matrixPhi{n: n, z: make([]complex128, n*n)}
	for k := range phis {
		m.whole[k], m.half[k] = make([]complex128, n*n), make([]complex128, n*n)
	}
	return m
}

// compute overwrites z. It scales z down, sums Taylor's series, and doubles the argument back by
// 2^k φ_k(2z) = φ_0(z)φ_k(z) + Σ_(0<j≤k) φ_j(z)/(k−j)!, which needs no eigenvectors.
func (m *matrixPhi) compute() {
	if m.n == 1 {
		whole, half := complexPhi(m.z[0]), complexPhi(m.z[0]/2)
		for k := range phis {
			m.whole[k][0], m.half[k][0] = whole[k], half[k]
		}
		return
	}
	norm := 0.0
	for _, z := range m.z {
		norm += math.Abs(real(z)) + math.Abs(imag(z))
	}
	_, doublings := math.Frexp(max(norm, 1))
	for i := range m.z {
		m.z[i] *= complex(math.Ldexp(1, -doublings), 0)
	}
	sum, next := m.half[0], m.half[1]
	clear(sum)
	for k := taylorTerms + 2; k >= 0; k-- {
		m.multiply(next, m.z, sum)
		for i := range m.n {
			next[i*m.n+i] += complex(reciprocalFactorial[k], 0)
		}
		if sum, next = next, sum; k < phis {
			copy(m.whole[k], sum)
		}
	}
	for range doublings {
		m.whole, m.half = m.half, m.whole
		for k, phi := range m.whole {
			m.multiply(phi, m.half[0], m.half[k])
			for i := range phi {
				for j := 1; j <= k; j++ {
					phi[i] += m.half[j][i] * complex(reciprocalFactorial[k-j], 0)
				}
				phi[i] *= complex(1/float64(int(1)<<k), 0)
			}
		}
	}
}

func (m *matrixPhi) multiply(dst, a, b []complex128) {
	n := m.n
	for i := range n {
		for j := range n {
			var sum complex128
			for k := range n {
				sum += a[i*n+k] * b[k*n+j]
			}
			dst[i*n+j] = sum
		}
	}
}
