package cont

import (
	"context"
	"math"

	"github.com/rpslua/rpslua/engine/internal/arclength"
)

// Condition is what singles out a point of a branch, and what a tracked curve keeps.
type Condition struct {
	Label Label
	// Measure takes the Value. At a fold or cusp it is what turns on the Parent's curve.
	Measure Measure
	Value   float64
	// Parent is the setup of the branch that has the fold, cusp or branch point.
	Parent *Setup
	// Reference is near the eigenvalue, multiplier or peak of the spectrum that is meant. On a tracked
	// curve it moves, and each solution holds its own in ReferenceSlots slots that begin at ReferenceSlot.
	Reference     Eigenvalue
	ReferenceSlot int
	// Multiple says that several such points, with different references, may coincide.
	Multiple bool
	// Variable counts from 1 to the one variable that the condition concerns, if there is such a one.
	Variable int

	// A straight line keeps Measure − gradient·lead at the Value.
	lead     int
	gradient float64
}

// Eigenvalue is a point of a spectrum, with its wavenumber if it has one.
type Eigenvalue struct {
	K      float64
	Lambda complex128
}

// ReferenceSlots is the number of slots that hold an Eigenvalue.
const ReferenceSlots = 3

// Equation is that of a condition which only its kind of solution knows.
type Equation struct {
	// Residual vanishes where the condition holds.
	Residual func(context.Context, *Solution) (float64, error)
	// Constraint, if there is one, is a faster form of it, for all solutions of one setup.
	Constraint func(context.Context, *Setup) arclength.Constraint
	// Follow, if there is one, gives the reference eigenvalue of a solution that still holds a neighbour's.
	Follow func(context.Context, *Solution) (Eigenvalue, error)
	// Noise is the residual's relative rounding error, if that is more than usual.
	Noise float64
}

// ReferenceAt gives the reference eigenvalue of a solution.
func (c *Condition) ReferenceAt(x *Vector) Eigenvalue {
	if c.ReferenceSlot == 0 {
		return c.Reference
	}
	p := x.P[c.ReferenceSlot:]
	return Eigenvalue{K: p[0], Lambda: complex(p[1], p[2])}
}

// SetReference changes it.
func (c *Condition) SetReference(x *Vector, reference Eigenvalue) {
	copy(x.P[c.ReferenceSlot:], []float64{reference.K, real(reference.Lambda), imag(reference.Lambda)})
}

// AttachReference adds the slots for the reference to x.
func (c *Condition) AttachReference(x *Vector) {
	c.ReferenceSlot = len(x.P)
	x.P = append(x.P, make([]float64, ReferenceSlots)...)
	c.SetReference(x, c.Reference)
}

// equation is nil for a level of a measure, and for most folds and branch points.
func (c *Condition) equation(f Formulation) *Equation {
	if definer, has := f.(Definer); has {
		return definer.Define(c)
	}
	return nil
}

// Residual vanishes where a condition holds that is a function of the solution alone.
func (c *Condition) Residual(ctx context.Context, s *Solution) (float64, error) {
	if equation := c.equation(s.Formulation); equation != nil && equation.Residual != nil {
		return equation.Residual(ctx, s)
	}
	value, err := c.Measure.Of(ctx, s)
	return value - c.gradient*s.X.P[c.lead] - c.Value, err
}

// Constraint is the condition on the curve of a setup.
func (c *Condition) Constraint(ctx context.Context, on *Setup) arclength.Constraint {
	equation := c.equation(on.Formulation)
	switch {
	case equation != nil && equation.Constraint != nil:
		return equation.Constraint(ctx, on)
	case equation == nil && c.Label == BranchPoint:
		return NewUnfolding(ctx, c.Parent).constraint()
	case equation == nil && c.Parent != nil:
		return c.turnConstraint(ctx)
	}
	return arclength.Scalar(func(x *Vector, _ Scale) (float64, error) { return c.Residual(ctx, on.At(x)) })
}

// turnConstraint is the measure's slope on the parent's curve, times the determinant. That product is smooth,
// even at a branch point.
func (c *Condition) turnConstraint(ctx context.Context) arclength.Constraint {
	curve, reference, p := c.Parent.Curve(ctx), math.NaN(), c.Measure.Slot
	return arclength.Scalar(func(x *Vector, scale Scale) (float64, error) {
		basis, det, err := curve.Directions(x, scale)
		if err != nil {
			return 0, err
		}
		det.PivotRatio = 1
		return scaledDeterminant(det, &reference) * basis[0].P[p] / scale.P[p], nil
	})
}

// ConditionTest labels the points at which a condition holds. If it ends, so does the branch there.
func (l *Locator) ConditionTest(c *Condition, ends bool) *TestFunction {
	return &TestFunction{
		Value: func(p *Point) (float64, error) { return c.Residual(l.Context, p.Solution) },
		Found: func(at *Point, sharp bool) (*Point, error) {
			if !sharp {
				return nil, nil
			}
			event := at.Labelled(c.Label, c)
			if ends {
				event.End = string(c.Label)
			}
			return event, nil
		},
	}
}

// Suits reports whether a condition has all that a formulation needs in order to evaluate it.
func (c *Condition) Suits(f Formulation) bool {
	sys, equation := f.System(), c.equation(f)
	turns := c.Label == Fold || c.Label == Cusp
	switch {
	case (turns || c.Label == BranchPoint) != (c.Parent != nil),
		turns && (c.Measure.Of == nil || c.Measure.Slot < 0),
		c.Variable < 0 || c.Variable > len(sys.Model.Vars) || c.Variable > 0 && equation == nil,
		c.ReferenceSlot != 0 && (c.ReferenceSlot < sys.Width() || equation == nil || equation.Follow == nil):
		return false
	}
	return equation != nil || c.Measure.Of != nil || c.Label == BranchPoint || c.Label != "" && c.Label == f.Traits().Keeps
}
