package simulate

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Boundary is the condition at the sides of the box.
type Boundary string

// The boundaries. With Neumann's, every odd derivative across a side vanishes. With Dirichlet's,
// every variable does, with its even derivatives.
const (
	Periodic  Boundary = "periodic"
	Neumann   Boundary = "neumann"
	Dirichlet Boundary = "dirichlet"
)

// Domain is the box [0, Size) with a grid. Size and Grid have one entry for each dimension.
type Domain struct {
	Size     []float64
	Grid     []int
	Boundary Boundary
}

// Position is the coordinate of point i along an axis. A periodic grid begins at 0; one between
// walls is the centres of its cells.
func (d Domain) Position(axis, i int) float64 {
	if axis >= len(d.Grid) {
		return 0
	}
	return (float64(i) + d.offset()) * d.Size[axis] / float64(d.Grid[axis])
}

func (d Domain) walls() bool { return d.Boundary == Neumann || d.Boundary == Dirichlet }

// reflection is the factor of a field's mirror image in a wall.
func (d Domain) reflection() float64 {
	if d.Boundary == Dirichlet {
		return -1
	}
	return 1
}

func (d Domain) offset() float64 {
	if d.walls() {
		return 0.5
	}
	return 0
}

// shape is the grid as a rectangle: a line is one row.
func (d Domain) shape() [2]int {
	shape := [2]int{1, 1}
	copy(shape[:], d.Grid)
	return shape
}

func (d Domain) points() float64 { return float64(d.shape()[0]) * float64(d.shape()[1]) }

func (d Domain) place(index int) [2]float64 {
	return [2]float64{d.Position(0, index%d.Grid[0]), d.Position(1, index/d.Grid[0])}
}

func (d Domain) describe(index int) string {
	at := d.place(index)
	if len(d.Grid) == 1 {
		return fmt.Sprintf("x = %.6g", at[0])
	}
	return fmt.Sprintf("(x, y) = (%.6g, %.6g)", at[0], at[1])
}

func (d Domain) withGrid(grid []int) Domain {
	return Domain{slices.Clone(d.Size), slices.Clone(grid), d.Boundary}
}

// check allows a missing grid.
func (d Domain) check() error {
	switch {
	case len(d.Size) < 1 || len(d.Size) > 2:
		return errors.New("`size` must be the length of the box, or two lengths for two dimensions")
	case slices.ContainsFunc(d.Size, func(l float64) bool { return !(l > 0) || !finite(l) }):
		return fmt.Errorf("`size` must be positive and finite, not %s", written(d.Size))
	case len(d.Grid) != 0 && len(d.Grid) != len(d.Size):
		return fmt.Errorf("`grid` is %s but `size` is %s: give one number of points for each length", written(d.Grid), written(d.Size))
	case slices.ContainsFunc(d.Grid, func(n int) bool { return n < 2 }):
		return fmt.Errorf("`grid` needs at least 2 points along each side, not %s", written(d.Grid))
	case d.Boundary != Periodic && !d.walls():
		return fmt.Errorf("`boundary` must be \"periodic\", \"neumann\" or \"dirichlet\", not %q", d.Boundary)
	}
	return nil
}

// written shows a size or a grid as a script gives it.
func written[T int | float64](list []T) string {
	if len(list) == 2 {
		return fmt.Sprintf("{%v, %v}", list[0], list[1])
	}
	text := fmt.Sprint(list)
	return text[1 : len(text)-1]
}

func finite(x float64) bool { return x-x == 0 }

// Field is a variable on a grid. Point (i, j) is at i + j·Grid[0].
type Field struct {
	Values []float64
	// Logarithmic says that the values are the logarithms of the variable.
	Logarithmic bool
}

func (f Field) value(stored float64) float64 {
	if f.Logarithmic {
		return math.Exp(stored)
	}
	return stored
}

// Frame is the state at one time. It is immutable. All its methods but Field give the user's
// variables, never their logarithms.
type Frame struct {
	time              float64
	domain            Domain
	fields            []Field
	least, most, mean []float64 // the first two as stored
}

// NewFrame makes a frame of arrays, which it takes over. The grid may have any size.
func NewFrame(t float64, domain Domain, fields []Field) (*Frame, error) {
	if err := domain.check(); err != nil {
		return nil, err
	}
	if len(domain.Grid) == 0 || len(fields) == 0 || !finite(t) {
		return nil, errors.New("a frame needs a finite time, a `grid` and at least one variable")
	}
	f := &Frame{time: t, domain: domain.withGrid(domain.Grid), fields: slices.Clone(fields)}
	for v, field := range fields {
		if float64(len(field.Values)) != domain.points() {
			return nil, fmt.Errorf("variable %d has %d values, but `grid` %s has %.0f points", v+1, len(field.Values), written(domain.Grid), domain.points())
		}
		least, most, mean := summarize(field, domain.Grid[0])
		if !finite(mean) || !finite(least) {
			at := max(0, slices.IndexFunc(field.Values, func(x float64) bool { return !finite(x) || !finite(field.value(x)) }))
			return nil, fmt.Errorf("variable %d is not finite at %s", v+1, domain.describe(at))
		}
		if domain.Boundary == Dirichlet && field.Logarithmic {
			return nil, fmt.Errorf("variable %d is 0 on the sides, and so cannot be given by its logarithm", v+1)
		} else if domain.Boundary == Dirichlet {
			mean = domain.meanOfSines(field.Values)
		}
		f.least, f.most, f.mean = append(f.least, least), append(f.most, most), append(f.mean, mean)
	}
	return f, nil
}

// summarize sums row by row, which keeps rounding small.
func summarize(field Field, width int) (least, most, mean float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for row := range slices.Chunk(field.Values, width) {
		sum := 0.0
		for _, x := range row {
			if x < least {
				least = x
			}
			if x > most {
				most = x
			}
			sum += field.value(x)
		}
		mean += sum
	}
	return least, most, mean / float64(len(field.Values))
}

// Time is the frame's time.
func (f *Frame) Time() float64 { return f.time }

// Domain is the frame's box and grid.
func (f *Frame) Domain() Domain { return f.domain.withGrid(f.domain.Grid) }

// Variables is the number of variables.
func (f *Frame) Variables() int { return len(f.fields) }

// Min is the least value of a variable on the grid.
func (f *Frame) Min(variable int) float64 { return f.fields[variable].value(f.least[variable]) }

// Max is the greatest value of a variable on the grid.
func (f *Frame) Max(variable int) float64 { return f.fields[variable].value(f.most[variable]) }

// Mean is the mean of a variable over the box.
func (f *Frame) Mean(variable int) float64 { return f.mean[variable] }

// Field returns a copy of a variable as it is stored, from which NewFrame rebuilds it exactly.
func (f *Frame) Field(variable int) Field {
	return Field{slices.Clone(f.fields[variable].Values), f.fields[variable].Logarithmic}
}

// Array returns a copy of a variable's values, laid out as in a Field.
func (f *Frame) Array(variable int) []float64 {
	field := f.Field(variable)
	for i, x := range field.Values {
		field.Values[i] = field.value(x)
	}
	return field.Values
}
