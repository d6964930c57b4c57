package spectrum

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// rounding is about the error of an eigenvalue that no mesh removes, in units of the rate.
const rounding = 1e-13

// climb follows a curve uphill to a local maximum of Re λ, by parabolas through k − h, k and k + h.
// It returns the highest eigenvalue that it met, and whether that is a maximum.
func climb(follow follower, at eigenvalue, h, rate float64) (eigenvalue, bool) {
	first, noise := h, rounding*(rate+cmplx.Abs(at.λ))
	var bend complex128
	probe := func(step float64) (eigenvalue, bool) {
		return follow(at.k+step, guess{at.toward(at.k+step) + scaled(bend, step*step), cmplx.Abs(at.slope) * math.Abs(step) / 100})
	}
	for range 80 {
		up, okUp := probe(h)
		down, okDown := probe(-h)
		if !okUp || !okDown || !onOneCurve(down, at, rate) || !onOneCurve(at, up, rate) {
			if h /= 4; h < 1e-7*first {
				break
			}
			continue
		}
		rise, fall := real(up.λ-at.λ), real(down.λ-at.λ)
		if max(math.Abs(rise), math.Abs(fall)) < noise {
			return at, true
		}
		at.slope, bend = scaled(up.λ-down.λ, 0.5/h), scaled(up.λ+down.λ-2*at.λ, 0.5/(h*h))
		step, finest := math.Copysign(3*h, rise-fall), 0.0
		if real(bend) < 0 {
			step = min(max(-real(at.slope)/(2*real(bend)), -3*h), 3*h)
			finest = min(math.Sqrt(100*noise/-real(bend)), first/30)
		}
		next, ok := probe(step)
		if ok && onOneCurve(at, next, rate) && real(next.λ) >= real(at.λ)+max(rise, fall, 0)-noise {
			if at = next; h < 2*finest && math.Abs(step) < h {
				return at, true
			}
			h = max(math.Abs(step)*min(1, math.Abs(step)/h), h/1000, min(finest, h))
			continue
		}
		if rise > max(fall, 0) {
			at = up
		} else if fall > 0 {
			at = down
		} else if h < 2*finest || h < 1e-7*first {
			return at, true
		}
		h /= 2
	}
	return at, false
}

func onOneCurve(a, b eigenvalue, rate float64) bool {
	return mismatch(a, b) <= 0.6*arcLength(a, b)+1e-6*rate
}

// candidate is a sampled eigenvalue next to which Re λ may have a maximum.
type candidate struct {
	eigenvalue eigenvalue
	// step is about the distance in k to that maximum, and bound is above its height.
	step, bound float64
}

// candidatesOn returns the eigenvalues of an arc that are no lower than their neighbours, and those
// after which the slopes say that Re λ rises and falls again.
func candidatesOn(a arc) []candidate {
	var found []candidate
	for i, r := range a {
		s, highest := candidate{r, 0, real(r.λ)}, true
		for _, j := range []int{i - 1, i + 1} {
			if j < 0 || j >= len(a) {
				continue
			}
			h := a[j].k - r.k
			highest = highest && real(r.λ) >= real(a[j].λ)
			s.step = max(s.step, math.Abs(h)/3)
			s.bound = max(s.bound, real(r.λ)+math.Abs(real(r.slope)*h)+math.Abs(real(r.λ-a[j].λ))/2)
		}
		for _, j := range []int{i - 1, i + 1} {
			if j >= 0 && j < len(a) && real(r.λ) >= real(a[j].λ) {
				h := a[j].k - r.k
				highest = highest || real(r.slope)*h > 1e-4*arcLength(r, a[j]) && real(a[j].slope)*h < 0
			}
		}
		if highest {
			found = append(found, s)
		}
	}
	return found
}

func byFallingHeight(a, b eigenvalue) int { return cmp.Compare(real(b.λ), real(a.λ)) }

// climbAll climbs from the summits that may lie below a maximum above level, and returns the maxima
// in a box, highest first. If only the highest is wanted, the level rises with each.
func climbAll(candidates []candidate, follow follower, b box, level, rate float64, onlyHighest bool) []eigenvalue {
	slices.SortFunc(candidates, func(a, b candidate) int { return byFallingHeight(a.eigenvalue, b.eigenvalue) })
	within := func(k float64, g guess) (eigenvalue, bool) {
		r, ok := follow(k, g)
		return r, ok && imag(r.λ) <= b.top && imag(r.λ) >= b.bottom
	}
	var peaks []eigenvalue
	for _, s := range candidates {
		if s.bound <= level {
			continue
		}
		peak := s.eigenvalue
		if s.step > 0 {
			peak, _ = climb(within, s.eigenvalue, s.step, rate)
		}
		if real(peak.λ) > level {
			if peaks = append(peaks, peak); onlyHighest {
				level = real(peak.λ)
			}
		}
	}
	slices.SortFunc(peaks, byFallingHeight)
	return peaks
}
