package spectrum

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func uniform(t testing.TB, o Options, entries ...entry) *Uniform {
	t.Helper()
	op := operator(1, entries...)
	return must(NewUniform(NewSymbol(op.Variables, op.Terms, must(sample(op, []float64{0}))(t)), o))(t)
}

// oneVariable is the equation λ = Σ coefficients[j]·ν^j for one variable.
func oneVariable(v int, coefficients ...float64) []entry {
	var entries []entry
	for order, c := range coefficients {
		if c != 0 {
			entries = append(entries, constant(v, v, order, c))
		}
	}
	return entries
}

// ginzburgLandau is A_t = (1 + ib)·A_zz + c·A_z + (a + iω)·A in real form.
func ginzburgLandau(a, ω, b, c float64) []entry {
	return append(append(oneVariable(0, a, c, 1), oneVariable(1, a, c, 1)...),
		constant(0, 1, 2, -b), constant(1, 0, 2, b), constant(0, 1, 0, -ω), constant(1, 0, 0, ω))
}

func TestUniformGrowthRatesAreExact(t *testing.T) {
	// For Kuramoto–Sivashinsky the pinched double root solves dλ/dν = c − 2ν − 4ν³ = 0.
	ν := complex(-0.3, 0.8)
	for range 20 {
		ν -= (1 - 2*ν - 4*ν*ν*ν) / (-2 - 12*ν*ν)
	}
	for _, c := range []struct {
		name                string
		entries             []entry
		essential, absolute float64
	}{
		{"heat", oneVariable(0, 0, 0, 1), 0, 0},
		{"Fisher", oneVariable(0, 1, 2, 1), 1, 0},
		{"Nagumo", oneVariable(0, -0.25, 0.5/math.Sqrt2, 1), -0.25, -0.28125},
		{"far below the floor", oneVariable(0, -3, 182.5, 1), -3, -3 - 182.5*182.5/4},
		{"Swift–Hohenberg", oneVariable(0, -0.8, 0, -2, 0, -1), 0.2, 0.2},
		{"Kuramoto–Sivashinsky", oneVariable(0, 0, 1, -1, 0, -1), 0.25, real(ν - ν*ν - ν*ν*ν*ν)},
		{"Ginzburg–Landau", ginzburgLandau(0.5, 2, 1.5, 1), 0.5, 0.5 - 1/(4*(1+1.5*1.5))},
		{"decoupled", append(append(oneVariable(0, -1, 1.2, 1), oneVariable(1, 0.2, 1.2, 1)...),
			oneVariable(2, -3.4, 1.2, 1)...), 0.2, 0.2 - 0.36},
		{"twins", append(oneVariable(0, 1, 1, 1), oneVariable(1, 1, 1, 1)...), 1, 0.75},
		{"transport", oneVariable(0, -0.5, 2), -0.5, math.Inf(-1)},
		{"opposite transport", append(oneVariable(0, -1, 1), oneVariable(1, 0.5, -2)...), 0.5, -0.5},
		{"no derivative", oneVariable(0, -0.5), -0.5, -0.5},
		{"a limit as k → ∞", append(oneVariable(0, -1, 0, 1), constant(0, 1, 0, -0.1), constant(1, 0, 0, 1),
			constant(1, 1, 0, -0.2)), -0.2, -0.2},
	} {
		for _, units := range [][2]float64{{1, 1}, {1e7, 1e-7}, {1e-7, 1e-7}} {
			t.Run(c.name, func(t *testing.T) {
				length, time := units[0], units[1]
				u := uniform(t, standard, rescaled(c.entries, length, time)...)
				near(t, "essential", time*real(must(u.Rightmost(t.Context()))(t).Lambda), c.essential, 1e-10)
				if got := time * must(u.AbsoluteGrowth(t.Context()))(t); got != c.absolute {
					near(t, "absolute", got, c.absolute, 1e-10*(1+math.Abs(c.absolute)))
				}
			})
		}
	}
}

// rescaled gives the same equations in other units, so that z is multiplied by length and λ divided by time.
func rescaled(entries []entry, length, time float64) []entry {
	var result []entry
	for _, e := range entries {
		factor := math.Pow(length, float64(e.term.Order)) / time
		result = append(result, entry{e.term, func(z float64) float64 { return factor * e.at(z/length) }})
	}
	return result
}

func TestUniformCurvesCoverTheDispersionRelation(t *testing.T) {
	u := uniform(t, standard, ginzburgLandau(0.5, 2, 1.5, 1)...)
	curves := must(u.Curves(t.Context()))(t)
	if len(curves) != 2 || !math.IsInf(u.MaxFrequency(), 1) {
		t.Fatalf("got %d curves below the frequency %g, want 2 and no bound", len(curves), u.MaxFrequency())
	}
	for _, curve := range curves {
		near(t, "first k", curve[0].K, -math.Sqrt(1.5), 1e-9)
		near(t, "last k", curve[len(curve)-1].K, math.Sqrt(1.5), 1e-9)
		for i, p := range curve {
			near(t, "real part", real(p.Lambda), 0.5-p.K*p.K, 1e-9)
			near(t, "frequency", math.Abs(imag(p.Lambda)-p.K), math.Abs(2-1.5*p.K*p.K), 1e-9)
			if i > 0 && !(p.K > curve[i-1].K && p.K < curve[i-1].K+0.15) {
				t.Errorf("k goes from %g to %g", curve[i-1].K, p.K)
			}
		}
	}
	if got := must(u.At(t.Context(), 1))(t); len(got) != 2 || cmplx.Abs(got[0]+got[1]-complex(-1, 2)) > 1e-12 {
		t.Errorf("at k = 1: %v", got)
	}
}

func TestVerticalCurvesEndAtTheFrequencyBound(t *testing.T) {
	for _, asked := range []float64{0, 7} {
		u := uniform(t, Options{Floor: -1, MaxFrequency: asked}, oneVariable(0, -0.5, 2)...)
		curve, top := must(u.Curves(t.Context()))(t)[0], u.MaxFrequency()
		if asked > 0 && top != asked || curve[0].Lambda != complex(-0.5, -top) ||
			curve[len(curve)-1].Lambda != complex(-0.5, top) {
			t.Errorf("with the bound %g the curve runs from %v to %v", top, curve[0], curve[len(curve)-1])
		}
	}
}

func TestAbsoluteCurvesRunFromTheBranchPoints(t *testing.T) {
	u := uniform(t, standard, ginzburgLandau(0.5, 4, 1.5, 1)...)
	curves := must(u.AbsoluteCurves(t.Context()))(t)
	if len(curves) != 2 {
		t.Fatalf("got %d curves, want 2", len(curves))
	}
	tip := complex(0.5, 4) - 1/complex(4, 6)
	for _, curve := range curves {
		near(t, "k at the tip", curve[0].K, 0, 0)
		near(t, "last real part", real(curve[len(curve)-1].Lambda), -1, 1e-12)
		for _, p := range curve {
			upper := complex(real(p.Lambda), math.Abs(imag(p.Lambda)))
			near(t, "distance from the ray", cmplx.Abs(upper-tip+complex(1, 1.5)*complex(p.K*p.K, 0)), 0, 1e-9)
		}
	}
}

func randomUniform(t testing.TB, random *rand.Rand, n int) *Uniform {
	var entries []entry
	for i := range n {
		entries = append(entries, constant(i, i, 2, math.Exp(random.NormFloat64())),
			constant(i, i, 1, 2*random.NormFloat64()))
		for j := range n {
			entries = append(entries, constant(i, j, 0, random.NormFloat64()))
		}
	}
	return uniform(t, standard, entries...)
}

// Right of the absolute spectrum some weight e^(ηz) opens a gap at every λ; on it the gap closes.
func TestRandomUniformStates(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 6 {
		n := 2 + trial%2
		u := randomUniform(t, random, n)
		want := maximum(func(k float64) float64 { return real(must(u.symbol.Temporal(k))(t)[0]) }, 0, 8, 2000)
		near(t, "essential growth", real(must(u.Rightmost(t.Context()))(t).Lambda), want, 1e-10)
		growth := must(u.AbsoluteGrowth(t.Context()))(t)
		leastGap := func(re float64) float64 {
			return -maximum(func(im float64) float64 {
				ν := must(u.symbol.spatial(complex(re, im)))(t)
				return real(ν[n] - ν[n-1])
			}, 0, 12, 600)
		}
		if gap := leastGap(growth - 1e-4); gap > 1e-6 {
			t.Errorf("trial %d: the gap is %g just left of the absolute growth %g", trial, gap, growth)
		}
		for _, shift := range []float64{1e-4, 1e-2, 0.1} {
			if gap := leastGap(growth + shift); gap < 1e-6 {
				t.Errorf("trial %d: the gap is %g at %g right of the absolute growth %g", trial, gap, shift, growth)
			}
		}
	}
}

func TestUniformRefusals(t *testing.T) {
	if _, err := NewUniform(NewSymbol(1, []Term{{0, 0, 2}}, []float64{math.NaN()}), standard); !errors.Is(err, errNotFinite) {
		t.Errorf("NaN gives %v", err)
	}
	if _, err := uniform(t, standard, oneVariable(0, 1, 0, -1)...).Rightmost(t.Context()); !errors.Is(err, errIllPosed) {
		t.Errorf("backward diffusion gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := uniform(t, standard, oneVariable(0, 1, 2, 1)...).AbsoluteGrowth(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled context gives %v", err)
	}
}
