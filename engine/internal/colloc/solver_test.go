package colloc

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// randomLinear is a homogeneous linear problem in which everything depends on everything, and two
// parameters are free.
func randomLinear(r *rand.Rand, orders []int, integrands int, periodic bool) Problem {
	g := expr.NewGraph()
	equations := make([]*expr.Node, len(orders)+integrands)
	for i := range equations {
		varying := func(n *expr.Node) *expr.Node {
			return g.Mul(g.Add(g.Const(r.NormFloat64()), times(g, r.NormFloat64(), g.Coordinate(expr.X))), n)
		}
		equations[i] = g.Add(varying(g.Param(0)), varying(g.Param(1)))
		for v, order := range orders {
			for d := range order {
				equations[i] = g.Add(equations[i], times(g, 3, varying(g.Var(v, d))))
			}
			if v == i {
				equations[i] = g.Add(equations[i], times(g, float64(2*r.IntN(2)-1), g.Var(v, order)))
			} else {
				equations[i] = g.Add(equations[i], times(g, 0.05, varying(g.Var(v, order))))
			}
		}
	}
	p := Problem{System: expr.NewSystem(g, equations, orders), Free: []int{0, 1}}
	if !periodic {
		p.Boundary = pins{endValues(orders, zero).list, true}
	}
	return p
}

// residual evaluates the discrete equations from the Legendre series, which the solver does not use.
func residual(p Problem, x *Vector) (rows []float64) {
	m := MeshOf(x)
	integrals := make([]float64, p.System.Equations()-m.Variables())
	eval, in, out := p.System.Evaluator(nil), make([]float64, p.System.Inputs()), make([]float64, p.System.Equations())
	for j := range m.Count() {
		s, weight := m.Point(j)
		for v, order := range m.orders {
			for d := range order + 1 {
				Sample(in[p.System.Input(v, d):], x, v, d, []float64{s})
			}
		}
		in[len(in)-1] = s
		if err := eval.Residual(out, in, x.P, 1); err != nil {
			panic(err)
		}
		rows = append(rows, out[:m.Variables()]...)
		dense.AddScaled(integrals, weight, out[m.Variables():])
	}
	for i := range m.Intervals() {
		for v := range m.orders {
			for d, next := range m.z(x.U, i+1, v) {
				piece := m.piece(x.U, i, v, d)
				rows = append(rows, next-piece.at(1))
			}
		}
	}
	ends, conditions := slices.Concat(x.U[:m.states], x.U[len(x.U)-m.states:]), make([]float64, m.states)
	if p.Boundary == nil {
		floats.SubTo(conditions, ends[:m.states], ends[m.states:])
	} else if err := p.Boundary.Residual(conditions, ends, x.P); err != nil {
		panic(err)
	}
	return slices.Concat(rows, conditions, integrals)
}

// denseJacobian is that of a homogeneous linear problem by (U, P), followed by the given rows.
func denseJacobian(p Problem, m *Mesh, border []*Vector) *mat.Dense {
	n := m.size() + len(p.Free)
	a := mat.NewDense(n, n, nil)
	for j := range n {
		unit := make([]float64, n)
		unit[j] = 1
		column := residual(p, &Vector{P: unit[m.size():], U: unit[:m.size()], Space: m})
		for _, row := range border {
			column = append(column, slices.Concat(row.U, row.P)[j])
		}
		a.SetCol(j, column)
	}
	return a
}

func TestAgainstDenseAlgebra(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, orders := range [][]int{{1}, {2}, {2, 1}, {1, 4}} {
		for shape := range 18 {
			integrands, intervals, periodic := shape%3, 1+shape/3%3, shape >= 9
			t.Run(fmt.Sprint(orders, integrands, intervals, periodic), func(t *testing.T) {
				m := uneven(NewMesh(orders, 4, intervals, periodic))
				var agreement []float64
				for range 6 {
					agreement = append(agreement, compareWithDense(t, r, randomLinear(r, orders, integrands, periodic), m))
				}
				// The order of the rows and columns contributes a sign, but the same one to all.
				if slices.Min(agreement) != slices.Max(agreement) {
					t.Errorf("the products of the two determinants' signs are %v", agreement)
				}
			})
		}
	}
}

func compareWithDense(t *testing.T, r *rand.Rand, p Problem, m *Mesh) (signs float64) {
	x, d, s := exact(zero).on(m, r.NormFloat64(), r.NormFloat64()), new(Vector), NewSolver(p)
	for i := range x.U {
		x.U[i] = r.NormFloat64()
	}
	if err := errors.Join(s.Factor(x, Scale{P: []float64{0.3, 5}, Var: []float64{2, 0.1}[:m.Variables()]}), s.Correction(d, x)); err != nil {
		t.Fatal(err)
	}
	if e := dense.MaxAbs(residual(p, x.Add(1, d))); !(e < 1e-11*(1+dense.MaxAbs(d.U))) {
		t.Errorf("a Newton step leaves a residual of %g", e)
	}
	if want := 2 - s.integrals(); len(s.Kernel()) != want {
		t.Fatalf("a kernel of dimension %d, want %d", len(s.Kernel()), want)
	}
	for _, vector := range s.Kernel() {
		if e := dense.MaxAbs(residual(p, vector)); !(e < 1e-11*dense.MaxAbs(vector.U)) {
			t.Errorf("a kernel vector leaves a residual of %g", e)
		}
	}
	a := denseJacobian(p, m, s.Kernel())
	if condition := mat.Cond(a, 1); !(condition < 1e12) {
		t.Errorf("the kernel does not complete the Jacobian: condition number %g", condition)
	}
	compareTransfers(t, a, m, s.Transfers())
	_, sign := mat.LogDet(a)
	return sign * s.Determinant().Sign
}

// compareTransfers solves the dense equations of each interval for w and the next z, given z.
func compareTransfers(t *testing.T, a *mat.Dense, m *Mesh, transfers []float64) {
	n, local := m.states, m.stride-m.states
	for i := range m.Intervals() {
		from, link := i*m.stride, m.Intervals()*local+i*n
		var rows, solved mat.Dense
		rows.Stack(a.Slice(i*local, (i+1)*local, from, from+m.stride+n), a.Slice(link, link+n, from, from+m.stride+n))
		if err := solved.Solve(rows.Slice(0, m.stride, n, m.stride+n), rows.Slice(0, m.stride, 0, n)); err != nil {
			t.Fatal(err)
		}
		solved.Scale(-1, &solved)
		if got, want := mat.NewDense(n, n, transfers[i*n*n:][:n*n]), solved.Slice(local, m.stride, 0, n); !mat.EqualApprox(got, want, 1e-10) {
			t.Errorf("interval %d: transfer\n%v, want\n%v", i, mat.Formatted(got), mat.Formatted(want))
		}
	}
}

// With zero end values, the second derivative has eigenvalues −(nπ)².
func TestDeterminantChangesSignAtEigenvaluesOnAnyMesh(t *testing.T) {
	system := secondOrder(func(g *expr.Graph, u, _ *expr.Node) *expr.Node {
		return times(g, -math.Pi*math.Pi, g.Mul(g.Param(0), u))
	})
	s := NewSolver(Problem{System: system, Boundary: pinned(pin{0, 0}, pin{2, 0})})
	determinant := func(m *Mesh, λ float64) dense.Signed {
		newton(t, s, exact(zero).on(m, λ), 1)
		return s.Determinant()
	}
	first := determinant(NewMesh([]int{2}, 4, 1, false), 0).Sign
	for _, k := range []int{4, 6, 8} {
		for _, intervals := range []int{4, 5, 6, 7, 100, 101} {
			m := uneven(NewMesh([]int{2}, k, intervals, false))
			for λ, want := range map[float64]float64{-1e5: 1, 0.999: 1, 1.001: -1, 3.99: -1, 4.01: 1, 10: -1} {
				if got := determinant(m, λ).Sign; got != want*first {
					t.Errorf("%d points, %d intervals, λ = %g: sign %g", k, intervals, λ, got)
				}
			}
		}
	}
	if got := determinant(NewMesh([]int{2}, 8, 10, false), 4).PivotRatio; !(got < 1e-13) {
		t.Errorf("regularity %g at an eigenvalue", got)
	}
}

func TestSolutionDoesNotDependOnUnits(t *testing.T) {
	for _, units := range [][]float64{{1e9, 1e-7}, {1e-7, 1e9}} {
		g := expr.NewGraph()
		u := func(v, d int) *expr.Node { return times(g, 1/units[v], g.Var(v, d)) }
		equations := []*expr.Node{times(g, 1e-12, g.Sub(u(0, 1), u(1, 0))), times(g, 1e12, g.Sub(u(1, 2), u(0, 0)))}
		want := exact(func(v, _ int, s float64) float64 { return units[v] * math.Exp(s) })
		s := NewSolver(Problem{System: expr.NewSystem(g, equations, []int{1, 2}), Boundary: endValues([]int{1, 2}, want)})
		x, d := exact(zero).on(NewMesh([]int{1, 2}, 6, 20, false)), new(Vector)
		if err := errors.Join(s.Factor(x, Scale{Var: units}), s.Correction(d, x)); err != nil {
			t.Fatal(err)
		}
		for v, unit := range units {
			if e := want.distance(d, v, everywhere(MeshOf(d))) / unit; !(e < 1e-13) {
				t.Errorf("units %v, variable %d: error %g", units, v, e)
			}
		}
	}
}

func TestRespond(t *testing.T) {
	s := NewSolver(Problem{System: secondOrder(func(_ *expr.Graph, u, _ *expr.Node) *expr.Node { return u })})
	wave := sines(2 * math.Pi)
	x := wave.on(NewMesh([]int{2}, 8, 20, true))
	forcing := x.Values(nil)
	got, err := s.Respond(forcing, newton(t, s, x, 1))
	if err != nil {
		t.Fatal(err)
	}
	if e := wave.distance(got.Times(-1-4*math.Pi*math.Pi), 0, everywhere(MeshOf(x))); !(e < 1e-12) {
		t.Errorf("error %g", e)
	}
}

// The forcing's own column must be exact: a linear problem is then solved in one step.
func TestUnfolding(t *testing.T) {
	system := secondOrder(func(_ *expr.Graph, u, _ *expr.Node) *expr.Node { return u })
	s := NewSolver(Problem{System: system, Boundary: pinned(pin{0, 0}, pin{2, 0}, pin{1, 1}), Free: []int{0}, Unfolded: true})
	x := newton(t, s, exact(zero).on(NewMesh([]int{2}, 6, 10, false), 0), 1)
	again := newton(t, s, x.Clone(), 1).Add(-1, x)
	if x.P[0] == 0 || !(math.Abs(x.U[1]-1) < 1e-13) || !(math.Abs(again.P[0]) < 1e-12*math.Abs(x.P[0])) {
		t.Errorf("slope %v and forcing %v, which a second step changes by %v", x.U[1], x.P[0], again.P[0])
	}
}

func TestProblemsWithoutASolution(t *testing.T) {
	x, d := exact(zero).on(NewMesh([]int{2}, 4, 5, true)), new(Vector)
	s := NewSolver(Problem{System: secondOrder(func(g *expr.Graph, _, _ *expr.Node) *expr.Node { return g.Const(1) })})
	if err := errors.Join(s.Factor(x, unitScale(x)), s.Correction(d, x)); !errors.Is(err, dense.ErrSingular) {
		t.Errorf("a periodic function of constant curvature: %v", err)
	}
	s = NewSolver(Problem{System: secondOrder(func(g *expr.Graph, u, _ *expr.Node) *expr.Node { return g.Apply(expr.Log, u) })})
	var notFinite *expr.NotFinite
	if err := s.Factor(x, unitScale(x)); !errors.As(err, &notFinite) {
		t.Errorf("the logarithm of zero: %v", err)
	}
}

// newtonStep returns one step, with a kernel and a phase condition, for three second-order variables.
func newtonStep(t testing.TB, intervals int) func() {
	orders := []int{2, 2, 2}
	p := manufactured(orders, 2*math.Pi, true, true)
	p.Phase, p.Free = true, []int{0, 1, 2}
	p.Unfolded = true
	s, x, d := NewSolver(p), sines(2*math.Pi).on(NewMesh(orders, 4, intervals, true), 0, 0, 0), new(Vector)
	scale := unitScale(x)
	return func() {
		s.Anchor(x, scale)
		if err := errors.Join(s.Factor(x, scale), s.Correction(d, x)); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAMeshBeyondTheLimitIsRefused(t *testing.T) {
	orders := slices.Repeat([]int{2}, 40)
	x := sines(2 * math.Pi).on(NewMesh(orders, 4, 3000, true))
	err := NewSolver(manufactured(orders, 2*math.Pi, true, false)).Factor(x, unitScale(x))
	if err == nil || !strings.Contains(err.Error(), "3000 intervals in 40 variables") {
		t.Errorf("got %v", err)
	}
}

func TestNewtonStepAllocatesNothing(t *testing.T) {
	if allocations := testing.AllocsPerRun(5, newtonStep(t, 50)); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

// The cost is linear in the mesh if ns/interval is the same for all.
func BenchmarkNewtonStep(b *testing.B) {
	for _, intervals := range []int{10, 100, 1000, 10000} {
		b.Run(fmt.Sprint(intervals), func(b *testing.B) {
			step := newtonStep(b, intervals)
			step()
			for b.Loop() {
				step()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*intervals), "ns/interval")
		})
	}
}
