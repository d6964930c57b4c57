package simulate

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// The dispersion relation with frozen coefficients says which wavenumbers a grid must hold though
// the state has nothing in them yet. A fast reaction that only relaxes asks for none.

// Points per shortest growing wavelength, in units of the two that just hold it.
const (
	growthMargin = 1.25
	noiseMargin  = 2 // noise should die away in the highest modes, and leave room for a harmonic
)

// linearization is the equations' terms about one flat state.
type linearization []expr.LinearTerm

// samplesOf linearises about the extremes of a frame, and some other points.
func (r *run) samplesOf(f *Frame) (samples []linearization) {
	const others = 12
	for _, point := range f.landmarks(others) {
		samples = appendDistinct(samples, r.plain.Linearize(f.at(point)))
	}
	return samples
}

// appendDistinct leaves out a linearisation within a per cent of the last.
func appendDistinct(samples []linearization, next linearization) []linearization {
	alike := func(a, b expr.LinearTerm) bool {
		return math.Abs(a.Coefficient-b.Coefficient) <= 0.01*math.Abs(a.Coefficient)
	}
	if len(samples) > 0 && slices.EqualFunc(samples[len(samples)-1], next, alike) {
		return samples
	}
	return append(samples, next)
}

// growthRate is the greatest real part of an eigenvalue at a wavenumber along an axis, among the
// listed variables. It is 0 if that is rounding, or unknown.
func (l linearization) growthRate(variables []int, axis int, k float64) float64 {
	n := len(variables)
	symbol := make([]complex128, n*n)
	for _, term := range l {
		i, j := slices.Index(variables, term.Equation), slices.Index(variables, term.Var)
		if i >= 0 && j >= 0 && term.Order[1-axis] == 0 && finite(term.Coefficient) {
			factor := complex(term.Coefficient, 0)
			for range term.Order[axis] {
				factor *= complex(0, k)
			}
			symbol[i*n+j] += factor
		}
	}
	values, err := dense.ComplexEigenvalues(symbol, n)
	if err != nil || math.Abs(real(values[0])) <= 1e-10*max(cmplx.Abs(values[0]), cmplx.Abs(values[n-1])) {
		return 0
	}
	return real(values[0])
}

func (r *run) allVariables() []int {
	variables := make([]int, len(r.model.Vars))
	for v := range variables {
		variables[v] = v
	}
	return variables
}

// bandEdge is the highest wavenumber between two that grows, or that is damped less than the one
// below it: near its onset a band is too narrow to be hit. It is the lower one if there is none.
func (l linearization) bandEdge(variables []int, axis int, lowest, highest, duration float64) float64 {
	const ratio = 0.85
	rate := l.growthRate(variables, axis, highest)
	for k := highest; k > lowest; k *= ratio {
		below := l.growthRate(variables, axis, ratio*k)
		if rate*duration > 0.1 || (rate-below)*duration > 0.1 && rate-below > 0.05*math.Abs(below) {
			return min(k/ratio, highest)
		}
		rate = below
	}
	return lowest
}

// gridForGrowth holds, with a margin, the wavenumbers that can grow about some states.
func (r *run) gridForGrowth(samples []linearization, margin float64) []int {
	grid, variables := make([]int, len(r.Size)), r.allVariables()
	if r.plain.Differentiates() {
		margin *= 1.5
	}
	for axis, length := range r.Size {
		edge := leastPoints * math.Pi / (margin * length)
		for _, l := range samples {
			edge = l.bandEdge(variables, axis, edge, l.scales(len(variables)).wavenumber(axis), r.End-r.time)
		}
		grid[axis] = goodSize(margin * edge * length / math.Pi * (1 - 1e-9))
	}
	return grid
}
