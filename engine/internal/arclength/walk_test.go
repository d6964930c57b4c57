package arclength

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

func TestWalkGoesRoundACircle(t *testing.T) {
	c := newCurve(t, circle, 0)
	w := newWalk(c, nodeAt(t, c, vector(0, 1), vector(1, 0)))
	angle := 0.0
	nodes := walkUntil(t, w, func() bool {
		angle += math.Remainder(math.Atan2(w.At.X.U[0], w.At.X.P[0])-angle, 2*math.Pi)
		return angle > 2*math.Pi
	})
	for _, n := range nodes {
		u, p := n.X.U[0], n.X.P[0]
		near(t, "the radius", math.Hypot(u, p), 1, tol)
		near(t, "du/ds", n.T.U[0], p, tol)
		near(t, "dp/ds", n.T.P[0], -u, tol)
	}
	// On the unit circle the length of a step is the angle by which it turns.
	for i := len(nodes) / 2; i < len(nodes); i++ {
		near(t, "a settled step", c.Distance(nodes[i-1], nodes[i]), w.Turn, w.Turn/20)
	}
	if changes := signChanges(nodes, determinantSign); len(changes) > 0 {
		t.Errorf("the determinant changes its sign %d times on a regular curve", len(changes))
	}
}

// The cubic p = u³ − u has folds at u = ∓1/√3, p = ±2/√27.
func TestWalkPassesBothFoldsOfACubic(t *testing.T) {
	c := newCurve(t, func(g *expr.Graph, u, p *expr.Node) *expr.Node {
		return g.Sub(g.Pow(u, g.Const(3)), g.Add(u, p))
	}, 0)
	w := newWalk(c, nodeAt(t, c, vector(-2, -6), vector(0, 1)), Limit{Low: -6, High: 6})
	nodes := walkUntil(t, w, w.Blocked)
	near(t, "the last u", w.At.X.U[0], 2, tol)
	if changes := signChanges(nodes, determinantSign); len(changes) > 0 {
		t.Errorf("the determinant changes its sign %d times, but a fold is no branch point", len(changes))
	}
	folds := signChanges(nodes, func(n *Node) float64 { return n.Slope(0) })
	if len(folds) != 2 {
		t.Fatalf("got %d folds", len(folds))
	}
	for i, side := range []float64{-1, 1} {
		a, b := folds[i][0], folds[i][1]
		θ, _ := scalar.Root(func(θ float64) float64 { return between(t, c, a, b, θ).Slope(0) }, 0, 1, tol)
		fold := between(t, c, a, b, θ).X
		near(t, "u at the fold", fold.U[0], side/math.Sqrt(3), tol)
		near(t, "p at the fold", fold.P[0], -side*2/math.Sqrt(27), tol)
	}
}

func TestWalkEndsExactlyOnALimit(t *testing.T) {
	limit := Limit{Low: -0.7, High: 1.0 / 3, Stride: 0.05}
	for heading, want := range map[float64]float64{-1: limit.Low, 1: limit.High} {
		c := newCurve(t, exponential, 0)
		w := newWalk(c, nodeAt(t, c, vector(1, 0), vector(0, heading)), limit)
		nodes := walkUntil(t, w, w.Blocked)
		near(t, "the last p", w.At.X.P[0], want, 0)
		near(t, "the last u", w.At.X.U[0], math.Exp(want), tol)
		// The stride bounds the step along the tangent, and the curve bends away from that at second order.
		for i := 1; i < len(nodes); i++ {
			near(t, "the change of p", nodes[i].X.P[0]-nodes[i-1].X.P[0], 0, limit.Stride*(1+limit.Stride))
		}
		w.At = w.At.Reversed()
		if w.Blocked() {
			t.Errorf("the way back from %g is blocked", want)
		}
	}
}

// crossed is the parabola u = p² with the line u = 2 − p, which meets it at p = −2 and p = 1.
func crossed(g *expr.Graph, u, p *expr.Node) *expr.Node {
	return g.Mul(g.Sub(u, g.Mul(p, p)), g.Sub(g.Add(u, p), g.Const(2)))
}

func TestDeterminantChangesSignAtEachBranchPoint(t *testing.T) {
	c := newCurve(t, crossed, 0)
	w := newWalk(c, nodeAt(t, c, vector(9, -3), vector(0, 1)), Limit{Low: -3, High: 3})
	nodes := walkUntil(t, w, w.Blocked)
	for _, n := range nodes {
		near(t, "u on the parabola", n.X.U[0], n.X.P[0]*n.X.P[0], tol*n.Scale.Var[0])
	}
	changes := signChanges(nodes, determinantSign)
	if len(changes) != 2 {
		t.Fatalf("got %d changes of sign", len(changes))
	}
	for i, want := range []float64{-2, 1} {
		before, after := changes[i][0].X.P[0], changes[i][1].X.P[0]
		if !(before < want && want < after) {
			t.Errorf("the sign changes between %g and %g, not at %g", before, after, want)
		}
	}
}

// The determinant of ∇F bordered by the unit tangent is ±|∇F|, which on the parabola is |p² + p − 2|·√(1 + 4p²).
func TestDeterminantIsThatOfTheBorderedJacobian(t *testing.T) {
	c := newCurve(t, crossed, 0)
	for _, p := range []float64{-1, 0.5, 0.999, 1.001, 2} {
		want := (p*p + p - 2) * math.Sqrt(1+4*p*p)
		forward := nodeAt(t, c, vector(p*p, p), vector(0, 1))
		backward := nodeAt(t, c, vector(p*p, p), vector(0, -1))
		near(t, "the determinant", forward.Det.Sign*math.Exp(forward.Det.Log), want, tol)
		near(t, "its sign backwards", backward.Det.Sign, -forward.Det.Sign, 0)
		near(t, "its sign when reversed", forward.Reversed().Det.Sign, backward.Det.Sign, 0)
	}
}

func TestWalkTurnsACorner(t *testing.T) {
	c := newCurve(t, func(g *expr.Graph, u, p *expr.Node) *expr.Node {
		return g.Sub(u, g.Mul(g.Const(0.5), g.Abs(p)))
	}, 0)
	w := newWalk(c, nodeAt(t, c, vector(0.5, -1), vector(0, 1)), Limit{Low: -1, High: 1})
	for _, n := range walkUntil(t, w, w.Blocked) {
		near(t, "u", n.X.U[0], math.Abs(n.X.P[0])/2, tol)
	}
	near(t, "the last p", w.At.X.P[0], 1, 0)
}

func TestRefusedStepIsProposedShorter(t *testing.T) {
	c := newCurve(t, circle, 0)
	w := newWalk(c, nodeAt(t, c, vector(0, 1), vector(1, 0)))
	longest := math.Inf(1)
	for range 3 {
		node, err := w.Step()
		if err != nil || w.Taken() > longest/2 {
			t.Fatalf("a step of %g follows one of %g: %v", w.Taken(), longest, err)
		}
		// The corrector moves normally to the tangent at (0, 1), and so keeps the predicted u.
		near(t, "u", node.X.U[0], w.Taken(), tol)
		near(t, "the chord", w.Chord(), 2*math.Sin(math.Asin(w.Taken())/2), tol)
		longest = w.Taken()
		w.Refuse()
	}
}

func TestCancelledWalkStops(t *testing.T) {
	c := newCurve(t, circle, 0)
	w := newWalk(c, nodeAt(t, c, vector(0, 1), vector(1, 0)))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c.Context = ctx
	if _, err := w.Step(); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
