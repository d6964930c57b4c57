package luabind

import (
	"cmp"
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/simulate"
	"github.com/rpslua/rpslua/internal/figure"
)

// imageOptions apply to a layer that is drawn in colours, or to all of them in a plot.
var imageOptions = []option{
	{"show", "string|string[]", "The variable that a frame or a space–time plot shows in colours, or three as red, green and blue. The default is all three of three, and otherwise the first."},
	{"colormap", "string", `For one variable: "viridis" (the default), "diverging", which is white at 0, or "grey".`},
	{"color_range", "number[]", "{low, high}: the values at the ends of the colour bar. The default fits the data."},
	{"color_log", "boolean", "Makes the colour bar logarithmic."},
}

// smoothPoints is the number of points along a side to which a coarser frame is interpolated for a picture.
const smoothPoints = 256

// primaries are the colours of three variables' curves, as in their image.
var primaries = []string{"red", "green", "blue"}

// imageOption is a layer's own, or else that of the plot.
func (l layer) imageOption(name string) input {
	if own := l.get(name); own.given() {
		return own
	}
	return l.option(name)
}

func (in input) colorMap() figure.ColorMap {
	return figure.ColorMap(in.choice("viridis", "diverging", "grey"))
}

// checkImageOptions refuses wrong ones even if no layer is an image.
func (c *call) checkImageOptions() {
	or(c.option("show"), input.texts, nil)
	or(c.option("color_range"), input.extent, [2]float64{})
	c.option("colormap").colorMap()
	c.option("color_log").flag()
}

// shown gives the variables of an image.
func (l layer) shown(vars []string) (shown []int) {
	names := vars[:1]
	if len(vars) == 3 && !l.imageOption("colormap").given() {
		names = vars
	}
	in := l.imageOption("show")
	if names = or(in, input.texts, names); len(names) != 1 && len(names) != 3 {
		l.fail("%s must name one variable, or three for red, green and blue, not %d", in.name, len(names))
	} else if len(names) == 3 && l.imageOption("colormap").given() {
		l.fail("three variables are red, green and blue, and take no `colormap`; name one in %s", in.name)
	}
	for _, name := range names {
		if !slices.Contains(vars, name) {
			l.unknown("variable", name, vars)
		}
		shown = append(shown, slices.Index(vars, name))
	}
	return shown
}

// extremes gives the least and the greatest value of a variable in some frames.
func extremes(frames []*simulate.Frame, v int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, f := range frames {
		low, high = min(low, f.Min(v)), max(high, f.Max(v))
	}
	return low, high
}

// image has colours that suit all of some frames.
func (l layer) image(vars []string, frames []*simulate.Frame, x, y figure.Grid, values func(v int) []float64) figure.Layer {
	im := &figure.Image{X: x, Y: y, Map: l.imageOption("colormap").colorMap()}
	shown := l.shown(vars)
	for _, v := range shown {
		ch := figure.Channel{Label: vars[v], Values: values(v), Log: l.imageOption("color_log").flag()}
		ch.Low, ch.High = extremes(frames, v)
		switch limits := l.imageOption("color_range"); {
		case limits.given():
			ch.Low, ch.High = limits.extent()[0], limits.extent()[1]
		case ch.Log && ch.High <= 0:
			l.fail("%s is nowhere positive, so its colours cannot be logarithmic; leave out `color_log`", vars[v])
		case ch.Log && ch.Low <= 0:
			ch.Low = 1e-16 * ch.High
		case !ch.Log && im.Map == figure.Diverging:
			ch.High = max(ch.High, -ch.Low)
			ch.Low = -ch.High
		case !ch.Log && len(shown) == 3: // the colours mix as the densities do
			ch.Low = min(ch.Low, 0)
		}
		im.Channels = append(im.Channels, ch)
	}
	return figure.Layer{Image: im}
}

func gridAlong(d simulate.Domain, axis int) figure.Grid {
	g := figure.Grid{Places: make([]float64, d.Grid[axis]), To: d.Size[axis]}
	for i := range g.Places {
		g.Places[i] = d.Position(axis, i)
	}
	return g
}

// smoothed refines each side that has fewer than so many points, and keeps the points that it has.
func (c *call) smoothed(f *simulate.Frame, points int) *simulate.Frame {
	grid := f.Domain().Grid
	for axis, n := range grid {
		grid[axis] = n * ((points + n - 1) / n)
	}
	return c.resampled(f, grid)
}

// addFrame draws a line as profiles and a box in colours, in a range that suits it or all of some frames.
func (p *plotter) addFrame(l layer, f *gridFrame, all []*simulate.Frame) {
	vars := f.model.Vars
	if all == nil {
		all = []*simulate.Frame{f.Frame}
	}
	if f.dimensions() == 1 {
		fine := &gridFrame{p.smoothed(f.Frame, 4*smoothPoints), f.model, f.params}
		along, named := f.coordinates()[0], p.names[0]
		p.addVariables(l, along, vars, func(name string) []float64 {
			if name == "z" && !slices.Contains(vars, name) { // a frame shares its axis with waves and fronts
				name = along
			}
			return fine.array(p.call, name)
		})
		p.names[0] = named
		return
	}
	p.fixAxes(l, "a frame in two dimensions", [2]string(f.coordinates()))
	fine := p.smoothed(f.Frame, smoothPoints)
	d := fine.Domain()
	p.layers = append(p.layers, l.image(vars, all, gridAlong(d, 0), gridAlong(d, 1), fine.Array))
	p.equalAspect = slices.Max(d.Size) <= 8*slices.Min(d.Size) && !p.option("xlog").flag() && !p.option("ylog").flag()
}

// fixAxes refuses other axes than an image has.
func (p *plotter) fixAxes(l layer, what string, own [2]string) {
	if names := p.axes(l, own[0], own[1]); names != own {
		p.fail("%s has the axes %q and %q, not %q and %q; choose its variables with `show`", what, own[0], own[1], names[0], names[1])
	}
}

// addVariables is addCurves, with three variables in the colours of their image.
func (p *plotter) addVariables(l layer, along string, vars []string, column func(name string) []float64) {
	before := len(p.layers)
	p.addCurves(l, along, vars, false, column)
	if before == 0 && len(p.layers) == 3 && !l.get("color").given() {
		for i, name := range primaries {
			p.layers[i].Color = must(figure.ParseColor(name))(p.call)
		}
	}
}

// addGridRun draws columns if the axes name them, a space–time plot if there are frames for one, and otherwise the last frame.
func (p *plotter) addGridRun(l layer, r *gridRun) {
	x, y := or(l.get("x"), input.text, p.names[0]), or(l.get("y"), input.text, p.names[1])
	statistic, _, _ := strings.Cut(y, ".")
	switch {
	case x == "t" || slices.Contains(statistics, statistic) && !slices.Contains(r.origin().Vars, y):
		p.addColumns(l, r, y)
	case r.last.dimensions() == 1 && (y == "t" || y == "" && len(r.frames) > 2):
		p.addSpaceTime(l, r)
	default:
		p.addFrame(l, r.last, nil)
	}
}

// addColumns draws one column, or a statistic of every variable.
func (p *plotter) addColumns(l layer, r *gridRun, y string) {
	if y != "" && !slices.Contains(statistics, y) {
		p.addCurves(l, "t", nil, false, func(name string) []float64 { return r.series(p.call, name) })
		return
	}
	statistic, named, options := cmp.Or(y, "amplitude"), p.names[1], p.L.NewTable()
	if table, ok := l.value.(*lua.LTable); ok {
		table.ForEach(options.RawSet)
	}
	options.RawSetString("y", lua.LNil)
	p.names[1], p.labels[1] = "", cmp.Or(p.labels[1], statistic)
	p.addVariables(layer{input{p.call, l.name, options}}, "t", r.origin().Vars, func(name string) []float64 {
		if slices.Contains(r.origin().Vars, name) {
			name = statistic + "." + name
		}
		return r.series(p.call, name)
	})
	p.names[1] = named
}

// addSpaceTime puts all frames on one grid, since an automatic one changes during a run.
func (p *plotter) addSpaceTime(l layer, r *gridRun) {
	frames := r.kept(p.call)
	if len(frames) < 2 {
		p.fail("a space–time plot needs at least two frames, and the run has one")
	}
	p.fixAxes(l, "a space–time plot", [2]string{r.last.coordinates()[0], "t"})
	points, rows := smoothPoints, make([]*simulate.Frame, len(frames))
	for _, f := range frames {
		points = max(points, f.Domain().Grid[0])
	}
	for i, f := range frames {
		rows[i] = p.resampled(f, []int{points})
	}
	times := figure.Grid{Places: r.columns[0], From: frames[0].Time(), To: r.last.Time()}
	p.layers = append(p.layers, l.image(r.origin().Vars, frames, gridAlong(rows[0].Domain(), 0), times, func(v int) (values []float64) {
		for _, row := range rows {
			values = append(values, row.Array(v)...)
		}
		return values
	}))
}
