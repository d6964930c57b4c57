package solve

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/arclength"
)

// sample is a station with the reading of a test.
type sample struct {
	*station
	value float64
}

// root finds the zero of a test between two stations by the bracketing method of Chandrupatla, Adv.
// Eng. Softw. 28 (1997) 145. It is not sharp at a jump, and there is none at a pole.
func (t *trail) root(k *test, a, b *station, precision float64) (root *station, sharp bool, err error) {
	values, err := t.readAll(k, a, b)
	if err != nil {
		return nil, false, err
	}
	newest, other := sample{a, values[0]}, sample{b, values[1]}
	largest := max(math.Abs(newest.value), math.Abs(other.value))
	share := min(max(newest.value/(newest.value-other.value), 1e-3), 1-1e-3)
	for range 70 {
		if math.Abs(other.at-newest.at) > 1e-4 { // closer stations give no good direction
			if a, b = newest.station, other.station; a.at > b.at {
				a, b = b, a
			}
		}
		at := newest.at + share*(other.at-newest.at)
		probe, err := t.between(a, b, at)
		if err != nil {
			if probe = t.straddle(k, a, b, at); probe != nil {
				return probe, true, nil
			} else if !fatal(t.ctx, err) && math.Abs(other.at-newest.at) < 30*t.tol { // a corner
				break
			}
			return nil, false, err
		}
		value, err := t.read(k, probe)
		if err != nil || value == 0 || math.IsNaN(value) {
			if value != 0 {
				probe = nil
			}
			return probe, true, err
		}
		k.probes = append(k.probes[max(len(k.probes)-40, 0):], probe)
		dropped := newest
		if opposite(value, newest.value) {
			dropped, other = other, newest
		}
		newest = sample{probe, value}
		width, least := math.Abs(other.at-newest.at), min(math.Abs(newest.value), math.Abs(other.value))
		if least > 10*largest {
			return nil, false, nil
		}
		var smooth bool
		if share, smooth = nextShare(newest, other, dropped); smooth && share*width < precision {
			return probe, true, nil
		} else if width < precision {
			break
		}
		share = min(max(share, precision/width/2), 1-precision/width/2)
	}
	if math.Abs(other.value) < math.Abs(newest.value) {
		newest = other
	}
	return newest.station, math.Abs(newest.value) < 1e-3*largest, nil
}

// straddle interpolates a zero at which the equations are too singular for Newton's method, between
// stations just beside it, or gives nil. The error is the square of their distance.
func (t *trail) straddle(k *test, a, b *station, at float64) *station {
	reach := 0.1 * math.Sqrt(t.tol)
	if !t.flat || b.at-a.at < 10*reach {
		return nil
	}
	var flanks [2]*station
	for i, side := range []float64{-reach, reach} {
		var err error
		if flanks[i], err = t.between(a, b, at+side); err != nil {
			return nil
		}
	}
	values, err := t.readAll(k, flanks[0], flanks[1], a, b)
	if err != nil || !opposite(values[0], values[1]) {
		return nil
	}
	before := flanks[0].node
	steepening := (values[1] - values[0]) / (2 * reach) * (b.at - a.at) / (values[3] - values[2])
	if math.Abs(steepening) > 4 || sine(t.curve, before.T, flanks[1].node.T, before.Scale) > 1e3*reach { // a jump or a corner
		return nil
	}
	chord := arclength.Chord(before.X, flanks[1].node.X)
	older, newer := sample{flanks[0], values[0]}, sample{flanks[1], values[1]}
	for i := 0; i < 4 && math.Abs(newer.at-older.at) > 0.01*t.tol && newer.value != older.value; i++ { // secants, along the chord
		zero := min(max(newer.at-newer.value*(newer.at-older.at)/(newer.value-older.value), at-reach), at+reach)
		x := before.X.Clone().Add((zero-flanks[0].at)/(2*reach), chord)
		older, newer.station = newer, t.station(&node{X: x, T: t.curve.Unit(chord, before.Scale), Scale: before.Scale}, zero)
		if newer.value, err = t.read(k, newer.station); err != nil || math.IsNaN(newer.value) {
			return nil
		}
	}
	return newer.station
}

// nextShare interpolates inversely where three samples allow it, and otherwise bisects.
func nextShare(newest, other, dropped sample) (share float64, smooth bool) {
	f1, f2, f3 := newest.value, other.value, dropped.value
	ξ, φ := (newest.at-other.at)/(dropped.at-other.at), (f1-f2)/(f3-f2)
	if φ*φ < ξ && (1-φ)*(1-φ) < 1-ξ {
		return f1/(f2-f1)*f3/(f2-f3) + (dropped.at-newest.at)/(other.at-newest.at)*f1/(f3-f1)*f2/(f3-f2), true
	}
	return 0.5, false
}

// levelTest vanishes where a measure takes a value, to within a slack.
func (t *trail) levelTest(m measure, level, slack float64) *test {
	k := &test{measures: true}
	k.value = func(s *station) (float64, error) {
		value, err := m.orNaN(t.ctx, s.Solution)
		return denoised(value-level, slack), err
	}
	k.found = func(at *station, sharp bool) (*station, error) {
		if !sharp {
			return nil, nil
		}
		return at, nil
	}
	if m.slot >= 0 {
		k.locate = func(a, b *station) (*station, error) { return t.reach(k, a, b, m.slot, level) }
	}
	return k
}

// reach gives the station between two others at which a parameter has exactly a value.
func (t *trail) reach(k *test, a, b *station, slot int, value float64) (*station, error) {
	t.curve.Noise = max(t.noise(), a.node.Noise, b.node.Noise)
	if n, err := t.curve.Reach(a.node, b.node, slot, value); err == nil {
		before, after, whole := t.curve.Distance(a.node, n), t.curve.Distance(n, b.node), t.curve.Distance(a.node, b.node)
		heading := t.curve.Dot(n.T, a.node.T, n.Scale) > 0 && opposite(n.Slope(slot), a.x.P[slot]-b.x.P[slot])
		if before+after < 1.05*whole && max(before, after) < whole && heading {
			return t.arrive(n, a.at+(b.at-a.at)*before/(before+after))
		}
	}
	root, _, err := t.root(k, a, b, 1e-3*t.tol)
	if err != nil || root == nil || root == a || root == b {
		return root, err
	}
	root.x.P[slot] = value
	return root, nil
}
