package lua51

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// generator writes a random program that ends, and whose output Lua 5.1
// defines. Its variables have kinds, so that errors come mostly where wanted.
// This file has the statements.
type generator struct {
	*rand.Rand
	text    strings.Builder
	scope   []declared
	budget  int // statements still to write
	serial  int
	context place
}

type kind int

const (
	numberKind kind = iota
	stringKind
	listKind // has no holes
	tableKind
	anyKind
	functionKind // never assigned to, so that nothing recurses without end
	reservedKind
)

type declared struct {
	name string
	kind kind
}

// place says what may be written.
type place struct {
	depth                        int
	inLoop, varargs, inCoroutine bool
}

func generateProgram(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 51)), budget: 45, context: place{varargs: true}}
	g.line(`gn, gs, gl, gt, ga, later = 3, "g", {1, 2}, {}, nil, {}`)
	g.line(`local n, s, l, t, a = 2, "s", {5, 3, 4}, {x = 1}, false`)
	for i, name := range []string{"gn", "gs", "gl", "gt", "ga", "n", "s", "l", "t", "a"} {
		g.scope = append(g.scope, declared{name, kind(i % 5)})
	}
	g.scope = append(g.scope, declared{"same", functionKind}, declared{"none", functionKind})
	g.crowd()
	for g.budget > 0 {
		g.statement()
	}
	g.emitScope()
	g.line("for i = 1, math.min(#later, 20) do emit(pcall(later[i])) end")
	return g.text.String()
}

// crowd sometimes fills a function with constants, to around the 256 that an instruction can name.
func (g *generator) crowd() {
	if !g.oneIn(10) {
		return
	}
	var constants []string
	for i := range 220 + g.IntN(50) {
		constants = append(constants, fmt.Sprint(1000+i))
	}
	g.line("none{%s}", strings.Join(constants, ", "))
}

func (g *generator) line(format string, args ...any) {
	fmt.Fprintf(&g.text, strings.Repeat("  ", g.context.depth)+format+";\n", args...)
}

// header writes a line that opens a block, or goes on with one.
func (g *generator) header(format string, args ...any) {
	fmt.Fprintf(&g.text, strings.Repeat("  ", g.context.depth)+format+"\n", args...)
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) fresh() string {
	g.serial++
	return fmt.Sprint("v", g.serial)
}

// newName sometimes shadows a variable.
func (g *generator) newName() string {
	const permanent = 12
	if len(g.scope) > permanent && g.oneIn(4) {
		if old := g.scope[permanent+g.IntN(len(g.scope)-permanent)]; old.kind != reservedKind {
			return old.name
		}
	}
	return g.fresh()
}

func (g *generator) variable(wanted kind) string {
	for {
		i := g.IntN(len(g.scope))
		v := g.scope[i]
		if v.kind == wanted && !slices.ContainsFunc(g.scope[i+1:], func(later declared) bool { return later.name == v.name }) {
			return v.name
		}
	}
}

func (g *generator) valueKind() kind { return kind(g.IntN(int(anyKind) + 1)) }

func (g *generator) emitScope() {
	var names []string
	for _, v := range g.scope[max(len(g.scope)-14, 0):] {
		names = append(names, v.name)
	}
	g.line("emit(%s)", strings.Join(names, ", "))
}

// nested runs write in a scope of its own.
func (g *generator) nested(context place, locals []declared, write func()) {
	outer, known := g.context, len(g.scope)
	g.context, g.scope = context, append(g.scope, locals...)
	g.context.depth++
	write()
	g.context, g.scope = outer, g.scope[:known]
}

func (g *generator) statements() {
	for range g.IntN(4) {
		g.statement()
	}
}

func (g *generator) block() {
	g.nested(g.context, nil, func() {
		g.statements()
		if g.context.inLoop && g.oneIn(3) {
			g.line("break")
		} else if g.context.depth > 1 && g.oneIn(12) {
			g.line("return %s", g.values())
		}
	})
}

func (g *generator) statement() {
	choices := []func(){g.declaration, g.declaration, g.assignment, g.assignment, g.assignment, g.emission, g.emitScope, g.capture, g.listChange, g.probe}
	if g.budget--; g.budget > 0 && g.context.depth < 5 {
		choices = append(choices, g.branch, g.branch, g.conditionalLoop, g.numericLoop, g.genericLoop, g.definition, g.method, g.protectedCall, g.coroutine)
	}
	if g.context.inCoroutine {
		choices = append(choices, g.yield, g.yield, g.yield)
	}
	choices[g.IntN(len(choices))]()
}

// valuesFor may give too few or too many values, where the kinds allow it.
func (g *generator) valuesFor(kinds []kind) string {
	var values []string
	for i, wanted := range kinds {
		if !slices.ContainsFunc(kinds[i:], func(k kind) bool { return k != anyKind }) && g.oneIn(2) {
			return strings.Join(append(values, g.manyValues(2)), ", ")
		}
		values = append(values, g.expression(wanted, g.IntN(4)))
	}
	if g.oneIn(8) {
		values = append(values, g.manyValues(1))
	}
	return strings.Join(values, ", ")
}

func (g *generator) someKinds() []kind {
	kinds, common := make([]kind, 1+g.IntN(2)*g.IntN(4)), g.valueKind()
	for i := range kinds {
		if kinds[i] = common; g.oneIn(3) {
			kinds[i] = g.valueKind()
		}
	}
	return kinds
}

func (g *generator) declaration() {
	if g.oneIn(8) {
		name := g.newName()
		g.line("local %s", name)
		g.scope = append(g.scope, declared{name, anyKind})
		return
	}
	kinds := g.someKinds()
	values := g.valuesFor(kinds)
	var names []string
	for _, k := range kinds {
		names = append(names, g.newName())
		g.scope = append(g.scope, declared{names[len(names)-1], k})
	}
	g.line("local %s = %s", strings.Join(names, ", "), values)
}

func (g *generator) assignment() {
	kinds := g.someKinds()
	var targets []string
	for _, k := range kinds {
		if g.oneIn(4) {
			targets = append(targets, g.field())
		} else {
			targets = append(targets, g.variable(k))
		}
	}
	g.line("%s = %s", strings.Join(targets, ", "), g.valuesFor(kinds))
}

func (g *generator) emission() { g.line("emit(%s)", g.values()) }

func (g *generator) capture() {
	counter := g.variable(numberKind)
	g.line("later[#later + 1] = function() %s = %[1]s + 1; return %[1]s, %s, %s end", counter, g.scope[len(g.scope)-1].name, g.variable(g.valueKind()))
}

func (g *generator) listChange() {
	list := g.variable(listKind)
	g.line(g.pick(
		"table.insert(%[1]s, real(%[2]s))", "table.insert(%[1]s, 1, real(%[2]s))", "%[1]s[#%[1]s + 1] = real(%[2]s)",
		"emit(%[2]s, table.remove(%[1]s))", "emit(%[2]s, table.remove(%[1]s, 1))", "%[1]s[#%[1]s] = nil; emit(%[2]s)",
		"table.sort(%[1]s); emit(%[2]s)", "table.sort(%[1]s, function(x, y) return x %% 3 > y %% 3 end); emit(%[2]s)",
	), list, g.literal())
}

func (g *generator) branch() {
	if g.oneIn(6) {
		g.header("do")
	} else {
		g.header("if %s then", g.condition(3))
		for g.oneIn(4) {
			g.block()
			g.header("elseif %s then", g.condition(2))
		}
		if g.oneIn(2) {
			g.block()
			g.header("else")
		}
	}
	g.block()
	g.line("end")
}

func (g *generator) loopPlace() place {
	context := g.context
	context.inLoop = true
	return context
}

func (g *generator) conditionalLoop() {
	counter, repeats := g.fresh(), g.oneIn(2)
	g.line("local %s = 0", counter)
	g.scope = append(g.scope, declared{counter, reservedKind})
	if repeats {
		g.header("repeat")
	} else {
		g.header("while %s do", g.pick("true", g.condition(2)))
	}
	closer := "end"
	g.nested(g.loopPlace(), nil, func() {
		g.statements()
		g.line("%s = %[1]s + 1; if %[1]s > %d then break end", counter, g.IntN(4))
		g.statements()
		if repeats {
			closer = "until " + g.pick("false", g.condition(2))
		}
	})
	g.line("%s", closer)
}

func (g *generator) numericLoop() {
	name := g.newName()
	g.header("for %s = %s do", name, g.pick("1, 3", "3, 1, -1", "0, 1, 0.4", "2, 1", `"1", "2"`, "1, math.min(3, #"+g.variable(listKind)+")", "same(1, 5), same(2, 9)"))
	g.nested(g.loopPlace(), []declared{{name, numberKind}}, g.body)
	g.line("end")
}

func (g *generator) genericLoop() {
	locals := []declared{{g.fresh(), numberKind}, {g.newName(), anyKind}, {g.fresh(), anyKind}}[:1+g.IntN(3)]
	list := "{" + g.literal() + ", " + g.literal() + "}"
	g.header("for %s in %s do", namesOf(locals), g.pick(
		"ipairs("+list+")", "pairs("+list+")", "next, "+list, "next, "+list+", 1", "same(next, "+list+")",
		"function(limit, i) if i < limit then return i + 1, i, limit end end, 2, 0",
		"coroutine.wrap(function() coroutine.yield(1) coroutine.yield(2, 3, 4, 5) end)"))
	g.nested(g.loopPlace(), locals, g.body)
	g.line("end")
}

func (g *generator) body() {
	g.statements()
	if g.oneIn(10) {
		g.line("break")
	}
}

func namesOf(locals []declared) string {
	var names []string
	for _, local := range locals {
		names = append(names, local.name)
	}
	return strings.Join(names, ", ")
}

// function writes opening, parameters and a body, but no end.
func (g *generator) function(opening string, inCoroutine bool, ending func()) {
	var parameters []declared
	for range g.IntN(4) {
		parameters = append(parameters, declared{g.newName(), anyKind})
	}
	context, names := place{depth: g.context.depth, varargs: g.oneIn(2), inCoroutine: inCoroutine}, namesOf(parameters)
	if context.varargs {
		names = strings.TrimPrefix(names+", ...", ", ")
	}
	g.header("%s(%s)", opening, names)
	g.nested(context, parameters, func() {
		g.line("tick()")
		g.crowd()
		g.statements()
		ending()
	})
}

func (g *generator) result() {
	if !g.oneIn(5) {
		g.line("return %s", g.values())
	}
}

func (g *generator) failureOrResult() {
	if g.oneIn(2) {
		g.line("%s", g.pick("error('plain')", "error('caller', 2)", "error({code = 1})", "error()", "error(42)", "assert(false)", "emit("+g.hazard()+")"))
	}
	g.result()
}

func (g *generator) definition() {
	name := g.newName()
	if g.oneIn(2) {
		g.function("local "+name+" = function", false, g.result)
	} else {
		name = g.fresh()
		g.function("local function "+name, false, g.result)
	}
	g.line("end")
	g.scope = append(g.scope, declared{name, functionKind})
	g.line("emit(%s(%s))", name, g.values())
}

func (g *generator) method() {
	object := g.fresh()
	g.line("local %s = {inner = {}}", object)
	g.scope = append(g.scope, declared{object, reservedKind})
	owner := object + g.pick("", ".inner")
	g.function("function "+owner+g.pick(".", ":")+"m", false, func() { g.line("return self, %s", g.values()) })
	g.line("end")
	g.line("emit(%s%sm%s)", owner, g.pick(".", ":"), g.pick("("+g.values()+")", `"text"`, g.constructor(1)))
}

func (g *generator) protectedCall() {
	if g.oneIn(3) {
		g.function("emit(xpcall(function", false, g.failureOrResult)
		g.line("end, function(e) return {e, %s} end))", g.variable(g.valueKind()))
	} else {
		g.function("emit(pcall(function", false, g.failureOrResult)
		g.line("end, %s))", g.values())
	}
}

func (g *generator) coroutine() {
	name := g.fresh()
	g.function("local "+name+" = coroutine.create(function", true, g.failureOrResult)
	g.line("end)")
	g.scope = append(g.scope, declared{name, reservedKind})
	for range 1 + g.IntN(3) {
		g.line("emit(coroutine.resume(%s, %s)); emit(coroutine.status(%[1]s))", name, g.values())
	}
	g.line("later[#later + 1] = function() return coroutine.resume(%s) end", name)
}

func (g *generator) yield() {
	call := g.pick("coroutine.yield()", "coroutine.yield("+g.values()+")", "(function(...) return coroutine.yield(...) end)("+g.values()+")")
	target := g.variable(anyKind)
	g.line("%s", g.pick("emit("+call+")", target+" = "+call, target+", "+g.field()+" = "+call, "emit({"+call+"}, 1)", call))
}

// probe tries the library, or an operation that may fail.
func (g *generator) probe() {
	outer := g.context
	g.context.varargs = false
	if g.oneIn(3) {
		g.line("emit(pcall(function() return %s end))", g.hazard())
		g.line("emit((select(2, pcall(function() return %s end))))", g.chain())
	} else {
		g.line("emit(pcall(function() return emit(%s) end))", g.libraryCall())
	}
	g.context = outer
}
