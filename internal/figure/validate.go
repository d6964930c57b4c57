package figure

import (
	"errors"
	"fmt"
)

const (
	maxFigures   = 100
	maxInches    = 40  // keeps the pixels of a PNG within 256 MB
	maxSize      = 200 // of a mark or a line's width, in points
	maxMarkTexts = 5000
)

// within is false for NaN.
func within(v, lo, hi float64) bool { return v >= lo && v <= hi }

func (s Sheet) validate() error {
	switch {
	case len(s.Figures) == 0:
		return errors.New("there is nothing to draw: give at least one figure")
	case len(s.Figures) > maxFigures:
		return fmt.Errorf("%d figures are too many for one sheet: give at most %d", len(s.Figures), maxFigures)
	case s.Columns < 0:
		return fmt.Errorf("the number of columns is %d: give a positive number", s.Columns)
	case !within(s.Width, 0, maxInches) || !within(s.Height, 0, maxInches):
		return fmt.Errorf("the size %g × %g is out of range: give it in inches, up to %d", s.Width, s.Height, maxInches)
	}
	for i, f := range s.Figures {
		if err := f.validate(); err != nil {
			return s.inPanel(i, err)
		}
	}
	return nil
}

// inPanel says which figure is at fault, when there are several.
func (s Sheet) inPanel(i int, err error) error {
	if len(s.Figures) == 1 {
		return err
	}
	return fmt.Errorf("panel %s: %w", s.letter(i), err)
}

func (f Figure) validate() error {
	if f.Legend < AutoLegend || f.Legend > NoLegend {
		return fmt.Errorf("unknown legend place %d: use a corner, automatic or none", f.Legend)
	}
	if f.EqualAspect && f.X.Log != f.Y.Log {
		return errors.New("equal aspect cannot compare a logarithmic axis with a linear one: make both the same kind")
	}
	texts := 0
	for i, l := range f.Layers {
		if err := l.validate(); err != nil {
			return fmt.Errorf("layer %d: %w", i+1, err)
		}
		for _, m := range l.Marks {
			if m.Text != "" {
				texts++
			}
		}
	}
	if texts > maxMarkTexts {
		return fmt.Errorf("%d marks have text, too many to read: label at most %d", texts, maxMarkTexts)
	}
	for i, inset := range f.Insets {
		if err := inset.validate(); err != nil {
			return fmt.Errorf("inset %d: %w", i+1, err)
		}
	}
	return nil
}

func (in Inset) validate() error {
	const slack = 1e-9 // sums of fractions are rounded
	p := in.Position
	fits := p[0] >= 0 && p[1] >= 0 && p[2] > 0 && p[3] > 0 && p[0]+p[2] <= 1+slack && p[1]+p[3] <= 1+slack
	if !fits && p != [4]float64{} {
		return fmt.Errorf("the position %v is not inside the axes: give left, bottom, width and height as fractions from 0 to 1", p)
	}
	if len(in.Insets) > 0 {
		return errors.New("an inset cannot hold insets: add them to the main figure")
	}
	return in.Figure.validate()
}

func (l Layer) validate() error {
	if !within(l.Width, 0, maxSize) {
		return fmt.Errorf("the line width %g is out of range: give it in points, up to %d", l.Width, maxSize)
	}
	if l.Image != nil {
		if err := l.Image.validate(); err != nil {
			return err
		}
	}
	for i, line := range l.Lines {
		if len(line.X) != len(line.Y) {
			return fmt.Errorf("line %d has %d x values and %d y values: give as many of each", i+1, len(line.X), len(line.Y))
		}
		if err := line.Style.validate(); err != nil {
			return err
		}
	}
	for i, r := range l.Regions {
		if len(r.X) != len(r.Y) {
			return fmt.Errorf("region %d has %d x values and %d y values: give as many of each", i+1, len(r.X), len(r.Y))
		}
	}
	for _, r := range l.Rules {
		if err := r.Style.validate(); err != nil {
			return err
		}
	}
	for i, m := range l.Marks {
		if !within(m.Size, 0, maxSize) {
			return fmt.Errorf("mark %d has size %g: give its diameter in points, up to %d", i+1, m.Size, maxSize)
		}
		if m.Shape < Dot || m.Shape > NoShape {
			return fmt.Errorf("mark %d has unknown shape %d: use dot, circle, square, triangle, diamond, cross or none", i+1, m.Shape)
		}
	}
	return nil
}

func (s Style) validate() error {
	if s < Solid || s > Dotted {
		return fmt.Errorf("unknown line style %d: use solid, dashed or dotted", s)
	}
	return nil
}
