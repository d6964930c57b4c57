package arclength

import (
	"context"
	"errors"
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Solve finds a solution from a rough guess, which it may change. The scale grows with the iterates.
func (c *Curve) Solve(x *Vector, scale Scale) (*Vector, error) {
	c.scale = scale.Clone()
	x, _, err := c.resolve(x, c.damped)
	return x, err
}

// damped is Newton's method with steps shortened until the next correction, by the same Jacobian,
// is shorter. That test needs no scaling of the equations: Deuflhard, Newton Methods for Nonlinear
// Problems (2004), section 3.3.
func (c *Curve) damped(x *Vector) error {
	d, next, least := &c.step, &c.test, c.scale
	damping := 1.0
	for range maxDampedSteps {
		*x = *x.On(c.fitted(x))
		c.scale = least.Clone()
		sizes := x.Sizes()
		for v, size := range sizes {
			c.scale.Var[v] = max(c.scale.Var[v], size)
		}
		for _, p := range c.Free {
			c.scale.P[p] = max(c.scale.P[p], math.Abs(x.P[p]))
		}
		if err := errors.Join(c.anchor(x), c.factor(x)); err != nil {
			return err
		}
		if err := c.newtonStep(d, x, c.Pins, nil); err != nil {
			return err
		}
		scaled, relative := c.size(d, x, sizes)
		if relative < convergedShare*c.Tol || scaled < roundingStep {
			x.Add(1, d)
			return nil
		}
		length := c.Norm(d, c.scale)
		for damping = min(1, dampingRecover*damping); ; damping /= 2 {
			trial := x.Plus(damping, d)
			err := c.newtonStep(next, trial, c.Pins, nil)
			if err == nil && c.Norm(next, c.scale) <= (1-damping/4)*length {
				x.P, x.U = trial.P, trial.U
				break
			}
			switch {
			case errors.Is(err, context.Canceled):
				return err
			case scaled < c.Tol: // only rounding is left
				return nil
			case damping*scaled > leastDamped && damping > leastDamping:
			case err != nil:
				return err
			case c.Problem.Determinant().PivotRatio < singularPivots:
				return dense.ErrSingular
			default:
				return ErrDiverged
			}
		}
	}
	return ErrDiverged
}
