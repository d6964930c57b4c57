package solve

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// singular is the regularity below which a determinant's sign is chance.
const singular = 1e-11

// determinantTest finds simple branch points.
func (t *trail) determinantTest() *test {
	const fallen, roundingPivot = 1e-7, 1e-15
	reference, best := math.NaN(), 0.0
	k := &test{touches: t.kind == BVP || t.kind == Wave, plain: t.kind == Orbit, exponential: t.kind == BVP}
	k.value = func(s *station) (float64, error) {
		det := s.node.Det
		// Uneven scales make every pivot small, so one counts as zero only if it has also fallen.
		best = max(best, det.Regularity)
		if !t.periodic() && det.Regularity > max(fallen*best, roundingPivot) {
			det.Regularity = 1
		}
		if k.exponential {
			det.Log += det.Normalisation
		}
		return scaledDeterminant(det, &reference), nil
	}
	k.found = func(at *station, _ bool) (*station, error) {
		if t.kind == Wave && t.yields(at) {
			return nil, nil
		}
		// A pivot is small well before it vanishes, if the scales are uneven.
		i := slices.Index(t.stations, at)
		if i < 1 {
			return t.branchPoint(at), nil
		}
		before := t.stations[i-1]
		if exact, err := t.polishBranchPoint(at, before, at.at-before.at); err == nil && math.Abs(exact.at-at.at) > 100*t.tol {
			at = exact
		}
		return t.endIfRetraced(t.branchPoint(at), before, t.stations[min(i+1, len(t.stations)-1)]), nil
	}
	k.locate = func(a, b *station) (*station, error) { return t.locateBranchPoint(k, a, b) }
	return k
}

// stiffnessTest labels nothing. It is the reciprocal of the response to a forcing, with the determinant's
// sign. Its dips show close pairs of branch points where the determinant's own size depends on the mesh,
// as it does where solutions of the linearised equations grow too fast to be resolved.
func (t *trail) stiffnessTest() *test {
	return &test{
		value: func(s *station) (float64, error) {
			if s.node.Compliance == 0 || s.node.Det.Regularity < singular {
				return math.NaN(), nil
			}
			return s.node.Det.Sign / s.node.Compliance, nil
		},
		found:  func(*station, bool) (*station, error) { return nil, nil },
		locate: func(_, _ *station) (*station, error) { return nil, nil },
	}
}

// yields reports that a solution answers a forcing by a change of the same order, so that it is
// regular. The pivots of a long wave can vanish merely because its tails do.
func (t *trail) yields(at *station) bool {
	gradient, err := t.unfoldedGradient(at, t.unfolding())
	return err == nil && dense.MaxAbs(gradient) > 1e-3
}

// unfoldedGradient is that of a parameter along the unfolding, at a station.
func (t *trail) unfoldedGradient(at *station, slot int) ([]float64, error) {
	u := newUnfolding(t.ctx, t.course)
	if err := u.anchor(at.x, at.node.Scale); err != nil {
		return nil, err
	}
	gradient := make([]float64, len(u.frame))
	for i, direction := range u.frame {
		gradient[i] = direction.P[slot]
	}
	return gradient, nil
}

func scaledDeterminant(det dense.Signed, reference *float64) float64 {
	if det.Regularity < singular {
		return 0
	}
	if math.IsNaN(*reference) {
		*reference = det.Log
	}
	return det.Sign * math.Exp(min(max(det.Log-*reference, -300), 300))
}

var errNearMiss = errors.New("two branches pass close to each other without meeting")

func (c *course) notPersistent() error {
	return fmt.Errorf("the branch point does not persist as %s changes: %w. Track it in a parameter that keeps the symmetry or the trivial solution", c.vary.name, errNearMiss)
}

// maxForcing is the largest forcing that errors of rounding or of the mesh explain.
func (c *course) maxForcing() float64 {
	if c.flat {
		return 1e-13
	}
	return c.tol
}

// polishBranchPoint solves the regular system of a branch point, from a station near it.
func (t *trail) polishBranchPoint(near, beside *station, reach float64) (*station, error) {
	u, scale := newUnfolding(t.ctx, t.course), near.node.Scale
	curve := t.unfolded().newCurve(t.ctx)
	curve.Constraints = append(curve.Constraints, u.constraint())
	x, err := curve.Polish(near.x.Clone(), scale)
	if err != nil {
		return nil, err
	}
	if math.Abs(x.P[t.unfolding()]) > t.maxForcing() {
		return nil, errNearMiss
	}
	x.P[t.unfolding()] = 0
	before, after := beside.x.Sizes(), x.Sizes()
	x = zeroed(x, func(v int) bool { return min(before[v], after[v]) < 1e-13*scale.Var[v] })
	for _, p := range t.unknown {
		if t.kind == BVP {
			x.P[p] = denoised(x.P[p], 1e-13*scale.P[p])
		}
	}
	shift := arclength.Chord(near.x, x)
	if t.curve.Norm(shift, scale) > reach {
		return nil, errLost
	}
	tangent, _, err := u.branches(x, beside.node.T, scale)
	if err != nil {
		return nil, err
	}
	t.still(x, scale, t.tol)
	return t.station(&node{X: x, T: tangent, Scale: scale, Glided: near.node.Glided}, near.at+t.curve.Dot(shift, tangent, scale)), nil
}

// locateBranchPoint closes in on a zero of the determinant for as long as Newton's method is
// safe, and then polishes. A degenerate point, which cannot be polished, is bisected to the end.
func (t *trail) locateBranchPoint(k *test, a, b *station) (*station, error) {
	width := b.at - a.at
	near, _, err := t.root(k, a, b, 1e-3*width)
	if fatal(t.ctx, err) {
		return nil, err
	} else if near == nil {
		x, direction := t.curve.Interpolate(a.node, b.node, 0.5)
		near = t.station(&node{X: x, T: direction, Scale: b.node.Scale, Glided: b.node.Glided}, a.at+width/2)
	} else {
		width /= 20
	}
	beside := a
	if near.at-a.at > b.at-near.at {
		beside = b
	}
	point, err := t.polishBranchPoint(near, beside, width)
	if fatal(t.ctx, err) || errors.Is(err, errNearMiss) {
		return nil, err
	}
	if err != nil || point.at < a.at-t.tol || point.at > b.at+t.tol {
		var sharp bool
		if point, sharp, err = t.root(k, a, b, 0.03*t.tol); err != nil || !sharp {
			return nil, errors.Join(errLost, err)
		}
	}
	point.at = min(max(point.at, math.Nextafter(a.at, b.at)), math.Nextafter(b.at, a.at))
	return t.endIfRetraced(t.branchPoint(point), a, b), nil
}

// branchPoint labels a station at which the equations are singular. Its own tangent is then not
// to be trusted, so that of a neighbour picks the branch.
func (t *trail) branchPoint(at *station) *station {
	event := at.labelled(BranchPoint, &condition{parent: t.course})
	for i := len(t.stations) - 1; i >= 0; i-- {
		if before := t.stations[i]; before.at < at.at-1e-5 || i == 0 {
			// Its own tangent is the more exact, unless it is further from the curve's than the curve has turned.
			_, tangent := t.curve.Interpolate(before.node, &node{X: at.x, Scale: at.node.Scale, Glided: at.node.Glided}, 1)
			turned := sine(t.curve, t.curve.Unit(before.node.T, at.node.Scale), tangent, at.node.Scale)
			if t.curve.Dot(at.node.T, before.node.T, at.node.Scale) >= 0.999 && !(sine(t.curve, at.node.T, tangent, at.node.Scale) > 3*turned+t.tol) {
				tangent = at.node.T
			}
			if t.curve.Norm(tangent, at.node.Scale) > 0 {
				event.node = &node{X: at.x, T: t.curve.Unit(tangent, at.node.Scale), Scale: at.node.Scale, Glided: at.node.Glided}
			}
			break
		}
	}
	return event
}

// endIfRetraced ends a periodic branch where it meets solutions of half its period: beyond, it
// would repeat itself, shifted.
func (t *trail) endIfRetraced(event, before, after *station) *station {
	const repeatsTo = 1e-5 // the branch point is located to about the square root of the tolerance at worst
	if !t.periodic() || t.flat {
		return event
	}
	turns := max(crossingsOfMean(before.x), 1) // the solutions of the branch may repeat already
	for turns > 1 && !(repeats(before.x, before.x, turns, repeatsTo) && repeats(after.x, after.x, turns, repeatsTo)) {
		turns--
	}
	asymmetry := func(s *station) float64 {
		return t.curve.Norm(transformed(s.x, s.x.Mesh, 0.5/float64(turns), 1).Add(-1, s.x), event.node.Scale)
	}
	if around := max(asymmetry(before), asymmetry(after)); around < repeatsTo || asymmetry(event) > max(repeatsTo, 1e-3*around) {
		return event
	}
	if t.kind == Orbit && turns == 1 {
		own := event.x.Sizes()
		vanished := func(v int) bool { return own[v] < 10*t.tol*event.node.Scale.Var[v] && t.form.Roles[v] == model.Plain }
		half := t.at(t.oneTurn(zeroed(event.x, vanished), 2))
		curve := t.newCurve(t.ctx)
		curve.Constraints = append(curve.Constraints, (&condition{label: PeriodDoubling}).constraint(t.ctx, t.course))
		if x, err := curve.Polish(half.x, t.startScale(half.x, curve.Free)); err == nil {
			event = event.labelled(PeriodDoubling, nil)
			event.twin = t.at(x).marked(PeriodDoubling, &condition{label: PeriodDoubling})
		}
	}
	event.end = string(event.label)
	return event
}
