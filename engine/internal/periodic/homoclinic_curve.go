package periodic

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/system"
)

// On a curve of homoclinic orbits the period is held, at a value so long that it no longer matters. How
// long that is depends on the saddle, which changes along the curve.

var truncations cont.Result[float64]

// truncation is how far the curve of parameters moves, normally to itself, per relative change of the period.
func truncation(l *cont.Locator, p *cont.Point) (float64, error) {
	return truncations.Get(p.Solution, func() (float64, error) {
		length := l.Setup.System().Length()
		scale := p.Node().Scale.Clone()
		scale.P[length] = p.X().P[length]
		plane, _, err := l.Setup.Freeing(length).Curve(l.Context).Directions(p.X(), scale)
		if err != nil {
			return 0, err
		}
		a, b := plane[0].P[length], plane[1].P[length]
		longer := plane[0].Clone().Times(a).Add(b, plane[1]).Times(scale.P[length] / (a*a + b*b))
		var shift, along []float64
		for _, q := range l.Setup.Free {
			shift = append(shift, longer.P[q]/scale.P[q])
			along = append(along, p.Node().Slope(q))
		}
		dense.AddScaled(shift, -dense.Dot(shift, along)/dense.Dot(along, along), along)
		// A symmetry may fix the parameters whatever the period. The orbit's distance from the saddle then
		// tells, and the error far from it is about the square of that.
		speeds := speeds(p.Solution)
		distance := slices.Min(speeds) / slices.Max(speeds)
		return max(dense.Norm(shift), lengthenTols*distance*distance), nil
	})
}

// checkPeriod refuses a step to where the period is far too short.
func checkPeriod(s *cont.Stepper, next *cont.Point) error {
	effect, err := truncation(s.Locator, next)
	switch {
	case err != nil || !(effect > refuseTols*s.Locator.Setup.Tol):
		return err
	case s.Walk.Taken() > cont.SingularReach:
		return cont.ErrTooLong
	}
	next.Solution.Tol = effect / refuseTols
	return nil
}

// watchPeriod restarts the curve with a longer period once its own begins to matter.
func watchPeriod(s *cont.Stepper, here *cont.Point) error {
	l := s.Locator
	effect, err := truncation(l, here)
	if err != nil || effect < lengthenTols*l.Setup.Tol {
		return err
	}
	s.RestartAt(here, func() (*cont.Setup, *cont.Node, error) {
		n, err := withLongerPeriod(l, here)
		return l.Setup, n, err
	})
	return nil
}

// Start lengthens the period at the start of a curve of homoclinic orbits until it does not matter.
func Start(l *cont.Locator, start *cont.Point) (*cont.Point, error) {
	for i := 0; i < mostLengthenings && l.Setup.Held == Homoclinic; i++ {
		effect, err := truncation(l, start)
		if err != nil || effect < lengthenTols*l.Setup.Tol {
			return start, err
		}
		n, err := withLongerPeriod(l, start)
		if err != nil {
			return nil, err
		}
		start = l.Setup.PointAt(n, 0)
	}
	return start, nil
}

// withLongerPeriod gives the same place of the curve. The parameter that changes most is held, and the others follow.
func withLongerPeriod(l *cont.Locator, p *cont.Point) (*cont.Node, error) {
	n := p.Node()
	lead := slices.MaxFunc(l.Setup.Free, func(a, b int) int { return cmp.Compare(math.Abs(n.Slope(a)), math.Abs(n.Slope(b))) })
	longer, err := lengthened(l, p, system.Without(l.Setup.Free, lead))
	if err != nil {
		return nil, fmt.Errorf("a longer period is needed for the orbit to stand for a homoclinic one, but %w", err)
	}
	hint := longer.ZeroLike()
	copy(hint.P, n.T.P)
	return l.Curve.NodeAt(longer, hint, n.Scale)
}

// lengthened follows a solution to a longer period, as the listed parameters adjust.
func lengthened(l *cont.Locator, p *cont.Point, following []int) (*Vector, error) {
	ctx, f := l.Context, l.Setup.Formulation
	length := cont.MeasureAt(f, f.System().Length())
	period := p.X().P[length.Slot]
	way := &cont.Setup{
		Formulation: f, Free: system.With(following, length.Slot), Primary: length, Conditions: l.Setup.Conditions,
		Bounds: []cont.Bound{{Name: length.Name, Low: period / 2, High: lengthening * period}}, Tol: l.Setup.Tol, EndpointOnly: true,
	}
	scale := p.Node().Scale.Clone()
	scale.P[length.Slot] = period
	n, err := way.Curve(ctx).NodeAt(p.X().Clone(), p.X().Along(length.Slot), scale)
	if err != nil {
		return nil, err
	}
	half, err := cont.Run(ctx, way, way.PointAt(n, 0), cont.BoldStep, cont.Options{})
	if err != nil || ctx.Err() != nil {
		return nil, errors.Join(err, ctx.Err())
	}
	if !half.Reached(length.Slot, lengthening*period) {
		return nil, errors.New("that was not found" + half.Ending())
	}
	return half.Last().X, nil
}
