package repl

import (
	"bytes"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rpslua/rpslua/internal/terminal"
)

const (
	// tabMark stands for a pasted tab, which readline would take for the key.
	tabMark   = '\ufdd0' // not a character, so no text holds it
	deleteKey = "\x1b[3~"
	pasteGap  = 20 * time.Millisecond // the longest pause within a paste
)

func markTabs(text string) string    { return strings.ReplaceAll(text, "\t", string(tabMark)) }
func restoreTabs(text string) string { return strings.ReplaceAll(text, string(tabMark), "\t") }

// keyboard stands between the terminal and readline. It takes in a paste whole,
// before the terminal can echo it, and hands it on a line at a time.
type keyboard struct {
	source io.Reader
	shown  atomic.Int64 // the length of the line on the screen

	mutex      sync.Mutex
	pending    []byte
	lastDelete bool // whether the last key was Delete
}

func (k *keyboard) Read(buffer []byte) (int, error) {
	for k.ahead() == "" {
		typedAhead, _ := terminal.Ready(os.Stdin, 0)
		burst, err := k.readBurst()
		if typedAhead {
			// The terminal stores a Ctrl-D that is typed during work as a zero byte.
			burst = strings.ReplaceAll(burst, "\x00", "\x04")
		}
		k.mutex.Lock()
		k.pending = []byte(normalize(burst))
		k.mutex.Unlock()
		if burst == "" && err != nil {
			return 0, err
		}
	}
	k.mutex.Lock()
	defer k.mutex.Unlock()
	line := k.pending
	for _, key := range []string{"\n", deleteKey} {
		if start := bytes.Index(line, []byte(key)); start >= 0 {
			line = line[:start+len(key)]
		}
	}
	count := copy(buffer, line)
	k.pending, k.lastDelete = k.pending[count:], bytes.HasSuffix(line, []byte(deleteKey))
	return count, nil
}

// readBurst reads one key, or all of a paste.
func (k *keyboard) readBurst() (string, error) {
	var burst []byte
	for buffer := make([]byte, 4096); ; {
		count, err := k.source.Read(buffer)
		burst = append(burst, buffer[:count]...)
		const longestKey = 8
		if err != nil || len(burst) <= longestKey {
			return string(burst), err
		}
		if more, _ := terminal.Ready(os.Stdin, pasteGap); !more {
			return string(burst), nil
		}
	}
}

// Readline takes a zero byte, as from Ctrl-Space, for the end of the input. It knows Home and End
// as xterm sends them, but not as tmux, the Linux console and rxvt do.
var plainKeys = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x00", "",
	"\x1b[1~", "\x1b[H", "\x1b[7~", "\x1b[H", "\x1b[4~", "\x1b[F", "\x1b[8~", "\x1b[F")

// normalize marks the tabs that more text follows, since no finger is so quick.
func normalize(burst string) string {
	text := strings.TrimRight(burst, "\t")
	return markTabs(plainKeys.Replace(text)) + burst[len(text):]
}

func (k *keyboard) ahead() string {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return restoreTabs(string(k.pending))
}

func (k *keyboard) discard() {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.pending = nil
}

// endedByDelete tells Delete from Ctrl-D, which are the same to readline on an empty line.
func (k *keyboard) endedByDelete() bool {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	return k.lastDelete
}

// Paint shows a marked tab as one space, the width that readline gives it.
func (k *keyboard) Paint(line []rune, _ int) []rune {
	k.shown.Store(int64(len(line)))
	painted := slices.Clone(line)
	for i, letter := range painted {
		if letter == tabMark {
			painted[i] = ' '
		}
	}
	return painted
}
