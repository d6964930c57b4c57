package snapshot

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

// newSource gives a fresh state, in which no userdata can be shared.
func newSource(t *testing.T) Source {
	L := lua51.NewState(lua51.Options{})
	t.Cleanup(func() { lua51.Close(L) })
	return Source{L: L, Builtins: Survey(L), Describe: func(lua.LValue) *Object { return nil }, WithGlobals: true}
}

func run(t *testing.T, L *lua.LState, script string, args ...lua.LValue) []lua.LValue {
	t.Helper()
	chunk, err := lua51.Load(L, []byte(script), "test")
	if err != nil {
		t.Fatal(err)
	}
	results, err := lua51.Call(L, chunk, args...)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// taken gives a snapshot of what a script returns, under the name "root".
func taken(t *testing.T, source Source, script string) *Snapshot {
	t.Helper()
	s, err := Take(source, Root{"root", run(t, source.L, script)[0]})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// worker is a state in which a snapshot has been restored.
type worker struct {
	state  *lua.LState
	values *Copy
	root   lua.LValue
}

func restored(t *testing.T, s *Snapshot) worker {
	t.Helper()
	fresh := newSource(t)
	values, err := s.Restore(fresh.L, fresh.Builtins)
	if err != nil {
		t.Fatal(err)
	}
	root, err := values.Root(0)
	if err != nil {
		t.Fatal(err)
	}
	values.KeepLibraries()
	return worker{fresh.L, values, root}
}

// expect checks the values of Lua expressions, in which the copy is called root.
func (w worker) expect(t *testing.T, expressions, want string) {
	t.Helper()
	if got := fmt.Sprint(run(t, w.state, "local root = ...; return "+expressions, w.root)); got != "["+want+"]" {
		t.Errorf("%s: got %s, want [%s]", expressions, got, want)
	}
}

func TestCopyBehavesAsTheOriginal(t *testing.T) {
	for name, c := range map[string]struct{ script, expressions, want string }{
		"scalars and holes": {`return {1.5, nil, "a", [true] = false}`,
			"root[1], root[2], root[3], root[true]", "1.5 nil a false"},
		"cycles and shared tables": {`local a = {}; local t = {a, a, [a] = 7}; t.self = t; return t`,
			"root.self == root, root[1] == root[2], root[root[1]]", "true true 7"},
		"the order of keys": {`return {z = 1, a = 2, m = 3}`,
			`(next(root)), (next(root, "z")), (next(root, "a"))`, "z a m"},
		"a metatable": {`return setmetatable({}, {__index = function(_, key) return key .. "!" end})`,
			"root.x", "x!"},
		"a shared upvalue": {`local n = 4; return {function() n = n + 1; return n end, function() return n end}`,
			"root[1](), root[2]()", "5 5"},
		"builtins": {`return {math.sin, string}`, "root[1] == math.sin, root[2] == string", "true true"},
		"named globals alone": {`rate, unused = 3, 4; function f() return rate end; return function() return f() end`,
			"root(), unused", "3 nil"},
		"computed globals": {`rate = 3; return function(name) return _G[name] end`, `root("rate")`, "3"},
		"an environment":   {`return setfenv(function() return x end, {x = 8})`, "root(), x", "8 nil"},
		"changed libraries": {`function string.twice(s) return s .. s end; math.huge = nil; return 0`,
			`("a"):twice(), math.huge`, "aa nil"},
		"a loaded module": {`package.loaded.m = {x = 6}; return function() return require("m").x end`, "root()", "6"},
	} {
		t.Run(name, func(t *testing.T) {
			restored(t, taken(t, newSource(t), c.script)).expect(t, c.expressions, c.want)
		})
	}
}

func TestGlobalsStayBehindUnlessAskedFor(t *testing.T) {
	source := newSource(t)
	source.WithGlobals = false
	restored(t, taken(t, source, `rate = 3; return function() return rate end`)).expect(t, "root()", "nil")
}

func TestCopiesAreIndependentAndResetUndoesAllChanges(t *testing.T) {
	source := newSource(t)
	s := taken(t, source, `
		local n, list = 0, {}
		total = 10
		return function()
			n, total, list[#list + 1], math.extra = n + 1, total + 1, true, (math.extra or 0) + 1
			return n, total, #list, math.extra
		end`)
	run(t, source.L, "total = 99")
	first, second := restored(t, s), restored(t, s)
	first.expect(t, "root()", "1 11 1 1")
	first.expect(t, "root()", "2 12 2 2")
	second.expect(t, "root()", "1 11 1 1")
	if err := first.values.Reset(); err != nil {
		t.Fatal(err)
	}
	first.expect(t, "root()", "1 11 1 1")
}

func TestRefusalNamesTheShortestPath(t *testing.T) {
	for script, want := range map[string]string{
		`local c = coroutine.create(function() end); return {{c}, z = c}`: "root.z is a coroutine",
		`local w = ("a"):gmatch("."); return {function() return w end}`:   "root[1] → the local w is an iterator",
		`thing = newproxy(); return function() return thing end`:          "root → the global thing is a userdata",
	} {
		source := newSource(t)
		_, err := Take(source, Root{"root", run(t, source.L, script)[0]})
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestValueThatMayNeverBeUsedFailsOnlyWhenItIs(t *testing.T) {
	w := restored(t, taken(t, newSource(t), `
		good, bad = {x = 1}, coroutine.create(function() end)
		return function(name) return _G[name].x end`))
	w.expect(t, `root("good")`, "1")
	_, err := lua51.Call(w.state, w.root, lua.LString("bad"))
	if err == nil || !strings.Contains(err.Error(), "bad is a coroutine, which cannot be shared") {
		t.Errorf("got %v", err)
	}
}

// withBox makes a global userdata that can be shared. It has one part, which becomes its metatable.
func withBox(t *testing.T, identity string) Source {
	source := newSource(t)
	box := source.L.NewUserData()
	source.L.SetGlobal("box", box)
	parts := run(t, source.L, `return {__index = {size = 3}}`)
	source.Describe = func(lua.LValue) *Object {
		return &Object{
			Parts:    parts,
			Identity: func() string { return identity },
			Make: func(_ *lua.LState, shell *lua.LUserData, parts []lua.LValue) (lua.LValue, error) {
				shell.Metatable = parts[0]
				return shell, nil
			},
		}
	}
	return source
}

func TestObjectIsMadeOfItsPartsAgainAtEachReset(t *testing.T) {
	w := restored(t, taken(t, withBox(t, "a"), "return box"))
	w.expect(t, "root.size", "3")
	w.root.(*lua.LUserData).Metatable = lua.LNil
	if err := w.values.Reset(); err != nil {
		t.Fatal(err)
	}
	w.expect(t, "root.size", "3")
}

func TestDigestTellsObjectsApartByTheirIdentity(t *testing.T) {
	digest := func(identity string) string { return taken(t, withBox(t, identity), "return box").Digest(0) }
	first, again, other := digest("a"), digest("a"), digest("b")
	if first != again || first == other {
		t.Errorf("got %s and %s for one object, and %s for another", first, again, other)
	}
}

// differences names the variables whose digests differ.
func differences(a, b Fingerprint) string {
	all := maps.Clone(a.Digests)
	maps.Copy(all, b.Digests)
	same := func(name string) bool { return a.Digests[name] == b.Digests[name] }
	return strings.Join(slices.DeleteFunc(slices.Sorted(maps.Keys(all)), same), " ")
}

func TestFingerprintNamesWhatHasChanged(t *testing.T) {
	const script = `unused = 1; rate = 2; local t = {a = 3, b = 4}; return function(x) return rate * t.a + x end`
	original := taken(t, newSource(t), script).Fingerprint(0)
	for _, c := range []struct{ from, to, want string }{
		{"return rate", "-- a comment\n\n  return   rate", ""},
		{"a = 3, b = 4", "b = 4, a = 3", ""},
		{"unused = 1", "unused = 5", ""},
		{"rate = 2", "rate = 2.0000000000000004", "rate"},
		{"b = 4", `b = "4"`, "t"},
		{"+ x", "- x", "root"},
		{"unused = 1", "math.pi = 3", "math.pi"},
	} {
		changed := taken(t, newSource(t), strings.Replace(script, c.from, c.to, 1)).Fingerprint(0)
		if got := differences(original, changed); got != c.want {
			t.Errorf("%q for %q changes %q, want %q", c.to, c.from, got, c.want)
		}
	}
}

func TestFingerprintCoversAModuleThatIsNotYetLoaded(t *testing.T) {
	folder := t.TempDir()
	script := fmt.Sprintf(`package.path = %q; return function() return require("m") end`, filepath.Join(folder, "?.lua"))
	with := func(module string) Fingerprint {
		if err := os.WriteFile(filepath.Join(folder, "m.lua"), []byte(module), 0o600); err != nil {
			t.Fatal(err)
		}
		return taken(t, newSource(t), script).Fingerprint(0)
	}
	if got := differences(with("return 1"), with("return 2")); got != "m" {
		t.Errorf("the change is in %q", got)
	}
}

func TestFingerprintKnowsWhetherCodeDrawsRandomNumbers(t *testing.T) {
	for script, want := range map[string]bool{
		`return function() return math.sin(1) end`:                      false,
		`return function() return math.random() end`:                    true,
		`local draw = math.random; return function() return draw() end`: true,
	} {
		if got := taken(t, newSource(t), script).Fingerprint(0).Random; got != want {
			t.Errorf("%s: got %v", script, got)
		}
	}
}
