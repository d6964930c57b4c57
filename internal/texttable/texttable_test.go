package texttable

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func show(columns []Column) string {
	var parts []string
	for _, c := range columns {
		if c.Texts != nil {
			parts = append(parts, fmt.Sprintf("%s%q", c.Name, c.Texts))
		} else if c.Cells != nil {
			parts = append(parts, c.Name+showCells(c.Cells))
		} else {
			parts = append(parts, fmt.Sprintf("%s%v", c.Name, c.Numbers))
		}
	}
	return strings.Join(parts, " ")
}

func showCells(cells []Cell) string {
	var parts []string
	for _, c := range cells {
		parts = append(parts, [...]string{"_", fmt.Sprint(c.Number), strconv.Quote(c.Text), fmt.Sprint(c.Boolean)}[c.Kind])
	}
	return "{" + strings.Join(parts, " ") + "}"
}

func parse(text string, options Options) ([]Column, error) {
	table, err := Parse(context.Background(), text, options)
	return table.Columns, err
}

const named, bare = "t[0 0.5] x[1.5 -2]", "[0 0.5] [1.5 -2]"

var readable = []struct {
	name, text, want string
	options          Options
}{
	{name: "commas", text: "t,x\n0,1.5\n0.5,-2\n", want: named},
	{name: "tabs, and no last line break", text: "t\tx\n0\t1.5\n0.5\t-2", want: named},
	{name: "spaces", text: "  t    x\n  0  1.5 \n0.5   -2\n", want: named},
	{name: "tabs and spaces", text: "0 \t1.5\n0.5 -2\n0.5 -2\n", want: "[0 0.5 0.5] [1.5 -2 -2]"},
	{name: "semicolons and decimal commas", text: "t;x\n0;1,5\n0,5;-2\n", want: named},
	{name: "semicolons and decimal points", text: "t;x\n0;1.5\n0.5;-2\n", want: named},
	{name: "spaces and decimal commas", text: "0 1,5\n0,5 -2\n", want: bare},
	{name: "quoted decimal commas", text: "t,x\n0,\"1,5\"\n\"0,5\",-2\n", want: named},
	{name: "bars", text: "| t | x |\n|---|--:|\n| 0 | 1.5 |\n| 0.5 | -2 |\n", want: named},
	{name: "CRLF and the end mark", text: "t,x\r\n0,1.5\r\n0.5,-2\r\n\x1a", want: named},
	{name: "CR", text: "t,x\r0,1.5\r0.5,-2\r", want: named},
	{name: "quotes and padding", text: "\"t\", \"x\"\n \"0\" , 1.5\n0.5,\"-2\"\n", want: named},
	{name: "comments", text: "# made today, by 2 people\nt,x\n% one\n0,1.5\n#9,9\n! two\n0.5,-2\n// end\n", want: named},
	{name: "comment after a row", text: "0 1.5 # start\n0.5 -2\n", want: bare},
	{name: "header in a comment", text: "# run 1\n# t x\n0 1.5\n0.5 -2\n", want: named},
	{name: "title", text: "Results, run 3; 2024\n\nt,x\n0,1.5\n0.5,-2\n", want: named},
	{name: "padded title and empty rows", text: "Results;\n;\nt;x\n0;1,5\n;\n\n0,5;-2\n", want: named},
	{name: "title without a header", text: "Results of run 3\n0 1.5\n0.5 -2\n", want: bare},
	{name: "title that fits commas", text: "Run A, cold, dry\n1,5;2,5\n3,5;4,5\n", want: "[1.5 3.5] [2.5 4.5]"},
	{name: "settings above the header", text: "rate,100\nt,x\n0,1.5\n0.5,-2\n", want: named},
	{name: "units", text: "t,x\n[s],[m]\n0,1.5\n0.5,-2\n", want: named},
	{name: "declared delimiter", text: "sep=;\nt;x\n0;1,5\n0,5;-2\n", want: named},
	{name: "margins", text: ",t,x,\n,0,1.5,\n,0.5,-2,\n", want: named},
	{name: "delimiters after rows only", text: "t,x\n0,1.5,\n0.5,-2,\n", want: named},
	{name: "repeated header", text: "t,x\n0,1.5\nt,x\n0.5,-2\n", want: named},
	{name: "names with spaces", text: "time (s)  max x\n0  1.5\n", want: "time (s)[0] max x[1.5]"},
	{name: "Fortran", text: "0.25D+01 1.5-120 -1.5+120 1q2 .5 5. +1E3\n", want: "[2.5] [1.5e-120] [-1.5e+120] [100] [0.5] [5] [1000]"},
	{name: "special values", text: "a,b\nNaN,-Inf\n,−1\n#N/A,NA\n-nan,Infinity\n", want: "a[NaN NaN NaN NaN] b[-Inf -1 NaN +Inf]"},
	{name: "thousands with a point", text: "1,234.5\t2,000\n", want: "[1234.5] [2000]"},
	{name: "thousands with a comma", text: "1.234,5;2.000;3\u00a0000\n", want: "[1234.5] [2000] [3000]"},
	{name: "three decimals", text: "1,234;2\n", want: "[1.234] [2]"},
	{name: "whole numbers", text: "x,y\n1,2\n3,4\n", want: "x[1 3] y[2 4]"},
	{name: "one column", text: "x\n1.5\n2\n", want: "x[1.5 2]"},
	{name: "texts", text: "x,note\n1,\"a, \"\"b\"\"\n# c\"\n2,'=1+1\n3,5\" disk\n", want: `x[1 2 3] note["a, \"b\"\n# c" "=1+1" "5\" disk"]`},
	{name: "digits in texts", text: "x,error\n1,failed at 12345 678\n", want: `x[1] error["failed at 12345 678"]`},
	{name: "first row without a number", text: "Title,\nname,x\na,\nb,2\n", want: `name["a" "b"] x[NaN 2]`},
	{name: "empty column", text: "x,label\n1,\n2,\n", want: "x[1 2] label[NaN NaN]"},
	{name: "pandas", text: ",0,1\n0,5,6\n", want: "[0] 0[5] 1[6]"},
	{name: "pandas' Series", text: ",0\n0,1.5\n1,2.5\n", want: "[0 1] 0[1.5 2.5]"},
	{name: "pandas' Series of integers", text: ",0\n0,5\n1,6\n", want: "[0 1] 0[5 6]"},
	{name: "a named Series of integers", text: ",n\n0,5\n1,6\n", want: "[0 1] n[5 6]"},
	{name: "pandas' gaps in one column", text: "u\n\"\"\n1.0\n\"\"\n2.0\n", want: "u[NaN 1 NaN 2]"},
	{name: "to_string of a matrix", text: "     0    1\n0  1.0  0.5\n", want: "[0] 0[1] 1[0.5]"},
	{name: "names between spaces above commas", text: "t x\n0,1.5\n0.5,-2\n", want: named},
	{name: "pandas' Series between tabs", text: "\t0\n0.5\t1.5\n1\t2.5\n", want: "[0.5 1] 0[1.5 2.5]"},
	{name: "pandas' Series with a named index", text: "t,0\n0.5,1.5\n1,2.5\n", want: "t[0.5 1] 0[1.5 2.5]"},
	{name: "pandas' Series of text", text: ",name\n0,a\n1,b\n", want: `[0 1] name["a" "b"]`},
	{name: "pandas' Series with labels", text: ",0\na,1.5\nb,2.5\n", want: `["a" "b"] 0[1.5 2.5]`},
	{name: "a row that looks like pandas' header", text: "a;b;c\n;0;1\n2;3;4\n", want: "a[NaN 2] b[0 3] c[1 4]"},
	{name: "pandas' to_string", text: "     t    x\n0  0.0  1.5\n1  0.5 -2.0\n", want: "[0 1] " + named},
	{name: "to_string of some rows", text: "     t  max x\n3  0.0    1.5\n7  0.5   -2.0\n",
		want: "[3 7] t[0 0.5] max x[1.5 -2]"},
	{name: "to_string with a named index", text: "       x\nt       \n0.0  1.5\n0.5 -2.0\n", want: named},
	{name: "R's write.table", text: "\"t\" \"x\"\n\"4\" 0 1.5\n\"2\" 0.5 -2\n", want: "[4 2] " + named},
	{name: "write.table with tabs", text: "t\tx\n1\t0\t1.5\n2\t0.5\t-2\n", want: "[1 2] " + named},
	{name: "write.table with row names", text: "t x\na 0 1.5\nb 0.5 -2\n", want: `["a" "b"] ` + named},
	{name: "write.table of a vector", text: "\"x\"\n\"1\" 1.5\n\"2\" -2\n", want: "[1 2] x[1.5 -2]"},
	{name: "write.table with commas", text: "\"t\",\"x\"\n\"1\",0,1.5\n\"2\",0.5,-2\n", want: "[1 2] " + named},
	{name: "write.table of numbered columns", text: "\"1\" \"2\"\n\"1\" 5 6\n\"2\" 7 8\n", options: Options{Header: Yes},
		want: "[1 2] 1[5 7] 2[6 8]"},
	{name: "a title above whole times", text: "Results\n0 1.5\n1 -2\n", want: "[0 1] [1.5 -2]"},
	{name: "NumPy's header with commas", text: "# t, x\n0 1.5\n0.5 -2\n", want: named},
	{name: "NumPy's header with bare commas", text: "# t,x\n0 1.5\n0.5 -2\n", want: named},
	{name: "NumPy's header without its mark", text: "t,  x\n0 1.5\n0.5 -2\n", want: named},
	{name: "NumPy's header with spaces", text: "# t x\n0,1.5\n0.5,-2\n", want: named},
	{name: "NumPy's header above tabs", text: "# t, x\n0\t1.5\n0.5\t-2\n", want: named},
	{name: "NumPy's header with units", text: "# t (s), x (m)\n0 1.5\n", want: "t (s)[0] x (m)[1.5]"},
	{name: "a comma within a name", text: "# x u(x,t)\n0 1.5\n", want: "x[0] u(x,t)[1.5]"},
	{name: "a caption before the names", text: "# columns: t x\n0 1.5\n0.5 -2\n", want: named},
	{name: "Mathematica's fractions", text: "0,1.5\n1/4,4.\n\"-1/3\",3\n", want: "[0 0.25 -0.3333333333333333] [1.5 4 3]"},
	{name: "Mathematica's exponents", text: "2.*^-7\t3*^2\t1.5`20.*^3\t2.5`\tIndeterminate\n",
		want: "[2e-07] [300] [1500] [2.5] [NaN]"},
	{name: "months are no fractions", text: "month,x\n1/2020,1\n2/2020,2\n3/2020,3\n",
		want: `month["1/2020" "2/2020" "3/2020"] x[1 2 3]`},
	{name: "a matrix of integers", text: "255,128,100\n200,150,101\n", want: "[255 200] [128 150] [100 101]"},
	{name: "a column called Inf", text: "Time,Inf,Rec\n0,1,0\n", want: "Time[0] Inf[1] Rec[0]"},
	{name: "names that are mostly numbers", text: "nan inf t\n0 1 2\n", want: "nan[0] inf[1] t[2]"},
	{name: "a column called inf in a comment", text: "# t inf\n0 1\n", want: "t[0] inf[1]"},
	{name: "a first row of infinities", text: "inf nan\n0 1\n", want: "[+Inf 0] [NaN 1]"},
	{name: "a first row with a label and NaN", text: "name;x\na;NaN\nb;2\n", want: `name["a" "b"] x[NaN 2]`},
	{name: "a failed first case", text: "error;kind;x\nblew up;a;\n;b;1,5\n",
		want: `error["blew up" ""] kind["a" "b"] x[NaN 1.5]`},
	{name: "a failed last case", text: "x;error\n1,5;\n;blew up\n", want: `x[1.5 NaN] error["" "blew up"]`},
	{name: "a title in the margin", text: "Title,,\n,0,1.5\n,0.5,-2\n", want: bare},
	{name: "guarded text", text: "id;x\r\n'007;1\r\n'tis;2\r\n", want: `id["007" "'tis"] x[1 2]`},
	{name: "booleans", text: "x;stable\n1;true\n2;\n3;false\n", want: "x[1 2 3] stable{true _ false}"},
	{name: "mixed", text: "dt;x\n0,5;1\nauto;2\n;3\n", options: Options{Mixed: true}, want: `dt{0.5 "auto" _} x[1 2 3]`},
	{name: "comments by option", text: "id,x\n#a,1\nb,2\n", options: Options{Comments: Yes}, want: `id["b"] x[2]`},
	{name: "decimal", text: "1,5\n2,5\n", options: Options{Decimal: ','}, want: "[1.5 2.5]"},
	{name: "delimiter", text: "1,5\n2,5\n", options: Options{Delimiter: ','}, want: "[1 2] [5 5]"},
	{name: "thousands by option", text: "1,234\t2\n", options: Options{Decimal: '.'}, want: "[1234] [2]"},
	{name: "numbers as names", text: "x,1,2\n0,5,6\n", options: Options{Header: Yes}, want: "x[0] 1[5] 2[6]"},
	{name: "skip", text: "2 2\n0 1.5\n0.5 -2\n", options: Options{Skip: 1}, want: bare},
	{name: "no comments", text: "id,x\n#a,1\nb,2\n", options: Options{Comments: No}, want: `id["#a" "b"] x[1 2]`},
}

func TestReadable(t *testing.T) {
	for _, c := range readable {
		if columns, err := parse(c.text, c.options); err != nil || show(columns) != c.want {
			t.Errorf("%s: got %s, %v; want %s", c.name, show(columns), err, c.want)
		}
	}
}

var refused = []struct{ text, want string }{
	{" \n", "it is empty"},
	{"t,x\n", "no row of numbers"},
	{"1,5\n2,5\n", `line 1: "1,5" may be two numbers`},
	{"x\n1,5\n2\n", `line 2: "1,5" may be two numbers`},
	{"1,234\t2\n", `line 1: "1,234" may be a fraction or in thousands`},
	{"x;y\n1;1.234\n", `line 2: "1.234" may be a fraction or in thousands`},
	{"1,5;2\n1.234;2\n", `line 2: "1.234" may be a fraction or in thousands`},
	{"1,5;2\n1.5;2\n", `line 2: "1.5" (line 2) has a decimal point`},
	{"x,y\n1,5,2,5\n", "line 1: it has 2 cells where other rows have 4"},
	{"x,y\n1,2\n3,4\n5\n", "line 4: it has 1 cells"},
	{"x,y\n1,2\n3,4,5\n6,7\n", "line 3: it has 3 cells"},
	{"1 2\n1 2 3\n4 5 6\n", "line 1: it has 2 cells"},
	{"x,y\n1,2\n3,4 m\n5,6\n", `line 3: "4 m" in column 2 is not a number`},
	{"x,y\nabout 1,2\n3,4\n5,6\n", `line 2: "about 1" in column 1`},
	{"x,y\n#DIV/0!,2\n3,4\n5,6\n", `line 2: "#DIV/0!" in column 1`},
	{"about 0.5\t1\t2\n3\t4\t5\n6\t7\t8\n", "line 1: "},
	{"about 0.5 1 2\n3 4 5\n6 7 8\n", "line 1: it has 4 cells"},
	{"1.5-2.5\n1.5 2.5\n1.5 2.5\n", "line 1: "},
	{"1.5 2\n****** 3\n2.5 4\n", `line 2: "******"`},
	{"x y\n1 2\n1e999 3\n", `line 3: "1e999"`},
	{"x y\n1 2\n0x10 3\n", `line 3: "0x10"`},
	{"x,1,2\n0,5,6\n0,5,6\n", "header = true"},
	{"x,y\n1,2\n3,4\nTotal,6\n", `line 4: "Total"`},
	{"x,y\n1,2\nu,v\n3,4\n", `line 3: "u"`},
	{"a,b\n1,2\n\nx,y,z\n1,2,3\n4,5,6\n", "line 2: it is a row of numbers above the header in line 4"},
	{"1,000,000\n2,500,000\n", `line 1: "1,000,000" may be several numbers`},
	{"population\n1,234,567\n2,345,678\n", `line 2: "1,234,567" may be several numbers`},
	{"t\tx\n0.5\t1\t2\n0.7\t3\t4\n", "line 1: it has 2 cells"},
	{"x y\n1 2\n2/4 3\n", `line 3: "2/4"`},
	{"{{0, 1.5, 2},\n {1, 2.5, 3}}\n", `line 1: "{{0" begins a list`},
	{"dt,error,x\nauto,blew up,\n1,,2\n2,,3\n", "line 2: it may be the header or a row"},
	{"error,id,x\nblew up,a,\n,b,#DIV/0!\n,c,2\n", "line 3: it may be the header or a row"},
	{"id,x\n#a,1\nb,2\n", "line 2: it may be a comment or a row"},
	{"x,note\n1,\"two\nlines\"\n2\n3,c\n4,d\n", "line 4: it has 1 cells"},
}

func TestRefused(t *testing.T) {
	for _, c := range refused {
		if columns, err := parse(c.text, Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %s, %v; want %s", c.text, show(columns), err, c.want)
		}
	}
}

func TestDoubtsAreWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		"0,1,2\n0.5,0.25,0.75\n":          "line 1 is read as a row",
		"0,1\n0.5,2.0\n":                  "line 1 is read as a row",
		"name,x\na,#DIV/0!\nb,2\n":        "line 2 is taken for the header",
		"inf\n0.5\n":                      "may be a name",
		"0,1\n0.5,0.6\n":                  "",
		"t u\n10 0 1.5\n20 1 2.5\n":       "line 1 has one word fewer",
		"0,1.5\nPi/4,2.5\nPi/2,3.5\n":     `column 1 is mostly text, so "0" in line 1`,
		"t,note\n0,start\n1,at 2 or so\n": "",
	} {
		table, err := Parse(t.Context(), text, Options{})
		got := strings.Join(table.Warnings, "\n")
		if err != nil || !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestCancelledParseGivesNoTable(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if table, err := Parse(ctx, "t,x\n0,1.5\n", Options{}); !errors.Is(err, context.Canceled) || table.Columns != nil {
		t.Errorf("got %v, %v", table, err)
	}
}

// TestAnyDialect requires every bit of every number, or else a complaint of ambiguity.
func TestAnyDialect(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		delimiter := rapid.SampledFrom([]rune(",;\t |")).Draw(t, "delimiter")
		mark := rapid.SampledFrom([]string{".", ","}).Draw(t, "mark")
		width := rapid.IntRange(1, 4).Draw(t, "width")
		number := rapid.OneOf(rapid.Float64(), rapid.Map(rapid.IntRange(-99999, 99999), func(i int) float64 { return float64(i) / 1000 }))
		rows := rapid.SliceOfN(rapid.SliceOfN(number, width, width), 1, 5).Draw(t, "rows")
		var text strings.Builder
		text.WriteString(rapid.SampledFrom([]string{"", "# a comment\n", "The results of a long run\n\n"}).Draw(t, "title"))
		w := csv.NewWriter(&text)
		w.Comma, w.UseCRLF = delimiter, rapid.Bool().Draw(t, "CRLF")
		var records [][]string
		if rapid.Bool().Draw(t, "header") {
			records = append(records, []string{"t", "u", "v", "w"}[:width])
		}
		for _, row := range rows {
			var cells []string
			for _, x := range row {
				cells = append(cells, strings.Replace(strconv.FormatFloat(x, 'g', -1, 64), ".", mark, 1))
			}
			records = append(records, cells)
		}
		if err := w.WriteAll(records); err != nil {
			t.Fatal(err)
		}
		columns, err := parse(text.String(), Options{})
		if err != nil && strings.Contains(err.Error(), " may be ") {
			return
		} else if err != nil || len(columns) != width {
			t.Fatalf("%q gives %s, %v", text.String(), show(columns), err)
		}
		for j, c := range columns {
			if !slices.EqualFunc(c.Numbers, rows, func(x float64, row []float64) bool { return math.Float64bits(x) == math.Float64bits(row[j]) }) {
				t.Fatalf("%q gives %s", text.String(), show(columns))
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, c := range readable {
		f.Add(c.text, byte(0))
	}
	for i, c := range refused {
		f.Add(c.text, byte(7*i))
	}
	f.Fuzz(func(t *testing.T, text string, choice byte) {
		columns, err := parse(text, Options{Delimiter: "\x00,;\t "[choice%5], Decimal: "\x00.,"[choice/5%3],
			Header: Choice(choice / 15 % 3),
			Skip:   int(choice / 45 % 2), Comments: Choice(choice / 90), Mixed: choice%2 == 1})
		if (err == nil) == (columns == nil) {
			t.Fatalf("got %s, %v", show(columns), err)
		}
		for _, c := range columns {
			if c.Len() == 0 || c.Len() != columns[0].Len() {
				t.Fatalf("uneven columns: %s", show(columns))
			}
		}
	})
}
