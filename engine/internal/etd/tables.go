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

// tabulate fills one block of an operator's tables. A real symbol is the same for the modes ±k.
func (s *Stepper) tabulate(values [][]float64, op *operator, h float64, block int) {
	if op.size == 1 && op.parts == 1 {
		s.tabulateNumbers(values, op, h, block)
		return
	}
	size, entries := s.plan.BlockSize/s.share, op.size*op.size
	plain, general := newMatrixPhi[float64](op.size), newMatrixPhi[complex128](op.size)
	scale, known := [phis]float64{1, h, h, h}, map[[2]int]int{}
	for i := range size {
		at, place := i/simd.Lanes*simd.Lanes*s.share+i%simd.Lanes, block*size+i
		m := s.mode(block, at)
		if !s.kept(m) {
			continue
		}
		if op.parts == 1 && !op.mixed() {
			twin, seen := known[[2]int{m.Index[0], -m.Index[1]}]
			known[m.Index] = place
			for j := 0; seen && j < len(values); j++ {
				values[j][place] = values[j][twin]
			}
			if seen {
				continue
			}
		}
		norm := s.fillSymbol(general.z, op, m, h)
		for entry, z := range general.z {
			plain.z[entry] = real(z)
		}
		switch {
		case op.parts == 1:
			plain.compute(norm)
		case op.size > 1:
			general.compute(norm)
		}
		for entry := range entries {
			var whole, half [2][phis]float64
			switch {
			case op.size == 1:
				whole, half = parts(m, complexPhi(general.z[0])), parts(m, complexPhi(general.z[0]/2))
			case op.parts == 1:
				whole[0], half[0] = entryOf(plain.whole, entry), entryOf(plain.half, entry)
			default:
				whole, half = parts(m, entryOf(general.whole, entry)), parts(m, entryOf(general.half, entry))
			}
			for part := range op.parts {
				for k, c := range scale {
					whole[part][k] *= c
					half[part][k] *= c
				}
				for j := range s.weights {
					values[op.index(j, entry, part)][place] = s.weights[j].of(&whole[part], &half[part])
				}
			}
		}
	}
}

// tabulateNumbers is for the usual operator, which is a real number at each mode.
func (s *Stepper) tabulateNumbers(values [][]float64, op *operator, h float64, block int) {
	size := s.plan.BlockSize / s.share
	for i := range size {
		m := s.mode(block, i/simd.Lanes*simd.Lanes*s.share+i%simd.Lanes)
		if !s.kept(m) {
			continue
		}
		z := 0.0
		for _, term := range op.terms {
			z += h * term.Coefficient * real(s.symbol(m, term.Order))
		}
		whole, half := realPhi(z), realPhi(z/2)
		for k := 1; k < phis; k++ {
			whole[k], half[k] = h*whole[k], h*half[k]
		}
		for j := range s.weights {
			values[j][block*size+i] = s.weights[j].of(&whole, &half)
		}
	}
}

// mixed reports whether an operator has a derivative of odd order in y, which tells ±k apart.
func (op *operator) mixed() bool {
	return slices.ContainsFunc(op.terms, func(term expr.LinearTerm) bool { return term.Order[1]%2 == 1 })
}

// fillSymbol sets z to hL at a mode, and returns a bound of its norm.
func (s *Stepper) fillSymbol(z []complex128, op *operator, m fft.Mode, h float64) (norm float64) {
	clear(z)
	for _, term := range op.terms {
		z[term.Equation*op.size+term.Var] += complex(h*term.Coefficient, 0) * s.symbol(m, term.Order)
	}
	for _, entry := range z {
		norm += math.Abs(real(entry)) + math.Abs(imag(entry))
	}
	return norm
}

func entryOf[T float64 | complex128](matrices [phis][]T, entry int) (phi [phis]T) {
	for k, matrix := range matrices {
		phi[k] = matrix[entry]
	}
	return phi
}

// parts gives the weights of a number itself, and of its partner once the two are exchanged.
func parts(m fft.Mode, phi [phis]complex128) (split [2][phis]float64) {
	for k, z := range phi {
		split[0][k], split[1][k] = real(z), turned(m, imag(z))
	}
	return split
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
