package expr

import "slices"

// A split's equations at points where the variables are flat: the kinetics, and the coefficients of
// the equations linearised there.

func (s *Split) flat(state []float64, at [3]float64) Point {
	return Point{Coordinates: at, Var: func(index, _ int) float64 {
		if index < len(state) {
			return state[index]
		}
		return 0
	}}
}

// compileFlat takes the variables and then x, y and t to the rates and then the slopes.
func (s *Split) compileFlat() *tape {
	g, variables := NewGraph(), len(s.wholes)
	roots := g.Substitute(slices.Concat(s.wholes, s.slopes), Substitution{Var: func(index, _ int) *Node {
		if index < variables {
			return g.Var(index, 0)
		}
		return g.Const(0)
	}})
	return compile(roots, variables+3, func(leaf *Node) int {
		if leaf.op == opCoordinate {
			return variables + leaf.index
		}
		return leaf.index
	})
}

// Linearize gives the whole right sides' derivatives by the jets, where the variables have the
// given values and are flat. The terms come in the same order at every point.
func (s *Split) Linearize(state []float64, at [3]float64) []LinearTerm {
	in := make([]float64, len(s.wholes)+3)
	copy(in, state)
	copy(in[len(s.wholes):], at[:])
	terms, _, slopes := s.LinearizeAll(in)
	terms = slices.Clone(terms)
	for i := range terms {
		terms[i].Coefficient = slopes[i]
	}
	return terms
}

// LinearizeAll is Linearize at many points, and gives the rates there too. The input has a row for
// each variable and then for x, y and t. The results have a row for each equation, and for each of
// the terms, which must not be changed.
func (s *Split) LinearizeAll(in []float64) (terms []LinearTerm, rates, slopes []float64) {
	count := len(in) / (len(s.wholes) + 3)
	out := make([]float64, count*(len(s.wholes)+len(s.slopes)))
	newMachine(s.flatTape()).run(out, in, nil, count)
	return s.terms, out[:count*len(s.wholes)], out[count*len(s.wholes):]
}

// Blame names the operation that makes one of the F NaN or infinite where the variables have the
// given values and are flat. It returns "" if all are finite.
func (s *Split) Blame(state []float64, at [3]float64) string {
	point := s.flat(state, at)
	if !slices.ContainsFunc(point.Eval(s.fluxes), func(x float64) bool { return !finite(x) }) {
		return ""
	}
	return point.blame(s.fluxes)
}
