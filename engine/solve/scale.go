package solve

import (
	"cmp"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// No unknown is measured against its present value alone. That may be 0, or rounding, or a hair beside
// an origin that the user happened to choose. So the equations give each a floor.

const (
	// floorShare is the least scale, as a share of the size that the terms of the equations suggest. It is
	// small, so that an unknown with a size of its own keeps it, yet far above the rounding of those terms.
	floorShare = 1e-4
	// noiseShare is the share of that size below which a value is taken for 0.
	noiseShare = 1e-13
	// speedShare is the least scale of a speed, as a share of that at which transport balances the other terms.
	speedShare = 0.01
)

// naturalScale gives the sizes of the variables and of the free parameters at x. An unknown that
// is zero, or mere rounding, gets the size at which it would matter. A positive entry of given
// overrides the size of that parameter.
func (h *shape) naturalScale(x *vector, free []int, given map[int]float64) sizes {
	n, known := x.Variables(), x.Sizes()
	for v, role := range h.form.Roles {
		if role != model.Plain {
			known[v] = max(known[v], 1)
		}
	}
	for _, p := range free {
		size := math.Abs(x.P[p])
		if given[p] > 0 {
			size = given[p]
		} else if p == h.unfolding() {
			size = 1
		} else if h.vanishes(p) {
			size = 0
		}
		known = append(known, size)
	}
	if a := h.sensitivityNear(x, free, known[n:]); a != nil {
		var open []int // the parameters whose scale is left to the equations
		for j, p := range free {
			if given[p] == 0 && h.settable(p) {
				open = append(open, n+j)
			} else if given[p] == 0 && p == h.speed() { // it passes through zero when a wave turns round
				known[n+j] = max(known[n+j], speedShare*a.transport(n+j, spreads(x)))
			}
		}
		a.discardNoise(known, open)
		own := slices.Clone(known)
		a.raise(known, open)
		a.fillZeros(known)
		a.raise(known, open)
		h.justify(a, x, free, own, known)
	}
	for j, size := range known {
		known[j] = cmp.Or(size, 1)
	}
	scale := sizes{P: slices.Repeat([]float64{1}, len(x.P)), Var: known[:n:n]}
	for j, p := range free {
		scale.P[p] = known[n+j]
	}
	return scale
}

// spreads gives the range of each variable.
func spreads(x *vector) []float64 {
	least, most := x.Ranges()
	dense.AddScaled(most, -1, least)
	return most
}

// floors gives the sizes below which the variables must not be measured as a branch goes on.
func (h *shape) floors(x *vector, scale sizes) []float64 {
	floors := make([]float64, len(scale.Var))
	if !slices.Contains(h.form.Roles, model.Plain) { // a logarithm has the floor 1
		return floors
	}
	if a := h.sensitivityAt(x, nil); a != nil {
		for v, size := range scale.Var {
			floors[v] = min(size, floorShare*a.suggested(v, scale.Var))
		}
	}
	return floors
}

// vanishes reports whether a slot is one that the solvers add, and that is 0 at a solution.
func (h *shape) vanishes(slot int) bool {
	return slot == h.model.Index(model.Shift) || slices.Contains(h.sources(), slot)
}

// settable reports whether a slot is a parameter of the user's, or the mean of a conserved quantity.
func (h *shape) settable(slot int) bool {
	return slot < len(h.model.Params) || slot >= h.model.Mean(0) && !h.vanishes(slot)
}

// discardNoise sets to zero the sizes of variables and of the open parameters that are only rounding.
func (a *sensitivity) discardNoise(known []float64, open []int) {
	sizes := slices.Clone(known)
	for v := range a.variables {
		known[v] = denoised(known[v], noiseShare*a.driven(v, sizes))
	}
	for _, j := range open {
		known[j] = denoised(known[j], noiseShare*a.threshold(j, sizes))
	}
}

// raise brings the variables and the open parameters that have a size up to their floors.
func (a *sensitivity) raise(known []float64, open []int) {
	for range 2 { // one that is raised drives others
		for v := range a.variables {
			if known[v] > 0 {
				known[v] = max(known[v], floorShare*a.suggested(v, known))
			}
		}
		for _, j := range open {
			if known[j] > 0 {
				known[j] = max(known[j], floorShare*a.threshold(j, known))
			}
		}
	}
}

// justify checks the scales that exceed the variables' own sizes. They are linear estimates, which are
// vast near a fold, so they are made again with the variables moved that far, until they hold.
func (h *shape) justify(here *sensitivity, x *vector, free []int, own, known []float64) {
	const rounds, settled, retreat = 12, 4, 1e-3
	n := x.Variables()
	shift := &vector{P: make([]float64, len(x.P)), U: make([]float64, n)}
	changed := !slices.Equal(own[:n], known[:n])
	for round := 0; changed && round < rounds; round++ {
		for v := range shift.U {
			shift.U[v] = min(own[v]-known[v], 0) / 2
		}
		there, proposed := h.sensitivityAt(x.Less(shift), free), slices.Clone(known)
		if changed = false; there != nil {
			there.terms, there.values = here.terms, here.values // terms that the move itself makes justify nothing
		}
		for v := range n {
			justified := retreat * proposed[v]
			if there != nil {
				justified = floorShare * there.suggested(v, proposed)
			}
			if there != nil && own[v] == 0 {
				justified = max(justified, cmp.Or(there.threshold(v, proposed), proposed[v]))
			}
			if proposed[v] > own[v] && settled*justified < proposed[v] {
				known[v], changed = max(own[v], math.Sqrt(justified*proposed[v])), true
			}
		}
	}
}

// plausible cuts the scales of the variables down to what the equations at x can justify, so that they do
// not rest on the history of a solver. A variable that acts on none of any size keeps its scale.
func (h *shape) plausible(x *vector, free []int, scale sizes) sizes {
	const substantial = 1e-9 // the least share of its scale at which a variable is not rounding
	given, own := map[int]float64{}, x.Sizes()
	for _, p := range free {
		given[p] = scale.P[p]
	}
	a, natural := h.sensitivityNear(x, nil, nil), h.naturalScale(x, free, given)
	result := scale.Clone()
	for v := 0; a != nil && v < a.variables; v++ {
		ceiling := a.ceiling(v, natural.Var, func(row int) bool { return own[row] > substantial*scale.Var[row] })
		if ceiling > 0 {
			result.Var[v] = min(scale.Var[v], max(natural.Var[v], ceiling))
		}
	}
	return result
}

// offsets gives the means and parameters that are far larger than their scale, and 0 for the others.
func offsets(n *node) *vector {
	origin := &vector{U: n.X.Means(), P: slices.Clone(n.X.P)}
	for v, mean := range origin.U {
		origin.U[v] = denoised(mean, 2*n.Scale.Var[v])
	}
	for p, size := range n.Scale.P {
		origin.P[p] = denoised(origin.P[p], 2*size)
	}
	return origin
}

// zoom is the factor, below 1, by which an oscillation that is tiny against its mean shrinks the scale.
func (h *shape) zoom(x *vector, scale sizes) float64 {
	if !h.periodic() || h.flat {
		return 1
	}
	largest := 0.0
	for v, amplitude := range x.Deviation().Sizes() {
		largest = max(largest, amplitude/scale.Var[v])
	}
	if largest < 1e-12 {
		return 1
	}
	return min(1, max(100*largest, 1e-6))
}
