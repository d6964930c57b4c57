package main

import (
	"os"
	"runtime/debug"
)

// gcPercent spares a short run most collections. The memory limit bounds the garbage of a long one.
const gcPercent = 400

// heapChunk is the step in which Go maps its heap, so that a size just past a multiple maps room to spare.
const heapChunk = 4 << 20

// prepareHeap gives a ballast that is never touched. While it lives, a heap that is still tiny is not collected.
func prepareHeap() []byte {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
	ballast := make([]byte, 2*heapChunk+1)
	preferHugePagesAround(ballast)
	return ballast
}
