package cont

import (
	"cmp"
	"context"
	"errors"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// Every solution passes the gate before a user sees it.

// refinable reports an error of the gate that a finer space may mend.
func refinable(err error) bool {
	_, is := errors.AsType[interface {
		error
		Refinable() bool
	}](err)
	return is
}

// Auditing lets a curve refine its space until a gate is satisfied too.
func Auditing(c *arclength.Curve, gate Gate) {
	tol := c.Tol
	c.Audit = func(x *Vector, scale Scale) space.Estimate { return gate.Audit(x, scale, tol) }
}

// Admit passes a solution that is on no branch through the gate. If its residual is too large, it is
// solved again, in a space that the gate refines.
func (s *Solution) Admit(ctx context.Context) (*Solution, error) {
	return s.admit(ctx, s.System().Unknown)
}

// admit is Admit with other unknowns than the formulation's own.
func (s *Solution) admit(ctx context.Context, unknown []int) (*Solution, error) {
	if s.results.admitted {
		return s, nil
	}
	f := s.Formulation
	c := NewCurve(ctx, f, unknown, s.Tol)
	gate, scale := f.Gate(c.Free), f.System().NaturalScale(s.X, c.Free, nil)
	err := gate.Check(s.X, scale, s.Tol)
	if refinable(err) {
		Auditing(c, gate)
		x, failure := c.Polish(s.X.Clone(), scale)
		if failure == nil {
			s = NewSolution(f, x, s.Tol)
			err = cmp.Or(Accept(f, x, scale, s.Tol), gate.Check(x, scale, s.Tol))
		} else if report.IsFatal(ctx, failure) {
			err = failure
		}
	}
	if err != nil {
		return nil, err
	}
	s.results.admitted = true
	return s, nil
}

// admit passes a point through the gate. If its residual is too large, the locator's curve refines
// by the gate from then on, so that another attempt can succeed.
func (l *Locator) admit(p *Point) error {
	s := p.Solution
	if s.results.admitted {
		return nil
	}
	gate, scale := l.gate, s.Node.Scale
	if s.Formulation != l.Setup.Formulation { // a branch may end on a solution of other equations
		gate = s.Formulation.Gate(nil)
		scale = s.System().NaturalScale(s.X, nil, nil)
	}
	err := gate.Check(s.X, scale, s.Tol)
	if refinable(err) && l.Curve.Audit == nil {
		Auditing(l.Curve, l.gate)
	}
	s.results.admitted = err == nil
	return err
}
