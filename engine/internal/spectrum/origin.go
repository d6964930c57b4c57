package spectrum

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// snapToOrigin sets to 0 the eigenvalues at k = 0 that symmetries and conservation laws put there,
// and returns their number. An error ε splits a Jordan block of size m by ε^(1/m), so the test is
// on the coefficients of the polynomial that has them as its roots, which move only by ε.
// Their sum is returned as blur.
func snapToOrigin(roots []eigenvalue, f logFunction, rate, tol float64) (zeros int, blur float64) {
	order := byModulus(roots)
	polynomial := []complex128{1}
	for m, i := range order {
		if cmplx.Abs(roots[i].λ) > 10*math.Sqrt(tol)*rate {
			break
		}
		polynomial = append(polynomial, 0)
		small := true
		for j := m + 1; j > 0; j-- {
			polynomial[j] -= scaled(roots[i].λ, 1/rate) * polynomial[j-1]
			small = small && (j == 1 || cmplx.Abs(polynomial[j]) <= tol)
		}
		sum := cmplx.Abs(polynomial[1])
		if small && m > 0 && sum > tol && sum < 1e-6 { // rounding blurs each of them, but not their mean
			if mean, count := encircle(f, 0, 1e-5*rate); count == m+1 {
				sum = cmplx.Abs(mean) * float64(count) / rate
			}
		}
		if small && sum <= tol {
			zeros, blur = m+1, sum*rate
		}
	}
	for _, i := range order[:zeros] {
		roots[i].λ = 0
	}
	return zeros, blur
}

// snapBesideFold does the same where a second eigenvalue δ is so near the origin that an error ε
// moves both by ε/δ. It keeps their sum, and returns how far they moved.
func snapBesideFold(roots []eigenvalue, rate, tol float64) (blur float64, ok bool) {
	order := byModulus(roots)
	if len(order) < 2 {
		return 0, false
	}
	first, second := &roots[order[0]].λ, &roots[order[1]].λ
	if blur = cmplx.Abs(*first); blur*cmplx.Abs(*second) > 10*tol*rate*rate {
		return 0, false
	}
	*first, *second = 0, *first+*second
	return blur, true
}

// byModulus returns the indices of the roots, from the origin outwards.
func byModulus(roots []eigenvalue) []int {
	order := make([]int, len(roots))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(cmplx.Abs(roots[i].λ), cmplx.Abs(roots[j].λ)) })
	return order
}

// longWaves samples a curve that leaves the origin at wavenumbers in geometric progression, since a
// long-wave instability sets in on a range of k that is as narrow as one likes. A curve that
// is known to leave to the left needs only the upper rungs.
func longWaves(origin eigenvalue, follow follower, zone float64, damped bool) arc {
	rungs, first := arc{origin}, zone/729
	if damped {
		first = zone / 27
	}
	for k := first; k < zone/2; k *= 3 {
		last := rungs.last()
		next, ok := follow(k, guess{last.toward(k), cmplx.Abs(last.slope) * k / 100})
		if !ok {
			break
		}
		rungs = append(rungs, next)
	}
	return rungs
}

// quarticPeak is the maximum of Re λ = −d·k² − e·k⁴ for d < 0, for use where it is lost in rounding.
// e comes from the first rung that shows it.
func quarticPeak(rungs arc, o Origin, noise, zone float64) eigenvalue {
	k := zone
	for _, r := range rungs[1:] {
		if quartic := -real(r.λ) - o.Diffusion*r.k*r.k; quartic > 100*noise {
			k = min(zone, r.k*r.k*math.Sqrt(-o.Diffusion/(2*quartic)))
			break
		}
	}
	return eigenvalue{k: k, λ: complex(max(min(-o.Diffusion*k*k/2, noise), math.SmallestNonzeroFloat64), o.Drift*k)}
}

// translationFirst moves to the front the curve that leaves the origin as the translation mode
// does, and gives it k = 0 there. If it is closed it begins and ends there.
func translationFirst(curves []arc, o Origin, zone float64) {
	best, at, least := -1, 0, math.Inf(1)
	for c, curve := range curves {
		for i := range len(curve) - 1 {
			h := curve[i+1].k - curve[i].k
			if miss := cmplx.Abs(curve[i+1].λ-complex(-o.Diffusion*h*h, o.Drift*h)) / h; curve[i].λ == 0 && miss < least {
				best, at, least = c, i, miss
			}
		}
	}
	if best < 0 {
		return
	}
	curve := curves[best]
	if at > 0 && cmplx.Abs(curve[0].λ-curve.last().λ) <= 1e-9*cmplx.Abs(curve[0].λ) {
		turn, start := curve.last().k-curve[0].k, curve[1:at+1]
		if math.Abs(math.Remainder(turn, 2*zone)) < 1e-9*zone {
			curve, at = slices.Clone(curve[at:]), 0
			for _, r := range start {
				curve = append(curve, eigenvalue{r.k + turn, r.λ, r.slope})
			}
		}
	}
	curve.centre(at, zone)
	copy(curves[1:best+1], curves[:best])
	curves[0] = curve
}
