package profile

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// JumpRemedy says why a solution along which the equations jump has no derivatives.
const JumpRemedy = "the equations jump along this solution, which their derivatives do not show; write the step as a steep tanh"

// WarnOfJumps tells that a branch may be wrong for that reason.
func WarnOfJumps(ctx context.Context, half *cont.HalfBranch) {
	if Jumps(half.Last()) {
		report.Warn(ctx, "special points may be missing or misplaced, since "+JumpRemedy)
	}
}

var discontinuous cont.Result[bool]

// Jumps reports whether the equations are discontinuous in the state along a solution.
func Jumps(s *cont.Solution) bool {
	if s.X.Plain() || !s.Model().Kinked() {
		return false
	}
	found, _ := discontinuous.Get(s, func() (bool, error) { return findJump(s.System().Form.System, s.X), nil })
	return found
}

// findJump bisects the chord between each two Gauss points, with time and the highest derivatives held. It
// keeps the half over which the equations change more.
func findJump(equations *expr.System, x *Vector) bool {
	eval, count := equations.Evaluator(nil), x.Count()
	type end struct{ in, out []float64 }
	evaluated := func(in []float64) (end, bool) {
		out := make([]float64, eval.Equations()*count)
		return end{in, out}, eval.Residual(out, in, x.P, count) == nil
	}
	near, finite := evaluated(x.Inputs(nil, equations))
	next := slices.Clone(near.in)
	for v := range equations.Variables() {
		for d := range max(equations.Reach(v), 1) {
			row := next[equations.Input(v, d)*count:][:count]
			copy(row, row[1:])
		}
	}
	far, alsoFinite := evaluated(next)
	if !finite || !alsoFinite {
		return false
	}
	sizes := make([]float64, eval.Equations())
	for j, value := range near.out {
		sizes[j/count] = max(sizes[j/count], math.Abs(far.out[j]-value), scalar.Tiny)
	}
	change := func(a, b end, j int) (largest float64) {
		for i, size := range sizes {
			largest = max(largest, math.Abs(a.out[i*count+j]-b.out[i*count+j])/size)
		}
		return largest
	}
	halfway := make([]float64, len(near.in))
	for range jumpHalvings {
		for j := range halfway {
			halfway[j] = (near.in[j] + far.in[j]) / 2
		}
		middle, finite := evaluated(halfway)
		if !finite {
			return false
		}
		for j := range count {
			replaced := near
			if change(near, middle, j) > change(middle, far, j) {
				replaced = far
			}
			copyColumn(replaced.in, middle.in, j, count)
			copyColumn(replaced.out, middle.out, j, count)
		}
	}
	for j := range count {
		if change(near, far, j) > jumpShare {
			return true
		}
	}
	return false
}

func copyColumn(dst, src []float64, column, width int) {
	for j := column; j < len(src); j += width {
		dst[j] = src[j]
	}
}
