package simulate

import "math"

// Noise and jumps in the initial data fill the highest modes of any grid. That part of the estimated error is
// inherited, and asks for no finer grid. But the allowance for it must fade as it does, or it would hide
// the errors that the run makes later.

const (
	// The allowance fades at these shares of the rates of diffusion and of decay, and by diffusion no
	// more than to mostFading in a stretch, since the nonlinear terms renew the highest modes for a while.
	diffusionShare, decayShare, mostFading = 0.1, 0.5, 0.5
	// It is at most so many times the least estimate so far: just over 1 where diffusion damps the modes,
	// and more where they may pass between the variables and back, as in a wave.
	diffusingMargin, waveringMargin = 1.1, 30
	// smoothRatio is that of the highest fifth of the modes to the fifth before, below which nothing rough
	// is left in them. Noise has 1, and a kink 0.6.
	smoothRatio = 0.3
)

// inheritErrors notes the errors of a state that the run did not make, and so cannot mend. Noise
// spreads from one variable to all.
func (r *run) inheritErrors() {
	if r.Grid != nil || !r.mesh.roughStart && !r.noise.present && r.result.Steps == 0 {
		return
	}
	largest := 0.0
	for v, decays := range r.decays() {
		for axis := range decays {
			r.mesh.inherited[v][axis] = 2 * decays[axis].errorOn(1)
			largest = max(largest, r.mesh.inherited[v][axis])
		}
	}
	if r.noise.present && r.result.Steps == 0 {
		for v := range r.mesh.inherited {
			r.mesh.inherited[v] = [2]float64{largest, largest}
		}
	}
}

// fadeInherited lowers the allowances over some time.
func (r *run) fadeInherited(duration float64) {
	diffused := max(mostFading, math.Exp(-diffusionShare*r.scales.damping(r.domain)*duration))
	for v := range r.mesh.inherited {
		for axis := range r.Size {
			fading := diffused
			if !r.scales.diffuses(v, axis) {
				fading = math.Exp(-decayShare * r.scales.decayRate(v) * duration)
			}
			r.mesh.inherited[v][axis] *= fading
		}
	}
}

// boundInherited lowers an allowance to what a spectrum shows.
func (r *run) boundInherited(variable, axis int, d *decay) {
	inherited, estimate := &r.mesh.inherited[variable][axis], d.errorOn(1)
	switch {
	case r.scales.diffuses(variable, axis):
		*inherited = min(*inherited, diffusingMargin*estimate)
	case d.ratio(1) < smoothRatio:
		*inherited = 0
	default:
		*inherited = min(*inherited, waveringMargin*estimate)
	}
}

// smoothedOut reports whether diffusion has left no trace of rough initial data. A variable that does not
// diffuse keeps one of the others' too.
func (r *run) smoothedOut() bool {
	for v, inherited := range r.mesh.inherited {
		for axis := range r.Size {
			if inherited[axis] > r.allowedError() || !r.scales.diffuses(v, axis) {
				return false
			}
		}
	}
	return true
}
