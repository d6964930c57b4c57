package cont

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// Root finds the zero of a test between two points, to a precision in arclength. It is not sharp at a jump, and
// there is none at a pole.
func (l *Locator) Root(test *TestFunction, a, b *Point, precision float64) (root *Point, sharp bool, err error) {
	values, err := l.readAll(test, a, b)
	if err != nil {
		return nil, false, err
	}
	bracket := scalar.NewBracket(scalar.Sample{X: a.Arclength, Value: values[0]}, scalar.Sample{X: b.Arclength, Value: values[1]}, precision)
	known := map[float64]*Point{a.Arclength: a, b.Arclength: b}
	for bracket.Outcome() == scalar.Open {
		newest, other := bracket.Ends()
		width := math.Abs(other.X - newest.X)
		if width > SingularReach { // closer points give no good direction
			a, b = Ordered(known[newest.X], known[other.X])
		}
		probe, err := l.Between(a, b, bracket.Next())
		if err != nil {
			if zero := l.interpolateSingularZero(test, a, b, bracket.Next()); zero != nil {
				return zero, true, nil
			}
			if l.Fatal(err) || width >= cornerTols*l.Setup.Tol {
				return nil, false, err
			}
			bracket.Stop()
			break
		}
		value, err := l.Read(test, probe)
		if err != nil {
			return nil, false, err
		}
		if math.Abs(value) > 0 {
			test.probes = append(test.probes[max(len(test.probes)+1-keptProbes, 0):], probe)
		}
		known[probe.Arclength] = probe
		bracket.Narrow(value)
		if bracket.Converged() {
			return probe, true, nil
		}
	}
	switch bracket.Outcome() {
	case scalar.Zero, scalar.Jump:
		return known[bracket.Best().X], bracket.Outcome() == scalar.Zero, nil
	}
	return nil, false, nil
}

// sample is a point with the reading of a test.
type sample struct {
	point *Point
	value float64
}

// interpolateSingularZero finds a zero at which the equations are too singular for the corrector, from points
// just beside it, or gives nil. The error is the square of their distance.
func (l *Locator) interpolateSingularZero(test *TestFunction, a, b *Point, at float64) *Point {
	reach := straddleShare * math.Sqrt(l.Setup.Tol)
	if !l.Setup.Formulation.Traits().Algebraic || b.Arclength-a.Arclength < roomForFlanks*reach {
		return nil
	}
	before, err := l.Between(a, b, at-reach)
	if err != nil {
		return nil
	}
	after, err := l.Between(a, b, at+reach)
	if err != nil {
		return nil
	}
	values, err := l.readAll(test, before, after, a, b)
	if err != nil || !scalar.Opposite(values[0], values[1]) {
		return nil
	}
	from := before.Node()
	steepening := (values[1] - values[0]) / (2 * reach) * (b.Arclength - a.Arclength) / (values[3] - values[2])
	if math.Abs(steepening) > jumpSteepening || l.Curve.Sine(from.T, after.Node().T, from.Scale) > cornerCurvature*reach {
		return nil
	}
	chord := space.Chord(from.X, after.Node().X)
	older, newer := sample{before, values[0]}, sample{after, values[1]}
	for range secants {
		gap := newer.point.Arclength - older.point.Arclength
		if math.Abs(gap) <= secantTols*l.Setup.Tol || newer.value == older.value {
			break
		}
		zero := scalar.Clamp(newer.point.Arclength-newer.value*gap/(newer.value-older.value), at-reach, at+reach)
		x := from.X.Plus((zero-before.Arclength)/(2*reach), chord)
		point := l.Setup.PointAt(&Node{X: x, T: l.Curve.Unit(chord, from.Scale), Scale: from.Scale}, zero)
		value, err := l.Read(test, point)
		if err != nil || math.IsNaN(value) {
			return nil
		}
		older, newer = newer, sample{point, value}
	}
	return newer.point
}
