package lua51

import (
	"math"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// Rewritten code calls these strings, and link puts functions in their place.
const (
	concatHelper    = "\x00\xfelua51 concat"
	moduloHelper    = "\x00\xfelua51 modulo"
	powerHelper     = "\x00\xfelua51 power"
	constructHelper = "\x00\xfelua51 construct"
	trimHelper      = "\x00\xfelua51 trim"
)

var helpers = map[lua.LString]*lua.LFunction{
	concatHelper:    hiddenFunction(concat),
	moduloHelper:    arithmeticFunction("__mod", modulo),
	powerHelper:     arithmeticFunction("__pow", power),
	constructHelper: hiddenFunction(construct),
	trimHelper:      hiddenFunction(trim),
}

// stringArithmetic goes in the strings' metatable, ahead of gopher-lua's own
// coercion, which reads "010" as 8 and accepts "1_000".
var stringArithmetic = []struct {
	event   string
	operate func(a, b float64) float64
}{
	{"__add", func(a, b float64) float64 { return a + b }},
	{"__sub", func(a, b float64) float64 { return a - b }},
	{"__mul", func(a, b float64) float64 { return a * b }},
	{"__div", func(a, b float64) float64 { return a / b }},
	{"__pow", power},
	{"__unm", func(a, _ float64) float64 { return -a }},
}

// The conversion forbids a fused multiply-add, which would round differently.
func modulo(a, b float64) float64 { return a - float64(math.Floor(a/b)*b) }

func arithmeticFunction(event string, operate func(a, b float64) float64) *lua.LFunction {
	return hiddenFunction(func(L *lua.LState) int {
		left, right := L.Get(1), L.Get(L.GetTop())
		if a, ok := asNumber(left); ok {
			if b, ok := asNumber(right); ok {
				return pushNumber(L, operate(a, b))
			}
		}
		method := metamethod(L, left, right, event)
		if method == lua.LNil {
			failOperator(L, arithmeticMessage(topFrame(L).Parent, left, right))
		}
		return push(L, callOne(L, method, left, right))
	})
}

// metamethod finds a script's metamethod for a binary operator.
func metamethod(L *lua.LState, left, right lua.LValue, event string) lua.LValue {
	for _, operand := range [...]lua.LValue{left, right} {
		method := L.GetMetaField(operand, event)
		if fn, ok := method.(*lua.LFunction); method != lua.LNil && (!ok || fn.Env != hidden) {
			return method
		}
	}
	return lua.LNil
}

// failOperator blames level 0, because a helper's own frame is hidden.
func failOperator(L *lua.LState, message string) {
	raiseValue(L, lua.LString(threadOf(L).position(0)+message))
}

// concat joins its arguments from the right, each run of strings and numbers at once.
func concat(L *lua.LState) int {
	for last := L.GetTop(); last > 1; last = L.GetTop() {
		first := last + 1
		for first > 1 && lua.LVCanConvToString(L.Get(first-1)) {
			first--
		}
		if first < last {
			L.Replace(first, join(L, first, last))
		} else {
			first = last - 1
			L.Replace(first, concatObjects(L, first))
		}
		L.SetTop(first)
	}
	return 1
}

func join(L *lua.LState, first, last int) lua.LString {
	pieces, length := make([]string, 0, 8), 0
	for i := first; i <= last; i++ {
		piece, _ := asString(L.Get(i))
		pieces, length = append(pieces, piece), length+len(piece)
	}
	if length > maxStringLength {
		failOperator(L, tooLong)
	}
	return lua.LString(strings.Join(pieces, ""))
}

const tooLong = "not enough memory: a string cannot exceed 1 GiB"

func concatObjects(L *lua.LState, first int) lua.LValue {
	left, right := L.Get(first), L.Get(first+1)
	method := metamethod(L, left, right, "__concat")
	if method == lua.LNil {
		culprit := first
		if lua.LVCanConvToString(left) {
			culprit++
		}
		name := topFrame(L).Parent.operand(culprit - 1)
		failOperator(L, name.misuse("concatenate", L.Get(culprit).Type().String()))
	}
	return callOne(L, method, left, right)
}
