package texttable

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
)

// body is the rows of a table, once their layout and header are known.
type body struct {
	source
	*layout
	top
	count   int
	tallies []tally
	marks   markEvidence
	// numbered is set while the first row is 0, 1, 2, … and every other cell has a decimal point.
	numbered, seenPointZero bool
	// mayBeNames is set if there is no header, and the first row has inf and no digit.
	mayBeNames bool
}

// tally counts the cells of a column by their spelling.
type tally struct {
	spellings   [Word + 1]int
	firstNumber evidence
}

func (t *tally) numbers() int {
	return t.spellings[Numeral] + t.spellings[Fraction] + t.spellings[Digitless]
}

func (t *tally) texts() int { return t.spellings[Word] + t.spellings[Truth] }

func newBody(s source, l *layout, t top) *body {
	l = l.under(t.header)
	return &body{source: s, layout: l, top: t, tallies: make([]tally, len(l.contents))}
}

// isPassedOver holds for titles, comments, empty rows, the header and its repeats.
func (b *body) isPassedOver(r record) bool {
	isRepeat := slices.Equal(r.cells, b.header.cells) && !b.isRow(r)
	return r.line < b.firstRow || r.comment || isRepeat || r.isQuotedGap() && b.width > 1
}

func (b *body) all() iter.Seq[record] { return b.records(b.delimiter) }

// check refuses any record that is neither a row nor passed over, and finds the decimal mark.
func (b *body) check() (err error) {
	for r := range b.all() {
		if b.isPassedOver(r) {
			err = b.checkPassedOver(r)
		} else {
			err = b.checkRow(r)
		}
		if err != nil {
			return err
		}
	}
	if b.count == 0 {
		return faultf(0, "it has no row under its header")
	}
	if b.Decimal == 0 {
		b.Decimal, err = b.marks.decide(b.delimiter)
	}
	return err
}

func (b *body) checkPassedOver(r record) error {
	line := b.header.line
	if r.comment && b.Comments == Detect && r.line > line && b.contents[0] == textual &&
		b.fits(r) && b.intruder(r) < 0 && r.has(isNumber) {
		return faultf(r.line, "it may be a comment or a row; give the option comments = true or comments = false")
	}
	if !r.comment && r.line < line && r.count(isNumber) > 1 && r.count(isNumber) == r.count(notEmpty) {
		return faultf(r.line, "it is a row of numbers above the header in line %d; "+
			"keep one table in a file, or give the option skip = %d", line, line-1)
	}
	return nil
}

func (b *body) checkRow(r record) error {
	if b.count == 0 && opensList(r.cells[0]) {
		return faultf(r.line, "%.40q begins a list in brackets; save the table as CSV, without them", r.cells[0])
	}
	if !b.fits(r) || r.filled() > len(b.contents) {
		return b.misfit(r, ", or put # before a line that is no row")
	}
	b.noteHeaderDoubts(r)
	for j, cell := range r.cells[:len(b.contents)] {
		spelling, t := Spell(cell), &b.tallies[j]
		if spelling.isText() && b.contents[j] == numeric && !b.Mixed {
			return faultf(r.line, "%.40q in column %d is not a number; correct it, write NaN for a missing value, "+
				"put # before a line that is no row, or give the option mixed = true", cell, j+1)
		}
		t.spellings[spelling]++
		if spelling == Numeral {
			t.firstNumber.note(r.line, cell)
		}
		if spelling == Numeral && (b.contents[j] != textual || b.Mixed) {
			b.marks.note(r.line, cell)
		}
	}
	b.count++
	return nil
}

// opensList recognises the first cell of "{1, 2}" or "[[1, 2],".
func opensList(cell string) bool {
	rest := strings.TrimLeft(cell, "{[ ")
	return rest != cell && (rest == "" || isNumber(rest))
}

func (b *body) noteHeaderDoubts(r record) {
	if b.count == 0 {
		headless := b.Header == Detect && b.header.cells == nil
		b.numbered = headless && isNumbered(r.cells)
		b.mayBeNames = headless && !r.has(isNumeral) && r.has(func(cell string) bool { return strings.EqualFold(cell, "inf") })
		return
	}
	if b.numbered {
		b.numbered = !r.has(func(cell string) bool { return cell != "" && !strings.ContainsAny(cell, ".e") })
		b.seenPointZero = b.seenPointZero || r.has(func(cell string) bool { return strings.HasSuffix(cell, ".0") })
	}
}

// blank makes a column of the right kind, with room for its values.
func (b *body) blank(j int) Column {
	t := &b.tallies[j]
	switch {
	case t.texts() == 0:
		return Column{Numbers: make([]float64, 0, b.count)}
	case t.numbers() > 0 && b.Mixed, t.numbers() == 0 && t.spellings[Word] == 0:
		return Column{Cells: make([]Cell, 0, b.count)}
	}
	return Column{Texts: make([]string, 0, b.count)}
}

func (b *body) columns() ([]Column, error) {
	columns, words := make([]Column, len(b.contents)), Words{}
	for j := range columns {
		columns[j] = b.blank(j)
		if j < len(b.header.cells) {
			columns[j].Name = strings.Clone(Unguard(b.header.cells[j]))
		}
	}
	for r := range b.all() {
		if b.isPassedOver(r) {
			continue
		}
		for j := range columns {
			c, cell := &columns[j], r.cells[j]
			switch {
			case c.Texts != nil:
				c.Texts = append(c.Texts, words.Copy(Unguard(cell)))
			case c.Cells != nil:
				c.Cells = append(c.Cells, MixedCell(cell, b.Decimal))
			default:
				x, ok, _ := numberWith(cell, b.Decimal)
				if !ok && isNumber(cell) {
					return nil, faultf(r.line, "%.40q is not a number with the decimal mark %q; correct it, "+
						"or the option `decimal`",
						cell, string(b.Decimal))
				} else if !ok {
					x = math.NaN()
				}
				c.Numbers = append(c.Numbers, x)
			}
		}
	}
	return columns[b.margin():], nil
}

// margin counts the empty columns that a spreadsheet has to the left of a table.
func (b *body) margin() (count int) {
	for ; count < len(b.contents)-1; count++ {
		named := count < len(b.header.cells) && b.header.cells[count] != ""
		if named || b.tallies[count].spellings[Empty] < b.count {
			break
		}
	}
	return count
}

func (b *body) warnings() (warnings []string) {
	if b.warning != "" {
		warnings = append(warnings, b.warning)
	}
	if b.mayBeNames {
		warnings = append(warnings, fmt.Sprintf("inf in line %d is read as a number, but may be a name; "+
			"settle it with the option header = true or header = false", b.firstRow))
	}
	// With two columns, 0,1 is as likely to be the start of a decay from 1.
	if b.numbered && b.count > 1 && (b.seenPointZero || b.width > 2) {
		warnings = append(warnings, fmt.Sprintf("line %d is read as a row, "+
			"but may be the numbers that pandas gives to columns; "+
			"settle it with the option header = true or header = false", b.firstRow))
	}
	for j, t := range b.tallies {
		if t.texts() > 0 && t.firstNumber.line > 0 && !b.Mixed {
			warnings = append(warnings, fmt.Sprintf("column %d is mostly text, so %.40q in line %d is read as text too; "+
				"the option mixed = true keeps it a number", j+1-b.margin(), t.firstNumber.cell, t.firstNumber.line))
		}
	}
	return warnings
}
