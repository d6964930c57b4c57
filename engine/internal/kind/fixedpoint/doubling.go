package fixedpoint

import (
	"context"
	"fmt"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/stability"
)

// switchAtDoubling follows the cycles of twice the period that leave a period doubling.
func switchAtDoubling(ctx context.Context, s *cont.Solution, o cont.Options) (*cont.Branch, error) {
	if s.Kind() != Name || s.Holds(stability.PeriodDoubling) == nil {
		return nil, nil
	}
	f := s.Formulation.(*formulation)
	if 2*f.period > LongestPeriod {
		return nil, fmt.Errorf("the new cycles would have a period above %d, which is the longest that can be followed", LongestPeriod)
	}
	setup, err := cont.NewSetup(f.withPeriod(2*f.period), o, s, s.Setup)
	if err != nil {
		return nil, err
	}
	odd := func(x *Vector) *Vector { return change(x, f.period) }
	return stability.SwitchAtDoubling(ctx, s, setup, section(s.Fresh(), 0, 2*f.period), odd, o)
}

// endIfHalved ends a branch at a branch point where it meets the cycles of half its period. That is a period
// doubling of those, beyond which the branch would retrace itself half a turn later.
func (f *formulation) endIfHalved(l *cont.Locator, event, before, after *cont.Point) *cont.Point {
	if f.period%2 != 0 {
		return event
	}
	half, scale := f.period/2, event.Node().Scale
	around := max(asymmetry(before.X(), half, scale), asymmetry(after.X(), half, scale))
	if asymmetry(event.X(), half, scale) > halvedShare*around {
		return event
	}
	event = stability.AsDoubling(l.Context, l.Setup.Reformulated(f.withPeriod(half)), event, section(event.X(), 0, half))
	event.End = string(event.Label())
	return event
}
