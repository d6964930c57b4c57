package figure

import (
	"context"
	"errors"
)

// The sizes of a full-sized panel, in points.
const (
	tickFontSize  = 8.5
	labelFontSize = 10
	noteFontSize  = 8.5 // legends and the text of marks
	frameWidth    = 0.72
	tickLength    = 4
	textGap       = 3
)

// A panel is a figure fitted into a frame, with its ticks and labels.
type panel struct {
	Figure
	axes
	natural axes    // before equal aspect widened them
	zoom    float64 // of text and ticks: less than 1 in an inset

	xTicks, yTicks                []tick
	letter, title, xLabel, yLabel paragraph
	yTickWidth, barTickWidth      float64
	bars                          []colorBar
}

// margins are the room that labels need around a frame.
type margins struct{ left, top, right, bottom float64 }

func newPanel(f Figure, letter string, zoom float64) (*panel, error) {
	x, y, err := f.scales()
	f.Layers = colored(f.Layers)
	return &panel{Figure: f, natural: axes{x: x, y: y}, zoom: zoom, letter: typeset(letter, labelFontSize)}, err
}

func (p *panel) tickLabel(label string) paragraph { return typeset(label, tickFontSize*p.zoom) }

func (p *panel) gap() float64 { return textGap * p.zoom }

// arrange chooses the ticks and breaks the labels for frame.
func (p *panel) arrange(frame box) margins {
	p.axes = axes{p.natural.x, p.natural.y, frame}
	if p.EqualAspect {
		p.axes = p.equalized()
	}
	width, height := max(p.frame.width(), 1), max(p.frame.height(), 1)
	gap, tickHeight := p.gap(), p.tickLabel("0").height()
	p.xTicks = p.x.spacedTicks(int(clamp(width/(27*p.zoom), 5, 9)), func(label string) float64 {
		return (p.tickLabel(label).width() + 1.7*gap) / width
	})
	p.yTicks = p.y.spacedTicks(int(clamp(height/(21*p.zoom), 5, 9)), func(string) float64 {
		return (tickHeight + gap) / height
	})
	titleWidth := frame.width()
	if len(p.letter.lines) > 0 {
		titleWidth -= p.letter.width() + 2*gap
	}
	p.title = typeset(p.Title, labelFontSize*p.zoom).wrapped(titleWidth)
	p.xLabel = typeset(p.X.Label, labelFontSize*p.zoom).wrapped(frame.width())
	p.yLabel = typeset(p.Y.Label, labelFontSize*p.zoom).wrapped(frame.height())

	m := margins{top: tickHeight / 2, right: gap, bottom: gap + tickHeight}
	m.right = max(m.right, p.arrangeBars())
	p.yTickWidth = 0
	for _, t := range p.yTicks {
		p.yTickWidth = max(p.yTickWidth, p.tickLabel(t.label).width())
	}
	m.left = gap + p.yTickWidth
	if p.Y.Label != "" {
		m.left += gap + p.yLabel.height()
	}
	if p.X.Label != "" {
		m.bottom += gap/2 + p.xLabel.height()
	}
	if heading := max(p.title.height(), p.letter.height()); heading > 0 {
		m.top = heading + gap
	}
	for _, t := range p.xTicks {
		half := p.tickLabel(t.label).width() / 2
		m.left = max(m.left, half-t.at*width)
		m.right = max(m.right, half-(1-t.at)*width)
	}
	// Rounding up lets the search for margins settle.
	return margins{roundUp(m.left), roundUp(m.top), roundUp(m.right), roundUp(m.bottom)}
}

func roundUp(v float64) float64 { return float64(int(v) + 1) }

func (p *panel) draw(ctx context.Context, c canvas) error {
	if p.frame.width() < 1 || p.frame.height() < 1 {
		return errors.New("equal aspect flattens the axes to a line: give ranges of similar length, or turn it off")
	}
	traces, err := p.traces(p.Layers)
	if err != nil {
		return err
	}
	used := newOccupancy(p.frame)
	p.drawImages(ctx, c)
	p.drawBars(ctx, c)
	p.drawTraces(c, traces, used)
	p.drawFrame(c)
	p.drawLabels(c)

	// Insets and the legend avoid the places that the marks' texts would like.
	wanted := used.clone()
	p.placeMarkTexts(traces, wanted)
	insets, err := p.placeInsets(wanted)
	if err != nil {
		return err
	}
	legend := p.placeLegend(wanted)
	for _, in := range insets {
		in.drawOutline(c, p.frame)
		used.addBox(in.outline, lineWeight)
	}
	for _, in := range insets {
		if err := in.draw(ctx, c); err != nil {
			return err
		}
		used.cover(in.backing)
	}
	if len(legend.entries) > 0 {
		legend.draw(c)
		used.addBox(legend.place, textWeight)
	}
	for _, text := range p.placeMarkTexts(traces, used) {
		text.draw(c)
	}
	return nil
}

func (p *panel) drawFrame(c canvas) {
	f := p.frame
	line := pen{ink: black, width: frameWidth * p.zoom}
	length := func(t tick) float64 {
		if t.label == "" {
			return tickLength * p.zoom / 2
		}
		return tickLength * p.zoom
	}
	for _, t := range p.xTicks {
		x := f.left + t.at*f.width()
		c.stroke([]point{{x, f.bottom}, {x, f.bottom - length(t)}}, line)
		c.stroke([]point{{x, f.top}, {x, f.top + length(t)}}, line)
	}
	for _, t := range p.yTicks {
		y := f.bottom - t.at*f.height()
		c.stroke([]point{{f.left, y}, {f.left + length(t), y}}, line)
		c.stroke([]point{{f.right, y}, {f.right - length(t), y}}, line)
	}
	c.stroke(f.outline(), line)
}

func (p *panel) drawLabels(c canvas) {
	f, gap, tickHeight := p.frame, p.gap(), p.tickLabel("0").height()
	for _, t := range p.xTicks {
		p.tickLabel(t.label).draw(c, point{f.left + t.at*f.width(), f.bottom + gap + tickHeight/2}, 0, black)
	}
	for _, t := range p.yTicks {
		// The lowest label keeps clear of the labels of the other axis.
		label, y := p.tickLabel(t.label), min(f.bottom-t.at*f.height(), f.bottom+gap-tickHeight/2)
		label.draw(c, point{f.left - gap - label.width()/2, y}, 0, black)
	}
	middle := f.centre()
	p.xLabel.draw(c, point{middle.x, f.bottom + 1.5*gap + tickHeight + p.xLabel.height()/2}, 0, black)
	p.yLabel.draw(c, point{f.left - 2*gap - p.yTickWidth - p.yLabel.height()/2, middle.y}, 1, black)
	if len(p.letter.lines) > 0 {
		p.letter.draw(c, point{f.left + p.letter.width()/2, f.top - gap - p.letter.height()/2}, 0, black)
		middle.x = max(middle.x, f.left+p.letter.width()+2*gap+p.title.width()/2)
	}
	p.title.draw(c, point{middle.x, f.top - gap - p.title.height()/2}, 0, black)
}
