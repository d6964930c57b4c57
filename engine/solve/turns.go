package solve

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// slope is that of the unit tangent, or 0 if errors of rounding or of the mesh could have made it.
func (t *trail) slope(s *station, slot int) float64 {
	noise := max(0.01*t.tol, 10*t.slopeNoise())
	if t.flat {
		noise = max(1e-13, 10*t.slopeNoise())
	}
	if s.node.Noise > t.noise() { // it was measured, and the constraint is far from linear
		noise = max(noise, 30*math.Sqrt(s.node.Noise))
	}
	if s.label == BranchPoint || s.label == Cusp {
		noise = 1e-5
	}
	return denoised(s.node.Slope(slot), noise)
}

// turnTest finds where a quantity turns: a fold or, if a curve of folds stands still, a cusp.
func (t *trail) turnTest(m measure) *test {
	faint := 0.0
	if !t.flat { // towards a homoclinic limit the slope decays for ever
		faint = 1e3 * t.tol
	}
	return &test{
		plain: t.hasty, faint: faint,
		value: func(s *station) (float64, error) { return t.slope(s, m.slot), nil },
		raw:   func(s *station) (float64, error) { return s.node.Slope(m.slot), nil },
		found: func(at *station, _ bool) (*station, error) {
			again := at.label == "" && t.beside(at, min(0.1*math.Sqrt(t.tol), 1e-5), Fold) // the same fold, on another mesh
			if again || t.beside(at, 1e-4, Cusp) || t.beside(at, 1e-4, BranchPoint) && !t.bothTurn(at, m.slot) || !t.turnIsReal(at, m.slot) {
				return nil, nil
			}
			label, fold, rest := Fold, t.keeps(Fold), 1e-5
			if !t.flat {
				rest = 1e-3
			}
			if fold != nil && math.Hypot(at.node.Slope(fold.measure.slot), at.node.Slope(t.vary.slot)) < rest*t.pace(fold.measure.slot) {
				label = Cusp
			}
			return at.labelled(label, &condition{measure: m, parent: t.course}), nil
		},
	}
}

// bothTurn reports that a quantity stands still on both branches of a branch point, as where a rung
// leaves a snaking branch beside its fold. The turn of a pitchfork's side branch is no fold: the
// trunk runs on through it.
func (t *trail) bothTurn(at *station, slot int) bool {
	if len(t.conditions) > 0 {
		return false
	}
	gradient, err := t.unfoldedGradient(at, slot)
	return err == nil && dense.Norm(gradient) < 0.05*at.node.Scale.P[slot]
}

// turnIsReal refuses a turn of a quantity that stands still, as on a vertical branch. It checks one between
// slopes that are as small as the mesh's errors: on a finer mesh they must stay as they are.
func (t *trail) turnIsReal(at *station, slot int) bool {
	finer := *t.course
	finer.tol = max(t.tol/1000, 1e-12, 1e3*t.noise())
	for i := 1; i < len(t.stations) && !t.hasty; i++ {
		a, b := t.stations[i-1], t.stations[i]
		if a.at > at.at || b.at < at.at {
			continue
		}
		standsStill := func(s *station) bool {
			const rounding = 1e-14
			change := math.Abs(s.x.P[slot] - at.x.P[slot])
			return math.Abs(s.node.Slope(slot)) < math.Sqrt(rounding) && change < rounding*max(at.node.Scale.P[slot], math.Abs(at.x.P[slot]))
		}
		if standsStill(a) && standsStill(b) {
			return false
		}
		for _, s := range []*station{a, b} {
			if slope := s.node.Slope(slot); !t.flat && s.at != at.at && math.Abs(slope) < 1e3*t.tol {
				n, err := finer.newCurve(t.ctx).Correct(s.node.X.Clone(), s.node.T, -1, s.node.Scale)
				if err != nil || math.Abs(n.Slope(slot)-slope) > 0.3*math.Abs(slope) {
					return false
				}
			}
		}
	}
	return true
}

// pace is the largest slope of the varied quantity or another one over the last few stations.
func (t *trail) pace(slot int) (largest float64) {
	for _, s := range t.stations[max(len(t.stations)-5, 0):] {
		largest = max(largest, math.Hypot(s.node.Slope(slot), s.node.Slope(t.vary.slot)))
	}
	return min(1, 100*largest)
}

// wiggleShare is the error, as a share of the slope, that a step may leave in the varied quantity's change.
const wiggleShare = 0.2

// hidesWiggle reports a step over which the varied quantity has not changed as its slopes at the two ends
// say. Where it is nearly constant the angle between tangents cannot see it wind to and fro, but this does.
// A slope that decays exponentially, as towards a homoclinic orbit, has its logarithmic mean.
func (w *walker) hidesWiggle(next *node) bool {
	from, p := w.walk.At, w.vary.slot
	if w.hasty || w.flat || max(math.Abs(from.Slope(p)), math.Abs(next.Slope(p))) < 1e3*max(w.tol, next.Noise) {
		return false
	}
	first, last, length := from.T.P[p], next.T.P[p], w.walk.Chord()
	if next.Glided { // the length of the step is then no good measure, but the period is
		q := w.length()
		if p == q || !(from.T.P[q]*next.T.P[q] > 0) || min(math.Abs(from.Slope(q)), math.Abs(next.Slope(q))) < math.Abs(from.Slope(p)) {
			return false
		}
		first, last, length = first/from.T.P[q], last/next.T.P[q], next.X.P[q]-from.X.P[q]
	}
	change := next.X.P[p] - from.X.P[p]
	if math.Abs(length)*max(math.Abs(first), math.Abs(last)) < 100*w.tol*next.Scale.P[p] {
		return false
	}
	if ratio := last / first; ratio > 0 && ratio < math.Inf(1) {
		mean := first
		if ratio != 1 {
			mean = (last - first) / math.Log(ratio)
		}
		return change/(length*mean) < 1-wiggleShare
	}
	return math.Abs(change/length-(first+last)/2) > wiggleShare*math.Abs(last-first)
}
