package model

import (
	"fmt"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
)

// Conserved gives the weights w of the combinations w·u whose integral a PDE keeps, whatever its
// parameters. Then w·f is a derivative in x: it vanishes on constants, and so does its variational
// derivative everywhere. The weights are in reduced echelon form, so a variable that is conserved by
// itself has a law of its own, with the weight 1.
func (m *Model) Conserved() [][]float64 {
	m.once.Do(func() {
		if m.Kind != PDE {
			return
		}
		g := expr.NewGraph()
		kinetics := m.uniform(g)
		if few := m.sample(kinetics, false); few != nil && len(annihilators(few, len(m.Vars))) == 0 { // most models end here
			return
		}
		samples := m.sample(kinetics, true)
		if len(annihilators(samples, len(m.Vars))) == 0 {
			return
		}
		// One blend stands for all variations, as its weights differ from sample to sample: they
		// are derivatives of an order that no variation holds.
		rates, blend := g.OnLine(m.Rates), slices.Repeat([]*expr.Node{g.Const(0)}, len(m.Vars))
		for v := range m.Vars {
			for i, term := range variation(g, rates, v) {
				blend[i] = g.Add(blend[i], g.Mul(g.Var(v, 2*expr.MaxDepth+1), term))
			}
		}
		if variations := m.sample(blend, true); variations != nil {
			m.conserved = annihilators(append(samples, variations...), len(m.Vars))
		}
	})
	return m.conserved
}

// variation is Euler's operator Σ (−d/dx)^d ∂f/∂u^(d).
func variation(g *expr.Graph, rates []*expr.Node, v int) []*expr.Node {
	sums := make([]*expr.Node, len(rates))
	for i, rate := range rates {
		sums[i] = g.Const(0)
		for d := expr.Orders(rate, len(rates))[v]; d >= 0; d-- {
			sums[i] = g.Sub(g.Derivative(rates[i:i+1], g.Var(v, d))[0], g.Partial(sums[i], expr.X))
		}
	}
	return g.OnLine(sums)
}

// withSources adds a source for each conservation law. A steady solution forces it to vanish,
// and its being unknown makes up for the equation that the law makes redundant.
func (m *Model) withSources(g *expr.Graph, equations []*expr.Node) []*expr.Node {
	for law, weights := range m.Conserved() {
		for v, weight := range weights {
			equations[v] = g.Add(equations[v], g.Mul(g.Const(weight), g.Param(m.Mean(law)+1)))
		}
	}
	return equations
}

// withLaws also adds the integrands that fix the mean of each conserved quantity.
func (m *Model) withLaws(g *expr.Graph, equations []*expr.Node, roles []Role) []*expr.Node {
	equations = m.withSources(g, equations)
	for law, weights := range m.Conserved() {
		excess := g.Apply(expr.Neg, g.Param(m.Mean(law)))
		for v, weight := range weights {
			u := g.Var(v, 0)
			if roles[v] == Logarithmic {
				u = g.Apply(expr.Exp, u)
			}
			excess = g.Add(excess, g.Mul(g.Const(weight), u))
		}
		equations = append(equations, excess)
	}
	return equations
}

// MeanName names the mean of a conserved quantity as a measure: "mean.u", or for a sum "mean.u+2*v".
func (m *Model) MeanName(law int) string {
	name := ""
	for v, weight := range m.Conserved()[law] {
		switch weight {
		case 0:
		case 1:
			name += "+" + m.Vars[v]
		case -1:
			name += "-" + m.Vars[v]
		default:
			name += fmt.Sprintf("%+.6g*%s", weight, m.Vars[v])
		}
	}
	return "mean." + name[1:]
}
