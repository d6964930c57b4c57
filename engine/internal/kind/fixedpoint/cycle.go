package fixedpoint

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// cycle is the space of periodic sequences of states. The coefficients are one state after another.
type cycle struct{ variables, period int }

// spaceOf gives none for a fixed point, which is a plain state.
func spaceOf(variables, period int) space.Space {
	if period == 1 {
		return nil
	}
	return cycle{variables, period}
}

// point gives state j of a cycle, round which j may go more than once. It shares the storage of x.
func point(x *Vector, j int) []float64 {
	n := x.Variables()
	return x.U[j%x.Count()*n:][:n]
}

// section gives a number of points from point j on, as a cycle.
func section(x *Vector, j, period int) *Vector {
	part := &Vector{P: slices.Clone(x.P), Space: spaceOf(x.Variables(), period)}
	for i := range period {
		part.U = append(part.U, point(x, j+i)...)
	}
	return part
}

// change gives the difference that a shift by some points makes to a cycle.
func change(x *Vector, shift int) *Vector { return section(x, shift, x.Count()).Add(-1, x) }

// apart is the largest difference between two states, over the scales of the variables.
func apart(a, b, scales []float64) (distance float64) {
	for v, scale := range scales {
		if a[v] != b[v] {
			distance = max(distance, math.Abs(a[v]-b[v])/scale)
		}
	}
	return distance
}

// asymmetry is the most by which a shift moves a point of a cycle.
func asymmetry(x *Vector, shift int, scale Scale) (distance float64) {
	for j := range x.Count() {
		distance = max(distance, apart(point(x, j), point(x, j+shift), scale.Var))
	}
	return distance
}

// leastPeriod is the least shift that leaves a cycle as it is, to a tolerance.
func leastPeriod(x *Vector, scale Scale, tol float64) int {
	for shift := 1; shift < x.Count(); shift++ {
		if x.Count()%shift == 0 && asymmetry(x, shift, scale) <= repeatTols*tol {
			return shift
		}
	}
	return x.Count()
}

func (c cycle) Variables() int    { return c.variables }
func (c cycle) Size() int         { return c.variables * c.period }
func (c cycle) Count() int        { return c.period }
func (c cycle) Elements() int     { return c.period }
func (c cycle) Cell() space.Space { return c }

// variable sets dst to the values of one.
func (c cycle) variable(dst, u []float64, v int) {
	for j := range c.period {
		dst[j] = u[j*c.variables+v]
	}
}

func (c cycle) Values(dst, u []float64) {
	for v := range c.variables {
		c.variable(dst[v*c.period:], u, v)
	}
}

func (c cycle) Inputs(dst []float64, system *expr.System, u []float64) {
	clear(dst)
	for v := range c.variables {
		c.variable(dst[system.Input(v, 0)*c.period:], u, v)
	}
}

func (c cycle) Mean(values []float64, v int, f func(v int, value, place float64) float64) float64 {
	sum := 0.0
	for j, value := range values {
		sum += f(v, value, float64(j)/float64(c.period))
	}
	return sum / float64(c.period)
}

func (c cycle) Extrema(u []float64, v int) (least, most float64) {
	values := make([]float64, c.period)
	c.variable(values, u, v)
	return slices.Min(values), slices.Max(values)
}

func (c cycle) AddConstant(u []float64, v int, value float64) {
	for j := range c.period {
		u[j*c.variables+v] += value
	}
}

func (c cycle) Clear(u []float64, v int) {
	for j := range c.period {
		u[j*c.variables+v] = 0
	}
}

func (c cycle) Transfer(x *Vector) []float64 { return section(x, 0, c.period).U }

func (c cycle) Estimate(_, _ []float64) space.Estimate { return exact{c} }

// exact is the estimate of a space that has no error of discretisation.
type exact struct{ space cycle }

func (exact) Worst() float64                  { return 0 }
func (exact) Include(space.Estimate)          {}
func (e exact) Adapted() (space.Space, error) { return e.space, nil }
func (e exact) Refined() (space.Space, error) { return e.space, nil }
