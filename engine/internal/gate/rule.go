package gate

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/interval"
)

// points is the number of Gauss points in a cell. It is odd, and the collocation's are even in number,
// so no point is shared. It is larger than theirs, so the rule is exact for the leading terms of the residual.
const points = 9

// sliver is the width in s below which a cell is left out: rounding blurs its place.
const sliver = 1e-14

var gauss = sync.OnceValues(func() (nodes, weights []float64) {
	nodes, weights = make([]float64, points), make([]float64, points)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	slices.Sort(nodes) // the weights are symmetric
	return nodes, weights
})

// rule is a quadrature rule on the intervals of a mesh.
type rule struct {
	places, weights []float64
	// intervals lists those that are checked. The points of the j-th run from starts[j] to starts[j+1].
	intervals, starts []int
}

// chooseRule gives each interval a cell, or as many as leave no term in s hidden between the points.
// Of the copies that a symmetry makes of an interval, one is taken, in turn.
func (g *Gate) chooseRule(x *colloc.Vector) {
	r, nodes := &g.rule, colloc.MeshOf(x).Nodes
	r.places, r.weights, r.intervals, r.starts = r.places[:0], r.weights[:0], r.intervals[:0], append(r.starts[:0], 0)
	distinct := colloc.MeshOf(x.Cell()).Intervals()
	copies := colloc.MeshOf(x).Intervals() / distinct
	for i := range colloc.MeshOf(x).Intervals() {
		if i%distinct%copies != i/distinct {
			continue
		}
		edges := nodes[i : i+2]
		if g.enclosure != nil && nodes[i+1]-nodes[i] > 4*sliver {
			edges = g.partition(x, nodes[i], nodes[i+1])
		}
		for j, end := range edges[1:] {
			if end-edges[j] > sliver || len(edges) == 2 {
				r.addCell(edges[j], end)
			}
		}
		r.intervals, r.starts = append(r.intervals, i), append(r.starts, len(r.places))
	}
}

func (r *rule) addCell(from, to float64) {
	nodes, weights := gauss()
	for q, node := range nodes {
		r.places = append(r.places, from+node*(to-from))
		r.weights = append(r.weights, weights[q]*(to-from))
	}
}

// A term in the state alone is followed to this share of an interval, and for so many cells. Beyond, it is
// likely to be a removable singularity, or a tail that wavers about a switch by rounding.
const narrowestInState, mostInState = 1e-7, 600

// partition divides an interval. It keeps clear of the ends, where the mesh may have put a switch.
// The solution is resolved there, so a few values give its range in a cell, with a margin for an
// extremum between them.
func (g *Gate) partition(x *colloc.Vector, from, to float64) []float64 {
	const margin = 0.05
	examined := 0
	box := func(cell interval.Interval) expr.Box {
		var places, values [7]float64
		for j := range places {
			places[j] = cell.Lo + cell.Width()*float64(j)/float64(len(places)-1)
		}
		ranges := func(v, order int) interval.Interval {
			colloc.Sample(values[:], x, v, order, places[:])
			low, high := slices.Min(values[:]), slices.Max(values[:])
			if ends := interval.Between(values[0], values[len(values)-1]); low < ends.Lo || high > ends.Hi {
				return interval.Between(low-margin*(high-low), high+margin*(high-low))
			}
			return interval.Between(low, high)
		}
		examined++
		onPath := cell.Width() > narrowestInState*(to-from) && examined < mostInState
		return expr.Box{Var: ranges, Params: x.P, Coordinates: [3]interval.Interval{cell}, OnPath: onPath}
	}
	edges := g.enclosure.Partition(expr.X, interval.Between(from+sliver, to-sliver), box).Edges
	edges[0], edges[len(edges)-1] = from, to
	return edges
}
