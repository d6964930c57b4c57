package figure

import (
	"context"
	"image"
	"image/color"
	"io"
	"math"
	"testing"
)

func lineFigure(x, y []float64) Figure {
	return Figure{Layers: []Layer{{Lines: []Line{{X: x, Y: y}}}}}
}

func diagonal(end float64) Figure { return lineFigure([]float64{0, end}, []float64{0, end}) }

// diagram has a little of everything.
func diagram() Figure {
	f := diagonal(3)
	f.Title, f.X.Label, f.Y.Label = "a < b & c", "wavespeed γ", "λ_{max}"
	f.Layers[0].Label = "Hopf"
	f.Layers = append(f.Layers, Layer{
		Label:   "Eckhaus",
		Lines:   []Line{{X: []float64{1, 2, 3}, Y: []float64{0, 0.5, 2}, Style: Dashed}},
		Regions: []Region{{X: []float64{1, 2, 3}, Y: []float64{0, 0.5, 2}}},
		Rules:   []Rule{{At: 1.5, Vertical: true, Style: Dotted}},
		Marks:   []Mark{{X: 1, Y: 1, Text: "first"}, {X: 1.02, Y: 1, Text: "second", Shape: Circle}, {X: 3, Y: 3, Text: "corner", Shape: Cross}},
	})
	return f
}

// A recorder is a canvas that remembers its texts and discs.
type recorder struct {
	page     box
	runs     []textRun
	discs    []color.NRGBA
	places   []box
	pictures []*image.NRGBA // of 10 × 10 pixels
	lost     int            // points that are not finite
}

func (r *recorder) note(points ...point) {
	for _, p := range points {
		if !finite(p.x) || !finite(p.y) {
			r.lost++
		}
	}
}

func (r *recorder) stroke(path []point, _ pen)          { r.note(path...) }
func (r *recorder) fill(polygon []point, _ color.NRGBA) { r.note(polygon...) }
func (r *recorder) encode(io.Writer) error              { return nil }

func (r *recorder) disc(centre point, _ float64, ink color.NRGBA) {
	r.note(centre)
	r.discs = append(r.discs, ink)
}

func (r *recorder) picture(place box, pixels func(width, height int) *image.NRGBA) {
	r.note(point{place.left, place.top}, point{place.right, place.bottom})
	r.places, r.pictures = append(r.places, place), append(r.pictures, pixels(10, 10))
}

func (r *recorder) text(run textRun) {
	r.note(run.origin)
	r.runs = append(r.runs, run)
}

func (run textRun) bounds() box {
	far := point{typeset(run.text, run.size).width(), -capHeight * run.size}.turned(run.turns)
	return boxAround(run.origin.plus(far.x/2, far.y/2), math.Abs(far.x), math.Abs(far.y))
}

func record(s Sheet) (*recorder, error) {
	r := new(recorder)
	_, err := s.render(context.Background(), func(width, height float64) canvas {
		r.page = box{0, 0, width, height}
		return r
	})
	return r, err
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (r *recorder) find(t *testing.T, text string) box {
	t.Helper()
	for _, run := range r.runs {
		if run.text == text {
			return run.bounds()
		}
	}
	t.Fatalf("%q was not drawn", text)
	return box{}
}

func TestNoTextOverlapsOrLeavesThePage(t *testing.T) {
	long := diagonal(3e9)
	long.Title = "A title so long that it has to be broken into several lines to fit above its panel"
	long.Y.Label = "an_axis_label_without_spaces_that_is_longer_than_its_axis"
	narrow := lineFigure([]float64{1.33550, 1.33552}, []float64{-1e-7, 1e-7})
	enlarged := diagram()
	enlarged.Insets = []Inset{{Figure{X: Axis{Range: &[2]float64{0.9, 1.1}}}, [4]float64{0.6, 0, 0.4, 0.4}}}
	crowded := Figure{}
	for range 100 {
		crowded.Layers = append(crowded.Layers, Layer{Label: "entry"})
	}
	for _, s := range []Sheet{
		{Figures: []Figure{enlarged}},
		{Figures: []Figure{narrow}, Width: 2},
		{Figures: []Figure{long, narrow, diagram(), crowded, {}}, Title: "Five"},
	} {
		r, err := record(s)
		must(t, err)
		for i, run := range r.runs {
			b := run.bounds()
			if b.intersection(r.page) != b {
				t.Errorf("%q leaves the page", run.text)
			}
			for _, other := range r.runs[:i] {
				if both := b.intersection(other.bounds()); both.width() > 0.01 && both.height() > 0.01 {
					t.Errorf("%q overlaps %q", run.text, other.text)
				}
			}
		}
	}
}

func TestPanelsAreAlignedAndLettered(t *testing.T) {
	s := Sheet{Figures: []Figure{diagram(), diagonal(1), diagonal(1e-9), {}}}
	page, err := s.layOut()
	must(t, err)
	a, b, c := page.panels[0].frame, page.panels[1].frame, page.panels[2].frame
	if a.top != b.top || a.bottom != b.bottom || a.left != c.left || a.right != c.right {
		t.Errorf("the frames %v, %v and %v are not aligned", a, b, c)
	}
	r, err := record(s)
	must(t, err)
	if r.find(t, "(a)").right > r.find(t, "(b)").left || r.find(t, "(a)").bottom > r.find(t, "(c)").top {
		t.Error("the letters do not run row by row")
	}
}

func TestLegendPlace(t *testing.T) {
	for _, c := range []struct {
		slope  float64
		legend Legend
		left   bool
	}{{1, AutoLegend, true}, {-1, AutoLegend, false}, {1, TopRight, false}} {
		f := lineFigure([]float64{0, 1}, []float64{0, c.slope})
		f.Layers[0].Label, f.Legend = "entry", c.legend
		r, err := record(Sheet{Figures: []Figure{f}})
		must(t, err)
		if at, middle := r.find(t, "entry"), r.page.centre(); at.top > middle.y || (at.left < middle.x) != c.left {
			t.Errorf("%+v: the legend is at %v", c, at)
		}
	}
}

func TestEqualAspect(t *testing.T) {
	for _, axis := range []Axis{{}, {Range: &[2]float64{0, 2}}} {
		f := diagonal(1)
		f.X, f.Y, f.EqualAspect = axis, axis, true
		page, err := Sheet{Figures: []Figure{f}}.layOut()
		must(t, err)
		if p, q := page.panels[0].place(0, 0), page.panels[0].place(1, 1); math.Abs(q.x-p.x-(p.y-q.y)) > 1e-9 {
			t.Errorf("the unit square runs from %v to %v", p, q)
		}
	}
}

func TestInsetEnlargesItsParent(t *testing.T) {
	f := Figure{Layers: []Layer{{Marks: []Mark{{X: 0, Y: 0}}}, {Marks: []Mark{{X: 9, Y: 9}}}}}
	f.Insets = []Inset{{Figure: Figure{X: Axis{Range: &[2]float64{8, 10}}}}}
	r, err := record(Sheet{Figures: []Figure{f}})
	must(t, err)
	if len(r.discs) != 3 || r.discs[2] != r.discs[1] {
		t.Errorf("drew %v, want the second mark again in its own colour", r.discs)
	}
}
