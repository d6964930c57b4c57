package wave

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// Eckhaus labels a point at which the phase diffusion changes sign.
const Eckhaus cont.Label = "eckhaus"

// eckhausTest is the phase diffusion. That has a pole wherever the determinant at fixed
// wavelength vanishes, so a zero in the same step shows only in the product with its sign.
func eckhausTest(l *cont.Locator, signed bool) *cont.TestFunction {
	setup, speed := l.Setup, l.Setup.System().Speed()
	foldsArePoles := setup.Primary.Slot != speed && setup.Frees(speed)
	value := func(p *cont.Point) (float64, error) {
		band, err := sidebandOf(l.Context, p.Solution)
		pole := p.Label() == cont.Fold && foldsArePoles
		switch {
		case pole && signed && math.Abs(band.diffusion) > poleFactor*band.typical(): // one tiny pivot gives both factors their signs
			return math.Copysign(band.typical(), band.diffusion*band.sign), err
		case pole || p.Label() == Eckhaus || p.Label() == cont.BranchPoint:
			return math.NaN(), err
		case signed:
			band.diffusion *= band.sign
		}
		return scalar.Chop(band.diffusion, band.noise), err
	}
	found := func(at *cont.Point, sharp bool) (*cont.Point, error) {
		if !sharp || l.Beside(at, cont.BranchPoint) || neutralAround(l, at) {
			return nil, nil
		}
		return at.Labelled(Eckhaus, &cont.Condition{Measure: cont.BuiltIn(setup.Formulation, diffusionField)}), nil
	}
	return &cont.TestFunction{Value: value, Found: found, NoPairs: signed, Poles: !signed}
}

// neutralAround reports that the phase diffusion is lost in its error on both sides of a zero, and
// not merely because the step is short.
func neutralAround(l *cont.Locator, zero *cont.Point) bool {
	i := slices.IndexFunc(l.Points, func(p *cont.Point) bool { return p.Arclength > zero.Arclength })
	if i < 1 {
		return false
	}
	a, b := l.Points[i-1], l.Points[i]
	before, errBefore := sidebandOf(l.Context, a.Solution)
	after, errAfter := sidebandOf(l.Context, b.Solution)
	change := math.Abs(before.diffusion) + math.Abs(after.diffusion)
	shortness := min(1, (b.Arclength-a.Arclength)/shortStep)
	if errBefore != nil || errAfter != nil {
		return false
	}
	uncertainty := before.uncertainty(l.Setup.Tol)
	if change < before.uncertainty(math.Sqrt(l.Setup.Tol)) { // small enough to be worth a measurement
		uncertainty = max(uncertainty, 2*(meshEffect(l, a, before)+meshEffect(l, b, after)))
	}
	return change < uncertainty*shortness
}

// meshEffect is the change in the phase diffusion when every interval is halved, or 0 if that fails. The mesh
// is made for the wave, and between distant pulses may not hold its perturbations.
func meshEffect(l *cont.Locator, p *cont.Point, coarse sideband) float64 {
	f, finite := p.Solution.Formulation.(*formulation)
	if !finite {
		return 0
	}
	curve := cont.NewCurve(l.Context, f, []int{f.System().Speed()}, l.Setup.Tol)
	fine, err := f.factorAndExpand(curve, p.X().Halved(), p.Node().Scale)
	if err != nil {
		return 0
	}
	return math.Abs(fine.diffusion - coarse.diffusion)
}

// diffusionEquation keeps the phase diffusion at a condition's value, with one solver for all points.
func (f *formulation) diffusionEquation(c *cont.Condition) *cont.Equation {
	return &cont.Equation{Constraint: func(ctx context.Context, on *cont.Setup) arclength.Constraint {
		curve := cont.NewCurve(ctx, f, []int{f.System().Speed()}, on.Tol)
		return arclength.Scalar(func(x *Vector, scale Scale) (float64, error) {
			band, err := f.factorAndExpand(curve, x, scale)
			return band.diffusion - c.Value, err
		})
	}}
}
