package texttable

import (
	"iter"
	"strconv"
)

// content is what a column holds, judging by the rows that have a number.
type content int

const (
	numeric content = iota // its numbers are not outnumbered by text
	textual
	vacant // as is the column of errors in the rows that succeeded
)

// layout is what the rows of numbers look like when a file is split at one delimiter.
type layout struct {
	delimiter byte
	// width is the commonest number of cells in a row that has a number.
	width int
	// contents goes up to the last column that holds anything.
	contents []content
	// rows counts those with a number and the width, and strays the other records with a digit.
	rows, strays int
	// digits counts those in the numbers of the rows, and words their cells of text.
	digits, words int
	// counting is set if the first column is 0, 1, 2, … or 1, 2, 3, …, and countsFrom is then its start.
	counting   bool
	countsFrom int
}

// rowsOfWidth gathers the layout that one width would give.
type rowsOfWidth struct {
	layout
	// leads has each column's numbers less its words, and filled marks the columns that have either.
	leads  []int
	filled []bool
	used   int
}

func survey(records iter.Seq[record], delimiter byte) *layout {
	widths, best := map[int]*rowsOfWidth{}, &rowsOfWidth{}
	withDigits := 0
	add := func(r record) {
		width := len(r.cells)
		if widths[width] == nil {
			widths[width] = &rowsOfWidth{leads: make([]int, width), filled: make([]bool, width)}
		}
		rows := widths[width]
		rows.add(r)
		if rows.rows >= best.rows {
			best = rows
		}
		withDigits++
	}
	var possibleHeader record
	for r := range records {
		switch {
		case r.comment:
		case !r.has(isNumber):
			withDigits += min(countDigits(r.text), 1)
		case len(widths) == 0 && possibleHeader.cells == nil && !r.has(isNumeral) && r.has(isText):
			possibleHeader = r.kept() // as in Time,Sus,Inf
		default:
			add(r)
		}
	}
	if len(widths) == 0 && possibleHeader.cells != nil {
		add(possibleHeader)
	}
	l := best.layout
	l.delimiter, l.width, l.strays = delimiter, len(best.leads), withDigits-best.rows
	for j, lead := range best.leads[:best.used] {
		switch {
		case !best.filled[j]:
			l.contents = append(l.contents, vacant)
		case lead >= 0:
			l.contents = append(l.contents, numeric)
		default:
			l.contents = append(l.contents, textual)
		}
	}
	return &l
}

func (w *rowsOfWidth) add(r record) {
	if w.rows == 0 {
		w.counting = true
		w.countsFrom = rate(r.cells[0] == "1")
	}
	if w.counting {
		index, err := strconv.Atoi(r.cells[0])
		w.counting = err == nil && index == w.countsFrom+w.rows
	}
	w.rows++
	w.used = max(w.used, r.filled())
	for j, cell := range r.cells {
		spelling := Spell(cell)
		switch {
		case spelling.isText():
			w.leads[j]--
			w.words++
		case spelling == Fraction: // among text it is a date, so it has no vote
			w.digits += countDigits(cell)
		case spelling.isNumber():
			w.leads[j]++
			w.digits += countDigits(cell)
		default:
			continue
		}
		w.filled[j] = true
	}
}

func rate(good bool) int {
	if good {
		return 1
	}
	return 0
}

// fits reports whether a record has a cell for each column, and no more than the rows do.
func (l *layout) fits(r record) bool { return len(r.cells) >= len(l.contents) && r.filled() <= l.width }

// intruder finds a cell of text in a column of numbers, or gives −1.
func (l *layout) intruder(r record) int {
	for j, cell := range r.cells[:min(len(r.cells), len(l.contents))] {
		if l.contents[j] == numeric && isText(cell) {
			return j
		}
	}
	return -1
}

func (l *layout) isRow(r record) bool { return !r.comment && l.fits(r) && l.intruder(r) < 0 }

func (l *layout) misfit(r record, remedy string) error {
	return faultf(r.line, "it has %d cells where other rows have %d, separated by %s; add or remove some%s",
		len(r.cells), l.width, delimiterNames[l.delimiter], remedy)
}
