package luabind

import (
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// array is a number, or nested lists of finite numbers. The outermost index is first in its shape, and changes
// fastest in its values. So the columns of a matrix lie along x, and its values are as in a frame.
type array struct {
	shape  []int
	values []float64
}

// maxNesting allows for two dimensions, the variables, and an axis of length 1.
const maxNesting = 4

func (in input) array() array { return in.nestedArray(maxNesting) }

func (in input) nestedArray(depth int) array {
	table, ok := in.value.(*lua.LTable)
	switch {
	case !ok || depth == 0:
		return array{values: []float64{in.number()}}
	case table.MaxN() == 0:
		in.fail("%s must be a list of numbers, and has no entries", in.name)
	case table.RawGetInt(1).Type() == lua.LTTable:
		parts := make([]array, table.MaxN())
		for i := range parts {
			parts[i] = in.item(i + 1).nestedArray(depth - 1)
		}
		return in.joined(parts)
	}
	values := in.numberList()
	if i := slices.IndexFunc(values, isNotFinite); i >= 0 {
		in.item(i + 1).number() // which refuses it
	}
	return array{[]int{len(values)}, values}
}

// stack reads some columns as one array.
func (in input) stack(columns []dataEntry) array {
	parts := make([]array, len(columns))
	for j, column := range columns {
		parts[j] = column.array()
	}
	return in.joined(parts)
}

func (in input) joined(parts []array) array {
	whole := array{shape: append([]int{len(parts)}, parts[0].shape...)}
	whole.values = make([]float64, product(whole.shape))
	for i, part := range parts {
		in.poll()
		if !slices.Equal(part.shape, parts[0].shape) {
			in.fail("the columns of %s differ in length: %s and %s", in.name, parts[0].describe(), part.describe())
		}
		for k, x := range part.values {
			whole.values[i+k*len(parts)] = x
		}
	}
	return whole
}

func product(lengths []int) int {
	count := 1
	for _, n := range lengths {
		count *= n
	}
	return count
}

// squeezed has no axis of length 1.
func (a array) squeezed() array {
	var shape []int
	for _, n := range a.shape {
		if n > 1 {
			shape = append(shape, n)
		}
	}
	return array{shape, a.values}
}

// along splits it into an array for each index of an axis.
func (a array) along(axis int) []array {
	parts, stride := make([]array, a.shape[axis]), product(a.shape[:axis])
	for k := range parts {
		parts[k].shape = slices.Delete(slices.Clone(a.shape), axis, axis+1)
	}
	for i, x := range a.values {
		part := &parts[i/stride%len(parts)]
		part.values = append(part.values, x)
	}
	return parts
}

// describe gives the shape as NumPy does, with the rows before the columns.
func (a array) describe() string {
	var sides []string
	for _, n := range slices.Backward(a.shape) {
		sides = append(sides, strconv.Itoa(n))
	}
	return "(" + strings.Join(sides, ", ") + ")"
}
