package system

import (
	"cmp"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/model"
)

// No unknown is measured against its present value alone. That may be 0, or rounding, or a hair beside
// an origin that the user happened to choose. So the equations give each a floor.

// NaturalScale gives the sizes of the variables and of the free parameters at x. An unknown that
// is zero, or mere rounding, gets the size at which it would matter. A positive entry of given
// overrides the size of that parameter.
func (s *System) NaturalScale(x *Vector, free []int, given map[int]float64) Scale {
	n, known := x.Variables(), x.Sizes()
	for v, role := range s.Form.Roles {
		if role != model.Plain {
			known[v] = max(known[v], 1)
		}
	}
	for _, p := range free {
		size := math.Abs(x.P[p])
		if given[p] > 0 {
			size = given[p]
		} else if p == s.Unfolding() {
			size = 1
		} else if s.Vanishes(p) {
			size = 0
		}
		known = append(known, size)
	}
	if a := s.sensitivityNear(x, free, known[n:]); a != nil {
		var open []int // the parameters whose scale is left to the equations
		for j, p := range free {
			if given[p] == 0 && s.Settable(p) {
				open = append(open, n+j)
			} else if given[p] == 0 && p == s.Speed() { // it passes through zero when a wave turns round
				known[n+j] = max(known[n+j], speedShare*a.transport(n+j, x.Spreads()))
			}
		}
		sizes := slices.Clone(known[:n])
		a.discardNoise(known, open)
		if clean := s.withoutDiscarded(x, sizes, known); clean != nil {
			return s.NaturalScale(clean, free, given)
		}
		own := slices.Clone(known)
		for _, j := range open {
			if s.solvesFor(free[j-n]) && known[j] > 0 {
				known[j] = max(known[j], s.floorAtZero(a, x, free, j, own))
			}
		}
		a.raise(known, open)
		a.fillZeros(known)
		a.raise(known, open)
		s.justify(a, x, free, own, known)
	}
	for j, size := range known {
		known[j] = cmp.Or(size, 1)
	}
	scale := Scale{P: slices.Repeat([]float64{1}, len(x.P)), Var: known[:n:n]}
	for j, p := range free {
		scale.P[p] = known[n+j]
	}
	return scale
}

// Floors gives the sizes below which the variables must not be measured as a branch goes on.
func (s *System) Floors(x *Vector, scale Scale) []float64 {
	floors := make([]float64, len(scale.Var))
	if !slices.Contains(s.Form.Roles, model.Plain) { // a logarithm has the floor 1
		return floors
	}
	if a := s.sensitivityAt(x, nil); a != nil {
		for v, size := range scale.Var {
			floors[v] = min(size, floorShare*a.suggested(v, scale.Var))
		}
	}
	return floors
}

// withoutDiscarded gives x with zeros for the variables whose sizes were discarded as rounding, or nil if none was.
// Derivatives that are themselves rounding would suggest vast scales.
func (s *System) withoutDiscarded(x *Vector, sizes, kept []float64) *Vector {
	discarded := func(v int) bool { return s.Form.Roles[v] == model.Plain && sizes[v] > 0 && kept[v] == 0 }
	for v := range sizes {
		if discarded(v) {
			return x.Zeroed(discarded)
		}
	}
	return nil
}

// discardNoise sets to zero the sizes of variables and of the open parameters that are only rounding.
func (a *sensitivity) discardNoise(known []float64, open []int) {
	sizes := slices.Clone(known)
	for v := range a.variables {
		known[v] = scalar.Chop(known[v], NoiseShare*a.driven(v, sizes))
	}
	for _, j := range open {
		known[j] = scalar.Chop(known[j], NoiseShare*a.threshold(j, sizes))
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
// vast near a fold, so they are made again with the variables moved that far, until they hold. An exponential
// makes the new estimate far too small, so the logarithm is bisected once there is a bound on each side.
func (s *System) justify(here *sensitivity, x *Vector, free []int, own, known []float64) {
	n := x.Variables()
	shift := &Vector{P: make([]float64, len(x.P)), U: make([]float64, n)}
	changed := !slices.Equal(own[:n], known[:n])
	tooSmall, tooLarge := make([]float64, n), make([]float64, n)
	for round := 0; changed && round < justifyRounds; round++ {
		for v := range shift.U {
			shift.U[v] = min(own[v]-known[v], 0) / 2
		}
		there, proposed := s.sensitivityAt(x.Less(shift), free), slices.Clone(known)
		changed = false
		if there != nil {
			there.terms, there.values = here.terms, here.values // terms that the move itself makes justify nothing
		}
		for v := range n {
			justified := unjustified * proposed[v]
			if there != nil {
				justified = floorShare * there.suggested(v, proposed)
			}
			if there != nil && own[v] == 0 {
				justified = max(justified, cmp.Or(there.threshold(v, proposed), proposed[v]))
			}
			switch {
			case proposed[v] > own[v] && justifiedFactor*justified < proposed[v]:
				tooLarge[v] = proposed[v]
				known[v] = max(own[v], math.Sqrt(max(justified, tooSmall[v]))*math.Sqrt(proposed[v]))
				changed = true
			case min(justified, tooLarge[v]) > justifiedFactor*proposed[v]:
				tooSmall[v] = proposed[v]
				known[v] = math.Sqrt(min(justified, tooLarge[v])) * math.Sqrt(proposed[v])
				changed = true
			}
		}
	}
}

// Plausible cuts the scales of the variables down to what the equations at x can justify, so that they do
// not rest on the history of a solver. A variable that acts on none of any size keeps its scale.
func (s *System) Plausible(x *Vector, free []int, scale Scale) Scale {
	given, own := map[int]float64{}, x.Sizes()
	for _, p := range free {
		given[p] = scale.P[p]
	}
	a, natural := s.sensitivityNear(x, nil, nil), s.NaturalScale(x, free, given)
	result := scale.Clone()
	for v := 0; a != nil && v < a.variables; v++ {
		ceiling := a.ceiling(v, natural.Var, func(row int) bool { return own[row] > substantial*scale.Var[row] })
		if ceiling > 0 {
			result.Var[v] = min(scale.Var[v], max(natural.Var[v], ceiling))
		}
	}
	return result
}

// Driven gives the size to which the other variables, at the given sizes, drive each variable near x. It is nil
// where the equations have no finite derivatives.
func (s *System) Driven(x *Vector, sizes []float64) []float64 {
	a := s.sensitivityAt(x, nil)
	if a == nil {
		return nil
	}
	driven := make([]float64, a.variables)
	for v := range driven {
		if own := a.row(v)[v]; own > 0 {
			driven[v] = a.others(v, v, sizes) / own
		}
	}
	return driven
}

// FastestRate is the largest derivative of an equation by its own variable, or 0 if that is not finite.
func (s *System) FastestRate(x *Vector) (rate float64) {
	if a := s.sensitivityAt(x, nil); a != nil {
		for v := range a.variables {
			rate = max(rate, a.row(v)[v])
		}
	}
	return rate
}
