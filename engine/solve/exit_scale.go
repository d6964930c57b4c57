package solve

import (
	"math"
	"sync"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Where a branch is born, the values of the variables say nothing of how far it will take them: they
// depend on the origin. The direction of the branch gives their proportions, and a short trial step shows
// the amplitude at which it stops being straight.

const (
	// trialStep is the length of that step, which is short enough to converge and long enough to show a bend.
	trialStep = 0.01
	// farthestGain bounds an extrapolation from it, as a factor on its length. Beyond, the bend is rounding.
	farthestGain = 1e5
	// A scale is kept if it is between these multiples of the extent, since steps adapt to that much.
	leastMultiple, mostMultiple = 0.1, 30
	// takesPart is the share of its scale below which a variable's extent is only an error of the direction.
	takesPart = 1e-7
	// exitRounds of trials can correct a scale by some twenty powers of ten.
	exitRounds = 16
	// trialTol is loose, since a trial at too small an amplitude is mostly rounding.
	trialTol = 1e-5
)

// scaleForExit adapts the scales of the variables to the branch that leaves x.
func (t *trail) scaleForExit(x *vector, given sizes, leave exit) sizes {
	scale, floors, worked := given.Clone(), t.floors(x, given), false
	for round := range exitRounds {
		extents, straight, err := t.extents(x, scale, leave)
		switch {
		case t.ctx.Err() != nil:
			return given
		case err != nil && worked: // it is straight as far as it can be followed
			dense.Scale(scale.Var, 0.1)
			return scale
		case err != nil: // the scale is more often too large than too small
			scale = given.Clone()
			power := -1.5 * float64(1+round-round/3)
			if round%3 == 2 {
				power = float64(round + 1)
			}
			dense.Scale(scale.Var, math.Pow(10, power))
			continue
		}
		settled := true
		for v, extent := range extents {
			switch size := scale.Var[v]; {
			case size < leastMultiple*extent:
				scale.Var[v] = extent
			case size > mostMultiple*extent && extent > takesPart*given.Var[v]:
				scale.Var[v] = max(mostMultiple/2*extent, floors[v])
			default:
				continue
			}
			settled = settled && scale.Var[v] == floors[v]
		}
		if worked = true; settled && !straight {
			return scale
		}
	}
	return given
}

// raiseIdle gives a variable that does not move along a direction the size to which the others drive it
// in a trial step, since the equations at x itself do not show that.
func (t *trail) raiseIdle(x, direction *vector, scale sizes) {
	moves := direction.Clone().Times(trialStep)
	ahead := sync.OnceValue(func() *sensitivity { return t.sensitivityAt(x.Clone().Add(1, moves), nil) })
	for v, move := range moves.Sizes() {
		if move >= takesPart*scale.Var[v] {
			continue
		}
		if a := ahead(); a != nil && a.row(v)[v] > 0 {
			scale.Var[v] = max(scale.Var[v], a.others(v, v, moves.Sizes())/a.row(v)[v])
		}
	}
}

// trial gives the solution at a distance along a direction. Damped steps are tried too, since they do
// not mind a variable whose scale is far too small.
func (t *trail) trial(x, direction *vector, scale sizes) (*vector, error) {
	loose := *t.course
	loose.tol, loose.hasty = max(t.tol, trialTol), true
	curve, ahead := loose.newCurve(t.ctx), x.Clone().Add(trialStep, direction)
	if n, err := curve.Correct(ahead.Clone(), direction, -1, scale); err == nil && t.inspector.solves(n.X, scale, loose.tol) {
		return n.X, nil
	}
	curve.Constraints = append(curve.Constraints, t.atDistance(x, direction, trialStep, scale))
	reached, err := curve.Solve(ahead, scale)
	if err == nil && !t.inspector.solves(reached, scale, loose.tol) {
		return nil, arclength.ErrDiverged
	}
	return reached, err
}

// atDistance is the condition that a solution lies so far from x, along a direction.
func (t *trail) atDistance(x, direction *vector, distance float64, scale sizes) arclength.Constraint {
	return arclength.Constraint{Values: func(y *vector, _ sizes) ([]float64, error) {
		return []float64{t.curve.Dot(arclength.Chord(x, y), direction, scale) - distance}, nil
	}}
}

// extents estimates how far each variable moves before a parameter has changed by its scale, or even the
// straightest variable has bent. If neither is in sight, the branch is straight.
func (t *trail) extents(x *vector, scale sizes, leave exit) (extents []float64, straight bool, err error) {
	direction, _, err := leave(scale)
	if err != nil {
		return nil, false, err
	}
	direction = t.curve.Unit(direction, scale)
	for _, p := range t.curve.Free { // these have no size until the variables move
		if t.vanishes(p) || p == t.speed() {
			scale.P[p] = t.startScale(x.Clone().Add(0.3, direction), t.curve.Free).P[p]
		}
	}
	t.raiseIdle(x, direction, scale)
	reached, err := t.trial(x, direction, scale)
	if err != nil {
		return nil, false, err
	}
	bend := arclength.Chord(x.Clone().Add(trialStep, direction), reached)
	gain := float64(farthestGain)
	for _, p := range without(t.moving, t.speed()) {
		linear, quadratic := trialStep*math.Abs(direction.P[p])/scale.P[p], math.Abs(bend.P[p])/scale.P[p]
		gain = min(gain, 2/(linear+math.Sqrt(linear*linear+4*quadratic)))
	}
	slopes, bends, straightest := direction.Sizes(), bend.Sizes(), math.Inf(1)
	for v, slope := range slopes {
		if slope > 0 {
			straightest = min(straightest, bends[v]/(trialStep*slope))
		}
	}
	gain = min(gain, 1/straightest)
	if gain < 1/(trialStep*mostMultiple) { // the trial has gone too far to extrapolate from
		return nil, false, errFellBack
	}
	for v, slope := range slopes {
		extents = append(extents, max(gain*trialStep*slope, gain*gain*bends[v]))
	}
	return extents, gain == farthestGain, nil
}
