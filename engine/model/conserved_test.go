package model

import (
	"fmt"
	"math"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
)

// chain has n variables that diffuse and pass mass to their neighbours. The first `leaking` of
// them also lose some through a term that vanishes on uniform states.
func chain(n, leaking int, exchange float64) *Model {
	g, m := expr.NewGraph(), &Model{Kind: PDE}
	for v := range n {
		u := g.Var(v, 0)
		slope := g.Partial(u, expr.X)
		rate := g.Add(g.Partial(g.Mul(u, slope), expr.X), g.Mul(g.Const(exchange), g.Sub(g.Var((v+1)%n, 0), u)))
		if v < leaking {
			rate = g.Sub(rate, g.Mul(slope, slope))
		}
		m.Vars, m.Rates = append(m.Vars, fmt.Sprint("u", v)), append(m.Rates, rate)
	}
	return m
}

func TestConservedQuantities(t *testing.T) {
	for _, c := range []struct {
		n, leaking, laws int
		exchange         float64
	}{{1, 0, 1, 0}, {1, 1, 0, 0}, {3, 0, 1, 1}, {3, 1, 0, 1}, {3, 2, 1, 0}, {150, 0, 1, 1}, {150, 100, 50, 0}} {
		laws := chain(c.n, c.leaking, c.exchange).Conserved()
		if len(laws) != c.laws {
			t.Errorf("%+v: %d laws", c, len(laws))
		}
		for _, weights := range laws {
			for v, weight := range weights {
				if v < c.leaking && weight != 0 || c.exchange != 0 && math.Abs(weight-weights[0]) > 1e-9 {
					t.Errorf("%+v: weight %d is %g", c, v, weight)
				}
			}
		}
	}
}
