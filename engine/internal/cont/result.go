package cont

import "sync"

// Result is something that is computed for a solution when it is first needed, and then kept. Each is a variable
// of the package that computes it. A failure is not kept.
type Result[T any] struct {
	_ byte // gives each variable an address of its own
}

// results holds what has been computed for one solution, however that is marked.
type results struct {
	lock    sync.Mutex
	entries []any // each is an *entry[T]
	// admitted marks a solution that has passed the gate. It is set before the solution is shared.
	admitted bool
}

type entry[T any] struct {
	of    *Result[T]
	lock  sync.Mutex
	done  bool
	value T
}

func (r *Result[T]) entry(s *Solution) *entry[T] {
	s.results.lock.Lock()
	defer s.results.lock.Unlock()
	for _, candidate := range s.results.entries {
		if e, fits := candidate.(*entry[T]); fits && e.of == r {
			return e
		}
	}
	e := &entry[T]{of: r}
	s.results.entries = append(s.results.entries, e)
	return e
}

// Get gives the result, which it computes if it is not yet known.
func (r *Result[T]) Get(s *Solution, compute func() (T, error)) (value T, err error) {
	e := r.entry(s)
	e.lock.Lock()
	defer e.lock.Unlock()
	if !e.done {
		e.value, err = compute()
		e.done = err == nil
	}
	return e.value, err
}

// Known gives the result if it has been computed.
func (r *Result[T]) Known(s *Solution) (T, bool) {
	e := r.entry(s)
	e.lock.Lock()
	defer e.lock.Unlock()
	return e.value, e.done
}

// Set gives a result that was found by the way, unless it is known already.
func (r *Result[T]) Set(s *Solution, value T) {
	_, _ = r.Get(s, func() (T, error) { return value, nil })
}
