package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

var errConserved = errors.New("the Jacobian is singular at every state, so that solutions are not isolated. " +
	"The likely cause is a conserved quantity, such as a total mass: make its value a parameter, and use it to eliminate one variable")

// FindEquilibrium finds an equilibrium of an ODE, or a uniform state of a PDE, near a guess.
// A nil guess stands for the model's Near.
func FindEquilibrium(ctx context.Context, m *model.Model, settings Settings, guess []float64) (*Solution, error) {
	settings, err := settings.complete(m, model.ODE, model.PDE, model.BVP)
	if err != nil {
		return nil, err
	}
	if guess == nil {
		guess = m.Near
	}
	if err := cmp.Or(checkState(m, "the guess", guess), requireSteady(m)); err != nil {
		return nil, err
	}
	h := flatShape(m, Equilibrium)
	c, start := h.curve(ctx, nil, settings.Tol), &vector{P: settings.slots(m), U: slices.Clone(guess)}
	h.keepMeans(start)
	if h.alwaysSingular(c, start) {
		return nil, errConserved
	}
	var failure error
	var negative *vector
	relaxed := func(x *vector) *vector { return h.relaxed(ctx, x) }
	for _, prepare := range []func(*vector) *vector{(*vector).Clone, h.nudged, relaxed} {
		var state *Solution
		x, err := h.converge(c, prepare(start))
		if err == nil {
			state, err = h.solution(x, settings.Tol).admit(ctx, nil)
		}
		_, signed := errors.AsType[*signError](err)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err == nil:
			return state, nil
		case signed && negative == nil:
			negative = x
		case failure == nil:
			failure = err
		}
	}
	if negative != nil {
		return nil, fmt.Errorf("from %s the only equilibrium found has a negative value of a `positive` variable: %s. Give a closer guess",
			describeState(m, guess), describeState(m, negative.U))
	}
	return nil, fmt.Errorf("no equilibrium was found from %s%s: %w. Give a closer guess, or solve at parameters where you know one and use :move_to",
		describeState(m, guess), h.atParams(start.P), failure)
}

func requireSteady(m *model.Model) error {
	switch {
	case m.Uses(expr.T):
		return errors.New("the equations depend on t, so they have no steady solutions; simulate them, or look for an orbit of an ODE")
	case m.Uses(expr.X) || m.Uses(expr.Y):
		return errors.New("the equations depend on x or y, so they have no uniform states, waves or fronts; simulate them, or use rps.bvp")
	}
	return nil
}

func lostPositivity(m *model.Model, guess, state []float64) bool {
	for v, positive := range m.Positive {
		if positive && state[v] < 0 && guess[v] >= 0 {
			return true
		}
	}
	return false
}

// nudged moves a guess off any symmetry or singularity.
func (h *shape) nudged(x *vector) *vector {
	moved := x.Clone()
	for v, size := range h.naturalScale(x, nil, nil).Var {
		moved.U[v] += size * (0.07 + 0.05*math.Sin(float64(v*v+1)))
	}
	return moved
}

// relaxed follows the flow by implicit Euler steps of growing length, which find an attracting
// equilibrium from afar and an unstable focus too.
func (h *shape) relaxed(ctx context.Context, start *vector) *vector {
	x, n := h.nudged(start), len(start.U)
	k, pivots := newKinetics(h.model, x.P), make([]int, n)
	step, jacobian, before := make([]float64, n), make([]float64, n*n), x.Clone()
	shift := 0.0
	for i := 0; i < 400 && ctx.Err() == nil; i++ {
		if k.rate(step, x.U, 0) != nil || k.jacobian(jacobian, x.U, 0) != nil || lostPositivity(h.model, start.U, x.U) {
			copy(x.U, before.U)
			shift *= 4
			continue
		}
		if shift == 0 {
			shift = 4*perronRoot(jacobian, n) + 1e-300
		}
		dense.Scale(jacobian, -1)
		for v := range n {
			jacobian[v*n+v] += shift
		}
		if dense.Eliminate(jacobian, pivots, n, n) == 0 {
			break
		}
		dense.Substitute(step, jacobian, pivots, n, n)
		copy(before.U, x.U)
		dense.AddScaled(x.U, 1, step)
		shift /= 1.15
	}
	return before
}

// alwaysSingular reports whether the Jacobian is singular at unrelated states and parameters.
func (h *shape) alwaysSingular(c *arclength.Curve, near *vector) bool {
	x := near.Clone()
	for trial := range 4 {
		_, det, err := c.Directions(x, h.naturalScale(x, c.Free, nil))
		if err != nil || det.Regularity > 1e-14 {
			return false
		}
		x = h.nudged(x)
		for v := range x.U {
			x.U[v] *= 1 + 0.5*math.Sin(float64(7*trial+3*v+1))
		}
	}
	return true
}

// kinetics evaluates the rates of uniform states at fixed parameters.
type kinetics struct {
	eval    *expr.Evaluator
	params  []float64
	in, out []float64
}

func newKinetics(m *model.Model, params []float64) *kinetics {
	eval := m.Kinetics().System.Evaluator(nil)
	return &kinetics{eval, params, make([]float64, eval.Inputs()), make([]float64, eval.Outputs())}
}

func (k *kinetics) rate(dst, u []float64, t float64) error {
	k.in[copy(k.in, u)] = t
	return k.eval.Residual(dst[:len(u)], k.in, k.params, 1)
}

func (k *kinetics) jacobian(dst, u []float64, t float64) error {
	n := copy(k.in, u)
	k.in[n] = t
	err := k.eval.Linearize(k.out, k.in, k.params, 1)
	clear(dst)
	for j, entry := range k.eval.ByVar {
		dst[entry.Equation*n+entry.Index] = k.out[n+j]
	}
	return err
}

// perronRoot estimates the spectral radius of |A|, which bounds that of A in any units.
func perronRoot(a []float64, n int) float64 {
	const sweeps = 8
	x, y, logs := slices.Repeat([]float64{1}, n), make([]float64, n), 0.0
	for sweep := range sweeps {
		for i := range y {
			y[i] = 0
			for j, entry := range a[i*n:][:n] {
				y[i] += math.Abs(entry) * x[j]
			}
		}
		size := slices.Max(y)
		if !(size > 0) {
			return 0
		}
		dense.Scale(y, 1/size)
		if x, y = y, x; sweep >= sweeps/2 {
			logs += math.Log(size)
		}
	}
	return math.Exp(logs / (sweeps / 2))
}

func (s *Solution) jacobian() ([]float64, error) {
	n := len(s.x.U)
	jacobian := make([]float64, n*n)
	return jacobian, newKinetics(s.model, s.x.P).jacobian(jacobian, s.x.U, 0)
}

// Eigenvalues gives those of an equilibrium, by falling real part. For a PDE they are those of
// uniform perturbations.
func (s *Solution) Eigenvalues() ([]complex128, error) {
	if !s.flat {
		return nil, &Undefined{"list of eigenvalues", "only an equilibrium has one"}
	}
	values, err := s.eigenvalues.get(func() ([]complex128, error) {
		jacobian, err := s.jacobian()
		if err != nil {
			return nil, err
		}
		return dense.Eigenvalues(jacobian, len(s.x.U))
	})
	return slices.Clone(values), err
}

// growthOf is the real part of eigenvalue j, or 0 if rounding could have made it.
func growthOf(values []complex128, j int) float64 {
	noise := 1e-12 * cmplx.Abs(values[j])
	for _, λ := range values {
		noise = max(noise, 1e-15*cmplx.Abs(λ))
	}
	return denoised(real(values[j]), noise)
}

func denoised(value, noise float64) float64 {
	if math.Abs(value) <= noise {
		return 0
	}
	return value
}
