package cont

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
)

// SeveralModes is the warning at a point from which more than one new branch may leave.
const SeveralModes = "several modes are neutral at this point, so that more than one branch may leave it; this is one of them"

// Multiple is a Formulation that can tell whether several modes are neutral at a branch point.
type Multiple interface {
	SeveralNeutralModes(s *Solution) bool
}

// ExplainNoBranch is the error of a switch that has failed.
func (s *Solution) ExplainNoBranch(ctx context.Context, err error) error {
	return report.Explain(ctx, err, "no branch could be started from this point"+system.AtParams(s.Model(), s.X.P),
		"It may be degenerate, as it is when several modes become neutral together; then solve from a `guess` with the symmetry that you want")
}

// SwitchAtBranchPoint follows the other branch through a branch point, both ways.
func (s *Solution) SwitchAtBranchPoint(ctx context.Context, o Options) (*Branch, error) {
	setup, err := NewSetup(s.Formulation, o, s, s.Setup)
	if err != nil {
		return nil, err
	}
	l, x := NewLocator(ctx, setup), s.Fresh()
	var scale Scale
	known := s.Node.T
	if slices.Equal(s.Setup.Free, setup.Free) {
		scale = setup.StartScale(x, l.Curve.Free)
		for v, size := range s.Node.Scale.Var { // the old branch may only pass through zero
			scale.Var[v] = max(scale.Var[v], size)
		}
	} else {
		x = setup.Fit(x)
		scale = setup.StartScale(x, l.Curve.Free)
		known, err = l.tangentBeside(&Node{X: x, T: x.Along(setup.Primary.Slot), Scale: scale})
	}
	if err != nil {
		return nil, s.ExplainNoBranch(ctx, err)
	}
	multiple, knows := s.Formulation.(Multiple)
	n, length, err := l.StartBranch(x, scale, NewBranch{
		Direction: func(scale Scale) (*Vector, error) {
			_, direction, err := NewUnfolding(ctx, setup).branches(x, known, scale)
			return direction, err
		},
		Old:        known,
		Degenerate: knows && multiple.SeveralNeutralModes(s),
	})
	if err != nil {
		return nil, s.ExplainNoBranch(ctx, err)
	}
	start := setup.PointAt(n, 0).Labelled(BranchPoint, &Condition{Parent: setup})
	start.Singular = true
	if err := setup.requireInside(ctx, start.Solution); err != nil {
		return nil, err
	}
	return l.runFrom(start, l.firstLength(start, length, o.Step), o, true)
}

// Leave follows a branch from the point at which it begins, along that point's tangent.
func (l *Locator) Leave(start *Point, length float64, o Options) (*Branch, error) {
	if err := l.Setup.requireInside(l.Context, start.Solution); err != nil {
		return nil, err
	}
	half, err := l.runHalf(start, start.Node(), l.firstLength(start, length, o.Step), o)
	if err != nil {
		return nil, err
	}
	return newBranch(nil, half, true), nil
}

// firstLength gives that of the first step onto a new branch which changes the primary quantity by an amount, if that
// is positive. At a pitchfork the change is quadratic in the length, so it is found by trials, from a length that works.
func (l *Locator) firstLength(start *Point, working, change float64) float64 {
	if change <= 0 {
		return working
	}
	n, p := start.Node(), l.Setup.Primary.Slot
	length, power := working, 1.0
	if math.Abs(n.Slope(p)) < length {
		power = 2
	}
	for range stepTrials {
		trial, err := l.Curve.CorrectAhead(n, length)
		if err != nil {
			break
		}
		working = length
		ratio := change / math.Abs(trial.X.P[p]-n.X.P[p])
		if math.Abs(ratio-1) < stepAccuracy {
			break
		}
		length = scalar.Clamp(length*math.Pow(ratio, 1/power), arclength.ShortestStride, longestFirstStep)
	}
	return working
}
