package profile

import (
	"cmp"
	"context"
	"math"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// Freeze lets a profile evolve in the frame that keeps it in place, with ever longer steps, and so
// finds an attracting wave or front from afar: the freezing method of Beyn and Thümmler, SIAM J.
// Appl. Dyn. Syst. 3 (2004) 85. If the profile then breaks up, the calmest one comes with the error.
func Freeze(ctx context.Context, f cont.Formulation, start *Vector) (calmest *Vector, err error) {
	sys := f.System()
	c := cont.NewCurve(ctx, f, sys.Unknown, freezingTol)
	x, d := start.Clone(), new(Vector)
	first := firstShift * sys.FastestRate(x)
	shift, leastRate := first, math.Inf(1)
	for range freezingSteps {
		report.Progress(ctx, func() string { return "relaxing the guess" })
		scale := sys.NaturalScale(x, c.Free, nil)
		if err := cmp.Or(ctx.Err(), eulerStep(d, x, c.Problem, scale, sys.Shift(), shift)); err != nil {
			return calmest, err
		}
		change, amplitudes := 0.0, x.Deviation().Sizes()
		for v, size := range d.Sizes() {
			change = max(change, size/max(amplitudes[v], leastAmplitude*scale.Var[v]))
		}
		if change > 2*stride && shift < shiftRange*first {
			shift *= shortening
			continue
		}
		x.Add(1, d)
		if change < freezingTol && shift < first/shiftRange {
			return x, nil
		}
		if change*shift < leastRate {
			calmest, leastRate = x.Clone(), change*shift
		}
		shift /= min(lengthening, math.Sqrt(stride/change))
		estimate := x.Space.Estimate(x.U, space.Allowed(x, scale, c.Tol, c.Logarithmic))
		if estimate.Worst() > 1 {
			mesh, err := estimate.Adapted()
			if err != nil || mesh.Elements() > brokenUp {
				return calmest, arclength.ErrDiverged
			}
			x = x.On(mesh)
		}
	}
	return x, nil
}

// eulerStep sets d to a linearly implicit Euler step of length 1/shift: a Newton step whose Jacobian is damped
// by the shift, though its residual is not.
func eulerStep(d, x *Vector, problem arclength.Problem, scale Scale, slot int, shift float64) error {
	problem.Anchor(x, scale)
	x.P[slot] = shift
	err := problem.Factor(x, scale)
	x.P[slot] = 0
	if err != nil {
		return err
	}
	return problem.Correction(d, x)
}
