package figure

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	insetZoom    = 0.76
	insetPadding = 1.5
)

// A placedInset is an inset within its parent's frame.
type placedInset struct {
	*panel
	number  int
	backing box // the frame and its labels
	outline box // the inset's range, in the parent
}

// within returns the inset's figure with what it takes from parent, whose
// layers have colours: all layers if it has none, or else the colours of
// layers with the same label. The parent's legend already explains those.
func (in Inset) within(parent Figure) Figure {
	f := in.Figure
	if len(f.Layers) == 0 {
		f.Layers = parent.Layers
	}
	f.Layers = slices.Clone(f.Layers)
	for i := range f.Layers {
		l := &f.Layers[i]
		same := slices.IndexFunc(parent.Layers, func(p Layer) bool { return p.Label == l.Label })
		if l.Label == "" || same < 0 {
			continue
		}
		if l.Color == nil {
			l.Color = parent.Layers[same].Color
		}
		if f.Legend == AutoLegend {
			l.Label = ""
		}
	}
	return f
}

func (p *panel) placeInsets(used *occupancy) ([]placedInset, error) {
	insets := make([]placedInset, len(p.Insets))
	for i, in := range p.Insets {
		child, err := newPanel(in.within(p.Figure), "", insetZoom)
		if err != nil {
			return nil, fmt.Errorf("inset %d: %w", i+1, err)
		}
		insets[i] = placedInset{panel: child, number: i + 1}
		used.addBox(p.rangeBox(child.natural), markWeight)
	}
	// Insets with a position go first, so that the others avoid them.
	for _, automatic := range [...]bool{false, true} {
		for i, in := range p.Insets {
			if automatic != (in.Position == [4]float64{}) {
				continue
			}
			if err := insets[i].place(p, in.Position, used); err != nil {
				return nil, fmt.Errorf("inset %d: %w", i+1, err)
			}
		}
	}
	return insets, nil
}

// rangeBox returns the range of inner in p, made large enough to be seen.
func (p *panel) rangeBox(inner axes) box {
	const smallest = 8
	x0, x1 := inner.x.ends()
	y0, y1 := inner.y.ends()
	a, b := p.place(x0, y0), p.place(x1, y1)
	return boxAround(a.towards(b, 0.5), max(math.Abs(b.x-a.x), smallest), max(math.Abs(b.y-a.y), smallest))
}

func (in *placedInset) place(parent *panel, position [4]float64, used *occupancy) error {
	outer := parent.frame
	room := outer.grown(-1.3*tickLength, -1.3*tickLength)
	left, bottom := outer.left+position[0]*outer.width(), outer.bottom-position[1]*outer.height()
	frame := box{left, bottom - position[3]*outer.height(), left + position[2]*outer.width(), bottom}
	if position == [4]float64{} {
		room = used.emptiest(room.corners(0.48*room.width(), 0.48*room.height()))
		frame = room
	}
	for range layoutPasses {
		if frame.width() < smallestFrame || frame.height() < smallestFrame {
			return errors.New("there is no room for its axes: enlarge the inset or the picture")
		}
		m := in.arrange(frame)
		m = margins{m.left + insetPadding, m.top + insetPadding, m.right + insetPadding, m.bottom + insetPadding}
		in.backing = box{in.frame.left - m.left, in.frame.top - m.top, in.frame.right + m.right, in.frame.bottom + m.bottom}
		smaller := frame.intersection(box{room.left + m.left, room.top + m.top, room.right - m.right, room.bottom - m.bottom})
		if smaller == frame {
			break
		}
		frame = smaller
	}
	in.outline = parent.rangeBox(in.axes).intersection(outer)
	used.addBox(in.backing, 10*textWeight) // better to hide data than another inset
	return nil
}

// drawOutline frames the inset's range in the parent and points to the inset.
func (in placedInset) drawOutline(c canvas, parent box) {
	whole := in.outline.width() > parent.width()-1 && in.outline.height() > parent.height()-1
	if in.outline.width() <= 0 || in.outline.height() <= 0 || whole {
		return
	}
	c.stroke(in.outline.outline(), pointerPen)
	end := in.backing.nearest(in.outline.centre())
	if start := in.outline.nearest(end); start != end {
		c.stroke([]point{start, end}, pointerPen)
	}
}

func (in placedInset) draw(ctx context.Context, c canvas) error {
	drawBacking(c, in.backing)
	if err := in.panel.draw(ctx, c); err != nil {
		return fmt.Errorf("inset %d: %w", in.number, err)
	}
	return nil
}
