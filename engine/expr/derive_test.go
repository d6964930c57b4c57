package expr

import (
	"math"
	"slices"
	"testing"
)

// waves gives the variables as functions of x, with all their derivatives.
func waves(x float64, params []float64) Point {
	return Point{func(v, order int) float64 {
		k := 0.7 + 0.6*float64(v)
		return math.Pow(k, float64(order)) * math.Sin(k*x+0.3+float64(order)*math.Pi/2)
	}, params, [3]float64{X: x}}
}

// Each derivative in x is checked against differences of the one before.
func TestOnLineAgainstFiniteDifferences(t *testing.T) {
	for seed := range 300 {
		r := newGenerator(seed)
		f := r.formula(seed % 5)
		x, params := r.numbers(1)[0], r.numbers(parameters)
		for order := 1; order <= 3; order++ {
			node := r.g.Partial(f.node, X)
			expanded := NewGraph().OnLine([]*Node{r.g.Add(node, r.g.Partial(f.node, Y))})
			want := difference(func(h float64) float64 { return f.eval(waves(x+h, params)) })
			f = formula{node, func(p Point) float64 { return p.Eval(expanded)[0] }}
			if got := f.eval(waves(x, params)); !near(got, want, 1e-8) {
				t.Errorf("seed %d, order %d: got %v, want %v", seed, order, got, want)
			}
		}
	}
}

func TestDerivativeCommutesWithOnLine(t *testing.T) {
	for seed := range 200 {
		r := newGenerator(seed)
		flux, line := []*Node{r.g.Partial(r.formula(4).node, X)}, NewGraph()
		p := waves(0.4, r.numbers(parameters))
		got := p.Eval(line.OnLine(r.g.Derivative(flux, r.g.Param(0))))[0]
		if want := p.Eval(line.Derivative(line.OnLine(flux), line.Param(0)))[0]; !near(got, want, 1e-12) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestDerivativesAtAwkwardPoints(t *testing.T) {
	g := NewGraph()
	u, p, one := g.Var(0, 0), g.Param(0), g.Const(1)
	steep := g.Apply(Exp, g.Mul(g.Const(1e3), u))
	hill := g.Div(g.Pow(u, p), g.Add(one, g.Pow(u, p)))
	for _, c := range []struct {
		name       string
		f, by      *Node
		u, p, want float64
	}{
		{"a switch that overflows", g.Div(one, g.Add(one, steep)), u, 1, 0, 0},
		{"a switch that nearly overflows", g.Div(one, g.Add(one, steep)), u, 0.709, 0, 0},
		{"a switch at its middle", g.Div(one, g.Add(one, steep)), u, 0, 0, -250},
		{"a steep tanh", g.Apply(Tanh, g.Mul(g.Const(1e9), u)), u, 1, 0, 0},
		{"Hill's function at zero, by its exponent", hill, p, 0, 2, 0},
		{"Hill's function at zero", hill, u, 0, 1, 1},
		{"a power 0 of zero", g.Pow(u, p), u, 0, 0, 0},
		{"a whole power of a negative number", g.Pow(u, p), u, -2, 3, 12},
		{"a branch that is not taken", g.IfElse(u, g.Apply(Sqrt, u), u), u, -1, 0, 1},
		{"a root of a clipped value", g.Apply(Sqrt, g.IfElse(u, u, g.Const(0))), u, -1, 0, 0},
		{"a root of a multiple of a clipped value", g.Apply(Sqrt, g.Mul(p, g.IfElse(u, u, g.Const(0)))), u, -1, 2, 0},
		{"a power of a clipped value", g.Pow(g.IfElse(u, u, g.Const(0)), g.Const(0.3)), u, -1, 0, 0},
		{"a root of a clipped value, where it is not clipped", g.Apply(Sqrt, g.IfElse(u, u, g.Const(0))), u, 4, 0, 0.25},
	} {
		at := uniform(c.u)
		at.Params[0] = c.p
		if got := at.Eval(g.Derivative([]*Node{c.f}, c.by))[0]; !near(got, c.want, 1e-15) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestSubstitute(t *testing.T) {
	for seed := range 300 {
		r, inner := newGenerator(seed), newGenerator(-1-seed)
		list, nodes := r.formulas(2, 4)
		replacements, _ := inner.formulas(variables*(derivative+1)+1, 2)
		p := pointAt(r.numbers(len(replacements)), r.numbers(parameters), 1, 0)
		var values []float64
		for _, f := range replacements {
			values = append(values, f.eval(p))
		}
		got := p.Eval(inner.g.Substitute(nodes, Substitution{
			Var:        func(v, order int) *Node { return replacements[v*(derivative+1)+order].node },
			Coordinate: func(Axis) *Node { return replacements[len(replacements)-1].node },
		}))
		for i, f := range list {
			if want := f.eval(pointAt(values, p.Params, 1, 0)); !near(got[i], want, 1e-12) {
				t.Errorf("seed %d: got %v, want %v", seed, got[i], want)
			}
		}
	}
}

func TestSubstitutionIsSimultaneous(t *testing.T) {
	g := NewGraph()
	u, v := g.Var(0, 0), g.Var(1, 0)
	swapped := g.Substitute([]*Node{g.Sub(u, g.Partial(v, X))}, Substitution{Var: func(i, order int) *Node { return g.Var(1-i, order) }})
	if !slices.Equal(swapped, []*Node{g.Sub(v, g.Partial(u, X))}) {
		t.Error("the variables were not exchanged")
	}
}
