package figure

import (
	"math"
	"slices"
)

// How much it matters to hide each kind of thing.
const (
	edgeWeight = 0.3
	lineWeight = 1
	markWeight = 6
	textWeight = 40
)

const occupancyCell = 1.5 // points

// An occupancy is a coarse map of what a frame holds, for finding free room.
type occupancy struct {
	frame         box
	columns, rows int
	weights       []float32
	covers        []box // insets, which hide what lies beneath
}

func newOccupancy(frame box) *occupancy {
	columns, rows := int(frame.width()/occupancyCell)+1, int(frame.height()/occupancyCell)+1
	return &occupancy{frame: frame, columns: columns, rows: rows, weights: make([]float32, columns*rows)}
}

func (o *occupancy) clone() *occupancy {
	c := *o
	c.weights, c.covers = slices.Clone(o.weights), slices.Clone(o.covers)
	return &c
}

func (o *occupancy) cell(p point) (column, row int) {
	p = o.frame.nearest(p)
	return int((p.x - o.frame.left) / occupancyCell), int((p.y - o.frame.top) / occupancyCell)
}

func (o *occupancy) each(b box, visit func(weight *float32)) {
	left, top := o.cell(point{b.left, b.top})
	right, bottom := o.cell(point{b.right, b.bottom})
	for row := top; row <= bottom; row++ {
		for column := left; column <= right; column++ {
			visit(&o.weights[row*o.columns+column])
		}
	}
}

func (o *occupancy) addBox(b box, weight float32) {
	o.each(b, func(w *float32) { *w = max(*w, weight) })
}

func (o *occupancy) addPath(path []point, weight float32) {
	walk(path, occupancyCell, func(p point, _ float64) { o.addBox(boxAround(p, 0, 0), weight) })
}

func (o *occupancy) cover(b box) {
	o.covers = append(o.covers, b)
	o.addBox(b, textWeight)
}

func (o *occupancy) hidden(p point) bool {
	return slices.ContainsFunc(o.covers, func(b box) bool { return b.contains(p) })
}

// emptiest returns the place that hides least, with a slight bias to the first.
func (o *occupancy) emptiest(places []box) box {
	best, least := places[0], math.Inf(1)
	for i, place := range places {
		cost := 0.2 * float64(i)
		o.each(place, func(w *float32) { cost += float64(*w) })
		if cost < least {
			best, least = place, cost
		}
	}
	return best
}

// corners returns a box in each corner of b, in the order of the Legend constants.
func (b box) corners(width, height float64) []box {
	var places []box
	for _, corner := range [...]point{{b.right, b.top}, {b.left, b.top}, {b.right, b.bottom}, {b.left, b.bottom}} {
		places = append(places, boxAround(corner, width, height).movedInto(b))
	}
	return places
}
