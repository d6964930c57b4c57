// Package autofile reads the b. and s. files of AUTO (Doedel and Oldeman, AUTO-07p). The formats are
// those of HEADNG and WRLINE in its src/io.f90, WRTSP8 in src/ae.f90 and WRTBV8 in src/bvp.f90.
package autofile

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rpslua/rpslua/internal/lazy"
	"github.com/rpslua/rpslua/internal/texttable"
)

var (
	heading = lazy.Regexp(`(?m)^[ \t]*0[ \t]+PT[ \t]+TY[ \t]+LAB\b`)
	wideGap = lazy.Regexp(`\s{2,}|\t`)
)

// A row of a b. file has the format (I4,I6,I4,I5,nES19.10E3).
var rowWidths = []int{4, 6, 4, 5}

const (
	numberWidth = 19
	maxCells    = 100_000_000
)

// IsBranches recognises a b. file by its headings.
func IsBranches(text string) bool {
	return strings.Contains(text, "LAB") && heading().MatchString(plain(text))
}

// plain undoes what copying from a web page or another system does to spaces and line breaks.
func plain(text string) string { return strings.ReplaceAll(texttable.Lines(text), "\u00a0", " ") }

// Branches joins the blocks of a b. file by the names of their columns, with NaN where a block lacks one.
// The first four columns are BR, PT, TY and LAB.
func Branches(ctx context.Context, text string) ([]texttable.Column, error) {
	lines, err := splitLines(text)
	if err != nil {
		return nil, err
	}
	var columns []texttable.Column
	var title string
	var places []int
	rows := 0
	for i, line := range lines {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if fields := strings.Fields(line); len(fields) == 0 || fields[0] == "0" {
			if at := heading().FindStringIndex(line); at != nil {
				title, places = line[at[1]:], nil
			}
			continue
		}
		values, err := readRow(line)
		if err == nil && places == nil {
			columns, places, err = join(columns, title, len(values))
		}
		if err == nil && len(values) != len(places) {
			err = fmt.Errorf("it has %d numbers where the rows above have %d", len(values), len(places))
		}
		if err != nil {
			return nil, damaged(i, err)
		} else if rows++; rows*len(columns) > maxCells {
			return nil, fmt.Errorf("its blocks join into more than %d numbers, which is the limit; split the file", maxCells)
		}
		for j := range columns {
			for len(columns[j].Numbers) < rows {
				columns[j].Numbers = append(columns[j].Numbers, math.NaN())
			}
		}
		for k, j := range places {
			columns[j].Numbers[rows-1] = values[k]
		}
	}
	if rows == 0 {
		return nil, errors.New("it has headings but no points; AUTO's d. file tells why the run did not start")
	}
	return columns, nil
}

func damaged(index int, err error) error {
	return fmt.Errorf("line %d: %w; the file is damaged, so copy or write it again", index+1, err)
}

// splitLines refuses a file that ends within a number. AUTO's numbers all have the same length.
func splitLines(text string) ([]string, error) {
	lines := strings.Split(plain(text), "\n")
	last := strings.Fields(lines[len(lines)-1])
	if len(last) == 0 {
		return lines[:len(lines)-1], nil
	}
	if len(lines) > 1 {
		fields := append(strings.Fields(lines[len(lines)-2]), last...)
		if n := len(fields); n > 1 && len(strings.TrimPrefix(fields[n-1], "-")) == len(strings.TrimPrefix(fields[n-2], "-")) {
			return lines, nil
		}
	}
	return nil, fmt.Errorf("line %d: the file ends within this line; wait until AUTO has finished, or copy the file again", len(lines))
}

// integers takes some whole numbers off a line. Those that fill their widths touch each other.
func integers(line string, widths []int) (values []int, rest string) {
	for _, width := range widths {
		rest = strings.TrimLeft(line, " \t")
		end := strings.IndexAny(rest+" ", " \t")
		if room := width - (len(line) - len(rest)); room > 0 && end > room+2 {
			end = room
		}
		value, err := strconv.Atoi(rest[:end])
		if err != nil {
			break
		}
		values, line = append(values, value), rest[end:]
	}
	return values, line
}

func appendNumbers(values []float64, line string) ([]float64, error) {
	for field := range strings.FieldsSeq(line) {
		x, ok := texttable.Number(field)
		if !ok {
			return nil, fmt.Errorf("%.40q is not a number", field)
		}
		values = append(values, x)
	}
	return values, nil
}

func readRow(line string) (values []float64, _ error) {
	whole, rest := integers(line, rowWidths)
	if len(whole) < len(rowWidths) {
		return nil, errors.New("it does not start with the whole numbers BR, PT, TY and LAB")
	}
	for _, value := range whole {
		values = append(values, float64(value))
	}
	return appendNumbers(values, rest)
}

// join finds the place of each of a block's columns, and adds those that are new. A name may stand twice.
func join(columns []texttable.Column, title string, count int) (_ []texttable.Column, places []int, _ error) {
	names := append([]string{"BR", "PT", "TY", "LAB"}, wideGap().Split(strings.TrimSpace(title), -1)...)
	if len(names) != count && title != "" { // long names leave no gap
		names = names[:len(rowWidths)]
		for cell := range slices.Chunk([]byte(strings.TrimRight(title[1:], " ")), numberWidth) {
			names = append(names, strings.TrimSpace(string(cell)))
		}
	}
	if len(names) != count || title == "" {
		return nil, nil, fmt.Errorf("it has %d numbers, and no heading above it has as many names", count)
	}
	free := map[string][]int{}
	for j, column := range columns {
		free[column.Name] = append(free[column.Name], j)
	}
	for _, name := range names {
		if len(free[name]) == 0 {
			free[name], columns = []int{len(columns)}, append(columns, texttable.Column{Name: name})
		}
		places, free[name] = append(places, free[name][0]), free[name][1:]
	}
	return columns, places, nil
}
