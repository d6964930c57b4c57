package solve

import (
	"context"
	"math"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// sideband is the expansion λ(k) = i·drift·k − diffusion·k² + … of a wave's translation mode.
type sideband struct {
	drift, diffusion float64
	// noise is the rounding in the diffusion. sign is that of the determinant at fixed wavelength,
	// which changes at the poles of the expansion.
	noise, sign float64
}

// relativeNoise is the rounding in the phase diffusion, as a share of the model's own least diffusion.
const relativeNoise = 1e-12

// usual is that least diffusion.
func (b sideband) usual() float64 { return b.noise / relativeNoise }

// blur is the phase diffusion below which a wave of a tolerance does not settle its sign. That of a
// train of distant pulses is exponentially small.
func (b sideband) blur(tol float64) float64 { return 50 * tol * b.usual() }

// expand finds the sideband of the wave x, at which the curve has just been linearised. With
// L(∂ + ik) = L₀ + ik·L₁ + (ik)²·L₂ and V₀ = U′, which is also the derivative of the equations by
// the speed, the orders of L·V = λ·V are two solves with the wave's own Jacobian J(δU, δc):
//
//	J(V₁, −drift) = −L₁V₀,    J(V₂, −diffusion) = drift·V₁ − L₁V₁ − L₂V₀.
func (h *shape) expand(c *arclength.Curve, x *vector) (band sideband, err error) {
	solver, count, length := c.Problem.(*colloc.Solver), x.Cell().Count(), x.P[h.length()]
	derivative := make([]float64, count)
	// subtract takes L_j·V from a forcing, where V is a derivative of u by z.
	subtract := func(forcing []float64, j int, u *vector, order int) {
		solver.Terms(func(term expr.Entry, a []float64) {
			if term.Order < j {
				return
			}
			weight := float64(term.Order) * math.Pow(length, float64(j-order))
			if j == 2 {
				weight *= float64(term.Order-1) / 2
			}
			u.Cell().Mesh.AtPoints(derivative, u.U, term.Index, term.Order-j+order)
			for q, value := range derivative {
				forcing[term.Equation*count+q] -= weight * a[q] * value
			}
		})
	}
	forcing := make([]float64, x.Variables()*count)
	subtract(forcing, 1, x, 1)
	first, sign, err := respond(c, forcing, x, h.speed())
	if err != nil {
		return band, err
	}
	band.drift, band.sign = -first.P[h.speed()], sign
	forcing = first.Cell().Values(forcing)
	dense.Scale(forcing, band.drift)
	subtract(forcing, 1, first, 0)
	subtract(forcing, 2, x, 1)
	second, _, err := respond(c, forcing, x, h.speed())
	if err != nil {
		return band, err
	}
	band.diffusion = -second.P[h.speed()]
	band.noise = relativeNoise * leastDiffusion(solver, x) * length * length
	return band, nil
}

// leastDiffusion is the size of L₂V₀ relative to V₀, in the variable for which that is least but not zero.
func leastDiffusion(solver *colloc.Solver, x *vector) (least float64) {
	values, diffusions := make([]float64, x.Cell().Count()), make([]float64, x.Variables())
	size := func(variable, order int) float64 {
		x.Cell().Mesh.AtPoints(values, x.U, variable, order)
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

// respond solves the linearised equations with only one parameter free, and gives the sign of
// that system's determinant.
func respond(c *arclength.Curve, forcing []float64, like *vector, free int) (*vector, float64, error) {
	solver, held := c.Problem.(*colloc.Solver), without(c.Free, free)
	d, err := solver.Respond(forcing, like)
	n, sign := len(held), solver.Determinant().Sign
	if err != nil || n == 0 {
		return d, sign, err
	}
	system := make([]float64, n*(n+1))
	for i, p := range held {
		for j, direction := range solver.Kernel() {
			system[i*(n+1)+j] = direction.P[p]
		}
		system[i*(n+1)+n] = d.P[p]
	}
	if sign *= dense.Eliminate(system, make([]int, n), n, n+1); sign == 0 {
		return nil, 0, dense.ErrSingular
	}
	for j, direction := range solver.Kernel() {
		d.Add(-system[j*(n+1)+n], direction)
	}
	return d, sign, nil
}

// sidebandOn linearises a curve with only the speed free, and expands.
func (h *shape) sidebandOn(c *arclength.Curve, x *vector, scale sizes) (sideband, error) {
	c.Problem.Anchor(x, scale)
	if err := c.Problem.Factor(x, scale); err != nil {
		return sideband{}, err
	}
	return h.expand(c, x)
}

func (h *shape) hasSideband() bool {
	return h.kind == Wave && !h.flat && len(h.model.Conserved()) == 0 && !h.inFamily()
}

func (s *Solution) band(ctx context.Context) (sideband, error) {
	if s.jumps() {
		return sideband{}, &Undefined{"group velocity or phase diffusion", jumpRemedy}
	}
	switch {
	case s.flat:
		return sideband{}, &Undefined{"group velocity or phase diffusion", "the wave has zero amplitude"}
	case !s.hasSideband():
		return sideband{}, &Undefined{"single group velocity or phase diffusion",
			"the model conserves a quantity, so several curves of spectrum pass through the origin; use :spectrum()"}
	}
	return s.sideband.get(func() (sideband, error) {
		c := s.curve(ctx, []int{s.speed()}, s.tol)
		band, err := s.sidebandOn(c, s.x, s.naturalScale(s.x, c.Free, nil))
		if err != nil {
			err = &Undefined{"group velocity or phase diffusion", "the wave is at a fold or branch point, where they are infinite"}
		} else if sum := band.drift + band.diffusion; sum-sum != 0 {
			err = &Undefined{"group velocity or phase diffusion", "they overflow; rescale space or time"}
		}
		return band, err
	})
}

func groupVelocity(ctx context.Context, s *Solution) (float64, error) {
	band, err := s.band(ctx)
	if s.x.P[s.speed()] == 0 && math.Abs(band.drift) < s.tol*math.Abs(band.diffusion)/s.x.P[s.length()] {
		return 0, err
	}
	return s.x.P[s.speed()] - band.drift, err
}

func phaseDiffusion(ctx context.Context, s *Solution) (float64, error) {
	band, err := s.band(ctx)
	return band.diffusion, err
}
