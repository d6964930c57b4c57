package figure

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
)

// An Image is values on a grid, drawn beneath all else: one channel through a
// colour map, or three as red, green and blue. Colour bars explain the first
// image of a figure.
type Image struct {
	X, Y     Grid
	Channels []Channel
	Map      ColorMap
}

// A Grid is the rising places of an image's columns or rows, and the ends of
// the image. Values are interpolated between the places, and constant beyond.
type Grid struct {
	Places   []float64
	From, To float64
}

// A Channel has the value of column i and row j at i + j·len(X.Places).
type Channel struct {
	Label     string
	Values    []float64
	Low, High float64 // the values at the ends of the colour bar
	Log       bool    // values that are not positive count as Low
}

func (g Grid) validate() error {
	if len(g.Places) == 0 || !finite(g.From) || !finite(g.To) || g.From >= g.To || !slices.IsSorted(g.Places) || !finite(g.Places[0]) || !finite(g.Places[len(g.Places)-1]) {
		return errors.New("an image needs rising places along each axis, and ends that differ")
	}
	return nil
}

func (im *Image) validate() error {
	if err := errors.Join(im.X.validate(), im.Y.validate()); err != nil {
		return err
	}
	if n := len(im.Channels); n != 1 && n != 3 {
		return fmt.Errorf("an image has %d channels: give one for a colour map, or three for red, green and blue", n)
	}
	if im.Map < Viridis || im.Map > Grey {
		return fmt.Errorf("unknown colour map %d: use viridis, diverging or grey", im.Map)
	}
	for _, ch := range im.Channels {
		if len(ch.Values) != len(im.X.Places)*len(im.Y.Places) {
			return fmt.Errorf("an image of %d × %d places has %d values: give one for each", len(im.X.Places), len(im.Y.Places), len(ch.Values))
		}
		if !finite(ch.Low) || !finite(ch.High) || ch.Low > ch.High || ch.Log && ch.Low <= 0 {
			return fmt.Errorf("the colours cannot range from %g to %g: give two rising numbers, both positive for a logarithmic scale", ch.Low, ch.High)
		}
	}
	return nil
}

// scale is that of the colour bar. A constant gets a range around it.
func (ch Channel) scale() scale {
	e := extent{scale: scale{log: ch.Log, fitted: true}, lo: ch.Low, hi: ch.High}
	s, _ := e.fit("", 0) // which fails only without values
	return s
}

// image gives the first image of a figure, or nil.
func (f Figure) image() *Image {
	for _, l := range f.Layers {
		if l.Image != nil {
			return l.Image
		}
	}
	return nil
}

// valueAt is the inverse of fraction.
func (s scale) valueAt(fraction float64) float64 {
	v := s.from*(1-fraction) + s.to*fraction
	if s.log {
		return math.Pow(10, v)
	}
	return v
}

// A blend is the weights of consecutive columns or rows in one pixel.
type blend struct {
	first   int
	weights []float64
}

// position is a place as a fractional index.
func (g Grid) position(place float64) float64 {
	i, _ := slices.BinarySearch(g.Places, place)
	if i == 0 || i == len(g.Places) {
		return float64(min(i, len(g.Places)-1))
	}
	return float64(i) - (g.Places[i]-place)/(g.Places[i]-g.Places[i-1])
}

// blends divides the fractions from a to b of an axis into pixels. A tent as
// wide as a pixel, or as a cell if that is wider, both interpolates and averages.
func (g Grid) blends(s scale, a, b float64, pixels int) []blend {
	blends := make([]blend, pixels)
	edge := func(i float64) float64 { return g.position(s.valueAt(a + (b-a)*i/float64(pixels))) }
	for p := range blends {
		centre, radius := edge(float64(p)+0.5), max(1, math.Abs(edge(float64(p+1))-edge(float64(p))))
		first, last := max(int(math.Floor(centre-radius))+1, 0), min(int(math.Ceil(centre+radius))-1, len(g.Places)-1)
		weights, sum := make([]float64, last-first+1), 0.0
		for i := range weights {
			weights[i] = radius - math.Abs(float64(first+i)-centre)
			sum += weights[i]
		}
		for i := range weights {
			weights[i] /= sum
		}
		blends[p] = blend{first, weights}
	}
	return blends
}

// levels gives each pixel's place on the colour bar, from 0 to 1, row by row.
// They are incomplete if ctx ends.
func (ch Channel) levels(ctx context.Context, columns int, across, down []blend) []float64 {
	s, levels, line := ch.scale(), make([]float64, 0, len(across)*len(down)), make([]float64, columns)
	for _, rows := range down {
		if ctx.Err() != nil {
			break
		}
		clear(line)
		for j, weight := range rows.weights {
			for i, v := range ch.Values[(rows.first+j)*columns:][:columns] {
				if level := s.fraction(v); level > 0 {
					line[i] += weight * min(level, 1)
				}
			}
		}
		for _, b := range across {
			sum := 0.0
			for i, weight := range b.weights {
				sum += weight * line[b.first+i]
			}
			levels = append(levels, sum)
		}
	}
	return levels
}

// A raster is the levels of an image's channels at each pixel, from the top left.
type raster struct {
	*Image
	width, height int
	levels        [][]float64
}

// visible is the part of the frame that an image covers. It may be empty.
func (a axes) visible(im *Image) box {
	p, q := a.place(im.X.From, im.Y.From), a.place(im.X.To, im.Y.To)
	return box{min(p.x, q.x), min(p.y, q.y), max(p.x, q.x), max(p.y, q.y)}.intersection(a.frame)
}

func (a axes) rasterize(ctx context.Context, im *Image, place box, width, height int) raster {
	f := a.frame
	across := im.X.blends(a.x, (place.left-f.left)/f.width(), (place.right-f.left)/f.width(), width)
	down := im.Y.blends(a.y, (f.bottom-place.top)/f.height(), (f.bottom-place.bottom)/f.height(), height)
	r := raster{Image: im, width: width, height: height}
	for _, ch := range im.Channels {
		r.levels = append(r.levels, ch.levels(ctx, len(im.X.Places), across, down))
	}
	return r
}

func (r raster) color(pixel int) color.NRGBA {
	if len(r.levels) == 1 {
		return r.Map.at(r.levels[0][pixel])
	}
	return color.NRGBA{brightness(r.levels[0][pixel]), brightness(r.levels[1][pixel]), brightness(r.levels[2][pixel]), 255}
}

// paintPixels makes a picture of the colours of its pixels, row by row, until ctx ends.
func paintPixels(ctx context.Context, width, height int, at func(pixel int) color.NRGBA) *image.NRGBA {
	picture := image.NewNRGBA(image.Rect(0, 0, width, height))
	for y := 0; y < height && ctx.Err() == nil; y++ {
		for x := range width {
			picture.SetNRGBA(x, y, at(x+y*width))
		}
	}
	return picture
}

func (p *panel) drawImages(ctx context.Context, c canvas) {
	for _, l := range p.Layers {
		if l.Image == nil {
			continue
		}
		if place := p.visible(l.Image); place.width() > 0 && place.height() > 0 {
			c.picture(place, func(width, height int) *image.NRGBA {
				return paintPixels(ctx, width, height, p.rasterize(ctx, l.Image, place, width, height).color)
			})
		}
	}
}
