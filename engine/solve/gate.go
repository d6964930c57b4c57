package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/gate"
	"github.com/rpslua/rpslua/engine/model"
)

// Every solution passes the gate before a user sees it. The gate takes the user's own equations,
// without the sources, forcings and damping that the solvers add, and without leaving any variable out.

// inspector checks the solutions of one shape. It is not safe for concurrent use.
type inspector struct {
	shape *shape
	free  []int
	// interior is the gate of the equations, and ends that of a boundary value problem's conditions.
	interior, ends *gate.Gate
}

func (h *shape) inspector(free []int) *inspector {
	system := h.form.System
	if h.kind == Front && slices.Contains(h.form.Roles, model.Absent) {
		system = h.model.Travelling(model.Unbounded, make([]model.Role, len(h.model.Vars)), h.form.Zeros).System
	}
	in := &inspector{shape: h, free: free, interior: gate.New(system, free, h.explicit())}
	if h.kind == BVP {
		in.ends = gate.New(h.model.Ends().System, free, false)
	}
	return in
}

// explicit reports whether the equations or integrands hold the independent variable.
func (h *shape) explicit() bool {
	return h.forced() || h.kind == BVP && (h.model.Uses(expr.X) || expr.Uses(h.model.Integrands, expr.X))
}

// residualError reports a solution of the discrete equations that does not satisfy the user's.
type residualError struct {
	what   string
	excess float64
}

func (e *residualError) Error() string {
	return fmt.Sprintf("the result does not satisfy %s: it misses by %.1g times what `tol` allows", e.what, e.excess*gate.Margin)
}

// signError reports a negative value of a variable that was declared positive.
type signError struct {
	name  string
	least float64
}

func (e *signError) Error() string {
	return fmt.Sprintf("%s is declared `positive`, but falls to %.3g", e.name, e.least)
}

var errNoOscillation = errors.New("the oscillation is lost in the rounding of a constant state")

// allowance gives the errors that a tolerance allows, and x without what the solvers have added.
func (in *inspector) allowance(x *vector, scale sizes, tol float64) (*vector, gate.Allowance) {
	h := in.shape
	bare := &vector{P: slices.Clone(x.P), U: x.U, Mesh: x.Mesh}
	for _, p := range append(h.sources(), h.unfolding(), h.model.Index(model.Shift)) {
		bare.P[p] = 0
	}
	logarithmic := h.form.Logarithmic()
	allowed := gate.Allowance{Tol: tol, Var: arclength.Allowed(x, scale, tol, logarithmic)}
	if arclength.RestsOnScale(x, allowed.Var, scale, tol) { // the solver's scale may be wrong
		allowed.Var = arclength.Allowed(x, h.plausible(x, in.free, scale), tol, logarithmic)
	}
	for _, p := range in.free {
		size := math.Abs(bare.P[p])
		if p < len(h.model.Params) || p == h.speed() {
			size = max(size, arclength.Negligible*scale.P[p])
		}
		allowed.Free = append(allowed.Free, tol*size)
	}
	return bare, allowed
}

// audit lets a curve refine its mesh until the gate is satisfied too.
func (in *inspector) audit(tol float64) func(x *vector, scale sizes) colloc.Estimate {
	return func(x *vector, scale sizes) colloc.Estimate {
		_, allowed := in.allowance(x, scale, tol)
		estimate := x.Mesh.Blame(in.interior.Function(x, allowed).Shares)
		if in.shape.explicit() {
			estimate.Include(x.Mesh.Blame(in.interior.Coefficients(x, tol)))
		}
		return estimate
	}
}

// showingTerms puts a guess on a mesh that shows the given functions in the equations, since without
// them the first linear system may be singular or absurd.
func (h *shape) showingTerms(guess *vector) *vector {
	const rough, rounds = 1e-3, 30
	if !h.explicit() {
		return guess
	}
	terms := gate.New(h.form.System, nil, true)
	for range rounds {
		estimate := guess.Mesh.Blame(terms.Coefficients(guess, rough))
		mesh, err := estimate.Refined()
		if estimate.Worst() <= 1 || err != nil {
			break
		}
		guess = guess.On(mesh)
	}
	return guess
}

// solves reports whether x satisfies the equations, whatever its signs.
func (in *inspector) solves(x *vector, scale sizes, tol float64) bool {
	return in.checkEquations(in.allowance(x, scale, tol)) == nil
}

// check is the gate.
func (in *inspector) check(x *vector, scale sizes, tol float64) error {
	bare, allowed := in.allowance(x, scale, tol)
	if err := in.checkEquations(bare, allowed); err != nil {
		return err
	}
	if err := in.shape.checkSigns(bare, allowed.Var); err != nil {
		return err
	}
	switch h := in.shape; {
	case h.flat:
		return h.checkMeans(bare, allowed)
	case h.kind == BVP:
		return in.checkEnds(bare, allowed)
	case h.kind == Front:
		return h.solution(bare, tol).checkSelection()
	case h.forced():
		return h.checkForcing(bare, tol)
	case constant(bare):
		return errNoOscillation
	}
	return nil
}

// constant reports whether no variable oscillates by more than the rounding of its mean.
func constant(x *vector) bool {
	const leastOscillation = 1e-12
	least, most := x.Ranges()
	return slices.EqualFunc(least, most, func(low, high float64) bool { return agree(low, high, leastOscillation) })
}

func (in *inspector) checkEquations(x *vector, allowed gate.Allowance) error {
	var verdict gate.Verdict
	if in.shape.flat {
		verdict = in.interior.State(x.U, x.P, allowed)
	} else {
		verdict = in.interior.Function(x, allowed)
	}
	if verdict.Passed() {
		return nil
	}
	vars := in.shape.model.Vars
	switch e := verdict.Equation; {
	case e < len(vars):
		return &residualError{"the equation of " + vars[e], verdict.Excess}
	case in.shape.kind == BVP:
		return &residualError{fmt.Sprintf("integral condition %d", e-len(vars)+1), verdict.Excess}
	default:
		return &residualError{"the conservation of " + in.shape.model.MeanName(e-len(vars)), verdict.Excess}
	}
}

func (in *inspector) checkEnds(x *vector, allowed gate.Allowance) error {
	ends := slices.Concat(x.Mesh.AtNode(x.U, 0), x.Mesh.AtNode(x.U, x.Mesh.Intervals()))
	allowed.Var = slices.Repeat(allowed.Var, 2)
	if verdict := in.ends.State(ends, x.P, allowed); !verdict.Passed() {
		return &residualError{fmt.Sprintf("boundary condition %d", verdict.Equation+1), verdict.Excess}
	}
	return nil
}

// checkMeans compares the conserved quantities of a uniform state with those that it should have.
func (h *shape) checkMeans(x *vector, allowed gate.Allowance) error {
	for law, total := range conservedIn(h.model, x.U) {
		bound := 0.0
		for v, weight := range h.model.Conserved()[law] {
			bound += gate.Margin * math.Abs(weight) * allowed.Var[v]
		}
		if miss := math.Abs(total - x.P[h.model.Mean(law)]); miss > bound {
			return &residualError{"the conservation of " + h.model.MeanName(law), miss / bound}
		}
	}
	return nil
}

// signed lists the positive variables that no logarithm keeps so.
func (h *shape) signed() (list []int) {
	for v, role := range h.form.Roles {
		if h.model.Positive[v] && role == model.Plain {
			list = append(list, v)
		}
	}
	return list
}

func (h *shape) checkSigns(x *vector, allowed []float64) error {
	signed := h.signed()
	if signed == nil {
		return nil
	}
	values, count := x.Values(nil), x.Count()
	for _, v := range signed {
		if least := slices.Min(values[v*count:][:count]); least < -gate.Margin*allowed[v] {
			return &signError{h.model.Vars[v], least}
		}
	}
	return nil
}

// admit passes a solution that is on no branch through the gate. If its residual is too large, it is
// solved again, on a mesh that the gate refines. The listed parameters are its unknowns.
func (s *Solution) admit(ctx context.Context, unknown []int) (*Solution, error) {
	if s.admitted {
		return s, nil
	}
	c := s.curve(ctx, unknown, s.tol)
	in, scale := s.inspector(c.Free), s.naturalScale(s.x, c.Free, nil)
	err := in.check(s.x, scale, s.tol)
	if _, refinable := errors.AsType[*residualError](err); refinable {
		c.Audit = in.audit(s.tol)
		x, failure := c.Polish(s.x.Clone(), scale)
		if failure == nil {
			s.still(x, scale, s.tol)
			s, err = s.solution(x, s.tol), in.check(x, scale, s.tol)
		} else if fatal(ctx, failure) {
			err = failure
		}
	}
	if err != nil {
		return nil, err
	}
	s.admitted = true
	return s, nil
}

// admit passes a station through the gate. If its residual is too large, the trail's curve refines
// by the gate from then on, so that another attempt can succeed.
func (t *trail) admit(s *station) error {
	if s.admitted {
		return nil
	}
	in, scale := t.inspector, s.node.Scale
	if s.shape != t.shape { // the constant state at which an oscillation ends
		in, scale = s.inspector(nil), s.naturalScale(s.x, nil, nil)
	}
	err := in.check(s.x, scale, s.tol)
	if _, refinable := errors.AsType[*residualError](err); refinable && t.curve.Audit == nil {
		t.curve.Audit = t.inspector.audit(t.tol)
	}
	s.admitted = err == nil
	return err
}
