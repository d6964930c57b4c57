package lua51

import (
	"fmt"
	"iter"
	"strings"
	"unsafe"

	lua "github.com/yuin/gopher-lua"
)

// frame mirrors gopher-lua's callFrame, for reading only; a test holds the two
// together. The public API gives no program counter, and answers with the
// wrong frame at a level that a tail call has replaced.
type frame struct {
	Idx        int
	Fn         *lua.LFunction
	Parent     *frame
	Pc         int
	Base       int
	LocalBase  int
	ReturnBase int
	NArgs      int
	NRet       int
	TailCall   int
}

func topFrame(L *lua.LState) *frame {
	info, _ := L.GetStack(0)
	return *(**frame)(unsafe.Pointer(info))
}

// instruction is one word of gopher-lua's bytecode.
type instruction uint32

func (i instruction) opcode() int { return int(i >> 26) }
func (i instruction) a() int      { return int(i>>18) & 0xff }
func (i instruction) b() int      { return int(i) & 0x1ff }
func (i instruction) c() int      { return int(i>>9) & 0x1ff }

func (i instruction) distance() int { return int(i&0x3ffff) - 0x1ffff }

func (i instruction) withOpcode(opcode int) instruction { return i&(1<<26-1) | instruction(opcode)<<26 }

func (f *frame) pc() int                  { return max(f.Pc-1, 0) }
func (f *frame) instruction() instruction { return instruction(f.Fn.Proto.Code[f.pc()]) }
func (f *frame) line() int                { return f.Fn.Proto.DbgSourcePositions[f.pc()] }

func (f *frame) location() string {
	return fmt.Sprintf("%s:%d:", f.Fn.Proto.SourceName, f.line())
}

// callee describes f's function as its caller named it: "global 'print'".
func (f *frame) callee() operandName {
	caller := f.Parent
	if caller == nil || caller.Fn.IsG || f.TailCall > 0 || f.Fn.Env == hidden {
		return ""
	}
	if op := caller.instruction().opcode(); op != lua.OP_CALL && op != lua.OP_TAILCALL {
		return ""
	}
	return caller.operand(0)
}

// hidden is the environment of this package's own functions, which count as no
// level and appear in no traceback. It is never written, so states can share it.
var hidden = &lua.LTable{Metatable: lua.LNil}

func hiddenFunction(call lua.LGFunction) *lua.LFunction {
	return &lua.LFunction{IsG: true, Env: hidden, GFunction: call}
}

// frames yields the visible frames, innermost first, through protected calls
// and, if asked, through the threads that resumed a coroutine.
func (t *thread) frames(pastCoroutines bool) iter.Seq2[*thread, *frame] {
	return func(yield func(*thread, *frame) bool) {
		for owner := t; owner != nil; owner = owner.caller {
			for f := topFrame(owner.L); f != nil; f = f.Parent {
				if f.Fn.Env != hidden && !yield(owner, f) {
					return
				}
			}
			if owner.coroutine != nil && !pastCoroutines {
				return
			}
		}
	}
}

// level finds a frame as Lua counts them, 0 being the running function. The
// frame is nil at a level that a tail call replaced, and the thread too beyond the last.
func (t *thread) level(n int) (*thread, *frame) {
	if n < 0 {
		return nil, nil
	}
	for owner, f := range t.frames(false) {
		if n == 0 {
			return owner, f
		}
		if n -= 1 + f.TailCall; n < 0 {
			return owner, nil
		}
	}
	return nil, nil
}

// position is the prefix of an error that is blamed on a level.
func (t *thread) position(level int) string {
	if _, f := t.level(level); f != nil && !f.Fn.IsG {
		return f.location() + " "
	}
	return ""
}

// Where returns "file:line:" of the innermost Lua function whose chunk is not
// skipped, looking through protected calls and coroutines, or "" if there is
// none. skip may be nil.
func Where(L *lua.LState, skip func(chunkName string) bool) string {
	return stateOf(L).where(skip, "")
}

func (s *state) where(skip func(chunkName string) bool, suffix string) string {
	for _, f := range s.current.frames(true) {
		if !f.Fn.IsG && (skip == nil || !skip(f.Fn.Proto.SourceName)) {
			return f.location() + suffix
		}
	}
	return ""
}

func (t *thread) traceback(skipped int) string {
	const innermost, outermost = 10, 5
	var stack []*frame
	for _, f := range t.frames(true) {
		stack = append(stack, f)
	}
	stack = stack[min(max(skipped, 0), len(stack)):]
	var text strings.Builder
	text.WriteString("stack traceback:")
	for i, f := range stack {
		if i < innermost || i >= len(stack)-outermost {
			text.WriteString("\n\t" + f.summary())
		} else if i == innermost {
			text.WriteString("\n\t...")
		}
	}
	return text.String()
}

func (f *frame) summary() string {
	location := "[C]:"
	if !f.Fn.IsG {
		location = f.location()
	}
	_, name := f.callee().split()
	switch {
	case name != "":
		return fmt.Sprintf("%s in function '%s'", location, name)
	case f.Fn.IsG:
		return location + " ?"
	case f.Fn.Proto.LineDefined == 0:
		return location + " in main chunk"
	}
	return fmt.Sprintf("%s in function <%s:%d>", location, f.Fn.Proto.SourceName, f.Fn.Proto.LineDefined)
}
