package lua51

import (
	"fmt"
	"strings"
)

func (g *generator) expression(wanted kind, depth int) string {
	if depth <= 0 && !g.oneIn(4) {
		return g.variable(wanted)
	}
	if depth > 0 && g.oneIn(6) {
		a, b := g.expression(wanted, depth-1), g.expression(wanted, depth-1)
		return g.pick("("+g.condition(depth-1)+" and "+a+" or "+b+")", "("+a+" or "+b+")", "("+a+" and "+b+")", "(same("+a+", "+b+"))", "(emit("+a+"))")
	}
	switch wanted {
	case numberKind:
		return g.number(depth - 1)
	case stringKind:
		return g.string(depth - 1)
	case listKind:
		return g.pick("{}", "{3, 1, 2}", "{"+g.literal()+", unpack("+g.variable(listKind)+")}", "{real("+g.expression(numberKind, 0)+") > 1 and 4 or 5}")
	case tableKind:
		return g.constructor(depth - 1)
	}
	switch choice := g.IntN(8); {
	case depth <= 0 || choice == 0:
		return g.pick("nil", "true", "false", g.literal(), `"k"`)
	case choice == 1:
		return g.field()
	case choice == 2:
		return "(" + g.manyValues(depth-1) + ")"
	case choice <= 4:
		return g.condition(depth)
	}
	return g.expression(g.valueKind(), depth-1)
}

// literal is never zero: Lua 5.1 takes the constants 0 and -0 for one.
func (g *generator) literal() string {
	return g.pick("1", "2", "3", "7", "10", "0.5", "0.1", ".25", "1e3", "1e-3", "0x1F", "010", "255", "123456.789", "1e15", "(-1)", "(-2.5)", "(2^53)", "(1/3)", "(7 % -3)", "(2 - 0.7)")
}

func (g *generator) number(depth int) string {
	if depth < 0 {
		return g.literal()
	}
	a, b := g.variable(numberKind), g.expression(numberKind, depth)
	switch g.IntN(8) {
	case 0:
		return g.pick("(-"+a+")", "#"+g.variable(listKind), "#"+g.variable(stringKind), "select('#', "+g.values()+")")
	case 1:
		return g.pick("math.floor", "math.ceil", "math.abs") + "(" + b + ")"
	case 2:
		return "(" + a + g.pick(" ^ 2", " % "+g.literal(), " % "+g.variable(numberKind), ` + "5"`, ` * " 0x10 "`) + ")"
	case 3:
		a = "same(" + g.expression(numberKind, depth) + ")"
	}
	if g.oneIn(2) {
		a, b = b, a
	}
	return "(" + a + g.pick(" + "+b, " - "+b, " * "+b, " / real("+b+")") + ")"
}

func (g *generator) string(depth int) string {
	if depth < 0 {
		return g.pick(`""`, `"a"`, `'x'`, `"10"`, `"1e-3"`, `" 7 "`, `"a,b c"`, `"(x(y))"`, `"Ab\tc\65"`, `[[é%]]`, `"hello world"`)
	}
	parts := []string{g.expression(stringKind, depth)}
	for range 1 + g.IntN(3) {
		parts = append(parts, g.pick(g.expression(stringKind, depth), g.literal(), "real("+g.expression(numberKind, depth)+")"))
	}
	return "same(" + strings.Join(parts, " .. ") + "):sub(" + g.pick("1, 24", "-24", "2, 9") + ")"
}

func (g *generator) condition(depth int) string {
	if depth <= 0 {
		return g.pick(g.variable(anyKind), g.variable(anyKind), g.variable(g.valueKind()), "true", "false", "nil", "1")
	}
	switch g.IntN(7) {
	case 0:
		return "(not " + g.condition(depth-1) + ")"
	case 1, 2, 3:
		return "(" + g.condition(g.IntN(depth)) + g.pick(" and ", " or ") + g.condition(depth-1) + ")"
	case 4:
		return "(" + g.expression(anyKind, depth-1) + g.pick(" == ", " ~= ") + g.expression(anyKind, depth-1) + ")"
	}
	compared := kind(g.IntN(int(stringKind) + 1))
	return "(" + g.expression(compared, depth-1) + g.pick(" < ", " <= ", " > ", " >= ", " == ") + g.expression(compared, depth-1) + ")"
}

func (g *generator) key() string {
	return g.pick("1", "2", "3", "0", "-1", "1.5", "true", `"x"`, g.variable(stringKind), g.variable(stringKind), "#"+g.variable(listKind))
}

func (g *generator) field() string {
	return g.variable(tableKind) + g.pick(".x", ".y", "["+g.key()+"]")
}

func (g *generator) constructor(depth int) string {
	var fields []string
	if g.oneIn(8) { // around the size of a batch
		for i := range 50*(1+g.IntN(2)) - g.IntN(3) {
			fields = append(fields, fmt.Sprint(i+1))
		}
	}
	for range g.IntN(5) {
		value := g.pick(g.expression(anyKind, depth), g.manyValues(depth))
		fields = append(fields, g.pick("", "", "", "x = ", "y = ", "["+g.key()+"] = ")+value)
	}
	return "{" + strings.Join(fields, g.pick(", ", "; ")) + "}"
}

func (g *generator) manyValues(depth int) string {
	if g.context.varargs && g.oneIn(3) {
		return g.pick("...", "...", "select(2, 0, ...)", "same(...)")
	}
	var args []string
	for range g.IntN(3) * min(max(depth+1, 0), 1) {
		args = append(args, g.expression(anyKind, depth-1))
	}
	list := "(" + strings.Join(args, ", ") + ")"
	return g.pick(g.variable(functionKind)+list, g.variable(functionKind)+list, "({m = same}):m"+list, "unpack("+g.variable(listKind)+", 1, 3)")
}

func (g *generator) values() string {
	var values []string
	for range g.IntN(3) {
		values = append(values, g.expression(anyKind, g.IntN(3)))
	}
	return strings.Join(append(values, g.pick(g.manyValues(1), g.expression(anyKind, 2))), ", ")
}

// hazard is an operation on values of any kind, some with metamethods.
func (g *generator) hazard() string {
	operand := func() string {
		return g.pick(g.variable(listKind), g.variable(stringKind), g.variable(functionKind), "undefined", "t.none", "same(2)", `object("a")`, `object("b")`)
	}
	a := operand()
	return g.pick(
		a+g.pick(" + ", " - ", " * ", " / ", " % ", " .. ", " < ", " <= ", " > ", " == ")+operand(),
		a+g.pick(" + ", " - ", " * ", " / ", " % ", " .. ", " < ", " >= ", " ~= ")+operand(),
		a+" .. 1 .. "+operand(), "2 ^ t.none", "-"+a, "#"+a, a+".none.z", a+":absent()", "(t.none())", "(object('c')(1, 2))")
}

// chain leaves the grouping to the precedence of the operators.
func (g *generator) chain() string {
	operand := func() string {
		return g.pick("", "", "", "", "", "- ", "not ") + g.pick("2", "3", "same(2)", "same(5)", `#"abc"`, `object("o")`)
	}
	text := operand()
	for range 1 + g.IntN(3) {
		text += g.pick(" + ", " - ", " * ", " / ", " % ", " < ", " == ", " and ", " or ") + operand()
	}
	return g.pick(text, text, "- 2 ^ "+text, "2 ^ - 1 ^ 2 * "+text, "1 .. 2 + 3 .. 4 == "+text)
}

func (g *generator) pattern() string {
	pattern := g.pick("", "", "^")
	for range 1 + g.IntN(3) {
		item := g.pick("a", "l", ".", "%a", "%d", "%s", "%W", "[a-l]", "[^,%s]", "%p", "[%d.]") + g.pick("", "", "*", "+", "-", "?")
		pattern += g.pick(item, item, item, "("+item+")", "("+item+")", g.pick("()", "%b()", "%f[%w]", "%1", "[", "(", "%"))
	}
	return `"` + pattern + g.pick("", "", "$") + `"`
}

func (g *generator) directive(verbs ...string) string {
	return `"<%` + g.pick("", "", "-", "+", " ", "0", "#", "+0") + g.pick("", "", "3", "12") + g.pick("", "", ".0", ".3", ".17") + g.pick(verbs...) + `>"`
}

func (g *generator) libraryCall() string {
	text, list, x := g.expression(stringKind, 1), g.variable(listKind), "real("+g.expression(numberKind, 2)+")"
	index := func() string { return fmt.Sprint(g.IntN(11) - 4) }
	return g.pick(
		"string.format("+g.directive("e", "f", "g", "E", "G")+", "+x+")",
		"string.format("+g.directive("e", "f", "g")+", "+g.pick("1/0", "-1/0", "1e300", "5e-324", `"2.5"`, "0.5", "99999.95", "{}")+")",
		"string.format("+g.directive("d", "i", "x", "X", "o")+", "+g.literal()+")",
		"string.format("+g.directive("s", "q")+", "+g.pick(text, x)+")",
		"tostring("+x+"), tonumber("+text+"), tonumber("+g.pick(`"ff"`, `"101"`, `"z"`, `""`)+", "+g.pick("2", "16", "36")+")",
		"string.find("+text+", "+g.pattern()+", "+index()+")",
		"string.match("+text+", "+g.pattern()+")",
		"string.gsub("+text+", "+g.pattern()+", "+g.pick(`"<%0>"`, `"%1%%"`, `"%2"`, "emit", "none", `{a = 1, l = false}`, `"", 1`)+")",
		"string.gmatch("+text+", "+g.pattern()+")()",
		"string."+g.pick("sub", "byte")+"("+g.pick(text, x)+", "+index()+", "+index()+")",
		"string."+g.pick("upper", "lower", "reverse", "len")+"("+g.pick(text, x, "nil")+"), string.rep("+text+", "+index()+")",
		"table.concat("+list+", "+text+g.pick("", ", 2", ", 1, "+index())+"), unpack("+list+", "+index()+", "+index()+")",
		"select("+index()+", "+g.values()+")",
		"math."+g.pick("fmod", "max", "min")+"("+x+", "+g.literal()+"), math.sqrt("+x+"), math."+g.pick("modf", "frexp")+"("+x+")",
	)
}
