package lua51

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// This file names the remedy for what is pasted from a paper, or written as in another language.

const smartQuotes = "“”„‟‘’‚‛«»′″´`"

// habits are symbols that occur in no Lua program. A longer one comes before its prefix.
var habits = []struct{ symbol, remedy string }{
	{"!=", "write ~= for 'not equal'"},
	{"<>", "write ~= for 'not equal'"},
	{"≠", "write ~= for 'not equal'"},
	{"===", "write == for 'equal'"},
	{"≤", "write <="},
	{"≥", "write >="},
	{"**", "write ^ for a power"},
	{"²", "write ^2"},
	{"³", "write ^3"},
	{".*", "write *; arithmetic is on single numbers"},
	{"./", "write /; arithmetic is on single numbers"},
	{".^", "write ^; arithmetic is on single numbers"},
	{"//", "comments start with --, and floor division is math.floor(a / b)"},
	{"/*", "write a comment as --[[ ... ]]"},
	{"+=", "write x = x + y"},
	{"-=", "write x = x - y"},
	{"*=", "write x = x * y"},
	{"/=", "write x = x / y, or ~= for 'not equal'"},
	{"^=", "write x = x ^ y"},
	{"%=", "write x = x % y"},
	{"..=", "write x = x .. y"},
	{"++", "write x = x + 1"},
	{":=", "write = to assign"},
	{"&&", "write 'and'"},
	{"||", "write 'or'"},
	{"&", "write 'and'; Lua 5.1 has no bitwise operators"},
	{"|", "write 'or'; Lua 5.1 has no bitwise operators"},
	{"!", "write 'not' to negate; comments start with --"},
	{"::", "labels and goto are not Lua 5.1; use if, break or a function"},
	{"\\", "a statement goes on over lines with no mark"},
	{"\x1b[", "the text holds a terminal's colour codes; save it without them"},
	{"−", "write the ASCII minus sign, -"},
	{"–", "write the ASCII minus sign, -, or -- for a comment"},
	{"—", "write the ASCII minus sign, -, or -- for a comment"},
	{"×", "write * to multiply"},
	{"·", "write * to multiply"},
	{"÷", "write / to divide"},
	{"…", "write three dots, ..."},
}

// foreignSymbol refuses a symbol at the scanner's offset that is not Lua.
func (s *scanner) foreignSymbol() *syntaxError {
	rest := s.source[s.offset:]
	for _, habit := range habits {
		if rest[0] == habit.symbol[0] && bytes.HasPrefix(rest, []byte(habit.symbol)) {
			return s.errorf("unexpected '%s'; %s", strings.Replace(habit.symbol, "\x1b", "ESC ", 1), habit.remedy)
		}
	}
	symbol, _ := utf8.DecodeRune(rest)
	switch {
	case symbol == '#' || symbol == '%':
		return s.foreignComment(string(symbol))
	case symbol == '~' && s.peek(1) != '=':
		return s.errorf("unexpected '~'; write 'not' to negate, or ~= for 'not equal'")
	case strings.ContainsRune("+-*/^=~<>(){}[];:,.", symbol):
		return nil
	case strings.ContainsRune(smartQuotes, symbol):
		return s.errorf(`unexpected %c; write a straight quote, " or '`, symbol)
	case unicode.IsLetter(symbol):
		name := s.wordAround()
		return s.errorf(`'%s' cannot be a name, as names are ASCII; spell it out, or write it as a key: p["%s"], {["%s"] = 1}`, name, name, name)
	case unicode.IsSpace(symbol) || !unicode.IsGraphic(symbol):
		return s.errorf("unexpected invisible character %U; replace it with a plain space", symbol)
	}
	return s.errorf("unexpected symbol near '%c'", symbol)
}

func (s *scanner) wordAround() string {
	start := s.offset
	for start > 0 && isWord(s.source[start-1]) {
		start--
	}
	word := s.source[start:]
	ends := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }
	if end := bytes.IndexFunc(word, ends); end >= 0 {
		word = word[:end]
	}
	return string(word)
}

func numberRemedy(text string) string {
	suffix := strings.TrimLeft(text, "0123456789.")
	switch {
	case strings.Contains(text, ".."):
		return "; put a space before .."
	case suffix == "" || suffix[0]|0x20 == 'e' || strings.HasPrefix(text, "0x"):
		return ""
	case suffix[0]|0x20 == 'd' && strings.Trim(suffix[1:], "0123456789") == "":
		return "; write an exponent with e, as in 1e-3"
	case suffix[0] == '_':
		return "; write digits with no separator"
	}
	return "; write * to multiply"
}

// foreignComment refuses a # or % where it can be no operator, and notes one that is in doubt.
func (s *scanner) foreignComment(mark string) *syntaxError {
	isAmong := func(tokens string) bool { return slices.Contains(strings.Fields(tokens), s.last.token) }
	awaitsValue := isAmong("+ - * / % ^ # = < > .. ( [ { , ; and or not if elseif while until in return")
	startsStatement := s.last.token == "" || isAmong("do then else repeat")
	switch {
	case mark == "#" && !awaitsValue, mark == "%" && (awaitsValue || startsStatement):
		return s.errorf("unexpected '%s'; comments start with --, not %[1]s", mark)
	case mark == "#" && s.peek(1) == ' ' && isAmong("{ , ; return"), mark == "%" && s.last.line < s.line:
		s.doubts = append(s.doubts, placed{mark, s.line})
	}
	return nil
}

func (s *scanner) commentRemedy(line int) string {
	for _, mark := range s.doubts {
		if mark.line == line {
			return "; comments start with --, not " + mark.token
		}
	}
	return ""
}

// foreignLines are patterns of lines from other languages, tried once the parser has failed.
var foreignLines = []struct{ pattern, remedy string }{
	{`\b(elif|elsif)\s`, "write elseif"},
	{`^\s*def\s+\w+\(`, "write function f(x) ... end"},
	{`^\s*(import|from|using)\s+\w`, `write local name = require "name"`},
	{`^\s*for\s.*(\brange\(|=\s*\w+\s*:\s*\w+\s*(:|$))`, "write for i = 1, n do ... end"},
	{`^\s*(if|elseif|else|while|for)\b.*(:|\)\s*\{)\s*$`, "write blocks as if ... then ... end, and for ... do ... end"},
	{`(^|[{,])\s*("\w+"|'\w+'|\w+)\s*:\s`, "write a field as {name = value}"},
}

func (s *scanner) statementRemedy(problem *syntaxError, token string) string {
	lines := []string{SourceLine(s.source, problem.line)}
	if len(s.open) > 0 { // `if x:` reads as a method call, and fails only further on
		lines = append(lines, SourceLine(s.source, s.open[len(s.open)-1].line))
	}
	for _, foreign := range foreignLines {
		if slices.ContainsFunc(lines, regexp.MustCompile(foreign.pattern).MatchString) {
			return "; " + foreign.remedy
		}
	}
	switch {
	case problem.incomplete:
	case token == "[":
		return "; write a list as {1, 2, 3}"
	case token == "=":
		return "; write == to compare, and f{name = value} for named arguments"
	}
	return ""
}
