package luabind

import (
	"slices"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/solve"
)

// toolReaders check the options of the simulation tools in stdlib/ by their names. Those that
// have none here are passed on to pde:simulate, which checks them.
var toolReaders = map[string]func(input){
	"centre": input.point, "near": input.point, "clockwise": func(in input) { in.flag() },
	"turns": func(in input) { in.whole(2, 1000) }, "radius": checkPositive, "period": checkPositive, "wavelength": checkPositive,
	"t_end": checkPositive, "threshold": checkPositive, "dt": checkPositive,
}

func checkPositive(in input) { in.positive() }

func (in input) point() {
	if table, ok := in.value.(*lua.LTable); !ok || table.MaxN() != 2 {
		in.refuse("a point {x, y}")
	}
	list(in, input.number)
}

func (in input) wave() lua.LValue {
	if s, ok := objectOf(in.value).(*solutionValue); !ok || s.Kind() != solve.Wave {
		in.refuse("a wave, from pde:wave")
	}
	return in.value
}

func (in input) planeFrame() lua.LValue {
	f := frameIn(in.value)
	if f == nil || f.dimensions() != 2 {
		in.refuse("a frame or run in two dimensions")
	}
	return in.wrap(f)
}

// tool runs a function of stdlib/ on what is listed first, once that and the options are checked.
func tool(subject func(input) lua.LValue, needed ...string) func(*call) int {
	return func(c *call) int {
		checked := c.L.NewTable()
		checked.RawSetInt(1, subject(input{c, "the first entry", c.table.RawGetInt(1)}))
		for _, name := range c.f.optionNames() {
			in := c.option(name)
			if read := toolReaders[name]; read != nil && (in.given() || slices.Contains(needed, name)) {
				read(in)
			}
			checked.RawSetString(name, in.value)
		}
		if name := c.option("checkpoint"); name.given() {
			checked.RawSetString("checkpoint", name.checkpoint(frameIn(checked.RawGetInt(1))))
		}
		c.table = checked
		return scripted(c)
	}
}

// simulationOptionsNamed gives some of the options of pde:simulate.
func simulationOptionsNamed(names ...string) []option {
	return slices.DeleteFunc(simulatePDE().options, func(o option) bool { return !slices.Contains(names, o.name) })
}

func toolFunctions() []*function {
	const spiral = `local model = rps.models.rps{sigma = 10, zeta = 8.5}
local start = rps.start_spiral{model:wave{wavelength = 17}, centre = {25, 25}}
local small = model:simulate{initial = start, size = {50, 50}, grid = 72, boundary = "neumann", t_end = 30, dt = 0.15}
`
	near := option{"near", "number[]", "A point {x, y} near the core. The default is the middle of the box."}
	return []*function{{
		name: "rps.lifetime", returns: "{time: number?, variable: string?, run: Run}", listed: true, run: tool(input.wave, "t_end"),
		doc: "Simulates a train of the wave that is listed first, until the amplitude of a variable differs from the wave's by 5 %. " +
			"It gives that `time` and `variable`, which are nil if the train lasts until `t_end`, and the `run`.",
		options: append([]option{
			{"threshold", "number", "The relative change, 0.05 by default."},
			{"copies", "integer", "The number of wavelengths, 5 by default. Only perturbations that fit the box can grow."},
			{"noise", "number", "The relative size of the random perturbation, 1e-8 by default."},
			{"every", "number", "The time between checks. The default is a tenth of the wave's period, or a thousandth of `t_end` if that is less."},
		}, simulationOptionsNamed("t_end", "seed", "grid", "dt", "tol", "scheme", "coordinates", "keep")...),
		example: `local wave = rps.models.rps{sigma = 3.2, zeta = 1}:wave{wavelength = 20}
print(rps.lifetime{wave, t_end = 1000, noise = 0.01, dt = 0.1}.time)`,
	}, {
		name: "rps.start_spiral", returns: "fun(x: number, y: number): State", listed: true, run: tool(input.wave, "centre"),
		doc: "Winds the wave that is listed first about a point, as the `initial` of a simulation. The spiral then selects its own wavelength. " +
			"A single spiral needs Neumann boundaries.",
		options: []option{{"centre", "number[]", "The place {x, y} of the core."}, {"clockwise", "boolean", "The sense of rotation, anticlockwise by default."}},
		example: spiral + "rps.plot{small, file = \"spiral.png\"}",
	}, {
		name: "rps.measure_spiral", returns: "{period: number, wavelength: number, speed: number, centre: number[], clockwise: boolean, drift: number, last: Frame}",
		listed: true, run: tool(input.planeFrame),
		doc: "Follows the one-armed spiral in the frame or run that is listed first for a few turns. It gives the `period`, the `centre`, whether it turns `clockwise`, " +
			"the `wavelength` and outward `speed` far from the core, and the `last` frame. `drift` is the relative change in the period from the first turn to the last: " +
			"it is small once the spiral has settled into rigid rotation, which the other numbers assume.",
		options: append([]option{near,
			{"radius", "number", "How far to the right of the core the spiral's own waves reach. The default is 0.8 of the way to the side. Three wavelengths give the wavelength to about 1 %."},
			{"turns", "integer", "2 by default."}}, simulationOptionsNamed("dt")...),
		example: spiral + "print(rps.measure_spiral{small, dt = 0.15}.period)",
	}, {
		name: "rps.extend_spiral", returns: "fun(x: number, y: number): State", listed: true, run: tool(input.planeFrame, "centre"),
		doc: "Extrapolates the spiral in the frame or run that is listed first to the whole plane, by the Fourier series of a circle about its core, as the `initial` of a simulation.",
		options: []option{{"centre", "number[]", "The place {x, y} of the core in the new box."}, near,
			{"radius", "number", "Of the circle, within which the frame is kept as it is. The default is 0.7 of the way to the nearest side."}},
		example: spiral + "print(rps.extend_spiral{small, centre = {500, 500}}(900, 100).a)",
	}, {
		name: "rps.judge_spiral", returns: "{stable: boolean?, growth: number?, reach: number, radii: number[], sizes: number[], last: Frame}",
		listed: true, run: tool(input.planeFrame, "centre", "period", "wavelength", "t_end"),
		doc: "Simulates the perturbed spiral in the frame that is listed first, such as an extended one, and watches the perturbation travel to the right of the core. " +
			"It gives its `sizes` at some `radii`, the `reach` that it has passed, its `growth` rate per unit of distance in the outer half of that, and the `last` frame. " +
			"`stable` is false if it grows or breaks the waves, and nil if it has not yet passed 8 wavelengths.",
		options: append([]option{
			{"centre", "number[]", "The place {x, y} of the core."},
			{"period", "number", "From `rps.measure_spiral`."}, {"wavelength", "number", "Likewise."},
			{"radius", "number", "How far to watch. The default stops two wavelengths short of the side."},
			{"checkpoint", "string", "The start of the names of two files, which keep the work every minute. " +
				"The same call goes on from them, " +
				"also to a later `t_end`. Other equations, parameters, options or first frame are an error."},
		}, simulationOptionsNamed("t_end", "dt")...),
		example: spiral + `local long = model:simulate{initial = rps.extend_spiral{small, centre = {20, 20}}, size = {200, 40}, grid = {288, 60}, boundary = "neumann", t_end = 0}
print(rps.judge_spiral{long, centre = {20, 20}, period = 4.0314, wavelength = 16.6, t_end = 13, dt = 0.15}.sizes[1])`,
	}}
}
