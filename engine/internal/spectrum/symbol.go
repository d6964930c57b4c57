package spectrum

import (
	"iter"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Symbol is an operator with constant coefficients, or one frozen at a point: exp(λt + νz)·v solves it if λ is
// an eigenvalue of Σ A_d·ν^d.
type Symbol struct {
	layout *layout
	values []float64 // by term
}

// NewSymbol takes values[t] as the coefficient of terms[t]. Its states are laid out only by NewUniform.
func NewSymbol(variables int, terms []Term, values []float64) Symbol {
	return Symbol{&layout{variables: variables, terms: terms}, values}
}

// Variables is the size of its matrices.
func (s Symbol) Variables() int { return s.layout.variables }

// Terms visits each term with its coefficient.
func (s Symbol) Terms() iter.Seq2[Term, float64] {
	return func(yield func(Term, float64) bool) {
		for t, term := range s.layout.terms {
			if !yield(term, s.values[t]) {
				return
			}
		}
	}
}

// Matrix is Σ A_d·ν^d.
func (s Symbol) Matrix(ν complex128) []complex128 {
	n := s.Variables()
	a := make([]complex128, n*n)
	for t, term := range s.layout.terms {
		entry := complex(s.values[t], 0)
		for range term.Order {
			entry *= ν
		}
		a[term.Equation*n+term.Variable] += entry
	}
	return a
}

// Rates returns the growth rates λ of exp(λt + νz), by falling real part.
func (s Symbol) Rates(ν complex128) ([]complex128, error) {
	return dense.ComplexEigenvalues(s.Matrix(ν), s.Variables())
}

// Temporal returns those at the wavenumber k, for which ν = ik.
func (s Symbol) Temporal(k float64) ([]complex128, error) { return s.Rates(complex(0, k)) }

// Part gives the symbol of some of the variables.
func (s Symbol) Part(members []bool) Symbol {
	index, count := make([]int, len(members)), 0
	for v, member := range members {
		index[v] = count
		if member {
			count++
		}
	}
	var terms []Term
	var values []float64
	for term, value := range s.Terms() {
		if members[term.Equation] && members[term.Variable] {
			terms = append(terms, Term{Equation: index[term.Equation], Variable: index[term.Variable], Order: term.Order})
			values = append(values, value)
		}
	}
	return NewSymbol(count, terms, values)
}

// Moving gives the symbol as seen from a frame that moves.
func (s Symbol) Moving(speed float64) Symbol {
	terms, values := slices.Clone(s.layout.terms), slices.Clone(s.values)
	for v := range s.Variables() {
		transport := Term{Equation: v, Variable: v, Order: 1}
		if t := slices.Index(terms, transport); t >= 0 {
			values[t] += speed
		} else if speed != 0 {
			terms = append(terms, transport)
			values = append(values, speed)
		}
	}
	return NewSymbol(s.Variables(), terms, values)
}

// Drives says of each two variables whether the first acts on the second, directly or through others.
func (s Symbol) Drives() [][]bool {
	drives := make([][]bool, s.Variables())
	for v := range drives {
		drives[v] = make([]bool, len(drives))
		drives[v][v] = true
	}
	for term, value := range s.Terms() {
		if value != 0 {
			drives[term.Variable][term.Equation] = true
		}
	}
	for via := range drives {
		for _, row := range drives {
			for to := 0; to < len(row) && row[via]; to++ {
				row[to] = row[to] || drives[via][to]
			}
		}
	}
	return drives
}
