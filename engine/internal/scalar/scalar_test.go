package scalar

import (
	"math"
	"slices"
	"testing"
)

func TestBisectKeepsEachEndOnItsSide(t *testing.T) {
	for _, c := range []struct {
		in, out, width, reached float64
		calls                   int
	}{
		{1, 2, 0, 0x1p-50, 50},
		{2, 1, 0, 0x1p-50, 50},
		{1, 2, 1e-3, 0x1p-10, 10},
		{1, 2, 1, 1, 0},
	} {
		side := func(x float64) bool { return (x < math.Sqrt2) == (c.in < c.out) }
		calls := 0
		in, out := Bisect(func(x float64) bool {
			calls++
			return side(x)
		}, c.in, c.out, c.width)
		if !side(in) || side(out) || math.Abs(out-in) != c.reached || calls != c.calls {
			t.Errorf("%+v: got %v and %v after %d calls", c, in, out, calls)
		}
	}
}

func TestMinimum(t *testing.T) {
	for name, c := range map[string]struct {
		f              func(float64) float64
		a, b, x, value float64
	}{
		"the speed of Fisher's front": {func(x float64) float64 { return x + 1/x }, 0, 3, 1, 2},
		"reversed ends":               {math.Cos, 4, 2, math.Pi, -1},
		"a corner":                    {func(x float64) float64 { return math.Abs(x - 0.3) }, 0, 1, 0.3, 0},
		"an end":                      {math.Exp, 0, 1, 0, 1},
	} {
		x, value := Minimum(func(x float64) float64 {
			if (x-c.a)*(x-c.b) >= 0 {
				t.Errorf("%s: %g is not inside the bracket", name, x)
			}
			return c.f(x)
		}, c.a, c.b)
		// The square root of the rounding is 1.5e-8.
		if math.Abs(x-c.x) > 3e-8 || math.Abs(value-c.value) > 1e-8 || value != c.f(x) {
			t.Errorf("%s: got %v at %v", name, value, x)
		}
	}
}

func TestRootTellsZerosFromJumpsAndPoles(t *testing.T) {
	const precision = 1e-12
	cube := func(x float64) float64 { return x * x * x }
	// Bisection would take 42 calls on a bracket of length 1.
	for name, c := range map[string]struct {
		f       func(float64) float64
		a, b, x float64
		outcome Outcome
		calls   int
	}{
		"a line":          {func(x float64) float64 { return 4*x - 1 }, 0, 1, 0.25, Zero, 3},
		"Wallis's cubic":  {func(x float64) float64 { return x*x*x - 2*x - 5 }, 2, 3, 2.0945514815423266, Zero, 9},
		"reversed ends":   {func(x float64) float64 { return math.Cos(x) - x }, 1, 0, 0.7390851332151607, Zero, 9},
		"a steep rise":    {func(x float64) float64 { return math.Exp(40*x) - 2 }, 0, 1, math.Ln2 / 40, Zero, 18},
		"a triple zero":   {func(x float64) float64 { return cube(x - 0.3) }, 0, 1, 0.3, Zero, 50},
		"an infinite end": {math.Log, 0, 3, 1, Zero, 12},
		"a zero at a":     {math.Sin, 0, 1, 0, Zero, 2},
		"a zero at b":     {math.Sin, 1, 0, 0, Zero, 2},
		"a jump":          {func(x float64) float64 { return math.Copysign(1, x-0.3) }, 0, 1, 0.3, Jump, 42},
		"a pole":          {math.Tan, 1, 2, math.NaN(), Pole, 12},
		"one sign":        {math.Exp, 0, 1, math.NaN(), Undefined, 2},
		"a gap":           {func(x float64) float64 { return x * math.Sqrt(x*x-1) }, -2, 2, math.NaN(), Undefined, 3},
	} {
		calls := 0
		x, outcome := Root(func(x float64) float64 {
			calls++
			return c.f(x)
		}, c.a, c.b, precision)
		placed := math.IsNaN(c.x) || math.Abs(x-c.x) <= precision
		if outcome != c.outcome || !placed || calls > c.calls {
			t.Errorf("%s: got the outcome %d at %v after %d calls", name, outcome, x, calls)
		}
	}
}

func TestRootEndsAtRoundingWithoutAPrecision(t *testing.T) {
	x, outcome := Root(func(x float64) float64 { return x*x - 2 }, 1, 2, 0)
	if outcome != Zero || math.Abs(x-math.Sqrt2) > 0x1p-52 {
		t.Errorf("got the outcome %d at %v", outcome, x)
	}
}

func TestBracketShrinksAroundTheZero(t *testing.T) {
	f := func(x float64) float64 { return math.Atan(50 * (x - 0.7)) }
	k := NewBracket(Sample{0, f(0)}, Sample{5, f(5)}, 1e-10)
	for k.Outcome() == Open {
		a, b := k.Ends()
		x := k.Next()
		if !Opposite(a.Value, b.Value) || !Opposite(x-a.X, x-b.X) {
			t.Fatalf("%v is probed between %v and %v", x, a, b)
		}
		k.Narrow(f(x))
	}
	if best := k.Best(); k.Outcome() != Zero || math.Abs(best.X-0.7) > 1e-10 || best.Value != f(best.X) {
		t.Errorf("got the outcome %d at %v", k.Outcome(), best)
	}
}

func TestConvergedSparesAProbeAtASimpleZero(t *testing.T) {
	f := func(x float64) float64 { return math.Exp(x) - 2 }
	k := NewBracket(Sample{0, f(0)}, Sample{1, f(1)}, 1e-6)
	for k.Outcome() == Open && !k.Converged() {
		k.Narrow(f(k.Next()))
	}
	newest, other := k.Ends()
	if math.Abs(newest.X-math.Ln2) > 1e-6 || math.Abs(other.X-newest.X) < 1e-6 {
		t.Errorf("it stops at %v, with the other end at %v", newest, other)
	}
}

func TestZerosFindsAPairThatHidesBetweenSamples(t *testing.T) {
	for _, width := range []float64{0.2, 1e-3, 1e-6} {
		f := func(x float64) float64 { return (x - 1.5) * (math.Cosh(x-4.3) - math.Cosh(width)) }
		var values []float64
		for i := range 8 {
			values = append(values, f(float64(i)))
		}
		zeros, want := Zeros(values, f), []float64{1.5, 4.3 - width, 4.3 + width}
		if !slices.EqualFunc(zeros, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("got %v, want %v", zeros, want)
		}
	}
}

func TestDescendSoonLeavesADipThatStaysPositive(t *testing.T) {
	f := func(x float64) float64 { return (x-0.3)*(x-0.3) + 1e-4 }
	probes := 0
	_, found := Descend([]Sample{{-1, f(-1)}, {0, f(0)}, {1, f(1)}}, 0, func(_ int, x float64) float64 {
		probes++
		return f(x)
	})
	if found || probes > maxDescents/2 {
		t.Errorf("found = %v after %d probes", found, probes)
	}
}

// Inverse quadratic interpolation is exact if x is a quadratic function of f, here x = 1 + f + f²/8.
func TestInterpolationIsExactOnAnInverseParabola(t *testing.T) {
	at := func(f float64) Sample { return Sample{1 + f + f*f/8, f} }
	newest, other := at(0.5), at(-1)
	share, smooth := nextShare(newest, other, at(1))
	if x := newest.X + share*(other.X-newest.X); !smooth || math.Abs(x-1) > 1e-15 {
		t.Errorf("got %v, %v", x, smooth)
	}
}
