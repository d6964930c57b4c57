package etd

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/fft"
	"github.com/rpslua/rpslua/engine/internal/simd"
)

// mode describes a number of a block, by its own index in a sine series too.
func (s *Stepper) mode(block, at int) fft.Mode {
	m := s.plan.Mode(block, at)
	for axis, n := range s.Grid {
		if s.Sines && n > 1 {
			m.Index[axis] = n - m.Index[axis]
		}
	}
	return m
}

// height is a mode's wavenumber along an axis, as a fraction of the highest that is kept.
func (s *Stepper) height(m fft.Mode, axis int) float64 {
	return math.Abs(float64(m.Index[axis])) / s.highest[axis]
}

func (s *Stepper) kept(m fft.Mode) bool {
	return !m.Spare && s.height(m, 0) <= 1 && s.height(m, 1) <= 1
}

// symbol is what a derivative multiplies a Fourier mode by, or a sine or cosine if the order is even.
func (s *Stepper) symbol(m fft.Mode, order [2]int) complex128 {
	size := 1.0
	for axis, count := range order {
		if count%2 == 1 && !s.Walls && 2*m.Index[axis] == s.Grid[axis] {
			return 0 // the sine that goes with the highest cosine vanishes on the grid
		}
		for range count {
			size *= s.fundamental[axis] * float64(m.Index[axis])
		}
	}
	return [...]complex128{complex(size, 0), complex(0, size), complex(-size, 0), complex(0, -size)}[(order[0]+order[1])%4]
}

// derivative takes a spectrum to that of a derivative: an exchange of numbers, then weights.
type derivative struct {
	exchange int
	weights  []float64 // nil for order 0
}

// derivativeOf returns the derivative of a field or, between walls, that of a flux which is of the
// other kind of series along the axes of odd order.
func (s *Stepper) derivativeOf(order [2]int, flux bool) derivative {
	if order == [2]int{} {
		return derivative{}
	}
	d := derivative{exchange: (order[0] + order[1]) % 2 * simd.Lanes, weights: s.newSpectrum()}
	if s.Walls {
		d.exchange = fft.Reflection([2]bool{order[0]%2 == 1, order[1]%2 == 1})
	}
	s.pool.each(s.plan.Blocks, func(_ *worker, block int) {
		weights := s.plan.Block(d.weights, block)
		for at := range weights {
			m := s.mode(block, at)
			if s.Walls && !flux {
				m = s.mode(block, at^d.exchange)
			}
			if s.kept(m) {
				weights[at] = s.derivativeWeight(m, order, flux)
			}
		}
	})
	return d
}

func (s *Stepper) derivativeWeight(m fft.Mode, order [2]int, flux bool) float64 {
	if !s.Walls {
		z := s.symbol(m, order)
		return real(z) + turned(m, imag(z))
	}
	weight := real(s.symbol(m, [2]int{order[0] &^ 1, order[1] &^ 1}))
	for axis, count := range order {
		k := s.fundamental[axis] * float64(m.Index[axis])
		if count%2 == 1 && flux != s.Sines {
			weight *= -k // sin' = k cos, and the reflection negates
		} else if count%2 == 1 {
			weight *= k
		}
	}
	return weight
}

// turned is the weight that multiplies by iy once real and imaginary parts are exchanged.
func turned(m fft.Mode, y float64) float64 {
	if m.Imaginary {
		return y
	}
	return -y
}

// term returns the derivative of one block as a product, using scratch if need be.
func (d *derivative) term(modes, scratch []float64, block int) simd.Term {
	if d.exchange != 0 {
		simd.Exchange(scratch, modes, d.exchange)
		modes = scratch
	}
	return simd.Term{Weights: d.weights[block*len(modes):][:len(modes)], Values: modes}
}
