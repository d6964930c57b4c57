package bvp

import (
	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
)

// conditions evaluates the boundary conditions, as the collocation solver takes them.
type conditions struct {
	eval    *expr.Evaluator
	free    int
	in, out []float64
}

func newConditions(form *model.Form, free []int) *conditions {
	eval := form.System.Evaluator(free)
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
