package dense

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

func checkSpectrum(t *testing.T, got []complex128, err error, want []complex128, tolerance float64) {
	t.Helper()
	if err != nil || len(got) != len(want) || !slices.IsSortedFunc(got, ByFallingRealPart) {
		t.Fatalf("got %v, %v; want %v", got, err, want)
	}
	left := slices.Clone(got)
	for _, w := range want {
		i := slices.IndexFunc(left, func(z complex128) bool { return cmplx.Abs(z-w) <= tolerance })
		if i < 0 {
			t.Fatalf("%v is not among %v", w, got)
		}
		left = slices.Delete(left, i, i+1)
	}
}

func TestKnownComplexSpectraInAnyUnits(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 600 {
		n, coupling := 1+trial%15, 0.3
		want := complexNormals(r, n)
		if trial%4 == 0 { // multiple eigenvalues
			coupling = 0
			for i := range want {
				want[i] = complex(float64(r.IntN(2)), float64(r.IntN(2)))
			}
		}
		a, units := withEigenvalues(r, want, coupling), normals(r, n)
		for i := range a {
			a[i] *= complex(math.Pow(1e4, units[i/n]-units[i%n]), 0)
		}
		got, err := ComplexEigenvalues(a, n)
		checkSpectrum(t, got, err, want, 1e-11)
	}
}

func TestCyclicPermutations(t *testing.T) {
	for n := 1; n <= 12; n++ {
		a, want := make([]float64, n*n), make([]complex128, n)
		for i := range n {
			a[(i+1)%n*n+i], want[i] = 1, cmplx.Rect(1, 2*math.Pi*float64(i)/float64(n))
		}
		got, err := Eigenvalues(a, n)
		checkSpectrum(t, got, err, want, 1e-14)
		got, err = ComplexEigenvalues(Complex(a), n)
		checkSpectrum(t, got, err, want, 1e-14)
	}
}

func TestRealSpectraAgreeAndKeepTheirMatrix(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := 1; n <= 30; n++ {
		a := normals(r, n*n)
		before := slices.Clone(a)
		want, err := Eigenvalues(a, n)
		if err != nil || !slices.Equal(a, before) {
			t.Fatalf("size %d: the matrix has changed, or %v", n, err)
		}
		for i, z := range want {
			if imag(z) > 0 && want[i+1] != cmplx.Conj(z) {
				t.Errorf("a pair is parted in %v", want)
			}
		}
		got, err := ComplexEigenvalues(Complex(a), n)
		checkSpectrum(t, got, err, want, 1e-12)
	}
}

func TestDegenerateMatrices(t *testing.T) {
	for _, a := range [][]float64{make([]float64, 9), {0, 1, 0, 0, 0, 1, 0, 0, 0}, {0, 0, 0, 1, 0, 0, 0, 1, 0}} {
		got, err := ComplexEigenvalues(Complex(a), 3)
		checkSpectrum(t, got, err, make([]complex128, 3), 1e-15)
	}
	for _, x := range []float64{math.NaN(), math.Inf(1)} {
		_, first := Eigenvalues([]float64{1, x, 2, 3}, 2)
		_, second := ComplexEigenvalues(Complex([]float64{1, x, 2, 3}), 2)
		if !errors.Is(first, errEigenvalues) || !errors.Is(second, errEigenvalues) {
			t.Errorf("with %v: %v and %v", x, first, second)
		}
	}
}

func TestEigenvaluesOfAnySize(t *testing.T) {
	for _, unit := range []float64{1e-200, 1e-9, 1e9, 1e140} {
		a, want := []float64{0, -unit, 0, unit, 0, unit, 0, -unit, 0}, []complex128{0, complex(0, unit*math.Sqrt2), complex(0, -unit*math.Sqrt2)}
		got, err := Eigenvalues(a, 3)
		checkSpectrum(t, got, err, want, 1e-14*unit)
		got, err = ComplexEigenvalues(Complex(a), 3)
		checkSpectrum(t, got, err, want, 1e-14*unit)
	}
}
