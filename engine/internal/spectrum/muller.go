package spectrum

import (
	"context"
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// eigenvalue is an eigenvalue λ(k) with its slope dλ/dk.
type eigenvalue struct {
	k        float64
	λ, slope complex128
}

func (r eigenvalue) point() Point { return Point{r.k, r.λ} }

// toward extrapolates λ to another wavenumber.
func (r eigenvalue) toward(k float64) complex128 { return r.λ + scaled(r.slope, k-r.k) }

// mirror is the eigenvalue that real coefficients imply at −k.
func (r eigenvalue) mirror() eigenvalue {
	return eigenvalue{-r.k, cmplx.Conj(r.λ), -cmplx.Conj(r.slope)}
}

// logDistance is a logarithm of Π (λ − r) over the eigenvalues.
func logDistance(λ complex128, eigenvalues []eigenvalue) complex128 {
	var sum complex128
	product := complex(1, 0)
	for _, r := range eigenvalues {
		product *= λ - r.λ
		size := dense.Size(product)
		if size > largestProduct || size < 1/largestProduct {
			sum = sum + cmplx.Log(product)
			product = 1
		}
	}
	return sum + cmplx.Log(product)
}

// principal brings the imaginary part of a logarithm into [−π, π].
func principal(z complex128) complex128 { return complex(real(z), math.Remainder(imag(z), 2*math.Pi)) }

// logFunction gives a logarithm of an analytic function, or NaN where it is not known.
type logFunction func(λ complex128) complex128

// deflated is D(·, k) divided by its known zeros.
func (e *evans) deflated(ctx context.Context, k float64, known []eigenvalue) logFunction {
	μ := e.multiplier(k)
	return func(λ complex128) complex128 {
		if !e.covers(λ) || ctx.Err() != nil {
			return cmplx.NaN()
		}
		return e.at(ctx, λ).logDet(μ) - logDistance(λ, known)
	}
}

// polish returns the eigenvalue near a guess, other than those known; several, if they coincide;
// or none, if the iteration fails.
func (e *evans) polish(ctx context.Context, k float64, known []eigenvalue, g guess) []eigenvalue {
	f, unit := e.deflated(ctx, k, known), e.unit(g.λ)
	nudge := slopeNudge * unit
	accuracy := min(max(e.tol/eigenvalueGain, rounding), coarsestIterate) * unit
	λ, value, step, ok := muller(f, g.λ, max(g.spread/mullerStartParts, nudge), accuracy)
	copies := 1
	if !ok {
		if !(step < clusterStep*unit) || cmplx.IsNaN(value) {
			return nil
		}
		λ, copies = cluster(f, λ, max(clusterRadius*step, nudge), accuracy, math.Sqrt(e.tol)*unit)
		if copies == 0 {
			return nil
		}
		value = complex(math.Inf(-1), 0)
	}
	nudged := e.at(ctx, λ+complex(nudge, 0))
	// A small step alone does not prove a zero: the function must also rise steeply from it.
	rise := real(nudged.logDet(e.multiplier(k)) - logDistance(λ+complex(nudge, 0), known) - value)
	if !(rise > leastRise) || ctx.Err() != nil {
		return nil
	}
	rank := 0
	for _, r := range known {
		if dense.Size(r.λ-λ) < nudge/sameCopyParts {
			rank++
		}
	}
	found := make([]eigenvalue, copies)
	for i := range found {
		found[i] = eigenvalue{k, λ, e.slope(nudged, nudge, k, rank+i)}
	}
	return found
}

// muller runs Muller's method from two points beside the start. It returns the last iterate, the
// last value of f, the length of the last step, and whether it has converged.
func muller(f logFunction, start complex128, spacing, accuracy float64) (λ, value complex128, step float64, ok bool) {
	x := [3]complex128{0, start + scaled(mullerFirst, spacing), start + scaled(mullerSecond, spacing)}
	y := [3]complex128{0, f(x[1]), f(x[2])}
	longest := 0.0
	for i := range mullerSteps {
		if math.IsInf(real(y[2]), -1) {
			return x[2], y[2], 0, true
		}
		// The values are taken relative to the last, which is then 1.
		middle := cmplx.Exp(y[1] - y[2])
		slope := (1 - middle) / (x[2] - x[1])
		move := -1 / slope
		if i > 0 {
			curvature := (slope - (middle-cmplx.Exp(y[0]-y[2]))/(x[1]-x[0])) / (x[2] - x[0])
			slope += curvature * (x[2] - x[1])
			move = -2 / (slope * (1 + cmplx.Sqrt(1-4*curvature/slope/slope)))
		}
		step = cmplx.Abs(move)
		if !(step < math.Inf(1)) {
			step = cmplx.Abs(x[2] - x[1])
			break
		}
		longest = max(longest, step)
		if i >= mullerPatience && step > longest/mullerShrinkage { // it drifts down an exponential slope
			break
		}
		// Beside a multiple zero one distant point makes the step short, so the last must have gained too.
		gain := cmplx.Abs(middle)
		if i > 0 && step <= accuracy && gain > mullerLeastGain && cmplx.Abs(x[2]-x[1]) <= mullerSlack*accuracy*gain {
			return x[2] + move, y[2], step, true
		}
		x, y = [3]complex128{x[1], x[2], x[2] + move}, [3]complex128{y[1], y[2], f(x[2] + move)}
	}
	return x[2], y[2], step, false
}

// cluster locates zeros that are too close for Muller's method, by shrinking a circle around
// their mean. If they part on the way it takes one of them. Rounding spreads a defective
// eigenvalue, so that the circle may stop short of the accuracy; it must get below blur.
// It returns the mean and the number of zeros, or 0.
func cluster(f logFunction, centre complex128, radius, accuracy, blur float64) (complex128, int) {
	mean, count := encircle(f, centre, radius)
	for ; count < 1; mean, count = encircle(f, centre, radius) {
		radius *= circleGrowth
		if radius > blur {
			return 0, 0
		}
	}
	for radius > accuracy {
		closer, inside := encircle(f, mean, radius/circleShrinkage)
		if inside != count {
			spacing := radius / partedParts
			λ, _, _, ok := muller(f, mean+complex(spacing, 0), spacing, accuracy)
			if ok && cmplx.Abs(λ-mean) < radius {
				return λ, 1
			}
			if radius > blur {
				return 0, 0
			}
			break
		}
		mean = closer
		radius = radius / circleShrinkage
	}
	return mean, count
}

// encircle returns the mean and the number m of the zeros well inside a circle, from
// log f = m·log w − Σ zeros/w + … with w = λ − centre. The number is 0 if it is in doubt.
func encircle(f logFunction, centre complex128, radius float64) (complex128, int) {
	var changes [circleSamples]complex128
	var total complex128
	first := f(centre + complex(radius, 0))
	before := first
	for j := range circleSamples {
		value := first
		if j+1 < circleSamples {
			value = f(centre + cmplx.Rect(radius, 2*math.Pi*float64(j+1)/circleSamples))
		}
		changes[j] = principal(value - before)
		before = value
		total += changes[j]
	}
	var periodic, moment complex128
	for j, change := range changes {
		if !(cmplx.Abs(change-total/circleSamples) < circleEvenness) {
			return 0, 0
		}
		periodic += change - total/circleSamples
		moment += periodic * cmplx.Rect(radius/circleSamples, 2*math.Pi*float64(j+1)/circleSamples)
	}
	count := math.Round(imag(total) / (2 * math.Pi))
	return centre - scaled(moment, 1/count), int(count)
}
