// Package arclength follows curves of solutions by pseudo-arclength continuation: a predictor, and Newton's
// method as the corrector. It knows no discretisation.
//
// A Problem has more unknowns than equations, so its Jacobian J has a kernel K of a few
// dimensions. Everything else that defines a point acts on K alone, in the bordered system
//
//	[ J          ]         [ −F ]     d = d₀ + K·α, where J·d₀ = −F
//	[ pins       ] · d  =  [  0 ]
//	[ arclength  ]         [  0 ]     so that the rows below J are a small system for α,
//	[ ∇g         ]         [ −g ]     and any constraint g needs its gradient only along K.
package arclength

import (
	"context"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// Vector holds all unknowns, and Scale their sizes.
type (
	Vector = space.Vector
	Scale  = space.Scale
)

// Problem is a discrete system F(x) = 0.
type Problem interface {
	// Anchor fixes what the equations take from a nearby point, such as the phase.
	Anchor(x *Vector, scale Scale)
	// Rebase then measures the phase from another point, in the given space.
	Rebase(base *Vector, in space.Space)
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

// Scalar makes a constraint of one equation.
func Scalar(value func(x *Vector, scale Scale) (float64, error)) Constraint {
	return Constraint{Values: func(x *Vector, scale Scale) ([]float64, error) {
		g, err := value(x, scale)
		return []float64{g}, err
	}}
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
	// Logarithmic marks the variables in which absolute errors count.
	Logarithmic []bool

	// Probe, if there is one, gives a solution of the linearised problem that the space must resolve
	// too, to half the digits. A constant would otherwise get a space that misses its branch points.
	Probe func(like *Vector, scale Scale) (*Vector, error)
	// Audit, if there is one, finds errors of a space by other means than its own estimate.
	Audit func(x *Vector, scale Scale) space.Estimate
	// Fit, if there is one, gives the space that suits the parameters of x, which may be its own.
	Fit func(x *Vector) space.Space
	// MovingMesh, if there is one, gives a predictor from a node, or nil.
	MovingMesh func(c *Curve, from *Node) MeshPredictor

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
	// MeshMoved says that a MeshPredictor led to the node.
	MeshMoved bool

	better      space.Space // for the next step
	contraction float64     // of the corrector's first iteration
}

// Reversed returns the node as seen when going the other way.
func (n *Node) Reversed() *Node {
	other := *n
	other.T = n.T.Clone().Times(-1)
	other.Det.Sign = -n.Det.Sign
	return &other
}

// Slope is the component of the unit tangent along a parameter.
func (n *Node) Slope(p int) float64 { return n.T.P[p] / n.Scale.P[p] }

// Ahead is the point at a signed distance along the tangent.
func (n *Node) Ahead(distance float64) *Vector { return n.X.Plus(distance, n.T) }
