package simulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/etd"
)

// tooCoarse is the relative error in space above which the user is warned.
const tooCoarse = 1e-4

// magnitude is the size that a variable's errors are relative to. An error in a logarithm is
// relative already.
func (r *run) magnitude(variable int) float64 {
	if r.logarithmic[variable] {
		return 1
	}
	n := r.norms[variable]
	return max(math.Hypot(n.Mean, n.Variation), r.leastMagnitude(variable))
}

// leastMagnitude is for a signed variable that is only the rounding error of the others, and has no digits.
func (r *run) leastMagnitude(variable int) float64 {
	least := 1e-280
	for v, n := range r.norms {
		if !r.positive(variable) && !r.logarithmic[v] {
			least = max(least, 1e-9*math.Hypot(n.Mean, n.Variation))
		}
	}
	return least
}

func (r *run) measure() {
	for v := range r.norms {
		r.norms[v] = r.stepper.Norms(v)
	}
}

// tails gives along each axis the largest root mean square of the highest fifth of a variable's
// modes, relative to its magnitude, and that variable.
func (r *run) tails() (tails [2]float64, roughest [2]int) {
	for v, n := range r.norms {
		for axis, tail := range n.Tail {
			if tail/r.magnitude(v) > tails[axis] {
				tails[axis], roughest[axis] = tail/r.magnitude(v), v
			}
		}
	}
	return tails, roughest
}

// decay is a variable's spectrum along an axis.
type decay struct {
	// above[i] is the sum of the amplitudes in the bins from i on, relative to the size against which
	// errors are measured.
	above [etd.Bins + 1]float64
	jumps bool // some term jumps along the axis, or has a corner at a side that shows in the spectrum
}

// leastVariation is the share of a variable's size below which what varies is not resolved to its
// own relative accuracy, since rounding would be taken for structure.
const leastVariation = 1e-4

// decays measures the spectrum of each variable along each axis.
func (r *run) decays() [][2]decay {
	for v := range r.mesh.decays {
		profile, decays := r.stepper.Profile(v), &r.mesh.decays[v]
		for axis := range decays {
			for bin := etd.Bins - 1; bin >= 0; bin-- {
				decays[axis].above[bin] = decays[axis].above[bin+1] + profile[axis][bin]
			}
		}
		scale := r.spatialScale(v, decays[0].above[0])
		for axis := range decays {
			// Aliases cancel the highest modes of such a corner, so they alone would say too little.
			corner := r.mesh.cornered && decays[axis].gain() < algebraicGain
			decays[axis].jumps = r.mesh.cut[axis] || r.stepper.Split.Blends || corner
			for bin := range decays[axis].above {
				decays[axis].above[bin] /= scale
			}
		}
	}
	return r.mesh.decays
}

// spatialScale is what varies in a variable, so that a shift of its origin changes nothing.
func (r *run) spatialScale(variable int, variation float64) float64 {
	size := math.Abs(r.norms[variable].Mean) + variation
	if r.noise.present {
		variation = min(size, noiseGain*variation)
	}
	if r.logarithmic[variable] {
		return min(1, max(variation, leastVariation*(1+size)))
	}
	// The amplitudes of rounding errors add up to the root of their number times their size.
	return max(variation, leastVariation*size, r.leastMagnitude(variable)*math.Sqrt(r.domain.points()))
}

// band is the sum of the amplitudes between two fractions of the highest wavenumber.
func (d *decay) band(from, to float64) float64 {
	above := func(fraction float64) float64 {
		bin, part := math.Modf(fraction * etd.Bins)
		if bin >= etd.Bins {
			return 0
		}
		return (1-part)*d.above[int(bin)] + part*d.above[int(bin)+1]
	}
	return above(from) - above(to)
}

// ratio is that of the highest fifth of the modes to the fifth before, on a grid with some fraction
// of the points. It is kept from claiming more than two bands can show.
func (d *decay) ratio(fraction float64) float64 {
	const fastest, slowest = 0.05, 0.7
	return min(max(d.band(0.8*fraction, fraction)/(d.band(0.6*fraction, 0.8*fraction)+1e-300), fastest), slowest)
}

// errorOn estimates the greatest error on a grid with some fraction of the points: the modes beyond
// it, continued as a geometric series, count once for being dropped and once for being aliased.
func (d *decay) errorOn(fraction float64) float64 {
	q := d.ratio(fraction)
	return 2 * max(d.band(0.8*fraction, fraction)*q/(1-q), d.band(fraction, 1), d.powerLaw(fraction))
}

// powerLaw continues the spectrum of a jump by whole octaves. Its highest fifth alone says too little:
// the two edges of a narrow term interfere, and may cancel there. It is 0 for a faster decay.
func (d *decay) powerLaw(fraction float64) float64 {
	const analytic, fastest, slowest = 0.01, 0.25, 0.55 // ratios of one octave to the last
	octave := d.band(0.4*fraction, 0.8*fraction)
	q := octave / (d.band(0.2*fraction, 0.4*fraction) + 1e-300)
	if !d.jumps || q < analytic {
		return 0
	}
	q = min(max(q, fastest), slowest)
	return octave * q / (1 - q)
}

// gain is the factor by which the error fell with the last doubling of the points: 1 for a jump in
// the solution, 2 for a kink, 4 for a jump in its source, and ever more for an analytic one.
func (d *decay) gain() float64 { return d.band(0.4, 0.5) / (d.band(0.8, 1) + 1e-300) }

// watchGivenGrid warns of a large tail that is not dying away, or is still there at the end. The
// run's own noise is no sign of a coarse grid. The error at a jump is local, so there it is summed.
func (r *run) watchGivenGrid(last bool) {
	if r.saved == nil {
		r.measure()
	}
	tails, roughest := r.tails()
	before := r.mesh.checkedTails
	r.mesh.checkedTails = tails
	if last && r.mesh.cut != [2]bool{} && !r.noise.present {
		for v, decays := range r.decays() {
			for axis := range r.Size {
				if decays[axis].errorOn(1) > tails[axis] {
					tails[axis], roughest[axis] = decays[axis].errorOn(1), v
				}
			}
		}
	}
	for axis, tail := range tails {
		if tail > tooCoarse && (tail >= before[axis] || last && tail > r.Noise) {
			r.warnOfGrid(r.time, tails, axis, roughest[axis])
		}
	}
}

func (r *run) warnOfGrid(t float64, errors [2]float64, axis, variable int) {
	if r.warned[coarseGrid] {
		return
	}
	grid := slices.Clone(r.domain.Grid)
	for a := range grid {
		if errors[a] > tooCoarse {
			grid[a] = goodSize(2 * float64(grid[a]))
		}
	}
	r.warn(coarseGrid, fmt.Sprintf("at t = %.6g the grid of %s points is too coarse: the highest modes of %s in %c "+
		"are %.1e of its size, and errors may be as large; try `grid` = %s",
		t, written(r.domain.Grid), r.model.Vars[variable], "xy"[axis], errors[axis], written(grid)))
}
