package expr

import (
	"math"
	"slices"
	"testing"
)

func TestSplitKeepsFluxesAndFindsTheLinearPart(t *testing.T) {
	g := NewGraph()
	u, v := g.Var(0, 0), g.Var(1, 0)
	dx := func(n *Node) *Node { return g.Partial(n, X) }
	rates := []*Node{
		g.Sub(g.Div(dx(dx(g.Add(u, v))), g.Param(0)), dx(g.Mul(u, dx(v)))),
		g.Add(g.Partial(v, Y), g.Mul(g.Const(3), v)),
	}
	s := NewSplit(rates, SplitOptions{Params: []float64{4}, Dimensions: 1})
	linear := []LinearTerm{{0, Jet{0, [2]int{2}}, 0.25}, {0, Jet{1, [2]int{2}}, 0.25}, {1, Jet{Var: 1}, 3}}
	if !slices.Equal(s.Linear, linear) || !slices.Equal(s.Fluxes, []Flux{{0, [2]int{1}}}) || len(s.Jets) != 3 || !s.Differentiates() {
		t.Errorf("got %v, %v of %v", s.Linear, s.Fluxes, s.Jets)
	}
}

func TestDiffusionStaysLinearInLogarithmsBesideASource(t *testing.T) {
	g := NewGraph()
	rate := g.Add(g.Partial(g.Partial(g.Var(0, 0), Y), Y), g.Const(1))
	s := NewSplit([]*Node{rate}, SplitOptions{Dimensions: 2, Logarithmic: []bool{true}})
	if !slices.Equal(s.Linear, []LinearTerm{{0, Jet{0, [2]int{0, 2}}, 1}}) {
		t.Fatalf("the linear part is %v", s.Linear)
	}
	_, fluxes := s.Compile([2]float64{1, 1})
	fields := [][]float64{slices.Repeat([]float64{-2}, 16), slices.Repeat([]float64{3}, 16)}
	if fluxes.Run(fields, fields, 0); !near(fields[0][5], 9+math.Exp(2), 1e-14) {
		t.Errorf("W_y² + exp(−W) is %g", fields[0][5])
	}
}

func TestPointwiseAgainstDirectEvaluation(t *testing.T) {
	const count, inputs = wideBatch + 32, 3
	for seed := range 300 {
		r := newGenerator(seed)
		_, nodes := r.formulas(inputs, 4)
		g := NewGraph()
		nodes = g.Substitute(g.OnLine(nodes), Substitution{
			Var:        func(index, order int) *Node { return g.Var((index+order)%inputs, 0) },
			Coordinate: func(Axis) *Node { return g.Var(0, 0) },
		})
		nodes[0] = g.Sub(g.Sub(g.Const(1), nodes[0]), g.Mul(g.Const(3), nodes[1]))
		fields := [][]float64{r.numbers(count), r.numbers(count), r.numbers(count)}
		at := seed % count
		want := Point{Var: func(index, _ int) float64 { return fields[index][at] }, Params: slices.Repeat([]float64{0.7}, 16)}.Eval(nodes)
		g.pointwise(nodes, inputs).Run(fields, fields, 0.7)
		for i, field := range fields {
			if !near(field[at], want[i], 1e-11) {
				t.Errorf("seed %d, output %d: got %g, want %g", seed, i, field[at], want[i])
			}
		}
	}
}
