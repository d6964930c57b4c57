package expr

import "slices"

// machine runs a tape. Each goroutine needs its own.
type machine struct {
	*tape
	values  []float64
	vectors [][]float64
	width   int
}

func newMachine(t *tape) *machine {
	return &machine{tape: t, values: slices.Clone(t.scalars), vectors: make([][]float64, t.registers)}
}

// run evaluates the tape at count points, and reports whether every result is finite.
// Input i of point j is in[i*count+j], and likewise for out.
func (m *machine) run(out, in, params []float64, count int) bool {
	m.reserve(min(count, batch))
	for _, p := range m.params {
		m.values[p.dst] = params[p.a]
	}
	for _, s := range m.uniform {
		m.values[s.dst] = s.op.eval(m.values[s.a], m.values[s.b], m.values[s.c])
	}
	probe := 0.0
	for start := 0; start < count; start += batch {
		size := min(batch, count-start)
		for i := range m.inputs {
			m.vectors[i] = in[i*count+start:][:size]
		}
		for _, step := range m.varying {
			m.execute(m.vectors[step.dst][:size], step)
		}
		for i, r := range m.outputs {
			dst := out[i*count+start:][:size]
			copy(dst, m.vectors[r])
			for _, x := range dst {
				if x-x != 0 {
					probe = x
				}
			}
		}
	}
	return probe == 0
}

func (m *machine) reserve(width int) {
	if width <= m.width {
		return
	}
	if width > 1 {
		width = batch
	}
	m.width = width
	store := make([]float64, (m.registers-m.inputs)*width)
	for r := m.inputs; r < m.registers; r++ {
		m.vectors[r] = store[(r-m.inputs)*width:][:width]
	}
}

func (m *machine) execute(dst []float64, in instruction) {
	size := len(dst)
	a := m.vectors[in.a][:size]
	switch in.op {
	case opFill:
		s := m.values[in.b]
		for i := range dst {
			dst[i] = s
		}
	case opShift:
		s := m.values[in.b]
		for i := range dst {
			dst[i] = a[i] + s
		}
	case opScale:
		s := m.values[in.b]
		for i := range dst {
			dst[i] = a[i] * s
		}
	case opAdd:
		for i, b := range m.vectors[in.b][:size] {
			dst[i] = a[i] + b
		}
	case opSub:
		for i, b := range m.vectors[in.b][:size] {
			dst[i] = a[i] - b
		}
	case opMul:
		for i, b := range m.vectors[in.b][:size] {
			dst[i] = a[i] * b
		}
	case opDiv:
		for i, b := range m.vectors[in.b][:size] {
			dst[i] = a[i] / b
		}
	case Neg:
		for i := range dst {
			dst[i] = -a[i]
		}
	case opPow, opAtan2, opIfElse:
		b, c := m.vectors[in.b][:size], m.vectors[in.c][:size]
		for i := range dst {
			dst[i] = in.op.eval(a[i], b[i], c[i])
		}
	default:
		function := functions[in.op].eval
		for i := range dst {
			dst[i] = function(a[i])
		}
	}
}
