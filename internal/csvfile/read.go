package csvfile

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rpslua/rpslua/internal/texttable"
)

// Read gives the table in a text that Write may have written, in either version. It reports false for any
// other text, if ctx ends, and if the options rule that out. Those are for texttable.Parse, which allows
// for titles, comments and padding, and so cannot be exact.
func Read(ctx context.Context, text string, options texttable.Options) (texttable.Table, bool) {
	suits := (options.Delimiter == 0 || options.Delimiter == ',') && options.Decimal != ',' &&
		options.Header != texttable.No && options.Skip == 0
	if !suits || !strings.HasSuffix(text, "\n") {
		return texttable.Table{}, false
	}
	if text == "\n" {
		return texttable.Table{Warnings: []string{noRows}}, true
	}
	header, body, ok := cutRow(nil, text)
	r := &reader{Options: options, ctx: ctx, header: header, body: body, tallies: make([]tally, len(header))}
	if !ok || !r.hasOwnHeader() || !r.survey() || !r.isEvidentlyOwn() {
		return texttable.Table{}, false
	}
	table := texttable.Table{Columns: r.columns(), Warnings: r.warnings()}
	return table, ctx.Err() == nil
}

const noRows = "it has no rows"

type field struct {
	text   string
	quoted bool
}

// cutRow takes a row off a text that ends in a line break, strictly by RFC 4180, and appends its fields.
func cutRow(fields []field, text string) (_ []field, rest string, ok bool) {
	for {
		cell, after, quoted := texttable.CutQuoted(text)
		if !quoted {
			end := 0
			for text[end] != ',' && text[end] != '\n' && text[end] != '"' && text[end] != '\r' {
				end++
			}
			cell, after = text[:end], text[end:]
		}
		fields = append(fields, field{cell, quoted})
		text = after[1:]
		if after[0] != ',' {
			return fields, text, after[0] == '\n'
		}
	}
}

type reader struct {
	texttable.Options
	ctx     context.Context
	header  []field
	body    string
	rows    int
	tallies []tally
	// Version 1 left these as they were: rows without a value, and rows that look like comments.
	emptyRows, markedRows occurrences
}

// occurrences counts rows, and has the numbers of the first and the last.
type occurrences struct{ count, first, last int }

func (o *occurrences) note(row int) {
	if o.count == 0 {
		o.first = row
	}
	o.count++
	o.last = row
}

// tally counts the cells of a column by what they say of it.
type tally struct {
	// numbers are spelt as Write spells them, and whole ones have only digits. Padded ones are as in 007.
	numbers, whole, padded int
	// lettered are the values without digits that Write does not spell so, such as NA and nan.
	lettered int
	truths   int
	// guarded texts have an apostrophe before them, and words do not.
	guarded, words int
	emptyTexts     int
}

func (r *reader) hasOwnHeader() bool {
	for j, name := range r.header {
		spelling := spell(name.text)
		if spelling == texttable.Empty || spelling == texttable.Numeral || spelling == texttable.Fraction ||
			!isOwnText(name) {
			return false
		}
		startsOtherwise := j == 0 && (texttable.LooksLikeComment(name.text) || strings.HasPrefix(name.text, "\ufeff"))
		// A name such as |u| has bars, and is no row between them.
		isNorm := strings.Count(name.text, "|") == 2 && len(r.header) > 1 && !strings.ContainsAny(name.text, " \t;")
		splitsOtherwise := strings.ContainsAny(name.text, otherDelimiters) && !isNorm || r.splitsOtherwise(name.text)
		if !name.quoted && (startsOtherwise || splitsOtherwise || strings.TrimSpace(name.text) != name.text) {
			return false
		}
	}
	return true
}

// isOwnText is false for text in another encoding, and for the padding after a delimiter.
func isOwnText(f field) bool {
	padded := !f.quoted && (f.text[0] == ' ' || f.text[0] == '\t')
	return !padded && (f.text[0] == '\'' || texttable.IsUnicode(f.text))
}

// splitsOtherwise reports whether a text may be a piece of a row with another delimiter.
func (r *reader) splitsOtherwise(text string) bool {
	numerals := numeralsWithin(text)
	return numerals > 0 && (len(r.header) == 1 || numerals == len(strings.FieldsFunc(text, isOtherDelimiter)))
}

// survey tallies the cells, and reports whether each could be one that Write wrote.
func (r *reader) survey() bool {
	var fields []field
	var ok bool
	for text := r.body; text != "" && r.ctx.Err() == nil; {
		length := len(text)
		fields, text, ok = cutRow(fields[:0], text)
		if !ok || len(fields) != len(r.header) {
			return false
		}
		r.rows++
		if length-len(text) == len(fields) {
			r.emptyRows.note(r.rows)
		} else if !fields[0].quoted && texttable.LooksLikeComment(fields[0].text) {
			r.markedRows.note(r.rows)
		}
		for j, f := range fields {
			if !r.count(&r.tallies[j], f) {
				return false
			}
		}
	}
	return r.ctx.Err() == nil
}

func (r *reader) count(t *tally, f field) (own bool) {
	switch {
	case f.text == "" && f.quoted:
		t.emptyTexts++
	case f.text == "":
	case !f.quoted && isOwnNumber(f.text):
		t.numbers++
		if hasOnlyDigits(f.text) {
			t.whole++
		}
	case !f.quoted && f.text[0] == '0' && hasOnlyDigits(f.text):
		t.padded++
	case f.text == "true" || f.text == "false":
		t.truths++
	case !isOwnText(f) || !f.quoted && r.splitsOtherwise(f.text):
		return false
	case f.text[0] == '\'':
		t.guarded++
	default:
		return t.countText(f.text)
	}
	return true
}

func (t *tally) countText(text string) (own bool) {
	switch spell(text) {
	case texttable.Numeral, texttable.Fraction:
		return false
	case texttable.Missing, texttable.Digitless:
		t.lettered++
	default:
		t.words++
	}
	return true
}

func hasOnlyDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func isOwnNumber(text string) bool {
	if !strings.Contains("-0123456789IN", text[:1]) { // a failure of ParseFloat is slow
		return false
	}
	var buffer [32]byte
	x, err := strconv.ParseFloat(text, 64)
	return err == nil && string(appendNumber(buffer[:0], x)) == text
}

// kind is that of a column.
type kind int

const (
	numbers kind = iota
	texts
	cells
	foreign // Write gives no such column, or version 1 lost what it was
)

func (r *reader) kindOf(t tally) kind {
	bare := t.words + t.padded + t.lettered // texts of version 1, if they are among other values
	switch {
	case t.lettered > 0 && t.words+t.guarded+t.padded == 0:
		return foreign
	case t.padded > 0 && (r.Decimal != 0 || t.whole < t.numbers):
		return foreign
	case t.words > 0 && t.numbers > 0 && r.Mixed && t.padded+t.lettered == 0:
		return cells
	case t.numbers > 0 && t.words+t.lettered > 0:
		return foreign
	case bare > 0:
		return texts
	case t.truths > 0 || t.numbers > 0 && t.guarded > 0:
		return cells
	case t.numbers == 0 && t.guarded+t.emptyTexts > 0:
		return texts
	}
	return numbers
}

// isEvidentlyOwn is false if the header may be a row, or if there is a doubt that other programs' files raise too.
func (r *reader) isEvidentlyOwn() bool {
	doubtful := r.emptyRows.count+r.markedRows.count > 0
	for _, t := range r.tallies {
		if r.kindOf(t) == foreign {
			return false
		}
		doubtful = doubtful || t.padded > 0
	}
	switch {
	case r.Header == texttable.Detect && r.headerMayBeRow(), r.rows == 0 && len(r.header) == 1:
		return false
	case r.markedRows.count > 0 && (r.Comments == texttable.Yes || r.kindOf(r.tallies[0]) != texts):
		return false
	case r.emptyRows.count > 0 && r.emptyRows.last == r.rows:
		return false // as editors and spreadsheets leave them at the end
	case r.emptyRows.first == 1 && len(r.header) == 1:
		return false // a blank line under a title
	}
	// The doubts of version 1 arose only in lists of rows, whose columns are in the order of their names.
	return !doubtful || slices.IsSortedFunc(r.header, func(a, b field) int {
		return strings.Compare(texttable.Unguard(a.text), texttable.Unguard(b.text))
	})
}

// headerMayBeRow holds for names such as nan, unless a word above numbers shows that they are no values.
// Beside any word, inf is more likely a name than an infinity.
func (r *reader) headerMayBeRow() bool {
	words, infinities := 0, 0
	for j, name := range r.header {
		isWord := spell(name.text) == texttable.Word
		switch {
		case isWord && r.kindOf(r.tallies[j]) != texts:
			return false
		case isWord:
			words++
		case strings.EqualFold(name.text, "inf"):
			infinities++
		}
	}
	return words == 0 || words+infinities < len(r.header)
}

func (r *reader) columns() []texttable.Column {
	columns, words := make([]texttable.Column, len(r.header)), texttable.Words{}
	for j, t := range r.tallies {
		c := &columns[j]
		c.Name = strings.Clone(texttable.Unguard(r.header[j].text))
		switch r.kindOf(t) {
		case texts:
			c.Texts = make([]string, 0, r.rows)
		case cells:
			c.Cells = make([]texttable.Cell, 0, r.rows)
		default:
			c.Numbers = make([]float64, 0, r.rows)
		}
	}
	var fields []field
	for text := r.body; text != "" && r.ctx.Err() == nil; {
		fields, text, _ = cutRow(fields[:0], text)
		for j, f := range fields {
			switch c := &columns[j]; {
			case c.Texts != nil:
				c.Texts = append(c.Texts, words.Copy(texttable.Unguard(f.text)))
			case c.Cells != nil:
				c.Cells = append(c.Cells, texttable.MixedCell(f.text, '.'))
			case f.text == "":
				c.Numbers = append(c.Numbers, math.NaN())
			default:
				x, _ := strconv.ParseFloat(f.text, 64) // the survey has checked it
				c.Numbers = append(c.Numbers, x)
			}
		}
	}
	return columns
}

func (r *reader) warnings() (warnings []string) {
	if r.rows == 0 {
		warnings = append(warnings, noRows)
	}
	if r.emptyRows.count > 0 {
		warnings = append(warnings, fmt.Sprintf("row %d is empty, and is kept as a row of gaps; delete it if it is none",
			r.emptyRows.first))
	}
	if r.markedRows.count > 0 && r.markedRows.count < r.rows && r.Comments == texttable.Detect {
		warnings = append(warnings, fmt.Sprintf("row %d starts like a comment, and is kept as a row; "+
			"settle it with the option comments = true or comments = false", r.markedRows.first))
	}
	for j, t := range r.tallies {
		if t.padded > 0 && t.words == 0 {
			warnings = append(warnings, fmt.Sprintf("column %d has leading zeros, and is read as text; "+
				`for numbers, give the option decimal = "."`, j+1))
		}
	}
	return warnings
}
