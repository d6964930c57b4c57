package solve

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// lingers reports whether a periodic solution all but stops somewhere, as it does near a saddle
// and not on a canard.
func (s *Solution) lingers() bool { return slices.Min(s.speeds()) < 0.02 }

// speeds gives, along a periodic solution, the largest rate of any variable by s, over its range.
func (s *Solution) speeds() []float64 {
	least, most := s.Extrema()
	places := s.x.Mesh.Split(func(int) int { return 4 }).Nodes
	speeds, values, slopes := make([]float64, len(places)), make([]float64, len(places)), make([]float64, len(places))
	for v, role := range s.form.Roles {
		s.x.Sample(values, v, 0, places)
		s.x.Sample(slopes, v, 1, places)
		for j := 0; j < len(places) && most[v]-least[v] > 1e-9*math.Abs(most[v]); j++ {
			if role == model.Logarithmic {
				slopes[j] *= math.Exp(values[j])
			}
			speeds[j] = max(speeds[j], math.Abs(slopes[j])/(most[v]-least[v]))
		}
	}
	return speeds
}

// endIfHomoclinic ends a branch on which only the period has been changing while it grew by a
// factor, if nothing bounds it.
func (w *walker) endIfHomoclinic(here *station, factor float64) {
	length := w.length()
	if _, high := w.interval(length); !math.IsInf(high, 1) || w.vary.slot == length || !slices.Contains(w.moving, length) {
		return
	}
	for _, earlier := range slices.Backward(w.stations) {
		for _, p := range without(w.moving, length) {
			if math.Abs(earlier.x.P[p]-here.x.P[p]) > w.tol*here.node.Scale.P[p] {
				return
			}
		}
		if factor*earlier.x.P[length] < here.x.P[length] {
			least, most := here.Extrema()
			formerLeast, formerMost := earlier.Extrema()
			if distance(least, formerLeast)+distance(most, formerMost) < 1e-3*distance(least, most) && here.lingers() {
				w.insert(here.labelled(Homoclinic, &condition{measure: w.builtInAt(length), value: here.x.P[length]}))
				w.end = string(Homoclinic)
			}
			return
		}
	}
}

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
