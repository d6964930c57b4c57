package spectrum

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// entry is a term with its coefficient.
type entry struct {
	term Term
	at   func(z float64) float64
}

func constant(equation, variable, order int, value float64) entry {
	return entry{Term{equation, variable, order}, func(float64) float64 { return value }}
}

// wavy has the coefficient mean + amplitude·cos(q·z + phase).
func wavy(equation, variable, order int, mean, amplitude, q, phase float64) entry {
	return entry{Term{equation, variable, order}, func(z float64) float64 { return mean + amplitude*math.Cos(q*z+phase) }}
}

func operator(period float64, entries ...entry) Operator {
	op := Operator{Mesh: []float64{0, period}}
	for _, e := range entries {
		op.Terms = append(op.Terms, e.term)
		op.Variables = max(op.Variables, e.term.Variable+1, e.term.Equation+1)
	}
	op.Orders = make([]int, op.Variables)
	for _, e := range entries {
		op.Orders[e.term.Variable] = max(op.Orders[e.term.Variable], e.term.Order)
	}
	op.Coefficients = func(out, places []float64) error {
		for t, e := range entries {
			for j, z := range places {
				out[t*len(places)+j] = e.at(z)
			}
		}
		return nil
	}
	return op
}

// lambdaOmega is the linearisation about the wave r·exp(iqz) of A_t = A_xx + (1 + 2i)A − (1 + iβ)|A|²A.
func lambdaOmega(q, β float64) Operator {
	r2 := 1 - q*q
	ω := 2 - β*r2
	speed := -ω / q
	op := operator(2*math.Pi/q,
		constant(0, 0, 2, 1), constant(1, 1, 2, 1), constant(0, 0, 1, speed), constant(1, 1, 1, speed),
		entry{Term{0, 0, 0}, func(z float64) float64 { s, c := math.Sincos(q * z); return 1 - r2 - 2*r2*c*(c-β*s) }},
		entry{Term{0, 1, 0}, func(z float64) float64 { s, c := math.Sincos(q * z); return -ω - 2*r2*s*(c-β*s) }},
		entry{Term{1, 0, 0}, func(z float64) float64 { s, c := math.Sincos(q * z); return ω - 2*r2*c*(s+β*c) }},
		entry{Term{1, 1, 0}, func(z float64) float64 { s, c := math.Sincos(q * z); return 1 - r2 - 2*r2*s*(s+β*c) }})
	op.Origin = &Origin{Drift: speed + 2*β*q, Diffusion: 1 - 2*q*q*(1+β*β)/r2}
	return op
}

// lambdaOmegaExact gives its two branches at a wavenumber of the whole line.
func lambdaOmegaExact(q, β, k float64) []complex128 {
	r2 := 1 - q*q
	root := cmplx.Sqrt(complex(r2*r2+4*q*q*k*k, 4*q*k*β*r2))
	centre := complex(-k*k-r2, -(2-β*r2)/q*k)
	return []complex128{centre + root, centre - root}
}

// folded gathers the values of a dispersion relation at k + 2πn/L.
func folded(period, k float64, dispersion func(k float64) []complex128) []complex128 {
	var values []complex128
	for n := -100; n <= 100; n++ {
		values = append(values, dispersion(k+2*math.Pi*float64(n)/period)...)
	}
	return values
}

// hill returns the eigenvalues of the operator on the Fourier modes −modes…modes.
func hill(t *testing.T, op Operator, k float64, modes int) []complex128 {
	t.Helper()
	period, size := op.Mesh[len(op.Mesh)-1], 2*modes+1
	places := make([]float64, 4*size)
	for j := range places {
		places[j] = period * float64(j) / float64(len(places))
	}
	samples := must(sample(op, places))(t)
	n := op.Variables * size
	a := make([]complex128, n*n)
	for i, term := range op.Terms {
		for shift := 1 - size; shift < size; shift++ {
			var c complex128
			for j, z := range places {
				c += cmplx.Rect(samples[i*len(places)+j]/float64(len(places)), -2*math.Pi*float64(shift)*z/period)
			}
			for column := max(0, -shift); column < min(size, size-shift); column++ {
				value := c
				for range term.Order {
					value *= complex(0, k+2*math.Pi*float64(column-modes)/period)
				}
				a[(term.Equation*size+column+shift)*n+term.Variable*size+column] += value
			}
		}
	}
	return must(dense.ComplexEigenvalues(a, n))(t)
}

func must[T Point | *Periodic | *Uniform | float64 | []float64 | []complex128 | []Point | [][]Point](
	value T, err error,
) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.14g, want %.14g ± %.1g", what, got, want, tolerance)
	}
}

// sameEigenvalues compares At with the part of a reference that lies in its region, with multiplicity.
func sameEigenvalues(t *testing.T, p *Periodic, k float64, reference []complex128, tolerance float64) {
	t.Helper()
	got := must(p.At(t.Context(), k))(t)
	want := slices.DeleteFunc(slices.Clone(reference), func(λ complex128) bool {
		return real(λ) < p.Floor() || math.Abs(imag(λ)) > p.MaxFrequency()
	})
	if len(got) != len(want) || !slices.IsSortedFunc(got, dense.ByFallingRealPart) {
		t.Fatalf("k = %g: got %d eigenvalues, want %d in order:\n%.6g\n%.6g", k, len(got), len(want), got, want)
	}
	for _, λ := range got {
		i := nearest(want, λ)
		if cmplx.Abs(λ-want[i]) > tolerance {
			t.Errorf("k = %g: got %.12g, want %.12g", k, λ, want[i])
		}
		want = slices.Delete(want, i, i+1)
	}
}

// maximum is that of a function on [low, high], by a scan and golden sections.
func maximum(f func(float64) float64, low, high float64, samples int) float64 {
	step, best, height := (high-low)/float64(samples), low, f(low)
	for i := 1; i <= samples; i++ {
		if value := f(low + float64(i)*step); value > height {
			best, height = low+float64(i)*step, value
		}
	}
	_, lowest := scalar.Minimum(func(x float64) float64 { return -f(x) }, best-step, best+step)
	return max(height, -lowest)
}
