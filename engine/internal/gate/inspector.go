package gate

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/system"
)

// The gate takes the user's own equations, without the sources, forcings and damping that the solvers add,
// and without leaving any variable out.

// Inspector is the gate of one system's solutions. It is not safe for concurrent use.
type Inspector struct {
	// Further, if there is one, makes the checks that belong to the kind of solution. Its x is bare.
	Further func(x *space.Vector, allowed Allowance) error
	// Equations, if there is one, replaces the check of the residual, for a space other than a mesh.
	Equations func(x *space.Vector, allowed Allowance) Verdict

	system             *system.System
	free               []int
	explicit           bool
	interior, boundary *Gate
}

// NewInspector checks solutions against some equations, which are usually those of the system's form. If explicit,
// they hold the independent variable.
func NewInspector(s *system.System, equations *expr.System, free []int, explicit bool) *Inspector {
	return &Inspector{system: s, free: free, explicit: explicit, interior: New(equations, free, explicit)}
}

// ResidualError reports a solution of the discrete equations that does not satisfy the user's.
type ResidualError struct {
	What   string
	Excess float64
}

func (e *ResidualError) Error() string {
	return fmt.Sprintf("the result does not satisfy %s: it misses by %.1g times what `tol` allows", e.What, e.Excess*Margin)
}

// Refinable says that a finer mesh may mend it.
func (e *ResidualError) Refinable() bool { return true }

// SignError reports a negative value of a variable that was declared positive.
type SignError struct {
	name  string
	least float64
}

func (e *SignError) Error() string {
	return fmt.Sprintf("%s is declared `positive`, but falls to %.3g", e.name, e.least)
}

// allowance gives x without what the solvers have added, and the errors that a tolerance allows.
func (in *Inspector) allowance(x *space.Vector, scale space.Scale, tol float64) (*space.Vector, Allowance) {
	s := in.system
	bare := &space.Vector{P: slices.Clone(x.P), U: x.U, Space: x.Space}
	for _, p := range append(s.Sources(), s.Unfolding(), s.Shift()) {
		bare.P[p] = 0
	}
	logarithmic := s.Form.Logarithmic()
	allowed := Allowance{Tol: tol, Var: space.Allowed(x, scale, tol, logarithmic)}
	if space.RestsOnScale(x, allowed.Var, scale, tol) { // the solver's scale may be wrong
		allowed.Var = space.Allowed(x, s.Plausible(x, in.free, scale), tol, logarithmic)
	}
	for _, p := range in.free {
		size := math.Abs(bare.P[p])
		if p < len(s.Model.Params) || p == s.Speed() {
			size = max(size, space.Negligible*scale.P[p])
		}
		allowed.Free = append(allowed.Free, tol*size)
	}
	return bare, allowed
}

// Audit says which intervals of a mesh are to blame for the residual, so that a curve can refine them.
func (in *Inspector) Audit(x *space.Vector, scale space.Scale, tol float64) space.Estimate {
	_, allowed := in.allowance(x, scale, tol)
	mesh := colloc.MeshOf(x)
	if mesh == nil {
		return x.Space.Estimate(x.U, allowed.Var)
	}
	estimate := mesh.Blame(in.interior.Function(x, allowed).Shares)
	if in.explicit {
		estimate.Include(mesh.Blame(in.interior.Coefficients(x, tol)))
	}
	return estimate
}

// Solves reports whether x satisfies the equations, whatever its signs.
func (in *Inspector) Solves(x *space.Vector, scale space.Scale, tol float64) bool {
	return in.checkEquations(in.allowance(x, scale, tol)) == nil
}

// Check is the whole gate.
func (in *Inspector) Check(x *space.Vector, scale space.Scale, tol float64) error {
	bare, allowed := in.allowance(x, scale, tol)
	err := in.checkEquations(bare, allowed)
	if err == nil {
		err = in.checkSigns(bare, allowed.Var)
	}
	if err == nil && in.system.Boundary != nil {
		err = in.checkBoundary(bare, allowed)
	}
	if err == nil && bare.Plain() {
		err = in.checkMeans(bare, allowed)
	}
	if err == nil && in.Further != nil {
		err = in.Further(bare, allowed)
	}
	return err
}

func (in *Inspector) checkEquations(x *space.Vector, allowed Allowance) error {
	var verdict Verdict
	switch {
	case in.Equations != nil:
		verdict = in.Equations(x, allowed)
	case x.Plain():
		verdict = in.interior.State(x.U, x.P, allowed)
	default:
		verdict = in.interior.Function(x, allowed)
	}
	m := in.system.Model
	integral := verdict.Equation - len(m.Vars)
	switch {
	case verdict.Passed():
		return nil
	case integral < 0:
		return &ResidualError{"the equation of " + m.Vars[verdict.Equation], verdict.Excess}
	case len(m.Integrands) > 0:
		return &ResidualError{fmt.Sprintf("integral condition %d", integral+1), verdict.Excess}
	}
	return &ResidualError{"the conservation of " + m.MeanName(integral), verdict.Excess}
}

func (in *Inspector) checkBoundary(x *space.Vector, allowed Allowance) error {
	if in.boundary == nil {
		in.boundary = New(in.system.Boundary.System, in.free, false)
	}
	allowed.Var = slices.Repeat(allowed.Var, 2)
	verdict := in.boundary.State(in.system.BoundaryValues(x), x.P, allowed)
	if verdict.Passed() {
		return nil
	}
	return &ResidualError{fmt.Sprintf("boundary condition %d", verdict.Equation+1), verdict.Excess}
}

// checkMeans compares the conserved quantities of a uniform state with those that it should have.
func (in *Inspector) checkMeans(x *space.Vector, allowed Allowance) error {
	m := in.system.Model
	for law, total := range in.system.Totals(x.U) {
		bound := 0.0
		for v, weight := range m.Conserved()[law] {
			bound += Margin * math.Abs(weight) * allowed.Var[v]
		}
		if miss := math.Abs(total - x.P[m.Mean(law)]); miss > bound {
			return &ResidualError{"the conservation of " + m.MeanName(law), miss / bound}
		}
	}
	return nil
}

func (in *Inspector) checkSigns(x *space.Vector, allowed []float64) error {
	signed := in.system.Signed()
	if signed == nil {
		return nil
	}
	least, _ := x.Ranges()
	for _, v := range signed {
		if least[v] < -Margin*allowed[v] {
			return &SignError{in.system.Model.Vars[v], least[v]}
		}
	}
	return nil
}
