package cont

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// slope is that of the unit tangent, or 0 if errors of rounding or of the mesh could have made it.
func (l *Locator) slope(p *Point, slot int) float64 {
	noise := slopeTols * l.Setup.Tol
	if l.Setup.Formulation.Traits().Algebraic {
		noise = algebraicSlope
	}
	noise = max(noise, tangentNoises*l.tangentNoise)
	if p.Node().Noise > l.noise { // it was measured, and the constraint is far from linear
		noise = max(noise, measuredNoises*math.Sqrt(p.Node().Noise))
	}
	if p.Label() == BranchPoint || p.Label() == Cusp {
		noise = singularSlope
	}
	return scalar.Chop(p.Node().Slope(slot), noise)
}

// foldTest finds where a quantity turns: a fold or, if a curve of folds stands still, a cusp. The kind
// may claim a turn as a special point of its own.
func (l *Locator) foldTest(m Measure, claim func(at *Point) *Point) *TestFunction {
	test := &TestFunction{NoPairs: l.Setup.EndpointOnly}
	if !l.Setup.Formulation.Traits().Algebraic { // towards a limit the slope may decay for ever
		test.faint = faintTols * l.Setup.Tol
	}
	test.Value = func(p *Point) (float64, error) { return l.slope(p, m.Slot), nil }
	test.raw = func(p *Point) (float64, error) { return p.Node().Slope(m.Slot), nil }
	test.Found = func(at *Point, _ bool) (*Point, error) {
		if claim != nil {
			if event := claim(at); event != nil {
				return event, nil
			}
		}
		return l.labelTurn(at, m), nil
	}
	return test
}

// cuspTest finds the cusps of a curve of folds as turns of the other parameter too, since one of the two may only touch zero.
func (l *Locator) cuspTest() *TestFunction {
	m := l.Setup.Keeps(Fold).Measure
	test := l.foldTest(m, nil)
	test.Found = func(at *Point, _ bool) (*Point, error) {
		if event := l.labelTurn(at, m); event != nil && event.Label() == Cusp {
			return event, nil
		}
		return nil, nil
	}
	return test
}

// labelTurn gives nil for a turn that is known already, or belongs to another special point.
func (l *Locator) labelTurn(at *Point, m Measure) *Point {
	switch {
	case at.Label() == "" && l.within(at, min(sameFoldShare*math.Sqrt(l.Setup.Tol), sameFold), Fold),
		l.Beside(at, Cusp),
		l.Beside(at, BranchPoint) && !l.bothTurn(at, m.Slot),
		!l.turnIsReal(at, m.Slot):
		return nil
	}
	label := Fold
	if fold := l.Setup.Keeps(Fold); fold != nil && l.standsStill(at, fold.Measure.Slot) {
		label = Cusp
	}
	return at.Labelled(label, &Condition{Measure: m, Parent: l.Setup})
}

// standsStill reports whether neither the primary quantity nor another one moves, against their recent pace.
func (l *Locator) standsStill(at *Point, slot int) bool {
	speed := func(p *Point) float64 { return math.Hypot(p.Node().Slope(slot), p.Node().Slope(l.Setup.Primary.Slot)) }
	largest := 0.0
	for _, p := range l.Recent(pacePoints) {
		largest = max(largest, speed(p))
	}
	share := meshCusp
	if l.Setup.Formulation.Traits().Algebraic {
		share = algebraicCusp
	}
	return speed(at) < share*min(1, paceFactor*largest)
}

// bothTurn reports that a quantity stands still on both branches of a branch point, as where a rung
// leaves a snaking branch beside its fold. The turn of a pitchfork's side branch is no fold: the
// trunk runs on through it.
func (l *Locator) bothTurn(at *Point, slot int) bool {
	if len(l.Setup.Conditions) > 0 {
		return false
	}
	gradient, err := l.unfoldedGradient(at.X(), at.Node().Scale, slot)
	return err == nil && dense.Norm(gradient) < bothTurnSlope*at.Node().Scale.P[slot]
}

// turnIsReal refuses a turn of a quantity that stands still, as on a vertical branch. It checks one between
// slopes that are as small as the mesh's errors: on a finer mesh they must stay as they are.
func (l *Locator) turnIsReal(at *Point, slot int) bool {
	if l.Setup.EndpointOnly {
		return true
	}
	level := func(p *Point) bool {
		change := math.Abs(p.X().P[slot] - at.X().P[slot])
		size := max(at.Node().Scale.P[slot], math.Abs(at.X().P[slot]))
		return math.Abs(p.Node().Slope(slot)) < math.Sqrt(rounding) && change < rounding*size
	}
	doubtful := func(p *Point) bool { return p.Arclength != at.Arclength && !l.slopeIsReal(p.Node(), slot) }
	for i := 1; i < len(l.Points); i++ {
		a, b := l.Points[i-1], l.Points[i]
		holdsTurn := a.Arclength <= at.Arclength && at.Arclength <= b.Arclength
		if holdsTurn && (level(a) && level(b) || doubtful(a) || doubtful(b)) {
			return false
		}
	}
	return true
}

func (l *Locator) slopeIsReal(n *Node, slot int) bool {
	slope := n.Slope(slot)
	if l.Setup.Formulation.Traits().Algebraic || math.Abs(slope) >= faintTols*l.Setup.Tol {
		return true
	}
	finer := *l.Setup
	finer.Tol = max(finerShare*l.Setup.Tol, finestTol, noiseTols*l.noise)
	again, err := finer.Curve(l.Context).Correct(n.X.Clone(), n.T, -1, n.Scale)
	return err == nil && math.Abs(again.Slope(slot)-slope) <= slopeChange*math.Abs(slope)
}

// hidesWiggle reports a step over which the primary quantity has not changed as its slopes at the two ends
// say. Where it is nearly constant the angle between tangents cannot see it wind to and fro, but this does.
// A slope that decays exponentially has its logarithmic mean.
func (s *Stepper) hidesWiggle(next *Node) bool {
	setup := s.Locator.Setup
	from, p := s.Walk.At, setup.Primary.Slot
	faint := max(math.Abs(from.Slope(p)), math.Abs(next.Slope(p))) < faintTols*max(setup.Tol, next.Noise)
	if setup.EndpointOnly || setup.Formulation.Traits().Algebraic || faint {
		return false
	}
	first, last, length := from.T.P[p], next.T.P[p], s.Walk.Chord()
	if next.MeshMoved { // the length of the step is then no good measure, but that of the domain is
		q := setup.System().Length()
		leads := min(math.Abs(from.Slope(q)), math.Abs(next.Slope(q))) >= math.Abs(from.Slope(p))
		if p == q || !(from.T.P[q]*next.T.P[q] > 0) || !leads {
			return false
		}
		first /= from.T.P[q]
		last /= next.T.P[q]
		length = next.X.P[q] - from.X.P[q]
	}
	if math.Abs(length)*max(math.Abs(first), math.Abs(last)) < changeTols*setup.Tol*next.Scale.P[p] {
		return false
	}
	change := next.X.P[p] - from.X.P[p]
	if ratio := last / first; ratio > 0 && scalar.Finite(ratio) {
		mean := first
		if ratio != 1 {
			mean = (last - first) / math.Log(ratio)
		}
		return change/(length*mean) < 1-wiggleShare
	}
	return math.Abs(change/length-(first+last)/2) > wiggleShare*math.Abs(last-first)
}
