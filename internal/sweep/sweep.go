package sweep

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

// Status says how far a case has come.
type Status uint8

// The statuses.
const (
	Pending Status = iota
	Done
	Failed
)

// Outcome is the result of a case, as one line without tabs, or the message of its failure.
type Outcome struct {
	Status Status
	Text   string
}

// Worker runs cases, one at a time.
type Worker interface {
	// Run gives a pending outcome if it was interrupted. An error ends the sweep.
	Run(index int) (Outcome, error)
	Close()
}

// Sweep is the cases of a grid, and what has become of them.
type Sweep struct {
	Grid *Grid
	// Store may be nil.
	Store *Store
	// NewWorker makes a worker that stops when ctx is cancelled.
	NewWorker func(ctx context.Context) (Worker, error)
	Workers   int
	// Progress may be nil. It and Warn are called only from the goroutine that runs the sweep.
	Progress func(describe func() string)
	Warn     func(message string)

	// Outcomes has an entry for each case, once the sweep has been run.
	Outcomes []Outcome
	find     func(key string) int
}

const progressInterval = 100 * time.Millisecond

// Run computes the cases that the store does not have, or has as failed. If ctx is cancelled some
// stay pending, which is no error.
func (s *Sweep) Run(ctx context.Context) error {
	if err := s.load(); err != nil {
		return err
	}
	return s.compute(ctx, s.unfinished())
}

// load takes over what is new in the store.
func (s *Sweep) load() error {
	if s.Outcomes == nil {
		s.Outcomes = make([]Outcome, s.Grid.Len())
	}
	if s.Store == nil {
		return nil
	}
	return s.Store.load(func(key string, o Outcome) {
		if s.find == nil {
			s.find = s.Grid.finder()
		}
		if i := s.find(key); i >= 0 && s.Outcomes[i].Status != Done {
			s.Outcomes[i] = o
		}
	}, s.Warn)
}

// unfinished lists the cases that are not done, and forgets their failures.
func (s *Sweep) unfinished() (cases []int) {
	for i, o := range s.Outcomes {
		if o.Status != Done {
			cases, s.Outcomes[i] = append(cases, i), Outcome{}
		}
	}
	return cases
}

func (s *Sweep) compute(ctx context.Context, cases []int) (err error) {
	if len(cases) == 0 {
		return nil
	}
	if s.Store != nil {
		if err := s.Store.begin(); err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, s.Store.end()) }()
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var next atomic.Int64
	var workers sync.WaitGroup
	t, failures := s.newTally(len(cases)), make([]error, min(s.Workers, len(cases)))
	for w := range failures {
		workers.Go(func() {
			if failures[w] = s.work(ctx, cases, &next, t); failures[w] != nil {
				stop()
			}
		})
	}
	ended := make(chan struct{})
	go func() { workers.Wait(); close(ended) }()
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ended:
			return cmp.Or(failures...)
		case <-ticker.C:
			s.show(t, "")
		}
	}
}

// work takes the next case until there is none.
func (s *Sweep) work(ctx context.Context, cases []int, next *atomic.Int64, t *tally) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v; please report it, with the script that caused it", cause)
		}
	}()
	worker, err := s.NewWorker(ctx)
	if err != nil {
		return err
	}
	defer worker.Close()
	for at := int(next.Add(1)) - 1; at < len(cases) && ctx.Err() == nil; at = int(next.Add(1)) - 1 {
		outcome, err := worker.Run(cases[at])
		if err != nil || outcome.Status == Pending {
			return err
		}
		s.Outcomes[cases[at]] = outcome
		if t.count(outcome); s.Store != nil {
			if err := s.Store.add(s.Grid.Key(cases[at]), outcome); err != nil {
				return err
			}
		}
	}
	return nil
}
