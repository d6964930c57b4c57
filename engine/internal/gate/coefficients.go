package gate

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/colloc"
)

// A narrow term that multiplies a variable which is 0 leaves no residual, yet it decides the multipliers and
// the branch points. So the mesh must integrate the coefficients of the linearised equations too.

// singularCell is the width of a cell that shows a singularity, such as that of 2/x. No mesh integrates
// that, and the solution is regular there.
const singularCell = 1e-12

// Coefficients gives, for each interval, the error with which one Gauss rule integrates any of those
// coefficients, as a share of what a tolerance allows. The rule has a point more than the solver's, so
// the margin counts against it.
func (g *Gate) Coefficients(x *colloc.Vector, tol float64) []float64 {
	shares := make([]float64, colloc.MeshOf(x).Intervals())
	g.chooseRule(x)
	r := &g.rule
	fine := len(r.places)
	var divided []int
	for j, i := range r.intervals {
		regular := true
		for q := r.starts[j]; q < r.starts[j+1]; q += points {
			regular = regular && r.weights[q+points/2] > singularCell
		}
		if regular && r.starts[j+1]-r.starts[j] > points {
			divided = append(divided, j)
			r.addCell(colloc.MeshOf(x).Nodes[i], colloc.MeshOf(x).Nodes[i+1])
		}
	}
	if divided == nil {
		return shares
	}
	g.evaluate(x)
	count := len(r.places)
	for t := range g.eval.ByVar {
		coefficient := g.out[(g.eval.Equations()+t)*count:][:count]
		integral := func(from, to int) (sum float64) {
			for q := from; q < to; q++ {
				sum += r.weights[q] * coefficient[q]
			}
			return sum
		}
		allowed := tol / Margin * integrateSize(r.weights[:fine], coefficient)
		for n, j := range divided {
			miss := integral(r.starts[j], r.starts[j+1]) - integral(fine+n*points, fine+(n+1)*points)
			if share := ratio(miss, allowed); share > shares[r.intervals[j]] && !math.IsInf(share, 1) {
				shares[r.intervals[j]] = share
			}
		}
	}
	return shares
}
