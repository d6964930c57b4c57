package expr

import (
	"math"
	"slices"
	"testing"
)

func TestEqualExpressionsShareANode(t *testing.T) {
	g := NewGraph()
	u, v := g.Var(0, 0), g.Var(1, 2)
	for name, pair := range map[string][2]*Node{
		"sum":        {g.Add(u, v), g.Add(v, u)},
		"product":    {g.Mul(u, g.Apply(Neg, v)), g.Apply(Neg, g.Mul(v, u))},
		"square":     {g.Pow(u, g.Const(2)), g.Mul(u, u)},
		"difference": {g.Sub(u, u), g.Const(0)},
		"constants":  {g.Apply(Sqrt, g.Add(g.Const(4), g.Const(5))), g.Const(3)},
		"logarithm":  {g.Apply(Log, g.Apply(Exp, u)), u},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s: two nodes", name)
		}
	}
}

// Go's maps take −0 for 0, so the sign of a constant zero must not depend on which came first.
func TestNegativeZeroDoesNotReplaceZero(t *testing.T) {
	g := NewGraph()
	g.Mul(g.Const(-2), g.Apply(Neg, g.Const(math.Copysign(0, -1))))
	if got := uniform(-1).Eval([]*Node{g.Atan2(g.Const(0), g.Var(0, 0))})[0]; got != math.Pi {
		t.Errorf("atan2(0, −1) = %v", got)
	}
}

func TestSame(t *testing.T) {
	for seed := range 200 {
		_, first := newGenerator(seed).formulas(3, 4)
		r := newGenerator(seed)
		r.g.Param(1) // the nodes are numbered in another order
		r.g.Var(1, 1)
		_, second := r.formulas(3, 4)
		if !Same(first, second) {
			t.Errorf("seed %d: the same formulas differ", seed)
		}
		second[1] = r.g.Add(second[1], r.g.Const(1e-9))
		if Same(first, second) {
			t.Errorf("seed %d: a change is missed", seed)
		}
	}
}

func TestOrdersAndUses(t *testing.T) {
	g := NewGraph()
	flux := g.Mul(g.Var(0, 0), g.Partial(g.Var(2, 0), X))
	roots := g.OnLine([]*Node{g.Add(g.Partial(flux, X), g.Coordinate(T))})
	if got := Orders(roots[0], 3); !slices.Equal(got, []int{1, -1, 2}) || Uses(roots, X) || !Uses(roots, T) {
		t.Errorf("orders %v; uses x: %v, t: %v", got, Uses(roots, X), Uses(roots, T))
	}
}
