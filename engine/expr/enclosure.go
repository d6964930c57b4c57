package expr

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/interval"
)

// Box gives ranges to the leaves of an expression.
type Box struct {
	// Var gives the range of a derivative of a variable. If it is nil the variables are unknown:
	// they may have any value, and a term that holds one is never called steep or switching.
	Var         func(index, order int) interval.Interval
	Params      []float64
	Coordinates [3]interval.Interval
	// OnPath says that Var follows a known function of the axes, so that terms in the variables alone
	// may have narrow features along it too.
	OnPath bool
}

// Enclosure evaluates expressions in interval arithmetic. Each goroutine needs its own.
type Enclosure struct {
	steps  []enclosed
	roots  []int
	ranges []interval.Interval
	live   []bool
}

// enclosed is a node, with the positions of its operands and what it depends on.
type enclosed struct {
	node     *Node
	operands []int
	// It holds these axes and the state, and is curved if it is not linear in the state.
	axes          [3]bool
	state, curved bool
	// It bends if it has arguments in which it is not linear, and those hold these.
	bends         bool
	argumentAxes  [3]bool
	argumentState bool
	// peaked marks a node that can make a feature which is narrow in the variables. The exponential of a
	// linear function, which is the commonest, cannot.
	peaked bool
	// feeds marks a node that is part of an argument.
	feeds bool
}

// linearise lists the nodes under the roots, each after its operands, and gives the roots' positions.
func linearise(roots []*Node) (steps []enclosed, positions []int) {
	position := map[*Node]int{}
	for i, n := range ordered(roots) {
		position[n] = i
		s := enclosed{node: n, state: n.op == opVar}
		if n.op == opCoordinate {
			s.axes[n.index] = true
		}
		for _, operand := range n.operands() {
			s.operands = append(s.operands, position[operand])
		}
		s.inherit(steps)
		steps = append(steps, s)
	}
	for _, s := range slices.Backward(steps) {
		fed := s.arguments()
		if s.feeds {
			fed = s.operands
		}
		for _, j := range fed {
			steps[j].feeds = true
		}
	}
	for _, root := range roots {
		positions = append(positions, position[root])
	}
	return steps, positions
}

// inherit finds what a node depends on from its operands.
func (s *enclosed) inherit(steps []enclosed) {
	join := func(into *[3]bool, axes [3]bool) {
		for axis, used := range axes {
			into[axis] = into[axis] || used
		}
	}
	for _, j := range s.operands {
		s.state, s.curved = s.state || steps[j].state, s.curved || steps[j].curved
		join(&s.axes, steps[j].axes)
	}
	for _, j := range s.arguments() {
		s.bends, s.argumentState = true, s.argumentState || steps[j].state
		s.peaked = s.peaked || steps[j].state && (s.node.op != Exp || steps[j].curved)
		join(&s.argumentAxes, steps[j].axes)
	}
	product := s.node.op == opMul && steps[s.operands[0]].state && steps[s.operands[1]].state
	s.curved = s.curved || s.argumentState || product
}

// NewEnclosure prepares expressions for interval evaluation. A derivative that is not expanded may
// have any value, but what stands under it is still examined by Texture and Partition.
func NewEnclosure(roots []*Node) *Enclosure { return newEnclosure(linearise(roots)) }

func newEnclosure(steps []enclosed, roots []int) *Enclosure {
	return &Enclosure{steps, roots, make([]interval.Interval, len(steps)), make([]bool, len(steps))}
}

// Bound gives for each expression a range that holds all its values in the box.
func (e *Enclosure) Bound(box Box) []interval.Interval {
	e.evaluate(box, false)
	bounds := make([]interval.Interval, len(e.roots))
	for i, root := range e.roots {
		bounds[i] = e.ranges[root]
	}
	return bounds
}

// evaluate encloses every node, or only those that are part of some argument.
func (e *Enclosure) evaluate(box Box, argumentsOnly bool) {
	for i := range e.steps {
		step := &e.steps[i]
		switch n := step.node; {
		case argumentsOnly && !step.feeds:
		case n.op == opConst:
			e.ranges[i] = interval.Point(n.value)
		case n.op == opParam:
			e.ranges[i] = interval.Point(box.Params[n.index])
		case n.op == opCoordinate:
			e.ranges[i] = box.Coordinates[n.index]
		case n.op == opVar && box.Var != nil:
			e.ranges[i] = box.Var(n.index, n.order)
		case n.op == opVar || n.op == opPartial:
			e.ranges[i] = interval.Whole()
		default:
			e.ranges[i] = n.enclose(e.operands(step))
		}
	}
}

func (e *Enclosure) operands(step *enclosed) (a, b, c interval.Interval) {
	var ranges [3]interval.Interval
	for j, operand := range step.operands {
		ranges[j] = e.ranges[operand]
	}
	return ranges[0], ranges[1], ranges[2]
}

// enclose applies the node's operation to the ranges of its operands.
func (n *Node) enclose(a, b, c interval.Interval) interval.Interval {
	switch n.op {
	case opAdd:
		return a.Add(b)
	case opSub:
		return a.Sub(b)
	case opMul:
		if n.a == n.b {
			return a.Square()
		}
		return a.Mul(b)
	case opDiv:
		return a.Div(b)
	case opPow:
		return a.Pow(b)
	case opAtan2:
		return interval.Atan2(a, b)
	case opIfElse:
		return n.encloseChoice(a, b, c)
	case Sin:
		return a.Sin()
	case Cos:
		return a.Cos()
	case Tan:
		return a.Tan()
	case Cosh:
		a = a.Abs()
	case Log, Sqrt:
		a = a.Clamp(0, math.Inf(1))
	case Asin, Acos:
		a = a.Clamp(-1, 1)
	}
	return a.Monotone(functions[n.op].eval)
}

// encloseChoice joins the two sides of an ifelse. In abs and in max(a, 0) the condition is a side
// too, and its sign on that side is known.
func (n *Node) encloseChoice(condition, then, otherwise interval.Interval) interval.Interval {
	switch {
	case condition.Lo > 0:
		return then
	case condition.Hi <= 0:
		return otherwise
	}
	if n.b == n.a {
		then.Lo = 0
	}
	if n.c == n.a {
		otherwise.Hi = 0
	}
	if n.c.op == Neg && n.c.a == n.a {
		otherwise.Lo = 0
	}
	return then.Hull(otherwise)
}

// markLive marks the nodes that reach a root in the box that was evaluated: not those on the side of
// an ifelse that is not taken there.
func (e *Enclosure) markLive() {
	clear(e.live)
	for _, root := range e.roots {
		e.live[root] = true
	}
	for i := len(e.steps) - 1; i >= 0; i-- {
		if !e.live[i] {
			continue
		}
		step, skipped := &e.steps[i], -1
		if step.node.op == opIfElse {
			if condition := e.ranges[step.operands[0]]; condition.Hi <= 0 {
				skipped = 1
			} else if condition.Lo > 0 {
				skipped = 2
			}
		}
		for j, operand := range step.operands {
			e.live[operand] = e.live[operand] || j != skipped
		}
	}
}
