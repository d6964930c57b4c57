package cont

import (
	"cmp"
	"errors"
	"math"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// NewBranch says how a branch leaves a singular point.
type NewBranch struct {
	// Direction gives its tangent, which may depend on the scale.
	Direction func(scale Scale) (*Vector, error)
	// Old is the tangent of another branch of the same equations that it could be mistaken for, or nil.
	Old *Vector
	// Degenerate says that several modes are neutral, so that the direction is only one of many.
	Degenerate bool
	// SlowFast says that the branch may bend within a small parameter, or be so straight at first that its
	// stability would be lost in the noise.
	SlowFast bool
}

var errFellBack = errors.New("Newton's method falls back on the old branch") //nolint:staticcheck // a name

// StartBranch gives the node from which a new branch leaves x, and the length of a first step that stays on it.
func (l *Locator) StartBranch(x *Vector, scale Scale, branch NewBranch) (*Node, float64, error) {
	scale = l.branchScale(x, scale, branch)
	var failure error
	for zoom := 1.0; zoom > leastZoom && l.Context.Err() == nil; zoom /= zoomFactor {
		zoomed := scale.Clone()
		dense.Scale(zoomed.Var, zoom)
		n, length, err := l.firstStep(x, zoomed, branch, l.Setup.EndpointOnly || zoom < 1)
		if err == nil {
			return n, length, nil
		}
		failure = cmp.Or(failure, err)
	}
	return nil, 0, cmp.Or(l.Context.Err(), failure)
}

// firstStep finds a step along which a new branch is nearly straight.
func (l *Locator) firstStep(x *Vector, scale Scale, branch NewBranch, bold bool) (*Node, float64, error) {
	direction, err := branch.Direction(scale)
	if err != nil {
		return nil, 0, err
	}
	n := &Node{X: x, T: l.Curve.Unit(direction, scale), Scale: scale}
	if branch.Degenerate {
		if found := l.searchDirection(n, branch.Old, degenerateReach); found != nil {
			report.Warn(l.Context, SeveralModes)
			return found, degenerateReach, nil
		}
	}
	length, shortest := cautiousStep, shortestFirst
	if bold {
		length = BoldStep
	}
	if branch.SlowFast {
		shortest = shortestSlowFast
	}
	for ; length > shortest; length /= firstRetreat {
		var curvature float64
		curvature, err = l.curvature(n, branch.Old, length)
		if err == nil && branch.Old != nil {
			_, err = l.curvature(n, branch.Old, -length)
		}
		switch {
		case err != nil:
		case curvature < flatCurvature && branch.SlowFast && !bold:
			return l.firstStep(x, scale, branch, true)
		case curvature < straightCurvature:
			return n, length, nil
		}
	}
	if found := l.searchDirection(n, branch.Old, cautiousStep); found != nil {
		report.Warn(l.Context, SeveralModes)
		return found, cautiousStep, nil
	}
	return nil, 0, cmp.Or(err, arclength.ErrSharp)
}

// curvature takes a trial step, and gives the distance of the solution from the tangent, over the step.
func (l *Locator) curvature(from *Node, old *Vector, length float64) (float64, error) {
	n, err := l.Curve.CorrectAhead(from, length)
	if err != nil {
		return 0, err
	}
	curvature := l.Curve.Apart(from.Ahead(length), n.X, from.Scale) / math.Abs(length)
	if old != nil && curvature+sameDirection > fallBackShare*l.Curve.Sine(from.T, old, from.Scale) {
		return curvature, errFellBack
	}
	return curvature, nil
}

// searchDirection finds a branch at a point where several modes are neutral, or gives nil. The node's tangent is
// corrected to the direction of a solution at a small distance.
func (l *Locator) searchDirection(n *Node, old *Vector, reach float64) *Node {
	c, p := l.Curve, l.Setup.Primary.Slot
	chordAlong := func(direction *Vector, lean float64) *Vector {
		guess := n.X.Plus(reach, direction)
		guess.P[p] += lean * reach * n.Scale.P[p]
		curve := l.Setup.Curve(l.Context)
		curve.Constraints = append(curve.Constraints, l.atDistance(n.X, direction, reach, n.Scale))
		y, err := curve.Solve(guess, n.Scale)
		if err != nil {
			return nil
		}
		return c.Unit(space.Chord(n.X, y).On(n.X.Space), n.Scale)
	}
	for _, lean := range []float64{lean, -lean} {
		chord := chordAlong(n.T, lean)
		if chord == nil || c.Sine(chord, n.T, n.Scale) > unrelated {
			continue
		}
		back := chordAlong(chord.Clone().Times(-1), lean)
		if back != nil && c.Sine(back, chord, n.Scale) < collinear { // the central difference is the better tangent
			chord = c.Unit(chord.Add(-1, back), n.Scale)
		}
		found := &Node{X: n.X, T: chord, Scale: n.Scale}
		if curvature, err := l.curvature(found, old, reach/2); err == nil && curvature < straightCurvature {
			return found
		}
	}
	return nil
}

// atDistance is the condition that a solution lies so far from x, along a direction.
func (l *Locator) atDistance(x, direction *Vector, distance float64, scale Scale) arclength.Constraint {
	return arclength.Scalar(func(y *Vector, _ Scale) (float64, error) {
		return l.Curve.Dot(space.Chord(x, y), direction, scale) - distance, nil
	})
}
