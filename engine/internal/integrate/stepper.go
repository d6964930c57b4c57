// Package integrate solves initial value problems, stiff or not, to a tolerance relative to each
// variable's own size, and finds the period of an oscillation in the result.
package integrate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

const (
	epsilon = 0x1p-52
	// leastSteps bounds a step by a fraction of the run, so that the steps alone make a fair picture.
	leastSteps = 250
	// loosest bounds the tolerance used: longer steps are outside the range of the error estimate.
	loosest = 1e-4
)

// Problem is u' = f(u, t). An error from either function means that it is not finite there.
type Problem struct {
	Rate     func(dst, u []float64, t float64) error
	Jacobian func(dst, u []float64, t float64) error // exact, n×n, by rows
	// Forcing, if there is one, keeps the steps from passing over what f does with t.
	Forcing Forcing
}

// Forcing knows the terms in t.
type Forcing interface {
	// Reach gives the end, no later than the one planned, of a step from the state u at t that passes
	// over no pulse and no switch.
	Reach(u []float64, t, planned float64) float64
	// After gives a time just after t if a term switches there, and else t.
	After(t float64) float64
}

// Options holds the settings. Zero values give a tolerance of 1e-8 and no bound on the step.
type Options struct{ Tol, MaxStep float64 }

// Stepper advances a solution by a Radau IIA method with adaptive steps.
type Stepper struct {
	problem Problem
	options Options
	method  *tableau
	path    *Trajectory
	n       int

	t       float64
	u, rate []float64
	lost    []float64 // what rounding has taken from u
	h       float64   // the size of the next attempt
	instant float64   // a negligible time, where t is too near 0 to give one

	lastStep, lastError float64 // of the last accepted step; lastError is 0 unless it was smooth
	roughUntil          float64 // the end of a step that failed as if the rate had a jump
	watch               watch

	jacobian []float64
	age      int // steps since the Jacobian was evaluated
	factored float64
	systems  []shifted
	theta    float64 // Newton's last rate of contraction

	z, f, change  []float64 // by stages
	size, floor   []float64 // the error allowed is Tol·size + floor
	rounding      []float64
	noise, noted  []float64 // measured noise in each rate, and the variable's size at the time
	point, sample []float64
	work, phases  []complex128
	cause         error // why the equations could not be evaluated, in this step
}

// New returns a stepper at the given initial state.
func New(p Problem, initial []float64, t0 float64, o Options) (*Stepper, error) {
	o.Tol = cmp.Or(o.Tol, 1e-8)
	switch {
	case !(o.Tol >= 1e-13 && o.Tol <= 1e-2):
		return nil, fmt.Errorf("`tol` must be between 1e-13 and 0.01, not %g", o.Tol)
	case !(o.MaxStep >= 0):
		return nil, fmt.Errorf("the largest time step must be positive, not %g", o.MaxStep)
	case len(initial) == 0:
		return nil, errors.New("the initial state has no variables")
	case !finite(dense.MaxAbs(initial)) || !finite(t0):
		return nil, fmt.Errorf("the initial state %v at t = %g is not finite", initial, t0)
	}
	o.Tol = min(o.Tol, loosest)
	method := radau7
	if o.Tol > 1e-6 {
		method = radau5
	}
	s := newStepper(p, initial, t0, o, method())
	if !s.evaluate(s.rate, s.u, t0) {
		return nil, fmt.Errorf("the simulation cannot start from this initial state: %w", s.cause)
	}
	return s, nil
}

func newStepper(p Problem, initial []float64, t0 float64, o Options, m *tableau) *Stepper {
	n := len(initial)
	s := &Stepper{problem: p, options: o, method: m, n: n, t: t0, roughUntil: t0, u: slices.Clone(initial), age: staleAge}
	for _, v := range []*[]float64{&s.rate, &s.lost, &s.size, &s.floor, &s.rounding, &s.noise, &s.noted, &s.point, &s.sample} {
		*v = make([]float64, n)
	}
	for _, v := range []*[]float64{&s.z, &s.f, &s.change} {
		*v = make([]float64, m.stages*n)
	}
	s.jacobian, s.work = make([]float64, n*n), make([]complex128, n)
	for i := range n {
		s.phases = append(s.phases, cmplx.Rect(1, 2.4*float64(i*i)))
	}
	for range m.modes {
		s.systems = append(s.systems, shifted{make([]complex128, n*n), make([]int, n)})
	}
	s.path = &Trajectory{
		method: m, n: n, times: []float64{t0}, values: slices.Clone(initial),
		capacity: maxStored, tol: o.Tol, floor: s.floor,
	}
	return s
}

func finite(x float64) bool { return x-x == 0 }

var errNotFinite = errors.New("the equations are not finite there")

func (s *Stepper) evaluate(dst, u []float64, t float64) bool {
	err := s.problem.Rate(dst, u, t)
	if err == nil && !finite(dense.MaxAbs(dst)) {
		err = errNotFinite
	}
	if err != nil {
		s.cause = err
	}
	return err == nil
}

// Trajectory returns the solution so far. It grows with each step.
func (s *Stepper) Trajectory() *Trajectory { return s.path }

// Step takes one step, which ends at or before limit. Repeated steps reach limit exactly.
func (s *Stepper) Step(limit float64) error {
	if !(limit > s.t) || !finite(limit) {
		return fmt.Errorf("cannot step from t = %g to %g: the end must be finite and later", s.t, limit)
	}
	if err := s.path.room(); err != nil {
		return err
	}
	s.cause = nil
	s.passSwitch()
	if s.age >= staleAge {
		s.linearise()
	}
	if len(s.path.times)%32 == 0 && s.t+s.lastStep <= limit { // noise can shorten the steps without failing any
		s.measureNoise(s.lastStep)
	}
	longest := max((limit-s.path.times[0])/leastSteps, 4*epsilon*math.Abs(s.t))
	longest = min(longest, cmp.Or(s.options.MaxStep, longest))
	if s.h == 0 {
		s.h = s.firstStep(longest)
		s.instant = min(epsilon, 1e-8*s.options.Tol) * s.h
	}
	for failures := 0; ; failures++ {
		h := min(s.h, longest)
		end := s.t + h
		if end >= limit {
			end = limit
		} else if s.t+1.1*h > limit {
			end = s.t + (limit-s.t)/2
		}
		cut := false
		if s.problem.Forcing != nil && end > s.t {
			reach := s.problem.Forcing.Reach(s.u, s.t, end)
			end, cut = reach, reach < end
		}
		if end <= s.t || failures > 0 && h < s.resolution()/4 {
			return s.stuck()
		}
		// The step used is the one that the clock makes; h stays unrounded, so that it can shrink.
		step := end - s.t
		h = min(h, step)
		if !s.collocate(step, end) {
			s.watch.unsolved++
			s.roughUntil = end
			s.retry(step, h/2)
			continue
		}
		size := s.estimate(step)
		if size > 100 {
			s.roughUntil = end
		}
		if !(size <= 1) {
			s.retry(step, h*max(0.2, s.factor(min(size, math.MaxFloat64))))
			continue
		}
		s.control(step, size, failures > 0, end == limit || cut)
		s.accept(step, end)
		return s.inspect(limit)
	}
}

// passSwitch takes the rate from the far side of a switch at which the last step ended.
func (s *Stepper) passSwitch() {
	if s.problem.Forcing == nil {
		return
	}
	after := s.problem.Forcing.After(s.t)
	if after > s.t && s.evaluate(s.sample, s.u, after) {
		copy(s.rate, s.sample)
		s.age, s.lastError = staleAge, 0
	}
}

// firstStep is a small part of the shortest time scale in sight.
func (s *Stepper) firstStep(longest float64) float64 {
	h := longest
	for i, u := range s.u {
		if u != 0 && s.rate[i] != 0 {
			h = min(h, max(math.Abs(u/s.rate[i]), 1e-30*longest))
		}
		for j := range i + 1 {
			h = min(h, 1/(math.Sqrt(math.Abs(s.jacobian[i*s.n+j]))*math.Sqrt(math.Abs(s.jacobian[j*s.n+i]))))
		}
	}
	return max(h/100, 64*epsilon*math.Abs(s.t))
}

// resolution is the shortest time that means anything now.
func (s *Stepper) resolution() float64 { return max(epsilon*math.Abs(s.t), s.instant) }

// factor is the change of step that would bring an error of the given size safely below 1.
func (s *Stepper) factor(size float64) float64 {
	return 0.85 * math.Pow(size, -1/float64(s.method.stages+1))
}

func (s *Stepper) retry(failed, h float64) {
	s.measureNoise(failed)
	if s.age > 0 {
		s.linearise()
	}
	s.h = h
}

// control chooses the next step, with Gustafsson's (1994) correction for the trend of the error.
func (s *Stepper) control(h, size float64, retried, landed bool) {
	factor := s.factor(size)
	size = max(size, 0.01)
	if s.lastError > 0 && !landed {
		factor *= min(1, max(0.5, h/s.lastStep*s.factor(size/s.lastError)/0.85))
	}
	s.lastError = size
	if retried {
		factor = min(factor, 1)
	} else if s.theta > 0.1 {
		factor = min(factor, 1.2)
	}
	if s.theta > 1e-3 {
		s.age = staleAge
	} else if 1 <= factor && factor <= 1.2 {
		factor = 1 // keep the factorisation
	}
	if !landed || factor < 1 || 4*h > s.h {
		s.h = h * min(factor, 4)
	}
	s.h = max(s.h, s.resolution())
}

func (s *Stepper) accept(h, end float64) {
	// Equal steps round alike, so what each sum loses is carried to the next (Knuth's two-sum).
	for j, u := range s.u {
		z := &s.z[len(s.z)-s.n+j]
		*z += s.lost[j]
		sum := u + *z
		gained := sum - u
		s.lost[j] = (u - (sum - gained)) + (*z - gained)
	}
	s.path.extend(end, s.u, s.z)
	copy(s.u, s.path.State(len(s.path.times)-1))
	copy(s.rate, s.sample)
	s.t, s.lastStep = end, h
	s.age++
}
