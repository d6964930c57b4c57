package simulate

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
)

func constant(value float64) func([]float64, float64, float64) error {
	return profile(func(float64) float64 { return value })
}

func automatic(boundary Boundary, size ...float64) Domain {
	return Domain{Size: size, Boundary: boundary}
}

func heatedBy(source func(g algebra) node) *model.Model {
	return oneVariable(false, func(g algebra) node { return g.Add(g.laplacian(g.u), source(g)) })
}

// hearing runs a simulation that must succeed, and gives its warnings too.
func hearing(t *testing.T, m *model.Model, o Options) (*Result, string) {
	t.Helper()
	var heard []string
	o.Warn = func(message string) { heard = append(heard, message) }
	return simulate(t, m, o), strings.Join(heard, "\n")
}

func TestALocalHeaterAddsItsHeat(t *testing.T) {
	heater := heatedBy(func(g algebra) node {
		return g.times(1/pi, g.gaussian(g.shifted(g.x, 50), 1), g.gaussian(g.shifted(g.y, 50), 1))
	})
	last := simulate(t, heater, Options{Domain: automatic(Neumann, 100, 100), Initial: constant(300), End: 1}).Last
	near(t, "the heat", (last.Mean(0)-300)*100*100, 1, 1e-6)
	near(t, "the peak", last.Eval(50, 50)[0]-300, math.Log(5)/(4*pi), 1e-6)
}

func TestAMovingHeaterAddsItsHeatInFewSteps(t *testing.T) {
	plate := oneVariable(false, func(g algebra) node {
		along := g.within(g.shifted(g.Sub(g.x, g.times(9e-3, g.t)), 0.0225), 0.0025)
		return g.Add(g.times(3.64e-6, g.laplacian(g.u)), g.times(100, along, g.within(g.shifted(g.y, 0.0125), 0.0025)))
	})
	result, _ := hearing(t, plate, Options{Domain: automatic(Neumann, 0.05, 0.05), Initial: constant(300), End: 2})
	near(t, "the mean rise", result.Last.Mean(0)-300, 2, 1e-9)
	near(t, "the number of steps", float64(result.Steps), 0, 200)
}

func TestAGivenGridGivesNarrowTermsTheirMass(t *testing.T) {
	for name, source := range map[string]func(g algebra) node{
		"hat":    func(g algebra) node { return g.times(50, g.within(g.shifted(g.x, 3.21), 0.01)) },
		"needle": func(g algebra) node { return g.times(100/math.SqrtPi, g.gaussian(g.shifted(g.x, 3.21), 0.01)) },
	} {
		result, heard := hearing(t, heatedBy(source), Options{Domain: line(10, 32), Initial: constant(0), End: 1,
			Step: 0.1})
		near(t, "the heat from the "+name, 10*result.Last.Mean(0), 1, 1e-4)
		if !strings.Contains(heard, "too coarse") {
			t.Errorf("with the %s the warnings are %q", name, heard)
		}
	}
}

// Whatever its width and place, a smooth spot on a given grid adds its heat, and a thin ring does so or warns.
func TestSpotsAndRingsOnAGivenGridHaveTheirMass(t *testing.T) {
	for width := 0.002; width < 1; width *= 1.7 {
		spot := heatedBy(func(g algebra) node {
			return g.times(1/(pi*width*width), g.gaussian(g.shifted(g.x, 4.21+width), width), g.gaussian(g.shifted(g.y, 5.03), width))
		})
		result, _ := hearing(t, spot, Options{Domain: Domain{Size: []float64{10, 10}, Grid: []int{32, 32}}, Initial: constant(0), End: 1, Step: 0.5})
		near(t, fmt.Sprint("the heat from a spot of width ", width), 100*result.Last.Mean(0), 1, 1e-4)
	}
	for _, width := range []float64{0.1, 1e-2, 1e-5} {
		ring := heatedBy(func(g algebra) node {
			x, y := g.shifted(g.x, 5), g.shifted(g.y, 5)
			radius := g.Apply(expr.Sqrt, g.Add(g.Mul(x, x), g.Mul(y, y)))
			return g.times(1/(6*pi*math.SqrtPi*width), g.gaussian(g.shifted(radius, 3), width))
		})
		result, heard := hearing(t, ring, Options{Domain: Domain{Size: []float64{10, 10}, Grid: []int{32, 32}}, Initial: constant(0), End: 1, Step: 0.5})
		if heat := 100 * result.Last.Mean(0); math.Abs(heat-1) > tooCoarse && !strings.Contains(heard, "its mass may be wrong") {
			t.Errorf("a ring of width %g adds %g, with the warnings %q", width, heat, heard)
		}
	}
}

// Long after the start the spectrum shows little of an error in the mass, which only adds to the mean.
func TestLayersAndCuspsHaveTheirMass(t *testing.T) {
	for _, k := range []float64{3, 30, 1000} {
		layer := func(g algebra, depth node) node { return g.times(k, g.Apply(expr.Exp, g.times(-k, depth))) }
		first := func(g algebra) node { return layer(g, g.x) }
		last := func(g algebra) node { return layer(g, g.Sub(g.Const(10), g.x)) }
		for name, c := range map[string]struct {
			source   func(g algebra) node
			boundary Boundary
			mass     float64
		}{
			"at the first wall":       {first, Neumann, 1},
			"at the last wall":        {last, Neumann, 1},
			"on one side of a seam":   {first, Periodic, 1},
			"on both sides of a seam": {func(g algebra) node { return g.Add(first(g), last(g)) }, Periodic, 2},
			"about a kink":            {func(g algebra) node { return layer(g, g.Abs(g.shifted(g.x, 5.1))) }, Neumann, 2},
		} {
			o := Options{Domain: automatic(c.boundary, 10), Initial: constant(0), End: 300}
			near(t, fmt.Sprint("the mass for k = ", k, " ", name), simulate(t, heatedBy(c.source), o).Last.Mean(0)/30/c.mass, 1, 1e-5)
		}
	}
}

// The rod is nearly uniform, and a layer that absorbs at the rate 1 lies behind a resistance of L/3D.
func TestALayerAtAWallAbsorbsAtItsRate(t *testing.T) {
	rod := oneVariable(false, func(g algebra) node {
		return g.Sub(g.times(1e4, g.d(g.u, "xx")), g.times(1000, g.Apply(expr.Exp, g.times(-1000, g.x)), g.u))
	})
	last := simulate(t, rod, Options{Domain: automatic(Neumann, 10), Initial: constant(1), End: 10}).Last
	near(t, "the mean", last.Mean(0), exp(-1/(1+10/3e4)), 1e-5)
}

func TestABeamThatMovesAlongAWallAddsItsHeat(t *testing.T) {
	plate := heatedBy(func(g algebra) node {
		across := g.times(1/math.SqrtPi, g.gaussian(g.shifted(g.Sub(g.x, g.t), 5), 1))
		return g.times(3, across, g.Apply(expr.Exp, g.times(-3, g.y)))
	})
	result, _ := hearing(t, plate, Options{Domain: walled(box(12, 6, 48, 32)), Initial: constant(0), End: 1})
	near(t, "the heat", 72*result.Last.Mean(0), 1, 1e-6)
}

// Each lies within one cell, for far less than a step.
func TestABriefSpotIsSeen(t *testing.T) {
	squared := func(g algebra) node {
		x, t := g.shifted(g.x, 31.7), g.shifted(g.t, 61.3)
		return g.times(1e4, g.Add(g.Mul(x, x), g.Mul(t, t)))
	}
	sharp := heatedBy(func(g algebra) node { return g.times(1e4/pi, g.step(g.Sub(g.Const(1), squared(g)))) })
	o := Options{Domain: automatic(Periodic, 100), Initial: constant(0), End: 100}
	near(t, "the heat from a sharp spot", 100*simulate(t, sharp, o).Last.Mean(0), 1, 1e-4)
	smooth := heatedBy(func(g algebra) node { return g.times(1e4/pi, g.Apply(expr.Exp, g.times(-1, squared(g)))) })
	o.Domain = line(100, 64)
	result, _ := hearing(t, smooth, o)
	near(t, "the heat from a smooth spot", 100*result.Last.Mean(0), 1, 1e-4)
}

func TestSourcesThatComeOnLater(t *testing.T) {
	for name, c := range map[string]struct {
		at   func(g algebra) node
		mean float64
	}{
		"a step":       {func(g algebra) node { return g.step(g.shifted(g.t, 0.5)) }, 0.5},
		"a short step": {func(g algebra) node { return g.times(5e6, g.within(g.shifted(g.t, 0.537), 1e-7)) }, 1},
		"a flash": {func(g algebra) node {
			return g.times(1e5/math.SqrtPi,
				g.gaussian(g.shifted(g.t, 0.2), 1e-5))
		}, 1},
		"a fifth power": {func(g algebra) node {
			return g.IfElse(g.shifted(g.t, 0.3), g.Pow(g.shifted(g.t, 0.3), g.Const(5)), g.Const(0))
		}, math.Pow(0.7, 6) / 6},
	} {
		m := heatedBy(func(g algebra) node { return g.Mul(c.at(g), g.Add(g.Const(1), g.Apply(expr.Cos, g.x))) })
		for _, o := range []Options{{}, {Every: 0.1}, {Step: 0.01}} {
			o.Size, o.Initial, o.End = []float64{2 * pi}, constant(0), 1
			tolerance := 2e-7
			if o.Step > 0 { // a given step has no control of errors
				tolerance = 1e-5
			}
			near(t, "the mean after "+name, simulate(t, m, o).Last.Mean(0)/c.mean, 1, tolerance)
		}
	}
}

// The wave has a whole number of periods in each cell of the coarsest grid, and in each of its steps.
func TestATravellingWaveOfForcingIsSeen(t *testing.T) {
	const k, frequency = 64, 64 * pi
	forced := heatedBy(func(g algebra) node { return g.Apply(expr.Cos, g.Sub(g.times(k, g.x), g.times(frequency, g.t))) })
	response := one(func(x, _, t float64) float64 {
		return real(cmplx.Rect(1, k*x-frequency*t) / complex(k*k, -frequency))
	})
	last := simulate(t, forced, Options{Domain: automatic(Periodic, 2*pi), Initial: constant(0), End: 1}).Last
	near(t, "the error", k*k*response.errorIn(last), 0, 1e-6)
}

// The pole of radial diffusion may be bare, or guarded in the usual ways.
func TestRadialDiffusion(t *testing.T) {
	for name, c := range map[string]struct {
		radius func(g algebra) node
		centre float64
	}{
		"x":         {func(g algebra) node { return g.x }, 0},
		"x − 12":    {func(g algebra) node { return g.shifted(g.x, 12) }, 12},
		"x + ε":     {func(g algebra) node { return g.shifted(g.x, -1e-9) }, 0},
		"max(x, ε)": {func(g algebra) node { return g.IfElse(g.shifted(g.x, 1e-6), g.x, g.Const(1e-6)) }, 0},
	} {
		disk := heatedBy(func(g algebra) node { return g.Div(g.d(g.u, "x"), c.radius(g)) })
		kernel := one(func(x, _, t float64) float64 { return exp(-(x-c.centre)*(x-c.centre)/(4+4*t)) / (1 + t) })
		result := simulate(t, disk, Options{Domain: automatic(Neumann, 24), Initial: kernel.initial, End: 1})
		near(t, "the error with "+name, kernel.errorIn(result.Last), 0, 1e-6)
		near(t, "the steps with "+name, float64(result.Steps), 0, 100)
	}
}

func TestAnUnboundedSourceHasItsMass(t *testing.T) {
	for _, place := range []float64{0, 0.3, 1} {
		spike := heatedBy(func(g algebra) node {
			distance := map[float64]node{0: g.x, 0.3: g.Abs(g.shifted(g.x, 0.3)), 1: g.Sub(g.Const(1), g.x)}[place]
			return g.Pow(distance, g.Const(-0.5))
		})
		last := simulate(t, spike, Options{Domain: automatic(Neumann, 1), Initial: constant(0), End: 1}).Last
		near(t, "the mass", last.Mean(0), 2*(math.Sqrt(place)+math.Sqrt(1-place)), 1e-4)
	}
}

func TestASourceWithABranchPointHasItsMass(t *testing.T) {
	for _, k := range []float64{3, 100} {
		for place, sides := range map[float64]float64{0: 1, 5.1: 2} {
			m := heatedBy(func(g algebra) node {
				depth := g.times(k, g.x)
				if place > 0 {
					depth = g.times(k, g.Abs(g.shifted(g.x, place)))
				}
				return g.times(2*k/math.SqrtPi, g.Apply(expr.Sqrt, depth), g.Apply(expr.Exp, g.times(-1, depth)))
			})
			result, _ := hearing(t, m, Options{Domain: automatic(Neumann, 10), Initial: constant(0), End: 300})
			near(t, fmt.Sprint("the mass for k = ", k, " at ", place), result.Last.Mean(0)/30/sides, 1, 1e-4)
		}
	}
}

func TestTheTwoStepSchemeStartsAnewAtASwitch(t *testing.T) {
	m := heatedBy(func(g algebra) node { return g.step(g.shifted(g.t, 0.5)) })
	o := Options{Domain: line(1, 8), Initial: constant(0), End: 1, Every: 0.25, Step: 0.01, Scheme: ETD2}
	near(t, "the mean", simulate(t, m, o).Last.Mean(0), 0.5, 1e-14)
}

// In the steady state the flux is the same everywhere, so the drop across each part is its resistance.
func TestAThinBarrierHasItsResistance(t *testing.T) {
	const half, inside = 2e-3, 0.1
	barrier := oneVariable(false, func(g algebra) node {
		diffusivity := g.IfElse(g.Sub(g.Const(half), g.Abs(g.shifted(g.x, 0.4321))), g.Const(inside), g.Const(1))
		return g.d(g.Mul(diffusivity, g.Add(g.d(g.u, "x"), g.Const(1))), "x") // u + x is the potential
	})
	result, _ := hearing(t, barrier, Options{Domain: automatic(Periodic, 1), Initial: constant(0), End: 1})
	slope := (result.Last.Eval(1, 0)[0] - result.Last.Eval(0.6, 0)[0]) / 0.4
	near(t, "the flux", 1+slope, 1/(1-2*half+2*half/inside), 1e-4)
}

func TestAJumpUnderADerivativeKeepsItsDelta(t *testing.T) {
	drain := oneVariable(false, func(g algebra) node { return g.d(g.Sub(g.d(g.u, "x"), g.step(g.shifted(g.x, 0.3))), "x") })
	for _, boundary := range []Boundary{Periodic, Neumann} {
		result, _ := hearing(t, drain, Options{Domain: automatic(boundary, 1), Initial: constant(0), End: 1})
		near(t, "the mean", result.Last.Mean(0), -1, 1e-9)
	}
	product := oneVariable(false, func(g algebra) node {
		return g.Add(g.d(g.u, "xx"), g.Mul(g.u, g.d(g.step(g.shifted(g.x, 0.3)), "x")))
	})
	_, heard := hearing(t, product, Options{Domain: line(1, 16), Initial: unity, End: 1})
	if !strings.Contains(heard, "delta function") {
		t.Errorf("the warnings are %q", heard)
	}
}

// McKean's front has the speed (1 − 2a)/√(a(1 − a)).
func TestAJumpInTheKineticsMovesAtItsSpeed(t *testing.T) {
	mckean := oneVariable(false, func(g algebra) node { return g.Add(g.Sub(g.d(g.u, "xx"), g.u), g.step(g.shifted(g.u, 0.25))) })
	o := Options{Domain: walled(line(50, 512)), Initial: profile(func(x float64) float64 {
		return 1 / (1 +
			exp(x-10))
	}), End: 10, Step: 0.01}
	first, _ := hearing(t, mckean, o)
	o.From, o.Initial, o.End = first.Last, nil, 20
	second, _ := hearing(t, mckean, o)
	near(t, "the speed", 5*(second.Last.Mean(0)-first.Last.Mean(0)), 0.5/math.Sqrt(0.25*0.75), 3e-4)
}

func TestJumpsInTheInitialDataHaveTheirMass(t *testing.T) {
	hat := profile(func(x float64) float64 { return float64(max(0, math.Copysign(1, 7.3-math.Abs(x-41.7)))) })
	near(t, "the mass of a hat", 100*simulate(t, heat, Options{Domain: automatic(Periodic, 100), Initial: hat,
		End: 1}).Last.Mean(0), 14.6, 1e-7)
	disk := one(func(x, y, _ float64) float64 { return max(0, math.Copysign(1, 2-math.Hypot(x-5, y-5.1))) })
	last := simulate(t, heat, Options{Domain: automatic(Periodic, 10, 10), Initial: disk.initial, End: 1}).Last
	near(t, "the mass of a disk", 100*last.Mean(0)/(4*pi), 1, 2e-4)
}

func TestALineModelInThePlaneGetsOneNote(t *testing.T) {
	for m, notes := range map[*model.Model]int{burgers: 1, fisher: 0,
		oneVariable(false, func(g algebra) node { return g.u }): 0} {
		_, heard := hearing(t, m, Options{Domain: box(1, 1, 8, 8), Initial: unity, End: 1, Every: 0.25})
		if strings.Count(heard, "rps.laplacian") != notes {
			t.Errorf("want %d notes, got %q", notes, heard)
		}
	}
}
