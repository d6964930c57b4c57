package luabind

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/solve"
)

func init() {
	extensions = append(extensions, extension{
		models: []modelKind{{name: solve.Map, timed: true, discrete: true}},
		solutions: []solutionKind{{
			name: solve.FixedPoint, plural: "fixed points or cycles", coordinate: "t", pointwise: true,
			fields: []string{"mean", "multipliers", "exponents", "period"},
		}},
		functions: mapFunctions, methods: mapMethods,
	})
}

const logisticExample = `local logistic = rps.map{vars = {"x"}, params = {mu = 3.2}, rhs = function(u, p)
  return {p.mu * u.x * (1 - u.x)}
end}
`

func mapFunctions() []*function {
	return []*function{{
		name: "rps.map", returns: "Model", run: defineModel(solve.Map),
		doc: "Defines the iterated map u ↦ rhs(u, p, t), in which t counts the iterations.",
		options: []option{varsOption, defaultsOption,
			{"rhs", "fun(u: State, p: table<string, number>, t: integer): table", "Gives the next state, by name or in the order of `vars`."},
			{"positive", "boolean|string[]", "The variables that are not negative, or true for all. Branches end where one would be."},
			nearOption},
		example: logisticExample + `print(logistic:fixed_point{guess = {x = 0.7}}:continue{vary = "mu", range = {2, 4}})`,
	}}
}

func mapMethods() []*function {
	return []*function{{
		name: "map:fixed_point", returns: "Solution", kinds: []string{"map"}, run: method(findFixedPoint),
		doc: "Finds a fixed point of a map, or a cycle, stable or not. Its `state` is the point nearest to the guess, and `:eval(j)` gives the others.",
		options: []option{
			{"guess", "State|State[]|function|Run|Frame|Solution|number[][]", "A point of the cycle, a list of its points, a function that gives point j = 0, 1, …, " +
				"a run that has settled, a cycle, or columns of data: j, then the variables. The default is the model's `near`."},
			{"period", "integer", "The least period. The default is that of a list, run, cycle or data, and otherwise 1."},
			paramsOption, tolOption},
		example: logisticExample + "print(logistic:fixed_point{guess = {x = 0.5}, period = 2})",
	}, {
		name: "map:simulate", returns: "Run", kinds: []string{"map"}, run: method(integrate),
		doc: "Iterates a map. The run keeps every iterate.",
		options: []option{
			{"initial", "State|Solution|Frame|Run", "The first state. A frame or run brings its time and parameters, and a solution its parameters."},
			{"t_end", "integer", "The last time."},
			{"every", "integer", "Puts a frame at each multiple. Without it every iterate is one."},
			{"on_frame", "fun(frame: Frame): boolean?", "Is called at the start, at each multiple of `every` and at the end, and stops the run by returning false."},
			paramsOption},
		example: logisticExample + "print(logistic:simulate{initial = {x = 0.1}, t_end = 100}.last.state.x)",
	}}
}

func findFixedPoint(c *call, m *modelValue) lua.LValue {
	in, period := c.option("guess"), 0
	if given := c.option("period"); given.given() {
		period = given.whole(1, solve.LongestCycle)
	}
	settings := m.solving(c, in)
	var points [][]float64
	switch source := objectOf(in.value).(type) {
	case *runValue:
		points = c.pointsOf(renamed(c, must(source.LastTurn(float64(period)))(c), source.model.Model, m.Model), m)
	case *solutionValue:
		points = c.pointsOf(in.guess(m.Model), m)
	default:
		points = in.ownPoints(m, period)
	}
	return c.solution(m, must(solve.FindFixedPoint(c.context(), m.Model, settings, points, period))(c))
}

// pointsOf lists those of one turn, whose last place repeats its first.
func (c *call) pointsOf(turn *solve.Guess, m *modelValue) [][]float64 {
	return c.statesAt(turn, turn.Places[:max(len(turn.Places)-1, 1)], m)
}

// ownPoints reads a guess that the user has written: a function of j, a list of states, columns of data, or one state.
func (in input) ownPoints(m *modelValue, period int) [][]float64 {
	switch {
	case in.value.Type() == lua.LTFunction:
		places := make([]float64, max(period, 1))
		for j := range places {
			places[j] = float64(j)
		}
		return in.statesAt(in.guess(m.Model), places, m)
	case in.listsStates():
		return list(in, func(item input) []float64 { return item.state(m.Model) })
	case in.isData() && !in.dataTable().isState(m.Model):
		return rowsOfTurn(in.dataTable().path(m.Model)[1:])
	}
	return [][]float64{in.anyState(m.Model)}
}

// listsStates reports a list whose first entry has values by name.
func (in input) listsStates() bool {
	if in.value.Type() != lua.LTTable {
		return false
	}
	first, isTable := in.asTable().RawGetInt(1).(*lua.LTable)
	return isTable && first.MaxN() == 0
}

// rowsOfTurn gives the states in some columns, less a last one that repeats the first, as that of a saved cycle does.
func rowsOfTurn(columns [][]float64) [][]float64 {
	rows := make([][]float64, len(columns[0]))
	for _, column := range columns {
		for j, value := range column {
			rows[j] = append(rows[j], value)
		}
	}
	if last := len(rows) - 1; last > 0 && slices.Equal(rows[0], rows[last]) {
		return rows[:last]
	}
	return rows
}

func (c *call) statesAt(guess *solve.Guess, places []float64, m *modelValue) (states [][]float64) {
	for _, place := range places {
		state := make([]float64, len(m.Vars))
		c.check(guess.At(state, place))
		states = append(states, state)
	}
	return states
}
