package system

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// sensitivity holds the sizes of the derivatives of the equations and conditions by the unknowns: the
// variables first, and then the free parameters. What it derives from them does not depend on any units.
type sensitivity struct {
	variables, unknowns int
	entries             []float64
	// terms holds the size of each row's terms, before they cancel.
	terms []float64
	// values holds the size that each variable has.
	values []float64
	// firstCondition is the row at which boundary conditions follow the equations and integrands.
	firstCondition int
}

func (a *sensitivity) row(i int) []float64 { return a.entries[i*a.unknowns:][:a.unknowns] }

// sensitivityAt is nil where the equations have no finite derivatives.
func (s *System) sensitivityAt(x *Vector, free []int) *sensitivity {
	a := &sensitivity{variables: x.Variables(), unknowns: x.Variables() + len(free), values: x.Sizes()}
	in := x.Inputs(nil, s.Form.System)
	if !a.addRows(s.Form.System.Evaluator(free), in, x.P, x.Count()) {
		return nil
	}
	a.firstCondition = len(a.terms)
	if s.Boundary != nil {
		a.addRows(s.Boundary.System.Evaluator(free), append(s.BoundaryValues(x), 0), x.P, 1)
	}
	return a
}

// sensitivityNear looks a little beside x, so that no derivative vanishes by chance. The free parameters
// have the given sizes.
func (s *System) sensitivityNear(x *Vector, free []int, sizes []float64) *sensitivity {
	moved := x.Clone()
	dense.Scale(moved.U, 1-besideVariables)
	for j, p := range free {
		moved.P[p] += math.Copysign(sizes[j], x.P[p]) * besideParameters * (1 + scalar.Generic(j)/2)
	}
	if a := s.sensitivityAt(moved, free); a != nil {
		return a
	}
	return s.sensitivityAt(x, free)
}

// addRows reports whether the derivatives are finite.
func (a *sensitivity) addRows(eval *expr.Evaluator, in, params []float64, count int) bool {
	out, first := make([]float64, eval.Outputs()*count), len(a.terms)
	if eval.Linearize(out, in, params, count) != nil {
		return false
	}
	a.entries = append(a.entries, make([]float64, eval.Equations()*a.unknowns)...)
	for t, entry := range slices.Concat(eval.ByVar, eval.ByFree) {
		unknown := entry.Index % a.variables
		if t >= len(eval.ByVar) {
			unknown = a.variables + entry.Index
		}
		// The longest mode on the domain has the derivatives π^d.
		size := dense.MaxAbs(out[(eval.Equations()+t)*count:][:count])
		a.row(first + entry.Equation)[unknown] += size * math.Pow(math.Pi, float64(entry.Order))
	}
	// The least of a few, since a term that is large in a thin layer says nothing of the sizes elsewhere.
	terms := eval.TermSizes(in, params, count/3, count)
	for _, j := range slices.Compact([]int{count / 3, 0, count - 1})[1:] {
		for e, size := range eval.TermSizes(in, params, j, count) {
			terms[e] = min(terms[e], size)
		}
	}
	a.terms = append(a.terms, terms...)
	return true
}

// others is the size of the terms of a row that do not belong to one unknown.
func (a *sensitivity) others(i, unknown int, sizes []float64) float64 {
	row := a.row(i)
	return dense.Dot(row[:unknown], sizes) + dense.Dot(row[unknown+1:], sizes[unknown+1:])
}

// matters is the least size at which an unknown matters in one of the chosen rows, or 0 if it does in none.
func (a *sensitivity) matters(j int, sizes []float64, chosen func(row int) bool) (least float64) {
	for i, terms := range a.terms {
		if own := a.row(i)[j]; own > 0 && chosen(i) {
			if size := (terms + a.others(i, j, sizes)) / own; size > 0 && size < math.Inf(1) && (least == 0 || size < least) {
				least = size
			}
		}
	}
	return least
}

// threshold is the least size at which an unknown matters in any row.
func (a *sensitivity) threshold(j int, sizes []float64) float64 {
	return a.matters(j, sizes, func(int) bool { return true })
}

// lostSomewhere reports whether the effect of a change in the unknowns is hardly more than the rounding of some row.
func (a *sensitivity) lostSomewhere(change, sizes []float64) bool {
	for i, terms := range a.terms {
		if effect := dense.Dot(a.row(i), change); effect > 0 && effect < substantial*(terms+dense.Dot(a.row(i), sizes)) {
			return true
		}
	}
	return false
}

// response gives the change of all unknowns when one changes, and drives the variables, directly or through each other.
func (a *sensitivity) response(j int, size float64) []float64 {
	sizes := make([]float64, a.unknowns)
	sizes[j] = size
	for range a.variables {
		for v := range a.variables {
			if own := a.row(v)[v]; own > 0 && sizes[v] == 0 {
				sizes[v] = a.others(v, v, sizes) / own
			}
		}
	}
	return sizes
}

// fillZeros gives each unknown that has no size its threshold. Where none has one, the first gets 1.
func (a *sensitivity) fillZeros(sizes []float64) {
	var zeros []int
	for j, size := range sizes {
		held := false
		for i := 0; size == 0 && i < len(a.terms); i++ {
			held = held || a.row(i)[j] > 0
		}
		if held {
			zeros = append(zeros, j)
		} else if size == 0 {
			sizes[j] = 1
		}
	}
	// A row in which an unknown hardly counts gives it a vast threshold, so each is taken again as more rows have sizes.
	for settled := false; !settled; {
		settled = true
		before := slices.Clone(sizes)
		for _, j := range zeros {
			size := a.threshold(j, before)
			if size > 0 && (before[j] == 0 || size < before[j]) {
				sizes[j] = size
				settled = settled && before[j] > 0
			}
		}
		if seed := slices.Index(sizes, 0); settled && seed >= 0 {
			sizes[seed], settled = 1, false
		}
	}
}

// transport is the speed at which advection balances the other terms, on the geometric mean over the
// equations, or 0 if no variable has a slope. The speed is unknown j, and the variables have these ranges.
func (a *sensitivity) transport(j int, ranges []float64) float64 {
	logs, votes := 0.0, 0.0
	for i := range a.variables {
		if others := dense.Dot(ranges, a.row(i)); others > 0 && a.row(i)[j] > 0 {
			logs += math.Log(others / a.row(i)[j])
			votes++
		}
	}
	if votes == 0 {
		return 0
	}
	return math.Exp(logs / votes)
}

// suggested is the size that the terms of the equations suggest for a variable: that to which its own
// equation drives it. If that equation does not determine it, it is the size at which it matters in the others.
func (a *sensitivity) suggested(v int, sizes []float64) float64 {
	size := a.driven(v, sizes)
	atEnds := a.matters(v, sizes, func(row int) bool { return row >= a.firstCondition })
	switch {
	case a.firstCondition < len(a.terms) && !a.conditioned(v):
		size = max(size, a.matters(v, sizes, func(row int) bool { return row != v }),
			a.matters(v, sizes, func(row int) bool { return row < a.variables && a.conditioned(row) }))
	case a.others(v, v, sizes) < undriven*a.row(v)[v]*a.values[v]:
		// The row of a variable that is all but zero may have all but no terms.
		size = max(size, a.matters(v, sizes, func(row int) bool { return row != v && row < a.variables && a.values[row] > floorShare*sizes[row] }))
	}
	return max(size, atEnds)
}

// conditioned reports whether a boundary condition holds a variable.
func (a *sensitivity) conditioned(v int) bool {
	for i := a.firstCondition; i < len(a.terms); i++ {
		if a.row(i)[v] > 0 {
			return true
		}
	}
	return false
}

// ceiling is the size at which a variable matters in each chosen equation of another, or 0 if none holds it.
func (a *sensitivity) ceiling(v int, sizes []float64, chosen func(row int) bool) (most float64) {
	for i := range a.variables {
		if own := a.row(i)[v]; i != v && own > 0 && chosen(i) {
			most = max(most, (a.terms[i]+a.others(i, v, sizes))/own)
		}
	}
	return most
}

// driven is how far a variable would move in its own time if the terms of its equation did not cancel,
// or 0 if it has no time. That is set by its own term, or by its exchange with another variable.
func (a *sensitivity) driven(v int, sizes []float64) float64 {
	rate := 0.0
	for w, effect := range a.row(v)[:a.variables] {
		rate = max(rate, math.Sqrt(effect)*math.Sqrt(a.row(w)[v]))
	}
	if size := (a.terms[v] + a.others(v, v, sizes)) / rate; size < math.Inf(1) {
		return size
	}
	return 0
}
