package luabind

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/simulate"
	"github.com/rpslua/rpslua/internal/lua51"
)

// gridRun is a simulation of a PDE.
type gridRun struct {
	last *gridFrame
	stop simulate.Stop
	// columns has a value for each frame, under each of the names of columnNames.
	columns [][]float64
	// frames is nil unless they were kept.
	frames []*simulate.Frame
	// steps counts the steps, and step is the length of the last.
	steps       int64
	step        float64
	coordinates simulate.Coordinates
}

func (r *gridRun) class() *class { return &runClass }

func (r *gridRun) kind() string { return "run" }

func (r *gridRun) origin() *modelValue { return r.last.model }

func (r *gridRun) parameters() []float64 { return r.last.params }

func (r *gridRun) finalState() []float64 { return r.last.finalState() }

func (r *gridRun) summary(*call) string {
	return fmt.Sprintf("run from t = %.8g to %.8g (%s), in %d frames and %d steps\n  last frame %s\n%s",
		r.columns[0][0], r.last.Time(), r.stop, len(r.columns[0]), r.steps, r.last.box(), r.last.ranges())
}

// columnNames is "t", then "min.a", "min.b", … and so on for each statistic.
func (r *gridRun) columnNames() []string {
	names := []string{"t"}
	for _, statistic := range statistics {
		for _, name := range r.origin().Vars {
			names = append(names, statistic+"."+name)
		}
	}
	return names
}

func (r *gridRun) series(c *call, name string) []float64 {
	j := slices.Index(r.columnNames(), name)
	if j < 0 && slices.Contains(r.origin().Vars, name) {
		c.fail("%s varies in space; the columns are \"min.%[1]s\", \"max.%[1]s\", \"mean.%[1]s\" and \"amplitude.%[1]s\"", name)
	} else if j < 0 {
		c.unknown("column", name, r.columnNames())
	}
	return r.columns[j]
}

func (r *gridRun) frame(f *simulate.Frame) *gridFrame {
	return &gridFrame{f, r.last.model, r.last.params}
}

func (r *gridRun) lastFrame() object { return r.last }

func (r *gridRun) allFrames(c *call) (frames []object) {
	for _, f := range r.kept(c) {
		frames = append(frames, r.frame(f))
	}
	return frames
}

func (r *gridRun) ending() string { return string(r.stop) }

// kept gives all frames, or says how to get them.
func (r *gridRun) kept(c *call) []*simulate.Frame {
	if r.frames == nil {
		c.fail("the run has only its last frame; simulate with `keep = true` and `every` to have them all")
	}
	return r.frames
}

func (r *gridRun) record(f *simulate.Frame, keep bool) {
	r.last = r.frame(f)
	row := []float64{f.Time()}
	for _, statistic := range statistics {
		row = append(row, r.last.statistic(statistic)...)
	}
	if r.columns == nil {
		r.columns = make([][]float64, len(row))
	}
	for j, value := range row {
		r.columns[j] = append(r.columns[j], value)
	}
	if keep {
		r.frames = append(r.frames, f)
	}
}

// memoryLimit is that of --max-memory or of the machine or, if neither is known, the engine's default.
func memoryLimit() int64 {
	if limit := lua51.MemoryLimit(); limit < math.MaxInt64 {
		return int64(limit)
	}
	return simulate.DefaultMaxBytes
}

func simulatePDE() *function {
	return &function{
		name: "pde:simulate", returns: "Run", kinds: []string{"pde"}, run: method(runPDE),
		doc: "Integrates in one or two dimensions, by exponential time differencing on a Fourier, " +
			"cosine or sine grid. Ctrl-C gives the run so far. " +
			"A blow-up, or anything else that the steps cannot pass, is an error, " +
			"after which `rps.failed_run()` gives the run up to its last good frame.",
		options: []option{
			{"initial", "State|function|table|Frame|Run|Solution", "A state, a function of x (and y), " +
				"[a table or array of data](files.md#as-the-start-of-a-pde), a frame, the end of a run, a wave, " +
				"or a front, which is put in the middle. " +
				"The last four bring their size and parameters, and a frame or run its time and grid."},
			{"t_end", "number", "The last time."},
			{"size", "number|number[]", "The length of the box [0, size), or {x, y} for two dimensions."},
			{"grid", "integer|integer[]", "The number of points along each side, with no factors but 2, 3 and 5. " +
				"Without it the grid is chosen, and made finer or coarser as the solution and the terms in x and y need."},
			{"copies", "integer", "The number of wavelengths of an initial wave that the box holds, 1 by default."},
			{"boundary", "string", `"periodic", "neumann", or "dirichlet", where every variable is 0 on the sides. ` +
				`The default is periodic, or what suits the frame or front that is given.`},
			{"dt", "number", "The longest step. Without it the steps follow from `tol`. " +
				"Either way they end at each switch in t, and pass over no pulse."},
			{"every", "number", "Puts a frame at each multiple, besides those at the start and the end."},
			{"on_frame", "fun(frame: Frame): boolean?", "Is called with each frame, and stops the run by returning false."},
			{"keep", "boolean", "Keeps all frames, for `run.frames`, space–time plots and `rps.animate`."},
			{"scheme", "string", `"etd4rk" (the default), "etd2rk", or "etd2", the two-step scheme of Cox and Matthews.`},
			{"coordinates", "string", `"linear", or "log" for the logarithms of the ` + "`positive`" +
				` variables. The default changes to those when a density gets too deep, ` +
				"also where only the equations show that it stays positive."},
			{"noise", "number", "The relative size of a random perturbation of the start. " +
				"If rounding would absorb it, it is raised, with a warning."},
			{"seed", "integer", "The same seed gives the same noise. The default is 0."},
			{"threads", "integer", "The default is all cores, or --threads. The result does not depend on it."},
			paramsOption,
			{"tol", "number", "The relative error of every 32 automatic steps: by default 1e-7, " +
				"or 1e-6 with a scheme of second order, " +
				"and up to ten times that after `noise`. An automatic grid follows it too."}},
		example: `local model = rps.models.rps{sigma = 3.2, zeta = 1}
local run = model:simulate{initial = model:wave{wavelength = 20}, copies = 5, noise = 1e-3, t_end = 20, every = 1}
print(run.last.amplitude.a)`,
	}
}

func (c *call) simulationOptions() simulate.Options {
	named := func(name string, valid ...string) string {
		if in := c.option(name); in.given() {
			return valid[in.choice(valid...)]
		}
		return ""
	}
	o := simulate.Options{
		End: c.option("t_end").number(), Every: or(c.option("every"), input.positive, 0),
		Step: or(c.option("dt"), input.positive, 0), Tolerance: or(c.option("tol"), input.tolerance, 0),
		Noise: or(c.option("noise"), input.number, 0), Seed: uint64(or(c.option("seed"), func(in input) int { return in.whole(0, math.MaxInt32) }, 0)),
		Scheme: simulate.Scheme(named("scheme", "etd4rk", "etd2rk", "etd2")), Coordinates: simulate.Coordinates(named("coordinates", "linear", "log")),
		Threads: or(c.option("threads"), func(in input) int { return in.whole(1, 4096) }, c.Threads), MaxBytes: memoryLimit(), Warn: c.warn,
	}
	o.Threads = min(o.Threads, cmp.Or(c.Threads, o.Threads))
	o.Boundary = simulate.Boundary(named("boundary", "periodic", "neumann", "dirichlet"))
	if size := c.option("size"); size.given() {
		o.Size = readSides(size, input.positive)
	}
	return o
}

func runPDE(c *call, m *modelValue) lua.LValue {
	o := c.simulationOptions()
	o.Params = m.solving(c, c.option("initial")).Params
	c.option("initial").start(m.Model, &o)
	if grid := c.option("grid"); grid.given() {
		o.Grid = grid.grid(len(o.Size))
	}
	if o.From != nil && o.End < o.From.Time() {
		c.fail("`t_end` = %g is before the start, t = %g; it is a time, not a duration", o.End, o.From.Time())
	}
	if c.Progress != nil {
		o.Progress = func(t float64) { c.Progress(func() string { return fmt.Sprintf("t = %.6g of %.6g", t, o.End) }) }
	}
	ctx, keep, onFrame := c.context(), c.option("keep").flag(), or(c.option("on_frame"), input.function, nil)
	r, bytes := &gridRun{last: &gridFrame{nil, m, o.Params}}, int64(0)
	o.OnFrame = func(f *simulate.Frame) (bool, error) {
		r.record(f, keep)
		if bytes += 8 * int64(len(r.columns)); keep {
			bytes += 8 * int64(f.Variables()*pointCount(f.Domain()))
		}
		if bytes > o.MaxBytes/2 {
			return false, fmt.Errorf("by t = %.6g the frames fill half of the %.3g GB of memory: raise `every` or --max-memory, or use `on_frame` in place of `keep`", f.Time(), float64(o.MaxBytes)/1e9)
		} else if onFrame == nil {
			return true, nil
		}
		more, err := c.invoke(onFrame, c.wrap(r.last))
		return more != lua.LFalse, err
	}
	result, err := simulate.Run(ctx, m.Model, o)
	if result == nil {
		c.check(err)
	}
	if result.Last != r.last.Frame {
		r.record(result.Last, keep)
	}
	r.stop, r.steps, r.step, r.coordinates = result.Stop, result.Steps, result.Step, result.Coordinates
	if err != nil && ctx.Err() != nil {
		r.stop = simulate.Interrupted
	} else if err != nil {
		c.failRun(r, r.last.Time(), err)
	}
	return c.wrap(r)
}

const failedRunKey = "rps.failed_run"

// failRun raises the error that ended a run, and keeps what there is of that.
func (c *call) failRun(r object, reached float64, err error) {
	c.L.G.Registry.RawSetString(failedRunKey, c.wrap(r))
	if _, ok := errors.AsType[*simulate.BlowUp](err); ok {
		err = fmt.Errorf("%w; rps.failed_run() gives the run up to t = %.6g", err, reached)
	}
	c.check(err)
}

func simulationFunctions() []*function {
	return []*function{animateFunction(), {
		name: "rps.failed_run", args: "()", returns: "Run?",
		doc: "The latest simulation that ended in an error, such as a blow-up, up to its last good frame. It is nil if there has been none.",
		example: `local runaway = rps.pde{vars = {"u"}, rhs = function(u) return {rps.dx(u.u, 2) + u.u ^ 2} end}
print(pcall(runaway.simulate, runaway, {size = 10, initial = {u = 1}, t_end = 2, dt = 0.01, every = 0.1}))
print(rps.failed_run().last)`,
		run: func(c *call) int { return c.give(c.L.G.Registry.RawGetString(failedRunKey)) },
	}}
}
