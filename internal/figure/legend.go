package figure

import "fmt"

// The measures of a legend, in units of its font size.
const (
	sampleWidth   = 2.2
	legendSpacing = 0.5
)

type legendEntry struct {
	Layer
	text paragraph
}

type legend struct {
	entries                []legendEntry
	place                  box
	size                   float64 // of the font
	rows                   int
	columnWidth, rowHeight float64
}

func (f Figure) legendLayers() []Layer {
	var layers []Layer
	for _, l := range f.Layers {
		if l.Label != "" && f.Legend != NoLegend {
			layers = append(layers, l)
		}
	}
	return layers
}

// lineStyle is the style that stands for the layer, if it has lines or rules.
func (l Layer) lineStyle() (style Style, ok bool) {
	switch {
	case len(l.Lines) > 0:
		return l.Lines[0].Style, true
	case len(l.Rules) > 0:
		return l.Rules[0].Style, true
	}
	return Solid, false
}

// markShape is the shape that stands for the layer. Annotated points on a
// curve do not: they explain themselves.
func (l Layer) markShape() Shape {
	for _, m := range l.Marks {
		if m.Shape != NoShape && (m.Text == "" || len(l.Lines) == 0) {
			return m.Shape
		}
	}
	return NoShape
}

// placeLegend fits the legend in the frame with more columns, then smaller
// text, and at last by counting the entries for which there is no room.
func (p *panel) placeLegend(used *occupancy) legend {
	layers := p.legendLayers()
	if len(layers) == 0 {
		return legend{}
	}
	room := p.frame.grown(-1.6*tickLength*p.zoom, -1.6*tickLength*p.zoom)
	var l legend
	var capacity int
	for _, shrink := range [...]float64{1, 0.85, 0.7} {
		if l, capacity = newLegend(layers, noteFontSize*p.zoom*shrink, room); capacity >= len(layers) {
			break
		}
	}
	if capacity < len(layers) {
		more := typeset(fmt.Sprintf("+%d", len(layers)-capacity+1), l.size)
		l.entries = append(l.entries[:capacity-1], legendEntry{text: more})
	}
	columns := (len(l.entries) + l.rows - 1) / l.rows
	l.rows = (len(l.entries) + columns - 1) / columns
	padding := legendSpacing * l.size
	places := room.corners(float64(columns)*l.columnWidth+padding, float64(l.rows)*l.rowHeight+padding)
	if p.Legend == AutoLegend {
		l.place = used.emptiest(places)
	} else {
		l.place = places[p.Legend-TopRight]
	}
	return l
}

// newLegend also returns how many entries fit in room.
func newLegend(layers []Layer, size float64, room box) (l legend, capacity int) {
	l.size = size
	padding := legendSpacing * size
	for _, layer := range layers {
		text := typeset(layer.Label, size).wrapped(room.width() - sampleWidth*size - 3*padding - 0.01)
		l.entries = append(l.entries, legendEntry{layer, text})
		l.columnWidth = max(l.columnWidth, sampleWidth*size+text.width()+2*padding)
		l.rowHeight = max(l.rowHeight, text.height()+0.1*size)
	}
	l.rows = max(int((room.height()-padding)/l.rowHeight), 1)
	return l, l.rows * max(int((room.width()-padding)/l.columnWidth), 1)
}

func (l legend) draw(c canvas) {
	drawBacking(c, l.place)
	padding, length := legendSpacing*l.size, sampleWidth*l.size
	for i, e := range l.entries {
		start := point{
			l.place.left + padding + float64(i/l.rows)*l.columnWidth,
			l.place.top + padding/2 + (float64(i%l.rows)+0.5)*l.rowHeight,
		}
		middle := start.plus(length/2, 0)
		if len(e.Regions) > 0 {
			c.fill(boxAround(middle, length, 0.9*l.size).outline(), faded(e.ink(), regionOpacity))
		}
		if style, ok := e.lineStyle(); ok {
			line := e.pen(style)
			line.width = min(line.width, l.size/2)
			c.stroke([]point{start, start.plus(length, 0)}, line)
		}
		if shape := e.markShape(); shape != NoShape {
			drawShape(c, shape, middle, 0.6*l.size, e.ink())
		}
		e.text.draw(c, start.plus(length+padding+e.text.width()/2, 0), 0, black)
	}
}
