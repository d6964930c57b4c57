package expr

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/interval"
)

// Sign says what a PDE does to a variable that starts nowhere negative.
type Sign struct {
	// Kept says that it stays so.
	Kept bool
	// Invades says that, besides, its rate vanishes with it, and a trace of it may grow.
	Invades bool
	// Fragile says that the equations are ill-posed or undefined where it is negative.
	Fragile bool
}

// Signs examines the variables that are marked as starting nowhere negative. Where such a variable
// first touches 0 it has no slope and curves upwards, so it is kept from crossing if its rate there
// is at least 0, whatever values of their own signs the others have (the maximum principle). The
// split must be in linear coordinates.
func (s *Split) Signs(start []bool) []Sign {
	kept := slices.Clone(start)
	for changed := true; changed; {
		changed = false
		for v := range kept {
			if kept[v] && !(s.atTouching(s.wholes[v], v, kept, true).Lo >= 0) {
				kept[v], changed = false, true
			}
		}
	}
	signs := make([]Sign, len(kept))
	for v := range signs {
		if !kept[v] {
			continue
		}
		growth := s.space.Derivative(s.wholes[v:v+1], s.space.Var(v, 0))[0]
		sourced := s.atTouching(s.wholes[v], v, kept, false).Magnitude() > 0
		signs[v] = Sign{true, !sourced && s.atTouching(growth, v, kept, false).Hi > 0, s.degenerates(v, kept) ||
			s.rooted(v)}
	}
	return signs
}

// atTouching bounds an expression where a variable is 0 and has no slope. If it is not curved there,
// all its derivatives vanish.
func (s *Split) atTouching(n *Node, variable int, kept []bool, curved bool) interval.Interval {
	upwards := interval.Interval{Hi: math.Inf(1)}
	box := Box{Var: func(index, _ int) interval.Interval {
		jet := s.space.jets[index]
		order := jet.Order[0] + jet.Order[1]
		switch {
		case jet.Var == variable && (order < 2 || !curved):
			return interval.Point(0)
		case jet.Var == variable && (jet.Order == [2]int{2, 0} || jet.Order == [2]int{0, 2}), order == 0 && kept[jet.Var]:
			return upwards
		}
		return interval.Whole()
	}}
	for axis, length := range s.options.Size {
		box.Coordinates[axis].Hi = length
	}
	box.Coordinates[T] = interval.Between(s.options.Times[0], s.options.Times[1])
	return NewEnclosure([]*Node{n}).Bound(box)[0]
}

// degenerates reports whether a coefficient of a variable's own highest derivative vanishes with it,
// as in a porous medium.
func (s *Split) degenerates(variable int, kept []bool) bool {
	top := 0
	for _, term := range s.terms {
		if term.Equation == variable && term.Var == variable {
			top = max(top, term.Order[0]+term.Order[1])
		}
	}
	for i, term := range s.terms {
		own := term.Equation == variable && term.Var == variable && term.Order[0]+term.Order[1] == top
		if own && top >= 2 && s.atTouching(s.slopes[i], variable, kept, false).Magnitude() == 0 {
			return true
		}
	}
	return false
}

func fractional(n *Node) bool {
	return n.op == Sqrt || n.op == opPow && n.b.op == opConst && n.b.value != math.Trunc(n.b.value)
}

// rooted reports whether a root or a fractional power is taken of a variable, or of a multiple of it.
func (s *Split) rooted(variable int) bool {
	only := make([]bool, len(s.wholes))
	return slices.ContainsFunc(ordered(s.wholes), func(n *Node) bool {
		return fractional(n) && s.atTouching(n.a, variable, only, true).Magnitude() == 0
	})
}

// clamp replaces the marked variables by max(u, 0) in a nonlinear term that has a derivative or a
// root. A variable that stands alone under a derivative is left, so that the flux u·u_x stays continuous.
func (s *Split) clamp(term summand) *Node {
	atom := term.atom
	if atom.op == opVar || !slices.Contains(s.options.Clamped, true) {
		return atom
	}
	if term.order == [2]int{} && atom.depth == 0 && !slices.ContainsFunc(ordered([]*Node{atom}), fractional) {
		return atom
	}
	g, copies := s.space.Graph, map[*Node]*Node{}
	for _, n := range ordered([]*Node{atom}) {
		switch {
		case n.op == opVar && n.index < len(s.options.Clamped) && s.options.Clamped[n.index]:
			copies[n] = g.IfElse(n, n, g.Const(0))
		case n.op == opPartial && (n.a.op == opVar || n.a.op == opPartial && copies[n.a] == n.a):
			copies[n] = n
		default:
			copies[n] = g.rebuild(n, copies[n.a], copies[n.b], copies[n.c])
		}
	}
	return copies[atom]
}
