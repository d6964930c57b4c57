package cont

import (
	"cmp"
	"errors"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// Converge solves on a formulation's curve from a rough guess, and then again in the scale of the solution, so
// that the tolerance is relative to that and not to the guess.
func Converge(f Formulation, c *arclength.Curve, guess *Vector) (*Vector, error) {
	sys := f.System()
	scale := sys.NaturalScale(guess, c.Free, nil)
	x, err := c.Solve(guess.Clone(), scale)
	if errors.Is(err, dense.ErrSingular) {
		if wide, raised := sys.Widened(guess, c.Free, scale); raised {
			scale = wide
			x, err = c.Solve(guess.Clone(), scale)
		}
	}
	for range rescalesForTerms {
		if !errors.Is(err, dense.ErrSingular) || x == nil || x.Space == guess.Space {
			break
		}
		scale = sys.NaturalScale(x, c.Free, nil)
		x, err = c.Solve(x, scale)
	}
	for range rescales {
		if err != nil {
			break
		}
		x = Snap(f, c, x, scale)
		before := scale
		scale = sys.NaturalScale(x, c.Free, nil)
		if !shrunk(sys, c.Free, before, scale) {
			return x, Accept(f, x, scale, c.Tol)
		}
		x, err = c.Solve(x, scale)
	}
	return nil, cmp.Or(err, arclength.ErrDiverged)
}

func shrunk(sys *system.System, free []int, before, after Scale) bool {
	for v, size := range after.Var {
		if size < shrunkShare*before.Var[v] {
			return true
		}
	}
	return slices.ContainsFunc(free, func(p int) bool { return sys.Settable(p) && after.P[p] < shrunkShare*before.P[p] })
}

// Snap sets to zero the unknowns that are far below their scale, if the equations agree.
func Snap(f Formulation, c *arclength.Curve, x *Vector, scale Scale) *Vector {
	if exact := withoutNoise(f, c, x, scale); exact != nil {
		return exact
	}
	before, roles := x.Sizes(), f.System().Form.Roles
	small := func(v int) bool { return before[v] < snapShare*scale.Var[v] && roles[v] == model.Plain }
	settled := x.Zeroed(small)
	if slices.Equal(settled.Sizes(), before) || c.Settle(settled, scale) != nil {
		return x
	}
	after := settled.Sizes()
	return settled.Zeroed(func(v int) bool {
		return small(v) && after[v] <= max(returnShare*before[v], lastDigit*scale.Var[v]) && after[v] != before[v]
	})
}

// withoutNoise sets to zero the free parameters that are only rounding, and the variables that go with
// them, if the gate sees no difference. Otherwise it gives nil.
func withoutNoise(f Formulation, c *arclength.Curve, x *Vector, scale Scale) *Vector {
	sys, before := f.System(), x.Sizes()
	exact := x.Zeroed(func(v int) bool {
		return before[v] < system.NoiseShare*scale.Var[v] && sys.Form.Roles[v] == model.Plain
	})
	for _, p := range c.Free {
		if sys.Settable(p) {
			exact.P[p] = scalar.Chop(x.P[p], system.NoiseShare*scale.P[p])
		}
	}
	if slices.Equal(exact.P, x.P) || f.Gate(c.Free).Check(exact, sys.NaturalScale(exact, c.Free, nil), c.Tol) != nil {
		return nil
	}
	return exact
}
