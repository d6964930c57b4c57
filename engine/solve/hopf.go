package solve

import (
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// pairNear finds the two numbers, conjugate or both real, that are nearest to two guides. Their
// sum and product are smooth where they collide.
func pairNear(values []complex128, first, second complex128) (sum, product float64, rest []complex128) {
	best, chosen := math.Inf(1), [2]int{-1, -1}
	for i, a := range values {
		for j, b := range values {
			paired := i != j && (imag(a) == 0 && imag(b) == 0 || a == cmplx.Conj(b))
			if distance := cmplx.Abs(a-first) + cmplx.Abs(b-second); paired && distance < best {
				best, chosen, sum, product = distance, [2]int{i, j}, real(a+b), real(a*b)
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

// hopfPair gives the sum and product of the eigenvalues that a condition follows: 0 and ω².
func (s *Solution) hopfPair(c *condition) (sum, product float64, err error) {
	values, err := s.Eigenvalues()
	guide := c.guideAt(s.x).Lambda
	sum, product, _ = pairNear(values, guide, -guide)
	return sum, product, err
}

// holds finds the condition with a label that is known to hold at the solution.
func (s *Solution) holds(label Label) *condition {
	if s.defined != nil && s.defined.label == label {
		return s.defined
	}
	if s.course != nil {
		return s.course.keeps(label)
	}
	return nil
}

// frequency is that of the neutral oscillation of an equilibrium.
func (s *Solution) frequency(what string) (float64, error) {
	if c := s.holds(Hopf); c != nil && s.kind == Equilibrium {
		if _, product, err := s.hopfPair(c); err != nil || product > 0 && s.label != BogdanovTakens {
			return math.Sqrt(product), err
		}
	}
	return 0, &Undefined{what, "it belongs to a Hopf point of equilibria"}
}

func (s *Solution) hopfPeriod() (float64, error) {
	ω, err := s.frequency("period")
	return 2 * math.Pi / ω, err
}

// Supercritical reports whether the orbits that are born at a Hopf point attract within its
// centre manifold.
func (s *Solution) Supercritical() (bool, error) {
	if s.twin != nil {
		return s.twin.Supercritical()
	}
	coefficient, err := s.lyapunov()
	if err == nil && coefficient == 0 {
		err = &Undefined{"criticality", "the first Lyapunov coefficient vanishes"}
	}
	return coefficient < 0, err
}

// lyapunov gives the first Lyapunov coefficient, for an eigenvector of unit length: Kuznetsov,
// Elements of Applied Bifurcation Theory (2004), equation 5.39,
//
//	l₁ = Re ⟨p, C(q, q, q̄) − 2B(q, A⁻¹B(q, q̄)) + B(q̄, (2iω − A)⁻¹B(q, q))⟩ / 2ω.
func (s *Solution) lyapunov() (float64, error) {
	ω, err := s.frequency("Lyapunov coefficient")
	if err != nil {
		return 0, err
	}
	n := len(s.x.U)
	a, err := s.jacobian()
	transpose := make([]float64, n*n)
	for j, entry := range a {
		transpose[j%n*n+j/n] = entry
	}
	q, p := dense.Eigenvector(dense.Complex(a), n, complex(0, ω)), dense.Eigenvector(dense.Complex(transpose), n, complex(0, ω))
	conjugate, square, pairing := make([]complex128, n), 0.0, 0i
	for v := range q {
		conjugate[v] = cmplx.Conj(q[v])
		square, pairing = square+real(q[v]*conjugate[v]), pairing+p[v]*q[v]
	}
	form := func(vectors ...[]complex128) []complex128 {
		result, failure := s.multilinear(vectors)
		if failure != nil {
			err = failure
		}
		return result
	}
	resolvent := func(λ complex128, b []complex128) []complex128 {
		shifted := make([]complex128, n*n)
		dense.AddScaledComplex(shifted, -1, dense.Complex(a))
		for v := range n {
			shifted[v*n+v] += λ
		}
		dense.SolveComplex(shifted, b, n, 1)
		return b
	}
	mean := resolvent(0, form(q, conjugate))
	dense.AddScaledComplex(mean, 1, mean)
	sum, size := 0.0, 0.0
	for _, term := range [][]complex128{form(q, q, conjugate), form(q, mean), form(conjugate, resolvent(complex(0, 2*ω), form(q, q)))} {
		for v := range term {
			part := p[v] * term[v] / pairing
			sum, size = sum+real(part), size+cmplx.Abs(part)
		}
	}
	return denoised(sum, 1e-11*size) / (2 * ω * square), err
}

// multilinear applies the second or third derivative of the kinetics to complex vectors, through
// all choices of their real and imaginary parts.
func (s *Solution) multilinear(vectors [][]complex128) ([]complex128, error) {
	eval, n := s.model.Multilinear().System.Evaluator(nil), len(s.x.U)
	in, out, result := make([]float64, eval.Inputs()), make([]float64, 2*n), make([]complex128, n)
	copy(in, s.x.U)
	for choice := range 1 << len(vectors) {
		factor := 1 + 0i
		for j, vector := range vectors {
			imaginary := choice>>j&1 == 1
			for v, z := range vector {
				if in[(j+1)*n+v] = real(z); imaginary {
					in[(j+1)*n+v] = imag(z)
				}
			}
			if imaginary {
				factor *= 1i
			}
		}
		if err := eval.Residual(out, in, s.x.P, 1); err != nil {
			return result, err
		}
		dense.AddScaledComplex(result, factor, dense.Complex(out[(len(vectors)-2)*n:][:n]))
	}
	return result, nil
}
