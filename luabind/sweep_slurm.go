package luabind

import (
	"fmt"
	"strconv"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lua51"
	"github.com/rpslua/rpslua/internal/slurm"
	"github.com/rpslua/rpslua/internal/sweep"
)

var slurmOption = option{"slurm", "table", "Runs the cases as a Slurm job array over the `store`, and waits. Each task runs the script again, up to this sweep. " +
	"The keys, all optional, are `partition`, `account`, `qos`, `constraint`, `tasks`, `max_running`; `time`, `cpus` and `memory` of each task; and `options`, a list of further ones for sbatch."}

// cluster reads the option `slurm`, and gives the cores of each task too.
func (in input) cluster() (cluster sweep.Cluster, cpus int) {
	in.checkKeys(in.asTable(), "option of `slurm`", []string{"partition", "account", "qos", "constraint", "tasks", "max_running", "time", "cpus", "memory", "options"})
	if in.asTable().MaxN() > 0 {
		in.fail(`the options of %s need names, as in {partition = "short", options = {"--gres=gpu:1"}}`, in.name)
	}
	count := func(in input) int { return in.whole(1, sweep.MaxCases) }
	cluster = sweep.Cluster{Command: in.Command, Tasks: or(in.field("tasks"), count, 0), MaxRunning: or(in.field("max_running"), count, 0)}
	cpus = or(in.field("cpus"), func(in input) int { return in.whole(1, maxWorkers) }, 1)
	cluster.Options = []string{"--cpus-per-task=" + strconv.Itoa(cpus)}
	for _, flag := range []struct{ key, name, unit string }{
		{"partition", "partition", ""}, {"account", "account", ""}, {"qos", "qos", ""}, {"constraint", "constraint", ""},
		{"time", "time", `a whole number of minutes, or a string such as "2:30:00"`}, {"memory", "mem", `a whole number of megabytes, or a string such as "4G"`},
	} {
		if value := in.field(flag.key); flag.unit != "" && value.given() && value.value.Type() != lua.LTString {
			amount := value.such(flag.unit, func(x float64) bool { return x >= 1 && x <= 1e9 && x == float64(int(x)) })
			cluster.Options = append(cluster.Options, fmt.Sprintf("--%s=%.0f", flag.name, amount))
		} else if value.given() {
			cluster.Options = append(cluster.Options, "--"+flag.name+"="+value.text())
		}
	}
	for _, option := range or(in.field("options"), input.texts, nil) {
		in.check(slurm.CheckOption(option))
		cluster.Options = append(cluster.Options, option)
	}
	if !in.option("store").given() {
		in.fail("%s needs a `store`, in a folder that all nodes share", in.name)
	} else if in.Command == nil {
		in.fail("%s needs a script that each task can run again; put the code in a file, and start it as rpslua FILE, not at the prompt, from standard input or inside a case", in.name)
	}
	return cluster, cpus
}

// serveTask ends the script with the task's share, if this is the sweep that the task is for.
func (c *call) serveTask(s *sweep.Sweep) {
	served, err := s.RunTask(lua51.Context(c.L), c.task)
	if !served {
		return
	}
	status := sweep.ShareDone
	if err != nil { // which no pcall may hide
		fmt.Fprintln(c.Stderr, c.where(), c.f.name+":", err)
		status = 1
	}
	_, err = c.invoke(c.builtins.Value("os.exit"), lua.LNumber(status))
	c.check(err)
}
