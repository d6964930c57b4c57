//go:build unix

package main

import (
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/creack/pty"
)

const (
	ctrlC, ctrlD, ctrlU = "\x03", "\x04", "\x15"
	ctrlA, ctrlK, ctrlR = "\x01", "\x0b", "\x12"
	ctrlT, ctrlZ        = "\x14", "\x1a"
	upKey, deleteKey    = "\x1b[A", "\x1b[3~"

	screenColumns = 100
	timeout       = time.Minute
)

// user sits at a pseudo-terminal in which a command runs.
type user struct {
	t       *testing.T
	command *exec.Cmd
	device  *os.File
	closed  chan struct{}

	mutex  sync.Mutex
	output []byte
}

// sitDown starts a command in an empty home folder. It is a shell line in which the arguments are $1, $2, ….
func sitDown(t *testing.T, line string, args ...string) *user {
	t.Helper()
	home := t.TempDir()
	u := &user{t: t, closed: make(chan struct{})}
	u.command = exec.CommandContext(t.Context(), "/bin/sh", append([]string{"-c", "exec env " + line, "sh"}, args...)...)
	u.command.Dir = home
	u.command.Env = append(os.Environ(), "HOME="+home, "TERM=xterm", "NO_COLOR=", "XDG_STATE_HOME=")
	var err error
	if u.device, err = pty.StartWithSize(u.command, &pty.Winsize{Cols: screenColumns, Rows: 30}); err != nil {
		t.Fatal(err)
	}
	go u.watch()
	t.Cleanup(func() {
		<-u.closed
		_ = u.device.Close()
	})
	return u
}

func atPrompt(t *testing.T, line string, args ...string) *user {
	t.Helper()
	u := sitDown(t, line, args...)
	u.await(`(?m)^>\z`)
	return u
}

func (u *user) watch() {
	defer close(u.closed)
	for buffer := make([]byte, 4096); ; {
		count, err := u.device.Read(buffer)
		u.mutex.Lock()
		u.output = append(u.output, buffer[:count]...)
		u.mutex.Unlock()
		if err != nil {
			_ = u.command.Wait() // expectExit reads the status
			return
		}
	}
}

// raw is all that the command has written.
func (u *user) raw() string {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	return string(u.output)
}

var screenCode = regexp.MustCompile(`(?s)\x1b\[([\d;]*)([A-Za-z])|.`)

// screen plays the output as a terminal would that never wraps or scrolls.
func (u *user) screen() string {
	lines, row, column := [][]rune{nil}, 0, 0
	for _, code := range screenCode.FindAllStringSubmatch(u.raw(), -1) {
		count, _ := strconv.Atoi(code[1])
		for len(lines[row]) <= column {
			lines[row] = append(lines[row], ' ')
		}
		switch {
		case code[0] == "\n":
			if row++; row == len(lines) {
				lines = append(lines, nil)
			}
		case code[0] == "\r":
			column = 0
		case code[0] == "\b", code[2] == "D":
			column = max(column-max(count, 1), 0)
		case code[2] == "C":
			column += max(count, 1)
		case code[2] == "A":
			row = max(row-max(count, 1), 0)
		case code[2] == "J":
			lines[row], lines = lines[row][:column], lines[:row+1]
		case code[2] == "K" && count == 2:
			lines[row] = nil
		case code[2] == "K":
			lines[row] = lines[row][:column]
		case code[2] == "" && code[0] != "\a":
			lines[row][column] = []rune(code[0])[0]
			column++
		}
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(strings.TrimRight(string(line), " ") + "\n")
	}
	return strings.TrimRight(text.String(), "\n")
}

func (u *user) press(keys string) {
	u.t.Helper()
	if _, err := u.device.WriteString(keys); err != nil {
		u.t.Fatal(err)
	}
}

// await waits until the screen matches a pattern.
func (u *user) await(pattern string) {
	u.t.Helper()
	u.awaitIn(u.screen, pattern)
}

// awaitRaw waits until the command has written some text or code.
func (u *user) awaitRaw(text string) {
	u.t.Helper()
	u.awaitIn(u.raw, regexp.QuoteMeta(text))
}

func (u *user) awaitIn(view func() string, pattern string) {
	u.t.Helper()
	wanted := regexp.MustCompile(pattern)
	for deadline := time.Now().Add(timeout); !wanted.MatchString(view()); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			u.t.Fatalf("no %s on the screen:\n%s", pattern, u.screen())
		}
	}
}

// enter types a line, and waits for an answer that matches a pattern and for the next prompt.
func (u *user) enter(line, answer string) {
	u.t.Helper()
	u.press(line + "\r")
	if answer != "" {
		answer += `\n`
	}
	u.await(`> ` + regexp.QuoteMeta(line) + `\n` + answer + `>>?\z`)
}

// complete types text and Tab, waits for the screen to match, and clears the line.
func (u *user) complete(text, pattern string) {
	u.t.Helper()
	u.press(text)
	u.await(regexp.QuoteMeta(strings.TrimSpace(text)) + `\z`)
	u.press("\t")
	u.await(pattern)
	u.press(ctrlU)
	u.await(`(?m)^>>?\z`)
}

func (u *user) expectExit(status int) {
	u.t.Helper()
	select {
	case <-u.closed:
	case <-time.After(timeout):
		u.t.Fatalf("still running:\n%s", u.screen())
	}
	if got := u.command.ProcessState.ExitCode(); got != status {
		u.t.Errorf("exit status %d, want %d:\n%s", got, status, u.screen())
	}
}
