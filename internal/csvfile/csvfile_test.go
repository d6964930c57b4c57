package csvfile

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/rpslua/rpslua/internal/texttable"
)

// pieces are what texts are made of: all that has a meaning to some reader.
var pieces = []string{
	"a", "blew up", "λ", "007", "7", "1.5", "1,5", "-2", "1e5", "1/4", "2.*^-7", "1 000", "inf", "Inf", "-Inf", "NaN",
	"NA", "None",
	"#N/A", "true", "false", "#", "!", "%", "//", "=", "+", "@", "'", "''", `"`, ",", ";", "|", "\t", " ", "\n", "\r",
	"\r\n",
	"\x00", "\xff", "\ufeff", "\u00a0", "\x1a", "sep=", "[s]", "PK\x03\x04",
}

func randomText(random *rand.Rand) (text string) {
	for range random.IntN(4) {
		text += pieces[random.IntN(len(pieces))]
	}
	return text
}

func randomCell(random *rand.Rand, kind texttable.Kind) texttable.Cell {
	cell := texttable.Cell{Kind: kind}
	switch kind {
	case texttable.NumberCell:
		cell.Number = []float64{0, math.Copysign(0, -1), 7, 1.234, math.Inf(1), math.Inf(-1), math.NaN(), 5e-324,
			random.NormFloat64(), math.Float64frombits(random.Uint64())}[random.IntN(10)]
	case texttable.TextCell:
		cell.Text = randomText(random)
	case texttable.BooleanCell:
		cell.Boolean = random.IntN(2) == 0
	}
	return cell
}

// randomColumn has a value in some row, as a column of a list of rows does.
func randomColumn(random *rand.Rand, rows int) texttable.Column {
	column := texttable.Column{Name: randomText(random), Cells: make([]texttable.Cell, rows)}
	kinds := []texttable.Kind{texttable.Kind(1 + random.IntN(3))}
	for range random.IntN(3) {
		kinds = append(kinds, texttable.Kind(random.IntN(4)))
	}
	for i := range rows {
		column.Cells[i] = randomCell(random, kinds[random.IntN(len(kinds))])
	}
	column.Cells[random.IntN(rows)] = randomCell(random, kinds[0])
	return column
}

// describe gives a gap as the empty text in a column of texts, and as NaN in any other.
func describe(columns []texttable.Column) string {
	var text strings.Builder
	for _, column := range columns {
		w := newColumnWriter(column)
		fmt.Fprintf(&text, "%q:", column.Name)
		for i := range column.Len() {
			switch cell := w.at(i); {
			case cell.Kind == texttable.TextCell || w.textual:
				fmt.Fprintf(&text, " %q", cell.Text)
			case cell.Kind == texttable.BooleanCell:
				fmt.Fprintf(&text, " %v", cell.Boolean)
			default:
				fmt.Fprintf(&text, " %v", cell.Value())
			}
		}
		text.WriteString("; ")
	}
	return strings.TrimSuffix(text.String(), "; ")
}

func TestWhatIsWrittenReadsBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 20000 {
		rows := 1 + random.IntN(4)
		columns := make([]texttable.Column, 1+random.IntN(3))
		for j := range columns {
			columns[j] = randomColumn(random, rows)
		}
		var text strings.Builder
		if err := encode(&text, columns); err != nil {
			t.Fatal(err)
		}
		table, ok := Read(t.Context(), text.String(), texttable.Options{})
		if !ok || table.Warnings != nil || describe(table.Columns) != describe(columns) {
			t.Fatalf("%s\nis written as %q, and read as\n%s (%v, %q)", describe(columns), &text,
				describe(table.Columns), ok, table.Warnings)
		}
		records, err := csv.NewReader(strings.NewReader(text.String())).ReadAll()
		if err != nil || len(records) != rows+1 {
			t.Fatalf("another reader finds %d lines in %q: %v", len(records), &text, err)
		}
	}
}

func TestOrdinaryTablesAreWrittenPlainly(t *testing.T) {
	var text strings.Builder
	err := encode(&text, []texttable.Column{
		{Name: "t", Numbers: []float64{0, 0.5}}, {Name: "inf", Numbers: []float64{1e-7, math.Inf(1)}},
		{Name: "label", Texts: []string{"", "fold"}},
	})
	if want := "t,inf,label\n0,1e-07,\n0.5,Inf,fold\n"; err != nil || text.String() != want {
		t.Errorf("got %q, %v; want %q", &text, err, want)
	}
}

func TestVersion1(t *testing.T) {
	for _, c := range []struct{ text, want, warning string }{
		{"color,x\n#ff0000,1\n#00ff00,2\n", `"color": "#ff0000" "#00ff00"; "x": 1 2`, ""},
		{"a,x\nok,1\n!no,\n", `"a": "ok" "!no"; "x": 1 NaN`, "row 2 starts like a comment"},
		{"x,y\n1,2\n,\n3,4\n", `"x": 1 NaN 3; "y": 2 NaN 4`, "row 2 is empty"},
		{"x\n1\n\n3\n", `"x": 1 NaN 3`, "row 2 is empty"},
		{"id,x\n007,1\n110,2\n", `"id": "007" "110"; "x": 1 2`, "column 1 has leading zeros"},
		{"a,b\nNone,x\nsome,y \n", `"a": "None" "some"; "b": "x" "y "`, ""},
		{"inf,scheme\n0.5,a\n", `"inf": 0.5; "scheme": "a"`, ""},
		{"a,|u|\n#1,2\n", `"a": "#1"; "|u|": 2`, ""},
		{"curve,k,re,im\n", `"curve":; "k":; "re":; "im":`, noRows},
	} {
		table, ok := Read(t.Context(), c.text, texttable.Options{})
		warning := strings.Join(table.Warnings, "\n")
		if !ok || describe(table.Columns) != c.want || !strings.HasPrefix(warning, c.warning) ||
			(warning == "") != (c.warning == "") {
			t.Errorf("%q: got %s (%v, %q)", c.text, describe(table.Columns), ok, warning)
		}
	}
}

var foreignTexts = []string{
	"1,2\n3,4\n", "a,NaN\nb,2\n", "# t,x\n0,1.5\n", "t;x\n0;1.5\n", "t x\n0 1.5\n", "0 1.5\n1 2\n",
	"Run A,cold\n0,5;1\n1,5;2\n",
	"t,x\r\n0,1\r\n", "t, x\n0, 1\n", "t,x\n0,1.50\n", "t,x\n\"0\",\"1\"\n", "t,x\n0,NA\n", "t,\xb5\n0,1\n",
	"\ufefft,x\n0,1\n",
	"t,x\n[s],[m]\n0,1\n", "Run A,cold\nt,x\n0,1\n", "t,x\n0,1\n#9,9\n", "x,y\n1,2\nTotal,2\n", ",0\n0,1.5\n",
	"x,t\n1,2\n,\n3,4\n", "t,x\n1,2\n,\n", "x,hour\n1,07\n", "Results\n\n1\n", "x\n1\n\n", "t,x\n0,\"1\n", "x\n",
}

func TestOtherProgramsFilesAreLeftToTheGeneralReader(t *testing.T) {
	for _, text := range foreignTexts {
		if table, ok := Read(t.Context(), text, texttable.Options{}); ok {
			t.Errorf("%q is read as %s", text, describe(table.Columns))
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range foreignTexts {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		table, _ := Read(context.Background(), text, texttable.Options{})
		for _, column := range table.Columns {
			if column.Len() != table.Columns[0].Len() {
				t.Fatalf("uneven columns: %s", describe(table.Columns))
			}
		}
	})
}
