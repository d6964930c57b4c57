package bvp

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// pivotRounding over the tolerance is the ratio of pivots below which rounding may change a solution by more than that.
const pivotRounding = 1e-17

// checkCount refuses conditions that are too many or too few.
func checkCount(m *model.Model, free []int) error {
	conditions, unknowns := len(m.Boundary)+len(m.Integrands), len(m.Vars)+len(free)
	remedy := "add conditions"
	switch {
	case conditions == unknowns:
		return nil
	case conditions > unknowns:
		remedy = "name more parameters to solve for in `free`, or drop conditions"
	case len(free) > 0:
		remedy += ", or name fewer parameters in `free`"
	}
	return fmt.Errorf("there are %d conditions (%d at the boundary, %d integral) for %d unknowns (%d variables, %d free parameters); %s",
		conditions, len(m.Boundary), len(m.Integrands), unknowns, len(m.Vars), len(free), remedy)
}

// Find converges from a guess, and solves for the listed parameters too.
func Find(ctx context.Context, m *model.Model, settings system.Settings, guess *profile.Guess, free []int) (*cont.Solution, error) {
	if err := checkCount(m, free); err != nil {
		return nil, err
	}
	f := newFormulation(m, free)
	start, err := f.collocation.Discretise(guess.Places, guess.Sampler(m.Interval[0], m.Interval[1]-m.Interval[0]), settings.Slots(m))
	if err != nil {
		return nil, err
	}
	c := cont.NewCurve(ctx, f, free, settings.Tol)
	var solution *cont.Solution
	x, err := cont.Converge(f, c, f.collocation.ShowingTerms(start))
	if err == nil {
		solution, err = cont.NewSolution(f, x, settings.Tol).Admit(ctx)
	}
	if err != nil {
		return nil, report.Explain(ctx, err, "no solution was found"+system.AtParams(m, start.P),
			"Give a closer `guess`, or solve at easier parameters and use :move_to; beyond a fold there may be none")
	}
	if illConditioned(solution, c) && dense.MaxAbs(x.U) > 0 {
		report.Warn(ctx, "the problem is singular here, or so ill-conditioned that rounding may change the solution by far more than `tol`. "+
			"If it has a symmetry, solve on a part of the interval; if its solutions are not isolated, add a condition and a `free` parameter")
	}
	return solution, nil
}

// illConditioned reports whether rounding may change a solution by more than its tolerance. A pivot is also
// small if a free parameter is 0 and its scale is too, so a wider scale and that of the values as written are tried.
func illConditioned(s *cont.Solution, c *arclength.Curve) bool {
	regular := func(scale space.Scale) bool {
		_, det, err := c.Directions(s.X, scale)
		return err == nil && det.PivotRatio >= max(pivotRounding/s.Tol, cont.SingularPivots)
	}
	sys := s.System()
	natural := sys.NaturalScale(s.X, c.Free, nil)
	if regular(natural) {
		return false
	}
	if widened, raised := sys.Widened(s.X, c.Free, natural); raised && regular(widened) {
		return false
	}
	written := map[int]float64{}
	for _, p := range sys.Unknown {
		written[p] = max(natural.P[p], cmp.Or(math.Abs(sys.Model.Defaults[p]), 1))
	}
	return !regular(sys.NaturalScale(s.X, c.Free, written))
}
