package luabind

import (
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/solve"
)

// modelValue is a model with the Lua functions that define it.
type modelValue struct {
	*model.Model
	definition
	// defaults are its own, so that models which differ only in them share their equations.
	defaults []float64
	// frameOf is the PDE of which it is the travelling-frame ODE, and derivedFrom that PDE's equations.
	frameOf     *modelValue
	derivedFrom *model.Model
	value       lua.LValue
}

func (m *modelValue) class() *class { return &modelClass }

func (m *modelValue) kind() string { return string(m.Kind) }

func (m *modelValue) summary(*call) string {
	text := fmt.Sprintf("%s in %s", m.Kind, strings.Join(m.Vars[:min(len(m.Vars), 12)], ", "))
	if len(m.Vars) > 12 {
		text += fmt.Sprintf(", … (%d variables)", len(m.Vars))
	}
	if m.Kind == model.BVP {
		text += fmt.Sprintf(" on [%g, %g]", m.Interval[0], m.Interval[1])
	}
	if len(m.Params) > 0 {
		text += " with " + assignments(m.Params, m.defaults)
	}
	return text
}

func (c *call) wrapModel(m *modelValue) lua.LValue {
	m.value = c.wrap(m)
	return m.value
}

// current traces the model again, so that a change in an upvalue or global takes effect, and
// checks it at some parameters unless they are nil.
func (m *modelValue) current(c *call, params []float64) *model.Model {
	if m.frameOf == nil {
		m.Model = m.trace(c, m.Model, params)
	} else if pde := m.frameOf.current(c, params); pde != m.derivedFrom {
		m.Model, m.derivedFrom = must(pde.Comoving())(c), pde
	}
	return m.Model
}

// settings reads `params` and `tol`, and gives the model as it is now.
func (m *modelValue) settings(c *call, defaults []float64) (*model.Model, solve.Settings) {
	settings := solve.Settings{Params: c.option("params").named("parameter", m.Params, defaults), Tol: or(c.option("tol"), input.tolerance, defaultTol)}
	return m.current(c, settings.Params), settings
}

func (in input) state(m *model.Model) []float64 { return in.named("variable", m.Vars, m.Near) }

func defineModel(kind model.Kind) func(*call) int {
	return func(c *call) int {
		m := &model.Model{Kind: kind}
		c.readNames(m)
		m.Positive, m.Near = make([]bool, len(m.Vars)), make([]float64, len(m.Vars))
		for _, name := range c.positiveNames(m.Vars) {
			v := slices.Index(m.Vars, name)
			if v < 0 {
				c.unknown("variable", name, m.Vars)
			}
			m.Positive[v], m.Near[v] = true, 1
		}
		m.Near = c.option("near").state(m)
		d := definition{rhs: c.option("rhs").function()}
		if kind == model.BVP {
			d.bc, d.integrals = c.option("bc").function(), or(c.option("integrals"), input.function, nil)
			m.Interval = or(c.option("interval"), input.interval, [2]float64{0, 1})
			if width := m.Interval[1] - m.Interval[0]; width-width != 0 {
				c.fail("`interval` must be finite; truncate it, or map it onto a finite one")
			}
		}
		return c.give(c.wrapModel(&modelValue{Model: d.trace(c, m, m.Defaults), definition: d, defaults: m.Defaults}))
	}
}

// maxParameters keeps searches among their names quick.
const maxParameters = 10_000

func (c *call) readNames(m *model.Model) {
	if vars := c.option("vars"); vars.value.Type() != lua.LTTable {
		vars.refuse(`a list of names, such as {"u", "v"}`)
	}
	m.Vars = list(c.option("vars"), input.text)
	if len(m.Vars) == 0 || len(m.Vars) > model.MaxVariables {
		c.fail("`vars` must list from 1 to %d names in quotes, not %d", model.MaxVariables, len(m.Vars))
	}
	for v, name := range m.Vars {
		if slices.Contains(m.Vars[:v], name) || name == "" {
			c.fail("`vars` must be distinct names, but has %q twice or empty", name)
		}
	}
	params := c.option("params")
	if params.given() {
		m.Params = c.names(params.asTable())
	}
	if len(m.Params) > maxParameters {
		c.fail("`params` has %d names, and the limit is %d; keep those that never vary in a Lua table", len(m.Params), maxParameters)
	}
	m.Defaults = params.named("parameter", m.Params, make([]float64, len(m.Params)))
	for _, name := range m.Params {
		if slices.Contains(m.Vars, name) {
			c.fail("%q is both a variable and a parameter; rename one", name)
		}
	}
}

func (c *call) positiveNames(vars []string) []string {
	positive := c.option("positive")
	if positive.value.Type() == lua.LTTable {
		return list(positive, input.text)
	} else if positive.given() && positive.value.Type() != lua.LTBool {
		positive.refuse("true, or a list of variables")
	} else if positive.flag() {
		return vars
	}
	return nil
}

var (
	varsOption     = option{"vars", "string[]", "The names of the variables."}
	defaultsOption = option{"params", "table<string, number>", "The parameters, with their default values."}
	positiveOption = option{"positive", "boolean|string[]", "The variables that stay positive, or true for all. The engine may then work in their logarithms; you never see those."}
	nearOption     = option{"near", "State", "A default guess of the steady state. A variable with none starts at 0, or at 1 if it is `positive`."}
)

func modelFunctions() []*function {
	return []*function{{
		name: "rps.pde", returns: "Model", run: defineModel(model.PDE),
		doc: "Defines the partial differential equations u_t = rhs(u, p, at). `rhs` is ordinary Lua, with `math.*`, `rps.dx`, `rps.dy`, " +
			"`rps.laplacian` and `rps.ifelse`. It is traced once, and all else is derived from that.",
		options: []option{varsOption, defaultsOption,
			{"rhs", "fun(u: State, p: table<string, number>, at: {x: number, y: number, t: number}): table", "Gives the rates, by name or in the order of `vars`."},
			positiveOption, nearOption},
		example: `local model = rps.pde{vars = {"u", "v"}, params = {b = 3}, near = {u = 1, v = 3}, rhs = function(u, p)
  local reaction = u.u ^ 2 * u.v - p.b * u.u
  return {u = 1 - u.u + reaction + rps.dx(u.u, 2), v = -reaction + rps.dx(u.v, 2)}
end}
print(model:wave{wavelength = 20}.speed)`,
	}, {
		name: "rps.ode", returns: "Model", run: defineModel(model.ODE),
		doc: "Defines the ordinary differential equations u' = rhs(u, p, t).",
		options: []option{varsOption, defaultsOption,
			{"rhs", "fun(u: State, p: table<string, number>, t: number): table", "Gives the rates, by name or in the order of `vars`."},
			positiveOption, nearOption},
		example: `local model = rps.ode{vars = {"x"}, params = {p = 4}, rhs = function(u, p) return {p.p - u.x ^ 2} end}
print(model:equilibrium{guess = {x = 1}})`,
	}, {
		name: "rps.bvp", returns: "Model", run: defineModel(model.BVP),
		doc: "Defines the boundary value problem u' = rhs(u, p, x).",
		options: []option{varsOption, defaultsOption,
			{"interval", "number[]", "The ends {a, b}. The default is {0, 1}."},
			{"rhs", "fun(u: State, p: table<string, number>, x: number): table", "Gives the derivatives, by name or in the order of `vars`."},
			{"bc", "fun(left: State, right: State, p: table<string, number>): number[]", "Gives the residuals of the boundary conditions."},
			{"integrals", "fun(u: State, p: table<string, number>, x: number): number[]", "Gives integrands whose integrals vanish."}},
		example: `local bratu = rps.bvp{vars = {"u", "v"}, params = {lambda = 1}, interval = {0, 1},
  rhs = function(u, p) return {u.v, -p.lambda * math.exp(u.u)} end,
  bc = function(left, right) return {left.u, right.u} end}
print(bratu:solve{}.max.u)`,
	}}
}

func describeModel() class {
	return class{
		name: "model", doc: "A system of equations, from `rps.models` or from a function such as `rps.pde`.",
		fields: []*field{
			kindField(kindsInWords(modelKinds(), func(k modelKind) string { return string(k.name) })),
			property("vars", "string[]", "The names of the variables.", func(c *call, m *modelValue) lua.LValue { return c.strings(m.Vars) }),
			property("params", "table<string, number>", "The default parameters.", func(c *call, m *modelValue) lua.LValue { return c.record(m.Params, m.defaults) }),
		},
		methods: append(gather(func(e extension) []*function { return e.methods() }), &function{
			name: "pde:comoving", args: "()", returns: "Model", kinds: []string{"pde"},
			doc:     "The equations of U(x − speed·t) as an ODE in z, with the further parameter `speed` and the variables `a`, `a_z`, `a_zz`, ….",
			example: "print(rps.models.rps{}:comoving())",
			run: method(func(c *call, m *modelValue) lua.LValue {
				ode := &modelValue{frameOf: m}
				ode.defaults = append(slices.Clone(m.defaults), ode.current(c, nil).Defaults[len(m.defaults):]...)
				return c.wrapModel(ode)
			}),
		}, &function{
			name: "model:with", returns: "Model", open: true,
			doc:     "The same model with other default parameters, given by name.",
			example: "print(rps.models.rps{}:with{zeta = 2})",
			run: method(func(c *call, m *modelValue) lua.LValue {
				other := *m
				other.defaults = input{c, "params", c.table}.named("parameter", m.Params, m.defaults)
				return c.wrapModel(&other)
			}),
		}),
	}
}

// kindField documents what every object has.
func kindField(doc string) *field { return &field{option: option{"kind", "string", doc}} }
