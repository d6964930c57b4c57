package simulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/fft"
)

// scales holds the least and greatest coefficients of the equations, linearised about a sample of
// the values in a frame.
type scales struct {
	terms       []expr.LinearTerm
	least, most []float64
	variables   int
}

// landmarks are points spread over the grid, and those of each variable's extremes.
func (f *Frame) landmarks() (points []int) {
	for v, field := range f.fields {
		points = append(points, slices.Index(field.Values, f.least[v]), slices.Index(field.Values, f.most[v]))
	}
	for i := range 64 {
		points = append(points, int(math.Mod(float64(i)*math.Phi, 1)*f.domain.points()))
	}
	return points
}

// scalesOf takes the split in linear coordinates.
func scalesOf(split *expr.Split, f *Frame) scales {
	s := scales{variables: len(f.fields)}
	for _, point := range f.landmarks() {
		s.terms = split.Linearize(f.at(point))
		if s.least == nil {
			s.least, s.most = slices.Repeat([]float64{math.MaxFloat64}, len(s.terms)), slices.Repeat([]float64{-math.MaxFloat64}, len(s.terms))
		}
		for i, term := range s.terms {
			if finite(term.Coefficient) {
				s.least[i], s.most[i] = min(s.least[i], term.Coefficient), max(s.most[i], term.Coefficient)
			}
		}
	}
	for i := range s.terms {
		if s.least[i] > s.most[i] {
			s.least[i], s.most[i] = 0, 0
		}
	}
	return s
}

// at returns the variables and coordinates at a point of the grid.
func (f *Frame) at(point int) (state []float64, coordinates [3]float64) {
	for _, field := range f.fields {
		state = append(state, field.value(field.Values[point]))
	}
	place := f.domain.place(point)
	return state, [3]float64{place[0], place[1], f.time}
}

// size is that of the coefficient of one derivative in an equation. A coupling to another variable
// counts by its geometric mean with the coupling back, which does not depend on their units.
func (s scales) size(equation int, order [2]int) float64 {
	entry := func(i, v int) float64 {
		at := slices.IndexFunc(s.terms, func(t expr.LinearTerm) bool { return t.Equation == i && t.Jet == expr.Jet{Var: v, Order: order} })
		if at < 0 {
			return 0
		}
		return max(s.most[at], -s.least[at])
	}
	sum := 0.0
	for v := range s.variables {
		sum += math.Sqrt(entry(equation, v) * entry(v, equation))
	}
	return sum
}

// rate is that of the fastest reaction.
func (s scales) rate() (rate float64) {
	for equation := range s.variables {
		rate = max(rate, s.size(equation, [2]int{}))
	}
	return rate
}

func along(axis, count int) (order [2]int) {
	order[axis] = count
	return order
}

// highest is the highest derivative of a variable along an axis, in any equation.
func (s scales) highest(variable, axis int) (order int) {
	for _, term := range s.terms {
		if term.Var == variable {
			order = max(order, term.Order[axis])
		}
	}
	return order
}

// wavenumber is where, along an axis, the highest derivatives overtake all other terms. Patterns
// grow only below it.
func (s scales) wavenumber(axis int) (k float64) {
	for v := range s.variables {
		top := s.highest(v, axis)
		if leading := s.size(v, along(axis, top)); leading > 0 {
			for order := range top {
				k = max(k, math.Pow(s.size(v, along(axis, order))/leading, 1/float64(top-order)))
			}
		}
	}
	return k
}

// goodSize is the least size from n up that the transform takes and vector lanes divide.
func goodSize(n float64) int { return 8 * fft.Above(int(math.Ceil(max(1, min(n, 4*maxSide)/8)))) }

// grid resolves the first four harmonics of the finest pattern that the equations favour.
func (s scales) grid(d Domain) []int {
	grid := make([]int, len(d.Size))
	for axis, length := range d.Size {
		grid[axis] = goodSize(max(32, 4*s.wavenumber(axis)*length/math.Pi))
	}
	return grid
}

// checkWalls refuses a variable whose highest derivative is odd: Neumann conditions on both sides
// are then too many, or too few.
func (s scales) checkWalls(names []string) error {
	for v, name := range names {
		for axis := range 2 {
			if order := s.highest(v, axis); order%2 == 1 {
				return fmt.Errorf("the highest derivative of %s in %c has the odd order %d, so `boundary` = \"neumann\" does not determine the solution: let it diffuse, or use a periodic box", name, "xy"[axis], order)
			}
		}
	}
	return nil
}

// shifts gives the constants that bring the linear part up to the strongest damping, where a
// variable's own highest derivative has a variable coefficient. What is left of that term is then
// weaker than the part that is integrated exactly, and so does not limit the step.
func (s scales) shifts(linear []expr.LinearTerm) (shifts []expr.LinearTerm) {
	for i, term := range s.terms {
		x, y := term.Order[0], term.Order[1]
		top := max(s.highest(term.Var, 0), s.highest(term.Var, 1))
		if term.Var != term.Equation || x%2 == 1 || y%2 == 1 || x+y == 0 || x+y < top {
			continue
		}
		strongest, damping := s.most[i], 1.0
		if (x+y)%4 == 0 {
			strongest, damping = s.least[i], -1
		}
		term.Coefficient = strongest
		for _, constant := range linear {
			if constant.Equation == term.Equation && constant.Jet == term.Jet {
				term.Coefficient -= constant.Coefficient
			}
		}
		if damping*strongest > 0 && damping*term.Coefficient > 1e-9*math.Abs(strongest) {
			shifts = append(shifts, term)
		}
	}
	return shifts
}
