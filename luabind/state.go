// Package luabind gives Lua the rps library. It converts values and reports errors; the numerics
// are in the engine.
package luabind

import (
	"io"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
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
}

// NewState returns a Lua 5.1 interpreter with the global rps.
func NewState(options Options) *lua.LState {
	return lua51.NewState(lua51.Options{Stdin: options.Stdin, Stdout: options.Stdout, Stderr: options.Stderr, Modules: stdlib.Modules})
}

// Members lists the fields and the methods of one of the library's values, without computing any.
func Members(_ lua.LValue) (fields, methods []string) { return nil, nil }

// OptionNames lists the options that one of the library's functions or methods takes.
func OptionNames(_ *lua.LState, _ lua.LValue) []string { return nil }
