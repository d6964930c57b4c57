package cont

import (
	"math"
	"sync"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/system"
)

// Where a branch is born, the values of the variables say nothing of how far it will take them: they
// depend on the origin. The direction of the branch gives their proportions, and a short trial step shows
// the amplitude at which it stops being straight.

// branchScale adapts the scales of the variables to the branch that leaves x.
func (l *Locator) branchScale(x *Vector, given Scale, branch NewBranch) Scale {
	scale, floors := given.Clone(), l.Setup.System().Floors(x, given)
	worked := false
	for round := range exitRounds {
		extents, straight, err := l.extents(x, scale, branch)
		switch {
		case l.Context.Err() != nil:
			return given
		case err != nil && worked: // it is straight as far as it can be followed
			dense.Scale(scale.Var, leastMultiple)
			return scale
		case err != nil:
			scale = given.Clone()
			dense.Scale(scale.Var, retryFactor(round))
			continue
		}
		worked = true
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
		if settled && !straight {
			for v, extent := range extents { // too near to need another trial, but steps would be shorter than they need be
				scale.Var[v] = max(scale.Var[v], extent)
			}
			return scale
		}
	}
	return given
}

// retryFactor changes a scale at which a trial has failed. That is more often too large than too small, so only
// every third round tries a larger one.
func retryFactor(round int) float64 {
	if round%3 == 2 {
		return math.Pow(10, float64(round+1))
	}
	return math.Pow(10, -exitDecades*float64(1+round-round/3))
}

// raiseIdle gives a variable that does not move along a direction the size to which the others drive it
// in a trial step, since the equations at x itself do not show that.
func (l *Locator) raiseIdle(x, direction *Vector, scale Scale) {
	step := direction.Clone().Times(trialStep)
	moves := step.Sizes()
	driven := sync.OnceValue(func() []float64 { return l.Setup.System().Driven(x.Plus(1, step), moves) })
	for v, move := range moves {
		if move < takesPart*scale.Var[v] && driven() != nil {
			scale.Var[v] = max(scale.Var[v], driven()[v])
		}
	}
}

// trial gives the solution at a distance along a direction. Damped steps are tried too, since they do
// not mind a variable whose scale is far too small.
func (l *Locator) trial(x, direction *Vector, scale Scale) (*Vector, error) {
	loose := *l.Setup
	loose.Tol = max(loose.Tol, trialTol)
	loose.EndpointOnly = true
	curve, ahead := loose.Curve(l.Context), x.Plus(trialStep, direction)
	if n, err := curve.Correct(ahead.Clone(), direction, -1, scale); err == nil && l.gate.Solves(n.X, scale, loose.Tol) {
		return n.X, nil
	}
	curve.Constraints = append(curve.Constraints, l.atDistance(x, direction, trialStep, scale))
	reached, err := curve.Solve(ahead, scale)
	if err == nil && !l.gate.Solves(reached, scale, loose.Tol) {
		return nil, arclength.ErrDiverged
	}
	return reached, err
}

// extents estimates how far each variable moves before a parameter has changed by its scale, or even the
// straightest variable has bent. If neither is in sight, the branch is straight. It may raise the scale.
func (l *Locator) extents(x *Vector, scale Scale, branch NewBranch) (extents []float64, straight bool, err error) {
	sys := l.Setup.System()
	direction, err := branch.Direction(scale)
	if err != nil {
		return nil, false, err
	}
	direction = l.Curve.Unit(direction, scale)
	for _, p := range l.Curve.Free { // these have no size until the variables move
		if sys.Vanishes(p) || p == sys.Speed() {
			scale.P[p] = l.Setup.StartScale(x.Plus(TypicalAmplitude, direction), l.Curve.Free).P[p]
		}
	}
	l.raiseIdle(x, direction, scale)
	if branch.Degenerate { // few mixtures of the modes are branches, and the way to one of those is no bend
		if found := l.searchDirection(&Node{X: x, T: direction, Scale: scale}, branch.Old, degenerateReach); found != nil {
			direction = found.T
		}
	}
	reached, err := l.trial(x, direction, scale)
	if err != nil {
		return nil, false, err
	}
	// The gain is the multiple of the trial step at which gain·linear + gain²·quadratic = 1.
	bend, gain := space.Chord(x.Plus(trialStep, direction), reached), farthestGain
	for _, p := range system.Without(l.Setup.Free, sys.Speed()) {
		linear, quadratic := trialStep*math.Abs(direction.P[p])/scale.P[p], math.Abs(bend.P[p])/scale.P[p]
		gain = min(gain, 2/(linear+math.Sqrt(linear*linear+4*quadratic)))
	}
	slopes, bends, straightest := direction.Sizes(), bend.Sizes(), math.Inf(1)
	for v, slope := range slopes {
		idle := takesPart * scale.Var[v]
		switch {
		case slope > idle:
			straightest = min(straightest, bends[v]/(trialStep*slope))
		case bends[v] < trialStep*idle: // both are errors, as on a branch along which only parameters change
			slopes[v], bends[v] = 0, 0
		}
	}
	if math.IsInf(straightest, 1) && dense.MaxAbs(bends) == 0 { // no variable moves, so any scale will do
		return scale.Var, false, nil
	}
	if !math.IsInf(straightest, 1) {
		gain = min(gain, 1/straightest)
	}
	if gain < 1/(trialStep*mostMultiple) { // the trial has gone too far to extrapolate from
		return nil, false, errFellBack
	}
	for v, slope := range slopes {
		extents = append(extents, max(gain*trialStep*slope, gain*gain*bends[v]))
	}
	return extents, gain == farthestGain, nil
}
