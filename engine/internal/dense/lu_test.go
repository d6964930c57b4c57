package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func normals(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

func TestEliminateAgainstGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 14; n++ {
		for extra := 1; extra <= 5; extra++ {
			width := n + extra
			given := mat.NewDense(n, width, normals(r, n*width))
			if n > 1 {
				given.Set(0, 0, 0)
			}
			a, pivots := mat.DenseCopyOf(given), make([]int, n)
			square := mat.DenseCopyOf(given.Slice(0, n, 0, n))
			var want mat.Dense
			if err := want.Solve(square, given.Slice(0, n, n, width)); err != nil {
				t.Fatal(err)
			}
			det := mat.Det(square)
			if sign := Eliminate(a.RawMatrix().Data, pivots, n, width); sign != math.Copysign(1, det) {
				t.Errorf("%d×%d: sign %g of the determinant %g", n, width, sign, det)
			}
			b := mat.Col(nil, n, given)
			Substitute(b, a.RawMatrix().Data, pivots, n, width)
			if !mat.EqualApprox(a.Slice(0, n, n, width), &want, 1e-10) || !floats.EqualApprox(b, mat.Col(nil, 0, &want), 1e-10) {
				t.Errorf("%d×%d: solutions %v and %v, want %v", n, width, a, b, want)
			}
		}
	}
}

func TestEliminateRefusesSingularMatrices(t *testing.T) {
	nan := math.NaN()
	for _, a := range [][]float64{{1, 2, 2, 4}, {0, 1, 0, 1}, {nan, 1, 1, 1}, {1, 1, nan, 1}, {1, nan, 0, 1}} {
		if sign := Eliminate(slices.Clone(a), make([]int, 2), 2, 2); sign != 0 {
			t.Errorf("%v has sign %g", a, sign)
		}
	}
}

func TestVectorKernels(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 8 {
		x, y := normals(r, n), normals(r, n+2)
		if got, want := Dot(x, y), floats.Dot(x, y[:n]); !(math.Abs(got-want) < 1e-14) {
			t.Errorf("length %d: product %v, want %v", n, got, want)
		}
		if got, want := MaxAbs(x), floats.Norm(x, math.Inf(1)); got != want {
			t.Errorf("length %d: largest %v, want %v", n, got, want)
		}
	}
	if got := MaxAbs([]float64{1, math.NaN(), 2}); !math.IsNaN(got) {
		t.Errorf("a NaN is hidden by %v", got)
	}
}

func TestNormOfAnySize(t *testing.T) {
	for _, unit := range []float64{1e-300, 1e-160, 1, 1e160, 1e300} {
		if got := Norm([]float64{3 * unit, 0, -4 * unit}); !(math.Abs(got/unit-5) < 1e-14) {
			t.Errorf("got %v, want %v", got, 5*unit)
		}
	}
	if zero, infinite, nan := Norm([]float64{0}), Norm([]float64{math.Inf(-1)}), Norm([]float64{math.NaN()}); zero != 0 || !math.IsInf(infinite, 1) || !math.IsNaN(nan) {
		t.Errorf("0, −∞ and NaN have norms %v, %v and %v", zero, infinite, nan)
	}
}

func TestResizeKeepsItsStorage(t *testing.T) {
	x := Resize([]float64(nil), 8)
	if y := Resize(Resize(x, 2), 9); len(x) != 8 || len(y) != 9 || &x[0] != &y[0] {
		t.Errorf("lengths %d and %d, at %p and %p", len(x), len(y), x, y)
	}
}

func BenchmarkEliminate(b *testing.B) {
	for _, n := range []int{16, 24, 80} {
		width, source := n+n/8+2, rand.New(rand.NewPCG(1, 2))
		given, a, pivots, x := make([]float64, n*width), make([]float64, n*width), make([]int, n), make([]float64, n)
		for j := range given {
			given[j] = 0.1 * source.NormFloat64()
		}
		for i := range n {
			given[i*width+i]++
		}
		b.Run(fmt.Sprint("factor/", n), func(b *testing.B) {
			for b.Loop() {
				copy(a, given)
				Eliminate(a, pivots, n, width)
			}
			b.ReportMetric(float64(b.N*2*n*n*(width-2*n/3))/float64(b.Elapsed()), "Gflop/s")
		})
		b.Run(fmt.Sprint("solve/", n), func(b *testing.B) {
			for b.Loop() {
				copy(x, given)
				Substitute(x, a, pivots, n, width)
			}
		})
	}
}
