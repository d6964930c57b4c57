//go:build unix

package terminal

import (
	"errors"
	"os"
	"time"

	"github.com/chzyer/readline"
	"golang.org/x/sys/unix"
)

// Ready waits at most so long until a read from f would not block.
func Ready(f *os.File, wait time.Duration) (bool, error) {
	// On macOS, poll does not work on terminals.
	for fd := int(f.Fd()); ; {
		var readers unix.FdSet
		readers.Set(fd)
		timeout := unix.NsecToTimeval(wait.Nanoseconds())
		count, err := unix.Select(fd+1, &readers, nil, nil, &timeout)
		if !errors.Is(err, unix.EINTR) {
			return count > 0, err
		}
	}
}

// Suspend stops the whole job as Ctrl-Z does. It returns when that goes on, or soon if no shell controls it.
func Suspend() {
	if unix.Kill(0, unix.SIGTSTP) == nil {
		time.Sleep(100 * time.Millisecond) // another thread may take the signal
	}
}

func size(f *os.File) (columns, rows int) {
	columns, rows, _ = readline.GetSize(int(f.Fd()))
	return columns, rows
}

func enableEscapes(*os.File) bool { return true }
