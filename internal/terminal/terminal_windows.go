package terminal

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

// Ready cannot tell on Windows whether a read would block.
func Ready(*os.File, time.Duration) (bool, error) { return false, errors.ErrUnsupported }

// Suspend does nothing, since Windows has no job control.
func Suspend() {}

// size is that of the window; readline gives that of the scroll-back buffer.
func size(f *os.File) (columns, rows int) {
	var info windows.ConsoleScreenBufferInfo
	if windows.GetConsoleScreenBufferInfo(windows.Handle(f.Fd()), &info) != nil {
		return 0, 0
	}
	return int(info.Window.Right-info.Window.Left) + 1, int(info.Window.Bottom-info.Window.Top) + 1
}

func enableEscapes(f *os.File) bool {
	var mode uint32
	console := windows.Handle(f.Fd())
	return windows.GetConsoleMode(console, &mode) == nil &&
		windows.SetConsoleMode(console, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
