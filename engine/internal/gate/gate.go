// Package gate checks a solution by other means than those that found it. It puts the solution into
// the equations, at points that the solver did not use, and asks whether errors of the size that the
// tolerance allows could explain what is left:
//
//	|F| ≤ margin · Σ |∂F/∂u|·(allowed error of u) + rounding.
//
// The right side is the size of the equation's own terms, times the tolerance. So the test needs no
// scaling of the equations, and a solver whose scales or samples have misled it does not mislead the gate.
package gate

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

const (
	// Margin is the factor by which an error may exceed the allowed one before it counts. Both the
	// solvers' estimates and the gate's are good to a small factor only.
	Margin = 10
	// roundoff is the error in evaluating an equation, as a share of its terms: some tens of roundings.
	roundoff = 4e-15
)

// Allowance holds the errors that a tolerance allows.
type Allowance struct {
	// Tol is the relative tolerance.
	Tol float64
	// Var is the absolute error of each variable, and Free that of each free parameter.
	Var, Free []float64
}

// Verdict describes the largest residual.
type Verdict struct {
	// Excess is its ratio to what can be explained. A solution passes if that is at most 1.
	Excess float64
	// Equation is the one that has it, and Place its position, from 0 to 1.
	Equation int
	Place    float64
	// Shares holds the excess for which each interval of a mesh is to blame.
	Shares []float64
}

// Passed reports whether the residual is explained.
func (v Verdict) Passed() bool { return v.Excess <= 1 }

// include keeps the worse of two findings. NaN is the worst.
func (v *Verdict) include(excess float64, equation int, place float64) {
	if math.IsNaN(excess) {
		excess = math.Inf(1)
	}
	if excess > v.Excess {
		v.Excess, v.Equation, v.Place = excess, equation, place
	}
}

// ratio takes 0/0 as 0: an equation without terms is satisfied.
func ratio(residual, bound float64) float64 {
	if residual == 0 {
		return 0
	}
	return math.Abs(residual) / bound
}

// Gate checks solutions of one system. It is not safe for concurrent use.
type Gate struct {
	eval *expr.Evaluator
	// enclosure is nil if no term can be narrow, in the independent variable or in the state.
	enclosure *expr.Enclosure

	rule    rule
	in, out []float64
}

// New returns the gate of a system in which the listed parameters were solved for. If explicit, the
// equations depend on the independent variable.
func New(system *expr.System, free []int, explicit bool) *Gate {
	g := &Gate{eval: system.Evaluator(free)}
	if enclosure := system.Enclosure(); explicit || enclosure.Peaked() {
		g.enclosure = enclosure
	}
	return g
}

// State checks a solution of algebraic equations, such as an equilibrium or boundary conditions.
func (g *Gate) State(state, params []float64, allowed Allowance) Verdict {
	bounds := g.explained(state, params, allowed)
	residuals := g.out[:len(bounds)]
	verdict := compare(residuals, bounds)
	if verdict.Passed() {
		return verdict
	}
	residuals, terms := slices.Clone(residuals), g.eval.TermSizes(g.in, params, 0, 1)
	// At a branch point all first derivatives of an equation may vanish, though not within the allowed error of it.
	beside := slices.Clone(state)
	for v := range beside {
		beside[v] += scalar.Generic(v) * allowed.Var[v]
	}
	for e, bound := range g.explained(beside, params, allowed) {
		bounds[e] = max(bounds[e], bound) + roundoff*terms[e]
	}
	return compare(residuals, bounds)
}

// explained linearises at a state, and gives the residual of each equation that the allowed errors could cause.
func (g *Gate) explained(state, params []float64, allowed Allowance) []float64 {
	g.in, g.out = dense.Resize(g.in, g.eval.Inputs()), dense.Resize(g.out, g.eval.Outputs())
	clear(g.in)
	for v, value := range state {
		g.in[g.eval.Input(v, 0)] = value
	}
	_ = g.eval.Linearize(g.out, g.in, params, 1) // what is not finite is dealt with entry by entry
	equations := g.eval.Equations()
	bounds := make([]float64, equations)
	for t, term := range g.eval.ByVar {
		if term.Order == 0 {
			bounds[term.Equation] += Margin * finiteSize(g.out[equations+t]) * allowed.Var[term.Index]
		}
	}
	for t, term := range g.eval.ByFree {
		bounds[term.Equation] += Margin * finiteSize(g.out[equations+len(g.eval.ByVar)+t]) * allowed.Free[term.Index]
	}
	return bounds
}

func compare(residuals, bounds []float64) (verdict Verdict) {
	for e, bound := range bounds {
		verdict.include(ratio(residuals[e], bound), e, 0)
	}
	return verdict
}

// finiteSize is |a|, or 0 for a derivative that does not exist, which then explains nothing.
func finiteSize(a float64) float64 {
	if a = math.Abs(a); a <= math.MaxFloat64 {
		return a
	}
	return 0
}
