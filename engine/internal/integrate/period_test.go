package integrate

import (
	"errors"
	"math"
	"testing"

	"pgregory.net/rapid"
)

func hindmarshRose(f, u []complex128, _ float64) {
	f[0] = u[1] + u[0]*u[0]*(3-u[0]) - u[2] + 2
	f[1] = 1 - 5*u[0]*u[0] - u[1]
	f[2] = 0.001 * (4*(u[0]+1.6) - u[2])
}

// withThird adds a variable to the cycle of period 2π.
func withThird(rate func(u []complex128) complex128) field {
	return func(f, u []complex128, t float64) {
		hopf(1)(f, u, t)
		f[2] = rate(u)
	}
}

// The doublings are at c = 2.8324, 3.8374, 4.1242 and 4.187; a turn takes about 5.8.
func TestRoesslerCascade(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ c, end, turns float64 }{
		{2.5, 100, 1}, {2.5, 300, 1}, {2.5, 3000, 1}, {2.75, 300, 1}, {2.8, 300, 1}, {2.82, 1000, 1}, {2.83, 3000, 1},
		{2.84, 3000, 2}, {2.9, 300, 2}, {3.5, 200, 2}, {3.8, 600, 2}, {3.83, 2000, 2},
		{3.86, 2000, 4}, {4, 400, 4}, {4.12, 2000, 4}, {4.15, 1000, 8}, {4.18, 2000, 8}, {5.3, 1000, 3},
	} {
		_, period, err := LeastPeriod(solve(t, roessler(re(c.c)), vector{1, -4, 0}, c.end, 0))
		if err != nil || math.Abs(period/c.turns-5.8) > 0.15 {
			t.Errorf("c = %g until %g: period %g, %v; want %g turns", c.c, c.end, period, err, c.turns)
		}
	}
}

func TestKnownPeriods(t *testing.T) {
	for _, c := range []struct {
		name                   string
		rhs                    field
		initial                vector
		end, period, tolerance float64
	}{
		{"Roessler", roessler(2.5), vector{1, -4, 0}, 300, 5.748991183, 1e-5},
		{"van der Pol 10", vanDerPol(10), vector{2, 0}, 100, 19.07836957, 1e-8},
		{"van der Pol 100", vanDerPol(100), vector{2, 0}, 600, 162.8370711, 1e-8},
		{"slowly from outside", hopf(0.002), vector{0.5, 0}, 600, 2 * math.Pi, 1e-2},
		{"slowly from inside", hopf(0.01), vector{0.03, 0}, 300, 2 * math.Pi, 1e-2},
		{"with a decaying variable", withThird(func(u []complex128) complex128 { return -0.002 * u[2] }), vector{1, 0, 1}, 200, 2 * math.Pi, 1e-8},
		{"with a constant", withThird(func([]complex128) complex128 { return 0 }), vector{1, 0, 0}, 50, 2 * math.Pi, 1e-8},
		{"with a harmonic", withThird(func(u []complex128) complex128 { return u[0]*u[1] - u[2] }), vector{1, 0, 0}, 80, 2 * math.Pi, 1e-8},
	} {
		start, period, err := LeastPeriod(solve(t, c.rhs, c.initial, c.end, 0))
		if err != nil || math.Abs(period/c.period-1) > c.tolerance || start+period > c.end || start+2*period < c.end {
			t.Errorf("%s: period %.10g from %g, %v; want %.10g", c.name, period, start, err, c.period)
		}
	}
}

func TestBursting(t *testing.T) {
	for _, end := range []float64{2500, 2700, 6000} {
		tr := solve(t, hindmarshRose, vector{-1, 0, 2}, end, 0)
		start, period, err := LeastPeriod(tr)
		if err != nil {
			t.Fatal(err)
		}
		// The slow variable is below 1.85 once in each burst.
		slow := tr.crossings(2, 1.85)
		want := tr.crossingTime(slow[len(slow)-1], 2, 1.85) - tr.crossingTime(slow[len(slow)-2], 2, 1.85)
		if math.Abs(period/want-1) > 1e-6 || want < 300 || math.Abs(tr.value(start)[2]-tr.value(start + period)[2]) > 1e-6 {
			t.Errorf("until %g: period %g, want %g", end, period, want)
		}
	}
}

func TestPeriodInAnyUnits(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		unit := rapid.SampledFrom([]float64{1e-7, 1, 1e9})
		units, time := rapid.SliceOfN(unit, 3, 3).Draw(t, "units"), unit.Draw(t, "time")
		turns := rapid.IntRange(0, 1).Draw(t, "doublings") + 1
		initial := scaled(vector{rapid.Float64Range(-2, 2).Draw(t, "x"), -4, 0}, units)
		end := time * rapid.Float64Range(250, 400).Draw(t, "end")
		tol := rapid.SampledFrom([]float64{1e-4, 1e-6, 1e-8}).Draw(t, "tol")
		_, period, err := LeastPeriod(solve(t, roessler(re(2+0.7*float64(turns))).inUnits(units, time), initial, end, tol))
		if err != nil || math.Abs(period/time/float64(turns)-5.76) > 0.05 {
			t.Fatalf("period %g, %v; want %d turns", period/time, err, turns)
		}
	})
}

func TestRunsWithoutAPeriod(t *testing.T) {
	torus := func(f, u []complex128, _ float64) { f[0], f[1], f[2], f[3] = u[1], -u[0], u[3], -2*u[2] }
	focus := func(rate complex128) field {
		return func(f, u []complex128, _ float64) { f[0], f[1] = u[1], 3-u[0]+rate*u[1] }
	}
	for _, c := range []struct {
		name    string
		rhs     field
		initial vector
		end     float64
		want    error
	}{
		{"at rest", hopf(1), vector{0, 0}, 10, errEquilibrium},
		{"node", focus(-3), vector{1, 0}, 30, errEquilibrium},
		{"focus", focus(-0.2), vector{1, 0}, 100, errEquilibrium},
		{"focus reached", focus(-0.2), vector{1, 0}, 2000, errEquilibrium},
		{"weak focus", focus(-0.002), vector{1, 0}, 300, errEquilibrium},
		{"weak nonlinear focus", hopf(-0.001), vector{1, 0}, 300, errEquilibrium},
		{"unstable focus", focus(0.004), vector{1, 0}, 300, errGrowing},
		{"part of a turn", hopf(1), vector{1, 0}, 2, errTooShort},
		{"a turn and a half", vanDerPol(10), vector{2, 0}, 29, errTooShort},
		{"angle", withThird(func([]complex128) complex128 { return 1 }), vector{1, 0, 0}, 100, errDrifting},
		{"uneven angle", withThird(func(u []complex128) complex128 { return 1 + 0.9*u[0] }), vector{1, 0, 0}, 300, errDrifting},
		{"torus", torus, vector{1, 0, 1, 0}, 1000, errNoRecurrence},
		{"chaos", roessler(5.7), vector{1, -4, 0}, 1000, errNoRecurrence},
	} {
		if _, period, err := LeastPeriod(solve(t, c.rhs, c.initial, c.end, 0)); !errors.Is(err, c.want) {
			t.Errorf("%s: period %g, %v; want %v", c.name, period, err, c.want)
		}
	}
}
