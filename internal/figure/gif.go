package figure

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rpslua/rpslua/internal/atomicfile"
)

const (
	filmPixelsPerPoint = 120.0 / pointsPerInch
	maxFilmPixels      = 2e9 // all frames are held until they are written, at a byte for each pixel
	paletteSamples     = 5   // frames
)

// Animate writes a looping GIF, at 120 dots per inch, of count sheets of one
// size. An error of sheet ends it. Otherwise it is like [Sheet.Save].
func Animate(ctx context.Context, path string, count int, framesPerSecond float64,
	sheet func(i int) (Sheet, error)) (lacking []rune, _ error) {
	switch {
	case !strings.EqualFold(filepath.Ext(path), ".gif"):
		return nil, fmt.Errorf("an animation is a GIF: end the name %q with .gif", path)
	case count < 1:
		return nil, fmt.Errorf("cannot draw %s: there are no frames", path)
	case !within(framesPerSecond, 0.01, 50):
		return nil, fmt.Errorf("a GIF cannot show %g frames a second: give from 0.01 to 50", framesPerSecond)
	}
	var bounds image.Rectangle
	draw := func(i int) (*image.RGBA, error) {
		s, err := sheet(i)
		if err != nil {
			return nil, err
		}
		d, err := s.render(ctx, func(width, height float64) canvas { return newRaster(width, height, filmPixelsPerPoint) })
		if err != nil {
			return nil, fmt.Errorf("cannot draw frame %d of %s: %w", i+1, path, err)
		}
		lacking = union(lacking, d.lacking)
		pixels := d.canvas.(*pngCanvas).pixels
		if bounds = cmp.Or(bounds, pixels.Rect); bounds != pixels.Rect {
			return nil, fmt.Errorf("frame %d of %s differs in size from the first: give all the same width and height", i+1, path)
		} else if float64(count)*float64(bounds.Dx()*bounds.Dy()) > maxFilmPixels {
			return nil, fmt.Errorf("%d frames of %d × %d pixels are too many for %s: use fewer, or a smaller width", count, bounds.Dx(), bounds.Dy(), path)
		}
		return pixels, nil
	}
	// One palette for all frames keeps the colours from flickering.
	var colors quantizer
	for k := range min(count, paletteSamples) {
		pixels, err := draw(k * (count - 1) / max(min(count, paletteSamples)-1, 1))
		if err != nil {
			return nil, err
		}
		colors.count(pixels)
	}
	colors.choose()
	film := gif.GIF{Delay: slices.Repeat([]int{int(math.Round(100 / framesPerSecond))}, count)}
	for i := range count {
		pixels, err := draw(i)
		if err != nil {
			return nil, err
		}
		film.Image = append(film.Image, colors.apply(pixels))
	}
	film.Config = image.Config{ColorModel: colors.palette, Width: bounds.Dx(), Height: bounds.Dy()}
	return lacking, atomicfile.Write(ctx, path, func(w io.Writer) error { return gif.EncodeAll(w, &film) })
}

// A quantizer picks 256 colours by median cut (Heckbert 1982).
type quantizer struct {
	seen    map[[3]uint8]bool
	palette color.Palette
	nearest map[[3]uint8]uint8
}

// coarse drops the two lowest bits of each part, but keeps black and white.
func coarse(pixel []uint8) (rgb [3]uint8) {
	for i := range rgb {
		rgb[i] = pixel[i]&0xfc | pixel[i]>>6
	}
	return rgb
}

func (q *quantizer) count(pixels *image.RGBA) {
	if q.seen == nil {
		q.seen = map[[3]uint8]bool{}
	}
	for pixel := range slices.Chunk(pixels.Pix, 4) {
		q.seen[coarse(pixel)] = true
	}
}

// longestSide gives the part in which some colours differ most.
func longestSide(colors [][3]uint8) (part, length int) {
	for i := range 3 {
		low, high := 255, 0
		for _, c := range colors {
			low, high = min(low, int(c[i])), max(high, int(c[i]))
		}
		if high-low > length {
			part, length = i, high-low
		}
	}
	return part, length
}

func (q *quantizer) choose() {
	q.palette, q.nearest = color.Palette{white, black}, map[[3]uint8]uint8{}
	boxes := [][][3]uint8{nil}
	for c := range q.seen {
		boxes[0] = append(boxes[0], c)
	}
	for len(boxes) < 256-len(q.palette) {
		widest, part, length := 0, 0, 0
		for i, b := range boxes {
			if p, l := longestSide(b); l > length {
				widest, part, length = i, p, l
			}
		}
		if length == 0 {
			break
		}
		b := boxes[widest]
		slices.SortFunc(b, func(c, d [3]uint8) int { return cmp.Or(cmp.Compare(c[part], d[part]), slices.Compare(c[:], d[:])) })
		boxes[widest] = b[:len(b)/2]
		boxes = append(boxes, b[len(b)/2:])
	}
	for _, b := range boxes {
		var sum [3]int
		for _, c := range b {
			sum = [3]int{sum[0] + int(c[0]), sum[1] + int(c[1]), sum[2] + int(c[2])}
		}
		q.palette = append(q.palette, color.NRGBA{uint8(sum[0] / len(b)), uint8(sum[1] / len(b)), uint8(sum[2] / len(b)), 255})
	}
}

func (q *quantizer) apply(pixels *image.RGBA) *image.Paletted {
	result := image.NewPaletted(pixels.Rect, q.palette)
	for i := range result.Pix {
		rgb := coarse(pixels.Pix[4*i:])
		index, known := q.nearest[rgb]
		if !known {
			index = uint8(q.palette.Index(color.NRGBA{rgb[0], rgb[1], rgb[2], 255}))
			q.nearest[rgb] = index
		}
		result.Pix[i] = index
	}
	return result
}
