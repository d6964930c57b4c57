//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// sweepScript takes the store, and further options as Lua. Each case notes its start in "started", and
// waits while there is a file hold-N.
const sweepScript = `
local function note(name, n)
  local file = assert(io.open(name, "a"))
  file:write(n .. "\n")
  file:close()
end
local function exists(name)
  local file = io.open(name)
  return file and file:close()
end
local options = loadstring("return {" .. (arg[2] or "") .. "}")()
local start = rps.ode{vars = {"x"}, params = {p = 1}, rhs = function(u, p) return {p.p - u.x ^ 2} end}:equilibrium{guess = {x = 1}}
options.over, options.store = {n = rps.linspace(1, 8, 8)}, arg[1]
function options.run(case)
  note("started", case.n)
  while exists("hold-" .. case.n) do os.execute("sleep 0.02") end
  if exists("fail-" .. case.n) then error("told to fail", 0) end
  return {x = start:move_to{p = case.n}.state.x, random = math.random()}
end
for _, row in ipairs(rps.sweep(options)) do print(row.n, row.error or ("%.17g %.17g"):format(row.x, row.random)) end
`

// sweepFolder has sweep.lua.
type sweepFolder struct {
	*testing.T
	path string
}

func newSweepFolder(t *testing.T) sweepFolder {
	t.Parallel()
	f := sweepFolder{t, t.TempDir()}
	f.write("sweep.lua", sweepScript)
	return f
}

func (f sweepFolder) write(name, text string) {
	if err := os.WriteFile(filepath.Join(f.path, name), []byte(text), 0o666); err != nil {
		f.Fatal(err)
	}
}

func (f sweepFolder) remove(names ...string) {
	for _, name := range names {
		if err := os.Remove(filepath.Join(f.path, name)); err != nil {
			f.Fatal(err)
		}
	}
}

// started lists the cases that have started, in order of their numbers.
func (f sweepFolder) started() string {
	text, _ := os.ReadFile(filepath.Join(f.path, "started"))
	return strings.Join(slices.Sorted(strings.FieldsSeq(string(text))), " ")
}

func (f sweepFolder) until(what string, holds func() bool) {
	f.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			f.Fatalf("it never came to %s; started: %s", what, f.started())
		}
	}
}

func (f sweepFolder) untilStarted(cases string) {
	f.Helper()
	f.until("the cases "+cases, func() bool { return f.started() == cases })
}

type sweepProcess struct {
	*exec.Cmd
	t              *testing.T
	stdout, stderr bytes.Buffer
}

func (f sweepFolder) start(args ...string) *sweepProcess {
	p := &sweepProcess{Cmd: exec.CommandContext(f.Context(), "rpslua", append([]string{"sweep.lua"}, args...)...), t: f.T}
	p.Dir, p.Stdout, p.Stderr = f.path, &p.stdout, &p.stderr
	if err := p.Start(); err != nil {
		f.Fatal(err)
	}
	return p
}

// end waits for an exit status, −1 after a kill, and gives the output.
func (p *sweepProcess) end(status int, warnings ...string) string {
	p.t.Helper()
	_ = p.Wait() // its status is checked
	lacks := func(words string) bool { return !strings.Contains(p.stderr.String(), words) }
	if p.ProcessState.ExitCode() != status || slices.ContainsFunc(warnings, lacks) || warnings == nil && p.stderr.Len() > 0 {
		p.t.Fatalf("%v, want %d and %q:\n%s%s", p.ProcessState, status, warnings, &p.stdout, &p.stderr)
	}
	return p.stdout.String()
}

func (p *sweepProcess) signal(signal os.Signal) *sweepProcess {
	if err := p.Process.Signal(signal); err != nil {
		p.t.Fatal(err)
	}
	return p
}

// expectRows compares with the rows of an undisturbed sweep on one worker.
func (f sweepFolder) expectRows(got string) {
	f.Helper()
	fresh := sweepFolder{f.T, f.TempDir()}
	fresh.write("sweep.lua", sweepScript)
	if want := fresh.start("store", "workers = 1").end(0); got != want || strings.Count(got, "\n") != 8 {
		f.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestStoppedSweepResumes(t *testing.T) {
	t.Parallel()
	for signal, status := range map[os.Signal]int{os.Kill: -1, os.Interrupt: statusInterrupted} {
		t.Run(signal.String(), func(t *testing.T) {
			f := newSweepFolder(t)
			f.write("hold-3", "")
			f.write("hold-6", "")
			p := f.start("store", "workers = 2")
			f.untilStarted("1 2 3 4 5 6")
			p.signal(signal).end(status, "")
			f.remove("hold-3", "hold-6", "started")
			f.expectRows(f.start("store").end(0))
			if f.started() != "3 6 7 8" {
				t.Errorf("the second run started %s", f.started())
			}
		})
	}
}

func TestTwoProcessesOnOneStore(t *testing.T) {
	f := newSweepFolder(t)
	f.write("hold-1", "")
	first, second := f.start("store", "workers = 2"), f.start("store", "workers = 2")
	f.until("both processes", func() bool { return strings.HasPrefix(f.started(), "1 1") })
	f.remove("hold-1")
	f.expectRows(first.end(0))
	f.expectRows(second.end(0))
	f.remove("started")
	if f.expectRows(f.start("store").end(0)); f.started() != "" {
		t.Errorf("the third run started %s", f.started())
	}
}

func TestSweepShowsTimeLeftAndCtrlCKeepsItsRows(t *testing.T) {
	t.Parallel()
	u := atPrompt(t, "rpslua")
	u.press(fmt.Sprintf("rows = rps.sweep{over = {n = {1, 2, 3}}, workers = 1, run = %s}\r", "function(case) while case.n == 2 do end return {x = 7} end"))
	u.await(`sweep: 1 of 3 cases, about \d+s left`)
	u.press("\x03")
	u.await(`interrupted\n>\z`)
	u.enter("rows[1].x .. rows[2].error", `"?7interrupted"?`)
	u.enter(`rps.sweep{over = {n = {1}}, run = print, store = "store", slurm = {}}`, `.*put the code in a file(.|\n)*`)
}
