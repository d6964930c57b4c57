package cont

import (
	"errors"
	"math"

	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// scan finds the zeros of a test beyond an arclength. If final, no point will follow the last.
func (l *Locator) scan(test *TestFunction, from float64, final bool) error {
	searches := []func(*TestFunction, int, bool) error{
		l.findSignBesidePole, l.findZeroPair, l.findCrossing, l.findZeroInNoise, l.findZeroAtPoint,
	}
	first := l.FirstFrom(from)
	for range scanRounds {
		for _, search := range searches {
			for i := first; i < len(l.Points); i++ {
				if err := search(test, i, final); err != nil {
					return err
				}
			}
		}
		first = max(first-scanOverlap, 0)
		if added, err := l.findDeflatedPair(test, first); err != nil || !added {
			return err
		}
	}
	return nil
}

// findSignBesidePole looks for a zero between a point and a neighbour that is a branch point. The test has a
// pole there, so that point's own sign is chance, and the sign just beside it is taken instead.
func (l *Locator) findSignBesidePole(test *TestFunction, i int, _ bool) error {
	if !test.Poles || i == 0 {
		return nil
	}
	a, b := l.Points[i-1], l.Points[i]
	if b.Arclength-a.Arclength < roomForFlanks*SingularReach {
		return nil
	}
	for _, side := range []struct {
		pole, far *Point
		way       float64
		search    Search
	}{{a, b, 1, poleBefore}, {b, a, -1, poleAfter}} {
		if !l.Beside(side.pole, BranchPoint) || !side.far.Once(test, side.search) {
			continue
		}
		flank, err := l.Between(a, b, side.pole.Arclength+side.way*2*SingularReach)
		if l.Fatal(err) {
			return err
		} else if err != nil {
			continue
		}
		values, err := l.readAll(test, flank, side.far)
		if err != nil {
			return err
		}
		if scalar.Opposite(values[0], values[1]) {
			l.Insert(flank)
		}
	}
	return nil
}

// findCrossing locates a change of sign between a point and the one before.
func (l *Locator) findCrossing(test *TestFunction, i int, _ bool) error {
	if i == 0 {
		return nil
	}
	a, b := l.Points[i-1], l.Points[i]
	values, err := l.readAll(test, a, b)
	if err != nil || !scalar.Opposite(values[0], values[1]) || a.Arclength == b.Arclength || b.searched[test] == a {
		return err
	}
	event, err := l.locate(test, a, b)
	switch {
	case l.Fatal(err):
		return err
	case err != nil && l.Lost == nil:
		return errors.Join(ErrLost, err)
	case err != nil:
		l.Lost(a, b)
	case event != nil:
		l.addZero(test, event)
	}
	if b.searched == nil {
		b.searched = map[*TestFunction]*Point{}
	}
	b.searched[test] = a
	return nil
}

// locate gives the special point between two others, or nil if the change of sign means nothing.
func (l *Locator) locate(test *TestFunction, a, b *Point) (*Point, error) {
	if test.locate != nil {
		return test.locate(a, b)
	}
	root, sharp, err := l.Root(test, a, b, zeroTols*l.Setup.Tol)
	if err != nil || root == nil {
		return nil, err
	}
	return test.Found(root, sharp)
}

// findZeroInNoise finds a zero that must lie among points whose values are lost in measured
// noise, since the signs on either side differ.
func (l *Locator) findZeroInNoise(test *TestFunction, i int, _ bool) error {
	here := l.Points[i]
	if test.raw == nil || here.Node().Noise <= l.noise {
		return nil
	}
	first := i - 1
	for first > 0 && l.Points[first].Label() == "" && l.Points[first].readings[test] == 0 {
		first--
	}
	if first >= i-1 || !scalar.Opposite(l.Points[first].readings[test], here.readings[test]) || !here.Once(test, StretchBefore) {
		return nil
	}
	noisy := &TestFunction{Value: test.raw, Found: test.Found}
	for j := first; j < i; j++ {
		a, b := l.Points[j], l.Points[j+1]
		values, err := l.readAll(noisy, a, b)
		if err != nil || !scalar.Opposite(values[0], values[1]) {
			continue
		}
		if event, _ := l.locate(noisy, a, b); event != nil {
			l.addZero(test, event)
		}
		break
	}
	return l.Context.Err()
}

// addZero puts a test's zero on the segment.
func (l *Locator) addZero(test *TestFunction, event *Point) {
	event = l.Insert(event)
	event.Record(test, 0)
	event.Once(test, ZeroHere)
}

// findZeroAtPoint deals with a point at which a test happens to vanish. A stretch on which it
// vanishes throughout has no special point.
func (l *Locator) findZeroAtPoint(test *TestFunction, i int, final bool) error {
	last := len(l.Points) - 1
	if i == 0 || i == last && !final {
		return nil
	}
	before, here := l.Points[i-1], l.Points[i]
	values, err := l.readAll(test, before, here, l.Points[min(i+1, last)])
	if err != nil || values[1] != 0 || !(math.Abs(values[0]) > 0) || !here.Once(test, ZeroHere) {
		return err
	}
	after := values[2]
	if i == last { // a simple zero has the opposite of the sign just before it
		near, err := l.Between(before, here, here.Arclength-besideEnd*(here.Arclength-before.Arclength))
		if err == nil {
			after, err = l.Read(test, near)
			after = -after
		}
		if l.Fatal(err) {
			return err
		}
	}
	if !scalar.Opposite(values[0], after) && !(test.Touches && math.Abs(after) > 0) {
		return nil
	}
	event, err := test.Found(here, true)
	if event != nil {
		l.addZero(test, event)
	}
	return err
}
