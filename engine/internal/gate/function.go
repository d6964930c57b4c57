package gate

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// The residual r of a differential equation has two parts on an interval of width h.
//
// Its ripple is the error of the mesh, and stays in the interval. An error ε in u, of the degree of
// the first polynomial that the mesh lacks, makes one of (κ/h)^d·ε in the derivative of order d, where
// κ = 4k + 2 for k Gauss points. So ∫|r| is compared with Σ |∂F/∂u^(d)|·(κ/h)^d·ε.
//
// Its mean, ∫r, is carried through the whole domain. Gauss collocation makes it far smaller than the
// ripple, so it shows an iteration that has not converged, or a term that the mesh has missed. What
// local errors do not explain of it is added up over the intervals.

// tally holds the integrals over one interval for one equation.
type tally struct {
	// mean and ripple are ∫r and ∫|r|.
	mean, ripple float64
	// local and rippling are what errors in the interval explain of these.
	local, rippling float64
	// carried is the mean that changes the solution by its allowed error, along the whole domain.
	carried float64
}

// Function checks a function on a mesh: the differential equations, then the integrals that must
// vanish, and that it is continuous, and periodic if the mesh is.
func (g *Gate) Function(x *colloc.Vector, allowed Allowance) Verdict {
	g.chooseRule(x)
	g.evaluate(x)
	tallies := g.integrate(x, allowed)
	verdict := g.judge(x, tallies)
	if !verdict.Passed() {
		g.allowRounding(x, tallies)
		verdict = g.judge(x, tallies)
	}
	for v, size := range allowed.Var {
		excess, place := colloc.MeshOf(x).Discontinuity(x.U, v, Margin*size, Margin*allowed.Tol)
		verdict.include(excess, v, place)
	}
	return verdict
}

func (g *Gate) evaluate(x *colloc.Vector) {
	places := g.rule.places
	count := len(places)
	g.in, g.out = dense.Resize(g.in, g.eval.Inputs()*count), dense.Resize(g.out, g.eval.Outputs()*count)
	for v := range g.eval.Variables() {
		for d := range g.eval.Reach(v) + 1 {
			colloc.Sample(g.in[g.eval.Input(v, d)*count:], x, v, d, places)
		}
	}
	copy(g.in[(g.eval.Inputs()-1)*count:], places)
	_ = g.eval.Linearize(g.out, g.in, x.P, count) // what is not finite is dealt with entry by entry
}

// integrate gives the tallies of each interval, equation by equation.
func (g *Gate) integrate(x *colloc.Vector, allowed Allowance) []tally {
	equations, count := g.eval.Equations(), len(g.rule.places)
	tallies := make([]tally, len(g.rule.intervals)*equations)
	for j, i := range g.rule.intervals {
		from, to := g.rule.starts[j], g.rule.starts[j+1]
		weights, own := g.rule.weights[from:to], tallies[j*equations:][:equations]
		output := func(row int) []float64 { return g.out[row*count:][from:to] }
		for e := range own {
			for q, r := range output(e) {
				own[e].mean += weights[q] * r
				own[e].ripple += weights[q] * math.Abs(r)
			}
		}
		width := colloc.MeshOf(x).Nodes[i+1] - colloc.MeshOf(x).Nodes[i]
		steepening := float64(4*colloc.MeshOf(x).Points()+2) / width
		for t, term := range g.eval.ByVar {
			coefficient, sum := output(equations+t), &own[term.Equation]
			response := integrateSize(weights, coefficient) * allowed.Var[term.Index]
			ripple := response
			for range term.Order {
				ripple *= steepening
			}
			sum.rippling += ripple
			if term.Order == 0 || term.Order > colloc.MeshOf(x).Order(term.Index) { // Gauss's points gain nothing for these
				sum.local += ripple
				continue
			}
			derivative := g.in[g.eval.Input(term.Index, term.Order)*count:][from:to]
			sum.local += allowed.Tol * integrateProduct(weights, coefficient, derivative)
			sum.carried += response / width * longestMode[term.Order-1]
		}
		for t, term := range g.eval.ByFree {
			response := integrateSize(weights, output(equations+len(g.eval.ByVar)+t)) * allowed.Free[term.Index]
			own[term.Equation].local += response
			own[term.Equation].rippling += response
		}
	}
	return tallies
}

// longestMode holds the factors (2π)^d from the longest mode on the domain to its derivatives.
var longestMode = func() (factors [colloc.MaxOrder]float64) {
	for d := range factors {
		factors[d] = math.Pow(2*math.Pi, float64(d))
	}
	return factors
}()

func integrateSize(weights, a []float64) (sum float64) {
	for q, weight := range weights {
		sum += weight * math.Abs(a[q])
	}
	return finiteSize(sum)
}

func integrateProduct(weights, a, b []float64) (sum float64) {
	for q, weight := range weights {
		sum += weight * math.Abs(a[q]*b[q])
	}
	return finiteSize(sum)
}

// allowRounding adds that of evaluating the equations, which is dear to find, and seldom matters.
func (g *Gate) allowRounding(x *colloc.Vector, tallies []tally) {
	equations := g.eval.Equations()
	for j := range g.rule.intervals {
		for cell := g.rule.starts[j]; cell < g.rule.starts[j+1]; cell += points {
			width := 0.0
			for _, weight := range g.rule.weights[cell:][:points] {
				width += weight
			}
			for e, terms := range g.eval.TermSizes(g.in, x.P, cell+points/2, len(g.rule.places)) {
				noise := width * roundoff / Margin * finiteSize(terms)
				tallies[j*equations+e].local += noise
				tallies[j*equations+e].rippling += noise
			}
		}
	}
}

func (g *Gate) judge(x *colloc.Vector, tallies []tally) Verdict {
	verdict := Verdict{Shares: make([]float64, colloc.MeshOf(x).Intervals())}
	equations, distinct := g.eval.Equations(), colloc.MeshOf(x.Cell()).Intervals()
	blame := func(j, e int, excess float64) {
		i := g.rule.intervals[j]
		verdict.include(excess, e, (colloc.MeshOf(x).Nodes[i]+colloc.MeshOf(x).Nodes[i+1])/2)
		for same := i % distinct; same < len(verdict.Shares); same += distinct {
			verdict.Shares[same] = max(verdict.Shares[same], excess)
		}
	}
	parts := make([]float64, len(g.rule.intervals))
	for e := range equations {
		var mean, local, carried, largest float64
		for j := range parts {
			sum := tallies[j*equations+e]
			parts[j] = math.Abs(sum.mean)
			if e < g.eval.Variables() {
				blame(j, e, ratio(sum.ripple, Margin*sum.rippling))
				parts[j] = ratio(max(parts[j]-Margin*sum.local, 0), Margin*(sum.carried+sum.local))
				carried += parts[j]
			}
			mean, local, largest = mean+sum.mean, local+sum.local, max(largest, parts[j])
		}
		if e >= g.eval.Variables() { // an integrand: only its whole integral vanishes
			carried = ratio(mean, Margin*local)
		}
		for j := 0; j < len(parts) && carried != 0; j++ {
			blame(j, e, carried*parts[j]/largest)
		}
	}
	return verdict
}
