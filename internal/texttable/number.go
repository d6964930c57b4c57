package texttable

import (
	"cmp"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/rpslua/rpslua/internal/lazy"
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

// digitless reads the numbers that are words.
func digitless(cell string) (float64, bool) {
	word, sign := strings.TrimPrefix(cell, "+"), 1
	for _, minus := range []string{"-", "−"} {
		if strings.HasPrefix(cell, minus) {
			word, sign = cell[len(minus):], -1
		}
	}
	if strings.EqualFold(word, "inf") || strings.EqualFold(word, "infinity") {
		return math.Inf(sign), true
	}
	return math.NaN(), strings.EqualFold(word, "nan")
}

var (
	// wolframReal is as in 2.*^-7 and 1.5`20.*^3, where the backquote gives the precision.
	wolframReal = lazy.Regexp(`^([+-]?\d+\.?\d*)(?:\x60{1,2}[\d.]*)?(?:\*\^([+-]?\d+))?$`)
	// wolframRational has parts within the range of a number.
	wolframRational = lazy.Regexp(`^(-?[1-9]\d{0,299})/([1-9]\d{0,299})$`)
)

// wolfram reads a number as Mathematica writes it. Its fractions are in lowest terms, unlike most dates.
func wolfram(cell string) (float64, bool) {
	if parts := wolframReal().FindStringSubmatch(cell); parts != nil {
		x, err := strconv.ParseFloat(parts[1]+"e"+cmp.Or(parts[2], "0"), 64)
		return x, err == nil
	}
	if !wolframRational().MatchString(cell) {
		return 0, false
	}
	fraction, _ := new(big.Rat).SetString(cell) // it has the right form
	x, _ := fraction.Float64()
	return x, fraction.RatString() == cell
}

// grouped matches a number with separators between its thousands, by its decimal mark.
var grouped = map[byte]func() *regexp.Regexp{
	'.': lazy.Regexp(`^([+-]?[1-9]\d{0,2}(?:[,'’ \x{a0}\x{202f}]\d{3})+)(\.\d+)?$`),
	',': lazy.Regexp(`^([+-]?[1-9]\d{0,2}(?:[.'’ \x{a0}\x{202f}]\d{3})+)(,\d+)?$`),
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

// numberWith reads a cell with a decimal mark, and reports whether it has separators between thousands.
func numberWith(cell string, mark byte) (x float64, ok, separated bool) {
	if isDecimal(cell, mark) {
		x, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		return x, err == nil, false
	}
	if x, ok := digitless(cell); ok {
		return x, true, false
	}
	cell = strings.ReplaceAll(cell, "−", "-")
	if cell == "" || strings.HasSuffix(cell, ",") {
		return 0, false, false
	}
	if strings.ContainsAny(cell, "/^`") {
		x, ok := wolfram(cell)
		return x, ok && (mark == '.' || !strings.Contains(cell, ".")), false
	}
	if strings.IndexByte(cell, otherMark(mark)) < 0 {
		if x, ok := Number(strings.Replace(cell, ",", ".", 1)); ok {
			return x, true, false
		}
	}
	parts := grouped[mark]().FindStringSubmatch(cell)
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

// isDecimal recognises, without computing it, the commonest kind of number: digits with at most one
// decimal mark, and an exponent that is too short to overflow.
func isDecimal(cell string, mark byte) bool {
	const mostDigits = 200
	cell = strings.TrimPrefix(cell, "-")
	digits, points := 0, 0
	for i := range len(cell) {
		switch {
		case isDigit(cell[i]):
			digits++
		case cell[i] == mark && points == 0 && (mark == '.' || i+1 < len(cell)):
			points++
		case cell[i] == 'e' || cell[i] == 'E':
			return digits > 0 && digits < mostDigits && isShortExponent(cell[i+1:])
		default:
			return false
		}
	}
	return digits > 0 && digits < mostDigits
}

func isShortExponent(text string) bool {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		text = text[1:]
	}
	return text != "" && len(text) <= 2 && countDigits(text) == len(text)
}

func countDigits(cell string) (count int) {
	for i := range len(cell) {
		if isDigit(cell[i]) {
			count++
		}
	}
	return count
}

// startsLikeNumber holds for a damaged number too.
func startsLikeNumber(cell string) bool {
	rest := strings.TrimLeft(cell, "+-−.")
	return rest != "" && isDigit(rest[0]) || strings.HasPrefix(cell, "***")
}
