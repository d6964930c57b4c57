package front

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/spectrum"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

var errEndState = errors.New("the uniform state at an end of the front has ceased to exist")

var errImplicitTail = errors.New("at an end of the front the equations cannot be solved for their highest derivatives: " +
	"a diffusion coefficient vanishes there, or a variable that does not diffuse stands still")

// endState converges an end state from the one that the slots hold. Exact zeros stay.
func (f *formulation) endState(p []float64, end int) ([]float64, error) {
	state := slices.Clone(f.states(p)[end])
	n, kinetics := len(state), uniform.NewKinetics(f.system.Model, p)
	step, jacobian, pivots := make([]float64, n), make([]float64, n*n), make([]int, n)
	for range endIterations {
		err := errors.Join(kinetics.Rate(step, state, 0), kinetics.Jacobian(jacobian, state, 0))
		if err != nil || dense.MaxAbs(step) == 0 {
			return state, err
		}
		for v := range n {
			undriven := dense.MaxAbs(jacobian[v*n:][:v])+dense.MaxAbs(jacobian[v*n+v+1:(v+1)*n]) == 0
			if state[v] == 0 && step[v] == 0 && undriven {
				for i := range n {
					jacobian[i*n+v] = 0
				}
				jacobian[v*n+v] = 1
			}
		}
		if dense.Eliminate(jacobian, pivots, n, n) == 0 {
			break
		}
		dense.Substitute(step, jacobian, pivots, n, n)
		dense.AddScaled(state, -1, step)
		if dense.MaxAbs(step) <= endTol*dense.MaxAbs(state) {
			return state, nil
		}
	}
	return nil, errEndState
}

// tail is the linearisation Z′ = A·Z at an end, where Z holds the n derivatives by z that a mesh does.
type tail struct {
	state  []float64
	matrix []float64
	n      int
	// roots are the eigenvalues of A, the one that decays fastest outwards first.
	roots []complex128
}

// endSymbol is that of the variables which are present.
func (f *formulation) endSymbol(state, p []float64) (spectrum.Symbol, error) {
	whole, err := uniform.SymbolAt(f.system.Model, state, p)
	present := make([]bool, len(state))
	for v, role := range f.system.Form.Roles {
		present[v] = role != model.Absent
	}
	return whole.Part(present), err
}

// tailAt linearises at an end, for perturbations that grow like exp(λt).
func (f *formulation) tailAt(p []float64, end int, λ float64) (t tail, err error) {
	t.state, err = f.endState(p, end)
	if err != nil {
		return t, err
	}
	symbol, err := f.endSymbol(t.state, p)
	if err != nil {
		return t, err
	}
	orders := slices.DeleteFunc(slices.Clone(f.system.Form.Orders), func(order int) bool { return order == 0 })
	t.matrix, t.n, err = firstOrder(symbol.Moving(p[f.system.Speed()]), orders, λ)
	if err != nil {
		return t, err
	}
	t.roots, err = dense.Eigenvalues(t.matrix, t.n)
	if end == right {
		slices.Reverse(t.roots)
	}
	return t, err
}

// firstOrder gives the matrix A of Σ A_d·V^(d) = λV, and its size, for variables of some orders.
func firstOrder(symbol spectrum.Symbol, orders []int, λ float64) (matrix []float64, size int, _ error) {
	n := symbol.Variables()
	first := make([]int, n)
	for v, order := range orders {
		first[v] = size
		size += order
	}
	width := n + size
	highest := make([]float64, n*width) // the system for the highest derivatives
	for term, value := range symbol.Terms() {
		switch row := highest[term.Equation*width:]; {
		case term.Order == orders[term.Variable]:
			row[term.Variable] += value
		case term.Order < orders[term.Variable]:
			row[n+first[term.Variable]+term.Order] -= value
		case value != 0:
			return nil, 0, profile.ErrHigherElsewhere
		}
	}
	for v := range n {
		highest[v*width+n+first[v]] += λ
	}
	if dense.Eliminate(highest, make([]int, n), n, width) == 0 {
		return nil, 0, errImplicitTail
	}
	matrix = make([]float64, size*size)
	for v, order := range orders {
		last := first[v] + order - 1
		for row := first[v]; row < last; row++ {
			matrix[row*size+row+1] = 1
		}
		copy(matrix[last*size:], highest[v*width+n:][:size])
	}
	return matrix, size, nil
}

// leadingPair gives the sum and product of the exponents of the two modes that invade.
func (f *formulation) leadingPair(t tail, p []float64) (sum, product float64, rest []complex128) {
	return stability.PairNear(t.roots, complex(p[f.decay()], 0), complex(p[f.partner()], 0))
}

// allowed lists the exponents of the modes that a tail may hold, and gives the further condition
// that selects the speed.
func (f *formulation) allowed(t tail, p []float64, end int) (roots []complex128, selector float64) {
	count := t.n - f.excluded[end]
	switch {
	case end != f.lead || f.selection == bistable || f.selection == evolving:
		return t.roots[:count], 0
	case f.selection == prescribed:
		return t.roots[:count+1], 0
	}
	sum, product, rest := f.leadingPair(t, p)
	roots = slices.Clone(rest[:count-1])
	if ν := p[f.decay()]; f.selection == pushed {
		return append(roots, complex(ν, 0)), ν*ν - sum*ν + product
	}
	half := cmplx.Sqrt(complex(sum*sum/4-product, 0))
	return append(roots, complex(sum/2, 0)+half, complex(sum/2, 0)-half), sum*sum - 4*product
}

// refreshEnds updates the slots from which the next solve starts.
func (f *formulation) refreshEnds(x *Vector) error {
	for end, state := range f.states(x.P) {
		t, err := f.tailAt(x.P, end, 0)
		if err != nil {
			return err
		}
		copy(state, t.state)
		if end != f.lead || !f.selected() {
			continue
		}
		sum, _, _ := f.leadingPair(t, x.P)
		if f.selection == pulled {
			x.P[f.decay()] = sum / 2
		}
		x.P[f.partner()] = sum - x.P[f.decay()]
	}
	return nil
}

// offset turns what a mesh holds at a node into Z less the end state, and gives dZ by that.
func (f *formulation) offset(node, state []float64, length float64) (offset, factors []float64) {
	for v, order := range f.system.Form.Orders {
		for d := range order {
			factor := math.Pow(length, -float64(d))
			value := node[len(offset)] * factor
			if d == 0 {
				value -= state[v]
			}
			offset = append(offset, value)
			factors = append(factors, factor)
		}
	}
	return offset, factors
}

// fastRate is a growth rate beyond those of both end states.
func (f *formulation) fastRate(p []float64) (rate float64) {
	for _, state := range f.states(p) {
		if jacobian, err := uniform.Jacobian(f.system.Model, &Vector{P: p, U: state}); err == nil {
			rate = max(rate, fastFactor*dense.PerronRoot(jacobian, len(state), 0))
		}
	}
	return rate
}
