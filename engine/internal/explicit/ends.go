package explicit

import (
	"math"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/interval"
)

// The sum of a term's values over a run of cells misses its integral by a series in its odd derivatives at the
// two ends (Euler–Maclaurin). That is 6 % for a layer exp(−kx) with kh = 1.2, which a grid otherwise resolves.
// A run ends at a wall, at the seam of a periodic box, and beside a cell that has a rule.

// An endRule gives that error of one end, as depths into the run and weights, both in units of the spacing.
type endRule [][2]float64

var (
	// slopeRule has the first term alone, for a run that ends at the edge of a cell.
	slopeRule = endRule{{gap, 1 / (24 * gap)}, {2 * gap, -1 / (24 * gap)}}
	// edgeRule has three terms, and pointRule has them for a run that ends at a point of the grid.
	edgeRule  = newEndRule(-1.0/24, 7.0/5760, -31.0/967680)
	pointRule = newEndRule(1.0/12, -1.0/720, 1.0/30240)
)

// newEndRule takes some multiples of the first, third, … derivatives from the interpolant at Chebyshev's points.
func newEndRule(multiples ...float64) endRule {
	rule := make(endRule, 2*len(multiples))
	for i := range rule {
		rule[i][0] = (1 - math.Cos(math.Pi*(float64(i)+0.5)/float64(len(rule)))) / 2
	}
	for i := range rule {
		derivatives := make([]float64, len(rule)) // of Lagrange's polynomial at 0, by Leibniz's rule
		derivatives[0] = 1
		for j, other := range rule {
			if j == i {
				continue
			}
			for order := len(rule) - 1; order >= 0; order-- {
				derivatives[order] *= -other[0]
				if order > 0 {
					derivatives[order] += float64(order) * derivatives[order-1]
				}
				derivatives[order] /= rule[i][0] - other[0]
			}
		}
		for term, multiple := range multiples {
			rule[i][1] += multiple * derivatives[2*term+1]
		}
	}
	return rule
}

// addEnd adds the nodes of a rule for a run that leads from a place along an axis, up or down.
func (c *Cutter) addEnd(rule endRule, at [2]float64, axis int, direction float64) {
	for _, node := range rule {
		place := at
		place[axis] += direction * node[0] * c.spacing[axis]
		c.nodes = append(c.nodes, Node{place[0], place[1], node[1]})
	}
}

// correctEdges makes up for the ends of the runs beside a cell.
func (c *Cutter) correctEdges(index [2]int) {
	rule := slopeRule
	if c.curved {
		rule = edgeRule
	}
	for axis, n := range c.grid.Points {
		for side := -1; side <= 1 && c.term.Uses(expr.Axis(axis)); side += 2 {
			neighbour := index
			neighbour[axis] += side
			if c.wraps(axis) {
				neighbour[axis] = (neighbour[axis] + n) % n
			}
			if neighbour[axis] < 0 || neighbour[axis] >= n || c.ruled(neighbour) || neighbour[axis] == 0 && c.wraps(axis) {
				continue
			}
			edge := c.centreOf(neighbour)
			edge[axis] -= float64(side) * c.spacing[axis] / 2
			c.addEnd(rule, edge, axis, float64(side))
		}
	}
}

// addSeamMoment makes up for the first moment h²·J/12 that the sum misses where a term jumps by J at a seam.
// Without it the solution would be wrong by a step, which its spectrum does not show.
func (c *Cutter) addSeamMoment(index [2]int, axis int) {
	n := c.grid.Points[axis]
	for side := -1; side <= 1; side += 2 {
		for _, direction := range [...]float64{1, -1} {
			at := c.centreOf(index)
			at[axis] = c.origin(axis, direction)
			c.nodes = append(c.nodes, Node{at[0], at[1], float64(side) * direction / 24})
		}
		neighbour := index
		neighbour[axis] = (side + n) % n
		c.cells, c.ends = append(c.cells, Cell{Index: neighbour, Role: SideCorrection}), append(c.ends, len(c.nodes))
	}
}

const (
	// level is the share of its variation by which a term may change over a cell at a side, by its slope there, and
	// get no rule. A term that is even or periodic must get none, since its sum is exact.
	level = 1e-6
	// leastVariation is the share of a term's size that stands for its variation if that is less.
	leastVariation = 1e-4
)

// side is a wall, or the two ends that a seam joins, given by the directions that lead into the box.
type side struct {
	axis       int
	directions []float64
}

// Sloped reports whether a term has a slope at a wall, or two slopes at a seam, at some time.
func (c *Cutter) Sloped(t float64) bool {
	c.begin(t)
	c.correctSides()
	return len(c.cells) > 0
}

// correctSides adds the rules for the ends of the runs at the sides of the box.
func (c *Cutter) correctSides() {
	for axis := range c.size {
		sides := []side{{axis, []float64{1}}, {axis, []float64{-1}}}
		if c.wraps(axis) {
			sides = []side{{axis, []float64{1, -1}}}
		}
		for _, s := range sides {
			if c.size[axis] > 0 && !c.grid.Absorbing && c.term.Uses(expr.Axis(axis)) {
				c.correctSide(s, 0, c.grid.Points[1-axis])
			}
		}
	}
}

// origin is the place of the end from which a direction leads into the box.
func (c *Cutter) origin(axis int, direction float64) float64 {
	return max(0, -direction) * c.size[axis]
}

// strip is the box of some cells along a side, down to a depth in cells.
func (c *Cutter) strip(axis int, direction, depth float64, from, to int) box {
	b := c.span([2]int{from, from}, [2]int{to, to})
	origin := c.origin(axis, direction)
	b[axis] = interval.Between(origin, origin+direction*depth*c.spacing[axis])
	return b
}

// correctSide bisects some cells along a side for those at which a term varies.
func (c *Cutter) correctSide(s side, from, to int) {
	varies := false
	for _, p := range c.terms.parts {
		for _, direction := range s.directions {
			varies = varies || p.Uses(expr.Axis(s.axis)) &&
				p.Examine(c.strip(s.axis, direction, 1, from, to), inSpace).Range.Width() > level*p.variation()
		}
	}
	if !varies {
		return
	}
	if to-from > 1 {
		c.correctSide(s, from, (from+to)/2)
		c.correctSide(s, (from+to)/2, to)
		return
	}
	index := [2]int{from, from}
	index[s.axis] = int(max(0, -s.directions[0])) * (c.grid.Points[s.axis] - 1)
	if !c.slopes(s, c.centreOf(index)) || !c.smoothAt(s, index) {
		return
	}
	rule := edgeRule
	if c.wraps(s.axis) {
		rule = pointRule
	}
	for _, direction := range s.directions {
		at := c.centreOf(index)
		at[s.axis] = c.origin(s.axis, direction)
		c.addEnd(rule, at, s.axis, direction)
	}
	c.cells, c.ends = append(c.cells, Cell{Index: index, Role: SideCorrection}), append(c.ends, len(c.nodes))
}

// slopes reports whether the inward slopes of some term do not cancel at a side, beside a place.
func (c *Cutter) slopes(s side, place [2]float64) bool {
	for _, p := range c.terms.parts {
		change, size := 0.0, 0.0
		for _, direction := range s.directions {
			for i, weight := range [...]float64{-1.5, 2, -0.5} {
				at := [3]float64{place[0], place[1], c.time.Lo}
				at[s.axis] = c.origin(s.axis, direction) + direction*float64(i)*gap*c.spacing[s.axis]
				value := p.At(at)
				change, size = change+weight*value/gap, max(size, math.Abs(value))
			}
		}
		if math.Abs(change) > level*max(p.variation(), leastVariation*size) {
			return true
		}
	}
	return false
}

// smoothAt reports whether the series holds for a cell at a side: it keeps its value, and has no pole or switch.
func (c *Cutter) smoothAt(s side, index [2]int) bool {
	across := func(f expr.Feature) bool { return f.Axes[s.axis] }
	along, middle := index[1-s.axis], c.centreOf(index)[1-s.axis]
	for _, direction := range s.directions {
		examine := func(depth float64) expr.Findings {
			return c.term.Examine(lineAt(c.strip(s.axis, direction, depth, along, along+1), expr.Axis(1-s.axis), middle), across)
		}
		if examine(1).Switches || examine(0.5).Steep {
			return false
		}
	}
	return !c.averaged(index)
}
