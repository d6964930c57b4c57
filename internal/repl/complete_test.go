package repl

import (
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"
)

// newCompleter has a library in which every userdata is a wave, and solve takes options.
func newCompleter(t *testing.T) *completer {
	t.Helper()
	session := newSession(t)
	enter(t, session, `
		function solve() end
		local wave = newproxy(true)
		getmetatable(wave).__index = function(_, key)
			assert(key ~= "spectrum", "computed a costly field")
			return ({params = {sigma = 1, zeta = 2}, continue = solve})[key]
		end
		local waves = {wave, first = wave}
		object = setmetatable({size = 1}, {__index = {shrink = print}})
		lazy = setmetatable({}, {__index = function() touched = true end})`)
	return &completer{session: session, library: Library{
		Members: func(value lua.LValue) (fields, methods []string) {
			if value.Type() != lua.LTUserData {
				return nil, nil
			}
			return []string{"params", "spectrum", "speed"}, []string{"continue", "track"}
		},
		OptionNames: func(_ *lua.LState, function lua.LValue) []string {
			if function != session.Get("solve") {
				return nil
			}
			return []string{"range", "vary"}
		},
		StoredFields: []string{"params"},
	}}
}

func TestCandidates(t *testing.T) {
	c := newCompleter(t)
	for text, want := range map[string]string{
		"wav":                            "wave|waves",
		"x = 1 + tonu":                   "tonumber",
		"'a' ..tostr":                    "tostring",
		"math.lo":                        "log|log10",
		"object.s":                       "shrink|size",
		"object:":                        "shrink",
		"wave.":                          "params|spectrum|speed",
		"wave:":                          "continue|track",
		"wave.params.":                   "sigma|zeta",
		"waves[1]:t":                     "track",
		"waves['first'].spe":             "spectrum|speed",
		"solve{":                         "range = |vary = ",
		"solve({v":                       "vary = ",
		"wave:continue{range = {1, 2}, ": "range = |vary = ",
		"solve{\n vary = 'a,{', -- {\nr": "range = ",
		"solve{vary = ra":                "rawequal|rawget|rawset",
		"solve{range = {ra":              "rawequal|rawget|rawset",
		"solve{f = function(a, v":        "",
		"wave.spectrum.":                 "",
		"lazy.field.":                    "",
		"absent.":                        "",
		"f().":                           "",
		"'math.":                         "",
		"-- math.":                       "",
	} {
		if _, names := c.candidates(text); strings.Join(names, "|") != want {
			t.Errorf("%q gives %q, want %q", text, names, want)
		}
	}
	if c.session.Get("touched") != lua.LNil {
		t.Error("completion ran a metamethod")
	}
}

func TestTabIndentsWhereNothingCompletes(t *testing.T) {
	c := newCompleter(t)
	for text, want := range map[string]string{"": "\t", "local": "\t", "x = 'ζ' .. tostr": "ing"} {
		if endings, _ := c.Do([]rune(text), len([]rune(text))); len(endings) != 1 || restoreTabs(string(endings[0])) != want {
			t.Errorf("%q gives %q, want %q", text, endings, want)
		}
	}
}
