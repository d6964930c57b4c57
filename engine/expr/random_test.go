package expr

import (
	"math"
	"math/rand/v2"
)

// formula is one expression built twice: as a node, and as plain Go that simplifies nothing.
type formula struct {
	node *Node
	eval func(p Point) float64
}

// The leaves of random formulas.
const (
	variables  = 2
	derivative = 2 // the highest
	parameters = 2
)

type generator struct {
	*rand.Rand
	g    *Graph
	made []formula // reused, so that nodes are shared and the simplifications apply
}

func newGenerator(seed int) *generator {
	return &generator{Rand: rand.New(rand.NewPCG(uint64(seed), 1)), g: NewGraph()}
}

func (r *generator) constant(x float64) formula {
	return formula{r.g.Const(x), func(Point) float64 { return x }}
}

func (r *generator) leaf() formula {
	v, order, param := r.IntN(variables), r.IntN(derivative+1), r.IntN(parameters)
	switch r.IntN(8) {
	case 0, 1:
		return r.constant([]float64{0, 1, -1, 2, 0.5, -0.7}[r.IntN(6)])
	case 2, 3:
		return formula{r.g.Param(param), func(p Point) float64 { return p.Params[param] }}
	case 4:
		return formula{r.g.Coordinate(X), func(p Point) float64 { return p.Coordinates[X] }}
	}
	return formula{r.g.Var(v, order), func(p Point) float64 { return p.Var(v, order) }}
}

func join(build func(a, b *Node) *Node, f func(a, b float64) float64, a, b formula) formula {
	return formula{build(a.node, b.node), func(p Point) float64 { return f(a.eval(p), b.eval(p)) }}
}

func (r *generator) apply(op Op, f func(float64) float64, a formula) formula {
	return formula{r.g.Apply(op, a.node), func(p Point) float64 { return f(a.eval(p)) }}
}

func (r *generator) add(a, b formula) formula {
	return join(r.g.Add, func(a, b float64) float64 { return a + b }, a, b)
}

func (r *generator) mul(a, b formula) formula {
	return join(r.g.Mul, func(a, b float64) float64 { return a * b }, a, b)
}

// formula keeps each argument inside its function's domain, and values of moderate size.
func (r *generator) formula(depth int) formula {
	switch {
	case len(r.made) > 0 && r.IntN(6) == 0:
		return r.made[r.IntN(len(r.made))]
	case depth == 0:
		return r.leaf()
	}
	f := r.operation(func() formula { return r.formula(max(depth-1-r.IntN(2), 0)) })
	r.made = append(r.made, f)
	return f
}

func (r *generator) operation(operand func() formula) formula {
	g, a := r.g, operand()
	small := func() formula { return r.mul(r.constant(0.8), r.apply(Sin, math.Sin, a)) }
	positive := func() formula { return r.add(r.constant(1.5), small()) }
	switch choice := r.IntN(32); choice {
	case 0, 1, 2:
		return r.add(a, operand())
	case 3, 4, 5:
		return join(g.Sub, func(a, b float64) float64 { return a - b }, a, operand())
	case 6, 7, 8, 9:
		return r.mul(a, operand())
	case 10, 11:
		return r.apply(Neg, func(x float64) float64 { return -x }, a)
	case 12:
		return join(g.Div, func(a, b float64) float64 { return a / b }, operand(), positive())
	case 13:
		return join(g.Div, func(a, b float64) float64 { return a / b }, operand(), r.apply(Exp, math.Exp, small()))
	case 14:
		return join(g.Pow, math.Pow, positive(), r.apply(Tanh, math.Tanh, operand()))
	case 15:
		return join(g.Pow, math.Pow, positive(), r.constant([]float64{-3, -1, -0.5, 0.5, 1.7}[r.IntN(5)]))
	case 16:
		return join(g.Pow, math.Pow, small(), r.constant([]float64{0, 1, 2, 5, 33}[r.IntN(5)]))
	case 17:
		return join(g.Atan2, math.Atan2, operand(), positive())
	case 18:
		c, b := r.add(operand(), r.constant(r.NormFloat64())), operand()
		return formula{g.IfElse(c.node, a.node, b.node), func(p Point) float64 {
			if c.eval(p) > 0 {
				return a.eval(p)
			}
			return b.eval(p)
		}}
	case 19:
		return formula{g.Abs(a.node), func(p Point) float64 { return math.Abs(a.eval(p)) }}
	case 20:
		return r.apply(Floor, math.Floor, r.add(a, r.constant(r.Float64())))
	case 21:
		return r.apply(Log, math.Log, r.apply(Exp, math.Exp, small()))
	case 22:
		return r.apply(Log, math.Log, positive())
	case 23:
		return r.apply(Sqrt, math.Sqrt, positive())
	case 24:
		return r.apply(Cos, math.Cos, a)
	case 25:
		return r.apply(Atan, math.Atan, a)
	default:
		ops := []Op{Exp, Tan, Asin, Acos, Sinh, Cosh}
		return r.apply(ops[choice-26], []func(float64) float64{math.Exp, math.Tan, math.Asin, math.Acos, math.Sinh, math.Cosh}[choice-26], small())
	}
}

func (r *generator) formulas(count, depth int) (list []formula, nodes []*Node) {
	for i := range count {
		list = append(list, r.formula(depth))
		nodes = append(nodes, list[i].node)
	}
	return list, nodes
}

func (r *generator) numbers(count int) []float64 {
	x := make([]float64, count)
	for i := range x {
		x[i] = 3*r.Float64() - 1.5
	}
	return x
}

// pointAt reads point j of a batch, in the layout of a System whose variables reach the derivative.
func pointAt(in, params []float64, count, j int) Point {
	return Point{
		func(v, order int) float64 { return in[(v*(derivative+1)+order)*count+j] },
		params, [3]float64{X: in[len(in)-count+j]},
	}
}

// difference is the derivative of f at 0, to fourth order.
func difference(f func(h float64) float64) float64 {
	const h = 1e-5
	return (8*(f(h)-f(-h)) - (f(2*h) - f(-2*h))) / (12 * h)
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*(1+math.Abs(want))
}

func uniform(x float64) Point {
	return Point{func(int, int) float64 { return x }, []float64{x, x}, [3]float64{x, x, x}}
}
