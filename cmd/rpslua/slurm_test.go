//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// newSlurmFolder uses only the private Slurm of .ci/slurm, never a cluster that the machine may belong to.
func newSlurmFolder(t *testing.T) sweepFolder {
	const missing = "there is no Slurm for tests: run .ci/slurm start FOLDER as root, and source FOLDER/env"
	if os.Getenv("RPSLUA_TEST_SLURM") == "" && os.Getenv("CI") == "true" {
		t.Fatal(missing)
	} else if os.Getenv("RPSLUA_TEST_SLURM") == "" {
		t.Skip(missing)
	}
	f := newSweepFolder(t)
	t.Cleanup(func() {
		for _, job := range f.jobs("%i") {
			_ = exec.Command("scancel", job).Run() // it may just have ended
		}
	})
	return f
}

func (f sweepFolder) command(name string, args ...string) string {
	f.Helper()
	output, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		f.Fatalf("%s: %v\n%s", name, err, output)
	}
	return string(output)
}

// jobs describes the folder's tasks that are queued or running, or are in the given states.
func (f sweepFolder) jobs(format string, options ...string) (jobs []string) {
	for line := range strings.Lines(f.command("squeue", append(options, "--array", "--noheader", "--format="+format+"\t%Z")...)) {
		if job, folder, _ := strings.Cut(line, "\t"); strings.HasPrefix(folder, f.path) {
			jobs = append(jobs, job)
		}
	}
	return jobs
}

func TestSlurmGivesTheSameRowsWithinTheArrayLimit(t *testing.T) {
	f := newSlurmFolder(t)
	f.write("fail-2", "")
	const options = `slurm = {partition = "main", time = 5, tasks = 8, max_running = 4, memory = "100M"}`
	rows := f.start("store", options).end(0, "allows 5 tasks", "1 of 8 cases failed")
	if !strings.Contains(rows, "2\ttold to fail\n") || f.started() != "1 2 3 4 5 6 7 8" {
		t.Errorf("it started %s, and gave\n%s", f.started(), rows)
	}
	f.remove("fail-2", "started")
	f.expectRows(f.start("store", options).end(0))
	f.expectRows(f.start("store").end(0))
	if jobs := f.jobs("%P %l %m", "--states=all"); f.started() != "2" || len(jobs) != 6 || jobs[0] != "main 5:00 100M" {
		t.Errorf("the later runs started %s, and the jobs were %q", f.started(), jobs)
	}
}

func TestSlurmTakesPathsAndValuesAsText(t *testing.T) {
	f := newSlurmFolder(t)
	const comment = "a b; $(echo c) `echo d` 'e'"
	for _, store := range []string{`-my "100%j" $HOME's; *`, `back\slash %a`} {
		f.expectRows(f.start(store, `slurm = {tasks = 1, options = {"--comment=`+comment+`"}}`).end(0))
		if entries, err := os.ReadDir(filepath.Join(f.path, store)); len(entries) != 2 {
			t.Errorf("%s has %v, %v", store, entries, err)
		}
	}
	if jobs := f.jobs("%k", "--states=all"); len(jobs) != 2 || jobs[0] != comment {
		t.Errorf("the comments are %q", jobs)
	}
}

func TestSlurmRefusalIsReported(t *testing.T) {
	newSlurmFolder(t).start("store", `slurm = {partition = "no such"}`).end(statusError, "sbatch failed", "no such")
}

func TestSlurmTasksThatEndEarlyAreReported(t *testing.T) {
	f := newSlurmFolder(t)
	f.write("hold-4", "")
	f.write("hold-5", "")
	p := f.start("store", "slurm = {tasks = 3, max_running = 2, time = 5}")
	f.untilStarted("1 2 4 5")
	job := f.jobs("%F")[0]
	f.command("scancel", job+"_2")
	f.command("scancel", job+"_0")
	// A limit that is already past spares the wait of a minute.
	f.command("scontrol", "update", "JobId="+job+"_1", "EndTime=now+1")
	rows := p.end(0, "3 of 3 tasks ended early", "task 0 was cancelled", "task 1 timed out", "task 2 was cancelled")
	if !strings.Contains(rows, "8\tSlurm task 1 timed out") {
		t.Errorf("the rows are\n%s", rows)
	}
	f.remove("hold-4", "hold-5", "started")
	if f.expectRows(f.start("store", "slurm = {tasks = 2}").end(0)); f.started() != "3 4 5 6 7 8" {
		t.Errorf("the second run started %s", f.started())
	}
}

func TestSlurmArrayIsCancelledByCtrlC(t *testing.T) {
	f := newSlurmFolder(t)
	f.write("hold-1", "")
	p := f.start("store", "slurm = {tasks = 2, max_running = 1}")
	f.untilStarted("1")
	p.signal(os.Interrupt).end(statusInterrupted, "")
	if f.until("an empty queue", func() bool { return f.jobs("%i") == nil }); f.started() != "1" {
		t.Errorf("it started %s", f.started())
	}
}

func TestSlurmArrayIsRejoinedAfterAKill(t *testing.T) {
	f := newSlurmFolder(t)
	f.write("hold-2", "")
	p := f.start("store", "slurm = {tasks = 1}")
	f.untilStarted("1 2")
	p.signal(os.Kill).end(-1)
	f.write("sweep.lua", `io.open("back", "w"):close()`+sweepScript)
	p = f.start("store", "slurm = {tasks = 1}")
	f.until("the second run", func() bool { _, err := os.Stat(filepath.Join(f.path, "back")); return err == nil })
	f.remove("hold-2")
	if f.expectRows(p.end(0)); len(f.jobs("%i", "--states=all")) != 1 || f.started() != "1 2 3 4 5 6 7 8" {
		t.Errorf("the jobs were %q, and started %s", f.jobs("%i", "--states=all"), f.started())
	}
}

func TestSlurmSweepsFollowEachOther(t *testing.T) {
	f := newSlurmFolder(t)
	f.write("sweep.lua", `
local first = rps.sweep{over = {n = {1, 2}}, store = "first", slurm = {}, run = function(case)
  io.open("started", "a"):write(case.n, "\n")
  return {x = assert(case.n == 1 and 10, "no")}
end}
local ok, second = pcall(rps.sweep, {over = {n = {1, 2}}, store = "second", slurm = {cpus = 2}, run = function(case)
  return {x = first[case.n].x or first[case.n].error, task = os.getenv("SLURM_ARRAY_TASK_ID")}
end})
io.open("started", "a"):write("end\n")
print(ok, second[1].x, second[2].x, second[2].task)`)
	if got := f.start().end(0, "1 of 2 cases failed"); got != "true\t10\tsweep.lua:4: no\t1\n" || f.started() != "1 2 end" {
		t.Errorf("it started %s, and gave %q", f.started(), got)
	}
}

func TestSlurmTaskThatGoesAnotherWayIsReported(t *testing.T) {
	f := newSlurmFolder(t)
	for difference, want := range map[string]string{
		"offset = 1":        "differs from the one that submitted this task, in offset",
		"return":            "ended without coming to the sweep",
		"error('no input')": "sweep.lua:2: no input",
	} {
		f.write("sweep.lua", "local offset = 0\nif os.getenv('SLURM_JOB_ID') then "+difference+" end\n"+
			"rps.sweep{over = {n = {1}}, store = 'store', slurm = {}, run = function() return {x = offset} end}")
		f.start().end(0, "task 0 ended as FAILED", want)
	}
}
