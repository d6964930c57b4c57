package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"
)

// outcome is what a process printed and used.
type outcome struct {
	stdout, stderr     string
	values             []float64
	seconds, megabytes float64
	// marked is the time from its first write on standard error to its last.
	marked float64
}

func better(best, next outcome) outcome {
	if best.seconds == 0 || next.seconds < best.seconds {
		return next
	}
	return best
}

// numbers gives the words of a text if all are numbers.
func numbers(text string) (values []float64) {
	for word := range strings.FieldsSeq(text) {
		value, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return nil
		}
		values = append(values, value)
	}
	return values
}

// stopwatch notes when it is written to.
type stopwatch struct {
	text        []byte
	first, last time.Time
}

func (s *stopwatch) Write(data []byte) (int, error) {
	if s.last = time.Now(); s.text == nil {
		s.first = s.last
	}
	s.text = append(s.text, data...)
	return len(data), nil
}

func run(folder string, command ...string) (outcome, error) {
	var stdout bytes.Buffer
	var stderr stopwatch
	process := exec.Command(command[0], command[1:]...)
	process.Dir, process.Stdout, process.Stderr = folder, &stdout, &stderr
	if slices.Contains(command, "auto-07p") { // it needs the system's Python
		process.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "PATH=/usr/bin:"+os.Getenv("PATH"))
	}
	start := time.Now()
	if err := process.Run(); err != nil {
		return outcome{}, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, stderr.text)
	}
	return outcome{stdout.String(), string(stderr.text), numbers(stdout.String()),
		time.Since(start).Seconds(), peakMegabytes(process.ProcessState), stderr.last.Sub(stderr.first).Seconds()}, nil
}
