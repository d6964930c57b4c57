package luabind

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"github.com/rpslua/rpslua/engine/solve"
	"github.com/rpslua/rpslua/internal/csvfile"
)

func fileFunctions() []*function {
	return []*function{{
		name: "rps.save", args: "(path, value)", run: save,
		doc: "Writes a solution, branch, spectrum, frame or run. A .npz file holds it whole, with its model, and opens in NumPy. " +
			"A .csv file is for people: it has columns named by measure, with numbers that read back to the last bit, and also takes a list of rows. " +
			"A failure leaves the old file whole.",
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

// column holds numbers, or else cells of text.
type column struct {
	name    string
	numbers []float64
	texts   []string
}

// sheet is a table, by columns.
type sheet []column

func (s *sheet) add(name string, cells []string) { *s = append(*s, column{name: name, texts: cells}) }

func (s *sheet) addNumbers(name string, values []float64) {
	*s = append(*s, column{name: name, numbers: values})
}

func (s sheet) header() (names []string) {
	for _, column := range s {
		names = append(names, column.name)
	}
	return names
}

func (s sheet) rows() (rows [][]string) {
	for i := 0; len(s) > 0 && i < len(s[0].numbers)+len(s[0].texts); i++ {
		row := make([]string, len(s))
		for j, column := range s {
			if column.texts != nil {
				row[j] = column.texts[i]
			} else {
				row[j] = csvfile.Number(column.numbers[i])
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func save(c *call) int {
	path, value := c.argument(0, "the path").text(), c.argument(1, "the value")
	switch strings.ToLower(filepath.Ext(path)) {
	case ".npz":
		c.saveArchive(path, value)
	case ".csv":
		s := c.tabulate(value)
		c.check(csvfile.Write(path, s.header(), s.rows()))
	default:
		c.fail("%q must end in .npz, to be loaded again, or in .csv, for a table; a figure has :save", path)
	}
	return 0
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
		if o.Kind() == solve.Equilibrium {
			places = places[:1]
		} else {
			s.addNumbers(o.coordinate(), places)
		}
		for _, name := range o.Model().Vars {
			s.addNumbers(name, o.column(c, name, places))
		}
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
			s.addNumbers(name, o.array(c, name))
		}
	case *gridRun:
		for j, name := range o.columnNames() {
			s.addNumbers(name, o.columns[j])
		}
	case *runValue:
		for _, name := range append([]string{"t"}, o.model.Vars...) {
			s.addNumbers(name, o.column(c, name, o.Times()))
		}
	default:
		if value.value.Type() != lua.LTTable {
			value.refuse("a solution, branch, spectrum, frame, run or list of rows")
		}
		return c.tabulateRows(list(value, func(row input) input { row.asTable(); return row }))
	}
	return s
}

// tabulateRows has a column for each name in any row, in alphabetical order.
func (c *call) tabulateRows(rows []input) (s sheet) {
	names := map[string]bool{}
	for _, row := range rows {
		if row.asTable().MaxN() > 0 {
			c.fail("%s must be keyed by the names of the columns, as in {x = 1, y = 2}", row.name)
		}
		for _, name := range c.names(row.asTable()) {
			names[name] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		cells := make([]string, len(rows))
		for i, row := range rows {
			switch cell := row.asTable().RawGetString(name).(type) {
			case *lua.LNilType:
			case lua.LNumber:
				cells[i] = csvfile.Number(float64(cell))
			case lua.LString, lua.LBool:
				cells[i] = csvfile.Text(cell.String())
			default:
				input{c, "`" + name + "` in " + row.name, cell}.refuse("a number, a string or a boolean")
			}
		}
		s.add(name, cells)
	}
	return s
}
