package luabind

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/solve"
)

// modelKind is what the bindings must know of a kind of model.
type modelKind struct {
	name model.Kind
	// timed says that it has a time and no space. If discrete, that time is a whole number.
	timed, discrete bool
}

// solutionKind is what they must know of a kind of solution.
type solutionKind struct {
	name   solve.Kind
	plural string
	// coordinate names the independent variable of a solution that is no single state.
	coordinate string
	// pointwise says that its variables are measures, and that it has a `state`.
	pointwise bool
	// fields lists those that it has, among the ones which are limited to some kinds.
	fields []string
}

// extension holds the kinds that one file brings, with their functions and their methods of models.
type extension struct {
	models             []modelKind
	solutions          []solutionKind
	functions, methods func() []*function
}

// extensions grows in the init of each file that brings one. The classes are described when they are first needed.
var extensions []extension

func init() {
	differentialEquations := extension{
		models: []modelKind{{name: model.PDE}, {name: model.ODE, timed: true}, {name: model.BVP}},
		solutions: []solutionKind{
			{name: solve.Equilibrium, plural: "equilibria", coordinate: "z", pointwise: true},
			{name: solve.Orbit, plural: "orbits", coordinate: "t"},
			{name: solve.BVP, plural: "solutions", coordinate: "x"},
			{name: solve.Wave, plural: "waves", coordinate: "z"},
			{name: solve.Front, plural: "fronts", coordinate: "z"},
		},
		functions: modelFunctions, methods: solvingMethods,
	}
	extensions = slices.Insert(extensions, 0, differentialEquations)
}

// gather joins one part of all extensions.
func gather[T any](part func(extension) []T) (all []T) {
	for _, e := range extensions {
		all = append(all, part(e)...)
	}
	return all
}

func modelKinds() []modelKind { return gather(func(e extension) []modelKind { return e.models }) }

func solutionKinds() []solutionKind {
	return gather(func(e extension) []solutionKind { return e.solutions })
}

// kindOfModel has no name if the kind is unknown.
func kindOfModel(m *model.Model) modelKind {
	for _, e := range extensions {
		for _, k := range e.models {
			if k.name == m.Kind {
				return k
			}
		}
	}
	return modelKind{}
}

func kindOfSolution(s *solve.Solution) solutionKind {
	for _, e := range extensions {
		for _, k := range e.solutions {
			if k.name == s.Kind() {
				return k
			}
		}
	}
	return solutionKind{}
}

// isState reports a solution that is a state by its kind, and not for want of amplitude.
func isState(s *solve.Solution) bool { return kindOfSolution(s).pointwise && s.Uniform() }

// withRegisteredKinds gives some fields of solutions to the kinds that list them.
func withRegisteredKinds(fields []*field) []*field {
	for _, k := range solutionKinds() {
		for _, f := range fields {
			if slices.Contains(k.fields, f.name) {
				f.kinds = append(f.kinds, string(k.name))
			}
		}
	}
	return fields
}

// kindsInWords lists the names of some kinds, for the documentation of `kind`.
func kindsInWords[T any](kinds []T, name func(T) string) string {
	var quoted []string
	for _, k := range kinds {
		quoted = append(quoted, strconv.Quote(name(k)))
	}
	last := len(quoted) - 1
	return strings.Join(quoted[:last], ", ") + " or " + quoted[last] + "."
}

// time gives one at which a model has a state.
func (in input) time(m *model.Model) float64 {
	t := in.number()
	if kindOfModel(m).discrete && t != math.Trunc(t) {
		in.refuse("a whole number, since it counts iterations")
	}
	return t
}
