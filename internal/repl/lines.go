package repl

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/chzyer/readline"

	"github.com/rpslua/rpslua/internal/terminal"
)

func openLines(host Host) (lineSource, error) {
	if !terminal.Is(os.Stdin) {
		return pipe{host.Session.Input()}, nil
	}
	return openEditor(host)
}

// pipe reads lines that nobody is typing, so it shows no prompts.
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
	})
	if err != nil {
		return nil, fmt.Errorf("cannot use the terminal: %w", err)
	}
	for _, line := range e.history.open() {
		_ = e.readline.SaveHistory(markTabs(line)) // without a file it cannot fail
	}
	return e, nil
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
