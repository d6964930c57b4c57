package spectrum

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// climb follows a curve uphill to a local maximum of Re λ, by parabolas through k − h, k and k + h.
// It returns the highest eigenvalue that it met, and whether that is a maximum.
func climb(follow follower, at eigenvalue, h, rate float64) (eigenvalue, bool) {
	first, noise := h, rounding*(rate+cmplx.Abs(at.λ))
	var bend complex128
	probe := func(step float64) (eigenvalue, bool) {
		expected := at.toward(at.k+step) + scaled(bend, step*step)
		return follow(at.k+step, guess{expected, cmplx.Abs(at.slope) * math.Abs(step) / closeGuessGain})
	}
	for range climbSteps {
		up, okUp := probe(h)
		down, okDown := probe(-h)
		if !okUp || !okDown || !onOneCurve(down, at, rate) || !onOneCurve(at, up, rate) {
			h /= climbRetreat
			if h < shortestClimb*first {
				break
			}
			continue
		}
		rise, fall := real(up.λ-at.λ), real(down.λ-at.λ)
		if max(math.Abs(rise), math.Abs(fall)) < noise {
			return at, true
		}
		at.slope = scaled(up.λ-down.λ, 0.5/h)
		bend = scaled(up.λ+down.λ-2*at.λ, 0.5/(h*h))
		step := math.Copysign(climbReach*h, rise-fall)
		finest := 0.0
		if real(bend) < 0 {
			step = min(max(-real(at.slope)/(2*real(bend)), -climbReach*h), climbReach*h)
			finest = min(math.Sqrt(significant*noise/-real(bend)), first/finestClimbParts)
		}
		next, ok := probe(step)
		if ok && onOneCurve(at, next, rate) && real(next.λ) >= real(at.λ)+max(rise, fall, 0)-noise {
			at = next
			if h < 2*finest && math.Abs(step) < h {
				return at, true
			}
			h = max(math.Abs(step)*min(1, math.Abs(step)/h), h/climbShrinkage, min(finest, h))
			continue
		}
		if rise > max(fall, 0) {
			at = up
		} else if fall > 0 {
			at = down
		} else if h < 2*finest || h < shortestClimb*first {
			return at, true
		}
		h /= 2
	}
	return at, false
}

func onOneCurve(a, b eigenvalue, rate float64) bool {
	return mismatch(a, b) <= climbingMismatch*arcLength(a, b)+samePoint*rate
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
			s.step = max(s.step, math.Abs(h)/firstClimbParts)
			s.bound = max(s.bound, real(r.λ)+math.Abs(real(r.slope)*h)+math.Abs(real(r.λ-a[j].λ))/2)
		}
		for _, j := range []int{i - 1, i + 1} {
			if j >= 0 && j < len(a) && real(r.λ) >= real(a[j].λ) {
				h := a[j].k - r.k
				highest = highest || real(r.slope)*h > risingSlope*arcLength(r, a[j]) && real(a[j].slope)*h < 0
			}
		}
		if highest {
			found = append(found, s)
		}
	}
	return found
}

func byFallingHeight(a, b eigenvalue) int { return cmp.Compare(real(b.λ), real(a.λ)) }

// climbAll climbs from the candidates that may lie below a maximum above level, and returns the maxima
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
			peaks = append(peaks, peak)
			if onlyHighest {
				level = real(peak.λ)
			}
		}
	}
	slices.SortFunc(peaks, byFallingHeight)
	return peaks
}
