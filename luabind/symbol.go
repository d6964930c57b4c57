package luabind

import (
	"math"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
)

// symbol is the value of an expression while a model's function is traced.
type symbol struct {
	node  *expr.Node
	trace *trace
}

// maxNodes bounds the size of a model's equations.
const maxNodes = 200_000

const branchRemedy = "a model's function is traced once for all values of its variables and parameters, so it cannot branch on them; " +
	"write rps.ifelse(c, a, b), which is a where c > 0 and b elsewhere, or use math.min, math.max and math.abs"

func nodeOf(value lua.LValue) *symbol {
	if data, ok := value.(*lua.LUserData); ok {
		s, _ := data.Value.(*symbol)
		return s
	}
	return nil
}

func (c *call) symbol(node *expr.Node) lua.LValue {
	if c.tracing.graph.Size() > maxNodes {
		c.fail("the equations have more than %d operations, which is the limit", maxNodes)
	} else if node.TooDeep() {
		c.fail("derivatives are nested to an order above %d, which is the limit; make an inner one a further variable", expr.MaxDepth)
	}
	return &lua.LUserData{Value: &symbol{node, c.tracing}, Env: c.L.G.Global, Metatable: c.symbols}
}

// node turns an operand into an expression of the current trace.
func (in input) node() *expr.Node {
	s := nodeOf(in.value)
	if in.tracing == nil || s != nil && s.trace != in.tracing {
		in.fail("a traced value was kept after the model's function returned; compute it afresh in each call")
	} else if s != nil {
		return s.node
	}
	if text, ok := in.value.(lua.LString); ok {
		if x, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
			in.value = lua.LNumber(x)
		}
	}
	if x, ok := in.value.(lua.LNumber); ok && math.IsNaN(float64(x)) {
		in.fail("%s is NaN, whatever the state; look for 0/0, or the root or logarithm of a negative number", in.name)
	}
	return in.tracing.graph.Const(in.such("a number or an expression in the model's variables", func(float64) bool { return true }))
}

// operation builds an expression from those of its operands.
type operation func(g *expr.Graph, a []*expr.Node) *expr.Node

// operands gives the arguments of a call as expressions.
func (c *call) operands(count int) []*expr.Node {
	nodes := make([]*expr.Node, count)
	for i := range nodes {
		nodes[i] = input{c, "operand " + strconv.Itoa(i+1), c.L.Get(i + 1)}.node()
	}
	c.tracing.graph.Source = strings.TrimSuffix(c.where(), ":")
	return nodes
}

func (c *call) apply(count int, op operation) int {
	nodes := c.operands(count)
	return c.give(c.symbol(op(c.tracing.graph, nodes)))
}

func (c *call) anySymbol() bool {
	for i := 1; i <= c.L.GetTop(); i++ {
		if nodeOf(c.L.Get(i)) != nil {
			return true
		}
	}
	return false
}

func binary(op func(g *expr.Graph, a, b *expr.Node) *expr.Node) operation {
	return func(g *expr.Graph, a []*expr.Node) *expr.Node { return op(g, a[0], a[1]) }
}

func unary(op expr.Op) operation {
	return func(g *expr.Graph, a []*expr.Node) *expr.Node { return g.Apply(op, a[0]) }
}

func scaled(factor float64, op operation) operation {
	return func(g *expr.Graph, a []*expr.Node) *expr.Node { return g.Mul(g.Const(factor), op(g, a)) }
}

func identity(_ *expr.Graph, a []*expr.Node) *expr.Node { return a[0] }

func ceiling(g *expr.Graph, a *expr.Node) *expr.Node {
	return g.Apply(expr.Neg, g.Apply(expr.Floor, g.Apply(expr.Neg, a)))
}

func modulo(g *expr.Graph, a, b *expr.Node) *expr.Node {
	return g.Sub(a, g.Mul(b, g.Apply(expr.Floor, g.Div(a, b))))
}

func remainder(g *expr.Graph, a, b *expr.Node) *expr.Node {
	ratio := g.Div(a, b)
	return g.Sub(a, g.Mul(b, g.IfElse(ratio, g.Apply(expr.Floor, ratio), ceiling(g, ratio))))
}

func extreme(sign float64) operation {
	return func(g *expr.Graph, a []*expr.Node) *expr.Node {
		best := a[0]
		for _, next := range a[1:] {
			best = g.IfElse(g.Mul(g.Const(sign), g.Sub(next, best)), next, best)
		}
		return best
	}
}

// openSymbols makes operators and the math library work on traced values.
func (lib *library) openSymbols(L *lua.LState) {
	lib.symbols = L.NewTable()
	set := func(event string, run func(c *call) int) {
		lib.symbols.RawSetString(event, L.NewFunction(func(L *lua.LState) int { return run(&call{L: L, library: lib}) }))
	}
	for event, op := range map[string]func(g *expr.Graph, a, b *expr.Node) *expr.Node{
		"__add": (*expr.Graph).Add, "__sub": (*expr.Graph).Sub, "__mul": (*expr.Graph).Mul,
		"__div": (*expr.Graph).Div, "__pow": (*expr.Graph).Pow, "__mod": modulo,
	} {
		set(event, func(c *call) int { return c.apply(2, binary(op)) })
	}
	set("__unm", func(c *call) int { return c.apply(1, unary(expr.Neg)) })
	set("__tostring", func(c *call) int { return c.give(lua.LString("<traced value>")) })
	for _, event := range []string{"__lt", "__le", "__eq"} {
		set(event, func(c *call) int { c.fail(branchRemedy); return 0 })
	}

	library := L.GetGlobal("math").(*lua.LTable)
	for count, operations := range []map[string]operation{
		0: {"max": extreme(1), "min": extreme(-1)},
		1: {
			"exp": unary(expr.Exp), "log": unary(expr.Log), "sqrt": unary(expr.Sqrt), "floor": unary(expr.Floor),
			"sin": unary(expr.Sin), "cos": unary(expr.Cos), "tan": unary(expr.Tan),
			"asin": unary(expr.Asin), "acos": unary(expr.Acos), "atan": unary(expr.Atan),
			"sinh": unary(expr.Sinh), "cosh": unary(expr.Cosh), "tanh": unary(expr.Tanh),
			"log10": scaled(math.Log10E, unary(expr.Log)), "deg": scaled(180/math.Pi, identity), "rad": scaled(math.Pi/180, identity),
			"abs":  func(g *expr.Graph, a []*expr.Node) *expr.Node { return g.Abs(a[0]) },
			"ceil": func(g *expr.Graph, a []*expr.Node) *expr.Node { return ceiling(g, a[0]) },
		},
		2: {
			"pow": binary((*expr.Graph).Pow), "atan2": binary((*expr.Graph).Atan2), "fmod": binary(remainder), "mod": binary(remainder),
			"ldexp": func(g *expr.Graph, a []*expr.Node) *expr.Node { return g.Mul(a[0], g.Pow(g.Const(2), a[1])) },
		},
	} {
		for name, op := range operations {
			fn := library.RawGetString(name).(*lua.LFunction)
			numeric := fn.GFunction
			fn.GFunction = func(L *lua.LState) int {
				if lib.tracing == nil {
					return numeric(L)
				} else if c := (&call{L: L, library: lib}); !c.anySymbol() {
					return numeric(L)
				} else if count == 0 {
					return c.apply(L.GetTop(), op)
				} else {
					return c.apply(count, op)
				}
			}
		}
	}
}

func symbolFunctions() []*function {
	const heat = "rps.pde{vars = {\"u\"}, rhs = function(u) return {%s} end}"
	example := func(rate string) string { return "print(" + strings.Replace(heat, "%s", rate, 1) + ")" }
	derivative := func(axis expr.Axis) func(*call) int {
		return func(c *call) int {
			order := or(c.argument(1, "the order"), func(in input) int { return in.whole(0, 8) }, 1)
			return c.differentiate(order, func(g *expr.Graph, node *expr.Node) *expr.Node {
				for range order {
					node = g.Partial(node, axis)
				}
				return node
			})
		}
	}
	return []*function{{
		name: "rps.dx", args: "(e, n)", returns: "number", run: derivative(expr.X), example: example("rps.dx(u.u * rps.dx(u.u)) - rps.dx(u.u, 4)"),
		doc: "The n-th derivative in x of any expression, inside the `rhs` of a PDE. n is 1 by default.",
	}, {
		name: "rps.dy", args: "(e, n)", returns: "number", run: derivative(expr.Y), example: example("rps.dx(u.u, 2) + 4 * rps.dy(u.u, 2)"),
		doc: "The n-th derivative in y. It vanishes for waves, fronts and simulations on a line.",
	}, {
		name: "rps.laplacian", args: "(e)", returns: "number", example: example("rps.laplacian(u.u) + u.u * (1 - u.u)"),
		doc: "The sum of the second derivatives in x and y.",
		run: func(c *call) int {
			return c.differentiate(2, func(g *expr.Graph, node *expr.Node) *expr.Node {
				return g.Add(g.Partial(g.Partial(node, expr.X), expr.X), g.Partial(g.Partial(node, expr.Y), expr.Y))
			})
		},
	}, {
		name: "rps.ifelse", args: "(c, a, b)", returns: "number", example: "print(rps.ifelse(3 - 2, 10, 20))",
		doc: "a where c > 0, and b elsewhere. Inside a model it takes the place of `if`, which cannot be traced.",
		run: func(c *call) int {
			if c.arg(0).Type() == lua.LTBool {
				c.fail("the condition is a number, and counts as true where it is positive: write x - y for x > y")
			} else if c.anySymbol() {
				return c.apply(3, func(g *expr.Graph, a []*expr.Node) *expr.Node { return g.IfElse(a[0], a[1], a[2]) })
			}
			values := [3]float64{c.argument(0, "c").anyNumber(), c.argument(1, "a").anyNumber(), c.argument(2, "b").anyNumber()}
			if c.tracing != nil && math.IsNaN(values[0]) {
				c.argument(0, "c").refuse("a number that has a sign")
			} else if values[0] > 0 {
				return c.give(lua.LNumber(values[1]))
			}
			return c.give(lua.LNumber(values[2]))
		},
	}}
}

// differentiate applies a derivative to the first argument. That of a number is 0.
func (c *call) differentiate(order int, derive func(*expr.Graph, *expr.Node) *expr.Node) int {
	if c.tracing != nil && c.tracing.kind != model.PDE {
		c.fail("only a PDE has derivatives in space; for an ODE or a boundary value problem, make the derivative a further variable")
	}
	if c.anySymbol() {
		return c.apply(1, func(g *expr.Graph, a []*expr.Node) *expr.Node { return derive(g, a[0]) })
	}
	if _, whole := c.arg(0).(*lua.LTable); whole {
		c.fail("it takes one variable or expression, such as u.a, not the whole state")
	}
	if c.tracing != nil { // or a constant that is NaN would silently become 0
		c.argument(0, "the expression").number()
	}
	if value := c.argument(0, "the expression").anyNumber(); order == 0 {
		return c.give(lua.LNumber(value))
	}
	return c.give(lua.LNumber(0))
}
