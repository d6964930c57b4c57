package figure

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestTextShowsEverythingWithinItsSize(t *testing.T) {
	text := Sheet{Figures: []Figure{diagram(), diagonal(1e-7)}, Title: "Both"}.Text(100, 24, false)
	for _, want := range []string{"Both", "(a) a < b & c", "(b)", "wavespeed γ", "λ_max", "×10⁻⁷", "─1─ Hopf", "╌2╌ Eckhaus", "○", "first", "second", "corner"} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from\n%s", want, text)
		}
	}
	if rows := strings.Count(text, "\n"); rows != 24 || strings.Contains(text, "\x1b") {
		t.Errorf("want 24 rows without escape codes, got %d:\n%q", rows, text)
	}
	for line := range strings.Lines(text) {
		if utf8.RuneCountInString(strings.TrimSuffix(line, "\n")) > 100 {
			t.Errorf("%q is too long", line)
		}
	}
}

func TestTextDrawsARisingLineFromCornerToCorner(t *testing.T) {
	f := diagonal(1)
	f.X.Range, f.Y.Range = &[2]float64{0, 1}, &[2]float64{0, 1}
	lines := strings.Split(Sheet{Figures: []Figure{f}}.Text(40, 12, false), "\n")
	top, bottom := []rune(lines[1]), []rune(lines[9])
	if (top[38]-0x2800)&brailleBits[0][1] == 0 || (bottom[4]-0x2800)&brailleBits[3][0] == 0 || top[4] != ' ' {
		t.Errorf("got\n%s", strings.Join(lines, "\n"))
	}
}

func TestColorEndsWithEachLine(t *testing.T) {
	text := Sheet{Figures: []Figure{diagram()}}.Text(60, 20, true)
	if !strings.Contains(text, escapeCode(opaque(palette[1]))) {
		t.Errorf("the second layer has no colour in %q", text)
	}
	for line := range strings.Lines(text) {
		if strings.LastIndex(line, "\x1b[38") > strings.LastIndex(line, resetColor) {
			t.Errorf("%q leaves its colour on", line)
		}
	}
}

func TestTextSaysWhyItCannotDraw(t *testing.T) {
	if got := (Sheet{Figures: []Figure{lineFigure([]float64{1}, nil)}}).Text(80, 24, false); !strings.Contains(got, "as many of each") {
		t.Errorf("got %q", got)
	}
}
