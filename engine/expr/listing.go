package expr

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Instruction is a node as it is stored. Its operands are earlier instructions of the same listing.
type Instruction struct {
	Op       string `json:"op"`
	Operands []int  `json:"of,omitempty"`
	// Value is that of a constant, as text so that it may be infinite.
	Value  string `json:"value,omitempty"`
	Index  int    `json:"index,omitempty"`
	Source string `json:"source,omitempty"`
}

var opNames = [...]string{
	opConst: "const", opVar: "var", opParam: "param", opCoordinate: "coordinate", opAdd: "add", opSub: "sub", opMul: "mul",
	opDiv: "div", opPow: "pow", opAtan2: "atan2", opIfElse: "ifelse", opPartial: "partial", Neg: "neg", Exp: "exp", Log: "log",
	Sqrt: "sqrt", Sin: "sin", Cos: "cos", Tan: "tan", Asin: "asin", Acos: "acos", Atan: "atan", Sinh: "sinh", Cosh: "cosh",
	Tanh: "tanh", Floor: "floor",
}

func (op Op) arity() int {
	switch {
	case op < opAdd:
		return 0
	case op < opIfElse:
		return 2
	case op == opIfElse:
		return 3
	}
	return 1
}

// List writes unexpanded expressions of one graph down, and gives the position of each. The order in which
// they were built is kept, since it fixes that of sums and so their rounding.
func List(roots []*Node) (listing []Instruction, positions []int) {
	nodes, at := ordered(roots), map[*Node]int{}
	slices.SortFunc(nodes, func(a, b *Node) int { return a.id - b.id })
	for i, n := range nodes {
		at[n] = i
		instruction := Instruction{Op: opNames[n.op], Index: n.index, Source: n.source}
		if n.op == opConst {
			instruction.Value = strconv.FormatFloat(n.value, 'g', -1, 64)
		}
		for _, operand := range n.operands() {
			instruction.Operands = append(instruction.Operands, at[operand])
		}
		listing = append(listing, instruction)
	}
	for _, root := range roots {
		positions = append(positions, at[root])
	}
	return listing, positions
}

// Build makes the expressions of a listing, in so many variables and parameters.
func Build(listing []Instruction, positions []int, variables, params int) ([]*Node, error) {
	g, nodes := NewGraph(), make([]*Node, len(listing))
	for i, in := range listing {
		op := slices.Index(opNames[:], in.Op)
		valid := op >= 0 && len(in.Operands) == Op(op).arity() && in.Index >= 0
		var operands [3]*Node
		for j := 0; j < len(in.Operands) && valid; j++ {
			if valid = in.Operands[j] >= 0 && in.Operands[j] < i; valid {
				operands[j] = nodes[in.Operands[j]]
			}
		}
		s := shape{op: Op(op), a: operands[0], b: operands[1], c: operands[2], index: in.Index}
		switch s.op {
		case opConst:
			var err error
			s.value, err = strconv.ParseFloat(in.Value, 64)
			valid = valid && err == nil && !math.IsNaN(s.value)
		case opVar:
			valid = valid && in.Index < variables
		case opParam:
			valid = valid && in.Index < params
		case opCoordinate:
			valid = valid && Axis(in.Index) <= T
		case opPartial:
			valid = valid && Axis(in.Index) <= Y && s.a.depth < MaxDepth
		}
		if !valid {
			return nil, fmt.Errorf("operation %d of the equations, %q, is not valid", i, in.Op)
		}
		g.Source = in.Source
		nodes[i] = g.intern(s)
	}
	var roots []*Node
	for _, position := range positions {
		if position < 0 || position >= len(nodes) {
			return nil, fmt.Errorf("the equations have no operation %d", position)
		}
		roots = append(roots, nodes[position])
	}
	return roots, nil
}
