package figure

import (
	"fmt"
	"image/color"
	"slices"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
)

// typeface is Liberation Sans, which has Greek, at size 1. It is parsed on
// first use, so that the program starts quickly.
var typeface = sync.OnceValue(func() *font.Face {
	parsed, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(fmt.Errorf("the embedded font is damaged: %w", err))
	}
	return &font.Face{Font: font.Font{Size: 1}, Face: parsed}
})

// advance is the width of r at size 1. No format is kerned, so all agree.
func advance(r rune) float64 { return typeface().Width(string(r)).Points() }

// newGlyph draws r itself, or else a character that looks like it, or else a box.
func newGlyph(r rune, s span) glyph {
	g := glyph{r: r, size: s.size, rise: s.rise}
	if index, err := typeface().Face.GlyphIndex(nil, r); err == nil && index != 0 && r <= 0xffff {
		return g
	}
	if standIn, ok := translate(r, "∼⟨⟩∈ℝℂℤ⋅∗∇", "~‹›ϵRCZ·*∇"); ok {
		g.r = standIn
		return g
	}
	g.r, g.lacking = '□', r
	return g
}

// The metrics of a line, in units of the font size.
const (
	lineHeight = 1.2
	ascent     = 0.95
	capHeight  = 0.69
)

// A glyph has its size and rise as a span does.
type glyph struct {
	r          rune
	size, rise float64
	lacking    rune // the character for which r is a box, or 0
}

// A paragraph is text broken into lines, at a size in points.
type paragraph struct {
	lines [][]glyph
	size  float64
}

func typeset(text string, size float64) paragraph {
	if text == "" {
		return paragraph{size: size}
	}
	var lines [][]glyph
	var line []glyph
	for _, s := range parseMarkup(text) {
		for _, r := range s.text {
			if r == '\n' {
				lines, line = append(lines, line), nil
				continue
			}
			// The font has only some of Unicode's raised characters.
			shifted := s
			if base, ok := translate(r, superscripts, scriptable); ok {
				r, shifted = base, s.script("", true)
			} else if base, ok := translate(r, subscripts, scriptable); ok {
				r, shifted = base, s.script("", false)
			}
			line = append(line, newGlyph(r, shifted))
		}
	}
	return paragraph{append(lines, line), size}
}

func (g glyph) width() float64 {
	if g.r == '∇' {
		return g.size * advance('Δ')
	}
	return g.size * advance(g.r)
}

func lineWidth(line []glyph) float64 {
	width := 0.0
	for _, g := range line {
		width += g.width()
	}
	return width
}

func (p paragraph) width() float64 {
	width := 0.0
	for _, line := range p.lines {
		width = max(width, lineWidth(line))
	}
	return width * p.size
}

func (p paragraph) height() float64 { return float64(len(p.lines)) * lineHeight * p.size }

// wrapped breaks lines at spaces to fit width, and shrinks the text if a word
// alone is too long.
func (p paragraph) wrapped(width float64) paragraph {
	width = max(width, p.size)
	var lines [][]glyph
	for _, line := range p.lines {
		start, space, used := 0, 0, 0.0
		for i, g := range line {
			if g.r == ' ' {
				space = i
			}
			if used += g.width(); used*p.size > width && space > start {
				lines = append(lines, line[start:space])
				start = space + 1
				used = lineWidth(line[start : i+1])
			}
		}
		lines = append(lines, line[start:])
	}
	p.lines = lines
	p.size *= min(1, width/p.width())
	return p
}

// draw centres each line of p in a block around centre, turned anticlockwise
// by a number of quarter turns.
func (p paragraph) draw(c canvas, centre point, turns int, ink color.NRGBA) {
	for i, line := range p.lines {
		x := -lineWidth(line) / 2
		baseline := (float64(i)-float64(len(p.lines))/2)*lineHeight + ascent
		for len(line) > 0 {
			g := line[0]
			n := slices.IndexFunc(line, func(h glyph) bool { return h.size != g.size || h.rise != g.rise || h.r == '∇' })
			if n < 0 {
				n = len(line)
			}
			run := textRun{size: g.size * p.size, turns: turns, ink: ink}
			offset := point{x, baseline - g.rise}
			for _, h := range line[:n] {
				run.text += string(h.r)
				if h.lacking != 0 {
					run.lacking = append(run.lacking, h.lacking)
				}
			}
			if n == 0 { // the font has no nabla, which is a delta upside down
				n, run.text, run.turns = 1, "Δ", turns+2
				offset = offset.plus(g.width(), -capHeight*g.size)
			}
			offset = offset.turned(turns)
			run.origin = centre.plus(offset.x*p.size, offset.y*p.size)
			c.text(run)
			x += lineWidth(line[:n])
			line = line[n:]
		}
	}
}

// A pathBuilder collects the contours of glyphs.
type pathBuilder interface {
	MoveTo(x, y float64)
	LineTo(x, y float64)
	QuadraticTo(controlX, controlY, x, y float64)
}

func (run textRun) outline(path pathBuilder) {
	const em = 1024
	var buffer sfnt.Buffer
	face := typeface().Face
	x := 0.0
	place := func(p fixed.Point26_6) point {
		q := point{x + float64(p.X)/(64*em), float64(p.Y) / (64 * em)}.turned(run.turns)
		return run.origin.plus(q.x*run.size, q.y*run.size)
	}
	for _, r := range run.text {
		// Typesetting lets through only the characters that the font has.
		index, _ := face.GlyphIndex(&buffer, r)
		segments, _ := face.LoadGlyph(&buffer, index, fixed.I(em), nil)
		for _, s := range segments {
			p, q := place(s.Args[0]), place(s.Args[1])
			switch s.Op { // TrueType has no cubic curves
			case sfnt.SegmentOpMoveTo:
				path.MoveTo(p.x, p.y)
			case sfnt.SegmentOpLineTo:
				path.LineTo(p.x, p.y)
			case sfnt.SegmentOpQuadTo:
				path.QuadraticTo(p.x, p.y, q.x, q.y)
			}
		}
		x += advance(r)
	}
}

// turned rotates p anticlockwise about the origin by quarter turns.
func (p point) turned(turns int) point {
	for range turns {
		p = point{p.y, -p.x}
	}
	return p
}
