package lua51

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// Each program of testdata/cases asserts what Lua 5.1 does.
func forEachCase(t *testing.T, test func(t *testing.T, path string)) {
	t.Helper()
	paths, err := filepath.Glob("testdata/cases/*.lua")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".lua")
		t.Run(name, func(t *testing.T) {
			if runtime.GOOS == "windows" && (name == "os_clock" || name == "commands") {
				t.Skip("needs a Unix shell")
			}
			test(t, path)
		})
	}
}

func TestCases(t *testing.T) {
	forEachCase(t, func(t *testing.T, path string) {
		L := newTestState(t, Options{})
		chunk, err := LoadFile(L, path)
		if err != nil {
			t.Fatal(err)
		}
		mustCall(t, L, chunk)
	})
}

func TestCasesHoldOnLua51(t *testing.T) {
	interpreter := reference(t)
	forEachCase(t, func(t *testing.T, path string) {
		if output, err := exec.CommandContext(t.Context(), interpreter, path).CombinedOutput(); err != nil {
			t.Errorf("%v: %s", err, output)
		}
	})
}
