package luabind

import (
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/solve"
)

var (
	paramsOption = option{"params", "table<string, number>", "Parameters that differ from the model's defaults, or from those of a solution or run that is the `guess`."}
	tolOption    = option{"tol", "number", "The relative tolerance, 1e-8 by default. Meshes, steps and scales follow from it."}
)

func solvingMethods() []*function {
	return []*function{{
		name: "model:equilibrium", returns: "Solution", kinds: []string{"ode", "pde"}, run: method(findEquilibrium),
		doc:     "Finds an equilibrium of an ODE, or a uniform state of a PDE.",
		options: []option{{"guess", "State|Solution|Run|Frame", "Where to start. The default is the model's `near`."}, paramsOption, tolOption},
		example: "print(rps.models.rps{}:equilibrium{})",
	}, {
		name: "ode:orbit", returns: "Solution", kinds: []string{"ode"}, run: method(findOrbit),
		doc: "Finds a periodic orbit, with its least period. If the equations depend on t, its period is the one of the forcing that is near the guess.",
		options: []option{
			{"guess", "function|Run|Solution|number[][]", "A function of t, a run of any number of turns, an orbit, or columns of data: times, then the variables."},
			{"period", "number", "A guess of the period. Only a function needs it."}, paramsOption, tolOption},
		example: `local oscillator = rps.ode{vars = {"x", "v"}, rhs = function(u) return {u.v, (1 - u.x ^ 2) * u.v - u.x} end}
print(oscillator:orbit{guess = oscillator:simulate{initial = {x = 1}, t_end = 60}}.period)`,
	}, {
		name: "bvp:solve", returns: "Solution", kinds: []string{"bvp"}, run: method(solveBVP),
		doc: "Solves a boundary value problem.",
		options: []option{
			{"guess", "State|function|Solution|number[][]", "A constant state, a function of x, a solution or columns of data. The default is 0."},
			{"free", "string[]", "The parameters to solve for, if there are more conditions than variables. Their values are the guess."}, paramsOption, tolOption},
		example: `local string = rps.bvp{vars = {"u", "v"}, params = {lambda = 8},
  rhs = function(u, p) return {u.v, -p.lambda * u.u} end,
  bc = function(left, right) return {left.u, right.u, left.v - 1} end}
print(string:solve{free = {"lambda"}, guess = function(x) return {x * (1 - x), 1 - 2 * x} end}.params.lambda)`,
	}, {
		name: "pde:wave", returns: "Solution", kinds: []string{"pde"}, run: method(findWave),
		doc: "Finds a periodic travelling wave U(x − speed·t). With no `guess` it finds where waves branch off a uniform state, " +
			"nearest in wavelength first, and follows them. In a mirror-symmetric model the speed is not negative.",
		options: []option{
			{"wavelength", "number", "The spatial period. A wave or frame as the `guess` brings its own."},
			{"near", "State|Solution", "A guess of the uniform state. The default is the model's `near`, and then a few others."},
			{"guess", "function|Solution|Frame|number[][]", "A function of z, a wave, a frame of one wavelength, or columns of data."},
			{"speed_guess", "number", "A guess of the speed. Without a `guess` it picks the onset."}, paramsOption, tolOption},
		example: "print(rps.models.rps{sigma = 3.2, zeta = 1}:wave{wavelength = 20})",
	}, {
		name: "pde:front", returns: "Solution", kinds: []string{"pde"}, run: method(findFront),
		doc: "Finds the front between two uniform states, or a pulse if they are the same. Into an unstable state it is the selected front, pushed or pulled. " +
			"z = 0 is where a front is halfway, or a pulse has its peak. A `positive` variable that is 0 at both ends, and in the guess, stays 0 unless the others produce it.",
		options: []option{
			{"left", "State|Solution", "The state at z = −∞."}, {"right", "State|Solution", "The state at z = +∞."},
			{"guess", "function|Solution|Frame|number[][]", "A function of z, a front, a frame or columns of data. A pulse needs it."},
			{"speed_guess", "number", "A guess of the speed."},
			{"speed", "number", "Asks for a front into an unstable state that is faster than the selected one."}, paramsOption, tolOption},
		example: "print(rps.models.nagumo{a = 0.25}:front{left = {u = 1}, right = {u = 0}})",
	}, simulateODE(), simulatePDE()}
}

// solving brings the model up to date and gives the settings. A guess from a model with the
// same names brings its parameters along.
func (m *modelValue) solving(c *call, guess input) solve.Settings {
	defaults := slices.Clone(m.defaults)
	if source, ok := objectOf(guess.value).(result); ok && slices.Equal(source.origin().Params, m.Params) && slices.Equal(source.origin().Vars, m.Vars) {
		defaults = source.parameters()
	}
	_, settings := m.settings(c, defaults)
	return settings
}

func findEquilibrium(c *call, m *modelValue) lua.LValue {
	settings := m.solving(c, c.option("guess"))
	return c.solution(m, must(solve.FindEquilibrium(c.context(), m.Model, settings, c.option("guess").anyState(m.Model)))(c))
}

func findOrbit(c *call, m *modelValue) lua.LValue {
	in, period := c.option("guess"), or(c.option("period"), input.positive, 0)
	settings := m.solving(c, in)
	var guess *solve.Guess
	switch source := objectOf(in.value).(type) {
	case *runValue:
		guess = renamed(c, must(source.LastTurn(period))(c), source.model.Model, m.Model)
	case *solutionValue:
		guess = in.guess(m.Model)
	default:
		if !in.given() || in.value.Type() == lua.LTTable && !in.isData() {
			in.refuse("a function of t, a run, an orbit or columns of data")
		}
		if guess = in.guess(m.Model); guess.Places != nil {
			guess = guess.LastTurn(len(m.Vars), period)
		}
	}
	if period == 0 && guess.Places == nil {
		c.fail("with a function as the `guess`, `period` is needed: a guess of the time in which it goes round once")
	} else if period == 0 {
		period = guess.Places[len(guess.Places)-1] - guess.Places[0]
	}
	return c.solution(m, must(solve.FindOrbit(c.context(), m.Model, settings, guess, period))(c))
}

func solveBVP(c *call, m *modelValue) lua.LValue {
	settings := m.solving(c, c.option("guess"))
	var free []int
	for _, name := range or(c.option("free"), input.texts, nil) {
		p := slices.Index(m.Params, name)
		if p < 0 {
			c.unknown("parameter", name, m.Params)
		} else if slices.Contains(free, p) {
			c.fail("`free` names %s twice", name)
		}
		free = append(free, p)
	}
	return c.solution(m, must(solve.SolveBVP(c.context(), m.Model, settings, c.option("guess").guess(m.Model), free))(c))
}

// texts gives a list of strings, or one.
func (in input) texts() []string {
	if in.value.Type() == lua.LTString {
		return []string{in.text()}
	}
	return list(in, input.text)
}

func findWave(c *call, m *modelValue) lua.LValue {
	guess := c.option("guess")
	settings := m.solving(c, guess)
	r := solve.WaveRequest{Speed: or(c.option("speed_guess"), input.number, math.NaN())}
	if near := c.option("near"); near.given() {
		r.Near = near.anyState(m.Model)
	}
	if guess.given() {
		r.Guess = guess.guess(m.Model)
	}
	if wavelength := c.option("wavelength"); wavelength.given() || r.Guess == nil || r.Guess.Places == nil {
		r.Wavelength = wavelength.positive()
	} else {
		r.Wavelength = r.Guess.Places[len(r.Guess.Places)-1] - r.Guess.Places[0]
	}
	return c.solution(m, must(solve.FindWave(c.context(), m.Model, settings, r))(c))
}

func findFront(c *call, m *modelValue) lua.LValue {
	guess := c.option("guess")
	settings := m.solving(c, guess)
	end := func(name string) []float64 {
		in := c.option(name)
		if !in.given() {
			in.refuse("the uniform state at that end, as in {" + m.Vars[0] + " = 1}")
		}
		return in.anyState(m.Model)
	}
	r := solve.FrontRequest{Left: end("left"), Right: end("right"),
		SpeedGuess: or(c.option("speed_guess"), input.number, math.NaN()), Speed: or(c.option("speed"), input.number, math.NaN())}
	if guess.given() {
		r.Guess = guess.guess(m.Model)
	}
	return c.solution(m, must(solve.FindFront(c.context(), m.Model, settings, r))(c))
}
