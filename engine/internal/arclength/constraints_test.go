package arclength

import (
	"errors"
	"math"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// sphere is u² + p² + q² = 1, where q is the second parameter.
func sphere(g *expr.Graph, u, p *expr.Node) *expr.Node {
	return g.Add(circle(g, u, p), g.Mul(g.Param(1), g.Param(1)))
}

// The cylinder u² + q² = u cuts the sphere in Viviani's curve (u, p, q) = (cos² s, sin s, cos s·sin s).
func TestConstraintCutsACurveFromASurface(t *testing.T) {
	c := newCurve(t, sphere, 0, 1)
	c.Constraints = []Constraint{{Values: func(x *Vector, _ Scale) ([]float64, error) {
		u, q := x.U[0], x.P[1]
		return []float64{u*u + q*q - u}, nil
	}}}
	start := nodeAt(t, c, vector(0.64, 0.6, 0.48), vector(0, 1, 0))
	w := newWalk(c, start, Limit{Low: 0.3, High: 2})
	// The walk passes the fold at s = π/2, and comes back to p = 0.3 with q < 0.
	for _, n := range walkUntil(t, w, w.Blocked) {
		s := math.Atan2(n.X.P[0], n.X.P[1]/n.X.P[0])
		sin, cos := math.Sincos(s)
		near(t, "u", n.X.U[0], cos*cos, tol)
		near(t, "p", n.X.P[0], sin, tol)
		// Central differences give the constraint's gradient to two thirds of the digits.
		tangent := c.Unit(vector(-math.Sin(2*s), cos, math.Cos(2*s)), n.Scale)
		near(t, "the error of the tangent", c.Norm(space.Chord(tangent, n.T), n.Scale), 0, 1e-9)
	}
	near(t, "the last q", w.At.X.P[1], -0.3*math.Sqrt(0.91), tol)
}

func TestPinnedParameterIsHeldExactly(t *testing.T) {
	c := newCurve(t, sphere, 0, 1)
	c.Pins = []int{1}
	w := newWalk(c, nodeAt(t, c, vector(0.8, 0, 0.6), vector(0, 1, 0)), Limit{Low: -0.5, High: 1})
	for _, n := range walkUntil(t, w, w.Blocked) {
		near(t, "q", n.X.P[1], 0.6, 0)
		near(t, "the radius", math.Hypot(n.X.U[0], n.X.P[0]), 0.8, tol)
	}
	near(t, "the last u", w.At.X.U[0], -math.Sqrt(0.39), tol)
}

func TestWalkEndsWhereAConstraintVanishes(t *testing.T) {
	const gone = Vanished("there is nothing to measure")
	c := newCurve(t, sphere, 0, 1)
	c.Constraints = []Constraint{{Values: func(x *Vector, _ Scale) ([]float64, error) {
		if x.P[0] > 0.5 {
			return nil, gone
		}
		return []float64{x.P[1]}, nil
	}}}
	w := newWalk(c, nodeAt(t, c, vector(1, 0, 0), vector(0, 1, 0)))
	var err error
	for steps := 0; steps < 100 && err == nil; steps++ {
		var node *Node
		node, err = w.Step()
		if err == nil {
			w.Accept(node)
		}
	}
	if !errors.Is(err, gone) {
		t.Errorf("got %v", err)
	}
	near(t, "the last p", w.At.X.P[0], 0.5, 1e-3)
}
