package simd

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func random(seed uint64, n int) []float64 {
	source, x := rand.New(rand.NewPCG(seed, 0)), make([]float64, n)
	for i := range x {
		x[i] = 0.5 + source.Float64()
	}
	return x
}

// The passes and folds are held to the definition of the transform by the tests of package fft.
func TestAssemblyAgreesWithPortable(t *testing.T) {
	const n = 40 * Cell
	a, b := random(1, n), random(2, n)
	kernels := map[string]func(dst []float64){
		"add":         func(dst []float64) { Add(dst, a, b) },
		"sub":         func(dst []float64) { Sub(dst, a, b) },
		"mul":         func(dst []float64) { Mul(dst, a, b) },
		"div":         func(dst []float64) { Div(dst, a, b) },
		"affine":      func(dst []float64) { Affine(dst, a, 3, -2) },
		"add scaled":  func(dst []float64) { AddScaled(dst, a, b, -2) },
		"rotate":      func(dst []float64) { Rotate(dst, a, b) },
		"rotate back": func(dst []float64) { RotateBack(dst, a, b) },
		"transpose":   func(dst []float64) { Transpose((*[256]float64)(dst), (*[256]float64)(a), (*[256]float64)(b)) },
	}
	for name, kernel := range kernels {
		var want []float64
		AtEachLevel(func(level Level) {
			got := make([]float64, n)
			if kernel(got); level == Portable {
				want = got
			}
			if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-15 }) {
				t.Errorf("%s differs with %v", name, level)
			}
		})
	}
}

func TestCombine(t *testing.T) {
	const n = 40 * Cell
	AtEachLevel(func(level Level) {
		for share := 1; share <= 2; share++ {
			var terms []Term
			want := make([]float64, n)
			for count := range uint64(13) {
				got := random(99, n)
				Combine(got, terms)
				if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-14 }) {
					t.Errorf("%v: wrong sum of %d terms with %d values a weight", level, count, share)
				}
				term := Term{random(count, n/share), random(count+20, n)}
				terms = append(terms, term)
				for i, value := range term.Values {
					want[i] += value * term.Weights[i/(share*Lanes)*Lanes+i%Lanes]
				}
			}
		}
	})
}

func TestExp(t *testing.T) {
	x := random(3, 256*Cell)
	for i := range x {
		x[i] = (x[i] - 1) * 1400
	}
	copy(x, []float64{0, 1e-20, -159, 709, 710, -746, -1e300, 1e300, math.Inf(1), math.Inf(-1), math.NaN()})
	AtEachLevel(func(level Level) {
		y := make([]float64, len(x))
		Exp(y, x)
		for i, got := range y {
			want := math.Exp(x[i])
			if got != want && !(math.Abs(got/want-1) < 6e-16) && (!math.IsNaN(got) || !math.IsNaN(want)) {
				t.Errorf("%v: exp(%g) = %g, want %g", level, x[i], got, want)
			}
		}
	})
}

func TestDenormalsAreOffOnlyInside(t *testing.T) {
	if best() == Portable {
		t.Skip("no assembly in this build")
	}
	x, y := slices.Repeat([]float64{1e-160}, Cell), make([]float64, Cell)
	if WithoutDenormals(func() { Mul(y, x, x) }); y[0] != 0 {
		t.Errorf("inside, got %g", y[0])
	}
	if Mul(y, x, x); y[0] == 0 {
		t.Error("denormals are still off afterwards")
	}
}

func TestAVX2KernelsKeepToSixteenRegisters(t *testing.T) {
	source, err := os.ReadFile("kernels_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	beyond := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|Z\d+)\b`)
	for _, kernel := range strings.Split(string(source), "TEXT ·")[1:] {
		if name, _, _ := strings.Cut(kernel, "("); strings.HasSuffix(name, "AVX2") && beyond.MatchString(kernel) {
			t.Errorf("%s uses %s", name, beyond.FindString(kernel))
		}
	}
}
