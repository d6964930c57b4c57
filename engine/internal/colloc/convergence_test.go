package colloc

import (
	"fmt"
	"math"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
)

func TestOrderOfConvergence(t *testing.T) {
	const ω = 12 * math.Pi
	for _, orders := range [][]int{{1}, {2}, {3}, {4}, {2, 1}, {1, 4, 2}} {
		// The meshes are as fine as rounding allows.
		for _, c := range []struct{ k, intervals int }{{4, 47}, {6, 23}, {8, 13}} {
			for _, kind := range []struct{ periodic, integral bool }{{false, false}, {true, false}, {false, true}, {true, true}} {
				t.Run(fmt.Sprint(orders, c.k, kind), func(t *testing.T) {
					s := NewSolver(manufactured(orders, ω, kind.periodic, kind.integral))
					solve := func(intervals int) *Vector {
						return newton(t, s, sines(ω).on(NewMesh(orders, c.k, intervals, kind.periodic), 0).Times(0.95), 5)
					}
					coarse, fine := solve(c.intervals), solve(c.intervals*3/2)
					refinement := math.Log(float64(MeshOf(fine).Intervals()) / float64(c.intervals))
					for v, m := range orders {
						before, after := sines(ω).distance(coarse, v, everywhere(MeshOf(coarse))), sines(ω).distance(fine, v, everywhere(MeshOf(fine)))
						if order := math.Log(before/after) / refinement; !(math.Abs(order-float64(c.k+m)) < 0.5) {
							t.Errorf("variable %d: errors %g and %g, of order %.2f; want %d", v, before, after, order, c.k+m)
						}
					}
				})
			}
		}
	}
}

// The eigenfunction √2·sin(nπs), normalised by an integral, has the eigenvalue (nπ)².
func TestParametersConvergeAtTwiceTheOrder(t *testing.T) {
	const ω = 21 * math.Pi
	g := expr.NewGraph()
	u := g.Var(0, 0)
	system := expr.NewSystem(g, []*expr.Node{g.Add(g.Var(0, 2), times(g, ω*ω, g.Mul(g.Param(0), u))), g.Sub(g.Mul(u, u), g.Const(1))}, []int{2})
	s := NewSolver(Problem{System: system, Boundary: pinned(pin{0, 0}, pin{2, 0}), Free: []int{0}})
	mode := exact(func(_, d int, s float64) float64 { return math.Sqrt2 * sines(ω)(-1, d, s) })
	for _, c := range []struct{ k, intervals int }{{4, 64}, {6, 26}, {8, 13}} {
		errorWith := func(intervals int) float64 {
			return newton(t, s, mode.on(NewMesh([]int{2}, c.k, intervals, false), 1), 5).P[0] - 1
		}
		before, after := errorWith(c.intervals), errorWith(c.intervals*3/2)
		order := math.Log(before/after) / math.Log(float64(c.intervals*3/2)/float64(c.intervals))
		if !(math.Abs(order-float64(2*c.k)) < 0.7) {
			t.Errorf("%d points: errors %g and %g, of order %.2f", c.k, before, after, order)
		}
	}
}

// The period of van der Pol's oscillator at μ = 1 is 6.6632868593231.
func TestPeriodicOrbitWithAPhaseCondition(t *testing.T) {
	system := secondOrder(func(g *expr.Graph, u, slope *expr.Node) *expr.Node {
		period := g.Param(0)
		return g.Mul(period, g.Sub(g.Mul(g.Sub(g.Const(1), g.Mul(u, u)), slope), g.Mul(period, u)))
	})
	s := NewSolver(Problem{System: system, Phase: true, Free: []int{0}})
	x := sines(2*math.Pi).on(uneven(NewMesh([]int{2}, 6, 40, true)), math.Pi).Times(2)
	if newton(t, s, x, 8); !(math.Abs(x.P[0]-6.6632868593231) < 1e-12) {
		t.Errorf("period %.14g", x.P[0])
	}
	// The multipliers are 1 and exp ∮ (1 − u²) dt.
	transfers, product := s.Transfers(), [4]float64{1, 0, 0, 1}
	for a := transfers; len(a) > 0; a = a[4:] {
		p := product
		product = [4]float64{a[0]*p[0] + a[1]*p[2], a[0]*p[1] + a[1]*p[3], a[2]*p[0] + a[3]*p[2], a[2]*p[1] + a[3]*p[3]}
	}
	want := math.Exp(x.P[0] * x.Mean(func(_ int, u, _ float64) float64 { return 1 - u*u })[0])
	if got := product[0] + product[3] - 1; !(math.Abs(got-want) < 1e-11) {
		t.Errorf("multiplier %v, want %v", got, want)
	}
}

// Unlike finite differences, whose condition number grows as h^−m, one solve on a fine mesh is accurate.
func TestRoundingOnFineMeshes(t *testing.T) {
	for m := 1; m <= MaxOrder; m++ {
		for _, intervals := range []int{1, 30, 3000} {
			g := expr.NewGraph()
			growth := exact(func(_, _ int, s float64) float64 { return math.Exp(s) })
			system := expr.NewSystem(g, []*expr.Node{g.Sub(g.Var(0, m), g.Var(0, 0))}, []int{m})
			s := NewSolver(Problem{System: system, Boundary: endValues([]int{m}, growth)})
			x := newton(t, s, exact(zero).on(uneven(NewMesh([]int{m}, 8, intervals, false))), 1)
			e, regularity := growth.distance(x, 0, MeshOf(x).Nodes), s.Determinant().PivotRatio
			if !(e < 1e-11) || !(regularity > 1e-5) {
				t.Errorf("order %d on %d intervals: error %g, regularity %g", m, intervals, e, regularity)
			}
		}
	}
}

// The modes grow and decay by e^300, or more, across the interval. Shooting would lose every digit.
func TestFastGrowthAndDecay(t *testing.T) {
	for _, rate := range []float64{300, 365, 3000} {
		system := secondOrder(func(g *expr.Graph, u, _ *expr.Node) *expr.Node {
			wave := g.Apply(expr.Cos, times(g, 2*math.Pi, g.Coordinate(expr.X)))
			return g.Sub(times(g, rate*rate, u), times(g, rate*rate+4*math.Pi*math.Pi, wave))
		})
		for _, layers := range []float64{0, 1} {
			p := Problem{System: system}
			if layers > 0 {
				p.Boundary = pinned(pin{0, 2}, pin{2, 3})
			}
			want := exact(func(_, _ int, s float64) float64 {
				return math.Cos(2*math.Pi*s) + layers*(math.Exp(-rate*s)+2*math.Exp(rate*(s-1)))
			})
			x := newton(t, NewSolver(p), exact(zero).on(NewMesh([]int{2}, 8, int(rate), layers == 0)), 1)
			if e := want.distance(x, 0, everywhere(MeshOf(x))); !(e < 1e-11) {
				t.Errorf("rate %g, %g layers: error %g", rate, layers, e)
			}
		}
	}
}

// Wright's example (SIAM J. Sci. Comput. 14 (1993) 231), on which partial pivoting lets errors grow
// as fast as the solutions: u' = L·[−1/6 1; 1 −1/6]·(u − 1), here with periodic conditions.
func TestProblemThatDefeatsElimination(t *testing.T) {
	const length = 360
	g := expr.NewGraph()
	var equations []*expr.Node
	for v := range 2 {
		rate := sum(g, times(g, -1.0/6, g.Var(v, 0)), g.Var(1-v, 0), g.Const(-5.0/6))
		equations = append(equations, g.Sub(g.Var(v, 1), times(g, length, rate)))
	}
	s := NewSolver(Problem{System: expr.NewSystem(g, equations, []int{1, 1})})
	x := newton(t, s, sines(5).on(NewMesh([]int{1, 1}, 4, 1200, true)), 1)
	one := exact(func(int, int, float64) float64 { return 1 })
	if e := max(one.distance(x, 0, MeshOf(x).Nodes), one.distance(x, 1, MeshOf(x).Nodes)); !(e < 1e-13) {
		t.Errorf("error %g", e)
	}
}
