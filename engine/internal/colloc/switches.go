package colloc

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/interval"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// Where equations of first order jump at a given place σ, the mesh has a node there, a break, and
// collocation keeps its full order. If σ moves with a parameter p, the solution beyond it changes by
//
//	∂u/∂p = (u′(σ−) − u′(σ+))·dσ/dp,
//
// which no derivative of the equations shows. So that term is added to the link that ends at the
// break, and the residual is corrected for the distance between σ and where the quadrature sees it.

const (
	// samePlace is the distance in s within which two places differ only by rounding.
	samePlace = 4e-15
	// shortestPiece is the narrowest stretch between breaks that gets an interval.
	shortestPiece = 1e-13
	// parameterStep is the relative step of the differences that give dσ/dp. The places are known to
	// rounding, so it balances that against a central difference's error.
	parameterStep = 1e-5
)

// Switches finds where given functions of s in some equations have jumps or kinks.
type Switches struct {
	enclosure      *expr.Enclosure
	params, places []float64 // of the last search
}

// NewSwitches examines a system, for one goroutine.
func NewSwitches(system *expr.System) *Switches { return &Switches{enclosure: system.Enclosure()} }

// At gives the rising places, inside the domain. They must not be changed.
func (w *Switches) At(params []float64) []float64 {
	if slices.Equal(params, w.params) {
		return w.places
	}
	box := func(cell interval.Interval) expr.Box {
		return expr.Box{Params: params, Coordinates: [3]interval.Interval{cell}}
	}
	w.params, w.places = slices.Clone(params), []float64{}
	last := 0.0
	for _, place := range w.enclosure.Partition(expr.X, interval.Between(0, 1), box).Switches {
		if place-last > shortestPiece && 1-place > shortestPiece {
			w.places, last = append(w.places, place), place
		}
	}
	return w.places
}

// velocities gives dσ/dp for all switches. It is nil if they stand still, or if p changes their number.
func (w *Switches) velocities(params []float64, p int, size float64) []float64 {
	here := w.At(params)
	sides, span := [2][]float64{here, here}, 0.0
	for side, sign := range []float64{-1, 1} {
		moved := slices.Clone(params)
		moved[p] += sign * parameterStep * size
		if there := w.At(moved); len(there) == len(here) {
			sides[side] = there
			span += parameterStep * size
		}
	}
	if slices.Equal(sides[0], sides[1]) {
		return nil
	}
	velocities := slices.Clone(sides[1])
	dense.AddScaled(velocities, -1, sides[0])
	dense.Scale(velocities, 1/span)
	return velocities
}

// Through returns a mesh with breaks at the given places in place of its own, or the mesh itself if
// those are there already, to a share of the intervals beside them.
func (m *Mesh) Through(breaks []float64, share float64) *Mesh {
	fits := func(own, wanted float64) bool {
		i := m.intervalOf(own)
		return math.Abs(own-wanted) <= samePlace+share*min(m.width(i), m.width(i+1))
	}
	if m.breaks != nil && slices.EqualFunc(m.breaks, breaks, fits) {
		return m
	}
	const crowded = 0.25 // a node gives way to a break that is within this share of its intervals
	nodes := append([]float64{0, 1}, breaks...)
	for i := 1; i < m.Intervals(); i++ {
		if m.breaksAt(i) {
			continue
		}
		reach := crowded * min(m.width(i-1), m.width(i))
		if j, _ := slices.BinarySearch(breaks, m.Nodes[i]-reach); j == len(breaks) || breaks[j] > m.Nodes[i]+reach {
			nodes = append(nodes, m.Nodes[i])
		}
	}
	slices.Sort(nodes)
	other := m.WithNodes(nodes)
	other.breaks = breaks
	return other
}

// SameBreaks reports whether another mesh has its breaks at the same places.
func (m *Mesh) SameBreaks(other space.Space) bool {
	return slices.Equal(m.breaks, other.(*Mesh).breaks)
}

// breaksAt reports whether the highest derivatives may jump at a node. On a mesh with breaks they may
// where the period closes.
func (m *Mesh) breaksAt(node int) bool {
	if m.breaks == nil {
		return false
	}
	_, found := slices.BinarySearch(m.breaks, m.Nodes[node])
	return found || node == 0 || node == m.Intervals()
}

// nodeFor gives the node at which switch k acts: its break, or failing that the next node.
func (m *Mesh) nodeFor(k int, places []float64) int {
	if len(places) == len(m.breaks) {
		places = m.breaks
	}
	return m.intervalOf(places[k]) + 1
}

// matchMiddles shifts a variable on each interval to the value that it should have near the middle. A
// tangent jumps at a break that moves, so its value at a node does not say what it is beside it.
func (m *Mesh) matchMiddles(u []float64, v int, wanted []float64) {
	have := make([]float64, m.Count())
	m.AtPoints(have, u, v, 0)
	for i := range m.Intervals() {
		middle := i*m.k + m.k/2
		m.z(u, i, v)[0] += wanted[middle] - have[middle]
	}
}

// jump gives u′(σ−) − u′(σ+) by s, and then the same for each integrand.
func (s *Solver) jump(x *Vector, place float64) ([]float64, error) {
	in, out := make([]float64, 2*s.System.Inputs()), make([]float64, 2*s.System.Equations())
	for v := range s.System.Variables() {
		Sample(in[2*s.System.Input(v, 0):], x, v, 0, []float64{place, place})
	}
	in[len(in)-2], in[len(in)-1] = place-samePlace, place+samePlace
	err := s.eval.Residual(out, in, x.P, 2)
	jump := make([]float64, s.System.Equations())
	for e := range jump {
		jump[e] = out[2*e] - out[2*e+1]
	}
	s.Terms(func(term expr.Entry, a []float64) {
		if term.Order == 1 && term.Equation == term.Index {
			jump[term.Equation] /= -a[0]
		}
	})
	return jump, err
}

// linkSwitches adds their motion to the links.
func (s *Solver) linkSwitches(x *Vector, scale Scale) error {
	s.switchesMove = false
	columns := s.mesh.states + len(s.Free)
	for j, p := range s.Free {
		for k, velocity := range s.Switches.velocities(x.P, p, scale.P[p]) {
			place := s.Switches.At(x.P)[k]
			jump, err := s.jump(x, place)
			if err != nil {
				return err
			}
			link := s.link(s.mesh.nodeFor(k, s.Switches.At(x.P)) - 1)
			for row, size := range jump {
				link[row*columns+s.mesh.states+j] += size * velocity
			}
			s.switchesMove = true
		}
	}
	return nil
}

// correctForSwitches gives each jump its true place in the residuals, which makes them continuous in the parameters.
func (s *Solver) correctForSwitches(x *Vector, r *rightSide) error {
	m := s.mesh
	places := s.Switches.At(x.P)
	for k, place := range places {
		jump, err := s.jump(x, place)
		if err != nil {
			return err
		}
		holder, i := m.intervalOf(place), m.nodeFor(k, places)-1
		unseen := place - m.Nodes[holder]
		for q, τ := range m.points {
			if m.Nodes[holder]+τ*m.width(holder) < place {
				unseen -= m.weights[q] * m.width(holder)
			}
		}
		dense.AddScaled(r.continuity[i*m.states:][:m.states], -unseen, jump)
		dense.AddScaled(r.conditions[s.boundaryConditions():][:s.integrands()], unseen, jump[m.states:])
	}
	return nil
}
