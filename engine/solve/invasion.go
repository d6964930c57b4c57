package solve

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// A variable that is absent from an orbit, and stays so, can invade where its mean rate of growth
// ⟨∂f/∂u⟩ passes through zero. That is a branch point, and this is its condition. The general one is blurred
// on a long orbit, along which the invader's mode spans many powers of ten.

// invasionRate gives that mean and the mean of its modulus, and reports whether the variable is
// absent, with nothing to produce it.
func (h *shape) invasionRate(x *vector, v int) (rate, size float64, absent bool) {
	eval, count := h.form.System.Evaluator(nil), x.Count()
	out := make([]float64, eval.Outputs()*count)
	err := eval.Linearize(out, colloc.Inputs(nil, h.form.System, x), x.P, count)
	absent = err == nil && x.Sizes()[v] == 0 && dense.MaxAbs(out[v*count:][:count]) == 0
	for t, term := range eval.ByVar {
		coefficient := out[(eval.Equations()+t)*count:][:count]
		switch {
		case term.Equation != v || term.Order > 0:
		case term.Index != v:
			absent = absent && dense.MaxAbs(coefficient) == 0
		default:
			for j, a := range coefficient {
				_, weight := x.Mesh.Point(j)
				rate, size = rate+weight*a, size+weight*math.Abs(a)
			}
		}
	}
	return rate, size, absent
}

// invader finds the variable whose invasion makes a branch point of orbits, and which stays absent as a
// further parameter changes. It gives −1 if there is none.
func (s *Solution) invader(further int) int {
	for v := 0; v < len(s.model.Vars) && s.kind == Orbit && !s.flat; v++ {
		moved := s.x.Clone()
		moved.P[further] += 1e-3 * max(math.Abs(moved.P[further]), 1e-9)
		rate, size, absent := s.invasionRate(s.x, v)
		_, _, stays := s.invasionRate(moved, v)
		if absent && stays && math.Abs(rate) <= math.Sqrt(s.tol)*max(size, 1/s.x.P[s.length()]) {
			return v
		}
	}
	return -1
}

// withoutInvaders gives the shape in which the variables whose invasion the course follows are held at
// zero, which makes its equations regular.
func (c *course) withoutInvaders() *shape {
	roles := slices.Clone(c.form.Roles)
	for _, kept := range c.conditions {
		if kept.invader > 0 {
			roles[kept.invader-1] = model.Absent
		}
	}
	if slices.Equal(roles, c.form.Roles) {
		return c.shape
	}
	return orbitShape(c.model, roles)
}
