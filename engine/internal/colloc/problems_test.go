package colloc

import (
	"math"
	"slices"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// pin holds entry number at of (z(0), z(1)) to a value.
type pin struct {
	at    int
	value float64
}

// pins is a Boundary. If shifted is set, parameter 0, which must be the first free one, is added to
// the first condition.
type pins struct {
	list    []pin
	shifted bool
}

func pinned(list ...pin) pins { return pins{list: list} }

func (p pins) Conditions() int { return len(p.list) }

func (p pins) Residual(dst, ends, params []float64) error {
	for i, c := range p.list {
		dst[i] = ends[c.at] - c.value
	}
	if p.shifted {
		dst[0] += params[0]
	}
	return nil
}

func (p pins) Linearize(dst, ends, _ []float64) error {
	for i, c := range p.list {
		dst[i*len(dst)/len(p.list)+c.at] = 1
	}
	if p.shifted {
		dst[len(ends)] = 1
	}
	return nil
}

// exact gives derivative d of variable v.
type exact func(v, d int, s float64) float64

func (f exact) on(m *Mesh, params ...float64) *Vector {
	return &Vector{P: params, Space: m, U: m.Project(func(dst []float64, v, d int, places []float64) {
		for j, s := range places {
			dst[j] = f(v, d, s)
		}
	})}
}

// distance is the largest error of a variable at the places.
func (f exact) distance(x *Vector, v int, places []float64) float64 {
	values := make([]float64, len(places))
	Sample(values, x, v, 0, places)
	for j, s := range places {
		values[j] -= f(v, 0, s)
	}
	return dense.MaxAbs(values)
}

func everywhere(m *Mesh) []float64 { return m.Split(func(int) int { return 23 }).Nodes }

func zero(int, int, float64) float64 { return 0 }

func sines(ω float64) exact {
	return func(v, d int, s float64) float64 {
		return math.Pow(ω, float64(d)) * math.Sin(ω*s+1+float64(v)+float64(d)*math.Pi/2)
	}
}

func sum(g *expr.Graph, terms ...*expr.Node) *expr.Node {
	total := g.Const(0)
	for _, term := range terms {
		total = g.Add(total, term)
	}
	return total
}

func times(g *expr.Graph, a float64, n *expr.Node) *expr.Node { return g.Mul(g.Const(a), n) }

// manufactured is a coupled nonlinear system that sines(ω) solves with parameter 0 at zero. With
// integral set that parameter is free, and ∫ u₀² ds is given.
func manufactured(orders []int, ω float64, periodic, integral bool) Problem {
	g := expr.NewGraph()
	var equations []*expr.Node
	for v, m := range orders {
		leading := []float64{0, 1, -1, -1, 1, 1, -1}[m] / math.Pow(ω, float64(m))
		u, next := g.Var(v, 0), g.Var((v+1)%len(orders), 0)
		equations = append(equations, sum(g, times(g, leading, g.Var(v, m)), times(g, 0.6, u), times(g, 0.1, g.Mul(u, next))))
	}
	if integral {
		equations = append(equations, g.Mul(g.Var(0, 0), g.Var(0, 0)))
	}
	forcing := g.Substitute(equations, expr.Substitution{Var: func(v, d int) *expr.Node {
		phase := g.Add(times(g, ω, g.Coordinate(expr.X)), g.Const(1+float64(v)+float64(d)*math.Pi/2))
		return times(g, math.Pow(ω, float64(d)), g.Apply(expr.Sin, phase))
	}})
	var p Problem
	if integral {
		forcing[len(orders)] = g.Const(0.5 - (math.Sin(2*ω+2)-math.Sin(2))/(4*ω))
		forcing[0], p.Free = g.Mul(forcing[0], g.Add(g.Const(1), g.Param(0))), []int{0}
	}
	for i := range equations {
		equations[i] = g.Sub(equations[i], forcing[i])
	}
	p.System = expr.NewSystem(g, equations, orders)
	if !periodic {
		p.Boundary = endValues(orders, sines(ω))
	}
	return p
}

// endValues gives half of each variable's conditions at each end, with the odd one at the left.
func endValues(orders []int, f exact) (p pins) {
	m := NewMesh(orders, 4, 1, false)
	for v, order := range orders {
		for c := range order {
			p.list = append(p.list, pin{c%2*m.states + m.offsets[v] + c/2, f(v, c/2, float64(c%2))})
		}
	}
	return p
}

func unitScale(x *Vector) Scale {
	return Scale{P: slices.Repeat([]float64{1}, len(x.P)), Var: slices.Repeat([]float64{1}, x.Variables())}
}

// newton takes a number of full Newton steps, with x as the anchor.
func newton(t testing.TB, s *Solver, x *Vector, steps int) *Vector {
	t.Helper()
	d, scale := new(Vector), unitScale(x)
	s.Anchor(x, scale)
	for range steps {
		if err := s.Factor(x, scale); err != nil {
			t.Fatal(err)
		}
		if err := s.Correction(d, x); err != nil {
			t.Fatal(err)
		}
		x.Add(1, d)
	}
	return x
}

// uneven makes the widths vary smoothly by a factor of about two.
func uneven(m *Mesh) *Mesh {
	nodes := slices.Clone(m.Nodes)
	for i := 1; i < m.Intervals(); i++ {
		nodes[i] += 0.05 * math.Sin(2*math.Pi*nodes[i])
	}
	return m.WithNodes(nodes)
}

// secondOrder is the system whose second derivative is f.
func secondOrder(f func(g *expr.Graph, u, slope *expr.Node) *expr.Node) *expr.System {
	g := expr.NewGraph()
	return expr.NewSystem(g, []*expr.Node{g.Sub(g.Var(0, 2), f(g, g.Var(0, 0), g.Var(0, 1)))}, []int{2})
}
