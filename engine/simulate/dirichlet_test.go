package simulate

import (
	"math"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
)

func pinned(d Domain) Domain {
	d.Boundary = Dirichlet
	return d
}

// forcedSines adds the source that makes sin x · sin y · exp(−t) solve an equation.
func forcedSines(rate func(g algebra, u node) node) *model.Model {
	return oneVariable(false, func(g algebra) node {
		wave := g.times(1, g.Apply(expr.Sin, g.x), g.Apply(expr.Sin, g.y), g.Apply(expr.Exp, g.times(-1, g.t)))
		return g.Sub(g.Sub(rate(g, g.u), rate(g, wave)), wave)
	})
}

func TestExactSolutionsThatVanishOnTheSides(t *testing.T) {
	sines := one(func(x, y, t float64) float64 { return sin(x) * sin(y) * exp(-t) })
	for _, c := range []struct {
		name      string
		model     *model.Model
		domain    Domain
		exact     solution
		tolerance float64
	}{
		{"heat", heat, box(pi, pi/2, 9, 20), one(func(x, y,
			t float64) float64 {
			return sin(3*x) * sin(2*y) * exp(-13*t)
		}), 1e-14},
		{"heat on a line", heat, line(pi, 1080), one(func(x, _, t float64) float64 { return sin(2*x) * exp(-4*t) }), 1e-14},
		{"a drum", pde(false, func(g algebra) []node { return []node{g.v, g.laplacian(g.u)} }), box(pi, pi),
			func(x, y, t float64) []float64 {
				return []float64{sin(x) * sin(y) * cos(math.Sqrt2*t), -math.Sqrt2 * sin(x) * sin(y) * sin(math.Sqrt2*t)}
			}, 1e-13},
		{"Burgers", burgers, line(pi, 45), burgersSolution, 1e-7},
		{"Burgers, expanded", oneVariable(false, func(g algebra) node {
			return g.Sub(g.d(g.u, "xx"), g.Mul(g.u, g.d(g.u, "x")))
		}),
			Domain{Size: []float64{pi}}, burgersSolution, 1e-7},
		{"Cahn–Hilliard", forcedSines(func(g algebra, u node) node {
			return g.laplacian(g.Sub(g.times(1, u, u, u), g.laplacian(u)))
		}),
			box(pi, pi, 16, 15), sines, 1e-6},
		{"fluxes and mixed derivatives", forcedSines(func(g algebra, u node) node {
			diffusivity := g.Add(g.Const(1), g.Mul(u, u))
			return g.sum(g.d(g.Mul(diffusivity, g.d(u, "x")), "x"), g.d(g.Mul(diffusivity, g.d(u, "y")), "y"),
				g.times(0.3, g.d(u, "xy"), g.d(u, "x"), g.d(u, "y"), u), g.times(0.1, g.d(g.Mul(u, u), "xy")))
		}), box(pi, pi, 18, 16), sines, 1e-6},
	} {
		last := simulate(t, c.model, Options{Domain: pinned(c.domain), Initial: c.exact.initial, End: 1}).Last
		near(t, "the error for "+c.name, c.exact.errorIn(last), 0, c.tolerance)
	}
}

// A source that does not vanish at a side bends the solution there, which no sine does.
func TestAUniformSourceConvergesAtSecondOrder(t *testing.T) {
	m := heatedBy(func(g algebra) node { return g.Const(1) })
	parabola := one(func(x, _, _ float64) float64 { return x * (1 - x) / 2 })
	on := func(d Domain) *Frame {
		result, _ := hearing(t, m, Options{Domain: pinned(d), Initial: constant(0), End: 5})
		return result.Last
	}
	near(t, "the order", math.Log2(parabola.errorIn(on(line(1, 64)))/parabola.errorIn(on(line(1, 128)))), 2, 0.1)
	last := on(Domain{Size: []float64{1}})
	near(t, "the error on the automatic grid", parabola.errorIn(last), 0, 2e-7)
	near(t, "the mean", last.Mean(0), 1.0/12, 1e-7)
}

func TestDataThatDoNotVanishOnTheSides(t *testing.T) {
	last := simulate(t, heat, Options{Domain: automatic(Dirichlet, pi), Initial: unity, End: 3}).Last
	near(t, "the first mode", last.Eval(pi/2, 0)[0]/(4/pi*exp(-3)), 1, 1e-6)
	deep := Options{Domain: automatic(Dirichlet, 20), Initial: constant(-40), InitialLogarithms: []bool{true}, End: 1}
	if simulate(t, fisher, deep).Coordinates != Linear {
		t.Error("a variable that vanishes on the sides has gone over to logarithms")
	}
}

func TestFramesOfSines(t *testing.T) {
	exact := one(func(x, y, _ float64) float64 { return sin(x)*sin(3*y) + sin(5*x)*sin(y) })
	f := simulate(t, heat, Options{Domain: pinned(box(pi, pi, 5, 8)), Initial: exact.initial}).Last
	near(t, "the mean", f.Mean(0), 4/(pi*pi)*(1.0/3+1.0/5), 1e-14)
	points := make([][2]float64, 300)
	for i := range points {
		points[i] = [2]float64{float64(i) / 40, 3 - float64(i)/50}
	}
	for i, value := range f.Sample(points)[0] {
		want := exact(points[i][0], points[i][1], 0)[0]
		near(t, "a sample", value, want, 1e-9)
		near(t, "a value", f.Eval(points[i][0], points[i][1])[0], want, 1e-13)
	}
	finer, err := f.Resample([]int{14, 7}, 0)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the error on another grid", exact.errorIn(finer), 0, 1e-14)
}
