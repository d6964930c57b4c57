package cont

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rpslua/rpslua/engine/internal/report"
)

// Branch is a curve of solutions. It is immutable.
type Branch struct {
	// Points run from one end to the other. Their arclength is negative before the start.
	Points []*Point
	// Start is the index of the point from which the branch was computed.
	Start int
	// Switched marks a start that is a special point of another branch.
	Switched bool
	Ends     [2]string
	// Down holds the segments that run against the order of the points, and Up the others.
	Down, Up []Segment
}

// newBranch joins the halves from one start. The first may be nil.
func newBranch(down, up *HalfBranch, switched bool) *Branch {
	b := &Branch{Switched: switched, Ends: [2]string{EndStart, up.End}, Up: up.Segments}
	if down != nil {
		b.Ends[0] = down.End
		b.Down = down.Segments
	}
	b.Points = afterStart(b.Down, -1)
	slices.Reverse(b.Points)
	b.Start = len(b.Points)
	start := &Point{Solution: up.First()}
	if start.Label() == "" && len(b.Down) > 0 && down.First().Label != "" { // only that side has shown what it is
		start.Solution = down.First()
	}
	b.Points = slices.Concat(b.Points, []*Point{start}, afterStart(b.Up, 1))
	return b
}

// afterStart lists the points of segments, each place once, with the arclength times a sign.
func afterStart(segments []Segment, sign float64) (points []*Point) {
	for _, segment := range segments {
		for _, p := range segment.Points[1:] {
			points = append(points, &Point{Solution: p.Solution, Arclength: sign * p.Arclength})
		}
	}
	return points
}

// Setup is that of the segment which begins at the start.
func (b *Branch) Setup() *Setup { return b.Up[0].Setup }

// Moving names the parameters and slots that change along the branch, the primary one first.
func (b *Branch) Moving() []string {
	setup := b.Setup()
	names := []string{setup.Primary.Name}
	for _, p := range slices.Sorted(slices.Values(setup.Free)) {
		if name := setup.System().NameOf(p); name != "" && name != names[0] {
			names = append(names, name)
		}
	}
	return names
}

// Keeps says what holds along a tracked curve: labels, or measures with their values.
func (b *Branch) Keeps() string {
	var parts []string
	if label := b.Setup().Formulation.Traits().Keeps; label != "" {
		parts = append(parts, string(label))
	}
	for _, c := range b.Setup().Conditions {
		parts = append(parts, cmp.Or(string(c.Label), fmt.Sprintf("%s = %g", c.Measure.Name, c.Value)))
	}
	return strings.Join(parts, ", ")
}

// TabledMeasures lists the measures that a table of the branch shows.
func (b *Branch) TabledMeasures() []string {
	setup := b.Setup()
	all := measuresOf(setup.Formulation, setup.Monitors)
	return namesOf(slices.DeleteFunc(all, func(m Measure) bool { return m.Tabled != nil && !m.Tabled(setup) }))
}

// Find lists the special points with a label, in order.
func (b *Branch) Find(label Label) (found []*Solution) {
	for _, p := range b.Points {
		if p.Label() == label {
			found = append(found, p.Solution)
		}
	}
	return found
}

// First gives the special point with a label that is nearest to the start along the branch, or nil.
// The point at which the branch was switched onto comes last.
func (b *Branch) First(label Label) (first *Solution) {
	least, loop := math.Inf(1), math.Inf(1)
	if b.Ends[0] == EndClosed {
		loop = b.Points[len(b.Points)-1].Arclength
	}
	for i, p := range b.Points {
		along := min(math.Abs(p.Arclength), loop-p.Arclength)
		if i == b.Start && b.Switched {
			along = math.MaxFloat64
		}
		if p.Label() == label && along <= least {
			first, least = p.Solution, along
		}
	}
	return first
}

// Column gives a measure at every solution, with NaN where one does not have it.
func (b *Branch) Column(ctx context.Context, name string) ([]float64, error) {
	m, err := b.Setup().Measure(name)
	column := make([]float64, len(b.Points))
	for i := 0; i < len(column) && err == nil; i++ {
		report.Progress(ctx, func() string { return fmt.Sprintf("%s at point %d of %d", name, i+1, len(column)) })
		column[i], err = m.orNaN(ctx, b.Points[i].Solution)
	}
	return column, err
}
