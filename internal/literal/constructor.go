package literal

import (
	"math"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// ReadConstructor reads a table of the form {["a"]=1,[2]={}}, which is Lua's own, without running it.
// Its keys and values are numbers, strings and such tables.
func (r *Reader) ReadConstructor(text string) (*lua.LTable, error) {
	r.rest = text
	table, ok := r.constructorValue(0).(*lua.LTable)
	if !ok || r.rest != "" {
		return nil, errMalformed
	}
	return table, nil
}

// constructorValue gives nil if there is none.
func (r *Reader) constructorValue(depth int) lua.LValue {
	switch {
	case depth < maxDepth && r.skip("{"):
		return r.constructorEntries(depth + 1)
	case strings.HasPrefix(r.rest, `"`):
		return r.text()
	}
	end := max(strings.IndexAny(r.rest, ",]}"), 0)
	number, err := strconv.ParseFloat(r.rest[:end], 64)
	if err != nil || math.IsNaN(number) {
		return nil
	}
	r.rest = r.rest[end:]
	return lua.LNumber(number)
}

func (r *Reader) constructorEntries(depth int) lua.LValue {
	table := r.l.NewTable()
	for count := 0; !r.skip("}"); count++ {
		if count > 0 && !r.skip(",") || !r.skip("[") {
			return nil
		}
		key := r.constructorValue(depth)
		// A far index would make gopher-lua fill the list up to it.
		index, _ := key.(lua.LNumber)
		if key == nil || index > lua.LNumber(count+len(r.rest)) || !r.skip("]=") {
			return nil
		}
		value := r.constructorValue(depth)
		if value == nil {
			return nil
		}
		table.RawSet(key, value)
	}
	return table
}
