package figure

import (
	"fmt"
	"math"
)

// Lengths on paper are in points.
const (
	pointsPerInch = 72
	pagePadding   = 4
	panelGap      = 9
	smallestFrame = 20
	// layoutPasses bounds the search for margins: they depend on the ticks,
	// which depend on the room that the margins leave. Margins only grow, so
	// they settle sooner than this.
	layoutPasses = 8
)

// A page is a sheet with everything in its place.
type page struct {
	width, height float64
	title         paragraph
	panels        []*panel
}

// letter names the i-th figure (a) to (z), then (aa) and so on.
func (s Sheet) letter(i int) string {
	switch {
	case len(s.Figures) == 1:
		return ""
	case i < 26:
		return fmt.Sprintf("(%c)", 'a'+i)
	}
	return fmt.Sprintf("(%c%c)", 'a'+i/26-1, 'a'+i%26)
}

func (s Sheet) columns() int {
	n := len(s.Figures)
	switch {
	case s.Columns > 0:
		return min(s.Columns, n)
	case n <= 3:
		return n
	}
	return int(math.Ceil(math.Sqrt(float64(n))))
}

// size keeps the usual proportions when only one side is given.
func (s Sheet) size(columns, rows int) (width, height float64) {
	width, height = 4.8, 3.6
	switch {
	case columns > 2:
		width, height = 2.9, 2.6
	case columns*rows > 1 && columns == 2:
		width, height = 3.5, 2.9
	case rows > 1:
		height = 2.5
	}
	width, height = width*float64(columns), height*float64(rows)
	switch {
	case s.Width > 0 && s.Height > 0:
		width, height = s.Width, s.Height
	case s.Width > 0:
		width, height = s.Width, height*s.Width/width
	case s.Height > 0:
		width, height = width*s.Height/height, s.Height
	}
	return min(width, maxInches) * pointsPerInch, min(height, maxInches) * pointsPerInch
}

// A band is a row or a column of the grid: the margins before and after its frames.
type band struct{ before, after float64 }

// widen reports whether the band had to grow.
func (b *band) widen(before, after float64) bool {
	old := *b
	b.before, b.after = max(b.before, before), max(b.after, after)
	return *b != old
}

// divide shares the length from start to end among frames of equal size.
func divide(bands []band, start, end float64) (starts []float64, size float64) {
	size = end - start - panelGap*float64(len(bands)-1)
	for _, b := range bands {
		size -= b.before + b.after
	}
	size /= float64(len(bands))
	for _, b := range bands {
		starts = append(starts, start+b.before)
		start += b.before + size + b.after + panelGap
	}
	return starts, size
}

func (s Sheet) layOut() (page, error) {
	n := s.columns()
	columns, rows := make([]band, n), make([]band, (len(s.Figures)+n-1)/n)
	var pg page
	pg.width, pg.height = s.size(len(columns), len(rows))
	pg.title = typeset(s.Title, 11).wrapped(pg.width - 2*pagePadding)
	top := float64(pagePadding)
	if s.Title != "" {
		top += pg.title.height() + 4
	}
	for i, f := range s.Figures {
		p, err := newPanel(f, s.letter(i), 1)
		if err != nil {
			return pg, s.inPanel(i, err)
		}
		pg.panels = append(pg.panels, p)
	}
	for range layoutPasses {
		lefts, width := divide(columns, pagePadding, pg.width-pagePadding)
		tops, height := divide(rows, top, pg.height-pagePadding)
		if width < smallestFrame || height < smallestFrame {
			return pg, fmt.Errorf("%.3g × %.3g inches leave no room for the axes: enlarge the picture, shorten its labels or draw fewer figures",
				pg.width/pointsPerInch, pg.height/pointsPerInch)
		}
		grew := false
		for i, p := range pg.panels {
			left, top := lefts[i%n], tops[i/n]
			m := p.arrange(box{left, top, left + width, top + height})
			grew = columns[i%n].widen(m.left, m.right) || grew
			grew = rows[i/n].widen(m.top, m.bottom) || grew
		}
		if !grew {
			break
		}
	}
	return pg, nil
}
