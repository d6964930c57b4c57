package solve

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// roughTol is the tolerance on the way to a solution of which only the end is wanted.
const roughTol = 1e-4

// MoveTo carries the solution by continuation to other values of parameters, wavelength or speed,
// along a straight line in them, and round any folds. A tolerance of 0 keeps the solution's own.
func (s *Solution) MoveTo(ctx context.Context, values map[string]float64, tol float64) (*Solution, error) {
	if err := checkTol(tol); err != nil {
		return nil, err
	} else if !finite(slices.Collect(maps.Values(values))) {
		return nil, errors.New("a value to move to is not finite")
	}
	targets := map[int]float64{}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		m, err := s.variable(name)
		if err != nil {
			return nil, err
		}
		if targets[m.slot] = values[name]; s.kind != Wave && slices.Contains(s.unknown, m.slot) {
			return nil, fmt.Errorf("%s is solved for, so it cannot be set; continue in another parameter, and use :where{%[1]s = …}", name)
		}
	}
	_, length := targets[s.length()]
	if _, speed := targets[s.speed()]; length && speed && !s.inFamily() {
		return nil, errors.New("wavelength and speed determine each other, so only one can be set")
	} else if length && targets[s.length()] <= 0 {
		return nil, errors.New("the wavelength must be positive")
	}
	if tol == 0 {
		tol = s.tol
	}
	return s.carry(ctx, targets, tol)
}

// moveToSettings is MoveTo for all parameters, and some slots.
func (s *Solution) moveToSettings(ctx context.Context, settings Settings, slots map[int]float64) (*Solution, error) {
	targets := maps.Collect(slices.All(settings.Params))
	maps.Copy(targets, slots)
	return s.carry(ctx, targets, settings.Tol)
}

func (s *Solution) carry(ctx context.Context, targets map[int]float64, tol float64) (*Solution, error) {
	if s.flat && s.periodic() {
		return nil, errors.New("this solution has zero amplitude; use :switch for those that grow from it, or :track for the curve of such points")
	}
	unknown := s.unknown
	if _, speed := targets[s.speed()]; speed && s.kind == Wave && !s.inFamily() {
		unknown = []int{s.length()}
	}
	maps.DeleteFunc(targets, func(slot int, value float64) bool { return s.x.P[slot] == value })
	if len(targets) == 0 {
		return s.finish(ctx, unknown, tol)
	}
	for slot := range targets {
		if err := s.requireRegular(slot); err != nil {
			return nil, err
		}
	}
	c := s.line(targets, unknown)
	var trip *trip
	for _, c.tol = range []float64{max(tol, roughTol), tol} {
		if c.flat || c.kind == Front {
			c.tol = tol
		}
		t := newTrail(ctx, c)
		start, err := t.startAt(s.fresh(), nil)
		if err != nil {
			return nil, err
		}
		if opposite(start.node.Slope(c.vary.slot), targets[c.vary.slot]-s.x.P[c.vary.slot]) {
			start.node = start.node.Reversed()
		}
		if trip, err = travel(ctx, c, start, 0.1, Options{}); err != nil || ctx.Err() != nil {
			return nil, errors.Join(err, ctx.Err())
		}
		if last := trip.last(); trip.end == endRange && agree(last.x.P[c.vary.slot], targets[c.vary.slot], 1e-6) {
			end := last.solution(last.fresh(), tol)
			for slot, value := range targets {
				end.x.P[slot] = value
			}
			if last.kind == Front {
				unknown = last.unknown
			}
			if end, err = end.finish(ctx, unknown, tol); err == nil || fatal(ctx, err) {
				return end, err
			}
			trip.end, trip.failure = endFailed, err
		} else if trip.end != endFailed || c.tol == tol {
			break
		}
	}
	least, most := trip.extent(c.vary.slot)
	return nil, fmt.Errorf("the solution could not be carried to %s = %g: its branch was followed over %.8g to %.8g%s. Look at it with :continue",
		c.vary.name, targets[c.vary.slot], least, most, trip.ending())
}

// line is the course to some targets. The one that changes most leads, and may fall back a while.
func (s *Solution) line(targets map[int]float64, unknown []int) *course {
	slots := slices.Sorted(maps.Keys(targets))
	change := func(p int) float64 {
		return math.Abs(targets[p]-s.x.P[p]) / max(math.Abs(targets[p]), math.Abs(s.x.P[p]))
	}
	lead := slots[0]
	for _, p := range slots {
		if change(p) > change(lead) {
			lead = p
		}
	}
	from, to := s.x.P[lead], targets[lead]
	back := from - math.Copysign(max(math.Abs(to-from), math.Abs(from)), to-from)
	if from*to > 0 && back*from < 0.1*from*from {
		back = from / 10
	}
	c := &course{shape: s.shape, moving: slices.Concat(unknown, slots), vary: slotMeasure(s.nameOf(lead), lead), hasty: true, inherited: s.scalesOnBranch()}
	c.bounds = []Bound{{c.vary.name, min(back, to), max(back, to)}}
	for _, p := range without(slots, lead) {
		gradient := (targets[p] - s.x.P[p]) / (to - from)
		c.conditions = append(c.conditions, &condition{measure: slotMeasure("", p), lead: lead, gradient: gradient, value: s.x.P[p] - gradient*from})
	}
	return c
}

// finish converges a solution to a tolerance, as one on no branch.
func (s *Solution) finish(ctx context.Context, unknown []int, tol float64) (*Solution, error) {
	c := s.curve(ctx, unknown, tol)
	x, err := s.converge(c, s.fresh())
	if err != nil {
		return nil, err
	}
	s.still(x, s.naturalScale(x, c.Free, nil), tol)
	end := s.solution(x, tol)
	if s.kind == Front {
		if end, err = end.fitDomain(ctx); err != nil {
			return nil, err
		}
	}
	return end.admit(ctx, unknown)
}

// grow follows the waves that are born at an onset until they have a wavelength, or have gone ten
// times as far the wrong way.
func (s *Solution) grow(ctx context.Context, wavelength float64) (*trip, error) {
	h, err := onsetShape(s.model, Wave, s.x)
	if err != nil {
		return nil, err
	}
	bound := Bound{h.builtIn("wavelength").name, s.x.P[s.length()] / 10, wavelength}
	if born := s.x.P[s.length()]; born > wavelength {
		bound.Low, bound.High = wavelength, 10*born
	}
	c := &course{shape: h, moving: []int{h.speed(), h.length()}, vary: h.builtIn("wavelength"),
		bounds: []Bound{bound}, tol: max(s.tol, roughTol), hasty: true}
	_, start, step, err := c.leaveOnset(ctx, s.fresh())
	if err != nil {
		return nil, err
	}
	trip, err := travel(ctx, c, start, step, Options{MaxSteps: 400})
	return trip, errors.Join(err, ctx.Err())
}
