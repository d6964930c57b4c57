package lua51

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
)

// directive is one conversion of C's printf.
type directive struct {
	flags     string
	width     int
	precision int // -1 if none is given
	verb      byte
}

func stringFormat(L *lua.LState) int {
	rest := checkString(L, 1)
	var result strings.Builder
	for n := 1; ; {
		literal, after, found := strings.Cut(rest, "%")
		result.WriteString(literal)
		if !found {
			return pushString(L, result.String())
		}
		if byteAt(after, 0) == '%' {
			result.WriteByte('%')
			rest = after[1:]
			continue
		}
		if n++; n > L.GetTop() {
			argError(L, n, "no value")
		}
		var d directive
		d, rest = parseDirective(L, after)
		result.WriteString(d.format(L, n))
	}
}

func parseDirective(L *lua.LState, text string) (d directive, rest string) {
	const flags = "-+ #0"
	rest = strings.TrimLeft(text, flags)
	if d.flags = text[:len(text)-len(rest)]; len(d.flags) > len(flags) {
		fail(L, "invalid format (repeated flags)")
	}
	twoDigits := func() (n int) {
		for i := 0; i < 2 && isDigit(byteAt(rest, 0)); i++ {
			n, rest = 10*n+int(rest[0]-'0'), rest[1:]
		}
		return n
	}
	d.width, d.precision = twoDigits(), -1
	if byteAt(rest, 0) == '.' {
		rest = rest[1:]
		d.precision = twoDigits()
	}
	if d.verb = byteAt(rest, 0); isDigit(d.verb) {
		fail(L, "invalid format (width or precision too long)")
	}
	if rest == "" {
		fail(L, "invalid option '%%' to 'format'")
	}
	return d, rest[1:]
}

func (d directive) has(flag byte) bool { return strings.IndexByte(d.flags, flag) >= 0 }

var quoter = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`)

func (d directive) format(L *lua.LState, n int) string {
	switch d.verb {
	case 'c':
		return d.pad("", string([]byte{byte(checkInt(L, n))}), false)
	case 'd', 'i', 'o', 'u', 'x', 'X':
		return d.integer(checkNumber(L, n))
	case 'e', 'E', 'f', 'g', 'G':
		return d.float(checkNumber(L, n))
	case 'q':
		return `"` + quoter.Replace(checkString(L, n)) + `"`
	case 's':
		text := checkString(L, n)
		if d.precision >= 0 {
			text = text[:min(d.precision, len(text))]
		}
		return d.pad("", text, false)
	}
	fail(L, "invalid option '%%%s' to 'format'", []byte{d.verb})
	return ""
}

// pad counts bytes, as C does.
func (d directive) pad(prefix, body string, zerosAllowed bool) string {
	missing := max(d.width-len(prefix)-len(body), 0)
	switch {
	case d.has('-'):
		return prefix + body + strings.Repeat(" ", missing)
	case d.has('0') && zerosAllowed:
		return prefix + strings.Repeat("0", missing) + body
	}
	return strings.Repeat(" ", missing) + prefix + body
}

func (d directive) sign(negative bool) string {
	switch {
	case negative:
		return "-"
	case d.has('+'):
		return "+"
	case d.has(' '):
		return " "
	}
	return ""
}

func (d directive) integer(x float64) string {
	// Out of range, C's result depends on the processor. This is x86-64's.
	bits := uint64(1 << 63)
	signed := d.verb == 'd' || d.verb == 'i'
	if math.Abs(x) < 1<<63 {
		bits = uint64(int64(x))
	} else if !signed && x > 0 && x < 1<<64 {
		bits = uint64(x)
	}
	prefix, base := "", 10
	switch {
	case signed:
		if prefix = d.sign(int64(bits) < 0); prefix == "-" {
			bits = -bits
		}
	case d.verb == 'o':
		base = 8
	case d.verb != 'u':
		if base = 16; d.has('#') && bits != 0 {
			prefix = "0" + string(rune(d.verb))
		}
	}
	digits := strconv.FormatUint(bits, base)
	if bits == 0 && d.precision == 0 {
		digits = ""
	}
	digits = strings.Repeat("0", max(d.precision-len(digits), 0)) + digits
	if d.verb == 'o' && d.has('#') && byteAt(digits, 0) != '0' {
		digits = "0" + digits
	}
	if d.verb == 'X' {
		digits = strings.ToUpper(digits)
	}
	return d.pad(prefix, digits, d.precision < 0)
}

func (d directive) float(x float64) string {
	sign, size := d.sign(math.Signbit(x) && !math.IsNaN(x)), math.Abs(x)
	finite := size <= math.MaxFloat64
	if d.precision < 0 {
		d.precision = 6
	}
	var digits string
	switch verb := d.verb | 0x20; {
	case !finite:
		digits = FormatNumber(size)
	case d.has('#'):
		digits = alternateFloat(size, verb, d.precision)
	default:
		digits = strconv.FormatFloat(size, verb, d.precision, 64)
	}
	if d.verb < 'a' {
		digits = strings.ToUpper(digits)
	}
	return d.pad(sign, digits, finite)
}

// alternateFloat keeps the decimal point and trailing zeros.
func alternateFloat(size float64, verb byte, precision int) string {
	if verb == 'g' {
		verb, precision = 'e', max(precision-1, 0)
		_, tail, _ := strings.Cut(strconv.FormatFloat(size, verb, precision, 64), "e")
		if exponent, _ := strconv.Atoi(tail); -4 <= exponent && exponent <= precision {
			verb, precision = 'f', precision-exponent
		}
	}
	return fmt.Sprintf("%#.*"+string(rune(verb)), precision, size)
}
