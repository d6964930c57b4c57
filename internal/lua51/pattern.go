package lua51

import (
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// matcher matches a Lua pattern by backtracking. gopher-lua's own has no %f,
// and differs on malformed patterns and empty matches.
type matcher struct {
	L                *lua.LState
	subject, pattern string
	anchored         bool
	start, end       int // of the last match
	captures         []capture
	steps            uint16
}

type capture struct{ start, end int }

const (
	// What a capture has in place of its end.
	stillOpen, positionOnly = -1, -2

	maxCaptures      = 32
	maxPatternLength = 1 << 20 // bounds the recursion
)

// byteAt is zero outside text, as a C string's terminator is.
func byteAt(text string, i int) byte {
	if 0 <= i && i < len(text) {
		return text[i]
	}
	return 0
}

func newMatcher(L *lua.LState) *matcher {
	return &matcher{L: L, subject: checkString(L, 1), pattern: checkString(L, 2)}
}

func (m *matcher) startArgument() int {
	return min(max(fromStart(optInt(m.L, 3, 1), len(m.subject))-1, 0), len(m.subject))
}

func (m *matcher) takeAnchor() { m.pattern, m.anchored = strings.CutPrefix(m.pattern, "^") }

// search finds the first match that starts at or after from.
func (m *matcher) search(from int) bool {
	if len(m.pattern) > maxPatternLength {
		fail(m.L, "pattern too complex")
	}
	for m.start = from; m.start <= len(m.subject); m.start++ {
		m.captures = m.captures[:0]
		if m.match(m.start, m.pattern) {
			return true
		}
		if m.anchored {
			break
		}
	}
	return false
}

// match matches the rest of the pattern at an offset, and sets m.end if it can.
func (m *matcher) match(offset int, rest string) bool {
	if m.steps++; m.steps == 0 {
		stateOf(m.L).poll(m.L)
	}
	for rest != "" {
		escaped := byte(0)
		if rest[0] == '%' {
			escaped = byteAt(rest, 1)
		}
		var ok bool
		switch {
		case rest[0] == '(':
			return m.openCapture(offset, rest[1:])
		case rest[0] == ')':
			return m.closeCapture(offset, rest[1:])
		case rest == "$":
			ok, rest = offset == len(m.subject), ""
		case escaped == 'b':
			offset, ok = m.balanced(offset, rest[2:])
			rest = rest[4:]
		case escaped == 'f':
			rest, ok = m.frontier(offset, rest[2:])
		case isDigit(escaped):
			offset, ok = m.repeated(offset, int(escaped)-'1')
			rest = rest[2:]
		default:
			item := m.item(rest)
			if rest = rest[len(item):]; strings.IndexByte("?*+-", byteAt(rest, 0)) >= 0 {
				return m.quantified(offset, item, rest[0], rest[1:])
			}
			ok = m.accepts(item, offset)
			offset++
		}
		if !ok {
			return false
		}
	}
	m.end = offset
	return true
}

func (m *matcher) quantified(offset int, item string, quantifier byte, rest string) bool {
	if quantifier == '-' {
		for ; !m.match(offset, rest); offset++ {
			if !m.accepts(item, offset) {
				return false
			}
		}
		return true
	}
	end := offset
	for m.accepts(item, end) && (quantifier != '?' || end == offset) {
		end++
	}
	if quantifier == '+' {
		offset++
	}
	for ; end >= offset; end-- {
		if m.match(end, rest) {
			return true
		}
	}
	return false
}

func (m *matcher) openCapture(offset int, rest string) bool {
	if len(m.captures) == maxCaptures {
		fail(m.L, "too many captures")
	}
	opened := capture{offset, stillOpen}
	if byteAt(rest, 0) == ')' {
		opened.end, rest = positionOnly, rest[1:]
	}
	m.captures = append(m.captures, opened)
	if m.match(offset, rest) {
		return true
	}
	m.captures = m.captures[:len(m.captures)-1]
	return false
}

func (m *matcher) closeCapture(offset int, rest string) bool {
	i := len(m.captures) - 1
	for i >= 0 && m.captures[i].end != stillOpen {
		i--
	}
	if i < 0 {
		fail(m.L, "invalid pattern capture")
	}
	if m.captures[i].end = offset; m.match(offset, rest) {
		return true
	}
	m.captures[i].end = stillOpen
	return false
}

func (m *matcher) balanced(offset int, pair string) (end int, ok bool) {
	if len(pair) < 2 {
		fail(m.L, "unbalanced pattern")
	}
	if !strings.HasPrefix(m.subject[offset:], pair[:1]) {
		return 0, false
	}
	depth := 1
	for end = offset + 1; end < len(m.subject) && depth > 0; end++ {
		switch m.subject[end] {
		case pair[1]:
			depth--
		case pair[0]:
			depth++
		}
	}
	return end, depth == 0
}

func (m *matcher) frontier(offset int, rest string) (after string, ok bool) {
	if byteAt(rest, 0) != '[' {
		fail(m.L, "missing '[' after '%%f' in pattern")
	}
	set := m.item(rest)
	return rest[len(set):], !inSet(set, byteAt(m.subject, offset-1)) && inSet(set, byteAt(m.subject, offset))
}

// repeated matches the text of an earlier capture again.
func (m *matcher) repeated(offset, i int) (end int, ok bool) {
	if i < 0 || i >= len(m.captures) || m.captures[i].end == stillOpen {
		fail(m.L, "invalid capture index")
	}
	text, ok := m.capture(i).(lua.LString)
	return offset + len(text), ok && strings.HasPrefix(m.subject[offset:], string(text))
}

// item returns the character, class or set with which rest starts.
func (m *matcher) item(rest string) string {
	switch rest[0] {
	case '%':
		if len(rest) == 1 {
			fail(m.L, "malformed pattern (ends with '%%')")
		}
		return rest[:2]
	case '[':
		first := 1
		if byteAt(rest, 1) == '^' {
			first++
		}
		for i := first; i < len(rest); i++ {
			if rest[i] == '%' {
				i++
			} else if rest[i] == ']' && i > first {
				return rest[:i+1]
			}
		}
		fail(m.L, "malformed pattern (missing ']')")
	}
	return rest[:1]
}

func (m *matcher) accepts(item string, offset int) bool {
	if offset >= len(m.subject) {
		return false
	}
	switch c := m.subject[offset]; item[0] {
	case '.':
		return true
	case '%':
		return inClass(item[1], c)
	case '[':
		return inSet(item, c)
	default:
		return item[0] == c
	}
}

func inSet(set string, c byte) bool {
	members, negated := strings.CutPrefix(set[1:len(set)-1], "^")
	for members != "" {
		found, width := members[0] == c, 1
		if members[0] == '%' && len(members) > 1 {
			found, width = inClass(members[1], c), 2
		} else if len(members) > 2 && members[1] == '-' {
			found, width = members[0] <= c && c <= members[2], 3
		}
		if found {
			return !negated
		}
		members = members[width:]
	}
	return negated
}

func inClass(class, c byte) bool {
	var found bool
	switch class | 0x20 {
	case 'a':
		found = isLetter(c)
	case 'c':
		found = c < ' ' || c == 0x7f
	case 'd':
		found = isDigit(c)
	case 'l':
		found = 'a' <= c && c <= 'z'
	case 'p':
		found = ' ' < c && c < 0x7f && !isLetter(c) && !isDigit(c)
	case 's':
		found = c == ' ' || '\t' <= c && c <= '\r'
	case 'u':
		found = 'A' <= c && c <= 'Z'
	case 'w':
		found = isLetter(c) || isDigit(c)
	case 'x':
		found = isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f'
	case 'z':
		found = c == 0
	default:
		return class == c
	}
	return found == (class >= 'a')
}

// capture returns the i-th capture, from 0. A pattern with none captures the whole match.
func (m *matcher) capture(i int) lua.LValue {
	if i >= len(m.captures) {
		if i > 0 {
			fail(m.L, "invalid capture index")
		}
		return lua.LString(m.subject[m.start:m.end])
	}
	c := m.captures[i]
	switch c.end {
	case stillOpen:
		fail(m.L, "unfinished capture")
	case positionOnly:
		return lua.LNumber(c.start + 1)
	}
	return lua.LString(m.subject[c.start:c.end])
}

func (m *matcher) pushCaptures() int {
	count := max(len(m.captures), 1)
	for i := range count {
		m.L.Push(m.capture(i))
	}
	return count
}
