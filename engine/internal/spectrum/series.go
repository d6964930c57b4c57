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

// negligible is the size of the last term of a series. It is reached only at the rim of the unit disc.
const negligible = 1e-13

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
		if dense.MaxAbs(term) < negligible {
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
		if dense.AddScaled(term, power, s.term(d)); dense.MaxAbs(term) < negligible {
			break
		}
	}
	return inner
}

// widestStep bounds the logarithm of the growth across one factor of Φ, and so the digits lost in it.
const widestStep = 8.5

// factors is Φ as a product of polynomials in λ/radius.
type factors struct {
	radius float64
	widest float64 // growth across a step
	steps  []series
	growth float64 // across the last step

	powers, parts []float64 // the real parts, then the imaginary ones
}

// add applies a further step, across which solutions grow by at most e^growth.
func (f *factors) add(step series, growth float64) {
	if last := len(f.steps) - 1; last >= 0 && f.growth+growth <= f.widest {
		f.steps[last], f.growth = step.after(f.steps[last]), f.growth+growth
	} else {
		f.steps, f.growth = append(f.steps, step), growth
	}
	f.powers = dense.Resize(f.powers, max(len(f.powers), 2*f.steps[len(f.steps)-1].terms()))
}

// setPowers prepares for evaluate, and returns the number of terms that are not lost in rounding.
func (f *factors) setPowers(λ complex128) int {
	x, power, half := scaled(λ, 1/f.radius), complex(1, 0), len(f.powers)/2
	for d := range half {
		if dense.Size(power) < 1e-17*math.Exp(-widestStep) {
			return d
		}
		f.powers[d], f.powers[half+d] = real(power), imag(power)
		power *= x
	}
	return half
}

// evaluate sets dst to step i.
func (f *factors) evaluate(dst []complex128, i, terms int) {
	size, step := len(dst), f.steps[i]
	f.parts = dense.Resize(f.parts, 2*size)
	clear(f.parts)
	simd.MultiplyAdd(simd.Matrix{Data: f.parts, Stride: size}, simd.Matrix{Data: f.powers, Stride: len(f.powers) / 2},
		simd.Matrix{Data: step.entries, Stride: size}, 2, min(terms, step.terms()), size, 1)
	for j := range dst {
		dst[j] = complex(f.parts[j], f.parts[size+j])
	}
}
