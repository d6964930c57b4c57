package front

import (
	"math"
	"slices"
	"sync"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// shape is a profile with its formulation, for measuring. It need not be a solution.
type shape struct {
	f   *formulation
	x   *Vector
	tol float64
	// middle gives the s at which a front is halfway between its ends, or a pulse has its peak.
	middle func() float64
}

func (f *formulation) at(x *Vector, tol float64) shape {
	return shape{f, x, tol, sync.OnceValue(func() float64 { return f.findMiddle(x) })}
}

func shapeOf(s *cont.Solution) shape { return s.Formulation.(*formulation).at(s.X, s.Tol) }

func (s shape) length() float64 { return s.x.P[s.f.system.Length()] }

func (s shape) speed() float64 { return s.x.P[s.f.system.Speed()] }

// featurePlaces gives values of s that show every feature of a profile.
func featurePlaces(x *Vector) []float64 { return profile.Places(colloc.MeshOf(x), featurePieces) }

// departures gives, at each place, the largest distance of a variable from an end state, over
// that variable's largest. It counts the chosen variables, or all.
func (s shape) departures(places []float64, end int, chosen []bool) []float64 {
	state := s.f.states(s.x.P)[end]
	result, values := make([]float64, len(places)), make([]float64, len(places))
	for v, size := range s.x.Sizes() {
		if chosen != nil && !chosen[v] {
			continue
		}
		colloc.Sample(values, s.x, v, 0, places)
		for j := range values {
			values[j] -= state[v]
		}
		largest := max(dense.MaxAbs(values), flatShare*size, cont.NoAmplitude*dense.MaxAbs(s.x.U))
		for j, value := range values {
			result[j] = max(result[j], math.Abs(value)/largest)
		}
	}
	return result
}

func (f *formulation) findMiddle(x *Vector) float64 {
	ends, places := f.states(x.P), featurePlaces(x)
	offset := func(place float64) []float64 {
		state := colloc.StateAt(x, place)
		dense.AddScaled(state, -1, ends[left])
		return state
	}
	var before func(place float64) bool
	var j int
	if f.isPulse(x.P) {
		height, highest := 0.0, 0
		for i, place := range places {
			for v, value := range offset(place) {
				if math.Abs(value) > math.Abs(height) {
					j, height, highest = i, value, v
				}
			}
		}
		before = func(place float64) bool { return colloc.DerivativeAt(x, highest, 1, place)*height > 0 }
		if before(places[j]) {
			j++
		}
	} else {
		jump := slices.Clone(ends[right])
		dense.AddScaled(jump, -1, ends[left])
		before = func(place float64) bool { return dense.Dot(offset(place), jump) < dense.Dot(jump, jump)/2 }
		j = slices.IndexFunc(places, func(place float64) bool { return !before(place) })
	}
	j = min(max(j, 1), len(places)-1)
	middle, _ := scalar.Bisect(before, places[j-1], places[j], 0)
	return middle
}
