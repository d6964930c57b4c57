package lua51

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// The library has no getlocal or setlocal, since gopher-lua records the scopes
// of locals wrongly, and no hooks, since it has none.
func (s *state) openDebug(L *lua.LState) {
	s.newLibrary(L, "debug", []function{
		{"getfenv", debugGetfenv},
		{"getinfo", debugGetinfo},
		{"getmetatable", debugGetmetatable},
		{"getregistry", func(L *lua.LState) int { return push(L, L.G.Registry) }},
		{"getupvalue", debugGetupvalue},
		{"setfenv", debugSetfenv},
		{"setmetatable", debugSetmetatable},
		{"setupvalue", debugSetupvalue},
		{"traceback", debugTraceback},
	})
}

func debugGetfenv(L *lua.LState) int {
	if environment := L.GetFEnv(checkAny(L, 1)); environment != hidden {
		return push(L, environment)
	}
	return push(L, L.Env)
}

func debugSetfenv(L *lua.LState) int {
	environment := checkTable(L, 2)
	if old := L.GetFEnv(L.Get(1)); old == lua.LNil || old == hidden {
		fail(L, "'setfenv' cannot change environment of given object")
	}
	L.SetFEnv(L.Get(1), environment)
	return push(L, L.Get(1))
}

func debugGetmetatable(L *lua.LState) int {
	switch object := checkAny(L, 1).(type) {
	case *lua.LTable:
		return push(L, object.Metatable)
	case *lua.LUserData:
		return push(L, object.Metatable)
	default:
		return push(L, L.GetMetatable(object))
	}
}

func debugSetmetatable(L *lua.LState) int {
	L.SetMetatable(L.Get(1), checkMetatable(L, 2))
	return push(L, lua.LTrue)
}

func debugGetupvalue(L *lua.LState) int {
	if name, value := L.GetUpvalue(checkFunction(L, 1), checkInt(L, 2)); name != "" {
		return push(L, lua.LString(name), value)
	}
	return 0
}

func debugSetupvalue(L *lua.LState) int {
	if name := L.SetUpvalue(checkFunction(L, 1), checkInt(L, 2), checkAny(L, 3)); name != "" {
		return pushString(L, name)
	}
	return 0
}

// takeThread removes an optional first argument that is a coroutine.
func takeThread(L *lua.LState) *thread {
	if co, ok := L.Get(1).(*lua.LState); ok {
		L.Remove(1)
		return threadOf(co)
	}
	return threadOf(L)
}

func debugGetinfo(L *lua.LState) int {
	t := takeThread(L)
	fn, _ := L.Get(1).(*lua.LFunction)
	var f *frame
	if fn == nil {
		if _, ok := asNumber(L.Get(1)); !ok {
			argError(L, 1, "function or level expected")
		}
		level := checkInt(L, 1)
		if level > 0 && t.coroutine != nil && t.caller == nil {
			level-- // gopher-lua has dropped the frame of yield
		}
		if t, f = t.level(level); t == nil {
			return push(L, lua.LNil)
		}
		if f != nil {
			fn = f.Fn
		}
	}
	info := describeFunction(L, fn)
	if f != nil {
		if kind, name := f.callee().split(); name != "" {
			info.RawSetString("name", lua.LString(name))
			info.RawSetString("namewhat", lua.LString(kind))
		}
		if !fn.IsG {
			info.RawSetString("currentline", lua.LNumber(f.line()))
		}
	}
	return push(L, info)
}

// describeFunction takes nil for a function that a tail call replaced.
func describeFunction(L *lua.LState, fn *lua.LFunction) *lua.LTable {
	info := L.CreateTable(0, 0)
	what, source, first, last, upvalues := "tail", "=(tail call)", -1, -1, 0
	if fn != nil {
		info.RawSetString("func", fn)
		what, source, upvalues = "C", "=[C]", len(fn.Upvalues)
	}
	short := source[1:]
	if fn != nil && !fn.IsG {
		what, first, last = "Lua", fn.Proto.LineDefined, fn.Proto.LastLineDefined
		if first == 0 {
			what, last = "main", 0
		}
		if short, source = fn.Proto.SourceName, fn.Proto.SourceName; !strings.HasPrefix(short, stringChunkPrefix) {
			source = "@" + short
		}
	}
	info.RawSetString("what", lua.LString(what))
	info.RawSetString("source", lua.LString(source))
	info.RawSetString("short_src", lua.LString(short))
	info.RawSetString("linedefined", lua.LNumber(first))
	info.RawSetString("lastlinedefined", lua.LNumber(last))
	info.RawSetString("currentline", lua.LNumber(-1))
	info.RawSetString("nups", lua.LNumber(upvalues))
	info.RawSetString("namewhat", lua.LString(""))
	return info
}

func debugTraceback(L *lua.LState) int {
	t := takeThread(L)
	message := ""
	if L.GetTop() > 0 {
		text, ok := asString(L.Get(1))
		if !ok {
			return push(L, L.Get(1))
		}
		message = text + "\n"
	}
	switch {
	case t.L == L:
		return pushString(L, message+t.traceback(optInt(L, 2, 1)))
	case t.outcome != nil:
		return pushString(L, message+t.outcome.Traceback)
	}
	return pushString(L, message+t.traceback(optInt(L, 2, 0)))
}
