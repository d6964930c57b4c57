package texttable

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// layout is what the rows of numbers look like when a file is split at one delimiter.
type layout struct {
	delimiter byte
	// width is the commonest number of cells in a row that has a number.
	width int
	// numeric marks the columns, up to the last that holds anything, in which numbers are not outnumbered by text.
	numeric []bool
	// rows counts those with a number and the width, and strays the other records with a digit.
	rows, strays int
	// digits counts those in the numbers of the rows, and words their cells of text.
	digits, words int
}

func survey(records []record, delimiter byte) *layout {
	l, widths := &layout{delimiter: delimiter}, map[int]int{}
	var rows []record
	for _, r := range records {
		if !r.comment && slices.ContainsFunc(r.cells, isNumber) {
			if rows, widths[len(r.cells)] = append(rows, r), widths[len(r.cells)]+1; widths[len(r.cells)] >= l.rows {
				l.width, l.rows = len(r.cells), widths[len(r.cells)]
			}
		} else if !r.comment && countDigits(r.text) > 0 {
			l.strays++
		}
	}
	lead, used := make([]int, l.width), 0
	for _, r := range rows {
		if len(r.cells) != l.width {
			l.strays++
			continue
		}
		used = max(used, r.filled())
		for j, cell := range r.cells {
			if isNumber(cell) {
				lead[j], l.digits = lead[j]+1, l.digits+countDigits(cell)
			} else if !isMissing(cell) {
				lead[j], l.words = lead[j]-1, l.words+1
			}
		}
	}
	for _, votes := range lead[:used] {
		l.numeric = append(l.numeric, votes >= 0)
	}
	return l
}

func countDigits(cell string) (count int) {
	for i := range len(cell) {
		if isDigit(cell[i]) {
			count++
		}
	}
	return count
}

// fits reports whether a record has a cell for each column, and no more than the rows do.
func (l *layout) fits(r record) bool { return len(r.cells) >= len(l.numeric) && r.filled() <= l.width }

// intruder finds a cell of text in a column of numbers, or gives −1.
func (l *layout) intruder(r record) int {
	for j, cell := range r.cells[:min(len(r.cells), len(l.numeric))] {
		if l.numeric[j] && !isMissing(cell) && !isNumber(cell) {
			return j
		}
	}
	return -1
}

func (l *layout) isRow(r record) bool { return !r.comment && l.fits(r) && l.intruder(r) < 0 }

// sampleSize is the number of records from which the delimiter is told.
const sampleSize = 2000

// chooseDelimiter prefers one that leaves only numbers, then one that fits a header, then one that finds more digits.
func (s source) chooseDelimiter() (byte, error) {
	var best *layout
	var bestRank []int
	var records []record
	commaNamed := false
	for _, delimiter := range []byte{'\t', ';', '|', ',', spaces} {
		records = s.split(delimiter, sampleSize)
		l := survey(records, delimiter)
		if l.rows == 0 || l.width == 1 && delimiter != spaces {
			continue
		}
		header, _, err := l.findHeader(records, s.Header)
		named := err == nil && header.count(notEmpty) > 1
		commaNamed = commaNamed || named && delimiter == ','
		if rank := []int{rate(l.words == 0 && l.strays <= l.rows) * l.digits, rate(named), l.digits}; best == nil || slices.Compare(rank, bestRank) > 0 {
			best, bestRank = l, rank
		}
	}
	if best == nil {
		return 0, faultf(0, "it has no row of numbers; separate the columns by commas, semicolons, tabs or spaces")
	}
	// One column with decimal commas looks like two columns of whole numbers. The records are now those between spaces.
	pair := slices.IndexFunc(records, func(r record) bool {
		return !r.comment && len(r.cells) == 1 && isNumber(r.cells[0]) && strings.Contains(r.text, ",")
	})
	single := survey(records, spaces)
	switch {
	case pair < 0 || single.width != 1 || best.delimiter != ',' && best.delimiter != spaces || strings.Contains(records[pair].text, `"`):
		return best.delimiter, nil
	case s.Decimal == ',':
		return spaces, nil
	case s.Decimal == '.' || commaNamed || single.digits < survey(s.split(',', sampleSize), ',').digits:
		return ',', nil
	}
	return 0, faultf(records[pair].line, `%q may be two numbers, or one with a decimal comma; give the option delimiter = "," or decimal = ","`, records[pair].cells[0])
}

func rate(good bool) int {
	if good {
		return 1
	}
	return 0
}

var (
	// annotation matches the cells of a row of units or of a rule, which may stand under a header.
	annotation = regexp.MustCompile(`^(\[.*\]|\(.*\)|[-=:+_]*)$`)
	wideGap    = regexp.MustCompile(`\s{2,}|\t`)
)

// findHeader gives the header, which has no cells if there is none, and the position of the first row.
// What stands above is a title, and is refused if it may be a damaged row.
func (l *layout) findHeader(records []record, wanted Header) (header record, first int, err error) {
	if wanted != DetectHeader {
		first = max(slices.IndexFunc(records, func(r record) bool { return !r.comment }), 0)
		if wanted == NoHeader {
			return record{}, first, nil
		} else if !l.fits(records[first]) {
			return header, 0, l.misfit(records[first], "; if it is a title, give the option `skip`")
		}
		return records[first], first + 1, nil
	}
	first = slices.IndexFunc(records, func(r record) bool { return l.isRow(r) && slices.ContainsFunc(r.cells, isNumber) })
	if first < 0 {
		return record{}, 0, nil // the rows will say what is wrong
	} else if isPandasHeader(records[first]) {
		return records[first], first + 1, nil
	}
	var title *record
	for at := first - 1; at >= 0; at-- {
		r := records[at]
		switch {
		case r.comment, r.count(annotation.MatchString) == len(r.cells):
		case l.isRow(r) && title == nil:
			first = at
		case l.mayBeRow(r):
			return header, 0, l.doubtful(r)
		default:
			if names, ok := l.asHeader(r); ok && slices.ContainsFunc(names.cells, isNumber) {
				return header, 0, l.doubtful(names)
			} else if ok {
				return names, first, nil
			}
			title = cmp.Or(title, &r)
		}
	}
	if title != nil && l.delimiter != spaces && title.count(notEmpty) > 1 {
		return header, 0, l.misfit(*title, "; if it is a title, give the option skip = "+strconv.Itoa(title.line))
	}
	if first > 0 && records[first-1].comment && !slices.ContainsFunc(records[first-1].cells, isNumber) { // as NumPy and gnuplot write it
		header, _ = l.asHeader(records[first-1])
	}
	return header, first, nil
}

// isPandasHeader recognises ",0,1,2", which names an index and numbered columns.
func isPandasHeader(r record) bool {
	for j, cell := range r.cells[1:] {
		if cell != strconv.Itoa(j) {
			return false
		}
	}
	return len(r.cells) > 2 && r.cells[0] == ""
}

// mayBeRow reports whether a record that is no proper row has numbers where rows do.
func (l *layout) mayBeRow(r record) bool {
	numbers, filled := r.count(isNumber), r.count(notEmpty)
	return 2*numbers >= filled && (2*numbers >= len(l.numeric) || isNumber(r.cells[0])) || r.count(startsLikeNumber) == filled && (l.fits(r) || l.delimiter == spaces)
}

func (l *layout) doubtful(r record) error {
	remedy := "; if the line is a title, give the option skip = " + strconv.Itoa(r.line)
	if !l.fits(r) {
		return l.misfit(r, remedy)
	}
	j := max(l.intruder(r), 0)
	return faultf(r.line, "%.40q in column %d is not a number; correct it%s, and if it is the header, header = true", r.cells[j], j+1, remedy)
}

func (l *layout) misfit(r record, remedy string) error {
	return faultf(r.line, "it has %d cells where other rows have %d, separated by %s; add or remove some%s", len(r.cells), l.width, delimiterNames[l.delimiter], remedy)
}

var delimiterNames = map[byte]string{'\t': "tabs", ';': "semicolons", '|': "bars", ',': "commas", spaces: "spaces"}

// asHeader allows spaces within names that stand further apart. A spreadsheet pads a title with empty cells.
func (l *layout) asHeader(r record) (record, bool) {
	if l.delimiter == spaces && !l.fits(r) {
		r.cells = wideGap.Split(strings.TrimSpace(r.text), -1)
	}
	if !l.fits(r) || r.count(notEmpty) == 1 && len(l.numeric) > 1 && r.cells[0] != "" {
		return record{}, false
	}
	return r, true
}
