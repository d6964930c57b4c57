package cont

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// signature describes a solution by its named free slots, and by what its kind adds.
func (c *Setup) signature(x *Vector, scale Scale) (mark []float64) {
	for _, p := range slices.Sorted(slices.Values(c.Free)) {
		if c.System().NameOf(p) != "" {
			mark = append(mark, x.P[p]/scale.P[p])
		}
	}
	return append(mark, c.Formulation.Signature(x, scale.Var)...)
}

// Heading gives the rate at which the signature changes along a node's tangent, up to a positive factor.
func (c *Setup) Heading(n *Node, scale Scale) []float64 {
	rate := c.signature(n.Ahead(headingStep), scale)
	dense.AddScaled(rate, -1, c.signature(n.Ahead(-headingStep), scale))
	return rate
}

// home is the start of a branch that may come back to it.
type home struct {
	point *Point
	// scale is that in which signatures are taken, and mark the start's own.
	scale Scale
	mark  []float64
	// passage rises through zero where the branch passes the start, heading the same way.
	passage *TestFunction
}

func (s *Stepper) newHome() *home {
	start := s.Locator.Points[0]
	h := &home{point: start, scale: start.Node().Scale}
	h.mark = s.Locator.Setup.signature(start.Node().X, h.scale)
	offset := func(p *Point) []float64 {
		mark := s.Locator.Setup.signature(p.Node().X, h.scale)
		dense.AddScaled(mark, -1, h.mark)
		return mark
	}
	heading := offset(s.Locator.Last())
	h.passage = &TestFunction{Measures: true, Value: func(p *Point) (float64, error) { return dense.Dot(offset(p), heading), nil }}
	return h
}

// findClosing ends a branch that comes back to its start, heading the same way.
func (s *Stepper) findClosing() error {
	l := s.Locator
	if len(l.Points) < 2 {
		return nil
	}
	if s.home == nil {
		s.home = s.newHome()
	}
	for i := 1; i < len(l.Points); i++ {
		a, b := l.Points[i-1], l.Points[i]
		if a.Arclength < s.Window || a == s.home.point || b.Solution.Formulation != l.Setup.Formulation || !s.mayPassHome(a, b) {
			continue
		}
		same, err := s.homeBetween(a, b)
		if same != nil {
			s.closeAt(same)
		}
		if same != nil || err != nil {
			return err
		}
	}
	return nil
}

// mayPassHome is a cheap first test, by the primary quantity alone.
func (s *Stepper) mayPassHome(a, b *Point) bool {
	p := s.Locator.Setup.Primary.Slot
	excursion := (b.Arclength - a.Arclength) * (math.Abs(a.Node().T.P[p]) + math.Abs(b.Node().T.P[p]))
	reach := math.Abs(b.X().P[p]-a.X().P[p]) + excursion + closedAtPoint*s.home.scale.P[p]
	return math.Abs(a.X().P[p]-s.home.point.X().P[p]) <= reach
}

// homeBetween finds the start again between two points, or gives nil.
func (s *Stepper) homeBetween(a, b *Point) (*Point, error) {
	l, h := s.Locator, s.home
	before, after := l.Setup.signature(a.Node().X, h.scale), l.Setup.signature(b.Node().X, h.scale)
	if len(before) != len(h.mark) {
		return nil, nil
	}
	passage, _ := l.readAll(h.passage, a, b)
	toA, toB, step := dense.Distance(before, h.mark), dense.Distance(after, h.mark), dense.Distance(before, after)
	switch {
	case passage[0] >= 0 || toA+toB > closingDetour*step:
		return nil, nil
	case toB <= closedAtPoint*max(step, 1):
		return b, nil
	case passage[1] < 0:
		return nil, nil
	}
	root, _, err := l.Root(h.passage, a, b, closingPrecision)
	if l.Fatal(err) {
		return nil, err
	}
	if root == nil || dense.Distance(l.Setup.signature(root.Node().X, h.scale), h.mark) > closedBetween*max(step, 1) {
		return nil, nil
	}
	return root, nil
}

// closeAt ends the segment with a plain copy of the start, in place of a point that is the same.
func (s *Stepper) closeAt(same *Point) {
	l := s.Locator
	again := s.home.point.Solution.Marked("", nil)
	again.OnParent = nil
	if !same.X().Plain() { // its phase and mesh continue those of the last step
		again.Node = same.Node()
	}
	l.Points = slices.DeleteFunc(l.Points, func(p *Point) bool { return p.Arclength > same.Arclength-closedAtPoint })
	l.Points = append(l.Points, &Point{Solution: again, Arclength: same.Arclength, End: EndClosed, Singular: true})
}
