package figure

import (
	"image/color"
	"slices"
	"strings"
	"testing"
)

func TestOnlyBracedScriptsAreShifted(t *testing.T) {
	got := parseMarkup("phase_diffusion λ_{max} 10^{-3} x^{open")
	want := []span{{"phase_diffusion λ", 1, 0}, {"max", 0.72, -0.2}, {" 10", 1, 0}, {"−3", 0.72, 0.4}, {" x^{open", 1, 0}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPlainText(t *testing.T) {
	for text, want := range map[string]string{
		"c_{1}": "c₁", "10^{-3}": "10⁻³", "λ_{max}": "λ_max", "e^{λ_{1}t}": "e^(λ₁t)",
		"u_{on-site}": "u_on-site", "a_{}b": "ab", "a\tb\nc\x1b": "a b c ",
	} {
		if got := plainText(text); got != want {
			t.Errorf("plainText(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestFontCoversTheSymbolsOfTheField(t *testing.T) {
	for _, g := range typeset("γζσλφϕϵΔ∂∇−×≈≤±∞′…⁰⁻₁∼⟨⟩∈ℝℂℤ⋅∗", 10).lines[0] {
		if g.r == '∇' {
			continue // drawn as a turned delta
		}
		if index, _ := typeface().Face.GlyphIndex(nil, g.r); index == 0 || g.r == '□' {
			t.Errorf("%c is not in the font", g.r)
		}
	}
	if got := newGlyph('🌀', span{}).r; got != '□' {
		t.Errorf("a missing character shows as %c, want a box", got)
	}
}

func TestParseColor(t *testing.T) {
	for text, want := range map[string]color.Color{
		"#0a1B2c": opaque(0x0a1b2c), "#f80": opaque(0xff8800), "Sky Blue": opaque(0x56b4e9), "gray": opaque(0x808080),
	} {
		if got, err := ParseColor(text); got != want {
			t.Errorf("ParseColor(%q) = %v, %v, want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "#", "#12345", "#ggg", "mauve"} {
		if _, err := ParseColor(text); err == nil || !strings.Contains(err.Error(), "turquoise") {
			t.Errorf("ParseColor(%q): got %v, want the list of names", text, err)
		}
	}
}

func TestPaletteSkipsChosenColors(t *testing.T) {
	layers := []Layer{{}, {Color: opaque(palette[0])}}
	if got := colored(layers)[0].ink(); got != opaque(palette[1]) || layers[0].Color != nil {
		t.Errorf("got %v and left %v, want the second colour and the input unchanged", got, layers[0].Color)
	}
}
