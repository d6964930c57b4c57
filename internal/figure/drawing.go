package figure

import (
	"context"
	"image"
	"image/color"
	"slices"
)

// A drawing is a canvas in use. It takes no more ink once its context has
// ended, and notes the characters that the font lacks.
type drawing struct {
	canvas
	ctx     context.Context
	lacking []rune
}

func (d *drawing) stroke(path []point, p pen) {
	if d.ctx.Err() == nil {
		d.canvas.stroke(path, p)
	}
}

func (d *drawing) fill(polygon []point, ink color.NRGBA) {
	if d.ctx.Err() == nil {
		d.canvas.fill(polygon, ink)
	}
}

func (d *drawing) disc(centre point, radius float64, ink color.NRGBA) {
	if d.ctx.Err() == nil {
		d.canvas.disc(centre, radius, ink)
	}
}

func (d *drawing) picture(place box, pixels func(width, height int) *image.NRGBA) {
	if d.ctx.Err() == nil {
		d.canvas.picture(place, pixels)
	}
}

func (d *drawing) text(run textRun) {
	d.lacking = union(d.lacking, run.lacking)
	if d.ctx.Err() == nil {
		d.canvas.text(run)
	}
}

// union keeps the order in which characters were met.
func union(known, more []rune) []rune {
	for _, r := range more {
		if !slices.Contains(known, r) {
			known = append(known, r)
		}
	}
	return known
}
