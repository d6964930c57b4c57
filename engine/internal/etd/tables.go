package etd

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/fft"
	"github.com/rpslua/rpslua/engine/internal/simd"
)

// operator is the linear part of a group of variables that it couples. Its terms number the
// variables within the group. Groups with the same operator share its tables.
type operator struct {
	size   int
	terms  []expr.LinearTerm
	parts  int // 1 if its symbol is real, else 2
	groups [][]int
}

// operators groups the variables that the linear part couples.
func operators(variables int, terms []expr.LinearTerm) []*operator {
	leader := make([]int, variables)
	for v := range leader {
		leader[v] = v
	}
	for _, term := range terms {
		from, to := leader[term.Var], leader[term.Equation]
		for v := range leader {
			if leader[v] == from {
				leader[v] = to
			}
		}
	}
	var list []*operator
	for first := range variables {
		var group []int
		for v := range leader {
			if leader[v] == first {
				group = append(group, v)
			}
		}
		op := &operator{size: len(group), parts: 1}
		for _, term := range terms {
			if leader[term.Equation] == first {
				term.Equation, term.Var = slices.Index(group, term.Equation), slices.Index(group, term.Var)
				op.terms = append(op.terms, term)
				op.parts = max(op.parts, 1+(term.Order[0]+term.Order[1])%2)
			}
		}
		if i := slices.IndexFunc(list, func(o *operator) bool { return o.size == op.size && slices.Equal(o.terms, op.terms) }); i >= 0 {
			list[i].groups = append(list[i].groups, group)
		} else if group != nil {
			op.groups = [][]int{group}
			list = append(list, op)
		}
	}
	return list
}

// index is the place among an operator's tables of one part of one entry of a weight.
func (op *operator) index(weight, entry, part int) int {
	return (weight*op.size*op.size+entry)*op.parts + part
}

// tables holds the weights of a scheme at every mode, for one length of step.
type tables struct {
	h      float64
	values [][][]float64 // by operator and index
}

// share is 2 if real and imaginary parts can share their weights, and else 1.
func (p *Problem) share(operators []*operator) int {
	if p.Walls || slices.ContainsFunc(operators, func(op *operator) bool { return op.parts > 1 }) {
		return 1
	}
	return 2
}

// useStep makes the first set of tables that for h. Lengths that differ by rounding are one.
func (s *Stepper) useStep(ctx context.Context, h float64) {
	fits := func(t *tables) bool { return math.Abs(t.h-h) <= 1e-12*h }
	if !fits(s.tables[0]) {
		slices.Reverse(s.tables)
		s.remembers = false
	}
	t := s.tables[0]
	if fits(t) {
		return
	}
	t.h = h
	for i := len(t.values); i < len(s.operators); i++ {
		t.values = append(t.values, newArrays(s.operators[i].index(len(s.weights), 0, 0), len(s.marks)/s.share))
	}
	s.pool.each(s.plan.Blocks, func(_ *worker, block int) {
		for i, op := range s.operators {
			if ctx.Err() == nil {
				s.tabulate(t.values[i], op, h, block)
			}
		}
	})
	if ctx.Err() != nil {
		t.h = 0
	}
}

func (s *Stepper) tabulate(values [][]float64, op *operator, h float64, block int) {
	matrix, size := newMatrixPhi(op.size), s.plan.BlockSize/s.share
	scale := [phis]float64{1, h, h, h}
	for i := range size {
		at, place := i/simd.Lanes*simd.Lanes*s.share+i%simd.Lanes, block*size+i
		m := s.plan.Mode(block, at)
		if !s.kept(m) {
			continue
		}
		clear(matrix.z)
		for _, term := range op.terms {
			matrix.z[term.Equation*op.size+term.Var] += complex(h*term.Coefficient, 0) * s.symbol(m, term.Order)
		}
		if op.size == 1 && op.parts == 1 {
			whole, half := realPhi(real(matrix.z[0])), realPhi(real(matrix.z[0])/2)
			for k := range phis {
				whole[k], half[k] = scale[k]*whole[k], scale[k]*half[k]
			}
			for j := range s.weights {
				values[j][place] = s.weights[j].of(&whole, &half)
			}
			continue
		}
		matrix.compute()
		s.tabulateMatrix(values, op, matrix, scale, m, place)
	}
}

func (s *Stepper) tabulateMatrix(values [][]float64, op *operator, matrix *matrixPhi, scale [phis]float64, m fft.Mode, place int) {
	for entry := range matrix.z {
		var whole, half [2][phis]float64
		for k, c := range scale {
			a, b := matrix.whole[k][entry], matrix.half[k][entry]
			whole[0][k], whole[1][k] = c*real(a), turned(m, c*imag(a))
			half[0][k], half[1][k] = c*real(b), turned(m, c*imag(b))
		}
		for j := range s.weights {
			for part := range op.parts {
				values[op.index(j, entry, part)][place] = s.weights[j].of(&whole[part], &half[part])
			}
		}
	}
}

// of sums the φ. What is negligible becomes zero, so that products with it are not denormal.
func (w *weight) of(whole, half *[phis]float64) float64 {
	sum := 0.0
	for k := range phis {
		sum += w.whole[k]*whole[k] + w.half[k]*half[k]
	}
	if math.Abs(sum) < 1e-200 {
		return 0
	}
	return sum
}
