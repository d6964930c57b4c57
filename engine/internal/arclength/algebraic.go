package arclength

import (
	"math"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// Algebraic is the Problem of a system's constant solutions.
type Algebraic struct {
	eval     *expr.Evaluator
	free     []int
	unfolded bool

	forcing        []float64
	scale          Scale
	matrix         dense.Wide
	pivotRatio     float64
	kernel         []*Vector
	in, out, small []float64
}

// NewAlgebraic makes the listed parameters unknown. If unfolded, the last of them is the size of a
// forcing without any symmetry.
func NewAlgebraic(system *expr.System, free []int, unfolded bool) *Algebraic {
	a := &Algebraic{eval: system.Evaluator(free), free: free, unfolded: unfolded}
	a.in, a.out = make([]float64, system.Inputs()), make([]float64, a.eval.Outputs())
	a.small = make([]float64, system.Variables()+len(free))
	for range free {
		a.kernel = append(a.kernel, new(Vector))
	}
	return a
}

// Anchor does nothing.
func (a *Algebraic) Anchor(*Vector, Scale) {}

// Rebase does nothing.
func (a *Algebraic) Rebase(*Vector, space.Space) {}

func (a *Algebraic) inputs(x *Vector) []float64 {
	for v, value := range x.U {
		a.in[a.eval.Input(v, 0)] = value
	}
	return a.in
}

// linearize fills the matrix with the derivatives by the scaled unknowns.
func (a *Algebraic) linearize(x *Vector) error {
	n := len(x.U)
	a.matrix.Reset(n, len(a.small))
	if err := a.eval.Linearize(a.out, a.inputs(x), x.P, 1); err != nil {
		return err
	}
	for t, term := range a.eval.ByVar {
		if term.Order == 0 {
			a.matrix.Row(term.Equation)[term.Index] = a.out[n+t] * a.scale.Var[term.Index]
		}
	}
	for t, term := range a.eval.ByFree {
		a.matrix.Row(term.Equation)[n+term.Index] = a.out[n+len(a.eval.ByVar)+t] * a.scale.P[a.free[term.Index]]
	}
	return nil
}

// besideShare of the scales is far enough for a vanishing row to show its size, and near enough to stay finite.
const besideShare = 0.1

// sizeForcing looks beside x too, since at a branch point a whole row may vanish.
func (a *Algebraic) sizeForcing(x *Vector) {
	a.forcing = make([]float64, len(x.U))
	beside := x.Clone()
	for j := range a.small {
		a.small[j] = besideShare * scalar.GenericShare(j)
	}
	a.unscale(beside)
	for _, at := range []*Vector{x, beside.Add(1, x)} {
		for i, finite := 0, a.linearize(at) == nil; finite && i < len(x.U); i++ {
			a.forcing[i] = max(a.forcing[i], dense.Norm(a.matrix.Row(i)))
		}
	}
	for i := range a.forcing {
		a.forcing[i] *= scalar.Generic(i)
	}
}

// Factor linearises at x.
func (a *Algebraic) Factor(x *Vector, scale Scale) error {
	a.scale = scale
	if a.unfolded && a.forcing == nil {
		a.sizeForcing(x)
	}
	if err := a.linearize(x); err != nil {
		return err
	}
	for i, force := range a.forcing {
		a.matrix.Row(i)[len(a.small)-1] = force * scale.P[a.free[len(a.free)-1]]
	}
	a.pivotRatio = a.matrix.Factor()
	for j, vector := range a.kernel {
		a.matrix.Kernel(a.small, j)
		vector.SetZero(x)
		a.unscale(vector)
	}
	return nil
}

func (a *Algebraic) unscale(d *Vector) {
	d.SetZero(d)
	for v := range d.U {
		d.U[v] = a.small[v] * a.scale.Var[v]
	}
	for j, p := range a.free {
		d.P[p] = a.small[len(d.U)+j] * a.scale.P[p]
	}
}

// Correction sets d to a solution of J·d = −F(x).
func (a *Algebraic) Correction(d, x *Vector) error {
	residual := a.out[:len(x.U)]
	if err := a.eval.Residual(residual, a.inputs(x), x.P, 1); err != nil {
		return err
	}
	if a.unfolded {
		dense.AddScaled(residual, x.P[a.free[len(a.free)-1]], a.forcing)
	}
	if !a.matrix.Solve(a.small, residual) {
		return dense.ErrSingular
	}
	d.SetZero(x)
	a.unscale(d)
	d.Times(-1)
	return nil
}

// Kernel is a basis of the null space of J.
func (a *Algebraic) Kernel() []*Vector { return a.kernel }

// Determinant is that of J followed by the rows of the kernel, in scaled unknowns.
func (a *Algebraic) Determinant() dense.Signed {
	det := a.matrix.Determinant()
	signed := dense.Signed{Sign: math.Copysign(1, det), Log: math.Log(math.Abs(det)), PivotRatio: a.pivotRatio}
	for i := 0; i < a.eval.Variables() && det != 0; i++ {
		signed.Log -= math.Log(a.matrix.RowScale(i))
	}
	return signed
}
