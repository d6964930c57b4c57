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

// parseMarkup splits text at _{…} and ^{…}, which may nest. Control characters
// other than newlines become spaces: they would corrupt XML and terminals.
func parseMarkup(text string) []span {
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return ' '
		}
		return r
	}, text)
	return appendSpans(nil, span{text: text, size: 1})
}

func appendSpans(spans []span, s span) []span {
	flush := func(text string) {
		if s.size < 1 {
			text = withMinusSigns(text)
		}
		if text != "" {
			spans = append(spans, span{text, s.size, s.rise})
		}
	}
	start := 0
	for i := 0; i+1 < len(s.text); i++ {
		if s.text[i] != '_' && s.text[i] != '^' || s.text[i+1] != '{' {
			continue
		}
		if length := bracedLength(s.text[i+1:]); length > 0 {
			flush(s.text[start:i])
			spans = appendSpans(spans, s.script(s.text[i+2:i+length], s.text[i] == '^'))
			i += length
			start = i + 1
		}
	}
	flush(s.text[start:])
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
	for _, s := range parseMarkup(text) {
		if s.size == 1 {
			out.WriteString(s.text)
			continue
		}
		sign, forms := "_", subscripts
		if s.rise > 0 {
			sign, forms = "^", superscripts
		}
		complete := true
		shifted := strings.Map(func(r rune) rune {
			r, ok := translate(r, scriptable, forms)
			complete = complete && ok
			return r
		}, s.text)
		switch {
		case complete:
			out.WriteString(shifted)
		case sign == "^" && len([]rune(s.text)) > 1:
			out.WriteString("^(" + s.text + ")")
		default:
			out.WriteString(sign + s.text)
		}
	}
	return strings.ReplaceAll(out.String(), "\n", " ")
}
