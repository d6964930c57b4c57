//go:build unix && !linux

package lua51

import "golang.org/x/sys/unix"

// physicalMemory is the machine's memory on macOS, and 0 where that is not known.
func physicalMemory() uint64 {
	total, _ := unix.SysctlUint64("hw.memsize")
	return total
}
