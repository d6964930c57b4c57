package luabind

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/solve"
)

type solutionValue struct {
	*solve.Solution
	model *modelValue
}

func (c *call) solution(m *modelValue, s *solve.Solution) lua.LValue {
	return c.wrap(&solutionValue{s, m})
}

func (s *solutionValue) class() *class { return &solutionClass }

func (s *solutionValue) kind() string { return string(s.Kind()) }

func (s *solutionValue) origin() *modelValue { return s.model }

func (s *solutionValue) parameters() []float64 { return s.Params() }

func (s *solutionValue) finalState() []float64 {
	if !s.Uniform() && !kindOfSolution(s.Solution).pointwise {
		return nil
	}
	return s.Eval(0)
}

// coordinate names the independent variable, with a prime if a variable has taken that name.
func (s *solutionValue) coordinate() string {
	name := kindOfSolution(s.Solution).coordinate
	for slices.Contains(s.Model().Vars, name) {
		name += "'"
	}
	return name
}

func (s *solutionValue) column(c *call, name string, places []float64) []float64 {
	return c.sampled(s.Eval, s.Model().Vars, s.coordinate(), name, places)
}

// summary shows what is cheap, and so not the stability of a PDE's solution.
func (s *solutionValue) summary(c *call) string {
	m, head := s.Model(), s.kind()
	if s.Label() != "" {
		head += " at " + withArticle(string(s.Label())) + " point"
	} else if pushed, err := s.Pushed(); err == nil && pushed {
		head = "pushed front"
	} else if err == nil {
		head = "pulled front"
	} else if kindOfModel(m).timed && s.neutral(c) {
		head = "neutral " + head
	} else if kindOfModel(m).timed {
		head = stabilityWord(s.Stable(c.context())) + head
	}
	var own []string
	for _, name := range []string{"wavelength", "speed", "period"} {
		if value, err := s.Get(c.context(), "."+name); err == nil && (name != "period" || s.Kind() != solve.Wave) {
			own = append(own, assignments([]string{name}, []float64{value}))
		}
	}
	if s.Uniform() {
		own = append(own, assignments(m.Vars, s.Eval(0)))
	}
	lines := []string{strings.TrimSuffix(head+": "+strings.Join(own, ", "), ": ")}
	if len(m.Params) > 0 {
		lines = append(lines, "  at "+assignments(m.Params, s.Params()))
	}
	least, most := s.Extrema()
	for v := 0; v < min(len(m.Vars), 8) && !s.Uniform(); v++ {
		lines = append(lines, fmt.Sprintf("  %s from %.6g to %.6g", m.Vars[v], least[v], most[v]))
	}
	return strings.Join(lines, "\n")
}

// neutral reports a state whose leading mode oscillates, and to rounding neither grows nor decays.
func (s *solutionValue) neutral(c *call) bool {
	const rounding = 1e-12
	values, err := s.Eigenvalues()
	if kindOfModel(s.Model()).discrete {
		values, err = s.Exponents(c.context())
	}
	return err == nil && math.Abs(real(values[0])) <= rounding*math.Abs(imag(values[0]))
}

func stabilityWord(stable bool, err error) string {
	if err != nil {
		return ""
	} else if stable {
		return "stable "
	}
	return "unstable "
}

// measured is a field that is a measure, and nil where the solution does not have it.
func measured(name, doc string, kinds ...string) *field {
	return property(name, "number?", doc, func(c *call, s *solutionValue) lua.LValue {
		value, err := s.Get(c.context(), "."+name)
		if _, lacks := errors.AsType[*solve.UnknownName](err); lacks || c.undefined(err) {
			return lua.LNil
		}
		return lua.LNumber(value)
	}, kinds...)
}

func (c *call) verdict(value bool, err error) lua.LValue {
	if c.undefined(err) {
		return lua.LNil
	}
	return lua.LBool(value)
}

func stateField(name, doc string, of func(s *solutionValue) []float64, kinds ...string) *field {
	return property(name, "State", doc, func(c *call, s *solutionValue) lua.LValue {
		if state := of(s); state != nil {
			return c.record(s.Model().Vars, state)
		}
		return lua.LNil
	}, kinds...)
}

func solutionFields() []*field {
	return []*field{
		kindField(kindsInWords(solutionKinds(), func(k solutionKind) string { return string(k.name) })),
		property("label", "string?", "What kind of special point it is, or nil.", func(_ *call, s *solutionValue) lua.LValue {
			if s.Label() == "" {
				return lua.LNil
			}
			return lua.LString(s.Label())
		}),
		property("model", "Model", "The model that it solves.", func(_ *call, s *solutionValue) lua.LValue { return s.model.value }),
		property("params", "table<string, number>", "The values of the model's parameters.", func(c *call, s *solutionValue) lua.LValue {
			return c.record(s.Model().Params, s.Params())
		}),
		property("tol", "number", "The relative tolerance that it meets.", func(_ *call, s *solutionValue) lua.LValue { return lua.LNumber(s.Tol()) }),
		stateField("state", "An equilibrium, the one at which an orbit or wave has zero amplitude, or the first point of a cycle.", (*solutionValue).finalState),
		stateField("max", "The greatest value of each variable.", func(s *solutionValue) []float64 { _, most := s.Extrema(); return most }),
		stateField("min", "The least value of each variable.", func(s *solutionValue) []float64 { least, _ := s.Extrema(); return least }),
		stateField("mean", "The mean of each variable over the period or interval.", func(s *solutionValue) []float64 { return s.Mean() }, "equilibrium", "orbit", "bvp", "wave"),
		stateField("left", "The state at a front's left end.", func(s *solutionValue) []float64 { return s.Ends()[0] }, "front"),
		stateField("right", "The state at a front's right end.", func(s *solutionValue) []float64 { return s.Ends()[1] }, "front"),
		property("stable", "boolean?", "For an ODE or map, whether all small perturbations decay. For a PDE, whether none grows: a verdict on the whole spectrum. It is nil for fronts and boundary value problems.",
			func(c *call, s *solutionValue) lua.LValue { return c.verdict(s.Stable(c.context())) }),
		property("eigenvalues", "Complex[]", "Those of an equilibrium, by falling real part. For a PDE they are those of uniform perturbations.",
			func(c *call, s *solutionValue) lua.LValue { return c.complexes(must(s.Eigenvalues())(c)) }, "equilibrium"),
		property("multipliers", "Complex[]", "The Floquet multipliers by falling modulus, each to relative accuracy. Those of an autonomous orbit include the trivial one.",
			func(c *call, s *solutionValue) lua.LValue {
				values := must(s.Exponents(c.context()))(c)
				for i, exponent := range values {
					values[i] = solve.Multiplier(exponent)
				}
				return c.complexes(values)
			}, "orbit"),
		property("exponents", "Complex[]", "Their logarithms, which hold what would overflow or underflow.",
			func(c *call, s *solutionValue) lua.LValue { return c.complexes(must(s.Exponents(c.context()))(c)) }, "orbit"),
		measured("period", "The period in time of an orbit, wave or cycle, or of the orbits that are born at a Hopf point.", "equilibrium", "orbit", "wave"),
		measured("wavelength", "A wave's period in space. At an `instability` point of a uniform state it is that of the critical mode.", "equilibrium", "wave"),
		measured("speed", "That of a wave or front, which is steady in z = x − speed·t. At an `instability` point of a uniform state it is that of the critical mode.",
			"equilibrium", "wave", "front"),
		measured("group_velocity", "speed − wavelength · d speed / d wavelength.", "wave"),
		measured("phase_diffusion", "d in λ(k) = i(speed − group_velocity)k − d·k² + …. A wave with d < 0 is Eckhaus-unstable.", "wave"),
		property("max_growth", "number?", "The largest real part of the essential spectrum of a PDE's solution. It is 0 for a stable wave.",
			func(c *call, s *solutionValue) lua.LValue {
				if s.Model().Kind != model.PDE {
					return lua.LNil
				}
				return lua.LNumber(must(s.Get(c.context(), ".max_growth"))(c))
			}, "equilibrium", "wave", "front"),
		property("supercritical", "boolean?", "At a Hopf point, whether the orbits that are born attract within the centre manifold.",
			func(c *call, s *solutionValue) lua.LValue { return c.verdict(s.Supercritical()) }, "equilibrium", "orbit"),
		property("pushed", "boolean?", "For a front into an unstable state, whether it is pushed rather than pulled.",
			func(c *call, s *solutionValue) lua.LValue { return c.verdict(s.Pushed()) }, "front"),
	}
}

func describeSolution() class {
	return class{
		name:   "solution",
		doc:    "A converged solution. Costly fields are computed when they are first read; a field that its kind does not have is nil.",
		fields: withRegisteredKinds(solutionFields()),
		methods: slices.Concat([]*function{{
			name: "solution:eval", args: "(x)", returns: "State", run: method(evalSolution),
			doc:     "The state at any time or place: periodically for an orbit, wave or cycle, and on the whole line for a front.",
			example: "print(rps.models.rps{}:wave{wavelength = 20}:eval(5).a)",
		}, {
			name: "solution:get", args: "(measure)", returns: "number",
			doc: "A measure: a parameter, a variable of an equilibrium, a numeric field, a monitor, `norm` (the root mean square of the state's length), " +
				"`max.a`, `min.a`, `mean.a` or `amplitude.a` for a variable a, a wave's `wavenumber`, or a Hopf point's first `lyapunov` coefficient. " +
				"If you have given a name of these to something of your own, that is meant, and the built-in measure is `.period` and so on.",
			example: `print(rps.models.rps{}:wave{wavelength = 20}:get("min.a"))`,
			run: method(func(c *call, s *solutionValue) lua.LValue {
				return lua.LNumber(must(s.Get(c.context(), c.argument(0, "the measure").text()))(c))
			}),
		}, {
			name: "solution:move_to", returns: "Solution", open: true, run: method(moveSolution),
			doc:     "The solution carried by continuation, round any folds, to other values of parameters, `wavelength`, `speed` or a conserved mean, given by name.",
			options: []option{{"params", "table<string, number>", "Parameters may also be given in a table."}, {"tol", "number", "The default is the solution's own."}},
			example: "print(rps.models.rps{}:wave{wavelength = 20}:move_to{zeta = 1.5, wavelength = 30}.speed)",
		}}, continuationMethods(), []*function{spectrumMethod()}),
	}
}

func evalSolution(c *call, s *solutionValue) lua.LValue {
	at := 0.0
	if in := c.argument(0, "the time or place"); in.given() || !s.Uniform() {
		at = in.time(s.Model())
	}
	if from, to := s.Domain(); s.Kind() == solve.BVP && math.Abs(at-(from+to)/2) > (0.5+1e-9)*(to-from) {
		c.fail("x = %g is outside the interval [%g, %g]", at, from, to)
	}
	return c.record(s.Model().Vars, s.Eval(at))
}

// checkCurrent warns if the Lua function of a solution's model no longer gives its equations.
func (s *solutionValue) checkCurrent(c *call) {
	if s.model.current(c, s.Params()) != s.Model() {
		c.warn("a value that the model's function uses has changed since this solution was computed. It keeps the old equations; " +
			"for the new ones, solve again with it as the `guess`, or make the value a parameter")
	}
}

// targets reads numbers by name.
func (in input) targets(into map[string]float64, except ...string) map[string]float64 {
	for _, name := range in.names(in.asTable()) {
		if !slices.Contains(except, name) {
			into[name] = input{in.call, "`" + name + "`", in.asTable().RawGetString(name)}.number()
		}
	}
	return into
}

func moveSolution(c *call, s *solutionValue) lua.LValue {
	s.checkCurrent(c)
	own := slices.DeleteFunc([]string{"params", "tol"}, func(name string) bool { return slices.Contains(s.Model().Params, name) })
	targets, tol := input{c, "the target", c.table}.targets(map[string]float64{}, own...), 0.0
	if params := c.option("params"); params.given() && slices.Contains(own, "params") {
		params.targets(targets)
	}
	if slices.Contains(own, "tol") {
		tol = or(c.option("tol"), input.tolerance, 0)
	}
	return c.solution(s.model, must(s.MoveTo(c.context(), targets, tol))(c))
}
