package lua51

import (
	"fmt"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"
)

// These stand in for LState's Check methods, which do not coerce as Lua does.

func argError(L *lua.LState, n int, problem string) {
	kind, name := topFrame(L).callee().split()
	if kind == "method" {
		if n--; n == 0 {
			fail(L, "calling '%s' on bad self (%s)", name, problem)
		}
	}
	if name == "" {
		name = "?"
	}
	fail(L, "bad argument #%d to '%s' (%s)", n, name, problem)
}

func typeError(L *lua.LState, n int, wanted string) {
	got := "no value"
	if n <= L.GetTop() {
		got = L.Get(n).Type().String()
	}
	argError(L, n, wanted+" expected, got "+got)
}

func checkAny(L *lua.LState, n int) lua.LValue {
	if n > L.GetTop() {
		argError(L, n, "value expected")
	}
	return L.Get(n)
}

func checkNumber(L *lua.LState, n int) float64 {
	x, ok := asNumber(L.Get(n))
	if !ok {
		typeError(L, n, "number")
	}
	return x
}

// checkInt truncates, and clamps far enough in that sums cannot overflow.
func checkInt(L *lua.LState, n int) int {
	const limit = math.MaxInt>>2 + 1
	x := checkNumber(L, n)
	if math.IsNaN(x) {
		return 0
	}
	return int(max(-limit, min(x, limit)))
}

func optInt(L *lua.LState, n, fallback int) int {
	if L.Get(n) == lua.LNil {
		return fallback
	}
	return checkInt(L, n)
}

func checkString(L *lua.LState, n int) string {
	text, ok := asString(L.Get(n))
	if !ok {
		typeError(L, n, "string")
	}
	return text
}

func optString(L *lua.LState, n int, fallback string) string {
	if L.Get(n) == lua.LNil {
		return fallback
	}
	return checkString(L, n)
}

// checkOption returns the index among options of argument n.
func checkOption(L *lua.LState, n int, fallback string, options ...string) int {
	name := optString(L, n, fallback)
	index := slices.Index(options, name)
	if index < 0 {
		argError(L, n, fmt.Sprintf("invalid option '%s'", name))
	}
	return index
}

func checkTable(L *lua.LState, n int) *lua.LTable {
	table, ok := L.Get(n).(*lua.LTable)
	if !ok {
		typeError(L, n, "table")
	}
	return table
}

func checkFunction(L *lua.LState, n int) *lua.LFunction {
	fn, ok := L.Get(n).(*lua.LFunction)
	if !ok {
		typeError(L, n, "function")
	}
	return fn
}

// arguments copies the stack from index first.
func arguments(L *lua.LState, first int) []lua.LValue {
	values := make([]lua.LValue, max(L.GetTop()-first+1, 0))
	for i := range values {
		values[i] = L.Get(first + i)
	}
	return values
}

func push(L *lua.LState, values ...lua.LValue) int {
	for _, value := range values {
		L.Push(value)
	}
	return len(values)
}

func pushNumber(L *lua.LState, x float64) int {
	L.Push(lua.LNumber(x))
	return 1
}

func pushString(L *lua.LState, text string) int {
	L.Push(lua.LString(text))
	return 1
}
