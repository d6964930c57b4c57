package wave

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/essential"
	"github.com/rpslua/rpslua/engine/internal/spectrum"
	"github.com/rpslua/rpslua/engine/model"
)

// A peak is a local maximum of the growth rate along a curve of the spectrum.
type peak = cont.Eigenvalue

var errMerged = arclength.Vanished("its peak of the spectrum merges with the one at the origin, as where it meets an Eckhaus curve")

// blochPhase is the angle, from 0 to π, by which a mode turns in one wavelength.
func blochPhase(s *cont.Solution, p peak) float64 {
	return math.Abs(math.Remainder(p.K*s.Slot(model.Length), 2*math.Pi))
}

// peakNear follows a peak from a neighbouring wave to this one. It is an error if that has gone, so that the
// climb ends at the origin.
func peakNear(ctx context.Context, s *cont.Solution, reference peak) (peak, error) {
	bloch, err := blochSpectrum(ctx, s, essential.DefaultWindow)
	if err != nil {
		return peak{}, err
	}
	point, err := bloch.PeakNear(ctx, spectrum.Point(reference))
	found := peak(point)
	atOrigin := cmplx.Abs(found.Lambda) < mergedRate*cmplx.Abs(reference.Lambda) && blochPhase(s, found) < mergedPhase*blochPhase(s, reference)
	if err == nil && atOrigin {
		err = errMerged
	}
	return found, err
}

// peakEquation keeps the height of the peak that a condition follows at its value.
func peakEquation(c *cont.Condition) *cont.Equation {
	follow := func(ctx context.Context, s *cont.Solution) (peak, error) { return peakNear(ctx, s, c.ReferenceAt(s.X)) }
	residual := func(ctx context.Context, s *cont.Solution) (float64, error) {
		found, err := follow(ctx, s)
		return real(found.Lambda) - c.Value, err
	}
	return &cont.Equation{Residual: residual, Follow: follow, Noise: peakRounding}
}

// isContour reports a level of the largest growth rate, which any peak may set.
func isContour(c *cont.Condition) bool {
	return c.Measure.Field == essential.GrowthField && c.Label == ""
}

// Track gives a contour the highest peak to follow.
func (f *formulation) Track(ctx context.Context, from *cont.Solution, setup *cont.Setup, kept *cont.Condition) (*cont.Setup, error) {
	if !isContour(kept) {
		return setup, nil
	}
	highest, err := essential.Rightmost(ctx, from)
	if err == nil && highest.Lambda == 0 {
		err = errors.New("max_growth is 0 for every stable wave; track an eckhaus or instability point instead")
	}
	kept.Reference = peak(highest)
	return setup, err
}
