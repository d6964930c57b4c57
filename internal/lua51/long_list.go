package lua51

import (
	"unsafe"

	lua "github.com/yuin/gopher-lua"
)

// NumberList makes a list of values, which it takes over: they must never change again.
func NumberList(L *lua.LState, values []float64) *lua.LTable {
	return listInPlace(L, values, lua.LNumber(0))
}

// StringList is like NumberList.
func StringList(L *lua.LState, values []string) *lua.LTable {
	return listInPlace(L, values, lua.LString(""))
}

// listInPlace makes entries of the type of an example, which point into the values, as those of gopher-lua's
// own allocator do into its blocks. Converting each would copy it to the heap, and so need a third more
// memory for a table that was read from a file.
func listInPlace[T float64 | string](L *lua.LState, values []T, entry lua.LValue) *lua.LTable {
	table, s := L.CreateTable(len(values), 0), stateOf(L)
	words := (*[2]unsafe.Pointer)(unsafe.Pointer(&entry)) // its type, and the place of its value
	for i := range values {
		s.poll(L)
		words[1] = unsafe.Pointer(&values[i])
		table.RawSetInt(i+1, entry)
	}
	return table
}
