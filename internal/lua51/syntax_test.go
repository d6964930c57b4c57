package lua51

import (
	"strings"
	"testing"
)

func TestSyntaxErrorsNameTheRemedy(t *testing.T) {
	L := newTestState(t, Options{})
	for source, remedy := range map[string]string{
		`print(“wave”)`:             `write a straight quote`,
		`x = ‘a’`:                   `write a straight quote`,
		`print("wave”)`:             `close it with a straight quote, "`,
		`x = −1`:                    `write the ASCII minus sign`,
		`x = 1 – note`:              `or -- for a comment`,
		`x = 2 × 3`:                 `write * to multiply`,
		`x = y²`:                    `write ^2`,
		"x =\u00a01":                `invisible character U+00A0`,
		"x\u200b = 1":               `invisible character U+200B`,
		"\x1b[32mx = 1":             `colour codes`,
		`x = p.ζ`:                   `p["ζ"]`,
		`t = {kσ2 = 1}`:             `{["kσ2"] = 1}`,
		`if a != b then end`:        `write ~=`,
		`if a ≤ b then end`:         `write <=`,
		`if !a then end`:            `write 'not'`,
		`if ~a then end`:            `write 'not'`,
		`if a && b then end`:        `write 'and'`,
		`if a || b then end`:        `write 'or'`,
		`if a = b then end`:         `write == to compare`,
		`f(tol = 1)`:                `f{name = value}`,
		`x = a ** 2`:                `write ^ for a power`,
		`x = a // 2`:                `math.floor(a / b)`,
		`// note`:                   `comments start with --`,
		`/* note */`:                `--[[ ... ]]`,
		`x += 1`:                    `write x = x + y`,
		`x -= 1`:                    `write x = x - y`,
		`x ..= "a"`:                 `write x = x .. y`,
		`x++`:                       `write x = x + 1`,
		`# a note`:                  `comments start with --, not #`,
		`#note`:                     `comments start with --, not #`,
		`x = 1 # the speed`:         `comments start with --, not #`,
		`t = {a = 1, # the rate`:    `comments start with --, not #`,
		`# don't change this`:       `comments start with --, not #`,
		`# is it stable?`:           `comments start with --, not #`,
		`x = 1 # at 25°C`:           `comments start with --, not #`,
		`# growth rate σ`:           `comments start with --, not #`,
		`% a note`:                  `comments start with --, not %`,
		`% don't change this`:       `comments start with --, not %`,
		`x = [1, 2]`:                `write a list as {1, 2, 3}`,
		`t = {"a": 1}`:              `write a field as {name = value}`,
		`if a then elif b then end`: `write elseif`,
		`def f(x):`:                 `write function f(x) ... end`,
		`import numpy`:              `require "name"`,
		`for i in range(3):`:        `write for i = 1, n do`,
		`for i = 1:10 ` + "\nend":   `write for i = 1, n do`,
		`if a > 1:` + "\nreturn":    `if ... then ... end`,
		`x = a .* b`:                `arithmetic is on single numbers`,
		`x = 1d-3`:                  `write an exponent with e`,
		`x = 1_000`:                 `no separator`,
		`x = 2pi`:                   `write * to multiply`,
		`x = 1..2`:                  `put a space before ..`,
		`x = 1e`:                    `malformed number near '1e'`,
		`x = "C:\2024\999"`:         `for a backslash write \\`,
		`goto done`:                 `'goto' is not Lua 5.1`,
		`::done::`:                  `labels and goto are not Lua 5.1`,
		`break`:                     `no loop to break`,
		`for i = 1, 2 do`:           `'end' expected (to close 'for' at line 2)`,
		`x = [==[ text`:             `close it with ]==]`,
	} {
		_, err := Load(L, []byte("local a\n"+source), "test")
		if err == nil || !strings.HasPrefix(err.Error(), "test:2: ") || !strings.Contains(err.Error(), remedy) {
			t.Errorf("%s\ngave %v; want line 2 and %q", source, err, remedy)
		}
	}
}

func TestForeignSymbolsAreFineInStringsAndComments(t *testing.T) {
	L := newTestState(t, Options{})
	expect(t, L, "-- a != b, “ζ” goto\n--[==[ ** ]] // ]==] --[= +=\nreturn '−“ζ” != \\' **', [[// #]], # 'ab', 1 - -1", "−“ζ” != ' ** // # 2 2")
	expect(t, L, `local p = {["ζ"] = 0.8} local elif, def = 1, 2 return p["ζ"], elif + def`, "0.8 3")
}

func TestLengthOperatorIsNotTakenForAComment(t *testing.T) {
	for _, source := range []string{"x = # t != 1", "x = 1 +\n# t != 1", "x = #t y = )", "x = a % b != 1", "x = a .. #t .. f(...) % 2 != #{}"} {
		if _, err := Load(newTestState(t, Options{}), []byte(source), "test"); err == nil || strings.Contains(err.Error(), "comments") {
			t.Errorf("%s\ngave %v", source, err)
		}
	}
}

func TestOversizedCodeIsRefused(t *testing.T) {
	L := newTestState(t, Options{})
	for want, source := range map[string]string{
		"too many syntax levels":     "x = " + strings.Repeat("(", 1000),
		"put some in a table":        strings.Repeat("local x ", 300),
		"control structure too long": "local x = 0 for i = 1, 2 do " + strings.Repeat("x=x+x+x+x+x+x+x+x ", 20000) + "end",
		"use the source file":        "\x1bLuaQ",
	} {
		if _, err := Load(L, []byte(source), "test"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestIncompleteTellsUnfinishedFromWrong(t *testing.T) {
	session := NewSession(newTestState(t, Options{}))
	for entry, want := range map[string]bool{
		"for i = 1, 2 do": true, "t = {": true, "f(1,": true, "1 +": true, "x =": true, "s = [[": true, "--[[": true, `s = "a\`: true,
		"end": false, "x = )": false, `s = "a`: false, "x != 1": false, "1 2": false,
	} {
		if _, err := session.LoadEntry(entry, "test", 1); err == nil || Incomplete(err) != want {
			t.Errorf("%s gave %v; want incomplete = %v", entry, err, want)
		}
	}
}

// FuzzLoad holds that any text either compiles or gets a located error.
func FuzzLoad(f *testing.F) {
	for _, source := range []string{generateProgram(1), "x = 'a\\", "\xff\xfe-\x00", "# é\nx = 1e+", "return [=[", "x = 1 % y $"} {
		f.Add([]byte(source))
	}
	L := NewState(Options{})
	f.Fuzz(func(t *testing.T, source []byte) {
		if _, err := Load(L, source, "test"); err != nil && (!strings.HasPrefix(err.Error(), "test:") || strings.Contains(err.Error(), ": internal error: ")) {
			t.Error(err)
		}
	})
}
