// Package texttable reads tables of numbers as people and programs save them. It refuses, with the
// line and the cause, what could be read in more than one way.
//
// The text is gone through several times, for the layout, the checks and the values, so that nothing
// is kept for each row but its values.
package texttable

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/rpslua/rpslua/internal/lazy"
)

// Table is what a file holds, and what is doubtful about it.
type Table struct {
	Columns  []Column
	Warnings []string
}

// Choice settles a question about a file, or leaves it to be detected.
type Choice int

// The choices.
const (
	Detect Choice = iota
	Yes
	No
)

// Options settles what is otherwise detected. The zero value settles nothing.
type Options struct {
	// Delimiter is a tab, one of ",;|", or a space for any run of spaces and tabs. Decimal is '.' or ','.
	Delimiter, Decimal byte
	// Header says whether the first row names the columns, and Comments whether a line with a mark is one.
	Header, Comments Choice
	// Skip is the number of lines to pass over at the start.
	Skip int
	// Mixed lets a column hold both numbers and text.
	Mixed bool
}

func faultf(line int, format string, args ...any) error {
	if line > 0 {
		format, args = "line %d: "+format, append([]any{line}, args...)
	}
	return fmt.Errorf(format, args...)
}

// source is a text that is being read. Its records end early if ctx does.
type source struct {
	Options
	ctx       context.Context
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
var declaration = lazy.Regexp(`^"?(?i:sep)=([,;|\t])"?[,;\t]*\n`)

// Parse reads a text in UTF-8.
func Parse(ctx context.Context, text string, options Options) (Table, error) {
	s := source{options, ctx, Lines(text), 1}
	for ; s.firstLine <= s.Skip && s.text != ""; s.firstLine++ {
		_, s.text, _ = strings.Cut(s.text, "\n")
	}
	if declared := declaration().FindStringSubmatch(s.text); declared != nil {
		s.Delimiter = cmp.Or(s.Delimiter, declared[1][0])
		s.text = s.text[len(declared[0]):]
		s.firstLine++
	}
	table, err := s.parse()
	if ctx.Err() != nil {
		return Table{}, ctx.Err()
	}
	return table, err
}

func (s source) parse() (_ Table, err error) {
	if strings.TrimSpace(s.text) == "" {
		return Table{}, faultf(0, "it is empty")
	}
	if s.Delimiter == 0 {
		s.Delimiter, err = s.chooseDelimiter()
		if err != nil {
			return Table{}, err
		}
	}
	records := s.records(s.Delimiter)
	l := survey(records, s.Delimiter)
	if l.rows == 0 {
		return Table{}, faultf(0, "it has no row of numbers that are separated by %s; give another `delimiter`",
			delimiterNames[s.Delimiter])
	}
	top, err := l.findHeader(records, s.Header)
	if err != nil {
		return Table{}, err
	}
	b := newBody(s, l, top)
	if err := b.check(); err != nil {
		return Table{}, err
	}
	columns, err := b.columns()
	if err != nil {
		return Table{}, err
	}
	return Table{columns, b.warnings()}, nil
}
