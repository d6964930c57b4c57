package spectrum

import (
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

var standard = Options{Floor: -1, Tol: 1e-8}

func TestLambdaOmegaWavesHaveTheirExactSpectrum(t *testing.T) {
	for _, c := range []struct{ q, β float64 }{{0.3, 1}, {0.44, 1}, {0.45, 1}, {0.6, 1}, {0.8, 0}, {0.2, 3}, {0.3, 3}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			op, period := lambdaOmega(c.q, c.β), 2*math.Pi/c.q
			exact := func(k float64) []complex128 { return lambdaOmegaExact(c.q, c.β, k) }
			p := must(NewPeriodic(op, standard))(t)
			for _, k := range []float64{0, 0.0371, -0.4, c.q / 2} {
				sameEigenvalues(t, p, k, folded(period, k, exact), 1e-9)
			}
			top := must(p.Rightmost(t.Context()))(t)
			if op.Origin.Diffusion > 0 && top != (Point{}) {
				t.Errorf("a stable wave has its rightmost point at %v", top)
			}
			near(t, "growth", real(top.Lambda),
				maximum(func(k float64) float64 { return real(exact(k)[0]) }, 0, 3, 3000), 1e-11)
			first := must(p.Curves(t.Context()))(t)[0]
			for _, point := range first {
				if values := exact(point.K); c.q < 0.5 && cmplx.Abs(point.Lambda-values[0]) > 1e-9 {
					t.Fatalf("the first curve has %v, want %v", point, values[0])
				}
			}
			near(t, "first end", real(first[0].Lambda), -1, 0)
			near(t, "last end", real(first[len(first)-1].Lambda), -1, 0)
		})
	}
}

// dispersion is the exact spectrum of constant coefficients at a wavenumber of the whole line.
func dispersion(t *testing.T, entries []entry) func(k float64) []complex128 {
	s := uniform(t, standard, entries...).symbol
	return func(k float64) []complex128 { return must(s.Temporal(k))(t) }
}

func coupling(a, b, c, d float64) []entry {
	return []entry{constant(0, 0, 0, a), constant(0, 1, 0, b), constant(1, 0, 0, c), constant(1, 1, 0, d)}
}

// covered checks that the curves pass through the eigenvalues at some wavenumbers, and that their points are eigenvalues.
func covered(t *testing.T, p *Periodic, exact func(k float64) []complex128, tolerance float64) {
	t.Helper()
	curves := must(p.Curves(t.Context()))(t)
	for _, curve := range curves {
		for i := 0; i < len(curve); i += 1 + len(curve)/2 {
			values := exact(curve[i].K)
			if miss := cmplx.Abs(values[nearest(values, curve[i].Lambda)] - curve[i].Lambda); miss > tolerance {
				t.Fatalf("the point %v is %g off the spectrum", curve[i], miss)
			}
		}
	}
	for _, share := range []float64{0.131, -0.617, 0.93} {
		for _, λ := range exact(share * math.Pi / p.period) {
			if real(λ) > p.Floor() && math.Abs(imag(λ)) < p.MaxFrequency() &&
				distance(curves, λ) > 2e-3*(p.frozen.rate+cmplx.Abs(λ)) {
				t.Fatalf("the eigenvalue %v is %g from the curves", λ, distance(curves, λ))
			}
		}
	}
}

func distance(curves [][]Point, λ complex128) float64 {
	least := math.Inf(1)
	for _, curve := range curves {
		for i, p := range curve {
			chord, along := curve[max(i-1, 0)].Lambda-p.Lambda, 0.0
			if chord != 0 {
				along = min(max(real((λ-p.Lambda)/chord), 0), 1)
			}
			least = min(least, cmplx.Abs(p.Lambda+scaled(chord, along)-λ))
		}
	}
	return least
}

func TestConstantCoefficientsSeenAsPeriodic(t *testing.T) {
	var twins, ten []entry
	for v := range 10 {
		ten = append(append(ten, oneVariable(v, -0.3*float64(v), 0.7, 1+0.1*float64(v))...),
			constant(v, (v+1)%10, 0, 0.5))
	}
	for v := range 4 {
		twins = append(twins, oneVariable(v, 0.1, 0.5, 1)...)
	}
	for _, c := range []struct {
		name              string
		period, tolerance float64
		entries           []entry
	}{
		{"heat", 10, 1e-9, oneVariable(0, 0, 0, 1)},
		{"short period", 0.3, 1e-8, oneVariable(0, 0.2, 1, 1)},
		{"long period", 150, 1e-9, oneVariable(0, 0.2, 1, 1)},
		{"far below the floor", 10, 1e-9, oneVariable(0, -7, 1, 1)},
		{"narrow band between sections", 2.3, 1e-9, oneVariable(0, -0.999, 0, -2, 0, -1)},
		{"Kuramoto–Sivashinsky", 22, 1e-9, oneVariable(0, 0, 0.3, -1, 0, -1)},
		{"sixth order", 9, 1e-9, oneVariable(0, 0.1, 0.2, 1, 0, 2, 0, 1)},
		{"Turing", 12, 1e-9, append(coupling(1, -2, 2.2, -3.1), constant(0, 0, 2, 1), constant(1, 1, 2, 30))},
		{"collisions", 12, 1e-9, append(coupling(0.3, -0.4, 0.4, -0.1), constant(0, 0, 2, 0.3), constant(1, 1, 2, 2))},
		{"cross-diffusion", 11, 1e-9, ginzburgLandau(0.3, 2, 3, 1)},
		{"Klausmeier", 20, 1e-8, append(coupling(0.45, 17.7, -0.9, -18.7), constant(0, 0, 2, 1),
			constant(0, 0, 1, 0.9), constant(1, 1, 1, 183.4))},
		{"FitzHugh–Nagumo", 15, 1e-9, append(coupling(0.2, -1, 0.1, -0.05), constant(0, 0, 2, 1),
			constant(0, 0, 1, 0.7), constant(1, 1, 1, 0.7))},
		{"order 0", 8, 1e-9, append(coupling(0.4, -1, 1, -0.6), constant(0, 0, 2, 1))},
		{"four copies", 9, 1e-9, twins},
		{"Jordan block", 9, 1e-6, append(append(oneVariable(0, 0.1, 0.5, 1), oneVariable(1, 0.1, 0.5, 1)...),
			constant(0, 1, 0, 1))},
		{"ten variables", 6, 1e-9, ten},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := must(NewPeriodic(operator(c.period, c.entries...), standard))(t)
			relation := dispersion(t, c.entries)
			exact := func(k float64) []complex128 { return folded(c.period, k, relation) }
			want := must(uniform(t, standard, c.entries...).Rightmost(t.Context()))(t)
			near(t, "growth", real(must(p.Rightmost(t.Context()))(t).Lambda), real(want.Lambda), c.tolerance)
			for _, k := range []float64{0, 0.4 / c.period, math.Pi / c.period} {
				sameEigenvalues(t, p, k, exact(k), c.tolerance)
			}
			covered(t, p, exact, c.tolerance)
		})
	}
}

func TestUnitsOfLengthAndTimeDoNotMatter(t *testing.T) {
	entries := append(coupling(0.3, -1e6, 1e-6, -0.1), constant(0, 0, 2, 1), constant(1, 1, 2, 2),
		wavy(0, 0, 1, 0.5, 0.4, 0.5, 0))
	plain := must(NewPeriodic(operator(4*math.Pi, entries...), standard))(t)
	values, top := must(plain.At(t.Context(), 0.1))(t), must(plain.Rightmost(t.Context()))(t)
	for _, length := range []float64{1e-7, 1e7} {
		for _, time := range []float64{1e-7, 1e7} {
			op := operator(4*math.Pi*length, rescaled(entries, length, time)...)
			var want []complex128
			for _, λ := range values {
				want = append(want, scaled(λ, 1/time))
			}
			sameEigenvalues(t, must(NewPeriodic(op, Options{Floor: -1 / time}))(t), 0.1/length, want, 1e-10/time)
			got := must(must(NewPeriodic(op, standard))(t).Rightmost(t.Context()))(t)
			near(t, "growth", real(got.Lambda)*time, real(top.Lambda), 1e-11)
			near(t, "wavenumber", got.K*length, top.K, 1e-7)
		}
	}
}

// randomOperator has two variables. The kind chooses between travelling and standing waves,
// cross-diffusion, and a second variable that does not diffuse.
func randomOperator(random *rand.Rand, kind int) Operator {
	period := 3 + 9*random.Float64()
	q, speed := 2*math.Pi/period, random.NormFloat64()
	phase := func() float64 { return 7 * random.Float64() }
	if kind == 1 {
		speed, phase = 0, func() float64 { return 0 }
	}
	entries := []entry{wavy(0, 0, 2, 1, 0.2, q, phase()), constant(0, 0, 1, speed)}
	switch kind {
	case 2:
		entries = append(entries, constant(1, 1, 2, 1), wavy(0, 1, 2, 1, 0.3, q, phase()), constant(1, 0, 2, -0.5),
			wavy(1, 1, 1, speed, 1, q, phase()))
	case 3:
		entries = append(entries, constant(1, 1, 1, 1+math.Abs(speed)))
	default:
		entries = append(entries, constant(1, 1, 2, 0.5+3*random.Float64()), constant(1, 1, 1, speed))
	}
	for i := range 4 {
		entries = append(entries, wavy(i/2, i%2, 0, 0.6*random.NormFloat64(), random.NormFloat64(),
			q*float64(1+random.IntN(2)), phase()))
	}
	return operator(period, entries...)
}

var trials = flag.Int("trials", 4, "the number of random operators that are compared with Hill's method")

func TestRandomOperatorsAgreeWithHillsMethod(t *testing.T) {
	for trial := range *trials {
		t.Run(fmt.Sprint(trial), func(t *testing.T) {
			op := randomOperator(rand.New(rand.NewPCG(3, uint64(trial))), trial%4)
			o := standard
			if trial%4 == 3 {
				o.MaxFrequency = 4
			}
			p := must(NewPeriodic(op, o))(t)
			exact := func(k float64) []complex128 { return hill(t, op, math.Remainder(k, 2*math.Pi/p.period), 20) }
			for _, k := range []float64{0, 1 / p.period} {
				sameEigenvalues(t, p, k, exact(k), 1e-6)
			}
			covered(t, p, exact, 1e-6)
			top := must(p.Rightmost(t.Context()))(t)
			values := exact(top.K)
			near(t, "distance of the rightmost point", cmplx.Abs(values[nearest(values, top.Lambda)]-top.Lambda), 0, 1e-6)
			for _, curve := range must(p.Curves(t.Context()))(t) {
				for _, point := range curve {
					if real(point.Lambda) > real(top.Lambda)+1e-9 {
						t.Fatalf("%v lies right of %v", point, top)
					}
				}
			}
		})
	}
}

func TestTheErrorFollowsTheTolerance(t *testing.T) {
	for _, tol := range []float64{1e-3, 1e-6, 1e-10, 1e-12} {
		p := must(NewPeriodic(lambdaOmega(0.5, 1), Options{Floor: -20, Tol: tol}))(t)
		exact := func(k float64) []complex128 { return lambdaOmegaExact(0.5, 1, k) }
		sameEigenvalues(t, p, 0.1, folded(p.period, 0.1, exact), tol)
		near(t, "growth", real(must(p.Rightmost(t.Context()))(t).Lambda),
			maximum(func(k float64) float64 { return real(exact(k)[0]) }, 0, 3, 3000), tol)
	}
}

// With a symmetry under a third of the period, the closed curve through the origin spans three zones.
func TestAClosedCurveSpansSeveralZones(t *testing.T) {
	const period = 9
	q := 3 * 2 * math.Pi / period
	op := operator(period, constant(0, 0, 2, 1), wavy(0, 0, 1, 0.5, 3, q, 0))
	op.Origin = &Origin{Drift: 0.25, Diffusion: 0.4}
	curve := must(must(NewPeriodic(op, Options{Floor: -3}))(t).Curves(t.Context()))(t)[0]
	first, last := curve[0], curve[len(curve)-1]
	if first != (Point{}) || last.Lambda != 0 {
		t.Errorf("the curve runs from %v to %v, want from the origin to the origin", first, last)
	}
	near(t, "last wavenumber", last.K, q, 1e-12)
	for i := 1; i < len(curve); i++ {
		if step := curve[i].K - curve[i-1].K; !(step > 0 && step < q/20) {
			t.Errorf("k goes from %g to %g", curve[i-1].K, curve[i].K)
		}
	}
}
