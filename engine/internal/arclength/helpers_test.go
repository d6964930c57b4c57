package arclength

import (
	"math"
	"slices"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
)

// tol is the tolerance of the curves under test.
const tol = 1e-10

// equation gives F(u, p) of a plane curve F = 0.
type equation func(g *expr.Graph, u, p *expr.Node) *expr.Node

// circle is u² + p² = 1.
func circle(g *expr.Graph, u, p *expr.Node) *expr.Node {
	return g.Sub(g.Add(g.Mul(u, u), g.Mul(p, p)), g.Const(1))
}

// exponential is u = eᵖ.
func exponential(g *expr.Graph, u, p *expr.Node) *expr.Node { return g.Sub(u, g.Apply(expr.Exp, p)) }

// newCurve has one variable, and the listed parameters are free.
func newCurve(t *testing.T, f equation, free ...int) *Curve {
	g := expr.NewGraph()
	system := expr.NewSystem(g, []*expr.Node{f(g, g.Var(0, 0), g.Param(0))}, []int{0})
	return &Curve{
		Context: t.Context(), Problem: NewAlgebraic(system, free, false),
		Free: free, Tol: tol, Logarithmic: []bool{false},
	}
}

func vector(u float64, p ...float64) *Vector { return &Vector{U: []float64{u}, P: p} }

// nodeAt makes a node of a solution, in units of 1, heading along a hint.
func nodeAt(t *testing.T, c *Curve, x, hint *Vector) *Node {
	t.Helper()
	node, err := c.NodeAt(x, hint, Scale{P: slices.Repeat([]float64{1}, len(x.P)), Var: []float64{1}})
	if err != nil {
		t.Fatal(err)
	}
	return node
}

func newWalk(c *Curve, start *Node, limits ...Limit) *Walk {
	return &Walk{
		Curve: c, At: start, Limits: limits, Length: 0.01, MaxLength: 0.3, Turn: 0.2,
		Floor: start.Scale.Clone(), Origin: start.X.Clone().Times(0),
	}
}

// walkUntil returns the nodes from the current one to the first at which done holds.
func walkUntil(t *testing.T, w *Walk, done func() bool) []*Node {
	t.Helper()
	nodes := []*Node{w.At}
	for !done() {
		node, err := w.Step()
		if err != nil || len(nodes) > 500 {
			t.Fatalf("after %d steps, at %v: %v", len(nodes)-1, w.At.X, err)
		}
		w.Accept(node)
		nodes = append(nodes, w.At)
	}
	return nodes
}

// signChanges lists the pairs of successive nodes between which a test function changes its sign.
func signChanges(nodes []*Node, test func(*Node) float64) (pairs [][2]*Node) {
	for i := 1; i < len(nodes); i++ {
		if test(nodes[i-1])*test(nodes[i]) < 0 {
			pairs = append(pairs, [2]*Node{nodes[i-1], nodes[i]})
		}
	}
	return pairs
}

func determinantSign(n *Node) float64 { return n.Det.Sign }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.15g, want %.15g ± %.1g", what, got, want, tolerance)
	}
}
