package figure

import (
	"image/color"
	"math"
)

const (
	defaultLineWidth = 1.3
	defaultRuleWidth = 0.7
	regionOpacity    = 0.22
)

func (l Layer) pen(style Style) pen {
	width := l.Width
	switch {
	case width > 0:
	case len(l.Lines) == 0:
		width = defaultRuleWidth
	default:
		width = defaultLineWidth
	}
	return pen{l.ink(), width, style}
}

// drawTraces paints regions, then lines, then marks, and notes where they lie.
func (p *panel) drawTraces(c canvas, traces []trace, used *occupancy) {
	for _, t := range traces {
		for _, polygon := range t.polygons {
			c.fill(polygon, faded(t.ink(), regionOpacity))
			used.addPath(polygon, edgeWeight)
		}
	}
	for _, t := range traces {
		for _, s := range t.strokes {
			if line := t.pen(s.style); len(s.path) == 1 {
				c.disc(s.path[0], line.width, line.ink)
			} else {
				c.stroke(s.path, line)
			}
			used.addPath(s.path, lineWeight)
		}
	}
	for _, t := range traces {
		for _, s := range t.symbols {
			drawShape(c, s.Shape, s.at, s.Size, t.ink())
			used.addBox(boxAround(s.at, s.Size, s.Size), markWeight)
		}
	}
}

// A markText is the text of a mark, in its place.
type markText struct {
	mark  symbol
	text  paragraph
	place box
	ink   color.NRGBA
}

// placeMarkTexts sets each text on the side of its mark where it hides least.
func (p *panel) placeMarkTexts(traces []trace, used *occupancy) []markText {
	inside := p.frame.grown(-tickLength*p.zoom, -tickLength*p.zoom)
	var texts []markText
	for _, t := range traces {
		for _, s := range t.symbols {
			if s.Text == "" || used.hidden(s.at) {
				continue
			}
			text := typeset(s.Text, noteFontSize*p.zoom).wrapped(inside.width())
			text.size *= clamp(inside.height()/text.height(), 0.01, 1)
			place := used.emptiest(placesBeside(s, text, inside))
			used.addBox(place, textWeight)
			ink := black
			if s.Shape == NoShape {
				ink = t.ink() // bare text names a curve or a region
			}
			texts = append(texts, markText{s, text, place, ink})
		}
	}
	return texts
}

// draw ties the text to its mark with a line if it had to go far away.
func (t markText) draw(c canvas) {
	edge, radius := t.place.nearest(t.mark.at), t.mark.Size/2
	if distance := edge.distance(t.mark.at); t.mark.Shape != NoShape && distance > radius+t.text.size {
		c.stroke([]point{t.mark.at.towards(edge, radius/distance), edge}, pointerPen)
	}
	t.text.draw(c, t.place.centre(), 0, t.ink)
}

// placesBeside lists boxes for the text of s, the best first.
func placesBeside(s symbol, text paragraph, inside box) []box {
	width, height := text.width(), text.height()
	var places []box
	if s.Shape == NoShape {
		s.Size = 0
	}
	for _, distance := range [...]float64{2, 6, 14} {
		distance += s.Size / 2
		for _, side := range [...]point{{1, -1}, {1, 0}, {-1, -1}, {0, -1}, {1, 1}, {-1, 0}, {-1, 1}, {0, 1}} {
			d := distance / math.Hypot(side.x, side.y)
			centre := s.at.plus(side.x*(d+width/2), side.y*(d+height/2))
			places = append(places, boxAround(centre, width, height).movedInto(inside))
		}
	}
	return places
}
