package lua51

import (
	"errors"
	"math"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

const whitespace = " \t\n\v\f\r"

// FormatNumber writes x as Lua 5.1 does, with "%.14g".
func FormatNumber(x float64) string {
	switch {
	case x != 0 && math.Abs(x) < 1e14 && x == math.Trunc(x):
		return strconv.FormatInt(int64(x), 10)
	case math.IsNaN(x):
		return "nan"
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	}
	return strconv.FormatFloat(x, 'g', 14, 64)
}

// ToString is Lua's tostring. An error in __tostring is raised if Lua is
// running, and is the result otherwise.
func ToString(L *lua.LState, value lua.LValue) string {
	if method := L.GetMetaField(value, "__tostring"); method != lua.LNil {
		results, err := Call(L, method, value)
		if err != nil {
			if stateOf(L).depth > 0 {
				Raise(L, err)
			}
			return err.Error()
		}
		value = append(results, lua.LNil)[0]
	}
	return plainString(value)
}

func plainString(value lua.LValue) string {
	if text, ok := asString(value); ok {
		return text
	}
	return value.String()
}

// parseNumber accepts what C's strtod does, between optional spaces.
func parseNumber(text string) (float64, bool) {
	text = strings.Trim(text, whitespace)
	if strings.Contains(text, "_") {
		return 0, false
	}
	if strings.ContainsAny(text, "xX") && !strings.ContainsAny(text, "pP") {
		text += "p0"
	}
	if strings.EqualFold(text, "-nan") {
		return math.NaN(), true
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil || errors.Is(err, strconv.ErrRange)
}

func asNumber(value lua.LValue) (float64, bool) {
	switch value := value.(type) {
	case lua.LNumber:
		return float64(value), true
	case lua.LString:
		return parseNumber(string(value))
	}
	return 0, false
}

func asString(value lua.LValue) (string, bool) {
	switch value := value.(type) {
	case lua.LString:
		return string(value), true
	case lua.LNumber:
		return FormatNumber(float64(value)), true
	}
	return "", false
}
