package lua51

import (
	"errors"
	"strings"
	"sync"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/parse"
)

// coroutine holds what gopher-lua's Resume gets wrong: it cannot tell no
// values from one nil, and leaves the missing results of a yield undefined.
type coroutine struct {
	body     lua.LValue // until it starts
	values   []lua.LValue
	expected int // results that the pending yield must give
}

const coroutineChunk = "(coroutine)"

// coroutineBase is the bottom frame of every coroutine. It must be a Lua
// function, since no yield can cross a Go one.
var coroutineBase = sync.OnceValue(func() *lua.LFunction {
	const source = "return function(start, finish, body, ...) start() finish(body(...)) end"
	chunk, _ := parse.Parse(strings.NewReader(source), coroutineChunk)
	proto, _ := lua.Compile(chunk, coroutineChunk)
	return &lua.LFunction{Env: hidden, Proto: proto.FunctionPrototypes[0]}
})

var (
	coroutineStart = hiddenFunction(func(L *lua.LState) int {
		L.Panic = onError // Resume has just replaced it
		return 0
	})
	coroutineFinish = hiddenFunction(func(L *lua.LState) int {
		threadOf(L).coroutine.values = arguments(L, 1)
		return 0
	})
)

func (s *state) openCoroutine(L *lua.LState) {
	s.newLibrary(L, "coroutine", []function{
		{"create", func(L *lua.LState) int { return push(L, newCoroutine(L).L) }},
		{"resume", coroutineResume},
		{"running", coroutineRunning},
		{"status", func(L *lua.LState) int { return pushString(L, checkCoroutine(L).status()) }},
		{"wrap", coroutineWrap},
		{"yield", coroutineYield},
	})
}

func newCoroutine(L *lua.LState) *thread {
	if L.Get(1).Type() != lua.LTFunction {
		argError(L, 1, "Lua function expected")
	}
	t := stateOf(L).newThread()
	t.L.Env, t.traced, t.coroutine = L.Env, true, &coroutine{body: L.Get(1)}
	return t
}

func checkCoroutine(L *lua.LState) *thread {
	co, ok := L.Get(1).(*lua.LState)
	if !ok {
		argError(L, 1, "coroutine expected")
	}
	return threadOf(co)
}

// runningCoroutine looks through protected calls, and is nil in the main thread.
func (s *state) runningCoroutine() *thread {
	t := s.current
	for t != nil && t.coroutine == nil {
		t = t.caller
	}
	return t
}

func (t *thread) status() string {
	switch {
	case t.L.Dead:
		return "dead"
	case t.caller == nil:
		return "suspended"
	case t == t.runningCoroutine():
		return "running"
	}
	return "normal"
}

func (t *thread) resume(L *lua.LState, args []lua.LValue) ([]lua.LValue, *Error) {
	if status := t.status(); status != "suspended" {
		return nil, &Error{Value: lua.LString("cannot resume " + status + " coroutine")}
	}
	if t.depth >= maxDepth {
		return nil, t.tooDeep()
	}
	co := t.coroutine
	if co.body != nil {
		args, co.body = append([]lua.LValue{coroutineStart, coroutineFinish, co.body}, args...), nil
	} else if co.expected != lua.MultRet {
		for len(args) < co.expected {
			args = append(args, lua.LNil)
		}
		args = args[:co.expected]
	}
	t.enter()
	defer t.leave()
	_, err, _ := L.Resume(t.L, coroutineBase(), args...)
	if raised, ok := errors.AsType[*lua.ApiError](err); ok {
		if t.failure == nil {
			t.outcome = t.panicked(raised.Object)
		} else {
			t.outcome = t.caught(raised.Object)
		}
		return nil, t.outcome
	}
	values := co.values
	co.values = nil
	return values, nil
}

func coroutineResume(L *lua.LState) int {
	t := checkCoroutine(L)
	results, failure := t.resume(L, arguments(L, 2))
	return t.pushOutcome(L, results, failure)
}

func coroutineWrap(L *lua.LState) int {
	t := newCoroutine(L)
	return push(L, L.NewFunction(func(L *lua.LState) int {
		results, failure := t.resume(L, arguments(L, 1))
		if failure != nil {
			if text, ok := asString(failure.Value); ok && !t.stopping() {
				failure = &Error{Value: lua.LString(threadOf(L).position(1) + text), Traceback: failure.Traceback, cause: failure.cause}
			}
			Raise(L, failure)
		}
		return push(L, results...)
	}))
}

func coroutineYield(L *lua.LState) int {
	co, top := threadOf(L).coroutine, topFrame(L)
	if co == nil || !onlyLuaCallsBelow(top) {
		raiseValue(L, lua.LString("attempt to yield across metamethod/C-call boundary"))
		return 0
	}
	co.values, co.expected = arguments(L, 1), top.NRet
	return L.Yield()
}

// onlyLuaCallsBelow is false under a Go function, a metamethod or an iterator.
// Those run on Go's stack, which a yield cannot keep.
func onlyLuaCallsBelow(top *frame) bool {
	for f := top.Parent; f != nil; f = f.Parent {
		if f.Fn.IsG {
			return false
		}
		if op := f.instruction().opcode(); op != lua.OP_CALL && op != lua.OP_TAILCALL {
			return false
		}
	}
	return true
}

func coroutineRunning(L *lua.LState) int {
	if t := stateOf(L).runningCoroutine(); t != nil {
		return push(L, t.L)
	}
	return push(L, lua.LNil)
}
