package fixedpoint

import (
	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// problem is the discrete system of a cycle. Each equation is measured in the scale of its own variable.
type problem struct {
	system *expr.System
	eval   *expr.Evaluator
	free   []int
	// unfolded says that the last free slot is the size of a forcing without any symmetry.
	unfolded bool
	forcing  []float64

	scale   Scale
	linear  *condensation
	kernel  []*Vector
	in, out []float64
}

func newProblem(system *expr.System, period int, free []int, unfolded bool) *problem {
	p := &problem{system: system, eval: system.Evaluator(free), free: free, unfolded: unfolded}
	p.linear = newCondensation(system.Variables(), len(free), period)
	p.out = make([]float64, p.eval.Outputs()*period)
	for range free {
		p.kernel = append(p.kernel, new(Vector))
	}
	return p
}

func (p *problem) Anchor(*Vector, Scale)       {}
func (p *problem) Rebase(*Vector, space.Space) {}
func (p *problem) Kernel() []*Vector           { return p.kernel }
func (p *problem) Determinant() dense.Signed   { return p.linear.determinant() }

func (p *problem) Factor(x *Vector, scale Scale) error {
	n, period := x.Variables(), x.Count()
	p.scale = scale
	p.in = x.Inputs(p.in, p.system)
	if err := p.eval.Linearize(p.out, p.in, x.P, period); err != nil {
		return err
	}
	p.linear.reset()
	for t, term := range p.eval.ByVar {
		for j, value := range p.out[(n+t)*period:][:period] {
			p.linear.setA(j, term.Equation, term.Index, value*scale.Var[term.Index]/scale.Var[term.Equation])
		}
	}
	for t, term := range p.eval.ByFree {
		for j, value := range p.out[(n+len(p.eval.ByVar)+t)*period:][:period] {
			p.linear.setB(j, term.Equation, term.Index, value*scale.P[p.free[term.Index]]/scale.Var[term.Equation])
		}
	}
	if p.unfolded {
		p.unfold(x)
	}
	p.linear.factor()
	for index, vector := range p.kernel {
		vector.SetZero(x)
		p.unscale(vector, p.linear.kernel(vector.U, index))
	}
	return nil
}

// unfold sets the derivatives by the size of the forcing, whose shape is fixed by the first scale.
func (p *problem) unfold(x *Vector) {
	n, last := x.Variables(), len(p.free)-1
	for i := len(p.forcing); i < len(x.U); i++ {
		p.forcing = append(p.forcing, p.scale.Var[i%n]*scalar.Generic(i))
	}
	for i, force := range p.forcing {
		p.linear.setB(i/n, i%n, last, force*p.scale.P[p.free[last]]/p.scale.Var[i%n])
	}
}

func (p *problem) unscale(d *Vector, q []float64) {
	for i := range d.U {
		d.U[i] *= p.scale.Var[i%len(p.scale.Var)]
	}
	for index, slot := range p.free {
		d.P[slot] = q[index] * p.scale.P[slot]
	}
}

func (p *problem) Correction(d, x *Vector) error {
	n, period := x.Variables(), x.Count()
	p.in = x.Inputs(p.in, p.system)
	if err := p.eval.Residual(p.out[:n*period], p.in, x.P, period); err != nil {
		return err
	}
	d.SetZero(x)
	for j := range period {
		for v, next := range point(x, j+1) {
			d.U[j*n+v] = next - p.out[v*period+j]
		}
	}
	if p.unfolded {
		dense.AddScaled(d.U, -x.P[p.free[len(p.free)-1]], p.forcing)
	}
	for i := range d.U {
		d.U[i] /= p.scale.Var[i%n]
	}
	q, solved := p.linear.solve(d.U)
	if !solved {
		return dense.ErrSingular
	}
	p.unscale(d, q)
	return nil
}
