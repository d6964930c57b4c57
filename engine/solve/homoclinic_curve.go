package solve

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// On a curve of homoclinic orbits the period is held, at a value so long that it no longer matters. How
// long that is depends on the saddle, which changes along the curve.
const (
	// lengthenAbove and refuseAbove are effects of the period, as multiples of the tolerance. The effect is a
	// derivative by the period's logarithm, and so some ten times the error itself.
	lengthenAbove, refuseAbove = 10, 300
	// lengthening is the factor by which the period then grows.
	lengthening = 1.5
)

// truncation is how far the curve of parameters moves, normally to itself, per relative change of the period.
func (t *trail) truncation(s *station) (float64, error) {
	return s.truncation.get(func() (float64, error) {
		free := *t.course
		free.moving = with(t.moving, t.length())
		scale := s.node.Scale.Clone()
		scale.P[t.length()] = s.x.P[t.length()]
		plane, _, err := free.newCurve(t.ctx).Directions(s.x, scale)
		if err != nil {
			return 0, err
		}
		a, b := plane[0].P[t.length()], plane[1].P[t.length()]
		longer := plane[0].Clone().Times(a).Add(b, plane[1]).Times(scale.P[t.length()] / (a*a + b*b))
		var shift, along []float64
		for _, p := range t.moving {
			shift, along = append(shift, longer.P[p]/scale.P[p]), append(along, s.node.Slope(p))
		}
		dense.AddScaled(shift, -dense.Dot(shift, along)/dense.Dot(along, along), along)
		// A symmetry may fix the parameters whatever the period. The orbit's distance from the saddle then
		// tells, and the error far from it is about the square of that.
		speeds := s.speeds()
		distance := slices.Min(speeds) / slices.Max(speeds)
		return max(dense.Norm(shift), lengthenAbove*distance*distance), nil
	})
}

// vetPeriod refuses a step to where the period is far too short.
func (w *walker) vetPeriod(next *station) error {
	effect, err := w.truncation(next)
	if err == nil && effect > refuseAbove*w.tol && w.walk.Taken() > 1e-4 {
		return errTooLong
	}
	if effect > refuseAbove*w.tol {
		next.tol = effect / refuseAbove
	}
	return err
}

// watchPeriod hands the curve over to a longer period once its own begins to matter.
func (w *walker) watchPeriod(here *station) error {
	effect, err := w.truncation(here)
	if err != nil || effect < lengthenAbove*w.tol {
		return err
	}
	t := w.trail
	here.end, here.relay = "period", func() (*course, *node, error) {
		n, err := t.withLongerPeriod(here)
		return t.course, n, err
	}
	w.end = here.end
	return nil
}

// longEnough lengthens the period at the start of a curve until it does not matter.
func (t *trail) longEnough(start *station) (*station, error) {
	const mostLengthenings = 8
	for range mostLengthenings {
		effect, err := t.truncation(start)
		if err != nil || effect < lengthenAbove*t.tol {
			return start, err
		}
		n, err := t.withLongerPeriod(start)
		if err != nil {
			return nil, err
		}
		start = t.station(n, 0)
	}
	return start, nil
}

// withLongerPeriod gives the same place of the curve. The parameter that changes most is held, and the others follow.
func (t *trail) withLongerPeriod(s *station) (*node, error) {
	lead := slices.MaxFunc(t.moving, func(p, q int) int {
		return cmp.Compare(math.Abs(s.node.Slope(p)), math.Abs(s.node.Slope(q)))
	})
	longer, err := s.lengthened(t, without(t.moving, lead))
	if err != nil {
		return nil, fmt.Errorf("a longer period is needed for the orbit to stand for a homoclinic one, but %w", err)
	}
	hint := new(vector)
	hint.Shape(longer)
	copy(hint.P, s.node.T.P)
	return t.curve.NodeAt(longer, hint, s.node.Scale)
}

// lengthened follows a solution to a longer period, as the listed parameters adjust.
func (s *station) lengthened(t *trail, following []int) (*vector, error) {
	period, length := s.x.P[t.length()], t.builtInAt(t.length())
	c := &course{shape: t.shape, moving: with(following, length.slot), vary: length, conditions: t.conditions, tol: t.tol, hasty: true}
	c.bounds = []Bound{{length.name, period / 2, lengthening * period}}
	up := new(vector)
	up.Shape(s.x)
	up.P[length.slot] = 1
	scale := s.node.Scale.Clone()
	scale.P[length.slot] = period
	way := newTrail(t.ctx, c)
	n, err := way.curve.NodeAt(s.x.Clone(), up, scale)
	if err != nil {
		return nil, err
	}
	trip, err := travel(t.ctx, c, way.station(n, 0), 0.1, Options{})
	if err != nil || t.ctx.Err() != nil {
		return nil, errors.Join(err, t.ctx.Err())
	} else if trip.end != endRange || trip.last().x.P[length.slot] < period {
		return nil, errors.New("that was not found" + trip.ending())
	}
	return trip.last().x, nil
}
