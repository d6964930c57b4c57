// Package csvfile writes tables for people and spreadsheets, and reads them back exactly.
//
// The first line must be the header for other programs, so a file does not state its version.
// Version 1, of release 0.1.0, guarded only formulas. Version 2 also guards or quotes whatever else
// could be misread, and so has none of the doubts that Read warns of.
package csvfile

import (
	"context"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rpslua/rpslua/internal/atomicfile"
	"github.com/rpslua/rpslua/internal/texttable"
)

// Write replaces a file by a header and columns of one length.
func Write(ctx context.Context, path string, columns []texttable.Column) error {
	return atomicfile.Write(ctx, path, func(w io.Writer) error { return encode(w, columns) })
}

func encode(w io.Writer, columns []texttable.Column) error {
	writers := make([]columnWriter, len(columns))
	for j, column := range columns {
		writers[j] = newColumnWriter(column)
	}
	line := appendHeader(nil, writers)
	for i := 0; ; i++ {
		if _, err := w.Write(append(line, '\n')); err != nil || len(columns) == 0 || i == columns[0].Len() {
			return err
		}
		line = appendRow(line[:0], writers, i)
	}
}

// columnWriter knows what a column needs, to be read as the kind that it is.
type columnWriter struct {
	texttable.Column
	// textual is set if it has text and gaps alone, and hollow if all that text is empty.
	textual, hollow bool
}

func newColumnWriter(column texttable.Column) columnWriter {
	w := columnWriter{Column: column, textual: len(column.Numbers) == 0 && column.Len() > 0, hollow: true}
	for i := 0; i < column.Len() && w.textual; i++ {
		cell := w.at(i)
		w.textual = cell.Kind == texttable.TextCell || cell.Kind == texttable.Gap
		w.hollow = w.hollow && cell.Text == ""
	}
	return w
}

func (w *columnWriter) at(i int) texttable.Cell {
	switch {
	case w.Texts != nil:
		return texttable.Cell{Kind: texttable.TextCell, Text: w.Texts[i]}
	case w.Cells != nil:
		return w.Cells[i]
	}
	return texttable.Cell{Kind: texttable.NumberCell, Number: w.Numbers[i]}
}

// appendHeader leaves a name such as inf as it is, if another one shows that the line is no row.
func appendHeader(line []byte, writers []columnWriter) []byte {
	evident := slices.ContainsFunc(writers, func(w columnWriter) bool {
		return !w.textual && spell(w.Name) == texttable.Word
	})
	for j, w := range writers {
		name := texttable.Guard(w.Name)
		if evident && isValueOrName(w.Name) {
			name = w.Name
		} else if name == "" {
			name = "'"
		}
		if j > 0 {
			line = append(line, ',')
		}
		line = appendText(line, name, strings.ContainsAny(name, otherDelimiters) || strings.HasPrefix(name, "\ufeff"))
	}
	return line
}

func appendRow(line []byte, writers []columnWriter, i int) []byte {
	for j := range writers {
		if j > 0 {
			line = append(line, ',')
		}
		line = writers[j].appendCell(line, i)
	}
	if len(line) >= len(writers) {
		return line
	}
	// A row of nothing but commas is a blank line to most readers.
	if writers[0].textual {
		return append([]byte(`""`), line...)
	}
	return append([]byte("NaN"), line...)
}

func (w *columnWriter) appendCell(line []byte, i int) []byte {
	cell := w.at(i)
	switch {
	case cell.Kind == texttable.Gap:
		return line
	case cell.Kind == texttable.NumberCell:
		return appendNumber(line, cell.Number)
	case cell.Kind == texttable.BooleanCell:
		return strconv.AppendBool(line, cell.Boolean)
	case !w.textual: // among numbers, bare text would look like damage
		return appendText(line, "'"+cell.Text, false)
	}
	return appendText(line, texttable.Guard(cell.Text), w.hollow)
}

// appendNumber writes the fewest digits that read back to the last bit.
func appendNumber(line []byte, x float64) []byte {
	if math.IsInf(x, 1) {
		return append(line, "Inf"...)
	}
	return strconv.AppendFloat(line, x, 'g', -1, 64)
}

// appendText puts a text in quotes if that is asked for, or if it could be split, trimmed or taken for a comment.
func appendText(line []byte, text string, quoted bool) []byte {
	quoted = quoted || strings.ContainsAny(text, ",\"\r\n") || strings.TrimSpace(text) != text ||
		texttable.LooksLikeComment(text) || numeralsWithin(text) > 0
	if !quoted {
		return append(line, text...)
	}
	line = append(line, '"')
	line = append(line, strings.ReplaceAll(text, `"`, `""`)...)
	return append(line, '"')
}

func spell(text string) texttable.Spelling { return texttable.Spell(strings.TrimSpace(text)) }

// isValueOrName holds for the words that a row may have in place of a number, such as inf and NA.
func isValueOrName(text string) bool {
	spelling := spell(text)
	isValue := spelling == texttable.Digitless || spelling == texttable.Missing || spelling == texttable.Truth
	return isValue && !strings.ContainsAny(text, "+-\t\r")
}

// otherDelimiters are those of other tables, besides spaces.
const otherDelimiters = "\t;|"

func isOtherDelimiter(r rune) bool { return r == ' ' || strings.ContainsRune(otherDelimiters, r) }

// numeralsWithin counts the numbers that another delimiter would find in a text.
func numeralsWithin(text string) (count int) {
	if !strings.ContainsFunc(text, isOtherDelimiter) {
		return 0
	}
	for field := range strings.FieldsFuncSeq(text, isOtherDelimiter) {
		if spelling := texttable.Spell(field); spelling == texttable.Numeral || spelling == texttable.Fraction {
			count++
		}
	}
	return count
}
