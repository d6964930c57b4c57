package luabind

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"
	"time"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

var thorough = flag.Bool("thorough", false, "try every bad value in every place, and more combinations, for longer")

// These are Lua expressions. An error about a senseless value must name its place, whereas an
// extreme one may be accepted and then defeat a solver.
var (
	senselessValues = []string{"0/0", "1/0", "-1/0", `"nonsense"`, "true", "io.stdout"}
	extremeValues   = []string{"nil", "false", `""`, "0", "-1", "0.5", "1e-300", "5e-324", "1e6", "2^31", "2^63", "1e300", "-1e300", "1.7e308",
		"{}", "{{}}", "{{}, {}, {}}", "{0, 0}", "{0/0, 0/0}", "{-1/0, 1/0}", "{-1.7e308, 1.7e308}", "{0, 5e-324}", "{1e6, 1e6}", "{1, nil, 3}", "{[2^40] = 1}",
		"(function() local t = {} t[1], t.x = t, t return t end)()",
		"function() end", "function() return 0/0 end", "function() return {} end", "function() return {1e300, 1e300} end", "function() return {0, 0} end",
		"other.equilibrium", "other.wave", "other.branch", "other.frame", "other.trajectory", "other.model"}
)

const (
	memoryCap = 512 << 20
	// patience is how long a call may go on after it is cancelled.
	patience = 20 * time.Second
)

// trial runs calls under caps on time and memory, in a folder of its own.
type trial struct {
	L       *lua.LState
	timeCap time.Duration
}

func newTrial(t *testing.T) *trial {
	path, err := filepath.Abs("../testdata/lib/?.lua")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	limit := debug.SetMemoryLimit(memoryCap)
	t.Cleanup(func() { debug.SetMemoryLimit(limit) })
	r := &trial{NewState(Options{}), 20 * time.Millisecond}
	t.Cleanup(func() { Close(r.L) })
	if *thorough {
		r.timeCap = 250 * time.Millisecond
	}
	r.L.SetField(r.L.GetGlobal("package"), "path", lua.LString(path))
	return r
}

func (r *trial) eval(t *testing.T, source string) lua.LValue {
	t.Helper()
	results, err := Run(context.Background(), r.L, "test", source)
	if err != nil {
		t.Fatal(err)
	}
	return append(results, lua.LNil)[0]
}

var goFault = regexp.MustCompile(`internal error|runtime error|%!`)

// attempt calls fn and reads all of its result. It gives the message if fn itself refuses.
func (r *trial) attempt(t *testing.T, what string, fn lua.LValue, args ...lua.LValue) (refusal string) {
	t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	defer time.AfterFunc(r.timeCap, cancel).Stop()
	defer time.AfterFunc(r.timeCap+patience, func() {
		debug.SetTraceback("all")
		panic(what + " ignores cancellation")
	}).Stop()
	lua51.SetContext(r.L, ctx)
	results, err := lua51.Call(r.L, fn, args...)
	if err != nil && goFault.MatchString(err.Error()) {
		t.Errorf("%s: %v", what, err)
	} else if err != nil && ctx.Err() == nil {
		refusal = err.Error()
	}
	if heapBytes() > 2*memoryCap {
		t.Errorf("%s takes %d MiB, under a limit of %d", what, heapBytes()>>20, memoryCap>>20)
		runtime.GC()
	}
	for _, result := range results {
		if flaw := r.flaw(result, 4); flaw != "" {
			t.Errorf("%s: result%s", what, flaw)
		}
	}
	return refusal
}

func heapBytes() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// flaw describes a number in a value that is not finite, or a field that panics when it is read.
func (r *trial) flaw(value lua.LValue, depth int) (flaw string) {
	if x, ok := value.(lua.LNumber); ok && (math.IsNaN(float64(x)) || math.IsInf(float64(x), 0)) {
		return " is " + describe(x)
	} else if depth == 0 {
		return ""
	}
	visit := func(key, entry lua.LValue) {
		if key.String() == "absolute_growth" && entry == lua.LNumber(math.Inf(-1)) { // stands for an empty spectrum
			return
		}
		if found := r.flaw(entry, depth-1); found != "" && flaw == "" {
			flaw = "." + key.String() + found
		}
	}
	if table, ok := value.(*lua.LTable); ok {
		table.ForEach(visit)
	}
	read := func(name string, get func(L *lua.LState) lua.LValue) {
		results, err := lua51.Call(r.L, r.L.NewFunction(func(L *lua.LState) int { L.Push(get(L)); return 1 }))
		if err == nil {
			visit(lua.LString(name), results[0])
		} else if goFault.MatchString(err.Error()) {
			flaw = "." + name + ": " + err.Error()
		}
	}
	fields, _ := Members(value)
	for _, name := range fields {
		read(name, func(L *lua.LState) lua.LValue { return L.GetField(value, name) })
	}
	if objectOf(value) != nil {
		read("tostring", func(L *lua.LState) lua.LValue { return lua.LString(lua51.ToString(L, value)) })
	}
	if list, ok := objectOf(value).(sequence); ok {
		read("last", func(L *lua.LState) lua.LValue { return L.GetTable(value, lua.LNumber(list.length())) })
	}
	return flaw
}

func entries(table lua.LValue) (items []lua.LValue) {
	for i := range table.(*lua.LTable).MaxN() {
		items = append(items, table.(*lua.LTable).RawGetInt(i+1))
	}
	return items
}

// place is where a value stands in a call. Its names are the keys that lead there.
type place struct {
	path  lua.LValue
	label string
	names []string
	// flag says that true is a valid value.
	flag bool
}

func (r *trial) places(t *testing.T, index int, f *function) (places []place) {
	options := ""
	for _, name := range f.optionNames() {
		options += fmt.Sprintf("%q, ", name)
	}
	for _, path := range entries(r.eval(t, fmt.Sprintf("return spoil.places(calls[%d], {%s})", index, options))) {
		p := place{path: path}
		for _, key := range entries(path) {
			if p.label += "[" + key.String() + "]"; key.Type() == lua.LTString {
				p.names = append(p.names, key.String())
			}
		}
		p.flag = slices.ContainsFunc(f.options, func(o option) bool {
			return slices.Contains(p.names, o.name) && strings.Contains(o.typ, "boolean")
		})
		places = append(places, p)
	}
	return places
}

func (p place) namedIn(message string) bool {
	return p.names == nil || slices.ContainsFunc(p.names, func(name string) bool {
		return regexp.MustCompile(`\b` + name + `\b`).MatchString(message)
	})
}

func TestBadInputGivesAnErrorOrAFiniteResult(t *testing.T) {
	r := newTrial(t)
	calls := entries(r.eval(t, `spoil, calls, other = require "spoil", assert(loadfile((package.path:gsub("?", "valid_calls"))))() return calls`))
	all := slices.Concat(functions(), modules)
	for _, k := range classes() {
		all = append(all, k.methods...)
	}
	for _, f := range all {
		t.Run(f.name, func(t *testing.T) {
			covered := false
			for i, valid := range calls {
				if entries(valid)[0].String() == f.name {
					covered = true
					r.eval(t, fmt.Sprintf("spoil.call(calls[%d])", i+1))
					r.spoil(t, valid, r.places(t, i+1, f), rand.New(rand.NewPCG(1, uint64(i))))
				}
			}
			if !covered {
				t.Error("add a call of it to testdata/lib/valid_calls.lua")
			}
		})
	}
}

// spoil tries bad values in each place alone, and then in several places at once.
func (r *trial) spoil(t *testing.T, valid lua.LValue, places []place, random *rand.Rand) {
	call, share, combinations := r.eval(t, "return spoil.call"), 0.02, len(places)/4
	if *thorough {
		share, combinations = 1, 20*len(places)
	}
	for _, p := range places {
		for _, source := range slices.Concat(senselessValues, extremeValues) {
			senseless := slices.Contains(senselessValues, source) && (source != "true" || !p.flag)
			if !senseless && random.Float64() > share {
				continue
			}
			what := p.label + " = " + source
			refusal := r.attempt(t, what, call, valid, p.path, r.eval(t, "return "+source))
			if senseless && refusal != "" && !p.namedIn(refusal) && !strings.Contains(refusal, "nonsense") {
				t.Errorf("%s: the error does not name the option: %s", what, refusal)
			}
		}
	}
	for range combinations {
		args, what := []lua.LValue{valid}, ""
		for range 2 + random.IntN(2) {
			p, source := places[random.IntN(len(places))], extremeValues[random.IntN(len(extremeValues)/(1+2*random.IntN(2)))]
			args, what = append(args, p.path, r.eval(t, "return "+source)), what+p.label+" = "+source+"; "
		}
		r.attempt(t, what, call, args...)
	}
}
