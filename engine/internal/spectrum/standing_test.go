package spectrum

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

// sn is Jacobi's elliptic function, by the descending Landen transformation.
func sn(z, m float64) float64 {
	if m < 1e-17 {
		return math.Sin(z)
	}
	k := (1 - math.Sqrt(1-m)) / (1 + math.Sqrt(1-m))
	s := sn(z/(1+k), k*k)
	return (1 + k) * s / (1 + k*s*s)
}

// lame is λV = V″ + (shift − n(n+1)·m·sn²)·V, taken over some periods of sn².
func lame(n, m, shift, periods float64) Operator {
	return operator(2*periods*mathext.CompleteK(m), constant(0, 0, 2, 1),
		entry{Term{0, 0, 0}, func(z float64) float64 { return shift - n*(n+1)*m*math.Pow(sn(z, m), 2) }})
}

func TestLameHasOneGap(t *testing.T) {
	const m = 0.7
	p := must(NewPeriodic(lame(1, m, 0, 1), Options{Floor: -3}))(t)
	sameEigenvalues(t, p, 0, []complex128{-m}, 1e-10)
	sameEigenvalues(t, p, math.Pi/p.period, []complex128{-1, -1 - m}, 1e-10)
	curves := must(p.Curves(t.Context()))(t)
	if len(curves) != 2 {
		t.Fatalf("got %d bands, want 2", len(curves))
	}
	for i, band := range [][2]float64{{-1, -m}, {-3, -1 - m}} {
		low, high := math.Inf(1), math.Inf(-1)
		for _, point := range curves[i] {
			low, high = min(low, real(point.Lambda)), max(high, real(point.Lambda))
			near(t, "frequency", imag(point.Lambda), 0, 1e-10)
		}
		near(t, "lower edge", low, band[0], 1e-10)
		near(t, "upper edge", high, band[1], 1e-10)
	}
	peaks := must(p.Peaks(t.Context(), -3))(t)
	if len(peaks) != 2 {
		t.Fatalf("got the peaks %v, want the tops of 2 bands", peaks)
	}
	near(t, "first peak", real(peaks[0].Lambda), -m, 1e-10)
	near(t, "second peak", real(peaks[1].Lambda), -1-m, 1e-10)
	near(t, "its wavenumber", peaks[1].K, math.Pi/p.period, 1e-7)
}

// The kinks of an Allen–Cahn wave attract each other at a rate that is exponentially small in
// their distance, and the bands are as narrow.
func TestExponentiallySlowCoarsening(t *testing.T) {
	for _, m := range []float64{0.5, 0.99, 0.9995} {
		op := lame(2, m, 1+m, 2)
		op.Origin = &Origin{Diffusion: -1}
		want := 3 * (1 - m) * (1 - m) / (2*math.Sqrt(1-m+m*m) + 1 + m)
		top := must(must(NewPeriodic(op, standard))(t).Rightmost(t.Context()))(t)
		near(t, "growth", real(top.Lambda), want, 1e-12+1e-10*want)
	}
}

// The band edges are minus the characteristic values a_n and b_n of Mathieu's equation at q = 1.
func TestMathieuBandEdges(t *testing.T) {
	p := must(NewPeriodic(operator(math.Pi, constant(0, 0, 2, 1), wavy(0, 0, 0, 0, -2, 2, 0)), Options{Floor: -10}))(t)
	sameEigenvalues(t, p, 0, []complex128{0.45513860, -3.91702477, -4.37130098}, 1e-8)
	sameEigenvalues(t, p, 1, []complex128{0.11024882, -1.85910807, -9.04773926, -9.07836885}, 1e-8)
}

func TestVariablesOfOrderZero(t *testing.T) {
	inhibited := func(decay float64) Operator {
		return operator(5, constant(0, 0, 2, 1), wavy(0, 0, 0, -0.5, 0.6, 2*math.Pi/5, 0), constant(0, 1, 0, -1),
			constant(1, 0, 0, 0.3), wavy(1, 1, 0, -decay, 0.1, 2*math.Pi/5, 0))
	}
	op := inhibited(0.9)
	p := must(NewPeriodic(op, standard))(t)
	if !(p.Floor() > -0.8 && p.Floor() < -0.7) {
		t.Errorf("the floor is %g, want it just right of the accumulation at -0.8", p.Floor())
	}
	sameEigenvalues(t, p, 0.2, hill(t, op, 0.2, 16), 1e-9)
	near(t, "growth", real(must(p.Rightmost(t.Context()))(t).Lambda), real(hill(t, op, 0, 16)[0]), 1e-10)
	near(t, "growth at the accumulation", real(must(must(NewPeriodic(inhibited(0.2),
		standard))(t).Rightmost(t.Context()))(t).Lambda), -0.1, 1e-8)
}

// In logarithms the coefficients are moderate, but the modes grow and decay by e^±160 in a period.
func TestEnormousGrowthWithinAPeriod(t *testing.T) {
	const period, depth = 400, 80
	q := 2 * math.Pi / period
	var entries []entry
	for v, rate := range []float64{0.01, -0.02} { // V = e^−W·U, with W = ±depth·cos(qz)
		a := depth * float64(1-2*v)
		entries = append(entries, constant(v, v, 2, 1),
			entry{Term{v, v, 1}, func(z float64) float64 { return 0.5 - 2*a*q*math.Sin(q*z) }},
			entry{Term{v, v, 0}, func(z float64) float64 {
				slope := -a * q * math.Sin(q*z)
				return rate + slope*slope - a*q*q*math.Cos(q*z) + 0.5*slope
			}})
	}
	p := must(NewPeriodic(operator(period, entries...), Options{Floor: -0.05}))(t)
	exact := dispersion(t, append(oneVariable(0, 0.01, 0.5, 1), oneVariable(1, -0.02, 0.5, 1)...))
	sameEigenvalues(t, p, 0.003, folded(period, 0.003, exact), 1e-9)
	near(t, "distance of the top", cmplx.Abs(must(p.Rightmost(t.Context()))(t).Lambda-0.01), 0, 1e-8)
}
