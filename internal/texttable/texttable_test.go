package texttable

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rpslua/rpslua/internal/csvfile"
)

func show(columns []Column) string {
	var parts []string
	for _, c := range columns {
		if c.Texts != nil {
			parts = append(parts, fmt.Sprintf("%s%q", c.Name, c.Texts))
		} else {
			parts = append(parts, fmt.Sprintf("%s%v", c.Name, c.Numbers))
		}
	}
	return strings.Join(parts, " ")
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
	{name: "decimal", text: "1,5\n2,5\n", options: Options{Decimal: ','}, want: "[1.5 2.5]"},
	{name: "delimiter", text: "1,5\n2,5\n", options: Options{Delimiter: ','}, want: "[1 2] [5 5]"},
	{name: "thousands by option", text: "1,234\t2\n", options: Options{Decimal: '.'}, want: "[1234] [2]"},
	{name: "numbers as names", text: "x,1,2\n0,5,6\n", options: Options{Header: HasHeader}, want: "x[0] 1[5] 2[6]"},
	{name: "skip", text: "2 2\n0 1.5\n0.5 -2\n", options: Options{Skip: 1}, want: bare},
	{name: "no comments", text: "id,x\n#a,1\nb,2\n", options: Options{NoComments: true}, want: `id["#a" "b"] x[1 2]`},
}

func TestReadable(t *testing.T) {
	for _, c := range readable {
		if columns, err := Parse(c.text, c.options); err != nil || show(columns) != c.want {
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
	{"id,x\n#a,1\nb,2\n", "line 2: it may be a comment or a row"},
	{"x,note\n1,\"two\nlines\"\n2\n3,c\n4,d\n", "line 4: it has 1 cells"},
}

func TestRefused(t *testing.T) {
	for _, c := range refused {
		if columns, err := Parse(c.text, Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %s, %v; want %s", c.text, show(columns), err, c.want)
		}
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
				cells = append(cells, strings.Replace(csvfile.Number(x), ".", mark, 1))
			}
			records = append(records, cells)
		}
		if err := w.WriteAll(records); err != nil {
			t.Fatal(err)
		}
		columns, err := Parse(text.String(), Options{})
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
		columns, err := Parse(text, Options{Delimiter: "\x00,;\t "[choice%5], Decimal: "\x00.,"[choice/5%3], Header: Header(choice / 15 % 3),
			Skip: int(choice / 45 % 2), NoComments: choice/90 == 1})
		if (err == nil) == (columns == nil) {
			t.Fatalf("got %s, %v", show(columns), err)
		}
		for _, c := range columns {
			if rows := len(c.Numbers) + len(c.Texts); rows == 0 || rows != len(columns[0].Numbers)+len(columns[0].Texts) {
				t.Fatalf("uneven columns: %s", show(columns))
			}
		}
	})
}
