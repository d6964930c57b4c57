package spectrum

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

var (
	errNotFinite = errors.New("the coefficients of the linearisation are not finite: " +
		"the model is not differentiable along this solution")
	errLeading = errors.New("the equations cannot be solved for their highest derivatives: " +
		"the matrix of their coefficients is singular")
)

// layout is the shape of an operator. Its states are the derivatives V_v^(j), j < m_v.
type layout struct {
	variables int
	terms     []Term
	orders    []int
	offsets   []int // of each variable among the states
	states    int
	algebraic []int // the variables of order 0
}

func newLayout(terms []Term, orders []int) (*layout, error) {
	l := &layout{variables: len(orders), terms: terms, orders: orders}
	for v, order := range orders {
		if order < 0 || order > maxOrder {
			return nil, fmt.Errorf("spectra need derivatives of order 0 to %d, not %d", maxOrder, order)
		}
		if order == 0 {
			l.algebraic = append(l.algebraic, v)
		}
		l.offsets = append(l.offsets, l.states)
		l.states += order
	}
	for _, t := range terms {
		known := min(t.Equation, t.Variable, t.Order) >= 0 && max(t.Equation, t.Variable) < l.variables
		if !known || t.Order > orders[t.Variable] {
			return nil, fmt.Errorf("the term %+v does not belong to an operator of orders %v", t, orders)
		}
	}
	return l, nil
}

// companion returns the matrix C of the first-order form y′ = C·y at λ.
func (s Symbol) companion(λ complex128) ([]complex128, error) {
	n, states := s.layout.variables, s.layout.states
	leading := make([]complex128, n*n)
	lower := make([]complex128, n*states)
	add := func(equation, v, order int, value complex128) {
		if order == s.layout.orders[v] {
			leading[equation*n+v] += value
		} else {
			lower[equation*states+s.layout.offsets[v]+order] -= value
		}
	}
	for t, term := range s.layout.terms {
		add(term.Equation, term.Variable, term.Order, complex(s.values[t], 0))
	}
	for v := range n {
		add(v, v, 0, -λ)
	}
	if dense.SolveComplex(leading, lower, n, states) == 0 {
		return nil, errLeading
	}
	c := make([]complex128, states*states)
	for v, order := range s.layout.orders {
		for j := range order {
			row := s.layout.offsets[v] + j
			if j+1 < order {
				c[row*states+row+1] = 1
			} else {
				copy(c[row*states:], lower[v*states:][:states])
			}
		}
	}
	return c, nil
}

// wavenumber bounds the spatial exponents |ν| of exp(λt + νz) at the given values of λ.
func (s Symbol) wavenumber(at ...complex128) (float64, error) {
	sizes := make([]float64, s.layout.states*s.layout.states)
	for _, λ := range at {
		c, err := s.companion(λ)
		if err != nil {
			return 0, err
		}
		for i, entry := range c {
			sizes[i] = max(sizes[i], cmplx.Abs(entry))
		}
	}
	return dense.PerronRoot(sizes, s.layout.states, perronSquarings), nil
}

// rate bounds the growth rates that the terms of one order give at wavenumber k.
func (s Symbol) rate(order int, k float64) float64 {
	sizes := make([]float64, s.layout.variables*s.layout.variables)
	for t, term := range s.layout.terms {
		if term.Order == order {
			sizes[term.Equation*s.layout.variables+term.Variable] += math.Abs(s.values[t])
		}
	}
	return dense.PerronRoot(sizes, s.layout.variables, perronSquarings) * math.Pow(k, float64(order))
}

// excitation is the rate of the reaction terms without the decay of each variable by itself, which
// moves no spectrum to the right.
func (s Symbol) excitation() float64 {
	s.values = slices.Clone(s.values)
	for t, term := range s.layout.terms {
		if term.Order == 0 && term.Equation == term.Variable {
			s.values[t] = max(s.values[t], 0)
		}
	}
	return s.rate(0, 1)
}

// accumulationPoints returns the λ at which the variables of order 0 cannot be eliminated: the eigenvalues
// of their Schur complement in the matrix of leading coefficients. The spectrum accumulates there.
func (s Symbol) accumulationPoints() ([]complex128, error) {
	n, m := s.layout.variables, len(s.layout.algebraic)
	if m == 0 {
		return nil, nil
	}
	place := make([]int, n)
	first := 0
	last := n - m
	for v, order := range s.layout.orders {
		if order > 0 {
			place[v] = first
			first = first + 1
		} else {
			place[v] = last
			last = last + 1
		}
	}
	a := make([]float64, n*n)
	for t, term := range s.layout.terms {
		if term.Order == s.layout.orders[term.Variable] {
			a[place[term.Equation]*n+place[term.Variable]] += s.values[t]
		}
	}
	if dense.Eliminate(a, make([]int, n), n-m, n) == 0 {
		return nil, errLeading
	}
	schur := make([]float64, 0, m*m)
	for i := n - m; i < n; i++ {
		row := a[i*n+n-m:][:m]
		for j := range n - m {
			dense.AddScaled(row, -a[i*n+j], a[j*n+n-m:])
		}
		schur = append(schur, row...)
	}
	return dense.Eigenvalues(schur, m)
}
