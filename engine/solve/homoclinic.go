package solve

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/model"
)

// lingers reports whether a periodic solution all but stops somewhere, as it does near a saddle
// and not on a canard.
func (s *Solution) lingers() bool { return slices.Min(s.speeds()) < 0.02 }

// speeds gives, along a periodic solution, the largest rate of any variable by s, over its range.
func (s *Solution) speeds() []float64 {
	least, most := s.Extrema()
	places := s.x.Mesh.Split(func(int) int { return 4 }).Nodes
	speeds, values, slopes := make([]float64, len(places)), make([]float64, len(places)), make([]float64, len(places))
	for v, role := range s.form.Roles {
		s.x.Sample(values, v, 0, places)
		s.x.Sample(slopes, v, 1, places)
		for j := 0; j < len(places) && most[v]-least[v] > 1e-9*math.Abs(most[v]); j++ {
			if role == model.Logarithmic {
				slopes[j] *= math.Exp(values[j])
			}
			speeds[j] = max(speeds[j], math.Abs(slopes[j])/(most[v]-least[v]))
		}
	}
	return speeds
}

// endIfHomoclinic ends a branch on which only the period has been changing while it grew by a
// factor, if nothing bounds it.
func (w *walker) endIfHomoclinic(here *station, factor float64) {
	length := w.length()
	if _, high := w.interval(length); !math.IsInf(high, 1) || w.vary.slot == length || !slices.Contains(w.moving, length) {
		return
	}
	for _, earlier := range slices.Backward(w.stations) {
		for _, p := range without(w.moving, length) {
			if math.Abs(earlier.x.P[p]-here.x.P[p]) > w.tol*here.node.Scale.P[p] {
				return
			}
		}
		if factor*earlier.x.P[length] < here.x.P[length] {
			least, most := here.Extrema()
			formerLeast, formerMost := earlier.Extrema()
			if distance(least, formerLeast)+distance(most, formerMost) < 1e-3*distance(least, most) && here.lingers() {
				w.insert(here.labelled(Homoclinic, &condition{measure: w.builtInAt(length), value: here.x.P[length]}))
				w.end = string(Homoclinic)
			}
			return
		}
	}
}
