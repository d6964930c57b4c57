package front

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/spectrum"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/model"
)

// spreading describes how small perturbations invade an unstable state. The mode exp(ν(x − ct))
// has the speed c = −λ(ν)/ν, and the least of these is the linear spreading speed: van Saarloos,
// Phys. Rep. 386 (2003) 29.
type spreading struct {
	symbol spectrum.Symbol
	end    int
	// members marks the variables of the symbol, among those that are present.
	members      []bool
	speed, decay float64
}

// speedAt is the outward speed of the mode that decays outwards at a rate, or +Inf if it oscillates.
func (s spreading) speedAt(rate float64) float64 {
	values, err := s.symbol.Rates(complex(-outward(s.end)*rate, 0))
	if err != nil || math.Abs(imag(values[0])) > realRate*math.Abs(real(values[0])) {
		return math.Inf(1)
	}
	return real(values[0]) / rate
}

// spreading reports whether an end state is unstable to uniform perturbations that do not
// oscillate. The speed is NaN if no steady mode is the slowest.
func (f *formulation) spreading(p []float64, end int) (fastest spreading, unstable bool) {
	symbol, err := f.endSymbol(f.states(p)[end], p)
	if err != nil {
		return fastest, false
	}
	values, err := symbol.Rates(0)
	if err != nil || stability.Growth(values, 0) <= 0 || math.Abs(imag(values[0])) > realRate*real(values[0]) {
		return fastest, false
	}
	// Variables that drive each other form a block. One that is only driven does not set the speed, and
	// one that drives does so only if its tail is the longer: Holzer, Physica D 270 (2014) 1.
	drives := symbol.Drives()
	var blocks []spreading
	for v := range drives {
		if members := blockOf(drives, v); slices.Index(members, true) == v {
			blocks = append(blocks, spreadingOf(symbol, members, end))
		}
	}
	for _, block := range blocks {
		if block.decay == 0 {
			continue
		}
		if members := block.withDrivers(blocks, drives); !slices.Equal(members, block.members) {
			block = spreadingOf(symbol, members, end)
		}
		if fastest.members == nil || math.IsNaN(block.speed) || outward(end)*(block.speed-fastest.speed) > 0 {
			fastest = block
		}
	}
	return fastest, fastest.members != nil
}

// blockOf marks the variables that drive one and are driven by it.
func blockOf(drives [][]bool, v int) []bool {
	members := make([]bool, len(drives))
	for w := range drives {
		members[w] = drives[v][w] && drives[w][v]
	}
	return members
}

// withDrivers marks the members of a block, and those of the blocks that drive it with a longer tail.
func (s spreading) withDrivers(blocks []spreading, drives [][]bool) []bool {
	members, v := slices.Clone(s.members), slices.Index(s.members, true)
	for _, other := range blocks {
		if drives[slices.Index(other.members, true)][v] && math.Abs(other.decay) < math.Abs(s.decay) {
			for w, member := range other.members {
				members[w] = members[w] || member
			}
		}
	}
	return members
}

// spreadingOf finds the least speed of some variables' part of a symbol. The decay is 0 if they are stable.
func spreadingOf(whole spectrum.Symbol, members []bool, end int) spreading {
	s := spreading{symbol: whole.Part(members), members: members, end: end}
	if values, err := s.symbol.Rates(0); err == nil && stability.Growth(values, 0) <= 0 {
		return s
	}
	rate := s.slowestRate()
	s.speed, s.decay = math.NaN(), -outward(end)*rate
	if !math.IsNaN(rate) {
		s.speed = outward(end) * s.speedAt(rate)
	}
	return s
}

// slowestRate gives the rate of decay at the first minimum of the speed, or NaN.
func (s spreading) slowestRate() float64 {
	speedAt := func(logRate float64) float64 { return s.speedAt(math.Exp(logRate)) }
	step, before, fall := coarseSpacing, math.Inf(1), math.Inf(1)
	for logRate := -widestLogRate; logRate < widestLogRate; logRate += step {
		here := speedAt(logRate)
		if here > before && !math.IsInf(here, 1) {
			slowest, _ := scalar.Minimum(speedAt, logRate-2*step, logRate)
			return math.Exp(slowest)
		}
		if step == coarseSpacing && before-here > fall && fall < shoulderShare*math.Abs(here) { // a shallow minimum may hide before a further fall
			logRate -= 3 * coarseSpacing
			step = fineSpacing
			here = math.Inf(1)
		}
		fall = before - here
		before = here
		if step == fineSpacing && before < 0 {
			break
		}
	}
	return math.NaN()
}

// rateAt finds the steep (way 1) or the shallow (−1) exponent at a speed above the linear one.
func (s spreading) rateAt(speed, way float64) float64 {
	slower := func(rate float64) bool { return s.speedAt(rate) < outward(s.end)*speed }
	near, far := math.Abs(s.decay), math.Abs(s.decay)
	for i := 0; i < bracketSteps && slower(far); i++ {
		near = far
		far *= math.Pow(bracketFactor, way)
	}
	near, _ = scalar.Bisect(slower, near, far, 0)
	return -outward(s.end) * near
}

// setExponents gives a leading tail those of its speed.
func (s spreading) setExponents(f *formulation, x *Vector) {
	speed := x.P[f.system.Speed()]
	x.P[f.decay()] = s.rateAt(speed, 1)
	x.P[f.partner()] = s.rateAt(speed, -1)
}

// invaders marks the variables whose tail selects the speed.
func (f *formulation) invaders(p []float64) []bool {
	spread, _ := f.spreading(p, f.lead)
	marks, present := make([]bool, len(f.system.Model.Vars)), 0
	for v, role := range f.system.Form.Roles {
		if role != model.Absent {
			marks[v] = spread.members == nil || spread.members[present]
			present++
		}
	}
	return marks
}
