package orbit

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// A variable that is absent from an orbit, and stays so, can invade where its mean rate of growth
// ⟨∂f/∂u⟩ passes through zero. That is a branch point, and this is its condition. The general one is blurred
// on a long orbit, along which the invader's mode spans many powers of ten.

// invasionRate gives that mean and the mean of its modulus, and reports whether the variable is
// absent, with nothing to produce it.
func invasionRate(sys *system.System, x *Vector, v int) (rate, size float64, absent bool) {
	eval, count := sys.Form.System.Evaluator(nil), x.Count()
	out := make([]float64, eval.Outputs()*count)
	err := eval.Linearize(out, x.Inputs(nil, sys.Form.System), x.P, count)
	absent = err == nil && x.Sizes()[v] == 0 && dense.MaxAbs(out[v*count:][:count]) == 0
	for t, term := range eval.ByVar {
		coefficient := out[(eval.Equations()+t)*count:][:count]
		switch {
		case term.Equation != v || term.Order > 0:
		case term.Index != v:
			absent = absent && dense.MaxAbs(coefficient) == 0
		default:
			for j, a := range coefficient {
				_, weight := colloc.MeshOf(x).Point(j)
				rate += weight * a
				size += weight * math.Abs(a)
			}
		}
	}
	return rate, size, absent
}

func invasionEquation(v int) *cont.Equation {
	return &cont.Equation{Residual: func(_ context.Context, s *cont.Solution) (float64, error) {
		rate, _, _ := invasionRate(s.System(), s.X, v)
		return rate, nil
	}}
}

// Track keeps a branch point by the variable that invades there, if one does and stays absent along the curve.
func (f *formulation) Track(_ context.Context, from *cont.Solution, setup *cont.Setup, kept *cont.Condition) (*cont.Setup, error) {
	if kept.Label != cont.BranchPoint {
		return setup, nil
	}
	moved, further := from.X.Clone(), setup.Primary.Slot
	moved.P[further] += furtherShare * max(math.Abs(moved.P[further]), furtherFloor)
	for v := range from.Model().Vars {
		rate, size, absent := invasionRate(f.System(), from.X, v)
		_, _, stays := invasionRate(f.System(), moved, v)
		if absent && stays && math.Abs(rate) <= math.Sqrt(from.Tol)*max(size, 1/from.Slot(model.Length)) {
			kept.Variable = v + 1
			break
		}
	}
	return setup, nil
}

// withoutInvaders gives the formulation in which the variables whose invasion a setup follows are held at
// zero, which makes its equations regular.
func (f *formulation) withoutInvaders(setup *cont.Setup) *formulation {
	own := f.System().Form.Roles
	roles := slices.Clone(own)
	for _, kept := range setup.Conditions {
		if kept.Variable > 0 {
			roles[kept.Variable-1] = model.Absent
		}
	}
	if slices.Equal(roles, own) {
		return f
	}
	return newFormulation(f.System().Model, roles)
}
