package explicit

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/interval"
)

// divide halves a piece of a cell until the term is gentle between switches that are nearly
// straight, and adds the nodes for each part.
func (c *Cutter) divide(whole box) {
	allowed := max(leastPieces, mostPieces/len(c.pieces))
	if c.steep {
		allowed = max(leastSteepPieces, mostSteepPieces/len(c.pieces))
	}
	c.level = append(c.level[:0], whole)
	for depth := 0; len(c.level) > 0; depth++ {
		last := depth == mostLevels || len(c.level) > allowed
		c.next = c.next[:0]
		for _, b := range c.level {
			found := c.examine(b)
			axis, divisible := expr.X, false
			switch {
			case !last && found.Switches && c.isBent(found.Switch, b):
				divisible = true
				if b[expr.Y].Width()/c.spacing[expr.Y] > b[expr.X].Width()/c.spacing[expr.X] {
					axis = expr.Y
				}
			case !c.steep:
			case !found.Steep:
				axis, divisible = c.inexact(b)
			case !c.levelled(b):
				axis, divisible = blame(c.term, found.Slope, b, whole), true
			}
			if divisible && last {
				c.undivided, divisible = append(c.undivided, b), false
			}
			if !divisible || b[axis].Width() <= placeError*b[axis].Magnitude() { // a node must not fall on a spike
				c.addLines(b, found)
				continue
			}
			lower, upper := halves(b, axis)
			c.next = append(c.next, lower, upper)
		}
		c.level, c.next = c.next, c.level
	}
}

// isBent compares a condition in x and y at the centre of a box with its values at the corners.
func (c *Cutter) isBent(f expr.Feature, b box) bool {
	if !f.Axes[expr.X] || !f.Axes[expr.Y] {
		return false
	}
	least, most, mean := math.Inf(1), math.Inf(-1), 0.0
	for _, x := range []float64{b[0].Lo, b[0].Hi} {
		for _, y := range []float64{b[1].Lo, b[1].Hi} {
			level := c.term.Level(f, [3]float64{x, y, c.time.Mid()})
			least, most, mean = min(least, level), max(most, level), mean+level/4
		}
	}
	return math.Abs(c.term.Level(f, centre(b))-mean) > bent*(most-least)
}

// addLines adds the nodes of a box, on lines that run across its switch.
func (c *Cutter) addLines(b box, found expr.Findings) {
	inner, along, across := expr.X, 2, 2
	if c.steep {
		along, across = 3, 3
	}
	if found.Switches {
		inner = blame(c.term, found.Switch, b, b)
	}
	outer := 1 - inner
	switch {
	case c.size[1] == 0:
		along, across = 3, 1
	case found.Switches && found.Switch.Axes[outer]:
		across = 3
	case !c.term.Uses(outer):
		across = 1
	}
	c.outer = append(c.outer[:0], b[outer].Lo, b[outer].Hi)
	for _, side := range []float64{b[inner].Lo, b[inner].Hi} {
		if found.Switches && across > 1 {
			c.outer = c.addSwitches(c.outer, lineAt(b, inner, side), outer)
		}
	}
	slices.Sort(c.outer)
	c.outer = slices.Compact(c.outer)
	if len(c.outer) == 1 { // a line has no extent in y
		c.addLine(b, inner, gauss[along], 1, found.Switches)
	}
	for i, end := range c.outer[1:] {
		width := end - c.outer[i]
		for _, node := range gauss[across] {
			c.addLine(lineAt(b, outer, c.outer[i]+node[0]*width), inner, gauss[along], node[1]*width, found.Switches)
		}
	}
}

func lineAt(b box, axis expr.Axis, place float64) box {
	b[axis] = interval.Point(place)
	return b
}

// addLine applies a rule between the switches on a line.
func (c *Cutter) addLine(line box, axis expr.Axis, rule [][2]float64, weight float64, switches bool) {
	c.inner = append(c.inner[:0], line[axis].Lo)
	if switches {
		c.inner = c.addSwitches(c.inner, line, axis)
	}
	c.inner = append(c.inner, line[axis].Hi)
	at := centre(line)
	for i, end := range c.inner[1:] {
		width := end - c.inner[i]
		if width <= 4*placeError*c.size[axis] && len(c.inner) > 2 && width < line[axis].Width()/2 {
			continue // a switch on the cell's edge leaves a sliver of rounding
		}
		for _, node := range rule {
			at[axis] = c.inner[i] + node[0]*width
			c.nodes = append(c.nodes, Node{at[0], at[1], weight * node[1] * width})
		}
	}
}

// addSwitches appends the places of the switches on a line, in rising order.
func (c *Cutter) addSwitches(places []float64, line box, axis expr.Axis) []float64 {
	c.tries = 0
	return c.searchLine(places, line, axis)
}

func (c *Cutter) searchLine(places []float64, line box, axis expr.Axis) []float64 {
	margin := placeError * c.size[axis]
	c.tries++
	if line[axis].Width() <= margin || c.tries > mostTries {
		return places
	}
	found := c.examine(line)
	if !found.Switches {
		return places
	}
	lower, upper := halves(line, axis)
	root, crosses := c.root(found.Switch, line, axis, margin)
	if !crosses {
		return c.searchLine(c.searchLine(places, lower, axis), upper, axis)
	}
	lower[axis].Hi, upper[axis].Lo = root-margin, root+margin
	return c.searchLine(append(c.searchLine(places, lower, axis), root), upper, axis)
}

// root places a switch whose condition differs at the ends of a line, by the Illinois method.
func (c *Cutter) root(f expr.Feature, line box, axis expr.Axis, margin float64) (place float64, crosses bool) {
	const mostIterations = 100
	at := centre(line)
	level := func(place float64) float64 {
		at[axis] = place
		return c.term.Level(f, at)
	}
	older, newer := line[axis].Lo, line[axis].Hi
	atOlder, atNewer := level(older), level(newer)
	if (atOlder > 0) == (atNewer > 0) {
		return 0, false
	}
	for range mostIterations {
		place = newer - atNewer*(newer-older)/(atNewer-atOlder)
		if !interval.Between(older, newer).Contains(place) {
			place = (older + newer) / 2
		}
		if math.Abs(place-newer) <= margin/4 {
			break
		}
		value := level(place)
		if (value > 0) == (atNewer > 0) {
			atOlder /= 2
		} else {
			older, atOlder = newer, atNewer
		}
		newer, atNewer = place, value
	}
	return place, true
}
