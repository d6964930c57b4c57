package figure

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// The bounds on the size of one figure on a terminal, in characters.
const (
	fewestColumns = 20
	sideBySide    = 36 // narrower figures go below each other
	fewestRows    = 12
	mostCells     = 1000
)

// Text draws the sheet in Braille dots for a terminal of the given size, with
// escape codes only if color is set. Each figure takes at least 20 columns and
// 12 rows, so many figures may need scrolling. Insets are left out. If the
// sheet cannot be drawn, the text says why.
func (s Sheet) Text(columns, rows int, color bool) string {
	text, err := s.text(min(max(columns, fewestColumns), mostCells), min(rows, mostCells), color)
	if err != nil {
		return "cannot draw the figure: " + err.Error() + "\n"
	}
	return text
}

func (s Sheet) text(columns, rows int, useColor bool) (string, error) {
	if err := s.validate(); err != nil {
		return "", err
	}
	var out strings.Builder
	if s.Title != "" {
		title := newScreen(columns, 1)
		title.centre(0, columns, 0, s.Title)
		out.WriteString(title.format(useColor))
		rows = max(rows, 1) - 1
	}
	const gap = 2
	across := max(min(s.columns(), (columns+gap)/(sideBySide+gap)), 1)
	down := (len(s.Figures) + across - 1) / across
	width, height := (columns+gap)/across-gap, max(rows/down, fewestRows)
	for first := 0; first < len(s.Figures); first += across {
		row := make(screen, height)
		for i := first; i < min(first+across, len(s.Figures)); i++ {
			f := s.Figures[i]
			f.Title = strings.TrimSpace(s.letter(i) + " " + f.Title)
			f.Layers = colored(f.Layers)
			drawn := newScreen(width, height)
			if err := drawn.figure(f, useColor); err != nil {
				return "", s.inPanel(i, err)
			}
			for r := range row {
				row[r] = append(append(row[r], drawn[r]...), make([]cell, gap)...)
			}
		}
		out.WriteString(row.format(useColor))
	}
	return out.String(), nil
}

// cellBox is the rows and columns of a frame's border.
type cellBox struct{ left, top, right, bottom int }

// dots is the box of the dots inside the border.
func (b cellBox) dots() box {
	return box{
		float64((b.left + 1) * dotsAcross), float64((b.top + 1) * dotsDown),
		float64(b.right*dotsAcross - 1), float64(b.bottom*dotsDown - 1),
	}
}

// hugging shrinks the border to a smaller frame, and keeps its bottom left corner.
func (b cellBox) hugging(frame box) cellBox {
	b.right = min(b.right, b.left+1+max(int(math.Round(frame.width()/dotsAcross)), 8))
	b.top = max(b.top, b.bottom-1-max(int(math.Round(frame.height()/dotsDown)), 3))
	return b
}

// figure fills the screen with f, whose layers have colours.
func (s screen) figure(f Figure, useColor bool) error {
	x, y, err := f.scales()
	if err != nil {
		return err
	}
	columns := len(s[0])
	keys := curveKeys(f, useColor)
	border := cellBox{right: columns - 1, bottom: len(s) - 2 - s.legend(f, keys)}
	if im := f.image(); im != nil && f.Legend != NoLegend {
		s.imageKey(im, border.bottom+1)
		border.bottom--
	}
	if f.X.Label != "" {
		border.bottom--
	}
	if f.Title != "" {
		s.centre(0, columns, 0, f.Title)
		border.top++
	}
	if f.Y.Label != "" {
		s.write(0, border.top, letters(f.Y.Label, columns), black)
		border.top++
	}

	var a axes
	var yTicks []tick
	room := border
	for range layoutPasses {
		border.top, border.right = room.top, room.right
		if f.EqualAspect && f.image() != nil {
			border = border.hugging(axes{x, y, border.dots()}.equalized().frame)
		}
		rows := border.bottom - border.top - 1
		a = axes{x, y, border.dots()}
		if f.EqualAspect && f.image() == nil {
			a = a.equalized().stretchedTo(a.frame)
		}
		yTicks = labelled(a.y.spacedTicks(min(rows/2+1, 8), func(string) float64 { return 1.2 / float64(rows) }))
		left := border.left
		for _, t := range yTicks {
			left = max(left, len(letters(t.label, columns-8)))
		}
		if left == border.left {
			break
		}
		border.left = left
	}
	traces, err := a.traces(f.Layers)
	if err != nil {
		return err
	}
	s.frame(border, a, yTicks)
	s.centre(border.left, border.right-border.left+1, border.bottom+2, f.X.Label)
	s.images(f.Layers, a)
	s.traces(traces, keys, border)
	return nil
}

// stretchedTo extends the ranges to fill a larger frame with the same centre.
func (a axes) stretchedTo(frame box) axes {
	stretch := func(s scale, old, size float64) scale {
		by := s.halfSpan() * (size/max(old, 1e-9) - 1)
		s.from = clamp(s.from-by, -math.MaxFloat64, math.MaxFloat64)
		s.to = clamp(s.to+by, -math.MaxFloat64, math.MaxFloat64)
		return s
	}
	return axes{stretch(a.x, a.frame.width(), frame.width()), stretch(a.y, a.frame.height(), frame.height()), frame}
}

func (s screen) frame(b cellBox, a axes, yTicks []tick) {
	for column := b.left; column <= b.right; column++ {
		s.put(column, b.top, "─")
		s.put(column, b.bottom, "─")
	}
	for row := b.top; row <= b.bottom; row++ {
		s.put(b.left, row, "│")
		s.put(b.right, row, "│")
	}
	s.put(b.left, b.top, "┌")
	s.put(b.right, b.top, "┐")
	s.put(b.left, b.bottom, "└")
	s.put(b.right, b.bottom, "┘")
	for _, t := range yTicks {
		_, row := cellOf(point{0, a.frame.bottom - t.at*a.frame.height()})
		label := letters(t.label, b.left)
		s.write(b.left-len(label), row, label, black)
		s.put(b.left, row, "┤")
	}
	inner := b.right - b.left - 1
	room := func(label string) float64 { return float64(len(letters(label, b.right))+2) / float64(inner) }
	free := 0
	for _, t := range inReadingOrder(labelled(a.x.spacedTicks(min(inner/6, 10), room))) {
		column, _ := cellOf(point{a.frame.left + t.at*a.frame.width(), 0})
		s.put(column, b.bottom, "┬")
		label := letters(t.label, b.right)
		// A label pushed in from the edge may reach its neighbour.
		if start := min(max(column-len(label)/2, 0), b.right+1-len(label)); start >= free {
			s.write(start, b.bottom+1, label, black)
			free = start + len(label) + 1
		}
	}
}

func inReadingOrder(ticks []tick) []tick {
	slices.SortFunc(ticks, func(a, b tick) int { return cmp.Compare(a.at, b.at) })
	return ticks
}
