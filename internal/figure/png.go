package figure

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"
	"slices"

	"git.sr.ht/~sbinet/gg"
)

const (
	dotsPerInch    = 200
	pixelsPerPoint = dotsPerInch / 72.0
)

type pngCanvas struct {
	context *gg.Context
	pixels  *image.RGBA
	scale   float64 // pixels per point
	level   png.CompressionLevel
}

func newPNG(width, height float64) canvas { return newRaster(width, height, pixelsPerPoint) }

func newRaster(width, height, scale float64) *pngCanvas {
	picture := image.NewRGBA(image.Rect(0, 0, int(math.Round(width*scale)), int(math.Round(height*scale))))
	for i := range picture.Pix {
		picture.Pix[i] = 255
	}
	context := gg.NewContextForRGBA(picture)
	context.Scale(scale, scale)
	context.SetLineCapButt()
	context.SetLineJoinRound()
	return &pngCanvas{context: context, pixels: picture, scale: scale, level: png.BestSpeed}
}

func (c *pngCanvas) stroke(path []point, p pen) {
	dashes := p.dashes()
	for i := range dashes {
		dashes[i] *= c.scale
	}
	c.context.SetColor(p.ink)
	c.context.SetLineWidth(p.width * c.scale)
	c.context.SetDash(dashes...)
	c.context.SetDashOffset(0)
	if closed(path) && dashes == nil {
		// gg does not join the ends, so they meet in the middle of a side.
		middle := []point{path[0].towards(path[1], 0.5)}
		path = slices.Concat(middle, path[1:], middle)
	}
	// The rasteriser is quadratic in the crossings of a row, so a very long
	// line goes in pieces.
	const piece = 3000
	drawn, pending := 0.0, 0.0
	c.context.MoveTo(path[0].x, path[0].y)
	for i := 1; i < len(path); i++ {
		c.context.LineTo(path[i].x, path[i].y)
		if pending += path[i-1].distance(path[i]); pending > piece && i+1 < len(path) {
			c.context.Stroke()
			drawn, pending = drawn+pending, 0
			c.context.SetDashOffset(drawn * c.scale)
			c.context.MoveTo(path[i].x, path[i].y)
		}
	}
	c.context.Stroke()
}

func (c *pngCanvas) fill(polygon []point, ink color.NRGBA) {
	for _, p := range polygon {
		c.context.LineTo(p.x, p.y)
	}
	c.context.SetColor(ink)
	c.context.Fill()
}

func (c *pngCanvas) disc(centre point, radius float64, ink color.NRGBA) {
	c.fill(regularPolygon(centre, radius, 16+4*int(radius), 0), ink)
}

func (c *pngCanvas) picture(place box, pixels func(width, height int) *image.NRGBA) {
	round := func(length float64) int { return int(math.Round(length * c.scale)) }
	if area := image.Rect(round(place.left), round(place.top), round(place.right), round(place.bottom)); !area.Empty() {
		draw.Draw(c.pixels, area, pixels(area.Dx(), area.Dy()), image.Point{}, draw.Src)
		c.level = png.DefaultCompression // which pays for smooth colours
	}
}

func (c *pngCanvas) text(run textRun) {
	run.outline(c.context)
	c.context.SetColor(run.ink)
	c.context.Fill()
}

// encode also records the resolution, so that documents show the picture at
// its true size.
func (c *pngCanvas) encode(w io.Writer) error {
	var file bytes.Buffer
	encoder := png.Encoder{CompressionLevel: c.level}
	if err := encoder.Encode(&file, c.context.Image()); err != nil {
		return err
	}
	const headerLength, dotsPerMetre = 33, dotsPerInch * 10000 / 254
	order := binary.BigEndian
	chunk := order.AppendUint32([]byte("\x00\x00\x00\x09pHYs"), dotsPerMetre)
	chunk = append(order.AppendUint32(chunk, dotsPerMetre), 1)
	chunk = order.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
	_, err := w.Write(slices.Insert(file.Bytes(), headerLength, chunk...))
	return err
}
