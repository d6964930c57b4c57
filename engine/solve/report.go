// Package solve finds a model's equilibria, orbits, waves, fronts and solutions of boundary value
// problems, follows them through parameters, and locates the points at which they change.
//
// Solutions and branches are immutable and safe for concurrent use. Long work stops when its
// context is cancelled.
package solve

import (
	"context"
	"fmt"
	"sync"
)

// Reporter hears about work in hand. Either function may be nil.
type Reporter struct {
	// Progress is called often, with a function that describes how far the work is.
	Progress func(describe func() string)
	// Warn is told of a result that is incomplete or less accurate than was asked.
	Warn func(message string)
}

type reporterKey struct{}

// WithReporter returns a context under which work is reported.
func WithReporter(ctx context.Context, r Reporter) context.Context {
	return context.WithValue(ctx, reporterKey{}, r)
}

func progress(ctx context.Context, describe func() string) {
	if r, _ := ctx.Value(reporterKey{}).(Reporter); r.Progress != nil {
		r.Progress(describe)
	}
}

func warn(ctx context.Context, message string) {
	if r, _ := ctx.Value(reporterKey{}).(Reporter); r.Warn != nil {
		r.Warn(message)
	}
}

// memo holds a result that is computed when it is first needed. A failure is not kept.
type memo[T any] struct {
	lock  sync.Mutex
	done  bool
	value T
}

func (m *memo[T]) get(compute func() (T, error)) (value T, err error) {
	m.lock.Lock()
	defer m.lock.Unlock()
	if !m.done {
		m.value, err = compute()
		m.done = err == nil
	}
	return m.value, err
}

// known gives the result if it has been computed.
func (m *memo[T]) known() (T, bool) {
	m.lock.Lock()
	defer m.lock.Unlock()
	return m.value, m.done
}

// set gives a memo that is not yet shared its result.
func (m *memo[T]) set(value T) { m.value, m.done = value, true }

// Undefined is the error of asking a solution for something that it does not have.
type Undefined struct{ What, Why string }

func (e *Undefined) Error() string { return fmt.Sprintf("there is no %s here: %s", e.What, e.Why) }
