package colloc

import (
	"math"
	"testing"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// monomial is (s + 1/2)^degree.
func monomial(degree int) exact {
	return func(_, d int, s float64) float64 {
		value := math.Pow(s+0.5, float64(degree-d))
		for j := range d {
			value *= float64(degree - j)
		}
		return value
	}
}

func TestPolynomialsAreHeldExactly(t *testing.T) {
	for _, k := range []int{4, 6, 8} {
		for order := range MaxOrder + 1 {
			f := monomial(k + order - 1)
			m := uneven(NewMesh([]int{order}, k, 3, false))
			x := f.on(NewMesh([]int{order}, k, 2, false)).On(m)
			atPoints, sampled, places := make([]float64, m.Count()), make([]float64, m.Count()), make([]float64, m.Count())
			for j := range places {
				places[j], _ = m.Point(j)
			}
			for d := range order + 2 {
				m.AtPoints(atPoints, x.U, 0, d)
				Sample(sampled, x, 0, d, places)
				for j, s := range places {
					if want := f(0, d, s); !(max(math.Abs(atPoints[j]-want), math.Abs(sampled[j]-want)) < 1e-12*f(0, d, 1)) {
						t.Fatalf("%d points, order %d, derivative %d at %g: %v and %v, want %v", k, order, d, s, atPoints[j], sampled[j], want)
					}
				}
			}
		}
	}
}

func TestInterpolateExtremaAndMean(t *testing.T) {
	wave := sines(2 * math.Pi)
	m := uneven(NewMesh([]int{2, 1, 4}, 8, 24, true))
	u, err := m.Interpolate(func(state []float64, s float64) error {
		for v := range state {
			state[v] = wave(v, 0, s)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	x := &Vector{U: u, Space: m}
	for v, square := range x.Mean(func(_ int, u, _ float64) float64 { return u * u }) {
		low, high := m.Extrema(u, v)
		errors := []float64{wave.distance(x, v, everywhere(m)), low + 1, high - 1, square - 0.5}
		if !(dense.MaxAbs(errors) < 1e-12) {
			t.Errorf("variable %d: the values, least, greatest and mean square have errors %v", v, errors)
		}
	}
}

func TestRadauRuleHasDegree(t *testing.T) {
	for k := 4; k <= maxPoints; k += 2 {
		points, weights := radauRule(k)
		for degree := range 2*k - 1 {
			sum := 0.0
			for j, τ := range points {
				sum += weights[j] * power(τ, degree)
			}
			if want := 1 / float64(degree+1); math.Abs(sum-want) > 1e-14 {
				t.Errorf("%d points give %g for degree %d, not %g", k, sum, degree, want)
			}
		}
	}
}
