package arclength

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// factor linearises at x and makes the kernel orthonormal, which keeps its orientation.
func (c *Curve) factor(x *Vector) error {
	if err := c.Context.Err(); err != nil {
		return err
	}
	if err := c.Problem.Factor(x, c.scale); err != nil {
		return err
	}
	c.kernel = c.Problem.Kernel()
	c.gradients = nil
	for j, vector := range c.kernel {
		if j == len(c.embedded) {
			c.embedded = append(c.embedded, nil)
		}
		e := c.embed(c.embedded[j], vector, c.scale)
		for i := range j {
			overlap := dense.Dot(e, c.embedded[i])
			dense.AddScaled(e, -overlap, c.embedded[i])
			vector.Add(-overlap, c.kernel[i])
		}
		norm := dense.Norm(e)
		if !(norm > 0 && scalar.Finite(norm)) {
			return dense.ErrSingular
		}
		dense.Scale(e, 1/norm)
		vector.Times(1 / norm)
		c.embedded[j] = e
	}
	return nil
}

func (c *Curve) anchor(x *Vector) error {
	c.Problem.Anchor(x, c.scale)
	for _, constraint := range c.Constraints {
		if constraint.Anchor == nil {
			continue
		}
		if err := constraint.Anchor(x, c.scale); err != nil {
			return err
		}
	}
	return nil
}

// border factors the conditions on the kernel: pins, an embedded normal if there is one, and gradients.
func (c *Curve) border(pins []int, normal []float64, gradients [][]float64) (rows int, pivotRatio float64) {
	rows = len(pins) + len(gradients)
	if normal != nil {
		rows++
	}
	c.conditions.Reset(rows, len(c.kernel))
	for j, vector := range c.kernel {
		for i, p := range pins {
			c.conditions.Row(i)[j] = vector.P[p] / c.scale.P[p]
		}
		if normal != nil {
			c.conditions.Row(len(pins))[j] = dense.Dot(normal, c.embedded[j])
		}
	}
	for i, gradient := range gradients {
		copy(c.conditions.Row(rows-len(gradients)+i), gradient)
	}
	return rows, c.conditions.Factor()
}

// Directions linearises at x and gives an orthonormal basis of the directions that keep the
// equations, the pins and the constraints, with the determinant of all these rows and that basis.
func (c *Curve) Directions(x *Vector, scale Scale) ([]*Vector, dense.Signed, error) {
	c.scale = scale
	err := c.anchor(x)
	if err == nil {
		err = c.factor(x)
	}
	if err != nil {
		return nil, dense.Signed{}, err
	}
	return c.directions(x)
}

func (c *Curve) directions(x *Vector) ([]*Vector, dense.Signed, error) {
	det := c.Problem.Determinant()
	if len(c.Constraints) > 0 {
		if err := c.differentiate(x, nil); err != nil {
			return nil, det, err
		}
	}
	rows, pivotRatio := c.border(c.Pins, nil, c.gradients)
	small := c.conditions.Determinant()
	det.Sign *= math.Copysign(1, small)
	det.Log += math.Log(math.Abs(small))
	for i := range rows {
		det.Log -= math.Log(c.conditions.RowScale(i) + scalar.Tiny)
	}
	for i := range c.Pins {
		pivotRatio = min(pivotRatio, 1/c.conditions.RowScale(i))
	}
	det.PivotRatio = min(det.PivotRatio, pivotRatio)

	basis := make([]*Vector, len(c.kernel)-rows)
	α := make([]float64, len(c.kernel))
	for j := range basis {
		c.conditions.Kernel(α, j)
		basis[j] = x.ZeroLike()
		c.addKernel(basis[j], α, c.Pins)
	}
	return basis, det, nil
}

// addKernel adds K·α to d, and removes the rounding from the pinned parameters.
func (c *Curve) addKernel(d *Vector, α []float64, pins []int) {
	for j, vector := range c.kernel {
		d.Add(α[j], vector)
	}
	for _, p := range pins {
		d.P[p] = 0
	}
}

// NodeAt makes a node of a solution, with its tangent on the side of the hint.
func (c *Curve) NodeAt(x, hint *Vector, scale Scale) (*Node, error) {
	basis, det, err := c.Directions(x, scale)
	if err != nil {
		return nil, err
	}
	return c.node(x, basis[0], hint, det), nil
}

func (c *Curve) node(x, tangent, hint *Vector, det dense.Signed) *Node {
	if c.Dot(tangent, hint, c.scale) < 0 {
		tangent.Times(-1)
		det.Sign = -det.Sign
	}
	return &Node{X: x, T: tangent, Scale: c.scale, Det: det, Noise: c.Noise}
}
