package repl

import (
	"slices"
	"strings"

	"github.com/rpslua/rpslua/internal/lazy"
)

var keywords = strings.Fields("and break do else elseif end false for function if in local nil not or repeat return then true until while")

// lexeme matches the token, comment or space with which a text starts. Those
// that are not closed run to the end.
var lexeme = lazy.Regexp(`^(?s:\s+|(?:--)?\[\[.*?(?:\]\]|$)|--[^\n]*|"(?:[^"\\]|\\.?)*"?|'(?:[^'\\]|\\.?)*'?|\d[\w.]*|\w+|\.\.+|.)`)

var word = lazy.Regexp(`^[A-Za-z_]\w*$`)

func isName(text string) bool { return word().MatchString(text) && !slices.Contains(keywords, text) }

// tokens is the code before the cursor, without spaces and comments.
type tokens []string

// tokenize also gives the last lexeme, whatever its kind.
func tokenize(text string) (code tokens, last string) {
	for ; text != ""; text = text[len(last):] {
		last = lexeme().FindString(text)
		if strings.TrimSpace(last) != "" && !strings.HasPrefix(last, "--") {
			code = append(code, last)
		}
	}
	return code, last
}

// cut takes off the last token, which is empty if there is none.
func (t tokens) cut() (rest tokens, last string) {
	if len(t) == 0 {
		return nil, ""
	}
	return t[:len(t)-1], t[len(t)-1]
}

// beforeOpenTable gives what precedes the innermost open bracket, if that is a brace.
func (t tokens) beforeOpenTable() tokens {
	depth := 0
	for i, token := range slices.Backward(t) {
		switch token {
		case ")", "]", "}", "end", "until":
			depth++
		case "(", "[", "{", "function", "do", "if", "repeat":
			depth--
		}
		if depth < 0 && token == "{" {
			return t[:i]
		} else if depth < 0 {
			break
		}
	}
	return nil
}
