package luabind

import (
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/internal/atomicfile"
	"github.com/rpslua/rpslua/internal/csvfile"
	"github.com/rpslua/rpslua/internal/texttable"
	"github.com/rpslua/rpslua/internal/vti"
)

func fileFunctions() []*function {
	return []*function{{
		name: "rps.save", args: "(path, value)", run: save,
		doc: "Writes a solution, branch, spectrum, frame or run. A .npz file holds it whole, with its model, and opens in NumPy. " +
			"A .csv file is for people: it has columns named by measure, which `rps.read` gives back exactly, " +
			"and also takes a list of rows. " +
			"A .vti file is a PDE's frame, or the last of its run, for ParaView. A failure leaves the old file whole.",
		example: `rps.save("wave.npz", rps.models.rps{}:wave{wavelength = 20})
rps.save("table.csv", {{n = 1, square = 1}, {n = 2, square = 4}})`,
	}, {
		name: "rps.load", args: "(path)", returns: "Solution|Branch|Spectrum|Frame|Run", run: load,
		doc: "Reads a .npz file of `rps.save`. Work can go on from it without the script that made it, and loading runs no code. " +
			"So a branch keeps the values of its monitors, but not their functions.",
		example: `rps.save("wave.npz", rps.models.rps{}:wave{wavelength = 20})
print(rps.load("wave.npz"):move_to{zeta = 2}.speed)`,
	}}
}

// sheet is a table, by columns.
type sheet []texttable.Column

func (s *sheet) add(name string, cells []string) {
	*s = append(*s, texttable.Column{Name: primed(name, s.header()), Texts: cells})
}

func (s *sheet) addNumbers(name string, values []float64) {
	*s = append(*s, texttable.Column{Name: name, Numbers: values})
}

func (s sheet) header() (names []string) {
	for _, column := range s {
		names = append(names, column.Name)
	}
	return names
}

// primed gives a name of the program's own that is none of the user's.
func primed(name string, taken []string) string {
	for slices.Contains(taken, name) {
		name += "'"
	}
	return name
}

func save(c *call) int {
	path, value := c.argument(0, "the path").text(), c.argument(1, "the value")
	switch strings.ToLower(filepath.Ext(path)) {
	case ".npz":
		c.saveArchive(path, value)
	case ".csv":
		s := c.tabulate(value)
		c.saving(path, func(ctx context.Context) error { return csvfile.Write(ctx, path, s) })
	case ".vti":
		image := value.vtkImage()
		c.saving(path, func(ctx context.Context) error { return atomicfile.Write(ctx, path, image.Encode) })
	default:
		c.fail("%q must end in .npz, to be loaded again, in .csv, for a table, or in .vti, for ParaView; "+
			"a figure has :save", path)
	}
	return 0
}

// saving awaits the writing of a file.
func (c *call) saving(path string, write func(ctx context.Context) error) {
	await(c, "saving "+path, func(ctx context.Context) (struct{}, error) { return struct{}{}, write(ctx) })
}

func (in input) vtkImage() vti.Image {
	f := frameIn(in.value)
	if f == nil {
		in.refuse("a frame or run of a PDE, for a .vti file")
	}
	image := vti.Image{Time: f.Time(), Points: [3]int{1, 1, 1}, Spacing: [3]float64{1, 1, 1}, Names: f.model.Vars,
		Values: f.Array}
	d := f.Domain()
	for axis, n := range d.Grid {
		image.Points[axis] = n
		image.Origin[axis] = d.Position(axis, 0)
		image.Spacing[axis] = d.Size[axis] / float64(n)
	}
	return image
}

func (c *call) tabulate(value input) (s sheet) {
	switch o := objectOf(value.value).(type) {
	case *branchValue:
		labels := make([]string, o.Len())
		for i := range labels {
			labels[i] = string(o.At(i).Label())
		}
		for _, name := range slices.Concat(o.Moving(), o.PlainMeasures()) {
			if !slices.Contains(s.header(), name) {
				s.addNumbers(name, must(o.Column(c.context(), name))(c))
			}
		}
		s.add("label", labels)
	case *solutionValue:
		places := o.Places()
		if isState(o.Solution) {
			places = places[:1]
		} else {
			s.addNumbers(o.coordinate(), places)
		}
		c.addStates(&s, o.Model().Vars, places, o.Eval)
	case *spectrumValue:
		var columns [4][]float64
		for i, curve := range must(o.Curves(c.context()))(c) {
			for _, point := range curve {
				for j, x := range []float64{float64(i + 1), point.K, real(point.Lambda), imag(point.Lambda)} {
					columns[j] = append(columns[j], x)
				}
			}
		}
		for j, name := range []string{"curve", "k", "re", "im"} {
			s.addNumbers(name, columns[j])
		}
	case *frameValue:
		for v, name := range o.model.Vars {
			s.addNumbers(name, o.state[v:v+1])
		}
	case *gridFrame:
		for _, name := range append(o.coordinates(), o.model.Vars...) {
			c.poll()
			s.addNumbers(name, o.array(c, name))
		}
	case *gridRun:
		for j, name := range o.columnNames() {
			s.addNumbers(name, o.columns[j])
		}
	case *runValue:
		s.addNumbers(primed("t", o.model.Vars), o.Times())
		c.addStates(&s, o.model.Vars, o.Times(), o.Eval)
	default:
		if value.value.Type() != lua.LTTable {
			value.refuse("a solution, branch, spectrum, frame, run or list of rows")
		}
		return c.tabulateRows(list(value, func(row input) input {
			c.poll()
			return row
		}))
	}
	return s
}

// addStates adds a column for each variable, at some times or places.
func (c *call) addStates(s *sheet, vars []string, places []float64, eval func(at float64) []float64) {
	columns := make([][]float64, len(vars))
	for v, name := range vars {
		columns[v] = make([]float64, len(places))
		s.addNumbers(name, columns[v])
	}
	for i, at := range places {
		c.poll()
		state := eval(at)
		for v := range vars {
			columns[v][i] = state[v]
		}
	}
}

// tabulateRows has a column for each name in any row, in alphabetical order.
func (c *call) tabulateRows(rows []input) (s sheet) {
	columns := map[string][]texttable.Cell{}
	for i, row := range rows {
		c.poll()
		row.asTable().ForEach(func(key, value lua.LValue) {
			name, ok := key.(lua.LString)
			if !ok {
				c.fail("%s must be keyed by the names of the columns, as in {x = 1, y = 2}", row.name)
			}
			if columns[string(name)] == nil {
				columns[string(name)] = make([]texttable.Cell, len(rows))
			}
			cell := &columns[string(name)][i]
			switch value := value.(type) {
			case lua.LNumber:
				*cell = texttable.Cell{Kind: texttable.NumberCell, Number: float64(value)}
			case lua.LString:
				*cell = texttable.Cell{Kind: texttable.TextCell, Text: string(value)}
			case lua.LBool:
				*cell = texttable.Cell{Kind: texttable.BooleanCell, Boolean: bool(value)}
			default:
				input{c, "`" + string(name) + "` in " + row.name, value}.refuse("a number, a string or a boolean")
			}
		})
	}
	for _, name := range slices.Sorted(maps.Keys(columns)) {
		s = append(s, texttable.Column{Name: name, Cells: columns[name]})
	}
	return s
}
