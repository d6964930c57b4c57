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
func snapToOrigin(eigenvalues []eigenvalue, f logFunction, rate, tol float64) (zeros int, blur float64) {
	order := byModulus(eigenvalues)
	polynomial := []complex128{1}
	for m, i := range order {
		if cmplx.Abs(eigenvalues[i].λ) > originError*math.Sqrt(tol)*rate {
			break
		}
		polynomial = append(polynomial, 0)
		small := true
		for j := m + 1; j > 0; j-- {
			polynomial[j] -= scaled(eigenvalues[i].λ, 1/rate) * polynomial[j-1]
			small = small && (j == 1 || cmplx.Abs(polynomial[j]) <= tol)
		}
		sum := cmplx.Abs(polynomial[1])
		if small && m > 0 && sum > tol && sum < blurredSum { // rounding blurs each of them, but not their mean
			mean, count := encircle(f, 0, blockRadius*rate)
			if count == m+1 {
				sum = cmplx.Abs(mean) * float64(count) / rate
			}
		}
		if small && sum <= tol {
			zeros = m + 1
			blur = sum * rate
		}
	}
	for _, i := range order[:zeros] {
		eigenvalues[i].λ = 0
	}
	return zeros, blur
}

// snapBesideFold does the same where a second eigenvalue δ is so near the origin that an error ε
// moves both by ε/δ. It keeps their sum, and returns how far they moved.
func snapBesideFold(eigenvalues []eigenvalue, rate, tol float64) (blur float64, ok bool) {
	order := byModulus(eigenvalues)
	if len(order) < 2 {
		return 0, false
	}
	first := &eigenvalues[order[0]].λ
	second := &eigenvalues[order[1]].λ
	blur = cmplx.Abs(*first)
	if blur*cmplx.Abs(*second) > originError*tol*rate*rate {
		return 0, false
	}
	*first, *second = 0, *first+*second
	return blur, true
}

// byModulus returns the indices of the eigenvalues, from the origin outwards.
func byModulus(eigenvalues []eigenvalue) []int {
	order := make([]int, len(eigenvalues))
	for i := range order {
		order[i] = i
	}
	modulus := func(i int) float64 { return cmplx.Abs(eigenvalues[i].λ) }
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(modulus(i), modulus(j)) })
	return order
}

// longWaves samples a curve that leaves the origin at wavenumbers in geometric progression, since a
// long-wave instability sets in on a range of k that is as narrow as one likes. A curve that
// is known to leave to the left needs only the greater ones.
func longWaves(origin eigenvalue, follow follower, zone float64, damped bool) arc {
	samples, first := arc{origin}, zone/longWaveParts
	if damped {
		first = zone / dampedLongWaveParts
	}
	for k := first; k < zone/2; k *= longWaveRatio {
		last := samples.last()
		next, ok := follow(k, guess{last.toward(k), cmplx.Abs(last.slope) * k / closeGuessGain})
		if !ok {
			break
		}
		samples = append(samples, next)
	}
	return samples
}

// quarticPeak is the maximum of Re λ = −d·k² − e·k⁴ for d < 0, for use where it is lost in rounding.
// e comes from the first sample that shows it.
func quarticPeak(samples arc, o Origin, noise, zone float64) eigenvalue {
	k := zone
	for _, r := range samples[1:] {
		quartic := -real(r.λ) - o.Diffusion*r.k*r.k
		if quartic > significant*noise {
			k = min(zone, r.k*r.k*math.Sqrt(-o.Diffusion/(2*quartic)))
			break
		}
	}
	return eigenvalue{k: k, λ: complex(max(min(-o.Diffusion*k*k/2, noise), math.SmallestNonzeroFloat64), o.Drift*k)}
}

// translationFirst moves to the front the curve that leaves the origin as the translation mode
// does, and gives it k = 0 there. If it is closed it begins and ends there.
func translationFirst(curves []arc, o Origin, zone float64) {
	best := -1
	at := 0
	least := math.Inf(1)
	for c, curve := range curves {
		for i := range len(curve) - 1 {
			h := curve[i+1].k - curve[i].k
			miss := cmplx.Abs(curve[i+1].λ-complex(-o.Diffusion*h*h, o.Drift*h)) / h
			if curve[i].λ == 0 && miss < least {
				best = c
				at = i
				least = miss
			}
		}
	}
	if best < 0 {
		return
	}
	curve := curves[best]
	if at > 0 && cmplx.Abs(curve[0].λ-curve.last().λ) <= closedCurve*cmplx.Abs(curve[0].λ) {
		turn := curve.last().k - curve[0].k
		start := curve[1 : at+1]
		if math.Abs(math.Remainder(turn, 2*zone)) < closedCurve*zone {
			curve = slices.Clone(curve[at:])
			at = 0
			for _, r := range start {
				curve = append(curve, eigenvalue{r.k + turn, r.λ, r.slope})
			}
		}
	}
	curve.centre(at, zone)
	copy(curves[1:best+1], curves[:best])
	curves[0] = curve
}
