package simulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/explicit"
	"github.com/rpslua/rpslua/engine/internal/fft"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// scales holds the least and greatest coefficients of the equations, linearised about a sample of
// the values in a frame.
type scales struct {
	terms       []expr.LinearTerm
	least, most []float64
	variables   int
}

// landmarks are the points of each variable's extremes, and so many others spread over the grid.
func (f *Frame) landmarks(others int) (points []int) {
	for v, field := range f.fields {
		points = append(points, slices.Index(field.Values, f.least[v]), slices.Index(field.Values, f.most[v]))
	}
	for i := range others {
		points = append(points, int(scalar.Scattered(i, 0)*f.domain.points()))
	}
	return points
}

// scalesOf samples a frame. A diffusivity that depends on position may peak anywhere, so it is
// sampled at every point, or at very many.
func (r *run) scalesOf(f *Frame) scales {
	const others, mostPoints, batch = 64, 1 << 16, 1024
	points, n := f.landmarks(others), len(f.fields)
	if r.plain.Quasilinear() && (r.model.Uses(expr.X) || r.model.Uses(expr.Y)) {
		count := int(f.domain.points())
		for point := 0; point < count; point += 1 + count/(mostPoints+1)*2 {
			points = append(points, point)
		}
	}
	s := scales{variables: n}
	for points := range slices.Chunk(points, batch) {
		count := len(points)
		in := make([]float64, (n+3)*count)
		for j, point := range points {
			for v, field := range f.fields {
				in[v*count+j] = field.value(field.Values[point])
			}
			place := f.domain.place(point)
			in[n*count+j], in[(n+1)*count+j], in[(n+2)*count+j] = place[0], place[1], f.time+explicit.Instant(f.time)
		}
		terms, _, slopes := r.plain.LinearizeAll(in)
		s.include(terms, slopes)
	}
	for i := range s.terms {
		if s.least[i] > s.most[i] {
			s.least[i], s.most[i] = 0, 0
		}
	}
	return s
}

// include widens the ranges by a row of coefficients for each term.
func (s *scales) include(terms []expr.LinearTerm, slopes []float64) {
	if s.terms == nil {
		s.terms = terms
		s.least = slices.Repeat([]float64{math.MaxFloat64}, len(terms))
		s.most = slices.Repeat([]float64{-math.MaxFloat64}, len(terms))
	}
	for i := range terms {
		count := len(slopes) / len(terms)
		for _, slope := range slopes[i*count:][:count] {
			if finite(slope) {
				s.least[i], s.most[i] = min(s.least[i], slope), max(s.most[i], slope)
			}
		}
	}
}

// scales are those of one linearisation.
func (l linearization) scales(variables int) scales {
	s := scales{terms: l, least: make([]float64, len(l)), variables: variables}
	for i, term := range l {
		if finite(term.Coefficient) {
			s.least[i] = term.Coefficient
		}
	}
	s.most = s.least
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

// grid resolves so many harmonics of the finest pattern that the equations could favour.
func (s scales) grid(d Domain, harmonics float64) []int {
	grid := make([]int, len(d.Size))
	for axis, length := range d.Size {
		grid[axis] = goodSize(max(leastPoints, harmonics*s.wavenumber(axis)*length/math.Pi))
	}
	return grid
}

// checkWalls refuses a variable whose highest derivative is odd: the same conditions on both sides
// are then too many, or too few.
func (s scales) checkWalls(names []string, boundary Boundary) error {
	for v, name := range names {
		for axis := range 2 {
			order := s.highest(v, axis)
			if order%2 == 1 {
				return fmt.Errorf("the highest derivative of %s in %c has the odd order %d, so `boundary` = %q does not "+
					"determine the solution: let it diffuse, or use a periodic box", name, "xy"[axis], order, boundary)
			}
		}
	}
	return nil
}

// dissipation gives the range of a term's coefficient, signed so that positive values damp, if the
// term is a variable's own highest derivative and that is even.
func (s scales) dissipation(i int) (weakest, strongest float64, leading bool) {
	term := s.terms[i]
	x, y := term.Order[0], term.Order[1]
	top := max(s.highest(term.Var, 0), s.highest(term.Var, 1))
	leading = term.Var == term.Equation && x%2 == 0 && y%2 == 0 && x+y > 0 && x+y >= top
	if (x+y)%4 == 0 {
		return -s.most[i], -s.least[i], leading
	}
	return s.least[i], s.most[i], leading
}

// diffuses reports whether a variable's short waves along an axis are damped everywhere.
func (s scales) diffuses(variable, axis int) bool {
	for i, term := range s.terms {
		if term.Var == variable && term.Order[1-axis] == 0 {
			weakest, strongest, leading := s.dissipation(i)
			if leading && weakest > 1e-6*strongest {
				return true
			}
		}
	}
	return false
}

// propagates reports whether a variable carries short waves without loss, so that errors in them add up.
func (s scales) propagates(variable int) (waves bool) {
	for i, term := range s.terms {
		if term.Order == [2]int{} || term.Var != variable && term.Equation != variable {
			continue
		}
		_, strongest, leading := s.dissipation(i)
		if leading && strongest > 0 {
			return false
		}
		waves = true
	}
	return waves
}

// damping is the least rate at which a variable that diffuses loses the highest modes of a grid.
func (s scales) damping(d Domain) float64 {
	least := math.Inf(1)
	for i, term := range s.terms {
		weakest, _, leading := s.dissipation(i)
		for axis, length := range d.Size {
			if leading && weakest > 0 && term.Order[1-axis] == 0 {
				k := 0.5 * math.Pi * float64(d.Grid[axis]) / length
				least = min(least, weakest*math.Pow(k, float64(term.Order[axis])))
			}
		}
	}
	return least
}

// decayRate is the least rate at which a variable decays by itself, or 0 if somewhere it does not.
func (s scales) decayRate(variable int) float64 {
	for i, term := range s.terms {
		if term.Equation == variable && term.Jet == (expr.Jet{Var: variable}) {
			return max(0, -s.most[i])
		}
	}
	return 0
}

// illPosed gives a variable whose own highest derivative amplifies somewhere, and by more than the
// ringing at a corner would explain; or −1.
func (s scales) illPosed() int {
	for i, term := range s.terms {
		weakest, strongest, leading := s.dissipation(i)
		if leading && weakest < -0.1*max(strongest, 0) {
			return term.Var
		}
	}
	return -1
}

// outgrows reports whether the strongest damping of a variable has moved far from an earlier one.
func (s scales) outgrows(earlier scales) bool {
	for i := range s.terms {
		_, now, leading := s.dissipation(i)
		_, then, _ := earlier.dissipation(i)
		if leading && now > 0 && (now > 1.2*then || now < 0.6*then) {
			return true
		}
	}
	return false
}

// growth estimates from above the rate at which the reactions amplify a disturbance, by Gershgorin's disks.
func (s scales) growth() (rate float64) {
	for v := range s.variables {
		bound := s.size(v, [2]int{})
		for i, term := range s.terms {
			if term.Equation == v && term.Jet == (expr.Jet{Var: v}) {
				bound += s.most[i] - max(s.most[i], -s.least[i])
			}
		}
		rate = max(rate, bound)
	}
	return rate
}

// shifts gives the constants that bring the linear part up to the strongest damping, where a
// variable's own highest derivative has a variable coefficient. What is left of that term is then
// weaker than the part that is integrated exactly, and so does not limit the step.
func (s scales) shifts(linear []expr.LinearTerm) (shifts []expr.LinearTerm) {
	for i, term := range s.terms {
		_, strongest, leading := s.dissipation(i)
		if !leading || strongest <= 0 {
			continue
		}
		sign := float64((term.Order[0]+term.Order[1])%4 - 1)
		term.Coefficient = sign * strongest
		for _, constant := range linear {
			if constant.Equation == term.Equation && constant.Jet == term.Jet {
				term.Coefficient -= constant.Coefficient
			}
		}
		if sign*term.Coefficient > 1e-9*strongest {
			shifts = append(shifts, term)
		}
	}
	return shifts
}
