package figure

import (
	"fmt"
	"image/color"
	"math"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// A Braille character is two dots wide and four high, and its dots are about
// as far apart in both directions.
const (
	dotsAcross = 2
	dotsDown   = 4
)

var brailleBits = [dotsDown][dotsAcross]rune{{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}

// A cell holds text or, failing that, Braille dots.
type cell struct {
	text    string
	hasText bool // also in the right half of a wide character
	dots    rune
	ink     color.NRGBA
	tile    tile // of an image, beneath
}

// A screen is rows of terminal cells. What falls outside is dropped.
type screen [][]cell

func newScreen(columns, rows int) screen {
	s := make(screen, rows)
	for i := range s {
		s[i] = make([]cell, columns)
	}
	return s
}

func (s screen) at(column, row int) *cell {
	if row < 0 || row >= len(s) || column < 0 || column >= len(s[row]) {
		return new(cell)
	}
	return &s[row][column]
}

func cellOf(p point) (column, row int) {
	return int(math.Round(p.x)) / dotsAcross, int(math.Round(p.y)) / dotsDown
}

func (s screen) dot(p point, ink color.NRGBA) {
	if c := s.at(cellOf(p)); !c.hasText {
		c.dots |= brailleBits[int(math.Round(p.y))%dotsDown][int(math.Round(p.x))%dotsAcross]
		c.ink = ink
	}
}

// letters splits marked-up text into what each cell shows, at most limit of them.
func letters(text string, limit int) []string {
	var cells []string
	for _, r := range plainText(text) {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r) && len(cells) > 0:
			cells[len(cells)-1] += string(r)
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			cells = append(cells, string(r), "")
		default:
			cells = append(cells, string(r))
		}
	}
	if limit = max(limit, 1); len(cells) > limit {
		if cells[limit-1] == "" && limit > 1 {
			limit-- // do not cut a wide character in two
		}
		cells = append(cells[:limit-1], "…")
	}
	return cells
}

func (s screen) write(column, row int, text []string, ink color.NRGBA) {
	for i, letter := range text {
		c := s.at(column+i, row)
		*c = cell{text: letter, hasText: true, ink: ink, tile: c.tile}
	}
}

func (s screen) put(column, row int, letter string) { s.write(column, row, []string{letter}, black) }

// centre writes text in the middle of the given number of columns from left.
func (s screen) centre(left, columns, row int, text string) {
	cells := letters(text, columns)
	s.write(left+(columns-len(cells))/2, row, cells, black)
}

const resetColor = "\x1b[0m"

// escapeCode picks from the 256-colour cube. Black and white give the
// terminal's own colour, since either could be its background.
func escapeCode(ink color.NRGBA) string {
	level := func(v uint8) int { return max(int(v)-35, 0) / 40 }
	index := 36*level(ink.R) + 6*level(ink.G) + level(ink.B)
	if index == 0 || index == 215 {
		return resetColor
	}
	return fmt.Sprintf("\x1b[38;5;%dm", 16+index)
}

func (s screen) format(useColor bool) string {
	var out strings.Builder
	for _, row := range s {
		var line strings.Builder
		current := resetColor
		for _, c := range row {
			if c.tile.shade != "" {
				line.WriteString(c.format(useColor))
				current = resetColor
				continue
			}
			if !c.hasText && c.dots == 0 {
				line.WriteByte(' ')
				continue
			}
			if useColor && escapeCode(c.ink) != current {
				current = escapeCode(c.ink)
				line.WriteString(current)
			}
			if c.hasText {
				line.WriteString(c.text)
			} else {
				line.WriteRune(0x2800 + c.dots)
			}
		}
		out.WriteString(strings.TrimRight(line.String(), " "))
		if current != resetColor {
			out.WriteString(resetColor)
		}
		out.WriteByte('\n')
	}
	return out.String()
}
