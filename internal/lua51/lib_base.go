package lua51

import (
	"io"
	"runtime"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (s *state) openBase(L *lua.LState) {
	next, ipairsStep := L.NewFunction(baseNext), L.NewFunction(stepIpairs)
	globals := setFunctions(L, L.G.Global, []function{
		{"assert", baseAssert},
		{"collectgarbage", baseCollectGarbage},
		{"dofile", baseDofile},
		{"error", baseError},
		{"gcinfo", func(L *lua.LState) int { return pushNumber(L, float64(heapSize()>>10)) }},
		{"getfenv", baseGetfenv},
		{"getmetatable", func(L *lua.LState) int { return push(L, L.GetMetatable(checkAny(L, 1))) }},
		{"ipairs", func(L *lua.LState) int { return push(L, ipairsStep, checkList(L, 1), lua.LNumber(0)) }},
		{"load", baseLoad},
		{"loadfile", baseLoadfile},
		{"loadstring", baseLoadstring},
		{"newproxy", baseNewproxy},
		{"pairs", func(L *lua.LState) int { return basePairs(L, next) }},
		{"pcall", basePcall},
		{"print", basePrint},
		{"rawequal", func(L *lua.LState) int { return push(L, lua.LBool(checkAny(L, 1) == checkAny(L, 2))) }},
		{"rawget", func(L *lua.LState) int { return push(L, checkTable(L, 1).RawGet(checkAny(L, 2))) }},
		{"rawset", baseRawset},
		{"select", baseSelect},
		{"setfenv", baseSetfenv},
		{"setmetatable", baseSetmetatable},
		{"tonumber", baseTonumber},
		{"tostring", func(L *lua.LState) int { return push(L, tostring(L, checkAny(L, 1))) }},
		{"type", func(L *lua.LState) int { return pushString(L, checkAny(L, 1).Type().String()) }},
		{"unpack", baseUnpack},
		{"xpcall", baseXpcall},
	})
	globals.RawSetString("next", next)
	globals.RawSetString("_G", globals)
	globals.RawSetString("_VERSION", lua.LString("Lua 5.1"))
	s.loaded.RawSetString("_G", globals)
}

func baseAssert(L *lua.LState) int {
	if lua.LVIsFalse(checkAny(L, 1)) {
		fail(L, "%s", optString(L, 2, "assertion failed!"))
	}
	return L.GetTop()
}

func baseCollectGarbage(L *lua.LState) int {
	const collect, step, count = 0, 1, 2
	switch checkOption(L, 1, "collect", "collect", "step", "count", "stop", "restart", "setpause", "setstepmul") {
	case collect:
		stateOf(L).flushFiles()
		runtime.GC()
	case step:
		return push(L, lua.LTrue)
	case count:
		return pushNumber(L, float64(heapSize())/1024)
	}
	return pushNumber(L, 0)
}

func baseError(L *lua.LState) int {
	value, level := L.Get(1), optInt(L, 2, 1)
	if text, ok := asString(value); ok && level > 0 {
		value = lua.LString(threadOf(L).position(level) + text)
	}
	raiseValue(L, value)
	return 0
}

// functionOrLevel reads the first argument of getfenv and setfenv.
func functionOrLevel(L *lua.LState) *lua.LFunction {
	if fn, ok := L.Get(1).(*lua.LFunction); ok {
		return fn
	}
	level := optInt(L, 1, 1)
	if level < 0 {
		argError(L, 1, "level must be non-negative")
	}
	owner, f := threadOf(L).level(level)
	if owner == nil {
		argError(L, 1, "invalid level")
	}
	if f == nil {
		fail(L, "no function environment for tail call at level %d", level)
	}
	return f.Fn
}

func baseGetfenv(L *lua.LState) int {
	if fn := functionOrLevel(L); !fn.IsG {
		return push(L, fn.Env)
	}
	return push(L, L.Env)
}

func baseSetfenv(L *lua.LState) int {
	environment := checkTable(L, 2)
	if L.Get(1) == lua.LNumber(0) {
		// The threads of protected calls are one thread to Lua.
		for owner := range threadOf(L).frames(false) {
			owner.L.Env = environment
		}
		return 0
	}
	fn := functionOrLevel(L)
	if fn.IsG {
		fail(L, "'setfenv' cannot change environment of given object")
	}
	fn.Env = environment
	return push(L, fn)
}

func baseNewproxy(L *lua.LState) int {
	proxy := L.NewUserData()
	if model, ok := L.Get(1).(*lua.LUserData); ok && model.Value == nil {
		proxy.Metatable = model.Metatable
	} else if L.Get(1) == lua.LTrue {
		proxy.Metatable = L.CreateTable(0, 0)
	} else if L.ToBool(1) {
		argError(L, 1, "boolean or proxy expected")
	}
	return push(L, proxy)
}

func baseNext(L *lua.LState) int {
	key, value := nextEntry(checkTable(L, 1), L.Get(2))
	if key == lua.LNil {
		return push(L, key)
	}
	return push(L, key, value)
}

// nextEntry is Next, which loses its place when the array is shortened under it.
func nextEntry(table *lua.LTable, key lua.LValue) (nextKey, value lua.LValue) {
	if x, ok := key.(lua.LNumber); ok && x == lua.LNumber(int(x)) && inArray(int(x)) && table.RawGetInt(int(x)) == lua.LNil {
		if length := table.Len(); length == 0 {
			key = lua.LNil
		} else if length < int(x) {
			key = lua.LNumber(length)
		}
	}
	return table.Next(key)
}

func basePairs(L *lua.LState, next lua.LValue) int {
	if object, ok := L.Get(1).(*lua.LUserData); ok {
		if method := L.GetMetaField(object, "__pairs"); method != lua.LNil {
			push(L, method, object)
			L.Call(1, 3)
			return 3
		}
	}
	return push(L, next, checkTable(L, 1), lua.LNil)
}

func tostring(L *lua.LState, value lua.LValue) lua.LValue {
	if method := L.GetMetaField(value, "__tostring"); method != lua.LNil {
		return callOne(L, method, value)
	}
	return lua.LString(plainString(value))
}

func basePrint(L *lua.LState) int {
	convert := L.GetGlobal("tostring")
	var line strings.Builder
	for i := 1; i <= L.GetTop(); i++ {
		text, ok := asString(callOne(L, convert, L.Get(i)))
		if !ok {
			fail(L, "'tostring' must return a string to 'print'")
		}
		if i > 1 {
			line.WriteByte('\t')
		}
		line.WriteString(text)
	}
	line.WriteByte('\n')
	_, _ = io.WriteString(stateOf(L).Stdout, line.String()) // print has no way to report failure
	return 0
}

func baseRawset(L *lua.LState) int {
	table := checkTable(L, 1)
	L.RawSet(table, checkAny(L, 2), checkAny(L, 3))
	return push(L, table)
}

func baseSelect(L *lua.LState) int {
	count := L.GetTop() - 1
	if text, ok := L.Get(1).(lua.LString); ok && strings.HasPrefix(string(text), "#") {
		return pushNumber(L, float64(count))
	}
	n := checkInt(L, 1)
	if n < 0 {
		n += count + 1
	}
	if n < 1 {
		argError(L, 1, "index out of range")
	}
	return max(count-n+1, 0)
}

func checkMetatable(L *lua.LState, n int) lua.LValue {
	metatable := L.Get(n)
	if n > L.GetTop() || metatable != lua.LNil && metatable.Type() != lua.LTTable {
		argError(L, n, "nil or table expected")
	}
	return metatable
}

func baseSetmetatable(L *lua.LState) int {
	table, metatable := checkTable(L, 1), checkMetatable(L, 2)
	if L.GetMetaField(table, "__metatable") != lua.LNil {
		fail(L, "cannot change a protected metatable")
	}
	table.Metatable = metatable
	return push(L, table)
}

func baseTonumber(L *lua.LState) int {
	base := optInt(L, 2, 10)
	if base == 10 {
		if x, ok := asNumber(checkAny(L, 1)); ok {
			return pushNumber(L, x)
		}
		return push(L, lua.LNil)
	}
	text := strings.ToLower(strings.Trim(checkString(L, 1), whitespace))
	if base < 2 || base > 36 {
		argError(L, 2, "base out of range")
	}
	if base == 16 {
		text = strings.TrimPrefix(text, "0x")
	}
	if n, err := strconv.ParseUint(text, base, 64); err == nil {
		return pushNumber(L, float64(n))
	}
	if n, err := strconv.ParseInt(text, base, 64); err == nil {
		return pushNumber(L, float64(n))
	}
	return push(L, lua.LNil)
}
