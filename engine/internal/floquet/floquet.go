// Package floquet finds the eigenvalues of a long product of matrices without forming it, so that
// each Floquet multiplier has a small relative error however far it is from the others.
package floquet

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

const epsilon = 0x1p-52

var (
	errNotFinite = errors.New("the Floquet multipliers cannot be computed: the linearised flow along the orbit " +
		"is not finite; check that the equations are differentiable there")
	errNoConvergence = errors.New("the Floquet multipliers cannot be computed: the periodic QR iteration " +
		"does not converge; try a different mesh or tolerance")
)

// Exponents returns the logarithms of the eigenvalues of Γ_(K−1)···Γ_0, by falling real part, with
// the upper member of each conjugate pair first. The n×n factors follow one another in the slice,
// which may be overwritten. A real multiplier has imaginary part exactly 0 or π, and a zero one has
// real part −∞.
//
// The result is exact for factors that are each perturbed by a small multiple of their own rounding
// error, so a single factor must not itself be too ill-conditioned for the accuracy wanted.
func Exponents(factors []float64, n int) ([]complex128, error) {
	if n == 0 {
		return nil, nil
	}
	if n < 0 || len(factors) == 0 || len(factors)%(n*n) != 0 {
		return nil, fmt.Errorf("%d numbers are not a sequence of %d×%d matrices", len(factors), n, n)
	}
	if !(dense.MaxAbs(factors) <= math.MaxFloat64) {
		return nil, errNotFinite
	}
	noise := 4 * epsilon * float64(len(factors)/n)
	var upper []complex128
	for _, block := range irreducible(factors, n) {
		part := restrict(factors, n, block)
		balance(part, len(block))
		c := merge(part, len(block))
		c.noise = noise
		c.reduce()
		var err error
		if upper, err = c.iterate(upper); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(upper, dense.ByFallingRealPart)
	exponents := make([]complex128, 0, n)
	for _, z := range upper {
		exponents = append(exponents, z)
		if imag(z) != 0 && imag(z) != math.Pi {
			exponents = append(exponents, cmplx.Conj(z))
		}
	}
	return exponents, nil
}
