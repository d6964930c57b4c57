package spectrum

import (
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// product is a long product of matrices, held as Σ 2^e_j·x_j·u_jᵀ with vectors of size about 1.
// Column elimination with complete pivoting keeps the x_j independent, so that each direction has
// its own exponent and none is lost beside another that has grown by e^1000.
type product struct {
	n             int
	x, u, scratch []complex128 // one vector to a row
	exponents     []int
	sizes         []float64 // of the x_j
}

func newProduct(n int) *product {
	return &product{
		n:         n,
		x:         make([]complex128, n*n),
		u:         make([]complex128, n*n),
		scratch:   make([]complex128, n*n),
		exponents: make([]int, n),
		sizes:     make([]float64, n),
	}
}

func (p *product) reset() {
	clear(p.x)
	clear(p.u)
	clear(p.exponents)
	for j := range p.n {
		p.x[j*p.n+j] = 1
		p.u[j*p.n+j] = 1
	}
}

// multiply applies a matrix from the left.
func (p *product) multiply(t []complex128) {
	n := p.n
	p.apply(t)
	for i := range n {
		p.bringLargestTo(i)
		x, u := p.x[i*n:][:n], p.u[i*n:][:n]
		pivot, largest := 0, 0.0
		for l, entry := range x {
			size := real(entry)*real(entry) + imag(entry)*imag(entry)
			if size > largest {
				pivot = l
				largest = size
			}
		}
		inverse := scaled(cmplx.Conj(x[pivot]), 1/largest)
		for j := i + 1; j < n; j++ {
			other, size := p.x[j*n:][:n], 0.0
			factor := other[pivot] * inverse
			for l, entry := range x {
				other[l] -= factor * entry
				size += dense.Size(other[l])
			}
			other[pivot] = 0
			p.sizes[j] = size
			gap := p.exponents[j] - p.exponents[i]
			if gap > lostExponent {
				dense.AddScaledComplex(u, scaled(factor, powerOfTwo(gap)), p.u[j*n:])
			}
		}
		p.exponents[i] += normalise(x, p.sizes[i]) + normalise(u, sizeOf(u))
	}
}

// apply multiplies each x_j by a matrix, two at a time so that each entry is loaded once for both.
func (p *product) apply(t []complex128) {
	n := p.n
	for j := 0; j < n; j += 2 {
		next := min(j+1, n-1)
		x := p.x[j*n:][:n]
		y := p.x[next*n:][:n]
		tx := p.scratch[j*n:][:n]
		ty := p.scratch[next*n:][:n]
		for i := range n {
			tx[i], ty[i] = twoDots(t[i*n:][:n], x, y)
		}
		p.sizes[j] = sizeOf(tx)
		p.sizes[next] = sizeOf(ty)
	}
	p.x, p.scratch = p.scratch, p.x
}

func twoDots(row, x, y []complex128) (first, second complex128) {
	x = x[:len(row)]
	y = y[:len(row)]
	for l, entry := range row {
		first += entry * x[l]
		second += entry * y[l]
	}
	return first, second
}

func sizeOf(x []complex128) (size float64) {
	for _, entry := range x {
		size += dense.Size(entry)
	}
	return size
}

func (p *product) bringLargestTo(i int) {
	n, best := p.n, i
	for j := i + 1; j < n; j++ {
		if p.sizes[j]*powerOfTwo(p.exponents[j]-p.exponents[best]) > p.sizes[best] {
			best = j
		}
	}
	if best == i {
		return
	}
	for l := range n {
		p.x[i*n+l], p.x[best*n+l] = p.x[best*n+l], p.x[i*n+l]
		p.u[i*n+l], p.u[best*n+l] = p.u[best*n+l], p.u[i*n+l]
	}
	p.exponents[i], p.exponents[best] = p.exponents[best], p.exponents[i]
	p.sizes[i], p.sizes[best] = p.sizes[best], p.sizes[i]
}

// normalise divides x by a power of two near its size, and returns the exponent.
func normalise(x []complex128, size float64) int {
	exponent := int(math.Float64bits(size)>>52&0x7ff) - 1023
	if exponent != 0 {
		factor := powerOfTwo(-exponent)
		for l := range x {
			x[l] = scaled(x[l], factor)
		}
	}
	return exponent
}

// powerOfTwo is 2^e, kept clear of overflow and of subnormal numbers.
func powerOfTwo(e int) float64 {
	return math.Float64frombits(uint64(min(max(e, -largestExponent), largestExponent)+1023) << 52)
}

func scaled(z complex128, a float64) complex128 { return complex(real(z)*a, imag(z)*a) }

// monodromy is the transfer matrix Φ of one period at one λ, in the bounded form
// det(Φ − μ) = e^growth·det(A − μB), with B diagonal.
type monodromy struct {
	a      []complex128
	b      []float64
	growth float64
}

func (p *product) monodromy() monodromy {
	n := p.n
	m := monodromy{a: make([]complex128, n*n), b: make([]float64, n)}
	for i, exponent := range p.exponents {
		m.growth += math.Ln2 * float64(max(exponent, 0))
		m.b[i] = powerOfTwo(-max(exponent, 0))
		for j := range n {
			var sum complex128
			for l, entry := range p.u[i*n:][:n] {
				sum += entry * p.x[j*n+l]
			}
			m.a[i*n+j] = scaled(sum, powerOfTwo(min(exponent, 0)))
		}
	}
	return m
}

func (m monodromy) minus(dst []complex128, μ complex128) []complex128 {
	dst = append(dst[:0], m.a...)
	for i, b := range m.b {
		dst[i*len(m.b)+i] -= scaled(μ, b)
	}
	return dst
}

// logDet is a logarithm of det(Φ − μ).
func (m monodromy) logDet(μ complex128) complex128 {
	var room [64]complex128
	return complex(m.growth, 0) + cmplx.Log(dense.SolveComplex(m.minus(room[:], μ), nil, len(m.b), 0))
}

// multipliers returns the eigenvalues of Φ within multiplierRange of the unit circle.
func (m monodromy) multipliers() []complex128 {
	n := len(m.b)
	resolvent := make([]complex128, n*n)
	for i, b := range m.b {
		if b > lostDiagonal {
			resolvent[i*n+i] = complex(b, 0)
		}
	}
	dense.SolveComplex(m.minus(nil, resolventPole), resolvent, n, n)
	values, err := dense.ComplexEigenvalues(resolvent, n)
	if err != nil {
		return nil
	}
	kept := values[:0]
	for _, value := range values {
		μ := resolventPole + 1/value
		if math.Abs(math.Log(cmplx.Abs(μ))) < multiplierRange {
			kept = append(kept, μ)
		}
	}
	return kept
}
