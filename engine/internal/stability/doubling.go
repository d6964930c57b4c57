package stability

import (
	"context"

	"github.com/rpslua/rpslua/engine/internal/cont"
)

// A period doubling is a branch point of the solutions that go round twice.

// SwitchAtDoubling follows a setup's branch from a period doubling, of which x is two turns. change gives
// the difference between the second turn of a vector and its first: the new mode changes sign after one.
func SwitchAtDoubling(ctx context.Context, from *cont.Solution, setup *cont.Setup, x *cont.Vector,
	change func(*cont.Vector) *cont.Vector, o cont.Options,
) (*cont.Branch, error) {
	l := cont.NewLocator(ctx, setup)
	mode := func(scale cont.Scale) (direction *cont.Vector, _ error) {
		plane, err := cont.NewUnfolding(ctx, setup).TangentPlane(x, scale)
		for _, tangent := range plane {
			odd := change(tangent)
			if direction == nil || l.Curve.Norm(odd, scale) > l.Curve.Norm(direction, scale) {
				direction = odd
			}
		}
		return direction, err
	}
	n, length, err := l.StartBranch(x, setup.StartScale(x, l.Curve.Free), cont.NewBranch{Direction: mode, SlowFast: true})
	if err != nil {
		return nil, from.ExplainNoBranch(ctx, err)
	}
	start := setup.PointAt(n, 0).Labelled(PeriodDoubling, nil)
	start.Solution.OnParent = from
	start.Singular = true
	return l.Leave(start, length, o)
}

// AsDoubling labels a branch point as the period doubling of a setup's solutions near x, which is one of its two turns.
// If that cannot be converged, it stays a branch point.
func AsDoubling(ctx context.Context, setup *cont.Setup, event *cont.Point, x *cont.Vector) *cont.Point {
	doubling := &cont.Condition{Label: PeriodDoubling}
	curve := setup.Curve(ctx)
	curve.Constraints = append(curve.Constraints, doubling.Constraint(ctx, setup))
	x, err := curve.Polish(x, setup.StartScale(x, curve.Free))
	if err != nil {
		return event
	}
	event = event.Labelled(PeriodDoubling, nil)
	event.Solution.OnParent = setup.At(x).Marked(PeriodDoubling, doubling)
	return event
}
