package solve

import (
	"errors"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// converge solves from a rough guess, and then again in the scale of the solution, so that the
// tolerance is relative to that and not to the guess.
func (h *shape) converge(c *arclength.Curve, guess *vector) (*vector, error) {
	guess = h.showingTerms(guess)
	scale := h.naturalScale(guess, c.Free, nil)
	x, err := c.Solve(guess.Clone(), scale)
	for round := 0; errors.Is(err, dense.ErrSingular) && x != nil && x.Mesh != guess.Mesh && round < 3; round++ {
		scale = h.naturalScale(x, c.Free, nil) // a finer mesh has found a term that the first scale did not know
		x, err = c.Solve(x, scale)
	}
	for round := 0; err == nil && round < 6; round++ {
		x = h.snap(c, x, scale)
		before, shrunk := scale, false
		scale = h.naturalScale(x, c.Free, nil)
		for v, size := range scale.Var {
			shrunk = shrunk || size < 0.01*before.Var[v]
		}
		for _, p := range c.Free {
			shrunk = shrunk || h.settable(p) && scale.P[p] < 0.01*before.P[p]
		}
		if !shrunk {
			return x, h.check(x, scale, c.Tol)
		}
		x, err = c.Solve(x, scale)
	}
	if err == nil {
		err = arclength.ErrDiverged
	}
	return nil, err
}

// snap sets to zero the unknowns that are far below their scale, if the equations agree.
func (h *shape) snap(c *arclength.Curve, x *vector, scale sizes) *vector {
	const tiny = 1e-9
	before := x.Sizes()
	if exact := h.withoutNoise(c, x, scale); exact != nil {
		return exact
	}
	small := func(v int) bool { return before[v] < tiny*scale.Var[v] && h.form.Roles[v] == model.Plain }
	snapped := zeroed(x, small)
	if slices.Equal(snapped.Sizes(), before) {
		return x
	}
	settled := snapped.Clone()
	if c.Settle(settled, scale) != nil {
		return x
	}
	after := settled.Sizes()
	return zeroed(settled, func(v int) bool { // a value that does not come back was an error of the iteration
		return small(v) && after[v] <= max(1e-3*before[v], 1e-16*scale.Var[v]) && after[v] != before[v]
	})
}

// withoutNoise sets to zero the free parameters that are only rounding, and the variables that go with
// them, if the gate sees no difference. Otherwise it gives nil.
func (h *shape) withoutNoise(c *arclength.Curve, x *vector, scale sizes) *vector {
	before := x.Sizes()
	exact := zeroed(x, func(v int) bool { return before[v] < noiseShare*scale.Var[v] && h.form.Roles[v] == model.Plain })
	for _, p := range c.Free {
		if h.settable(p) {
			exact.P[p] = denoised(x.P[p], noiseShare*scale.P[p])
		}
	}
	if slices.Equal(exact.P, x.P) || h.inspector(c.Free).check(exact, h.naturalScale(exact, c.Free, nil), c.Tol) != nil {
		return nil
	}
	return exact
}

// zeroed returns x with some variables set to zero.
func zeroed(x *vector, chosen func(v int) bool) *vector {
	result := x.Clone()
	for v := range x.Variables() {
		switch {
		case !chosen(v):
		case x.Mesh == nil:
			result.U[v] = 0
		default:
			x.Mesh.Clear(result.U, v)
		}
	}
	return result
}
