package luabind

import (
	"cmp"
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/figure"
)

var layerOptions = append([]option{
	{"x", "string|number|number[]", "A measure for this layer alone; the data of a curve; or, with no `y`, the place of a vertical line."},
	{"y", "string|number|number[]", "Likewise."},
	{"label", "string", "Its entry in the legend."},
	{"color", "string", `A name such as "red", or "#rrggbb". The defaults are safe for colour-blind readers.`},
	{"style", "string", `"solid", "dashed" or "dotted". On a branch it takes the place of stability, which is then not computed.`},
	{"width", "number", "Of lines, in points."},
	{"marker", "string|boolean", `Draws points, not a line: "dot", "circle", "square", "triangle", "diamond", "cross" or "none". false hides a branch's special points.`},
	{"size", "number|number[]", "Of the markers, in points."},
	{"text", "string|string[]", "Stands beside the markers."},
	{"fill", "boolean", "Shades the polygon of the lists."},
}, imageOptions...)

// plotter collects the layers of a figure. The first that has a preference names the axes.
type plotter struct {
	*call
	names, labels [2]string
	layers        []figure.Layer
	// named holds the special points so far, so that one which two branches share is named once.
	named       []figure.Mark
	equalAspect bool
}

// layer is a table that may hold layerOptions.
type layer struct{ input }

func (l layer) get(name string) input {
	if table, ok := l.value.(*lua.LTable); ok {
		return input{l.call, "`" + name + "` of " + l.name, table.RawGetString(name)}
	}
	return input{l.call, name, lua.LNil}
}

func (l layer) style() figure.Style {
	return figure.Style(l.get("style").choice("solid", "dashed", "dotted"))
}

func (l layer) blank() figure.Layer {
	result := figure.Layer{Label: or(l.get("label"), input.text, ""), Width: or(l.get("width"), input.positive, 0)}
	if color := l.get("color"); color.given() {
		result.Color = must(figure.ParseColor(color.text()))(l.call)
	}
	return result
}

// nth reads an option that is one value for all points, or a list.
func nth[T any](in input, i int, read func(input) T, otherwise T) T {
	if in.value.Type() == lua.LTTable {
		in = in.item(i + 1)
	}
	return or(in, read, otherwise)
}

func (l layer) mark(i int, x, y float64) figure.Mark {
	mark := figure.Mark{X: x, Y: y, Size: nth(l.get("size"), i, input.positive, 0), Text: nth(l.get("text"), i, input.text, "")}
	if marker := l.get("marker"); marker.value != lua.LTrue {
		mark.Shape = figure.Shape(marker.choice("dot", "circle", "square", "triangle", "diamond", "cross", "none"))
	}
	return mark
}

// axes gives the names of what a layer shows, given its own preference.
func (p *plotter) axes(l layer, x, y string) (names [2]string) {
	for axis, preferred := range []string{x, y} {
		own := or(l.get("xy"[axis:axis+1]), input.text, "")
		if names[axis] = cmp.Or(own, p.names[axis], preferred); own == "" {
			p.names[axis] = names[axis]
		}
		p.labels[axis] = cmp.Or(p.labels[axis], names[axis])
	}
	return names
}

func (p *plotter) add(in input) {
	l, content := layer{in}, in.value
	if table, ok := in.value.(*lua.LTable); ok {
		p.checkKeys(table, "option of a layer", (&function{options: layerOptions}).optionNames())
		if content = table.RawGetInt(1); table.MaxN() > 1 || table.MaxN() == 1 && objectOf(content) == nil {
			p.addPoints(l, table)
			return
		} else if content == lua.LNil {
			p.addLists(l)
			return
		}
	}
	switch o := objectOf(content).(type) {
	case *branchValue:
		p.addBranch(l, o)
	case *solutionValue:
		p.addSolution(l, o)
	case *spectrumValue:
		p.addSpectrum(l, o)
	case *gridFrame:
		p.addFrame(l, o, nil)
	case *gridRun:
		p.addGridRun(l, o)
	case *runValue:
		times := o.Places(o.Times()[0], o.end())
		p.addCurves(l, "t", o.model.Vars, kindOfModel(o.Model()).discrete, func(name string) []float64 { return o.column(p.call, name, times) })
	default:
		input{p.call, in.name, content}.refuse("a branch, solution, spectrum, run, frame of a PDE or {x = list, y = list}")
	}
}

func (p *plotter) addLists(l layer) {
	x, y, result := l.get("x"), l.get("y"), l.blank()
	numbers := func(in input) []float64 {
		if in.value.Type() == lua.LTNumber {
			return []float64{in.number()}
		}
		return in.numberList()
	}
	switch {
	case !x.given() && !y.given(): // an empty list of solutions
		return
	case x.value.Type() == lua.LTNumber && !y.given():
		result.Rules = []figure.Rule{{At: x.number(), Vertical: true, Style: l.style()}}
	case y.value.Type() == lua.LTNumber && !x.given():
		result.Rules = []figure.Rule{{At: y.number(), Style: l.style()}}
	default:
		xs, ys := numbers(x), numbers(y)
		if len(xs) != len(ys) {
			p.fail("%s has %d values of `x` but %d of `y`", l.name, len(xs), len(ys))
		}
		if l.get("fill").flag() {
			result.Regions = []figure.Region{{X: xs, Y: ys}}
		} else if lua.LVAsBool(l.get("marker").value) || l.get("text").given() || len(xs) == 1 {
			for i := range xs {
				p.poll()
				result.Marks = append(result.Marks, l.mark(i, xs[i], ys[i]))
			}
		} else {
			result.Lines = []figure.Line{{X: xs, Y: ys, Style: l.style()}}
		}
	}
	p.labels = [2]string{cmp.Or(p.labels[0], p.names[0]), cmp.Or(p.labels[1], p.names[1])}
	p.layers = append(p.layers, result)
}

// addPoints marks a list of solutions, which may be the first entry of a layer with options.
func (p *plotter) addPoints(l layer, points *lua.LTable) {
	if inner, ok := points.RawGetInt(1).(*lua.LTable); ok {
		points = inner
	}
	result := l.blank()
	for i := range points.MaxN() {
		entry := input{p.call, l.name, points}.item(i + 1)
		s, ok := objectOf(entry.value).(*solutionValue)
		if !ok {
			entry.refuse("a solution; give lists of numbers as {x = list, y = list}")
		}
		if p.names[0] == "" && !l.get("x").given() {
			p.fail("name the measures at which to mark solutions, as `x` and `y`")
		}
		names := p.axes(l, "", "norm")
		result.Marks = append(result.Marks, l.mark(i, must(s.Get(p.context(), names[0]))(p.call), must(s.Get(p.context(), names[1]))(p.call)))
	}
	p.layers = append(p.layers, result)
}

// addSolution draws a profile or a phase portrait, or marks the solution if the axes are measures.
func (p *plotter) addSolution(l layer, s *solutionValue) {
	vars, along := s.Model().Vars, s.coordinate()
	x := or(l.get("x"), input.text, p.names[0])
	if isState(s.Solution) || x != "" && x != along && !slices.Contains(vars, x) {
		if x == "" {
			p.axes(l, vars[0], vars[min(1, len(vars)-1)])
		}
		p.addPoints(l, tableOf(p.call, []*solutionValue{s}, func(s *solutionValue) lua.LValue { return p.wrap(s) }))
		return
	}
	places := s.Places()
	p.addCurves(l, along, vars, kindOfModel(s.Model()).discrete, func(name string) []float64 { return s.column(p.call, name, places) })
}

// addCurves draws the variable that is asked for, or else each one. Discrete states are not joined.
func (p *plotter) addCurves(l layer, along string, vars []string, discrete bool, column func(name string) []float64) {
	names := p.axes(l, along, "")
	xs, shown := column(names[0]), vars
	if names[1] != "" {
		shown = names[1:]
	} else {
		p.labels[1] = cmp.Or(p.labels[1], strings.Join(vars[:min(len(vars), 6)], ", "))
	}
	for _, name := range shown {
		result := l.blank()
		if len(shown) > 1 {
			result.Label = strings.TrimSpace(result.Label + " " + name)
		}
		if discrete {
			result.Marks = dots(xs, column(name))
		} else {
			result.Lines = []figure.Line{{X: xs, Y: column(name), Style: l.style()}}
		}
		p.layers = append(p.layers, result)
	}
}

// dots marks separate states, smaller as they get more, so that an attractor shows its structure.
func dots(xs, ys []float64) []figure.Mark {
	const largest, smallest, inkWidth = 5, 0.6, 50 // in points
	size := min(max(inkWidth/math.Sqrt(float64(len(xs))), smallest), largest)
	marks := make([]figure.Mark, len(xs))
	for i := range marks {
		marks[i] = figure.Mark{X: xs[i], Y: ys[i], Size: size}
	}
	return marks
}

func (p *plotter) addSpectrum(l layer, s *spectrumValue) {
	valid, titles := []string{"re", "im", "k"}, []string{"Re λ", "Im λ", "k"}
	before := p.labels
	names := p.axes(l, "re", "im")
	var parts [2]int
	for axis, name := range names {
		if parts[axis] = slices.Index(valid, name); parts[axis] < 0 {
			p.unknown("part of a spectrum", name, valid)
		}
		p.labels[axis] = cmp.Or(before[axis], titles[parts[axis]])
	}
	result := l.blank()
	for _, curve := range must(s.Curves(p.context()))(p.call) {
		line := figure.Line{Style: l.style()}
		for _, point := range curve {
			values := []float64{real(point.Lambda), imag(point.Lambda), point.K}
			line.X, line.Y = append(line.X, values[parts[0]]), append(line.Y, values[parts[1]])
		}
		result.Lines = append(result.Lines, line)
	}
	if axis := slices.Index(parts[:], 0); axis >= 0 {
		result.Rules = []figure.Rule{{Vertical: axis == 0, Style: figure.Dotted}}
	}
	p.layers = append(p.layers, result)
}
