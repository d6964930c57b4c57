package luabind

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/solve"
)

type branchValue struct {
	*solve.Branch
	model *modelValue
	// wrapped makes a solution the same Lua value however it is reached.
	wrapped map[*solve.Solution]lua.LValue
}

func (b *branchValue) class() *class { return &branchClass }

func (b *branchValue) kind() string { return "branch" }

func (b *branchValue) length() int { return b.Len() }

func (b *branchValue) item(c *call, i int) lua.LValue { return b.point(c, b.At(i)) }

func (b *branchValue) point(c *call, s *solve.Solution) lua.LValue {
	if b.wrapped == nil {
		b.wrapped = map[*solve.Solution]lua.LValue{}
	}
	if b.wrapped[s] == nil {
		b.wrapped[s] = c.solution(b.model, s)
	}
	return b.wrapped[s]
}

func (b *branchValue) points(c *call, solutions []*solve.Solution) lua.LValue {
	return tableOf(c, solutions, func(s *solve.Solution) lua.LValue { return b.point(c, s) })
}

// mainMeasure is what best tells a branch's solutions apart, beside its parameters.
func (b *branchValue) mainMeasure() string {
	if isState(b.At(b.Len() / 2)) {
		return b.model.Vars[0]
	}
	return "max." + b.model.Vars[0]
}

// summary is a table of the ends and the special points.
func (b *branchValue) summary(c *call) string {
	head := fmt.Sprintf("branch of %d %s in %s", b.Len(), kindOfSolution(b.At(0)).plural, b.Vary())
	if b.Keeps() != "" {
		head += ", keeping " + b.Keeps()
	}
	names := append(b.Moving(), b.mainMeasure())
	rows := [][]string{append([]string{"point", "label"}, names...)}
	columns := make([][]float64, len(names))
	for j, name := range names {
		columns[j] = must(b.Column(c.context(), name))(c)
	}
	for i := range b.Len() {
		what := []string{string(b.At(i).Label())}
		for side, end := range []int{0, b.Len() - 1} {
			if reason := b.Ends()[side]; i == end && reason != what[0] {
				what = append(what, "("+reason+")")
			}
		}
		row := []string{strconv.Itoa(i + 1), strings.TrimSpace(strings.Join(what, " "))}
		for j := 0; j < len(names) && row[1] != ""; j++ {
			value, beside := columns[j][i], columns[j][max(i-1, min(1, b.Len()-1))]
			if math.Abs(value) < 1e-11*math.Abs(beside) { // only rounding
				value = 0
			}
			row = append(row, fmt.Sprintf("%.8g", value))
		}
		if row[1] != "" {
			rows = append(rows, row)
		}
	}
	if len(rows) > 42 {
		rows = slices.Concat(rows[:21], [][]string{{"…"}}, rows[len(rows)-20:])
	}
	return head + "\n" + aligned(rows)
}

func (in input) label() solve.Label {
	var names []string
	for _, label := range solve.Labels() {
		names = append(names, string(label))
	}
	if !slices.Contains(names, in.text()) {
		in.unknown("label", in.text(), names)
	}
	return solve.Label(in.text())
}

func describeBranch() class {
	const example = `local branch = rps.models.rps{}:wave{wavelength = 20}:continue{vary = "wavelength", range = {20, 40}}
`
	return class{
		name: "branch",
		doc: "A curve of solutions. `#branch`, `branch[i]`, `ipairs` and `unpack` give them from one end to the other, special points included. " +
			"A one-way branch begins at its start, and a two-way branch at its \"down\" end.",
		fields: []*field{
			kindField(`"branch".`),
			property("ends", "string[]", `Why each end is where it is: "start", "range", "closed", "steps", "stopped", "interrupted", "positive" (beyond, a positive variable is negative), "merged" (a tracked peak of the spectrum joins the one at the origin), "failed", or the label of the point there.`,
				func(c *call, b *branchValue) lua.LValue { ends := b.Ends(); return c.strings(ends[:]) }),
			property("vary", "string", "The quantity that was varied.", func(_ *call, b *branchValue) lua.LValue { return lua.LString(b.Vary()) }),
			property("model", "Model", "The model of its solutions.", func(_ *call, b *branchValue) lua.LValue { return b.model.value }),
		},
		methods: []*function{{
			name: "branch:find", args: "(label)", returns: "Solution[]",
			doc:     "The special points with a label, in order. `rps.help(\"labels\")` lists the labels.",
			example: example + `print(#branch:find("eckhaus"))`,
			run: method(func(c *call, b *branchValue) lua.LValue {
				return b.points(c, b.Find(c.argument(0, "the label").label()))
			}),
		}, {
			name: "branch:first", args: "(label)", returns: "Solution", run: method(firstPoint),
			doc:     "The special point with a label that is nearest to the start along the branch. The point at which a branch was switched onto counts only if there is no other.",
			example: example + `print(branch:first("eckhaus").wavelength)`,
		}, {
			name: "branch:where", returns: "Solution[]", open: true, run: method(pointsWhere),
			doc:     "The solutions at which one measure, given by name, takes a value: each once, and converged, not interpolated.",
			example: example + `print(branch:where{speed = 1.8}[1].wavelength)`,
		}, {
			name: "branch:column", args: "(measure)", returns: "number[]",
			doc:     "A measure at every solution. It is NaN where a solution does not have it, as a wave of zero amplitude has no phase diffusion.",
			example: example + `print(unpack(branch:column("speed")))`,
			run: method(func(c *call, b *branchValue) lua.LValue {
				name := c.argument(0, "the measure").text()
				column := must(b.Column(c.context(), name))(c)
				if !slices.ContainsFunc(column, func(x float64) bool { return !math.IsNaN(x) }) {
					must(b.At(0).Get(c.context(), name))(c)
				}
				return c.numbers(column)
			}),
		}, {
			name: "branch:outline", args: "(x, y)", returns: "{x: number[], y: number[]}",
			doc:     "Two measures along the branch, as a layer for `rps.plot`. Between its solutions they are interpolated, to make a smooth picture.",
			example: example + `print(#branch:outline("wavelength", "speed").x)`,
			run: method(func(c *call, b *branchValue) lua.LValue {
				columns, _, err := b.Outline(c.context(), [2]string{c.argument(0, "x").text(), c.argument(1, "y").text()})
				c.check(err)
				outline := c.L.NewTable()
				outline.RawSetString("x", c.numbers(columns[0]))
				outline.RawSetString("y", c.numbers(columns[1]))
				return outline
			}),
		}},
	}
}

func firstPoint(c *call, b *branchValue) lua.LValue {
	label := c.argument(0, "the label").label()
	if first := b.First(label); first != nil {
		return b.point(c, first)
	}
	var held []string
	for _, other := range solve.Labels() {
		if count := len(b.Find(other)); count > 0 {
			held = append(held, fmt.Sprintf("%d %s", count, other))
		}
	}
	if held == nil {
		held = []string{"no special points"}
	}
	column := must(b.Column(c.context(), b.Vary()))(c)
	c.fail("the branch has no %s point. It holds %s, covers %s from %.8g to %.8g, and its ends are %q and %q", label, strings.Join(held, ", "),
		b.Vary(), slices.Min(column), slices.Max(column), b.Ends()[0], b.Ends()[1])
	return nil
}

func pointsWhere(c *call, b *branchValue) lua.LValue {
	names := c.names(c.table)
	if len(names) != 1 {
		c.fail("it takes one measure with its value, as in {%s = 1}, not %d; a second condition needs :track", b.Vary(), len(names))
	}
	return b.points(c, must(b.Where(c.context(), names[0], c.option(names[0]).number()))(c))
}
