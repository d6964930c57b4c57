//go:build unix

package main

import (
	"os"
	"os/exec"
	signals "os/signal"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

const saveAFrame = `local heat = rps.pde{vars = {"u"}, rhs = function(u) return {rps.laplacian(u.u)} end}
local frame = heat:simulate{size = {1, 1}, grid = 256, initial = {u = 3}, t_end = 0}.last
for _ = 1, count do rps.save("frame.csv", frame) end`

func temporaries(folder string) []string {
	paths, _ := filepath.Glob(filepath.Join(folder, ".*.tmp"))
	return paths
}

// saver is a process that saves over and over.
type saver struct {
	*exec.Cmd
	t *testing.T
}

// startSaver gives one that is stopped in the middle of a save.
func startSaver(t *testing.T, folder string, launcher ...string) saver {
	t.Helper()
	words := append(launcher, "rpslua", "-e", "count = 1e9", "-e", saveAFrame)
	s := saver{exec.CommandContext(t.Context(), words[0], words[1:]...), t}
	s.Dir = folder
	if err := s.Start(); err != nil {
		t.Fatal(err)
	}
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); s.signal(syscall.SIGCONT) {
		time.Sleep(2 * time.Millisecond)
		s.signal(syscall.SIGSTOP)
		var status syscall.WaitStatus
		if _, err := syscall.Wait4(s.Process.Pid, &status, syscall.WUNTRACED, nil); err != nil || !status.Stopped() {
			t.Fatalf("the saver has not stopped: %v, %v", status, err)
		}
		for _, path := range temporaries(folder) {
			if info, err := os.Stat(path); err == nil && info.Size() > 0 {
				return s
			}
		}
	}
	t.Fatal("no save began")
	return s
}

func (s saver) signal(sequence ...os.Signal) {
	for _, signal := range sequence {
		if err := s.Process.Signal(signal); err != nil {
			s.t.Fatal(err)
		}
	}
}

func (s saver) end() syscall.WaitStatus {
	_ = s.Wait() // the status says more
	return s.ProcessState.Sys().(syscall.WaitStatus)
}

func TestSignalsLeaveNoTemporaryFile(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGHUP, syscall.SIGINT, syscall.SIGQUIT} {
		if signal == syscall.SIGHUP && signals.Ignored(signal) {
			continue // the saver would inherit that
		}
		folder := t.TempDir()
		s := startSaver(t, folder)
		s.signal(signal, syscall.SIGCONT)
		status := s.end()
		if status.Signal() != signal && status.ExitStatus() != statusSignalled+int(signal) || temporaries(folder) != nil {
			t.Errorf("%v: it ends with %v, and leaves %v", signal, s.ProcessState, temporaries(folder))
		}
	}
}

func TestHangUpStaysIgnoredUnderNohup(t *testing.T) {
	t.Parallel()
	s := startSaver(t, t.TempDir(), "sh", "-c", `trap "" HUP; exec "$@"`, "sh")
	s.signal(syscall.SIGHUP, syscall.SIGTERM, syscall.SIGCONT)
	if status := s.end(); status.Signal() != syscall.SIGTERM {
		t.Errorf("it ends with %v", s.ProcessState)
	}
}

func TestASaveClearsWhatAKillLeftAndNothingElse(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	saveOnce := func() {
		once := exec.Command("rpslua", "-e", "count = 1", "-e", saveAFrame)
		once.Dir = folder
		if output, err := once.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
	}
	s := startSaver(t, folder)
	saveOnce()
	if len(temporaries(folder)) != 1 {
		t.Error("the file of a save in progress was removed")
	}
	s.signal(syscall.SIGKILL)
	s.end()
	saveOnce()
	if left := temporaries(folder); left != nil {
		t.Errorf("%v is left", left)
	}
}
