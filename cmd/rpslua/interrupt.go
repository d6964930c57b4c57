package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/rpslua/rpslua/internal/terminal"
)

// patience is how long work may take to stop before another Ctrl-C ends the
// program. A hasty double press must not cost the session.
const patience = 2 * time.Second

// interrupts turns Ctrl-C into the cancellation of the work in hand.
type interrupts struct {
	stderr io.Writer

	mutex   sync.Mutex
	cancel  context.CancelFunc // nil while there is no work
	timer   *time.Timer        // runs from the first Ctrl-C
	overdue bool
}

func watchInterrupts(stderr io.Writer) *interrupts {
	in := &interrupts{stderr: stderr}
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGQUIT)
	go func() {
		for received := range signals {
			if received == syscall.SIGQUIT { // Go would print its goroutines
				exit(statusQuit)
			}
			in.interrupt()
		}
	}()
	return in
}

func (in *interrupts) begin() context.Context {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	ctx, cancel := context.WithCancel(context.Background())
	in.cancel = cancel
	return ctx
}

func (in *interrupts) end() {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	if in.timer != nil {
		in.timer.Stop()
		if terminal.Is(os.Stderr) {
			fmt.Fprintln(in.stderr) // after the terminal's ^C
		}
	}
	in.cancel()
	in.cancel, in.timer, in.overdue = nil, nil, false
}

func (in *interrupts) interrupt() {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	switch {
	case in.overdue, in.cancel == nil && !terminal.Is(os.Stdin):
		exit(statusInterrupted)
	case in.cancel != nil && in.timer == nil:
		in.cancel()
		in.timer = time.AfterFunc(patience, in.losePatience)
	}
}

func (in *interrupts) losePatience() {
	in.mutex.Lock()
	defer in.mutex.Unlock()
	if in.overdue = in.timer != nil; in.overdue {
		fmt.Fprintln(in.stderr, "\nStill stopping. Press Ctrl-C again to quit rpslua.")
	}
}
