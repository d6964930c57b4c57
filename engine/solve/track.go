package solve

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Track follows the curve on which what defines the point keeps holding, as one more quantity varies.
func (s *Solution) Track(ctx context.Context, o Options) (*Branch, error) {
	if s.twin != nil {
		return s.twin.Track(ctx, o)
	}
	if s.defined == nil && s.label == Instability {
		return nil, errors.New("this instability grows out of the origin in a model with a conservation law, and cannot be tracked; track a point of :where{max_growth = 1e-5} instead")
	} else if s.defined == nil {
		return nil, fmt.Errorf("this is %s, and nothing singles it out that could be kept; :track works from a labelled point, "+
			"such as a fold, branch, hopf, period_doubling, torus or eckhaus point, and from any point of :where", s.what())
	}
	vary, err := s.variable(o.Vary)
	if err != nil {
		return nil, err
	}
	parent, kept, x := s.course, *s.defined, s.x.Clone()
	if slices.Contains(parent.moving, vary.slot) {
		others := slices.DeleteFunc(s.measures(nil), func(m measure) bool { return m.slot < 0 || slices.Contains(parent.moving, m.slot) })
		return nil, fmt.Errorf("%s already varies along the branch of this point; `vary` must name one more quantity, of: %s", vary.name, orNone(namesOf(others)))
	}
	if o.Hold != "" {
		return nil, errors.New("`hold` has no use here: a tracked curve holds what its branch held, unless `vary` names it")
	}
	c, err := newCourse(s.shape, with(parent.moving, vary.slot), vary, o, s, parent)
	if err != nil {
		return nil, err
	}
	if c.conditions = slices.Clone(parent.conditions); kept.label == PushedPulled { // as a pushed front its condition is exact
		c = c.reshaped(c.selecting(pushed, c.front.lead))
	}
	switch {
	case s.flat && s.periodic() && kept.label == Hopf: // its shape keeps that
	case kept.parent == nil && kept.measure.name != "" && kept.measure.slot >= 0:
		c.moving = without(c.moving, kept.measure.slot)
		c.homoclinic = kept.label == Homoclinic
	case kept.label == BranchPoint && s.invader(vary.slot) >= 0:
		kept.invader = s.invader(vary.slot) + 1
		c.conditions = append(c.conditions, &kept)
	case kept.label == BranchPoint:
		c = c.unfolded()
		fallthrough
	default:
		if err := kept.prepare(ctx, s, x); err != nil {
			return nil, err
		}
		c.conditions = append(c.conditions, &kept)
	}
	c.homoclinic = c.homoclinic || parent.homoclinic
	if least := 1e3 * c.noise(); c.tol < least {
		c.tol = least
		warn(ctx, fmt.Sprintf("this curve rests on differences of differences, so it is computed to tol = %.0e only", least))
	}
	return c.setOut(ctx, x, nil, o)
}

// prepare gives a condition the slots for its guide, if it needs one.
func (c *condition) prepare(ctx context.Context, s *Solution, x *vector) (err error) {
	if c.onPeak(s.shape) && c.label == "" {
		if c.guide, err = s.rightmostPoint(ctx); err == nil && c.guide.Lambda == 0 {
			return errors.New("max_growth is 0 for every stable wave; track an eckhaus or instability point instead")
		}
	}
	if c.label == Hopf || c.label == Torus || c.onPeak(s.shape) {
		c.guideSlot, x.P = len(x.P), append(x.P, 0, 0, 0)
		c.setGuide(x, c.guide)
	}
	return err
}

func orNone(names []string) string {
	if len(names) == 0 {
		return "(the model has no other parameter)"
	}
	return strings.Join(names, ", ")
}
