package arclength

import (
	"errors"
	"math"
	"testing"
)

func between(t *testing.T, c *Curve, a, b *Node, θ float64) *Node {
	t.Helper()
	node, err := c.Between(a, b, θ)
	if err != nil {
		t.Fatal(err)
	}
	return node
}

func onExponential(t *testing.T, c *Curve, p float64) *Node {
	t.Helper()
	return nodeAt(t, c, vector(math.Exp(p), p), vector(0, 1))
}

func TestInterpolationHasOrderFourAndItsDirectionOrderThree(t *testing.T) {
	c := newCurve(t, exponential, 0)
	errorsAt := func(h float64) (ofPoint, ofSlope float64) {
		x, direction := c.Interpolate(onExponential(t, c, 1-h/2), onExponential(t, c, 1+h/2), 0.25)
		exact := math.Exp(x.P[0])
		return x.U[0] - exact, direction.U[0]/direction.P[0] - exact
	}
	coarsePoint, coarseSlope := errorsAt(0.04)
	finePoint, fineSlope := errorsAt(0.02)
	near(t, "the order of the point", math.Log2(coarsePoint/finePoint), 4, 0.1)
	near(t, "the order of the direction", math.Log2(coarseSlope/fineSlope), 3, 0.1)
}

func TestBetweenDividesAnArcOfACircle(t *testing.T) {
	const arc = 0.4
	c := newCurve(t, circle, 0)
	a := nodeAt(t, c, vector(0, 1), vector(1, 0))
	b := nodeAt(t, c, vector(math.Sin(arc), math.Cos(arc)), vector(1, 0))
	// The ends and, by symmetry, the middle are exact. Elsewhere θ is the share of the arc to fourth order.
	for θ, allowed := range map[float64]float64{0: tol, 0.5: tol, 1: tol, 0.2: math.Pow(arc, 4) / 384} {
		n := between(t, c, a, b, θ)
		near(t, "the radius", math.Hypot(n.X.U[0], n.X.P[0]), 1, tol)
		near(t, "the angle", math.Atan2(n.X.U[0], n.X.P[0]), θ*arc, allowed)
		near(t, "du/ds", n.T.U[0], n.X.P[0], tol)
	}
}

func TestReachGivesTheParameterExactly(t *testing.T) {
	c := newCurve(t, exponential, 0)
	low, high := onExponential(t, c, 0), onExponential(t, c, 0.5)
	for heading, ends := range map[float64][2]*Node{1: {low, high}, -1: {high.Reversed(), low.Reversed()}} {
		for _, p := range []float64{1e-9, 0.1, 1.0 / 3, 0.499} {
			n, err := c.Reach(ends[0], ends[1], 0, p)
			if err != nil {
				t.Fatal(err)
			}
			near(t, "p", n.X.P[0], p, 0)
			near(t, "u", n.X.U[0], math.Exp(p), tol)
			near(t, "dp/ds", n.Slope(0), heading/math.Hypot(1, math.Exp(p)), tol)
		}
	}
}

func TestCorrectionFailsWhereThereIsNoSolution(t *testing.T) {
	c := newCurve(t, circle, 0)
	scale := Scale{P: []float64{1}, Var: []float64{1}}
	if _, err := c.Correct(vector(0.3, 1.5), vector(0, 1), 0, scale); !errors.Is(err, ErrDiverged) {
		t.Errorf("got %v", err)
	}
}

func TestPolishMovesToTheNearestPoint(t *testing.T) {
	x, err := newCurve(t, circle, 0).Polish(vector(0.66, 0.88), Scale{P: []float64{1}, Var: []float64{1}})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "u", x.U[0], 0.6, tol)
	near(t, "p", x.P[0], 0.8, tol)
}
