package periodic

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/model"
)

// Homoclinic labels the end of a branch at which the period is as good as infinite.
const Homoclinic cont.Label = "homoclinic"

// Lingers reports whether a periodic solution all but stops somewhere, as it does near a saddle
// and not on a canard.
func Lingers(s *cont.Solution) bool { return slices.Min(speeds(s)) < lingering }

// speeds gives, along a periodic solution, the largest rate of any variable by s, over its range.
func speeds(s *cont.Solution) []float64 {
	least, most := s.Extrema()
	places := profile.Places(colloc.MeshOf(s.X), speedPieces)
	speeds, values, slopes := make([]float64, len(places)), make([]float64, len(places)), make([]float64, len(places))
	for v, role := range s.System().Form.Roles {
		spread := most[v] - least[v]
		if !(spread > movingShare*math.Abs(most[v])) {
			continue
		}
		colloc.Sample(values, s.X, v, 0, places)
		colloc.Sample(slopes, s.X, v, 1, places)
		for j, slope := range slopes {
			if role == model.Logarithmic {
				slope *= math.Exp(values[j])
			}
			speeds[j] = max(speeds[j], math.Abs(slope)/spread)
		}
	}
	return speeds
}

// endIfHomoclinic ends a branch on which only the period has been changing while it grew by a
// factor, if nothing bounds it.
func endIfHomoclinic(s *cont.Stepper, here *cont.Point, factor float64) {
	l := s.Locator
	setup, length := l.Setup, l.Setup.System().Length()
	if _, high := setup.Interval(length); !math.IsInf(high, 1) || setup.Primary.Slot == length || !setup.Frees(length) {
		return
	}
	now := here.X().P
	for _, earlier := range slices.Backward(l.Points) {
		then := earlier.X().P
		moved := func(p int) bool { return p != length && math.Abs(then[p]-now[p]) > setup.Tol*here.Node().Scale.P[p] }
		if slices.ContainsFunc(setup.Free, moved) {
			return
		}
		if factor*then[length] >= now[length] {
			continue
		}
		least, most := here.Solution.Extrema()
		formerLeast, formerMost := earlier.Solution.Extrema()
		change := dense.Distance(least, formerLeast) + dense.Distance(most, formerMost)
		if change < settledExtrema*dense.Distance(least, most) && Lingers(here.Solution) {
			l.Insert(here.Labelled(Homoclinic, &cont.Condition{Measure: cont.MeasureAt(setup.Formulation, length), Value: now[length]}))
			s.End = string(Homoclinic)
		}
		return
	}
}
