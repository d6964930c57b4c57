package texttable

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// Column has one of Numbers, with NaN for a gap; Texts, with "" for a gap; and Cells, if it holds
// booleans or more than one kind of value. Its name may be empty.
type Column struct {
	Name    string
	Numbers []float64
	Texts   []string
	Cells   []Cell
}

// Len is the number of rows.
func (c Column) Len() int { return len(c.Numbers) + len(c.Texts) + len(c.Cells) }

// Cell is a value of any kind. The zero value is a gap.
type Cell struct {
	Kind    Kind
	Boolean bool
	Number  float64
	Text    string
}

// Kind says which field of a Cell is meant.
type Kind uint8

// The kinds of cell.
const (
	Gap Kind = iota
	NumberCell
	TextCell
	BooleanCell
)

// Spelling is what the text of a cell looks like.
type Spelling int

// The spellings.
const (
	Empty     Spelling = iota
	Missing            // such as NA
	Numeral            // a number with digits, and either decimal mark
	Fraction           // such as 1/4, which a date may look like too
	Digitless          // such as Inf and nan, which may be names too
	Truth              // true or false
	Word               // anything else
)

// missing is what R, spreadsheets, Python and Mathematica write for a value that is not there.
var missing = []string{
	"NA", "N/A", "n/a", "#N/A", "<NA>", "null", "NULL", "None",
	"Indeterminate", "Missing[]", "Missing[NotAvailable]", `Missing["NotAvailable"]`,
}

// Spell classifies a cell that has no blanks around it.
func Spell(cell string) Spelling {
	switch {
	case cell == "":
		return Empty
	case isDecimal(cell, '.'), isDecimal(cell, ','):
		return Numeral
	case countDigits(cell) == 0:
		return spellLetters(cell)
	case !startsLikeNumber(strings.TrimPrefix(strings.TrimLeft(cell, "+-−"), ",")):
		return Word
	case strings.Contains(cell, ":") || strings.Count(cell[1:], "-") > 1: // times and dates are common, and slow to try
		return Word
	}
	for _, mark := range []byte{'.', ','} {
		_, ok, _ := numberWith(cell, mark)
		if ok && strings.Contains(cell, "/") {
			return Fraction
		} else if ok {
			return Numeral
		}
	}
	return Word
}

func spellLetters(cell string) Spelling {
	if _, ok := digitless(cell); ok {
		return Digitless
	}
	switch {
	case cell == "true" || cell == "false":
		return Truth
	case slices.Contains(missing, cell):
		return Missing
	}
	return Word
}

func (s Spelling) isNumber() bool { return s == Numeral || s == Fraction || s == Digitless }

func (s Spelling) isText() bool { return s == Word || s == Truth }

func isNumber(cell string) bool { return Spell(cell).isNumber() }

func isText(cell string) bool { return Spell(cell).isText() }

func isNumeral(cell string) bool { return isNumber(cell) && countDigits(cell) > 0 }

// Guard puts an apostrophe, which is a spreadsheet's mark of text, before a text that would be taken
// for something else: a formula, a number, a boolean, a missing value or another encoding.
func Guard(text string) string {
	if needsGuard(text) {
		return "'" + text
	}
	return text
}

// Unguard undoes Guard. An apostrophe alone is the empty text.
func Unguard(cell string) string {
	if strings.HasPrefix(cell, "'") && needsGuard(cell) {
		return cell[1:]
	}
	return cell
}

// needsGuard also holds for a text that looks guarded already.
func needsGuard(text string) bool {
	bare := strings.TrimLeft(text, "'")
	if bare == "" {
		return text != ""
	}
	trimmed := strings.TrimLeft(bare, " ")
	isFormula := trimmed != "" && strings.ContainsAny(trimmed[:1], "=+-@\t\r")
	return isFormula || Spell(strings.TrimSpace(bare)) != Word || !IsUnicode(bare)
}

// IsUnicode reports whether a string is text in UTF-8, and not in a code page or in UTF-16.
func IsUnicode(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }

// MixedCell reads a cell of a column of several kinds, in which any text may have an apostrophe before it.
func MixedCell(cell string, mark byte) Cell {
	spelling := Spell(cell)
	switch spelling {
	case Empty, Missing:
		return Cell{}
	case Truth:
		return Cell{Kind: BooleanCell, Boolean: cell == "true"}
	}
	x, ok, _ := numberWith(cell, mark)
	if spelling.isNumber() && ok {
		return Cell{Kind: NumberCell, Number: x}
	}
	return Cell{Kind: TextCell, Text: strings.Clone(strings.TrimPrefix(cell, "'"))}
}

// Value is the cell as a number, which is NaN unless it is one.
func (c Cell) Value() float64 {
	if c.Kind != NumberCell {
		return math.NaN()
	}
	return c.Number
}

// Words copies texts out of a file, so that its memory is freed. Those that repeat, as labels do, are copied once.
type Words map[string]string

// maxWords bounds the search for repeats.
const maxWords = 1000

// Copy gives a text that shares no memory with the file.
func (w Words) Copy(text string) string {
	copied, known := w[text]
	if !known {
		copied = strings.Clone(text)
	}
	if !known && len(w) < maxWords {
		w[copied] = copied
	}
	return copied
}
