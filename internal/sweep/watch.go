package sweep

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/rpslua/rpslua/internal/slurm"
)

const (
	// The wait between two questions to Slurm grows from the first to the last.
	firstPoll, lastPoll = 250 * time.Millisecond, 15 * time.Second
	// silenceLimit is how long Slurm may fail to answer, and cacheLimit how long a network disk may hide a file.
	silenceLimit, cacheLimit = 30 * time.Minute, 90 * time.Second
)

// watch follows an array.
type watch struct {
	*Sweep
	plan  *plan
	tasks map[int]slurm.Task
	tally *tally
	// answered is when Slurm last answered, and busy when it last had a task that had not ended.
	answered, busy time.Time
	queue          string
	warned         map[string]bool
}

func (w *watch) run(ctx context.Context) error {
	w.busy, w.warned = time.Now(), map[string]bool{}
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	for wait, due := firstPoll, time.Now(); ; w.show(w.tally, w.queue) {
		if !time.Now().Before(due) {
			if over, err := w.poll(ctx); over || err != nil {
				return err
			}
			wait, due = min(wait+wait/8, lastPoll), time.Now().Add(wait)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		}
	}
}

func (w *watch) warnOnce(message string) {
	if !w.warned[message] {
		w.warned[message] = true
		w.Warn(message)
	}
}

func (w *watch) poll(ctx context.Context) (over bool, err error) {
	tasks, err := slurm.Tasks(ctx, w.plan.Name)
	switch {
	case ctx.Err() != nil:
		return true, nil
	case err != nil && (time.Since(w.answered) > silenceLimit || errors.Is(err, slurm.ErrMissing)):
		return true, err
	case err != nil:
		w.warnOnce(err.Error() + "; trying again")
		return false, nil
	}
	w.answered = time.Now()
	maps.DeleteFunc(w.tasks, func(_ int, t slurm.Task) bool { return !t.Ended() })
	maps.Copy(w.tasks, tasks)
	active := w.describeQueue()
	if err := w.load(); err != nil {
		return true, err
	}
	hidden := w.recount()
	if active {
		w.busy = time.Now()
	}
	return !active && (!hidden || time.Since(w.busy) > cacheLimit), nil
}

// describeQueue reports whether any task has yet to end.
func (w *watch) describeQueue() bool {
	running, waiting, job, reason := 0, 0, "", ""
	for _, t := range w.tasks {
		if job = t.Job; t.Waiting() {
			waiting, reason = waiting+1, max(reason, t.Reason)
		} else if !t.Ended() {
			running++
		}
		if t.Stuck() {
			w.warnOnce(fmt.Sprintf("Slurm job %s may never start (%s); see scontrol show job %[1]s, "+
				"and release a hold with "+
				"scontrol release %[1]s, or press Ctrl-C and change the options in `slurm`", job, t.Reason))
		}
	}
	w.queue = fmt.Sprintf("; Slurm job %s: %d running, %d waiting", job, running, waiting)
	if reason != "" && reason != "None" {
		w.queue += " (" + reason + ")"
	}
	if running == 0 && w.tally.finished.Load() == 0 {
		w.tally.start = time.Now() // the wait in the queue says nothing of the pace
	}
	return running+waiting > 0
}

// recount reports whether a task has completed whose cases are not all to be seen yet.
func (w *watch) recount() (hidden bool) {
	w.tally.finished.Store(0)
	w.tally.failed.Store(0)
	for at, i := range w.plan.Cases {
		if i < 0 || i >= len(w.Outcomes) {
			continue
		} else if w.Outcomes[i].Status != Pending {
			w.tally.count(w.Outcomes[i])
		} else if w.tasks[at%w.plan.Tasks].State == "COMPLETED" {
			hidden = true
		}
	}
	return hidden
}
