package integrate

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// The error allowed in a variable is Tol times its size within the step, so a density keeps its
// digits through e^−600 and back. In place of an absolute tolerance there is a floor at what floating
// point cannot resolve:
//
//   - the rounding of the variables, as it reaches this one through the equations;
//   - the variable's change in a few units of the last place of t, which also carries a variable
//     that starts from zero over a jump in its rate;
//   - noise from cancellation inside the rate, as in 1 − exp(u) near 0, which is measured;
//   - underflow.

const (
	tiny   = 1e-280
	margin = 16 // of the floor over the rounding errors that it stands for
)

// propagateRounding sets s.rounding to the change in one step that rounding errors would make. They
// are given scattered complex phases, so that they are unlikely to cancel.
func (s *Stepper) propagateRounding() {
	for i := range s.work {
		re, im := s.noise[i]*real(s.phases[i]), s.noise[i]*imag(s.phases[i])
		for j, x := range s.jacobian[i*s.n:][:s.n] {
			x *= epsilon * s.u[j]
			re, im = re+x*imag(s.phases[j]), im+x*real(s.phases[j])
		}
		s.work[i] = complex(re, im)
	}
	s.systems[0].solve(s.work)
	for i, x := range s.work {
		s.rounding[i] = dense.Size(x)
	}
}

// allow sets the size and the floor of each variable from the present stages.
func (s *Stepper) allow(h float64) {
	blur := s.resolution() / h
	for j, u := range s.u {
		var largest, change float64
		for at := j; at < len(s.z); at += s.n {
			if x := math.Abs(u + s.z[at]); x > largest {
				largest = x
			}
			if x := math.Abs(s.z[at]); x > change {
				change = x
			}
		}
		s.size[j] = largest + change
		s.floor[j] = margin*(s.rounding[j]+epsilon*largest) + 4*blur*change + tiny
		if s.size[j] > 1e3*s.noted[j] {
			s.noise[j] = 0
		}
	}
}

// estimate returns the error of the step's polynomial p over the error allowed. The defect p' − f(p)
// is filtered through (γ/h − J)⁻¹, where γ is the real eigenvalue of D. At the start of the step this
// is the estimate of Hairer and Wanner (IV.8), which sees a jump in f anywhere in the step. It misses
// the error of interpolation in stiff variables, so the defect is also taken between two nodes.
func (s *Stepper) estimate(h float64) float64 {
	m := s.method
	z, f := s.change[:s.n], s.f[:s.n]
	for j := range z {
		z[j] = s.combine(m.atProbe, j)
	}
	if !s.rateAt(f, z, s.t+m.probe*h) {
		return math.Inf(1)
	}
	for j := range s.work {
		s.work[j] = complex(s.slope(m.start, j)/h-s.rate[j], s.slope(m.slopeMid, j)/h-f[j])
	}
	s.systems[0].solve(s.work)
	size, tol := 0.0, s.options.Tol
	if s.t < s.roughUntil {
		tol /= 16 // the error of a jump is underestimated, and does not cancel at the end of the step
	}
	for j, e := range s.work {
		size = max(size, max(math.Abs(real(e)), 2*math.Abs(imag(e)))/(tol*s.size[j]+s.floor[j]))
	}
	if !finite(size) {
		return math.Inf(1)
	}
	return size
}

// measureNoise looks for rounding noise in the rates, by high differences along short pieces of
// the last attempt's chord (Moré and Wild 2011). A jump or a steep layer can lie in only one of
// the pieces, so the least of their results is taken.
func (s *Stepper) measureNoise(h float64) {
	const order, spacing = 8, 0.0043
	chord, least := s.z[len(s.z)-s.n:], s.change[:s.n]
	z, difference := s.change[s.n:][:s.n], s.f[:s.n]
	cause := s.cause
	defer func() { s.cause = cause }()
	for j, u := range s.u {
		least[j] = math.Inf(1)
		if !(math.Abs(chord[j]) <= 1e3*(math.Abs(u)+h*math.Abs(s.rate[j]))) {
			chord[j] = 0 // the iteration has run away
		}
	}
	significant := func(j int) bool {
		damping := real(s.method.modes[0].value)/h + math.Abs(s.jacobian[j*s.n+j])
		return s.noise[j] > 0 || margin*least[j] > damping*(newtonShare*s.options.Tol*s.size[j]+s.floor[j])
	}
	for _, from := range [...]float64{0, 0.41, 0.83} {
		clear(difference)
		weight := 1 / math.Sqrt(12870) // so that the weights' squares sum to 1
		for k := 0.0; k <= order; k++ {
			tau := from + k*spacing
			for j := range z {
				z[j] = tau * chord[j]
			}
			if !s.rateAt(s.sample, z, s.t+tau*h) {
				return
			}
			dense.AddScaled(difference, weight, s.sample)
			weight *= (k - order) / (k + 1)
		}
		found := false
		for j, d := range difference {
			least[j] = min(least[j], math.Abs(d))
			found = found || significant(j)
		}
		if !found {
			return
		}
	}
	for j := range least {
		if significant(j) && 4*least[j] > s.noise[j] {
			s.noise[j], s.noted[j] = 4*least[j], math.Abs(s.u[j])+math.Abs(chord[j])+h*least[j]
		}
	}
}
