package lua51

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/yuin/gopher-lua/parse"
)

type syntaxError struct {
	chunkName  string
	line       int
	column     int // 0 unless the parser gave it
	message    string
	incomplete bool
}

func (e *syntaxError) Error() string {
	return fmt.Sprintf("%s:%d: %s", e.chunkName, e.line, e.message)
}

// beyond reports whether the parser got further before e than before other.
func (e *syntaxError) beyond(other *syntaxError) bool {
	if e.incomplete || other.incomplete {
		return !other.incomplete
	}
	return cmp.Or(cmp.Compare(e.line, other.line), cmp.Compare(e.column, other.column)) > 0
}

// Incomplete reports whether more input could complete the chunk that gave err.
func Incomplete(err error) bool {
	problem, ok := errors.AsType[*syntaxError](err)
	return ok && problem.incomplete
}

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
			return s.errorf("unexpected '%s'; %s", habit.symbol, habit.remedy)
		}
	}
	symbol, _ := utf8.DecodeRune(rest)
	switch {
	case symbol == '~' && s.peek(1) != '=':
		return s.errorf("unexpected '~'; write 'not' to negate, or ~= for 'not equal'")
	case strings.ContainsRune("+-*/%^=~<>(){}[];:,.", symbol):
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

// explain words an error of gopher-lua's parser, which says only where it stopped.
func (s *scanner) explain(err error) *syntaxError {
	failure, ok := errors.AsType[*parse.Error](err)
	if !ok {
		return s.errorf("%v", err)
	}
	line, token := failure.Pos.Line, failure.Token
	problem := &syntaxError{line: line, column: failure.Pos.Column, message: fmt.Sprintf("syntax error near '%s'", token)}
	if line == parse.EOF {
		line = s.line
		problem = &syntaxError{line: line, message: "unexpected end of the code near '<eof>'", incomplete: true}
		if len(s.open) > 0 {
			last := s.open[len(s.open)-1]
			problem.message = fmt.Sprintf("'%s' expected (to close '%s' at line %d) near '<eof>'", last.closer(), last.token, last.line)
		}
	} else if strings.HasPrefix(failure.Message, "ambiguous") {
		problem.message = failure.Message
	}
	switch {
	case token == "#" && !problem.incomplete, slices.Contains(s.hashes, line), slices.Contains(s.hashes, line-1):
		problem.message += "; comments start with --, not #"
	case problem.incomplete:
	case token == "%":
		problem.message += "; comments start with --, not %"
	case token == "[":
		problem.message += "; write a list as {1, 2, 3}"
	case token == "=":
		problem.message += "; write == to compare, and f{name = value} for named arguments"
	}
	return problem
}
