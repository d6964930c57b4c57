package lua51

import (
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func newTestState(t *testing.T, options Options) *lua.LState {
	t.Helper()
	L := NewState(options)
	t.Cleanup(func() { Close(L) })
	return L
}

func mustCall(t *testing.T, L *lua.LState, fn lua.LValue, args ...lua.LValue) []lua.LValue {
	t.Helper()
	results, err := Call(L, fn, args...)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// evaluate gives the results of source, with spaces between them.
func evaluate(L *lua.LState, source string) (string, error) {
	chunk, err := Load(L, []byte(source), "test")
	if err != nil {
		return "", err
	}
	results, err := Call(L, chunk)
	return joined(results), err
}

func joined(values []lua.LValue) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = plainString(value)
	}
	return strings.Join(texts, " ")
}

func expect(t *testing.T, L *lua.LState, source, want string) {
	t.Helper()
	if got, err := evaluate(L, source); err != nil || got != want {
		t.Errorf("%s\ngave %q, %v; want %q", source, got, err, want)
	}
}
