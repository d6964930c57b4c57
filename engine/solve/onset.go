package solve

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// onsets finds the waves of zero amplitude on a uniform state, within a factor 1000 of a
// wavelength, nearest first. They lie where a growth rate crosses the axis as the wavenumber varies.
func (s *Solution) onsets(wavelength float64) ([]*Solution, error) {
	symbol, err := symbolAt(s.model, s.x.U, s.x.P)
	if err != nil {
		return nil, err
	}
	const perSide, spacing = 120, math.Ln10 / 40
	spectrumAt := func(position float64) []complex128 {
		values, failure := symbol.eigenvalues(2 * math.Pi / wavelength * math.Exp(position*spacing))
		if failure != nil {
			err = failure
			return make([]complex128, symbol.n)
		}
		return values
	}
	var grid [2*perSide + 1][]complex128
	for i := range grid {
		grid[i] = spectrumAt(float64(i - perSide))
	}
	h, mirrored := flatShape(s.model, Wave), s.model.Mirrored(s.Params())
	var found []*Solution
	for j := range symbol.n {
		samples := make([]float64, len(grid))
		for i, values := range grid {
			samples[i] = growthOf(values, j)
		}
		for _, position := range zerosOf(samples, func(i float64) float64 { return real(spectrumAt(i - perSide)[j]) }) {
			x, values := s.fresh(), spectrumAt(position-perSide)
			x.P[h.length()] = wavelength * math.Exp((perSide-position)*spacing)
			ω := denoised(imag(values[j]), 1e-9*cmplx.Abs(values[0]-values[symbol.n-1]))
			for _, sign := range []float64{1, -1} { // which of a conjugate pair is number j is chance
				x := x.Clone()
				x.P[h.speed()] = denoised(-sign*ω*x.P[h.length()]/(2*math.Pi), 0)
				known := slices.ContainsFunc(found, func(other *Solution) bool {
					return agree(other.x.P[h.length()], x.P[h.length()], 1e-7) && agree(other.x.P[h.speed()], x.P[h.speed()], 1e-7)
				})
				partner := values[nearest(values, complex(0, sign*ω))]
				if !known && (sign > 0 || cmplx.Abs(partner-complex(0, -ω)) < 1e-7*math.Abs(ω)) && (!mirrored || x.P[h.speed()] >= 0) {
					found = append(found, h.solution(x, s.tol))
				}
			}
		}
	}
	slices.SortStableFunc(found, func(a, b *Solution) int {
		return cmp.Compare(math.Abs(math.Log(a.x.P[h.length()]/wavelength)), math.Abs(math.Log(b.x.P[h.length()]/wavelength)))
	})
	return found, err
}

func agree(a, b, tol float64) bool { return math.Abs(a-b) <= tol*max(math.Abs(a), math.Abs(b)) }

// zerosOf finds the zeros of a cheap function, given its values at 0, 1, 2, …. It looks into each
// dip towards zero for a pair of them.
func zerosOf(samples []float64, f func(float64) float64) (zeros []float64) {
	bisect := func(a, b float64) {
		positive := f(a) > 0
		zero, _ := scalar.Bisect(func(x float64) bool { return f(x) > 0 == positive }, a, b, 0)
		zeros = append(zeros, zero)
	}
	for i := 1; i < len(samples); i++ {
		before, here, at := samples[i-1], samples[i], float64(i)
		if opposite(before, here) {
			bisect(at-1, at)
		}
		if i+1 == len(samples) {
			break
		}
		after, sign := samples[i+1], math.Copysign(1, here)
		switch {
		case here == 0 && opposite(before, after):
			zeros = append(zeros, at)
		case here != 0 && sign*here < sign*before && sign*here <= sign*after && 2*sign*here < sign*(before+after-here):
			deepest, depth := scalar.Minimum(func(x float64) float64 { return sign * f(x) }, at-1, at+1)
			if depth < 0 {
				bisect(at-1, deepest)
				bisect(deepest, at+1)
			}
		}
	}
	return zeros
}

func opposite(a, b float64) bool { return a < 0 && b > 0 || a > 0 && b < 0 }
