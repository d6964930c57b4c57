package spectrum

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/simd"
)

// series is a polynomial whose coefficients are n×n matrices, lowest degree first.
type series struct {
	n       int
	entries []float64
}

func (s series) terms() int { return len(s.entries) / (s.n * s.n) }

func (s series) term(d int) []float64 { return s.entries[d*s.n*s.n:][:s.n*s.n] }

// extend adds a zero term, and returns it.
func (s *series) extend() []float64 {
	s.entries = append(s.entries, make([]float64, s.n*s.n)...)
	return s.term(s.terms() - 1)
}

// after returns the product s·first.
func (s series) after(first series) series {
	n, terms := s.n, first.terms()
	// Term d is a row of the terms of s, by falling degree, times a column of those of first.
	width := s.terms() * n
	row := make([]float64, n*width)
	for d := range s.terms() {
		for i := range n {
			copy(row[(i+1)*width-(d+1)*n:], s.term(d)[i*n:][:n])
		}
	}
	product := series{n, make([]float64, 0, len(s.entries)+len(first.entries))}
	for d := range s.terms() + terms - 1 {
		low, high := max(0, d-s.terms()+1), min(d, terms-1)
		term := product.extend()
		simd.MultiplyAdd(simd.Matrix{Data: term, Stride: n}, simd.Matrix{Data: row[width-(d-low+1)*n:], Stride: width},
			simd.Matrix{Data: first.entries[low*n*n:], Stride: n}, n, (high-low+1)*n, n, 1)
		if dense.MaxAbs(term) < rounding {
			break
		}
	}
	return product
}

// within returns s(share·x).
func (s series) within(share float64) series {
	inner := series{n: s.n}
	for d, power := 0, 1.0; d < s.terms(); d, power = d+1, power*share {
		term := inner.extend()
		dense.AddScaled(term, power, s.term(d))
		if dense.MaxAbs(term) < rounding {
			break
		}
	}
	return inner
}

// factors is Φ as a product of polynomials in λ/radius.
type factors struct {
	radius float64
	widest float64 // growth across a step
	steps  []series
	growth float64 // across the last step
	terms  int     // of the longest
}

// add applies a further step, across which solutions grow by at most e^growth.
func (f *factors) add(step series, growth float64) {
	last := len(f.steps) - 1
	if last >= 0 && f.growth+growth <= f.widest {
		f.steps[last] = step.after(f.steps[last])
		f.growth = f.growth + growth
	} else {
		f.steps = append(f.steps, step)
		f.growth = growth
	}
	f.terms = max(f.terms, f.steps[len(f.steps)-1].terms())
}

// powers evaluates series at one point.
type powers struct {
	count         int
	values, parts []float64 // the real parts, then the imaginary ones
}

// raise takes up to so many powers of x, without those that would be lost in rounding.
func (p *powers) raise(x complex128, terms int) {
	p.values = dense.Resize(p.values, 2*terms)
	p.count = 0
	least := lostPower * math.Exp(-widestStep)
	for power := 1 + 0i; p.count < terms && !(dense.Size(power) < least); power *= x {
		p.values[p.count] = real(power)
		p.values[terms+p.count] = imag(power)
		p.count++
	}
}

func (p *powers) evaluate(dst []complex128, s series) {
	size := len(dst)
	p.parts = dense.Resize(p.parts, 2*size)
	clear(p.parts)
	simd.MultiplyAdd(simd.Matrix{Data: p.parts, Stride: size}, simd.Matrix{Data: p.values, Stride: len(p.values) / 2},
		simd.Matrix{Data: s.entries, Stride: size}, 2, min(p.count, s.terms()), size, 1)
	for j := range dst {
		dst[j] = complex(p.parts[j], p.parts[size+j])
	}
}
