package luabind

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/simulate"
	"github.com/rpslua/rpslua/internal/gridded"
)

// leastRowProfile is the length from which a single row without names is a profile, and no state with further columns.
const leastRowProfile = 8

// isField tells data that vary in space from a state, which may be one row of a table.
func (in input) isField(m *model.Model) bool {
	table, ok := in.value.(*lua.LTable)
	switch {
	case !ok:
		return false
	case !in.isData():
		return len(m.Vars) == 1 && table.MaxN() > 1
	}
	t := in.dataTable()
	if slices.ContainsFunc(t.variables(m), func(e dataEntry) bool { return e.isFound() && e.isLongerThanOne() }) {
		return true
	}
	isProfile := len(m.Vars) == 1 && t.named == nil && len(t.listed) >= leastRowProfile
	return t.rows() != 1 || isProfile
}

func (e dataEntry) isLongerThanOne() bool {
	list, ok := e.value.(*lua.LTable)
	return ok && (list.MaxN() > 1 || list.RawGetInt(1).Type() == lua.LTTable)
}

// fieldData is a user's data, sorted into coordinates and variables.
type fieldData struct {
	input
	model *model.Model
	// box is as the options give it. Its size may be missing.
	box                    simulate.Domain
	coordinates, variables []array
}

// startFromData interpolates a table or arrays to the grid of a simulation, and takes the box from them if need be.
func (in input) startFromData(m *model.Model, o *simulate.Options) {
	d := &fieldData{input: in, model: m, box: o.Domain}
	if in.isData() {
		d.sort(in.dataTable())
	} else {
		d.variables = []array{in.array()}
	}
	samples := d.samples()
	if o.Boundary == "" && d.box.Boundary == simulate.Periodic && gridded.JumpsAtTheSides(samples) {
		in.warn(in.name + " differs at opposite sides, which a periodic box joins; give `boundary`, as \"neumann\" for walls")
	}
	if grid := in.option("grid"); grid.given() {
		d.box.Grid = grid.grid(len(d.box.Size))
	}
	o.From = await(in.call, "interpolating the start", func(ctx context.Context) (*simulate.Frame, error) {
		return samples.Frame(ctx, d.box, m.Positive, memoryLimit())
	})
	o.Size, o.Boundary = d.box.Size, d.box.Boundary
}

func (d *fieldData) sort(t dataTable) {
	m, named := d.model, t.variables(d.model)
	var coordinates []dataEntry
	if x := t.coordinate(m, "x", "z"); x.isFound() {
		coordinates = append(coordinates, x)
		if y := t.coordinate(m, "y"); y.isFound() {
			coordinates = append(coordinates, y)
		}
	}
	columns := without(t.afterIndex(), append(slices.Clone(coordinates), t.coordinate(m, "t", "time"))...)
	others := without(columns, named...)
	anyNamed := slices.ContainsFunc(named, dataEntry.isFound)
	allNamed := !slices.ContainsFunc(named, func(e dataEntry) bool { return !e.isFound() })
	switch {
	case allNamed && coordinates == nil:
		// Columns of other names before the variables are the coordinates.
		for len(others) > len(coordinates) && others[len(coordinates)].value == columns[len(coordinates)].value {
			coordinates = append(coordinates, others[len(coordinates)])
		}
	case allNamed:
	case anyNamed && len(others) == 0:
		d.checkOmissions(t, named, coordinates)
	case len(t.listed) == 0 && len(t.named) == 1 && t.named[0].key == "arr_0": // as numpy.savez calls an array without a name
		d.sortUnnamed(t.named[0].array())
		return
	case len(t.listed) == 0:
		t.refuseMissing(m, named)
	case coordinates == nil && !anyNamed && len(columns) > 0:
		d.sortUnnamed(d.stack(columns))
		return
	default:
		if coordinates == nil && len(columns) > len(m.Vars) {
			coordinates, columns = columns[:len(columns)-len(m.Vars)], columns[len(columns)-len(m.Vars):]
		}
		t.checkPositions(m, columns)
		if len(columns) != len(m.Vars) {
			t.refuseMissing(m, named)
		}
		named = columns
	}
	for _, entry := range coordinates {
		d.coordinates = append(d.coordinates, entry.array().squeezed())
	}
	for v, entry := range named {
		a := array{values: m.Near[v : v+1]}
		if entry.isFound() {
			a = entry.array().squeezed()
		}
		d.variables = append(d.variables, a)
	}
}

// checkOmissions lets variables keep their defaults, as a state does, unless an array may be meant for one.
func (d *fieldData) checkOmissions(t dataTable, named, coordinates []dataEntry) {
	known := slices.Concat(named, coordinates, []dataEntry{t.coordinate(d.model, "t", "time")})
	if slices.ContainsFunc(t.named, func(e dataEntry) bool { return e.isLongerThanOne() && !hasKey(known, e.key) }) {
		t.refuseMissing(d.model, named)
	}
	var missing []string
	for v, entry := range named {
		if !entry.isFound() {
			missing = append(missing, fmt.Sprintf("%s = %g", d.model.Vars[v], d.model.Near[v]))
		}
	}
	d.warn(fmt.Sprintf("%s lacks some variables, which start from the model's `near`: %.200s; "+
		"give each a number or an array",
		d.name, strings.Join(missing, ", ")))
}

// leastTableRows is the length from which three columns are taken for x, y and a variable, and not for a narrow field.
const leastTableRows = 13

// sortUnnamed tells what an array holds from its shape, the number of variables and the dimensions of the box.
func (d *fieldData) sortUnnamed(a array) {
	count, dimensions := len(d.model.Vars), len(d.box.Size)
	a = a.squeezed()
	if len(a.shape) == 1 && count == 1 {
		d.variables = []array{a}
		return
	}
	// parts has the coordinates and the variables, if the first axis or else the last counts those.
	var parts []array
	fits := func(length int) bool {
		axes := length - count
		if len(a.shape) == 3 {
			return axes == 0
		}
		return axes == 0 && (dimensions == 1 || count > 1) || axes > 0 && axes <= 2 &&
			(axes == dimensions || dimensions == 0)
	}
	last := len(a.shape) - 1
	switch {
	case last < 1 || last > 2:
	case last == 2 && fits(a.shape[0]) && fits(a.shape[last]):
		d.fail("in %s, of shape %s, the variables may be along the first axis or the last; give each by name", d.name,
			a.describe())
	case fits(a.shape[0]):
		parts = a.along(0)
	case fits(a.shape[last]):
		parts = a.along(last)
	}
	if last == 1 && count == 1 && dimensions == 2 && (parts == nil || !mayBeRows(a, parts)) {
		parts = []array{a}
	}
	if parts == nil {
		d.fail("%s, of shape %s, does not fit %d variables in this box; "+
			"give a column for each coordinate and each variable, "+
			"or arrays by name, as in {%s = array}, with a `size` of as many dimensions", d.name, a.describe(), count,
			d.model.Vars[0])
	}
	d.coordinates, d.variables = parts[:len(parts)-count], parts[len(parts)-count:]
}

func mayBeRows(a array, parts []array) bool {
	if a.shape[0] == len(parts) && a.shape[1] >= leastTableRows {
		return true
	}
	_, err := gridded.FromRows([][]float64{parts[0].values, parts[1].values}, nil)
	return err == nil
}

// samples puts the data on their grid, and completes the box.
func (d *fieldData) samples() simulate.Samples {
	shape := d.commonShape()
	values := make([][]float64, len(d.variables))
	for v, a := range d.variables {
		values[v] = a.values
		if a.shape == nil {
			values[v] = slices.Repeat(a.values, product(shape))
		}
	}
	if len(d.coordinates) == 0 {
		d.box.Boundary = cmp.Or(d.box.Boundary, simulate.Periodic)
		return gridded.Spread(d.gridOf(shape), values, d.box)
	}
	if len(d.coordinates) > 2 || d.box.Size != nil && len(d.box.Size) != len(d.coordinates) {
		d.fail("%s has %d columns of coordinates; it needs x on a line, and x and y in the plane, "+
			"as `size` has one length or two",
			d.name, len(d.coordinates))
	}
	coordinates := d.atEachPoint(shape)
	var warnings []string
	samples := await(d.call, "arranging the start", func(context.Context) (simulate.Samples, error) {
		samples, err := gridded.FromRows(coordinates, values)
		if err == nil {
			warnings, err = gridded.Fit(samples, &d.box)
		}
		if err != nil {
			return samples, fmt.Errorf("%s: %w", d.name, err)
		}
		return samples, nil
	})
	for _, warning := range warnings {
		d.warn(d.name + ": " + warning)
	}
	return samples
}

// commonShape is that of the variables that are no constants.
func (d *fieldData) commonShape() []int {
	var first array
	for _, a := range d.variables {
		if first.shape == nil {
			first = a
		} else if a.shape != nil && !slices.Equal(a.shape, first.shape) {
			d.fail("the variables of %s differ in shape: %s and %s", d.name, first.describe(), a.describe())
		}
	}
	if first.shape == nil || len(first.shape) > 2 {
		d.fail("the variables of %s must be lists or matrices, not of shape %s", d.name, first.describe())
	}
	return first.shape
}

// gridOf gives the grid of data without coordinates. In the plane they may be listed as frame:array lists them.
func (d *fieldData) gridOf(shape []int) []int {
	if d.box.Size == nil {
		d.option("size").refuse("the length of the box, or {x, y} for two dimensions, " +
			"since " + d.name + " has no coordinates")
	}
	if grid := d.option("grid"); len(shape) < len(d.box.Size) && grid.given() && product(grid.grid(2)) == shape[0] {
		return grid.grid(2)
	}
	if len(shape) != len(d.box.Size) {
		d.fail("%s has %d dimensions and `size` has %d; give a list on a line, and a matrix in the plane",
			d.name, len(shape), len(d.box.Size))
	}
	return shape
}

// atEachPoint gives the coordinates of every value. They may be given so, or as a list for each side.
func (d *fieldData) atEachPoint(shape []int) [][]float64 {
	columns := make([][]float64, len(d.coordinates))
	if !slices.ContainsFunc(d.coordinates, func(a array) bool { return !slices.Equal(a.shape, shape) }) {
		for axis, a := range d.coordinates {
			columns[axis] = a.values
		}
		return columns
	}
	var sides []int
	for _, a := range d.coordinates {
		sides = append(sides, a.shape...)
	}
	strides := []int{1, shape[0]}
	switch {
	case len(shape) == 2 && len(columns) == 2 && slices.Equal(sides, shape):
	case len(shape) == 2 && len(columns) == 2 && slices.Equal(sides, []int{shape[1], shape[0]}):
		slices.Reverse(strides)
	default:
		d.fail("the coordinates of %s, of lengths %v, do not fit its variables, of shape %s",
			d.name, sides, array{shape: shape}.describe())
	}
	for axis, a := range d.coordinates {
		columns[axis] = make([]float64, product(shape))
		for i := range columns[axis] {
			columns[axis][i] = a.values[i/strides[axis]%len(a.values)]
		}
	}
	return columns
}
