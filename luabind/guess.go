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
	if in.isRow() {
		return slices.Concat(in.columns(m)[1:]...)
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

func (in input) isData() bool {
	table, ok := in.value.(*lua.LTable)
	return ok && table.RawGetInt(1).Type() == lua.LTTable
}

// isRow reports data of one row, such as an equilibrium from AUTO, which is a state.
func (in input) isRow() bool { return in.isData() && in.item(1).asTable().MaxN() == 1 }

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
	if in.isData() && !in.isRow() {
		columns := in.columns(m)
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

// columns reads data: times or places, and then the variables in order.
func (in input) columns(m *model.Model) [][]float64 {
	if count := in.asTable().MaxN(); count <= len(m.Vars) {
		in.fail("%s has %d columns, and needs %d: the time or place, then each variable", in.name, count, len(m.Vars)+1)
	}
	columns := make([][]float64, len(m.Vars)+1)
	for j := range columns {
		if columns[j] = list(in.item(j+1), input.number); len(columns[j]) != len(columns[0]) {
			in.fail("the columns of %s differ in length: %d and %d", in.name, len(columns[0]), len(columns[j]))
		}
	}
	return columns
}
