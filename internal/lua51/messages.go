package lua51

import (
	"fmt"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// reword turns a message of gopher-lua's virtual machine into that of Lua 5.1,
// which names the variable at fault.
func reword(L *lua.LState, message string) string {
	top := topFrame(L)
	if top == nil {
		return message
	}
	// With no Lua frame on its own thread, gopher-lua leaves a stray prefix.
	prefix, text := "", strings.TrimPrefix(strings.TrimPrefix(message, coroutineChunk+":1:"), " ")
	if where := Where(L, nil) + " "; strings.HasPrefix(message, where) && where != " " {
		prefix, text = where, message[len(where):]
	}
	if top.Fn.IsG {
		top = nil
	}
	return prefix + rewordText(L, top, text)
}

// rewordText is given the frame that failed, or nil if that is a Go function's.
func rewordText(L *lua.LState, f *frame, text string) string {
	var first, second string
	scans := func(format string) bool {
		_, err := fmt.Sscanf(text, format, &first, &second)
		return err == nil
	}
	switch {
	case text == "registry overflow":
		return "stack overflow"
	case strings.HasPrefix(text, "too many recursions in "):
		return "loop in " + strings.TrimPrefix(text, "too many recursions in ")
	case scans("attempt to compare %s with %s") && first == second:
		return fmt.Sprintf("attempt to compare two %s values", first)
	case text == "attempt to call a non-function object":
		return callMessage(L, f)
	case strings.HasPrefix(text, "attempt to index a non-table object("):
		kind, _, _ := strings.Cut(text[strings.IndexByte(text, '(')+1:], ")")
		return indexMessage(L, f, kind)
	case f == nil:
		return text
	case text == "__len undefined":
		return f.operand(0).misuse("get length of", f.value(L, f.instruction().b()).Type().String())
	case text == "__unm undefined":
		return arithmeticMessage(f, f.value(L, f.instruction().b()), lua.LNil)
	case strings.HasPrefix(text, "cannot perform "):
		return arithmeticMessage(f, f.value(L, f.instruction().b()), f.value(L, f.instruction().c()))
	case scans("for statement %s %s"):
		return fmt.Sprintf("'for' %s must be a number", strings.Replace(first, "init", "initial value", 1))
	}
	return text
}

// value reads an operand, a register or a constant, of L's running frame f.
func (f *frame) value(L *lua.LState, operand int) lua.LValue {
	const constant = 1 << 8
	if operand&constant != 0 {
		return f.Fn.Proto.Constants[operand&^constant]
	}
	return L.Get(operand + 1)
}

func callMessage(L *lua.LState, f *frame) string {
	if f == nil {
		if topFrame(L).Fn == guard {
			return operandName("").misuse("call", L.Get(1).Type().String())
		}
		return "attempt to call a value that is not a function"
	}
	return f.operand(0).misuse("call", f.value(L, f.instruction().a()).Type().String())
}

func indexMessage(L *lua.LState, f *frame, kind string) string {
	var name operandName
	if f != nil {
		operand, register := 0, f.instruction().b()
		switch f.instruction().opcode() {
		case lua.OP_SELF:
			operand = 1
		case lua.OP_SETTABLE, lua.OP_SETTABLEKS:
			register = f.instruction().a()
		}
		// The fault may lie further along a chain of __index values.
		if name = f.operand(operand); name != "" && f.value(L, register).Type().String() != kind {
			name = ""
		}
	}
	return name.misuse("index", kind)
}

func arithmeticMessage(f *frame, left, right lua.LValue) string {
	operand, culprit := 0, left
	if _, ok := asNumber(left); ok {
		operand, culprit = 1, right
	}
	name := f.operand(operand)
	if kind, part := name.split(); kind == "for" {
		return fmt.Sprintf("'for' %s must be a number", part)
	}
	return name.misuse("perform arithmetic on", culprit.Type().String())
}
