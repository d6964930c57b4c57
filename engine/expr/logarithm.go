package expr

import (
	"math"
	"slices"
)

// factored is the expression rest·exp(Σ powers[i]·W[i]).
type factored struct {
	powers []float64
	rest   *Node
}

// InLogarithms rewrites the expanded right sides of u_t = f(u, u_x, …) for W = log u in the chosen
// variables. Powers of u are carried beside each expression and cancel exactly, so that (u·g)/u is
// g, and u_xx/u is W_xx + W_x², however small u is.
func (g *Graph) InLogarithms(rates []*Node, logarithmic []bool) []*Node {
	forms := map[*Node]factored{}
	for _, n := range ordered(rates) {
		g.Source = n.source
		form, saturates := g.saturation(n, forms)
		if !saturates {
			form = g.factor(n, forms[n.a], forms[n.b], forms[n.c], logarithmic)
		}
		forms[n] = form
	}
	result := make([]*Node, len(rates))
	for i, rate := range rates {
		divisor := make([]float64, len(logarithmic))
		if logarithmic[i] {
			divisor[i] = 1
		}
		result[i] = g.over(forms[rate], divisor)
	}
	return result
}

// saturation rewrites ±(exp(z) − 1), as in Ivlev's response, if z vanishes with a density. As it stands it has no
// digits where that is small, but tanh(z/2)·(exp(z) + 1) has all.
func (g *Graph) saturation(n *Node, forms map[*Node]factored) (form factored, saturates bool) {
	if n.op != opSub {
		return factored{}, false
	}
	power, one, half := n.a, n.b, 0.5
	if power.is(1) {
		power, one, half = n.b, n.a, -0.5
	}
	if !one.is(1) || power.op != Exp || !slices.ContainsFunc(forms[power.a].powers, func(p float64) bool { return p > 0 }) {
		return factored{}, false
	}
	none := forms[power].powers
	z := g.over(forms[power.a], none)
	return factored{none, g.Mul(g.Apply(Tanh, g.Mul(g.Const(half), z)), g.Add(forms[power].rest, g.Const(1)))}, true
}

func (g *Graph) factor(n *Node, a, b, c factored, logarithmic []bool) factored {
	none := make([]float64, len(logarithmic))
	combine := func(a, b factored, how func(x, y float64) float64) []float64 {
		powers := slices.Clone(none)
		for i := range powers {
			powers[i] = how(a.powers[i], b.powers[i])
		}
		return powers
	}
	common := func(a, b factored) []float64 {
		if a.rest.is(0) {
			return b.powers
		} else if b.rest.is(0) {
			return a.powers
		}
		return combine(a, b, math.Min)
	}
	switch {
	case n.op == opVar && logarithmic[n.index]:
		// u^(d) = u·B_d, where B_0 = 1 and B_(d+1) = B_d' + W'·B_d.
		bell := g.Const(1)
		for range n.order {
			bell = g.Add(g.alongX(bell), g.Mul(g.Var(n.index, 1), bell))
		}
		none[n.index] = 1
		return factored{none, bell}
	case n.op == opMul:
		return factored{combine(a, b, func(x, y float64) float64 { return x + y }), g.Mul(a.rest, b.rest)}
	case n.op == opDiv:
		return factored{combine(a, b, func(x, y float64) float64 { return x - y }), g.Div(a.rest, b.rest)}
	case n.op == opAdd || n.op == opSub:
		shared := common(a, b)
		return factored{shared, g.rebuild(n, g.over(a, shared), g.over(b, shared), nil)}
	case n.op == opIfElse:
		shared := common(b, c)
		return factored{shared, g.IfElse(a.rest, g.over(b, shared), g.over(c, shared))}
	case n.op == Neg:
		return factored{a.powers, g.Apply(Neg, a.rest)}
	case n.op == Sqrt:
		return factored{combine(a, a, func(x, _ float64) float64 { return x / 2 }), g.Apply(Sqrt, a.rest)}
	case n.op == opPow && n.b.op == opConst:
		return factored{combine(a, a, func(x, _ float64) float64 { return x * n.b.value }), g.Pow(a.rest, b.rest)}
	case n.op == opPow:
		exponent := g.over(b, none)
		return factored{none, g.Mul(g.Apply(Exp, g.Mul(exponent, g.exponent(a.powers))), g.Pow(a.rest, exponent))}
	case n.op == Log:
		return factored{none, g.Add(g.exponent(a.powers), g.Apply(Log, a.rest))}
	}
	return factored{none, g.rebuild(n, g.over(a, none), g.over(b, none), nil)}
}

// exponent returns Σ powers[i]·W[i].
func (g *Graph) exponent(powers []float64) *Node {
	sum := g.Const(0)
	for i, power := range powers {
		if power != 0 {
			sum = g.Add(sum, g.Mul(g.Const(power), g.Var(i, 0)))
		}
	}
	return sum
}

// over returns f divided by exp(Σ divisor[i]·W[i]), as a plain expression.
func (g *Graph) over(f factored, divisor []float64) *Node {
	if f.rest == nil {
		return nil
	}
	powers := slices.Clone(f.powers)
	for i := range powers {
		powers[i] -= divisor[i]
	}
	if slices.ContainsFunc(powers, func(p float64) bool { return p < 0 || p != math.Trunc(p) }) {
		return g.Mul(f.rest, g.Apply(Exp, g.exponent(powers))) // a ratio of tiny densities is not tiny
	}
	product := f.rest
	for i, power := range powers {
		if power != 0 {
			product = g.Mul(product, g.Pow(g.Apply(Exp, g.Var(i, 0)), g.Const(power)))
		}
	}
	return product
}
