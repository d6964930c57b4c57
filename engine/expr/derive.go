package expr

import "slices"

// differentiate applies the chain rule to the roots, which belong to g, given each leaf's derivative.
func (g *Graph) differentiate(roots []*Node, leaf func(*Node) *Node) []*Node {
	return pick(g.differentiateAll(ordered(roots), leaf), roots)
}

func (g *Graph) differentiateAll(nodes []*Node, leaf func(*Node) *Node) map[*Node]*Node {
	zero := g.Const(0)
	d := make(map[*Node]*Node, len(nodes))
	varies := func(n *Node) bool { return n != nil && d[n] != zero }
	for _, n := range nodes {
		g.Source = n.source
		switch {
		case n.a == nil:
			d[n] = leaf(n)
		case varies(n.a) || varies(n.b) || varies(n.c):
			d[n] = g.chain(n, d[n.a], d[n.b], d[n.c])
		default:
			d[n] = zero
		}
	}
	return d
}

// chain returns the derivative of n from those of its operands.
func (g *Graph) chain(n, da, db, dc *Node) *Node {
	a, b, zero, one := n.a, n.b, g.Const(0), g.Const(1)
	switch n.op {
	case opAdd:
		return g.Add(da, db)
	case opSub:
		return g.Sub(da, db)
	case opMul:
		return g.Add(g.Mul(da, b), g.Mul(a, db))
	case opDiv:
		quotient := g.Div(g.Sub(da, g.Mul(n, db)), b)
		if !b.grows || db == zero {
			return quotient
		}
		// A steep switch such as 1/(1 + exp(x/ε)) is flat where the exponential overflows.
		return g.IfElse(g.Sub(g.Mul(g.Const(1e-250), g.Abs(b)), g.Add(one, g.Abs(a))), zero, quotient)
	case opPow:
		byBase := g.zeroWith(da, g.Mul(g.Mul(b, g.Pow(a, g.Sub(b, one))), da))
		if b.op != opConst {
			byBase = g.IfElse(g.Add(g.Abs(a), g.Abs(b)), byBase, zero) // not 0·∞ at 0^0
		}
		byExponent := g.IfElse(g.Abs(a), g.Mul(g.Mul(n, g.Apply(Log, a)), db), zero)
		return g.Add(byBase, byExponent)
	case opAtan2:
		return g.Div(g.Sub(g.Mul(b, da), g.Mul(a, db)), g.Add(g.Mul(a, a), g.Mul(b, b)))
	case opIfElse:
		return g.IfElse(a, db, dc)
	case opPartial:
		return g.Partial(da, Axis(n.index))
	case Neg:
		return g.Apply(Neg, da)
	case Exp:
		return g.Mul(n, da)
	case Log:
		return g.Div(da, a)
	case Sqrt:
		return g.zeroWith(da, g.Div(da, g.Add(n, n)))
	case Sin:
		return g.Mul(g.Apply(Cos, a), da)
	case Cos:
		return g.Apply(Neg, g.Mul(g.Apply(Sin, a), da))
	case Tan:
		return g.Mul(g.Add(one, g.Mul(n, n)), da)
	case Asin:
		return g.Div(da, g.Apply(Sqrt, g.Sub(one, g.Mul(a, a))))
	case Acos:
		return g.Apply(Neg, g.Div(da, g.Apply(Sqrt, g.Sub(one, g.Mul(a, a)))))
	case Atan:
		return g.Div(da, g.Add(one, g.Mul(a, a)))
	case Sinh:
		return g.Mul(g.Apply(Cosh, a), da)
	case Cosh:
		return g.Mul(g.Apply(Sinh, a), da)
	case Tanh:
		return g.Mul(g.Sub(one, g.Mul(n, n)), da)
	}
	return zero // Floor
}

// zeroWith makes a multiple of factor exactly zero on the branches where factor is, so that
// √max(u, 0) has the derivative 0, not 0/0, for negative u.
func (g *Graph) zeroWith(factor, multiple *Node) *Node {
	switch {
	case factor.is(0):
		return factor
	case factor.op == opIfElse:
		return g.IfElse(factor.a, g.zeroWith(factor.b, multiple), g.zeroWith(factor.c, multiple))
	case factor.op == Neg, factor.op == opDiv, factor.op == opMul && factor.a == factor.b:
		return g.zeroWith(factor.a, multiple)
	case factor.op == opMul:
		return g.zeroWith(factor.a, g.zeroWith(factor.b, multiple))
	}
	return multiple
}

// indicator is the derivative of the leaves with respect to one of them.
func (g *Graph) indicator(leaf *Node) func(*Node) *Node {
	zero, one := g.Const(0), g.Const(1)
	return func(n *Node) *Node {
		if n == leaf {
			return one
		}
		return zero
	}
}

// Derivative differentiates expressions of g with respect to one of its leaves.
func (g *Graph) Derivative(roots []*Node, leaf *Node) []*Node {
	return g.differentiate(roots, g.indicator(leaf))
}

// Along differentiates expressions of g, which hold no derivatives, in a direction of the variables.
func (g *Graph) Along(roots []*Node, direction func(variable int) *Node) []*Node {
	return g.differentiate(roots, func(leaf *Node) *Node {
		if leaf.op == opVar {
			return direction(leaf.index)
		}
		return g.Const(0)
	})
}

// alongX is the total derivative in x of an expanded expression.
func (g *Graph) alongX(n *Node) *Node {
	ofCoordinate := g.indicator(g.Coordinate(X))
	return g.differentiate([]*Node{n}, func(leaf *Node) *Node {
		if leaf.op == opVar {
			return g.Var(leaf.index, leaf.order+1)
		}
		return ofCoordinate(leaf)
	})[0]
}

// OnLine copies expressions into g for fields that depend on x alone: derivatives in x are
// expanded down to the variables, and those in y vanish.
func (g *Graph) OnLine(roots []*Node) []*Node {
	copies := map[*Node]*Node{}
	for _, n := range ordered(roots) {
		switch {
		case n.op != opPartial:
			copies[n] = g.rebuild(n, copies[n.a], copies[n.b], copies[n.c])
		case Axis(n.index) == X:
			copies[n] = g.alongX(copies[n.a])
		default:
			copies[n] = g.Const(0)
		}
	}
	return pick(copies, roots)
}

// Substitution replaces leaves. A nil function keeps its kind of leaf.
type Substitution struct {
	Var        func(index, order int) *Node
	Coordinate func(Axis) *Node
	// Zeros lists parameters that are replaced by 0.
	Zeros []int
	// Values, if there are any, replace all the other parameters.
	Values []float64
}

// Substitute copies expressions into g with their leaves replaced by nodes of g.
func (g *Graph) Substitute(roots []*Node, s Substitution) []*Node {
	copies := map[*Node]*Node{}
	for _, n := range ordered(roots) {
		switch {
		case n.op == opVar && s.Var != nil:
			copies[n] = s.Var(n.index, n.order)
		case n.op == opCoordinate && s.Coordinate != nil:
			copies[n] = s.Coordinate(Axis(n.index))
		case n.op == opParam && slices.Contains(s.Zeros, n.index):
			copies[n] = g.Const(0)
		case n.op == opParam && s.Values != nil:
			copies[n] = g.Const(s.Values[n.index])
		default:
			copies[n] = g.rebuild(n, copies[n.a], copies[n.b], copies[n.c])
		}
	}
	return pick(copies, roots)
}
