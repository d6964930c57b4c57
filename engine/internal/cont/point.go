package cont

// Point is a solution at its place on a branch.
type Point struct {
	Solution *Solution
	// Arclength is the distance from the start.
	Arclength float64
	// Singular marks a point at which only measures can be read.
	Singular bool
	// Coarse marks a special point that can be located only to less than the tolerance.
	Coarse bool
	// End, if not empty, says why the segment cannot go on. With a Restart, another one can.
	End     string
	Restart func() (*Setup, *Node, error)

	readings map[*TestFunction]float64
	done     map[task]bool
	// searched holds the point before it, if a change of sign since then has been dealt with.
	searched map[*TestFunction]*Point
	reported bool
}

// X holds the solution's unknowns.
func (p *Point) X() *Vector { return p.Solution.X }

// Node is the solution with its tangent, in the formulation of its segment.
func (p *Point) Node() *Node { return p.Solution.Node }

// Label is that of the solution.
func (p *Point) Label() Label { return p.Solution.Label }

// Labelled returns a special point at the same place. A condition without a label gets this one.
func (p *Point) Labelled(label Label, condition *Condition) *Point {
	if condition != nil && condition.Label == "" {
		condition.Label = label
	}
	return &Point{Solution: p.Solution.Marked(label, condition), Arclength: p.Arclength, Singular: p.Singular}
}

// Ordered returns two points, the earlier one first.
func Ordered(a, b *Point) (*Point, *Point) {
	if a.Arclength > b.Arclength {
		return b, a
	}
	return a, b
}

// Search names one that need be made only once at a point.
type Search int

// The searches: of the stretch that ends at a point, of its own zero, for a pair of zeros round it, and of the
// stretch to a pole on either side.
const (
	StretchBefore Search = iota
	ZeroHere
	pairHere
	deflatedPairHere
	poleBefore
	poleAfter
)

type task struct {
	test   *TestFunction
	search Search
}

// Once reports whether a search is still to do, and counts it as done.
func (p *Point) Once(test *TestFunction, search Search) bool {
	if p.done == nil {
		p.done = map[task]bool{}
	}
	todo := !p.done[task{test, search}]
	p.done[task{test, search}] = true
	return todo
}

// Record keeps the value of a test function.
func (p *Point) Record(test *TestFunction, value float64) {
	if p.readings == nil {
		p.readings = map[*TestFunction]float64{}
	}
	p.readings[test] = value
}
