package texttable

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Number reads a number as C or Fortran writes it: 0.25D+01 too, and 1.5-120, whose long exponent has displaced the E.
func Number(text string) (float64, bool) {
	if strings.ContainsAny(text, "xX_") { // which Go would take
		return 0, false
	}
	if sign := len(text) - 4; sign > 1 && (text[sign] == '+' || text[sign] == '-') && isDigit(text[sign-1]) && strings.Contains(text[:sign], ".") {
		text = text[:sign] + "e" + text[sign:]
	} else if letter := strings.IndexAny(text, "dDqQ"); letter > 0 {
		text = text[:letter] + "e" + text[letter+1:]
	} else if strings.EqualFold(text, "-nan") {
		return math.NaN(), true
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// isMissing recognises what programs write for a value that is not there.
func isMissing(cell string) bool {
	return len(cell) < 5 && slices.Contains([]string{"", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "None"}, cell)
}

// grouped matches a number with separators between its thousands, by its decimal mark.
var grouped = map[byte]*regexp.Regexp{
	'.': regexp.MustCompile(`^([+-]?[1-9]\d{0,2}(?:[,'’ \x{a0}\x{202f}]\d{3})+)(\.\d+)?$`),
	',': regexp.MustCompile(`^([+-]?[1-9]\d{0,2}(?:[.'’ \x{a0}\x{202f}]\d{3})+)(,\d+)?$`),
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

// numberWith reads a cell with a decimal mark, and reports whether it has separators between thousands.
func numberWith(cell string, mark byte) (x float64, ok, separated bool) {
	if mark == '.' && isDecimal(cell) {
		x, err := strconv.ParseFloat(cell, 64)
		return x, err == nil, false
	}
	if cell = strings.ReplaceAll(cell, "−", "-"); cell == "" || strings.HasSuffix(cell, ",") {
		return 0, false, false
	}
	if strings.IndexByte(cell, otherMark(mark)) < 0 {
		if x, ok := Number(strings.Replace(cell, ",", ".", 1)); ok {
			return x, true, false
		}
	}
	parts := grouped[mark].FindStringSubmatch(cell)
	if parts == nil {
		return 0, false, false
	}
	whole := strings.Map(func(r rune) rune {
		if strings.ContainsRune("+-0123456789", r) {
			return r
		}
		return -1
	}, parts[1])
	x, ok = Number(whole + strings.Replace(parts[2], ",", ".", 1))
	return x, ok, true
}

// isDecimal recognises, without computing it, the commonest kind of number: digits with at most one point.
func isDecimal(cell string) bool {
	cell = strings.TrimPrefix(cell, "-")
	digits := countDigits(cell)
	return digits > 0 && digits < 300 && (digits == len(cell) || digits == len(cell)-1 && strings.Contains(cell, "."))
}

// isNumber allows either decimal mark.
func isNumber(cell string) bool {
	if isDecimal(cell) {
		return true
	}
	_, ok, _ := numberWith(cell, '.')
	if !ok {
		_, ok, _ = numberWith(cell, ',')
	}
	return ok
}

// startsLikeNumber holds for a damaged number too.
func startsLikeNumber(cell string) bool {
	rest := strings.TrimLeft(cell, "+-−.")
	return rest != "" && isDigit(rest[0]) || strings.HasPrefix(cell, "***")
}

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

// decimalMark finds the mark with which all numbers can be read. A mark that could as well separate
// thousands counts as decimal only if it is the usual one with the delimiter.
func (l *layout) decimalMark(rows []record) (byte, error) {
	// only has a cell that needs the mark, and either one that is in thousands by that mark and a fraction by the other.
	only, either := map[byte]*evidence{'.': {}, ',': {}}, map[byte]*evidence{'.': {}, ',': {}}
	separates := false
	for _, row := range rows {
		for j, cell := range row.cells[:len(l.numeric)] {
			if !l.numeric[j] || !strings.ContainsAny(cell, ".,") {
				continue
			}
			if len(cell) > 8 && isDecimal(cell) {
				only['.'].note(row.line, cell)
				continue
			}
			mark := cell[strings.LastIndexAny(cell, ".,")]
			_, asDecimal, separated := numberWith(cell, mark)
			if asDecimal && (separated || len(cell) > 8 || !grouped[otherMark(mark)].MatchString(cell)) {
				only[mark].note(row.line, cell)
				separates = separates || separated
			} else if asDecimal {
				either[otherMark(mark)].note(row.line, cell)
			} else {
				only[otherMark(mark)].note(row.line, cell)
				separates = true
			}
		}
	}
	mark := byte('.')
	if point, comma := only['.'], only[',']; point.line > 0 && comma.line > 0 {
		return 0, faultf(max(point.line, comma.line), "%q (line %d) has a decimal point, and %q (line %d) a decimal comma; use one of them throughout",
			point.cell, point.line, comma.cell, comma.line)
	} else if comma.line > 0 || point.line == 0 && l.delimiter == ';' {
		mark = ','
	}
	if doubt := either[mark]; doubt.line > 0 && !separates {
		return 0, faultf(doubt.line, `%q may be a fraction or in thousands; give the option decimal = "." or decimal = ","`, doubt.cell)
	}
	return mark, nil
}
