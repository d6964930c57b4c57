package model

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rpslua/rpslua/engine/expr"
)

var errImplicit = errors.New("the travelling-frame equations cannot be solved for their highest derivatives, " +
	"so they are no explicit ODE; `wave` and `continue` do not need that")

// Comoving gives the equations of U(x − speed·t) as a first-order ODE in z, with the further
// parameter speed.
func (m *Model) Comoving() (*Model, error) {
	if err := m.Check(); err != nil {
		return nil, err
	}
	g, n := expr.NewGraph(), len(m.Vars)
	if m.Uses(expr.X) || m.Uses(expr.Y) || m.Uses(expr.T) {
		return nil, errors.New("the equations depend on x, y or t, so they are not steady in a travelling frame")
	}
	if slices.Contains(m.Params, "speed") || slices.Contains(m.Vars, "speed") {
		return nil, errors.New("the name speed is needed for that of the frame; rename it in the model")
	}
	equations := g.OnLine(m.Rates)
	for v, rate := range equations {
		equations[v] = g.Add(rate, g.Mul(g.Param(len(m.Params)), g.Var(v, 1)))
	}
	orders := ordersOf(equations)
	highest, err := solveForHighest(g, equations, orders)
	if err != nil {
		return nil, err
	}
	ode := &Model{Kind: ODE, Params: append(slices.Clone(m.Params), "speed"), Defaults: append(slices.Clone(m.Defaults), 1)}
	first := make([]int, n)
	for v, name := range m.Vars {
		first[v] = len(ode.Vars)
		ode.Vars, ode.Near = append(ode.Vars, name), append(ode.Near, m.Near[v])
		for d := 1; d < orders[v]; d++ {
			derivative := name + "_" + strings.Repeat("z", d)
			if slices.Contains(m.Vars, derivative) || slices.Contains(m.Params, derivative) {
				return nil, fmt.Errorf("the name %s is needed for a derivative of %s; rename it in the model", derivative, name)
			}
			ode.Vars, ode.Near, ode.Rates = append(ode.Vars, derivative), append(ode.Near, 0), append(ode.Rates, g.Var(v, d))
		}
		ode.Rates = append(ode.Rates, highest[v])
	}
	ode.Positive = make([]bool, len(ode.Vars))
	ode.Rates = g.Substitute(ode.Rates, expr.Substitution{Var: func(v, d int) *expr.Node { return g.Var(first[v]+d, 0) }})
	return ode, nil
}

// solveForHighest eliminates symbolically, in equations that are linear in the highest derivatives.
func solveForHighest(g *expr.Graph, equations []*expr.Node, orders []int) ([]*expr.Node, error) {
	n, zero := len(equations), g.Const(0)
	reaches := func(node *expr.Node, excess int) bool {
		for v, order := range expr.Orders(node, n) {
			if order >= orders[v]+excess {
				return true
			}
		}
		return false
	}
	rows := make([][]*expr.Node, n) // the coefficients, then what is left
	for i := range equations {
		for v, order := range orders {
			rows[i] = append(rows[i], g.Derivative(equations[i:i+1], g.Var(v, order))[0])
		}
		if reaches(equations[i], 1) || slices.ContainsFunc(rows[i], func(a *expr.Node) bool { return reaches(a, 0) }) {
			return nil, errImplicit
		}
		rows[i] = append(rows[i], g.Substitute(equations[i:i+1], expr.Substitution{Var: func(v, d int) *expr.Node {
			if d == orders[v] {
				return zero
			}
			return g.Var(v, d)
		}})[0])
	}
	owner := match(n, func(i, v int) bool { return rows[i][v] != zero })
	if owner == nil {
		return nil, errImplicit
	}
	for v, i := range owner {
		pivot := rows[i]
		if pivot[v] == zero {
			return nil, errImplicit
		}
		for other, row := range rows {
			factor := g.Div(row[v], pivot[v])
			for j := 0; j <= n && other != i; j++ {
				row[j] = g.Sub(row[j], g.Mul(factor, pivot[j]))
			}
			if other != i {
				row[v] = zero
			}
		}
	}
	highest := make([]*expr.Node, n)
	for v, i := range owner {
		highest[v] = g.Apply(expr.Neg, g.Div(rows[i][n], rows[i][v]))
	}
	return highest, nil
}
