package lua51

import (
	lua "github.com/yuin/gopher-lua"
)

// maxDepth bounds nested protected calls and coroutines, as Lua 5.1 does.
const maxDepth = 200

// Call calls fn in protected mode, from the top level or from a Go function
// that Lua called. The error is an [*Exit] after os.exit, and
// an [*Error] otherwise. A Go function passes either on with [Raise].
//
// If the context is cancelled and fn still gets to return, Call gives both its
// results and the error: see [SetContext].
func Call(L *lua.LState, fn lua.LValue, args ...lua.LValue) ([]lua.LValue, error) {
	s := stateOf(L)
	if s.depth == 0 {
		s.watchMemory()
		defer s.endOutermostCall()
	}
	if s.stopping() {
		return nil, s.stopError(nil)
	}
	results, failure := s.protect(fn, args, nil, true)
	if s.stopping() {
		return results, s.stopError(failure)
	}
	if failure != nil {
		s.describe(failure)
		return nil, failure
	}
	return results, nil
}

// protect runs fn on a thread of its own. An error makes gopher-lua close
// every upvalue of the thread it is raised on, which is right only if all the
// frames of that thread die with it.
func (s *state) protect(fn lua.LValue, args []lua.LValue, handler lua.LValue, traced bool) ([]lua.LValue, *Error) {
	if s.depth >= maxDepth {
		return nil, s.tooDeep()
	}
	var t *thread
	if last := len(s.idle) - 1; last >= 0 {
		t, s.idle = s.idle[last], s.idle[:last]
	} else {
		t = s.newThread()
	}
	t.handler, t.traced, t.outcome = handler, traced, nil
	t.L.Env = s.current.L.Env
	t.enter()
	t.L.Push(guard)
	t.L.Push(fn)
	for _, arg := range args {
		t.L.Push(arg)
	}
	_ = t.L.PCall(len(args)+1, lua.MultRet, nil) // the guard leaves the error in t.outcome
	results := arguments(t.L, 1)
	t.L.SetTop(0)
	t.leave()
	s.idle = append(s.idle, t)
	return results, t.outcome
}

func (s *state) tooDeep() *Error {
	return &Error{Value: lua.LString(s.where(nil, " ") + "stack overflow (pcall, coroutines or callbacks nest too deeply)")}
}

func (t *thread) enter() {
	t.caller, t.current = t.current, t
	t.depth++
}

func (t *thread) leave() {
	t.current, t.caller = t.caller, nil
	t.depth--
}

// guard is the bottom frame of a protected call. It meets an error while the
// frames that raised it still stand, which the handler of xpcall relies on.
var guard = hiddenFunction(nil)

func init() { guard.GFunction = runGuarded }

func runGuarded(L *lua.LState) int {
	t := threadOf(L)
	L.Panic = onError
	t.attempt()
	if t.outcome == nil {
		return L.GetTop()
	}
	if t.handler != nil && !t.stopping() {
		t.outcome = t.handle(t.outcome)
	}
	// Raising closes the upvalues, as a Go panic has not, and lets PCall drop the frames.
	L.Panic = func(*lua.LState) { panic(unwinding(lua.LNil)) }
	L.Error(lua.LString(""), 0)
	return 0
}

func (t *thread) attempt() {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *lua.ApiError:
			t.outcome = t.caught(cause.Object)
		default:
			t.outcome = t.panicked(cause)
		}
	}()
	t.L.Call(t.L.GetTop()-1, lua.MultRet)
}

func (t *thread) handle(failure *Error) *Error {
	results, again := t.protect(t.handler, []lua.LValue{failure.Value}, nil, false)
	switch {
	case again != nil:
		return &Error{Value: lua.LString("error in error handling")}
	case len(results) == 0:
		return &Error{Value: lua.LNil}
	}
	return &Error{Value: results[0]}
}

func basePcall(L *lua.LState) int {
	s := stateOf(L)
	results, failure := s.protect(checkAny(L, 1), arguments(L, 2), nil, false)
	return s.pushOutcome(L, results, failure)
}

func baseXpcall(L *lua.LState) int {
	s := stateOf(L)
	handler := checkAny(L, 2)
	results, failure := s.protect(L.Get(1), nil, handler, false)
	return s.pushOutcome(L, results, failure)
}

func (s *state) pushOutcome(L *lua.LState, results []lua.LValue, failure *Error) int {
	if failure == nil {
		L.Push(lua.LTrue)
		return 1 + push(L, results...)
	}
	if s.stopping() {
		Raise(L, failure)
	}
	return push(L, lua.LFalse, failure.Value)
}

// callOne calls fn unprotected and returns its first result.
func callOne(L *lua.LState, fn lua.LValue, args ...lua.LValue) lua.LValue {
	L.Push(fn)
	L.Call(push(L, args...), 1)
	result := L.Get(-1)
	L.Pop(1)
	return result
}
