package lua51

import (
	"reflect"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// A list is a table, or userdata with __len and __index.

func checkList(L *lua.LState, n int) lua.LValue {
	if object, ok := L.Get(n).(*lua.LUserData); ok &&
		L.GetMetaField(object, "__len") != lua.LNil && L.GetMetaField(object, "__index") != lua.LNil {
		return object
	}
	return checkTable(L, n)
}

func listLength(L *lua.LState, list lua.LValue) int {
	if table, ok := list.(*lua.LTable); ok {
		return table.Len()
	}
	return L.ObjLen(list)
}

func listItem(L *lua.LState, list lua.LValue, i int) lua.LValue {
	if table, ok := list.(*lua.LTable); ok {
		return rawItem(table, i)
	}
	return L.GetTable(list, lua.LNumber(i))
}

var arrayField, _ = reflect.TypeFor[lua.LTable]().FieldByName("array")

// trim drops an empty last slot. gopher-lua's # searches back through all such
// slots, so that emptying a stack by `t[#t] = nil` would take quadratic time.
func trim(L *lua.LState) int {
	if table, ok := L.Get(1).(*lua.LTable); ok {
		slots := reflect.ValueOf(table).Elem().FieldByIndex(arrayField.Index).Len()
		if slots > 0 && table.RawGetInt(slots) == lua.LNil {
			table.Remove(slots)
		}
	}
	return 0
}

func inArray(i int) bool { return 1 <= i && i < lua.MaxArrayIndex }

// rawItem also finds the indices that RawGetInt misses, such as 0.
func rawItem(table *lua.LTable, i int) lua.LValue {
	if inArray(i) {
		return table.RawGetInt(i)
	}
	return table.RawGetH(lua.LNumber(i))
}

func stepIpairs(L *lua.LState) int {
	list, i := checkList(L, 1), checkInt(L, 2)+1
	// Userdata may raise an error for an index beyond its end.
	if list.Type() == lua.LTUserData && i > listLength(L, list) {
		return 0
	}
	item := listItem(L, list, i)
	if item == lua.LNil {
		return 0
	}
	return push(L, lua.LNumber(i), item)
}

// listRange reads the optional bounds at arguments n and n+1.
func listRange(L *lua.LState, list lua.LValue, n int) (first, last int) {
	if first = optInt(L, n, 1); L.Get(n+1) == lua.LNil {
		return first, listLength(L, list)
	}
	return first, checkInt(L, n+1)
}

const maxResults = 1 << 20

func baseUnpack(L *lua.LState) int {
	list := checkList(L, 1)
	first, last := listRange(L, list, 2)
	count := max(last-first+1, 0)
	if count > maxResults {
		fail(L, "too many results to unpack")
	}
	L.SetTop(count) // grows the stack once
	for i := range count {
		L.Replace(i+1, listItem(L, list, first+i))
	}
	return count
}

func tableConcat(L *lua.LState) int {
	separator, list := optString(L, 2, ""), checkList(L, 1)
	first, last := listRange(L, list, 3)
	var text strings.Builder
	for i := first; i <= last; i++ {
		item := listItem(L, list, i)
		piece, ok := asString(item)
		if !ok {
			fail(L, "invalid value (%s) at index %d in table for 'concat'", item.Type(), i)
		}
		if text.Len()+len(piece) > maxStringLength {
			fail(L, tooLong)
		}
		text.WriteString(piece)
		if i < last {
			text.WriteString(separator)
		}
	}
	return pushString(L, text.String())
}
