package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Conserved gives the weights w of the combinations w·u whose integral a PDE keeps, whatever its
// parameters. Then w·f is a derivative in x: it vanishes on constants, and so does its variational
// derivative everywhere.
func (m *Model) Conserved() [][]float64 {
	m.once.Do(func() {
		if m.Kind != PDE {
			return
		}
		g := expr.NewGraph()
		rows := [][]*expr.Node{m.uniform(g)}
		if len(m.annihilators(rows)) == 0 {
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
		m.conserved = m.annihilators(append(rows, blend))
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

// annihilators gives a basis of the constant vectors that are normal to each row, everywhere.
func (m *Model) annihilators(rows [][]*expr.Node) (basis [][]float64) {
	n := len(m.Vars)
	var samples []float64
	for seed := range 2*n + 4 {
		for _, row := range rows {
			if values := m.somewhere(seed, nil).Eval(row); dense.MaxAbs(values) <= math.MaxFloat64 {
				samples = append(samples, values...)
			}
		}
	}
	if len(samples) < (n+2)*n*len(rows) {
		return nil
	}
	sizes := make([]float64, n)
	for j, value := range samples {
		sizes[j%n] = max(sizes[j%n], math.Abs(value))
	}
	for v, size := range sizes {
		if size < 1e-14*dense.MaxAbs(sizes) || size == 0 { // only rounding
			sizes[v] = max(dense.MaxAbs(sizes), 1)
		}
	}
	for j := range samples {
		samples[j] /= sizes[j%n]
	}
	samples = append(samples, m.atOtherSizes(rows[0], sizes)...)
	var svd mat.SVD
	var vectors mat.Dense
	if !svd.Factorize(mat.NewDense(len(samples)/n, n, samples), mat.SVDThinV) {
		return nil
	}
	svd.VTo(&vectors)
	for j, singular := range svd.Values(nil) {
		if singular < 1e-13 {
			weights := mat.Col(nil, j, &vectors)
			for v, weight := range weights {
				if weights[v] /= sizes[v]; math.Abs(weight) < 1e-12 {
					weights[v] = 0
				}
			}
			dense.Scale(weights, 1/dense.MaxAbs(weights))
			basis = append(basis, weights)
		}
	}
	return basis
}

// atOtherSizes samples a row where the variables are tiny or vast, since in some units one term
// swamps all others near 1. The samples weigh little, so that they can only refute a law clearly.
func (m *Model) atOtherSizes(row []*expr.Node, sizes []float64) (samples []float64) {
	for seed, size := range []float64{1e-18, 1e-12, 1e-9, 1e-6, 1e-3, 1e3, 1e6, 1e9, 1e12, 1e18} {
		point := m.somewhere(seed, nil)
		random := point.Var
		point.Var = func(v, order int) float64 { return size * random(v, order) }
		values := point.Eval(row)
		for v := range values {
			values[v] /= sizes[v]
		}
		if largest := dense.MaxAbs(values); largest > 1e-280 && largest <= math.MaxFloat64 {
			dense.Scale(values, 1e-10/largest)
			samples = append(samples, values...)
		}
	}
	return samples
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
