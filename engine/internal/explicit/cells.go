package explicit

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/interval"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// A value at a grid's point stands for the mean over the point's cell. Where a term jumps in a cell
// that is wrong at first order, so there the mean is taken by quadrature between the switches. In
// the plane the rule runs along lines across the jump, and the lines are spread between the places
// where it leaves the cell (Saye, SIAM J. Sci. Comput. 37, 2015).

// Grid is a lattice of points (i + Offset)·size/Points, each the centre of its cell. If Offset is
// 0 the box is periodic, and the first cell lies half at each end.
type Grid struct {
	Points [2]int
	Offset float64
	// Absorbing marks walls at which the solution is 0, so that a term's mass beside them has no effect.
	Absorbing bool
}

// Node is a point of a quadrature rule.
type Node struct{ X, Y, Weight float64 }

// Cell is a cell of a grid, with the rule for the mean over it.
type Cell struct {
	Index [2]int
	Nodes []Node
	// Facing is the square of the x component of the unit normal to the jump.
	Facing float64
	Role   Role
}

// Role says what the sum of a rule is for.
type Role int

// The roles.
const (
	// Mean replaces the cell's value.
	Mean Role = iota
	// SourceCorrection is added to the cell's source, and moves its mass from the centre to where it lies.
	SourceCorrection
	// SideCorrection is added to the terms that are not differentiated, for their mass at a side of the box.
	SideCorrection
)

const (
	// placeError is the share of a side to which a switch is placed.
	placeError = 0x1p-44
	// bent is the departure of a condition from a plane, relative to its range, above which a piece
	// of a cell is divided. With it the area of a small disk is right to 1e-6.
	bent = 0.04
	// mostLevels bounds the halvings of a cell, and mostPieces the pieces of all cells in one level.
	mostLevels, mostPieces = 72, 1 << 10
	// leastPieces is the number of pieces in a level that each cell may have in any case.
	leastPieces = 8
	// A smooth feature takes more of both, as its tails must be followed too.
	mostSteepPieces, leastSteepPieces = 1 << 14, 16
	// gap is the share of a cell that keeps a node clear of an edge, or of the other node of a difference.
	gap = 1.0 / 256
	// mostTries bounds the intervals that are examined along one line.
	mostTries = 400
)

// gauss holds the places in [0, 1] and the weights of the rules with 1, 2 and 3 points.
var gauss = [][][2]float64{
	1: {{0.5, 1}},
	2: {{0.5 - 0.5/math.Sqrt(3), 0.5}, {0.5 + 0.5/math.Sqrt(3), 0.5}},
	3: {{0.5 - math.Sqrt(0.15), 5.0 / 18}, {0.5, 4.0 / 9}, {0.5 + math.Sqrt(0.15), 5.0 / 18}},
}

// Jumps marks the axes along which a term may jump or have a kink between two times.
func (terms *Terms) Jumps(from, to float64) (jumps [2]bool) {
	for axis := range jumps {
		along := func(f expr.Feature) bool { return f.Axes[axis] }
		jumps[axis] = terms.whole.Examine(terms.during(from, to), along).Switches
	}
	return jumps
}

func inSpace(f expr.Feature) bool { return f.Axes[expr.X] || f.Axes[expr.Y] }

// Seams marks the axes along which a term differs at some time between the two ends, where a
// periodic box joins them.
func (terms *Terms) Seams(t float64) (seams [2]bool) {
	for _, p := range terms.parts {
		for axis := range seams {
			seams[axis] = seams[axis] || p.Uses(expr.Axis(axis)) && p.differsAtEnds(terms.during(t, t), expr.Axis(axis))
		}
	}
	return seams
}

func (p *part) differsAtEnds(whole box, axis expr.Axis) bool {
	const lines, rounding = 16, 1e-12
	largest := 0.0
	for i := range lines {
		at := centre(whole)
		at[0], at[1] = whole[0].Hi*scalar.Scattered(i, 0), whole[1].Hi*scalar.Scattered(i, 1)
		p.sample(at)
		at[axis] = 0
		first := p.At(at)
		at[axis] = whole[axis].Hi
		largest = max(largest, math.Abs(p.At(at)-first))
	}
	first, last := p.Examine(lineAt(whole, axis, 0), inSpace), p.Examine(lineAt(whole, axis, whole[axis].Hi), inSpace)
	hidden := first.Steep || first.Switches || last.Steep || last.Switches // between the lines
	if hidden && first.Range != last.Range {
		largest = first.Range.Hull(last.Range).Width()
	}
	return largest > rounding*p.variation()
}

// Cutter finds the cells of one grid that need a rule.
type Cutter struct {
	// Moving says that the rules change with time.
	Moving bool
	// Corrections asks for those of the sources too.
	Corrections bool

	end     float64 // the last time
	terms   *Terms
	bounded []*part
	term    *expr.Term
	grid    Grid
	size    [2]float64
	seams   [2]bool
	steep   bool
	curved  bool // some term has a smooth feature, and so higher derivatives that matter
	spacing [2]float64

	time         interval.Interval
	pieces       []piece
	cells        []Cell
	nodes        []Node
	ends         []int // of each cell's nodes
	inner, outer []float64
	level, next  []box
	undivided    []box // for want of pieces
	tries        int
}

// piece is a cell, or the part of one at one end of a periodic box.
type piece struct {
	index [2]int
	box   box
	rough bool
}

// Cutter makes rules for the cells in which a term switches, for those on a seam and, if steep is
// set, for those with a smooth feature that is narrower than they are. They serve up to some end.
func (terms *Terms) Cutter(grid Grid, steep bool, end float64) *Cutter {
	c := &Cutter{Moving: terms.Moving(), end: end, terms: terms, term: terms.whole, grid: grid, size: terms.size,
		steep: steep, bounded: terms.bounded()}
	if steep && !c.Moving { // the rules follow a plane wave too
		travels := func(f expr.Feature) bool { return inSpace(f) && inTime(f) }
		c.Moving = c.term.Examine(terms.during(0, end), travels).Steep
	}
	c.curved = c.term.Examine(terms.during(0, end), inSpace).Steep
	for axis, n := range grid.Points {
		c.spacing[axis] = c.size[axis] / float64(n)
	}
	return c
}

// Cells gives the rules at a time, in no order. They are overwritten by the next call. If no term moves they are
// those for all times, and so for the terms that are switched off now too.
func (c *Cutter) Cells(t float64) []Cell {
	c.begin(t)
	if c.grid.Offset == 0 {
		c.seams = c.terms.Seams(t)
	}
	last := c.grid.Points
	for axis := range last {
		if c.wraps(axis) {
			last[axis]++
		}
	}
	c.collect([2]int{}, last)
	slices.SortFunc(c.pieces, func(a, b piece) int { return c.compare(a, b.index) })
	for from := 0; from < len(c.pieces); {
		to := from + 1
		for to < len(c.pieces) && c.pieces[to].index == c.pieces[from].index {
			to++
		}
		c.addCell(c.pieces[from:to])
		from = to
	}
	c.correctSides()
	start := 0
	for i, end := range c.ends {
		c.cells[i].Nodes, start = c.nodes[start:end], end
	}
	return c.cells
}

// begin empties the rules, for those of another time.
func (c *Cutter) begin(t float64) {
	c.time = interval.Point(t)
	if !c.Moving {
		c.time = interval.Interval{Lo: t, Hi: max(t, c.end)}
	}
	c.pieces, c.cells, c.nodes, c.ends = c.pieces[:0], c.cells[:0], c.nodes[:0], c.ends[:0]
	c.undivided = c.undivided[:0]
}

func (c *Cutter) compare(p piece, index [2]int) int {
	return (p.index[1]-index[1])*c.grid.Points[0] + p.index[0] - index[0]
}

func (c *Cutter) wraps(axis int) bool { return c.grid.Offset == 0 && c.size[axis] > 0 }

// span is the box of the cells from one corner up to another. On a periodic axis cell n is the
// other half of cell 0.
func (c *Cutter) span(from, to [2]int) box {
	b := box{expr.T: c.time}
	for axis, h := range c.spacing {
		b[axis].Lo = max(0, (float64(from[axis])+c.grid.Offset-0.5)*h)
		b[axis].Hi = min(c.size[axis], (float64(to[axis])+c.grid.Offset-0.5)*h)
	}
	return b
}

// examine looks for the features in space that a rule must follow.
func (c *Cutter) examine(b box) expr.Findings {
	return c.term.Examine(b, func(f expr.Feature) bool { return inSpace(f) && c.terms.poles.spare(f) })
}

// isRough reports whether some cells need rules. Their own values add up to the mass of a source only if it is
// gentle over their neighbours too.
func (c *Cutter) isRough(b box) bool {
	found := c.examine(b)
	if found.Switches || !c.steep {
		return found.Switches
	}
	if !found.Steep {
		for axis, h := range c.spacing {
			b[axis] = interval.Interval{Lo: max(0, b[axis].Lo-h), Hi: min(c.size[axis], b[axis].Hi+h)}
		}
		found.Steep = c.examine(b).Steep && c.terms.sources.Examine(b, inSpace).Steep
	}
	return found.Steep && !c.levelled(b)
}

// collect lists the pieces in a block of cells that are rough, or on a seam.
func (c *Cutter) collect(from, to [2]int) {
	b := c.span(from, to)
	rough, seam := c.isRough(b), false
	for axis, n := range c.grid.Points {
		seam = seam || c.seams[axis] && (from[axis] == 0 || to[axis] > n)
	}
	if !rough && !seam {
		return
	}
	axis := 0
	if to[1]-from[1] > to[0]-from[0] {
		axis = 1
	}
	if to[axis]-from[axis] == 1 {
		c.pieces = append(c.pieces, piece{[2]int{from[0] % c.grid.Points[0], from[1] % c.grid.Points[1]}, b, rough})
		return
	}
	lowerEnd, upperStart := to, from
	lowerEnd[axis] = (from[axis] + to[axis]) / 2
	upperStart[axis] = lowerEnd[axis]
	c.collect(from, lowerEnd)
	c.collect(upperStart, to)
}

// addCell makes the rule for a cell of which these pieces were found. One that is only on a seam
// takes the mean of the values at the two ends, which is its own value if the term is periodic.
func (c *Cutter) addCell(found []piece) {
	index, first := found[0].index, len(c.nodes)
	cell := Cell{Index: index, Facing: 1}
	if c.seams[1] && index[1] == 0 {
		cell.Facing = 0
	}
	rough := slices.IndexFunc(found, func(p piece) bool { return p.rough })
	if rough >= 0 {
		cell.Facing = c.facing(found[rough].box)
	}
	for corner := range 4 {
		at, exists := index, true
		for axis, n := range c.grid.Points {
			if corner>>axis&1 == 1 {
				at[axis], exists = n, exists && index[axis] == 0 && c.wraps(axis)
			}
		}
		if exists && rough >= 0 {
			c.divide(c.span(at, [2]int{at[0] + 1, at[1] + 1}))
		} else if exists {
			c.nodes = append(c.nodes, Node{float64(at[0]) * c.spacing[0], float64(at[1]) * c.spacing[1], 1})
		}
	}
	total := 0.0
	for _, node := range c.nodes[first:] {
		total += node.Weight
	}
	for i := first; i < len(c.nodes); i++ {
		c.nodes[i].Weight /= total
	}
	if rough >= 0 {
		c.correctEdges(index)
	}
	last := len(c.nodes)
	c.cells, c.ends = append(c.cells, cell), append(c.ends, last)
	for axis, n := range c.grid.Points {
		facing := []float64{cell.Facing, 1 - cell.Facing}[axis]
		surrounded := c.wraps(axis) || index[axis] > 0 && index[axis] < n-1
		if c.Corrections && rough >= 0 && facing > 0 && surrounded {
			c.addMoments(index, axis, first, last)
		} else if rough < 0 && c.seams[axis] && index[axis] == 0 {
			c.addSeamMoment(index, axis)
		}
	}
}

// addMoments spreads the content of a cell's nodes over it and its two neighbours along an axis, by
// quadratic interpolation, which keeps its first and second moments. With the nodes at the edges among
// them, a constant is not changed.
func (c *Cutter) addMoments(index [2]int, axis, first, last int) {
	h, n := c.spacing[axis], c.grid.Points[axis]
	middle := c.centreOf(index)
	for side := -1; side <= 1; side++ {
		square, linear := 0.5, float64(side)/2 // of Lagrange's polynomial, less the 1 that the cell has already
		if side == 0 {
			square = -1
		}
		for _, node := range c.nodes[first:last] {
			offset := math.Remainder([]float64{node.X, node.Y}[axis]-middle[axis], c.size[axis]) / h
			node.Weight *= (square*offset + linear) * offset
			c.nodes = append(c.nodes, node)
		}
		neighbour := index
		neighbour[axis] = (index[axis] + side + n) % n
		c.cells, c.ends = append(c.cells, Cell{Index: neighbour, Role: SourceCorrection}), append(c.ends, len(c.nodes))
	}
}

func (c *Cutter) centreOf(index [2]int) (at [2]float64) {
	for axis, h := range c.spacing {
		at[axis] = (float64(index[axis]) + c.grid.Offset) * h
	}
	return at
}

func (c *Cutter) ruled(index [2]int) bool {
	_, found := slices.BinarySearchFunc(c.pieces, index, c.compare)
	return found
}

// averaged reports whether a cell takes its mean by quadrature, and is not only on a seam.
func (c *Cutter) averaged(index [2]int) bool {
	first, _ := slices.BinarySearchFunc(c.pieces, index, c.compare)
	for _, p := range c.pieces[first:] {
		if p.index != index || p.rough {
			return p.index == index
		}
	}
	return false
}

// facing estimates the normal from how a feature's argument varies along each axis.
func (c *Cutter) facing(b box) float64 {
	found := c.examine(b)
	f := found.Slope
	if found.Switches {
		f = found.Switch
	}
	if !f.Axes[expr.Y] {
		return 1
	} else if !f.Axes[expr.X] {
		return 0
	}
	var slopes [2]float64
	for axis := range slopes {
		line := b
		line[1-axis] = interval.Point(b[1-axis].Mid())
		slopes[axis] = c.term.Sweep(f, line) / b[axis].Width()
	}
	cosine := slopes[0] / math.Hypot(slopes[0], slopes[1])
	if math.IsNaN(cosine) {
		return 0.5
	}
	return cosine * cosine
}
