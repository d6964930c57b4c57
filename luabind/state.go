// Package luabind gives Lua the rps library. It converts values and reports errors; the numerics
// are in the engine.
package luabind

import (
	"io"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
	"github.com/rpslua/rpslua/internal/snapshot"
	"github.com/rpslua/rpslua/internal/sweep"
	"github.com/rpslua/rpslua/stdlib"
)

// Version is that of rpslua.
const Version = "0.1.0"

// Options connects a state to the outside. The zero value is silent.
type Options struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Quiet drops notes and progress, but not warnings.
	Quiet bool
	// Threads bounds the cores in use; 0 means all.
	Threads int
	// Screen gives the size of the terminal on Stdout and whether it takes colour. It is nil if
	// there is no terminal.
	Screen func() (columns, rows int, color bool)
	// Progress is called often during long work with a function that describes how far it is,
	// and with nil when the work ends or something is about to be printed. It may be nil.
	Progress func(describe func() string)
	// Command is the program and the arguments that run the same script again, as the tasks of a
	// sweep on a cluster do. It is nil if there are none.
	Command []string
}

// library is the rps library of one Lua state.
type library struct {
	Options
	metatables     map[*class]*lua.LTable
	functions      map[*lua.LFunction]*function
	symbols        *lua.LTable // their metatable
	builtins       *snapshot.Builtins
	monitors       map[*monitorCode]monitorCode // the copies of those from other states
	task           *sweep.Task                  // nil unless the script runs as one
	currentCase    func() string                // nil outside a worker of a sweep
	searchWarnings *int                         // counts the warnings of a search; nil outside one
	tracing        *trace                       // nil outside a model's function
}

// NewState returns a Lua 5.1 interpreter with the global rps.
func NewState(options Options) *lua.LState {
	for _, stream := range []*io.Writer{&options.Stdout, &options.Stderr} {
		if *stream == nil {
			*stream = io.Discard
		}
	}
	L := lua51.NewState(lua51.Options{Stdin: options.Stdin, Stdout: options.Stdout, Stderr: options.Stderr, Modules: stdlib.Modules})
	lib := &library{Options: options, metatables: map[*class]*lua.LTable{}, functions: map[*lua.LFunction]*function{}}
	rps := L.NewTable()
	for _, f := range functions() {
		rps.RawSetString(strings.TrimPrefix(f.name, "rps."), lib.bind(L, f, nil))
	}
	rps.RawSetString("version", lua.LString(Version))
	lib.loadOnDemand(L, rps)
	lib.openSymbols(L)
	L.SetGlobal("rps", rps)
	L.SetField(L.GetField(L.GetGlobal("package"), "loaded"), "rps", rps)
	L.G.Registry.RawSetString(registryKey, &lua.LUserData{Value: lib, Metatable: lua.LNil})
	if options.Command != nil {
		lib.task = sweep.OwnTask()
	}
	lib.builtins, lib.monitors = snapshot.Survey(L), map[*monitorCode]monitorCode{}
	return L
}

const registryKey = "rps"

// loadOnDemand gives rps its modules when they are first used.
func (lib *library) loadOnDemand(L *lua.LState, rps *lua.LTable) {
	require, meta := L.GetGlobal("require"), L.NewTable()
	L.G.Registry.RawSetString("rps.require", require)
	meta.RawSetString("__index", L.NewFunction(func(L *lua.LState) int {
		c, name := &call{L: L, library: lib}, L.Get(2).String()
		for _, module := range modules {
			if module.name == "rps."+name {
				rps.RawSetString(name, c.require(module.name))
				return c.give(rps.RawGetString(name))
			}
		}
		if match := closest(name, topLevelNames()); match != "" {
			c.fail("there is no rps.%s; did you mean rps.%s?", name, match)
		}
		return 0
	}))
	rps.Metatable = meta
}

func topLevelNames() (names []string) {
	for _, f := range append(functions(), modules...) {
		names = append(names, strings.TrimPrefix(f.name, "rps."))
	}
	return names
}

// Members lists the fields and the methods of one of the library's values, without computing any.
func Members(value lua.LValue) (fields, methods []string) {
	if table, ok := value.(*lua.LTable); ok && table.RawGetString("version") == lua.LString(Version) && table.RawGetString("pde") != lua.LNil {
		for _, module := range modules {
			fields = append(fields, strings.TrimPrefix(module.name, "rps."))
		}
	}
	if o := objectOf(value); o != nil {
		for _, f := range o.class().fields {
			if f.suits(o) {
				fields = append(fields, f.name)
			}
		}
		for _, m := range o.class().methods {
			if m.suits(o) {
				methods = append(methods, m.shortName())
			}
		}
	}
	return fields, methods
}

// OptionNames lists the options that one of the library's functions or methods takes.
func OptionNames(L *lua.LState, value lua.LValue) []string {
	data, _ := L.G.Registry.RawGetString(registryKey).(*lua.LUserData)
	if fn, ok := value.(*lua.LFunction); ok && data != nil {
		if f := data.Value.(*library).functions[fn]; f != nil {
			return f.optionNames()
		}
	}
	return nil
}
