package luabind

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/rpslua/rpslua/internal/autofile"
	"github.com/rpslua/rpslua/internal/csvfile"
	"github.com/rpslua/rpslua/internal/lua51"
	"github.com/rpslua/rpslua/internal/npz"
	"github.com/rpslua/rpslua/internal/texttable"
)

func readFunctions() []*function {
	return []*function{{
		name: "rps.read", args: "(path, options)", returns: "table", run: readTable,
		doc: "Reads a text table (CSV, TSV, `.dat` or AUTO's `b.`) as columns, " +
			"by position and by the names in its header. " +
			"An empty cell is NaN. NumPy's `.npy` gives a list, or the columns of a matrix, " +
			"and `.npz` gives those by name. " +
			"Each serves as a `guess` or as `initial`, whose variables are found by name, " +
			"or else in order after the time or place. " +
			"The options are needed only where a text is ambiguous, and the error then names one.",
		options: []option{
			{"delimiter", "string", `",", ";", "|", "\t", or " " for any run of spaces and tabs.`},
			{"decimal", "string", `"." or ",". The other may then separate thousands.`},
			{"header", "boolean", "Whether the first row names the columns."},
			{"skip", "integer", "The number of lines to pass over at the start."},
			{"comments", "boolean", "Whether a line that starts with #, %, ! or // is a comment."},
			{"mixed", "boolean", "Lets a column hold both numbers and text."},
			{"encoding", "string", `A code page, such as "windows-1251". Unicode needs none.`},
		},
		example: `rps.save("squares.csv", {{n = 1, square = 1}, {n = 2, square = 4}})
local data = rps.read("squares.csv")
print(data.square[2], data[1][2])`,
	}, {
		name: "rps.read_auto", args: "(path)", returns: "table<integer, table>", run: readAuto,
		doc: "Reads the solutions of AUTO's `s.` file, by label. Each is a `guess`: a list of columns, the times and then the variables. " +
			"It also has `label`, `branch`, `point`, `type` (such as \"HB\"), `par` (the list PAR) and, for an orbit, `period`.",
		example: `local file = assert(io.open("s.fold", "w"))
file:write("1 9 2 3 1 1 1 2 2 0 0 1 0 1 1 0\n  0.0E+00  5.0E-01\n  2.5E-01\n")
file:close()
local fold = rps.read_auto("s.fold")[3]
print(fold.type, fold.par[1], fold[2][1])`,
	}}
}

func (c *call) tableOptions() texttable.Options {
	c.table = or(c.argument(1, "the options"), input.asTable, c.L.NewTable())
	if c.checkKeys(c.table, "option", c.f.optionNames()); c.table.MaxN() > 0 {
		c.fail(`options need names, as in {delimiter = ";"}`)
	}
	oneOf := func(valid ...string) func(input) byte {
		return func(in input) byte { return valid[in.choice(valid...)][0] }
	}
	settled := func(in input) texttable.Choice {
		if in.flag() {
			return texttable.Yes
		}
		return texttable.No
	}
	return texttable.Options{
		Delimiter: or(c.option("delimiter"), oneOf(",", ";", "|", "\t", " "), 0),
		Decimal:   or(c.option("decimal"), oneOf(".", ","), 0),
		Skip:      or(c.option("skip"), func(in input) int { return in.whole(0, maxTextSize) }, 0),
		Header:    or(c.option("header"), settled, texttable.Detect),
		Comments:  or(c.option("comments"), settled, texttable.Detect),
		Mixed:     c.option("mixed").flag(),
	}
}

func (in input) codePage() encoding.Encoding {
	named, err := htmlindex.Get(in.text())
	if err != nil {
		in.fail(`there is no encoding %q; name one such as "windows-1250", "koi8-r" or "shift_jis"`, in.text())
	}
	return named
}

// fileData is a table of text, or else arrays.
type fileData struct {
	texttable.Table
	arrays *npz.Array
}

// largeText is the size from which the garbage of parsing a text matters.
const largeText = 4 << 20

func readTable(c *call) int {
	path, options := c.argument(0, "the path").text(), c.tableOptions()
	codePage := or(c.option("encoding"), input.codePage, nil)
	data := readFile(c, path, func(ctx context.Context, file *dataFile) (fileData, error) {
		if file.holdsArrays() {
			arrays, err := readArrays(ctx, file)
			return fileData{arrays: &arrays}, err
		}
		contents, err := file.contents(ctx)
		if err != nil {
			return fileData{}, err
		}
		if len(contents) > largeText {
			defer collectOften()()
		}
		table, err := parseTable(ctx, contents, options, codePage)
		return fileData{Table: table}, err
	})
	if data.arrays != nil {
		if names := c.names(c.table); names != nil {
			c.warn(fmt.Sprintf("%s holds arrays, to which `%s` does not apply; leave it out", path, names[0]))
		}
		return c.give(c.arrayValue(path, *data.arrays))
	}
	for _, warning := range data.Warnings {
		c.warn(path + ": " + warning)
	}
	return c.give(c.columnTable(path, data.Columns))
}

func parseTable(ctx context.Context, contents []byte, options texttable.Options,
	codePage encoding.Encoding) (texttable.Table, error) {
	if codePage == nil {
		if table, own := csvfile.Read(ctx, asString(contents), options); own {
			return table, nil
		}
	}
	text, guessed, err := decodeText(contents, codePage)
	if err != nil {
		return texttable.Table{}, err
	}
	var table texttable.Table
	switch {
	case autofile.IsBranches(text):
		table.Columns, err = autofile.Branches(ctx, text)
	case autofile.IsSolutions(text):
		err = errors.New("it holds solutions of AUTO; read it with rps.read_auto")
	default:
		table, err = texttable.Parse(ctx, text, options)
	}
	if sample := beyondASCII(table.Columns); guessed && sample != "" {
		table.Warnings = append(table.Warnings,
			fmt.Sprintf("it is not Unicode, and is read as Windows-1252; if %.40q is wrong, "+
				"give the option `encoding`", sample))
	}
	return table, err
}

func beyondASCII(columns []texttable.Column) string {
	isBeyond := func(text string) bool { return utf8.RuneCountInString(text) != len(text) }
	for _, column := range columns {
		if isBeyond(column.Name) {
			return column.Name
		} else if i := slices.IndexFunc(column.Texts, isBeyond); i >= 0 {
			return column.Texts[i]
		}
	}
	return ""
}

func (c *call) columnList(column texttable.Column) lua.LValue {
	if column.Texts != nil {
		return lua51.StringList(c.L, column.Texts)
	} else if column.Cells == nil {
		return lua51.NumberList(c.L, column.Numbers)
	}
	return tableOf(c, column.Cells, func(cell texttable.Cell) lua.LValue {
		c.poll()
		switch cell.Kind {
		case texttable.TextCell:
			return lua.LString(cell.Text)
		case texttable.BooleanCell:
			return lua.LBool(cell.Boolean)
		}
		return lua.LNumber(cell.Value())
	})
}

// columnTable gives no name to columns that share it and differ.
func (c *call) columnTable(path string, columns []texttable.Column) *lua.LTable {
	table := tableOf(c, columns, c.columnList)
	first := map[string]int{}
	for j, column := range columns {
		if i, seen := first[column.Name]; column.Name != "" && !seen {
			first[column.Name] = j
			table.RawSetString(column.Name, table.RawGetInt(j+1))
		} else if seen && !repeats(column, columns[i]) && table.RawGetString(column.Name) != lua.LNil {
			table.RawSetString(column.Name, lua.LNil)
			c.warn(fmt.Sprintf("columns %d and %d of %s are both called %q; take them by position", i+1, j+1, path, column.Name))
		}
	}
	return table
}

// repeats reports whether a column has nothing that an earlier one lacks.
func repeats(column, earlier texttable.Column) bool {
	return slices.Equal(column.Texts, earlier.Texts) && slices.Equal(column.Cells, earlier.Cells) &&
		slices.EqualFunc(column.Numbers, earlier.Numbers, func(x, y float64) bool { return x == y || math.IsNaN(x) })
}

func readAuto(c *call) int {
	path := c.argument(0, "the path").text()
	solutions := readFile(c, path, func(ctx context.Context, file *dataFile) ([]autofile.Solution, error) {
		if file.holdsArrays() {
			return nil, errors.New("it is an array or an archive; read .npy and .npz with rps.read")
		}
		contents, err := file.contents(ctx)
		if err != nil {
			return nil, err
		}
		text, _, err := decodeText(contents, nil)
		if err != nil {
			return nil, err
		}
		return autofile.Solutions(ctx, text)
	})
	byLabel, last, warned := c.L.NewTable(), map[int]*lua.LTable{}, false
	for _, s := range solutions {
		table := c.autoSolution(s)
		if last[s.Label] == nil {
			byLabel.RawSet(lua.LNumber(s.Label), table)
		} else if last[s.Label].RawSetString("next", table); !warned {
			warned = true
			c.warn(fmt.Sprintf("%s has the label %d more than once; [%[2]d] is the first, and its field `next` the next. AUTO's relabel numbers them afresh", path, s.Label))
		}
		last[s.Label] = table
	}
	return c.give(byLabel)
}

func (c *call) autoSolution(s autofile.Solution) *lua.LTable {
	table := tableOf(c, s.Columns, func(column []float64) lua.LValue { return lua51.NumberList(c.L, column) })
	table.RawSetString("label", lua.LNumber(s.Label))
	table.RawSetString("branch", lua.LNumber(s.Branch))
	table.RawSetString("point", lua.LNumber(s.Point))
	table.RawSetString("type", lua.LString(s.Type))
	table.RawSetString("par", c.numbers(s.Parameters))
	if s.Period > 0 {
		table.RawSetString("period", lua.LNumber(s.Period))
	}
	return table
}
