package main

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/rpslua/rpslua/internal/atomicfile"
)

// exit ends the program, and leaves no temporary file of a save that is in progress.
func exit(status int) {
	atomicfile.Abandon()
	os.Exit(status)
}

// watchTermination tidies up before SIGTERM or SIGHUP ends the program. A signal that is ignored,
// as under nohup, stays so.
func watchTermination() {
	signals := make(chan os.Signal, 1)
	for _, fatal := range []os.Signal{syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(fatal) {
			signal.Notify(signals, fatal)
		}
	}
	go func() {
		received := <-signals
		atomicfile.Abandon()
		dieOf(received)
	}()
}

// dieOf lets a signal take its usual effect, so that a shell or Slurm sees the true cause.
func dieOf(received os.Signal) {
	signal.Reset(received)
	self, err := os.FindProcess(os.Getpid())
	if err == nil && self.Signal(received) == nil {
		time.Sleep(time.Second) // another thread may be the one to take it
	}
	os.Exit(statusSignalled + int(received.(syscall.Signal)))
}
