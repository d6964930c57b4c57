package lua51

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// scanner makes a pass over the source ahead of gopher-lua's parser. It refuses
// what that would misread or explain badly, blanks what it would wrongly
// refuse, and notes what explain needs.
type scanner struct {
	source []byte
	offset int
	line   int
	open   []opener // blocks and brackets not yet closed
	last   placed   // the latest token; a number or a string counts as a name
	doubts []placed // each # or % that may be meant as a comment

	legacyLine int // of the first string that is not UTF-8
}

// placed is a token with its line.
type placed struct {
	token string
	line  int
}

type opener struct {
	placed
	awaitsDo bool
}

// maxNesting keeps the recursion of the rewriter and the compiler bounded.
const maxNesting = 200

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isWord(c byte) bool   { return isLetter(c) || isDigit(c) || c == '_' }

func (s *scanner) peek(ahead int) byte {
	if i := s.offset + ahead; i < len(s.source) {
		return s.source[i]
	}
	return 0
}

func (s *scanner) done() bool { return s.offset >= len(s.source) }

func (s *scanner) atNewline() bool { return s.peek(0) == '\n' || s.peek(0) == '\r' }

// advance passes one byte, or one line ending.
func (s *scanner) advance() {
	if s.atNewline() {
		s.line++
		if s.peek(0)+s.peek(1) == '\r'+'\n' {
			s.offset++
		}
	}
	s.offset++
}

func (s *scanner) errorf(format string, args ...any) *syntaxError {
	return &syntaxError{line: s.line, message: fmt.Sprintf(format, args...)}
}

func (s *scanner) run() *syntaxError {
	if bytes.HasPrefix(s.source, []byte("\x1bLua")) {
		return s.errorf("precompiled chunks are not supported; use the source file")
	}
	for !s.done() {
		if problem := s.token(); problem != nil {
			problem.message += s.commentRemedy(problem.line)
			return problem
		}
		if len(s.open) > maxNesting {
			return s.errorf("chunk has too many syntax levels")
		}
	}
	return nil
}

func (s *scanner) token() *syntaxError {
	switch c := s.peek(0); {
	case c == ' ', c == '\t', s.atNewline():
	case c == '\f', c == '\v', c == '\x1a' && s.offset == len(s.source)-1: // the last ends a DOS file
		s.source[s.offset] = ' '
	case isDigit(c), c == '.' && isDigit(s.peek(1)):
		return s.number()
	case isWord(c):
		return s.word()
	case c == '"', c == '\'':
		defer s.noteString(s.offset, s.line)
		return s.quoted()
	case c == '-' && s.peek(1) == '-':
		return s.comment()
	case s.longBracket() != "":
		defer s.noteString(s.offset, s.line)
		return s.long("string")
	case c == '.' && s.peek(1) == '.' && s.peek(2) != '=':
		s.offset++
		if s.note(".."); s.peek(1) == '.' {
			s.offset++
			s.note(anyValue)
		}
	default:
		if problem := s.foreignSymbol(); problem != nil {
			return problem
		}
		s.note(string(rune(c)))
	}
	s.advance()
	return nil
}

const anyValue = "value"

func (s *scanner) note(token string) {
	s.last = placed{token, s.line}
	switch token {
	case "do":
		if last := len(s.open) - 1; last >= 0 && s.open[last].awaitsDo {
			s.open[last].awaitsDo = false
		} else {
			s.open = append(s.open, opener{placed: s.last})
		}
	case "(", "[", "{", "if", "function", "repeat", "for", "while":
		s.open = append(s.open, opener{s.last, token == "for" || token == "while"})
	case ")", "]", "}", "end", "until":
		if last := len(s.open) - 1; last >= 0 && s.open[last].closer() == token {
			s.open = s.open[:last]
		}
	}
}

func (o opener) closer() string {
	switch o.token {
	case "(":
		return ")"
	case "[":
		return "]"
	case "{":
		return "}"
	case "repeat":
		return "until"
	}
	return "end"
}

func (s *scanner) skipWhile(accept func(byte) bool) {
	for accept(s.peek(0)) {
		s.offset++
	}
}

func (s *scanner) word() *syntaxError {
	start := s.offset
	s.skipWhile(isWord)
	word := string(s.source[start:s.offset])
	if word == "goto" {
		return s.errorf(`'goto' is not Lua 5.1; use if, break or a function (as a key, write t["goto"])`)
	}
	s.note(word)
	return nil
}

func (s *scanner) number() *syntaxError {
	start := s.offset
	s.skipWhile(func(c byte) bool { return isDigit(c) || c == '.' })
	if s.peek(0)|0x20 == 'e' && (s.peek(1) == '+' || s.peek(1) == '-') {
		s.offset += 2
	}
	s.skipWhile(isWord)
	text := string(s.source[start:s.offset])
	if _, ok := parseNumber(text); ok && !strings.ContainsAny(text, "pP") {
		s.note(anyValue)
		return nil
	}
	return s.errorf("malformed number near '%s'%s", text, numberRemedy(text))
}

func (s *scanner) quoted() *syntaxError {
	start, quote := s.offset, s.peek(0)
	for s.offset++; s.peek(0) != quote; s.advance() {
		if s.done() || s.atNewline() {
			text := string(s.source[start:min(s.offset, len(s.source))])
			problem := s.errorf("unfinished string near '%s'", text)
			if strings.ContainsAny(text, smartQuotes) {
				problem.message += "; close it with a straight quote, " + string(rune(quote))
			}
			problem.incomplete = s.done() && strings.HasSuffix(strings.TrimRight(text, "\r\n"), `\`)
			return problem
		}
		if s.peek(0) == '\\' {
			s.offset++
			digits := string([]byte{s.peek(0), s.peek(1), s.peek(2)})
			if code, err := strconv.Atoi(digits); err == nil && code > 255 {
				return s.errorf(`escape sequence too large near '\%s'; for a backslash write \\`, digits)
			}
		}
	}
	s.offset++
	return nil
}

func (s *scanner) noteString(start, line int) {
	s.note(anyValue)
	if s.legacyLine == 0 && !utf8.Valid(s.source[start:min(s.offset, len(s.source))]) {
		s.legacyLine = line
	}
}

func (s *scanner) comment() *syntaxError {
	s.offset += 2
	if s.longBracket() != "" {
		return s.long("comment")
	}
	if s.peek(0) == '[' {
		s.source[s.offset] = ' ' // gopher-lua takes any --[= for a long comment
	}
	for !s.done() && !s.atNewline() {
		s.offset++
	}
	return nil
}

// longBracket returns the closer of the long bracket that opens here, if one does.
func (s *scanner) longBracket() string {
	if s.peek(0) != '[' {
		return ""
	}
	level := 0
	for s.peek(1+level) == '=' {
		level++
	}
	if s.peek(1+level) != '[' {
		return ""
	}
	return "]" + strings.Repeat("=", level) + "]"
}

func (s *scanner) long(kind string) *syntaxError {
	closer := s.longBracket()
	length := bytes.Index(s.source[s.offset:], []byte(closer))
	if length < 0 {
		problem := s.errorf("unfinished long %s; close it with %s", kind, closer)
		problem.incomplete = true
		return problem
	}
	for end := s.offset + length + len(closer); s.offset < end; {
		s.advance()
	}
	return nil
}
