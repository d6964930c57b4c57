package luabind

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"unicode/utf8"

	lua "github.com/yuin/gopher-lua"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/rpslua/rpslua/internal/autofile"
	"github.com/rpslua/rpslua/internal/charset"
	"github.com/rpslua/rpslua/internal/texttable"
)

// maxTextSize bounds a text file, whose table takes several times as much memory.
const maxTextSize = 256 << 20

func readFunctions() []*function {
	return []*function{{
		name: "rps.read", args: "(path, options)", returns: "table", run: readTable,
		doc: "Reads a text table (CSV, TSV, `.dat` or AUTO's `b.`) as columns, by position and by the names in its header. An empty cell is NaN. " +
			"As a `guess`, the first column is the time or place, and the next ones are the variables. The options are needed only where a file is ambiguous, and the error then names one.",
		options: []option{
			{"delimiter", "string", `",", ";", "|", "\t", or " " for any run of spaces and tabs.`},
			{"decimal", "string", `"." or ",". The other may then separate thousands.`},
			{"header", "boolean", "Whether the first row names the columns."},
			{"skip", "integer", "The number of lines to pass over at the start."},
			{"comments", "boolean", "With false, a line that starts with #, %, ! or // is no comment."},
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

// readText gives a file in UTF-8, and reports whether its code page was guessed.
func (c *call) readText(path, codePage string) (text string, guessed bool) {
	data, err := readBounded(path)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		c.fail("cannot read %s: %v; give the path of a file, from the current folder", path, pathError.Err)
	}
	c.check(err)
	for signature, what := range map[string]string{
		"PK\x03\x04": "an archive or a workbook; read .npz with rps.load, and save a sheet as CSV", "\xd0\xcf\x11\xe0": "a workbook; save the sheet as CSV",
		"\x1f\x8b": "compressed; unpack it with gunzip",
	} {
		if bytes.HasPrefix(data, []byte(signature)) {
			c.fail("%s is %s", path, what)
		}
	}
	if codePage != "" {
		named, err := htmlindex.Get(codePage)
		if err != nil {
			c.fail(`there is no encoding %q; name one such as "windows-1250", "koi8-r" or "shift_jis"`, codePage)
		}
		data = must(named.NewDecoder().Bytes(data))(c)
	}
	guessed = !utf8.Valid(charset.DecodeUnicode(data))
	if data = charset.Decode(data); bytes.IndexByte(data, 0) >= 0 {
		c.fail("%s is not text, or is damaged: line %d has a zero byte; save the table as CSV", path, 1+bytes.Count(data[:bytes.IndexByte(data, 0)], []byte("\n")))
	}
	return string(data), guessed
}

func readBounded(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	if info, err := file.Stat(); err != nil || info.Size() <= maxTextSize {
		if data, err := io.ReadAll(io.LimitReader(file, maxTextSize+1)); len(data) <= maxTextSize {
			return data, err
		}
	}
	return nil, fmt.Errorf("%s is larger than %d MiB, which is the limit; split it, or keep fewer rows", path, maxTextSize>>20)
}

func (c *call) tableOptions() texttable.Options {
	c.table = or(c.argument(1, "the options"), input.asTable, c.L.NewTable())
	if c.checkKeys(c.table, "option", c.f.optionNames()); c.table.MaxN() > 0 {
		c.fail(`options need names, as in {delimiter = ";"}`)
	}
	oneOf := func(valid ...string) func(input) byte {
		return func(in input) byte { return valid[in.choice(valid...)][0] }
	}
	options := texttable.Options{
		Delimiter:  or(c.option("delimiter"), oneOf(",", ";", "|", "\t", " "), 0),
		Decimal:    or(c.option("decimal"), oneOf(".", ","), 0),
		Skip:       or(c.option("skip"), func(in input) int { return in.whole(0, maxTextSize) }, 0),
		NoComments: !or(c.option("comments"), input.flag, true),
	}
	if header := c.option("header"); header.flag() {
		options.Header = texttable.HasHeader
	} else if header.given() {
		options.Header = texttable.NoHeader
	}
	return options
}

func readTable(c *call) int {
	path, options := c.argument(0, "the path").text(), c.tableOptions()
	text, guessed := c.readText(path, or(c.option("encoding"), input.text, ""))
	var columns []texttable.Column
	var err error
	switch {
	case autofile.IsBranches(text):
		columns, err = autofile.Branches(text)
	case autofile.IsSolutions(text):
		err = errors.New("it holds solutions of AUTO; read it with rps.read_auto")
	default:
		columns, err = texttable.Parse(text, options)
	}
	if err != nil {
		c.fail("%s: %v", path, err)
	}
	if sample := beyondASCII(columns); guessed && sample != "" {
		c.warn(fmt.Sprintf("%s is not Unicode, and is read as Windows-1252; if %.40q is wrong, give the option `encoding`", path, sample))
	}
	return c.give(c.columnTable(path, columns))
}

func beyondASCII(columns []texttable.Column) string {
	for _, column := range columns {
		for _, text := range append(slices.Clip(column.Texts), column.Name) {
			if utf8.RuneCountInString(text) != len(text) {
				return text
			}
		}
	}
	return ""
}

// columnTable gives no name to columns that share it and differ.
func (c *call) columnTable(path string, columns []texttable.Column) *lua.LTable {
	table := tableOf(c, columns, func(column texttable.Column) lua.LValue {
		if column.Texts != nil {
			return c.strings(column.Texts)
		}
		return c.numbers(column.Numbers)
	})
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
	return slices.Equal(column.Texts, earlier.Texts) && slices.EqualFunc(column.Numbers, earlier.Numbers, func(x, y float64) bool { return x == y || math.IsNaN(x) })
}

func readAuto(c *call) int {
	path := c.argument(0, "the path").text()
	text, _ := c.readText(path, "")
	solutions, err := autofile.Solutions(text)
	if err != nil {
		c.fail("%s: %v", path, err)
	}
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
	table := tableOf(c, s.Columns, func(column []float64) lua.LValue { return c.numbers(column) })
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
