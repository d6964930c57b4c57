// Package slurm submits, watches and cancels job arrays with Slurm's commands. Every value is an
// argument of its own, and none passes through a shell.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rpslua/rpslua/internal/lazy"
)

const commandTimeout = 2 * time.Minute

// ErrMissing is the error of a machine without Slurm's commands.
var ErrMissing = errors.New("it is not on the PATH; run the script on a cluster's login node, or leave out `slurm` to use this machine")

func run(ctx context.Context, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	command := exec.CommandContext(ctx, name, args...)
	// A user's defaults would filter the jobs that are listed or cancelled, or make sbatch wait.
	command.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SCANCEL_") || strings.HasPrefix(setting, "SBATCH_WAIT=")
	})
	// Only sbatch reads this variable, and the others must look where it has put the job.
	if clusters := os.Getenv("SBATCH_CLUSTERS"); clusters != "" && os.Getenv("SLURM_CLUSTERS") == "" && (name == "squeue" || name == "scancel") {
		command.Env = append(command.Env, "SLURM_CLUSTERS="+clusters)
	}
	var complaint bytes.Buffer
	command.Stderr = &complaint
	output, err := command.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("cannot run %s: %w", name, ErrMissing)
	case err != nil && complaint.Len() > 0:
		return "", fmt.Errorf("%s failed: %s", name, strings.TrimSpace(complaint.String()))
	case err != nil:
		return "", fmt.Errorf("%s failed: %w", name, err)
	}
	return string(output), nil
}

// MaxTasks gives the most tasks that the cluster allows in one array.
func MaxTasks(ctx context.Context) (int, error) {
	config, err := run(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	return maxTasks(config)
}

var arrayLimit = lazy.Regexp(`(?mi)^(?:MaxArraySize\s*=\s*|SchedulerParameters\s*=.*\bmax_array_tasks=)(\d{1,9})`)

func maxTasks(config string) (int, error) {
	var limits []int
	for _, match := range arrayLimit().FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1]) // it has only digits
		limits = append(limits, limit)
	}
	if limits == nil {
		return 1001, nil // Slurm's default
	} else if slices.Min(limits) == 0 {
		return 0, errors.New("this cluster allows no job arrays; leave out `slurm`, and submit the script itself with sbatch")
	}
	return slices.Min(limits), nil
}

// Array is a job whose tasks are numbered from 0.
type Array struct {
	// Name must be unique, since the array is found by it.
	Name string
	// MaxRunning, unless it is 0, bounds the tasks that run at once.
	Tasks, MaxRunning int
	// Options are for sbatch, as in "--time=10".
	Options []string
	// Folder is where the tasks start, and write their logs.
	Folder string
	// Command is a batch script's path, and its arguments.
	Command []string
}

// LogPath is the file that has the output of a task of the array in a folder.
func LogPath(folder string, task int) string {
	if strings.Contains(folder, `\`) {
		return filepath.Join(folder, "tasks.log")
	}
	return filepath.Join(folder, fmt.Sprintf("task-%d.log", task))
}

// logPattern escapes the folder. Slurm expands % anywhere in the path, unless that has a backslash, and then nowhere.
func logPattern(folder string) string {
	if strings.Contains(folder, `\`) {
		return strings.ReplaceAll(LogPath(folder, 0), `\`, `\\`)
	}
	return filepath.Join(strings.ReplaceAll(folder, "%", "%%"), "task-%a.log")
}

var reservedOptions = []string{"--array", "--job-name", "--chdir", "--output", "--error", "--wrap", "--wait", "--test-only", "--clusters"}

// CheckOption refuses an option for sbatch that is malformed, or that would get in Submit's way.
// Sbatch takes any unique beginning of a name for the whole.
func CheckOption(option string) error {
	if name, _, _ := strings.Cut(option, "="); len(name) < 3 || !strings.HasPrefix(name, "--") || strings.ContainsAny(name, " \t\n") {
		return fmt.Errorf("%q is not one long option of sbatch; write it as in \"--gres=gpu:1\"", option)
	} else if slices.ContainsFunc(reservedOptions, func(reserved string) bool { return strings.HasPrefix(reserved, name) }) {
		return fmt.Errorf("%s cannot be given, since the sweep submits and watches the array itself; leave it out", name)
	}
	return nil
}

// Submit queues the array.
func (a Array) Submit(ctx context.Context) error {
	indices := fmt.Sprintf("0-%d", a.Tasks-1)
	if a.MaxRunning > 0 {
		indices += "%" + strconv.Itoa(a.MaxRunning)
	}
	log := logPattern(a.Folder)
	// An option of the user's that lacks its value takes the next word, so the least needed comes first.
	own := []string{"--open-mode=append", "--array=" + indices, "--job-name=" + a.Name, "--chdir=" + a.Folder, "--output=" + log, "--error=" + log}
	_, err := run(ctx, "sbatch", slices.Concat(a.Options, own, a.Command)...)
	return err
}

// Task is what Slurm knows of a task.
type Task struct {
	// Job is the array's number. State is as in "RUNNING", and Reason says why it is pending.
	Job, State, Reason string
}

// Ended reports whether the task will not run again.
func (t Task) Ended() bool {
	return slices.Contains([]string{"COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "NODE_FAIL", "PREEMPTED", "BOOT_FAIL", "DEADLINE", "OUT_OF_MEMORY"}, t.State)
}

// Waiting reports whether the task is in the queue, for the first time or again.
func (t Task) Waiting() bool {
	return slices.Contains([]string{"PENDING", "REQUEUED", "REQUEUE_FED", "REQUEUE_HOLD", "RESV_DEL_HOLD", "SPECIAL_EXIT"}, t.State)
}

// lastingReason matches those of Slurm's job reason codes that waiting does not end.
var lastingReason = lazy.Regexp(strings.Join([]string{
	// Holds. Slurm words some of them freely, as in "launch failed requeued held".
	`^JobHeld|^JobHold|[ _]held\b`,
	// A request that is not allowed, or cannot be met.
	`^Partition|^Invalid|NotAllowed$|^(BadConstraints|DependencyNeverSatisfied|ReservationDeleted|DeadLine)`,
	// A limit for each job or node, unlike one for each user or account.
	`^(Assoc|QOS)Max.*Per(Job|Node)|^QOSMin|^MaxMemPerLimit`,
	// An allowance that is spent. One of RunMinutes comes back as other jobs end.
	`^(Assoc|QOS)Grp(Wall|(BB|Billing|CPU|Energy|GRES|License|Mem|Memory|Node|Unknown)Minutes)|^(Association|QOS)TimeLimit`,
	// Faults that need an administrator.
	`^(JobLaunchFailure|SystemFailure|BurstBufferOperation|NodeDown|FrontEndDown)|^ReqNodeNotAvail.*UnavailableNodes`,
}, "|"))

// Stuck reports whether the task waits until somebody steps in.
func (t Task) Stuck() bool {
	return t.Waiting() && (lastingReason().MatchString(t.Reason) || strings.HasSuffix(t.State, "_HOLD") || t.State == "SPECIAL_EXIT")
}

func selection(name string) []string {
	return []string{"--name=" + name, "--user=" + strconv.Itoa(os.Getuid())}
}

// Tasks gives an array's tasks by number. Slurm forgets a task some minutes after its end, and at once
// if it is cancelled before its start.
func Tasks(ctx context.Context, name string) (map[int]Task, error) {
	listing, err := run(ctx, "squeue", append(selection(name), "--all", "--array", "--states=all", "--noheader", "--format=%K|%F|%T|%r")...)
	if err != nil {
		return nil, err
	}
	tasks := map[int]Task{}
	for line := range strings.Lines(listing) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 4)
		if number, err := strconv.Atoi(fields[0]); err == nil && len(fields) == 4 {
			tasks[number] = Task{fields[1], fields[2], fields[3]}
		}
	}
	return tasks, nil
}

// Cancel ends all of an array's tasks.
func Cancel(ctx context.Context, name string) error {
	_, err := run(ctx, "scancel", selection(name)...)
	return err
}
