package solve

import (
	"errors"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// The ends of a front.
const (
	left = iota
	right
)

// outward is the sign of z at an end.
func outward(end int) float64 { return float64(2*end - 1) }

// selection says what fixes the speed of a front.
type selection int

const (
	// bistable: each tail takes as many of the fastest-decaying modes as make the problem well posed.
	bistable selection = iota
	// pushed: of the two modes of the invaded state, the leading tail takes the steeper, Decay.
	pushed
	// pulled: it takes both, and the speed makes them equal.
	pulled
	// prescribed: it takes both, and the speed is given.
	prescribed
	// evolving: the ends absorb, as they must while the front relaxes in time.
	evolving
)

// frontShape is the part of a front's shape that concerns its ends. After the model's slots, its
// solutions hold the two end states and the exponent of the leading tail's other mode.
type frontShape struct {
	selection selection
	// lead is the end that is invaded.
	lead int
	// excluded counts the modes that each end rules out when the speed is unknown.
	excluded [2]int
	// parity is 1 or −1 for a pulse that is held even or odd, and otherwise 0.
	parity int
}

func (f *frontShape) selected() bool { return f.selection == pushed || f.selection == pulled }

func (f *frontShape) width(m *model.Model) int { return m.Width() + 2*len(m.Vars) + 1 }

func (f *frontShape) partner(m *model.Model) int { return f.width(m) - 1 }

func (f *frontShape) states(m *model.Model, p []float64) [][]float64 {
	n := len(m.Vars)
	return [][]float64{p[m.Width():][:n], p[m.Width()+n:][:n]}
}

// selecting returns the shape with another selection.
func (h *shape) selecting(selection selection, lead int) *shape {
	other, front := *h, *h.front
	front.selection, front.lead = selection, lead
	other.front, other.unknown = &front, []int{h.speed()}
	switch selection {
	case pushed:
		other.unknown = append(other.unknown, h.model.Index(model.Decay))
	case prescribed:
		other.unknown = nil
	}
	return &other
}

var errEndState = errors.New("the uniform state at an end of the front has ceased to exist")

// endState converges an end state from the one that the slots hold. Exact zeros stay.
func (h *shape) endState(p []float64, end int) ([]float64, error) {
	state, n := slices.Clone(h.front.states(h.model, p)[end]), len(h.model.Vars)
	k, step, jacobian, pivots := newKinetics(h.model, p), make([]float64, n), make([]float64, n*n), make([]int, n)
	for range 20 {
		if err := errors.Join(k.rate(step, state, 0), k.jacobian(jacobian, state, 0)); err != nil || dense.MaxAbs(step) == 0 {
			return state, err
		}
		for v := range n {
			if state[v] == 0 && step[v] == 0 && dense.MaxAbs(jacobian[v*n:][:v])+dense.MaxAbs(jacobian[v*n+v+1:(v+1)*n]) == 0 {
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
		if dense.AddScaled(state, -1, step); dense.MaxAbs(step) <= 1e-12*dense.MaxAbs(state) {
			return state, nil
		}
	}
	return nil, errEndState
}

// tail is the linearisation Z′ = A·Z at an end, where Z holds the derivatives by z that a mesh does.
type tail struct {
	state  []float64
	matrix []float64
	n      int
	// roots are the eigenvalues of A, the one that decays fastest outwards first.
	roots []complex128
}

// endSymbol is that of the variables which are present.
func (h *shape) endSymbol(state, p []float64) (symbol, error) {
	whole, err := symbolAt(h.model, state, p)
	present := make([]bool, whole.n)
	for v, role := range h.form.Roles {
		present[v] = role != model.Absent
	}
	return whole.part(present), err
}

// tailAt linearises at an end, for perturbations that grow like exp(λt).
func (h *shape) tailAt(p []float64, end int, λ float64) (t tail, err error) {
	if t.state, err = h.endState(p, end); err != nil {
		return t, err
	}
	s, err := h.endSymbol(t.state, p)
	if err != nil {
		return t, err
	}
	s = s.moving(p[h.speed()])
	orders := slices.DeleteFunc(slices.Clone(h.form.Orders), func(order int) bool { return order == 0 })
	first := make([]int, s.n)
	for v, order := range orders {
		first[v], t.n = t.n, t.n+order
	}
	width := s.n + t.n
	system := make([]float64, s.n*width) // for the highest derivatives
	for j, term := range s.terms {
		if column := s.n + first[term.Variable] + term.Order; term.Order == orders[term.Variable] {
			system[term.Equation*width+term.Variable] += s.values[j]
		} else if term.Order < orders[term.Variable] {
			system[term.Equation*width+column] -= s.values[j]
		} else if s.values[j] != 0 {
			return t, errHigherElsewhere
		}
	}
	for v := range s.n {
		system[v*width+s.n+first[v]] += λ
	}
	if dense.Eliminate(system, make([]int, s.n), s.n, width) == 0 {
		return t, errImplicitTail
	}
	t.matrix = make([]float64, t.n*t.n)
	for v, order := range orders {
		for row := first[v]; row < first[v]+order-1; row++ {
			t.matrix[row*t.n+row+1] = 1
		}
		copy(t.matrix[(first[v]+order-1)*t.n:], system[v*width+s.n:][:t.n])
	}
	if t.roots, err = dense.Eigenvalues(t.matrix, t.n); end == right {
		slices.Reverse(t.roots)
	}
	return t, err
}

var errHigherElsewhere = errors.New("one equation holds a higher derivative of a variable than that variable's own does, " +
	"as in taxis towards something that does not diffuse, or at second order in time. Give that variable a little diffusion, or rewrite the equations")

var errImplicitTail = errors.New("at an end of the front the equations cannot be solved for their highest derivatives: " +
	"a diffusion coefficient vanishes there, or a variable that does not diffuse stands still")

// leadingPair gives the sum and product of the exponents of the two modes that invade.
func (h *shape) leadingPair(t tail, p []float64) (sum, product float64, rest []complex128) {
	return pairNear(t.roots, complex(p[h.model.Index(model.Decay)], 0), complex(p[h.front.partner(h.model)], 0))
}

// allowed lists the exponents of the modes that a tail may hold, and gives the further condition
// that selects the speed.
func (h *shape) allowed(t tail, p []float64, end int) (roots []complex128, selector float64) {
	count := t.n - h.front.excluded[end]
	if end != h.front.lead || h.front.selection == bistable || h.front.selection == evolving {
		return t.roots[:count], 0
	} else if h.front.selection == prescribed {
		return t.roots[:count+1], 0
	}
	ν := p[h.model.Index(model.Decay)]
	sum, product, rest := h.leadingPair(t, p)
	roots = slices.Clone(rest[:count-1])
	if h.front.selection == pushed {
		return append(roots, complex(ν, 0)), ν*ν - sum*ν + product
	}
	half := cmplx.Sqrt(complex(sum*sum/4-product, 0))
	return append(roots, complex(sum/2, 0)+half, complex(sum/2, 0)-half), sum*sum - 4*product
}

// refreshEnds updates the slots that guide a front's next solve.
func (h *shape) refreshEnds(x *vector) error {
	for end, state := range h.front.states(h.model, x.P) {
		t, err := h.tailAt(x.P, end, 0)
		if err != nil {
			return err
		}
		if copy(state, t.state); end == h.front.lead && h.front.selected() {
			sum, _, _ := h.leadingPair(t, x.P)
			decay := h.model.Index(model.Decay)
			if h.front.selection == pulled {
				x.P[decay] = sum / 2
			}
			x.P[h.front.partner(h.model)] = sum - x.P[decay]
		}
	}
	return nil
}
