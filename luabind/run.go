package luabind

import (
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/solve"
)

// runValue is the trajectory of an ODE or map.
type runValue struct {
	*solve.Run
	model *modelValue
}

func (r *runValue) class() *class { return &runClass }

func (r *runValue) kind() string { return "run" }

func (r *runValue) origin() *modelValue { return r.model }

func (r *runValue) parameters() []float64 { return r.Params() }

func (r *runValue) end() float64 { return r.Times()[len(r.Times())-1] }

func (r *runValue) finalState() []float64 { return r.Eval(r.end()) }

func (r *runValue) frame(t float64) *frameValue {
	return &frameValue{r.model, r.Params(), t, r.Eval(t)}
}

func (r *runValue) summary(*call) string {
	return fmt.Sprintf("run from t = %.8g to %.8g (%s), in %d frames\n  last %s", r.Times()[0], r.end(), r.Stop(), len(r.Times()), assignments(r.model.Vars, r.finalState()))
}

func (r *runValue) column(c *call, name string, times []float64) []float64 {
	return c.sampled(r.Eval, r.model.Vars, "t", name, times)
}

// sampled gives a variable, or the coordinate itself, at some times or places.
func (c *call) sampled(eval func(at float64) []float64, vars []string, coordinate, name string, places []float64) []float64 {
	v, column := slices.Index(vars, name), slices.Clone(places)
	if v < 0 && name != coordinate {
		c.unknown("column", name, append([]string{coordinate}, vars...))
	}
	for i := 0; i < len(places) && v >= 0; i++ {
		column[i] = eval(places[i])[v]
	}
	return column
}

// frameValue is the state of an ODE or map at one time.
type frameValue struct {
	model  *modelValue
	params []float64
	t      float64
	state  []float64
}

func (f *frameValue) class() *class { return &frameClass }

func (f *frameValue) kind() string { return "frame" }

func (f *frameValue) origin() *modelValue { return f.model }

func (f *frameValue) parameters() []float64 { return f.params }

func (f *frameValue) finalState() []float64 { return f.state }

func (f *frameValue) summary(*call) string {
	return fmt.Sprintf("frame at t = %.8g: %s", f.t, assignments(f.model.Vars, f.state))
}

func simulateODE() *function {
	return &function{
		name: "ode:simulate", returns: "Run", kinds: []string{"ode"}, run: method(integrate),
		doc: "Integrates with error control, by an implicit method that suits stiff problems too. The run keeps its whole trajectory.",
		options: []option{
			{"initial", "State|Solution|Frame|Run", "The first state. A frame or run brings its time and parameters, and a solution its parameters."},
			{"t_end", "number", "The last time."},
			{"every", "number", "Puts a frame at each multiple. Without it the columns and `frames` hold the solver's steps."},
			{"on_frame", "fun(frame: Frame): boolean?", "Is called at the start, at each multiple of `every` and at the end, and stops the run by returning false."},
			{"dt", "number", "The longest step. It is seldom needed: the steps end at each switch in t, " +
				"and pass over no pulse."},
			{"keep", "boolean", "Has no effect on an ODE, whose frames are always kept."},
			paramsOption, tolOption},
		example: `local decay = rps.ode{vars = {"x"}, rhs = function(u) return {-u.x} end}
print(decay:simulate{initial = {x = 1}, t_end = 1}.last.state.x)`,
	}
}

func integrate(c *call, m *modelValue) lua.LValue {
	initial := c.option("initial")
	settings := m.solving(c, initial)
	c.option("keep").flag()
	f := solve.Flight{End: c.option("t_end").number(), Every: or(c.option("every"), input.positive, 0), MaxStep: or(c.option("dt"), input.positive, 0)}
	switch source := objectOf(initial.value).(type) {
	case *frameValue:
		f.Start = source.t
	case *runValue:
		f.Start = source.end()
	case *solutionValue:
		f.Initial = translate(make([]float64, len(m.Vars)), source.Eval(0), positions(c, source.Model(), m.Model), m.Model)
	}
	if f.Initial == nil {
		f.Initial = initial.anyState(m.Model)
	}
	if f.End < f.Start {
		c.fail("`t_end` = %g is before the start, t = %g; it is a time, not a duration", f.End, f.Start)
	}
	if fn := or(c.option("on_frame"), input.function, nil); fn != nil {
		f.OnFrame = func(t float64, state []float64) (bool, error) {
			more, err := c.invoke(fn, c.wrap(&frameValue{m, settings.Params, t, state}))
			return more != lua.LFalse, err
		}
	}
	run, err := solve.Integrate(c.context(), m.Model, settings, f)
	r := &runValue{run, m}
	if err != nil && run != nil && len(run.Times()) > 0 {
		c.failRun(r, r.end(), err)
	}
	c.check(err)
	return c.wrap(r)
}

// resultFields are those of everything that was computed from a model.
func resultFields() []*field {
	return []*field{
		property("model", "Model", "The model.", func(_ *call, r result) lua.LValue { return r.origin().value }),
		property("params", "table<string, number>", "The values of its parameters.", func(c *call, r result) lua.LValue {
			return c.record(r.origin().Params, r.parameters())
		}),
	}
}

// simulation is a run of either kind.
type simulation interface {
	result
	lastFrame() object
	allFrames(c *call) []object
	ending() string
	series(c *call, name string) []float64
}

func (r *runValue) lastFrame() object { return r.frame(r.end()) }

func (r *runValue) allFrames(*call) (frames []object) {
	for _, t := range r.Times() {
		frames = append(frames, r.frame(t))
	}
	return frames
}

func (r *runValue) ending() string { return r.Stop() }

func (r *runValue) series(c *call, name string) []float64 { return r.column(c, name, r.Times()) }

// propertyOf describes a field that only values of type T have, among those of a class.
func propertyOf[T object](name, typ, doc string, get func(c *call, self T) lua.LValue) *field {
	return property(name, typ, doc, func(c *call, o object) lua.LValue {
		if self, ok := o.(T); ok {
			return get(c, self)
		}
		return lua.LNil
	})
}

func describeRun() class {
	const example = `local decay = rps.ode{vars = {"x"}, rhs = function(u) return {-u.x} end}
local run = decay:simulate{initial = {x = 1}, t_end = 2, every = 0.5}
`
	return class{
		name: "run", doc: "A simulation.",
		fields: append([]*field{
			kindField(`"run".`),
			property("last", "Frame", "The last frame.", func(c *call, r simulation) lua.LValue { return c.wrap(r.lastFrame()) }),
			property("stop", "string", `Why it ended: "t_end", "stopped", "interrupted" or, from `+"`rps.failed_run`"+`, "failed".`,
				func(_ *call, r simulation) lua.LValue { return lua.LString(r.ending()) }),
			property("frames", "Frame[]", "All frames. A PDE needs `keep = true`.", func(c *call, r simulation) lua.LValue {
				return tableOf(c, r.allFrames(c), func(f object) lua.LValue { return c.wrap(f) })
			}),
			propertyOf("steps", "integer", "The number of steps that a PDE took.", func(_ *call, r *gridRun) lua.LValue { return lua.LNumber(r.steps) }),
			propertyOf("dt", "number", "The length of its last step.", func(_ *call, r *gridRun) lua.LValue { return lua.LNumber(r.step) }),
			propertyOf("coordinates", "string", `Those that it ended in: "linear" or "log".`, func(_ *call, r *gridRun) lua.LValue { return lua.LString(r.coordinates) }),
		}, resultFields()...),
		methods: []*function{{
			name: "run:column", args: "(name)", returns: "number[]", example: example + `print(unpack(run:column("x")))`,
			doc: `A value at every frame: the time, "t"; a variable of an ODE or map; or "min.a", "max.a", "mean.a" or "amplitude.a" for a variable a of a PDE.`,
			run: method(func(c *call, r simulation) lua.LValue {
				return c.numbers(r.series(c, c.argument(0, "the name").text()))
			}),
		}, {
			name: "run:eval", args: "(t)", returns: "State", example: example + "print(run:eval(0.7).x)",
			doc: "The state of an ODE or map at any time within the run.", run: method(evalRun),
		}},
	}
}

func evalRun(c *call, o object) lua.LValue {
	r, ok := o.(*runValue)
	if !ok {
		c.fail("the run of a PDE has states only at its frames; use run.last:eval(x), or `keep = true` and run.frames")
	}
	t := c.argument(0, "the time").time(r.Model())
	if t < r.Times()[0] || t > r.end() {
		c.fail("t = %g is outside the run, which covers %g to %g", t, r.Times()[0], r.end())
	}
	return c.record(r.model.Vars, r.Eval(t))
}

func describeFrame() class {
	return class{
		name: "frame", doc: "The state of a simulation at one time.",
		fields: slices.Concat([]*field{
			kindField(`"frame".`),
			property("t", "number", "The time.", func(_ *call, o object) lua.LValue {
				if f, ok := o.(*gridFrame); ok {
					return lua.LNumber(f.Time())
				}
				return lua.LNumber(o.(*frameValue).t)
			}),
			propertyOf("state", "State", "The state of an ODE or map.", func(c *call, f *frameValue) lua.LValue { return c.record(f.model.Vars, f.state) }),
		}, gridFields(), resultFields()),
		methods: gridMethods(),
	}
}
