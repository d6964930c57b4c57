package figure

import (
	"fmt"
	"math"
)

// A stroke is an unbroken, visible piece of a line.
type stroke struct {
	path  []point
	style Style
}

// A symbol is a visible mark.
type symbol struct {
	Mark
	at point
}

// A trace is a layer as it lies in the frame: placed, clipped and thinned.
type trace struct {
	Layer
	strokes  []stroke
	polygons [][]point
	symbols  []symbol
}

const (
	defaultMarkSize = 5
	// maxInk bounds the length of a figure's lines, in half perimeters of its
	// frame. That covers the frame many times over, and takes seconds to draw.
	maxInk = 20000
)

func (a axes) traces(layers []Layer) ([]trace, error) {
	traces := make([]trace, len(layers))
	ink := 0.0
	for i, l := range layers {
		t := trace{Layer: l, symbols: a.symbols(l.Marks)}
		for _, r := range l.Rules {
			t.strokes = append(t.strokes, a.strokes(a.ruleLine(r))...)
		}
		for _, line := range l.Lines {
			t.strokes = append(t.strokes, a.strokes(line)...)
		}
		for _, s := range t.strokes {
			ink += pathLength(s.path)
		}
		for _, r := range l.Regions {
			if polygon := a.polygon(r); len(polygon) >= 3 {
				t.polygons = append(t.polygons, polygon)
				ink += 20 * pathLength(polygon) // an outline cannot be filled piece by piece, so it costs more
			}
		}
		if ink > maxInk*(a.frame.width()+a.frame.height()) {
			return nil, fmt.Errorf("layer %d crosses the figure too often to be drawn: sort its points, plot fewer, or use marks", i+1)
		}
		traces[i] = t
	}
	return traces, nil
}

func (a axes) ruleLine(r Rule) Line {
	if r.Vertical {
		from, to := a.y.ends()
		return Line{X: []float64{r.At, r.At}, Y: []float64{from, to}, Style: r.Style}
	}
	from, to := a.x.ends()
	return Line{X: []float64{from, to}, Y: []float64{r.At, r.At}, Style: r.Style}
}

func (a axes) strokes(line Line) []stroke {
	var strokes []stroke
	var path []point
	dots := map[point]bool{}
	finish := func() {
		if len(path) == 0 {
			return
		}
		piece := thinned(path)
		path = nil
		if pathLength(piece) < 0.3 { // too short for a pen to leave a mark
			spot := point{math.Round(piece[0].x), math.Round(piece[0].y)}
			if dots[spot] {
				return
			}
			piece, dots[spot] = piece[:1], true
		}
		strokes = append(strokes, stroke{piece, line.Style})
	}
	frame := a.frame.grown(1e-6, 1e-6)
	var p point
	joined := false
	for i := range line.X {
		if !a.shows(line.X[i], line.Y[i]) {
			finish()
			joined = false
			continue
		}
		q := a.place(line.X[i], line.Y[i])
		if !joined {
			p, joined = q, true
		}
		if enter, leave, ok := frame.clipSegment(p, q); ok {
			if len(path) == 0 {
				path = append(path, p.towards(q, enter))
			}
			path = append(path, p.towards(q, leave))
			if leave < 1 {
				finish()
			}
		}
		p = q
	}
	finish()
	return strokes
}

func (a axes) polygon(r Region) []point {
	var polygon []point
	for i := range r.X {
		if !math.IsNaN(r.X[i]) && !math.IsNaN(r.Y[i]) {
			polygon = append(polygon, a.place(r.X[i], r.Y[i]))
		}
	}
	return thinned(a.frame.clipPolygon(polygon))
}

// symbols leaves out, from a dense cloud, the marks that their like would hide.
func (a axes) symbols(marks []Mark) []symbol {
	type spot struct {
		x, y, size float64
		shape      Shape
	}
	var symbols []symbol
	taken := map[spot]bool{}
	for _, m := range marks {
		at := a.place(m.X, m.Y)
		if !a.shows(m.X, m.Y) || !a.frame.contains(at) {
			continue
		}
		if m.Size == 0 {
			m.Size = defaultMarkSize
		}
		if len(marks) > 10000 && m.Text == "" {
			size := math.Ceil(m.Size)
			s := spot{math.Round(3 * at.x / size), math.Round(3 * at.y / size), size, m.Shape}
			if taken[s] {
				continue
			}
			taken[s] = true
		}
		symbols = append(symbols, symbol{m, at})
	}
	return symbols
}
