package luabind

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/solve"
)

// result is an object that was computed from a model at some parameters.
type result interface {
	object
	origin() *modelValue
	parameters() []float64
	// finalState is the one state that stands for it, or nil.
	finalState() []float64
}

// positions finds the variables of one model among those of another. One that is not there is −1.
func positions(c *call, from, to *model.Model) []int {
	at := make([]int, len(to.Vars))
	for v, name := range to.Vars {
		at[v] = slices.Index(from.Vars, name)
	}
	if slices.Max(at) < 0 {
		c.fail("it is given a result of a model that has none of this one's variables")
	}
	return at
}

// translate sets a state from that of another model. Variables that it lacks get their defaults.
func translate(state, source []float64, at []int, m *model.Model) []float64 {
	for v, i := range at {
		if state[v] = m.Near[v]; i >= 0 {
			state[v] = source[i]
		}
	}
	return state
}

// anyState gives a state, or that of an equilibrium, a frame or the end of a run.
func (in input) anyState(m *model.Model) []float64 {
	if in.isData() {
		return in.dataTable().state(m)
	}
	source, ok := objectOf(in.value).(result)
	if !ok {
		return in.state(m)
	}
	if source.finalState() == nil {
		in.refuse("a state")
	}
	return translate(make([]float64, len(m.Vars)), source.finalState(), positions(in.call, source.origin().Model, m), m)
}

// renamed adapts a guess in the variables of one model to another.
func renamed(c *call, g *solve.Guess, from, to *model.Model) *solve.Guess {
	at, source := positions(c, from, to), make([]float64, len(from.Vars))
	return &solve.Guess{Places: g.Places, At: func(state []float64, place float64) error {
		err := g.At(source, place)
		translate(state, source, at, to)
		return err
	}}
}

// guess gives a function of time or place.
func (in input) guess(m *model.Model) *solve.Guess {
	if s, ok := objectOf(in.value).(*solutionValue); ok {
		guess := renamed(in.call, &solve.Guess{Places: s.Places(), At: func(state []float64, at float64) error {
			copy(state, s.Eval(at))
			return nil
		}}, s.Model(), m)
		if s.Model() == m {
			guess.Solution = s.Solution
		}
		return guess
	}
	if f := frameIn(in.value); f != nil {
		return renamed(in.call, f.asGuess(in), f.model.Model, m)
	}
	if in.isData() && !in.dataTable().isState(m) {
		columns := in.dataTable().path(m)
		return must(solve.Interpolated(columns[0], columns[1:]))(in.call)
	}
	fn, ok := in.value.(*lua.LFunction)
	if !ok {
		constant := in.anyState(m)
		return &solve.Guess{At: func(state []float64, _ float64) error { copy(state, constant); return nil }}
	}
	return &solve.Guess{At: func(state []float64, at float64) error {
		value, err := in.invoke(fn, lua.LNumber(at))
		if err != nil {
			return err
		}
		return in.protect(func(c *call) { copy(state, input{c, "the result of " + in.name, value}.returnedState(m)) })
	}}
}

// returnedState is a state that a function must give. A model of one variable takes a number too.
func (in input) returnedState(m *model.Model) []float64 {
	if in.value.Type() == lua.LTNumber && len(m.Vars) == 1 {
		return []float64{in.number()}
	} else if in.value.Type() != lua.LTTable {
		in.fail("%s must be a state, as in {%s = 1}, not %s", in.name, m.Vars[0], describe(in.value))
	}
	return in.state(m)
}

// isState holds for one row, such as an equilibrium, and for one column without a name that has each variable.
func (t dataTable) isState(m *model.Model) bool { return t.rows() == 1 || t.isColumnState(m) }

func (t dataTable) isColumnState(m *model.Model) bool {
	return len(t.listed) == 1 && t.named == nil && t.rows() == len(m.Vars)
}

func (t dataTable) state(m *model.Model) []float64 {
	if t.isColumnState(m) {
		return t.numbers(t.listed)[0]
	} else if t.rows() != 1 {
		t.fail("%s has %d rows, and a state is one; take the values of a row, as in {%s = data[2][1]}", t.name,
			t.rows(), m.Vars[0])
	}
	_, variables := t.match(m, false)
	state := slices.Concat(t.numbers(variables)...)
	if len(state) != len(m.Vars) {
		t.fail("%s must have one number for each variable", t.name)
	}
	return state
}

// path gives the times or places, and then each variable.
func (t dataTable) path(m *model.Model) [][]float64 {
	place, variables := t.match(m, true)
	return t.numbers(append([]dataEntry{place}, variables...))
}

// match finds the variables by name if the table has them all, and otherwise in order, after the time or place.
func (t dataTable) match(m *model.Model, needsPlace bool) (place dataEntry, variables []dataEntry) {
	place, variables = t.coordinate(m, coordinateNames(m)...), t.variables(m)
	columns := t.afterIndex()
	if !slices.ContainsFunc(variables, func(e dataEntry) bool { return !e.isFound() }) {
		// If nothing else is left, the index is the time.
		others := slices.Concat(without(columns, variables...), without(t.listed, variables...))
		if !place.isFound() && len(others) > 0 {
			place = others[0]
		} else if !place.isFound() && needsPlace {
			t.fail("%s has the variables, but no time or place; add a column %q", t.name,
				primed(coordinateNames(m)[0], m.Vars))
		}
		return place, variables
	}
	if len(t.listed) == 0 {
		t.refuseMissing(m, variables)
	}
	// Only t is sure to be no variable under another name, wherever it stands.
	if !kindOfModel(m).timed && place.isFound() && place.value != columns[0].value {
		place = dataEntry{}
	}
	if !place.isFound() && len(columns) <= len(m.Vars) && needsPlace {
		columns = t.listed
	}
	if place.isFound() {
		columns = without(columns, place)
	} else if needsPlace || len(columns) != len(m.Vars) {
		place, columns = columns[0], columns[1:]
	}
	t.checkPositions(m, columns)
	if len(columns) < len(m.Vars) {
		t.fail("%s has %d columns, and needs %d: the time or place, then each variable",
			t.name, len(columns)+1, len(m.Vars)+1)
	}
	return place, columns[:len(m.Vars)]
}
