package model

import (
	"fmt"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
)

// Role says how a variable enters a form.
type Role int8

// The roles.
const (
	Plain       Role = iota
	Logarithmic      // it is replaced by its logarithm
	Absent           // it is zero
)

// Form is a model's equations as a solver takes them: F = 0, followed by integrands. Where there
// is an independent variable it is s, which runs from 0 to 1.
type Form struct {
	System *expr.System
	// Orders holds the order of each variable.
	Orders []int
	Roles  []Role
	// Zeros lists the parameters that are taken to be 0.
	Zeros []int
}

// Logarithmic marks the variables that stand for logarithms.
func (f *Form) Logarithmic() []bool { return logarithmic(f.Roles) }

func logarithmic(roles []Role) []bool {
	marks := make([]bool, len(roles))
	for v, role := range roles {
		marks[v] = role == Logarithmic
	}
	return marks
}

func (m *Model) newForm(g *expr.Graph, equations []*expr.Node, orders []int, roles []Role) *Form {
	if roles == nil {
		roles = make([]Role, len(m.Vars))
	}
	return &Form{System: expr.NewSystem(g, equations, orders), Orders: orders, Roles: slices.Clone(roles)}
}

// uniform sets all derivatives to zero.
func (m *Model) uniform(g *expr.Graph) []*expr.Node {
	return g.Substitute(g.OnLine(m.Rates), expr.Substitution{Var: func(v, order int) *expr.Node {
		if order > 0 {
			return g.Const(0)
		}
		return g.Var(v, 0)
	}})
}

// Kinetics gives the rates of spatially uniform states.
func (m *Model) Kinetics() *Form {
	return m.form("kinetics", nil, func(g *expr.Graph) *Form {
		return m.newForm(g, m.withSources(g, m.uniform(g)), make([]int, len(m.Vars)), nil)
	})
}

// Line gives the rates of a PDE on the line, in its own variables and coordinate.
func (m *Model) Line() *Form {
	return m.form("line", nil, func(g *expr.Graph) *Form {
		return m.newForm(g, g.OnLine(m.Rates), make([]int, len(m.Vars)), nil)
	})
}

// rescaled replaces the independent variable by origin + length·s.
func rescaled(g *expr.Graph, roots []*expr.Node, origin float64, length *expr.Node) []*expr.Node {
	return g.Substitute(roots, expr.Substitution{
		Var: func(v, order int) *expr.Node {
			return g.Mul(g.Var(v, order), g.Pow(length, g.Const(-float64(order))))
		},
		Coordinate: func(expr.Axis) *expr.Node { return g.Add(g.Const(origin), g.Mul(length, g.Coordinate(expr.X))) },
	})
}

// firstOrder gives f − u'.
func firstOrder(g *expr.Graph, rates []*expr.Node) (equations []*expr.Node, orders []int) {
	for v, rate := range rates {
		equations = append(equations, g.Sub(rate, g.Var(v, 1)))
	}
	return equations, slices.Repeat([]int{1}, len(rates))
}

// Orbit gives the equations of an orbit of the kinetics, whose period is the Length.
func (m *Model) Orbit(roles []Role) *Form {
	return m.form("orbit", roles, func(g *expr.Graph) *Form {
		rates := g.InLogarithms(m.uniform(g), logarithmic(roles))
		for v, role := range roles {
			if role == Absent { // it dies out once in each period
				rates[v] = g.Div(g.Apply(expr.Neg, g.Var(v, 0)), g.Param(m.Index(Length)))
			}
		}
		equations, orders := firstOrder(g, rates)
		return m.newForm(g, rescaled(g, m.withLaws(g, equations, roles), 0, g.Param(m.Index(Length))), orders, roles)
	})
}

// Interior gives the equations and the integrands of a boundary value problem.
func (m *Model) Interior() *Form {
	return m.form("interior", nil, func(g *expr.Graph) *Form {
		equations, orders := firstOrder(g, g.OnLine(m.Rates))
		equations = append(equations, g.OnLine(m.Integrands)...)
		return m.newForm(g, rescaled(g, equations, m.Interval[0], g.Const(m.Interval[1]-m.Interval[0])), orders, nil)
	})
}

// Ends gives the boundary conditions of a boundary value problem.
func (m *Model) Ends() *Form {
	return m.form("ends", nil, func(g *expr.Graph) *Form {
		return m.newForm(g, g.OnLine(m.Boundary), make([]int, 2*len(m.Vars)), nil)
	})
}

// Frame says what the solutions in a travelling frame are like.
type Frame int

// The frames.
const (
	Periodic  Frame = iota
	Standing        // periodic and at rest, so that a variable which is not transported has order 0
	Unbounded       // on a piece of the line
)

// Travelling gives the equations f(U, U', …) + c·U' − shift·U = 0 of a PDE's solutions U(x − ct).
func (m *Model) Travelling(frame Frame, roles []Role, zeros []int) *Form {
	return m.form(fmt.Sprint("travelling", frame, zeros), roles, func(g *expr.Graph) *Form {
		rates := g.InLogarithms(m.present(g, roles, zeros), logarithmic(roles))
		equations := m.inFrame(g, rates)
		for v, role := range roles {
			equations[v] = g.Sub(equations[v], g.Mul(g.Param(m.Index(Shift)), g.Var(v, 0)))
			if role == Absent {
				rates[v], equations[v] = g.Var(v, 0), g.Var(v, 0)
			}
		}
		orders := ordersOf(equations)
		if frame == Standing {
			orders = ordersOf(rates)
		}
		if frame != Unbounded {
			equations = m.withLaws(g, equations, roles)
		}
		form := m.newForm(g, rescaled(g, equations, 0, g.Param(m.Index(Length))), orders, roles)
		form.Zeros = slices.Clone(zeros)
		return form
	})
}

// Vanishing lists the parameters that are zero, if that lowers the order of the equations, as a
// coefficient of diffusion does. It leaves out those that have no part in this.
func (m *Model) Vanishing(params []float64) (zeros []int) {
	for p := range m.Params {
		if params[p] == 0 {
			zeros = append(zeros, p)
		}
	}
	if zeros == nil {
		return nil
	}
	g := expr.NewGraph()
	orders := func(zeros []int) []int { return ordersOf(m.present(g, make([]Role, len(m.Vars)), zeros)) }
	lowest := orders(zeros)
	for i := len(zeros) - 1; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(zeros), i, i+1); slices.Equal(orders(fewer), lowest) {
			zeros = fewer
		}
	}
	return zeros
}

// present gives the rates on the line when some variables and parameters are zero.
func (m *Model) present(g *expr.Graph, roles []Role, zeros []int) []*expr.Node {
	return g.Substitute(g.OnLine(m.Rates), expr.Substitution{Zeros: zeros, Var: func(v, order int) *expr.Node {
		if roles[v] == Absent {
			return g.Const(0)
		}
		return g.Var(v, order)
	}})
}

func (m *Model) inFrame(g *expr.Graph, rates []*expr.Node) []*expr.Node {
	equations := make([]*expr.Node, len(rates))
	for v, rate := range rates {
		equations[v] = g.Add(rate, g.Mul(g.Param(m.Index(Speed)), g.Var(v, 1)))
	}
	return equations
}

// ordersOf gives each variable its highest derivative in any equation, if the equations can be
// solved for those, and otherwise that in its own equation.
func ordersOf(equations []*expr.Node) []int {
	n := len(equations)
	table, highest, own := make([][]int, n), make([]int, n), make([]int, n)
	for i, equation := range equations {
		table[i] = expr.Orders(equation, n)
		own[i] = max(table[i][i], 0)
		for v, order := range table[i] {
			highest[v] = max(highest[v], order)
		}
	}
	if match(n, func(i, v int) bool { return table[i][v] == highest[v] }) == nil {
		return own
	}
	return highest
}

// match gives each variable an equation of its own that holds it, or returns nil.
func match(n int, holds func(equation, variable int) bool) []int {
	owner := slices.Repeat([]int{-1}, n)
	var place func(i int, tried []bool) bool
	place = func(i int, tried []bool) bool {
		for j := range n {
			if v := (i + j) % n; holds(i, v) && !tried[v] {
				if tried[v] = true; owner[v] < 0 || place(owner[v], tried) {
					owner[v] = i
					return true
				}
			}
		}
		return false
	}
	for i := range n {
		if !place(i, make([]bool, n)) {
			return nil
		}
	}
	return owner
}
