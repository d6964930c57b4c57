package expr

// batch is the number of points per instruction: enough to hide the dispatch, few enough that
// the registers stay in the first-level cache.
const batch = 128

// Instructions of the tape beyond the graph's operations: they take operand b from the scalars.
const (
	opFill = Floor + 1 + iota
	opShift
	opScale
)

type instruction struct {
	op           Op
	dst, a, b, c int32
}

// tape is a compiled list of expressions. What depends on parameters alone is computed once, in
// scalars. The rest runs in registers of one batch each, the first of which are the inputs.
type tape struct {
	scalars   []float64 // constants, then room for the rest
	params    []instruction
	uniform   []instruction
	varying   []instruction
	inputs    int
	registers int
	outputs   []int32
}

// compiler assigns scalars and registers. A register is reused after its last reader.
type compiler struct {
	tape
	scalar   map[*Node]int32
	register map[*Node]int32
	readers  map[*Node]int
	free     []int32
}

// compile turns expanded expressions into a tape; input numbers their variables and coordinates.
func compile(roots []*Node, inputs int, input func(leaf *Node) int) *tape {
	c := compiler{scalar: map[*Node]int32{}, register: map[*Node]int32{}, readers: map[*Node]int{}}
	c.inputs, c.registers = inputs, inputs
	nodes := ordered(roots)
	for _, n := range nodes {
		c.readers[n.a]++
		c.readers[n.b]++
		c.readers[n.c]++
	}
	for _, root := range roots {
		c.readers[root]++ // never read by an instruction, so never released
	}
	for _, n := range nodes {
		switch {
		case n.op == opVar || n.op == opCoordinate:
			c.register[n] = int32(input(n))
		case c.isScalar(n.a) && c.isScalar(n.b) && c.isScalar(n.c):
			c.emitScalar(n)
		default:
			c.emitVector(n)
		}
	}
	for _, root := range roots {
		c.outputs = append(c.outputs, c.read(root))
	}
	return &c.tape
}

func (c *compiler) isScalar(n *Node) bool {
	_, ok := c.scalar[n]
	return ok || n == nil
}

func (c *compiler) emitScalar(n *Node) {
	dst := int32(len(c.scalars))
	c.scalars = append(c.scalars, n.value)
	c.scalar[n] = dst
	switch n.op {
	case opConst:
	case opParam:
		c.params = append(c.params, instruction{dst: dst, a: int32(n.index)})
	default:
		c.uniform = append(c.uniform, instruction{n.op, dst, c.scalar[n.a], c.scalar[n.b], c.scalar[n.c]})
	}
}

func (c *compiler) emitVector(n *Node) {
	in := instruction{op: n.op}
	a, b := n.a, n.b
	if (n.op == opAdd || n.op == opMul) && c.isScalar(a) {
		a, b = b, a
	}
	switch {
	case n.op == opAdd && c.isScalar(b):
		in = instruction{op: opShift, a: c.read(a), b: c.scalar[b]}
	case n.op == opMul && c.isScalar(b):
		in = instruction{op: opScale, a: c.read(a), b: c.scalar[b]}
	default:
		in.a, in.b, in.c = c.read(a), c.read(b), c.read(n.c)
	}
	for _, operand := range n.operands() {
		c.readers[operand]--
		if r, ok := c.register[operand]; ok && c.readers[operand] == 0 && int(r) >= c.inputs {
			c.free = append(c.free, r)
		}
	}
	in.dst = c.allocate(n)
	c.varying = append(c.varying, in)
}

// read returns the register of n, spreading a scalar over one if need be.
func (c *compiler) read(n *Node) int32 {
	if r, ok := c.register[n]; ok || n == nil {
		return r
	}
	dst := c.allocate(n)
	c.varying = append(c.varying, instruction{op: opFill, dst: dst, b: c.scalar[n]})
	return dst
}

func (c *compiler) allocate(n *Node) int32 {
	if last := len(c.free) - 1; last >= 0 {
		c.register[n], c.free = c.free[last], c.free[:last]
	} else {
		c.register[n] = int32(c.registers)
		c.registers++
	}
	return c.register[n]
}
