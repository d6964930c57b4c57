package luabind

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/simulate"
	"github.com/rpslua/rpslua/engine/solve"
)

// gridFrame is the state of a PDE at one time.
type gridFrame struct {
	*simulate.Frame
	model  *modelValue
	params []float64
}

func (f *gridFrame) class() *class { return &frameClass }

func (f *gridFrame) kind() string { return "frame" }

func (f *gridFrame) origin() *modelValue { return f.model }

func (f *gridFrame) parameters() []float64 { return f.params }

func (f *gridFrame) finalState() []float64 { return f.statistic("mean") }

func (f *gridFrame) dimensions() int { return len(f.Domain().Size) }

func (f *gridFrame) summary(*call) string {
	return fmt.Sprintf("frame at t = %.8g, %s\n%s", f.Time(), f.box(), f.ranges())
}

func (f *gridFrame) box() string {
	d := f.Domain()
	times := func(sides any) string { return strings.ReplaceAll(strings.Trim(fmt.Sprint(sides), "[]"), " ", " × ") }
	return fmt.Sprintf("of size %s on %s points (%s)", times(d.Size), times(d.Grid), d.Boundary)
}

func (f *gridFrame) ranges() string {
	rows := [][]string{{"", "min", "mean", "max"}}
	for v, name := range f.model.Vars[:min(f.Variables(), 12)] {
		rows = append(rows, []string{name, fmt.Sprintf("%.8g", f.Min(v)), fmt.Sprintf("%.8g", f.Mean(v)), fmt.Sprintf("%.8g", f.Max(v))})
	}
	return aligned(rows)
}

// statistics name what a frame knows of each variable, and a run of each frame.
var statistics = []string{"min", "max", "mean", "amplitude"}

func (f *gridFrame) statistic(name string) []float64 {
	values := make([]float64, f.Variables())
	for v := range values {
		values[v] = [...]float64{f.Min(v), f.Max(v), f.Mean(v), f.Max(v) - f.Min(v)}[slices.Index(statistics, name)]
	}
	return values
}

// coordinates names the axes, with a prime where a variable has taken the name.
func (f *gridFrame) coordinates() []string {
	names := []string{"x", "y"}[:f.dimensions()]
	for axis := range names {
		names[axis] = primed(names[axis], f.model.Vars)
	}
	return names
}

// array gives a variable or a coordinate at every point of the grid.
func (f *gridFrame) array(c *call, name string) []float64 {
	if v := slices.Index(f.model.Vars, name); v >= 0 {
		return f.Array(v)
	}
	axis, d := slices.Index(f.coordinates(), name), f.Domain()
	if axis < 0 {
		c.unknown("variable", name, append(f.coordinates(), f.model.Vars...))
	}
	places := make([]float64, pointCount(d))
	for i := range places {
		places[i] = d.Position(axis, []int{i % d.Grid[0], i / d.Grid[0]}[axis])
	}
	return places
}

func pointCount(d simulate.Domain) int { return product(d.Grid) }

// places gives so many equal intervals of a line, from end to end.
func (f *gridFrame) places(intervals int) []float64 {
	places, length := make([]float64, intervals+1), f.Domain().Size[0]
	for i := range places {
		places[i] = length * float64(i) / float64(intervals)
	}
	return places
}

// asGuess gives a line as a function of z. The interpolant of a steep density dips below zero, so
// a positive variable is kept above the rounding error of its greatest value.
func (f *gridFrame) asGuess(in input) *solve.Guess {
	if f.dimensions() != 1 {
		in.fail("%s is a frame in two dimensions; give a function of z that evaluates it along a line", in.name)
	}
	floors := slices.Repeat([]float64{math.Inf(-1)}, f.Variables())
	for v, positive := range f.model.Positive {
		if positive && f.Min(v) > 0 {
			floors[v] = f.Min(v) / 2
		} else if positive {
			floors[v] = 1e-16 * f.Max(v)
		}
	}
	return &solve.Guess{Places: f.places(f.Domain().Grid[0]), At: func(state []float64, z float64) error {
		for v, value := range f.Eval(z, 0) {
			state[v] = max(value, floors[v])
		}
		return nil
	}}
}

// frameIn gives a PDE's frame, or the last one of its run, or nil.
func frameIn(value lua.LValue) *gridFrame {
	switch o := objectOf(value).(type) {
	case *gridFrame:
		return o
	case *gridRun:
		return o.last
	}
	return nil
}

// sides gives one number for each dimension as a script does: alone on a line, and otherwise a pair.
func sides[T int | float64](c *call, values []T) lua.LValue {
	if len(values) == 1 {
		return lua.LNumber(values[0])
	}
	return tableOf(c, values, func(x T) lua.LValue { return lua.LNumber(x) })
}

func readSides[T any](in input, read func(input) T) []T {
	table, ok := in.value.(*lua.LTable)
	if !ok {
		return []T{read(in)}
	} else if count := table.MaxN(); count < 1 || count > 2 {
		in.fail("%s must be a number, or a list of two for two dimensions", in.name)
	}
	return list(in, read)
}

// grid gives the points along each side. One number serves for both sides of a box.
func (in input) grid(dimensions int) []int {
	grid := readSides(in, func(in input) int { return in.whole(2, 1<<30) })
	if in.value.Type() == lua.LTNumber {
		return slices.Repeat(grid, max(dimensions, 1))
	}
	return grid
}

func gridMethod(run func(c *call, f *gridFrame) lua.LValue) func(*call) int {
	return method(func(c *call, o object) lua.LValue {
		f, ok := o.(*gridFrame)
		if !ok {
			c.fail("the frame of an ODE has no grid; read its .state")
		}
		return run(c, f)
	})
}

func gridFields() []*field {
	fields := []*field{
		propertyOf("size", "number|number[]", "The length of a PDE's box, or its two lengths.", func(c *call, f *gridFrame) lua.LValue { return sides(c, f.Domain().Size) }),
		propertyOf("grid", "integer|integer[]", "The number of points along each side.", func(c *call, f *gridFrame) lua.LValue { return sides(c, f.Domain().Grid) }),
		propertyOf("boundary", "string", `"periodic", "neumann" or "dirichlet".`, func(_ *call, f *gridFrame) lua.LValue { return lua.LString(f.Domain().Boundary) }),
	}
	for i, doc := range []string{"The least values on the grid.", "The greatest values on the grid.", "The means over the grid.", "`max` − `min`."} {
		fields = append(fields, propertyOf(statistics[i], "State", doc, func(c *call, f *gridFrame) lua.LValue {
			return c.record(f.model.Vars, f.statistic(statistics[i]))
		}))
	}
	return fields
}

func gridMethods() []*function {
	const example = `local heat = rps.pde{vars = {"u"}, rhs = function(u) return {rps.laplacian(u.u)} end}
local frame = heat:simulate{size = 2 * math.pi, grid = 8, initial = math.sin, t_end = 1}.last
`
	return []*function{{
		name: "frame:eval", args: "(x, y)", returns: "State", example: example + "print(frame:eval(0.3).u)",
		doc: "The state of a PDE at any point, by spectral interpolation. Outside the box it continues periodically, or by reflection in the walls, " +
			"with a change of sign in Dirichlet's.",
		run: gridMethod(func(c *call, f *gridFrame) lua.LValue {
			x, y := c.argument(0, "x").number(), 0.0
			if f.dimensions() == 2 {
				y = c.argument(1, "y").number()
			}
			return c.record(f.model.Vars, f.Eval(x, y))
		}),
	}, {
		name: "frame:sample", args: "(xs, ys)", returns: "table<string, number[]>", example: example + "print(unpack(frame:sample(rps.linspace(0, 1, 5)).u))",
		doc: "Each variable at many points, faster than by `eval`. In two dimensions either list may be one number.",
		run: gridMethod(sampleFrame),
	}, {
		name: "frame:array", args: "(name)", returns: "number[]", example: example + `print(unpack(frame:array("u")))`,
		doc: `A variable, or the coordinate "x" or "y", at the points of the grid. In two dimensions point (i, j) is entry i + (j − 1)·grid[1].`,
		run: gridMethod(func(c *call, f *gridFrame) lua.LValue { return c.numbers(f.array(c, c.argument(0, "the name").text())) }),
	}, {
		name: "frame:resample", args: "(grid)", returns: "Frame", example: example + "print(frame:resample(100).max.u)",
		doc: "The frame on another grid, of any size. A coarser one drops the highest modes.",
		run: gridMethod(func(c *call, f *gridFrame) lua.LValue {
			return c.wrap(&gridFrame{c.resampled(f.Frame, c.argument(0, "the grid").grid(f.dimensions())), f.model,
				f.params})
		}),
	}}
}

func (c *call) resampled(f *simulate.Frame, grid []int) *simulate.Frame {
	return await(c, "resampling a frame", func(context.Context) (*simulate.Frame, error) {
		return f.Resample(grid, memoryLimit())
	})
}

func sampleFrame(c *call, f *gridFrame) lua.LValue {
	var points [][2]float64
	var given [2][]float64
	for axis := range f.dimensions() {
		if in := c.argument(axis, []string{"xs", "ys"}[axis]); in.value.Type() == lua.LTNumber {
			given[axis] = []float64{in.number()}
		} else if given[axis] = list(in, input.number); points != nil && len(points) != len(given[axis]) {
			c.fail("there are %d values of x but %d of y", len(points), len(given[axis]))
		} else {
			points = make([][2]float64, len(given[axis]))
		}
	}
	if points == nil {
		points = make([][2]float64, 1)
	}
	for i := range points {
		for axis := range f.dimensions() {
			points[i][axis] = given[axis][i%len(given[axis])]
		}
	}
	columns := c.L.NewTable()
	for v, values := range f.Sample(points) {
		columns.RawSetString(f.model.Vars[v], c.numbers(values))
	}
	return columns
}
