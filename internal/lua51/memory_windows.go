package lua51

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// physicalMemory is the machine's memory, or 0 if that is not known.
func physicalMemory() uint64 {
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetPhysicallyInstalledSystemMemory")
	if query.Find() != nil {
		return 0
	}
	var kibibytes uint64
	_, _, _ = query.Call(uintptr(unsafe.Pointer(&kibibytes)))
	return kibibytes << 10
}
