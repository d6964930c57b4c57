package spectrum

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"testing"
)

func rightmost(t testing.TB, op Operator) Point {
	t.Helper()
	return must(must(NewPeriodic(op, standard))(t).Rightmost(t.Context()))(t)
}

// For β = 0 the λ–ω wave has its Eckhaus point at q² = 1/3, and beyond it the growth rate
// (3q² − 1)²/(4q²).
func TestGrowthNextToTheEckhausPoint(t *testing.T) {
	for _, excess := range []float64{1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-7, 1e-9} {
		q := math.Sqrt((1 + excess) / 3)
		want := excess * excess / (4 * q * q)
		near(t, fmt.Sprint("relative growth at ", excess), real(rightmost(t, lambdaOmega(q, 0)).Lambda)/want, 1,
			min(0.2, 1e-13/want))
		if top := rightmost(t, lambdaOmega(math.Sqrt((1-excess)/3), 0)); top != (Point{}) {
			t.Errorf("%g inside the stable range the rightmost point is %v", excess, top)
		}
	}
}

// with adds terms, and the variables that they name, to an operator.
func with(op Operator, entries ...entry) Operator {
	var all []entry
	for t, term := range op.Terms {
		all = append(all, entry{term, func(z float64) float64 {
			out := make([]float64, len(op.Terms))
			if op.Coefficients(out, []float64{z}) != nil {
				return math.NaN()
			}
			return out[t]
		}})
	}
	result := operator(op.Mesh[1], append(all, entries...)...)
	result.Origin = op.Origin
	return result
}

func TestInstabilityAwayFromTheOrigin(t *testing.T) {
	for _, rate := range []float64{0.046, 1e-6, -1e-6} {
		op := with(lambdaOmega(0.3, 1), append(append(oneVariable(2, rate, 3.6, 1), oneVariable(3, rate, 3.6, 1)...),
			constant(2, 3, 0, -3), constant(3, 2, 0, 3))...)
		p := must(NewPeriodic(op, Options{Floor: 5}))(t)
		top := must(p.Rightmost(t.Context()))(t)
		if rate < 0 && top != (Point{}) {
			t.Errorf("a stable wave has its rightmost point at %v", top)
		}
		near(t, "growth", real(top.Lambda), max(rate, 0), 1e-11)
		peaks := must(p.Peaks(t.Context(), -0.01))(t)
		if len(peaks) != 1 {
			t.Fatalf("got the peaks %v, want one", peaks)
		}
		near(t, "peak", real(peaks[0].Lambda), rate, 1e-11)
		near(t, "its frequency", math.Abs(imag(peaks[0].Lambda)), 3, 1e-7)
	}
}

// λ = −k² ± √(ε − c·k²) is a Jordan block at the origin, split by an error ε of the wave.
func TestConservationLaws(t *testing.T) {
	for _, ε := range []float64{0, 1e-12, -1e-12} {
		for _, c := range []float64{1, -0.01} {
			op := operator(10, constant(0, 0, 2, 1), constant(0, 1, 0, 1), constant(1, 1, 2, 1), constant(1, 0, 2, c),
				constant(1, 0, 0, ε))
			top := rightmost(t, op)
			if c > 0 && top != (Point{}) {
				t.Errorf("ε = %g: a stable wave has its rightmost point at %v", ε, top)
			}
			near(t, "growth", real(top.Lambda), max(-c/4, 0), 1e-9)
		}
	}
}

func TestPeakNearIsSmooth(t *testing.T) {
	growth := func(q float64) float64 { return (3*q*q - 1) * (3*q*q - 1) / (4 * q * q) }
	for _, q := range []float64{0.578, 0.6, 0.8} {
		start := rightmost(t, lambdaOmega(q, 0))
		for _, step := range []float64{0, 1e-9, -1e-6, 1e-4} {
			p := must(NewPeriodic(lambdaOmega(q+step, 0), standard))(t)
			near(t, "growth", real(must(p.PeakNear(t.Context(), start))(t).Lambda), growth(q+step), 1e-13)
		}
	}
}

func TestPeriodicRefusals(t *testing.T) {
	hole := entry{Term{0, 0, 0}, func(z float64) float64 { return math.Log(math.Abs(z-1) - 0.02) }}
	for _, c := range []struct {
		name    string
		options Options
		entries []entry
		want    error
	}{
		{"NaN", standard, []entry{constant(0, 0, 2, 1), hole}, errNotFinite},
		{"backward diffusion", standard, oneVariable(0, 1, 0, -1), errIllPosed},
		{"singular leading terms", standard, []entry{constant(0, 0, 2, 1), constant(0, 1, 2, 1), constant(1, 0, 2, 1),
			constant(1, 1, 2, 1)}, errLeading},
		{"a floor too deep", Options{Floor: -1e14}, oneVariable(0, 1, 0, 1), errTooMany},
		{"too deep for few frequencies", Options{Floor: -1e14, MaxFrequency: 1}, oneVariable(0, 1, 1, 1), errTooFine},
	} {
		p, err := NewPeriodic(operator(2, c.entries...), c.options)
		if err == nil {
			_, err = p.At(t.Context(), 0)
		}
		if !errors.Is(err, c.want) {
			t.Errorf("%s gives %v, want %v", c.name, err, c.want)
		}
	}
}

// Whenever it is cancelled, a computation stops at once and leaves nothing wrong behind.
func TestCancellation(t *testing.T) {
	op := lambdaOmega(0.6, 1)
	want := rightmost(t, op)
	for _, after := range []int{1, 10, 60, 130, 200} {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		p := must(NewPeriodic(op, Options{Floor: -1, Progress: func() {
			if calls++; calls == after {
				cancel()
			}
		}}))(t)
		if _, err := p.Curves(ctx); !errors.Is(err, context.Canceled) || calls > after+3 {
			t.Errorf("cancelled at evaluation %d, it gives %v after %d", after, err, calls)
		}
		cancel()
		sameEigenvalues(t, p, 0.1,
			folded(p.period, 0.1, func(k float64) []complex128 { return lambdaOmegaExact(0.6, 1, k) }), 1e-9)
		near(t, "distance of the rightmost point", cmplx.Abs(must(p.Rightmost(t.Context()))(t).Lambda-want.Lambda), 0, 0)
	}
}

func BenchmarkRightmost(b *testing.B) {
	for _, period := range []float64{20, 100, 400} {
		b.Run(fmt.Sprint(period), func(b *testing.B) {
			q := 2 * math.Pi / period
			op := operator(period, append(coupling(0.1, -1, 1, -0.3), constant(0, 0, 2, 1), constant(1, 1, 2, 2),
				wavy(0, 0, 1, 1, 0.5, q, 0), constant(1, 1, 1, 1))...)
			for b.Loop() {
				rightmost(b, op)
			}
		})
	}
}

func BenchmarkCurves(b *testing.B) {
	for b.Loop() {
		must(must(NewPeriodic(lambdaOmega(0.3, 1), standard))(b).Curves(b.Context()))(b)
	}
}

// Next to a fold a second eigenvalue δ is near the origin, and an error ε moves both by ε/δ.
func TestOriginNextToAFold(t *testing.T) {
	fold := func(δ, ε float64) Operator {
		op := operator(10, append(coupling(0, 1, ε, δ), constant(0, 0, 2, 1), constant(1, 1, 2, 1))...)
		op.Origin = &Origin{Diffusion: 1}
		return op
	}
	if top := rightmost(t, fold(-1e-4, 1e-11)); top != (Point{}) {
		t.Errorf("a stable wave has its rightmost point at %v", top)
	}
	near(t, "growth", real(rightmost(t, fold(1e-4, 1e-11)).Lambda), 1e-4, 2e-7)
	if _, err := must(NewPeriodic(fold(-0.1, 1e-4), standard))(t).Rightmost(t.Context()); !errors.Is(err, errNoOrigin) {
		t.Errorf("an inaccurate wave gives %v", err)
	}
}
