package atomicfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
	"time"
)

func wantFiles(t *testing.T, folder string, count int) {
	t.Helper()
	entries, err := os.ReadDir(folder)
	must(t, err)
	if len(entries) != count {
		t.Errorf("the folder holds %v, want %d files", entries, count)
	}
}

func TestOnlyLeftoversAreCleared(t *testing.T) {
	const old = 2 * staleAge
	folder := t.TempDir()
	files := []struct {
		name string
		age  time.Duration
		kept bool
	}{
		{".rpslua-" + machine() + "-0123456789abcdef.tmp", 0, runtime.GOOS == "windows"},
		{".rpslua-00000000-0123456789abcdef.tmp", time.Minute, true}, // another node may be writing it
		{".rpslua-00000000-1123456789abcdef.tmp", old, false},
		{".rpslua-0123456789abcdef.tmp", time.Minute, true}, // release 0.1.0 may be writing it
		{".rpslua-1123456789abcdef.tmp", old, false},
		{".rpslua-notes.tmp", old, true},
	}
	for _, f := range files {
		path, changed := filepath.Join(folder, f.name), time.Now().Add(-f.age)
		must(t, os.WriteFile(path, nil, 0o644))
		must(t, os.Chtimes(path, changed, changed))
	}
	must(t, Write(t.Context(), filepath.Join(folder, "a.txt"), put("a")))
	for _, f := range files {
		_, err := os.Stat(filepath.Join(folder, f.name))
		if (err == nil) != f.kept {
			t.Errorf("%s: got %v, want kept = %v", f.name, err, f.kept)
		}
	}
}

func TestStalledWriteIsNoLeftover(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "a.txt")
	must(t, Write(t.Context(), path, func(w io.Writer) error {
		temps, _ := filepath.Glob(filepath.Join(folder, "*.tmp"))
		must(t, os.Chtimes(temps[0], time.Time{}, time.Now().Add(-2*staleAge)))
		removeIfLeft(temps[0], true)
		return put("whole")(w)
	}))
	wantContents(t, path, "whole")
}

func TestClearingHarmsNoWriter(t *testing.T) {
	folder := t.TempDir()
	var writers sync.WaitGroup
	for k := range 4 {
		writers.Go(func() {
			for range 25 {
				nextSearch.Clear()
				if err := Write(t.Context(), filepath.Join(folder, fmt.Sprint(k)), put("x")); err != nil {
					t.Error(err)
				}
			}
		})
	}
	writers.Wait()
	wantFiles(t, folder, 4)
}

func TestCancelledWriteStopsAndLeavesTheOldFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "a.txt")
	must(t, Write(t.Context(), path, put("old")))
	ctx, cancel := context.WithCancel(t.Context())
	err := Write(ctx, path, func(w io.Writer) error {
		cancel()
		_, err := w.Write(make([]byte, 1<<20))
		if err == nil {
			t.Error("the writing goes on")
		}
		return err
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	wantContents(t, path, "old")
	wantFiles(t, folder, 1)
}
