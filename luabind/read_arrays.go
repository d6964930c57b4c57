package luabind

import (
	"context"
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
	"github.com/rpslua/rpslua/internal/npz"
)

// readArrays gives the array of a .npy file, or those of a .npz file as the fields of one.
func readArrays(ctx context.Context, file *dataFile) (npz.Array, error) {
	content, size, err := file.seekable(ctx)
	if err != nil {
		return npz.Array{}, err
	}
	limit := memoryLimit() / 4 * 3
	if npz.IsArray(file.start) {
		return npz.ReadArray(ctx, content, size, limit)
	}
	archive, err := npz.NewReader(ctx, content, size, limit)
	if err != nil {
		return npz.Array{}, fmt.Errorf("%w; copy a .npz file again, or save a sheet as CSV", err)
	}
	var whole npz.Array
	for _, name := range archive.Names() {
		if archive.Has(manifestName) && (strings.HasPrefix(name, "_") || name == manifestName) {
			continue // only rps.load can make sense of these
		}
		a, err := archive.Array(name)
		if err != nil {
			return npz.Array{}, err
		}
		a.Name = name
		whole.Fields = append(whole.Fields, a)
	}
	if whole.Fields == nil {
		return whole, errNoArrays
	}
	return whole, nil
}

// arrayValue gives a number, a list, a list of columns and so on, or a table of those by name.
func (c *call) arrayValue(path string, a npz.Array) lua.LValue {
	if a.Rounded {
		c.warn(fmt.Sprintf("%s has integers beyond 2^53, which are rounded; subtract an offset before saving them", path))
	}
	if a.Fields == nil {
		return c.nested(a, len(a.Shape), 0)
	}
	first := a.Fields[0].Shape
	areColumns := len(first) == 1 && !slices.ContainsFunc(a.Fields, func(f npz.Array) bool {
		return f.Fields != nil || !slices.Equal(f.Shape, first)
	})
	table := c.L.NewTable()
	for j, f := range a.Fields {
		value := c.arrayValue(path, f)
		table.RawSetString(f.Name, value)
		if areColumns {
			table.RawSetInt(j+1, value)
		}
	}
	return table
}

// nested gives the part of an array in its first dimensions, which is the block of that size at some position.
func (c *call) nested(a npz.Array, dimensions, block int) lua.LValue {
	c.poll()
	switch {
	case dimensions == 0 && a.Texts != nil:
		return lua.LString(a.Texts[block])
	case dimensions == 0:
		return lua.LNumber(a.Numbers[block])
	}
	length := a.Shape[dimensions-1]
	if dimensions == 1 && a.Texts == nil {
		return lua51.NumberList(c.L, a.Numbers[block*length:][:length])
	}
	table := c.L.CreateTable(length, 0)
	for i := range length {
		table.RawSetInt(i+1, c.nested(a, dimensions-1, block*length+i))
	}
	return table
}
