package texttable

import "strings"

// evidence is the first cell of some kind.
type evidence struct {
	line int
	cell string
}

func (e *evidence) note(line int, cell string) {
	if e.line == 0 {
		*e = evidence{line, cell}
	}
}

// markEvidence is what the numbers of a table say of its decimal mark.
type markEvidence struct {
	point, comma markUse
	// separates is set once a number is seen to have separators between its thousands.
	separates bool
}

// markUse has a cell that needs a decimal mark, and one that is in thousands by that mark and a
// fraction by the other.
type markUse struct{ only, either evidence }

func (e *markEvidence) of(mark byte) *markUse {
	if mark == '.' {
		return &e.point
	}
	return &e.comma
}

// longestThousand is the length of -999,999. A longer number with one mark cannot be in thousands.
const longestThousand = 8

func (e *markEvidence) note(line int, cell string) {
	last := strings.LastIndexAny(cell, ".,")
	if last < 0 {
		return
	}
	mark := cell[last]
	if isDecimal(cell, mark) && (len(cell) > longestThousand || len(cell)-last != len(".000") || cell[0] == '0') {
		e.of(mark).only.note(line, cell)
		return
	}
	_, asDecimal, separated := numberWith(cell, mark)
	switch {
	case !asDecimal:
		e.of(otherMark(mark)).only.note(line, cell)
		e.separates = true
	case separated || len(cell) > longestThousand || !grouped[otherMark(mark)]().MatchString(cell):
		e.of(mark).only.note(line, cell)
		e.separates = e.separates || separated
	default:
		e.of(otherMark(mark)).either.note(line, cell)
	}
}

// decide finds the mark with which all numbers can be read. A mark that could as well separate
// thousands counts as decimal only if it is the usual one with the delimiter.
func (e *markEvidence) decide(delimiter byte) (byte, error) {
	point, comma := e.point.only, e.comma.only
	if point.line > 0 && comma.line > 0 {
		return 0, faultf(max(point.line, comma.line),
			"%q (line %d) has a decimal point, and %q (line %d) a decimal comma; use one of them throughout",
			point.cell, point.line, comma.cell, comma.line)
	}
	mark := byte('.')
	if comma.line > 0 || point.line == 0 && delimiter == ';' {
		mark = ','
	}
	if doubt := e.of(mark).either; doubt.line > 0 && !e.separates {
		return 0, faultf(doubt.line, `%q may be a fraction or in thousands; give the option decimal = "." or decimal = ","`,
			doubt.cell)
	}
	return mark, nil
}
