package solve

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// refinedAtKinks gives the orbit on a mesh that closes in on the jumps of its Jacobian, which
// abs or ifelse make, and leaves the solver linearised there.
func (s *Solution) refinedAtKinks(solver *colloc.Solver) (*Solution, error) {
	for range 14 {
		mesh := s.x.Mesh
		count, jumps := mesh.Count(), map[int]bool{}
		gap := func(j int) float64 {
			from, _ := mesh.Point(j % count)
			to, _ := mesh.Point((j + 1) % count)
			return to - from - math.Floor(to-from)
		}
		solver.Terms(func(term expr.Entry, a []float64) {
			rise := func(j int) float64 { return math.Abs(a[(j+1)%count] - a[j%count]) }
			for j := 1; j <= count && term.Order == 0; j++ {
				if rise(j)/gap(j) > 4*max(rise(j-1)/gap(j-1), rise(j+1)/gap(j+1)) && rise(j)*gap(j) > 0.01*s.tol*dense.MaxAbs(a) {
					jumps[j%count/mesh.Points()], jumps[(j+1)%count/mesh.Points()] = true, true
				}
			}
		})
		if len(jumps) == 0 || mesh.Intervals() > mesh.Limit()/8 {
			break
		}
		s = s.solution(s.x.On(mesh.Split(func(i int) int {
			if jumps[i] {
				return 4
			}
			return 1
		})), s.tol)
		if err := solver.Linearize(s.x); err != nil {
			return nil, err
		}
	}
	return s, nil
}

const jumpRemedy = "the equations jump along this solution, which their derivatives do not show; write the step as a steep tanh"

// jumps reports whether the equations are discontinuous in the state along the solution. It
// bisects the chord between each two Gauss points, with time and the highest derivatives held.
func (s *Solution) jumps() bool {
	if s.flat || !s.model.Kinked() {
		return false
	}
	found, _ := s.discontinuous.get(func() (bool, error) {
		system, count := s.form.System, s.x.Count()
		eval, near := system.Evaluator(nil), colloc.Inputs(nil, system, s.x)
		far, middle := slices.Clone(near), slices.Clone(near)
		for v := range system.Variables() {
			for d := range max(system.Reach(v), 1) {
				row := far[system.Input(v, d)*count:][:count]
				copy(row, row[1:])
			}
		}
		var values [3][]float64 // at near, far and middle
		for i, in := range [][]float64{near, far, middle} {
			if values[i] = make([]float64, eval.Equations()*count); eval.Residual(values[i], in, s.x.P, count) != nil {
				return false, nil
			}
		}
		sizes := make([]float64, eval.Equations())
		for j, value := range values[0] {
			sizes[j/count] = max(sizes[j/count], math.Abs(values[1][j]-value), 1e-300)
		}
		change := func(a, b []float64, j int) (largest float64) {
			for i, size := range sizes {
				largest = max(largest, math.Abs(a[i*count+j]-b[i*count+j])/size)
			}
			return largest
		}
		for range 24 {
			for j := range middle {
				middle[j] = (near[j] + far[j]) / 2
			}
			if eval.Residual(values[2], middle, s.x.P, count) != nil {
				return false, nil
			}
			for j := range count {
				in, out := near, values[0]
				if change(values[0], values[2], j) > change(values[2], values[1], j) {
					in, out = far, values[1]
				}
				copyColumn(in, middle, j, count)
				copyColumn(out, values[2], j, count)
			}
		}
		for j := range count {
			if change(values[0], values[1], j) > 1e-3 {
				return true, nil
			}
		}
		return false, nil
	})
	return found
}

func copyColumn(dst, src []float64, column, width int) {
	for j := column; j < len(src); j += width {
		dst[j] = src[j]
	}
}
