// Package expr records a model's equations as an expression graph, differentiates and transforms
// the graph exactly, and compiles it to a tape that evaluates many points per instruction.
package expr

import "math"

// Op is the operation of a node.
type Op uint8

// The operations. Those from Neg to Floor are functions of one argument, for Graph.Apply.
const (
	opConst Op = iota
	opVar
	opParam
	opCoordinate
	opAdd
	opSub
	opMul
	opDiv
	opPow
	opAtan2
	opIfElse
	opPartial
	Neg
	Exp
	Log
	Sqrt
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Tanh
	Floor
)

// Axis is an independent variable.
type Axis int

// The independent variables. X is also the coordinate of a boundary value problem.
const (
	X Axis = iota
	Y
	T
)

// shape is what makes two nodes the same expression.
type shape struct {
	op           Op
	a, b, c      *Node
	value        float64 // of a constant
	index, order int     // of a variable, parameter or axis; order counts derivatives in x
}

// Node is an immutable expression.
type Node struct {
	shape
	id     int
	grows  bool   // it holds an exponential, and so may overflow
	depth  int    // of nested derivatives in space
	source string // where the user wrote it
}

// MaxDepth bounds the nesting of derivatives in space, whose expansion grows exponentially.
const MaxDepth = 16

// TooDeep reports derivatives that are nested beyond MaxDepth.
func (n *Node) TooDeep() bool { return n.depth > MaxDepth }

// Graph builds nodes, sharing equal ones and folding constants. It is not safe for concurrent
// use, but its nodes are.
type Graph struct {
	nodes map[shape]*Node
	// Source is recorded in new nodes, so that a NaN can be traced to the line that made it.
	Source string
}

// NewGraph returns an empty graph.
func NewGraph() *Graph { return &Graph{nodes: map[shape]*Node{}} }

// Size is the number of distinct nodes built.
func (g *Graph) Size() int { return len(g.nodes) }

func (g *Graph) intern(s shape) *Node {
	if n, ok := g.nodes[s]; ok {
		return n
	}
	n := &Node{shape: s, id: len(g.nodes), source: g.Source, grows: s.op == Exp || s.op == Cosh || s.op == Sinh}
	for _, operand := range n.operands() {
		n.grows, n.depth = n.grows || operand.grows, max(n.depth, operand.depth)
	}
	if s.op == opPartial {
		n.depth++
	}
	g.nodes[s] = n
	return n
}

func (n *Node) operands() []*Node {
	switch {
	case n.a == nil:
		return nil
	case n.b == nil:
		return []*Node{n.a}
	case n.c == nil:
		return []*Node{n.a, n.b}
	}
	return []*Node{n.a, n.b, n.c}
}

func (n *Node) is(value float64) bool { return n.op == opConst && n.value == value }

// Const returns a number.
func (g *Graph) Const(value float64) *Node {
	if value == 0 {
		value = 0 // the table cannot tell −0 from 0
	}
	return g.intern(shape{op: opConst, value: value})
}

// Var returns the derivative in x, of the given order, of a variable.
func (g *Graph) Var(index, order int) *Node {
	return g.intern(shape{op: opVar, index: index, order: order})
}

// Param returns a parameter.
func (g *Graph) Param(index int) *Node { return g.intern(shape{op: opParam, index: index}) }

// Coordinate returns an independent variable.
func (g *Graph) Coordinate(axis Axis) *Node {
	return g.intern(shape{op: opCoordinate, index: int(axis)})
}

// Partial returns the derivative of a along an axis, unexpanded, so that a flux stays a flux.
func (g *Graph) Partial(a *Node, axis Axis) *Node {
	if a.op == opConst || a.op == opParam {
		return g.Const(0)
	}
	return g.intern(shape{op: opPartial, a: a, index: int(axis)})
}

func (g *Graph) binary(op Op, a, b *Node) *Node {
	if a.op == opConst && b.op == opConst {
		return g.Const(op.eval(a.value, b.value, 0))
	}
	if (op == opAdd || op == opMul) && a.id > b.id {
		a, b = b, a
	}
	return g.intern(shape{op: op, a: a, b: b})
}

// Add returns a + b.
func (g *Graph) Add(a, b *Node) *Node {
	switch {
	case a.is(0):
		return b
	case b.is(0):
		return a
	case b.op == Neg:
		return g.Sub(a, b.a)
	case a.op == Neg:
		return g.Sub(b, a.a)
	}
	return g.binary(opAdd, a, b)
}

// Sub returns a − b.
func (g *Graph) Sub(a, b *Node) *Node {
	switch {
	case b.is(0):
		return a
	case a.is(0):
		return g.Apply(Neg, b)
	case a == b && a.op != opConst:
		return g.Const(0)
	case b.op == Neg:
		return g.Add(a, b.a)
	}
	return g.binary(opSub, a, b)
}

// Mul returns a·b.
func (g *Graph) Mul(a, b *Node) *Node {
	if b.op == opConst {
		a, b = b, a
	}
	switch {
	case b.op == opConst:
	case a.is(0):
		return a
	case a.is(1):
		return b
	case a.is(-1):
		return g.Apply(Neg, b)
	case a.op == Neg:
		return g.Apply(Neg, g.Mul(a.a, b))
	case b.op == Neg:
		return g.Apply(Neg, g.Mul(a, b.a))
	}
	return g.binary(opMul, a, b)
}

// Div returns a/b.
func (g *Graph) Div(a, b *Node) *Node {
	if b.is(1) || a.is(0) && b.op != opConst {
		return a
	}
	return g.binary(opDiv, a, b)
}

// Pow returns a^b. Small whole powers become products.
func (g *Graph) Pow(a, b *Node) *Node {
	p := b.value
	switch {
	case b.op != opConst || a.op == opConst:
	case p == 0:
		return g.Const(1)
	case p == 1:
		return a
	case p == 0.5:
		return g.Apply(Sqrt, a)
	case p != math.Trunc(p) || math.Abs(p) > 32:
	case p < 0:
		return g.Div(g.Const(1), g.Pow(a, g.Const(-p)))
	default:
		half := math.Floor(p / 2)
		return g.Mul(g.Pow(a, g.Const(half)), g.Pow(a, g.Const(p-half)))
	}
	return g.binary(opPow, a, b)
}

// Atan2 returns the angle of the point (x, y).
func (g *Graph) Atan2(y, x *Node) *Node { return g.binary(opAtan2, y, x) }

// IfElse returns a where c > 0, and b elsewhere.
func (g *Graph) IfElse(c, a, b *Node) *Node {
	switch {
	case a == b || c.op == opConst && c.value > 0:
		return a
	case c.op == opConst && c.value <= 0:
		return b
	}
	return g.intern(shape{op: opIfElse, a: c, b: a, c: b})
}

// Abs returns |a|.
func (g *Graph) Abs(a *Node) *Node { return g.IfElse(a, a, g.Apply(Neg, a)) }

// Apply returns a function of one argument.
func (g *Graph) Apply(function Op, a *Node) *Node {
	switch {
	case a.op == opConst:
		return g.Const(function.eval(a.value, 0, 0))
	case function == Neg && a.op == Neg, function == Log && a.op == Exp:
		return a.a
	}
	return g.intern(shape{op: function, a: a})
}

// rebuild returns the operation of n on new operands.
func (g *Graph) rebuild(n, a, b, c *Node) *Node {
	g.Source = n.source
	switch n.op {
	case opConst, opVar, opParam, opCoordinate:
		return g.intern(n.shape)
	case opAdd:
		return g.Add(a, b)
	case opSub:
		return g.Sub(a, b)
	case opMul:
		return g.Mul(a, b)
	case opDiv:
		return g.Div(a, b)
	case opPow:
		return g.Pow(a, b)
	case opAtan2:
		return g.Atan2(a, b)
	case opIfElse:
		return g.IfElse(a, b, c)
	case opPartial:
		return g.Partial(a, Axis(n.index))
	}
	return g.Apply(n.op, a)
}

// ordered lists the nodes under the roots, each after its operands.
func ordered(roots []*Node) []*Node {
	var list []*Node
	seen := map[*Node]bool{}
	var visit func(n *Node)
	visit = func(n *Node) {
		if n == nil || seen[n] {
			return
		}
		seen[n] = true
		visit(n.a)
		visit(n.b)
		visit(n.c)
		list = append(list, n)
	}
	for _, root := range roots {
		visit(root)
	}
	return list
}

// pick looks the roots up in a table of results.
func pick[V float64 | *Node](results map[*Node]V, roots []*Node) []V {
	picked := make([]V, len(roots))
	for i, root := range roots {
		picked[i] = results[root]
	}
	return picked
}
