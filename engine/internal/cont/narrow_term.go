package cont

import (
	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/interval"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// A term that is narrow in the state, such as a steep switch, can bend a branch of states to and fro within one step,
// and leave no trace at its ends. Interval evaluation finds such terms along the chord.

// narrowTerms prepares that search. It gives nil if the solutions are no states, or no term can be narrow.
func narrowTerms(setup *Setup) *expr.Enclosure {
	if !setup.Formulation.Traits().Algebraic || setup.EndpointOnly {
		return nil
	}
	if enclosure := setup.System().Form.System.Enclosure(); enclosure.Peaked() {
		return enclosure
	}
	return nil
}

// hidesBend reports a step on whose chord a narrow term turns the tangent far away from it.
func (s *Stepper) hidesBend(next *Node) bool {
	if s.narrow == nil || !next.X.Plain() || s.Walk.Taken() < shortestBend {
		return false
	}
	curve, from := s.Locator.Curve, s.Walk.At
	chord, examined := space.Chord(from.X, next.X), 0
	edges := s.narrow.Partition(expr.X, interval.Between(0, 1), func(cell interval.Interval) expr.Box {
		examined++
		ranges := func(v, order int) interval.Interval {
			if order > 0 {
				return interval.Point(0)
			}
			return interval.Between(from.X.U[v]+cell.Lo*chord.U[v], from.X.U[v]+cell.Hi*chord.U[v])
		}
		return expr.Box{Var: ranges, Params: from.X.Plus(cell.Mid(), chord).P, OnPath: examined < mostBendCells}
	}).Edges
	for i := 1; i < len(edges) && len(edges) > 2; i++ {
		for j := range bendSamples {
			share := edges[i-1] + (edges[i]-edges[i-1])*(float64(j)+0.5)/bendSamples
			tangents, _, err := curve.Directions(from.X.Plus(share, chord), from.Scale)
			if err == nil && curve.Sine(curve.Unit(tangents[0], from.Scale), chord, from.Scale) > bendSine {
				return true
			}
		}
	}
	return false
}
