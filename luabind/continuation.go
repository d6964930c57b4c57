package luabind

import (
	"context"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/solve"
)

const foldExample = `local model = rps.ode{vars = {"x"}, params = {a = 0, b = 1}, rhs = function(u, p) return {p.a + p.b * u.x - u.x ^ 3} end}
`

func continuationMethods() []*function {
	shared := []option{
		{"range", "table", "{low, high} for `vary`, or bounds by measure, as in {rho = {10, 30}, period = {0, 10}}. A branch that leaves them ends exactly on the bound."},
		{"direction", "string", `"both" (the default), "up" or "down": how ` + "`vary`" + ` first changes.`},
		{"hold", "string", `What a wave keeps as a parameter varies: "wavelength" (the default) or "speed".`},
		{"monitors", "table<string, fun(solution: Solution): number>", "Further measures, by name."},
		{"on_step", "fun(solution: Solution): boolean?", "Is called with each new solution, and ends that direction by returning false."},
		{"stability", "boolean", "Watches the whole spectrum of a wave or uniform state, and labels `instability` where a part of it away from the origin crosses the axis."},
		{"max_steps", "integer", "The most steps in each direction, 2000 by default."},
		{"step", "number", "The change of `vary` in the first step. Steps adapt, so it is seldom needed."},
		{"max_step", "number", "The largest change of `vary` in one step."},
		{"tol", "number", "The relative tolerance. The default is the solution's own."},
	}
	options := func(vary string) []option { return append([]option{{"vary", "string", vary}}, shared...) }
	return []*function{{
		name: "solution:continue", returns: "Branch", run: follow((*solve.Solution).Continue),
		doc: "Follows the solution as one quantity varies, round folds, and locates the special points on the way. A failure keeps what was computed, and warns.",
		options: append(options(`A parameter; for a wave, "wavelength" or "speed"; or the mean of a conserved quantity, as in "mean.u".`),
			option{"params", "table<string, number>", "Parameters to move to first."}),
		example: foldExample + `print(model:equilibrium{guess = {x = 1}}:continue{vary = "a", range = {-1, 1}})`,
	}, {
		name: "solution:switch", returns: "Branch", run: follow((*solve.Solution).Switch),
		doc: "Follows the branch that leaves a `branch`, `hopf` or `period_doubling` point: both ways from the first, and from the other two beginning there. " +
			"From an `instability` point of a uniform state it follows the waves of the critical wavelength. " +
			"The bounds and monitors of the point's branch hold unless they are named again.",
		options: options("The default is that of the point's branch."),
		example: foldExample + `local trivial = model:equilibrium{}:continue{vary = "b", range = {-1, 1}}
print(trivial:first("branch"):switch{})`,
	}, {
		name: "solution:track", returns: "Branch", run: follow((*solve.Solution).Track),
		doc: "Follows the curve on which what defines a point keeps holding, as one more quantity varies. It works for labelled points, and for any point of `:where`. " +
			"The bounds and monitors of the point's branch hold unless they are named again.",
		options: slices.DeleteFunc(options("The further quantity."), func(o option) bool { return o.name == "hold" || o.name == "stability" }),
		example: foldExample + `local fold = model:equilibrium{guess = {x = 1}}:continue{vary = "a", range = {-1, 1}}:first("fold")
print(fold:track{vary = "b", range = {-1, 1.5}})`,
	}}
}

func follow(how func(*solve.Solution, context.Context, solve.Options) (*solve.Branch, error)) func(*call) int {
	return method(func(c *call, s *solutionValue) lua.LValue {
		s.checkCurrent(c)
		o, start := c.continuationOptions(s.model), s.Solution
		if params := c.option("params"); params.given() {
			start = must(s.MoveTo(c.context(), params.targets(map[string]float64{}), o.Tol))(c)
		}
		return c.wrap(&branchValue{Branch: must(how(start, c.context(), o))(c), model: s.model})
	})
}

func (c *call) continuationOptions(m *modelValue) solve.Options {
	o := solve.Options{
		Direction: solve.Direction(c.option("direction").choice("both", "up", "down")),
		Stability: c.option("stability").flag(),
		MaxSteps:  or(c.option("max_steps"), func(in input) int { return in.whole(1, 1_000_000) }, 0),
		Step:      or(c.option("step"), input.positive, 0),
		MaxStep:   or(c.option("max_step"), input.positive, 0),
		Tol:       or(c.option("tol"), input.tolerance, 0),
		Bounds:    or(c.option("range"), input.bounds, nil),
	}
	if vary := c.option("vary"); vary.given() || c.f.shortName() != "switch" {
		if vary.value.Type() != lua.LTString {
			vary.refuse("the name of a parameter, in quotes")
		}
		o.Vary = vary.text()
	}
	if hold := c.option("hold"); hold.given() {
		o.Hold = []string{"wavelength", "speed"}[hold.choice("wavelength", "speed")]
	}
	if monitors := c.option("monitors"); monitors.given() {
		if o.Monitors = []solve.Monitor{}; monitors.asTable().MaxN() > 0 {
			c.fail("each of the `monitors` needs a name, as in {energy = function(s) … end}")
		}
		for _, name := range c.names(monitors.asTable()) {
			o.Monitors = append(o.Monitors, monitor(m, name, monitors.field(name).function()))
		}
	}
	if fn := or(c.option("on_step"), input.function, nil); fn != nil {
		o.OnStep = func(s *solve.Solution) (bool, error) {
			more, err := c.invoke(fn, c.solution(m, s))
			return more != lua.LFalse, err
		}
	}
	return o
}

// bounds reads {low, high}, bounds by measure, or both.
func (in input) bounds() (bounds []solve.Bound) {
	if table := in.asTable(); table.MaxN() > 0 {
		pair := in.L.NewTable()
		for i := 1; i <= table.MaxN(); i++ {
			pair.RawSetInt(i, table.RawGetInt(i))
		}
		ends := input{in.call, in.name, pair}.interval()
		bounds = append(bounds, solve.Bound{Low: ends[0], High: ends[1]})
	}
	for _, name := range in.names(in.asTable()) {
		ends := in.field(name).interval()
		bounds = append(bounds, solve.Bound{Name: name, Low: ends[0], High: ends[1]})
	}
	return bounds
}

// monitor wraps a Lua function that outlives the call, and so runs in whichever call needs it.
func monitor(m *modelValue, name string, fn *lua.LFunction) solve.Monitor {
	original := &monitorCode{m, fn}
	return solve.Monitor{Name: name, Source: original, Value: func(ctx context.Context, s *solve.Solution) (value float64, err error) {
		c := ctx.Value(callKey{}).(*call)
		code := c.codeOf(original)
		result, err := c.invoke(code.fn, c.solution(code.model, s))
		if err == nil {
			err = c.protect(func(c *call) {
				if result.Type() != lua.LTNumber {
					c.fail("the monitor %s must return a number, not %s", name, describe(result))
				}
				value = float64(result.(lua.LNumber))
			})
		}
		return value, err
	}}
}
