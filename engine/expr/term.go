package expr

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/interval"
)

// Term is a part of the equations in which x, y or t stands explicitly: a source, a coefficient or
// a forcing. It is evaluated at points and over boxes. Each goroutine needs its own.
type Term struct {
	// State holds the values at which the variables are frozen, with no slope. If it is nil they are
	// unknown, and functions of them have no features.
	State []float64

	enclosure    *Enclosure
	axes         [3]bool
	values, held []float64
}

func newTerm(roots ...*Node) *Term {
	e := NewEnclosure(roots)
	t := &Term{enclosure: e, values: make([]float64, len(e.steps)), held: make([]float64, len(e.steps))}
	for axis := range t.axes {
		t.axes[axis] = Uses(roots, Axis(axis))
	}
	return t
}

// AsTerm takes all the right sides as one term, in which a factor that is 0 hides the others.
func AsTerm(rates []*Node, params []float64) *Term {
	return newTerm(newJetSpace(len(rates)).adopt(rates, params, 2)...)
}

// Sources takes them as one term at a state without slopes, which hides the coefficients of derivatives.
func Sources(rates []*Node, params, state []float64) *Term {
	space := newJetSpace(len(rates))
	roots := space.adopt(rates, params, 2)
	for i, root := range roots {
		roots[i] = space.expand(root, [2]int{})
	}
	term := newTerm(roots...)
	term.State = state
	return term
}

// Terms opens the sums, products and derivatives of the right sides, until what is left depends on
// position alone, on time alone, or is a function that mixes these with each other or with the variables.
func Terms(rates []*Node, params []float64) (terms []*Term) {
	space := newJetSpace(len(rates))
	adopted := space.adopt(rates, params, 2)
	uses := map[*Node]enclosed{}
	for _, step := range NewEnclosure(adopted).steps {
		uses[step.node] = step
	}
	var parts []*Node
	seen := map[*Node]bool{}
	var open func(n *Node)
	open = func(n *Node) {
		axes, state := uses[n].axes, uses[n].state
		if axes == [3]bool{} || seen[n] {
			return
		}
		seen[n] = true
		mixed := state || axes[T] && (axes[X] || axes[Y])
		switch {
		case !mixed:
			parts = append(parts, n)
			return
		case uses[n].arguments() == nil:
		case n.op == opDiv:
			parts = append(parts, space.Div(space.Const(1), n.b))
		case n.op == opIfElse && (state || !uses[n.a].axes[X] && !uses[n.a].axes[Y]):
			parts = append(parts, space.IfElse(n.a, space.Const(1), space.Const(0)))
		case state:
			parts = append(parts, n) // and its operands, which a frozen 0 could hide
		default:
			parts = append(parts, space.standingFactors(n)...)
			return
		}
		for _, operand := range n.operands() {
			open(operand)
		}
	}
	for _, rate := range adopted {
		open(rate)
	}
	for _, part := range parts {
		term := newTerm(space.expand(part, [2]int{}))
		if term.Uses(X) || term.Uses(Y) || term.Uses(T) {
			terms = append(terms, term)
		}
	}
	return terms
}

// standingFactors gives the factors in space and in time of a plane wave such as cos(kx − ωt), which has
// their features and no others. They need to be examined only once. Any other node is given as it is.
func (s *jetSpace) standingFactors(n *Node) []*Node {
	bends := func(step enclosed) bool { return step.argumentAxes != [3]bool{} || step.node.op == opPartial }
	if n.op != Sin && n.op != Cos || slices.ContainsFunc(NewEnclosure([]*Node{n.a}).steps, bends) {
		return []*Node{n}
	}
	var phases [3]*Node
	for axis := range phases {
		coordinate := s.Coordinate(Axis(axis))
		slope := s.Derivative([]*Node{n.a}, coordinate)[0]
		if slope.op != opConst {
			return []*Node{n}
		}
		phases[axis] = s.Mul(slope, coordinate)
	}
	inSpace := s.Add(phases[X], phases[Y])
	return []*Node{s.Apply(Sin, inSpace), s.Apply(Cos, inSpace), s.Apply(Sin, phases[T])}
}

// Uses reports whether the term depends explicitly on an axis.
func (t *Term) Uses(axis Axis) bool {
	return t.axes[axis]
}

func (t *Term) frozen(variable int) float64 {
	if variable < len(t.State) {
		return t.State[variable]
	}
	return 0
}

// evaluate fills in the values of the first so many nodes. If switches are held, each keeps the
// side that it had at the point given to Hold.
func (t *Term) evaluate(at [3]float64, count int, hold bool) float64 {
	for i := range count {
		step := &t.enclosure.steps[i]
		var operands [3]float64
		for j, operand := range step.operands {
			operands[j] = t.values[operand]
		}
		switch n := step.node; {
		case n.op == opConst:
			t.values[i] = n.value
		case n.op == opCoordinate:
			t.values[i] = at[n.index]
		case n.op == opVar:
			t.values[i] = t.frozen(n.index)
		case hold && (n.op == opIfElse || n.op == Floor):
			t.values[i] = n.op.eval(t.held[step.operands[0]], operands[1], operands[2])
		case hold && n.op == opAtan2:
			t.values[i] = t.held[i] + math.Remainder(math.Atan2(operands[0], operands[1])-t.held[i], 2*math.Pi)
		default:
			t.values[i] = n.op.eval(operands[0], operands[1], operands[2])
		}
	}
	return t.values[count-1]
}

// At is the term's value at a point (x, y, t).
func (t *Term) At(at [3]float64) float64 { return t.evaluate(at, len(t.values), false) }

// Hold chooses the smooth piece of the term that Continued follows.
func (t *Term) Hold(at [3]float64) {
	t.At(at)
	copy(t.held, t.values)
}

// Continued is the value of the piece that is held, continued past its jumps and kinks.
func (t *Term) Continued(at [3]float64) float64 { return t.evaluate(at, len(t.values), true) }

// Feature is an operation of a term that is steep, or that switches, in some box.
type Feature struct {
	// Axes are those on which its arguments depend, and State says whether they hold a variable too.
	Axes  [3]bool
	State bool

	step      int
	threshold float64 // that the first argument crosses at a switch
}

// Findings say what a term may do in a box. Of several features they hold the innermost.
type Findings struct {
	Range           interval.Interval
	Steep, Switches bool
	Slope, Switch   Feature
}

func (t *Term) enclose(box [3]interval.Interval) {
	leaves := Box{Coordinates: box}
	if t.State != nil {
		leaves.Var = func(index, _ int) interval.Interval { return interval.Point(t.frozen(index)) }
	}
	t.enclosure.evaluate(leaves, false)
}

// Examine looks at the operations that shape the term in a box, and that the filter admits: not at
// those under a factor that is 0 there, nor under a condition that is decided.
func (t *Term) Examine(box [3]interval.Interval, admit func(Feature) bool) Findings {
	e := t.enclosure
	t.enclose(box)
	clear(e.live)
	for _, root := range e.roots {
		e.live[root] = true
	}
	found := Findings{Range: e.ranges[len(e.ranges)-1]}
	for i := len(e.steps) - 1; i >= 0; i-- {
		step := &e.steps[i]
		if !e.live[i] || len(step.operands) == 0 || step.axes == [3]bool{} || e.ranges[i].Lo == e.ranges[i].Hi {
			continue
		}
		a, b, _ := e.operands(step)
		t.enliven(step, a)
		f := Feature{Axes: step.argumentAxes, State: step.argumentState, step: i}
		if f.Axes == [3]bool{} || f.State && t.State == nil || admit != nil && !admit(f) {
			continue
		}
		switch step.node.op.texture(a, b, 1) {
		case Steep:
			found.Steep, found.Slope = true, f
		case Switching:
			if step.node.op == Floor {
				f.threshold = math.Floor(a.Lo) + 1
			}
			found.Switches, found.Switch = true, f
		}
	}
	return found
}

// enliven marks the operands that matter to an operation whose first operand has some range.
func (t *Term) enliven(step *enclosed, first interval.Interval) {
	operands := step.operands
	if step.node.op == opIfElse && first.Lo > 0 {
		operands = operands[1:2]
	} else if step.node.op == opIfElse && first.Hi <= 0 {
		operands = operands[2:]
	}
	for _, operand := range operands {
		t.enclosure.live[operand] = true
	}
}

// Sweep is the width of the range of a feature's arguments in a box.
func (t *Term) Sweep(f Feature, box [3]interval.Interval) (width float64) {
	t.enclose(box)
	for _, j := range t.enclosure.steps[f.step].arguments() {
		width += t.enclosure.ranges[j].Width()
	}
	return width
}

// Level is a function that is positive on one side of a switch, and not on the other.
func (t *Term) Level(f Feature, at [3]float64) float64 {
	step := &t.enclosure.steps[f.step]
	level := t.evaluate(at, step.operands[0]+1, false) - f.threshold
	if step.node.op == Floor {
		return -level // the threshold itself belongs to the upper side
	}
	return level
}
