package figure

import (
	"context"
	"image"
	"image/color"
	"math"
)

// ColorMap turns the values of one channel into colours.
type ColorMap int

// The colour maps. Viridis is that of Smith and van der Walt; Diverging runs
// from blue through white to red.
const (
	Viridis ColorMap = iota
	Diverging
	Grey
)

// mapStops are evenly spaced along each map.
var mapStops = [...][]uint32{
	Viridis:   {0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70, 0x7ad151, 0xbddf26, 0xfde725},
	Diverging: {0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b},
	Grey:      {0x000000, 0xffffff},
}

func (m ColorMap) at(level float64) color.NRGBA {
	stops := mapStops[m]
	position := clamp(level, 0, 1) * float64(len(stops)-1)
	i := min(int(position), len(stops)-2)
	from, to := opaque(stops[i]), opaque(stops[i+1])
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (position-float64(i))*(float64(b)-float64(a)) + 0.5) }
	return color.NRGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 255}
}

func brightness(level float64) uint8 { return uint8(math.Round(255 * clamp(level, 0, 1))) }

// barColor is the colour of one channel alone.
func (im *Image) barColor(channel int, level float64) color.NRGBA {
	if len(im.Channels) == 1 {
		return im.Map.at(level)
	}
	var rgb [3]uint8
	rgb[channel] = brightness(level)
	return color.NRGBA{rgb[0], rgb[1], rgb[2], 255}
}

// The measures of colour bars, in points.
const (
	barWidth   = 8
	barSpacing = 7
)

// A colorBar stands to the right of a frame. Those of three channels share its height.
type colorBar struct {
	place box
	ticks []tick
	label paragraph
}

// arrangeBars returns the room that the bars take beside the frame.
func (p *panel) arrangeBars() (width float64) {
	p.bars = nil
	im := p.image()
	if im == nil || p.zoom < 1 || p.Legend == NoLegend {
		return 0
	}
	count, tickHeight := float64(len(im.Channels)), p.tickLabel("0").height()
	height := max((p.frame.height()-(count-1)*tickHeight)/count, 1)
	p.barTickWidth = 0
	for i, ch := range im.Channels {
		left, top := p.frame.right+barSpacing, p.frame.top+float64(i)*(height+tickHeight)
		bar := colorBar{place: box{left, top, left + barWidth, top + height}, label: typeset(ch.Label, labelFontSize)}
		bar.ticks = labelled(ch.scale().spacedTicks(int(clamp(height/18, 5, 9)), func(string) float64 { return (tickHeight + textGap) / height }))
		for _, t := range bar.ticks {
			p.barTickWidth = max(p.barTickWidth, p.tickLabel(t.label).width())
		}
		p.bars, width = append(p.bars, bar), max(width, bar.label.height())
	}
	return barSpacing + barWidth + 2*textGap + p.barTickWidth + width
}

func (p *panel) drawBars(ctx context.Context, c canvas) {
	line := pen{ink: black, width: frameWidth}
	for i, bar := range p.bars {
		b := bar.place
		c.picture(b, func(width, height int) *image.NRGBA {
			return paintPixels(ctx, width, height, func(pixel int) color.NRGBA {
				return p.image().barColor(i, 1-(float64(pixel/width)+0.5)/float64(height))
			})
		})
		c.stroke(b.outline(), line)
		for _, t := range bar.ticks {
			label, y := p.tickLabel(t.label), b.bottom-t.at*b.height()
			c.stroke([]point{{b.right, y}, {b.right + tickLength/2, y}}, line)
			label.draw(c, point{b.right + textGap + label.width()/2, y}, 0, black)
		}
		bar.label.draw(c, point{b.right + 2*textGap + p.barTickWidth + bar.label.height()/2, b.centre().y}, 1, black)
	}
}
