//go:build unix

package terminal

import (
	"os"
	"testing"
	"time"

	"github.com/creack/pty"
)

func open(t *testing.T, pair func() (*os.File, *os.File, error)) (first, second *os.File) {
	t.Helper()
	first, second, err := pair()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = first.Close(), second.Close() })
	return first, second
}

func TestTerminalTellsItsSize(t *testing.T) {
	device, screen := open(t, pty.Open)
	if columns, rows := Size(screen); !Is(screen) || columns != 80 || rows != 24 {
		t.Errorf("with no size set: %v, %d by %d", Is(screen), columns, rows)
	}
	if err := pty.Setsize(device, &pty.Winsize{Cols: 132, Rows: 50}); err != nil {
		t.Fatal(err)
	}
	if columns, rows := Size(screen); columns != 132 || rows != 50 {
		t.Errorf("got %d by %d", columns, rows)
	}
}

func TestPipeIsNoTerminalButCanBeAwaited(t *testing.T) {
	reader, writer := open(t, os.Pipe)
	if Is(writer) || Color(writer) {
		t.Error("a pipe passes for a terminal")
	}
	if ready, err := Ready(reader, 0); ready || err != nil {
		t.Errorf("an empty pipe: %v, %v", ready, err)
	}
	if _, err := writer.WriteString("x"); err != nil {
		t.Fatal(err)
	}
	if ready, err := Ready(reader, time.Minute); !ready || err != nil {
		t.Errorf("a filled pipe: %v, %v", ready, err)
	}
}
