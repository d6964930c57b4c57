package arclength

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/space"
)

// resolve repeats a correction in better spaces until the error is within the tolerance. A plain state has no estimate.
func (c *Curve) resolve(x *Vector, correct func(x *Vector) error) (*Vector, space.Estimate, error) {
	budget, most := 0, 0
	for round := range maxAdaptations {
		x = x.On(c.fitted(x))
		if err := correct(x); err != nil || x.Plain() {
			return x, nil, err
		}
		if c.fitted(x) != x.Space {
			continue
		}
		estimate := x.Space.Estimate(x.U, space.Allowed(x, c.scale, c.Tol, c.Logarithmic))
		if c.Probe != nil {
			c.includeProbe(estimate, x)
		}
		resolved := estimate.Worst() <= 1
		if !resolved || budget == 0 {
			budget = auditFactor*x.Space.Elements() + auditElements
		}
		if c.Audit != nil {
			estimate.Include(c.Audit(x, c.scale))
		}
		if estimate.Worst() <= 1 {
			return x, estimate, nil
		}
		most = max(most, x.Space.Elements())
		finer, err := estimate.Adapted()
		if err == nil && round >= cyclingRound && float64(finer.Elements())/float64(most) < leastGrowth {
			finer, err = estimate.Refined()
		}
		if resolved && (err != nil || finer.Elements() > budget) {
			return x, estimate, nil
		}
		if err != nil {
			return nil, estimate, err
		}
		x = x.On(finer)
	}
	return nil, nil, space.ErrTooFine
}

func (c *Curve) fitted(x *Vector) space.Space {
	if c.Fit == nil {
		return x.Space
	}
	return c.Fit(x)
}

func (c *Curve) includeProbe(estimate space.Estimate, x *Vector) {
	probe, err := c.Probe(x, c.scale)
	if err != nil {
		return
	}
	allowed := probe.Sizes()
	c.compliance = 0
	for v, size := range allowed {
		c.compliance = max(c.compliance, size/c.scale.Var[v])
	}
	for v, size := range allowed {
		allowed[v] = probeShare * math.Sqrt(c.Tol) * max(size, space.Negligible*c.compliance*c.scale.Var[v])
	}
	estimate.Include(x.Space.Estimate(probe.U, allowed))
}

// betterSpace gives the space for the next step, or nil if that of x will do.
func betterSpace(x *Vector, estimate space.Estimate) space.Space {
	if estimate == nil {
		return nil
	}
	better, err := estimate.Adapted()
	if err != nil {
		return nil
	}
	if estimate.Worst() > readaptShare || float64(better.Elements())/float64(x.Space.Elements()) < shrinkShare {
		return better
	}
	return nil
}
