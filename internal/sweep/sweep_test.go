package sweep

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

type workerFunc func(index int) (Outcome, error)

func (f workerFunc) Run(index int) (Outcome, error) { return f(index) }

func (workerFunc) Close() {}

// trial is a sweep whose cases give their own numbers.
type trial struct {
	Sweep
	runs     atomic.Int64
	warnings []string
}

func newTrial(t *testing.T, folder string, count int) *trial {
	axis := Axis{Name: "n"}
	for i := range count {
		axis.Values = append(axis.Values, strconv.Itoa(i))
	}
	s := &trial{}
	s.Sweep = Sweep{Grid: newGrid(t, axis), Store: &Store{Folder: folder, Code: map[string]string{"run": "1"}}, Workers: 3,
		Warn: func(message string) { s.warnings = append(s.warnings, message) },
		NewWorker: func(context.Context) (Worker, error) {
			return workerFunc(func(i int) (Outcome, error) {
				s.runs.Add(1)
				return Outcome{Done, fmt.Sprintf("{%d}", i)}, nil
			}), nil
		}}
	return s
}

func newGrid(t *testing.T, axes ...Axis) *Grid {
	grid, err := NewGrid(axes)
	if err != nil {
		t.Fatal(err)
	}
	return grid
}

func (s *trial) complete(t *testing.T) *trial {
	t.Helper()
	if err := s.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	for i, o := range s.Outcomes {
		if o != (Outcome{Done, fmt.Sprintf("{%d}", i)}) {
			t.Fatalf("case %d is %v", i, o)
		}
	}
	return s
}

// journal gives that of a finished sweep of three cases.
func journal(t *testing.T) string {
	folder := t.TempDir()
	newTrial(t, folder, 3).complete(t)
	paths, _ := filepath.Glob(filepath.Join(folder, "*"))
	text, err := os.ReadFile(paths[0])
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func storeOf(t *testing.T, journal string) string {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "a.cases"), []byte(journal), 0o666); err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestKeysLeadBackToTheirCases(t *testing.T) {
	grid := newGrid(t, Axis{"a,}", []string{"1", "1", `"},\""`}}, Axis{"b", []string{`{1,{"}"}}`, "@00"}})
	find := grid.finder()
	for i := range grid.Len() {
		if got := find(grid.Key(i)); got != i {
			t.Errorf("%s is case %d, not %d", grid.Key(i), i, got)
		}
	}
	for _, key := range []string{"", `{"a,}":1}`, `{"a,}":2,"b":@00}`, `{"a,}":1,"b":@00,"c":1}`} {
		if got := find(key); got != -1 {
			t.Errorf("%s is taken for case %d", key, got)
		}
	}
}

func TestJournalCutAnywhere(t *testing.T) {
	text := journal(t)
	for end := range len(text) + 1 {
		s := newTrial(t, storeOf(t, text[:end]), 3).complete(t)
		if kept := max(strings.Count(text[:end], "\n")-1, 0); int(s.runs.Load()) != 3-kept || s.warnings != nil {
			t.Fatalf("cut at %d with %d cases, it ran %d and warned %q", end, kept, s.runs.Load(), s.warnings)
		}
	}
}

func TestDamagedCaseIsReportedAndRunAgain(t *testing.T) {
	s := newTrial(t, storeOf(t, strings.Replace(journal(t), "{1}", "{7}", 1)), 3).complete(t)
	if s.runs.Load() != 1 || len(s.warnings) != 1 || !strings.Contains(s.warnings[0], "is damaged at line") {
		t.Errorf("it ran %d and warned %q", s.runs.Load(), s.warnings)
	}
}

func TestUnusableStores(t *testing.T) {
	for want, folder := range map[string]string{
		"use a newer rpslua":    storeOf(t, strings.Replace(journal(t), `"version":1`, `"version":2`, 1)),
		"not a file of a sweep": storeOf(t, "x,y\n"),
		"it differs in run":     storeOf(t, strings.Replace(journal(t), `"run":"1"`, `"run":"2"`, 1)),
		"name a folder":         filepath.Join(storeOf(t, ""), "a.cases"),
	} {
		s := newTrial(t, folder, 4)
		if err := s.Run(t.Context()); err == nil || !strings.Contains(err.Error(), want) || s.runs.Load() > 0 {
			t.Errorf("got %v after %d cases, want %s", err, s.runs.Load(), want)
		}
	}
}

func TestFailedWriteEndsTheSweep(t *testing.T) {
	s := newTrial(t, t.TempDir(), 1000)
	s.Workers, s.NewWorker = 1, func(context.Context) (Worker, error) {
		return workerFunc(func(i int) (Outcome, error) {
			if s.runs.Add(1); i == 5 {
				return Outcome{Done, "{5}"}, s.Store.journal.Close()
			}
			return Outcome{Done, fmt.Sprintf("{%d}", i)}, nil
		}), nil
	}
	if err := s.Run(t.Context()); err == nil || !strings.Contains(err.Error(), "cannot write to the store") || s.runs.Load() != 6 {
		t.Errorf("got %v after %d cases", err, s.runs.Load())
	}
	if runs := newTrial(t, s.Store.Folder, 6).complete(t).runs.Load(); runs != 1 {
		t.Errorf("%d cases ran again", runs)
	}
}

func TestVersion1(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(filepath.Join("..", "..", "testdata", "sweep", "version-1"))); err != nil {
		t.Fatal(err)
	}
	s := newTrial(t, folder, 0)
	s.Grid, s.Store.Trust = newGrid(t, Axis{"n", []string{"1", "2", "3"}}, Axis{"name", []string{`"a"`}}), true
	want := []Outcome{{Done, `{"list":{+Inf,true},"third":0.3333333333333333}`}, {Done, "{1}"}, {Done, `{"list":{+Inf,true},"third":1}`}}
	if err := s.Run(t.Context()); err != nil || !slices.Equal(s.Outcomes, want) || s.warnings != nil {
		t.Errorf("got %v, %v, %q", s.Outcomes, err, s.warnings)
	}
}

func TestTimeLeftIgnoresStoredCases(t *testing.T) {
	tally := newTrial(t, "", 100).newTally(10)
	tally.count(Outcome{Status: Done})
	tally.count(Outcome{Status: Failed})
	if got := tally.describe(tally.start.Add(time.Minute)); got != "sweep: 92 of 100 cases, 1 failed, about 4m0s left" {
		t.Error(got)
	}
}
