package lua51

import (
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

func (s *state) openString(L *lua.LState) {
	library := s.newLibrary(L, "string", []function{
		{"byte", stringByte},
		{"char", stringChar},
		{"find", stringFind},
		{"format", stringFormat},
		{"gmatch", stringGmatch},
		{"gsub", stringGsub},
		{"len", func(L *lua.LState) int { return pushNumber(L, float64(len(checkString(L, 1)))) }},
		{"lower", changeCase('A', 'Z')},
		{"match", stringMatch},
		{"rep", stringRep},
		{"reverse", stringReverse},
		{"sub", stringSub},
		{"upper", changeCase('a', 'z')},
	})
	library.RawSetString("gfind", library.RawGetString("gmatch"))
	metatable := L.CreateTable(0, 1+len(stringArithmetic))
	metatable.RawSetString("__index", library)
	for _, operator := range stringArithmetic {
		metatable.RawSetString(operator.event, arithmeticFunction(operator.event, operator.operate))
	}
	L.SetMetatable(lua.LString(""), metatable)
}

// fromStart turns a position that counts from the end into one that counts from 1.
func fromStart(position, length int) int {
	if position < 0 {
		return position + length + 1
	}
	return position
}

func substring(text string, first, last int) string {
	first, last = max(fromStart(first, len(text)), 1), min(fromStart(last, len(text)), len(text))
	if first > last {
		return ""
	}
	return text[first-1 : last]
}

func stringSub(L *lua.LState) int {
	return pushString(L, substring(checkString(L, 1), checkInt(L, 2), optInt(L, 3, -1)))
}

func stringByte(L *lua.LState) int {
	text, first := checkString(L, 1), optInt(L, 2, 1)
	text = substring(text, first, optInt(L, 3, first))
	if len(text) > maxResults {
		fail(L, "string slice too long")
	}
	L.SetTop(len(text))
	for i := range len(text) {
		L.Replace(i+1, lua.LNumber(text[i]))
	}
	return len(text)
}

func stringChar(L *lua.LState) int {
	text := make([]byte, L.GetTop())
	for i := range text {
		code := checkInt(L, i+1)
		if code < 0 || code > 255 {
			argError(L, i+1, "invalid value")
		}
		text[i] = byte(code)
	}
	return pushString(L, string(text))
}

// changeCase works on bytes, and so leaves all but ASCII alone.
func changeCase(first, last byte) lua.LGFunction {
	return func(L *lua.LState) int {
		text := []byte(checkString(L, 1))
		for i, c := range text {
			if first <= c && c <= last {
				text[i] ^= 'a' ^ 'A'
			}
		}
		return pushString(L, string(text))
	}
}

func stringRep(L *lua.LState) int {
	text, count := checkString(L, 1), max(checkInt(L, 2), 0)
	if text != "" && count > maxStringLength/len(text) {
		fail(L, tooLong)
	}
	return pushString(L, strings.Repeat(text, count))
}

func stringReverse(L *lua.LState) int {
	text := []byte(checkString(L, 1))
	slices.Reverse(text)
	return pushString(L, string(text))
}

func stringFind(L *lua.LState) int {
	m := newMatcher(L)
	start := m.startArgument()
	if L.ToBool(4) || !strings.ContainsAny(m.pattern, "^$*+?.([%-") {
		offset := strings.Index(m.subject[start:], m.pattern)
		if offset < 0 {
			return push(L, lua.LNil)
		}
		return push(L, lua.LNumber(start+offset+1), lua.LNumber(start+offset+len(m.pattern)))
	}
	if m.takeAnchor(); !m.search(start) {
		return push(L, lua.LNil)
	}
	push(L, lua.LNumber(m.start+1), lua.LNumber(m.end))
	if len(m.captures) == 0 {
		return 2
	}
	return 2 + m.pushCaptures()
}

func stringMatch(L *lua.LState) int {
	m := newMatcher(L)
	if m.takeAnchor(); !m.search(m.startArgument()) {
		return push(L, lua.LNil)
	}
	return m.pushCaptures()
}

func stringGmatch(L *lua.LState) int {
	m, from := newMatcher(L), 0
	return push(L, L.NewFunction(func(L *lua.LState) int {
		if m.L = L; !m.search(from) {
			return 0
		}
		from = max(m.end, m.start+1)
		return m.pushCaptures()
	}))
}

func stringGsub(L *lua.LState) int {
	m := newMatcher(L)
	replacement, limit := L.Get(3), optInt(L, 4, len(m.subject)+1)
	if kind := replacement.Type(); kind != lua.LTFunction && kind != lua.LTTable && !lua.LVCanConvToString(replacement) {
		argError(L, 3, "string/function/table expected")
	}
	if m.takeAnchor(); m.anchored {
		limit = min(limit, 1)
	}
	var result strings.Builder
	count, copied := 0, 0
	for from := 0; count < limit && m.search(from); from = max(m.end, m.start+1) {
		result.WriteString(m.subject[copied:m.start])
		m.replace(&result, replacement)
		if result.Len() > maxStringLength {
			fail(L, tooLong)
		}
		count, copied = count+1, m.end
	}
	result.WriteString(m.subject[copied:])
	return push(L, lua.LString(result.String()), lua.LNumber(count))
}

func (m *matcher) replace(result *strings.Builder, replacement lua.LValue) {
	var value lua.LValue
	switch replacement.Type() {
	case lua.LTTable:
		value = m.L.GetTable(replacement, m.capture(0))
	case lua.LTFunction:
		m.L.Push(replacement)
		m.L.Call(m.pushCaptures(), 1)
		value = m.L.Get(-1)
		m.L.Pop(1)
	default:
		m.expand(result, plainString(replacement))
		return
	}
	text, ok := asString(value)
	if lua.LVIsFalse(value) {
		text = m.subject[m.start:m.end]
	} else if !ok {
		fail(m.L, "invalid replacement value (a %s)", value.Type())
	}
	result.WriteString(text)
}

func (m *matcher) expand(result *strings.Builder, template string) {
	for i := 0; i < len(template); i++ {
		if template[i] != '%' {
			result.WriteByte(template[i])
			continue
		}
		i++
		switch c := byteAt(template, i); {
		case c == '0':
			result.WriteString(m.subject[m.start:m.end])
		case isDigit(c):
			result.WriteString(plainString(m.capture(int(c - '1'))))
		default:
			result.WriteByte(c)
		}
	}
}
