package etd

import (
	"sync/atomic"

	"github.com/rpslua/rpslua/engine/internal/simd"
)

// patience is how often a thread looks for news before it sleeps: some tens of microseconds,
// which is about what waking it costs.
const patience = 40_000

// pool spreads numbered tasks over workers. The caller is the first worker.
type pool struct {
	workers             []*worker
	task                func(w *worker, index int)
	count               int
	waiting, unfinished atomic.Int64
	wake, finished      chan struct{}
}

func newPool(workers []*worker) *pool {
	p := &pool{workers: workers, wake: make(chan struct{}, len(workers)-1), finished: make(chan struct{}, 1)}
	for _, w := range workers[1:] {
		go simd.WithoutDenormals(func() {
			for range p.wake {
				for spin := 0; spin < patience; spin++ {
					if p.waiting.Load() > 0 {
						p.work(w)
						spin = 0
					}
				}
			}
		})
	}
	return p
}

func (p *pool) close() { close(p.wake) }

// each runs the tasks 0 … count−1 and waits for them.
func (p *pool) each(count int, task func(w *worker, index int)) {
	if len(p.workers) == 1 {
		for i := range count {
			task(p.workers[0], i)
		}
		return
	}
	p.task, p.count = task, count
	p.unfinished.Store(int64(count))
	p.waiting.Store(int64(count))
	for len(p.wake) < cap(p.wake) && p.waiting.Load() > 0 {
		p.wake <- struct{}{}
	}
	p.work(p.workers[0])
	for spin := 0; spin < patience && p.unfinished.Load() > 0; {
		spin++
	}
	<-p.finished
}

// work reads the task only once it has claimed an index, so that a late worker does no harm.
func (p *pool) work(w *worker) {
	for left := p.waiting.Load(); left > 0; left = p.waiting.Load() {
		if p.waiting.CompareAndSwap(left, left-1) {
			p.task(w, p.count-int(left))
			if p.unfinished.Add(-1) == 0 {
				p.finished <- struct{}{}
			}
		}
	}
}
