package front

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Near the onset of a pattern a standing pulse is a ripple under a wide envelope, and feels the ripple's
// phase only by exponentially small terms. So the equations are singular but for rounding, as they are beside
// each fold of a snaking branch. The true pulses are even or odd about their centre, and that condition fixes
// the phase. A forcing makes up for the further equation, and the gate sees to it that it vanishes.

// asymmetry vanishes if a pulse is even (parity 1) or odd (−1) about the centroid of its square. It is
// the slope or the value there, over its largest, of the variable that varies most for its size.
func (f *formulation) asymmetry(x *Vector, parity int) float64 {
	rest, ranges, sizes, v := f.states(x.P)[left], x.Spreads(), x.Sizes(), 0
	for w := range ranges {
		if ranges[w]*sizes[v] > 2*ranges[v]*sizes[w] || ranges[v] == 0 { // a near tie must not swap them
			v = w
		}
	}
	square := func(v int, value, _ float64) float64 { return (value - rest[v]) * (value - rest[v]) }
	moment := func(v int, value, s float64) float64 { return s * square(v, value, s) }
	centre := x.Mean(moment)[v] / x.Mean(square)[v]
	if parity < 0 {
		return (colloc.DerivativeAt(x, v, 0, centre) - rest[v]) / ranges[v]
	}
	slopes := make([]float64, x.Count())
	colloc.MeshOf(x).AtPoints(slopes, x.U, v, 1)
	return colloc.DerivativeAt(x, v, 1, centre) / dense.MaxAbs(slopes)
}

// centring gives the formulation that holds the phase of a pulse, if x needs that, and otherwise f itself.
func (f *formulation) centring(x *Vector) *formulation {
	if f.parity != 0 || f.selection != bistable || !f.isPulse(x.P) {
		return f
	}
	t, err := f.tailAt(x.P, left, 0)
	rippled := func(ν complex128) bool { return math.Abs(imag(ν)) > manyRipples*math.Abs(real(ν)) }
	if err != nil || !slices.ContainsFunc(t.roots, rippled) {
		return f
	}
	m := f.system.Model
	for _, parity := range []int{1, -1} {
		if math.Abs(f.asymmetry(x, parity)) < nearlySymmetric && m.Mirrored(x.P[:len(m.Params)]) {
			centred := *f
			centred.parity = parity
			return &centred
		}
	}
	return f
}

func (f *formulation) centringCondition() arclength.Constraint {
	return arclength.Scalar(func(x *Vector, _ Scale) (float64, error) { return f.asymmetry(x, f.parity), nil })
}
