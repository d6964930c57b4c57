package luabind

import (
	"context"
	"errors"
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/solve"
	"github.com/rpslua/rpslua/internal/lua51"
)

// call is one call from Lua into the library. Its methods raise Lua errors, which name the user's line.
type call struct {
	L *lua.LState
	*library
	f    *function
	self object
	// first is the position of the first argument after self.
	first int
	// table holds the options.
	table *lua.LTable
}

// bind makes a Lua function of a function, or of a method of a class.
func (lib *library) bind(L *lua.LState, f *function, owner *class) *lua.LFunction {
	fn := L.NewFunction(func(L *lua.LState) int {
		c := &call{L: L, library: lib, f: f, first: 1}
		defer c.endProgress()
		if owner != nil {
			c.self, c.first = objectOf(L.Get(1)), 2
			if c.self == nil || c.self.class() != owner {
				c.fail("call it with a colon, as in %s:%s", owner.name, f.shortName())
			} else if !f.suits(c.self) {
				c.fail("this is for %s, not for %s", withArticle(strings.Join(f.kinds, " or ")), withArticle(c.self.kind()))
			}
		}
		if f.args == "" {
			c.readOptions()
		}
		return f.run(c)
	})
	lib.functions[fn] = f
	return fn
}

func withArticle(noun string) string {
	if strings.ContainsAny(noun[:1], "aeiou") {
		return "an " + noun
	}
	return "a " + noun
}

func (c *call) arg(i int) lua.LValue { return c.L.Get(c.first + i) }

func (c *call) give(value lua.LValue) int {
	c.L.Push(value)
	return 1
}

// where is the user's file and line, with a colon.
func (c *call) where() string {
	return lua51.Where(c.L, func(chunk string) bool { return strings.HasPrefix(chunk, "stdlib/") })
}

func (c *call) fail(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if c.f != nil {
		message = c.f.name + ": " + message
	}
	lua51.Raise(c.L, errors.New(strings.TrimSpace(c.where()+" "+message)))
}

// check raises an error of the engine. That of the user's own function goes on as it is.
func (c *call) check(err error) {
	if err == nil {
		return
	}
	if own, ok := errors.AsType[*lua51.Error](err); ok {
		lua51.Raise(c.L, own)
	} else if exit, ok := errors.AsType[*lua51.Exit](err); ok {
		lua51.Raise(c.L, exit)
	} else if errors.Is(err, context.Canceled) {
		lua51.Raise(c.L, err)
	} else if unknown, ok := errors.AsType[*solve.UnknownName](err); ok {
		c.unknown(unknown.What, unknown.Name, unknown.Valid)
	}
	c.fail("%v", err)
}

func (c *call) unknown(what, name string, valid []string) {
	c.fail("there is no %s %q%s", what, name, suggestion(name, valid))
}

// must gives a result of the engine, or raises its error: must(f())(c).
func must[T any](value T, err error) func(*call) T {
	return func(c *call) T {
		c.check(err)
		return value
	}
}

// undefined reports whether a value does not have what was asked for, and raises any other error.
func (c *call) undefined(err error) bool {
	_, undefined := errors.AsType[*solve.Undefined](err)
	if !undefined {
		c.check(err)
	}
	return undefined
}

// callKey finds the call in its context.
type callKey struct{}

// context is that of the engine's work: it is cancelled by Ctrl-C or a lack of memory, and shows progress and warnings.
func (c *call) context() context.Context {
	return solve.WithReporter(context.WithValue(lua51.WorkContext(c.L), callKey{}, c), solve.Reporter{Progress: c.Progress, Warn: c.warn})
}

func (c *call) warn(message string) {
	if c.searchWarnings != nil {
		if *c.searchWarnings++; *c.searchWarnings > shownSearchWarnings {
			return
		}
	}
	if c.endProgress(); c.currentCase != nil {
		message = "in the case " + c.currentCase() + ": " + message
	}
	fmt.Fprintln(c.Stderr, strings.TrimSpace(c.where()+" warning: "+message))
}

func (c *call) endProgress() {
	if c.Progress != nil {
		c.Progress(nil)
	}
}

// invoke calls a Lua function for its first result.
func (c *call) invoke(fn lua.LValue, args ...lua.LValue) (lua.LValue, error) {
	results, err := lua51.Call(c.L, fn, args...)
	if err != nil || len(results) == 0 {
		return lua.LNil, err
	}
	return results[0], nil
}

// protect runs code that may raise a Lua error from inside the engine, which must not be unwound.
func (c *call) protect(run func(c *call)) error {
	_, err := lua51.Call(c.L, c.L.NewFunction(func(L *lua.LState) int {
		inner := *c
		inner.L = L
		run(&inner)
		return 0
	}))
	return err
}

func (c *call) require(module string) lua.LValue {
	return must(c.invoke(c.L.G.Registry.RawGetString("rps.require"), lua.LString(module)))(c)
}
