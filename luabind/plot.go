package luabind

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/figure"
)

type figureValue struct {
	figure.Sheet
	// file is where it was last saved.
	file string
}

func (f *figureValue) class() *class { return &figureClass }

func (f *figureValue) kind() string { return "figure" }

// summary is the picture itself, unless that is in a file.
func (f *figureValue) summary(c *call) string {
	if f.file != "" {
		return "figure saved as " + f.file
	}
	columns, rows, color := 80, 26, false
	if c.Screen != nil {
		columns, rows, color = c.Screen()
	}
	return await(c, "drawing", func(context.Context) (string, error) {
		return f.Text(min(columns, 140), min(max(rows-2, 12), 36), color), nil
	})
}

func (f *figureValue) save(c *call, path string) {
	c.warnOfBoxes(path, await(c, "drawing "+path, func(ctx context.Context) ([]rune, error) { return f.Save(ctx, path) }))
	f.file = path
}

// warnOfBoxes names the characters of a picture that the font lacks.
func (c *call) warnOfBoxes(path string, lacking []rune) {
	const mostNamed = 10
	var names []string
	for _, r := range lacking[:min(len(lacking), mostNamed)] {
		names = append(names, fmt.Sprintf("%q (%U)", string(r), r))
	}
	if len(lacking) > mostNamed {
		names = append(names, fmt.Sprintf("and %d more", len(lacking)-mostNamed))
	}
	if names != nil {
		c.warn(fmt.Sprintf("the font lacks %s, so %s has a box in place of each; use Latin, Greek or Cyrillic letters",
			strings.Join(names, ", "), path))
	}
}

// deliver saves a figure, or draws it in the terminal if it would otherwise be lost.
func (c *call) deliver(sheet figure.Sheet) int {
	sheet.Width, sheet.Height = or(c.option("width"), input.positive, 0), or(c.option("height"), input.positive, 0)
	f := &figureValue{Sheet: sheet}
	if file := c.option("file"); file.given() {
		f.save(c, file.text())
	}
	c.showIfLost(f)
	return c.give(c.wrap(f))
}

func (c *call) showIfLost(f *figureValue) {
	if f.file == "" && c.resultIsDropped() {
		c.endProgress()
		fmt.Fprintln(c.Stdout, f.summary(c))
	}
}

// resultIsDropped reports a call that is a statement of its own.
func (c *call) resultIsDropped() bool {
	return reflect.ValueOf(c.L).Elem().FieldByName("currentFrame").Elem().FieldByName("NRet").Int() == 0
}

var sheetOptions = []option{
	{"title", "string", "Stands above. Any text may hold Greek letters, and λ_{max} or 10^{-3}."},
	{"file", "string", "A .png, .svg or .pdf file. Without one, a figure that is printed, or not kept, is drawn in the terminal."},
	{"width", "number", "In inches."}, {"height", "number", "In inches."},
}

func plotFunctions() []*function {
	return []*function{{
		name: "rps.plot", returns: "Figure", listed: true, run: plot,
		doc: "Draws the layers that are listed. A layer is a branch, solution, list of solutions, spectrum, frame, run or {x = list, y = list}; " +
			"`rps.help(\"layers\")` shows how to style one. On a branch, stable parts are solid, unstable parts dashed, and special points marked. " +
			"A PDE's frame gives profiles, or colours in two dimensions. Its run gives the last frame, or on a line with `keep` a space–time plot; " +
			"with `y` = \"max.a\", or \"amplitude\" for all variables, it gives those against time.",
		options: slices.Concat([]option{
			{"x", "string", "The measure, variable or column along the axis. The default suits the first layer."}, {"y", "string", "Likewise."},
			{"xlabel", "string", "The default is `x`."}, {"ylabel", "string", "The default is `y`."},
			{"xrange", "number[]", "{low, high}. The default fits the data."}, {"yrange", "number[]", "Likewise."},
			{"xlog", "boolean", "Makes the axis logarithmic."}, {"ylog", "boolean", "Likewise."},
			{"legend", "string|boolean", `"top right", "top left", "bottom right", "bottom left" or false. The default hides least.`},
			{"insets", "table[]", "Each is {xrange, yrange, position}, which enlarges, or {figure, position}. A position is {left, bottom, width, height} in shares of the frame."},
		}, imageOptions, sheetOptions),
		example: `local branch = rps.models.rps{}:wave{wavelength = 20}:continue{vary = "wavelength", range = {13, 40}}
rps.plot{branch, x = "wavelength", y = "speed", file = "dispersion.png"}`,
	}, {
		name: "rps.panels", returns: "Figure", listed: true, run: panels,
		doc:     "Joins the figures that are listed into one, lettered (a), (b), ….",
		options: append([]option{{"columns", "integer", "The number of figures side by side."}}, sheetOptions...),
		example: `local wave = rps.models.rps{}:wave{wavelength = 20}
rps.panels{rps.plot{wave}, rps.plot{wave:spectrum{floor = -0.1}}, file = "wave.png"}`,
	}}
}

func describeFigure() class {
	return class{
		name: "figure", doc: "A picture, from `rps.plot` or `rps.panels`. Printing one that has no file draws it in the terminal.",
		fields: []*field{kindField(`"figure".`)},
		methods: []*function{{
			name: "figure:save", args: "(path)", returns: "Figure", doc: "Writes it as PNG, SVG or PDF, according to the extension.",
			example: `rps.plot{{x = {1, 2, 3}, y = {1, 4, 9}}}:save("squares.svg")`,
			run: method(func(c *call, f *figureValue) lua.LValue {
				f.save(c, c.argument(0, "the path").text())
				return c.L.Get(1)
			}),
		}},
	}
}

// axis reads the options whose names begin with x or y.
func (in input) axis(name, label string) figure.Axis {
	entry := func(key string) input {
		return input{in.call, "`" + name + key + "`", in.asTable().RawGetString(name + key)}
	}
	axis := figure.Axis{Label: or(entry("label"), input.text, label), Log: entry("log").flag()}
	if limits := entry("range"); limits.given() {
		axis.Range = new(limits.extent())
	}
	return axis
}

func plot(c *call) int {
	c.checkImageOptions()
	p, options := &plotter{call: c}, input{c, "the plot", c.table}
	count := c.table.MaxN()
	if c.option("x").value.Type() == lua.LTTable { // the lists of a single layer
		p.addLists(layer{input: options})
	} else if count == 0 {
		c.fail("there is nothing to draw; list a branch, solution, spectrum, run or {x = list, y = list} first")
	} else {
		p.names = [2]string{or(c.option("x"), input.text, ""), or(c.option("y"), input.text, "")}
	}
	for i := 1; i <= count; i++ {
		p.add(input{c, fmt.Sprintf("layer %d", i), c.table.RawGetInt(i)})
	}
	f := figure.Figure{Title: or(c.option("title"), input.text, ""), Layers: p.layers, EqualAspect: p.equalAspect,
		X: options.axis("x", p.labels[0]), Y: options.axis("y", p.labels[1])}
	if legend := c.option("legend"); legend.value == lua.LFalse {
		f.Legend = figure.NoLegend
	} else if legend.given() && legend.value != lua.LTrue {
		f.Legend = figure.TopRight + figure.Legend(legend.choice("top right", "top left", "bottom right", "bottom left"))
	}
	if insets := c.option("insets"); insets.given() {
		f.Insets = list(insets, input.inset)
	}
	return c.deliver(figure.Sheet{Figures: []figure.Figure{f}})
}

func (in input) figures() []figure.Figure {
	f, ok := objectOf(in.value).(*figureValue)
	if !ok {
		in.refuse("a figure from rps.plot")
	}
	return f.Figures
}

func (in input) inset() (inset figure.Inset) {
	in.checkKeys(in.asTable(), "option of an inset", []string{"xrange", "yrange", "position"})
	if own := in.item(1); own.given() {
		inset.Figure = own.figures()[0]
	} else {
		inset.X, inset.Y = in.axis("x", ""), in.axis("y", "")
	}
	if position := in.field("position"); position.given() {
		shares := list(position, input.number)
		if len(shares) != 4 {
			position.refuse("{left, bottom, width, height}")
		}
		inset.Position = [4]float64(shares)
	}
	return inset
}

func panels(c *call) int {
	sheet := figure.Sheet{Title: or(c.option("title"), input.text, ""), Columns: or(c.option("columns"), func(in input) int { return in.whole(1, 100) }, 0)}
	for i := 1; i <= max(c.table.MaxN(), 1); i++ {
		sheet.Figures = slices.Concat(sheet.Figures, input{c, fmt.Sprintf("panel %d", i), c.table.RawGetInt(i)}.figures())
	}
	return c.deliver(sheet)
}
