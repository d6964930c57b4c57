package expr

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/simd"
)

// wideBatch is the number of points per instruction of a Pointwise.
const wideBatch = 512

// Instructions that stand for two of the tape's. Operand c is a scalar.
const (
	opAddScaled = opScale + 1 + iota // a + c·b
	opSubScaled                      // a − c·b
	opSubFrom                        // c − a
)

// Pointwise evaluates expressions on whole fields with vector kernels. Each goroutine needs its own.
type Pointwise struct {
	machine *machine
	// direct lists the outputs that the last instructions write in place, and copied the others.
	direct, copied []int
}

// Compile returns the F of a split in two parts. The first takes x and y to the fields that depend
// on position alone. The second takes the jets, followed by those fields, to the F.
//
// Between walls, the jets and F that are sine series along an axis are taken and given times (−1)^j,
// where j numbers the cells, of the given spacing, along that axis.
func (s *Split) Compile(spacing [2]float64) (fixed, fluxes *Pointwise) {
	g := NewGraph()
	sign := func(axis int) *Node {
		return g.Apply(Sin, g.Mul(g.Const(math.Pi/spacing[axis]), g.Coordinate(Axis(axis))))
	}
	roots := s.onGrid(g, s.fluxes, g.Coordinate, sign)
	roots, fields := g.hoist(roots, len(s.Jets))
	return g.pointwise(fields, 2), g.pointwise(roots, len(s.Jets)+len(fields))
}

// onGrid copies the F, and any expressions after them, into g. There the variables are the Jets, and
// time is a parameter.
func (s *Split) onGrid(g *Graph, roots []*Node, position func(Axis) *Node, sign func(axis int) *Node) []*Node {
	alternate := func(n *Node, order [2]int) *Node {
		factor := g.Const(1)
		for axis, count := range order[:s.options.Dimensions] {
			if s.options.Walls && (count%2 == 1) != s.options.Sines {
				factor = g.Mul(factor, sign(axis))
			}
		}
		return g.Mul(n, factor)
	}
	roots = g.Substitute(roots, Substitution{
		Var: func(index, _ int) *Node {
			jet := s.space.jets[index]
			return alternate(g.Var(slices.Index(s.Jets, jet), 0), jet.Order)
		},
		Coordinate: func(axis Axis) *Node {
			if axis == T {
				return g.Param(0)
			}
			return position(axis)
		},
	})
	for i, flux := range s.Fluxes {
		roots[i] = alternate(roots[i], flux.Order)
	}
	return roots
}

// hoist replaces the largest expressions in position alone by new variables, from first on.
func (g *Graph) hoist(roots []*Node, first int) (rest, fields []*Node) {
	changing, copies := map[*Node]bool{}, map[*Node]*Node{}
	replace := func(n *Node) *Node {
		if n == nil || changing[n] {
			return copies[n]
		}
		if n.op == opConst {
			return n
		}
		if !slices.Contains(fields, n) {
			fields = append(fields, n)
		}
		return g.Var(first+slices.Index(fields, n), 0)
	}
	for _, n := range ordered(roots) {
		if changing[n] = n.op == opVar || n.op == opParam || changing[n.a] || changing[n.b] || changing[n.c]; changing[n] {
			copies[n] = g.rebuild(n, replace(n.a), replace(n.b), replace(n.c))
		}
	}
	for _, root := range roots {
		rest = append(rest, replace(root))
	}
	return rest, fields
}

func (g *Graph) pointwise(roots []*Node, inputs int) *Pointwise {
	for i, root := range roots {
		if root.op == opVar || root.op == opCoordinate { // copy it, since outputs overwrite inputs
			roots[i] = g.intern(shape{op: opMul, a: g.Const(1), b: root})
		}
	}
	t := compile(roots, inputs, func(leaf *Node) int { return leaf.index })
	t.fuse()
	p := &Pointwise{machine: &machine{tape: t}}
	for i := range t.outputs {
		if t.postpone(i, len(p.direct)) {
			p.direct = slices.Insert(p.direct, 0, i)
		} else {
			p.copied = append(p.copied, i)
		}
	}
	return p.Clone()
}

// postpone moves the instruction that makes an output to the end, but for so many others, if it
// may there write over the input of the same number.
func (t *tape) postpone(output, others int) bool {
	register, end := t.outputs[output], len(t.varying)-others
	at := end - 1
	for at >= 0 && t.varying[at].dst != register {
		at--
	}
	if at < 0 || slices.Contains(t.outputs[:output], register) || slices.Contains(t.outputs[output+1:], register) {
		return false
	}
	last := t.varying[at]
	for j := at + 1; j < len(t.varying); j++ {
		in := t.varying[j]
		if in.reads(register) || j < end && last.reads(in.dst) || j >= end && output < t.inputs && in.reads(int32(output)) {
			return false
		}
	}
	t.varying = slices.Insert(slices.Delete(t.varying, at, at+1), end-1, last)
	return true
}

// reads reports whether a register is an operand.
func (in instruction) reads(register int32) bool {
	switch in.op {
	case opFill:
		return false
	case opAdd, opSub, opMul, opDiv, opPow, opAtan2, opAddScaled, opSubScaled:
		return in.a == register || in.b == register
	case opIfElse:
		return in.a == register || in.b == register || in.c == register
	}
	return in.a == register
}

// fuse joins a scaling or filling with the sum that follows it, where nothing else reads it.
func (t *tape) fuse() {
	for i := 0; i+1 < len(t.varying); i++ {
		first, second := t.varying[i], t.varying[i+1]
		if second.a == second.b || second.dst != first.dst && t.live(first.dst, i+2) {
			continue
		}
		switch {
		case first.op == opScale && second.op == opAdd && second.a == first.dst:
			second = instruction{opAddScaled, second.dst, second.b, first.a, first.b}
		case first.op == opScale && second.op == opAdd && second.b == first.dst:
			second = instruction{opAddScaled, second.dst, second.a, first.a, first.b}
		case first.op == opScale && second.op == opSub && second.b == first.dst:
			second = instruction{opSubScaled, second.dst, second.a, first.a, first.b}
		case first.op == opFill && second.op == opSub && second.a == first.dst:
			second = instruction{opSubFrom, second.dst, second.b, 0, first.b}
		default:
			continue
		}
		t.varying = slices.Replace(t.varying, i, i+2, second)
	}
}

// live reports whether a register is read from an instruction on, before it is written.
func (t *tape) live(register int32, from int) bool {
	for _, in := range t.varying[from:] {
		if in.reads(register) {
			return true
		}
		if in.dst == register {
			return false
		}
	}
	return slices.Contains(t.outputs, register)
}

// Clone returns an evaluator for another goroutine.
func (p *Pointwise) Clone() *Pointwise {
	m := newMachine(p.machine.tape)
	store := make([]float64, (m.registers-m.inputs)*wideBatch)
	for r := m.inputs; r < m.registers; r++ {
		m.vectors[r] = store[(r-m.inputs)*wideBatch:][:wideBatch]
	}
	return &Pointwise{m, p.direct, p.copied}
}

// Outputs is the number of results at each point.
func (p *Pointwise) Outputs() int { return len(p.machine.outputs) }

// Run evaluates at time t. The fields are of one length, a multiple of 16; outputs may be inputs.
func (p *Pointwise) Run(out, in [][]float64, t float64) {
	m := p.machine
	for _, param := range m.params {
		m.values[param.dst] = t
	}
	for _, s := range m.uniform {
		m.values[s.dst] = s.op.eval(m.values[s.a], m.values[s.b], m.values[s.c])
	}
	for start, count := 0, len(in[0]); start < count; start += wideBatch {
		size := min(wideBatch, count-start)
		for i := range m.inputs {
			m.vectors[i] = in[i][start:][:size]
		}
		first := len(m.varying) - len(p.direct)
		for i := range first {
			m.executeWide(m.vectors[m.varying[i].dst][:size], &m.varying[i])
		}
		for j, i := range p.direct {
			m.executeWide(out[i][start:][:size], &m.varying[first+j])
		}
		for _, i := range p.copied {
			copy(out[i][start:][:size], m.vectors[m.outputs[i]])
		}
	}
}

func (m *machine) executeWide(dst []float64, in *instruction) {
	a := m.vectors[in.a]
	switch in.op {
	case opAdd:
		simd.Add(dst, a, m.vectors[in.b])
	case opSub:
		simd.Sub(dst, a, m.vectors[in.b])
	case opMul:
		simd.Mul(dst, a, m.vectors[in.b])
	case opDiv:
		simd.Div(dst, a, m.vectors[in.b])
	case opShift:
		simd.Affine(dst, a, 1, m.values[in.b])
	case opScale:
		simd.Affine(dst, a, m.values[in.b], 0)
	case Neg:
		simd.Affine(dst, a, -1, math.Copysign(0, -1))
	case opSubFrom:
		simd.Affine(dst, a, -1, m.values[in.c])
	case opAddScaled:
		simd.AddScaled(dst, a, m.vectors[in.b], m.values[in.c])
	case opSubScaled:
		simd.AddScaled(dst, a, m.vectors[in.b], -m.values[in.c])
	case Exp:
		simd.Exp(dst, a)
	case opIfElse:
		choose(dst, a, m.vectors[in.b], m.vectors[in.c])
	default:
		m.execute(dst, *in)
	}
}

// choose is ifelse at many points. A condition that is NaN gives NaN.
func choose(dst, condition, then, otherwise []float64) {
	condition, then, otherwise = condition[:len(dst)], then[:len(dst)], otherwise[:len(dst)]
	for i, c := range condition {
		switch {
		case c > 0:
			dst[i] = then[i]
		case c <= 0:
			dst[i] = otherwise[i]
		default:
			dst[i] = c
		}
	}
}
