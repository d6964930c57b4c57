package luabind

import (
	"errors"
	"fmt"
	"math"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/lazy"
	"github.com/rpslua/rpslua/internal/lua51"
)

// modules are the tables of rps that stdlib/ defines. They are loaded when they are first used.
var modules = []*function{{
	name: "rps.models", args: ".NAME{…}", returns: "Model",
	doc: "Ready models, written in Lua, which take parameters by name: `rps` (Rock–Paper–Scissors), `lambda_omega`, `ginzburg_landau`, `klausmeier`, " +
		"`swift_hohenberg`, `fitzhugh_nagumo`, `brusselator`, `gray_scott`, `fisher_kpp`, `nagumo` and `kuramoto_sivashinsky`. Printing one shows its variables and parameters.",
	example: "print(rps.models.klausmeier{A = 1.5})",
}}

// scripted runs the function that a module of stdlib/ returns, once its options are checked. An
// error that it raises without a position gets the user's, and so does a `warning` in its result.
func scripted(c *call) int { return c.giveScripted(c.invoke(c.require(c.f.name), c.table)) }

func (c *call) giveScripted(result lua.LValue, err error) int {
	if own, ok := errors.AsType[*lua51.Error](err); ok && lua51.Context(c.L).Err() == nil && !positioned().MatchString(own.Error()) {
		c.fail("%s", own.Error())
	}
	c.check(err)
	if table, ok := result.(*lua.LTable); ok {
		if message, ok := table.RawGetString("warning").(lua.LString); ok {
			c.warn(string(message))
			table.RawSetString("warning", lua.LNil)
		}
		if f, ok := objectOf(table.RawGetString("figure")).(*figureValue); ok {
			c.showIfLost(f)
		}
	}
	return c.give(result)
}

const shownSearchWarnings = 3

// search runs a scripted function and shows only the first of its warnings, since one hard place
// causes dozens.
func (c *call) search() (lua.LValue, error) {
	count, outer := 0, c.searchWarnings
	c.searchWarnings = &count
	defer func() {
		if c.searchWarnings = outer; count > shownSearchWarnings {
			c.warn(fmt.Sprintf("the search had %d more such troubles; a narrower `range` may avoid them", count-shownSearchWarnings))
		}
	}()
	return c.invoke(c.require(c.f.name), c.table)
}

// balloon checks the range and the options of the picture before the long work that leads to it.
func balloon(c *call) int {
	for _, bound := range or(c.option("range"), input.bounds, nil) {
		drawn := bound.Name == "" || bound.Name == "wavelength" || bound.Name == c.option("vary").value.String()
		if drawn && math.IsInf(bound.High-bound.Low, 0) {
			c.fail("`range` must be finite in the parameter and the wavelength, not {%g, %g}", bound.Low, bound.High)
		}
	}
	or(c.option("title"), input.text, "")
	or(c.option("file"), input.text, "")
	or(c.option("width"), input.positive, 0)
	or(c.option("height"), input.positive, 0)
	return c.giveScripted(c.search())
}

var positioned = lazy.Regexp(`^.*:\d+:`)

func scriptedFunctions() []*function {
	return []*function{{
		name: "rps.balloon", returns: "{figure: Figure, curves: table<string, Branch[]>, stable: table[]}", listed: true, run: balloon,
		doc: "Maps the Busse balloon of the wave that is listed first: where its family exists, in one parameter and the wavelength, and where it is stable. " +
			"It gives the `figure`, the boundary `curves` by label, and the `stable` polygons, which are shaded only after the whole spectrum is checked at points all over them.",
		options: append([]option{
			{"vary", "string", "The parameter."},
			{"range", "table", "{low, high} for it. Add `wavelength = {low, high}`; the default is from a fifth of the wave's own to five times that."},
			{"slices", "integer", "The number of values of the parameter at which boundaries are looked for, 5 by default. One that crosses none of them, nor the wave's own wavelength, may be missed."},
		}, sheetOptions...),
		example: `local wave = rps.models.ginzburg_landau{}:wave{wavelength = 30}
rps.balloon{wave, vary = "c", range = {-1.8, -0.2, wavelength = {5, 40}}, file = "balloon.png"}`,
	}, {
		name: "rps.linspace", args: "(a, b, n)", returns: "number[]", doc: "n evenly spaced numbers from a to b, both included.",
		example: "print(unpack(rps.linspace(0, 1, 5)))",
		run: func(c *call) int {
			moderate := func(x float64) bool { return x >= -1e300 && x <= 1e300 }
			a, b := c.argument(0, "a").such("a finite number within ±1e300", moderate), c.argument(1, "b").such("a finite number within ±1e300", moderate)
			values := make([]float64, c.argument(2, "n").whole(1, 10_000_000))
			for i := range values {
				values[i] = a + (b-a)*float64(i)/float64(max(len(values)-1, 1))
			}
			if len(values) > 1 {
				values[len(values)-1] = b
			}
			return c.give(c.numbers(values))
		},
	}}
}
