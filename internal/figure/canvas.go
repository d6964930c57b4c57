package figure

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
)

// A canvas is a white page in one file format.
type canvas interface {
	// stroke draws path with flat ends and round joins.
	stroke(path []point, p pen)
	// fill paints a polygon by the non-zero winding rule.
	fill(polygon []point, ink color.NRGBA)
	disc(centre point, radius float64, ink color.NRGBA)
	text(run textRun)
	// picture fills a box with pixels, of which it chooses the number.
	picture(place box, pixels func(width, height int) *image.NRGBA)
	encode(w io.Writer) error
}

// A textRun is text in one size, starting at origin on its baseline.
type textRun struct {
	text   string
	origin point
	size   float64
	turns  int // quarter turns anticlockwise
	ink    color.NRGBA
	// lacking has the characters for which the text has boxes.
	lacking []rune
}

type pen struct {
	ink   color.NRGBA
	width float64
	style Style
}

// pointerPen draws the lines that tie a text or an inset to its subject.
var pointerPen = pen{ink: opaque(0x555555), width: 0.45}

// drawBacking hides what lies beneath a legend or an inset.
func drawBacking(c canvas, b box) {
	c.fill(b.outline(), white)
	c.stroke(b.outline(), pen{ink: opaque(0xbbbbbb), width: 0.4})
}

// dashes returns the lengths of a dash and a gap, or nil for a solid line.
func (p pen) dashes() []float64 {
	unit := max(p.width, 0.8)
	switch p.style {
	case Dashed:
		return []float64{4 * unit, 2.4 * unit}
	case Dotted:
		return []float64{unit, 1.6 * unit}
	}
	return nil
}

// closed reports whether the ends of path should be joined.
func closed(path []point) bool { return len(path) > 3 && path[0] == path[len(path)-1] }

func drawShape(c canvas, shape Shape, at point, size float64, ink color.NRGBA) {
	r := size / 2
	outline := pen{ink: ink, width: min(0.9, r)}
	switch shape {
	case Dot:
		c.disc(at, r, ink)
	case Circle:
		ring := regularPolygon(at, r, 16+4*int(r), 0)
		c.stroke(append(ring, ring[0]), outline)
	case Square:
		c.fill(regularPolygon(at, 1.25*r, 4, math.Pi/4), ink)
	case Triangle:
		c.fill(regularPolygon(at, 1.3*r, 3, 0), ink)
	case Diamond:
		c.fill(regularPolygon(at, 1.25*r, 4, 0), ink)
	case Cross:
		c.stroke([]point{at.plus(-r, -r), at.plus(r, r)}, outline)
		c.stroke([]point{at.plus(-r, r), at.plus(r, -r)}, outline)
	}
}

// regularPolygon has its first corner at the angle tilt from the top.
func regularPolygon(centre point, radius float64, corners int, tilt float64) []point {
	polygon := make([]point, corners)
	for i := range polygon {
		sin, cos := math.Sincos(tilt + 2*math.Pi*float64(i)/float64(corners))
		polygon[i] = centre.plus(radius*sin, -radius*cos)
	}
	return polygon
}

// embedded gives a picture as the PNG file that a vector format holds, at 300 dots per inch.
func embedded(place box, pixels func(width, height int) *image.NRGBA) *bytes.Buffer {
	count := func(length float64) int { return int(clamp(length*300/pointsPerInch, 1, 4096)) }
	var file bytes.Buffer
	_ = png.Encode(&file, pixels(count(place.width()), count(place.height()))) // a buffer cannot fail
	return &file
}
