package figure

import (
	"context"
	"fmt"
	"image/color"
	"math"
	"slices"
)

// shades stand for rising levels where there is no colour.
var shades = [...]string{" ", "░", "▒", "▓", "█"}

// channelShades say which of three channels is the brightest.
var channelShades = [...]string{"█", "▒", "░"}

// A tile is the part of an image in one cell: two colours, or else a shade.
type tile struct {
	upper, lower color.NRGBA
	shade        string
}

func (r raster) shade(pixel int) string {
	if len(r.levels) == 1 {
		return shades[min(int(r.levels[0][pixel]*float64(len(shades))), len(shades)-1)]
	}
	levels := []float64{r.levels[0][pixel], r.levels[1][pixel], r.levels[2][pixel]}
	if slices.Max(levels) < 0.1 {
		return shades[0]
	}
	return channelShades[slices.Index(levels, slices.Max(levels))]
}

func (s screen) images(layers []Layer, a axes) {
	for _, l := range layers {
		if l.Image == nil {
			continue
		}
		place := a.visible(l.Image)
		if !(place.width() > 0 && place.height() > 0) {
			continue
		}
		left, top := cellOf(point{place.left, place.top})
		right, bottom := cellOf(point{place.right, place.bottom})
		width, height := right-left+1, bottom-top+1
		halves := a.rasterize(context.Background(), l.Image, place, width, 2*height)
		whole := a.rasterize(context.Background(), l.Image, place, width, height)
		for i := range width * height {
			column, row := i%width, i/width
			upper := column + 2*row*width
			s.at(left+column, top+row).tile = tile{halves.color(upper), halves.color(upper + width), whole.shade(i)}
		}
	}
}

// imageKey writes what the colours or shades mean in one row.
func (s screen) imageKey(im *Image, row int) {
	column := 0
	write := func(text string) {
		cells := letters(text, len(s[0]))
		s.write(column, row, cells, black)
		column += len(cells)
	}
	for i, ch := range im.Channels {
		low, high := ch.scale().ends()
		write(fmt.Sprintf("%s: %.3g ", ch.Label, low))
		levels := []float64{0.1, 0.3, 0.5, 0.7, 0.9}
		if len(im.Channels) > 1 {
			levels = []float64{1}
		}
		for j, level := range levels {
			shade := shades[j]
			if len(im.Channels) > 1 {
				shade = channelShades[i]
			}
			s.at(column, row).tile = tile{im.barColor(i, level), im.barColor(i, level), shade}
			column++
		}
		write(fmt.Sprintf(" %.3g  ", high))
	}
}

// cubeIndex is the nearest colour in the cube of a 256-colour terminal.
func cubeIndex(ink color.NRGBA) int {
	level := func(v uint8) int {
		if v < 115 {
			return int(math.Round(float64(v) / 95))
		}
		return (int(v) - 35) / 40
	}
	return 16 + 36*level(ink.R) + 6*level(ink.G) + level(ink.B)
}

// format gives a cell that holds a tile. Dots and text are drawn over it.
func (c cell) format(useColor bool) string {
	letter, ink := "▀", c.tile.upper
	switch {
	case c.hasText:
		letter, ink = c.text, c.ink
	case c.dots != 0:
		letter, ink = string(0x2800+c.dots), c.ink
	case !useColor:
		letter = c.tile.shade
	}
	if !useColor {
		return letter
	}
	return fmt.Sprintf("\x1b[38;5;%d;48;5;%dm%s%s", cubeIndex(ink), cubeIndex(c.tile.lower), letter, resetColor)
}
