package lua51

import (
	lua "github.com/yuin/gopher-lua"
)

func (s *state) openTable(L *lua.LState) {
	s.newLibrary(L, "table", []function{
		{"concat", tableConcat},
		{"foreach", tableForeach},
		{"foreachi", tableForeachi},
		{"getn", func(L *lua.LState) int { return pushNumber(L, float64(checkTable(L, 1).Len())) }},
		{"insert", tableInsert},
		{"maxn", tableMaxn},
		{"remove", tableRemove},
		{"sort", tableSort},
	})
}

func tableForeach(L *lua.LState) int {
	table, visit := checkTable(L, 1), checkFunction(L, 2)
	for key, value := table.Next(lua.LNil); key != lua.LNil; key, value = nextEntry(table, key) {
		if result := callOne(L, visit, key, value); result != lua.LNil {
			return push(L, result)
		}
	}
	return 0
}

func tableForeachi(L *lua.LState) int {
	table, visit := checkTable(L, 1), checkFunction(L, 2)
	for i := range table.Len() {
		if result := callOne(L, visit, lua.LNumber(i+1), table.RawGetInt(i+1)); result != lua.LNil {
			return push(L, result)
		}
	}
	return 0
}

func tableInsert(L *lua.LState) int {
	table := checkTable(L, 1)
	end := table.Len() + 1
	position := end
	switch L.GetTop() {
	case 2:
	case 3:
		position = checkInt(L, 2)
	default:
		fail(L, "wrong number of arguments to 'insert'")
	}
	if position < -lua.MaxArrayIndex {
		argError(L, 2, "position out of bounds")
	}
	for i := end; i > position; i-- {
		table.RawSetInt(i, rawItem(table, i-1))
	}
	table.RawSetInt(position, L.Get(-1))
	return 0
}

func tableMaxn(L *lua.LState) int {
	var largest lua.LNumber
	checkTable(L, 1).ForEach(func(key, _ lua.LValue) {
		if x, ok := key.(lua.LNumber); ok {
			largest = max(largest, x)
		}
	})
	return push(L, largest)
}

func tableRemove(L *lua.LState) int {
	table := checkTable(L, 1)
	length := table.Len()
	position := optInt(L, 2, length)
	if position < 1 || position > length {
		return 0
	}
	return push(L, table.Remove(position))
}

// sorter is quicksort on the median of three, with the choices of Lua 5.1, so
// that items that compare equal end up in the same order.
type sorter struct {
	L       *lua.LState
	table   *lua.LTable
	compare lua.LValue
}

func tableSort(L *lua.LState) int {
	s := sorter{L: L, table: checkTable(L, 1)}
	if L.Get(2) != lua.LNil {
		s.compare = checkFunction(L, 2)
	}
	s.sort(1, s.table.Len())
	return 0
}

func (s sorter) item(i int) lua.LValue { return rawItem(s.table, i) }

func (s sorter) less(a, b lua.LValue) bool {
	if s.compare == nil {
		return s.L.LessThan(a, b)
	}
	return lua.LVAsBool(callOne(s.L, s.compare, a, b))
}

func (s sorter) swap(i, j int) {
	a, b := s.item(i), s.item(j)
	s.table.RawSetInt(i, b)
	s.table.RawSetInt(j, a)
}

// order puts two items in order, and reports whether that moved them.
func (s sorter) order(i, j int) bool {
	reversed := s.less(s.item(j), s.item(i))
	if reversed {
		s.swap(i, j)
	}
	return reversed
}

func (s sorter) sort(low, high int) {
	for low < high {
		stateOf(s.L).poll(s.L)
		s.order(low, high)
		if high-low == 1 {
			return
		}
		middle := (low + high) / 2
		if !s.order(low, middle) {
			s.order(middle, high)
		}
		if high-low == 2 {
			return
		}
		s.swap(middle, high-1)
		// Recursing into the smaller side keeps the stack shallow.
		if split := s.partition(low, high); split-low < high-split {
			s.sort(low, split-1)
			low = split + 1
		} else {
			s.sort(split+1, high)
			high = split - 1
		}
	}
}

// partition moves the pivot from high-1 to its place, which it returns.
func (s sorter) partition(low, high int) int {
	const invalid = "invalid order function for sorting"
	pivot := s.item(high - 1)
	for up, down := low+1, high-2; ; up, down = up+1, down-1 {
		for ; s.less(s.item(up), pivot); up++ {
			if up > high {
				fail(s.L, invalid)
			}
		}
		for ; s.less(pivot, s.item(down)); down-- {
			if down < low {
				fail(s.L, invalid)
			}
		}
		if down < up {
			s.swap(high-1, up)
			return up
		}
		s.swap(up, down)
	}
}
