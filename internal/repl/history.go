package repl

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

const historyLength = 2000

// history is the file of typed lines. Readline's own is readable by all, and fails silently.
type history struct {
	warnings io.Writer
	file     *os.File
	last     string
}

func historyPath() (string, error) {
	folder := os.Getenv("XDG_STATE_HOME")
	var err error
	switch {
	case filepath.IsAbs(folder):
	case runtime.GOOS == "windows":
		folder, err = os.UserCacheDir()
	default:
		folder, err = os.UserHomeDir()
		folder = filepath.Join(folder, ".local", "state")
	}
	return filepath.Join(folder, "rpslua", "history"), err
}

// open returns the lines of earlier sessions.
func (h *history) open() []string {
	lines, err := h.load()
	h.warn(err)
	return lines
}

func (h *history) load() ([]string, error) {
	path, err := historyPath()
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	// A copy from elsewhere may be open to all. Some file systems have no modes.
	_, _ = os.Chmod(filepath.Dir(path), 0o700), os.Chmod(path, 0o600)
	text, _ := os.ReadFile(path) // opening it for writing reports what matters
	lines := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	if len(lines) > 2*historyLength {
		lines = lines[len(lines)-historyLength:]
		if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o600); err != nil {
			return lines, err
		}
	}
	h.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	return lines, err
}

func (h *history) add(line string) {
	if h.file == nil || line == h.last || strings.TrimSpace(line) == "" {
		return
	}
	h.last = line
	if _, err := h.file.WriteString(line + "\n"); err != nil {
		h.warn(err)
		h.close()
	}
}

func (h *history) warn(err error) {
	if err != nil {
		fmt.Fprintf(h.warnings, "warning: history is not saved: %v; set XDG_STATE_HOME to a folder that you can write to\n", err)
	}
}

func (h *history) close() {
	if h.file != nil {
		_ = h.file.Close() // every write has been checked
		h.file = nil
	}
}
