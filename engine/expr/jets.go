package expr

import "slices"

// Jet is a derivative of a variable, of the given orders in x and y.
type Jet struct {
	Var   int
	Order [2]int
}

// jetSpace writes each derivative of each variable as a variable of its own. The first ones are
// the variables themselves.
type jetSpace struct {
	*Graph
	jets []Jet
}

func newJetSpace(variables int) *jetSpace {
	s := &jetSpace{Graph: NewGraph()}
	for v := range variables {
		s.jets = append(s.jets, Jet{Var: v})
	}
	return s
}

func (s *jetSpace) leaf(jet Jet) *Node {
	if !slices.Contains(s.jets, jet) {
		s.jets = append(s.jets, jet)
	}
	return s.Var(slices.Index(s.jets, jet), 0)
}

// adopt copies a model's expressions, with numbers for the parameters.
func (s *jetSpace) adopt(roots []*Node, params []float64, dimensions int) []*Node {
	copies := map[*Node]*Node{}
	for _, n := range ordered(roots) {
		switch {
		case n.op == opParam:
			copies[n] = s.Const(params[n.index])
		case n.op == opVar:
			copies[n] = s.leaf(Jet{n.index, [2]int{n.order}})
		case n.op == opPartial && n.index >= dimensions:
			copies[n] = s.Const(0)
		default:
			copies[n] = s.rebuild(n, copies[n.a], copies[n.b], copies[n.c])
		}
	}
	return pick(copies, roots)
}

// total is the total derivative of an expanded expression.
func (s *jetSpace) total(n *Node, axis Axis) *Node {
	ofCoordinate := s.indicator(s.Coordinate(axis))
	return s.differentiate([]*Node{n}, func(leaf *Node) *Node {
		if leaf.op != opVar {
			return ofCoordinate(leaf)
		}
		jet := s.jets[leaf.index]
		jet.Order[axis]++
		return s.leaf(jet)
	})[0]
}

// expand carries all derivatives in an expression down to the variables, and takes some more.
func (s *jetSpace) expand(root *Node, order [2]int) *Node {
	copies := map[*Node]*Node{}
	for _, n := range ordered([]*Node{root}) {
		if n.op == opPartial {
			copies[n] = s.total(copies[n.a], Axis(n.index))
		} else {
			copies[n] = s.rebuild(n, copies[n.a], copies[n.b], copies[n.c])
		}
	}
	result := copies[root]
	for axis, count := range order {
		for range count {
			result = s.total(result, Axis(axis))
		}
	}
	return result
}

// inLogarithms rewrites one expanded term of an equation for W = log u.
func (s *jetSpace) inLogarithms(term *Node, equation int, logarithmic []bool) *Node {
	rates := slices.Repeat([]*Node{s.Const(0)}, equation+1)
	rates[equation] = s.Substitute([]*Node{term}, Substitution{Var: func(index, _ int) *Node {
		jet := s.jets[index]
		if !logarithmic[jet.Var] {
			return s.Var(index, 0)
		}
		bell := s.Const(1) // a derivative of u = exp W, divided by u
		for axis, count := range jet.Order {
			for range count {
				bell = s.Add(s.total(bell, Axis(axis)), s.Mul(s.total(s.Var(jet.Var, 0), Axis(axis)), bell))
			}
		}
		return s.Mul(s.Var(jet.Var, 0), bell)
	}})[0]
	marks := make([]bool, len(s.jets))
	copy(marks, logarithmic)
	return s.InLogarithms(rates, marks)[equation]
}

// summand is a constant times a derivative of an expression that is no sum.
type summand struct {
	factor float64
	order  [2]int
	atom   *Node
}

// summands opens the sums, constant multiples and derivatives at the top of an expression.
func summands(n *Node, known map[*Node][]summand) []summand {
	if list, ok := known[n]; ok {
		return list
	}
	var list []summand
	include := func(operand *Node, factor float64) {
		for _, term := range summands(operand, known) {
			term.factor *= factor
			if n.op == opPartial {
				term.order[n.index]++
			}
			if i := slices.IndexFunc(list, func(t summand) bool { return t.atom == term.atom && t.order == term.order }); i >= 0 {
				list[i].factor += term.factor
			} else {
				list = append(list, term)
			}
		}
	}
	switch {
	case n.op == opAdd:
		include(n.a, 1)
		include(n.b, 1)
	case n.op == opSub:
		include(n.a, 1)
		include(n.b, -1)
	case n.op == Neg:
		include(n.a, -1)
	case n.op == opPartial:
		include(n.a, 1)
	case n.op == opMul && n.a.op == opConst:
		include(n.b, n.a.value)
	case n.op == opMul && n.b.op == opConst:
		include(n.a, n.b.value)
	case n.op == opDiv && n.b.op == opConst:
		include(n.a, 1/n.b.value)
	default:
		list = []summand{{factor: 1, atom: n}}
	}
	known[n] = slices.DeleteFunc(list, func(t summand) bool { return t.factor == 0 })
	return known[n]
}

// vanishesAtWall reports whether an expanded expression is 0 where the variables and their even
// derivatives along an axis are.
func (s *jetSpace) vanishesAtWall(root *Node, axis Axis) bool {
	return s.Substitute([]*Node{root}, Substitution{Var: func(index, _ int) *Node {
		if s.jets[index].Order[axis]%2 == 0 {
			return s.Const(0)
		}
		return s.Var(index, 0)
	}})[0].is(0)
}

// parity is 1 if an expanded expression is even about a wall, −1 if it is odd, and 0 if it may be
// neither, where the variables have the given parity. Functions of position count as even.
func (s *jetSpace) parity(root *Node, axis, variables int) int {
	signs := map[*Node]int{nil: 1}
	for _, n := range ordered([]*Node{root}) {
		a, b, c := signs[n.a], signs[n.b], signs[n.c]
		switch n.op {
		case opVar:
			signs[n] = variables * (1 - s.jets[n.index].Order[axis]%2*2)
		case opMul, opDiv:
			signs[n] = a * b
		case opAdd, opSub:
			signs[n] = (a + b) / 2
		case Neg, Sin, Tan, Asin, Atan, Sinh, Tanh:
			signs[n] = a
		case Cos, Cosh:
			signs[n] = a * a
		case opIfElse:
			signs[n] = max(a, 0) * ((b + c) / 2)
		default:
			signs[n] = max(min(a, b), 0)
		}
	}
	return signs[root]
}
