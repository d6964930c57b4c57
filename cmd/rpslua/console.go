package main

import (
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/rpslua/rpslua/internal/progress"
	"github.com/rpslua/rpslua/internal/terminal"
	"github.com/rpslua/rpslua/luabind"
)

// console is standard output and standard error, with the line of progress between them.
type console struct {
	stdout   *results
	stderr   io.Writer
	progress *progress.Line // nil if none is shown
}

func newConsole(quiet bool) *console {
	if quiet || !terminal.Is(os.Stderr) {
		return &console{stdout: &results{out: os.Stdout}, stderr: os.Stderr}
	}
	line := progress.New(os.Stderr, func() int {
		columns, _ := terminal.Size(os.Stderr)
		return columns
	})
	return &console{
		stdout:   &results{out: line.Writer(os.Stdout, terminal.Is(os.Stdout))},
		stderr:   line.Writer(os.Stderr, true),
		progress: line,
	}
}

func (c *console) options() luabind.Options {
	options := luabind.Options{Stdout: c.stdout, Stderr: c.stderr}
	if c.progress != nil {
		options.Progress = c.progress.Update
	}
	if terminal.Is(os.Stdout) {
		options.Screen = func() (columns, rows int, color bool) {
			columns, rows = terminal.Size(os.Stdout)
			return columns, rows, terminal.Color(os.Stdout)
		}
	}
	return options
}

func (c *console) restartProgress() {
	if c.progress != nil {
		c.progress.Restart()
	}
}

// results is standard output. It remembers a failure, which print cannot report.
type results struct {
	out        io.Writer
	err        atomic.Pointer[error]
	withinLine atomic.Bool
}

func (r *results) Write(text []byte) (int, error) {
	count, err := r.out.Write(text)
	if err != nil {
		r.err.Store(new(fmt.Errorf("the output is incomplete: %w", err)))
	}
	if count > 0 {
		r.withinLine.Store(text[count-1] != '\n')
	}
	return count, err
}

// endLine keeps what io.write has left on the screen from the prompt, which would erase it.
func (r *results) endLine() {
	if r.withinLine.Load() && terminal.Is(os.Stdout) {
		fmt.Fprintln(r)
	}
}

// File is for the commands that Lua starts.
func (r *results) File() *os.File { return os.Stdout }

func (r *results) failure() error {
	if err := r.err.Load(); err != nil {
		return *err
	}
	return nil
}

// patientInput is standard input, whose wait Ctrl-C ends.
type patientInput struct {
	interrupted func() error
	stdout      *results
}

func (p patientInput) Read(buffer []byte) (int, error) {
	for p.interrupted() == nil {
		if ready, err := terminal.Ready(os.Stdin, 50*time.Millisecond); ready || err != nil {
			if terminal.Is(os.Stdin) {
				p.stdout.withinLine.Store(false) // the user's Enter has ended it
			}
			return os.Stdin.Read(buffer)
		}
	}
	return 0, p.interrupted()
}

// File is for the commands that Lua starts.
func (patientInput) File() *os.File { return os.Stdin }
