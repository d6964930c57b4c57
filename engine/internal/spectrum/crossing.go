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
					r, inward = r.mirror(), !inward
				}
				if !slices.ContainsFunc(found, func(c crossing) bool {
					return math.Abs(c.eigenvalue.k-r.k) < 1e-5*w.evans.zone() && cmplx.Abs(c.eigenvalue.λ-r.λ) < 1e-6*w.evans.unit(r.λ)
				}) {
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
	for range 12 {
		move := -real(x.value) / real(x.slope*h)
		if math.Abs(real(x.value)) < 1e-12 {
			move = 0
		}
		if t += move; !(t > -1e-6 && t < 1.2) || ctx.Err() != nil {
			break
		}
		λ, expected := from+scaled(h, t), x.value+x.slope*scaled(h, move)
		if change := cmplx.Abs(expected - x.value); change < 1e-6 {
			return eigenvalue{imag(principal(expected)) / w.evans.period, λ, complex(0, w.evans.period) / x.slope}, t < 1+1e-6
		}
		distance := math.Inf(1)
		for _, candidate := range w.evans.newNode(ctx, λ).exponents {
			if d := cmplx.Abs(principal(candidate.value - expected)); d < distance {
				x, distance = candidate, d
			}
		}
		if math.IsInf(distance, 1) {
			break
		}
	}
	return eigenvalue{}, false
}
