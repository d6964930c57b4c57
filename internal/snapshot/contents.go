package snapshot

import (
	"cmp"
	"iter"
	"reflect"
	"slices"

	lua "github.com/yuin/gopher-lua"
)

type entry struct{ key, value lua.LValue }

// contents is what a table holds, in the order of pairs.
type contents struct {
	list      []lua.LValue // with its holes
	keyed     []entry
	metatable lua.LValue
}

func isScalar(value lua.LValue) bool {
	switch value.(type) {
	case *lua.LNilType, lua.LBool, lua.LNumber, lua.LString:
		return true
	}
	return false
}

// gopher-lua shows the order and the number of a table's keys only by a slow walk.
var listField, keysField, positionsField = tableField("array"), tableField("keys"), tableField("k2i")

func tableField(name string) func(*lua.LTable) reflect.Value {
	field, _ := reflect.TypeFor[lua.LTable]().FieldByName(name)
	return func(table *lua.LTable) reflect.Value { return reflect.ValueOf(table).Elem().Field(field.Index[0]) }
}

func contentsOf(table *lua.LTable) contents {
	c := contents{list: make([]lua.LValue, table.MaxN()), metatable: cmp.Or[lua.LValue](table.Metatable, lua.LNil)}
	for i := range c.list {
		c.list[i] = table.RawGetInt(i + 1)
	}
	positions, at := positionsField(table), map[lua.LValue]int64{}
	if positions.Len() == 0 {
		return c
	}
	table.ForEach(func(key, value lua.LValue) {
		if position := positions.MapIndex(reflect.ValueOf(key)); position.IsValid() && table.RawGetH(key) != lua.LNil {
			c.keyed, at[key] = append(c.keyed, entry{key, value}), position.Int()
		}
	})
	slices.SortFunc(c.keyed, func(a, b entry) int { return cmp.Compare(at[a.key], at[b.key]) })
	return c
}

func (c contents) all() iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for i, value := range c.list {
			if value != lua.LNil && !yield(entry{lua.LNumber(i + 1), value}) {
				return
			}
		}
		for _, e := range c.keyed {
			if !yield(e) {
				return
			}
		}
	}
}

// mapped gives the contents with each key and value converted.
func (c contents) mapped(convert func(lua.LValue) lua.LValue) contents {
	result := contents{make([]lua.LValue, len(c.list)), make([]entry, len(c.keyed)), convert(c.metatable)}
	for i, value := range c.list {
		result.list[i] = convert(value)
	}
	for i, e := range c.keyed {
		result.keyed[i] = entry{convert(e.key), convert(e.value)}
	}
	return result
}

// fill makes a table hold exactly the contents.
func (c contents) fill(L *lua.LState, table *lua.LTable) {
	*table = *L.CreateTable(len(c.list), len(c.keyed))
	for i, value := range c.list {
		table.RawSetInt(i+1, value)
	}
	for _, e := range c.keyed {
		table.RawSetH(e.key, e.value)
	}
	table.Metatable = c.metatable
}

// heldBy reports whether a table is still as fill left it.
func (c contents) heldBy(table *lua.LTable) bool {
	if table.Metatable != c.metatable || listField(table).Len() != len(c.list) || keysField(table).Len() != len(c.keyed) {
		return false
	}
	for i, value := range c.list {
		if table.RawGetInt(i+1) != value {
			return false
		}
	}
	for _, e := range c.keyed {
		if table.RawGetH(e.key) != e.value {
			return false
		}
	}
	return true
}
