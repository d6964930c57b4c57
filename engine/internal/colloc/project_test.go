package colloc

import (
	"math"
	"testing"
)

// A tail that is cut off has a jump in every derivative. Integrated from the left node, they would swamp it.
func TestProjectionSurvivesAJumpInTheDerivatives(t *testing.T) {
	const cut, rate = 0.51, 60
	tail := func(d int, s float64) float64 {
		if s > cut {
			return 0
		}
		return math.Pow(-rate, float64(d)) * math.Exp(-rate*math.Max(s-0.45, 0))
	}
	mesh := NewMesh([]int{4}, 6, 4, false)
	x := &Vector{Space: mesh, U: mesh.Project(func(dst []float64, _, d int, places []float64) {
		for j, s := range places {
			dst[j] = tail(d, s)
		}
	})}
	for s := 0.55; s < 1; s += 0.01 {
		if value := DerivativeAt(x, 0, 0, s); math.Abs(value) > tail(0, 0.5) {
			t.Fatalf("beyond the cut the projection is %g at %g", value, s)
		}
	}
}
