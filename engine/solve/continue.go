package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// regular gives the point as one of the branch on which it is regular, such as the equilibrium at which an orbit is born.
func (s *Solution) regular() *cont.Solution {
	point := s.inner
	for point.OnParent != nil {
		point = point.OnParent
	}
	return point
}

// isOnset reports a periodic solution of zero amplitude.
func (s *Solution) isOnset() bool { return s.inner.Formulation.Traits().Keeps == Hopf }

func (o Options) follow(ctx context.Context, from *cont.Solution, how func(*cont.Solution, context.Context, cont.Options) (*cont.Branch, error)) (*Branch, error) {
	options, err := o.checked()
	if err != nil {
		return nil, err
	}
	branch, err := how(from, ctx, options)
	if err != nil {
		return nil, err
	}
	return &Branch{branch}, nil
}

// Continue follows the solution as one quantity varies. A branch that cannot go on keeps what it
// has, with a warning. So does one that is interrupted, without.
func (s *Solution) Continue(ctx context.Context, o Options) (*Branch, error) {
	if s.isOnset() {
		return s.Switch(ctx, o)
	}
	return o.follow(ctx, s.inner, (*cont.Solution).Continue)
}

// Switch follows the branch that leaves a branch point, a Hopf point, a period doubling, or a point at
// which a uniform state becomes unstable to a pattern.
func (s *Solution) Switch(ctx context.Context, o Options) (*Branch, error) {
	point := s.regular()
	if point.Original != nil && point.Label != "" {
		point = point.Original
	}
	return o.follow(ctx, point, switchAt)
}

func switchAt(point *cont.Solution, ctx context.Context, o cont.Options) (*cont.Branch, error) { //nolint:revive // a method's signature
	for _, k := range kinds {
		if k.Switch == nil {
			continue
		}
		if branch, err := k.Switch(ctx, point, o); branch != nil || err != nil {
			return branch, err
		}
	}
	if point.Holds(BranchPoint) != nil {
		return point.SwitchAtBranchPoint(ctx, o)
	}
	return nil, fmt.Errorf("this is %s, and a branch leaves only a branch, hopf or period_doubling point, "+
		"or a point at which a uniform state becomes unstable to a finite wavelength; find one with :first or :find", point.Describe())
}

// Track follows the curve on which what defines the point keeps holding, as one more quantity varies.
func (s *Solution) Track(ctx context.Context, o Options) (*Branch, error) {
	point := s.regular()
	switch {
	case point.Condition != nil:
		return o.follow(ctx, point, (*cont.Solution).Track)
	case point.Label == Instability:
		return nil, errors.New("this instability grows out of the origin in a model with a conservation law, and cannot be tracked; " +
			"track a point of :where{max_growth = 1e-5} instead")
	}
	return nil, fmt.Errorf("this is %s, and nothing singles it out that could be kept; :track works from a labelled point, "+
		"such as a fold, branch, hopf, period_doubling, torus or eckhaus point, and from any point of :where", point.Describe())
}

// MoveTo carries the solution by continuation to other values of parameters, wavelength or speed, along a
// straight line in them, and round any folds. A tolerance of 0 keeps the solution's own.
func (s *Solution) MoveTo(ctx context.Context, values map[string]float64, tol float64) (*Solution, error) {
	switch err := checkTol(tol); {
	case err != nil:
		return nil, err
	case !dense.Finite(slices.Collect(maps.Values(values))):
		return nil, errors.New("a value to move to is not finite")
	case s.isOnset():
		return nil, errors.New("this solution has zero amplitude; use :switch for those that grow from it, or :track for the curve of such points")
	}
	return found(s.inner.MoveTo(ctx, values, cmp.Or(tol, s.Tol())))
}
