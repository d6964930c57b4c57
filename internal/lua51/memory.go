package lua51

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"
)

const (
	maxStringLength = 1 << 30
	memoryInterval  = 50 * time.Millisecond
)

// memoryWatch stops a script that fills the heap, since Go cannot recover from
// a failed allocation.
type memoryWatch struct {
	mutex   sync.Mutex
	timer   *time.Timer
	running bool
	halt    context.CancelCauseFunc
}

func (s *state) watchMemory() {
	w := &s.memory
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.running = true
	if w.timer == nil {
		w.timer = time.AfterFunc(memoryInterval, w.check)
	}
}

// stop lets the timer run out, which is cheaper than stopping it after every call.
func (w *memoryWatch) stop() {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.running = false
}

func (w *memoryWatch) haltWith(halt context.CancelCauseFunc) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.halt = halt
}

func (w *memoryWatch) check() {
	limit := MemoryLimit()
	full := heapSize() > limit
	if full {
		runtime.GC()
		full = heapSize() > limit
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if !w.running {
		w.timer = nil
		return
	}
	if full {
		w.halt(fmt.Errorf("not enough memory: over %d MiB in use; keep less data, or raise --max-memory", limit>>20))
	}
	w.timer.Reset(memoryInterval)
}

var machineMemory = sync.OnceValue(physicalMemory)

// MemoryLimit is that of the Go runtime if one is set, or else most of what the machine allows.
func MemoryLimit() uint64 {
	if limit := debug.SetMemoryLimit(-1); limit != math.MaxInt64 {
		return uint64(limit)
	}
	if total := machineMemory(); total != 0 {
		return total / 4 * 3
	}
	return math.MaxUint64
}

func heapSize() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
