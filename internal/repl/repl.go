// Package repl reads Lua at a prompt, runs it and prints its values.
package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lazy"
	"github.com/rpslua/rpslua/internal/lua51"
)

// ChunkName is the name under which errors cite what was typed. Its lines are
// counted through the whole session.
const ChunkName = "input"

// Host is what the loop needs from the program around it.
type Host struct {
	Session        *lua51.Session
	Library        Library
	Stdout, Stderr io.Writer
	// EndLine ends a line that Lua has left unfinished on the screen.
	EndLine func()
	// Interruptibly runs work so that Ctrl-C stops its Lua.
	Interruptibly func(work func() error) error
	// Report shows an error. typed is the text of the chunk [ChunkName].
	Report func(err error, typed string)
}

// lineSource is a line editor, or a pipe.
type lineSource interface {
	// read gives the line that follows the unfinished entry, or errCancelled or io.EOF.
	read(entry string) (string, error)
	// ahead gives the rest of a paste, which discard drops.
	ahead() string
	discard()
	columns() int
	close()
}

var errCancelled = errors.New("cancelled")

type loop struct {
	Host
	lines lineSource
	typed strings.Builder
	count int // of the lines in typed
}

// Run reads standard input to its end, or until os.exit, which gives a [*lua51.Exit].
func Run(host Host) error {
	lines, err := openLines(host)
	if err != nil {
		return err
	}
	defer lines.close()
	l := &loop{Host: host, lines: lines}
	for {
		chunk, err := l.readEntry()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, errCancelled):
			continue
		case err == nil:
			err = l.Interruptibly(func() error { return l.evaluate(chunk) })
		}
		if _, ok := errors.AsType[*lua51.Exit](err); ok {
			return err
		}
		if err != nil {
			l.Report(err, l.typed.String())
		}
		if errors.Is(err, context.Canceled) {
			lines.discard()
		}
	}
}

// readEntry reads lines until they are complete, or wrong.
func (l *loop) readEntry() (*lua.LFunction, error) {
	var entry string
	var unfinished error
	for {
		line, err := l.lines.read(entry)
		if errors.Is(err, io.EOF) && unfinished != nil {
			l.record(entry)
			return nil, unfinished
		}
		if err != nil {
			return nil, err
		}
		entry += line + "\n"
		chunk, err := l.load(entry)
		if lua51.Incomplete(err) || err == nil && l.goesOn(entry) {
			unfinished = err
			continue
		}
		l.record(entry)
		return chunk, err
	}
}

func (l *loop) load(entry string) (*lua.LFunction, error) {
	return l.Session.LoadEntry(strings.TrimSuffix(entry, "\n"), ChunkName, l.count+1)
}

func (l *loop) record(entry string) {
	l.typed.WriteString(entry)
	l.count += strings.Count(entry, "\n")
}

// continuation matches up to the end of the next line of code, if that starts with an operator.
var continuation = lazy.Regexp(`^(?:[ \t]*(?:--.*)?\n)*[ \t]*(?:-[^-\n]|[+*/%^<>~,:.{]|==|and\b|or\b).*`)

// goesOn looks ahead in a paste, where `x = a` may be followed by `- b`.
func (l *loop) goesOn(entry string) bool {
	next := continuation().FindString(l.lines.ahead())
	if next == "" || strings.TrimSpace(entry) == "" {
		return false
	}
	_, err := l.load(entry + next)
	return err == nil || lua51.Incomplete(err)
}

func (l *loop) evaluate(chunk *lua.LFunction) error {
	L := l.Session.L
	// After Ctrl-C there can be both an error and a partial result.
	values, err := lua51.Call(L, chunk)
	l.EndLine()
	if len(values) == 0 {
		return err
	}
	if values[0] != lua.LNil {
		l.Session.SetGlobal("_", values[0])
	}
	if err != nil {
		return fmt.Errorf("%w; _ holds the partial result", err)
	}
	show := L.NewFunction(func(L *lua.LState) int {
		fmt.Fprintln(l.Stdout, display(L, values, l.lines.columns()))
		return 0
	})
	_, err = lua51.Call(L, show)
	return err
}
