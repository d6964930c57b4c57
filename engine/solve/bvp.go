package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// SolveBVP solves a boundary value problem, and for the listed parameters too. A nil guess stands for the
// model's Near.
func SolveBVP(ctx context.Context, m *model.Model, settings Settings, guess *Guess, free []int) (*Solution, error) {
	settings, err := settings.complete(m, model.BVP)
	if err != nil {
		return nil, err
	}
	if guess, err = cmp.Or(guess, constantGuess(m.Near)).complete(m); err != nil {
		return nil, err
	}
	for i, p := range free {
		if p < 0 || p >= len(m.Params) || slices.Contains(free[:i], p) {
			return nil, fmt.Errorf("the free parameters must be distinct indices below %d, not %v", len(m.Params), free)
		}
	}
	conditions, unknowns := len(m.Boundary)+len(m.Integrands), len(m.Vars)+len(free)
	if conditions != unknowns {
		remedy := "add conditions"
		if conditions > unknowns {
			remedy = "name more parameters to solve for in `free`, or drop conditions"
		} else if len(free) > 0 {
			remedy += ", or name fewer parameters in `free`"
		}
		return nil, fmt.Errorf("there are %d conditions (%d at the boundary, %d integral) for %d unknowns (%d variables, %d free parameters); %s",
			conditions, len(m.Boundary), len(m.Integrands), unknowns, len(m.Vars), len(free), remedy)
	}
	h := &shape{model: m, kind: BVP, form: m.Interior(), unknown: free}
	start, err := h.discretise(guess, guess.sampler(m.Interval[0], m.Interval[1]-m.Interval[0]), settings.slots(m))
	if err != nil {
		return nil, err
	}
	c := h.curve(ctx, free, settings.Tol)
	var solution *Solution
	x, err := h.converge(c, start)
	if err == nil {
		solution, err = h.solution(x, settings.Tol).admit(ctx, free)
	}
	if err != nil {
		return nil, failed(ctx, err, "no solution was found"+h.atParams(start.P),
			"Give a closer `guess`, or solve at easier parameters and use :move_to; beyond a fold there may be none")
	}
	if solution.illConditioned(c) && dense.MaxAbs(x.U) > 0 {
		warn(ctx, "the problem is singular here, or so ill-conditioned that rounding may change the solution by far more than `tol`. "+
			"If it has a symmetry, solve on a part of the interval; if its solutions are not isolated, add a condition and a `free` parameter")
	}
	return solution, nil
}

// illConditioned reports whether rounding may change a solution by more than its tolerance. A pivot is also
// small if a free parameter is 0 and its scale is too, so the scale of the values as written is tried as well.
func (s *Solution) illConditioned(c *arclength.Curve) bool {
	natural := s.naturalScale(s.x, c.Free, nil)
	written := map[int]float64{}
	for _, p := range s.unknown {
		written[p] = max(natural.P[p], cmp.Or(math.Abs(s.model.Defaults[p]), 1))
	}
	for _, scale := range []sizes{natural, s.naturalScale(s.x, c.Free, written)} {
		if _, det, err := c.Directions(s.x, scale); err == nil && det.Regularity >= max(1e-17/s.tol, singular) {
			return false
		}
	}
	return true
}

// failed explains a solver's error, unless it is the user's own or an interruption.
func failed(ctx context.Context, err error, what, remedy string) error {
	if fatal(ctx, err) {
		return err
	}
	return fmt.Errorf("%s: %w. %s", what, err, remedy)
}

// fatal reports an error after which nothing else should be tried.
func fatal(ctx context.Context, err error) bool {
	_, users := errors.AsType[callbackError](err)
	return users || err != nil && ctx.Err() != nil
}

// conditions evaluates the boundary conditions of a boundary value problem.
type conditions struct {
	eval    *expr.Evaluator
	free    int
	in, out []float64
}

func newConditions(m *model.Model, free []int) *conditions {
	eval := m.Ends().System.Evaluator(free)
	return &conditions{eval, len(free), make([]float64, eval.Inputs()), make([]float64, eval.Outputs())}
}

func (c *conditions) Conditions() int { return c.eval.Equations() }

func (c *conditions) Residual(dst, ends, params []float64) error {
	copy(c.in, ends)
	return c.eval.Residual(dst, c.in, params, 1)
}

func (c *conditions) Linearize(dst, ends, params []float64) error {
	copy(c.in, ends)
	err := c.eval.Linearize(c.out, c.in, params, 1)
	values, width := c.out[c.Conditions():], len(ends)+c.free
	for j, entry := range c.eval.ByVar {
		dst[entry.Equation*width+entry.Index] = values[j]
	}
	for j, entry := range c.eval.ByFree {
		dst[entry.Equation*width+len(ends)+entry.Index] = values[len(c.eval.ByVar)+j]
	}
	return err
}
