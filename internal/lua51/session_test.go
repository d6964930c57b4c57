package lua51

import (
	"fmt"
	"slices"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func enter(session *Session, entry string) (string, error) {
	chunk, err := session.LoadEntry(entry, "input", 1)
	if err != nil {
		return "", err
	}
	results, err := Call(session.L, chunk)
	return joined(results), err
}

func expectEntry(t *testing.T, session *Session, entry, want string) {
	t.Helper()
	got, err := enter(session, entry)
	if err != nil {
		got = err.Error()
	}
	if got != want {
		t.Errorf("%s\ngave %q, want %q", entry, got, want)
	}
}

func TestLocalsLastAsInOneFile(t *testing.T) {
	session := NewSession(newTestState(t, Options{}))
	for _, step := range [][2]string{
		{"local a, b = 1, 2", ""},
		{"a, b = b, a", ""},
		{"a, b, _G.a", "2 1 nil"},
		{"local function next() a = a + 1 return a end", ""},
		{"next(), a", "3 3"},
		{"local a = a * 10", ""},
		{"next(), a", "4 30"},
		{"do local inner = 1 end", ""},
		{"= inner", "nil"},
		{"local before = 1 error('x') local after = 2", "input:1: x"},
		{"before, after, next()", "1 nil 5"},
	} {
		expectEntry(t, session, step[0], step[1])
	}
	if names := session.Names(); !slices.Equal(names, []string{"a", "b", "before", "next"}) {
		t.Errorf("the locals are %v", names)
	}
	session.SetGlobal("a", lua.LString("global"))
	expectEntry(t, session, "a", "global")
}

func TestSessionHoldsMoreLocalsThanAFunction(t *testing.T) {
	session := NewSession(newTestState(t, Options{}))
	for i := range 500 {
		expectEntry(t, session, fmt.Sprintf("local v%d = %[1]d", i), "")
	}
	expectEntry(t, session, "v1 + v499", "500")
}

func TestEntryErrorsCountLinesThroughTheSession(t *testing.T) {
	_, err := NewSession(newTestState(t, Options{})).LoadEntry("x = {\n1 2}", "input", 7)
	if err == nil || err.Error() != "input:8: syntax error near '2'" {
		t.Errorf("got %v", err)
	}
}

// A script must mean the same when a prompt is to follow it.
func TestSessionRunsRandomProgramsAlike(t *testing.T) {
	L := newTestState(t, Options{})
	harness, err := LoadFile(L, "testdata/harness.lua")
	if err != nil {
		t.Fatal(err)
	}
	run, plain := mustCall(t, L, harness)[0], L.GetGlobal("loadstring")
	inSession := L.NewFunction(func(L *lua.LState) int {
		chunk, err := NewSession(L).Load([]byte(L.ToString(1)), "program")
		return pushLoaded(L, chunk, err)
	})
	for seed := range uint64(40) {
		program := lua.LString(generateProgram(seed))
		L.SetGlobal("loadstring", plain)
		want := joined(mustCall(t, L, run, program))
		L.SetGlobal("loadstring", inSession)
		if got := joined(mustCall(t, L, run, program)); got != want {
			t.Errorf("seed %d: %s", seed, firstDifference(got, want))
		}
	}
}
