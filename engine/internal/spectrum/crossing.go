package spectrum

import (
	"context"
	"math"
	"math/cmplx"
	"slices"
)

// crossing is a point where the spectrum meets the boundary of a window, with 0 ≤ k ≤ π/L.
type crossing struct {
	eigenvalue eigenvalue
	enters     bool // as k rises
}

// crossings finds where a multiplier lies on the unit circle along the boundary. Between their
// wavenumbers the number of eigenvalues in the window is constant, so they tell of every arc
// that reaches into it, however briefly.
func (w *window) crossings(ctx context.Context, known []eigenvalue) ([]crossing, error) {
	var steps [][2]complex128
	err := w.walk(ctx, w.box, 0, known, func(from, to reading, _ complex128) {
		if imag(from.λ) >= 0 && imag(to.λ) >= 0 {
			steps = append(steps, [2]complex128{from.λ, to.λ})
		}
	})
	if err != nil {
		return nil, err
	}
	var found []crossing
	for _, ends := range steps {
		for i, from := range ends {
			for _, x := range w.nodes[from].exponents {
				r, ok := w.findCrossing(ctx, from, ends[1-i]-from, x)
				if !ok {
					continue
				}
				inward := real(r.slope/(1i*(ends[1]-ends[0]))) > 0
				if r.k < 0 {
					r = r.mirror()
					inward = !inward
				}
				same := func(c crossing) bool {
					return math.Abs(c.eigenvalue.k-r.k) < sameCrossingK*w.evans.zone() &&
						cmplx.Abs(c.eigenvalue.λ-r.λ) < samePoint*w.evans.unit(r.λ)
				}
				if !slices.ContainsFunc(found, same) {
					found = append(found, crossing{r, inward})
				}
			}
		}
	}
	return found, ctx.Err()
}

// findCrossing follows an exponent by Newton's method to where it is imaginary, on from + t·h, 0 ≤ t ≤ 1.
func (w *window) findCrossing(ctx context.Context, from, h complex128, x floquetExponent) (eigenvalue, bool) {
	t := 0.0
	for range crossingSteps {
		move := -real(x.value) / real(x.slope*h)
		if math.Abs(real(x.value)) < imaginaryExponent {
			move = 0
		}
		t += move
		if !(t > -crossingOverlap && t < crossingOvershoot) || ctx.Err() != nil {
			break
		}
		λ := from + scaled(h, t)
		expected := x.value + x.slope*scaled(h, move)
		change := cmplx.Abs(expected - x.value)
		if change < crossingAccuracy {
			period := w.evans.period // the exponent is ikL
			return eigenvalue{imag(principal(expected)) / period, λ, complex(0, period) / x.slope}, t < 1+crossingOverlap
		}
		distance := math.Inf(1)
		for _, other := range w.evans.newNode(ctx, λ).exponents {
			d := cmplx.Abs(principal(other.value - expected))
			if d < distance {
				x = other
				distance = d
			}
		}
		if math.IsInf(distance, 1) {
			break
		}
	}
	return eigenvalue{}, false
}
