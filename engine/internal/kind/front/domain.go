package front

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
)

var errNoDecay = errors.New("a tail of the front no longer decays: the state at that end has changed its type")

// reaches gives how far each tail extends from the middle, and how far it must for the tolerance.
func (s shape) reaches() (have, need [2]float64, err error) {
	for end := range have {
		have[end] = outward(end) * (float64(end) - s.middle()) * s.length()
		need[end], err = s.neededReach(end)
		if err != nil {
			break
		}
	}
	return have, need, err
}

// neededReach measures a tail while it is well above the mesh's error, and extrapolates from there.
func (s shape) neededReach(end int) (float64, error) {
	f, p, places := s.f, s.x.P, featurePlaces(s.x)
	t, err := f.tailAt(p, end, 0)
	if err != nil {
		return 0, err
	}
	roots, _ := f.allowed(t, p, end)
	slowest := math.Inf(1)
	for _, ν := range roots {
		slowest = min(slowest, -outward(end)*real(ν))
	}
	if !(slowest > 0) {
		return 0, errNoDecay
	}
	core := func(level float64, chosen []bool) (reach float64) {
		for j, departure := range s.departures(places, end, chosen) {
			if departure > level {
				reach = max(reach, outward(end)*(places[j]-s.middle())*s.length())
			}
		}
		return reach
	}
	target, longest := cutTols*s.tol, math.Inf(1)
	if end == f.lead && f.selection == pushed {
		// The speed rules out the shallow mode, which must not drown in rounding before the end.
		invaders, floor := f.invaders(p), floorAtZero
		for v, invades := range invaders {
			if invades && t.state[v] != 0 {
				floor = floorBesideState
			}
		}
		target = max(s.tol, floor)
		longest = core(coreLevel, invaders) - math.Log(max(floor, cutTols*s.tol))/math.Abs(p[f.partner()])
	}
	wide := core(measuredLevel, nil)
	return min(max(wide+math.Log(measuredLevel/target)/slowest, leastReach*wide), longest), nil
}

// warnIfCut tells of a pushed front whose domain has to end before a long tail does.
func (s shape) warnIfCut(ctx context.Context) bool {
	if s.f.selection != pushed {
		return false
	}
	places := featurePlaces(s.x)
	rest := s.departures(places, s.f.lead, nil)[s.f.lead*(len(places)-1)]
	cut := rest > warnedCut*max(s.tol, floorBesideState)
	if cut {
		report.Warn(ctx, "one tail of the front%s is far longer than the one that selects the speed, and is cut off at %.0e of its size; "+
			"errors may be as large", system.AtParams(s.f.system.Model, s.x.P), rest)
	}
	return cut
}

// checkDomain refuses a front that has outgrown its domain in one step.
func (s shape) checkDomain() error {
	have, need, err := s.reaches()
	if err != nil {
		return err
	}
	short := have[left] < shortestShare*need[left] || have[right] < shortestShare*need[right]
	long := s.f.selection == pushed && have[s.f.lead] > longestPushed*need[s.f.lead]
	if short || long {
		return cont.ErrTooLong
	}
	return nil
}

// refitted gives the profile on a domain that suits it, or nil if its own does.
func (s shape) refitted() (*Vector, error) {
	have, need, err := s.reaches()
	margins := [2]float64{usualMargin, usualMargin}
	if s.f.selection == pushed {
		margins[s.f.lead] = pushedMargin
	}
	fits := func(end int) bool {
		return have[end] >= need[end] && have[end] < math.Pow(margins[end], excessMargins)*need[end]
	}
	if err != nil || fits(left) && fits(right) {
		return nil, err
	}
	return s.onDomain(margins[left]*need[left], margins[right]*need[right]), nil
}

// onDomain gives the profile from so far before its middle to so far after it.
func (s shape) onDomain(before, after float64) *Vector {
	mesh, stretch := colloc.MeshOf(s.x), (before+after)/s.length()
	old := func(place float64) float64 { return s.middle() - before/s.length() + place*stretch }
	quarters := []float64{0, 0.25, 0.5, 0.75, 1}
	nodes := slices.Clone(quarters)
	for _, node := range mesh.Nodes {
		place := (node - old(0)) / stretch
		taken := func(quarter float64) bool { return math.Abs(quarter-place) < sameNode }
		if place > 0 && place < 1 && !slices.ContainsFunc(quarters, taken) {
			nodes = append(nodes, place)
		}
	}
	slices.Sort(nodes)
	p := slices.Clone(s.x.P)
	p[s.f.system.Length()] *= stretch
	mesh = mesh.WithNodes(nodes).NoWiderThan(s.f.widest(p))
	u := mesh.Project(func(dst []float64, v, d int, places []float64) {
		for j, place := range places {
			dst[j] = s.extended(old(place), v, d) * math.Pow(stretch, float64(d))
		}
	})
	return &Vector{P: p, U: u, Space: mesh}
}

// extended gives derivative d of a variable, outside the domain too. A tail that selects the speed must
// not be cut off, since the condition on it is relative to its size.
func (s shape) extended(place float64, v, d int) float64 {
	if place >= 0 && place <= 1 {
		return colloc.DerivativeAt(s.x, v, d, place)
	}
	end := int(scalar.Clamp(place, 0, 1))
	state, tail := s.f.states(s.x.P)[end][v], 0.0
	if end == s.f.lead && s.f.selected() {
		rate := s.x.P[s.f.decay()] * s.length()
		tail = (colloc.DerivativeAt(s.x, v, 0, float64(end)) - state) * math.Exp(rate*(place-float64(end))) * math.Pow(rate, float64(d))
	}
	if d > 0 {
		return tail
	}
	return state + tail
}

// widest bounds the intervals, since a leading tail selects the speed however small it is.
func (f *formulation) widest(p []float64) float64 {
	if !f.selected() {
		return 1
	}
	return max(decayLengths/math.Abs(p[f.decay()]*p[f.system.Length()]), narrowestBound)
}

// resolvingTail gives x on a mesh whose intervals keep to that bound.
func (f *formulation) resolvingTail(x *Vector) *Vector {
	return x.On(colloc.MeshOf(x).NoWiderThan(f.widest(x.P)))
}

// Fit gives x on a domain that suits the setup's tolerance.
func (f *formulation) Fit(setup *cont.Setup, x *Vector) *Vector {
	moved, _ := f.at(x, setup.Tol).refitted()
	return cmp.Or(moved, x)
}

// Finish solves again until the domain suits the front.
func (f *formulation) Finish(ctx context.Context, s *cont.Solution) (*cont.Solution, error) {
	for range mostRefits {
		x, err := f.at(s.X, s.Tol).refitted()
		if x == nil {
			return s, err
		}
		x, err = cont.Converge(f, cont.NewCurve(ctx, f, f.system.Unknown, s.Tol), x)
		if err != nil {
			return nil, err
		}
		s = cont.NewSolution(f, x, s.Tol)
	}
	return nil, errors.New("the front does not settle to its end states on any domain")
}
