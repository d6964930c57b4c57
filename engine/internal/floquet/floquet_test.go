package floquet

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func orthogonal(r *rand.Rand, n int) *mat.Dense {
	a := mat.NewDense(n, n, nil)
	a.Apply(func(_, _ int, _ float64) float64 { return r.NormFloat64() }, a)
	var qr mat.QR
	qr.Factorize(a)
	qr.QTo(a)
	return a
}

// disguised returns count factors Q_(j+1)·T_j·Q_jᵀ with block triangular T_j, whose product has the
// given exponents and their conjugates; those exponents in full; and the first column of each Q_j.
func disguised(r *rand.Rand, upper []complex128, count int, coupling float64) (factors []float64, want []complex128, flow []float64) {
	for _, z := range upper {
		if want = append(want, z); imag(z) != 0 && imag(z) != math.Pi {
			want = append(want, cmplx.Conj(z))
		}
	}
	n, k := len(want), float64(count)
	bases := make([]*mat.Dense, min(count, 17))
	for j := range bases {
		bases[j] = orthogonal(r, n)
	}
	for j := range count {
		t := mat.NewDense(n, n, nil)
		for i, z := range want {
			w := cmplx.Exp(z / complex(k, 0))
			for column := i + 1; column < n; column++ {
				t.Set(i, column, coupling*r.NormFloat64()*min(cmplx.Abs(w), math.Exp(real(want[column])/k))/k)
			}
			switch {
			case imag(z) == math.Pi && j == 0:
				t.Set(i, i, -cmplx.Abs(w))
			case imag(z) == math.Pi || imag(z) == 0:
				t.Set(i, i, cmplx.Abs(w))
			default:
				t.Set(i, i, real(w))
				t.Set(i, i+int(math.Copysign(1, imag(z))), imag(w))
			}
		}
		var a mat.Dense
		a.Product(bases[(j+1)%count%len(bases)], t, bases[j%len(bases)].T())
		factors = append(factors, a.RawMatrix().Data...)
		flow = append(flow, mat.Col(nil, 0, bases[j%len(bases)])...)
	}
	return factors, want, flow
}

func rescale(factors, units []float64) {
	n := len(units)
	for i := range factors {
		factors[i] *= units[i/n%n] / units[i%n]
	}
}

// check compares the multipliers as sets, to a relative tolerance, and checks their order.
func check(t rapid.TB, factors []float64, want []complex128, tolerance float64) []complex128 {
	t.Helper()
	got, err := Exponents(factors, len(want))
	if err != nil || len(got) != len(want) {
		t.Fatalf("got %v, %v; want %v", got, err, want)
	}
	for i, z := range got {
		if i > 0 && real(z) > real(got[i-1]) || imag(z) < 0 && (i == 0 || got[i-1] != cmplx.Conj(z)) {
			t.Fatalf("out of order: %v", got)
		}
	}
	left := slices.Clone(got)
	for _, w := range want {
		distance := func(z complex128) float64 {
			if z == w {
				return 0
			}
			return math.Hypot(real(z-w), math.Remainder(imag(z-w), 2*math.Pi))
		}
		i := slices.Index(left, slices.MinFunc(left, func(a, b complex128) int { return cmp.Compare(distance(a), distance(b)) }))
		if i < 0 || !(distance(left[i]) <= tolerance) {
			t.Fatalf("%v is not among %v", w, got)
		}
		left = slices.Delete(left, i, i+1)
	}
	return got
}

func TestKnownSpectra(t *testing.T) {
	const flip = math.Pi * 1i
	var ladder []complex128
	for i := range 34 {
		ladder = append(ladder, complex(float64(40-3*i), float64(i%2)*0.07*float64(i%33)))
	}
	for _, c := range []struct {
		name                string
		upper               []complex128
		count               int
		coupling, tolerance float64
	}{
		{"scalar", []complex128{-5000 + flip}, 100, 0, 1e-11},
		{"one factor", []complex128{1, 2i, -1 + flip}, 1, 1, 1e-13},
		{"far apart", []complex128{30000, 0, -30000}, 20000, 1, 1e-9},
		{"far apart and rising", []complex128{-30000 + flip, -200 + 1i, 0, 1e-3, 30000 + 3i}, 20000, 1, 1e-9},
		{"identity", []complex128{0, 0, 0, 0, 0}, 3000, 0, 1e-11},
		{"repeated", []complex128{700 + flip, 700 + flip, 700 + flip, 0, 0, 0}, 1000, 0, 1e-11},
		{"nearly repeated", []complex128{1e-9, 0, -1e-9, -900}, 500, 0, 1e-11},
		{"defective", []complex128{0, 0, -900}, 500, 1, 1e-6},
		{"equal moduli", []complex128{0, 1i, 2i, 3i, flip}, 300, 1, 1e-11},
		{"repeated pairs", []complex128{1i, 1i, 1i, -400}, 300, 0, 1e-11},
		{"fifty variables", ladder, 60, 1, 1e-11},
	} {
		t.Run(c.name, func(t *testing.T) {
			factors, want, _ := disguised(rand.New(rand.NewPCG(1, 2)), c.upper, c.count, c.coupling)
			got := check(t, factors, want, c.tolerance)
			notReal := func(z complex128) bool { return imag(z) != 0 && imag(z) != math.Pi }
			if c.name != "defective" && len(slices.DeleteFunc(got, notReal)) != len(slices.DeleteFunc(want, notReal)) {
				t.Errorf("the real multipliers are %v, want %v", got, want)
			}
		})
	}
}

func TestRandomSpectraInRandomUnits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		count := rapid.IntRange(1, 200).Draw(t, "count")
		spread := rapid.SampledFrom([]float64{0, 1e-12, 1e-6, 0.01, 0.3, 3}).Draw(t, "spread")
		upper := make([]complex128, rapid.IntRange(1, 6).Draw(t, "blocks"))
		for i := range upper {
			size := spread * float64(count) * float64(r.IntN(5)-2) / 2
			upper[i] = complex(size, []float64{0, math.Pi, math.Pi / 2, 3 * r.Float64()}[r.IntN(4)])
		}
		factors, want, _ := disguised(r, upper, count, 0)
		units := make([]float64, len(want))
		for i := range units {
			units[i] = math.Pow(10, 16*r.Float64()-7)
		}
		rescale(factors, units)
		check(t, factors, want, 1e-10)
	})
}

func TestShortProductsAgainstGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		n := rapid.IntRange(1, 9).Draw(t, "n")
		factors := make([]float64, rapid.IntRange(1, 3).Draw(t, "count")*n*n)
		for i := range factors {
			factors[i] = r.NormFloat64()
		}
		product := mat.DenseCopyOf(mat.NewDense(n, n, factors[:n*n]))
		for a := range slices.Chunk(factors[n*n:], n*n) {
			product.Mul(mat.NewDense(n, n, a), product)
		}
		want, err := dense.Eigenvalues(product.RawMatrix().Data, n)
		if err != nil {
			t.Fatal(err)
		}
		tolerance := 1e-12 * mat.Cond(product, 2)
		for i, z := range want {
			want[i] = cmplx.Log(z)
		}
		check(t, factors, want, tolerance)
	})
}

func TestCyclicPermutations(t *testing.T) {
	for n := 2; n <= 12; n++ {
		shift := make([]float64, n*n)
		for i := range n {
			shift[(i+1)%n*n+i] = 1
		}
		for count := 1; count <= 4; count++ {
			var want []complex128
			for i := range n {
				want = append(want, complex(0, 2*math.Pi*float64(i*count)/float64(n)))
			}
			check(t, slices.Repeat(shift, count), want, 1e-13)
		}
	}
}

// The driven variable first contracts by e^−2000 and then expands, so any leak into it would grow.
func TestDrivenVariableStaysApart(t *testing.T) {
	var factors []float64
	for j := range 2001 {
		factors = append(factors, 1, 0, 1, math.Exp(math.Copysign(2, float64(j-1000))))
	}
	check(t, factors, []complex128{2, 0}, 1e-11)
}

func TestSingularFactor(t *testing.T) {
	full := []float64{2, 1, 0, 1, 2, 1, 0, 1, 2}
	factors := slices.Concat([]float64{0, 0, 0, 0, 1, 0, 0, 0, 1}, full)
	check(t, factors, []complex128{cmplx.Log(3), 0, complex(math.Inf(-1), 0)}, 1e-14)
}

func TestBadInput(t *testing.T) {
	for _, x := range []float64{math.NaN(), math.Inf(-1)} {
		if _, err := Exponents([]float64{1, x, 0, 1}, 2); !errors.Is(err, errNotFinite) {
			t.Errorf("with %v: %v", x, err)
		}
	}
	if _, err := Exponents(make([]float64, 5), 2); err == nil {
		t.Error("five numbers were taken for 2×2 matrices")
	}
	factors, dropped := Transverse([]float64{1, 1}, []float64{1, 1}, 1)
	if got, err := Exponents(factors, 0); len(got) != 0 || err != nil || dropped != 0 {
		t.Errorf("one variable: %v, %v, %v", got, err, dropped)
	}
}

func TestTransverse(t *testing.T) {
	for _, units := range [][]float64{{1, 1, 1, 1, 1}, {1e9, 1e-7, 1, 1e4, 1e-3}} {
		// The second multiplier 1 forms a Jordan block with the trivial one, as at a fold.
		factors, want, flow := disguised(rand.New(rand.NewPCG(3, 4)), []complex128{0, 0, 40 + 1i, -900}, 400, 1)
		rescale(factors, units)
		for i := range flow {
			flow[i] *= units[i%5] * 1e-200
		}
		transverse, dropped := Transverse(factors, flow, 5)
		check(t, transverse, want[1:], 1e-11)
		if dropped > 1e-13 {
			t.Errorf("dropped %g of an exact flow", dropped)
		}
		flow[7] *= 1.01
		if _, dropped = Transverse(factors, flow, 5); dropped < 1e-4 || dropped > 0.1 {
			t.Errorf("dropped %g of a flow that is wrong by 1 %%", dropped)
		}
		clear(flow[5:10])
		if _, dropped = Transverse(factors, flow, 5); dropped != 1 {
			t.Errorf("dropped %g of a flow that vanishes", dropped)
		}
	}
}

// The linearisation about the cycle of r' = (10 − r²)·r, θ' = 1 has exponents 0 and −40π. Factors from
// the exponential midpoint rule must give them to second order.
func TestOrderOfConvergence(t *testing.T) {
	errorWith := func(count int) float64 {
		h := 2 * math.Pi / float64(count)
		var factors []float64
		for j := range count {
			s, c := math.Sincos(h * (float64(j) + 0.5))
			var a mat.Dense
			a.Exp(mat.NewDense(2, 2, []float64{-20 * c * c * h, (-20*c*s - 1) * h, (1 - 20*c*s) * h, -20 * s * s * h}))
			factors = append(factors, a.RawMatrix().Data...)
		}
		return real(check(t, factors, []complex128{0, -40 * math.Pi}, 0.01)[1]) + 40*math.Pi
	}
	if order := math.Log2(errorWith(400) / errorWith(800)); math.Abs(order-2) > 0.05 {
		t.Errorf("order %g, want 2", order)
	}
}

func BenchmarkExponents(b *testing.B) {
	for _, n := range []int{2, 3, 6, 50} {
		upper := make([]complex128, n)
		for i := range upper {
			upper[i] = complex(5-40*float64(i)/float64(n), 0)
		}
		factors, _, _ := disguised(rand.New(rand.NewPCG(1, 2)), upper, 200, 1)
		work := slices.Clone(factors)
		b.Run(fmt.Sprintf("n=%d,K=200", n), func(b *testing.B) {
			for b.Loop() {
				copy(work, factors)
				if _, err := Exponents(work, n); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
