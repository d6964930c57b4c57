package main

import (
	"syscall"
	"unsafe"
)

// preferHugePagesAround asks for large pages in the heap on both sides of a fresh allocation. Faults
// on small ones take a tenth or more of a short run.
func preferHugePagesAround(block []byte) {
	start := uintptr(unsafe.Pointer(&block[0])) &^ (heapChunk - 1)
	// This is advice, and the kernel is free to decline it.
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, uintptr(len(block))+2*heapChunk, syscall.MADV_HUGEPAGE)
}
