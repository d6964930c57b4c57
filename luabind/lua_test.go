package luabind

import (
	"bytes"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
)

// runLua runs source in a fresh state, and gives what it printed on both streams.
func runLua(t *testing.T, source []byte, name, folder string) (stdout, stderr string, err error) {
	t.Helper()
	var out, warnings bytes.Buffer
	L := NewState(Options{Stdout: &out, Stderr: &warnings})
	defer lua51.Close(L)
	L.SetGlobal("arg", L.NewTable())
	L.SetField(L.GetGlobal("package"), "path", lua.LString(filepath.Join(folder, "?.lua")))
	L.SetGlobal("scratch", lua.LString(t.TempDir()))
	L.SetGlobal("warnings", L.NewFunction(func(L *lua.LState) int {
		L.Push(lua.LString(warnings.String()))
		warnings.Reset()
		return 1
	}))
	chunk, err := lua51.Load(L, source, name)
	if err == nil {
		_, err = lua51.Call(L, chunk)
	}
	if exit, ok := errors.AsType[*lua51.Exit](err); ok && exit.Code == 0 {
		err = nil
	}
	return out.String(), warnings.String(), err
}

// TestLua runs testdata/*.lua. A script takes the warnings that it expects with warnings().
func TestLua(t *testing.T) {
	folder := filepath.Join("..", "testdata")
	paths, _ := filepath.Glob(filepath.Join(folder, "*.lua"))
	if len(paths) == 0 {
		t.Fatal("there are no scripts")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			source, err := lua51.ReadScript(path)
			if err != nil {
				t.Fatal(err)
			}
			stdout, stderr, err := runLua(t, source, filepath.Base(path), folder)
			if err != nil || stderr != "" || !strings.HasSuffix(stdout, " passed, 0 failed\n") {
				t.Errorf("%v\n%s%s", err, stdout, stderr)
			} else {
				t.Log(stdout)
			}
		})
	}
}
