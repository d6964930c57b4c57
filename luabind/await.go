package luabind

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rpslua/rpslua/internal/lua51"
)

const (
	// progressTick is how often work that is awaited is shown to be alive.
	progressTick = 100 * time.Millisecond
	// tidyingTime is how long cancelled work may take to end, before it is left to do so unwatched.
	tidyingTime = 200 * time.Millisecond
)

// await does work that needs no Lua on another goroutine, and raises its error. So progress shows,
// and Ctrl-C is obeyed, even while the work is in a library's encoder or waits for a disk or a pipe.
// The work should still end with its context, and must then change nothing.
func await[T any](c *call, doing string, work func(ctx context.Context) (T, error)) T {
	return finish(newTask(c, doing), work)
}

// task is awaited work that comes back to Lua's goroutine for some of its steps.
type task struct {
	c     *call
	doing string
	steps chan func()
}

func newTask(c *call, doing string) *task { return &task{c, doing, make(chan func())} }

// inLua has a step run by the goroutine that awaits the task. If the step raises an error, ctx ends.
func (t *task) inLua(ctx context.Context, step func()) error {
	done := make(chan struct{})
	select {
	case t.steps <- func() { step(); close(done) }:
	case <-ctx.Done():
		return ctx.Err()
	}
	select {
	case <-done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func finish[T any](t *task, work func(ctx context.Context) (T, error)) T {
	ctx, cancel := context.WithCancel(lua51.WorkContext(t.c.L))
	defer cancel()
	var result T
	ended := make(chan error, 1)
	go func() {
		var err error
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("internal error: %v; please report it, with the script that caused it", cause)
			}
			ended <- err
		}()
		result, err = work(ctx)
	}()
	err := t.wait(ctx, ended)
	t.c.poll()
	t.c.check(err)
	return result
}

func (t *task) wait(ctx context.Context, ended <-chan error) error {
	ticker := time.NewTicker(progressTick)
	defer ticker.Stop()
	for ctx.Err() == nil {
		select {
		case err := <-ended:
			return err
		case step := <-t.steps:
			step()
		case <-ticker.C:
			t.c.showProgress(t.doing)
		case <-ctx.Done():
		}
	}
	select {
	case err := <-ended:
		return errors.Join(ctx.Err(), err)
	case <-time.After(tidyingTime):
		return ctx.Err()
	}
}

func (c *call) showProgress(doing string) {
	if c.Progress != nil {
		c.Progress(func() string { return doing })
	}
}

// poll raises an error after Ctrl-C, or once memory has run out. It is cheap enough for any loop.
func (c *call) poll() {
	ctx := lua51.WorkContext(c.L)
	if ctx.Err() != nil {
		lua51.Raise(c.L, context.Cause(ctx))
	}
}
