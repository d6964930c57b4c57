package orbit

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/model"
)

// floquetSpectrum holds the logarithms of an orbit's multipliers, without the trivial one.
type floquetSpectrum struct {
	exponents []complex128
	// errorEstimate is absolute.
	errorEstimate float64
	// stiff counts the last ones, which are known only to be very negative.
	stiff int
	// canard says that the error comes from stiffness. Near an equilibrium its estimate is a mere hint.
	canard bool
}

// vague reports exponents that cannot place a special point.
func (f floquetSpectrum) vague() bool {
	return f.errorEstimate > placingError && (!f.canard || f.errorEstimate > canardError)
}

var floquetSpectra cont.Result[floquetSpectrum]

func spectrumOf(ctx context.Context, s *cont.Solution) (floquetSpectrum, error) {
	if profile.Jumps(s) {
		return floquetSpectrum{}, report.Lacks("list of multipliers", profile.JumpRemedy)
	}
	return floquetSpectra.Get(s, func() (floquetSpectrum, error) {
		if s.X.Plain() {
			return spectrumAtOnset(s)
		}
		return variational{s.System(), s.X, s.Tol}.spectrum(ctx, s)
	})
}

// multipliers gives the tests and conditions that rest on the exponents.
var multipliers = stability.Multipliers{
	Exponents: func(ctx context.Context, s *cont.Solution) ([]complex128, error) {
		spectrum, err := spectrumOf(ctx, s)
		return spectrum.exponents, err
	},
	Rough: func(ctx context.Context, s *cont.Solution) ([]complex128, error) {
		if exponents, known := roughExponents.Known(s); known {
			return exponents, nil
		}
		spectrum, err := spectrumOf(ctx, s)
		if spectrum.vague() {
			return nil, err
		}
		return spectrum.exponents, err
	},
}

// allExponents includes the trivial one. It warns if they are less accurate than the orbit.
func allExponents(ctx context.Context, s *cont.Solution) ([]complex128, error) {
	spectrum, err := spectrumOf(ctx, s)
	if err != nil {
		return nil, err
	}
	if spectrum.errorEstimate > max(warnedTols*s.Tol, warnedError) {
		report.Warn(ctx, "the multipliers may have relative errors of %.0e or more, since the orbit passes very near an equilibrium "+
			"or is very stiff; a smaller `tol` may help", spectrum.errorEstimate)
	}
	if spectrum.stiff > 0 {
		report.Warn(ctx, "the orbit is so stiff that its last %d exponents are known only to be very negative, and by their sum", spectrum.stiff)
	}
	exponents := slices.Clone(spectrum.exponents)
	if !s.Model().Uses(expr.T) {
		exponents = append(exponents, 0)
	}
	slices.SortStableFunc(exponents, dense.ByFallingRealPart)
	return exponents, nil
}

func stable(ctx context.Context, s *cont.Solution) (bool, error) {
	if s.Model().Kind == model.PDE {
		return false, report.Lacks("stability", "the multipliers of a uniform oscillation hold for uniform perturbations only")
	}
	spectrum, err := spectrumOf(ctx, s)
	if err != nil {
		return false, err
	}
	growth := real(spectrum.exponents[0])
	if spectrum.errorEstimate > verdictError && math.Abs(growth) < verdictMargin*spectrum.errorEstimate {
		return false, report.Lacks("verdict on stability",
			"the orbit passes too near an equilibrium, or is too stiff, for its multipliers to be resolved")
	}
	return growth < -stability.ExponentTols*s.Tol, nil
}
