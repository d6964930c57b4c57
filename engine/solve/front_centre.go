package solve

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Near the onset of a pattern a standing pulse is a ripple under a wide envelope, and feels the ripple's
// phase only by exponentially small terms. So the equations are singular but for rounding, as they are beside
// each fold of a snaking branch. The true pulses
// are even or odd about their centre, and that condition fixes the phase. A forcing makes up for the further
// equation, and the gate sees to it that it vanishes.

const (
	// manyRipples is the ratio of a tail's wavenumber to its rate of decay from which the phase is held.
	manyRipples = 2
	// nearlySymmetric is the asymmetry up to which a pulse is taken to be meant as a symmetric one.
	nearlySymmetric = 0.01
)

// asymmetry vanishes if a pulse is even (parity 1) or odd (−1) about the centroid of its square. It is
// the slope or the value there, over its largest, of the variable that varies most for its size.
func (h *shape) asymmetry(x *vector, parity int) float64 {
	rest, v := h.front.states(h.model, x.P)[left], 0
	ranges, sizes := spreads(x), x.Sizes()
	for w := range ranges {
		if ranges[w]*sizes[v] > 2*ranges[v]*sizes[w] || ranges[v] == 0 {
			v = w
		}
	}
	square := func(v int, value, _ float64) float64 { return (value - rest[v]) * (value - rest[v]) }
	moment := func(v int, value, s float64) float64 { return s * square(v, value, s) }
	centre := x.Mean(moment)[v] / x.Mean(square)[v]
	if parity < 0 {
		return (stateAt(x, centre)[v] - rest[v]) / ranges[v]
	}
	slopes := make([]float64, x.Count())
	x.Mesh.AtPoints(slopes, x.U, v, 1)
	steepest := dense.MaxAbs(slopes)
	x.Sample(slopes, v, 1, []float64{centre})
	return slopes[0] / steepest
}

// centring gives the shape that holds the phase of a pulse, if x needs that, and otherwise the shape itself.
func (h *shape) centring(x *vector) *shape {
	ends := h.front.states(h.model, x.P)
	if h.front.parity != 0 || h.front.selection != bistable || !slices.Equal(ends[left], ends[right]) {
		return h
	}
	t, err := h.tailAt(x.P, left, 0)
	if err != nil || !slices.ContainsFunc(t.roots, func(ν complex128) bool { return math.Abs(imag(ν)) > manyRipples*math.Abs(real(ν)) }) {
		return h
	}
	for _, parity := range []int{1, -1} {
		if math.Abs(h.asymmetry(x, parity)) < nearlySymmetric && h.model.Mirrored(x.P[:len(h.model.Params)]) {
			other, front := *h, *h.front
			other.front, front.parity = &front, parity
			return &other
		}
	}
	return h
}

func (h *shape) centred() arclength.Constraint {
	return arclength.Constraint{Values: func(x *vector, _ sizes) ([]float64, error) {
		return []float64{h.asymmetry(x, h.front.parity)}, nil
	}}
}
