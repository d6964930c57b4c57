package model

import "github.com/rpslua/rpslua/engine/expr"

// Multilinear gives the second and the third derivative of the kinetics, B(a, b) and then
// C(a, b, c). Its variables are the state, followed by the three vectors.
func (m *Model) Multilinear() *Form {
	return m.form("multilinear", nil, func(g *expr.Graph) *Form {
		n := len(m.Vars)
		along := func(roots []*expr.Node, vector int) []*expr.Node {
			return g.Along(roots, func(v int) *expr.Node {
				if v < n {
					return g.Var(vector*n+v, 0)
				}
				return g.Const(0)
			})
		}
		second := along(along(m.uniform(g), 1), 2)
		return m.newForm(g, append(second, along(second, 3)...), make([]int, 4*n), nil)
	})
}
