package sweep

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/rpslua/rpslua/internal/slurm"
)

// Cluster says how a sweep goes to Slurm.
type Cluster struct {
	// Command runs the script again.
	Command []string
	// Tasks and MaxRunning may be 0. Options are for sbatch.
	Tasks, MaxRunning int
	Options           []string
}

const (
	defaultTasks = 100
	planPrefix   = "slurm-"
)

// RunOnCluster is like Run, with a job array in place of the workers. It needs a store.
func (s *Sweep) RunOnCluster(ctx context.Context, c Cluster) error {
	if err := s.load(); err != nil {
		return err
	}
	if err := s.rejoin(ctx); err != nil || ctx.Err() != nil {
		return err
	}
	cases := s.unfinished()
	if len(cases) == 0 {
		return nil
	}
	p, err := s.submit(ctx, c, cases)
	if err != nil {
		return err
	}
	tasks, err := s.await(ctx, p)
	if err != nil || ctx.Err() != nil {
		return err
	}
	return s.blameTasks(p, tasks)
}

// rejoin waits for the arrays that a script which is gone has submitted for the same sweep.
func (s *Sweep) rejoin(ctx context.Context) error {
	entries, _ := os.ReadDir(s.Store.Folder) // load has just read it
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), planPrefix) {
			continue
		}
		p, err := readPlan(filepath.Join(s.Store.Folder, entry.Name(), planName))
		if err == nil && p.Grid == s.Grid.digest() && differences(p.Code, s.Store.Code) == nil {
			if _, err := s.await(ctx, p); err != nil || ctx.Err() != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Sweep) submit(ctx context.Context, c Cluster, cases []int) (*plan, error) {
	limit, err := slurm.MaxTasks(ctx)
	if err != nil {
		return nil, err
	}
	here, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	folder, err := filepath.Abs(filepath.Join(s.Store.Folder, planPrefix+uniqueName()))
	if err != nil {
		return nil, err
	}
	p := &plan{Version: storeVersion, Name: fmt.Sprintf("rpslua-%08x", rand.Uint32()), Grid: s.Grid.digest(), Code: s.Store.Code,
		Tasks: min(cmp.Or(c.Tasks, defaultTasks), limit, len(cases)), Cases: cases, folder: folder}
	if p.Tasks < min(c.Tasks, len(cases)) {
		s.Warn(fmt.Sprintf("this cluster allows %d tasks in an array, not %d, so each runs more cases", limit, c.Tasks))
	}
	if err = p.write(); err == nil {
		// If sbatch were stopped midway, nobody would know whether there is a job to cancel.
		err = slurm.Array{Name: p.Name, Tasks: p.Tasks, MaxRunning: c.MaxRunning, Options: c.Options, Folder: folder,
			Command: append([]string{p.scriptPath(), p.path(), here}, c.Command...)}.Submit(context.WithoutCancel(ctx))
	}
	if err != nil {
		_ = os.RemoveAll(folder)
		if ctx.Err() != nil { // a terminal sends Ctrl-C to sbatch too
			_ = slurm.Cancel(context.WithoutCancel(ctx), p.Name) // without its plan, a task ends at once anyway
		}
		return nil, err
	}
	return p, nil
}

// await gives the last that was known of each task. If it ends early, it cancels the array.
func (s *Sweep) await(ctx context.Context, p *plan) (map[int]slurm.Task, error) {
	w := &watch{Sweep: s, plan: p, tasks: map[int]slurm.Task{}, tally: s.newTally(len(p.Cases)), answered: time.Now()}
	err := w.run(ctx)
	if err != nil || ctx.Err() != nil {
		if failure := slurm.Cancel(context.WithoutCancel(ctx), p.Name); failure != nil {
			s.Warn(fmt.Sprintf("%v; cancel the array with: scancel --name=%s", failure, p.Name))
			return nil, err
		}
		err = cmp.Or(err, s.load())
	}
	_ = os.Remove(p.path()) // at worst, a later sweep asks Slurm about it
	return w.tasks, err
}

// blameTasks fails the cases that their tasks did not finish, and keeps that for the tasks of later sweeps.
func (s *Sweep) blameTasks(p *plan, tasks map[int]slurm.Task) (err error) {
	if err := s.Store.begin(); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, s.Store.end()) }()
	var first []string
	lost := 0
	for number := range p.Tasks {
		message := ""
		for _, i := range p.share(number) {
			if s.Outcomes[i].Status != Pending {
				continue
			}
			if message == "" {
				message, lost = p.explain(number, tasks[number]), lost+1
				first = append(first, message)[:min(lost, 5)]
			}
			s.Outcomes[i] = Outcome{Failed, message}
			if err := s.Store.add(s.Grid.Key(i), s.Outcomes[i]); err != nil {
				return err
			}
		}
	}
	if lost > 0 {
		s.Warn(fmt.Sprintf("%d of %d tasks ended early; run the sweep again for the rest of their cases\n  %s", lost, p.Tasks, strings.Join(first, "\n  ")))
	}
	return nil
}

func (p *plan) explain(number int, t slurm.Task) string {
	log, head := slurm.LogPath(p.folder, number), fmt.Sprintf("Slurm task %d ", number)
	switch t.State {
	case "TIMEOUT":
		return head + "timed out; raise `slurm.time` or `slurm.tasks`"
	case "OUT_OF_MEMORY":
		return head + "ran out of memory; raise `slurm.memory`"
	case "CANCELLED", "":
		return head + "was cancelled"
	case "COMPLETED":
		return head + "completed, but its results are not in the store; that must be on a disk that all nodes share"
	}
	if words := lastWords(log); words != "" {
		return fmt.Sprintf("%sended as %s: %s (see %s)", head, t.State, words, log)
	}
	return head + "ended as " + t.State + " and wrote no log; rpslua, the script and the store must be on disks that all nodes share"
}

// lastWords gives the last line of a log that is not a part of a traceback.
func lastWords(path string) (words string) {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	size, _ := file.Seek(0, io.SeekEnd)
	tail, _ := io.ReadAll(io.NewSectionReader(file, max(size-8192, 0), 8192))
	for line := range strings.Lines(string(tail)) {
		if text := strings.TrimSpace(line); text != "" && line[0] == text[0] && !strings.HasPrefix(text, "stack traceback") {
			words = text
		}
	}
	return words
}
