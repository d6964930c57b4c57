package autofile

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func sample(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "..", "testdata", "read", "auto", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestRecognition(t *testing.T) {
	for text, want := range map[string][2]bool{
		sample(t, "b.ring"): {true, false}, sample(t, "s.ring"): {false, true}, sample(t, "s.bratu"): {false, true},
		strings.Repeat("1 2 3 4 5 6 7 8 9 10 11 12\n", 3): {false, false},
	} {
		if got := [2]bool{IsBranches(text), IsSolutions(text)}; got != want {
			t.Errorf("%.60q: got %v", text, got)
		}
	}
}

func TestFullWidths(t *testing.T) {
	text := fmt.Sprintf("   0    PT  TY  LAB %19s%19s\n", "INTEGRAL abcdefghi", "INTEGRAL jklmnopqr") +
		"   1 -9999 -3212345  1.0000000000-120 -2.0000000000E+000\n"
	columns, err := Branches(t.Context(), text)
	want := "[{BR [1] [] []} {PT [-9999] [] []} {TY [-32] [] []} {LAB [12345] [] []} " +
		"{INTEGRAL abcdefghi [1e-120] [] []} {INTEGRAL jklmnopqr [-2] [] []}]"
	if fmt.Sprint(columns) != want {
		t.Errorf("got %v, %v", columns, err)
	}
}

// TestCutAnywhere requires of each beginning of a file either an error or a beginning of the result.
func TestCutAnywhere(t *testing.T) {
	text := sample(t, "s.ring")
	whole, _ := Solutions(t.Context(), text)
	for end := 0; end < len(text); end += 1 + min(end, len(text)-end)/200 {
		if part, err := Solutions(t.Context(), text[:end]); err == nil && !reflect.DeepEqual(part, whole[:len(part)]) {
			t.Fatalf("s.ring is misread when it is cut at %d", end)
		}
	}
	text = sample(t, "b.ring")
	all, _ := Branches(t.Context(), text)
	for end := range len(text) {
		part, _ := Branches(t.Context(), text[:end])
		for j, column := range part {
			if fmt.Sprint(column.Numbers) != fmt.Sprint(all[j].Numbers[:len(column.Numbers)]) {
				t.Fatalf("b.ring is misread when it is cut at %d", end)
			}
		}
	}
}

func TestDamage(t *testing.T) {
	lines := strings.SplitAfter(sample(t, "s.ring"), "\n")
	for want, text := range map[string]string{
		"line 28: the file ends within solution 4": strings.Join(lines[:40], ""),
		"line 1: solution 1 has":                   lines[0] + strings.Join(lines[2:], ""),
		`line 2: "*.0000000000E+000" is not`:       lines[0] + strings.Replace(lines[1], "0", "*", 1) + strings.Join(lines[2:], ""),
		"line 1 does not identify a solution":      sample(t, "b.ring"),
		"line 1: solution 1 has 1 numbers":         "     1     1     9     1     1     199999999999999       1    1    0   11\n1.0\n",
		"it is empty":                              "",
	} {
		if _, err := Solutions(t.Context(), text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	const title = "   0    PT  TY  LAB    PAR(1)     L2-NORM\n"
	for want, text := range map[string]string{
		"no points":                  title,
		"line 3: it has 5 numbers":   title + "1 1 0 0 1.0 2.0\n1 2 0 0 1.0\n",
		"line 2: it has 7 numbers":   title + "1 1 0 0 1.0 2.0 3.0\n",
		"line 1: it has 6 numbers":   "1 1 0 0 1.0 2.0\n" + title,
		"line 2: it does not start ": title + "**** 1 0 0 1.0 2.0\n",
	} {
		if _, err := Branches(t.Context(), text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestOldFileHasPeriodOnlyIfClosed(t *testing.T) {
	for last, want := range map[string]float64{"1.0": 4, "2.0": 0} {
		solutions, err := Solutions(t.Context(), "1 1 -4 1 1 1 3 2 5 1 2 11\n0.0 1.0\n0.5 3.0\n1.0 "+last+"\n0 0 0 "+
			"0 0 0 0\n0 0 0 4.0\n")
		if err != nil || solutions[0].Period != want || solutions[0].Columns[0][2] != max(want, 1) {
			t.Errorf("got %v, %v; want the period %v", solutions, err, want)
		}
	}
}

func TestLineOfTheLargestLabelIsNoSolution(t *testing.T) {
	text := sample(t, "s.ring")
	want, _ := Solutions(t.Context(), text)
	got, err := Solutions(t.Context(), text+"     2     0     0     4     0     0       0     0       0    0    0   "+
		" 0    0    0    0    0\n")
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %d solutions, %v", len(got), err)
	}
}

func TestTypeNames(t *testing.T) {
	for code, want := range map[int]string{3: "HB", -24: "UZ", 39: "EP", -32: "GH", -22: "CP", 87: "PTR", 0: ""} {
		if got := typeName(code); got != want {
			t.Errorf("%d: got %q, want %q", code, got, want)
		}
	}
}

func FuzzBranches(f *testing.F) {
	f.Add(sample(f, "b.ring"))
	f.Add("0 PT TY LAB  a  a\n1 1 0 0 1.0 2.0\n0 PT TY LAB  b\n1 1 0 0 1.0\n")
	f.Fuzz(func(t *testing.T, text string) {
		columns, err := Branches(t.Context(), text)
		if err == nil && !IsBranches(text) {
			t.Fatal("it is read, but not recognised")
		}
		for _, column := range columns {
			if len(column.Numbers) != len(columns[0].Numbers) {
				t.Fatalf("uneven columns: %v", columns)
			}
		}
	})
}

func FuzzSolutions(f *testing.F) {
	f.Add(sample(f, "s.bratu"))
	f.Add("1 9 2 3 1 1 1 2 5 1 0 1 0 1 1 0\n0.0 0.5\n1\n1.0\n0.0\n0.25\n")
	f.Fuzz(func(t *testing.T, text string) {
		IsSolutions(text)
		solutions, _ := Solutions(t.Context(), text)
		for _, s := range solutions {
			for _, column := range s.Columns {
				if len(column) == 0 || len(column) != len(s.Columns[0]) {
					t.Fatalf("uneven columns: %v", s)
				}
			}
		}
	})
}
