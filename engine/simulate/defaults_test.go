package simulate

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
)

// What automatic grids and steps cost is counted here in points and steps. Times are in bench/defaults.lua.

func TestNoiseIsNotResolved(t *testing.T) {
	stripes := oneVariable(false, func(g algebra) node {
		return g.sum(g.times(0.9375, g.u), g.times(-3, g.u, g.u, g.u), g.times(-0.5, g.laplacian(g.u)),
			g.times(-1, g.laplacian(g.laplacian(g.u))))
	})
	result := simulate(t, stripes, Options{Domain: automatic(Periodic, 100, 100), Initial: constant(10), Noise: 0.1,
		End: 100})
	near(t, "the mean", result.Last.Mean(0), math.Sqrt(0.3125), 1e-9)
	near(t, "the points times the steps", result.Last.domain.points()*float64(result.Steps), 0, 100*100*100)
}

func TestRandomInitialDataAreNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	bistable := oneVariable(false, func(g algebra) node { return g.sum(g.d(g.u, "xx"), g.u, g.times(-1, g.u, g.u, g.u)) })
	o := Options{Domain: automatic(Periodic, 200), Initial: profile(func(float64) float64 { return random.Float64() - 0.5 }), End: 30}
	result := simulate(t, bistable, o)
	near(t, "the greatest value", result.Last.Max(0), 1, 1e-3)
	near(t, "the points", result.Last.domain.points(), 0, 800)
}

// The state passes from where nothing grows to where stripes do, and the noise must be there to seed them.
func TestNoiseIsKeptForWhatCanGrowLater(t *testing.T) {
	ramp := oneVariable(false, func(g algebra) node {
		return g.sum(g.Mul(g.shifted(g.times(0.1, g.t), 1.5), g.u), g.times(-2, g.d(g.u, "xx")),
			g.times(-1, g.d(g.u, "xxxx")), g.times(-1, g.u, g.u, g.u))
	})
	last := simulate(t, ramp, Options{Domain: automatic(Periodic, 200), Initial: constant(0), Noise: 0.01, End: 18}).Last
	near(t, "the amplitude", last.Max(0), math.Sqrt(4*1.3/3), 0.2)
}

func TestTheGridGetsCoarserAsWellAsFiner(t *testing.T) {
	var points []float64
	o := Options{Domain: automatic(Periodic, 2*pi), Initial: profile(sin), End: 100, Every: 2,
		OnFrame: func(f *Frame) (bool, error) {
			points = append(points, f.domain.points())
			return true, nil
		}}
	const viscosity = 0.05
	steep := oneVariable(false, func(g algebra) node {
		return g.Sub(g.times(viscosity, g.d(g.u, "xx")), g.Mul(g.u, g.d(g.u, "x")))
	})
	last := simulate(t, steep, o).Last
	if points[1] < 4*points[0] || points[len(points)-1] > points[1]/4 {
		t.Errorf("the grids have %v points", points)
	}
	// Cole and Hopf: u = −2ν φ_x/φ, where φ solves the heat equation from exp(cos x/2ν).
	phi, slope := 0.0, 0.0
	for k := range 4 {
		coefficient := 0.0
		for j := range 200 {
			coefficient += exp(cos(2*pi*float64(j)/200)/(2*viscosity)) * cos(2*pi*float64(j*k)/200)
		}
		coefficient *= float64(min(k+1, 2)) * exp(-viscosity*float64(k*k)*100)
		phi, slope = phi+coefficient*cos(float64(k)), slope-coefficient*float64(k)*sin(float64(k))
	}
	near(t, "u(1)", last.Eval(1, 0)[0]/(-2*viscosity*slope/phi), 1, 1e-6)
}

func TestFastKineticsDoNotSetTheGridOrTheStep(t *testing.T) {
	// v follows u so closely that they move as one, which has the solution below.
	const rate = 1e6
	exchange := pde(false, func(g algebra) []node {
		flow := g.times(rate, g.Sub(g.u, g.v))
		return []node{g.Sub(g.times(2, g.d(g.u, "xx")), flow), g.Add(flow, g.times(2, g.v, g.Sub(g.Const(1), g.v)))}
	})
	front := func(x, _, t float64) []float64 {
		u := math.Pow(1+exp((x-40)/math.Sqrt(6)-5*t/6), -2)
		return []float64{u, u}
	}
	result := simulate(t, exchange, Options{Domain: automatic(Neumann, 100), Initial: solution(front).initial, End: 5})
	near(t, "the error", solution(front).errorIn(result.Last), 0, 1e-5)
	near(t, "the steps", float64(result.Steps), 0, 2000)
	near(t, "the points", result.Last.domain.points(), 0, 256)
}

func TestStepsReachTheLimitOfStability(t *testing.T) {
	const rate = 300
	binding := pde(false, func(g algebra) []node {
		flow := g.times(rate, g.Sub(g.Mul(g.u, g.Sub(g.Const(1), g.v)), g.v))
		return []node{g.Sub(g.d(g.u, "xx"), flow), flow}
	})
	o := Options{Domain: automatic(Neumann, 20), End: 10, Initial: solution(func(x, _, _ float64) []float64 {
		u := 0.5 + 0.5*cos(pi*x/20)
		return []float64{u, u / (1 + u)}
	}).initial}
	result := simulate(t, binding, o)
	near(t, "hλ", o.End/float64(result.Steps)*2.5*rate, 2.3, 0.5)
	o.Grid, o.Step = []int{32}, 2e-4
	near(t, "the error", simulate(t, binding, o).Last.solution().errorIn(result.Last), 0, 1e-6)
}

func TestNoiseBelowRoundingIsRaised(t *testing.T) {
	unstable := oneVariable(false, func(g algebra) node {
		return g.sum(g.times(-2, g.d(g.u, "xx")), g.times(-1, g.d(g.u, "xxxx")))
	})
	result, heard := hearing(t, unstable, Options{Domain: line(8*pi, 64), Initial: unity, Noise: 1e-17, End: 20})
	if !strings.Contains(heard, "rounding") || result.Last.Max(0)-result.Last.Min(0) < 1e-7 {
		t.Errorf("the noise has reached %g, and the warnings are %q", result.Last.Max(0)-1, heard)
	}
}

func TestNoiseThatDiesBeforeAnInstabilityIsReported(t *testing.T) {
	late := oneVariable(false, func(g algebra) node {
		excess := g.shifted(g.u, 1)
		return g.sum(g.Mul(g.shifted(g.times(0.02, g.t), 3), excess), g.times(-2, g.d(g.u, "xx")),
			g.times(-1, g.d(g.u, "xxxx")),
			g.times(-1, excess, excess, excess))
	})
	_, heard := hearing(t, late, Options{Domain: line(8*pi, 64), Initial: unity, Noise: 1e-3, End: 250, Step: 0.1})
	if !strings.Contains(heard, "died away into rounding") {
		t.Errorf("the warnings are %q", heard)
	}
}

func TestOnlyUnboundedGrowthIsABlowUp(t *testing.T) {
	for _, c := range []struct {
		want    string
		model   *model.Model
		initial float64
		step    float64
	}{
		{"blew up at t = 1:", heatedBy(func(g algebra) node { return g.Apply(expr.Exp, g.u) }), 0, 0},
		{"blew up", heatedBy(func(g algebra) node { return g.times(1000, g.u) }), 1, 0},
		{"cannot pass t = 0.5: no `dt` is short enough to go on, though the solution is bounded",
			heatedBy(func(g algebra) node { return g.Div(g.Const(1), g.Sub(g.Const(1), g.u)) }), 0, 0},
		{"is NaN", heatedBy(func(g algebra) node { return g.shifted(g.times(0.1, g.Apply(expr.Sqrt, g.u)), 1) }), 1, 0},
		{"the steps are unstable", heatedBy(func(g algebra) node { return g.times(-1, g.u, g.u, g.u) }), 10, 0.5},
		{"ill-posed", oneVariable(false, func(g algebra) node { return g.times(-1, g.u, g.d(g.u, "xx")) }), 1, 0},
	} {
		o := Options{Domain: line(1, 16), Initial: constant(c.initial), End: 5, Step: c.step}
		if c.want == "ill-posed" {
			o.Noise = 0.1
		}
		_, err := Run(t.Context(), c.model, o)
		if err == nil || !strings.Contains(err.Error(), c.want) ||
			strings.Contains(err.Error(), "blew up") != strings.HasPrefix(c.want, "blew up") {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// The greatest value of u is unbounded, but its root mean square is not.
func TestABlowUpAtAPointIsOne(t *testing.T) {
	ignition := heatedBy(func(g algebra) node { return g.times(8, g.Apply(expr.Exp, g.u)) })
	_, err := Run(t.Context(), ignition, Options{Domain: pinned(box(1, 1, 96, 96)), Initial: constant(0), End: 2})
	if err == nil || !strings.Contains(err.Error(), "blew up at t = 0.358") || strings.Contains(err.Error(), "log") {
		t.Errorf("got %v", err)
	}
}

// Kawarada's equation reaches the pole of its rate, and is drawn to it from both sides.
func TestQuenchingEndsTheRun(t *testing.T) {
	quenching := heatedBy(func(g algebra) node { return g.Div(g.Const(1), g.Sub(g.Const(1), g.u)) })
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stretches := 0
	o := Options{Domain: pinned(line(2, 1024)), Initial: constant(0), End: 2, Progress: func(float64) {
		stretches++
		if stretches > 2000 {
			cancel()
		}
	}}
	_, err := Run(ctx, quenching, o)
	if err == nil || !strings.Contains(err.Error(), "cannot pass t = 0.7789") {
		t.Errorf("got %v", err)
	}
}

// v does not diffuse, and keeps a kink where u jumped. The jump is on the side of a cell of the fixed grids,
// whose errors are of second order.
func TestAFrontFromAStepIsInItsPlace(t *testing.T) {
	excitable := pde(false, func(g algebra) []node {
		cubic := g.times(1, g.u, g.Sub(g.Const(1), g.u), g.shifted(g.u, 0.1))
		return []node{g.sum(g.d(g.u, "xx"), cubic, g.times(-1, g.v)), g.times(0.005, g.u)}
	})
	initial := solution(func(x, _, _ float64) []float64 { return []float64{stepAt(12.5)(x), 0} })
	o := Options{Domain: automatic(Neumann, 400), Initial: initial.initial, End: 60}
	last := simulate(t, excitable, o).Last
	massOn := func(points int) float64 {
		o.Grid, o.Step = []int{points}, 0.1
		result, _ := hearing(t, excitable, o)
		return 400 * result.Last.Mean(0)
	}
	near(t, "the mass", 400*last.Mean(0), (4*massOn(2048)-massOn(1024))/3, 1e-4)
	near(t, "the last grid", last.domain.points(), 0, 4096)
}

// u does not diffuse, and neither does its noise. Once that has decayed it excuses no error.
func TestTheGridIsWatchedAfterNoiseThatDoesNotDiffuse(t *testing.T) {
	steepening := pde(false, func(g algebra) []node {
		front := g.tanh(g.times(1, g.v, g.Apply(expr.Sin, g.x)), 1)
		return []node{g.times(20, g.Sub(front, g.u)), g.Add(g.d(g.v, "xx"), g.Const(1))}
	})
	initial := solution(func(_, _, _ float64) []float64 { return []float64{1, 1e-3} })
	o := Options{Domain: automatic(Periodic, 2*pi), Initial: initial.initial, Noise: 0.1, End: 30}
	near(t, "u", simulate(t, steepening, o).Last.Eval(0.03, 0)[0], math.Tanh((30.001-0.05)*sin(0.03)), 1e-4)
}
