package arclength

import (
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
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
	if c.border(pins, normal, nil); !c.conditions.Solve(α, right) {
		return dense.ErrSingular
	}
	c.addKernel(d, α, pins)
	if len(c.Constraints) == 0 {
		return nil
	}

	ahead := x.Clone().Add(1, d)
	if c.Noise > delicate {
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
func (c *Curve) size(d *Vector, x *Vector, sizes []float64) (scaled, relative float64) {
	include := func(change, now, scale float64) {
		scaled, relative = max(scaled, change/scale), max(relative, change/max(now, Negligible*scale))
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
	if err = c.anchor(x); err != nil {
		return e, err
	}
	if c.base != nil {
		c.Problem.Rebase(c.base, x.Mesh)
	}
	var embedded []float64
	if normal != nil {
		c.normal = c.embed(c.normal, normal.On(x.Mesh), c.scale)
		embedded = c.normal
	}
	d, sizes, before := &c.step, x.Sizes(), math.Inf(1)
	for iteration, factorings, age := 0, 0, 0; iteration < 24; iteration++ {
		if age == 0 {
			factorings++
			e.moved = 0
			if err = c.factor(x); err != nil {
				return e, err
			}
		}
		if err = c.newtonStep(d, x, pins, embedded); err != nil {
			return e, err
		}
		scaled, relative := c.size(d, x, sizes)
		θ := scaled / before
		if iteration == 1 && scaled > max(c.Tol, 30*c.Noise) {
			e.contraction = θ
		}
		switch {
		case θ > 0.5 && max(scaled, before) < max(c.Tol, 5*c.Noise): // only rounding is left
			return e, nil
		case !(θ < 1 && scaled < 10) && (age <= 1 || factorings > 5):
			if c.Noise > delicate && max(scaled, before) < 1e4*c.Noise { // there is more noise than was known
				c.Noise = min(max(c.Noise, scaled/2), maxNoise)
			}
			return e, ErrDiverged
		case !(θ < 1):
			age = 0
			continue
		}
		x.Add(1, d)
		e.moved += scaled
		if age > 0 && θ < 0.1 {
			relative *= 2 * θ // what is left after this step
		}
		if relative < 0.01*c.Tol || scaled < max(1e-14, c.Noise) {
			return e, nil
		}
		before = scaled
		if age++; age > 1 && θ > 0.12 && factorings <= 5 {
			age = 0
		}
	}
	return e, ErrDiverged
}

// Negligible is the share of its scale below which an unknown is converged absolutely, and not relatively.
const Negligible = 1e-3

// flatShare is the share of its scale that stands for the range of a function which is all but constant.
const flatShare = 1e-5

// RestsOnScale reports whether some allowed error comes from the scale, and not from the solution itself.
func RestsOnScale(x *Vector, allowed []float64, scale Scale, tol float64) bool {
	share := flatShare
	if x.Mesh == nil {
		share = Negligible
	}
	for v, size := range scale.Var {
		if allowed[v] <= tol*(share*size) {
			return true
		}
	}
	return false
}

// Allowed gives the error that a tolerance allows in each variable. In a function it is relative to the
// variable's range, so that a small oscillation about a large mean is resolved too.
func Allowed(x *Vector, scale Scale, tol float64, logarithmic []bool) []float64 {
	allowed := make([]float64, x.Variables())
	if x.Mesh == nil {
		for v, value := range x.U {
			allowed[v] = tol * max(math.Abs(value), Negligible*scale.Var[v])
		}
		return allowed
	}
	least, most := x.Ranges()
	for v := range allowed {
		low, high := least[v], most[v]
		size := max(high-low, 1e-4*max(-low, high), flatShare*scale.Var[v])
		if logarithmic != nil && logarithmic[v] {
			size = min(size, 1)
		}
		allowed[v] = max(tol*size, 1e-15*max(-low, high))
	}
	return allowed
}

// resolve repeats a correction on better meshes until the error is within the tolerance.
func (c *Curve) resolve(x *Vector, correct func(x *Vector) error) (*Vector, colloc.Estimate, error) {
	budget := 0
	for round, most := 0, 0; round < 60; round++ {
		x = x.On(c.fitted(x))
		if err := correct(x); err != nil || x.Mesh == nil {
			return x, colloc.Estimate{}, err
		}
		if c.fitted(x) != x.Mesh {
			continue
		}
		estimate := x.Mesh.Estimate(x.U, Allowed(x, c.scale, c.Tol, c.Logarithmic))
		if c.Probe != nil {
			c.includeProbe(estimate, x)
		}
		// What only the audit sees is narrow, and takes few intervals. If more do not help, the mesh is not to blame.
		resolved := estimate.Worst() <= 1
		if !resolved || budget == 0 {
			budget = 4*x.Mesh.Intervals() + 300
		}
		if c.Audit != nil {
			estimate.Include(c.Audit(x, c.scale))
		}
		if estimate.Worst() <= 1 {
			return x, estimate, nil
		}
		mesh, err := estimate.Adapted()
		if most = max(most, x.Mesh.Intervals()); err == nil && round >= 4 && 10*mesh.Intervals() < 11*most {
			mesh, err = estimate.Refined()
		}
		if resolved && (err != nil || mesh.Intervals() > budget) {
			return x, estimate, nil
		} else if err != nil {
			return nil, estimate, err
		}
		x = x.On(mesh)
	}
	return nil, colloc.Estimate{}, colloc.ErrTooFine
}

// fitted gives the mesh of x, with nodes at the places where the equations switch.
func (c *Curve) fitted(x *Vector) *colloc.Mesh {
	if c.Switches == nil {
		return x.Mesh
	}
	return x.Mesh.Through(c.Switches.At(x.P), 0.01*c.Tol)
}

func (c *Curve) includeProbe(estimate colloc.Estimate, x *Vector) {
	probe, err := c.Probe(x, c.scale)
	if err != nil {
		return
	}
	allowed, largest := probe.Sizes(), 0.0
	for v, size := range allowed {
		largest = max(largest, size/c.scale.Var[v])
	}
	c.compliance = largest
	for v, size := range allowed {
		allowed[v] = 0.1 * math.Sqrt(c.Tol) * max(size, 1e-3*largest*c.scale.Var[v])
	}
	estimate.Include(x.Mesh.Estimate(probe.U, allowed))
}

// Correct gives the node near a prediction, which it may change. It moves normally to the
// direction or, if pin is not negative, holds that parameter instead.
func (c *Curve) Correct(x, direction *Vector, pin int, scale Scale) (*Node, error) {
	c.scale = scale
	pins, normal := c.Pins, direction
	if pin >= 0 {
		pins, normal = append(slices.Clone(pins), pin), nil
	}
	var last effort
	contraction := -1.0
	x, estimate, err := c.resolve(x, func(x *Vector) (err error) {
		if last, err = c.newton(x, pins, normal); contraction < 0 {
			contraction = last.contraction
		}
		c.base = nil // the phase is right now, and must not shift again under a new mesh
		return err
	})
	if err == nil && last.moved > 1e-3*c.Tol {
		err = c.factor(x)
	}
	if err != nil {
		return nil, err
	}
	basis, det, err := c.directions(x)
	if err == nil && len(c.Constraints) > 0 && contraction > 0.02 {
		before := c.Noise
		if err = c.measureNoise(x); err == nil && c.Noise > 100*before {
			basis, det, err = c.directions(x)
			contraction /= 10
		}
	}
	if err != nil {
		return nil, err
	}
	node := c.node(x, basis[0], direction, det)
	node.contraction, node.Compliance = contraction, c.compliance
	if x.Mesh != nil {
		mesh, err := estimate.Adapted()
		if err == nil && (estimate.Worst() > 0.15 || 5*mesh.Intervals() < 4*x.Mesh.Intervals()) {
			node.better = mesh
		}
	}
	return node, nil
}

// Polish gives the solution nearest to x, which is close to one and may be changed.
func (c *Curve) Polish(x *Vector, scale Scale) (*Vector, error) {
	c.scale = scale
	x, _, err := c.resolve(x, func(x *Vector) error {
		_, err := c.newton(x, c.Pins, nil)
		return err
	})
	return x, err
}

// Settle is Polish in place, on the mesh that x has.
func (c *Curve) Settle(x *Vector, scale Scale) error {
	c.scale = scale
	_, err := c.newton(x, c.Pins, nil)
	return err
}
