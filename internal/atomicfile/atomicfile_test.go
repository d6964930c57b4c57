package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

func put(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantContents(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	must(t, err)
	if string(got) != want {
		t.Errorf("%s holds %q, want %q", path, got, want)
	}
}

func TestOldFileStaysUntilTheNewIsComplete(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.txt")
	must(t, Write(t.Context(), path, put("old")))
	long := strings.Repeat("new", 1<<16)
	must(t, Write(t.Context(), path, func(w io.Writer) error {
		defer wantContents(t, path, "old")
		return put(long)(w)
	}))
	wantContents(t, path, long)
}

func TestFullDiskLeavesOnlyTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a.txt")
	must(t, Write(t.Context(), path, put("old")))
	err := Write(t.Context(), path, func(w io.Writer) error {
		must(t, put(strings.Repeat("x", 1<<17))(w))
		return &fs.PathError{Op: "write", Path: "x.tmp", Err: syscall.ENOSPC}
	})
	if !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), "free some space") {
		t.Errorf("got %v, want a full disk and its remedy", err)
	}
	wantContents(t, path, "old")
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("the folder holds %v, want one file", entries)
	}
}

func TestErrorsNameThePathAndTheRemedy(t *testing.T) {
	dir := t.TempDir()
	locked := filepath.Join(dir, "locked")
	must(t, os.WriteFile(locked, nil, 0o444))
	for path, want := range map[string]string{
		filepath.Join(dir, "missing", "a.txt"): "create it first",
		filepath.Join(locked, "a.txt"):         "folder",
		dir:                                    "it is a folder",
		locked:                                 "read-only",
		"":                                     "empty name",
	} {
		err := Write(t.Context(), path, put("x"))
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("Write(%q) = %v, want the path and %q", path, err, want)
		}
	}
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix links and permissions")
	}
	dir := t.TempDir()
	file, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	must(t, os.WriteFile(file, nil, 0o600))
	must(t, os.Symlink(file, link))
	must(t, Write(t.Context(), link, put("new")))
	wantContents(t, file, "new")
	info, err := os.Stat(file)
	must(t, err)
	if info.Mode().Perm() != 0o600 {
		t.Errorf("mode %v, want 0600", info.Mode())
	}
}
