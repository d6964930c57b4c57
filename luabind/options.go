package luabind

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

// readOptions takes the one table of a call, and refuses keys that the function does not have.
func (c *call) readOptions() {
	switch table := c.arg(0).(type) {
	case *lua.LNilType:
		c.table = c.L.NewTable()
	case *lua.LTable:
		c.table = table
	default:
		c.fail("it takes one table of named options, in braces, not %s; see rps.help(%q)", describe(table), c.f.shortName())
	}
	if c.L.GetTop() > c.first {
		c.fail("it takes one table of named options, not %d arguments", c.L.GetTop()-c.first+1)
	}
	if !c.f.listed && c.table.RawGetInt(1) != lua.LNil {
		c.fail("options need names, as in {name = value}, and %s has none; see rps.help(%q)", describe(c.table.RawGetInt(1)), c.f.shortName())
	}
	if !c.f.open {
		c.checkKeys(c.table, "option", c.f.optionNames())
	}
}

// names lists the keys of a table that are not positions, in order.
func (c *call) names(table *lua.LTable) []string {
	names := map[string]bool{}
	table.ForEach(func(key, _ lua.LValue) {
		if _, position := key.(lua.LNumber); !position {
			names[key.String()] = true
		}
	})
	return slices.Sorted(maps.Keys(names))
}

func (c *call) checkKeys(table *lua.LTable, what string, valid []string) {
	for _, name := range c.names(table) {
		if !slices.Contains(valid, name) {
			c.unknown(what, name, valid)
		}
	}
}

// describe names a wrong value.
func describe(value lua.LValue) string {
	switch v := value.(type) {
	case lua.LNumber:
		return lua51.FormatNumber(float64(v))
	case lua.LString:
		return fmt.Sprintf("the string %.40q", string(v))
	case *lua.LNilType, lua.LBool:
		return value.String()
	}
	if o := objectOf(value); o != nil {
		return withArticle(o.kind())
	} else if nodeOf(value) != nil {
		return "a traced value"
	}
	return withArticle(value.Type().String())
}

// input is a value that the user gave, with the name by which errors refer to it.
type input struct {
	*call
	name  string
	value lua.LValue
}

func (c *call) option(name string) input {
	return input{c, "`" + name + "`", c.table.RawGetString(name)}
}

func (c *call) argument(i int, name string) input { return input{c, name, c.arg(i)} }

// field gives an entry of a table.
func (in input) field(key string) input {
	return input{in.call, "`" + strings.Trim(in.name, "`") + "." + key + "`", in.asTable().RawGetString(key)}
}

func (in input) item(i int) input {
	return input{in.call, fmt.Sprintf("entry %d of %s", i, in.name), in.asTable().RawGetInt(i)}
}

func (in input) given() bool { return in.value != lua.LNil }

func (in input) refuse(wanted string) {
	if !in.given() {
		in.fail("%s is needed: %s", in.name, wanted)
	}
	in.fail("%s must be %s, not %s", in.name, wanted, describe(in.value))
}

// such gives a number that passes a test.
func (in input) such(wanted string, valid func(x float64) bool) float64 {
	x, ok := in.value.(lua.LNumber)
	if !ok || !valid(float64(x)) {
		in.refuse(wanted)
	}
	return float64(x)
}

func (in input) number() float64 {
	return in.such("a finite number", func(x float64) bool { return x-x == 0 })
}

func (in input) positive() float64 {
	return in.such("a positive number", func(x float64) bool { return x > 0 && x <= math.MaxFloat64 })
}

func (in input) whole(least, most int) int {
	return int(in.such(fmt.Sprintf("a whole number from %d to %d", least, most), func(x float64) bool {
		return x == math.Floor(x) && x >= float64(least) && x <= float64(most)
	}))
}

// or reads a value if it is given.
func or[T any](in input, read func(input) T, otherwise T) T {
	if in.given() {
		return read(in)
	}
	return otherwise
}

func (in input) text() string {
	text, ok := in.value.(lua.LString)
	if !ok {
		in.refuse("a string")
	}
	return string(text)
}

// choice gives the position of a string among the valid ones, and 0 if none is given.
func (in input) choice(valid ...string) int {
	if !in.given() {
		return 0
	}
	i := slices.Index(valid, in.text())
	if i < 0 {
		in.fail("%s cannot be %q%s", in.name, in.text(), suggestion(in.text(), valid))
	}
	return i
}

func (in input) flag() bool {
	flag, ok := in.value.(lua.LBool)
	if !ok && in.given() {
		in.refuse("true or false")
	}
	return bool(flag)
}

func (in input) function() *lua.LFunction {
	fn, ok := in.value.(*lua.LFunction)
	if !ok {
		in.refuse("a function")
	}
	return fn
}

func (in input) asTable() *lua.LTable {
	table, ok := in.value.(*lua.LTable)
	if !ok {
		in.refuse("a table")
	}
	return table
}

// list reads each entry of a list, which must have no names and no holes.
func list[T any](in input, read func(input) T) []T {
	table, ok := in.value.(*lua.LTable)
	if !ok {
		in.refuse("a list")
	}
	if names := in.names(table); len(names) > 0 {
		in.fail("%s must be a list, and so cannot have the key %q", in.name, names[0])
	}
	items := make([]T, table.MaxN())
	for i := range items {
		items[i] = read(in.item(i + 1))
	}
	return items
}

// anyNumber allows NaN and infinities, which are gaps in data.
func (in input) anyNumber() float64 { return in.such("a number", func(float64) bool { return true }) }

// interval gives {low, high}, of which either may be infinite.
func (in input) interval() [2]float64 {
	table, ok := in.value.(*lua.LTable)
	if !ok || table.MaxN() != 2 {
		in.refuse("a pair {low, high}")
	}
	ends := list(in, input.anyNumber)
	if !(ends[0] < ends[1]) {
		in.fail("%s must be {low, high} with low < high, not {%g, %g}", in.name, ends[0], ends[1])
	}
	return [2]float64(ends)
}

// extent gives {low, high} with a finite width.
func (in input) extent() [2]float64 {
	ends := in.interval()
	if math.IsInf(ends[1]-ends[0], 0) {
		in.fail("%s must have a finite width, not {%g, %g}; leave it out to fit the data", in.name, ends[0], ends[1])
	}
	return ends
}

// named gives the values of a table keyed by names, or listed in their order, over some defaults.
func (in input) named(what string, names []string, defaults []float64) []float64 {
	values := slices.Clone(defaults)
	if !in.given() {
		return values
	}
	table, ok := in.value.(*lua.LTable)
	if !ok {
		in.refuse(fmt.Sprintf("a table keyed by %s", what))
	}
	in.checkKeys(table, what, names)
	if count := table.MaxN(); count > 0 && (count != len(names) || what != "variable") {
		in.fail("%s must be keyed by %s, as in {%s = 1}, but lists %d values", in.name, what, append(names, "name")[0], count)
	}
	for i, name := range names {
		if entry := in.field(name); entry.given() {
			values[i] = entry.number()
		} else if table.MaxN() > 0 {
			values[i] = in.item(i + 1).number()
		}
	}
	return values
}

const defaultTol = 1e-8

func (in input) tolerance() float64 {
	return in.such("a relative tolerance from 1e-13 to 1e-2", func(x float64) bool { return x >= 1e-13 && x <= 1e-2 })
}
