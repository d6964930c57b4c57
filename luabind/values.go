package luabind

import (
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// tableOf makes a list.
func tableOf[T any](c *call, items []T, convert func(T) lua.LValue) *lua.LTable {
	table := c.L.CreateTable(len(items), 0)
	for i, item := range items {
		table.RawSetInt(i+1, convert(item))
	}
	return table
}

func (c *call) numbers(values []float64) *lua.LTable {
	return tableOf(c, values, func(x float64) lua.LValue { return lua.LNumber(x) })
}

func (c *call) strings(values []string) *lua.LTable {
	return tableOf(c, values, func(text string) lua.LValue { return lua.LString(text) })
}

// record makes a table keyed by names, such as a state.
func (c *call) record(names []string, values []float64) *lua.LTable {
	table := c.L.CreateTable(0, len(names))
	for i, name := range names {
		table.RawSetString(name, lua.LNumber(values[i]))
	}
	return table
}

// copyEntries keeps the order of pairs, where ForEach has that of a Go map.
func copyEntries(to, from *lua.LTable) {
	for key, value := from.Next(lua.LNil); key != lua.LNil; key, value = from.Next(key) {
		to.RawSet(key, value)
	}
}

func (c *call) complexes(values []complex128) *lua.LTable {
	return tableOf(c, values, func(z complex128) lua.LValue { return c.record([]string{"re", "im"}, []float64{real(z), imag(z)}) })
}

// assignments writes "a = 1, b = 2", and cuts a long list short.
func assignments(names []string, values []float64) string {
	var parts []string
	for i, name := range names[:min(len(names), 12)] {
		parts = append(parts, fmt.Sprintf("%s = %.8g", name, values[i]))
	}
	if len(names) > 12 {
		parts = append(parts, "…")
	}
	return strings.Join(parts, ", ")
}

// aligned writes rows of cells as a table, with every line indented.
func aligned(rows [][]string) string {
	var widths []int
	for _, row := range rows {
		for j, cell := range row {
			if j == len(widths) {
				widths = append(widths, 0)
			}
			widths[j] = max(widths[j], len([]rune(cell)))
		}
	}
	lines := make([]string, len(rows))
	for i, row := range rows {
		for j, cell := range row {
			lines[i] += "  " + cell + strings.Repeat(" ", widths[j]-len([]rune(cell)))
		}
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return strings.Join(lines, "\n")
}
