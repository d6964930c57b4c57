package solve

import (
	"cmp"
	"errors"
	"math"
	"slices"
)

// scan finds the zeros of a test beyond a distance. If final, no station will follow the last.
func (t *trail) scan(k *test, from float64, final bool) error {
	first := t.firstFrom(from)
	for round, again := 0, true; again && round < 5; round++ {
		for _, search := range []func(*test, int, bool) error{t.lookBesidePole, t.lookIntoDip, t.lookAtCrossing, t.lookAcrossNoise, t.lookAtZero} {
			for i := first; i < len(t.stations); i++ {
				if err := search(k, i, final); err != nil {
					return err
				}
			}
		}
		var err error
		first = max(first-3, 0)
		if again, err = t.lookAmongZeros(k, first); err != nil {
			return err
		}
	}
	return nil
}

// firstFrom gives the index of the first station at or beyond a distance, or of the last if there is none.
func (t *trail) firstFrom(distance float64) int {
	i, _ := slices.BinarySearchFunc(t.stations, distance, func(s *station, at float64) int { return cmp.Compare(s.at, at) })
	return min(i, len(t.stations)-1)
}

// lookBesidePole looks for a zero between a station and a neighbour that is a branch point. The test has a
// pole there, so that station's own sign is chance, and the sign just beside it is taken instead.
func (t *trail) lookBesidePole(k *test, i int, _ bool) error {
	const nearest = 1e-4 // a zero that is nearer than this belongs to the branch point
	if !k.poles || i == 0 {
		return nil
	}
	a, b := t.stations[i-1], t.stations[i]
	for _, side := range []struct {
		pole, far *station
		way       float64
		task      int
	}{{a, b, 1, poleBefore}, {b, a, -1, poleAfter}} {
		if b.at-a.at < 10*nearest || !t.beside(side.pole, nearest/10, BranchPoint) || !side.far.once(k, side.task) {
			continue
		}
		flank, err := t.between(a, b, side.pole.at+side.way*2*nearest)
		if fatal(t.ctx, err) {
			return err
		} else if err != nil {
			continue
		}
		values, err := t.readAll(k, flank, side.far)
		if err != nil {
			return err
		}
		if opposite(values[0], values[1]) {
			t.insert(flank)
		}
	}
	return nil
}

func (t *trail) lookAtCrossing(k *test, i int, _ bool) error {
	if i == 0 {
		return nil
	}
	a, b := t.stations[i-1], t.stations[i]
	values, err := t.readAll(k, a, b)
	if err != nil || !opposite(values[0], values[1]) || a.at == b.at || b.searched[k] == a {
		return err
	}
	var event *station
	if k.locate != nil {
		event, err = k.locate(a, b)
	} else {
		event, err = t.locateAndLabel(k, a, b)
	}
	switch {
	case fatal(t.ctx, err):
		return err
	case err != nil && t.lost == nil:
		return errors.Join(errLost, err)
	case err != nil:
		t.lost(a, b)
	case event != nil:
		t.settle(k, event)
	}
	if b.searched == nil {
		b.searched = map[*test]*station{}
	}
	b.searched[k] = a
	return nil
}

func (t *trail) locateAndLabel(k *test, a, b *station) (*station, error) {
	root, sharp, err := t.root(k, a, b, 0.03*t.tol)
	if err != nil || root == nil {
		return nil, err
	}
	return k.found(root, sharp)
}

// lookAcrossNoise finds a zero that must lie among stations whose values are lost in measured
// noise, since the signs on either side differ.
func (t *trail) lookAcrossNoise(k *test, i int, _ bool) error {
	if k.raw == nil || t.stations[i].node.Noise <= t.noise() {
		return nil
	}
	first := i - 1
	for first > 0 && t.stations[first].label == "" && t.stations[first].readings[k] == 0 {
		first--
	}
	if first >= i-1 || !opposite(t.stations[first].readings[k], t.stations[i].readings[k]) || !t.stations[i].once(k, crossingBefore) {
		return nil
	}
	bare := &test{value: k.raw, found: k.found}
	for j := first; j < i; j++ {
		if values, _ := t.readAll(bare, t.stations[j:j+2]...); opposite(values[0], values[1]) {
			if event, _ := t.locateAndLabel(bare, t.stations[j], t.stations[j+1]); event != nil {
				t.settle(k, event)
			}
			break
		}
	}
	return t.ctx.Err()
}

// settle puts a test's zero on the trail.
func (t *trail) settle(k *test, event *station) {
	event = t.insert(event)
	event.record(k, 0)
	event.once(k, zeroHere)
}

// lookAtZero deals with a station at which a test happens to vanish. A stretch on which it
// vanishes throughout has no special point.
func (t *trail) lookAtZero(k *test, i int, final bool) error {
	if i == 0 || i == len(t.stations)-1 && !final {
		return nil
	}
	before, here := t.stations[i-1], t.stations[i]
	after := t.stations[min(i+1, len(t.stations)-1)]
	values, err := t.readAll(k, before, here, after)
	if err != nil || values[1] != 0 || !(math.Abs(values[0]) > 0) || !here.once(k, zeroHere) {
		return err
	}
	if after == here {
		if after, err = t.between(before, here, here.at-(here.at-before.at)/100); err == nil {
			values[2], err = t.read(k, after)
			values[2] = -values[2]
		}
		if fatal(t.ctx, err) {
			return err
		}
	}
	if !opposite(values[0], values[2]) && (!k.touches || !(math.Abs(values[2]) > 0)) {
		return nil
	}
	event, err := k.found(here, true)
	if event != nil {
		t.settle(k, event)
	}
	return err
}
