package arclength

import (
	"errors"
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// ErrDiverged reports a Newton iteration that failed.
var ErrDiverged = errors.New("Newton's method does not converge") //nolint:staticcheck // a name

// shortestCorrection sets d to the solution of J·d = −F(x) that is normal to the kernel, and leaves
// it embedded in the buffer.
func (c *Curve) shortestCorrection(d, x *Vector) error {
	if err := c.Problem.Correction(d, x); err != nil {
		return err
	}
	c.buffer = c.embed(c.buffer, d, c.scale)
	for j, vector := range c.kernel {
		overlap := dense.Dot(c.buffer, c.embedded[j])
		dense.AddScaled(c.buffer, -overlap, c.embedded[j])
		d.Add(-overlap, vector)
	}
	return nil
}

// newtonStep sets d to the shortest Newton step from x that keeps the pins and stays normal to an
// embedded vector, if there is one. It uses the last factorisation.
func (c *Curve) newtonStep(d, x *Vector, pins []int, normal []float64) error {
	if err := c.shortestCorrection(d, x); err != nil || len(c.kernel) == 0 {
		return err
	}
	α, right := make([]float64, len(c.kernel)), make([]float64, len(c.kernel))
	for i, p := range pins {
		right[i] = -d.P[p] / c.scale.P[p]
	}
	if normal != nil {
		right[len(pins)] = -dense.Dot(normal, c.buffer)
	}
	c.border(pins, normal, nil)
	if !c.conditions.Solve(α, right) {
		return dense.ErrSingular
	}
	c.addKernel(d, α, pins)
	if len(c.Constraints) == 0 {
		return nil
	}

	ahead := x.Plus(1, d)
	if c.Noise > delicateNoise {
		settled, err := c.onSurface(ahead)
		if err != nil {
			return err
		}
		d.Add(1, settled).Add(-1, ahead)
		ahead = settled
	}
	values, err := c.constraints(ahead)
	if err == nil && c.gradients == nil {
		err = c.differentiate(ahead, values)
	}
	if err != nil {
		return err
	}
	rows, _ := c.border(pins, normal, c.gradients)
	clear(right)
	dense.AddScaled(right[rows-len(values):rows], -1, values)
	if !c.conditions.Solve(α, right) {
		return dense.ErrSingular
	}
	c.addKernel(d, α, pins)
	return nil
}

// size is the largest entry of a step, over the scale and over the size that its unknown has now.
func (c *Curve) size(d, x *Vector, sizes []float64) (scaled, relative float64) {
	include := func(change, now, scale float64) {
		scaled = max(scaled, change/scale)
		relative = max(relative, change/max(now, space.Negligible*scale))
	}
	for _, p := range c.Free {
		include(math.Abs(d.P[p]), math.Abs(x.P[p]), c.scale.P[p])
	}
	d = d.Cell()
	c.values = d.Values(c.values)
	for v, scale := range c.scale.Var {
		include(dense.MaxAbs(c.values[v*d.Count():][:d.Count()]), sizes[v], scale)
	}
	return scaled, relative
}

// effort is what a Newton iteration found out.
type effort struct {
	contraction float64 // of the first iteration
	moved       float64 // since the last factorisation
}

// newton corrects x in place, keeping a factorisation for as long as it contracts well.
func (c *Curve) newton(x *Vector, pins []int, normal *Vector) (e effort, err error) {
	if err := c.anchor(x); err != nil {
		return e, err
	}
	if c.base != nil {
		c.Problem.Rebase(c.base, x.Space)
	}
	var embedded []float64
	if normal != nil {
		c.normal = c.embed(c.normal, normal.On(x.Space), c.scale)
		embedded = c.normal
	}
	d, sizes, before := &c.step, x.Sizes(), math.Inf(1)
	factorisations, age := 0, 0 // the age counts the steps since the last one
	for iteration := range maxIterations {
		if age == 0 {
			factorisations++
			e.moved = 0
			if err := c.factor(x); err != nil {
				return e, err
			}
		}
		if err := c.newtonStep(d, x, pins, embedded); err != nil {
			return e, err
		}
		scaled, relative := c.size(d, x, sizes)
		θ := scaled / before
		if iteration == 1 && scaled > max(c.Tol, noiseClear*c.Noise) {
			e.contraction = θ
		}
		switch {
		case θ > stalledContraction && max(scaled, before) < max(c.Tol, noiseStall*c.Noise):
			return e, nil
		case !(θ < 1 && scaled < wildStep) && (age <= 1 || factorisations > maxFactorisations):
			if c.Noise > delicateNoise && max(scaled, before) < noiseSuspect*c.Noise {
				c.Noise = scalar.Clamp(scaled/2, c.Noise, maxNoise)
			}
			return e, ErrDiverged
		case !(θ < 1):
			age = 0
			continue
		}
		x.Add(1, d)
		e.moved += scaled
		if age > 0 && θ < fastContraction {
			relative *= 2 * θ
		}
		if relative < convergedShare*c.Tol || scaled < max(roundingStep, c.Noise) {
			return e, nil
		}
		before = scaled
		age++
		if age > 1 && θ > staleContraction && factorisations <= maxFactorisations {
			age = 0
		}
	}
	return e, ErrDiverged
}
