package simulate

import (
	"math"
	"strings"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
)

var undeclaredFisher = oneVariable(false, func(algebra) node { return fisher.Rates[0] })

func stepAt(place float64) func(x float64) float64 {
	return func(x float64) float64 { return max(0, math.Copysign(1, place-x)) }
}

// speedOf measures a front by the mass that it gains in the second half of a run.
func speedOf(t *testing.T, m *model.Model, o Options) (speed float64, heard string) {
	var mass []float64
	o.Every, o.OnFrame = o.End/2, func(f *Frame) (bool, error) {
		mass = append(mass, o.Size[0]*f.Mean(0))
		return true, nil
	}
	_, heard = hearing(t, m, o)
	return (mass[2] - mass[1]) / o.Every, heard
}

// A front with the tail exp(−λx) moves at λ + 1/λ. In the longer box that tail underflows.
func TestAShallowTailSetsTheSpeed(t *testing.T) {
	tail := profile(func(x float64) float64 { return 1 / (1 + exp((x-20)/4)) })
	for _, length := range []float64{400, 4000} {
		speed, heard := speedOf(t, undeclaredFisher, Options{Domain: automatic(Neumann, length), Initial: tail, End: 60})
		near(t, "the speed", speed, 4.25, 1e-5)
		if heard != "" {
			t.Errorf("the warnings are %q", heard)
		}
	}
	cancelled := profile(func(x float64) float64 { return (1 - math.Tanh((x-20)/8)) / 2 })
	_, heard := speedOf(t, undeclaredFisher, Options{Domain: automatic(Neumann, 400), Initial: cancelled, End: 60})
	if !strings.Contains(heard, "far too slow") {
		t.Errorf("with a tail that the data themselves cut off the warnings are %q", heard)
	}
}

func TestATailThatIsLostIsSaidToMatter(t *testing.T) {
	for _, c := range []struct {
		growth func(g algebra) node
		sign   float64
		cause  string
	}{
		{func(g algebra) node { return g.u }, -1, ""},
		{func(g algebra) node { return g.Apply(expr.Log, g.Add(g.Const(1), g.u)) }, 1, "loses its digits"},
	} {
		m := heatedBy(func(g algebra) node { return g.Sub(c.growth(g), g.times(c.sign, g.u, g.u)) })
		tail := profile(func(x float64) float64 { return c.sign / (1 + exp((x-20)/4)) })
		_, heard := speedOf(t, m, Options{Domain: automatic(Neumann, 400), Initial: tail, End: 60})
		if !strings.Contains(heard, "far too slow") || !strings.Contains(heard, c.cause) {
			t.Errorf("the warnings are %q", heard)
		}
	}
}

func TestASaturatingRateKeepsAShallowTail(t *testing.T) {
	m := heatedBy(func(g algebra) node {
		return g.Mul(g.Sub(g.Const(1), g.Apply(expr.Exp, g.times(-1, g.u))), g.Sub(g.Const(1), g.u))
	})
	tail := profile(func(x float64) float64 { return 1 / (1 + exp((x-20)/4)) })
	speed, heard := speedOf(t, m, Options{Domain: automatic(Neumann, 400), Initial: tail, End: 60})
	near(t, "the speed", speed, 4.25, 1e-5)
	if heard != "" {
		t.Errorf("the warnings are %q", heard)
	}
}

func TestAFrontIntoAStableStateInvadesNothing(t *testing.T) {
	rivals := pde(false, func(g algebra) []node {
		return []node{
			g.Add(g.d(g.u, "xx"), g.Mul(g.u, g.sum(g.Const(1), g.times(-1, g.u), g.times(-2, g.v)))),
			g.Add(g.d(g.v, "xx"), g.Mul(g.v, g.sum(g.Const(1), g.times(-1, g.v), g.times(-3, g.u)))),
		}
	})
	// The rest state is stable, though u by itself would grow there.
	excitable := pde(false, func(g algebra) []node {
		return []node{g.sum(g.d(g.u, "xx"), g.times(0.5, g.u), g.times(-1, g.u, g.u, g.u), g.times(-2, g.v)),
			g.sum(g.d(g.v, "xx"), g.u, g.times(-1, g.v))}
	})
	for m, second := range map[*model.Model]float64{rivals: 1, excitable: 0} {
		initial := solution(func(x, _, _ float64) []float64 {
			return []float64{stepAt(50)(x),
				second * (1 - stepAt(50)(x))}
		})
		simulate(t, m, Options{Domain: automatic(Neumann, 200), Initial: initial.initial, End: 60})
	}
}

func TestTheNodesOfAWaveAreNoEmptyRegion(t *testing.T) {
	bistable := heatedBy(func(g algebra) node { return g.Sub(g.u, g.times(1, g.u, g.u, g.u)) })
	wave := profile(func(x float64) float64 { return 0.1 * sin(x/2) })
	for _, d := range []Domain{line(4*pi, 32), box(4*pi, 1, 32, 4)} {
		_, heard := hearing(t, bistable, Options{Domain: d, Initial: wave, End: 30})
		if strings.Contains(heard, "invades") {
			t.Errorf("the warnings are %q", heard)
		}
	}
}

// Neither stage of this population grows by itself, but together they do.
func TestStagesInvadeTogether(t *testing.T) {
	stages := pde(false, func(g algebra) []node {
		return []node{g.sum(g.d(g.u, "xx"), g.times(-1, g.u), g.times(4, g.v), g.times(-1, g.u, g.u)),
			g.sum(g.d(g.v, "xx"), g.u, g.times(-1, g.v))}
	})
	initial := solution(func(x, _, _ float64) []float64 { return []float64{stepAt(10)(x), stepAt(10)(x)} })
	result, heard := hearing(t, stages, Options{Domain: automatic(Neumann, 250), Initial: initial.initial, End: 60})
	near(t, "u far ahead", result.Last.Eval(240, 0)[0], 0, 1e-12)
	if !strings.Contains(heard, "kept at zero") {
		t.Errorf("the warnings are %q", heard)
	}
}

func TestAPorousMediumSpreads(t *testing.T) {
	barenblatt := one(func(x, _, t float64) float64 {
		scale := math.Cbrt(1 + t)
		return max(0, 1-(x-10)*(x-10)/(12*scale*scale)) / scale
	})
	for _, m := range []*model.Model{
		oneVariable(false, func(g algebra) node { return g.d(g.Mul(g.u, g.u), "xx") }),
		oneVariable(false, func(g algebra) node { return g.d(g.times(2, g.u, g.d(g.u, "x")), "x") }),
	} {
		result, _ := hearing(t, m, Options{Domain: automatic(Periodic, 20), Initial: barenblatt.initial, End: 2})
		near(t, "the peak", result.Last.Eval(10, 0)[0], 1/math.Cbrt(3), 1e-5)
		near(t, "the error", barenblatt.errorIn(result.Last), 0, 3e-3)
	}
}

// With the diffusivity u a front from a step has a sharp edge, and the speed 1/√2.
func TestRingingDoesNotGrowAheadOfASharpFront(t *testing.T) {
	m := oneVariable(false, func(g algebra) node {
		return g.Add(g.d(g.Mul(g.u, g.d(g.u, "x")), "x"), g.Mul(g.u, g.Sub(g.Const(1), g.u)))
	})
	speed, _ := speedOf(t, m, Options{Domain: automatic(Neumann, 60), Initial: profile(stepAt(10)), End: 30})
	near(t, "the speed", speed, 1/math.Sqrt2, 1e-3)
}
