package repl

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

// How much of a table is shown.
const (
	maxDepth       = 4
	maxItems       = 30  // of a list
	maxFields      = 60  // of one table
	maxValues      = 400 // beyond which further tables are left closed
	maxStringWidth = 200
	indent         = "  "
)

// display writes values as print does, but tables by their contents. Lua must be running.
func display(L *lua.LState, values []lua.LValue, columns int) string {
	texts := make([]string, len(values))
	for i, value := range values {
		if text, ok := value.(lua.LString); ok {
			texts[i] = string(text)
		} else {
			p := printer{L: L, columns: columns}
			texts[i] = p.value(value)
		}
	}
	return strings.Join(texts, "\t")
}

type printer struct {
	L       *lua.LState
	columns int
	open    []*lua.LTable // the tables around the present value
	shown   int
}

func (p *printer) value(value lua.LValue) string {
	p.shown++
	switch value := value.(type) {
	case lua.LString:
		if utf8.RuneCountInString(string(value)) > maxStringWidth {
			return fmt.Sprintf("%.*q...", maxStringWidth, string(value))
		}
		return strconv.Quote(string(value))
	case *lua.LFunction:
		if len(p.open) > 0 {
			return "function"
		}
	case *lua.LTable:
		if p.L.GetMetaField(value, "__tostring") == lua.LNil {
			return p.table(value)
		}
	}
	return lua51.ToString(p.L, value)
}

func (p *printer) table(table *lua.LTable) string {
	if first, _ := table.Next(lua.LNil); first == lua.LNil {
		return "{}"
	}
	if slices.Contains(p.open, table) {
		return "{cycle}"
	}
	if len(p.open) == maxDepth || p.shown > maxValues {
		return "{...}"
	}
	p.open = append(p.open, table)
	length, keys := splitKeys(table)
	entries := append(p.items(table, length), p.fields(table, keys)...)
	p.open = p.open[:len(p.open)-1]
	return arrange(entries, p.columns-len(indent)*len(p.open), len(keys) == 0)
}

// splitKeys gives the length of a table's list, and its other keys in order.
func splitKeys(table *lua.LTable) (length int, keys []lua.LValue) {
	for table.RawGetInt(length+1) != lua.LNil {
		length++
	}
	table.ForEach(func(key, _ lua.LValue) {
		if x, ok := key.(lua.LNumber); !ok || x < 1 || x > lua.LNumber(length) || x != lua.LNumber(int(x)) {
			keys = append(keys, key)
		}
	})
	slices.SortFunc(keys, func(a, b lua.LValue) int {
		x, _ := a.(lua.LNumber)
		y, _ := b.(lua.LNumber)
		if order := cmp.Or(cmp.Compare(a.Type(), b.Type()), cmp.Compare(x, y)); order != 0 {
			return order
		}
		return cmp.Compare(a.String(), b.String())
	})
	return length, keys
}

// items shows both ends of a long list.
func (p *printer) items(table *lua.LTable, length int) []string {
	const tail = 5
	var entries []string
	for i := 1; i <= length; i++ {
		if length > maxItems && i == maxItems-2*tail+1 {
			entries = append(entries, fmt.Sprintf("... %d more ...", length-tail-i+1))
			i = length - tail + 1
		}
		entries = append(entries, p.value(table.RawGetInt(i)))
	}
	return entries
}

func (p *printer) fields(table *lua.LTable, keys []lua.LValue) []string {
	var entries []string
	for i, key := range keys {
		if i == maxFields {
			return append(entries, fmt.Sprintf("... %d more ...", len(keys)-i))
		}
		name := key.String()
		if key.Type() != lua.LTString || !isName(name) {
			name = "[" + p.value(key) + "]"
		}
		entries = append(entries, name+" = "+p.value(table.RawGet(key)))
	}
	return entries
}

// arrange puts entries on one line if they fit, and otherwise on lines of their
// own, which the short entries of a list share.
func arrange(entries []string, columns int, isList bool) string {
	const keyRoom, short = 12, 24
	if line := "{" + strings.Join(entries, ", ") + "}"; utf8.RuneCountInString(line)+keyRoom <= columns && !strings.Contains(line, "\n") {
		return line
	}
	shares := isList && !slices.ContainsFunc(entries, func(entry string) bool { return len(entry) > short || strings.Contains(entry, "\n") })
	var lines []string
	for _, entry := range entries {
		if last := len(lines) - 1; shares && last >= 0 && len(indent+lines[last]+" "+entry+",") < columns {
			lines[last] += " " + entry + ","
		} else {
			lines = append(lines, entry+",")
		}
	}
	return "{\n" + indent + strings.ReplaceAll(strings.Join(lines, "\n"), "\n", "\n"+indent) + "\n}"
}
