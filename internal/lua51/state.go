// Package lua51 makes gopher-lua compute what Lua 5.1 computes.
//
// It rewrites the syntax tree around the faults of gopher-lua's compiler, and
// replaces its standard library and its protected calls. Load code with [Load]
// or [LoadFile] and call it with [Call]: LState's own Load, DoString, PCall,
// NewThread and SetContext bring the faults back.
package lua51

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// Options connects a state to the outside. A nil Stdin is empty, and a nil
// Stdout or Stderr discards. Writes to both are not buffered. A stream with a
// method File() *os.File gives that file to the commands that Lua starts.
type Options struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Modules holds the name.lua files that require finds after
	// package.preload and before package.path. Dots in a name are folders.
	Modules fs.FS
}

// state is what all threads of one interpreter share.
type state struct {
	Options
	interrupts
	streams

	template *lua.LState // has no context, so threads made from it inherit none
	current  *thread
	idle     []*thread // pooled for protected calls
	depth    int       // protected calls and resumed coroutines in progress
	failure  *Error    // the error that is unwinding
	loaded   *lua.LTable
	random   rand.PCG
	lastSeed int
}

// thread is the record of an LState: the main one, a coroutine, or one that
// runs a protected call. The LState carries it as its context.
type thread struct {
	*state
	L         *lua.LState
	caller    *thread // the thread that waits for this one
	traced    bool    // whether errors need a traceback
	handler   lua.LValue
	outcome   *Error
	coroutine *coroutine
}

var vmOptions = lua.Options{
	CallStackSize:       20000,
	MinimizeStackMemory: true,
	RegistrySize:        128,
	RegistryGrowStep:    2048,
	RegistryMaxSize:     1 << 22,
	SkipOpenLibs:        true,
}

// NewState returns an interpreter with the standard library. States share
// nothing, and each belongs to one goroutine at a time.
func NewState(options Options) *lua.LState {
	if options.Stdin == nil {
		options.Stdin = strings.NewReader("")
	}
	if options.Stdout == nil {
		options.Stdout = io.Discard
	}
	if options.Stderr == nil {
		options.Stderr = io.Discard
	}
	L := lua.NewState(vmOptions)
	L.G.MainThread, L.G.CurrentThread = L, L
	s := &state{Options: options, loaded: L.NewTable()}
	s.template = &lua.LState{G: L.G, Env: L.Env, Options: L.Options}
	s.current = s.adopt(L)
	s.setContext(context.Background())
	L.G.Registry.RawSetString("_LOADED", s.loaded)

	s.openBase(L)
	s.openPackage(L)
	s.openCoroutine(L)
	s.openTable(L)
	s.openString(L)
	s.openMath(L)
	s.openIO(L)
	s.openOS(L)
	s.openDebug(L)
	return L
}

// Close ends a state. It reports an error of [CloseFiles] on the state's Stderr.
func Close(L *lua.LState) {
	s := stateOf(L)
	if err := CloseFiles(L); err != nil {
		fmt.Fprintln(s.Stderr, err)
	}
	s.halt(nil)
}

func (s *state) adopt(L *lua.LState) *thread {
	t := &thread{state: s, L: L}
	L.SetContext(t)
	L.Panic = onError
	return t
}

func (s *state) newThread() *thread {
	L, _ := s.template.NewThread()
	return s.adopt(L)
}

func threadOf(L *lua.LState) *thread { return L.Context().(*thread) }

func stateOf(L *lua.LState) *state { return threadOf(L).state }

// function is an entry of a library. Libraries are slices so that pairs lists
// them in the same order on every run.
type function struct {
	name string
	call lua.LGFunction
}

func setFunctions(L *lua.LState, table *lua.LTable, functions []function) *lua.LTable {
	for _, f := range functions {
		table.RawSetString(f.name, L.NewFunction(f.call))
	}
	return table
}

func (s *state) newLibrary(L *lua.LState, name string, functions []function) *lua.LTable {
	library := setFunctions(L, L.CreateTable(0, len(functions)), functions)
	L.G.Global.RawSetString(name, library)
	s.loaded.RawSetString(name, library)
	return library
}
