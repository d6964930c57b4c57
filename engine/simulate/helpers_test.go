package simulate

import (
	"math"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
)

type node = *expr.Node

// algebra writes equations briefly.
type algebra struct {
	*expr.Graph
	u, v, w, x, y, t node
}

func (g algebra) sum(terms ...node) node {
	sum := g.Const(0)
	for _, term := range terms {
		sum = g.Add(sum, term)
	}
	return sum
}

func (g algebra) times(c float64, factors ...node) node {
	product := g.Const(c)
	for _, factor := range factors {
		product = g.Mul(product, factor)
	}
	return product
}

func (g algebra) d(n node, axes string) node {
	for _, axis := range axes {
		n = g.Partial(n, expr.Axis(axis-'x'))
	}
	return n
}

func (g algebra) laplacian(n node) node { return g.Add(g.d(n, "xx"), g.d(n, "yy")) }

func pde(positive bool, rates func(g algebra) []node) *model.Model {
	g := expr.NewGraph()
	m := &model.Model{Kind: model.PDE}
	m.Rates = rates(algebra{g, g.Var(0, 0), g.Var(1, 0), g.Var(2, 0), g.Coordinate(expr.X), g.Coordinate(expr.Y), g.Coordinate(expr.T)})
	for v := range m.Rates {
		m.Vars, m.Positive = append(m.Vars, "uvw"[v:v+1]), append(m.Positive, positive)
	}
	return m
}

func oneVariable(positive bool, rate func(g algebra) node) *model.Model {
	return pde(positive, func(g algebra) []node { return []node{rate(g)} })
}

// cyclic is the Rock–Paper–Scissors model.
func cyclic(sigma, zeta float64) *model.Model {
	m := pde(true, func(g algebra) (rates []node) {
		u, sigma, zeta := []node{g.u, g.v, g.w}, g.Param(0), g.Param(1)
		free := g.Sub(g.Const(1), g.sum(u...))
		for i, a := range u {
			growth := g.Add(g.Sub(free, g.Mul(g.Add(sigma, zeta), u[(i+1)%3])), g.Mul(zeta, u[(i+2)%3]))
			rates = append(rates, g.Add(g.Mul(a, growth), g.laplacian(a)))
		}
		return rates
	})
	m.Params, m.Defaults = []string{"sigma", "zeta"}, []float64{sigma, zeta}
	return m
}

// checkered has so many waves along the sides of a square.
func checkered(side, across, down float64) func([]float64, float64, float64) error {
	return func(u []float64, x, y float64) error {
		for i := range u {
			f := float64(i)
			u[i] = 0.2 + 0.15*math.Cos(2*math.Pi*across*x/side+2*f)*math.Cos(2*math.Pi*down*y/side+f)
		}
		return nil
	}
}

type solution func(x, y, t float64) []float64

func (s solution) initial(u []float64, x, y float64) error {
	copy(u, s(x, y, 0))
	return nil
}

func profile(f func(x float64) float64) func([]float64, float64, float64) error {
	return solution(func(x, _, _ float64) []float64 { return []float64{f(x)} }).initial
}

// errorIn is the largest error of a frame on its grid.
func (s solution) errorIn(f *Frame) (worst float64) {
	for v := range f.Variables() {
		for i, value := range f.Array(v) {
			at := f.domain.place(i)
			worst = max(worst, math.Abs(value-s(at[0], at[1], f.time)[v]))
		}
	}
	return worst
}

func (f *Frame) solution() solution { return func(x, y, _ float64) []float64 { return f.Eval(x, y) } }

func line(size float64, grid int) Domain { return Domain{Size: []float64{size}, Grid: []int{grid}} }

func box(x, y float64, grid ...int) Domain { return Domain{Size: []float64{x, y}, Grid: grid} }

func walled(d Domain) Domain {
	d.Boundary = Neumann
	return d
}

// simulate runs a simulation that must succeed, and must not warn unless the test listens.
func simulate(t testing.TB, m *model.Model, o Options) *Result {
	t.Helper()
	if o.Warn == nil {
		o.Warn = func(message string) { t.Errorf("warning: %s", message) }
	}
	result, err := Run(t.Context(), m, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}
