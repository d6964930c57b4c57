package colloc

import (
	"math"
	"testing"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// pulse has thin layers at s = ½ ± half.
func pulse(t *testing.T, m *Mesh, half float64) *Vector {
	u, err := m.Interpolate(func(state []float64, s float64) error {
		state[0] = math.Tanh(100*(s-0.5+half)) - math.Tanh(100*(s-0.5-half))
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return &Vector{U: u, Space: m}
}

func TestDriftMovesLayersByManyWidths(t *testing.T) {
	const half, nudge, move = 0.2, 1e-6, 0.04
	m := NewMesh([]int{1}, 8, 200, true)
	x := pulse(t, m, half)
	tangent := pulse(t, m, half+nudge).Add(-1, pulse(t, m, half-nudge)).Times(0.5 / nudge)
	drift := NewDrift(x, tangent, []float64{1})
	moved := Carry(x.Plus(move, drift.Shape), drift.Moved(move))
	// The area under the pulse is four times its half-width, wherever its phase has gone.
	if area := moved.Means()[0]; math.Abs(area-4*(half+move)) > 0.1*4*move {
		t.Errorf("the area is %g, not %g", area, 4*(half+move))
	}
	if overshoot := moved.Sizes()[0] - 2; math.Abs(overshoot) > 0.01 {
		t.Errorf("the pulse overshoots by %g; the tangent alone does by %g", overshoot, x.Add(move, tangent).Sizes()[0]-2)
	}
}

func TestSolveCyclic(t *testing.T) {
	for n := 2; n < 7; n++ {
		diagonal, beside, want, b := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range n {
			diagonal[i], beside[i], want[i] = 3+math.Sin(float64(i)), math.Cos(float64(3*i)), float64(i*i-2)
		}
		for i := range n {
			next := (i + 1) % n
			b[i] += diagonal[i]*want[i] + beside[i]*want[next]
			b[next] += beside[i] * want[i]
		}
		solveCyclic(diagonal, beside, b)
		if dense.AddScaled(b, -1, want); !(dense.MaxAbs(b) < 1e-13) {
			t.Errorf("%d unknowns have errors %v", n, b)
		}
	}
}
