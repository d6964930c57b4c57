package sweep

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"github.com/rpslua/rpslua/internal/atomicfile"
)

// plan tells the tasks of a job array what to do. Each runs the script again, and does its share when
// it comes to the sweep that the plan is for.
type plan struct {
	Version int               `json:"version"`
	Name    string            `json:"name"`
	Grid    string            `json:"grid"`
	Code    map[string]string `json:"code"`
	Tasks   int               `json:"tasks"`
	// Cases are dealt out to the tasks in turn, since neighbours tend to cost the same.
	Cases []int `json:"cases"`

	// folder is in the store.
	folder string
}

const (
	planName     = "plan.json"
	planVariable = "RPSLUA_SWEEP_PLAN"
	// ShareDone is the exit status of a task that has done its share. Any other script would end with 0 too.
	ShareDone = 86
)

// taskScript takes the plan, the working folder and the command as arguments.
var taskScript = fmt.Sprintf(`#!/bin/sh
export %s="$1"
cd "$2" || exit
shift 2
"$@"
status=$?
[ $status = %d ] && exit 0
[ $status = 0 ] && echo "the script ended without coming to the sweep; it must take the same way each time, with the same cases" && exit 1
exit $status
`, planVariable, ShareDone)

func (p *plan) scriptPath() string { return filepath.Join(p.folder, "task.sh") }

func (p *plan) path() string { return filepath.Join(p.folder, planName) }

func (p *plan) write() error {
	if err := os.Mkdir(p.folder, 0o777); err != nil {
		return cannotWrite(err)
	}
	if err := os.WriteFile(p.scriptPath(), []byte(taskScript), 0o666); err != nil {
		return cannotWrite(err)
	}
	return atomicfile.Write(context.Background(), p.path(), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(p)
	})
}

func readPlan(path string) (*plan, error) {
	p := &plan{folder: filepath.Dir(path)}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the plan of the sweep: %w; the store must be on a disk that all nodes share", err)
	} else if err := json.Unmarshal(text, p); err != nil || p.Version != storeVersion || p.Tasks < 1 {
		return nil, fmt.Errorf("%s is damaged, or from another version of rpslua; run the sweep again", path)
	}
	return p, nil
}

func (p *plan) share(task int) (cases []int) {
	for at := task; at < len(p.Cases); at += p.Tasks {
		cases = append(cases, p.Cases[at])
	}
	return cases
}

// Task is this process's part in a job array.
type Task struct {
	planPath, number string
}

// OwnTask gives nil unless the process is a task. The commands that it starts afterwards are none.
func OwnTask() *Task {
	path := os.Getenv(planVariable)
	if path == "" {
		return nil
	}
	_ = os.Unsetenv(planVariable) // the name is valid
	return &Task{path, os.Getenv("SLURM_ARRAY_TASK_ID")}
}

// RunTask does a task's share, and reports false if the task is for another sweep.
func (s *Sweep) RunTask(ctx context.Context, task *Task) (bool, error) {
	p, err := readPlan(task.planPath)
	if err != nil {
		return true, err
	}
	planned, _ := os.Stat(filepath.Dir(p.folder))
	if own, err := os.Stat(s.Store.Folder); err != nil || !os.SameFile(own, planned) || p.Grid != s.Grid.digest() {
		return false, nil
	}
	if names := differences(p.Code, s.Store.Code); names != nil {
		return true, fmt.Errorf("the script differs from the one that submitted this task, in %s; "+
			"do not edit it while the sweep waits, nor let `run` depend on the clock or the machine", enumerate(names))
	}
	number, err := strconv.Atoi(task.number)
	if err != nil || number < 0 {
		return true, fmt.Errorf("%s is set outside a job array; unset it", planVariable)
	}
	if err := s.load(); err != nil {
		return true, err
	}
	var cases []int
	for _, i := range p.share(number) {
		if i < 0 || i >= len(s.Outcomes) {
			return true, fmt.Errorf("%s is damaged; run the sweep again", p.path())
		} else if s.Outcomes[i].Status != Done { // Slurm may have requeued the task
			cases = append(cases, i)
		}
	}
	if err := s.compute(ctx, cases); err != nil {
		return true, err
	}
	return true, ctx.Err()
}

// Recall gives a task the outcomes that the submitting script had from an earlier sweep, failures included.
func (s *Sweep) Recall(ctx context.Context) error {
	if err := s.load(); err != nil {
		return err
	}
	var missing []int
	for i, o := range s.Outcomes {
		if o.Status == Pending {
			missing = append(missing, i)
		}
	}
	return s.compute(ctx, missing)
}
