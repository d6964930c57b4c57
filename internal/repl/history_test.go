package repl

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// reopen adds lines to the history, and gives those that it held before.
func reopen(t *testing.T, lines ...string) []string {
	t.Helper()
	var warnings strings.Builder
	h := history{warnings: &warnings}
	defer h.close()
	earlier := h.open()
	for _, line := range lines {
		h.add(line)
	}
	if warnings.Len() > 0 {
		t.Error(&warnings)
	}
	return earlier
}

func TestHistorySkipsBlanksAndRepeats(t *testing.T) {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	reopen(t, "a", "a", " ", "\tb", "a")
	if got := reopen(t); !slices.Equal(got, []string{"a", "\tb", "a"}) {
		t.Errorf("got %q", got)
	}
}

func TestHistoryKeepsTheLatestLines(t *testing.T) {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	lines := make([]string, 3*historyLength)
	for i := range lines {
		lines[i] = fmt.Sprint(i)
	}
	reopen(t, lines...)
	for range 2 {
		if got := reopen(t); !slices.Equal(got, lines[2*historyLength:]) {
			t.Errorf("kept %d lines", len(got))
		}
	}
}
