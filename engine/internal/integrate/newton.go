package integrate

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// The collocation equations are solved by Newton's method with one Jacobian J for all stages,
//
//	(D/h ⊗ I − I ⊗ J)·ΔZ = f(u + Z) − D·Z/h,
//
// which the eigenvectors of D split into systems (λ/h − J) of the size of u (Butcher 1976; Hairer
// and Wanner, IV.8). The residual is formed untransformed, so their rounding does not enter Z.

const (
	// staleAge is the number of steps after which even a Jacobian that serves well is renewed.
	staleAge = 5
	// newtonShare is the part of the tolerance left to the iteration. It is small because the
	// ends of the steps are far more accurate than the dense output, for which the tolerance is set.
	newtonShare   = 1e-3
	maxIterations = 12
)

// linearise renews the Jacobian. Where it is not finite, as for √u at 0, zero stands in for it and
// the iteration is a fixed-point one, which converges for short enough steps.
func (s *Stepper) linearise() {
	s.age, s.factored = 0, 0
	if err := s.problem.Jacobian(s.jacobian, s.u, s.t); err != nil || !finite(dense.MaxAbs(s.jacobian)) {
		s.cause = err
		clear(s.jacobian)
	}
}

// predict extrapolates the last step's polynomial, unless it would have to reach too far.
func (s *Stepper) predict(h float64) {
	if h > 2.5*s.lastStep {
		clear(s.z)
		return
	}
	for i, c := range s.method.nodes[1:] {
		z := s.z[i*s.n:][:s.n]
		s.path.interpolate(z, len(s.path.times)-2, 1+c*h/s.lastStep)
		dense.AddScaled(z, -1, s.u)
	}
}

func (s *Stepper) factorise(h float64) bool {
	if math.Abs(h-s.factored) <= 1e-6*h {
		return true
	}
	s.factored = 0
	for k, m := range s.method.modes {
		for i, u := range s.u {
			s.point[i] = math.Abs(u) + math.Abs(s.z[len(s.z)-s.n+i]) + s.floor[i] + tiny
		}
		if !s.systems[k].factor(complex(real(m.value)/h, imag(m.value)/h), s.jacobian, s.point) {
			return false
		}
	}
	s.factored = h
	return true
}

// collocate solves for the stages of a step, and leaves the rate at its end in s.sample.
func (s *Stepper) collocate(h, end float64) bool {
	s.predict(h)
	if !s.factorise(h) {
		return false
	}
	s.propagateRounding()
	previous := 0.0
	s.theta = 0
	for iteration := range maxIterations {
		if !s.residual(h, end) {
			return false
		}
		s.correct()
		s.allow(h)
		size, polish := s.correctionSize()
		if !finite(size) {
			return false
		}
		if iteration > 0 {
			s.theta = size / previous
		}
		// What is left has the same sign in every step, so the floor is accepted only on stagnation.
		if size <= 1 && polish > 1 && s.theta < 0.3 && iteration+1 < maxIterations {
			previous = size
			continue
		}
		// The first ratio can flatter: the prediction's error may lie where J is exact.
		if size <= 1 || iteration > 1 && s.theta < 0.5 && polish*s.theta <= 1-s.theta && size < 1/newtonShare {
			return s.rateAt(s.sample, s.z[len(s.z)-s.n:], end)
		}
		// A variable that starts from zero may not move until the second or third iteration.
		if iteration > 2 && size*math.Pow(s.theta, float64(maxIterations-iteration)) > 1 {
			return false
		}
		previous = size
	}
	return false
}

// correctionSize measures Newton's last correction against what must be reached, and against what
// is worth reaching while the iteration still contracts.
func (s *Stepper) correctionSize() (size, polish float64) {
	for j := range s.n {
		largest := 0.0
		for at := j; at < len(s.z); at += s.n {
			largest = max(largest, math.Abs(s.change[at]))
		}
		share := newtonShare * s.options.Tol * s.size[j]
		size = max(size, largest/(share+s.floor[j]))
		polish = max(polish, largest/(share+min(s.floor[j], margin*(s.rounding[j]+epsilon*s.size[j])+tiny)))
	}
	return size, polish
}

// rateAt evaluates the rate at u + z.
func (s *Stepper) rateAt(dst, z []float64, t float64) bool {
	for j, u := range s.u {
		if s.point[j] = u + z[j]; !finite(s.point[j]) {
			return false
		}
	}
	return s.evaluate(dst, s.point, t)
}

// residual sets s.f to f(u + Z) − D·Z/h.
func (s *Stepper) residual(h, end float64) bool {
	m, n := s.method, s.n
	for i, c := range m.nodes[1:] {
		f, t := s.f[i*n:][:n], s.t+c*h
		if c == 1 {
			t = end
		}
		if !s.rateAt(f, s.z[i*n:], t) {
			return false
		}
		slopes := m.slopes[i*m.stages:][:m.stages]
		for j := range f {
			f[j] -= s.slope(slopes, j) / h
		}
	}
	return true
}

// slope applies a row of D to one variable. The chord is taken out first, so that the rounding of
// D, which is the same in every step, does not make the clock run fast or slow.
func (s *Stepper) slope(row []float64, variable int) float64 {
	chord, sum := s.z[len(s.z)-s.n+variable], 0.0
	for i, w := range row {
		sum += w * (s.z[i*s.n+variable] - s.method.nodes[i+1]*chord)
	}
	return chord + sum
}

// combine returns Σ weights[i]·Z_i for one variable.
func (s *Stepper) combine(weights []float64, variable int) (sum float64) {
	for i, w := range weights {
		sum += w * s.z[i*s.n+variable]
	}
	return sum
}

// correct adds Newton's correction to Z, and leaves it in s.change.
func (s *Stepper) correct() {
	n := s.n
	clear(s.change)
	for k, m := range s.method.modes {
		for j := range s.work {
			var re, im float64
			for i, w := range m.left {
				re += real(w) * s.f[i*n+j]
				im += imag(w) * s.f[i*n+j]
			}
			s.work[j] = complex(re, im)
		}
		s.systems[k].solve(s.work)
		for j, x := range s.work {
			for i, w := range m.right {
				s.change[i*n+j] += real(w)*real(x) - imag(w)*imag(x)
			}
		}
	}
	dense.AddScaled(s.z, 1, s.change)
}
