package luabind

import (
	"slices"
	"strings"
	"sync"

	lua "github.com/yuin/gopher-lua"
)

// The types in this file describe the interface once. The option decoder, rps.help, completion
// and the reference in docs/ all read them.

// option is a named argument. Its type is written as LuaLS writes types.
type option struct{ name, typ, doc string }

// function is a function of rps, or a method.
type function struct {
	// name is "rps.plot" or, for a method, "pde:wave". args shows the arguments of a function that
	// does not take one table of options.
	name, args, returns string
	doc, example        string
	options             []option
	// open allows further keys, which the function checks itself, and listed a list part.
	open, listed bool
	// kinds limits a method to some kinds of its class.
	kinds []string
	run   func(c *call) int
}

func (f *function) shortName() string { return f.name[strings.LastIndexAny(f.name, ".:")+1:] }

func (f *function) optionNames() (names []string) {
	for _, o := range f.options {
		names = append(names, o.name)
	}
	return names
}

func (f *function) suits(o object) bool { return f.kinds == nil || slices.Contains(f.kinds, o.kind()) }

// field is a property of a class. It is nil for the kinds that do not have it.
type field struct {
	option
	kinds []string
	get   func(c *call) lua.LValue
}

func (f *field) suits(o object) bool { return f.kinds == nil || slices.Contains(f.kinds, o.kind()) }

// property describes a field of the class of T.
func property[T object](name, typ, doc string, get func(c *call, self T) lua.LValue, kinds ...string) *field {
	return &field{option{name, typ, doc}, kinds, func(c *call) lua.LValue { return get(c, c.self.(T)) }}
}

// method adapts a method of the class of T that gives one value.
func method[T object](run func(c *call, self T) lua.LValue) func(*call) int {
	return func(c *call) int { return c.give(run(c, c.self.(T))) }
}

// class is a type of immutable value.
type class struct {
	name, doc string
	fields    []*field
	methods   []*function
}

// object is a value of a class.
type object interface {
	class() *class
	kind() string
	summary(c *call) string
}

// sequence is an object that is also a list.
type sequence interface {
	length() int
	item(c *call, i int) lua.LValue
}

func objectOf(value lua.LValue) object {
	if data, ok := value.(*lua.LUserData); ok {
		o, _ := data.Value.(object)
		return o
	}
	return nil
}

// The classes and functions are set when they are first listed, since their code refers back to them.
var modelClass, solutionClass, branchClass, spectrumClass, runClass, frameClass, figureClass class

var allFunctions []*function

var described sync.Once

func classes() []*class {
	described.Do(describeAllClasses)
	return []*class{&modelClass, &solutionClass, &branchClass, &spectrumClass, &runClass, &frameClass, &figureClass}
}

func functions() []*function {
	described.Do(describeAllClasses)
	return slices.Clip(allFunctions)
}

func describeAllClasses() {
	modelClass, solutionClass, branchClass = describeModel(), describeSolution(), describeBranch()
	spectrumClass, runClass, frameClass, figureClass = describeSpectrum(), describeRun(), describeFrame(), describeFigure()
	allFunctions = slices.Concat(gather(func(e extension) []*function { return e.functions() }), symbolFunctions(), simulationFunctions(),
		toolFunctions(), plotFunctions(), fileFunctions(), readFunctions(), sweepFunctions(), scriptedFunctions(), helpFunctions())
}
