package integrate

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// Each error is relative to the exact value plus the case's offset, which is for variables that
// pass through zero or drown in rounding.
var exactCases = []struct {
	name        string
	rhs         field
	initial     vector
	end, offset float64
	exact       func(t float64) float64 // the last variable
	steps       int                     // at most, at the default tolerance; four times as many at any
}{
	{"cycle", hopf(1), vector{0.1, 0}, 300, 1, func(t float64) float64 { return hopfSolution(0.1, t)[1] }, 1500},
	{"decay for ever", func(f, u []complex128, _ float64) { f[0] = -u[0] },
		vector{1}, 1e9, 1e-260, func(t float64) float64 { return math.Exp(-t) }, 2000},
	{"down to e^-500 and back", func(f, u []complex128, _ float64) { f[0], f[1] = 1, u[0]*u[1] },
		vector{-32, 1}, 64, 0, func(t float64) float64 { return math.Exp(t * (t/2 - 32)) }, 2500},
	{"stiff and forced", func(f, u []complex128, t float64) { f[0] = -1e9*(u[0]-re(math.Cos(t))) - re(math.Sin(t)) },
		vector{1}, 1000, 1, math.Cos, 2000},
	{"stiff with a conservation law", func(f, u []complex128, _ float64) {
		flux := 1e10 * (u[0] - u[1])
		f[0], f[1], f[2] = -flux, flux, -u[2]*(u[0]+u[1])
	}, vector{1, 0, 1}, 100, 0, func(t float64) float64 { return math.Exp(-t) }, 600},
	{"high power from zero", func(f, u []complex128, _ float64) { f[0], f[1] = 1, u[0]*u[0]*u[0]*u[0]*u[0]*u[0]*u[0]*u[0]*u[0] },
		vector{0, 0}, 2, 1e-100, func(t float64) float64 { return math.Pow(t, 10) / 10 }, 1000},
	{"switched on from zero", func(f, u []complex128, t float64) { f[0], f[1] = after(t, 1), u[0]*u[0] },
		vector{0, 0}, 3, 1e-6, func(t float64) float64 { return math.Pow(max(t-1, 0), 3) / 3 }, 600},
	{"ramp from zero", func(f, _ []complex128, t float64) { f[0] = re(max(t-1, 0)) },
		vector{0}, 3, 1e-4, func(t float64) float64 { return math.Pow(max(t-1, 0), 2) / 2 }, 600},
	{"pulse after quiet", func(f, _ []complex128, t float64) { f[0] = after(t, 777) - after(t, 778) },
		vector{1}, 1000, 0, func(t float64) float64 { return 1 + min(max(t-777, 0), 1) }, 600},
	{"switch in the state", func(f, u []complex128, _ float64) { f[0], f[1] = 1-2*after(real(u[1]), 0), u[0] },
		vector{1, 0}, 20, 1, func(t float64) float64 {
			t = math.Remainder(t, 4)
			return t * (1 - math.Abs(t)/2)
		}, 1500},
	{"cancellation in the rate", func(f, u []complex128, _ float64) { f[0] = 1 - cmplx.Exp(u[0]) },
		vector{1}, 1000, 0.1, func(t float64) float64 { return -math.Log1p(math.Expm1(-1) * math.Exp(-t)) }, 1000},
	{"a rate that is all rounding", func(f, u []complex128, t float64) {
		s, c := math.Sincos(t)
		f[0] = re(s*s+c*c-1) - u[0]
	}, vector{0}, 100, 0.1, func(float64) float64 { return 0 }, 2000},
	{"velocity lost in the position's rounding", func(f, u []complex128, _ float64) { f[0], f[1] = u[1], 0.7-u[0]-2*u[1] },
		vector{0.7, 1}, 1e4, 0.1, func(t float64) float64 { return (1 - t) * math.Exp(-t) }, 600},
	{"no Jacobian at the start", func(f, u []complex128, _ float64) { f[0], f[1] = 1, cmplx.Sqrt(u[0]) },
		vector{0, 0}, 4, 1e-6, func(t float64) float64 { return t * math.Sqrt(t) / 1.5 }, 800},
}

func TestExactSolutions(t *testing.T) {
	for _, c := range exactCases {
		for _, tol := range []float64{1e-2, 1e-5, 1e-8, 1e-11, 1e-13} {
			t.Run(fmt.Sprint(c.name, " ", tol), func(t *testing.T) {
				tr := solve(t, c.rhs, c.initial, c.end, tol)
				times, worst := tr.Times(), 0.0
				for i := 1; i < len(times); i++ {
					for _, part := range []float64{0, 0.3, 0.6, 0.98} {
						at := times[i] - part*(times[i]-times[i-1])
						want := c.exact(at)
						worst = max(worst, math.Abs(tr.value(at)[tr.n-1]-want)/(math.Abs(want)+c.offset))
					}
				}
				t.Logf("%d steps, error %.2g of the tolerance", len(times), worst/tol)
				// Local errors add up over a run, and so does rounding.
				if !(worst <= 20*tol+1e-11) || tol == 1e-8 && len(times) > c.steps || len(times) > 4*c.steps {
					t.Errorf("error %g in %d steps", worst, len(times))
				}
			})
		}
	}
}

func TestOrderOfConvergence(t *testing.T) {
	for _, c := range []struct{ stages, steps int }{{3, 40}, {5, 12}, {7, 3}} {
		errorsWith := func(steps int) (atEnd, between float64) {
			rotation := field(func(f, u []complex128, _ float64) { f[0], f[1] = -u[1], u[0] })
			s := newStepper(rotation.problem(2), vector{1, 0}, 0, Options{Tol: 1e-13}, newTableau(c.stages))
			s.linearise()
			h := 9 / float64(steps)
			for range steps {
				if !s.collocate(h, s.t+h) {
					t.Fatal("no solution of the stage equations")
				}
				s.accept(h, s.t+h)
			}
			distance := func(t float64) float64 {
				u := s.path.value(t)
				return math.Hypot(u[0]-math.Cos(t), u[1]-math.Sin(t))
			}
			return distance(s.t), max(distance(0.2*h), distance(0.4*h), distance(0.6*h))
		}
		end1, between1 := errorsWith(c.steps)
		end2, between2 := errorsWith(2 * c.steps)
		if order := math.Log2(end1 / end2); math.Abs(order-float64(2*c.stages-1)) > 0.3 {
			t.Errorf("%d stages: order %g", c.stages, order)
		}
		if order := math.Log2(between1 / between2); math.Abs(order-float64(c.stages+1)) > 0.3 {
			t.Errorf("%d stages: dense output of order %g", c.stages, order)
		}
	}
}

func TestAnyUnits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		power := func(name string, low, high float64) float64 {
			return math.Pow(10, rapid.Float64Range(low, high).Draw(t, name))
		}
		units, time := vector{power("x", -9, 9), power("y", -9, 9)}, power("t", -9, 9)
		r, tol := power("r", -8, 2), power("tol", -12, -3)
		tr := solve(t, hopf(1).inUnits(units, time), vector{r * units[0], 0}, 200*time, tol)
		for i := range 100 {
			at := 200 * math.Pow(0.9, float64(i))
			got, want := tr.value(at*time), hopfSolution(r, at)
			if e := math.Hypot(got[0]/units[0]-want[0], got[1]/units[1]-want[1]); !(e <= 3*tol*math.Hypot(want[0], want[1])) {
				t.Fatalf("error %g at t = %g with tolerance %g", e, at, tol)
			}
		}
	})
}

// For large t, y₂ is in equilibrium at 4e-6·y₁, and y₁' = −3e7·y₂².
func TestRobertson(t *testing.T) {
	tr := solve(t, func(f, u []complex128, _ float64) {
		a, b := 1e4*u[1]*u[2]-0.04*u[0], 3e7*u[1]*u[1]
		f[0], f[1], f[2] = a, -a-b, b
	}, vector{1, 0, 0}, 1e17, 0)
	u := tr.value(1e17)
	if math.Abs(u[0]*1e17*4.8e-4/(1+4e-6)-1) > 1e-7 || math.Abs(u[0]+u[1]+u[2]-1) > 1e-12 || len(tr.Times()) > 1000 {
		t.Errorf("%v after %d steps", u, len(tr.Times()))
	}
}

// Dorodnitsyn's expansion of the period is (3 − 2 ln 2)·μ + 3α·μ^(−1/3) − (2/3)·ln μ/μ − 1.3232/μ + O(μ^(−4/3)),
// where −α is the first zero of Airy's function.
func TestRelaxationOscillation(t *testing.T) {
	const mu, alpha = 1000, 2.338107410
	want := (3-2*math.Ln2)*mu + 3*alpha/math.Cbrt(mu) - 2*math.Log(mu)/(3*mu) - 1.3232/mu
	for _, unit := range []float64{1, 1e9, 1e-7} {
		tr := solve(t, vanDerPol(mu).inUnits(vector{unit, 1 / unit}, unit), vector{2 * unit, 0}, 1e4*unit, 0)
		_, period, err := LeastPeriod(tr)
		if err != nil || math.Abs(period/unit-want) > 5e-4 || len(tr.Times()) > 5000 {
			t.Errorf("in units of %g: period %.10g after %d steps, %v; want %.10g", unit, period/unit, len(tr.Times()), err, want)
		}
	}
}

func TestNaN(t *testing.T) {
	p := field(func(f, _ []complex128, t float64) { f[0] = re(math.Sqrt(2 - t)) }).problem(1)
	tr, err := run(p, vector{0}, 5, Options{})
	if !errors.Is(err, errNotFinite) || !strings.Contains(err.Error(), "t = 2,") {
		t.Errorf("a rate that turns NaN: %v", err)
	}
	if got, want := tr.value(2)[0], math.Sqrt(32)/3; !(math.Abs(got-want) < 1e-8) {
		t.Errorf("the run so far ends at %v, want %v", got, want)
	}
	if _, err := New(p, vector{0}, 3, Options{}); !errors.Is(err, errNotFinite) {
		t.Errorf("a rate that starts as NaN: %v", err)
	}
	for _, initial := range []vector{{math.NaN()}, {math.Inf(1)}, {}} {
		if _, err := New(p, initial, 0, Options{}); err == nil {
			t.Errorf("the initial state %v was accepted", initial)
		}
	}
}

func TestExtremaBetweenSteps(t *testing.T) {
	tr := solve(t, func(f, u []complex128, _ float64) { f[0], f[1] = u[1], -u[0] }, vector{3, 4}, 100, 1e-10)
	if least, most := tr.extrema(1, 0, len(tr.times)-1); math.Abs(least+5) > 1e-9 || math.Abs(most-5) > 1e-9 {
		t.Errorf("extrema %v, %v; want ±5", least, most)
	}
}

func TestLimitsAndMaxStep(t *testing.T) {
	s, err := New(hopf(1).problem(2), vector{2, 0}, -1, Options{MaxStep: 0.01})
	if err != nil {
		t.Fatal(err)
	}
	for _, limit := range []float64{-0.3, 0, 1e-300, 0.1, math.Nextafter(0.1, 1), 7.7} {
		for s.t != limit {
			before := s.t
			if err := s.Step(limit); err != nil || s.t > limit || s.t <= before || s.t-before > 0.01+1e-15 {
				t.Fatalf("from %v to %v, with limit %v: %v", before, s.t, limit, err)
			}
		}
	}
	if got, want := s.path.value(9)[0], hopfSolution(2, 8.7)[0]; math.Abs(got-want) > 1e-10 {
		t.Errorf("got %v, want %v", got, want)
	}
	if s.Step(7.7) == nil {
		t.Error("a step of no length was taken")
	}
	if allocations := testing.AllocsPerRun(500, func() { err = s.Step(100) }); allocations > 0 || err != nil {
		t.Errorf("%v allocations per step: %v", allocations, err)
	}
	s.path.capacity = 1000
	if err := s.Step(100); err == nil || !strings.Contains(err.Error(), "limit of 1000 stored numbers") {
		t.Errorf("with a full trajectory: %v", err)
	}
}

func TestRunsThatCannotFinish(t *testing.T) {
	for _, c := range []struct {
		name    string
		rhs     field
		initial vector
		when    float64
		message string
	}{
		{"pole", func(f, u []complex128, _ float64) { f[0] = u[0] * u[0] }, vector{1}, 1, "blows up"},
		{"logarithm", func(f, u []complex128, _ float64) { f[0] = cmplx.Exp(u[0]) }, vector{0}, 1, "blows up"},
		{"infinite rate", func(f, u []complex128, _ float64) { f[0] = -0.5 / u[0] }, vector{1}, 1, "blows up"},
		{"overflow", func(f, u []complex128, _ float64) { f[0] = 100 * u[0] }, vector{1}, 2.8 * math.Ln10, "without bound"},
		{"sliding at zero", func(f, u []complex128, _ float64) { f[0] = 1 - 2*after(real(u[0]), 0) }, vector{1}, 1, "slides"},
		{"thermostat", func(f, u []complex128, _ float64) { f[0], f[1] = 1-3*after(real(u[0]), 2), -u[1] }, vector{1, 1}, 1, "slides"},
	} {
		for _, tol := range []float64{1e-7, 1e-8, 1e-12} {
			tr, err := run(c.rhs.problem(len(c.initial)), c.initial, 10, Options{Tol: tol})
			times := tr.Times()
			if err == nil || !strings.Contains(err.Error(), c.message) || math.Abs(times[len(times)-1]-c.when) > 0.01 || len(times) > 5000 {
				t.Errorf("%s, tolerance %g: after %d steps, %v", c.name, tol, len(times), err)
			}
		}
	}
}

func TestErrorsOfTheEquations(t *testing.T) {
	undefined := errors.New("undefined")
	p := Problem{
		Rate: func(dst, u vector, _ float64) error {
			if dst[0] = -1; u[0] < 1 {
				return undefined
			}
			return nil
		},
		Jacobian: func(_, _ vector, _ float64) error { return undefined },
	}
	if _, err := run(p, vector{3}, 5, Options{}); !errors.Is(err, undefined) || !strings.Contains(err.Error(), "t = 2,") {
		t.Errorf("leaving the domain: %v", err)
	}
	if _, err := run(p, vector{0}, 5, Options{}); !errors.Is(err, undefined) {
		t.Errorf("starting outside it: %v", err)
	}
	for _, o := range []Options{{Tol: 1}, {Tol: 1e-15}, {Tol: math.NaN()}, {MaxStep: -1}} {
		if _, err := New(p, vector{3}, 0, o); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
}

func BenchmarkSimulate(b *testing.B) {
	for _, c := range []struct {
		name    string
		rhs     field
		initial vector
		end     float64
	}{{"Roessler", roessler(2.5), vector{1, -4, 0}, 300}, {"van der Pol", vanDerPol(1000), vector{2, 0}, 1e4}} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(float64(len(solve(b, c.rhs, c.initial, c.end, 0).Times())), "steps")
			}
		})
	}
}
