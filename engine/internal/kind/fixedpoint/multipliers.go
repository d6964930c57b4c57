package fixedpoint

import (
	"context"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/floquet"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/internal/uniform"
)

var knownExponents cont.Result[[]complex128]

// exponents gives the logarithms of the eigenvalues of the product of the Jacobians round a cycle, by falling real
// part. The product is not formed, so small multipliers keep their digits. They must not be changed.
func exponents(_ context.Context, s *cont.Solution) ([]complex128, error) {
	return knownExponents.Get(s, func() ([]complex128, error) {
		n, kinetics := s.X.Variables(), uniform.NewKinetics(s.Model(), s.X.P)
		sizes, factors := s.System().NaturalScale(s.X, nil, nil).Var, make([]float64, s.X.Count()*n*n)
		for j := range s.X.Count() {
			jacobian := factors[j*n*n:][:n*n]
			if err := kinetics.Jacobian(jacobian, point(s.X, j), 0); err != nil {
				return nil, err
			}
			for i := range jacobian { // the user's units may be very unequal
				jacobian[i] *= sizes[i%n] / sizes[i/n]
			}
		}
		return floquet.Exponents(factors, n)
	})
}

func finiteExponents(ctx context.Context, s *cont.Solution) ([]complex128, error) {
	values, err := exponents(ctx, s)
	var finite []complex128
	for _, value := range values {
		finite = append(finite, complex(max(real(value), leastExponent), imag(value)))
	}
	return finite, err
}

// multipliers gives the tests and conditions that rest on the exponents.
var multipliers = stability.Multipliers{Exponents: finiteExponents, Rough: finiteExponents}
