package sweep

import (
	"fmt"
	"sync/atomic"
	"time"
)

// tally counts the cases of one run, for the line of progress.
type tally struct {
	// earlier were in the store.
	total, earlier   int
	finished, failed atomic.Int64
	start            time.Time
}

func (s *Sweep) newTally(cases int) *tally {
	return &tally{total: s.Grid.Len(), earlier: s.Grid.Len() - cases, start: time.Now()}
}

func (t *tally) count(o Outcome) {
	if t.finished.Add(1); o.Status == Failed {
		t.failed.Add(1)
	}
}

// describe takes the time left from the pace of this run alone.
func (t *tally) describe(now time.Time) string {
	finished := int(t.finished.Load())
	text := fmt.Sprintf("sweep: %d of %d cases", t.earlier+finished, t.total)
	if failed := t.failed.Load(); failed > 0 {
		text += fmt.Sprintf(", %d failed", failed)
	}
	if finished > 0 {
		left := float64(now.Sub(t.start)) * float64(t.total-t.earlier-finished) / float64(finished)
		text += fmt.Sprintf(", about %v left", time.Duration(min(left, 1<<62)).Round(time.Second))
	}
	return text
}

func (s *Sweep) show(t *tally, more string) {
	if s.Progress != nil {
		s.Progress(func() string { return t.describe(time.Now()) + more })
	}
}
