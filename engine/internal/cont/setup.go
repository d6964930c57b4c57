package cont

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/system"
)

// Setup says what is free along a segment of a branch, and what holds. It is immutable once it is in use.
type Setup struct {
	Formulation Formulation
	// Free lists the parameters and slots that are unknown. The Primary one is that which the user varies.
	Free       []int
	Primary    Measure
	Conditions []*Condition
	Bounds     []Bound
	Monitors   []Monitor
	Tol        float64
	// Stability asks for the whole spectrum to be watched.
	Stability bool
	// EndpointOnly marks a setup of which only the last solution is wanted.
	EndpointOnly bool
	// Held is the label of a point that is tracked by holding one of its slots.
	Held Label

	// inherited holds the scales that parameters had on the branch from which this one starts.
	inherited map[int]float64
}

// NewCurve sets up a formulation's equations for one solve, with the listed slots unknown.
func NewCurve(ctx context.Context, f Formulation, free []int, tol float64) *arclength.Curve {
	return f.Curve(ctx, &Setup{Formulation: f, Free: free, Tol: tol, EndpointOnly: true})
}

// Curve sets up the equations with the conditions.
func (c *Setup) Curve(ctx context.Context) *arclength.Curve {
	curve := c.Formulation.Curve(ctx, c)
	curve.Noise = c.noise()
	for _, condition := range c.Conditions {
		curve.Constraints = append(curve.Constraints, condition.Constraint(ctx, c))
	}
	return curve
}

// System is that of the formulation.
func (c *Setup) System() *system.System { return c.Formulation.System() }

// Measure finds one of the setup's measures.
func (c *Setup) Measure(name string) (Measure, error) {
	return FindMeasure(c.Formulation, name, c.Monitors)
}

// Describe names the values of what is free.
func (c *Setup) Describe(x *Vector) string { return c.System().Describe(x, c.Free) }

// Frees reports whether a slot is unknown.
func (c *Setup) Frees(slot int) bool { return slices.Contains(c.Free, slot) }

// Keeps finds the condition with a label.
func (c *Setup) Keeps(label Label) *Condition {
	for _, condition := range c.Conditions {
		if condition.Label == label {
			return condition
		}
	}
	return nil
}

// Ordinary reports a branch of regular solutions that a user sees, on which all special points are sought.
func (c *Setup) Ordinary() bool {
	return !c.EndpointOnly && len(c.Conditions) == 0 && c.Formulation.Traits().Keeps == ""
}

// Tracks is the label of the one condition of a curve that a user sees, and otherwise empty.
func (c *Setup) Tracks() Label {
	if c.EndpointOnly || len(c.Conditions) != 1 {
		return ""
	}
	return c.Conditions[0].Label
}

// Reformulated returns the setup for another formulation, with that one's unknowns.
func (c *Setup) Reformulated(f Formulation) *Setup {
	other := *c
	other.Formulation = f
	other.Free = slices.DeleteFunc(slices.Clone(c.Free), func(p int) bool { return slices.Contains(c.System().Unknown, p) })
	other.Free = append(other.Free, f.System().Unknown...)
	return &other
}

// Freeing returns the setup with one more slot unknown.
func (c *Setup) Freeing(slot int) *Setup {
	other := *c
	other.Free = system.With(c.Free, slot)
	return &other
}

// At makes a solution of the setup, which need not lie on its curve.
func (c *Setup) At(x *Vector) *Solution {
	s := NewSolution(c.Formulation, x, c.Tol)
	s.Setup = c
	return s
}

// noise is the rounding error of the conditions, which grows with each difference of a difference.
func (c *Setup) noise() (noise float64) {
	for _, condition := range c.Conditions {
		noise = max(noise, rounding)
		if condition.Parent != nil {
			noise = max(noise, condition.Parent.tangentNoise())
		} else if equation := condition.equation(c.Formulation); equation != nil {
			noise = max(noise, equation.Noise)
		}
	}
	return noise
}

// tangentNoise is the rounding error of the tangent: a central difference keeps two thirds of the digits.
func (c *Setup) tangentNoise() float64 {
	noise := c.noise()
	if c.Formulation.Traits().Differenced {
		noise = max(noise, differenceNoise)
	}
	return math.Cbrt(noise * noise)
}

// Interval gives the bounds of a parameter or slot.
func (c *Setup) Interval(slot int) (low, high float64) {
	own := c.System().NameOf(slot)
	taken := slices.ContainsFunc(c.Monitors, func(m Monitor) bool { return m.Name == own })
	builtIn := slot >= len(c.System().Model.Params)
	for _, bound := range c.Bounds {
		if own != "" && (bound.Name == own && !taken || bound.Name == "."+own && builtIn) {
			return bound.Low, bound.High
		}
	}
	return math.Inf(-1), math.Inf(1)
}

// requireInside refuses a start beyond the bounds.
func (c *Setup) requireInside(ctx context.Context, s *Solution) error {
	for _, bound := range c.Bounds {
		m, _ := c.Measure(bound.Name)
		value, err := m.orNaN(ctx, s)
		if err != nil {
			return err
		}
		if slack := c.Tol * math.Abs(value); value < bound.Low-slack || value > bound.High+slack {
			return fmt.Errorf("the start, where %s = %.10g, is outside the range {%g, %g}; widen `range`, or use :move_to first",
				bound.Name, value, bound.Low, bound.High)
		}
	}
	return nil
}
