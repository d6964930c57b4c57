package spectrum

import (
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// within returns the parts of an arc that lie in a box. One that crosses a side ends on it.
func (a arc) within(b box, follow follower) []arc {
	var parts []arc
	var part arc
	for i, r := range a {
		inside := b.contains(r.λ)
		if i > 0 && inside != b.contains(a[i-1].λ) {
			end, ok := onSide(a[i-1], r, b, follow)
			if ok {
				part = append(part, end)
			}
		}
		if inside {
			part = append(part, r)
		}
		if len(part) > 0 && (!inside || i == len(a)-1) {
			parts = append(parts, part)
			part = nil
		}
	}
	return parts
}

// onSide finds where the curve between two eigenvalues crosses a side of a box, unless that is
// at one of them.
func onSide(from, to eigenvalue, b box, follow follower) (eigenvalue, bool) {
	accuracy := sideAccuracy * (cmplx.Abs(from.λ) + cmplx.Abs(to.λ))
	for _, end := range []complex128{from.λ, to.λ} {
		if b.contains(end) && end == b.nearestOnSide(end) {
			return eigenvalue{}, false
		}
	}
	for range sideSteps {
		before := func(k float64) bool { return b.contains(between(from, to, k)) == b.contains(from.λ) }
		k, _ := scalar.Bisect(before, from.k, to.k, 0)
		r, ok := follow(k, guess{between(from, to, k), 0})
		side := b.nearestOnSide(r.λ)
		switch {
		case !ok:
			return r, false
		case cmplx.Abs(r.λ-side) <= accuracy:
			r.λ = side
			return r, true
		case b.contains(r.λ) == b.contains(from.λ):
			from = r
		default:
			to = r
		}
	}
	return eigenvalue{}, false
}

// nearestOnSide moves λ to the line of the left side, the top or the bottom, whichever is nearest.
func (b box) nearestOnSide(λ complex128) complex128 {
	level := b.top
	if imag(λ) < 0 {
		level = b.bottom
	}
	if math.Abs(real(λ)-b.left) <= math.Abs(imag(λ)-level) {
		return complex(b.left, imag(λ))
	}
	return complex(real(λ), level)
}
