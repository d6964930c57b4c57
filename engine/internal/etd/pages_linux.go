package etd

import (
	"syscall"
	"unsafe"
)

// preferHugePages spares a large array the page-table walks of a transposition.
func preferHugePages(x []float64) {
	const page = 2 << 20
	if 8*len(x) >= page/2 {
		// This is advice, and the kernel is free to decline it.
		_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&x[0])), 8*len(x)), syscall.MADV_HUGEPAGE)
	}
}
