package lua51

import (
	"context"
	"errors"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	lua "github.com/yuin/gopher-lua"
)

// interruptible gives L a fresh context, which the Lua functions stop and stopSoon cancel.
func interruptible(t *testing.T, L *lua.LState) {
	ctx, cancel := context.WithCancel(t.Context())
	SetContext(L, ctx)
	define(L, "stop", func(L *lua.LState) int {
		cancel()
		return pushString(L, "partial")
	})
	define(L, "stopSoon", func(*lua.LState) int {
		time.AfterFunc(10*time.Millisecond, cancel)
		return 0
	})
}

func TestCancellationStopsEndlessWork(t *testing.T) {
	L := newTestState(t, Options{})
	define(L, "compute", func(L *lua.LState) int {
		<-Context(L).Done()
		Raise(L, Context(L).Err())
		return 0
	})
	for _, source := range []string{
		"while true do end",
		"pcall(compute)",
		"repeat pcall(function() while true do end end) until false",
		"repeat xpcall(function() while true do end end, function() while true do end end) until false",
		"repeat coroutine.resume(coroutine.create(function() while true do end end)) until false",
		"local function f() return f() end f()",
		"load(function() return ' ' end)",
		"string.find(('a'):rep(200), ('a*'):rep(50) .. 'b')",
	} {
		interruptible(t, L)
		if _, err := evaluate(L, "stopSoon() "+source); !errors.Is(err, context.Canceled) || !strings.HasSuffix(err.Error(), "interrupted") {
			t.Errorf("%s gave %v", source, err)
		}
	}
}

func TestStateOutlivesCancellation(t *testing.T) {
	L := newTestState(t, Options{})
	interruptible(t, L)
	_, err := evaluate(L, `
		local count = 0
		counter = coroutine.wrap(function() while true do count = count + 1 coroutine.yield(count) end end)
		function peek() return count end
		counter() stop() counter()`)
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	interruptible(t, L)
	expect(t, L, "return counter(), peek()", "2 2")
}

func TestPartialResultIsStored(t *testing.T) {
	for _, store := range []string{
		"x = stop()", "local x = stop()", "t.x = stop()", "t.x, y = stop()", "local function f() return stop() end x = f()",
	} {
		L := newTestState(t, Options{})
		session := NewSession(L)
		interruptible(t, L)
		if _, err := enter(session, "t = {} "+store+" print(1) after = true"); !errors.Is(err, context.Canceled) {
			t.Errorf("%s gave %v", store, err)
		}
		interruptible(t, L)
		expectEntry(t, session, "x or t.x, after", "partial nil")
	}
}

func TestPartialResultIsReturned(t *testing.T) {
	L := newTestState(t, Options{})
	interruptible(t, L)
	if got, err := enter(NewSession(L), "stop()"); got != "partial" || !errors.Is(err, context.Canceled) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestFillingTheHeapIsAnError(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(64 << 20))
	L := newTestState(t, Options{})
	_, err := evaluate(L, "local t = {} for i = 1, 1e5 do pcall(function() t[i] = ('x'):rep(1e4) end) end for _ = 1, 1e9 do end")
	if err == nil || !strings.Contains(err.Error(), "not enough memory: over 64 MiB in use") {
		t.Errorf("got %v", err)
	}
	expect(t, L, "for _ = 1, 2e4 do local garbage = ('x'):rep(1e4) end return 'sound'", "sound")
}
