// Command bench times rpslua beside AUTO and FFTW in one run, checks that their answers agree, and
// prints the tables of docs/performance.md. Run it from the project's root, on a quiet machine:
//
//	go run ./bench
//
// It needs Debian's auto-07p, gfortran, python3-numpy, gcc and libfftw3-dev.
package main

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// rounds is the number of times that each side runs, in turns. The best time counts.
const rounds = 5

type bench struct{ folder, rpslua string }

func main() {
	log.SetFlags(0)
	folder, err := os.MkdirTemp("", "bench")
	if err != nil {
		log.Fatal(err)
	}
	b := bench{folder, filepath.Join(folder, "rpslua")}
	err = os.CopyFS(folder, os.DirFS("bench"))
	if err == nil {
		err = b.compareAll()
	}
	if _ = os.RemoveAll(folder); err != nil {
		log.Fatal(err)
	}
}

func (b bench) compareAll() error {
	for _, build := range [][]string{
		{"go", "build", "-o", b.rpslua, "./cmd/rpslua"},
		{"go", "build", "-o", filepath.Join(b.folder, "empty"), "./bench/baselines/empty"},
		{"gcc", "-O3", "-march=native", "-o", filepath.Join(b.folder, "etd_fftw"), "bench/baselines/etd_fftw.c", "-lfftw3", "-lm"},
	} {
		if _, err := run(".", build...); err != nil {
			return err
		}
	}
	fmt.Print("| task | baseline | rpslua | times as fast | peak memory |\n|---|---|---|---|---|\n")
	for _, compare := range []func() error{b.compareContinuation, b.compareSteps, b.compareStart, b.printGrowth, printBandwidth} {
		if err := compare(); err != nil {
			return err
		}
	}
	return nil
}

func duration(seconds float64) string {
	switch {
	case seconds < 1e-3:
		return fmt.Sprintf("%.3g µs", seconds*1e6)
	case seconds < 1:
		return fmt.Sprintf("%.3g ms", seconds*1e3)
	}
	return fmt.Sprintf("%.3g s", seconds)
}

// row prints a line of the table, if the two sides' answers agree to a relative tolerance.
func row(task string, baseline, ours outcome, tol float64) error {
	if len(baseline.values) != len(ours.values) {
		return fmt.Errorf("%s: the answers differ: %v and %v", task, baseline.values, ours.values)
	}
	for i, want := range baseline.values {
		if !(math.Abs(ours.values[i]-want) <= tol*max(1, math.Abs(want))) {
			return fmt.Errorf("%s: the answers differ: %v and %v", task, baseline.values, ours.values)
		}
	}
	fmt.Printf("| %s | %s | %s | %.3g | %.0f MB |\n", task, duration(baseline.seconds), duration(ours.seconds), baseline.seconds/ours.seconds, ours.megabytes)
	return nil
}

func (b bench) compareContinuation() error {
	tasks := []struct{ name, title string }{
		{"eckhaus-point", "the Eckhaus point from nothing"}, {"eckhaus-curve", "that, then its curve to L = 60 both ways"},
		{"long-wave", "the wave of length 200 from nothing"}, {"lorenz", "Lorenz orbits with multipliers, to period 10"},
		{"reactor", "the same for the A → B reactor"},
	}
	auto, ours := map[string]outcome{}, map[string]outcome{}
	for range rounds {
		for _, command := range []string{"auto-07p rps.auto", "env TASK=lorenz auto-07p orbits.auto", "env TASK=reactor auto-07p orbits.auto"} {
			result, err := run(filepath.Join(b.folder, "baselines"), strings.Fields(command)...)
			if err != nil {
				return err
			}
			for line := range strings.Lines(result.stderr) {
				name, rest, _ := strings.Cut(line, " ")
				if values := numbers(rest); len(values) > 1 {
					auto[name] = better(auto[name], outcome{seconds: values[0], values: values[1:]})
				}
			}
		}
		for _, task := range tasks {
			result, err := run(b.folder, b.rpslua, "tasks/"+task.name+".lua")
			if err != nil {
				return err
			}
			ours[task.name] = better(ours[task.name], result)
		}
	}
	curve := auto["eckhaus-curve"]
	curve.seconds += auto["eckhaus-point"].seconds
	auto["eckhaus-curve"] = curve
	for _, task := range tasks {
		if err := row(task.title+" (AUTO)", auto[task.name], ours[task.name], 5e-6); err != nil {
			return err
		}
	}
	return nil
}

func (b bench) compareSteps() error {
	for _, c := range []struct {
		title                     string
		nx, ny, side, steps, many int
	}{
		{"1,536 points", 1536, 1, 300, 10_000, 1}, {"512²", 512, 512, 200, 60, 1}, {"1024²", 1024, 1024, 400, 20, 1},
		{"512², on two threads", 512, 512, 200, 60, 2}, {"1024², on two threads", 1024, 1024, 400, 20, 2},
	} {
		args := strings.Fields(fmt.Sprint(c.nx, c.ny, c.side, 0.005, c.steps))
		var fftw, ours outcome
		for range rounds {
			theirs, err := run(b.folder, append([]string{"./etd_fftw"}, args...)...)
			if err != nil {
				return err
			}
			own, err := run(b.folder, append(append([]string{b.rpslua, "tasks/step.lua"}, args...), strconv.Itoa(c.many))...)
			if err != nil {
				return err
			}
			own.seconds = own.marked / float64(c.steps)
			fftw, ours = better(fftw, outcome{seconds: theirs.values[0] / float64(c.steps), values: theirs.values[1:]}), better(ours, own)
		}
		if err := row("an `etd2rk` step, "+c.title+" (FFTW)", fftw, ours, 1e-8); err != nil {
			return err
		}
	}
	return nil
}

func (b bench) compareStart() error {
	var best [2]outcome
	for range 20 * rounds {
		for side, command := range [][]string{{"./empty"}, {b.rpslua, "-e", ""}} {
			result, err := run(b.folder, command...)
			if err != nil {
				return err
			}
			best[side] = better(best[side], result)
		}
	}
	return row("starting and stopping (an empty Go program)", best[0], best[1], 0)
}

func (b bench) printGrowth() error {
	result, err := run(b.folder, b.rpslua, "--threads", "1", "tasks/growth.lua")
	fmt.Print("\n" + result.stdout)
	return err
}

// printBandwidth gives the limit that memory sets to large simulations.
func printBandwidth() error {
	const size = 256 << 20
	from, to, best := bytes.Repeat([]byte{1}, size), make([]byte, size), time.Hour
	for range rounds {
		start := time.Now()
		copy(to, from)
		best = min(best, time.Since(start))
	}
	_, err := fmt.Printf("\nOne thread copies memory at %.3g GB/s, counting reads and writes.\n", 2*size/1e9/best.Seconds())
	return err
}
