package luabind

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/internal/lazy"
	"github.com/rpslua/rpslua/internal/lua51"
)

// trace is one call of a model's function with symbols in place of numbers.
type trace struct {
	graph *expr.Graph
	kind  model.Kind
}

// leaves gives the arguments of a model's function: symbols, or numbers for a check.
type leaves struct {
	variable   func(index int) lua.LValue
	parameter  func(index int) lua.LValue
	coordinate func(expr.Axis) lua.LValue
}

// equations is one of the functions that define a model.
type equations struct {
	// name is "rhs", "bc" or "integrals".
	name  string
	fn    *lua.LFunction
	model *model.Model
}

// strictTable holds named values, by position too, and refuses other names.
func (c *call) strictTable(what string, names []string, value func(i int) lua.LValue) *lua.LTable {
	table, meta, lib := c.L.CreateTable(0, len(names)), c.L.CreateTable(0, 1), c.library
	for i, name := range names {
		table.RawSetString(name, value(i))
	}
	meta.RawSetString("__index", c.L.NewFunction(func(L *lua.LState) int {
		c := &call{L: L, library: lib}
		if i, ok := L.Get(2).(lua.LNumber); !ok || what != "variable" {
			c.unknown(what, L.Get(2).String(), names)
		} else if i >= 1 && i <= lua.LNumber(len(names)) {
			return c.give(table.RawGetString(names[int(i)-1]))
		}
		return 0
	}))
	table.Metatable = meta
	return table
}

func (e equations) arguments(c *call, l leaves) []lua.LValue {
	m := e.model
	u, p := c.strictTable("variable", m.Vars, l.variable), c.strictTable("parameter", m.Params, l.parameter)
	switch {
	case e.name == "bc":
		return []lua.LValue{u, c.strictTable("variable", m.Vars, func(i int) lua.LValue { return l.variable(len(m.Vars) + i) }), p}
	case m.Kind == model.PDE:
		return []lua.LValue{u, p, c.strictTable("coordinate", []string{"x", "y", "t"}, func(i int) lua.LValue { return l.coordinate(expr.Axis(i)) })}
	case kindOfModel(m).timed:
		return []lua.LValue{u, p, l.coordinate(expr.T)}
	}
	return []lua.LValue{u, p, l.coordinate(expr.X)}
}

// at is the function's own file and line.
func (e equations) at() string {
	if e.fn.IsG {
		return "`" + e.name + "`"
	}
	return fmt.Sprintf("`%s` (%s:%d)", e.name, e.fn.Proto.SourceName, e.fn.Proto.LineDefined)
}

// entries picks the values out of what the function returned.
func (e equations) entries(c *call, results []lua.LValue) []input {
	vars := e.model.Vars
	table, ok := append(results, lua.LNil)[0].(*lua.LTable)
	if !ok || len(results) > 1 {
		c.fail("%s must return one table, as in `return {…}`, but returns %s", e.at(), describeAll(results))
	}
	whole := input{c, "the result of " + e.at(), table}
	if e.name != "rhs" {
		return list(whole, func(in input) input { return in })
	}
	c.checkKeys(table, "variable", vars)
	count, named := table.MaxN(), len(c.names(table))
	if count > 0 && named > 0 {
		c.fail("%s returns some rates by name and some by position; do one or the other", e.at())
	} else if named == 0 && count != len(vars) {
		c.fail("%s returns %d entries for the %d variables %s; it needs one for each", e.at(), count, len(vars), strings.Join(vars, ", "))
	}
	entries := make([]input, len(vars))
	for i, name := range vars {
		entries[i] = input{c, "the rate of " + name + " from " + e.at(), table.RawGetInt(i + 1)}
		if named > 0 {
			entries[i].value = table.RawGetString(name)
		}
		if !entries[i].given() {
			c.fail("%s returns no rate for the variable %s; it needs one for each", e.at(), name)
		}
	}
	return entries
}

func describeAll(values []lua.LValue) string {
	if len(values) == 1 {
		return describe(values[0])
	}
	return fmt.Sprintf("%d values", len(values))
}

var untraceable = lazy.Regexp(`^(.*?:\d+:) (attempt to compare .*userdata.*|'for' .* must be a number|for statement .*|bad argument .*got userdata\)|attempt to concatenate .*userdata.*)$`)

// record calls the function with symbols.
func (e equations) record(c *call) (nodes []*expr.Node) {
	g, outer := expr.NewGraph(), c.tracing
	c.tracing = &trace{g, e.model.Kind}
	defer func() { c.tracing = outer }()
	results, err := lua51.Call(c.L, e.fn, e.arguments(c, leaves{
		variable:   func(i int) lua.LValue { return c.symbol(g.Var(i, 0)) },
		parameter:  func(i int) lua.LValue { return c.symbol(g.Param(i)) },
		coordinate: func(axis expr.Axis) lua.LValue { return c.symbol(g.Coordinate(axis)) },
	})...)
	if err != nil {
		if parts := untraceable().FindStringSubmatch(err.Error()); parts != nil && strings.HasPrefix(parts[2], "attempt to compare") {
			lua51.Raise(c.L, errors.New(parts[1]+" "+branchRemedy))
		} else if parts != nil {
			lua51.Raise(c.L, errors.New(parts[0]+": in a model's function the variables and parameters are traced values, not numbers. "+
				"Arithmetic, math.* and rps.ifelse work on them; keep whole numbers such as a count of cells in a local outside the function"))
		}
		c.check(err)
	}
	for _, entry := range e.entries(c, results) {
		nodes = append(nodes, entry.node())
	}
	return nodes
}

// verify calls the function with numbers, since `==` and `not` cannot be intercepted, and would be
// traced as if they never held.
func (e equations) verify(c *call, nodes []*expr.Node, params []float64) {
	outer := c.tracing
	c.tracing = nil
	defer func() { c.tracing = outer }()
	for _, value := range []func(i int) float64{
		func(i int) float64 { return 0.3 + 0.2*scatter(i) },
		func(int) float64 { return 0 },
		func(int) float64 { return 1 },
	} {
		point := expr.Point{Var: func(i, _ int) float64 { return value(i) }, Params: params, Coordinates: [3]float64{value(-2), value(-3), value(-4)}}
		results, err := lua51.Call(c.L, e.fn, e.arguments(c, leaves{
			variable:   func(i int) lua.LValue { return lua.LNumber(value(i)) },
			parameter:  func(i int) lua.LValue { return lua.LNumber(params[i]) },
			coordinate: func(axis expr.Axis) lua.LValue { return lua.LNumber(point.Coordinates[axis]) },
		})...)
		if _, own := errors.AsType[*lua51.Error](err); own && lua51.Context(c.L).Err() == nil {
			continue // the model may refuse such a state
		}
		c.check(err)
		entries := e.entries(c, results)
		if len(entries) != len(nodes) {
			c.fail("%s returns a different number of entries for some values: %s", e.at(), branchRemedy)
		}
		traced := point.Eval(nodes)
		for i, entry := range entries {
			if direct, ok := entry.value.(lua.LNumber); ok && differs(point, nodes[i], traced[i], float64(direct)) {
				c.fail("%s gives %.8g when it is called with numbers, but %.8g when it is traced. It may test a value with == or ~=: %s", entry.name, direct, traced[i], branchRemedy)
			}
		}
	}
}

// scatter gives number j of a fixed pseudo-random sequence between −1 and 1.
func scatter(j int) float64 { return 2*rand.New(rand.NewPCG(uint64(j), 0)).Float64() - 1 }

// differs allows for rounding, which it measures by moving the point a little.
func differs(point expr.Point, node *expr.Node, traced, direct float64) bool {
	if math.IsNaN(direct) || math.IsInf(direct, 0) || math.Abs(traced-direct) <= 1e-9*math.Abs(direct) {
		return false
	}
	moved := point
	moved.Var = func(i, order int) float64 { return point.Var(i, order) * (1 + 1e-9*scatter(i)) }
	moved.Params = slices.Clone(point.Params)
	for j := range moved.Params {
		moved.Params[j] *= 1 + 1e-9*scatter(len(moved.Params)+j)
	}
	return !(math.Abs(traced-direct) <= math.Abs(moved.Eval([]*expr.Node{node})[0]-traced)+1e-14)
}

// definition holds a model's functions, from which it can be traced again.
type definition struct{ rhs, bc, integrals *lua.LFunction }

// trace returns a model like the given one, with the equations as the functions give them now.
func (d definition) trace(c *call, like *model.Model, params []float64) *model.Model {
	m := &model.Model{Kind: like.Kind, Vars: like.Vars, Params: like.Params, Defaults: like.Defaults,
		Near: like.Near, Positive: like.Positive, Interval: like.Interval}
	same := true
	for _, part := range []struct {
		equations
		before []*expr.Node
		nodes  *[]*expr.Node
	}{
		{equations{"rhs", d.rhs, m}, like.Rates, &m.Rates},
		{equations{"bc", d.bc, m}, like.Boundary, &m.Boundary},
		{equations{"integrals", d.integrals, m}, like.Integrands, &m.Integrands},
	} {
		if part.fn == nil {
			continue
		}
		*part.nodes = part.record(c)
		if !expr.Same(*part.nodes, part.before) {
			if same = false; !expr.Same(*part.nodes, part.record(c)) {
				c.fail("%s gives other equations each time it is called. It must not use math.random, the clock or a counter: draw such numbers once, outside it", part.at())
			}
		}
		if params != nil {
			part.verify(c, *part.nodes, params)
		}
	}
	if same && like.Rates != nil {
		return like
	}
	return m
}
