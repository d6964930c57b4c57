package cont

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Where lists the solutions at which a measure takes a value, in order and each once.
func (b *Branch) Where(ctx context.Context, name string, value float64) ([]*Solution, error) {
	column, err := b.Column(ctx, name)
	if err != nil {
		return nil, err
	}
	m, _ := b.Setup().Measure(name)
	column = slices.DeleteFunc(column, math.IsNaN)
	if len(column) == 0 {
		_, err := m.Of(ctx, b.Points[0].Solution)
		return nil, err
	}
	slack := whereTols * b.Setup().Tol * math.Abs(value)
	if value == 0 {
		slack = whereZeroTols * b.Setup().Tol * dense.MaxAbs(column)
	}
	if len(column) > 1 && slices.Min(column) >= value-slack && slices.Max(column) <= value+slack {
		return nil, fmt.Errorf("%s is %g all along the branch, so it picks out no point", name, value)
	}
	hits, err := b.pointsAtLevel(ctx, m, value, slack)
	if err != nil {
		return nil, err
	}
	solutions := make([]*Solution, len(hits))
	for i, hit := range hits {
		solutions[i] = hit.Solution
		if hit.Solution.OnParent == nil {
			solutions[i] = hit.Solution.Marked(hit.Label(), &Condition{Measure: m, Value: value})
			solutions[i].Original = hit.Solution
		}
	}
	return solutions, nil
}

func (b *Branch) pointsAtLevel(ctx context.Context, m Measure, value, slack float64) (hits []*Point, _ error) {
	for side, segments := range [][]Segment{b.Down, b.Up} {
		for _, segment := range segments {
			l := NewLocator(ctx, segment.Setup)
			found, err := l.pointsAtLevel(segment.Points, m, value, slack)
			if refinable(err) { // the gate now refines
				found, err = l.pointsAtLevel(segment.Points, m, value, slack)
			}
			if err != nil {
				return nil, err
			}
			for _, p := range found {
				hits = append(hits, &Point{Solution: p.Solution, Arclength: float64(2*side-1) * p.Arclength})
			}
		}
	}
	slices.SortStableFunc(hits, func(p, q *Point) int { return cmp.Compare(p.Arclength, q.Arclength) })
	hits = slices.CompactFunc(hits, func(p, q *Point) bool { return math.Abs(p.Arclength-q.Arclength) < samePoint(b.Setup().Tol) })
	last, loop := len(hits)-1, b.Points[len(b.Points)-1].Arclength
	if last > 0 && b.Ends[1] == EndClosed && hits[0].Arclength == 0 && hits[last].Arclength == loop {
		hits = hits[:last]
	}
	return hits, nil
}

// pointsAtLevel finds those among and between some points at which a measure takes a value. Of a stretch on which
// it has that value throughout, it takes none.
func (l *Locator) pointsAtLevel(points []*Point, m Measure, value, slack float64) (found []*Point, _ error) {
	l.Points = nil
	for _, p := range points {
		l.Points = append(l.Points, &Point{Solution: p.Solution, Arclength: p.Arclength, reported: true})
	}
	l.Points = slices.CompactFunc(l.Points, func(a, b *Point) bool { return a.Arclength == b.Arclength })
	var lost error
	l.Lost = func(a, b *Point) {
		lost = fmt.Errorf("%s passes %g between %s and %s, but no solution converges there; compute the branch with a smaller `max_step`",
			m.Name, value, l.Setup.Describe(a.X()), l.Setup.Describe(b.X()))
	}
	test := l.levelTest(m, value, slack, 1)
	err := l.scan(test, math.Inf(-1), true)
	if err != nil || lost != nil {
		return nil, cmp.Or(err, lost)
	}
	readings, err := l.readAll(test, l.Points...)
	if err != nil {
		return nil, err
	}
	for i := 0; i < len(readings); i++ {
		if readings[i] != 0 {
			continue
		}
		first := i
		for i+1 < len(readings) && readings[i+1] == 0 {
			i++
		}
		if l.Points[i].Arclength-l.Points[first].Arclength < longestLevel { // a special point stands for them all
			found = append(found, slices.MaxFunc(l.Points[first:i+1], func(a, b *Point) int { return cmp.Compare(len(a.Label()), len(b.Label())) }))
		}
	}
	for _, p := range found {
		if p.reported {
			continue
		}
		if err := l.admit(p); err != nil {
			return nil, err
		}
	}
	return found, nil
}
