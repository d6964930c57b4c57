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

// film is Benney's equation for a falling film, with evaporation.
func film(unit, evaporation float64) *Model {
	g := expr.NewGraph()
	h := g.Div(g.Var(0, 0), g.Const(unit))
	dx := func(a *expr.Node) *expr.Node { return g.Partial(a, expr.X) }
	power := func(factor, exponent float64) *expr.Node { return g.Mul(g.Const(factor), g.Pow(h, g.Const(exponent))) }
	flux := g.Add(power(2.0/3, 3), g.Add(g.Mul(power(16.0/15, 6), dx(h)), g.Mul(power(100, 3), dx(dx(dx(h))))))
	rate := g.Sub(g.Mul(g.Const(-unit), dx(flux)), g.Mul(g.Const(evaporation), g.Var(0, 0)))
	return &Model{Kind: PDE, Vars: []string{"h"}, Near: []float64{unit}, Rates: []*expr.Node{rate}}
}

func TestLawInFluxFormIsSeenInAnyUnitAndTheFaintestLossBreaksIt(t *testing.T) {
	for _, unit := range []float64{1e-9, 1e-3, 1, 1e6} {
		if laws := film(unit, 0).Conserved(); len(laws) != 1 || laws[0][0] != 1 {
			t.Errorf("unit %g: laws %v", unit, laws)
		}
		if laws := film(unit, 1e-20).Conserved(); len(laws) != 0 {
			t.Errorf("unit %g, with evaporation: laws %v", unit, laws)
		}
	}
}

func TestLawsAreInEchelonForm(t *testing.T) {
	g := expr.NewGraph()
	diffusion := func(v int) *expr.Node { return g.Partial(g.Partial(g.Var(v, 0), expr.X), expr.X) }
	binding := g.Sub(g.Mul(g.Var(1, 0), g.Var(1, 0)), g.Var(2, 0))
	m := &Model{Kind: PDE, Vars: []string{"tracer", "monomer", "dimer"}, Rates: []*expr.Node{
		diffusion(0), g.Sub(diffusion(1), g.Mul(g.Const(2), binding)), g.Add(diffusion(2), binding)}}
	if got := fmt.Sprint(m.Conserved()); got != "[[1 0 0] [0 1 2]]" {
		t.Errorf("laws %s", got)
	}
}
