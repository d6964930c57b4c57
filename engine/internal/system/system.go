// Package system describes the equations of a solution as every solver sees them: which parameters and
// slots they have, what users call those, and the scale of each unknown.
package system

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/model"
)

// Vector holds all unknowns, and Scale their sizes.
type (
	Vector = space.Vector
	Scale  = space.Scale
)

// System is a form of a model's equations, with the numbers that go with its solutions. It is immutable.
type System struct {
	Model *model.Model
	Form  *model.Form
	// Unknown lists the parameters and slots that one solution determines, such as its period.
	Unknown []int
	// Names holds those of the slots that users see.
	Names map[model.Slot]string
	// Extra counts the numbers that a solution holds after the model's slots.
	Extra int
	// Unbounded marks a domain on which conserved quantities have no mean.
	Unbounded bool
	// Boundary, if there is one, holds conditions on the values that BoundaryValues takes from a solution.
	Boundary       *model.Form
	BoundaryValues func(x *Vector) []float64
}

// Settings holds the values of a model's parameters, and the relative tolerance.
type Settings struct {
	Params []float64
	Tol    float64
}

// Slots gives the parameters with room for all of a model's slots.
func (s Settings) Slots(m *model.Model) []float64 {
	p := make([]float64, m.Width())
	copy(p, s.Params)
	return p
}

// Length is the position of the period, wavelength or length of the domain.
func (s *System) Length() int { return s.Model.Index(model.Length) }

// Speed is the position of the frame's speed.
func (s *System) Speed() int { return s.Model.Index(model.Speed) }

// Unfolding is the position of the forcing that unfolds a branch point.
func (s *System) Unfolding() int { return s.Model.Index(model.Unfolding) }

// Shift is the position of the damping, or reciprocal step in pseudo-time.
func (s *System) Shift() int { return s.Model.Index(model.Shift) }

// Width is the number of parameters and slots of a solution that is on no branch.
func (s *System) Width() int { return s.Model.Width() + s.Extra }

// Solving returns the system with other unknowns.
func (s *System) Solving(unknown ...int) *System {
	other := *s
	other.Unknown = unknown
	return &other
}

// Laws counts the conserved quantities whose means are held.
func (s *System) Laws() int {
	if s.Unbounded {
		return 0
	}
	return len(s.Model.Conserved())
}

// Sources lists the vanishing sources of those laws.
func (s *System) Sources() (list []int) {
	for law := range s.Laws() {
		list = append(list, s.Model.Mean(law)+1)
	}
	return list
}

// Vanishes reports whether a slot is one that the solvers add, and that is 0 at a solution.
func (s *System) Vanishes(slot int) bool {
	return slot == s.Shift() || slices.Contains(s.Sources(), slot)
}

// Settable reports whether a slot is a parameter of the user's, or the mean of a conserved quantity.
func (s *System) Settable(slot int) bool {
	return slot < len(s.Model.Params) || slot >= s.Model.Mean(0) && !s.Vanishes(slot)
}

// NewCurve sets up a curve without its Problem. The sources are unknown, then the pinned and the free
// slots. The Unfolding, if it is free, comes last.
func (s *System) NewCurve(ctx context.Context, pins, free []int, tol float64) *arclength.Curve {
	c := &arclength.Curve{Context: ctx, Tol: tol, Logarithmic: s.Form.Logarithmic(), Pins: pins}
	c.Free = slices.Concat(s.Sources(), pins, Without(free, s.Unfolding()))
	if s.Unfolded(free) {
		c.Free = append(c.Free, s.Unfolding())
	}
	return c
}

// Unfolded reports whether the Unfolding is among some slots.
func (s *System) Unfolded(free []int) bool { return slices.Contains(free, s.Unfolding()) }

// Plain turns the value of an unknown into that of the user's variable.
func (s *System) Plain(v int, value float64) float64 {
	if s.Form.Roles[v] == model.Logarithmic {
		return math.Exp(value)
	}
	return value
}

// PlainState does so in place, for all variables, and returns the state.
func (s *System) PlainState(state []float64) []float64 {
	for v, value := range state {
		state[v] = s.Plain(v, value)
	}
	return state
}

// Means gives the mean of each of the user's variables.
func (s *System) Means(x *Vector) []float64 {
	return x.Mean(func(v int, value, _ float64) float64 { return s.Plain(v, value) })
}

// Totals gives the conserved quantities of a state.
func (s *System) Totals(state []float64) []float64 {
	totals := make([]float64, len(s.Model.Conserved()))
	for law, weights := range s.Model.Conserved() {
		for v, weight := range weights {
			totals[law] += weight * state[v]
		}
	}
	return totals
}

// KeepMeans holds the conserved quantities at the values that they have in x.
func (s *System) KeepMeans(x *Vector) {
	for law, total := range s.Totals(s.Means(x)) {
		x.P[s.Model.Mean(law)] = total
	}
}

// Signed lists the positive variables that no logarithm keeps so.
func (s *System) Signed() (list []int) {
	for v, role := range s.Form.Roles {
		if s.Model.Positive[v] && role == model.Plain {
			list = append(list, v)
		}
	}
	return list
}

// RolesAbove takes logarithms of the positive variables whose least value is above zero.
func RolesAbove(m *model.Model, least []float64) []model.Role {
	roles := make([]model.Role, len(least))
	for v := range roles {
		if m.Positive[v] && least[v] > 0 {
			roles[v] = model.Logarithmic
		}
	}
	return roles
}

// RequireRegular refuses to move a parameter whose being zero has lowered the order of the equations.
func (s *System) RequireRegular(slot int) error {
	if slices.Contains(s.Form.Zeros, slot) {
		return fmt.Errorf("%s = 0 removes a highest derivative, so it cannot be varied from there; "+
			"solve at a small %[1]s, with this solution as the `guess`", s.Model.Params[slot])
	}
	return nil
}

// Without returns a list of slots less one.
func Without(list []int, slot int) []int {
	return slices.DeleteFunc(slices.Clone(list), func(other int) bool { return other == slot })
}

// With returns a list of slots that ends in one.
func With(list []int, slot int) []int { return append(Without(list, slot), slot) }
