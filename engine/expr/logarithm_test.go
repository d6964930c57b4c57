package expr

import (
	"math"
	"testing"
)

// exponentials turns a point for W = log u, in the chosen variables, into one for u.
func exponentials(p Point, logarithmic []bool) Point {
	w := p.Var
	p.Var = func(v, order int) float64 {
		if !logarithmic[v] {
			return w(v, order)
		}
		return math.Exp(w(v, 0)) * []float64{1, w(v, 1), w(v, 2) + w(v, 1)*w(v, 1)}[order]
	}
	return p
}

func TestInLogarithmsOnRandomRates(t *testing.T) {
	for seed := range 1500 {
		r := newGenerator(seed)
		list, nodes := r.formulas(variables, seed%5)
		logarithmic := []bool{seed%3 != 0, seed%3 != 1}
		p := pointAt(r.numbers(variables*(derivative+1)+1), r.numbers(parameters), 1, 0)
		plain := exponentials(p, logarithmic)
		for v, got := range p.Eval(NewGraph().InLogarithms(nodes, logarithmic)) {
			want := list[v].eval(plain)
			if logarithmic[v] {
				want /= plain.Var(v, 0)
			}
			if !near(got, want, 1e-11) {
				t.Errorf("seed %d, variable %d: got %v, want %v", seed, v, got, want)
			}
		}
	}
}

// At e^−700 a square underflows, and at e^−7000 the density itself. The rates of W and all their
// derivatives must not notice.
func TestInLogarithmsCancelsTinyDensities(t *testing.T) {
	const w1, w2, w3, w4 = 0.5, -2, 3, 0.25 // the derivatives of both W
	g := NewGraph()
	a, b, one := g.Var(0, 0), g.Var(1, 0), g.Const(1)
	dx := func(n *Node) *Node { return g.Partial(n, X) }
	type row struct {
		name           string
		rate           *Node
		want, byA, byB float64
	}
	cancelling := []row{
		{"competition", g.Add(g.Mul(a, g.Sub(one, g.Add(a, b))), dx(dx(a))), 1 + w2 + w1*w1, 0, 0},
		{"multiplied out", g.Sub(g.Sub(a, g.Mul(a, a)), g.Mul(b, a)), 1, 0, 0},
		{"fourth order", dx(dx(dx(dx(a)))), w4 + 4*w1*w3 + 3*w2*w2 + 6*w1*w1*w2 + w1*w1*w1*w1, 0, 0},
		{"logarithmic chemotaxis", dx(g.Div(g.Mul(a, dx(b)), b)), w2 + w1*w1, 0, 0},
		{"Gompertz", g.Mul(a, g.Apply(Log, g.Div(a, b))), -1, 1, -1},
		{"source from the other", b, math.E, -math.E, math.E},
		{"geometric mean", g.Apply(Sqrt, g.Mul(a, b)), math.SqrtE, -math.SqrtE / 2, math.SqrtE / 2},
		{"absolute slope", g.Abs(dx(a)), w1, 0, 0},
		{"power of a parameter times the density", g.Mul(a, g.Pow(a, g.Param(0))), 0, 0, 0},
	}
	// Sums of unlike densities and symbolic powers are evaluated as they stand, so must not underflow.
	representable := []row{
		{"power with a parameter", g.Pow(a, g.Param(0)), 1, 0, 0},
		{"ratio dependence", g.Div(g.Mul(a, b), g.Add(a, b)), math.E / (1 + math.E), -math.E / (1 + math.E) / (1 + math.E), math.E / (1 + math.E) / (1 + math.E)},
		{"Ivlev's response", g.Sub(one, g.Apply(Exp, g.Apply(Neg, b))), math.E, -math.E, math.E},
		{"exponential less 1", g.Sub(g.Apply(Exp, a), one), 1, 0, 0},
		{"the larger density", g.IfElse(g.Sub(b, a), b, a), math.E, -math.E, math.E},
	}
	for w, rows := range map[float64][]row{-700: append(representable, cancelling...), -7000: cancelling} {
		for _, c := range rows {
			line := NewGraph()
			rate := line.InLogarithms(line.OnLine([]*Node{c.rate, b}), []bool{true, true})[:1]
			p := Point{Params: []float64{1}, Var: func(v, order int) float64 { return []float64{w + float64(v), w1, w2, w3, w4}[order] }}
			got := p.Eval([]*Node{rate[0], line.Derivative(rate, line.Var(0, 0))[0], line.Derivative(rate, line.Var(1, 0))[0]})
			if !near(got[0], c.want, 1e-14) || !near(got[1], c.byA, 1e-14) || !near(got[2], c.byB, 1e-14) {
				t.Errorf("%s at e^%g: got %v, want %v, %v, %v", c.name, w, got, c.want, c.byA, c.byB)
			}
		}
	}
}
