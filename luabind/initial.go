package luabind

import (
	"cmp"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/simulate"
	"github.com/rpslua/rpslua/engine/solve"
)

// start sets the initial data of a simulation, and the box where they bring one.
func (in input) start(m *model.Model, o *simulate.Options) {
	s, _ := objectOf(in.value).(*solutionValue)
	if in.option("copies").given() && (s == nil || s.Kind() != solve.Wave) {
		in.fail("`copies` needs a wave as `initial`, not %s", describe(in.value))
	}
	frame := frameIn(in.value)
	switch fn, _ := in.value.(*lua.LFunction); {
	case frame != nil:
		if o.From = in.frameFor(frame, m); o.Size == nil {
			o.Size = o.From.Domain().Size
		}
	case s != nil && s.Kind() == solve.Wave:
		in.fitWave(s, o)
		in.startFromProfile(s, m, o, 0)
	case s != nil && s.Kind() == solve.Front:
		in.fitFront(s, o)
		in.startFromProfile(s, m, o, o.Size[0]/2)
	case fn != nil:
		o.Initial = in.stateFunction(fn, m, len(o.Size))
	case in.isField(m):
		in.startFromData(m, o)
	case !in.given() || objectOf(in.value) == nil && in.value.Type() != lua.LTTable:
		in.refuse("a state, a function of x (and y), a table or array of data, a frame, a run, a wave or a front")
	default:
		constant := in.anyState(m)
		o.Initial = func(state []float64, _, _ float64) error { copy(state, constant); return nil }
	}
	if o.Size == nil {
		in.option("size").refuse("the length of the box, or {x, y} for two dimensions")
	}
}

// frameFor gives a frame in the variables of a model. Those that it lacks get their defaults.
func (in input) frameFor(f *gridFrame, m *model.Model) *simulate.Frame {
	if slices.Equal(f.model.Vars, m.Vars) {
		return f.Frame
	}
	fields := make([]simulate.Field, len(m.Vars))
	for v, i := range positions(in.call, f.model.Model, m) {
		if i >= 0 {
			fields[v] = f.Field(i)
		} else {
			fields[v].Values = slices.Repeat([]float64{m.Near[v]}, pointCount(f.Domain()))
		}
	}
	return must(simulate.NewFrame(f.Time(), f.Domain(), fields))(in.call)
}

// fitWave makes the box a whole number of wavelengths.
func (in input) fitWave(s *solutionValue, o *simulate.Options) {
	wavelength := must(s.Get(in.context(), ".wavelength"))(in.call)
	copies := float64(or(in.option("copies"), func(in input) int { return in.whole(1, 1_000_000) }, 0))
	if o.Size == nil {
		o.Size = []float64{cmp.Or(copies, 1) * wavelength}
	}
	if copies == 0 && (o.Boundary == simulate.Neumann || o.Boundary == simulate.Dirichlet) {
		return
	}
	if fitting := cmp.Or(copies, max(1, math.Round(o.Size[0]/wavelength))); math.Abs(o.Size[0]/(fitting*wavelength)-1) > 1e-9 {
		in.fail("`size` is %.12g along x, but the wave has wavelength %.12g, and %g of it fill %.12g; use that, or leave `size` out and give `copies`",
			o.Size[0], wavelength, fitting, fitting*wavelength)
	}
}

// fitFront gives the box the length on which the front was computed, and walls if its ends differ.
func (in input) fitFront(s *solutionValue, o *simulate.Options) {
	if from, to := s.Domain(); o.Size == nil {
		o.Size = []float64{2 * max(-from, to)}
	}
	if ends := s.Ends(); o.Boundary == "" && !slices.Equal(ends[0], ends[1]) {
		o.Boundary = simulate.Neumann
	}
}

// startFromProfile puts a solution's z = 0 at some x. Densities go as logarithms, which keep their depth.
func (in input) startFromProfile(s *solutionValue, m *model.Model, o *simulate.Options, origin float64) {
	at := positions(in.call, s.Model(), m)
	o.InitialLogarithms = make([]bool, len(at))
	for v, i := range at {
		o.InitialLogarithms[v] = i >= 0 && m.Positive[v] && !slices.ContainsFunc(s.Places(), func(z float64) bool {
			logarithm := s.EvalLog(z)[i]
			return logarithm-logarithm != 0
		})
	}
	o.Initial = func(state []float64, x, _ float64) error {
		translate(state, s.Eval(x-origin), at, m)
		logarithms := s.EvalLog(x - origin)
		for v, i := range at {
			if o.InitialLogarithms[v] {
				state[v] = logarithms[i]
			}
		}
		return nil
	}
}

// stateFunction calls Lua at every point of a grid, so the usual results take a short way.
func (in input) stateFunction(fn *lua.LFunction, m *model.Model, dimensions int) func(state []float64, x, y float64) error {
	return func(state []float64, x, y float64) error {
		value, err := in.invoke(fn, []lua.LValue{lua.LNumber(x), lua.LNumber(y)}[:dimensions]...)
		if err != nil || readPlainState(state, value, m.Vars) {
			return err
		}
		return in.protect(func(c *call) { copy(state, input{c, "the result of " + in.name, value}.returnedState(m)) })
	}
}

// readPlainState reads a table that has a number for each variable, by name or in order, and nothing else.
func readPlainState(state []float64, value lua.LValue, vars []string) bool {
	table, ok := value.(*lua.LTable)
	if !ok {
		return false
	}
	listed := table.RawGetInt(1) != lua.LNil
	for v, name := range vars {
		entry := table.RawGetString(name)
		if listed {
			entry = table.RawGetInt(v + 1)
		}
		number, ok := entry.(lua.LNumber)
		if !ok {
			return false
		}
		state[v] = float64(number)
	}
	entries := 0
	for key, _ := table.Next(lua.LNil); key != lua.LNil; key, _ = table.Next(key) {
		entries++
	}
	return entries == len(vars)
}
