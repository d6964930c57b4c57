package repl

import (
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

func newSession(t *testing.T) *lua51.Session {
	t.Helper()
	L := lua51.NewState(lua51.Options{})
	t.Cleanup(func() { lua51.Close(L) })
	return lua51.NewSession(L)
}

func enter(t *testing.T, session *lua51.Session, entry string) []lua.LValue {
	t.Helper()
	chunk, err := session.LoadEntry(entry, ChunkName, 1)
	if err != nil {
		t.Fatal(err)
	}
	values, err := lua51.Call(session.L, chunk)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func TestDisplay(t *testing.T) {
	session := newSession(t)
	enter(t, session, `function count(n) local t = {} for i = 1, n do t[i] = i end return t end`)
	for entry, want := range map[string]string{
		`1 / 3, "a\tb", nil, true, {}`:      "0.33333333333333\ta\tb\tnil\ttrue\t{}",
		`{"a\n", print, b = 1, a = 2}`:      `{"a\n", function, a = 2, b = 1}`,
		`{["ζ"] = 1, ["end"] = 2}`:          `{["end"] = 2, ["ζ"] = 1}`,
		`{1, [10] = 2, [3] = 3, [0.5] = 4}`: `{1, [0.5] = 4, [3] = 3, [10] = 2}`,
		`{{{{{1}}}}}`:                       `{{{{{...}}}}}`,
		`local t = {} t.self = t return t`:  `{self = {cycle}}`,
		`local t = {1} return {t, t}`:       `{{1}, {1}}`,
		`{setmetatable({}, {__tostring = function() return "summary" end})}`: `{summary}`,
		`{first = ("x"):rep(20), second = count(12)}`:                        "{\n  first = \"xxxxxxxxxxxxxxxxxxxx\",\n  second = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12},\n}",
		`count(1000)`: "{\n  1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,\n  17, 18, 19, 20, ... 975 more ..., 996, 997, 998, 999,\n  1000,\n}",
	} {
		if got := display(session.L, enter(t, session, entry), 60); got != want {
			t.Errorf("%s shows as\n%s\nwant\n%s", entry, got, want)
		}
	}
}

func TestDisplayOfAHugeTableIsBounded(t *testing.T) {
	session := newSession(t)
	values := enter(t, session, `local t = {("x"):rep(1e5)}
		for _ = 1, 4 do local wider = {} for i = 1, 100 do wider["k" .. i] = t end t = wider end
		return t, {("x"):rep(1e5)}`)
	if text := display(session.L, values, 80); strings.Count(text, "\n") > 700 || len(text) > 20000 {
		t.Errorf("shows %d lines, %d bytes", strings.Count(text, "\n"), len(text))
	}
}
