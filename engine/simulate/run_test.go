package simulate

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/simd"
	"github.com/rpslua/rpslua/engine/model"
)

var unity = profile(func(float64) float64 { return 1 })

func same(a, b *Frame) bool {
	return slices.EqualFunc(a.fields, b.fields, func(x, y Field) bool { return slices.Equal(x.Values, y.Values) })
}

func TestFrameTimes(t *testing.T) {
	for _, step := range []float64{0, 0.03, 7} {
		var times []float64
		o := Options{Domain: line(1, 8), Initial: unity, End: 0.25, Every: 0.1, Step: step, OnFrame: func(f *Frame) (bool, error) {
			times = append(times, f.Time())
			return true, nil
		}}
		o.From, o.Initial, o.End = simulate(t, fisher, o).Last, nil, 0.6
		simulate(t, fisher, o)
		every := o.Every
		if want := []float64{0, every, 2 * every, 0.25, 0.25, 3 * every, 4 * every, 5 * every, 0.6}; !slices.Equal(times, want) {
			t.Errorf("with dt = %g frames come at %v, want %v", step, times, want)
		}
	}
}

func TestGoingOnFromAFrame(t *testing.T) {
	for _, coordinates := range []Coordinates{Linear, Log} {
		o := Options{Domain: line(20, 128), Initial: checkered(20, 1, 1), End: 2, Step: 0.05, Coordinates: coordinates}
		whole := simulate(t, cyclic(3.2, 1), o).Last
		o.End = 1
		half := simulate(t, cyclic(3.2, 1), o).Last
		loaded, err := NewFrame(half.Time(), half.Domain(), []Field{half.Field(0), half.Field(1), half.Field(2)})
		if err != nil {
			t.Fatal(err)
		}
		result := simulate(t, cyclic(3.2, 1), Options{From: loaded, Domain: Domain{Grid: []int{150}}, End: 2, Step: 0.05})
		near(t, "the difference", whole.solution().errorIn(result.Last), 0, 1e-12)
		if result.Coordinates != coordinates {
			t.Errorf("a frame in %s coordinates went on in %s", coordinates, result.Coordinates)
		}
	}
}

func TestResultsDependOnTheSeedAndNotOnThreads(t *testing.T) {
	for _, o := range []Options{{Domain: box(100, 100, 160, 180), Step: 0.05}, {Domain: walled(box(100, 100, 160, 180)), Coordinates: Log, Tolerance: 1e-3}} {
		o.Initial, o.End, o.Noise, o.Seed, o.Threads, o.Warn = checkered(100, 2, 1), 0.2, 1e-3, 5, 1, func(string) {}
		alone := simulate(t, cyclic(3.2, 1), o).Last
		if o.Threads = 3; !same(alone, simulate(t, cyclic(3.2, 1), o).Last) {
			t.Error("three threads give another result than one")
		}
		if o.Seed++; same(alone, simulate(t, cyclic(3.2, 1), o).Last) {
			t.Error("the seed does not matter")
		}
	}
}

func TestNoiseIsRelative(t *testing.T) {
	for _, coordinates := range []Coordinates{Linear, Log} {
		first := simulate(t, fisher, Options{Domain: line(100, 1000), Initial: profile(func(float64) float64 { return 1e-30 }), Noise: 0.1, Coordinates: coordinates}).Last
		near(t, "the least value", first.Min(0), 0.9e-30, 1e-33)
		near(t, "the greatest value", first.Max(0), 1.1e-30, 1e-33)
	}
}

func TestKernelsGiveOneResult(t *testing.T) {
	for _, o := range []Options{{Domain: line(40, 480), Coordinates: Log}, {Domain: box(20, 20, 60, 64)}} {
		o.Initial, o.End, o.Step = checkered(20, 1, 1), 1, 0.1
		var portable *Frame
		simd.AtEachLevel(func(level simd.Level) {
			last := simulate(t, cyclic(3.2, 1), o).Last
			if level == simd.Portable {
				portable = last
			}
			near(t, "the difference with "+level.String(), portable.solution().errorIn(last), 0, 1e-14)
		})
	}
}

func TestStepsAllocateNothing(t *testing.T) {
	for _, o := range []Options{{Domain: line(40, 128)}, {Domain: line(40, 128), Coordinates: Log}, {Domain: box(40, 40, 128, 128), Threads: 2, Scheme: ETD2}} {
		o.Initial, o.Step = checkered(40, 1, 1), 1e-3
		m := cyclic(3.2, 1)
		count := func(steps float64) float64 {
			o.End = steps * o.Step
			return testing.AllocsPerRun(1, func() { simulate(t, m, o) })
		}
		// Setting up varies by a few allocations, with the growth of maps.
		near(t, "the number of allocations for each step", (count(410)-count(10))/400, 0, 0.1)
	}
}

func TestStopping(t *testing.T) {
	for _, step := range []float64{0, 1.0 / 256} {
		ctx, cancel := context.WithCancel(t.Context())
		o := Options{Domain: line(2*pi, 64), Initial: burgersSolution.initial, End: 20, Step: step, Progress: func(t float64) {
			if t > 0.5 {
				cancel()
			}
		}}
		result, err := Run(ctx, burgers, o)
		if err != nil || result.Stop != Interrupted || result.Last.Time() < 0.5 || result.Last.Time() > 10 {
			t.Fatalf("an interrupted run gives %+v, %v", result, err)
		}
		near(t, "the error of the last frame", burgersSolution.errorIn(result.Last), 0, 1e-7)
		if _, err := Run(ctx, burgers, o); !errors.Is(err, context.Canceled) {
			t.Errorf("a run interrupted before its first frame gives %v", err)
		}
	}
	o := Options{Domain: line(1, 8), Initial: unity, End: 9, Every: 1, OnFrame: func(f *Frame) (bool, error) { return f.Time() < 2, nil }}
	if result := simulate(t, fisher, o); result.Stop != Stopped || result.Last.Time() != 2 {
		t.Errorf("a stopped run gives %+v", result)
	}
	o.OnFrame = func(*Frame) (bool, error) { return true, errors.ErrUnsupported }
	if result, err := Run(t.Context(), fisher, o); !errors.Is(err, errors.ErrUnsupported) || result.Stop != Failed {
		t.Errorf("a failing callback gives %+v, %v", result, err)
	}
}

func TestBlowUp(t *testing.T) {
	runaway := oneVariable(false, func(g algebra) node { return g.Add(g.d(g.u, "xx"), g.Mul(g.u, g.u)) })
	for step, tolerance := range map[float64]float64{0: 1e-5, 0.01: 0.04} {
		result, err := Run(t.Context(), runaway, Options{Domain: line(10, 32), Initial: unity, End: 2, Every: 0.4, Step: step})
		blowUp, ok := errors.AsType[*BlowUp](err)
		if !ok || result.Last != blowUp.Last {
			t.Fatalf("got %v", err)
		}
		near(t, "the time", blowUp.Time, 1, tolerance)
		near(t, "the last good frame", blowUp.Last.Max(0), 5, 1e-4)
		for _, remedy := range []string{"`dt`", "`grid`", "log `coordinates`"} {
			if !strings.Contains(err.Error(), remedy) {
				t.Errorf("%q does not name %s", err, remedy)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	drift := oneVariable(false, func(g algebra) node { return g.d(g.u, "x") })
	root := oneVariable(false, func(g algebra) node { return g.Apply(expr.Sqrt, g.times(-1, g.u)) })
	for _, c := range []struct {
		want   string
		model  *model.Model
		change func(o *Options)
	}{
		{"the model is nil", nil, func(*Options) {}},
		{"a model needs variables", &model.Model{Kind: model.PDE, Vars: []string{"u"}}, func(*Options) {}},
		{"`params`", fisher, func(o *Options) { o.Params = []float64{math.NaN()} }},
		{"`tol`", fisher, func(o *Options) { o.Tolerance = math.NaN() }},
		{"`dt`", fisher, func(o *Options) { o.Step = math.NaN() }},
		{"`noise`", fisher, func(o *Options) { o.Noise = math.NaN() }},
		{"`threads`", fisher, func(o *Options) { o.Threads = -1 }},
		{"cannot be negative", fisher, func(o *Options) { o.MaxBytes = -1 }},
		{"describes 2 variables", fisher, func(o *Options) { o.InitialLogarithms = make([]bool, 2) }},
		{"has 0 variables", fisher, func(o *Options) { o.Initial, o.From = nil, &Frame{} }},
		{"use 125 or 128", fisher, func(o *Options) { o.Grid = []int{127} }},
		{"at least 2 points", fisher, func(o *Options) { o.Grid = []int{0} }},
		{"one number of points for each length", fisher, func(o *Options) { o.Grid = []int{8, 8} }},
		{"GB of memory", fisher, func(o *Options) { o.Domain = box(1, 1, math.MaxInt, math.MaxInt) }},
		{"GB of memory", fisher, func(o *Options) {
			o.Domain, o.Initial = box(1e300, 1e300), profile(func(float64) float64 { return 0.1 })
		}},
		{"GB of memory", fisher, func(o *Options) { o.Domain, o.MaxBytes = box(1, 1, 512, 512), 2e7 }},
		{"`size` must be positive", fisher, func(o *Options) { o.Size = []float64{math.NaN()} }},
		{"`size` must be the length", fisher, func(o *Options) { o.Size = nil }},
		{"`t_end`", fisher, func(o *Options) { o.End = -1 }},
		{"`dt` must be positive", fisher, func(o *Options) { o.Step = -1 }},
		{"`every` = 1e-20 is too short", fisher, func(o *Options) { o.Every = 1e-20 }},
		{"`scheme`", fisher, func(o *Options) { o.Scheme = "euler" }},
		{"`boundary`", fisher, func(o *Options) { o.Boundary = "robin" }},
		{"have no logarithms", fisher, func(o *Options) { o.Boundary, o.Coordinates = Dirichlet, Log }},
		{"odd order 1", drift, func(o *Options) { o.Boundary = Dirichlet }},
		{"`noise`", fisher, func(o *Options) { o.Noise = 2 }},
		{"give `initial`", fisher, func(o *Options) { o.Initial = nil }},
		{"`initial` gives u = -Inf at x = 0", fisher, func(o *Options) { o.Initial = profile(math.Log) }},
		{"need positive values", fisher, func(o *Options) { o.Initial, o.Coordinates = profile(cos), Log }},
		{"the model's `positive`", drift, func(o *Options) { o.Initial, o.Coordinates = profile(cos), Log }},
		{"odd order 1", drift, func(o *Options) { o.Boundary = Neumann }},
		{"depend on y", oneVariable(false, func(g algebra) node { return g.y }), func(*Options) {}},
		{"sqrt(-1) is NaN", root, func(*Options) {}},
	} {
		o := Options{Domain: line(10, 16), Initial: unity, End: 1}
		c.change(&o)
		if _, err := Run(t.Context(), c.model, o); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
