package luabind

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/literal"
	"github.com/rpslua/rpslua/internal/lua51"
	"github.com/rpslua/rpslua/internal/snapshot"
	"github.com/rpslua/rpslua/internal/sweep"
)

const maxWorkers = 1024

func sweepFunctions() []*function {
	return []*function{{
		name: "rps.sweep", returns: "table[]", run: runSweep,
		doc: "Calls `run` for every combination of some values, in parallel. It gives one row for each case, ordered by the names alphabetically with the last changing fastest: " +
			"the case, and the table that `run` returned or else `error`. Each case starts from its own copy of the script's variables as they were at the call, " +
			"and has its own random numbers, so the rows do not depend on the number of workers.",
		options: []option{
			{"over", "table<string, any[]>", "The values, as in {zeta = {1, 2}, wavelength = {20, 40}}."},
			{"run", "fun(case: table): table?", "Gives the results of a case. It may use the script's models, solutions, functions and variables, but not its open files or coroutines."},
			{"store", "string", "A folder that keeps each case as it finishes. A later sweep runs only those that are missing or failed. Results of other code are an error."},
			{"trust_store", "boolean", "Uses the results in the store even if other code made them."},
			{"workers", "integer", "The number of cases that run at once. The default is the number of cores, or `slurm.cpus` in each task."},
			slurmOption,
		},
		example: `local model = rps.models.rps{}
local rows = rps.sweep{over = {wavelength = {20, 30}, zeta = {1, 2}}, store = "speeds", run = function(case)
  return {speed = model:wave{wavelength = case.wavelength, params = {zeta = case.zeta}}.speed}
end}
rps.save("speeds.csv", rows)`,
	}}
}

// sweepJob is what the workers of a sweep share.
type sweepJob struct {
	axes []sweepAxis
	grid *sweep.Grid
	// shared has `run` as its first root.
	shared        *snapshot.Snapshot
	seed          int
	stored        bool
	workerOptions Options
	// rich holds, by case, the snapshots of results that are more than plain data.
	rich sync.Map
}

type sweepAxis struct {
	name   string
	values []lua.LValue
	// roots finds in the snapshot the values that are not scalars.
	roots map[int]int
}

func runSweep(c *call) int {
	job := c.newSweepJob()
	cores, onCluster := min(cmp.Or(c.Threads, maxWorkers), runtime.GOMAXPROCS(0)), c.option("slurm").given()
	var cluster sweep.Cluster
	if onCluster {
		cluster, cores = c.option("slurm").cluster()
	}
	s := &sweep.Sweep{Grid: job.grid, Store: c.sweepStore(job), NewWorker: job.newWorker, Progress: c.Progress, Warn: c.warn,
		Workers: or(c.option("workers"), func(in input) int { return in.whole(1, maxWorkers) }, cores)}
	var output sync.Mutex
	job.stored = s.Store != nil
	job.workerOptions = Options{Stdout: shareWriter(&output, c.Stdout), Stderr: shareWriter(&output, c.Stderr), Quiet: c.Quiet, Screen: c.Screen,
		Threads: max(cores/max(min(s.Workers, job.grid.Len()), 1), 1)}
	if onCluster && c.task != nil {
		c.serveTask(s)
	}
	var err error
	ctx := lua51.Context(c.L)
	switch {
	case c.task != nil:
		err = s.Recall(ctx)
	case onCluster:
		err = s.RunOnCluster(ctx, cluster)
	default:
		err = s.Run(ctx)
	}
	if ctx.Err() == nil {
		c.check(err)
	} else if err != nil && !errors.Is(err, context.Canceled) { // Ctrl-C leaves the rows so far, as it does a branch
		c.warn(err.Error())
	}
	c.reportFailures(job, s.Outcomes)
	return c.give(c.sweepRows(job, s.Outcomes))
}

func (c *call) newSweepJob() *sweepJob {
	job := &sweepJob{axes: c.option("over").sweepAxes(), seed: lua51.Seed(c.L)}
	roots := []snapshot.Root{{Name: "`run`", Value: c.option("run").function()}}
	for _, axis := range job.axes {
		for i, value := range axis.values {
			if kind := value.Type(); kind != lua.LTNumber && kind != lua.LTString && kind != lua.LTBool {
				axis.roots[i] = len(roots)
				roots = append(roots, snapshot.Root{Name: fmt.Sprintf("over.%s[%d]", axis.name, i+1), Value: value})
			}
		}
	}
	for _, module := range modules { // or the fingerprint would depend on whether the script has used them
		c.L.GetField(c.require("rps"), strings.TrimPrefix(module.name, "rps."))
	}
	var err error
	if job.shared, err = c.snapshot(true, roots...); err != nil {
		c.fail("%v. Each case runs in a state of its own: make it inside `run`, or use it after the sweep, on the rows", err)
	}
	axes := make([]sweep.Axis, len(job.axes))
	for a, axis := range job.axes {
		axes[a].Name = axis.name
		for i, value := range axis.values {
			text, problem := literal.Append(nil, value)
			if problem != nil {
				text = []byte("@" + job.shared.Digest(axis.roots[i]))
			}
			axes[a].Values = append(axes[a].Values, string(text))
		}
	}
	job.grid = must(sweep.NewGrid(axes))(c)
	return job
}

func (in input) sweepAxes() (axes []sweepAxis) {
	table, ok := in.value.(*lua.LTable)
	if !ok {
		in.refuse("lists of values by name, as in {zeta = {1, 2}}")
	}
	table.ForEach(func(key, _ lua.LValue) {
		if key.Type() != lua.LTString {
			in.fail("each list in %s needs a name, as in {zeta = {1, 2}}", in.name)
		}
	})
	for _, name := range in.names(table) {
		axis, values := sweepAxis{name: name, roots: map[int]int{}}, in.field(name)
		if name == "error" {
			in.fail("%s cannot have the name `error`, which marks a case as failed; give it another name", in.name)
		} else if items, ok := objectOf(values.value).(sequence); ok {
			for i := range items.length() {
				axis.values = append(axis.values, items.item(in.call, i))
			}
		} else {
			axis.values = list(values, func(item input) lua.LValue {
				if !item.given() {
					item.fail("%s is nil; a list of values cannot have holes", item.name)
				}
				return item.value
			})
		}
		axes = append(axes, axis)
	}
	if axes == nil {
		in.fail("%s is empty; give lists of values by name, as in {zeta = {1, 2}}", in.name)
	}
	return axes
}

func (c *call) sweepStore(job *sweepJob) *sweep.Store {
	folder, trust := c.option("store"), c.option("trust_store").flag()
	if !folder.given() {
		return nil
	} else if folder.text() == "" {
		folder.refuse("the name of a folder")
	}
	fingerprint := job.shared.Fingerprint(0)
	code := map[string]string{"the version of rpslua": Version}
	for name, digest := range fingerprint.Digests {
		code[strings.ToValidUTF8(name, "?")] = digest
	}
	if fingerprint.Random {
		code["the random seed"] = strconv.Itoa(job.seed)
	}
	return &sweep.Store{Folder: folder.text(), Code: code, Trust: trust}
}

func (c *call) reportFailures(job *sweepJob, outcomes []sweep.Outcome) {
	first, count := 0, 0
	for i, outcome := range outcomes {
		if outcome.Status == sweep.Failed {
			if count++; count == 1 {
				first = i
			}
		}
	}
	if count > 0 {
		c.warn(fmt.Sprintf("%d of %d cases failed, and their rows have `error`. The first is %s: %s", count, len(outcomes), job.describeCase(first), outcomes[first].Text))
	}
}

// describeCase names by its position a value that is no scalar, which only the script's state may look at.
func (j *sweepJob) describeCase(index int) string {
	var values []string
	for a, axis := range j.axes {
		at := j.grid.Position(index, a)
		if _, rich := axis.roots[at]; rich {
			values = append(values, fmt.Sprintf("%s = over.%[1]s[%d]", axis.name, at+1))
		} else {
			values = append(values, axis.name+" = "+strings.TrimPrefix(describe(axis.values[at]), "the string "))
		}
	}
	return strings.Join(values, ", ")
}

func (c *call) sweepRows(job *sweepJob, outcomes []sweep.Outcome) *lua.LTable {
	rows, reader := c.L.CreateTable(len(outcomes), 0), literal.NewReader(c.L)
	for i, outcome := range outcomes {
		row := c.L.CreateTable(0, len(job.axes)+1)
		for a, axis := range job.axes {
			row.RawSetString(axis.name, axis.values[job.grid.Position(i, a)])
		}
		if rich, ok := job.rich.Load(i); ok {
			c.addRichResult(row, rich.(*snapshot.Snapshot))
		} else if outcome.Status != sweep.Done {
			row.RawSetString("error", lua.LString(cmp.Or(outcome.Text, "interrupted")))
		} else if err := reader.ReadInto(row, outcome.Text); err != nil {
			c.fail("cannot read the stored result of %s: %v; delete its line from the store", job.grid.Key(i), err)
		}
		rows.RawSetInt(i+1, row)
	}
	return rows
}

func (c *call) addRichResult(row *lua.LTable, result *snapshot.Snapshot) {
	restored := must(result.Restore(c.L, c.builtins))(c)
	copyEntries(row, must(restored.Root(0))(c).(*lua.LTable))
}
