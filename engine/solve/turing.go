package solve

import (
	"context"
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// At an instability point of a uniform state, a mode exp(λt + ikx) with k ≠ 0 is neutral. Waves of the
// length 2π/k and the speed −Im λ/k leave there: stationary ones at a Turing point.

// patterned reports whether a uniform state is at such a point, or on a curve of them.
func (s *Solution) patterned() bool {
	// A long-wave instability is known to half the digits only, and has no wavelength.
	sharp := s.label == Instability && s.tol <= s.course.tol
	return s.kind == Equilibrium && (sharp || s.holds(Instability) != nil)
}

// criticalWave gives the unknowns of the wave of zero amplitude. Where a mirror makes two, it moves to the right.
func (s *Solution) criticalWave(ctx context.Context) (*vector, error) {
	if !s.patterned() {
		return nil, &Undefined{"wavelength or speed", "a uniform state has them only at an instability point"}
	}
	mode, err := s.rightmostPoint(ctx)
	if err != nil {
		return nil, err
	}
	if k := math.Abs(mode.K); !(k > 0 && k < math.Inf(1)) {
		return nil, &Undefined{"wavelength or speed", "the mode that is neutral here is infinitely long or short"}
	}
	x := s.fresh()
	x.P[s.length()], x.P[s.speed()] = 2*math.Pi/math.Abs(mode.K), -imag(mode.Lambda)/mode.K
	if s.model.Mirrored(s.Params()) {
		symbol, err := symbolAt(s.model, x.U, x.P)
		if err != nil {
			return nil, err
		}
		rounding := 1e-9 * dense.MaxAbs(symbol.diagonal(math.Abs(mode.K))) / math.Abs(mode.K)
		x.P[s.speed()] = denoised(math.Abs(x.P[s.speed()]), rounding)
	}
	return x, nil
}

// ofCriticalWave makes a measure of one of that wave's slots.
func ofCriticalWave(slot int) func(context.Context, *Solution) (float64, error) {
	return func(ctx context.Context, s *Solution) (float64, error) {
		x, err := s.criticalWave(ctx)
		if err != nil {
			return 0, err
		}
		return x.P[slot], nil
	}
}

// diagonal gives the size of each variable's own terms at a wavenumber.
func (s symbol) diagonal(k float64) []float64 {
	sizes := make([]float64, s.n)
	for t, term := range s.terms {
		if term.Equation == term.Variable {
			sizes[term.Equation] += math.Abs(s.values[t]) * math.Pow(k, float64(term.Order))
		}
	}
	return sizes
}
