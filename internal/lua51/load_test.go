package lua51

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	lua "github.com/yuin/gopher-lua"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// loadEveryWay checks what source returns, however it is loaded.
func loadEveryWay(t *testing.T, source, want string) {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "données à moi ζ")
	path := filepath.Join(folder, "mon modèle.lua")
	if err := errors.Join(os.Mkdir(folder, 0o700), os.WriteFile(path, []byte(source), 0o600)); err != nil {
		t.Fatal(err)
	}
	L := newTestState(t, Options{
		Stdin:   strings.NewReader(source),
		Modules: fstest.MapFS{"built/in.lua": {Data: []byte(source)}},
	})
	L.SetGlobal("path", lua.LString(path))
	L.SetGlobal("template", lua.LString(filepath.Join(folder, "?.lua")))
	for _, way := range []string{
		`return dofile(path)`,
		`return loadfile(path)()`,
		`return dofile()`,
		`package.path = template return require "mon modèle"`,
		`return require "built.in"`,
	} {
		expect(t, L, way, want)
	}
	for name, load := range map[string]func() (*lua.LFunction, error){
		"Load":         func() (*lua.LFunction, error) { return Load(L, []byte(source), "test") },
		"LoadFile":     func() (*lua.LFunction, error) { return LoadFile(L, path) },
		"Session.Load": func() (*lua.LFunction, error) { return NewSession(L).Load([]byte(source), "test") },
		"LoadEntry":    func() (*lua.LFunction, error) { return NewSession(L).LoadEntry(source, "test", 1) },
	} {
		if chunk, err := load(); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := joined(mustCall(t, L, chunk)); got != want {
			t.Errorf("%s gave %q, want %q", name, got, want)
		}
	}
}

func TestEveryWayOfLoadingRewrites(t *testing.T) {
	const source = `local a, b = 1, 2
		a, b = b, a
		return a .. b .. #{10, 20, n = math.abs(1)} .. " " .. 0.1 + 0.2`
	const want = "212 0.3"
	loadEveryWay(t, source, want)
	L := newTestState(t, Options{})
	L.SetGlobal("source", lua.LString(source))
	expect(t, L, `return loadstring(source)()`, want)
	expect(t, L, `return load(source:gmatch("..?"))()`, want)
	expect(t, L, `return setfenv(loadstring(source), {math = math})()`, want)
}

func TestScriptsLoadAsPeopleSaveThem(t *testing.T) {
	const source = "-- température\nlocal p = {['ζ'] = [[é\nè]]}\nreturn p['ζ'] .. debug.getinfo(1).currentline\n"
	encode := func(e encoding.Encoding, text string) string {
		encoded, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	windows := strings.ReplaceAll(source, "\n", "\r\n")
	for name, saved := range map[string]string{
		"UTF-8":              source,
		"byte-order mark":    "\ufeff" + source,
		"CRLF":               windows,
		"CR":                 strings.ReplaceAll(source, "\n", "\r"),
		"DOS end mark":       windows + "\x1a",
		"shebang":            "#!/usr/bin/env rpslua " + source,
		"mark and shebang":   "\ufeff#!/usr/bin/env rpslua " + windows,
		"UTF-16LE":           encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), windows),
		"UTF-16BE":           encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), source),
		"UTF-16LE, no mark":  encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), source),
		"UTF-16BE, no mark":  encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), source),
		"UTF-32":             encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), source),
		"Latin-1":            encode(charmap.ISO8859_1, strings.ReplaceAll(source, "ζ", "z")),
		"Latin-1 in comment": strings.Replace(source, "é", "\xe9", 1),
	} {
		t.Run(name, func(t *testing.T) { loadEveryWay(t, saved, "é\nè4") })
	}
}

func TestOnlyStringsInALegacyEncodingGetAWarning(t *testing.T) {
	const warning = "warning: test:2: a string is not UTF-8 and is read as Windows-1252; save the script as UTF-8\n"
	for source, want := range map[string]string{
		"-- caf\xe9\nreturn 'é'":       "",
		"--[[\xe9]]\nreturn '\xe9'":    warning,
		"\nreturn [[\xe9]] --\n--\xe9": warning,
	} {
		var stderr strings.Builder
		expect(t, newTestState(t, Options{Stderr: &stderr}), source, "é")
		if stderr.String() != want {
			t.Errorf("%q gave %q, want %q", source, &stderr, want)
		}
	}
}

func TestLoadstringKeepsEveryByte(t *testing.T) {
	expect(t, newTestState(t, Options{}), `
		local bytes = ""
		for code = 0, 255 do bytes = bytes .. string.char(code) end
		return loadstring(("return %q"):format(bytes))() == bytes`, "true")
}

func TestMissingFileIsNamed(t *testing.T) {
	_, err := LoadFile(newTestState(t, Options{}), "absent.lua")
	if !errors.Is(err, fs.ErrNotExist) || !strings.HasPrefix(err.Error(), "cannot open absent.lua: ") {
		t.Errorf("got %v", err)
	}
}

func TestFailedModuleCanBeRequiredAgain(t *testing.T) {
	L := newTestState(t, Options{Modules: fstest.MapFS{"m.lua": {Data: []byte(`assert(ready, "too early") return 5`)}}})
	expect(t, L, `return pcall(require, "m")`, "false stdlib/m.lua:1: too early")
	expect(t, L, `ready = true return require "m"`, "5")
}

func TestSourceLineCountsAsErrorsDo(t *testing.T) {
	source := []byte("\ufeffone\r\ntw\xe9\rthree\n")
	for number, want := range map[int]string{1: "one", 2: "twé", 3: "three", 4: "", 9: ""} {
		if got := SourceLine(source, number); got != want {
			t.Errorf("line %d is %q, want %q", number, got, want)
		}
	}
}
