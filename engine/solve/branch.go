package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Branch is a curve of solutions.
type Branch struct {
	points []*station
	// start is the index of the point from which the branch was computed.
	start int
	// switched marks a start that is a special point of another branch.
	switched bool
	ends     [2]string
	// down holds the legs that run against the order of the points, and up the others.
	down, up []leg
}

// newBranch joins the trips from one start. The first may be nil.
func newBranch(down, up *trip, switched bool) *Branch {
	b := &Branch{switched: switched, ends: [2]string{endStart, up.end}, up: up.legs}
	if down != nil {
		b.ends[0], b.down = down.end, down.legs
	}
	b.points = join(b.down, -1, true)
	b.start = len(b.points)
	b.points = append(b.points, join(b.up, 1, false)...)
	return b
}

// join lists the stations of legs in the order of the branch, each place once.
func join(legs []leg, sign float64, skipFirst bool) (points []*station) {
	for i, leg := range legs {
		for j, s := range leg.stations {
			if j > 0 || i == 0 && !skipFirst {
				points = append(points, &station{Solution: s.Solution, at: sign * s.at})
			}
		}
	}
	if sign < 0 {
		slices.Reverse(points)
	}
	return points
}

// Len is the number of solutions.
func (b *Branch) Len() int { return len(b.points) }

// At gives a solution by its index, from 0.
func (b *Branch) At(i int) *Solution { return b.points[i].Solution }

// Ends says why each end is where it is: "start", "range", "closed", "steps", "stopped",
// "interrupted", "positive", "merged", "failed", or a label.
func (b *Branch) Ends() [2]string { return b.ends }

// Vary names the quantity that was varied.
func (b *Branch) Vary() string { return b.up[0].vary.name }

// Moving names the parameters, periods and speeds that change along the branch, the varied one first.
func (b *Branch) Moving() []string {
	names := []string{b.Vary()}
	for _, p := range slices.Sorted(slices.Values(b.up[0].moving)) {
		if name := b.up[0].nameOf(p); name != "" && name != b.Vary() {
			names = append(names, name)
		}
	}
	return names
}

// Keeps says what holds along a tracked curve: a label, or a measure and its value. It is empty
// for other branches.
func (b *Branch) Keeps() string {
	var parts []string
	if c := b.up[0].course; c.flat && c.periodic() {
		parts = append(parts, string(Hopf))
	}
	for _, c := range b.up[0].conditions {
		if parts = append(parts, string(c.label)); c.label == "" {
			parts[len(parts)-1] = fmt.Sprintf("%s = %g", c.measure.name, c.value)
		}
	}
	return strings.Join(parts, ", ")
}

// PlainMeasures lists the measures that a table of the branch shows: those that it has already,
// and that do not follow from others.
func (b *Branch) PlainMeasures() []string {
	c := b.up[0].course
	return namesOf(slices.DeleteFunc(c.measures(c.monitors), func(m measure) bool {
		prefix, _, ofVariable := strings.Cut(m.field, ".")
		switch {
		case ofVariable:
			return c.kind == Equilibrium || prefix != "max" && prefix != "min" && m.slot < 0
		case m.field == "period" || m.field == "lyapunov":
			return c.kind != Orbit && (c.kind != Equilibrium || c.keeps(Hopf) == nil)
		case m.field == "wavelength" || m.field == "speed":
			return c.kind == Equilibrium && c.keeps(Instability) == nil
		case m.field == "group_velocity" || m.field == "phase_diffusion":
			return !c.hasSideband()
		}
		return m.field == "max_growth" || m.field == "wavenumber"
	}))
}

// Find lists the special points with a label, in order.
func (b *Branch) Find(label Label) (found []*Solution) {
	for _, point := range b.points {
		if point.label == label {
			found = append(found, point.Solution)
		}
	}
	return found
}

// First gives the special point with a label that is nearest to the start along the branch, or nil.
// The point at which the branch was switched onto comes last.
func (b *Branch) First(label Label) (first *Solution) {
	least, loop := math.Inf(1), math.Inf(1)
	if b.ends[0] == endClosed {
		loop = b.points[len(b.points)-1].at
	}
	for i, point := range b.points {
		along := min(math.Abs(point.at), loop-point.at)
		if i == b.start && b.switched {
			along = math.MaxFloat64
		}
		if point.label == label && along <= least {
			first, least = point.Solution, along
		}
	}
	return first
}

// Column gives a measure at every solution, with NaN where one does not have it.
func (b *Branch) Column(ctx context.Context, name string) ([]float64, error) {
	m, err := b.up[0].measure(name, b.up[0].monitors)
	column := make([]float64, len(b.points))
	for i := 0; i < len(column) && err == nil; i++ {
		progress(ctx, func() string { return fmt.Sprintf("%s at point %d of %d", name, i+1, len(column)) })
		column[i], err = m.orNaN(ctx, b.At(i))
	}
	return column, err
}

// Where lists the solutions at which a measure takes a value, in order and each once.
func (b *Branch) Where(ctx context.Context, name string, value float64) ([]*Solution, error) {
	column, err := b.Column(ctx, name)
	if err != nil {
		return nil, err
	}
	m, _ := b.up[0].measure(name, b.up[0].monitors)
	column = slices.DeleteFunc(column, math.IsNaN)
	if len(column) == 0 {
		_, err := m.of(ctx, b.At(0))
		return nil, err
	}
	slack := 0.01 * b.up[0].tol * math.Abs(value)
	if value == 0 {
		slack = 1e-4 * b.up[0].tol * max(slices.Max(column), -slices.Min(column))
	}
	if len(column) > 1 && slices.Min(column) >= value-slack && slices.Max(column) <= value+slack {
		return nil, fmt.Errorf("%s is %g all along the branch, so it picks out no point", name, value)
	}
	var hits []*station
	for side, legs := range [][]leg{b.down, b.up} {
		for _, leg := range legs {
			t := newTrail(ctx, leg.course)
			found, err := leg.where(t, m, value, slack)
			if _, refinable := errors.AsType[*residualError](err); refinable { // the gate now refines
				found, err = leg.where(t, m, value, slack)
			}
			if err != nil {
				return nil, err
			}
			for _, s := range found {
				hits = append(hits, &station{Solution: s.Solution, at: float64(2*side-1) * s.at})
			}
		}
	}
	slices.SortStableFunc(hits, func(a, b *station) int { return cmp.Compare(a.at, b.at) })
	hits = slices.CompactFunc(hits, func(a, b *station) bool { return math.Abs(a.at-b.at) < 1e-7 })
	if n := len(hits); n > 1 && b.ends[1] == endClosed && hits[0].at == 0 && hits[n-1].at == b.points[len(b.points)-1].at {
		hits = hits[:n-1]
	}
	solutions := make([]*Solution, len(hits))
	for i, hit := range hits {
		if solutions[i] = hit.Solution; hit.twin == nil {
			solutions[i] = hit.marked(hit.label, &condition{measure: m, value: value})
			solutions[i].special = hit.Solution
		}
	}
	return solutions, nil
}

// where finds the stations of a leg at which a measure takes a value. Of a stretch on which it
// has that value throughout, it takes none.
func (l leg) where(t *trail, m measure, value, slack float64) (found []*station, err error) {
	t.stations = nil
	for _, s := range l.stations {
		t.stations = append(t.stations, &station{Solution: s.Solution, at: s.at, reported: true})
	}
	t.stations = slices.CompactFunc(t.stations, func(a, b *station) bool { return a.at == b.at })
	t.lost = func(a, b *station) {
		err = fmt.Errorf("%s passes %g between %s and %s, but no solution converges there; compute the branch with a smaller `max_step`",
			m.name, value, t.describe(a.x, t.moving), t.describe(b.x, t.moving))
	}
	k := t.levelTest(m, value, slack)
	if failure := t.scan(k, math.Inf(-1), true); failure != nil || err != nil {
		return nil, cmp.Or(failure, err)
	}
	readings, err := t.readAll(k, t.stations...)
	for i := 0; i < len(readings); i++ {
		first := i
		for readings[first] == 0 && i+1 < len(readings) && readings[i+1] == 0 {
			i++
		}
		if readings[first] == 0 && t.stations[i].at-t.stations[first].at < 1e-3 {
			found = append(found, slices.MaxFunc(t.stations[first:i+1], func(a, b *station) int { return cmp.Compare(len(a.label), len(b.label)) }))
		}
	}
	for _, s := range found {
		if !s.reported && err == nil {
			err = t.admit(s)
		}
	}
	return found, err
}
