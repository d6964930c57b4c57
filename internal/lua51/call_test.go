package lua51

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

func define(L *lua.LState, name string, call lua.LGFunction) { L.SetGlobal(name, L.NewFunction(call)) }

func TestErrorCaughtInGoLeavesClosuresAttached(t *testing.T) {
	L := newTestState(t, Options{})
	define(L, "attempt", func(L *lua.LState) int {
		_, err := Call(L, L.Get(1))
		return pushString(L, fmt.Sprint(err))
	})
	const source = `local count = 0
		local function increment() count = count + 1 end
		local message = attempt(function() increment() error("failed") end)
		increment()
		return count, message`
	expect(t, L, source, "2 test:3: failed")
	expect(t, L, "return coroutine.wrap(function() "+source+" end)()", "2 test:3: failed")
}

func TestRaisePassesErrorsOn(t *testing.T) {
	L := newTestState(t, Options{})
	define(L, "relay", func(L *lua.LState) int {
		_, err := Call(L, L.Get(1))
		Raise(L, err)
		return 0
	})
	define(L, "refuse", func(L *lua.LState) int {
		Raise(L, fmt.Errorf("%s 100%% sure: %w", Where(L, nil), io.EOF))
		return 0
	})
	expect(t, L, `local object = {} return select(2, pcall(relay, function() error(object) end)) == object`, "true")
	if _, err := evaluate(L, "relay(function()\nrefuse() end)"); !errors.Is(err, io.EOF) || err.Error() != "test:2: 100% sure: EOF" {
		t.Errorf("got %v", err)
	}
}

func TestGoPanicBecomesAnError(t *testing.T) {
	L := newTestState(t, Options{})
	define(L, "broken", func(*lua.LState) int { panic("out of order\ngoroutine 1") })
	for _, source := range []string{"broken()", "error(select(2, pcall(broken)), 0)", "coroutine.wrap(function() broken() end)()"} {
		if _, err := evaluate(L, source); err == nil || !strings.HasSuffix(err.Error(), "internal error: out of order") {
			t.Errorf("%s gave %v", source, err)
		}
		expect(t, L, "return 1 + 1", "2")
	}
}

func TestErrorsNameTheLineAndTheVariable(t *testing.T) {
	L := newTestState(t, Options{})
	for source, want := range map[string]string{
		"local p = {}\nreturn 1 + p.sigma":  "test:2: attempt to perform arithmetic on field 'sigma' (a nil value)",
		"local x\nreturn 2 ^ x":             "test:2: attempt to perform arithmetic on local 'x' (a nil value)",
		"\nreturn 'a' .. name":              "test:2: attempt to concatenate global 'name' (a nil value)",
		"\nwave:plot()":                     "test:2: attempt to index global 'wave' (a nil value)",
		"local t = {}\nt:plot()":            "test:2: attempt to call method 'plot' (a nil value)",
		"\nmath.sin('x')":                   "test:2: bad argument #1 to 'sin' (number expected, got string)",
		"\nfor i = 1, n do end":             "test:2: 'for' limit must be a number",
		"\nlocal s = string.rep('x', 1e11)": "test:2: " + tooLong,
		"error({})":                         "(error object is a table value)",
		"error(setmetatable({}, {__tostring = function() return 'told' end}))": "told",
	} {
		if _, err := evaluate(L, source); err == nil || err.Error() != want {
			t.Errorf("%s\ngave %v; want %q", source, err, want)
		}
	}
}

func TestTracebackCrossesCallbacks(t *testing.T) {
	_, err := evaluate(newTestState(t, Options{}), "local function inner() error('x') end\ntable.sort({1, 2}, function() inner() end)")
	const want = "stack traceback:\n\t[C]: in function 'error'\n\ttest:1: in function 'inner'\n\ttest:2: in function <test:2>\n\t[C]: in function 'sort'\n\ttest:2: in main chunk"
	if failure, ok := errors.AsType[*Error](err); !ok || failure.Traceback != want {
		t.Errorf("got %#v", err)
	}
}

func TestWhereSkipsChunks(t *testing.T) {
	L := newTestState(t, Options{})
	define(L, "where", func(L *lua.LState) int {
		return pushString(L, Where(L, func(chunkName string) bool { return chunkName == "library" }))
	})
	expect(t, L, "local f = loadstring('return (where())', '=library')\nreturn (select(2, pcall(f)))", "test:2:")
}

func TestExitPassesPcallAndFlushes(t *testing.T) {
	L, path := newTestState(t, Options{}), filepath.Join(t.TempDir(), "out")
	L.SetGlobal("path", lua.LString(path))
	_, err := evaluate(L, `io.open(path, "w"):write("kept") pcall(coroutine.wrap(function() os.exit(3) end)) after = true`)
	if exit, ok := errors.AsType[*Exit](err); !ok || exit.Code != 3 {
		t.Errorf("got %v", err)
	}
	if text, err := os.ReadFile(path); string(text) != "kept" {
		t.Errorf("the file holds %q, %v", text, err)
	}
	expect(t, L, "return after", "nil")
}

func TestStatesRunSideBySide(t *testing.T) {
	var group sync.WaitGroup
	for i := range 4 {
		var output strings.Builder
		L := newTestState(t, Options{Stdout: &output})
		group.Go(func() {
			expect(t, L, fmt.Sprintf(`x = %d for _ = 1, 200 do pcall(error) coroutine.wrap(function() x = x %% 7 .. "" end)() end print(x, 0.1) return x`, i), fmt.Sprint(i))
			if want := fmt.Sprintf("%d\t0.1\n", i); output.String() != want {
				t.Errorf("printed %q, want %q", &output, want)
			}
		})
	}
	group.Wait()
}
