package simulate

import (
	"math"

	"github.com/rpslua/rpslua/engine/expr"
)

// Errors are relative to what varies in a variable. But no steps can follow t⁵ so from 0, and the far
// tail of a pulse would take thousands. While a variable is on its way up from next to nothing, its
// errors are measured against a share of the size that it is about to reach.

// onset is such a size, and the time until which it holds.
type onset struct{ size, until float64 }

func (o onset) at(t float64) float64 {
	if t < o.until {
		return o.size
	}
	return 0
}

const (
	// onsetShare is that share of a size that a trial stretch has reached, and pulseShare that of one
	// which the terms themselves promise.
	onsetShare, pulseShare = 1e-6, 1e-3
	// loosestOnset is the relative error that even the first allows, in case the trial was unstable.
	loosestOnset = 0.1
	// swiftRise is the growth in one stretch that sets off a look for a pulse.
	swiftRise = 4
)

func (r *run) onsetAllowance(variable int, tolerance, varying float64) float64 {
	c := &r.control
	return max(min(tolerance*c.onsets[variable].at(r.time), loosestOnset*varying), tolerance*c.pulses[variable].at(r.time))
}

// noteOnset records the size that a variable reaches from next to nothing, if both results agree on it
// roughly. What growth can amplify must be followed from smaller sizes.
func (r *run) noteOnset(variable int, duration float64) {
	const agreement = 4
	c := &r.control
	reached := r.varying(variable, r.norms[variable])
	if c.before[variable].Variation > onsetShare*reached {
		return
	}
	other := r.varying(variable, r.stepper.NormsOf(r.saved[1][variable]))
	if other <= agreement*reached && reached <= agreement*other {
		size, known := onsetShare*reached*math.Exp(-r.scales.growth()*duration), c.onsets[variable]
		c.onsets[variable] = onset{max(size, known.at(r.time)), max(known.until, r.time+duration)}
	}
}

// foreseePulses samples the rate of a variable that rises swiftly, at its extreme, over the next two
// thousand steps. One step of the greatest change is less than the pulse will bring.
func (r *run) foreseePulses(h float64) error {
	const samples, ratio = 160, 1.05
	c, n := &r.control, len(r.norms)
	for v, norms := range r.norms {
		before, now := math.Hypot(c.before[v].Mean, c.before[v].Variation), math.Hypot(norms.Mean, norms.Variation)
		rising := norms.Variation > swiftRise*c.before[v].Variation || now > swiftRise*before
		if !c.active || !r.model.Uses(expr.T) || !rising || r.logarithmic[v] || c.pulses[v].at(r.time) > now {
			continue
		}
		f, err := r.frame()
		if err != nil {
			return err
		}
		point := f.landmarks(0)[2*v]
		if f.most[v]-f.mean[v] > f.mean[v]-f.least[v] {
			point = f.landmarks(0)[2*v+1]
		}
		state, at := f.at(point)
		in := make([]float64, 0, (n+3)*samples)
		for _, x := range append(state, at[0], at[1]) {
			for range samples {
				in = append(in, x)
			}
		}
		for j := range samples {
			in = append(in, min(r.End, r.time+h*(math.Pow(ratio, float64(j))-1)))
		}
		_, rates, _ := r.plain.LinearizeAll(in)
		spread := now / f.size(v) // the root mean square of a narrow shape is far below its height
		if f.most[v] > f.least[v] {
			spread = min(spread, norms.Variation/(f.most[v]-f.least[v]))
		}
		for j, t := range in[(n+2)*samples:] {
			size := pulseShare * spread * h * math.Abs(rates[v*samples+j]-rates[v*samples]) *
				math.Exp(-r.scales.growth()*(t-r.time))
			if finite(size) && size > c.pulses[v].at(r.time) {
				c.pulses[v] = onset{size, t}
			}
		}
	}
	return nil
}
