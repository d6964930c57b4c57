package snapshot

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// Builtins names the tables, functions and files that a state has from the start. They are not
// copied: a snapshot refers to those of the same name in the state that restores it.
type Builtins struct {
	names  map[lua.LValue]string
	values map[string]lua.LValue
	// tables are in the order in which they were found, the globals first.
	tables   []*lua.LTable
	pristine map[*lua.LTable]contents
}

// Names of the built-in tables that are treated specially.
const (
	globalsName = "_G"
	packageName = "package"
	loadedName  = "package.loaded"
	loadersName = "package.loaders"
	filesName   = "(metatable of files)"
)

// Survey lists the builtins of a state in which no script has run yet.
func Survey(L *lua.LState) *Builtins {
	b := &Builtins{names: map[lua.LValue]string{}, values: map[string]lua.LValue{}, pristine: map[*lua.LTable]contents{}}
	b.add(globalsName, L.G.Global)
	b.add("(metatable of strings)", L.GetMetatable(lua.LString("")))
	b.add(filesName, L.GetMetatable(L.GetField(L.GetGlobal("io"), "stdout")))
	for i := 0; i < len(b.tables); i++ {
		table := b.tables[i]
		b.pristine[table] = contentsOf(table)
		entries := slices.SortedFunc(b.pristine[table].all(), func(a, b entry) int { return strings.Compare(a.key.String(), b.key.String()) })
		for _, e := range append(entries, entry{lua.LString("(metatable)"), table.Metatable}) {
			b.add(strings.TrimPrefix(b.names[table]+"."+e.key.String(), globalsName+"."), e.value)
		}
	}
	return b
}

// Value gives a builtin by its name, such as "os.exit", whatever a script has put in its place.
func (b *Builtins) Value(name string) lua.LValue { return b.values[name] }

func (b *Builtins) add(name string, value lua.LValue) {
	if isScalar(value) || b.names[value] != "" {
		return
	}
	b.names[value], b.values[name] = name, value
	if table, ok := value.(*lua.LTable); ok {
		b.tables = append(b.tables, table)
	}
}

// changes lists the entries of a built-in table that a script has set or removed.
func (b *Builtins) changes(table *lua.LTable) (changed []entry) {
	before := map[lua.LValue]lua.LValue{}
	for e := range b.pristine[table].all() {
		if before[e.key] = e.value; table.RawGet(e.key) == lua.LNil {
			changed = append(changed, entry{e.key, lua.LNil})
		}
	}
	for e := range contentsOf(table).all() {
		if before[e.key] != e.value {
			changed = append(changed, e)
		}
	}
	return changed
}
