package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/scalar"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// frontPlaces gives values of s that show every feature of a front.
func frontPlaces(x *vector) []float64 { return x.Mesh.Split(func(int) int { return 8 }).Nodes }

// departures gives, at each place, the largest distance of a variable from an end state, over
// that variable's largest. It counts the chosen variables, or all.
func (s *Solution) departures(places []float64, end int, chosen []bool) []float64 {
	state, result, values := s.front.states(s.model, s.x.P)[end], make([]float64, len(places)), make([]float64, len(places))
	for v, size := range s.x.Sizes() {
		if chosen != nil && !chosen[v] {
			continue
		}
		s.x.Sample(values, v, 0, places)
		for j := range values {
			values[j] -= state[v]
		}
		largest := max(dense.MaxAbs(values), 1e-4*size, 1e-12*dense.MaxAbs(s.x.U))
		for j, value := range values {
			result[j] = max(result[j], math.Abs(value)/largest)
		}
	}
	return result
}

// frontMiddle gives the s at which a front is halfway between its ends, or a pulse has its peak.
func (s *Solution) frontMiddle() float64 {
	middle, _ := s.middle.get(func() (float64, error) {
		ends, places := s.front.states(s.model, s.x.P), frontPlaces(s.x)
		jump := slices.Clone(ends[right])
		dense.AddScaled(jump, -1, ends[left])
		offset := func(place float64) []float64 {
			state := stateAt(s.x, place)
			dense.AddScaled(state, -1, ends[left])
			return state
		}
		rising := func(place float64) bool { return dense.Dot(offset(place), jump) < dense.Dot(jump, jump)/2 }
		j := slices.IndexFunc(places, func(place float64) bool { return !rising(place) })
		if slices.Equal(ends[left], ends[right]) {
			height, highest := 0.0, 0
			for i, place := range places {
				for v, value := range offset(place) {
					if math.Abs(value) > math.Abs(height) {
						j, height, highest = i, value, v
					}
				}
			}
			rising = func(place float64) bool {
				var slope [1]float64
				s.x.Sample(slope[:], highest, 1, []float64{place})
				return slope[0]*height > 0
			}
			if rising(places[j]) {
				j++
			}
		}
		j = min(max(j, 1), len(places)-1)
		middle, _ := scalar.Bisect(rising, places[j-1], places[j], 0)
		return middle, nil
	})
	return middle
}

var errNoDecay = errors.New("a tail of the front no longer decays: the state at that end has changed its type")

// reaches gives how far each tail extends from the middle, and how far it must for the tolerance.
// A tail is measured while it is well above the mesh's error, and extrapolated from there.
func (s *Solution) reaches() (have, need [2]float64, err error) {
	const measured = 1e-3
	places, middle, length := frontPlaces(s.x), s.frontMiddle(), s.x.P[s.length()]
	for end := range have {
		t, err := s.tailAt(s.x.P, end, 0)
		if err != nil {
			return have, need, err
		}
		roots, _ := s.allowed(t, s.x.P, end)
		slowest, target := math.Inf(1), 0.01*s.tol
		for _, ν := range roots {
			slowest = min(slowest, -outward(end)*real(ν))
		}
		if !(slowest > 0) {
			return have, need, errNoDecay
		}
		core := func(level float64, chosen []bool) (core float64) {
			for j, departure := range s.departures(places, end, chosen) {
				if departure > level {
					core = max(core, outward(end)*(places[j]-middle)*length)
				}
			}
			return core
		}
		longest := math.Inf(1)
		if end == s.front.lead && s.front.selection == pushed {
			// The speed rules out the shallow mode, which must not drown in rounding before the end.
			invaders, floor := s.invaders(s.x.P), 1e-10
			for v, invades := range invaders {
				if invades && t.state[v] != 0 {
					floor = 1e-7
				}
			}
			target, longest = max(s.tol, floor), core(0.3, invaders)-math.Log(max(floor, s.tol/100))/math.Abs(s.x.P[s.front.partner(s.model)])
		}
		wide := core(measured, nil)
		have[end] = outward(end) * (float64(end) - middle) * length
		need[end] = min(max(wide+math.Log(measured/target)/slowest, 1.2*wide), longest)
	}
	return have, need, nil
}

// warnIfCut tells of a pushed front whose domain has to end before a long tail does.
func (s *Solution) warnIfCut(ctx context.Context) bool {
	if s.kind != Front || s.front.selection != pushed {
		return false
	}
	places := frontPlaces(s.x)
	rest := s.departures(places, s.front.lead, nil)[s.front.lead*(len(places)-1)]
	if rest > 100*max(s.tol, 1e-7) {
		warn(ctx, fmt.Sprintf("one tail of the front%s is far longer than the one that selects the speed, and is cut off at %.0e of its size; errors may be as large", s.atParams(s.x.P), rest))
	}
	return rest > 100*max(s.tol, 1e-7)
}

// vetDomain refuses a front that has outgrown its domain in one step.
func (s *Solution) vetDomain() error {
	have, need, err := s.reaches()
	if err == nil && (have[left] < 0.85*need[left] || have[right] < 0.85*need[right] || s.front.selection == pushed && have[s.front.lead] > 1.4*need[s.front.lead]) {
		return errTooLong
	}
	return err
}

// refitted gives the front on a domain that suits it, or nil if its own does.
func (s *Solution) refitted() (*vector, error) {
	have, need, err := s.reaches()
	margins := [2]float64{1.25, 1.25}
	if s.front.selection == pushed {
		margins[s.front.lead] = 1.12
	}
	fits := func(end int) bool { return have[end] >= need[end] && have[end] < math.Pow(margins[end], 2.5)*need[end] }
	if err != nil || fits(left) && fits(right) {
		return nil, err
	}
	length, middle := s.x.P[s.length()], s.frontMiddle()
	before, after := margins[left]*need[left], margins[right]*need[right]
	stretch := (before + after) / length
	old := func(place float64) float64 { return middle - before/length + place*stretch }
	nodes := []float64{0, 0.25, 0.5, 0.75, 1}
	for _, node := range s.x.Mesh.Nodes {
		place := (node - old(0)) / stretch
		if place > 0 && place < 1 && !slices.ContainsFunc(nodes[:5], func(other float64) bool { return math.Abs(other-place) < 1e-6 }) {
			nodes = append(nodes, place)
		}
	}
	slices.Sort(nodes)
	x := &vector{P: slices.Clone(s.x.P)}
	x.P[s.length()] *= stretch
	x.Mesh = s.x.Mesh.WithNodes(nodes).NoWiderThan(s.widest(x))
	x.U = x.Mesh.Project(func(dst []float64, v, d int, places []float64) {
		for j, place := range places {
			if place = old(place); place >= 0 && place <= 1 {
				s.x.Sample(dst[j:], v, d, []float64{place})
				dst[j] *= math.Pow(stretch, float64(d))
			} else {
				dst[j] = s.beyond(place, v, d) * math.Pow(stretch, float64(d))
			}
		}
	})
	return x, nil
}

// suited gives a front's unknowns on a domain that suits the course, and any others as they are.
func (c *course) suited(x *vector) *vector {
	if c.kind == Front {
		if moved, _ := c.at(x).refitted(); moved != nil {
			return moved
		}
	}
	return x
}

// beyond gives derivative d of a variable outside the domain. A tail that selects the speed must
// not be cut off, since the condition on it is relative to its size.
func (s *Solution) beyond(place float64, v, d int) float64 {
	end := int(min(max(place, 0), 1))
	state, tail := s.front.states(s.model, s.x.P)[end][v], 0.0
	if end == s.front.lead && s.front.selected() {
		rate := s.x.P[s.model.Index(model.Decay)] * s.x.P[s.length()]
		tail = (stateAt(s.x, float64(end))[v] - state) * math.Exp(rate*(place-float64(end))) * math.Pow(rate, float64(d))
	}
	if d > 0 {
		return tail
	}
	return state + tail
}

// widest bounds the intervals, since a leading tail selects the speed however small it is.
func (h *shape) widest(x *vector) float64 {
	if !h.front.selected() {
		return 1
	}
	return max(4/math.Abs(x.P[h.model.Index(model.Decay)]*x.P[h.length()]), 1e-3)
}

// fitDomain solves again until the domain suits the front.
func (s *Solution) fitDomain(ctx context.Context) (*Solution, error) {
	for range 30 {
		if err := s.refreshEnds(s.x); err != nil {
			return nil, err
		}
		c := s.curve(ctx, s.unknown, s.tol)
		s.still(s.x, s.naturalScale(s.x, c.Free, nil), s.tol)
		x, err := s.refitted()
		if x == nil {
			return s, err
		}
		if x, err = s.converge(c, x); err != nil {
			return nil, err
		}
		s = s.solution(x, s.tol)
	}
	return nil, errors.New("the front does not settle to its end states on any domain")
}

// watchDomain hands a front over to a new leg if its domain no longer suits it, or the state
// ahead of it has become unstable.
func (w *walker) watchDomain(here *station) error {
	x, err := here.refitted()
	h := w.shape
	if here.x.P[w.speed()] == 0 {
		h = w.centring(here.x)
	}
	if h != w.shape && x == nil && err == nil {
		x = here.x.Clone()
	}
	for end := left; end <= right && x == nil && err == nil && w.front.selection == bistable; end++ {
		if spread, unstable := w.spreading(here.x.P, end); unstable && outward(end)*(here.x.P[w.speed()]-spread.speed) > 0 {
			h, x = w.selecting(pushed, end), here.x.Clone()
			spread.steepen(h, x)
		}
	}
	if x != nil {
		here.end, here.relay = "domain", w.handOver(here, h, x)
		w.end = here.end
	}
	return err
}

// handOver goes on from a station with another shape or domain, in the same direction.
func (t *trail) handOver(from *station, h *shape, x *vector) func() (*course, *node, error) {
	c := t.reshaped(h)
	return func() (*course, *node, error) {
		curve, hint, x := c.newCurve(t.ctx), &vector{}, c.suited(x)
		scale := c.startScale(x, curve.Free)
		for _, p := range t.moving {
			scale.P[p] = from.node.Scale.P[p]
		}
		if math.Abs(from.node.Slope(c.vary.slot)) > 1e-2 {
			curve.Pins = []int{c.vary.slot}
		}
		x, err := curve.Polish(x.On(x.Mesh.NoWiderThan(h.widest(x))), scale)
		if err == nil {
			err = h.refreshEnds(x)
		}
		if err != nil {
			return nil, nil, err
		}
		hint.Shape(x)
		copy(hint.P, from.node.T.P)
		curve.Pins = nil
		n, err := curve.NodeAt(x, hint, scale)
		if err == nil && dense.Dot(c.heading(n, scale), t.heading(from.node, scale)) < 0 { // at a fold only the profile tells
			n = n.Reversed()
		}
		return c, n, err
	}
}
