package luabind

import (
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/internal/lazy"
)

// dataTable is a user's data, such as rps.read gives: lists by position, by name, or both.
type dataTable struct {
	input
	// listed has the entries by position, and named those by name.
	listed, named []dataEntry
}

// dataEntry has the name by which its table knows it too, or none.
type dataEntry struct {
	input
	key string
}

// isData tells data from a state, which holds only numbers.
func (in input) isData() bool {
	table, ok := in.value.(*lua.LTable)
	if !ok {
		return false
	}
	for key, value := table.Next(lua.LNil); key != lua.LNil; key, value = table.Next(key) {
		if value.Type() == lua.LTTable {
			return true
		}
	}
	return false
}

func (in input) dataTable() dataTable {
	t, keys := dataTable{input: in}, map[lua.LValue]string{}
	for _, key := range in.names(in.asTable()) {
		entry := dataEntry{in.field(key), key}
		t.named = append(t.named, entry)
		if entry.value.Type() == lua.LTTable {
			keys[entry.value] = key
		}
	}
	for j := range in.asTable().MaxN() {
		entry := dataEntry{input: in.item(j + 1)}
		if key := keys[entry.value]; key != "" {
			entry = dataEntry{in.field(key), key}
		}
		t.listed = append(t.listed, entry)
	}
	return t
}

// rows is the length of the first list.
func (t dataTable) rows() int {
	for _, entry := range slices.Concat(t.listed, t.named) {
		if list, ok := entry.value.(*lua.LTable); ok {
			return list.MaxN()
		}
	}
	return 0
}

func (e dataEntry) isFound() bool { return e.value != nil }

// decoration is what may follow a name in a header, as in "x (m)", "x [m]" and "x(t)".
var decoration = lazy.Regexp(`\s*(\(.*\)|\[.*\])$`)

// find gives the entry of a name or, failing that, the only one that differs from it in case or by a unit.
// That may not be one of some other names.
func (t dataTable) find(name string, others []string) (found dataEntry) {
	count := 0
	for _, entry := range t.named {
		plain := decoration().ReplaceAllString(entry.key, "")
		if entry.key == name {
			return entry
		} else if strings.EqualFold(plain, name) && (plain == name || !slices.Contains(others, plain)) {
			found = entry
			count++
		}
	}
	if count != 1 {
		return dataEntry{}
	}
	return found
}

// variables gives the entry of each of a model's variables that the table names.
func (t dataTable) variables(m *model.Model) []dataEntry {
	others := slices.Concat(m.Vars, coordinateNames(m))
	if m.Kind == model.PDE {
		others = append(others, "y")
	}
	entries := make([]dataEntry, len(m.Vars))
	for v, name := range m.Vars {
		entries[v] = t.find(name, others)
	}
	return entries
}

// coordinateNames are those that the time or place of a model's data may have, the likeliest first.
func coordinateNames(m *model.Model) []string {
	if kindOfModel(m).timed {
		return []string{"t", "time"}
	}
	return []string{"z", "x", "t"}
}

// coordinate gives the first list that has one of some names, with a prime where a variable has taken it.
func (t dataTable) coordinate(m *model.Model, names ...string) dataEntry {
	variables := t.variables(m)
	for _, name := range names {
		entry := t.find(primed(name, m.Vars), m.Vars)
		if entry.isFound() && entry.value.Type() == lua.LTTable && !hasKey(variables, entry.key) {
			return entry
		}
	}
	return dataEntry{}
}

func hasKey(entries []dataEntry, key string) bool {
	return key != "" && slices.ContainsFunc(entries, func(e dataEntry) bool { return e.key == key })
}

// without leaves out of some columns those that have been found by name.
func without(columns []dataEntry, found ...dataEntry) []dataEntry {
	return slices.DeleteFunc(slices.Clone(columns), func(column dataEntry) bool {
		return slices.ContainsFunc(found, func(e dataEntry) bool { return e.value == column.value })
	})
}

// indexNames are those that pandas and R give to the numbers of the rows when they read and write them again.
var indexNames = []string{"index", "Index", "Unnamed: 0", "level_0", "row", "row.names", "...1"}

// afterIndex gives the columns that follow those which only label the rows.
func (t dataTable) afterIndex() []dataEntry {
	columns := t.listed
	for len(columns) > 1 {
		first := columns[0]
		unnamedAmongNamed := first.key == "" && columns[1].key != ""
		if !unnamedAmongNamed && !slices.Contains(indexNames, first.key) || !first.holdsLabels() {
			break
		}
		columns = columns[1:]
	}
	return columns
}

// holdsLabels holds for a list of texts or of whole numbers.
func (e dataEntry) holdsLabels() bool {
	list, ok := e.value.(*lua.LTable)
	for i := 1; ok && i <= list.MaxN(); i++ {
		x, isNumber := list.RawGetInt(i).(lua.LNumber)
		ok = isNumber && float64(x) == math.Floor(float64(x)) || list.RawGetInt(i).Type() == lua.LTString
	}
	return ok
}

// checkPositions refuses to take columns in order if the header names a variable elsewhere.
func (t dataTable) checkPositions(m *model.Model, columns []dataEntry) {
	named := t.variables(m)
	for v, entry := range named {
		if entry.isFound() && (v >= len(columns) || entry.value != columns[v].value) {
			t.refuseMissing(m, named)
		}
	}
}

func (t dataTable) refuseMissing(m *model.Model, named []dataEntry) {
	var keys []string
	for _, entry := range t.named {
		keys = append(keys, entry.key)
	}
	missing := m.Vars[slices.IndexFunc(named, func(e dataEntry) bool { return !e.isFound() })]
	t.fail("%s has nothing called %q, but only %.200s; give each variable its name, as in data.%[2]s = data[2]",
		t.name, missing, strings.Join(keys, ", "))
}

// numberList is list for a long one of numbers, which may be NaN or infinite.
func (in input) numberList() []float64 {
	table, ok := in.value.(*lua.LTable)
	if !ok {
		in.refuse("a list")
	}
	values := make([]float64, table.MaxN())
	for i := range values {
		in.poll()
		x, ok := table.RawGetInt(i + 1).(lua.LNumber)
		if !ok {
			return list(in, input.anyNumber) // which says what is wrong
		}
		values[i] = float64(x)
	}
	// The names of a table come after its positions.
	last := lua.LValue(lua.LNumber(len(values)))
	if len(values) == 0 {
		last = lua.LNil
	}
	if key, _ := table.Next(last); key != lua.LNil {
		return list(in, input.anyNumber)
	}
	return values
}

func isNotFinite(x float64) bool { return x-x != 0 }

// numbers reads columns of one length. A row that is empty in all of them is left out.
func (t dataTable) numbers(entries []dataEntry) [][]float64 {
	columns := make([][]float64, len(entries))
	for j, entry := range entries {
		if entry.value.Type() == lua.LTNumber {
			columns[j] = slices.Repeat([]float64{entry.number()}, t.rows())
		} else {
			columns[j] = entry.numberList()
		}
		if len(columns[j]) != len(columns[0]) {
			t.fail("the columns of %s differ in length: %d and %d", t.name, len(columns[0]), len(columns[j]))
		}
	}
	kept := 0
	for i := range columns[0] {
		if len(columns) > 1 && !slices.ContainsFunc(columns,
			func(column []float64) bool { return !math.IsNaN(column[i]) }) {
			continue
		}
		for j, column := range columns {
			if isNotFinite(column[i]) {
				entries[j].item(i + 1).number() // which refuses it
			}
			column[kept] = column[i]
		}
		kept++
	}
	for j := range columns {
		columns[j] = columns[j][:kept]
	}
	return columns
}
