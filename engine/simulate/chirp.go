package simulate

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/rpslua/rpslua/engine/internal/fft"
)

// realTransform is a Fourier transform of any length, which is not normalised.
type realTransform interface {
	Coefficients(modes []complex128, values []float64) []complex128
	Sequence(values []float64, modes []complex128) []float64
}

// largestDirectFactor is about where a chirp transform gets faster than gonum's, whose cost for each
// point is the sum of the prime factors of the length.
const largestDirectFactor = 200

func newRealTransform(n int) realTransform {
	rest := n
	for factor := 2; factor <= largestDirectFactor; factor++ {
		for rest%factor == 0 {
			rest /= factor
		}
	}
	if rest == 1 {
		return fourier.NewFFT(n)
	}
	return newChirpTransform(n)
}

// chirpTransform is Bluestein's: since 2jk = j² + k² − (k − j)², a transform is a convolution with
// exp(iπj²/n), which may be padded to a length with small factors.
type chirpTransform struct {
	padded              *fourier.CmplxFFT
	chirp, kernel, work []complex128
}

func newChirpTransform(n int) *chirpTransform {
	length := fft.Above(2*n - 1)
	t := &chirpTransform{padded: fourier.NewCmplxFFT(length), chirp: make([]complex128, n),
		kernel: make([]complex128, length), work: make([]complex128, length)}
	for j := range n {
		t.chirp[j] = cmplx.Rect(1, -math.Pi*float64(j*j%(2*n))/float64(n))
		t.kernel[j] = cmplx.Conj(t.chirp[j]) / complex(float64(length), 0)
		t.kernel[(length-j)%length] = t.kernel[j]
	}
	t.padded.Coefficients(t.kernel, t.kernel)
	return t
}

// forward gives Σ term(j)·exp(−2πijk/n) for each k.
func (t *chirpTransform) forward(term func(j int) complex128) []complex128 {
	clear(t.work)
	for j, factor := range t.chirp {
		t.work[j] = term(j) * factor
	}
	t.padded.Coefficients(t.work, t.work)
	for i, factor := range t.kernel {
		t.work[i] *= factor
	}
	t.padded.Sequence(t.work, t.work)
	for k, factor := range t.chirp {
		t.work[k] *= factor
	}
	return t.work[:len(t.chirp)]
}

func (t *chirpTransform) Coefficients(modes []complex128, values []float64) []complex128 {
	copy(modes, t.forward(func(j int) complex128 { return complex(values[j], 0) }))
	return modes
}

// Sequence transforms the conjugate modes forward, which gives the same real values.
func (t *chirpTransform) Sequence(values []float64, modes []complex128) []float64 {
	sums := t.forward(func(k int) complex128 {
		if k < len(modes) {
			return cmplx.Conj(modes[k])
		}
		return modes[len(values)-k]
	})
	for j, sum := range sums {
		values[j] = real(sum)
	}
	return values
}
