package etd

import (
	"math"
	"math/cmplx"
	"testing"
)

// byContour averages the closed form over a circle that keeps away from 0 (Kassam and Trefethen).
func byContour(z complex128) (phi [phis]complex128) {
	const points = 64
	radius := 3.0
	if cmplx.Abs(z) > 1.5 {
		radius = 0
	}
	for j := range points {
		w := z + cmplx.Rect(radius, 2*math.Pi*float64(j)/points)
		e := cmplx.Exp(w)
		for k, value := range []complex128{e, (e - 1) / w, (e - 1 - w) / (w * w), (e - 1 - w - w*w/2) / (w * w * w)} {
			phi[k] += value / points
		}
	}
	return phi
}

func TestPhiFunctions(t *testing.T) {
	for _, z := range []complex128{0, 1e-300, -1e-9, 1e-4, -0.3, 0.999, -1, -1.001, 1.001, -7, 20, -300, 1e-8i, 0.7 + 0.7i, -0.2 + 1i, 40i} {
		check := func(what string, got, want complex128, tolerance float64) {
			if !(cmplx.Abs(got-want) <= tolerance*cmplx.Abs(want)) {
				t.Errorf("%s at %v is %v, want %v", what, z, got, want)
			}
		}
		// The functions of the matrix [z 1; 0 z−2] have a divided difference in the corner.
		m := newMatrixPhi[complex128](2)
		copy(m.z, []complex128{z, 1, 0, z - 2})
		m.compute(2*cmplx.Abs(z) + 3)
		plain := newMatrixPhi[float64](3) // the same, with a third variable by itself
		copy(plain.z, []float64{real(z), 1, 0, 0, real(z) - 2, 0, 0, 0, -1})
		plain.compute(2*cmplx.Abs(z) + 4)
		for k, want := range byContour(z) {
			check("complex φ", complexPhi(z)[k], want, 1e-14)
			if imag(z) == 0 {
				check("real φ", complex(realPhi(real(z))[k], 0), want, 1e-14)
				check("φ of a real matrix", complex(plain.whole[k][1], 0), (want-byContour(z - 2)[k])/2, 1e-12)
			}
			check("φ of half a matrix", m.half[k][0], byContour(z / 2)[k], 1e-12)
			check("φ of a matrix", m.whole[k][1], (want-byContour(z - 2)[k])/2, 1e-12)
		}
	}
}
