package wave

import (
	"context"
	"math"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// diffusionField names the measure phaseDiffusion.
const diffusionField = "phase_diffusion"

// sideband is the expansion λ(k) = i·drift·k − diffusion·k² + … of a wave's translation mode.
type sideband struct {
	drift, diffusion float64
	// noise is the rounding in the diffusion.
	noise float64
	// sign is that of the determinant at fixed wavelength, which changes at the poles of the expansion.
	sign float64
}

// typical is the model's own least diffusion.
func (b sideband) typical() float64 { return b.noise / diffusionRounding }

// uncertainty is the phase diffusion below which a wave of a tolerance does not settle its sign. That of a
// train of distant pulses is exponentially small.
func (b sideband) uncertainty(tol float64) float64 { return diffusionTols * tol * b.typical() }

var sidebands cont.Result[sideband]

func (f *formulation) hasSideband() bool { return f.System().Laws() == 0 && !f.inFamily() }

func sidebandOf(ctx context.Context, s *cont.Solution) (sideband, error) {
	const what = "group velocity or phase diffusion"
	f, finite := s.Formulation.(*formulation)
	switch {
	case !finite:
		return sideband{}, report.Lacks(what, "the wave has zero amplitude")
	case profile.Jumps(s):
		return sideband{}, report.Lacks(what, profile.JumpRemedy)
	case !f.hasSideband():
		return sideband{}, report.Lacks("single "+what,
			"the model conserves a quantity, so several curves of spectrum pass through the origin; use :spectrum()")
	}
	return sidebands.Get(s, func() (sideband, error) {
		c := cont.NewCurve(ctx, f, []int{f.System().Speed()}, s.Tol)
		band, err := f.factorAndExpand(c, s.X, f.System().NaturalScale(s.X, c.Free, nil))
		switch {
		case err != nil:
			return band, report.Lacks(what, "the wave is at a fold or branch point, where they are infinite")
		case !scalar.Finite(band.drift + band.diffusion):
			return band, report.Lacks(what, "they overflow; rescale space or time")
		}
		return band, nil
	})
}

// Observe expands with the corrector's own factorisation. A failure is met again when the sideband is read.
func (f *formulation) Observe(l *cont.Locator, p *cont.Point) error {
	if f.hasSideband() && l.Setup.Ordinary() {
		_, _ = sidebands.Get(p.Solution, func() (sideband, error) { return f.expand(l.Curve, p.X()) })
	}
	return nil
}

func groupVelocity(ctx context.Context, s *cont.Solution) (float64, error) {
	band, err := sidebandOf(ctx, s)
	if s.Slot(model.Speed) == 0 && math.Abs(band.drift) < s.Tol*math.Abs(band.diffusion)/s.Slot(model.Length) {
		return 0, err
	}
	return s.Slot(model.Speed) - band.drift, err
}

func phaseDiffusion(ctx context.Context, s *cont.Solution) (float64, error) {
	band, err := sidebandOf(ctx, s)
	return band.diffusion, err
}

// factorAndExpand linearises a curve on which only the speed is free, and expands.
func (f *formulation) factorAndExpand(c *arclength.Curve, x *Vector, scale Scale) (sideband, error) {
	c.Problem.Anchor(x, scale)
	if err := c.Problem.Factor(x, scale); err != nil {
		return sideband{}, err
	}
	return f.expand(c, x)
}

// expand finds the sideband of the wave x, at which the curve has just been linearised. With
// L(∂ + ik) = L₀ + ik·L₁ + (ik)²·L₂ and V₀ = U′, which is also the derivative of the equations by
// the speed, the orders of L·V = λ·V are two solves with the wave's own Jacobian J(δU, δc):
//
//	J(V₁, −drift) = −L₁V₀,    J(V₂, −diffusion) = drift·V₁ − L₁V₁ − L₂V₀.
func (f *formulation) expand(c *arclength.Curve, x *Vector) (sideband, error) {
	solver, count := c.Problem.(*colloc.Solver), x.Cell().Count()
	length, speed := x.P[f.System().Length()], f.System().Speed()
	derivative := make([]float64, count)
	// subtract takes L_j·V from a forcing, where V is a derivative of u by z.
	subtract := func(forcing []float64, j int, u *Vector, order int) {
		solver.Terms(func(term expr.Entry, a []float64) {
			if term.Order < j {
				return
			}
			weight := float64(term.Order) * math.Pow(length, float64(j-order))
			if j == 2 {
				weight *= float64(term.Order-1) / 2
			}
			colloc.MeshOf(u.Cell()).AtPoints(derivative, u.U, term.Index, term.Order-j+order)
			for q, value := range derivative {
				forcing[term.Equation*count+q] -= weight * a[q] * value
			}
		})
	}
	forcing := make([]float64, x.Variables()*count)
	subtract(forcing, 1, x, 1)
	first, sign, err := respond(c, forcing, x, speed)
	if err != nil {
		return sideband{}, err
	}
	drift := -first.P[speed]
	forcing = first.Cell().Values(forcing)
	dense.Scale(forcing, drift)
	subtract(forcing, 1, first, 0)
	subtract(forcing, 2, x, 1)
	second, _, err := respond(c, forcing, x, speed)
	if err != nil {
		return sideband{}, err
	}
	noise := diffusionRounding * leastDiffusion(solver, x) * length * length
	return sideband{drift: drift, diffusion: -second.P[speed], noise: noise, sign: sign}, nil
}

// leastDiffusion is the size of L₂V₀ relative to V₀, in the variable for which that is least but not zero.
func leastDiffusion(solver *colloc.Solver, x *Vector) (least float64) {
	mesh := colloc.MeshOf(x.Cell())
	values, diffusions := make([]float64, mesh.Count()), make([]float64, x.Variables())
	size := func(variable, order int) float64 {
		mesh.AtPoints(values, x.U, variable, order)
		return dense.MaxAbs(values)
	}
	solver.Terms(func(term expr.Entry, a []float64) {
		if term.Order < 2 || term.Index != term.Equation {
			return
		}
		diffusion := dense.MaxAbs(a)
		if term.Order > 2 {
			diffusion *= size(term.Index, term.Order-1) / size(term.Index, 1)
		}
		if diffusion > diffusions[term.Index] {
			diffusions[term.Index] = diffusion
		}
	})
	for _, diffusion := range diffusions {
		if diffusion > 0 && (least == 0 || diffusion < least) {
			least = diffusion
		}
	}
	return least
}

// respond solves the linearised equations with only one slot free, and gives the sign of
// that system's determinant.
func respond(c *arclength.Curve, forcing []float64, like *Vector, free int) (*Vector, float64, error) {
	solver, held := c.Problem.(*colloc.Solver), system.Without(c.Free, free)
	d, err := solver.Respond(forcing, like)
	n, sign := len(held), solver.Determinant().Sign
	if err != nil || n == 0 {
		return d, sign, err
	}
	augmented := make([]float64, n*(n+1))
	for i, p := range held {
		for j, direction := range solver.Kernel() {
			augmented[i*(n+1)+j] = direction.P[p]
		}
		augmented[i*(n+1)+n] = d.P[p]
	}
	sign *= dense.Eliminate(augmented, make([]int, n), n, n+1)
	if sign == 0 {
		return nil, 0, dense.ErrSingular
	}
	for j, direction := range solver.Kernel() {
		d.Add(-augmented[j*(n+1)+n], direction)
	}
	return d, sign, nil
}
