package expr

import (
	"fmt"
	"math"
	"slices"
)

var functions = [...]struct {
	name string
	eval func(float64) float64
}{
	Neg: {"-", func(x float64) float64 { return -x }},
	Exp: {"exp", math.Exp}, Log: {"log", math.Log}, Sqrt: {"sqrt", math.Sqrt},
	Sin: {"sin", math.Sin}, Cos: {"cos", math.Cos}, Tan: {"tan", math.Tan},
	Asin: {"asin", math.Asin}, Acos: {"acos", math.Acos}, Atan: {"atan", math.Atan},
	Sinh: {"sinh", math.Sinh}, Cosh: {"cosh", math.Cosh}, Tanh: {"tanh", math.Tanh},
	Floor: {"floor", math.Floor},
}

func (op Op) eval(a, b, c float64) float64 {
	switch op {
	case opAdd:
		return a + b
	case opSub:
		return a - b
	case opMul:
		return a * b
	case opDiv:
		return a / b
	case opPow:
		return math.Pow(a, b)
	case opAtan2:
		return math.Atan2(a, b)
	case opIfElse:
		if a > 0 {
			return b
		} else if a <= 0 {
			return c
		}
		return a
	case opPartial:
		return 0
	}
	return functions[op].eval(a)
}

// Point gives values to the leaves of an expression. Unexpanded derivatives count as zero.
type Point struct {
	Var         func(index, order int) float64
	Params      []float64
	Coordinates [3]float64
}

func (p Point) leaf(n *Node) float64 {
	switch n.op {
	case opVar:
		return p.Var(n.index, n.order)
	case opParam:
		return p.Params[n.index]
	case opCoordinate:
		return p.Coordinates[n.index]
	}
	return n.value
}

func (p Point) values(roots []*Node) map[*Node]float64 {
	values := map[*Node]float64{}
	for _, n := range ordered(roots) {
		if n.a == nil {
			values[n] = p.leaf(n)
		} else {
			values[n] = n.op.eval(values[n.a], values[n.b], values[n.c])
		}
	}
	return values
}

// Eval evaluates expressions at one point by walking the graph: for checks, not for solvers.
func (p Point) Eval(roots []*Node) []float64 { return pick(p.values(roots), roots) }

// EvalTerms also gives the size of the terms that make each value, before they cancel. Rounding
// changes the value by about the unit roundoff times that: it is the running error bound of Higham,
// Accuracy and Stability of Numerical Algorithms (2002), section 3.3.
func (p Point) EvalTerms(roots []*Node) (values, terms []float64) {
	return p.evalTerms(linearise(roots))
}

func (p Point) evalTerms(steps []enclosed, roots []int) (values, terms []float64) {
	value, size := make([]float64, len(steps)), make([]float64, len(steps))
	for i, s := range steps {
		if len(s.operands) == 0 {
			value[i] = p.leaf(s.node)
			size[i] = math.Abs(value[i])
			continue
		}
		var at [3]int
		copy(at[:], s.operands)
		op, a, b := s.node.op, at[0], at[1]
		value[i] = op.eval(value[a], value[b], value[at[2]])
		size[i] = math.Abs(value[i])
		switch {
		case op == opAdd || op == opSub:
			size[i] = size[a] + size[b]
		case op == opIfElse && value[a] > 0:
			size[i] = size[b]
		case op == opIfElse:
			size[i] = size[at[2]]
		case op != opPartial && op != Floor:
			byA, byB := op.slopes(value[a], value[b], value[i])
			if carried := math.Abs(byA)*size[a] + math.Abs(byB)*size[b]; finite(carried) {
				size[i] = max(size[i], carried)
			}
		}
	}
	for _, root := range roots {
		values, terms = append(values, value[root]), append(terms, size[root])
	}
	return values, terms
}

// slopes gives the derivatives of a smooth operation by its operands, up to their signs.
func (op Op) slopes(a, b, result float64) (byA, byB float64) {
	switch op {
	case opMul:
		return b, a
	case opDiv:
		return 1 / b, result / b
	case opPow:
		return b * result / a, result * math.Log(math.Abs(a))
	case opAtan2:
		return b / (a*a + b*b), a / (a*a + b*b)
	case Exp:
		return result, 0
	case Log:
		return 1 / a, 0
	case Sqrt:
		return 0.5 / result, 0
	case Sin, Cos:
		return math.Sqrt(1 - result*result), 0
	case Tan:
		return 1 + result*result, 0
	case Asin, Acos:
		return 1 / math.Sqrt(1-a*a), 0
	case Atan:
		return 1 / (1 + a*a), 0
	case Sinh, Cosh:
		return math.Cosh(a), 0
	case Tanh:
		return 1 - result*result, 0
	}
	return 1, 0 // Neg
}

func finite(x float64) bool { return x-x == 0 }

// blame describes the operation that first made one of the roots NaN or infinite.
func (p Point) blame(roots []*Node) string {
	values := p.values(roots)
	bad := func(n *Node) bool { return !finite(values[n]) }
	var culprit *Node
	for suspects := roots; slices.ContainsFunc(suspects, bad); {
		culprit = suspects[slices.IndexFunc(suspects, bad)]
		suspects = culprit.operands()
		if culprit.op == opIfElse && values[culprit.a] > 0 {
			suspects = suspects[1:2]
		} else if culprit.op == opIfElse && values[culprit.a] <= 0 {
			suspects = suspects[2:]
		}
	}
	if culprit == nil {
		return "an overflow"
	}
	a, b := values[culprit.a], values[culprit.b]
	var what string
	switch culprit.op {
	case opConst, opVar, opParam, opCoordinate, opIfElse:
		what = "a number"
	case opAdd, opSub, opMul, opDiv, opPow:
		what = fmt.Sprintf("(%.6g) %c (%.6g)", a, "+-*/^"[culprit.op-opAdd], b)
	default:
		what = fmt.Sprintf("%s(%.6g)", functions[culprit.op].name, a)
	}
	if culprit.source != "" {
		what += " at " + culprit.source
	}
	if math.IsNaN(values[culprit]) {
		return what + " is NaN"
	}
	return what + " is infinite"
}

// Uses reports whether any of the expressions depends explicitly on an axis.
func Uses(roots []*Node, axis Axis) bool {
	return slices.ContainsFunc(ordered(roots), func(n *Node) bool {
		return n.op == opCoordinate && n.index == int(axis)
	})
}

// Within reports whether the expressions hold no more than so many variables and parameters.
func Within(roots []*Node, variables, params int) bool {
	return !slices.ContainsFunc(ordered(roots), func(n *Node) bool {
		return n.index < 0 || n.op == opVar && n.index >= variables || n.op == opParam && n.index >= params
	})
}

// Kinked reports whether any expression chooses between others, as abs, min, max and ifelse do.
func Kinked(roots []*Node) bool {
	return slices.ContainsFunc(ordered(roots), func(n *Node) bool { return n.op == opIfElse || n.op == Floor })
}

// Orders gives, for each of the variables, the highest derivative in an expanded expression,
// or −1 where the variable does not appear.
func Orders(root *Node, variables int) []int {
	orders := slices.Repeat([]int{-1}, variables)
	for _, n := range ordered([]*Node{root}) {
		if n.op == opVar {
			orders[n.index] = max(orders[n.index], n.order)
		}
	}
	return orders
}

// Same reports whether two lists of expressions, from any graphs, were built alike.
func Same(first, second []*Node) bool {
	g := NewGraph()
	return slices.Equal(g.Substitute(first, Substitution{}), g.Substitute(second, Substitution{}))
}
