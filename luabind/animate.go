package luabind

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/simulate"
	"github.com/rpslua/rpslua/internal/figure"
)

func animateFunction() *function {
	return &function{
		name: "rps.animate", listed: true, run: animate,
		doc: "Writes a looping GIF of what is listed first: a run of a PDE with `keep = true`, a list of frames, or a list of figures. " +
			"Frames are drawn as by `rps.plot`, with the time above, on scales that suit them all.",
		options: slices.Concat([]option{
			{"file", "string", "A .gif file."}, {"fps", "number", "Frames a second, 15 by default."},
			{"title", "string", "Stands before the time."}, {"y", "string", "The one variable to draw on a line."},
			{"xrange", "number[]", "{low, high}. The default fits the data."}, {"yrange", "number[]", "Likewise."},
			{"width", "number", "In inches, at 120 pixels each."}, {"height", "number", "In inches."},
		}, imageOptions),
		example: `local model = rps.models.rps{}
local run = model:simulate{initial = model:wave{wavelength = 20}, t_end = 10, every = 2, keep = true}
rps.animate{run, file = "wave.gif"}`,
	}
}

func animate(c *call) int {
	c.checkImageOptions()
	source := input{c, "the first entry", c.table.RawGetInt(1)}
	if c.table.MaxN() > 1 {
		c.fail("it takes one run, or one list of frames or figures, not %d values; put them in braces", c.table.MaxN())
	}
	if !c.option("file").given() {
		c.option("file").refuse("the name of a .gif file")
	}
	count, sheet := source.film()
	width, height := or(c.option("width"), input.positive, 0), or(c.option("height"), input.positive, 0)
	path, rate := c.option("file").text(), or(c.option("fps"), input.positive, 15)
	// The sheets come from Lua's state, so this goroutine makes them when the one that draws asks.
	task := newTask(c, "drawing "+path)
	c.warnOfBoxes(path, finish(task, func(ctx context.Context) ([]rune, error) {
		return figure.Animate(ctx, path, count, rate, func(i int) (figure.Sheet, error) {
			var s figure.Sheet
			err := task.inLua(ctx, func() {
				task.doing = fmt.Sprintf("frame %d of %d", i+1, count)
				s = sheet(c, i)
			})
			if err != nil {
				return figure.Sheet{}, err
			}
			if width > 0 || height > 0 {
				s.Width, s.Height = width, height
			}
			return s, nil
		})
	}))
	return 0
}

// film gives the number of pictures, and a function that makes each.
func (in input) film() (int, func(c *call, i int) figure.Sheet) {
	var frames []*gridFrame
	table, _ := in.value.(*lua.LTable)
	if r, ok := objectOf(in.value).(*gridRun); ok {
		for _, f := range r.kept(in.call) {
			frames = append(frames, r.frame(f))
		}
	} else if table == nil || table.MaxN() == 0 {
		in.refuse("a run of a PDE, or a list of its frames or of figures")
	} else if _, ok := objectOf(table.RawGetInt(1)).(*figureValue); ok {
		sheets := list(in, func(in input) figure.Sheet { in.figures(); return objectOf(in.value).(*figureValue).Sheet })
		return len(sheets), func(_ *call, i int) figure.Sheet { return sheets[i] }
	} else {
		frames = list(in, func(entry input) *gridFrame {
			f, first := frameIn(entry.value), frameIn(table.RawGetInt(1))
			if f == nil || !slices.Equal(f.model.Vars, first.model.Vars) {
				entry.refuse("a frame of a PDE, with the variables of the first")
			}
			return f
		})
	}
	all := make([]*simulate.Frame, len(frames))
	for i, f := range frames {
		all[i] = f.Frame
	}
	return len(frames), func(c *call, i int) figure.Sheet { return c.still(frames[i], all) }
}

// still draws one frame of a film.
func (c *call) still(f *gridFrame, all []*simulate.Frame) figure.Sheet {
	p, options := &plotter{call: c, names: [2]string{"", or(c.option("y"), input.text, "")}}, input{c, "the animation", c.table}
	p.addFrame(layer{input{c, "the frame", lua.LNil}}, f, all)
	picture := figure.Figure{Layers: p.layers, EqualAspect: p.equalAspect, Legend: figure.TopRight, X: options.axis("x", p.labels[0]), Y: options.axis("y", p.labels[1]),
		Title: strings.TrimPrefix(fmt.Sprintf("%s, t = %.6g", or(c.option("title"), input.text, ""), f.Time()), ", ")}
	if f.dimensions() == 1 && picture.Y.Range == nil {
		least, most := math.Inf(1), math.Inf(-1)
		for v, name := range f.model.Vars {
			if low, high := extremes(all, v); p.names[1] == "" || p.names[1] == name {
				least, most = min(least, low), max(most, high)
			}
		}
		if margin := 0.04 * (most - least); margin > 1e-12*max(most, -least) {
			picture.Y.Range = &[2]float64{least - margin, most + margin}
		}
	}
	return figure.Sheet{Figures: []figure.Figure{picture}}
}
