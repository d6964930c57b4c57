// Package literal writes plain Lua data as one line of text, and reads it back exactly without running code.
//
//	value = true | false | number | string | "{" [ item { "," item } ] "}"
//	item  = value | value ":" value
//
// Numbers and strings are written as in Go, with NaN, +Inf and -Inf.
package literal

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

const maxDepth = 100

// NotPlain is the error of a value that is more than numbers, strings, booleans and tables of them.
type NotPlain struct {
	// Path leads to the culprit, as in ".a[2]".
	Path    string
	Culprit lua.LValue
}

func (e *NotPlain) Error() string { return e.Path + " is not plain data" }

// Append writes a value. The list part of a table comes first, and then its keys in order.
func Append(text []byte, value lua.LValue) ([]byte, *NotPlain) { return appendValue(text, value, nil) }

func appendValue(text []byte, value lua.LValue, outer []*lua.LTable) ([]byte, *NotPlain) {
	switch v := value.(type) {
	case lua.LBool:
		return strconv.AppendBool(text, bool(v)), nil
	case lua.LNumber:
		return strconv.AppendFloat(text, float64(v), 'g', -1, 64), nil
	case lua.LString:
		return strconv.AppendQuote(text, string(v)), nil
	case *lua.LTable:
		if v.Metatable == lua.LNil && len(outer) < maxDepth && !slices.Contains(outer, v) {
			return appendTable(text, v, append(outer, v))
		}
	}
	return nil, &NotPlain{Culprit: value}
}

func appendTable(text []byte, table *lua.LTable, outer []*lua.LTable) (_ []byte, problem *NotPlain) {
	text = append(text, '{')
	count := 0
	for ; table.RawGetInt(count+1) != lua.LNil; count++ {
		if text, problem = appendValue(text, table.RawGetInt(count+1), outer); problem != nil {
			problem.Path = fmt.Sprintf("[%d]%s", count+1, problem.Path)
			return nil, problem
		}
		text = append(text, ',')
	}
	var keys []lua.LValue
	table.ForEach(func(key, _ lua.LValue) {
		if i, ok := key.(lua.LNumber); !ok || i < 1 || i > lua.LNumber(count) || float64(i) != math.Floor(float64(i)) {
			keys = append(keys, key)
		}
	})
	slices.SortFunc(keys, func(a, b lua.LValue) int {
		if a.Type() != b.Type() {
			return int(a.Type() - b.Type())
		}
		return strings.Compare(a.String(), b.String())
	})
	for _, key := range keys {
		if text, problem = appendValue(text, key, outer); problem != nil || key.Type() == lua.LTTable {
			return nil, &NotPlain{"[…]", key}
		}
		if text, problem = appendValue(append(text, ':'), table.RawGet(key), outer); problem != nil {
			if key.Type() == lua.LTString {
				problem.Path = "." + key.String() + problem.Path
			} else {
				problem.Path = "[" + key.String() + "]" + problem.Path
			}
			return nil, problem
		}
		text = append(text, ',')
	}
	if text[len(text)-1] == ',' {
		text = text[:len(text)-1]
	}
	return append(text, '}'), nil
}

// Reader makes tables in one state, which share the strings of their keys.
type Reader struct {
	l    *lua.LState
	keys map[string]lua.LValue
	rest string
}

// NewReader returns a reader for a state.
func NewReader(L *lua.LState) *Reader { return &Reader{l: L, keys: map[string]lua.LValue{}} }

var errMalformed = errors.New("it is not a well-formed table")

// ReadInto adds to a table the entries of the one that text holds.
func (r *Reader) ReadInto(table *lua.LTable, text string) error {
	if r.rest = text; !r.skip("{") || !r.entries(table, 1) || r.rest != "" {
		return errMalformed
	}
	return nil
}

func (r *Reader) skip(mark string) (found bool) {
	r.rest, found = strings.CutPrefix(r.rest, mark)
	return found
}

func (r *Reader) entries(table *lua.LTable, depth int) bool {
	if r.skip("}") {
		return true
	}
	for count := 0; ; {
		first := r.value(depth)
		if first == nil {
			return false
		} else if r.skip(":") {
			value := r.value(depth)
			if number, ok := first.(lua.LNumber); value == nil || first.Type() == lua.LTTable || ok && math.IsNaN(float64(number)) {
				return false
			}
			table.RawSet(first, value)
		} else {
			count++
			table.RawSetInt(count, first)
		}
		if !r.skip(",") {
			return r.skip("}")
		}
	}
}

// value gives nil if there is none.
func (r *Reader) value(depth int) lua.LValue {
	switch {
	case r.skip("{"):
		if table := r.l.CreateTable(1, 1); depth < maxDepth && r.entries(table, depth+1) {
			return table
		}
		return nil
	case r.skip("true"):
		return lua.LTrue
	case r.skip("false"):
		return lua.LFalse
	case strings.HasPrefix(r.rest, `"`):
		return r.text()
	}
	end := max(strings.IndexAny(r.rest, ",:}"), 0)
	number, err := strconv.ParseFloat(r.rest[:end], 64)
	if r.rest = r.rest[end:]; err != nil {
		return nil
	}
	return lua.LNumber(number)
}

func (r *Reader) text() lua.LValue {
	quoted, err := strconv.QuotedPrefix(r.rest)
	if r.rest = r.rest[len(quoted):]; err != nil {
		return nil
	} else if key := r.keys[quoted]; key != nil {
		return key
	}
	text, _ := strconv.Unquote(quoted) // QuotedPrefix has checked it
	var value lua.LValue = lua.LString(text)
	if strings.HasPrefix(r.rest, ":") {
		r.keys[quoted] = value
	}
	return value
}
