package cont

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/system"
)

// Track follows the curve on which the condition of a point keeps holding, as one more quantity varies.
func (s *Solution) Track(ctx context.Context, o Options) (*Branch, error) {
	parent, kept, x := s.Setup, *s.Condition, s.X.Clone()
	setup, err := s.trackedSetup(o)
	if tracker, has := s.Formulation.(Tracker); has && err == nil {
		setup, err = tracker.Track(ctx, s, setup, &kept)
	}
	if err != nil {
		return nil, err
	}
	switch equation := kept.equation(setup.Formulation); {
	case kept.Label != "" && kept.Label == s.Formulation.Traits().Keeps:
	case kept.Parent == nil && kept.Measure.Name != "" && kept.Measure.Slot >= 0:
		setup.Free = system.Without(setup.Free, kept.Measure.Slot)
		setup.Held = cmp.Or(kept.Label, parent.Held)
	default:
		if kept.Label == BranchPoint && equation == nil {
			setup = setup.unfolded()
		}
		if equation != nil && equation.Follow != nil {
			kept.AttachReference(x)
		}
		setup.Conditions = append(setup.Conditions, &kept)
	}
	if least := noiseTols * setup.noise(); setup.Tol < least {
		setup.Tol = least
		report.Warn(ctx, "this curve rests on differences of differences, so it is computed to tol = %.0e only", least)
	}
	return setup.branchThrough(ctx, x, nil, o)
}

// trackedSetup is that of the point's branch, with one more quantity free.
func (s *Solution) trackedSetup(o Options) (*Setup, error) {
	parent := s.Setup
	further, err := FindVariable(s.Formulation, o.Vary)
	if err != nil {
		return nil, err
	}
	if parent.Frees(further.Slot) {
		others := slices.DeleteFunc(variablesOf(s.Formulation), func(m Measure) bool { return parent.Frees(m.Slot) })
		return nil, fmt.Errorf("%s already varies along the branch of this point; `vary` must name one more quantity, of: %s",
			further.Name, cmp.Or(strings.Join(namesOf(others), ", "), "(the model has no other parameter)"))
	}
	if o.Hold != "" {
		return nil, errors.New("`hold` has no use here: a tracked curve holds what its branch held, unless `vary` names it")
	}
	setup, err := applyOptions(s.Formulation, system.With(parent.Free, further.Slot), further, o, s, parent)
	if err != nil {
		return nil, err
	}
	setup.Conditions = slices.Clone(parent.Conditions)
	setup.Held = parent.Held
	return setup, nil
}
