package solve

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/spectrum"
	"github.com/rpslua/rpslua/engine/model"
)

// symbol is the linearisation of a PDE about a uniform state: exp(λt + νx)·v solves it if λ is an
// eigenvalue of Σ A_d·ν^d.
type symbol struct {
	n      int
	terms  []spectrum.Term
	values []float64
}

func symbolAt(m *model.Model, state, params []float64) (symbol, error) {
	eval, n := m.Line().System.Evaluator(nil), len(state)
	in, out := make([]float64, eval.Inputs()), make([]float64, eval.Outputs())
	for v, value := range state {
		in[eval.Input(v, 0)] = value
	}
	err := eval.Linearize(out, in, params, 1)
	s := symbol{n: n, values: out[n:]}
	for _, entry := range eval.ByVar {
		s.terms = append(s.terms, spectrum.Term{Equation: entry.Equation, Variable: entry.Index, Order: entry.Order})
	}
	return s, err
}

// part gives the symbol of some of the variables.
func (s symbol) part(members []bool) (part symbol) {
	index := make([]int, s.n)
	for v, member := range members {
		if index[v] = part.n; member {
			part.n++
		}
	}
	for t, term := range s.terms {
		if members[term.Equation] && members[term.Variable] {
			term.Equation, term.Variable = index[term.Equation], index[term.Variable]
			part.terms, part.values = append(part.terms, term), append(part.values, s.values[t])
		}
	}
	return part
}

// drives says of each two variables whether the first acts on the second, directly or through others.
func (s symbol) drives() [][]bool {
	drives := make([][]bool, s.n)
	for v := range drives {
		drives[v] = make([]bool, s.n)
		drives[v][v] = true
	}
	for t, term := range s.terms {
		drives[term.Variable][term.Equation] = drives[term.Variable][term.Equation] || s.values[t] != 0
	}
	for via := range s.n {
		for _, row := range drives {
			for to := 0; to < s.n && row[via]; to++ {
				row[to] = row[to] || drives[via][to]
			}
		}
	}
	return drives
}

// moving gives the symbol as seen from a frame that moves.
func (s symbol) moving(speed float64) symbol {
	result, transported := symbol{n: s.n}, make([]bool, s.n)
	for t, term := range s.terms {
		value := s.values[t]
		if term.Order == 1 && term.Equation == term.Variable {
			value, transported[term.Variable] = value+speed, true
		}
		result.terms, result.values = append(result.terms, term), append(result.values, value)
	}
	for v := range s.n {
		if !transported[v] && speed != 0 {
			result.terms, result.values = append(result.terms, spectrum.Term{Equation: v, Variable: v, Order: 1}), append(result.values, speed)
		}
	}
	return result
}

func (s symbol) matrix(ν complex128) []complex128 {
	a := make([]complex128, s.n*s.n)
	for t, term := range s.terms {
		value := complex(s.values[t], 0)
		for range term.Order {
			value *= ν
		}
		a[term.Equation*s.n+term.Variable] += value
	}
	return a
}

// eigenvalues gives the growth rates at a wavenumber, by falling real part.
func (s symbol) eigenvalues(κ float64) ([]complex128, error) {
	return dense.ComplexEigenvalues(s.matrix(complex(0, κ)), s.n)
}

// neutralMode makes a uniform state the onset of waves, where λ(κ) + iκc = 0 at κ = 2π/wavelength,
// or of orbits, where λ(0) = 2πi/period.
func neutralMode(h *shape) arclength.Constraint {
	return arclength.Constraint{Values: func(x *vector, _ sizes) ([]float64, error) {
		a, err := h.modeMatrix(x)
		if err != nil {
			return nil, err
		}
		values, err := dense.ComplexEigenvalues(a, len(x.U))
		if err != nil {
			return nil, err
		}
		λ := values[nearest(values, 0)]
		return []float64{real(λ), imag(λ)}, nil
	}}
}

// modeMatrix is the linearisation of an orbit's or wave's equations, about a uniform state, on
// the mode exp(2πis).
func (h *shape) modeMatrix(x *vector) ([]complex128, error) {
	s, err := symbolAt(h.model, x.U, x.P)
	ν := complex(0, 2*math.Pi/x.P[h.length()])
	if h.kind == Wave {
		return s.moving(x.P[h.speed()]).matrix(ν), err
	}
	a := s.matrix(0)
	for v := range s.n {
		a[v*s.n+v] -= ν
	}
	return a, err
}
