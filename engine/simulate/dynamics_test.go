package simulate

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rpslua/rpslua/engine/expr"
)

var fisher = oneVariable(true, func(g algebra) node { return g.Add(g.laplacian(g.u), g.Mul(g.u, g.Sub(g.Const(1), g.u))) })

func TestKuramotoSivashinskyStaysBounded(t *testing.T) {
	flame := oneVariable(false, func(g algebra) node {
		return g.times(-1, g.sum(g.d(g.times(0.5, g.u, g.u), "x"), g.d(g.u, "xx"), g.d(g.u, "xxxx")))
	})
	for _, d := range []Domain{line(60, 192), line(60, 225)} {
		last := simulate(t, flame, Options{Domain: d, End: 2000, Step: 0.25,
			Initial: profile(func(x float64) float64 { return cos(pi*x/30) + 0.3*sin(pi*x/10+1) })}).Last
		near(t, "the mean", last.Mean(0), 0, 1e-13)
		near(t, "the greatest value", last.Max(0), 2.5, 1)
	}
}

func TestFluxesConserveMass(t *testing.T) {
	chemotaxis := pde(true, func(g algebra) []node {
		drift := g.Add(g.d(g.Mul(g.u, g.d(g.v, "x")), "x"), g.d(g.Mul(g.u, g.d(g.v, "y")), "y"))
		return []node{g.Sub(g.laplacian(g.u), g.times(6, drift)), g.Add(g.laplacian(g.v), g.Sub(g.u, g.v))}
	})
	for _, d := range []Domain{box(12, 12, 48, 45), walled(box(12, 12, 48, 45))} {
		var mass []float64
		simulate(t, chemotaxis, Options{Domain: d, Initial: checkered(12, 1, 1), Noise: 0.01, End: 5, Every: 1, Step: 0.05, Warn: func(string) {},
			OnFrame: func(f *Frame) (bool, error) {
				mass = append(mass, f.Mean(0))
				return true, nil
			}})
		near(t, "the change of mass", slices.Max(mass)-slices.Min(mass), 0, 1e-15)
	}
}

func TestNeumannIsPeriodicReflection(t *testing.T) {
	initial := func(u []float64, x, y float64) error {
		for i := range u {
			u[i] = 0.2 * exp(0.5*cos(pi*x/6*float64(i+1))*cos(pi*y/5)+0.2*cos(pi*y*float64(i)/5))
		}
		return nil
	}
	for _, coordinates := range []Coordinates{Linear, Log} {
		for _, d := range [][2]Domain{{box(6, 5, 45, 32), box(12, 10, 90, 64)}, {line(6, 64), line(12, 128)}} {
			o := Options{Domain: walled(d[0]), Initial: initial, End: 2, Step: 0.05, Coordinates: coordinates}
			half := simulate(t, cyclic(3.2, 1), o).Last
			o.Domain = d[1]
			whole := simulate(t, cyclic(3.2, 1), o).Last
			near(t, "the difference in "+string(coordinates)+" coordinates", whole.solution().errorIn(half), 0, 1e-13)
		}
	}
}

// While u is tiny it obeys u_t = u_xx + u, which has the solution below.
func TestTinyDensitiesKeepTheirDigits(t *testing.T) {
	exact := func(x, t float64) float64 {
		sum := 0.0
		for image := -3.0; image <= 3; image++ {
			distance := x - 20 + 40*image
			sum += exp(-distance * distance / (4 * (t + 4)))
		}
		return -900 + t + math.Log(sum/math.Sqrt(t+4))
	}
	result := simulate(t, fisher, Options{Domain: Domain{Size: []float64{40}}, End: 3,
		Initial: profile(func(x float64) float64 { return exact(x, 0) }), InitialLogarithms: []bool{true}})
	field := result.Last.Field(0)
	if result.Coordinates != Log || !field.Logarithmic {
		t.Fatal("the run is not in logarithms")
	}
	for i, w := range field.Values {
		near(t, "log u", w, exact(result.Last.domain.Position(0, i), 3), 1e-6)
	}
}

// Ablowitz and Zeppetella's front has the speed 5/√6. In linear coordinates rounding errors ahead
// of it would have grown to order one.
func TestAFrontInvadesAnUnstableState(t *testing.T) {
	front := one(func(x, _, t float64) float64 {
		root := 1 + exp((x-60)/math.Sqrt(6)-5*t/6)
		return 1 / (root * root)
	})
	last := simulate(t, fisher, Options{Domain: walled(Domain{Size: []float64{300}}), Initial: front.initial, End: 45}).Last
	near(t, "the error", front.errorIn(last), 0, 1e-5)
}

// fisherByDifferences gives ∫u at each multiple of 25, from a step at x = 10. Finite differences
// are local, so they keep the digits of the far tail and need no cut-off.
func fisherByDifferences() (places []float64) {
	const n, h, dt = 1200, 0.25, 0.005
	u, half, next := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range 40 {
		u[i], half[i], next[i] = 1, 1, 1
	}
	stage := func(to, at []float64, step float64) {
		for i := 2; i < n-2; i++ {
			to[i] = u[i] + step*(at[i]*(1-at[i])+(16*(at[i-1]+at[i+1])-30*at[i]-at[i-2]-at[i+2])/(12*h*h))
		}
	}
	for k := range 20001 {
		if k%5000 == 0 {
			places = append(places, h*floats.Sum(u))
		}
		stage(half, u, dt/2)
		stage(next, half, dt)
		u, next = next, u
	}
	return places
}

func TestAFrontInvadesExactZeros(t *testing.T) {
	want := fisherByDifferences()
	step := profile(func(x float64) float64 { return float64(max(0, cmp.Compare(10, x))) })
	for _, o := range []Options{{}, {Step: 0.1, Domain: Domain{Grid: []int{512}}}, {Step: 0.02, Scheme: ETD2, Domain: Domain{Grid: []int{1024}}}} {
		var places []float64
		var heard string
		o.Size, o.Boundary, o.Initial, o.End, o.Every = []float64{300}, Neumann, step, 100, 25
		o.Warn = func(message string) { heard += message }
		o.OnFrame = func(f *Frame) (bool, error) { places = append(places, 300*f.Mean(0)); return true, nil }
		last := simulate(t, fisher, o).Last
		near(t, "the speed", (places[4]-places[3])/25, (want[4]-want[3])/25, 0.002)
		near(t, "u far ahead", last.Eval(290, 0)[0], 0, 1e-14)
		if !strings.Contains(heard, "kept at zero") {
			t.Errorf("the warnings are %q", heard)
		}
	}
}

func TestBreakUpCollapsesOntoTheHeteroclinicCycle(t *testing.T) {
	train := func(u []float64, x, _ float64) error {
		for i := range u {
			u[i] = 0.16 * (1 + 0.8*cos(2*pi*(x/20+float64(i)/3)))
		}
		return nil
	}
	leaders := map[int]bool{}
	result := simulate(t, cyclic(3.2, 1), Options{Domain: line(40, 192), Initial: train, Noise: 0.3, Seed: 1, End: 3000, Every: 10, Step: 0.1, Warn: func(string) {},
		OnFrame: func(f *Frame) (bool, error) {
			for v := range 3 {
				if f.Min(v) > 0.99 {
					leaders[v] = true
				}
			}
			return true, nil
		}})
	if least := slices.Min(result.Last.least); len(leaders) != 3 || result.Coordinates != Log || least > -750 {
		t.Errorf("species %v filled the box, and the run ended in %s coordinates with the least value %g", leaders, result.Coordinates, least)
	}
}

func TestAutomaticStepFollowsASmallDisturbance(t *testing.T) {
	bistable := oneVariable(false, func(g algebra) node {
		offset := g.Sub(g.u, g.Const(1))
		return g.Add(g.d(g.u, "xx"), g.times(1, offset, g.u, g.Sub(g.Const(2), g.u)))
	})
	last := simulate(t, bistable, Options{Domain: line(20*pi, 32), End: 8, Initial: profile(func(x float64) float64 { return 1 + 1e-8*cos(x/10) })}).Last
	near(t, "the growth rate", math.Log((last.Max(0)-last.Min(0))/2e-8)/8, 0.99, 1e-5)
}

func TestAutomaticStepFindsASwitchInTime(t *testing.T) {
	switched := oneVariable(false, func(g algebra) node {
		return g.Add(g.d(g.u, "xx"), g.IfElse(g.Sub(g.t, g.Const(pi)), g.Const(0), g.Apply(expr.Cos, g.t)))
	})
	last := simulate(t, switched, Options{Domain: line(1, 8), End: 10, Initial: profile(func(float64) float64 { return 1 })}).Last
	near(t, "u", last.Mean(0), 1, 1e-6)
}

func TestVariableDiffusionDoesNotLimitTheStep(t *testing.T) {
	porous := forced(func(g algebra, u node) node {
		return g.Add(g.d(g.Mul(u, g.d(u, "x")), "x"), g.d(g.Mul(u, g.d(u, "y")), "y"))
	})
	o := Options{Domain: box(2*pi, 2*pi, 128, 16), Initial: forcedSolution.initial, End: 1, Step: 0.02}
	result := simulate(t, porous, o)
	near(t, "the number of steps", float64(result.Steps), 50, 0)
	near(t, "the error at forty times the explicit limit", forcedSolution.errorIn(result.Last), 0, 1e-5)
	o.Step = 0.5
	near(t, "the error when too long a step is asked for", forcedSolution.errorIn(simulate(t, porous, o).Last), 0, 1e-4)
}

func TestAutomaticGrid(t *testing.T) {
	t.Run("follows a steepening front", func(t *testing.T) {
		steep := oneVariable(false, func(g algebra) node { return g.Sub(g.times(0.03, g.d(g.u, "xx")), g.Mul(g.u, g.d(g.u, "x"))) })
		o := Options{Domain: Domain{Size: []float64{2 * pi}}, Initial: profile(sin), End: 1.5, Step: 0.005}
		automatic := simulate(t, steep, o).Last
		o.Grid = []int{2048}
		near(t, "the error", simulate(t, steep, o).Last.solution().errorIn(automatic), 0, 1e-6)
	})
	t.Run("sees a pattern that its first grid aliases", func(t *testing.T) {
		exact := one(func(x, _, t float64) float64 { return 2 + cos(64*x)*exp(-4096*t) })
		last := simulate(t, heat, Options{Domain: Domain{Size: []float64{2 * pi}}, Initial: exact.initial, End: 1e-4}).Last
		near(t, "the error", exact.errorIn(last), 0, 1e-12)
	})
	t.Run("leaves room for a pattern to grow from noise", func(t *testing.T) {
		stripes := oneVariable(false, func(g algebra) node {
			return g.sum(g.times(-0.9, g.u), g.times(-2, g.d(g.u, "xx")), g.times(-1, g.d(g.u, "xxxx")), g.times(-1, g.u, g.u, g.u))
		})
		last := simulate(t, stripes, Options{Domain: Domain{Size: []float64{16 * pi}}, Initial: profile(func(float64) float64 { return 0 }), Noise: 0.01, End: 400}).Last
		near(t, "the amplitude", last.Max(0), math.Sqrt(0.4/3), 0.03)
	})
}

func TestWarnings(t *testing.T) {
	bump := func(width float64) func([]float64, float64, float64) error {
		return profile(func(x float64) float64 { return 1e-3 + exp(-(x-100)*(x-100)/(width*width)) })
	}
	for want, o := range map[string]Options{
		"try `grid` = 128":        {Domain: line(200, 64), Initial: bump(3), End: 3},
		"`coordinates` = \"log\"": {Domain: line(200, 512), Initial: profile(func(x float64) float64 { return exp(-(x - 100) * (x - 100) / 9) }), End: 20},
		"":                        {Domain: line(200, 512), Initial: bump(3), Noise: 0.1, End: 3},
	} {
		var heard []string
		o.Step, o.Warn = 0.01, func(message string) { heard = append(heard, message) }
		simulate(t, fisher, o)
		if all := strings.Join(heard, "\n"); want == "" && all != "" || want != "" && strings.Count(all, want) != 1 {
			t.Errorf("want one warning with %q, got %q", want, heard)
		}
	}
}
