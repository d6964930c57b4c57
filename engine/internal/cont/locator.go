package cont

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// Locator holds the points of a segment, with the means to find others between them.
type Locator struct {
	Context context.Context
	Setup   *Setup
	Curve   *arclength.Curve
	Points  []*Point
	// Lost, if there is one, is told of a zero that cannot be located, which is then no error.
	Lost func(a, b *Point)

	gate                Gate
	noise, tangentNoise float64
	firstSizes          []float64
}

// NewLocator begins with no points.
func NewLocator(ctx context.Context, setup *Setup) *Locator {
	curve := setup.Curve(ctx)
	return &Locator{
		Context: ctx, Setup: setup, Curve: curve,
		gate: setup.Formulation.Gate(curve.Free), noise: curve.Noise, tangentNoise: setup.tangentNoise(),
	}
}

// Fatal reports an error after which nothing else should be tried.
func (l *Locator) Fatal(err error) bool { return report.IsFatal(l.Context, err) }

// Last is the furthest point.
func (l *Locator) Last() *Point { return l.Points[len(l.Points)-1] }

// Recent gives the last few points.
func (l *Locator) Recent(count int) []*Point { return l.Points[max(len(l.Points)-count, 0):] }

// PointAt makes a point of a node.
func (c *Setup) PointAt(n *Node, arclength float64) *Point {
	s := c.At(n.X)
	s.Node = n
	s.Tol = max(c.Tol, noiseError*n.Noise)
	return &Point{Solution: s, Arclength: arclength}
}

// arrive makes a point of a node at which the curve has just been linearised.
func (l *Locator) arrive(n *Node, arclength float64) (*Point, error) {
	f := l.Setup.Formulation
	if err := Accept(f, n.X, n.Scale, l.Setup.Tol); err != nil {
		return nil, err
	}
	l.keepZeros(n)
	p := l.Setup.PointAt(n, arclength)
	if observer, has := f.(Observer); has {
		if err := observer.Observe(l, p); err != nil {
			return nil, err
		}
	}
	for _, c := range l.Setup.Conditions {
		if c.ReferenceSlot == 0 {
			continue
		}
		reference, err := c.equation(f).Follow(l.Context, p.Solution)
		if err != nil {
			return nil, err
		}
		c.SetReference(n.X, reference)
	}
	return p, nil
}

// keepZeros removes the rounding from unknowns that were zero at the start and still are.
func (l *Locator) keepZeros(n *Node) {
	if len(l.Points) == 0 {
		return
	}
	sys, first := l.Setup.System(), l.Points[0]
	for _, p := range sys.Unknown {
		if sys.Settable(p) && first.X().P[p] == 0 {
			n.X.P[p] = scalar.Chop(n.X.P[p], rounding*n.Scale.P[p])
		}
	}
	if l.firstSizes == nil {
		l.firstSizes = first.Node().X.Sizes()
	}
	if slices.Contains(l.firstSizes, 0) {
		now := n.X.Sizes()
		n.X = n.X.Zeroed(func(v int) bool { return l.firstSizes[v] == 0 && now[v] < rounding*n.Scale.Var[v] })
	}
}

// assumeNoise gives the curve the noise that was measured at two points.
func (l *Locator) assumeNoise(a, b *Point) {
	l.Curve.Noise = max(l.noise, a.Node().Noise, b.Node().Noise)
}

// Between gives the point at an arclength that lies between those of two others.
func (l *Locator) Between(a, b *Point, arclength float64) (*Point, error) {
	l.assumeNoise(a, b)
	n, err := l.Curve.Between(a.Node(), b.Node(), (arclength-a.Arclength)/(b.Arclength-a.Arclength))
	if err != nil {
		return nil, err
	}
	return l.arrive(n, arclength)
}

// Insert adds a point in its place, and returns the one that then stands there. A special point replaces a plain
// one that it coincides with, and gives way to one with its own label.
func (l *Locator) Insert(p *Point) *Point {
	for i, other := range l.Points {
		apart := math.Abs(other.Arclength - p.Arclength)
		switch {
		case other == p:
			return p
		case p.Label() == "":
		case other.Label() == p.Label() && apart < samePoint(l.Setup.Tol) && !distinct(p.Solution.Condition, other.Solution.Condition):
			return other
		case other.Label() == "" && apart == 0:
			p.reported = other.reported
			l.Points[i] = p
			return p
		}
	}
	i := slices.IndexFunc(l.Points, func(other *Point) bool { return other.Arclength > p.Arclength })
	if i < 0 {
		i = len(l.Points)
	}
	l.Points = slices.Insert(l.Points, i, p)
	return p
}

// distinct reports whether two conditions at one place concern different modes.
func distinct(a, b *Condition) bool {
	return a != nil && b != nil && a.Multiple && !SameFrequency(imag(a.Reference.Lambda), imag(b.Reference.Lambda))
}

// SameFrequency reports whether two frequencies at a special point are those of one mode.
func SameFrequency(a, b float64) bool { return scalar.Agree(a, b, sameMode) }

// FirstFrom gives the index of the first point at or beyond an arclength, or of the last if there is none.
func (l *Locator) FirstFrom(arclength float64) int {
	i, _ := slices.BinarySearchFunc(l.Points, arclength, func(p *Point, at float64) int { return cmp.Compare(p.Arclength, at) })
	return min(i, len(l.Points)-1)
}

// Beside reports whether a singular point with one of the labels is so near as to be this one.
func (l *Locator) Beside(at *Point, labels ...Label) bool {
	return l.within(at, SingularReach, labels...)
}

func (l *Locator) within(at *Point, distance float64, labels ...Label) bool {
	return slices.ContainsFunc(l.Points, func(p *Point) bool {
		return math.Abs(p.Arclength-at.Arclength) <= distance && slices.Contains(labels, p.Label())
	})
}
