package cont

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// Continue follows a solution as one quantity varies.
func (s *Solution) Continue(ctx context.Context, o Options) (*Branch, error) {
	setup, err := NewSetup(s.Formulation, o, s, nil)
	if err != nil {
		return nil, err
	}
	var hint *Vector
	if s.Label == BranchPoint && slices.Equal(s.Setup.Free, setup.Free) {
		hint = s.Node.T
	}
	return setup.branchThrough(ctx, s.Fresh(), hint, o)
}

// branchThrough computes the branch through a point that is near the setup's curve. At a singular one the hint, if
// there is one, is the tangent.
func (c *Setup) branchThrough(ctx context.Context, x, hint *Vector, o Options) (*Branch, error) {
	l := NewLocator(ctx, c)
	start, err := l.convergeStart(x, hint)
	if err == nil && l.admit(start) != nil { // the gate now refines
		start, err = l.convergeStart(x, hint)
	}
	if starter, has := c.Formulation.(Starter); has && err == nil {
		start, err = starter.Start(l, start)
	}
	if err != nil {
		return nil, err
	}
	if err := c.requireInside(ctx, start.Solution); err != nil {
		return nil, err
	}
	if c.Keeps(BranchPoint) != nil && math.Abs(start.Node().Slope(c.System().Unfolding())) > persistentSlope {
		return nil, c.errNotPersistent()
	}
	start, err = l.labelStart(start)
	if err != nil {
		return nil, err
	}
	length := usualStep
	if o.Step > 0 {
		length = min(o.Step/math.Abs(start.Node().T.P[c.Primary.Slot]), longestFirstStep)
	} else if start.Singular || start.Label() != "" {
		length = cautiousStep
	}
	return l.runFrom(start, length, o, false)
}

// upward returns the start as seen when going up: towards larger values of the primary quantity or,
// where that turns, of the variable that changes most.
func (l *Locator) upward(start *Point) *Node {
	n := start.Node()
	slope := scalar.Chop(n.Slope(l.Setup.Primary.Slot), singularSlope)
	if slope == 0 {
		values, count := n.T.Values(nil), n.T.Count()
		for j := range values {
			values[j] /= n.Scale.Var[j/count]
		}
		largest := dense.MaxAbs(values)
		leading := slices.IndexFunc(values, func(x float64) bool { return math.Abs(x) > leadingShare*largest })
		slope = values[max(leading, 0)]
	}
	if slope < 0 {
		return n.Reversed()
	}
	return n
}

// runFrom computes the halves that the direction asks for.
func (l *Locator) runFrom(start *Point, length float64, o Options, switched bool) (*Branch, error) {
	first := l.upward(start)
	if o.Direction == Down {
		first = first.Reversed()
	}
	forward, err := l.runHalf(start, first, length, o)
	if err != nil {
		return nil, err
	}
	var backward *HalfBranch
	switch {
	case o.Direction != Both:
	case forward.End == EndClosed || forward.End == EndInterrupted:
		backward = &HalfBranch{End: forward.End}
	default:
		backward, err = l.runHalf(start, first.Reversed(), length, o)
	}
	if err != nil {
		return nil, err
	}
	return newBranch(backward, forward, switched), nil
}

// runHalf goes from a start along the tangent of a node.
func (l *Locator) runHalf(start *Point, n *Node, length float64, o Options) (*HalfBranch, error) {
	if err := l.admit(start); err != nil {
		return nil, l.explainStart(err, start.X())
	}
	own := *start.Solution
	own.Node = n
	if _, err := own.monitorValues(l.Context); err != nil {
		return nil, err
	}
	half, err := Run(l.Context, l.Setup, &Point{Solution: &own, Singular: start.Singular || own.Label != ""}, length, o)
	if err != nil {
		return nil, err
	}
	half.review(l.Context, o)
	return half, nil
}
