package expr

import (
	"fmt"
	"slices"
	"sync"
)

// System is a list of expanded expressions F_i(u, u', …, p, x), compiled on demand together with
// their exact derivatives. It is safe for concurrent use.
//
// The inputs at a point are the derivatives 0 … Reach(v) of each variable v in turn, then x.
type System struct {
	equations []*Node
	offsets   []int // of each variable among the inputs, then of x
	steps     func() ([]enclosed, []int)

	lock      sync.Mutex
	graph     *Graph
	residual  *tape
	jacobians map[string]*jacobian
}

// Entry names one structurally nonzero derivative: of an equation, by the derivative of the given
// order of variable Index or, among the parameter entries, by free parameter number Index.
type Entry struct{ Equation, Index, Order int }

type jacobian struct {
	tape          *tape
	outputs       []*Node
	byVar, byFree []Entry
}

// NewSystem takes over g and its equations. Variable v has derivatives up to at least reach[v].
func NewSystem(g *Graph, equations []*Node, reach []int) *System {
	reach = slices.Clone(reach)
	for _, n := range ordered(equations) {
		if n.op == opVar {
			reach[n.index] = max(reach[n.index], n.order)
		}
	}
	offsets := []int{0}
	for v, r := range reach {
		offsets = append(offsets, offsets[v]+r+1)
	}
	steps := sync.OnceValues(func() ([]enclosed, []int) { return linearise(equations) })
	return &System{equations: equations, offsets: offsets, steps: steps, graph: g, jacobians: map[string]*jacobian{}}
}

// Equations is the number of expressions.
func (s *System) Equations() int { return len(s.equations) }

// Variables is the number of unknown functions.
func (s *System) Variables() int { return len(s.offsets) - 1 }

// Reach is the highest derivative of a variable among the inputs.
func (s *System) Reach(variable int) int { return s.offsets[variable+1] - s.offsets[variable] - 1 }

// Input is the position of a derivative of a variable among the inputs.
func (s *System) Input(variable, order int) int { return s.offsets[variable] + order }

// Inputs is the number of inputs. The last is x.
func (s *System) Inputs() int { return s.offsets[s.Variables()] + 1 }

func (s *System) compile(roots []*Node) *tape {
	return compile(roots, s.Inputs(), func(leaf *Node) int {
		if leaf.op == opCoordinate {
			return s.Inputs() - 1
		}
		return s.Input(leaf.index, leaf.order)
	})
}

func (s *System) differentiate(free []int) *jacobian {
	g, nodes := s.graph, ordered(s.equations)
	j := &jacobian{outputs: slices.Clone(s.equations)}
	collect := func(entries []Entry, leaf *Node, index int) []Entry {
		for i, d := range pick(g.differentiateAll(nodes, g.indicator(leaf)), s.equations) {
			if !d.is(0) {
				j.outputs = append(j.outputs, d)
				entries = append(entries, Entry{i, index, leaf.order})
			}
		}
		return entries
	}
	for v := range s.Variables() {
		for order := range s.Reach(v) + 1 {
			j.byVar = collect(j.byVar, g.Var(v, order), v)
		}
	}
	for column, p := range free {
		j.byFree = collect(j.byFree, g.Param(p), column)
	}
	j.tape = s.compile(j.outputs)
	return j
}

// Evaluator evaluates a System at many points at once. Each goroutine needs its own.
// Input i of point j is in[i*count+j], and the outputs are laid out likewise.
type Evaluator struct {
	*System
	// ByVar and ByFree describe the outputs of Linearize that follow the equations' values.
	ByVar, ByFree []Entry

	values, derivatives *machine
	outputs             []*Node
}

// Evaluator returns an evaluator that also differentiates by the listed parameters.
func (s *System) Evaluator(free []int) *Evaluator {
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.residual == nil {
		s.residual = s.compile(s.equations)
	}
	key := fmt.Sprint(free)
	if s.jacobians[key] == nil {
		s.jacobians[key] = s.differentiate(free)
	}
	j := s.jacobians[key]
	return &Evaluator{s, j.byVar, j.byFree, newMachine(s.residual), newMachine(j.tape), j.outputs}
}

// Outputs is the number of results of Linearize at each point.
func (e *Evaluator) Outputs() int { return len(e.outputs) }

// Residual evaluates the equations. The error is a *NotFinite.
func (e *Evaluator) Residual(out, in, params []float64, count int) error {
	if e.values.run(out, in, params, count) {
		return nil
	}
	return e.notFinite(e.equations, out, in, params, count)
}

// Linearize evaluates the equations, then the entries ByVar and ByFree. The error is a *NotFinite.
func (e *Evaluator) Linearize(out, in, params []float64, count int) error {
	if e.derivatives.run(out, in, params, count) {
		return nil
	}
	return e.notFinite(e.outputs, out, in, params, count)
}

// TermSizes gives the size of the terms of each equation, before they cancel, at point j of count.
func (s *System) TermSizes(in, params []float64, j, count int) []float64 {
	x := in[(s.Inputs()-1)*count+j]
	point := Point{func(v, order int) float64 { return in[s.Input(v, order)*count+j] }, params, [3]float64{x, x, x}}
	_, terms := point.evalTerms(s.steps())
	return terms
}

// Enclosure prepares the equations for interval evaluation.
func (s *System) Enclosure() *Enclosure { return newEnclosure(s.steps()) }

// NotFinite reports a NaN or an infinity in the equations or in their derivatives.
type NotFinite struct {
	root       *Node
	point      Point
	derivative bool
}

func (e *Evaluator) notFinite(roots []*Node, out, in, params []float64, count int) *NotFinite {
	first := slices.IndexFunc(out, func(x float64) bool { return !finite(x) })
	inputs := make([]float64, e.Inputs())
	for i := range inputs {
		inputs[i] = in[i*count+first%count]
	}
	x := inputs[len(inputs)-1]
	point := Point{func(v, order int) float64 { return inputs[e.Input(v, order)] }, slices.Clone(params), [3]float64{x, x, x}}
	return &NotFinite{roots[first/count], point, first/count >= e.Equations()}
}

func (e *NotFinite) Error() string {
	if e.derivative {
		return "the equations have no finite derivative there: in it, " + e.point.blame([]*Node{e.root})
	}
	return "the equations are not finite there: " + e.point.blame([]*Node{e.root})
}
