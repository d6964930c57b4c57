package expr

import (
	"slices"
	"testing"
)

func TestSigns(t *testing.T) {
	g := NewGraph()
	u, v, one := g.Var(0, 0), g.Var(1, 0), g.Const(1)
	dx := func(n *Node) *Node { return g.Partial(n, X) }
	diffusing := func(n, reaction *Node) *Node { return g.Add(dx(dx(n)), reaction) }
	logistic, kept := g.Mul(u, g.Sub(one, u)), Sign{Kept: true}
	for name, c := range map[string]struct {
		rates []*Node
		want  []Sign
	}{
		"Fisher":        {[]*Node{diffusing(u, logistic)}, []Sign{{Kept: true, Invades: true}}},
		"Nagumo":        {[]*Node{diffusing(u, g.Mul(logistic, g.Sub(u, g.Const(0.2))))}, []Sign{kept}},
		"a source":      {[]*Node{diffusing(u, g.Add(logistic, g.Apply(Exp, g.Coordinate(X))))}, []Sign{kept}},
		"a sink":        {[]*Node{diffusing(u, g.Sub(logistic, one))}, []Sign{{}}},
		"fourth order":  {[]*Node{g.Sub(logistic, dx(dx(dx(dx(u)))))}, []Sign{{}}},
		"porous medium": {[]*Node{dx(dx(g.Mul(u, u)))}, []Sign{{Kept: true, Fragile: true}}},
		"a root":        {[]*Node{diffusing(u, g.Apply(Sqrt, u))}, []Sign{{Kept: true, Invades: true, Fragile: true}}},
		"chemotaxis": {[]*Node{diffusing(u, g.Sub(logistic, dx(g.Mul(u, dx(v))))), diffusing(v, g.Sub(u, v))},
			[]Sign{{Kept: true, Invades: true}, kept}},
		"a nerve": {[]*Node{diffusing(u, g.Sub(logistic, v)), g.Sub(u, v)}, []Sign{{}, {}}},
	} {
		split := NewSplit(c.rates, SplitOptions{Dimensions: 1, Size: []float64{1}})
		got := split.Signs(slices.Repeat([]bool{true}, len(c.rates)))
		if !slices.Equal(got, c.want) {
			t.Errorf("%s has the signs %+v, want %+v", name, got, c.want)
		}
	}
}
