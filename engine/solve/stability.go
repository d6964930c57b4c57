package solve

import (
	"context"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/kind"
	"github.com/rpslua/rpslua/engine/internal/kind/equilibrium"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/internal/uniform"
)

// Stable reports whether no small perturbation grows. At a bifurcation, where one neither grows
// nor decays, rounding decides.
func (s *Solution) Stable(ctx context.Context) (bool, error) {
	return s.inner.Formulation.Stable(ctx, s.inner)
}

// Eigenvalues gives those of an equilibrium, by falling real part. For a PDE they are those of uniform perturbations.
func (s *Solution) Eigenvalues() ([]complex128, error) {
	if !s.Uniform() {
		return nil, report.Lacks("list of eigenvalues", "only an equilibrium has one")
	}
	values, err := uniform.Eigenvalues(s.inner)
	return slices.Clone(values), err
}

// Exponents gives the logarithms of the multipliers of an orbit or fixed point, by falling real part, with any
// trivial one. It warns if they are less accurate than the solution.
func (s *Solution) Exponents(ctx context.Context) ([]complex128, error) {
	if f, has := s.inner.Formulation.(kind.Multiplied); has {
		return f.Exponents(ctx, s.inner)
	}
	return nil, report.Lacks("list of multipliers", "only an orbit or a fixed point has one")
}

// Multiplier is the exponential of an exponent, and exactly real where it should be.
func Multiplier(exponent complex128) complex128 { return stability.Multiplier(exponent) }

// Supercritical reports whether the orbits that are born at a Hopf point attract within its centre manifold.
func (s *Solution) Supercritical() (bool, error) {
	coefficient, err := equilibrium.Lyapunov(s.regular())
	if err == nil && coefficient == 0 {
		err = report.Lacks("criticality", "the first Lyapunov coefficient vanishes")
	}
	return coefficient < 0, err
}
