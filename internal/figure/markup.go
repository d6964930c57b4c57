package figure

import (
	"slices"
	"strings"
	"unicode"
)

// A span is text on one baseline. Its size and its rise above the main
// baseline are in units of the font size.
type span struct {
	text       string
	size, rise float64
}

// The characters that have raised and lowered forms in Unicode, and those forms.
const (
	scriptable   = "0123456789+−=()"
	superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾"
	subscripts   = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎"
)

// translate maps r from one of the alphabets above to another.
func translate(r rune, from, to string) (rune, bool) {
	if i := slices.Index([]rune(from), r); i >= 0 {
		return []rune(to)[i], true
	}
	return r, false
}

// cleaned turns control characters other than newlines into spaces: they would
// corrupt XML and terminals.
func cleaned(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return ' '
		}
		return r
	}, text)
}

// cutScript splits text around its first _{…} or ^{…}. The sign is '_', '^',
// or 0 if there is neither.
func cutScript(text string) (before string, sign byte, script, after string) {
	for i := 0; i+1 < len(text); i++ {
		if (text[i] == '_' || text[i] == '^') && text[i+1] == '{' {
			if length := bracedLength(text[i+1:]); length > 0 {
				return text[:i], text[i], withMinusSigns(text[i+2 : i+length]), text[i+length+1:]
			}
		}
	}
	return text, 0, "", ""
}

// parseMarkup splits text at its subscripts and superscripts, which may nest.
func parseMarkup(text string) []span {
	return appendSpans(nil, span{text: cleaned(text), size: 1})
}

func appendSpans(spans []span, s span) []span {
	for s.text != "" {
		before, sign, script, after := cutScript(s.text)
		if before != "" {
			spans = append(spans, span{before, s.size, s.rise})
		}
		spans = appendSpans(spans, s.script(script, sign == '^'))
		s.text = after
	}
	return spans
}

// script returns text as a superscript or subscript of s.
func (s span) script(text string, raised bool) span {
	rise := -0.2
	if raised {
		rise = 0.4
	}
	return span{text, max(0.72*s.size, 0.5), s.rise + rise*s.size}
}

// bracedLength measures the group that opens text, or is 0 if it never closes.
func bracedLength(text string) int {
	depth := 0
	for i, r := range text {
		switch r {
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return 0
}

// withMinusSigns spares the hyphens that join words.
func withMinusSigns(text string) string {
	runes := []rune(text)
	for i, r := range runes {
		joinsWords := i > 0 && i+1 < len(runes) && unicode.IsLetter(runes[i-1]) && unicode.IsLetter(runes[i+1])
		if r == '-' && !joinsWords {
			runes[i] = '−'
		}
	}
	return string(runes)
}

// plainText renders markup on one line for a terminal.
func plainText(text string) string {
	var out strings.Builder
	for text = strings.ReplaceAll(cleaned(text), "\n", " "); text != ""; {
		before, sign, script, after := cutScript(text)
		out.WriteString(before + plainScript(plainText(script), sign))
		text = after
	}
	return out.String()
}

// plainScript uses Unicode's raised or lowered forms if they cover all of text.
func plainScript(text string, sign byte) string {
	forms := subscripts
	if sign == '^' {
		forms = superscripts
	}
	complete := true
	shifted := strings.Map(func(r rune) rune {
		r, ok := translate(r, scriptable, forms)
		complete = complete && ok
		return r
	}, text)
	switch {
	case complete:
		return shifted
	case sign == '^' && len([]rune(text)) > 1:
		return "^(" + text + ")"
	}
	return string(sign) + text
}
