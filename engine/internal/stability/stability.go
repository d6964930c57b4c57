// Package stability finds and defines the bifurcations that show in a list of eigenvalues or of multipliers,
// for any kind of solution that has one.
package stability

import (
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// The labels.
const (
	Hopf           cont.Label = "hopf"
	PeriodDoubling cont.Label = "period_doubling"
	Torus          cont.Label = "torus"
	BogdanovTakens cont.Label = "bogdanov_takens"
	Resonance      cont.Label = "resonance"
)

// Growth is the real part of eigenvalue j, or 0 if rounding could have made it.
func Growth(values []complex128, j int) float64 {
	noise := ownRounding * cmplx.Abs(values[j])
	for _, λ := range values {
		noise = max(noise, sharedRounding*cmplx.Abs(λ))
	}
	return scalar.Chop(real(values[j]), noise)
}

// PairNear finds the two numbers, conjugate or both real, that are nearest to two references. Their
// sum and product are smooth where they collide.
func PairNear(values []complex128, first, second complex128) (sum, product float64, rest []complex128) {
	best, chosen := math.Inf(1), [2]int{-1, -1}
	for i, a := range values {
		for j, b := range values {
			paired := i != j && (imag(a) == 0 && imag(b) == 0 || a == cmplx.Conj(b))
			if distance := cmplx.Abs(a-first) + cmplx.Abs(b-second); paired && distance < best {
				best, chosen = distance, [2]int{i, j}
				sum, product = real(a+b), real(a*b)
			}
		}
	}
	for i, value := range values {
		if i != chosen[0] && i != chosen[1] {
			rest = append(rest, value)
		}
	}
	return sum, product, rest
}

// explained reports whether value j is the real one whose zero makes a point a fold or branch point.
func explained(p *cont.Point, values []complex128, j int) bool {
	return (p.Label() == cont.Fold || p.Label() == cont.BranchPoint) && j == dense.Nearest(values, 0) && imag(values[j]) == 0
}
