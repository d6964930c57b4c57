package repl

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/chzyer/readline"

	"github.com/rpslua/rpslua/internal/terminal"
)

func openLines(host Host) (lineSource, error) {
	// With nowhere to draw, readline would only turn off the terminal's own echo.
	if !terminal.Is(os.Stdin) || !terminal.Is(os.Stdout) && !terminal.Is(os.Stderr) {
		return pipe{host.Session.Input()}, nil
	}
	return openEditor(host)
}

// pipe reads lines as they come, and shows no prompts.
type pipe struct{ input *bufio.Reader }

func (p pipe) read(string) (string, error) {
	line, err := p.input.ReadString('\n')
	if line == "" && err != nil {
		return "", io.EOF
	}
	return strings.TrimRight(line, "\r\n"), nil
}

func (pipe) ahead() string { return "" }
func (pipe) discard()      {}
func (pipe) columns() int  { return 80 }
func (pipe) close()        {}

// editor reads lines from a terminal, with history and completion.
type editor struct {
	*keyboard
	readline  *readline.Instance
	screen    *os.File
	history   history
	completer *completer
}

func openEditor(host Host) (*editor, error) {
	e := &editor{
		keyboard:  &keyboard{source: readline.Stdin},
		screen:    os.Stdout,
		history:   history{warnings: host.Stderr},
		completer: &completer{session: host.Session, library: host.Library},
	}
	output := readline.Stdout
	if !terminal.Is(os.Stdout) {
		e.screen, output = os.Stderr, readline.Stderr
	}
	var err error
	e.readline, err = readline.NewEx(&readline.Config{
		Stdin:        readline.NewCancelableStdin(e.keyboard),
		Stdout:       output,
		AutoComplete: e.completer,
		Painter:      e.keyboard,
		HistoryLimit: historyLength,
		EOFPrompt:    "\n",
		FuncGetWidth: e.columns,

		FuncFilterInputRune: e.filter,
	})
	if err != nil {
		return nil, fmt.Errorf("cannot use the terminal: %w", err)
	}
	// Readline panics on leaving a search if its history is empty.
	for _, line := range append([]string{""}, e.history.open()...) {
		_ = e.readline.SaveHistory(markTabs(line)) // without a file it cannot fail
	}
	return e, nil
}

// filter keeps from readline the keys on which it would panic or hang.
// A key is replaced and not dropped, or readline would go on reading after Enter.
func (e *editor) filter(key rune) (rune, bool) {
	const idleKey = readline.CharBell
	switch menu := e.readline.Operation; {
	case key == readline.CharCtrlZ:
		e.suspend()
		return idleKey, true
	case key == readline.CharTranspose && e.shown.Load() < 2:
		return idleKey, true
	case menu.IsInCompleteSelectMode() && (key == readline.CharKill || e.completer.widest+2 > e.columns() && slices.Contains(gridKeys, key)):
		menu.ExitCompleteMode(false) // it would divide by zero
	}
	return key, true
}

// gridKeys move by the columns of the menu, which has none if an entry is as wide as the screen.
var gridKeys = []rune{readline.CharLineStart, readline.CharLineEnd, readline.CharNext, readline.CharPrev}

// suspend replaces readline's, which stops the parent but not the rest of a pipeline, and waits
// for ever if the process cannot be stopped.
func (e *editor) suspend() {
	e.readline.Clean()
	_ = e.readline.Terminal.ExitRawMode() // a terminal that is gone ends the next read
	terminal.Suspend()
	_ = e.readline.Terminal.EnterRawMode()
	e.readline.Refresh()
}

func (e *editor) read(entry string) (string, error) {
	prompt := "> "
	if entry != "" {
		prompt = ">> "
	}
	e.readline.SetPrompt(prompt)
	e.completer.entry = entry
	line, err := e.readline.Readline()
	switch {
	case errors.Is(err, readline.ErrInterrupt):
		return "", errCancelled
	case err != nil && e.endedByDelete():
		return e.read(entry)
	case err != nil:
		return "", io.EOF
	}
	line = restoreTabs(line)
	e.history.add(line)
	return line, nil
}

func (e *editor) columns() int {
	columns, _ := terminal.Size(e.screen)
	return columns
}

func (e *editor) close() {
	_ = e.readline.Close() // the terminal is restored after every line
	e.history.close()
}
