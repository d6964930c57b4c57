package lua51

import (
	"os"

	"golang.org/x/sys/unix"
)

// physicalMemory is the machine's memory, or that of the container or batch job if less.
func physicalMemory() uint64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 0
	}
	total := uint64(info.Totalram) * uint64(info.Unit) //nolint:unconvert // 32 bits on some processors
	return min(total, cgroupLimit(os.DirFS("/")))
}
