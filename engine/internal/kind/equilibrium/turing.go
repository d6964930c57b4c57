package equilibrium

import (
	"context"
	"math"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/essential"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/spectrum"
	"github.com/rpslua/rpslua/engine/internal/uniform"
)

// At an instability point of a uniform state, a mode exp(λt + ikx) with k ≠ 0 is neutral. Waves of the
// length 2π/k and the speed −Im λ/k leave there: stationary ones at a Turing point.

// Patterned reports whether a solution is a uniform state at such a point, or on a curve of them.
func Patterned(s *cont.Solution) bool {
	// A long-wave instability is known to half the digits only, and has no wavelength.
	sharp := s.Label == essential.Instability && s.Tol <= s.Setup.Tol
	return s.Kind() == Name && (sharp || s.Holds(essential.Instability) != nil)
}

// CriticalWave gives the unknowns of the wave of zero amplitude. Where a mirror makes two, it moves to the right.
func CriticalWave(ctx context.Context, s *cont.Solution) (*Vector, error) {
	if !Patterned(s) {
		return nil, report.Lacks("wavelength or speed", "a uniform state has them only at an instability point")
	}
	mode, err := essential.Rightmost(ctx, s)
	if err != nil {
		return nil, err
	}
	k := math.Abs(mode.K)
	if k == 0 || !scalar.Finite(k) {
		return nil, report.Lacks("wavelength or speed", "the mode that is neutral here is infinitely long or short")
	}
	x, speed := s.Fresh(), -imag(mode.Lambda)/mode.K
	if s.Model().Mirrored(s.Params()) {
		symbol, err := uniform.SymbolAt(s.Model(), x.U, x.P)
		if err != nil {
			return nil, err
		}
		speed = scalar.Chop(math.Abs(speed), frequencyRounding*largestOwnRate(symbol, k)/k)
	}
	x.P[s.System().Length()] = 2 * math.Pi / k
	x.P[s.System().Speed()] = speed
	return x, nil
}

// ofCriticalWave makes a measure of one of that wave's slots.
func ofCriticalWave(slot int) func(context.Context, *cont.Solution) (float64, error) {
	return func(ctx context.Context, s *cont.Solution) (float64, error) {
		x, err := CriticalWave(ctx, s)
		if err != nil {
			return 0, err
		}
		return x.P[slot], nil
	}
}

// largestOwnRate is the size of a variable's own terms at a wavenumber, in the variable for which that is largest.
func largestOwnRate(symbol spectrum.Symbol, k float64) float64 {
	sizes := make([]float64, symbol.Variables())
	for term, value := range symbol.Terms() {
		if term.Equation == term.Variable {
			sizes[term.Equation] += math.Abs(value) * math.Pow(k, float64(term.Order))
		}
	}
	return dense.MaxAbs(sizes)
}
