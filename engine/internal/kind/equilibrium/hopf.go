package equilibrium

import (
	"cmp"
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/internal/uniform"
)

// lyapunovField names the measure Lyapunov.
const lyapunovField = "lyapunov"

func bautinCondition(f cont.Formulation) *cont.Condition {
	return &cont.Condition{Label: Bautin, Measure: cont.BuiltIn(f, lyapunovField)}
}

// HopfPoint makes that of a setup of equilibria at which the frequency is ω.
func HopfPoint(setup *cont.Setup, x *Vector, ω float64) *cont.Solution {
	return setup.At(x).Marked(stability.Hopf, stability.HopfAt(ω))
}

// BautinPoint gives a Hopf point as the Bautin point of a curve of them.
func BautinPoint(hopf *cont.Solution) *cont.Solution {
	curve, kept, x := *hopf.Setup, *hopf.Condition, hopf.X.Clone()
	kept.AttachReference(x)
	curve.Conditions = []*cont.Condition{&kept}
	return curve.At(x).Marked(Bautin, bautinCondition(curve.Formulation))
}

// frequency is that of the neutral oscillation of an equilibrium. what names the thing that needs it.
func frequency(s *cont.Solution, what string) (float64, error) {
	if c := s.Holds(stability.Hopf); c != nil && s.Kind() == Name {
		_, product, err := eigenvalues.HopfPair(s, c)
		if err != nil || product > 0 && s.Label != stability.BogdanovTakens {
			return math.Sqrt(product), err
		}
	}
	return 0, report.Lacks(what, "it belongs to a Hopf point of equilibria")
}

// HopfPeriod is that of the orbits which are born at a Hopf point.
func HopfPeriod(s *cont.Solution) (float64, error) {
	ω, err := frequency(s, "period")
	return 2 * math.Pi / ω, err
}

// Lyapunov gives the first Lyapunov coefficient, for an eigenvector of unit length: Kuznetsov,
// Elements of Applied Bifurcation Theory (2004), equation 5.39,
//
//	l₁ = Re ⟨p, C(q, q, q̄) − 2B(q, A⁻¹B(q, q̄)) + B(q̄, (2iω − A)⁻¹B(q, q))⟩ / 2ω.
func Lyapunov(s *cont.Solution) (float64, error) {
	ω, err := frequency(s, "Lyapunov coefficient")
	if err != nil {
		return 0, err
	}
	n := len(s.X.U)
	a, err := uniform.Jacobian(s.Model(), s.X)
	transpose := make([]float64, n*n)
	for j, entry := range a {
		transpose[j%n*n+j/n] = entry
	}
	q := dense.Eigenvector(dense.Complex(a), n, complex(0, ω))
	p := dense.Eigenvector(dense.Complex(transpose), n, complex(0, ω))
	conjugate, square, pairing := make([]complex128, n), 0.0, 0i
	for v := range q {
		conjugate[v] = cmplx.Conj(q[v])
		square += real(q[v] * conjugate[v])
		pairing += p[v] * q[v]
	}
	form := func(vectors ...[]complex128) []complex128 {
		result, failure := multilinear(s, vectors)
		err = cmp.Or(err, failure)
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
	twiceMean := resolvent(0, form(q, conjugate))
	dense.AddScaledComplex(twiceMean, 1, twiceMean)
	harmonic := resolvent(complex(0, 2*ω), form(q, q))
	sum, size := 0.0, 0.0
	for _, term := range [][]complex128{form(q, q, conjugate), form(q, twiceMean), form(conjugate, harmonic)} {
		for v := range term {
			part := p[v] * term[v] / pairing
			sum += real(part)
			size += cmplx.Abs(part)
		}
	}
	return scalar.Chop(sum, lyapunovRounding*size) / (2 * ω * square), err
}

// multilinear applies the second or third derivative of the kinetics to complex vectors, through
// all choices of their real and imaginary parts.
func multilinear(s *cont.Solution, vectors [][]complex128) ([]complex128, error) {
	eval, n := s.Model().Multilinear().System.Evaluator(nil), len(s.X.U)
	in, out, result := make([]float64, eval.Inputs()), make([]float64, 2*n), make([]complex128, n)
	copy(in, s.X.U)
	for choice := range 1 << len(vectors) {
		factor := 1 + 0i
		for j, vector := range vectors {
			part := func(z complex128) float64 { return real(z) }
			if choice>>j&1 == 1 {
				part = func(z complex128) float64 { return imag(z) }
				factor *= 1i
			}
			for v, z := range vector {
				in[(j+1)*n+v] = part(z)
			}
		}
		if err := eval.Residual(out, in, s.X.P, 1); err != nil {
			return result, err
		}
		dense.AddScaledComplex(result, factor, dense.Complex(out[(len(vectors)-2)*n:][:n]))
	}
	return result, nil
}
