package repl

import (
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

// Library tells completion about userdata, Go functions and modules that are not loaded yet,
// which it cannot look into.
type Library struct {
	Members     func(value lua.LValue) (fields, methods []string)
	OptionNames func(L *lua.LState, function lua.LValue) []string
	// StoredFields are those that take no computation to read.
	StoredFields []string
}

// completer runs none of the user's code, and reads only stored fields.
type completer struct {
	session *lua51.Session
	library Library
	entry   string // the earlier lines of the unfinished entry
	widest  int    // the length of the longest name that was last offered
}

// Do gives readline the endings of the word before the cursor, and its length.
func (c *completer) Do(line []rune, cursor int) (endings [][]rune, length int) {
	before := restoreTabs(string(line[:cursor]))
	var stem string
	var names []string
	// This is readline's goroutine, where a panic would end the program.
	search := c.session.L.NewFunction(func(*lua.LState) int {
		stem, names = c.candidates(c.entry + before)
		return 0
	})
	if _, err := lua51.Call(c.session.L, search); err != nil {
		return nil, 0
	}
	if len(names) == 0 && (strings.TrimSpace(before) == "" || slices.Contains(keywords, stem)) {
		return [][]rune{{tabMark}}, 0
	}
	c.widest = 0
	for _, name := range names {
		endings, c.widest = append(endings, []rune(name[len(stem):])), max(c.widest, len(name))
	}
	return endings, len(stem)
}

// candidates gives the unfinished word at the end of text, and what it can become.
func (c *completer) candidates(text string) (stem string, names []string) {
	code, last := tokenize(text)
	if word().MatchString(last) {
		code, stem = code.cut()
	} else if strings.HasPrefix(last, "--") {
		return "", nil
	}
	switch owner, mark := code.cut(); mark {
	case ".", ":":
		names = c.members(c.resolve(owner), mark == ":")
	case "{", ",":
		names = withPrefix(c.options(code), stem)
	}
	if _, mark := code.cut(); len(names) == 0 && stem != "" && mark != "." && mark != ":" {
		names = append(c.session.Names(), c.members(c.session.L.Env, false)...)
	}
	return stem, withPrefix(names, stem)
}

func withPrefix(names []string, prefix string) []string {
	names = slices.DeleteFunc(names, func(name string) bool { return !strings.HasPrefix(name, prefix) })
	slices.Sort(names)
	return slices.Compact(names)
}

func (c *completer) options(code tokens) (names []string) {
	callee := code.beforeOpenTable()
	if rest, last := callee.cut(); last == "(" {
		callee = rest
	}
	if function := c.resolve(callee); function != lua.LNil {
		for _, name := range c.library.OptionNames(c.session.L, function) {
			names = append(names, name+" = ")
		}
	}
	return names
}

// resolve gives the value of the path, such as a.b[1]:c, with which code ends, or nil.
func (c *completer) resolve(code tokens) lua.LValue {
	code, last := code.cut()
	rest, previous := code.cut()
	switch {
	case last == "]":
		rest, bracket := rest.cut()
		if bracket != "[" {
			return lua.LNil
		}
		return c.member(c.resolve(rest), c.key(previous))
	case !isName(last):
		return lua.LNil
	case previous == "." || previous == ":":
		return c.member(c.resolve(rest), lua.LString(last))
	}
	return c.session.Get(last)
}

func (c *completer) key(token string) lua.LValue {
	if isName(token) {
		return c.session.Get(token)
	}
	if index, err := strconv.Atoi(token); err == nil {
		return lua.LNumber(index)
	}
	return lua.LString(strings.Trim(token, `"'`))
}

func (c *completer) member(owner, key lua.LValue) lua.LValue {
	if owner.Type() == lua.LTUserData {
		fields, methods := c.library.Members(owner)
		name := key.String()
		stored := slices.Contains(fields, name) && slices.Contains(c.library.StoredFields, name)
		if stored || slices.Contains(methods, name) || len(methods) > 0 && key.Type() == lua.LTNumber {
			return c.session.L.GetTable(owner, key)
		}
	}
	for _, table := range c.lineage(owner) {
		if value := table.RawGet(key); value != lua.LNil {
			return value
		}
	}
	return lua.LNil
}

func (c *completer) members(owner lua.LValue, ofColon bool) (names []string) {
	fields, methods := c.library.Members(owner)
	if names = slices.Clone(fields); ofColon {
		names = slices.Clone(methods)
	}
	for _, table := range c.lineage(owner) {
		table.ForEach(func(key, value lua.LValue) {
			name, _ := key.(lua.LString)
			if isName(string(name)) && !strings.HasPrefix(string(name), "__") && (!ofColon || value.Type() == lua.LTFunction) {
				names = append(names, string(name))
			}
		})
	}
	return names
}

// lineage gives the tables in which the members of a value are sought.
func (c *completer) lineage(value lua.LValue) (tables []*lua.LTable) {
	if value.Type() != lua.LTTable {
		value = c.session.L.GetMetaField(value, "__index")
	}
	for {
		table, ok := value.(*lua.LTable)
		if !ok || slices.Contains(tables, table) {
			return tables
		}
		tables, value = append(tables, table), c.session.L.GetMetaField(table, "__index")
	}
}
