package solve

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/scalar"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// spreading describes how small perturbations invade an unstable state. The mode exp(ν(x − ct))
// has the speed c = −λ(ν)/ν, and the least of these is the linear spreading speed: van Saarloos,
// Phys. Rep. 386 (2003) 29.
type spreading struct {
	symbol symbol
	end    int
	// members marks the variables of the symbol, among those that are present.
	members      []bool
	speed, decay float64
}

// speedAt is the outward speed of the mode that decays outwards at a rate, or +Inf if it oscillates.
func (s spreading) speedAt(rate float64) float64 {
	values, err := dense.ComplexEigenvalues(s.symbol.matrix(complex(-outward(s.end)*rate, 0)), s.symbol.n)
	if err != nil || math.Abs(imag(values[0])) > 1e-7*math.Abs(real(values[0])) {
		return math.Inf(1)
	}
	return real(values[0]) / rate
}

// spreading reports whether an end state is unstable to uniform perturbations that do not
// oscillate. The speed is NaN if no steady mode is the slowest.
func (h *shape) spreading(p []float64, end int) (s spreading, unstable bool) {
	symbol, err := h.endSymbol(h.front.states(h.model, p)[end], p)
	if err != nil {
		return s, false
	}
	values, err := dense.ComplexEigenvalues(symbol.matrix(0), symbol.n)
	if err != nil || growthOf(values, 0) <= 0 || math.Abs(imag(values[0])) > 1e-7*real(values[0]) {
		return s, false
	}

	// Variables that drive each other form a block. One that is only driven does not set the speed, and
	// one that drives does so only if its tail is the longer: Holzer, Physica D 270 (2014) 1.
	drives := symbol.drives()
	var blocks []spreading
	for v := range symbol.n {
		if block := blockOf(drives, v, end); slices.Index(block.members, true) == v {
			blocks = append(blocks, block.within(symbol))
		}
	}
	for _, block := range blocks {
		if block.decay == 0 {
			continue
		}
		joint, v := block, slices.Index(block.members, true)
		joint.members = slices.Clone(block.members)
		for _, other := range blocks {
			if drives[slices.Index(other.members, true)][v] && math.Abs(other.decay) < math.Abs(block.decay) {
				for w, member := range other.members {
					joint.members[w] = joint.members[w] || member
				}
			}
		}
		if !slices.Equal(joint.members, block.members) {
			joint = joint.within(symbol)
		}
		if s.members == nil || math.IsNaN(joint.speed) || outward(end)*(joint.speed-s.speed) > 0 {
			s = joint
		}
	}
	return s, s.members != nil
}

// blockOf marks the variables that drive one and are driven by it.
func blockOf(drives [][]bool, v, end int) spreading {
	block := spreading{end: end, members: make([]bool, len(drives))}
	for w := range drives {
		block.members[w] = drives[v][w] && drives[w][v]
	}
	return block
}

// within finds the least speed of the members' part of a symbol. The decay is 0 if they are stable.
func (s spreading) within(whole symbol) spreading {
	s.symbol, s.speed, s.decay = whole.part(s.members), 0, 0
	if values, err := dense.ComplexEigenvalues(s.symbol.matrix(0), s.symbol.n); err == nil && growthOf(values, 0) <= 0 {
		return s
	}
	s.speed, s.decay = math.NaN(), math.NaN()
	const spacing, fine = 0.25, 0.01
	speedAt := func(logRate float64) float64 { return s.speedAt(math.Exp(logRate)) }
	fall := math.Inf(1)
	for logRate, step, before := -30.0, spacing, math.Inf(1); logRate < 30; logRate += step {
		here := speedAt(logRate)
		if here > before && !math.IsInf(here, 1) {
			slowest, _ := scalar.Minimum(speedAt, logRate-2*step, logRate)
			rate := math.Exp(slowest)
			s.speed, s.decay = outward(s.end)*s.speedAt(rate), -outward(s.end)*rate
			break
		}
		if step == spacing && before-here > fall && fall < 0.1*math.Abs(here) { // a shallow minimum may hide before a further fall
			logRate, step, here = logRate-3*spacing, fine, math.Inf(1)
		}
		before, fall = here, before-here
		if step == fine && before < 0 {
			break
		}
	}
	return s
}

// invaders marks the variables whose tail selects a front's speed.
func (h *shape) invaders(p []float64) []bool {
	spread, _ := h.spreading(p, h.front.lead)
	marks, present := make([]bool, len(h.model.Vars)), 0
	for v, role := range h.form.Roles {
		if role != model.Absent {
			marks[v] = spread.members == nil || spread.members[present]
			present++
		}
	}
	return marks
}

// rateAt finds the steep or the shallow exponent at a speed above the linear one.
func (s spreading) rateAt(speed, way float64) float64 {
	near, far := math.Abs(s.decay), math.Abs(s.decay)
	for i := 0; i < 200 && s.speedAt(far) < outward(s.end)*speed; i++ {
		near, far = far, far*math.Pow(1.25, way)
	}
	near, _ = scalar.Bisect(func(rate float64) bool { return s.speedAt(rate) < outward(s.end)*speed }, near, far, 0)
	return -outward(s.end) * near
}

// steepen sets the exponents of a front's leading tail for its speed.
func (s spreading) steepen(h *shape, x *vector) {
	x.P[h.model.Index(model.Decay)], x.P[h.front.partner(h.model)] = s.rateAt(x.P[h.speed()], 1), s.rateAt(x.P[h.speed()], -1)
}

// fastRate is a growth rate beyond those of both end states.
func (h *shape) fastRate(p []float64) (rate float64) {
	n := len(h.model.Vars)
	jacobian := make([]float64, n*n)
	for _, state := range h.front.states(h.model, p) {
		if newKinetics(h.model, p).jacobian(jacobian, state, 0) == nil {
			rate = max(rate, 4*perronRoot(jacobian, n))
		}
	}
	return rate
}

// pushing is positive where a front's selection is the right one, and vanishes where it changes.
// For a pushed front it is the gap between the steep exponent and the other. A pulled one ends in
// (a·z + b)·exp(νz), and it is a, which turns negative when the tail would overshoot.
func (s *Solution) pushing() (float64, error) {
	lead := s.front.lead
	t, err := s.tailAt(s.x.P, lead, 0)
	if err != nil {
		return 0, err
	}
	sum, _, rest := s.leadingPair(t, s.x.P)
	if s.front.selection == pushed {
		return 2*s.x.P[s.model.Index(model.Decay)]/sum - 1, nil
	}
	return s.shallowPart(t, sum/2, sum/2, rest), nil
}

// shallowPart gives the share of a leading tail that is not its steep mode: positive if that part lies
// on the side of the front, and negative if it overshoots. The rest are the tail's other exponents.
func (s *Solution) shallowPart(t tail, steep, shallow float64, rest []complex128) float64 {
	lead := s.front.lead
	// Between nodes a coarse tail is not accurate, but at them it keeps to its modes exactly.
	// Variables that are only driven may have longer tails, and do not count.
	invaders, middle, folds := s.invaders(s.x.P), s.frontMiddle(), 30.0
	if steep != shallow { // the mesh does not follow a tail that selects nothing so far
		folds = 12
	}
	for v, spread := range spreads(s.x) { // the tail must stay above the rounding of the state
		if invaders[v] && spread > 0 {
			folds = min(folds, math.Log(spread/(faintestTail*math.Abs(t.state[v]))))
		}
	}
	reach := folds / math.Abs(shallow*s.x.P[s.length()])
	nodes, place := s.x.Mesh.Nodes, middle+outward(lead)*min(0.8*math.Abs(float64(lead)-middle), reach)
	i, _ := slices.BinarySearch(nodes, place)
	offset, _ := s.offset(s.x.Mesh.AtNode(s.x.U, i+lead-1), t.state, s.x.P[s.length()])
	y, ν := dense.Complex(offset), complex(shallow, 0)
	apply := func(y []complex128, root, divisor complex128) []complex128 {
		image := make([]complex128, t.n)
		for j, entry := range t.matrix {
			image[j/t.n] += complex(entry, 0) * y[j%t.n] / divisor
		}
		dense.AddScaledComplex(image, -root/divisor, y)
		return image
	}
	for _, root := range rest {
		y = apply(y, root, ν-root)
	}
	ends, scale := s.front.states(s.model, s.x.P), s.naturalScale(s.x, nil, nil)
	a, size, j := 0.0, 0.0, 0
	for v, order := range s.form.Orders {
		if order > 0 && invaders[v] {
			a -= real(apply(y, complex(steep, 0), ν)[j]) * (ends[1-lead][v] - ends[lead][v]) / (scale.Var[v] * scale.Var[v])
			size += math.Abs(real(y[j])) / scale.Var[v]
		}
		j += order
	}
	return a / size
}

// pushedPulledTest finds where the selection changes, and goes on with the other one.
func (t *trail) pushedPulledTest() *test {
	return &test{
		plain: true,
		value: func(s *station) (float64, error) { return s.pushing() },
		found: func(at *station, _ bool) (*station, error) {
			event := at.labelled(PushedPulled, &condition{})
			event.end = string(PushedPulled)
			event.relay = t.handOver(event, t.selecting(pushed+pulled-t.front.selection, t.front.lead), at.x.Clone())
			return event, nil
		},
	}
}

// Pushed reports whether the nonlinear terms drive a front into an unstable state faster than
// small perturbations spread.
func (s *Solution) Pushed() (bool, error) {
	if s.kind == Front && s.front.selection != bistable {
		if _, unstable := s.spreading(s.x.P, s.front.lead); unstable {
			return s.front.selection == pushed, nil
		}
	}
	return false, &Undefined{"pushed or pulled front", "only a front into an unstable state is one or the other"}
}

// Ends gives the uniform states that a front joins, or nil for other solutions.
func (s *Solution) Ends() [][]float64 {
	if s.kind != Front {
		return nil
	}
	return s.front.states(s.model, slices.Clone(s.x.P))
}
