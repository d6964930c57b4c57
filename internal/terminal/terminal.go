// Package terminal asks what a terminal is like.
package terminal

import (
	"os"

	"github.com/chzyer/readline"
)

// Is reports whether f is a terminal.
func Is(f *os.File) bool { return readline.IsTerminal(int(f.Fd())) }

// Size gives the size of the terminal f, or the customary one if it tells none.
func Size(f *os.File) (columns, rows int) {
	columns, rows = size(f)
	if columns <= 0 || rows <= 0 {
		return 80, 24
	}
	return columns, rows
}

// Color reports whether f is a terminal that takes colour, and the user wants it.
func Color(f *os.File) bool {
	return Is(f) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && enableEscapes(f)
}
