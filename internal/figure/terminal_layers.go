package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"
)

var (
	shapeLetters = [...]string{Dot: "●", Circle: "○", Square: "■", Triangle: "▲", Diamond: "◆", Cross: "×", NoShape: ""}
	styleLetters = [...]string{Solid: "─", Dashed: "╌", Dotted: "·"}
)

// curveKeys gives each layer of f the character that tells its lines from the
// others' when there is no colour, or "".
func curveKeys(f Figure, useColor bool) []string {
	const alphabet = "123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	keys := make([]string, len(f.Layers))
	n := 0
	for i, l := range f.Layers {
		if !useColor && f.Legend != NoLegend && l.Label != "" && len(l.Lines) > 0 && n < len(alphabet) {
			keys[i] = alphabet[n : n+1]
			n++
		}
	}
	if n == 1 {
		clear(keys)
	}
	return keys
}

func (l Layer) sampleLetters(key string) []string {
	style, hasLines := l.lineStyle()
	line, shape := styleLetters[style], shapeLetters[l.markShape()]
	switch {
	case key != "":
		return []string{line, key, line}
	case hasLines && shape != "":
		return []string{line, shape, line}
	case hasLines:
		return []string{line, line}
	case shape == "" && len(l.Regions) > 0:
		return []string{"⠂", "⠂"}
	}
	return letters(shape, 1)
}

// legend fills the last rows of the screen, and returns how many.
func (s screen) legend(f Figure, keys []string) int {
	columns := len(s[0])
	lines := newScreen(columns, len(s)/4)
	left := len(f.legendLayers())
	if left == 0 {
		return 0
	}
	column, row := 0, 0
	for i, l := range f.Layers {
		if l.Label == "" {
			continue
		}
		sample, label := l.sampleLetters(keys[i]), letters(l.Label, columns-4)
		need := len(sample) + 1 + len(label)
		if column+need > columns && row+1 < len(lines) {
			column, row = 0, row+1
		}
		more := letters(fmt.Sprintf("+%d", left), columns)
		if row+1 == len(lines) && (column+need > columns || left > 1 && column+need+2+len(more) > columns) {
			lines.write(column, row, more, black)
			break
		}
		lines.write(column, row, sample, l.ink())
		lines.write(column+len(sample)+1, row, label, black)
		column += need + 2
		left--
	}
	copy(s[len(s)-row-1:], lines)
	return row + 1
}

func (s screen) traces(traces []trace, keys []string, border cellBox) {
	for _, t := range traces {
		for _, polygon := range t.polygons {
			s.stipple(polygon, border.dots(), t.ink())
		}
	}
	for _, t := range traces {
		for _, line := range t.strokes {
			period := [...]float64{Solid: 1, Dashed: 7, Dotted: 3}[line.style]
			length := [...]float64{Solid: 1, Dashed: 4, Dotted: 1}[line.style]
			walk(line.path, 0.7, func(p point, distance float64) {
				if math.Mod(distance, period) < length {
					s.dot(p, t.ink())
				}
			})
		}
	}
	for _, t := range traces {
		for _, m := range t.symbols {
			column, row := cellOf(m.at)
			s.write(column, row, letters(shapeLetters[m.Shape], 1), t.ink())
		}
	}
	for _, t := range traces {
		for _, m := range t.symbols {
			if m.Text != "" {
				s.markText(m, border, t.ink())
			}
		}
	}
	for i, t := range traces {
		if keys[i] != "" && len(t.strokes) > 0 {
			s.key(t.strokes[len(t.strokes)-1].path, keys[i])
		}
	}
}

// key writes a curve's key on it, near its middle and clear of other text.
func (s screen) key(path []point, key string) {
	middle, nearest := pathLength(path)/2, math.Inf(1)
	var best point
	walk(path, 1, func(p point, distance float64) {
		column, row := cellOf(p)
		free := !s.at(column-1, row).hasText && !s.at(column, row).hasText && !s.at(column+1, row).hasText
		if d := math.Abs(distance - middle); free && d < nearest {
			best, nearest = p, d
		}
	})
	if finite(nearest) {
		column, row := cellOf(best)
		s.put(column, row, key)
	}
}

// stipple shades a polygon lightly enough for lines to show through.
func (s screen) stipple(polygon []point, frame box, ink color.NRGBA) {
	for y := frame.top + 1; y <= frame.bottom; y += dotsDown {
		var crossings []float64
		for i, q := range polygon {
			if p := polygon[(i+1)%len(polygon)]; (p.y > y) != (q.y > y) {
				crossings = append(crossings, p.towards(q, (y-p.y)/(q.y-p.y)).x)
			}
		}
		slices.Sort(crossings)
		for i := 0; i+1 < len(crossings); i += 2 {
			for x := dotsAcross * math.Ceil(crossings[i]/dotsAcross); x <= crossings[i+1]; x += dotsAcross {
				s.dot(point{x, y}, ink)
			}
		}
	}
}

// markText writes the text of m beside it, where it hides least.
func (s screen) markText(m symbol, b cellBox, ink color.NRGBA) {
	text := letters(m.Text, b.right-b.left-1)
	column, row := cellOf(m.at)
	bestColumn, bestRow, least := 0, 0, math.MaxInt
	for _, down := range [...]int{0, -1, 1, -2, 2} {
		for _, start := range [...]int{column + 1, column - len(text), column - len(text)/2} {
			start = max(min(start, b.right-len(text)), b.left+1)
			r := max(min(row+down, b.bottom-1), b.top+1)
			cost := 3 * down * down
			for i := range text {
				if c := s.at(start+i, r); c.hasText {
					cost += 100
				} else if c.dots != 0 {
					cost++
				}
			}
			if cost < least {
				bestColumn, bestRow, least = start, r, cost
			}
		}
	}
	s.write(bestColumn, bestRow, text, ink)
}
