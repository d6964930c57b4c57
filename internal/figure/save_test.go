package figure

import (
	"bytes"
	"compress/zlib"
	"context"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func saved(t *testing.T, name string, f Figure) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	_, err := Sheet{Figures: []Figure{f}, Width: 4, Height: 3}.Save(t.Context(), path)
	must(t, err)
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

func TestPNGHasEvenDashesOnAFinelySampledLine(t *testing.T) {
	line := Line{Style: Dashed}
	for i := range 50000 {
		line.X, line.Y = append(line.X, float64(i)), append(line.Y, 1)
	}
	f := Figure{Layers: []Layer{{Lines: []Line{line}}}}
	picture, err := png.Decode(bytes.NewReader(saved(t, "a.PNG", f)))
	must(t, err)
	if size := picture.Bounds().Size(); size.X != 800 || size.Y != 600 {
		t.Fatalf("the size is %v, want 800 × 600", size)
	}
	var dashes []int
	for y := 0; y < 600 && dashes == nil; y++ {
		length := 0
		for x := range 800 {
			if color.NRGBAModel.Convert(picture.At(x, y)) == opaque(palette[0]) {
				length++
			} else if length > 0 {
				dashes, length = append(dashes, length), 0
			}
		}
	}
	if len(dashes) < 20 || slices.Max(dashes)-slices.Min(dashes[:len(dashes)-1]) > 1 {
		t.Errorf("the dashes are %v pixels long", dashes)
	}
}

func TestSVGKeepsItsText(t *testing.T) {
	var svg struct {
		Texts []string `xml:"text"`
	}
	data := saved(t, "a.svg", diagram())
	must(t, xml.Unmarshal(data, &svg))
	if bytes.Count(data, []byte(`fill-opacity="0"`)) != len(svg.Texts) || !bytes.Contains(data, []byte("Q")) {
		t.Error("the visible text is not drawn as outlines")
	}
	for _, want := range []string{"a < b & c", "wavespeed γ", "max", "Eckhaus"} {
		if !slices.Contains(svg.Texts, want) {
			t.Errorf("%q is not among %q", want, svg.Texts)
		}
	}
}

func TestPDFEmbedsAFontAndEncodesGreek(t *testing.T) {
	data := saved(t, "a.pdf", diagram())
	if !bytes.HasPrefix(data, []byte("%PDF-")) || !bytes.Contains(data, []byte("/FontFile2")) {
		t.Fatal("not a PDF with an embedded font")
	}
	_, stream, _ := bytes.Cut(data, []byte("stream\n"))
	reader, err := zlib.NewReader(bytes.NewReader(stream))
	must(t, err)
	page, err := io.ReadAll(reader)
	must(t, err)
	if !bytes.Contains(page, []byte("(\x03\xbb) Tj")) {
		t.Error("the page does not show λ")
	}
}

func TestErrorsExplainAndLeaveTheOldFile(t *testing.T) {
	one := func(f Figure) Sheet { return Sheet{Figures: []Figure{f}} }
	layer := func(l Layer) Sheet { return one(Figure{Layers: []Layer{l}}) }
	negative := diagonal(-1)
	negative.Y.Log = true
	var scribble Line
	for i := range 100000 {
		scribble.X, scribble.Y = append(scribble.X, math.Sin(float64(i))), append(scribble.Y, math.Sin(2.3*float64(i)))
	}
	path := filepath.Join(t.TempDir(), "a.png")
	must(t, os.WriteFile(path, []byte("old"), 0o600))
	for want, s := range map[string]Sheet{
		"at least one figure":        {},
		"in inches":                  {Figures: []Figure{{}}, Width: 800},
		"no room for the axes":       {Figures: []Figure{{}}, Width: 0.3},
		"panel (b): layer 1: line 1": {Figures: []Figure{{}, lineFigure([]float64{1}, nil)}},
		"no positive value":          one(negative),
		"two positive numbers":       one(Figure{X: Axis{Log: true, Range: &[2]float64{0, 1}}}),
		"wider range":                one(Figure{X: Axis{Range: &[2]float64{1, 1}}}),
		"not finite":                 one(Figure{Y: Axis{Range: &[2]float64{0, math.NaN()}}}),
		"same kind":                  one(Figure{X: Axis{Log: true}, EqualAspect: true}),
		"fractions from 0 to 1":      one(Figure{Insets: []Inset{{Position: [4]float64{0.8, 0, 0.5, 0.5}}}}),
		"enlarge the inset":          one(Figure{Insets: []Inset{{Position: [4]float64{0, 0, 0.01, 0.01}}}}),
		"its diameter":               layer(Layer{Marks: []Mark{{Size: -1}}}),
		"solid, dashed or dotted":    layer(Layer{Rules: []Rule{{Style: 7}}}),
		"sort its points":            layer(Layer{Lines: []Line{scribble}}),
	} {
		if _, err := s.Save(t.Context(), path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if data, _ := os.ReadFile(path); string(data) != "old" {
		t.Error("the old file was overwritten")
	}
	if _, err := one(Figure{}).Save(t.Context(), path+".jpg"); err == nil ||
		!strings.Contains(err.Error(), ".png, .svg or .pdf") {
		t.Errorf("got %v, want the list of formats", err)
	}
}

func drawFigure(t *rapid.T) Figure {
	number := rapid.OneOf(rapid.Float64Range(-3, 3), rapid.Float64(), rapid.SampledFrom([]float64{
		0, 1, 1 + 1e-15, 1 + 1e-13, 1e308, math.MaxFloat64, -math.MaxFloat64, 1e-300, 5e-324, math.NaN(), math.Inf(1),
	}))
	text := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.RuneFrom([]rune("_^{}λ -\n∇波"))))
	axis := rapid.Custom(func(t *rapid.T) Axis {
		a := Axis{Label: text.Draw(t, "label"), Log: rapid.Bool().Draw(t, "log")}
		if rapid.Bool().Draw(t, "ranged") {
			a.Range = &[2]float64{number.Draw(t, "from"), number.Draw(t, "to")}
		}
		return a
	})
	n := rapid.IntRange(0, 5).Draw(t, "points")
	x, y := rapid.SliceOfN(number, n, n).Draw(t, "x"), rapid.SliceOfN(number, n, n).Draw(t, "y")
	l := Layer{Label: text.Draw(t, "entry"), Lines: []Line{{x, y, Dashed}}, Regions: []Region{{x, y}}}
	for i := range n {
		l.Marks = append(l.Marks, Mark{X: x[i], Y: y[i], Shape: Shape(i + 2), Text: text.Draw(t, "text")})
		l.Rules = append(l.Rules, Rule{At: x[i], Vertical: i%2 == 0})
	}
	f := Figure{Title: text.Draw(t, "title"), X: axis.Draw(t, "X"), Y: axis.Draw(t, "Y"), Layers: []Layer{l}}
	f.EqualAspect = rapid.Bool().Draw(t, "equal")
	if rapid.Bool().Draw(t, "inset") {
		f.Insets = []Inset{{Figure: Figure{X: axis.Draw(t, "inset X")}}}
	}
	return f
}

func TestDegenerateInputIsDrawnOrRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := Sheet{Figures: []Figure{drawFigure(t)}}
		if text := s.Text(rapid.IntRange(-1, 90).Draw(t, "columns"), 0, false); text == "" || strings.Contains(text, "\x1b") {
			t.Fatalf("the text is %q", text)
		}
		r, err := record(s)
		if r.lost > 0 {
			t.Fatalf("%d points are not finite", r.lost)
		}
		if err != nil {
			return
		}
		c, err := s.render(context.Background(), rapid.SampledFrom([]func(width, height float64) canvas{newSVG,
			newPDF, newPNG}).Draw(t, "format"))
		if err == nil {
			err = c.encode(io.Discard)
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}

func TestSaveNamesTheCharactersThatTheFontLacks(t *testing.T) {
	layer := Layer{Label: "波 λ", Marks: []Mark{{X: 1, Y: 1, Text: "u_{ℏ}"}}}
	s := Sheet{Title: "∇²u ∈ ℝ, 波", Figures: []Figure{{X: Axis{Label: "🌀 □"}, Layers: []Layer{layer}}}}
	for _, name := range []string{"a.png", "a.svg", "a.pdf"} {
		lacking, err := s.Save(t.Context(), filepath.Join(t.TempDir(), name))
		if err != nil || string(lacking) != "波🌀ℏ" {
			t.Errorf("%s: got %q, %v", name, string(lacking), err)
		}
	}
}

func TestCancelledDrawingTakesNoInkAndWritesNoFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	grid := Grid{Places: []float64{0, 1}, To: 1}
	picture := &Image{X: grid, Y: grid, Channels: []Channel{{Values: []float64{0, 1, 2, 3}, High: 3}}}
	s := Sheet{Title: "stopped", Figures: []Figure{{Layers: []Layer{{Image: picture}}}}}
	r := new(recorder)
	_, err := s.render(ctx, func(_, _ float64) canvas { return r })
	if !errors.Is(err, context.Canceled) || len(r.runs)+len(r.pictures) > 0 {
		t.Errorf("got %v after %d texts and %d pictures", err, len(r.runs), len(r.pictures))
	}
	folder := t.TempDir()
	_, err = s.Save(ctx, filepath.Join(folder, "a.png"))
	entries, _ := os.ReadDir(folder)
	if !errors.Is(err, context.Canceled) || len(entries) > 0 {
		t.Errorf("got %v, and the files %v", err, entries)
	}
}
