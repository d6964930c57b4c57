package expr

import (
	"cmp"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/interval"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// How a split treats terms that jump in space. The chain rule takes the derivative of a jump as 0,
// which loses a delta function, so such a term must stay under its derivative.

func firstDerivative(order [2]int) (axis Axis, first bool) {
	return Axis(order[1]), order[0]+order[1] == 1
}

// jumps reports whether an expanded expression is discontinuous along an axis, at a switch whose
// place is given explicitly. It tries some lines, with the jets and time in general position.
func (s *Split) jumps(n *Node, axis Axis) bool {
	const lines, offset, visible = 16, 1e-12, 1e-6
	roots := []*Node{n}
	if int(axis) >= len(s.options.Size) || !Kinked(roots) || !Uses(roots, axis) {
		return false
	}
	var size [2]float64
	copy(size[:], s.options.Size)
	term := newTerm(n)
	for j := range s.space.jets {
		term.State = append(term.State, scalar.GenericShare(j))
	}
	for line := range lines {
		at := [3]float64{T: s.options.Times[0]}
		at[1-axis] = size[1-axis] * (float64(line) + 1/math.Phi) / lines
		at[T] += (s.options.Times[1] - at[T]) * scalar.Scattered(line+1, 1)
		box := Box{Coordinates: [3]interval.Interval{interval.Point(at[X]), interval.Point(at[Y]), interval.Point(at[T])}}
		partition := term.enclosure.Partition(axis, interval.Between(0, size[axis]), func(cell interval.Interval) Box {
			box.Coordinates[axis] = cell
			return box
		})
		across := func(place, distance float64) float64 {
			before, after := at, at
			before[axis], after[axis] = place-distance*size[axis], place+distance*size[axis]
			return math.Abs(term.At(after) - term.At(before))
		}
		for _, place := range partition.Switches {
			// Across a jump the difference does not shrink with the distance.
			step, inside := across(place, offset), place > offset*size[axis] && place < (1-offset)*size[axis]
			if inside && step > across(place, 100*offset)/2 && step > visible*across(place, 1e-3) {
				return true
			}
		}
		if !Uses(roots, 1-axis) && !Uses(roots, T) {
			break
		}
	}
	return false
}

// noteJumps records if expanding an expression, and some derivatives of it, would lose a jump.
func (s *Split) noteJumps(root *Node, order [2]int) {
	if !Kinked([]*Node{root}) {
		return
	}
	for axis, count := range order {
		for range count {
			root = s.space.Partial(root, Axis(axis))
		}
	}
	for _, n := range ordered([]*Node{root}) {
		if n.op == opPartial && !s.LosesJump {
			s.LosesJump = s.jumps(s.space.expand(n.a, [2]int{}), Axis(n.index))
		}
	}
}

// chord is the expression that is linear in a coordinate and agrees with a flux at both ends of the
// box. The rest vanishes there, and so is a flux that suits any series.
func (s *Split) chord(flux *Node, axis Axis) *Node {
	g, length := s.space.Graph, s.options.Size[axis]
	at := func(place float64) *Node {
		return g.Substitute([]*Node{flux}, Substitution{Coordinate: func(other Axis) *Node {
			if other == axis {
				return g.Const(place)
			}
			return g.Coordinate(other)
		}})[0]
	}
	first, last := at(1e-13*length), at((1-1e-13)*length)
	return g.Add(first, g.Mul(g.Sub(last, first), g.Div(g.Coordinate(axis), g.Const(length))))
}

// diffusivity is the coefficient of the second derivative that one of the F contributes to, with
// its constant part in L. It is nil unless that depends on position.
func (s *Split) diffusivity(i int) *Node {
	flux := s.Fluxes[i]
	for _, jet := range s.Jets {
		order := [2]int{flux.Order[0] + jet.Order[0], flux.Order[1] + jet.Order[1]}
		if jet.Order == [2]int{} || order != [2]int{2, 0} && order != [2]int{0, 2} {
			continue
		}
		slope := s.space.Derivative(s.fluxes[i:i+1], s.space.leaf(jet))
		if !Uses(slope, X) && !Uses(slope, Y) {
			continue
		}
		for _, term := range s.unshifted {
			if term.Equation == flux.Equation && term.Jet == (Jet{jet.Var, order}) {
				return s.space.Add(slope[0], s.space.Const(term.Coefficient))
			}
		}
		return slope[0]
	}
	return nil
}

// DiffusivityJumps reports whether a diffusivity under a derivative switches with position.
func (s *Split) DiffusivityJumps() bool {
	for i, flux := range s.Fluxes {
		d := s.diffusivity(i)
		if d != nil && flux.Order != [2]int{} && Kinked([]*Node{d}) {
			return true
		}
	}
	return false
}

// CellOutputs gives the places, among the outputs of CompileWithinCells, of what belongs to one of the
// F: its diffusivity, and its part that holds no variable. Each is −1 unless it depends on position.
type CellOutputs struct{ Diffusivity, Source int }

// CompileWithinCells returns the F at any points, for their means over a cell. The inputs are the
// jets, x and y, and the cell's signs along each axis, as in Compile. The F are the first outputs.
func (s *Split) CompileWithinCells() (fluxes *Pointwise, outputs []CellOutputs) {
	g := NewGraph()
	position := func(axis Axis) *Node { return g.Var(len(s.Jets)+int(axis), 0) }
	sign := func(axis int) *Node { return g.Var(len(s.Jets)+2+axis, 0) }
	roots := s.onGrid(g, s.fluxes, position, sign)
	sources, diffusivities := make([]*Node, len(s.fluxes)), slices.Clone(s.fluxes)
	for i, flux := range s.fluxes {
		sources[i] = s.space.Const(0)
		for _, term := range summands(flux, map[*Node][]summand{}) {
			if s.Fluxes[i].Order == [2]int{} && !holdsVariable(term.atom) && s.diffusivity(i) == nil {
				sources[i] = s.space.Add(sources[i], s.space.Mul(s.space.Const(term.factor), term.atom))
			}
		}
		diffusivities = append(diffusivities, cmp.Or(s.diffusivity(i), s.space.Const(0)))
	}
	add := func(original, copied *Node) int {
		if !Uses([]*Node{original}, X) && !Uses([]*Node{original}, Y) {
			return -1
		}
		roots = append(roots, copied)
		return len(roots) - 1
	}
	gridSources, gridDiffusivities := s.onGrid(g, sources, position, sign), s.onGrid(g, diffusivities, position, sign)
	for i := range s.fluxes {
		after := len(s.fluxes) + i // where no sign is applied
		outputs = append(outputs, CellOutputs{add(diffusivities[after], gridDiffusivities[after]),
			add(sources[i], gridSources[i])})
	}
	return g.pointwise(roots, len(s.Jets)+4), outputs
}

// isContinuous recognises the forms of ifelse that abs, min and max make.
func (n *Node) isContinuous() bool {
	condition := n.a
	if condition.op == Neg {
		condition = condition.a
	}
	if condition.op == opSub && (condition.a == n.b && condition.b == n.c || condition.a == n.c && condition.b == n.b) {
		return true
	}
	multiple := func(side *Node) bool { return side.is(0) || side == condition || side.op == Neg && side.a == condition }
	return multiple(n.b) && multiple(n.c)
}

// restricted reports whether an operation may cease to be finite close to a switch. A divisor that is a
// sum, as in a saturating rate, is taken to be safe.
func restricted(n *Node) bool {
	switch n.op {
	case Log, Sqrt, Asin, Acos, opPow:
		return holdsVariable(n.a)
	case opDiv:
		return n.b.op != opAdd && holdsVariable(n.b)
	}
	return false
}

// blend replaces each jump whose condition holds a variable by its mean over a cell, across which the
// condition is taken as linear. The jump then has its right mass wherever it lies between two points,
// and moves without jerks.
func (s *Split) blend(atom *Node) *Node {
	if s.options.Spacing == [2]float64{} || !Kinked([]*Node{atom}) {
		return atom
	}
	g, copies := s.space.Graph, map[*Node]*Node{}
	zero, one, half := g.Const(0), g.Const(1), g.Const(0.5)
	for _, n := range ordered([]*Node{atom}) {
		condition, then, otherwise := copies[n.a], copies[n.b], copies[n.c]
		copies[n] = g.rebuild(n, condition, then, otherwise)
		if n.op != opIfElse || n.isContinuous() || condition.depth > 0 || !holdsVariable(condition) {
			continue
		}
		if slices.ContainsFunc(ordered([]*Node{then, otherwise}), restricted) {
			continue // the switch may be there to guard it
		}
		squares := zero
		for axis := range s.options.Dimensions {
			change := g.Mul(g.Const(s.options.Spacing[axis]), g.Partial(condition, Axis(axis)))
			squares = g.Add(squares, g.Mul(change, change))
		}
		sweep := g.Apply(Sqrt, squares)
		share := g.Add(half, g.Div(condition, sweep))
		mean := g.Add(g.Mul(share, then), g.Mul(g.Sub(one, share), otherwise))
		copies[n] = g.IfElse(g.Sub(g.Mul(half, sweep), g.Abs(condition)), mean, copies[n])
		s.Blends = true
	}
	return copies[atom]
}
