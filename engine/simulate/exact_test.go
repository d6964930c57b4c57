package simulate

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
)

const pi = math.Pi

var sin, cos, exp = math.Sin, math.Cos, math.Exp

func one(f func(x, y, t float64) float64) solution {
	return func(x, y, t float64) []float64 { return []float64{f(x, y, t)} }
}

// forced adds to a scalar equation the source that makes 2 + cos x · cos y · exp(−t) solve it.
func forced(rate func(g algebra, u node) node) *model.Model {
	return oneVariable(true, func(g algebra) node {
		wave := g.times(1, g.Apply(expr.Cos, g.x), g.Apply(expr.Cos, g.y), g.Apply(expr.Exp, g.times(-1, g.t)))
		return g.Sub(g.Sub(rate(g, g.u), rate(g, g.Add(g.Const(2), wave))), wave)
	})
}

var forcedSolution = one(func(x, y, t float64) float64 { return 2 + cos(x)*cos(y)*exp(-t) })

var (
	heat    = oneVariable(true, func(g algebra) node { return g.laplacian(g.u) })
	burgers = oneVariable(false, func(g algebra) node { return g.Sub(g.d(g.u, "xx"), g.d(g.times(0.5, g.u, g.u), "x")) })
	// Cole and Hopf's solution.
	burgersSolution = one(func(x, _, t float64) float64 { return 2 * sin(x) / (2*exp(t) + cos(x)) })
)

func TestExactSolutions(t *testing.T) {
	square := box(2*pi, 2*pi, 64, 60)
	warmed := one(func(x, y, t float64) float64 { return 2 + cos(x)*cos(2*y)*exp(-5*t) })
	crossed := pde(false, func(g algebra) []node {
		return []node{g.Add(g.laplacian(g.u), g.times(3, g.laplacian(g.v))), g.laplacian(g.v)} // a Jordan block
	})
	crossedSolution := func(x, y, t float64) []float64 {
		v := cos(x) * cos(y) * exp(-2*t)
		return []float64{-6 * t * v, v}
	}
	porous := forced(func(g algebra, u node) node {
		return g.Add(g.d(g.Mul(u, g.d(u, "x")), "x"), g.d(g.Mul(u, g.d(u, "y")), "y"))
	})
	tangled := forced(func(g algebra, u node) node {
		return g.sum(g.laplacian(u), g.times(0.3, g.d(u, "xy"), g.d(u, "x"), g.d(u, "y")), g.times(0.1, g.d(g.Mul(g.d(u, "x"), g.d(u, "y")), "xy")), g.times(-0.2, g.laplacian(g.laplacian(u))))
	})
	uneven := forced(func(g algebra, u node) node {
		return g.times(1, g.Add(g.Const(1.5), g.Apply(expr.Cos, g.x)), g.laplacian(u))
	})
	for _, c := range []struct {
		name        string
		model       *model.Model
		domain      Domain
		coordinates Coordinates
		exact       solution
		tolerance   float64
	}{
		{"heat", heat, box(2*pi, pi, 15, 9), Linear, warmed, 1e-14},
		{"heat between walls", heat, walled(box(pi, pi, 9, 20)), Linear, warmed, 1e-14},
		{"heat in logarithms", heat, box(2*pi, pi, 64, 60), Log, warmed, 1e-7},
		{"heat in logarithms between walls", heat, walled(box(pi, pi/2, 27, 32)), Log, warmed, 1e-7},
		{"heat in logarithms on a walled line", heat, walled(line(pi, 48)), Log, one(func(x, _, t float64) float64 { return 2 + cos(x)*exp(-t) }), 1e-7},
		{"drift and dispersion", oneVariable(false, func(g algebra) node {
			return g.sum(g.d(g.u, "xxx"), g.times(2, g.d(g.u, "y")), g.times(0.1, g.d(g.u, "xy")), g.times(0.1, g.laplacian(g.u)))
		}),
			box(2*pi, 2*pi, 8, 6), Linear, one(func(x, y, t float64) float64 { return sin(2*x+y-6*t) * exp(-0.7*t) }), 1e-14},
		{"cross-diffusion", crossed, box(2*pi, 2*pi, 16, 12), Linear, crossedSolution, 1e-13},
		{"cross-diffusion between walls", crossed, walled(box(pi, pi, 16, 12)), Linear, crossedSolution, 1e-13},
		{"cross-diffusion in logarithms", pde(true, func(algebra) []node { return crossed.Rates }), line(2*pi, 96), Log, func(x, _, t float64) []float64 {
			return []float64{4 - 3*t*cos(x)*exp(-t), 2 + cos(x)*exp(-t)}
		}, 1e-6},
		{"sound", pde(false, func(g algebra) []node { return []node{g.d(g.v, "x"), g.d(g.u, "x")} }), line(2*pi, 96), Linear,
			func(x, _, t float64) []float64 { return []float64{sin(5*x) * cos(5*t), cos(5*x) * sin(5*t)} }, 1e-13},
		{"Schrödinger", pde(false, func(g algebra) []node {
			size := g.Add(g.Mul(g.u, g.u), g.Mul(g.v, g.v))
			return []node{g.times(-1, g.Add(g.d(g.v, "xx"), g.Mul(size, g.v))), g.Add(g.d(g.u, "xx"), g.Mul(size, g.u))}
		}), line(2*pi, 32), Linear, func(x, _, t float64) []float64 {
			z := cmplx.Rect(1, 2*x-3*t)
			return []float64{real(z), imag(z)}
		}, 1e-6},
		{"Burgers", burgers, line(2*pi, 64), Linear, burgersSolution, 1e-7},
		{"Korteweg–de Vries", oneVariable(false, func(g algebra) node { return g.Sub(g.times(-6, g.u, g.d(g.u, "x")), g.d(g.u, "xxx")) }),
			Domain{Size: []float64{60}}, Linear, one(func(x, _, t float64) float64 { return 0.5 / math.Pow(math.Cosh((x-30-t)/2), 2) }), 1e-6},
		{"nonlinear diffusion", porous, box(2*pi, 2*pi, 16, 16), Linear, forcedSolution, 1e-6},
		{"nonlinear diffusion between walls", porous, walled(box(pi, pi, 8, 9)), Linear, forcedSolution, 1e-6},
		{"nonlinear diffusion in logarithms", porous, walled(box(pi, pi, 24, 25)), Log, forcedSolution, 1e-6},
		{"mixed derivatives", tangled, square, Linear, forcedSolution, 1e-6},
		{"mixed derivatives between walls", tangled, walled(box(pi, pi, 16, 15)), Linear, forcedSolution, 1e-6},
		{"diffusion that depends on x", uneven, box(2*pi, 2*pi, 16, 16), Linear, forcedSolution, 1e-6},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := simulate(t, c.model, Options{Domain: c.domain, Initial: c.exact.initial, End: 1, Coordinates: c.coordinates})
			t.Log(result.Steps, "steps on", result.Last.domain.Grid, "error", c.exact.errorIn(result.Last))
			near(t, "the error", c.exact.errorIn(result.Last), 0, c.tolerance)
		})
	}
}

// Drift makes the third derivative nonzero at a wall, so the cosine series converges algebraically.
func TestDriftBetweenWallsConvergesAtSecondOrder(t *testing.T) {
	drift := oneVariable(false, func(g algebra) node { return g.Add(g.d(g.u, "xx"), g.times(2, g.d(g.u, "x"))) })
	exact := one(func(x, _, t float64) float64 { return exp(-x-2*t) * (cos(x) + sin(x)) })
	on := func(n int) float64 {
		return exact.errorIn(simulate(t, drift, Options{Domain: walled(line(pi, n)), Initial: exact.initial, End: 1}).Last)
	}
	near(t, "the order", math.Log2(on(128)/on(256)), 2, 0.1)
}

func TestOrdersOfConvergence(t *testing.T) {
	forcing := forced(func(g algebra, u node) node { return g.Add(g.times(0.1, g.laplacian(u)), g.times(-0.5, u, u)) })
	for scheme, order := range map[Scheme]float64{ETD2: 2, ETD2RK: 2, ETD4RK: 4} {
		observed := func(m *model.Model, d Domain, exact solution) float64 {
			at := func(dt float64) float64 {
				return exact.errorIn(simulate(t, m, Options{Domain: d, Initial: exact.initial, End: 1, Every: 0.25, Step: dt, Scheme: scheme}).Last)
			}
			return math.Log2(at(1.0/64) / at(1.0/128))
		}
		near(t, string(scheme)+" on Burgers' equation", observed(burgers, line(2*pi, 96), burgersSolution), order, 0.1)
		near(t, string(scheme)+" with forcing", observed(forcing, box(2*pi, 2*pi, 16, 16), forcedSolution), order, 0.1)
	}
}

// The reference values are from an independent integration at tolerance 1e-11.
func TestCyclicCompetitionInTwoDimensions(t *testing.T) {
	for _, o := range []Options{
		{Domain: box(40, 40, 96, 120), Step: 0.02},
		{Domain: box(40, 40, 96, 60), Step: 0.002, Scheme: ETD2RK},
		{Domain: box(40, 40, 96, 60), Step: 0.001, Scheme: ETD2},
		{Domain: box(40, 40, 120, 72), Step: 0.05, Coordinates: Log},
		{Domain: box(40, 40)},
	} {
		o.Initial, o.End = checkered(40, 2, 1), 10
		result := simulate(t, cyclic(3.2, 0.8), o)
		t.Log(result.Steps, "steps on", result.Last.domain.Grid)
		near(t, "b(5, 10)", result.Last.Eval(5, 10)[1], 0.34757984, 1e-5)
		near(t, "the mean of c", result.Last.Mean(2), 0.16999237, 1e-5)
	}
}
