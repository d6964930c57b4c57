// Package texttable reads tables of numbers as people and programs save them. It refuses, with the
// line and the cause, what could be read in more than one way.
package texttable

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/rpslua/rpslua/internal/csvfile"
)

// Column has either numbers, with NaN for an empty cell, or texts. Its name may be empty.
type Column struct {
	Name    string
	Numbers []float64
	Texts   []string
}

// Header says whether the first row names the columns.
type Header int

// The choices.
const (
	DetectHeader Header = iota
	HasHeader
	NoHeader
)

// Options settles what is otherwise detected. The zero value settles nothing.
type Options struct {
	// Delimiter is a tab, one of ",;|", or a space for any run of spaces and tabs. Decimal is '.' or ','.
	Delimiter, Decimal byte
	Header             Header
	// Skip is the number of lines to pass over at the start.
	Skip       int
	NoComments bool
}

func faultf(line int, format string, args ...any) error {
	if line > 0 {
		format, args = "line %d: "+format, append([]any{line}, args...)
	}
	return fmt.Errorf(format, args...)
}

type source struct {
	Options
	text      string
	firstLine int
}

// Lines gives a text with \n as its only line break, and without the end mark of DOS.
func Lines(text string) string {
	for _, lineBreak := range []string{"\r\r\n", "\r\n", "\r"} {
		text = strings.ReplaceAll(text, lineBreak, "\n")
	}
	return strings.TrimRight(strings.ReplaceAll(text, "\ufeff", ""), "\x1a")
}

// declaration is the line by which Excel is told the delimiter.
var declaration = regexp.MustCompile(`^"?(?i:sep)=([,;|\t])"?[,;\t]*\n`)

// Parse reads a text in UTF-8.
func Parse(text string, options Options) (_ []Column, err error) {
	s := source{options, Lines(text), 1}
	for ; s.firstLine <= s.Skip && s.text != ""; s.firstLine++ {
		_, s.text, _ = strings.Cut(s.text, "\n")
	}
	if declared := declaration.FindStringSubmatch(s.text); declared != nil {
		s.Delimiter, s.text, s.firstLine = cmp.Or(s.Delimiter, declared[1][0]), s.text[len(declared[0]):], s.firstLine+1
	}
	if strings.TrimSpace(s.text) == "" {
		return nil, faultf(0, "it is empty")
	} else if s.Delimiter == 0 {
		if s.Delimiter, err = s.chooseDelimiter(); err != nil {
			return nil, err
		}
	}
	records := s.split(s.Delimiter, math.MaxInt)
	l := survey(records, s.Delimiter)
	if l.rows == 0 {
		return nil, faultf(0, "it has no row of numbers that are separated by %s; give another `delimiter`", delimiterNames[s.Delimiter])
	}
	header, first, err := l.findHeader(records, s.Header)
	if err != nil {
		return nil, err
	}
	for len(l.numeric) < header.filled() {
		l.numeric = append(l.numeric, true)
	}
	rows, err := l.checkRows(records, first, header)
	if err == nil && s.Decimal == 0 {
		s.Decimal, err = l.decimalMark(rows)
	}
	if err != nil {
		return nil, err
	}
	return l.columns(header, rows, s.Decimal)
}

// checkRows drops comments and repeats of the header, and refuses any other record that is no row.
func (l *layout) checkRows(records []record, first int, header record) (rows []record, _ error) {
	for at, r := range records {
		if r.comment && r.line > header.line && !l.numeric[0] && l.fits(r) && l.intruder(r) < 0 && slices.ContainsFunc(r.cells, isNumber) {
			return nil, faultf(r.line, "it may be a comment or a row; delete it, or give the option comments = false")
		} else if !r.comment && r.line < header.line && r.count(isNumber) > 1 && r.count(isNumber) == r.count(notEmpty) {
			return nil, faultf(r.line, "it is a row of numbers above the header in line %d; keep one table in a file, or give the option skip = %d", header.line, header.line-1)
		} else if at < first || r.comment || !l.isRow(r) && slices.Equal(r.cells, header.cells) {
			continue
		}
		if !l.fits(r) || r.filled() > len(l.numeric) {
			return nil, l.misfit(r, ", or put # before a line that is no row")
		} else if j := l.intruder(r); j >= 0 {
			return nil, faultf(r.line, "%.40q in column %d is not a number; correct it, write NaN for a missing value, or put # before a line that is no row", r.cells[j], j+1)
		}
		rows = append(rows, r)
	}
	if rows == nil {
		return nil, faultf(0, "it has no row under its header")
	}
	return rows, nil
}

func (l *layout) columns(header record, rows []record, mark byte) (columns []Column, _ error) {
	for j, numeric := range l.numeric {
		var c Column
		if j < len(header.cells) {
			c.Name = unguard(header.cells[j])
		}
		if columns == nil && c.Name == "" && !slices.ContainsFunc(rows, func(r record) bool { return r.cells[j] != "" }) {
			continue // the margin of a spreadsheet
		}
		for _, r := range rows {
			if cell := r.cells[j]; !numeric {
				c.Texts = append(c.Texts, strings.Clone(unguard(cell)))
			} else if x, ok, _ := numberWith(cell, mark); ok {
				c.Numbers = append(c.Numbers, x)
			} else if isMissing(cell) {
				c.Numbers = append(c.Numbers, math.NaN())
			} else {
				return nil, faultf(r.line, "%.40q is not a number with the decimal mark %q; correct it, or the option `decimal`", cell, string(mark))
			}
		}
		columns = append(columns, c)
	}
	return columns, nil
}

// unguard takes off the apostrophe that keeps a text from being a formula.
func unguard(cell string) string {
	if text := strings.TrimPrefix(cell, "'"); csvfile.Text(text) == cell {
		return text
	}
	return cell
}
