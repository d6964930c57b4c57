// Package arclength follows curves of solutions by pseudo-arclength continuation.
//
// A Problem has more unknowns than equations, so its Jacobian J has a kernel K of a few
// dimensions. Everything else that defines a point acts on K alone:
//
//	[ J          ]         [ −F ]     d = d₀ + K·α, where J·d₀ = −F
//	[ pins       ] · d  =  [  0 ]
//	[ arclength  ]         [  0 ]     so that the rows below J are a small system for α,
//	[ ∇g         ]         [ −g ]     and any constraint g needs its gradient only along K.
package arclength

import (
	"context"
	"math"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Vector holds all unknowns, and Scale their sizes.
type (
	Vector = colloc.Vector
	Scale  = colloc.Scale
)

// Problem is a discrete system F(x) = 0.
type Problem interface {
	// Anchor fixes what the equations take from a nearby point, such as the phase.
	Anchor(x *Vector, scale Scale)
	// Rebase then measures the phase from another point.
	Rebase(base *Vector, mesh *colloc.Mesh)
	// Factor linearises at x.
	Factor(x *Vector, scale Scale) error
	// Correction sets d to any solution of J·d = −F(x), for the last factorisation J.
	Correction(d, x *Vector) error
	// Kernel is a basis of the null space of J, which the caller may change.
	Kernel() []*Vector
	// Determinant is that of J followed by the rows of that basis, up to a positive factor.
	Determinant() dense.Signed
}

// Constraint is a smooth function that must vanish too. It is also called just off the curve.
type Constraint struct {
	// Anchor, if there is one, is told the point from which a correction starts.
	Anchor func(x *Vector, scale Scale) error
	Values func(x *Vector, scale Scale) ([]float64, error)
}

// Curve is a Problem with enough conditions to leave one dimension, or for Solve, none.
// It is not safe for concurrent use.
type Curve struct {
	Context context.Context
	Problem Problem
	// Free lists the parameters that are unknowns of the Problem, and Pins those of them that are held.
	Free, Pins  []int
	Constraints []Constraint
	Tol         float64
	// Noise is the distance by which rounding blurs the constraints. Difference steps follow from
	// it. It is raised when a correction shows that there is more.
	Noise float64
	// Probe, if there is one, gives a solution of the linearised problem that the mesh must resolve
	// too, to half the digits. A constant would otherwise get a mesh that misses its branch points.
	Probe func(like *Vector, scale Scale) (*Vector, error)
	// Audit, if there is one, finds errors of a mesh by other means than its own estimate.
	Audit func(x *Vector, scale Scale) colloc.Estimate
	// Switches, if there are any, get nodes of the mesh.
	Switches *colloc.Switches
	// Logarithmic marks the variables in which absolute errors count.
	Logarithmic []bool
	// Glides lets the mesh move with the solution, which must be a periodic one of autonomous
	// equations of first order.
	Glides bool

	scale      Scale
	compliance float64     // of the last probe
	base       *Vector     // of the phase, during a step
	kernel     []*Vector   // orthonormal
	embedded   [][]float64 // the kernel, embedded
	gradients  [][]float64 // of the constraints along the kernel; nil until needed
	conditions dense.Wide
	step, test Vector
	values     []float64
	buffer     []float64
	normal     []float64 // embedded, during a correction
	pair       [2][]float64
}

// Node is a point of a curve.
type Node struct {
	// X is the solution, and T the tangent, of unit length in Scale.
	X, T  *Vector
	Scale Scale
	// Det is that of the Jacobian, bordered by T. It changes sign at a simple branch point.
	Det dense.Signed

	// Compliance is the size of the curve's Probe there, or 0. It is infinite at a branch point.
	Compliance float64
	// Noise is the curve's, when the node was found.
	Noise float64
	// Glided says that the mesh moved on the way to the node.
	Glided bool

	better      *colloc.Mesh // for the next step
	contraction float64      // of the corrector's first iteration
}

// embed gives the coordinates in which lengths are measured: the free parameters, and the values
// at the Gauss points, each over its scale. Every point counts alike, so that a thin layer that
// takes half the mesh takes half the weight.
func (c *Curve) embed(dst []float64, x *Vector, scale Scale) []float64 {
	x = x.Cell()
	count := x.Count()
	dst = x.Values(dense.Resize(dst, x.Variables()*count+len(c.Free)))
	for v, size := range scale.Var {
		dense.Scale(dst[v*count:][:count], 1/(size*math.Sqrt(float64(count))))
	}
	for _, p := range c.Free {
		dst = append(dst, x.P[p]/scale.P[p])
	}
	return dst
}

// Dot is the inner product of two vectors, taken on the mesh of the first.
func (c *Curve) Dot(a, b *Vector, scale Scale) float64 {
	return dense.Dot(c.embedPair(a, b, scale))
}

func (c *Curve) embedPair(a, b *Vector, scale Scale) (p, q []float64) {
	c.pair = [2][]float64{c.embed(c.pair[0], a, scale), c.embed(c.pair[1], b.On(a.Mesh), scale)}
	return c.pair[0], c.pair[1]
}

// Norm is the length of a vector.
func (c *Curve) Norm(x *Vector, scale Scale) float64 {
	c.buffer = c.embed(c.buffer, x, scale)
	return dense.Norm(c.buffer)
}

// Unit returns a copy of x of length 1.
func (c *Curve) Unit(x *Vector, scale Scale) *Vector { return x.Clone().Times(1 / c.Norm(x, scale)) }

// Chord returns b − a, on the mesh of b.
func Chord(a, b *Vector) *Vector { return b.Clone().Add(-1, a.On(b.Mesh)) }

// Distance is the length of the chord between two nodes.
func (c *Curve) Distance(a, b *Node) float64 { return c.Norm(Chord(a.X, b.X), b.Scale) }

func (c *Curve) angle(a, b *Vector, scale Scale) float64 {
	p, q := c.embedPair(a, b, scale)
	return math.Acos(max(-1, min(1, dense.Dot(p, q)/(dense.Norm(p)*dense.Norm(q)))))
}

// factor linearises at x and makes the kernel orthonormal, which keeps its orientation.
func (c *Curve) factor(x *Vector) error {
	if err := c.Context.Err(); err != nil {
		return err
	}
	if err := c.Problem.Factor(x, c.scale); err != nil {
		return err
	}
	c.kernel, c.gradients = c.Problem.Kernel(), nil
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
		if !(norm > 0 && norm < math.Inf(1)) {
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
		if constraint.Anchor != nil {
			if err := constraint.Anchor(x, c.scale); err != nil {
				return err
			}
		}
	}
	return nil
}

// border factors the conditions on the kernel: pins, an embedded normal if there is one, and gradients.
func (c *Curve) border(pins []int, normal []float64, gradients [][]float64) (rows int, regularity float64) {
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
	rows, regularity := c.border(c.Pins, nil, c.gradients)
	small := c.conditions.Determinant()
	det.Sign *= math.Copysign(1, small)
	det.Log += math.Log(math.Abs(small))
	for i := range rows {
		if det.Log -= math.Log(c.conditions.RowScale(i) + 1e-300); i < len(c.Pins) {
			regularity = min(regularity, 1/c.conditions.RowScale(i))
		}
	}
	det.Regularity = min(det.Regularity, regularity)
	basis, α := make([]*Vector, len(c.kernel)-rows), make([]float64, len(c.kernel))
	for j := range basis {
		c.conditions.Kernel(α, j)
		basis[j] = new(Vector)
		basis[j].Shape(x)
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

// Reversed returns the node as seen when going the other way.
func (n *Node) Reversed() *Node {
	other := *n
	other.T, other.Det.Sign = n.T.Clone().Times(-1), -n.Det.Sign
	return &other
}

// Slope is the component of the unit tangent along a parameter.
func (n *Node) Slope(p int) float64 { return n.T.P[p] / n.Scale.P[p] }
