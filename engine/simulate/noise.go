package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/etd"
	"github.com/rpslua/rpslua/engine/internal/integrate"
)

// Noise has no one right realisation, so the grid need not resolve it: it is drawn on the grid that
// holds what can grow, and its decay is followed only loosely. But it must stand out from rounding.

// noiseState is what a run knows of its noise.
type noiseState struct {
	present          bool // from the option, or from initial data that are random numbers
	drowned          bool // it has been below rounding
	waited, patience int  // checks since a uniform state was last examined, and those between
}

// survivingUlps is the size, in units of the last place, that the share of the noise in one mode
// must have. A smaller perturbation of a uniform or periodic state is rounded away in every
// transform, and the exact symmetry that is left lasts for ever.
const survivingUlps = 16

// leastNoise is the least that survives on a frame.
func leastNoise(f *Frame) float64 {
	size := 1.0
	for v, field := range f.fields {
		if field.Logarithmic {
			size = max(size, math.Abs(f.least[v]), math.Abs(f.most[v]))
		}
	}
	return survivingUlps * 0x1p-52 * size * math.Sqrt(f.domain.points())
}

func (r *run) perturb(f *Frame) (*Frame, error) {
	blank := func(v int) bool {
		return f.least[v] == 0 && f.most[v] == 0 && !r.declared(v) && !f.fields[v].Logarithmic
	}
	relative := r.Noise
	if relative < leastNoise(f) && slices.ContainsFunc(r.allVariables(), func(v int) bool { return !blank(v) }) {
		relative = min(leastNoise(f), 0.5)
		r.warn(drownedNoise, fmt.Sprintf("`noise` = %g would be lost in rounding errors on %s points, "+
			"and could never grow; "+
			"it is raised to %.2g", r.Noise, written(f.domain.Grid), relative))
	}
	random, fields := rand.New(rand.NewPCG(r.Seed, 0)), make([]Field, len(f.fields))
	for v := range fields {
		fields[v] = f.Field(v)
		additive := blank(v)
		for i, x := range fields[v].Values {
			change := relative * (2*random.Float64() - 1)
			switch {
			case fields[v].Logarithmic:
				x += math.Log1p(change)
			case additive:
				x = change
			default:
				x *= 1 + change
			}
			fields[v].Values[i] = x
		}
	}
	return NewFrame(f.time, f.domain, fields)
}

// gridForNoise holds what can grow in a frame, and in the states to which the kinetics lead from its
// mean: noise that is left out now could not seed a pattern then.
func (r *run) gridForNoise(f *Frame) []int {
	const mostSteps, mostSamples = 2000, 48
	samples, n := r.samplesOf(f), len(f.fields)
	point := make([]float64, n+3)
	for axis, length := range r.Size {
		point[n+axis] = length / 2
	}
	place := func(u []float64, t float64) []float64 {
		copy(point, u)
		point[n+2] = t
		return point
	}
	kinetics := integrate.Problem{
		Rate: func(dst, u []float64, t float64) error {
			_, rates, _ := r.plain.LinearizeAll(place(u, t))
			copy(dst, rates)
			return nil
		},
		Jacobian: func(dst, u []float64, t float64) error {
			terms, _, slopes := r.plain.LinearizeAll(place(u, t))
			clear(dst)
			for i, term := range terms {
				if term.Order == [2]int{} {
					dst[term.Equation*n+term.Var] = slopes[i]
				}
			}
			return nil
		},
	}
	stepper, err := integrate.New(kinetics, f.mean, r.time, integrate.Options{Tol: 1e-3})
	if err != nil {
		return r.gridForGrowth(samples, noiseMargin)
	}
	var passed []linearization
	path := stepper.Trajectory()
	for i := 1; i <= mostSteps && path.Times()[i-1] < r.End; i++ {
		if stepper.Step(r.End) != nil {
			passed = nil // kinetics that blow up by themselves say nothing of the equations
			break
		}
		passed = appendDistinct(passed, r.plain.Linearize(path.State(i), [3]float64{point[n], point[n+1], path.Times()[i]}))
	}
	for i := len(passed) - 1; i >= 0; i -= 1 + len(passed)/mostSamples {
		samples = append(samples, passed[i])
	}
	return r.gridForGrowth(samples, noiseMargin)
}

// watchNoise warns if the noise has died away into rounding, and the uniform state that was left has
// become unstable: what then grows has grown from rounding errors.
func (r *run) watchNoise() error {
	if !r.noise.present || r.warned[drownedNoise] || len(r.plain.Fluxes) == 0 || r.model.Uses(expr.X) ||
		r.model.Uses(expr.Y) {
		return nil
	}
	flat := func(share float64) bool {
		return !slices.ContainsFunc(r.norms, func(n etd.Norms) bool { return n.Variation > share*math.Abs(n.Mean) })
	}
	if !flat(survivingUlps * 0x1p-52) {
		if r.noise.drowned && !flat(tooCoarse) {
			r.warnOfDrownedNoise()
		}
		return nil
	}
	r.noise.drowned = true
	r.noise.waited++
	if r.noise.waited <= r.noise.patience {
		return nil
	}
	r.noise.waited, r.noise.patience = 0, min(r.noise.patience+1, 16)
	f, err := r.frame()
	if err != nil {
		return err
	}
	l, variables := linearization(r.plain.Linearize(f.at(0))), r.allVariables()
	uniform := max(0, l.growthRate(variables, 0, 0))
	for axis, length := range r.Size {
		for k := 2 * math.Pi / length; k < l.scales(len(variables)).wavenumber(axis); k *= 1.05 {
			if (l.growthRate(variables, axis, k)-uniform)*(r.End-r.time) > noticeable {
				r.warnOfDrownedNoise()
			}
		}
	}
	return nil
}

func (r *run) warnOfDrownedNoise() {
	r.warn(drownedNoise, fmt.Sprintf("the noise died away into rounding errors before the uniform state became unstable, "+
		"as it is at t = %.6g, so a pattern may come at the wrong time or never; "+
		"go on from a frame with new `noise`", r.time))
}
