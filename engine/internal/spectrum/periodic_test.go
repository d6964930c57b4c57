package spectrum

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"
)

var standard = Options{Floor: -1, Tol: 1e-8}

func TestLambdaOmegaWavesHaveTheirExactSpectrum(t *testing.T) {
	for _, c := range []struct{ q, β float64 }{{0.3, 1}, {0.44, 1}, {0.45, 1}, {0.6, 1}, {0.8, 0}, {0.2, 3}, {0.3, 3}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			op, period := lambdaOmega(c.q, c.β), 2*math.Pi/c.q
			exact := func(k float64) []complex128 { return lambdaOmegaExact(c.q, c.β, k) }
			p := must(NewPeriodic(op, standard))(t)
			for _, k := range []float64{0, 0.0371, -0.4, c.q / 2} {
				sameEigenvalues(t, p, k, folded(period, k, exact), 1e-9)
			}
			top := must(p.Rightmost(t.Context()))(t)
			if op.Origin.Diffusion > 0 && top != (Point{}) {
				t.Errorf("a stable wave has its rightmost point at %v", top)
			}
			near(t, "growth", real(top.Lambda), maximum(func(k float64) float64 { return real(exact(k)[0]) }, 0, 3, 3000), 1e-11)
			first := must(p.Curves(t.Context()))(t)[0]
			for _, point := range first {
				if values := exact(point.K); c.q < 0.5 && cmplx.Abs(point.Lambda-values[0]) > 1e-9 {
					t.Fatalf("the first curve has %v, want %v", point, values[0])
				}
			}
			near(t, "first end", real(first[0].Lambda), -1, 0)
			near(t, "last end", real(first[len(first)-1].Lambda), -1, 0)
		})
	}
}
