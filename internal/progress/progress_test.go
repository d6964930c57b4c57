package progress

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// rig is a line of 20 columns on a clock that the test moves.
type rig struct {
	*Line
	t      *testing.T
	output strings.Builder
	clock  time.Time
}

func newRig(t *testing.T) *rig {
	r := &rig{t: t}
	r.Line = New(&r.output, func() int { return 20 })
	r.now = func() time.Time { return r.clock }
	r.Restart()
	return r
}

func (r *rig) updateAfter(wait time.Duration, text string) {
	r.clock = r.clock.Add(wait)
	r.Update(func() string { return text })
}

// expect checks what was written since the last check.
func (r *rig) expect(want string) {
	r.t.Helper()
	if got := r.output.String(); got != want {
		r.t.Errorf("wrote %q, want %q", got, want)
	}
	r.output.Reset()
}

func TestOnlyLongWorkShows(t *testing.T) {
	r := newRig(t)
	r.updateAfter(delay-time.Millisecond, "early")
	r.Update(nil)
	r.expect("")
	r.updateAfter(time.Millisecond, "step 10")
	r.expect("\r[1s] step 10\r")
	r.updateAfter(interval/2, "too soon")
	r.expect("")
	r.updateAfter(time.Second, "end")
	r.expect("\r[2s] end    \r")
	r.Restart()
	r.expect("\r        \r")
	r.updateAfter(interval, "new work")
	r.expect("")
}

func TestTextNeverWraps(t *testing.T) {
	r := newRig(t)
	r.updateAfter(delay, "ζ = 1\n"+strings.Repeat("ζ", 30))
	r.expect("\r[1s] ζ = 1 ζζζζζζζζ\r")
}

func TestOutputIsNotOverwritten(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "out"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	r := newRig(t)
	out := r.Writer(file, true)
	r.updateAfter(delay, "a")
	fmt.Fprint(out, "half a ")
	r.expect("\r[1s] a\r\r      \r")
	r.updateAfter(time.Second, "b")
	r.expect("")
	fmt.Fprint(out, "line\n")
	r.updateAfter(time.Second, "c")
	r.expect("\r[3s] c\r")
	if text, err := os.ReadFile(file.Name()); string(text) != "half a line\n" {
		t.Errorf("the file holds %q, %v", text, err)
	}
}
