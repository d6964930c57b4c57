package luabind

import (
	"context"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

// Run runs a chunk in a state from NewState, and gives what it returns. Errors begin with the
// chunk's name and line. Cancelling ctx stops it with an error that matches ctx.Err(), and the
// state stays usable. os.exit ends only the chunk, with an error.
//
// Use it in place of LState's DoString, DoFile, PCall and SetContext, which bypass the corrections
// that make gopher-lua compute what Lua 5.1 does. It is not for Go functions that Lua has called.
func Run(ctx context.Context, L *lua.LState, name, source string) ([]lua.LValue, error) {
	chunk, err := lua51.Load(L, []byte(source), name)
	if err != nil {
		return nil, err
	}
	lua51.SetContext(L, ctx)
	return lua51.Call(L, chunk)
}

// Close ends a state from NewState. Unlike LState's Close, it flushes the files that Lua left open.
func Close(L *lua.LState) { lua51.Close(L) }
