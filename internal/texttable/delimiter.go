package texttable

import (
	"iter"
	"slices"
	"strings"

	"github.com/rpslua/rpslua/internal/lazy"
)

// delimiters are in the order in which they are preferred, if all else is equal.
var delimiters = []byte{'\t', ';', '|', ',', spaces}

var delimiterNames = map[byte]string{'\t': "tabs", ';': "semicolons", '|': "bars", ',': "commas", spaces: "spaces"}

// sampleSize is the number of records from which the delimiter is told.
const sampleSize = 2000

func (s source) sample(delimiter byte) iter.Seq[record] {
	return firstRecords(s.records(delimiter), sampleSize)
}

// chooseDelimiter prefers one that leaves only numbers, then one that fits a header, then one that finds more digits.
func (s source) chooseDelimiter() (byte, error) {
	var best *layout
	var bestRank []int
	layouts, named := map[byte]*layout{}, map[byte]bool{}
	for _, delimiter := range delimiters {
		if delimiter != spaces && strings.IndexByte(s.text, delimiter) < 0 {
			continue
		}
		l := survey(s.sample(delimiter), delimiter)
		layouts[delimiter] = l
		if l.rows == 0 || l.width == 1 && delimiter != spaces {
			continue
		}
		top, err := l.findHeader(s.sample(delimiter), s.Header)
		named[delimiter] = err == nil && top.header.showsDelimiter()
		rank := []int{rate(l.words == 0 && l.strays <= l.rows) * l.digits, rate(named[delimiter]), l.digits}
		if best == nil || slices.Compare(rank, bestRank) > 0 {
			best, bestRank = l, rank
		}
	}
	if best == nil {
		return 0, faultf(0, "it has no row of numbers; separate the columns by commas, semicolons, tabs or spaces")
	}
	if layouts[','] == nil || layouts[spaces].width != 1 || best.delimiter != ',' && best.delimiter != spaces {
		return best.delimiter, nil
	}
	commasSeparate := s.Decimal == '.' || named[','] || layouts[spaces].digits < layouts[','].digits
	return s.oneColumnOrSeveral(best.delimiter, commasSeparate)
}

// paddedThousands has a group that a column of whole numbers would not have, as in 1,000,000.
var paddedThousands = lazy.Regexp(`,0\d\d`)

// oneColumnOrSeveral decides for a file whose lines may each be one number with commas in it.
func (s source) oneColumnOrSeveral(likeliest byte, commasSeparate bool) (byte, error) {
	var first record
	// Lines of three or more numbers are a matrix, unless something speaks for thousands.
	matrix := true
	for r := range s.sample(spaces) {
		if r.comment {
			continue
		}
		hasComma := len(r.cells) == 1 && isNumber(r.cells[0]) && strings.Contains(r.text, ",")
		if hasComma && first.cells == nil {
			first = r.kept()
		}
		isName := len(r.cells) == 1 && !strings.Contains(r.text, ",")
		if isName || hasComma && (strings.Count(r.text, ",") < 2 || paddedThousands().MatchString(r.text)) {
			matrix = false
		}
	}
	switch {
	case first.cells == nil || strings.Contains(first.text, `"`):
		return likeliest, nil
	case strings.Count(first.text, ",") >= 2 && !matrix && !commasSeparate:
		return 0, faultf(first.line, `%q may be several numbers, or one in thousands; give the option delimiter = "," or " "`,
			first.cells[0])
	case s.Decimal == ',' && !matrix:
		return spaces, nil
	case commasSeparate || matrix:
		return ',', nil
	}
	return 0, faultf(first.line,
		`%q may be two numbers, or one with a decimal comma; give the option delimiter = "," or decimal = ","`,
		first.cells[0])
}
