package front

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// watchDomain hands a front over to a new segment if its domain no longer suits it, if its phase must be
// held, or if the state ahead of it has become unstable.
func (f *formulation) watchDomain(s *cont.Stepper, here *cont.Point) error {
	x, err := shapeOf(here.Solution).refitted()
	if err != nil {
		return err
	}
	next, speed := f, here.Solution.Slot(model.Speed)
	if speed == 0 {
		next = f.centring(here.X())
	}
	if next != f && x == nil {
		x = here.X().Clone()
	}
	for end := left; end <= right && x == nil && f.selection == bistable; end++ {
		if spread, unstable := f.spreading(here.X().P, end); unstable && outward(end)*(speed-spread.speed) > 0 {
			next = f.selecting(pushed, end)
			x = here.X().Clone()
			spread.setExponents(next, x)
		}
	}
	if x != nil {
		s.RestartAt(here, next.takeOver(s.Locator, here, x))
	}
	return nil
}

// takeOver goes on from a point of another formulation or domain, in the same direction.
func (f *formulation) takeOver(l *cont.Locator, from *cont.Point, x *Vector) func() (*cont.Setup, *cont.Node, error) {
	setup, before := l.Setup.Reformulated(f), from.Node()
	return func() (*cont.Setup, *cont.Node, error) {
		curve, x := setup.Curve(l.Context), f.Fit(setup, x)
		scale := setup.StartScale(x, curve.Free)
		for _, p := range l.Setup.Free {
			scale.P[p] = before.Scale.P[p]
		}
		if math.Abs(before.Slope(setup.Primary.Slot)) > pinnedSlope {
			curve.Pins = []int{setup.Primary.Slot}
		}
		x, err := curve.Polish(f.resolvingTail(x), scale)
		if err == nil {
			err = f.refreshEnds(x)
		}
		if err != nil {
			return nil, nil, err
		}
		hint := x.ZeroLike()
		copy(hint.P, before.T.P)
		curve.Pins = nil
		n, err := curve.NodeAt(x, hint, scale)
		if err == nil && dense.Dot(setup.Heading(n, scale), l.Setup.Heading(before, scale)) < 0 { // at a fold only the profile tells
			n = n.Reversed()
		}
		return setup, n, err
	}
}
