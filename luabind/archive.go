package luabind

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/simulate"
	"github.com/rpslua/rpslua/engine/solve"
	"github.com/rpslua/rpslua/internal/atomicfile"
	"github.com/rpslua/rpslua/internal/npz"
)

// The .npz format, which docs/saving.md describes. A change that an earlier release would misread
// needs a new version, a migration, and files of it in testdata/saved.
const (
	formatName    = "rpslua"
	formatVersion = 2
	manifestName  = "manifest.json"
	numbersName   = "_numbers"
)

type manifest struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Rpslua  string `json:"rpslua"`
	// Holds is "solution", "branch", "spectrum", "frame" or "run".
	Holds  string             `json:"holds"`
	Params map[string]float64 `json:"params"`
	Tol    float64            `json:"tol,omitempty"`
	Model  *model.Model       `json:"model"`
	// Defaults are those of the model's parameters.
	Defaults  []float64       `json:"defaults"`
	Structure json.RawMessage `json:"structure,omitempty"`
	Window    *storedWindow   `json:"window,omitempty"`
	// Frames has a frame alone, or the kept frames of a PDE's run and then its last.
	Frames []storedFrame `json:"frames,omitempty"`
	Run    *storedRun    `json:"run,omitempty"`
}

type storedWindow struct {
	Floor        float64 `json:"floor"`
	MaxFrequency float64 `json:"max_frequency"`
	Speed        float64 `json:"speed"`
}

type storedFrame struct {
	T float64 `json:"t"`
	// State is that of an ODE.
	State    []float64         `json:"state,omitempty"`
	Size     []float64         `json:"size,omitempty"`
	Grid     []int             `json:"grid,omitempty"`
	Boundary simulate.Boundary `json:"boundary,omitempty"`
	// Arrays names the array of each variable, and Logarithmic those that hold logarithms.
	Arrays      []string `json:"arrays,omitempty"`
	Logarithmic []bool   `json:"logarithmic,omitempty"`
}

// shape is that of its arrays, which are indexed [y, x].
func (s storedFrame) shape() []int {
	shape := slices.Clone(s.Grid)
	slices.Reverse(shape)
	return shape
}

type storedRun struct {
	Stop        simulate.Stop        `json:"stop"`
	Steps       int64                `json:"steps"`
	Step        float64              `json:"dt"`
	Coordinates simulate.Coordinates `json:"coordinates"`
	Kept        bool                 `json:"kept"`
}

// saveArchive writes a value whole, beside the columns that its table would have.
func (c *call) saveArchive(path string, value input) {
	o := objectOf(value.value)
	m := manifest{Format: formatName, Version: formatVersion, Rpslua: Version}
	var record solve.Record
	var owner *modelValue
	var params []float64
	about := func(s *solve.Solution, of *modelValue) {
		m.Model, m.Tol, params, owner = s.Model(), s.Tol(), s.Params(), of
	}
	switch o := o.(type) {
	case *solutionValue:
		about(o.Solution, o.model)
		record = o.Record()
	case *branchValue:
		about(o.At(0), o.model)
		record = o.Record()
	case *spectrumValue:
		about(o.Solution(), o.model)
		record, m.Window = o.Solution().Record(), new(storedWindow(o.Window()))
	case *runValue:
		m.Model, params, owner, record = o.Model(), o.Params(), o.model, o.Record()
	case result:
		m.Model, params, owner = o.origin().Model, o.parameters(), o.origin()
	default:
		value.refuse("a solution, branch, spectrum, frame or run; a list of rows can be saved as .csv")
	}
	m.Holds, m.Defaults, m.Structure, m.Params = o.class().name, owner.defaults, record.Structure, map[string]float64{}
	for j, name := range m.Model.Params {
		m.Params[name] = params[j]
	}
	var table sheet
	if _, gridded := o.(*gridFrame); !gridded {
		table = c.tabulate(value)
	}
	c.saving(path, func(ctx context.Context) error {
		return atomicfile.Write(ctx, path, func(file io.Writer) error {
			w := npz.NewWriter(file)
			if record.Numbers != nil {
				w.Numbers(numbersName, record.Numbers)
			}
			m.addFrames(w, o, func() bool { return ctx.Err() == nil })
			for _, column := range table {
				if column.Texts != nil {
					w.Texts(column.Name, column.Texts)
				} else {
					w.Numbers(column.Name, column.Numbers)
				}
			}
			text, err := json.Marshal(m)
			w.File(manifestName, text)
			return cmp.Or(err, ctx.Err(), w.Close())
		})
	})
}

func (m *manifest) addFrames(w *npz.Writer, o object, proceed func() bool) {
	switch o := o.(type) {
	case *frameValue:
		m.Frames = []storedFrame{{T: o.t, State: o.state}}
	case *gridFrame:
		m.addFrame(w, o, "")
	case *gridRun:
		m.Run = &storedRun{o.stop, o.steps, o.step, o.coordinates, o.frames != nil}
		for i := 0; i < len(o.frames)-1 && proceed(); i++ {
			m.addFrame(w, o.frame(o.frames[i]), fmt.Sprintf("frame%d.", i+1))
		}
		m.addFrame(w, o.last, "last.")
	}
}

func (m *manifest) addFrame(w *npz.Writer, f *gridFrame, prefix string) {
	d := f.Domain()
	stored := storedFrame{T: f.Time(), Size: d.Size, Grid: d.Grid, Boundary: d.Boundary}
	shape := stored.shape()
	for v, name := range m.Model.Vars {
		field := f.Field(v)
		if name = prefix + name; field.Logarithmic {
			w.Numbers(name, f.Array(v), shape...)
			name = fmt.Sprintf("_%slog%d", prefix, v+1)
		} else if !w.Free(name) {
			name = fmt.Sprintf("_%svalue%d", prefix, v+1)
		}
		w.Numbers(name, field.Values, shape...)
		stored.Arrays, stored.Logarithmic = append(stored.Arrays, name), append(stored.Logarithmic, field.Logarithmic)
	}
	for axis, name := range f.coordinates() {
		places := make([]float64, d.Grid[axis])
		for i := range places {
			places[i] = d.Position(axis, i)
		}
		w.Numbers(prefix+name, places)
	}
	m.Frames = append(m.Frames, stored)
}
