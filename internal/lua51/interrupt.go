package lua51

import (
	"context"
	"errors"
	"strings"
	"time"

	lua "github.com/yuin/gopher-lua"
)

// interrupts stops running Lua from outside.
type interrupts struct {
	outer  context.Context         // from SetContext
	inner  context.Context         // its child, which os.exit and the memory watch cancel too
	halt   context.CancelCauseFunc // cancels inner
	memory memoryWatch
}

// SetContext makes Lua stop when ctx is cancelled. No pcall catches that, and
// Call's error matches both ctx.Err() and context.Cause(ctx). Coroutines that
// were running die; all else is usable again under a fresh context.
//
// Stopping waits for plain stores and returns. So a Go function that sees the
// cancellation and returns a partial result has it stored by `x = f()`,
// `local x = f()`, `t.x = f()` or `a, b = f()`, also through `return f()`. A
// result that is returned all the way comes out of Call beside the error.
func SetContext(L *lua.LState, ctx context.Context) { stateOf(L).setContext(ctx) }

// Context returns the context of L's state, which is never nil.
func Context(L *lua.LState) context.Context { return stateOf(L).outer }

// WorkContext is for the long work of a Go function that Lua called. It ends with Context, and
// also when memory runs out.
func WorkContext(L *lua.LState) context.Context { return stateOf(L).inner }

func (s *state) setContext(ctx context.Context) {
	if s.halt != nil {
		s.halt(nil)
	}
	s.outer = ctx
	s.inner, s.halt = context.WithCancelCause(ctx)
	s.memory.haltWith(s.halt)
}

func (s *state) stopping() bool { return s.inner.Err() != nil }

func (s *state) stopReason() error { return context.Cause(s.inner) }

// endOutermostCall leaves the state usable after os.exit or a lack of memory.
func (s *state) endOutermostCall() {
	s.memory.stop()
	if s.stopping() {
		s.idle = nil // their dead frames still hold what filled the heap
		s.setContext(s.outer)
	}
}

// poll raises in a library function that has run long and should stop.
func (s *state) poll(L *lua.LState) {
	if s.stopping() {
		fail(L, "%s", stopText(s.stopReason()))
	}
}

func stopText(reason error) string {
	if errors.Is(reason, context.Canceled) {
		return "interrupted"
	}
	return reason.Error()
}

var closed = func() chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}()

// Done is asked by the virtual machine before each instruction.
func (t *thread) Done() <-chan struct{} {
	if t.inner.Err() == nil || t.aboutToStore() {
		return nil
	}
	return closed
}

// aboutToStore holds for no jump and no call, so it cannot put off a stop for long.
func (t *thread) aboutToStore() bool {
	top := topFrame(t.L)
	if top == nil || top.Fn.IsG {
		return false
	}
	switch top.instruction().opcode() {
	case lua.OP_MOVE, lua.OP_MOVEN, lua.OP_SETGLOBAL, lua.OP_SETUPVAL, lua.OP_SETTABLE, lua.OP_SETTABLEKS, lua.OP_RETURN,
		lua.OP_CLOSURE: // with which a Session keeps its locals
		return true
	}
	return false
}

// Err is the message that the virtual machine raises, as a format.
func (t *thread) Err() error {
	if !t.stopping() {
		return nil
	}
	return errors.New(strings.ReplaceAll(stopText(t.stopReason()), "%", "%%"))
}

// Deadline and Value complete context.Context.
func (t *thread) Deadline() (time.Time, bool) { return t.outer.Deadline() }
func (t *thread) Value(key any) any           { return t.outer.Value(key) }
