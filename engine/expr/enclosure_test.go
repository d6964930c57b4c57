package expr

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rpslua/rpslua/engine/internal/interval"
)

func TestEnclosuresHoldEveryValue(t *testing.T) {
	for seed := range 2000 {
		r := newGenerator(seed)
		f := r.formula(4)
		radius := math.Pow(10, 1-4*r.Float64())
		around := func() interval.Interval {
			centre := r.NormFloat64()
			return interval.Between(centre-radius, centre+radius)
		}
		var ranges [variables][derivative + 1]interval.Interval
		for v := range ranges {
			for d := range ranges[v] {
				ranges[v][d] = around()
			}
		}
		box := Box{
			Var:         func(v, d int) interval.Interval { return ranges[v][d] },
			Params:      []float64{r.NormFloat64(), r.NormFloat64()},
			Coordinates: [3]interval.Interval{around()},
		}
		bound := NewEnclosure([]*Node{f.node}).Bound(box)[0]
		for range 20 {
			within := func(a interval.Interval) float64 { return a.Lo + r.Float64()*a.Width() }
			var values [variables][derivative + 1]float64
			for v := range values {
				for d := range values[v] {
					values[v][d] = within(ranges[v][d])
				}
			}
			point := Point{func(v, d int) float64 { return values[v][d] }, box.Params, [3]float64{within(box.Coordinates[X])}}
			value := point.Eval([]*Node{f.node})[0]
			if slack := 1e-13 * math.Abs(value); value < bound.Lo-slack || value > bound.Hi+slack {
				t.Fatalf("seed %d: %g is outside %v", seed, value, bound)
			}
		}
	}
}

// peaks have height 1 at the centre, and half of it within about a width.
func peaks(g *Graph, centre, width float64) map[string]*Node {
	one := g.Const(1)
	z := g.Div(g.Sub(g.Coordinate(X), g.Const(centre)), g.Const(width))
	logistic := func(a *Node) *Node { return g.Div(one, g.Add(one, g.Apply(Exp, g.Mul(g.Const(-5), a)))) }
	return map[string]*Node{
		"Gauss":    g.Apply(Exp, g.Apply(Neg, g.Mul(z, z))),
		"Lorentz":  g.Div(one, g.Add(one, g.Mul(z, z))),
		"sech":     g.Div(one, g.Apply(Cosh, z)),
		"tanh":     g.Sub(one, g.Pow(g.Apply(Tanh, z), g.Const(2))),
		"logistic": g.Mul(logistic(g.Add(one, z)), logistic(g.Sub(one, z))),
		"power":    g.Pow(g.Add(one, g.Mul(z, z)), g.Const(-1.5)),
		"box":      g.IfElse(g.Sub(one, g.Abs(z)), one, g.Const(0)),
		"floor":    g.Sub(g.Apply(Floor, g.Apply(Tanh, g.Add(z, one))), g.Apply(Floor, g.Apply(Atan, g.Sub(z, one)))),
	}
}

func alongX(cell interval.Interval) Box { return Box{Coordinates: [3]interval.Interval{cell}} }

func TestNoPeakHidesInAPartition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		g, centre, width := NewGraph(), 0.1+0.8*random.Float64(), math.Pow(10, -2-7*random.Float64())
		for name, peak := range peaks(g, centre, width) {
			// A faint peak on a slope, which multiplies an unknown.
			term := g.Mul(g.Var(0, 0), g.Add(g.Coordinate(X), g.Mul(g.Const(1e-6), peak)))
			p := NewEnclosure([]*Node{term}).Partition(X, interval.Between(0, 1), alongX)
			near := func(edge float64) bool { return math.Abs(edge-centre) <= 1.001*width }
			if !p.Complete || !slices.IsSorted(p.Edges) || !slices.ContainsFunc(p.Edges, near) || len(p.Edges) > 2000 {
				t.Fatalf("%s of width %g at %g: %d edges, complete %v", name, width, centre, len(p.Edges), p.Complete)
			}
		}
	}
}

func TestSwitchesAreFoundToRounding(t *testing.T) {
	g := NewGraph()
	x := g.Coordinate(X)
	pulses := g.IfElse(g.Sub(g.Apply(Sin, x), g.Const(1-1e-8)), g.Var(0, 0), g.Const(0))
	half := math.Acos(1 - 1e-8)
	want := []float64{math.Pi/2 - half, math.Pi/2 + half, 5, 5*math.Pi/2 - half, 5*math.Pi/2 + half}
	p := NewEnclosure([]*Node{pulses, g.Abs(g.Sub(x, g.Const(5)))}).Partition(X, interval.Between(0, 10), alongX)
	if !slices.EqualFunc(p.Switches, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-11 }) {
		t.Errorf("switches at %v, want %v", p.Switches, want)
	}
}

func TestSmoothTermsNeedFewCells(t *testing.T) {
	g := NewGraph()
	x, u := g.Coordinate(X), g.Var(0, 0)
	terms := []*Node{g.Mul(x, g.Apply(Exp, u)), g.Apply(Sin, g.Mul(g.Const(3), x)), g.Abs(u), g.Apply(Exp, g.Mul(x, u))}
	if p := NewEnclosure(terms).Partition(X, interval.Between(0, 1), alongX); len(p.Edges) != 5 || p.Switches != nil {
		t.Errorf("edges %v, switches %v", p.Edges, p.Switches)
	}
}
