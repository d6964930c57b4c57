package lua51

import (
	"context"
	"errors"
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// Error is an error raised in Lua.
type Error struct {
	Value     lua.LValue
	Traceback string // of Lua's frames, innermost first

	text  string // what the __tostring of Value gave
	cause error
}

func (e *Error) Error() string {
	if e.text != "" {
		return e.text
	}
	if text, ok := asString(e.Value); ok {
		return text
	}
	return fmt.Sprintf("(error object is a %s value)", e.Value.Type())
}

// Unwrap gives the Go error that was passed to Raise, or the context's.
func (e *Error) Unwrap() error { return e.cause }

// Exit is the error of a Call that os.exit ended.
type Exit struct{ Code int }

func (e *Exit) Error() string { return fmt.Sprintf("exit status %d", e.Code) }

// Raise raises err from a Go function that Lua called, and does not return.
// An [*Error] goes on unchanged; any other error becomes its text.
func Raise(L *lua.LState, err error) {
	failure, ok := err.(*Error) //nolint:errorlint // a wrapper's text must not be lost
	if !ok {
		text := err.Error()
		if errors.Is(err, context.Canceled) {
			text = strings.Replace(text, context.Canceled.Error(), stopText(err), 1)
		}
		failure = &Error{Value: lua.LString(text), cause: err}
	}
	stateOf(L).failure = failure
	L.Error(failure.Value, 0)
}

func raiseValue(L *lua.LState, value lua.LValue) { Raise(L, &Error{Value: value}) }

// fail raises a library function's error, at the line of its caller.
func fail(L *lua.LState, format string, args ...any) {
	raiseValue(L, lua.LString(threadOf(L).position(1)+fmt.Sprintf(format, args...)))
}

// onError is every thread's LState.Panic, which finds the error on the stack.
func onError(L *lua.LState) {
	s := stateOf(L)
	value := L.Get(-1)
	if s.failure == nil {
		if message, ok := value.(lua.LString); ok {
			value = lua.LString(reword(L, string(message)))
		}
		s.failure = &Error{Value: value}
	}
	s.trace(s.failure)
	panic(unwinding(s.failure.Value))
}

// unwinding has a StackTrace, or PCall would spend quadratic time on one.
func unwinding(value lua.LValue) *lua.ApiError {
	return &lua.ApiError{Type: lua.ApiErrorRun, Object: value, StackTrace: "-"}
}

func (s *state) trace(failure *Error) {
	if failure.Traceback == "" && s.current.traced {
		failure.Traceback = s.current.traceback(0)
	}
}

// caught takes over the unwinding error.
func (s *state) caught(value lua.LValue) *Error {
	failure := s.failure
	s.failure = nil
	if failure == nil {
		return &Error{Value: value}
	}
	return failure
}

// panicked turns a Go panic into an ordinary error.
func (s *state) panicked(cause any) *Error {
	text := fmt.Sprint(cause)
	if text == "lua callstack overflow" {
		text = s.where(nil, " ") + "stack overflow"
	} else {
		text, _, _ = strings.Cut("internal error: "+text, "\n")
	}
	s.failure = nil
	failure := &Error{Value: lua.LString(text)}
	s.trace(failure)
	return failure
}

// describe lets an error object's __tostring give the message.
func (s *state) describe(failure *Error) {
	method := s.current.L.GetMetaField(failure.Value, "__tostring")
	if method == lua.LNil || failure.text != "" {
		return
	}
	if results, _ := s.protect(method, []lua.LValue{failure.Value}, nil, false); len(results) > 0 {
		failure.text, _ = asString(results[0])
	}
}

// stopError is the error of a Call that was stopped. The failure that the stop
// caused, if there is one, tells where.
func (s *state) stopError(failure *Error) error {
	reason := s.stopReason()
	if exit, ok := errors.AsType[*Exit](reason); ok {
		return exit
	}
	stopped := Error{Value: lua.LString(stopText(reason))}
	if failure != nil {
		stopped = *failure
	}
	stopped.cause = errors.Join(stopped.cause, s.outer.Err(), reason)
	return &stopped
}
