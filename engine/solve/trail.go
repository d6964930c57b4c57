package solve

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
)

// station is a solution on a trail.
type station struct {
	*Solution
	// at is the distance from the start.
	at float64
	// end, if not empty, says why the trail cannot go on. With a relay, another one can.
	end   string
	relay func() (*course, *node, error)

	// glimpsed holds rough Floquet exponents, if none is near the axis.
	glimpsed []complex128
	readings map[*test]float64
	done     map[task]bool
	// searched holds the station before it, if a change of sign since then has been dealt with.
	searched map[*test]*station
	// blind marks a singular point, where only measures can be read.
	blind, reported bool
}

// task is a search that need be made only once.
type task struct {
	test *test
	kind int
}

// The kinds of task: the stretch that ends at a station, its own zero, a dip around it, and the
// stretch to a pole on either side.
const (
	crossingBefore = iota
	zeroHere
	dipHere
	dipAmongZeros
	poleBefore
	poleAfter
)

// once reports whether a task is still to do.
func (s *station) once(k *test, kind int) bool {
	if s.done == nil {
		s.done = map[task]bool{}
	}
	todo := !s.done[task{k, kind}]
	s.done[task{k, kind}] = true
	return todo
}

// test is a function whose zeros are special points.
type test struct {
	// value is 0 within its noise, and NaN where it is not defined.
	value func(*station) (float64, error)
	// raw, if there is one, is the value with its noise.
	raw func(*station) (float64, error)
	// found labels a zero, or gives nil if it means nothing. sharp is false at a jump.
	found func(at *station, sharp bool) (*station, error)
	// locate, if there is one, replaces the search for the zero between two stations.
	locate func(a, b *station) (*station, error)
	// touches counts zeros without a change of sign. plain skips the search for hidden ones.
	touches, plain bool
	// poles marks a test that is infinite at branch points.
	poles bool
	// exponential marks a test whose size has a steep trend of its own.
	exponential bool
	// faint is the value below which a dip is not worth the search.
	faint float64
	// probes holds the last stations at which zeros were sought.
	probes []*station
	// measures marks a test that can be read at blind stations.
	measures bool
}

// errLost reports a special point that cannot be located: the step may have left the branch.
var errLost = errors.New("a test function changes sign, but its zero cannot be located")

// trail is a stretch of a branch along one course, with the means to look between its stations.
type trail struct {
	*course
	ctx        context.Context
	curve      *arclength.Curve
	inspector  *inspector
	stations   []*station
	firstSizes []float64
	// degenerate marks a start at which several modes are neutral.
	degenerate bool
	// lost, if there is one, is told of a zero that cannot be located, which is then no error.
	lost func(a, b *station)
}

func newTrail(ctx context.Context, c *course) *trail {
	curve := c.newCurve(ctx)
	return &trail{course: c, ctx: ctx, curve: curve, inspector: c.inspector(curve.Free)}
}

// arrive makes a station of a node at which the curve has just been linearised.
func (t *trail) arrive(n *node, at float64) (*station, error) {
	t.still(n.X, n.Scale, t.tol)
	t.keepZeros(n)
	if err := t.check(n.X, n.Scale, t.tol); err != nil {
		return nil, err
	}
	s := t.station(n, at)
	if t.hasSideband() && !t.hasty && len(t.conditions) == 0 {
		_, _ = s.sideband.get(func() (sideband, error) { return t.expand(t.curve, n.X) }) // a failure is met again when it is read
	}
	if t.kind == Orbit && !t.hasty && len(t.conditions) == 0 {
		s.glimpsed = s.glance(t.curve.Problem.(*colloc.Solver))
	}
	if t.kind == Front {
		if err := t.refreshEnds(n.X); err != nil {
			return nil, err
		}
	}
	for _, c := range t.conditions {
		if c.guideSlot > 0 {
			guide, err := c.follow(t.ctx, s.Solution)
			if err != nil {
				return nil, err
			}
			c.setGuide(n.X, guide)
		}
	}
	return s, nil
}

// keepZeros removes the rounding from unknowns that were zero at the start and still are.
func (t *trail) keepZeros(n *node) {
	if len(t.stations) == 0 {
		return
	}
	for _, p := range t.unknown {
		if t.kind == BVP && t.stations[0].x.P[p] == 0 {
			n.X.P[p] = denoised(n.X.P[p], 1e-14*n.Scale.P[p])
		}
	}
	if t.firstSizes == nil {
		t.firstSizes = t.stations[0].node.X.Sizes()
	}
	if first := t.firstSizes; slices.Contains(first, 0) {
		now := n.X.Sizes()
		n.X = zeroed(n.X, func(v int) bool { return first[v] == 0 && now[v] < 1e-14*n.Scale.Var[v] })
	}
}

func (t *trail) station(n *node, at float64) *station {
	s := &station{Solution: t.at(n.X), at: at}
	s.node, s.tol = n, max(t.tol, 5*n.Noise)
	return s
}

// between gives the station at a distance that lies between those of two others.
func (t *trail) between(a, b *station, at float64) (*station, error) {
	t.curve.Noise = max(t.noise(), a.node.Noise, b.node.Noise)
	n, err := t.curve.Between(a.node, b.node, (at-a.at)/(b.at-a.at))
	if err != nil {
		return nil, err
	}
	return t.arrive(n, at)
}

func (t *trail) read(k *test, s *station) (float64, error) {
	value, known := s.readings[k]
	if known {
		return value, nil
	}
	if s.blind && !k.measures {
		return math.NaN(), nil
	}
	value, err := k.value(s)
	if err != nil && (fatal(t.ctx, err) || k.measures) {
		return 0, err
	} else if err != nil {
		value = math.NaN()
	}
	s.record(k, value)
	return value, nil
}

func (s *station) record(k *test, value float64) {
	if s.readings == nil {
		s.readings = map[*test]float64{}
	}
	s.readings[k] = value
}

// readAll reads a test at several stations.
func (t *trail) readAll(k *test, stations ...*station) ([]float64, error) {
	values := make([]float64, len(stations))
	for i, s := range stations {
		var err error
		if values[i], err = t.read(k, s); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// labelled returns a station at the same place for a special point.
func (s *station) labelled(label Label, defined *condition) *station {
	if defined != nil && defined.label == "" {
		defined.label = label
	}
	return &station{Solution: s.marked(label, defined), at: s.at, blind: s.blind}
}

// insert adds a station in its place. A special point replaces a plain one that it coincides with,
// and gives way to one with its own label.
func (t *trail) insert(s *station) *station {
	for i, other := range t.stations {
		switch apart := math.Abs(other.at - s.at); {
		case other == s:
			return s
		case s.label != "" && other.label == s.label && apart < 100*t.tol && (s.label != Hopf || sameMode(s.defined, other.defined)):
			return other
		case s.label != "" && other.label == "" && apart == 0:
			s.reported = other.reported
			t.stations[i] = s
			return s
		}
	}
	i := slices.IndexFunc(t.stations, func(other *station) bool { return other.at > s.at })
	if i < 0 {
		i = len(t.stations)
	}
	t.stations = slices.Insert(t.stations, i, s)
	return s
}

func sameMode(a, b *condition) bool {
	return a == nil || b == nil || agree(imag(a.guide.Lambda), imag(b.guide.Lambda), 1e-4)
}
