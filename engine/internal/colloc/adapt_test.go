package colloc

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// Each case is linear, of second order, and has its exact values at the ends as conditions.
var layers = []struct {
	name      string
	curvature func(g *expr.Graph, u, slope *expr.Node) *expr.Node
	exact     func(s float64) float64
}{
	{"convection layer", func(g *expr.Graph, _, slope *expr.Node) *expr.Node { return times(g, -1e4, slope) },
		func(s float64) float64 { return math.Exp(-1e4 * s) }},
	{"two reaction layers", func(g *expr.Graph, u, _ *expr.Node) *expr.Node { return times(g, 1e10, u) },
		func(s float64) float64 { return math.Exp(-1e5*s) - math.Exp(1e5*(s-1)) }},
	{"interior layer", func(g *expr.Graph, _, slope *expr.Node) *expr.Node {
		return times(g, -2e6, g.Mul(g.Sub(g.Coordinate(expr.X), g.Const(0.3)), slope))
	}, func(s float64) float64 { return math.Erf(1e3 * (s - 0.3)) }},
	{"oscillation", func(g *expr.Graph, u, _ *expr.Node) *expr.Node { return times(g, -80*80, u) },
		func(s float64) float64 { return math.Sin(80 * s) }},
	{"jump in the forcing", func(g *expr.Graph, _, _ *expr.Node) *expr.Node {
		return g.IfElse(g.Sub(g.Coordinate(expr.X), g.Const(0.37)), g.Const(2), g.Const(0))
	}, func(s float64) float64 { return math.Pow(max(s-0.37, 0), 2) }},
}

func TestAdaptationMeetsItsTolerance(t *testing.T) {
	for _, c := range layers {
		want := exact(func(_, _ int, s float64) float64 { return c.exact(s) })
		s := NewSolver(Problem{System: secondOrder(c.curvature), Boundary: endValues([]int{2}, want)})
		for _, k := range []int{4, 6, 8} {
			for _, tol := range []float64{1e-3, 1e-6, 1e-10} {
				t.Run(fmt.Sprint(c.name, " ", k, tol), func(t *testing.T) {
					x := solveTo(t, s, k, tol)
					e := want.distance(x, 0, everywhere(MeshOf(x)))
					if !(e <= tol) || MeshOf(x).Intervals() > 1500 {
						t.Errorf("error %g with %d intervals", e, MeshOf(x).Intervals())
					}
				})
			}
		}
	}
}

func TestAdaptationCoarsens(t *testing.T) {
	m := NewMesh([]int{1}, 6, 500, true)
	for range 12 {
		adapted, err := m.Estimate(sines(2*math.Pi).on(m).U, []float64{1e-8}).Adapted()
		if err != nil {
			t.Fatal(err)
		}
		m = adapted.(*Mesh)
	}
	if e := sines(2*math.Pi).distance(sines(2*math.Pi).on(m), 0, everywhere(m)); m.Intervals() > 20 || !(e < 1e-8) {
		t.Errorf("error %g with %d intervals", e, m.Intervals())
	}
}

func TestFunctionsThatNoMeshResolves(t *testing.T) {
	m := NewMesh([]int{1, 1}, 4, 8, false)
	x := sines(1).on(m)
	m.w(x.U, 3, 0)[1] = math.NaN()
	estimate := m.Estimate(x.U, []float64{1, 1})
	if _, err := estimate.Adapted(); estimate.Worst() <= 1 || err == nil {
		t.Errorf("a NaN has the share %v: %v", estimate.Worst(), err)
	}
	pole := exact(func(_, d int, s float64) float64 { return math.Pow(math.Abs(s-1/math.Pi), -0.01-float64(d)) })
	var err error
	for round := 0; round < 40 && err == nil; round++ {
		var adapted space.Space
		adapted, err = m.Estimate(pole.on(m).U, []float64{1e-3, 1e-3}).Adapted()
		m, _ = adapted.(*Mesh)
	}
	if !errors.Is(err, space.ErrTooFine) {
		t.Errorf("a pole: %v", err)
	}
}

// A jump may fall anywhere in an interval, and so may not show in the highest coefficients.
func TestAdaptationFindsAJumpAnywhere(t *testing.T) {
	for _, k := range []int{4, 6, 8} {
		worst := 0.0
		for i := range 60 {
			at := 0.1 + 0.8*math.Mod(float64(i)*math.Phi, 1)
			want := exact(func(_, _ int, s float64) float64 { return math.Pow(max(s-at, 0), 2) })
			system := secondOrder(func(g *expr.Graph, _, _ *expr.Node) *expr.Node {
				return g.IfElse(g.Sub(g.Coordinate(expr.X), g.Const(at)), g.Const(2), g.Const(0))
			})
			x := solveTo(t, NewSolver(Problem{System: system, Boundary: endValues([]int{2}, want)}), k, 1e-7)
			e := want.distance(x, 0, everywhere(MeshOf(x)))
			worst = max(worst, e)
		}
		if !(worst <= 1e-7) {
			t.Errorf("%d points: error %g", k, worst)
		}
	}
}

// solveTo solves a linear problem of second order on ever better meshes.
func solveTo(t *testing.T, s *Solver, k int, tol float64) *Vector {
	t.Helper()
	x := exact(zero).on(NewMesh([]int{2}, k, 8, false))
	for round := 0; ; round++ {
		estimate := MeshOf(newton(t, s, x, 2)).Estimate(x.U, []float64{tol})
		if estimate.Worst() <= 1 {
			return x
		}
		mesh, err := estimate.Adapted()
		if err != nil || round == 30 {
			t.Fatalf("round %d, with %d intervals: %v", round, MeshOf(x).Intervals(), err)
		}
		x = x.On(mesh)
	}
}
