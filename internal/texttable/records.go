package texttable

import (
	"iter"
	"slices"
	"strings"
)

// spaces, as a delimiter, stands for any run of spaces and tabs.
const spaces = ' '

// record is a row of the file, which goes on over several lines if a quoted cell does.
type record struct {
	line  int
	cells []string
	// text is its first line. That of a comment, and so its first cell, lacks the mark.
	text    string
	comment bool
}

// filled counts the cells up to the last that is not empty.
func (r record) filled() int {
	count := len(r.cells)
	for count > 0 && r.cells[count-1] == "" {
		count--
	}
	return count
}

func (r record) count(such func(cell string) bool) (count int) {
	for _, cell := range r.cells {
		if such(cell) {
			count++
		}
	}
	return count
}

func (r record) has(such func(cell string) bool) bool { return slices.ContainsFunc(r.cells, such) }

// isQuotedGap recognises how pandas writes a gap in a table of one column, lest it be a blank line.
func (r record) isQuotedGap() bool { return r.text == `""` && !r.comment }

// kept gives a record that outlasts the step of the iteration which gave it.
func (r record) kept() record {
	r.cells = slices.Clone(r.cells)
	return r
}

func notEmpty(cell string) bool { return cell != "" }

// spreadsheetErrors look like comments.
var spreadsheetErrors = []string{"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"}

// LooksLikeComment reports whether a line starts with a mark of comments.
func LooksLikeComment(line string) bool {
	_, comment := uncomment(line)
	return comment
}

// uncomment gives the text of a comment.
func uncomment(line string) (string, bool) {
	line = strings.TrimLeft(line, " \t")
	if line == "" || isDigit(line[0]) {
		return "", false
	}
	for _, value := range spreadsheetErrors {
		if strings.HasPrefix(line, value) {
			return "", false
		}
	}
	for _, mark := range []string{"#", "%", "!", "//"} {
		if strings.HasPrefix(line, mark) {
			return strings.TrimLeft(line, mark), true
		}
	}
	return "", false
}

// records gives those that are not empty. They share the memory of their cells.
func (s source) records(delimiter byte) iter.Seq[record] {
	return func(yield func(record) bool) {
		var cells []string
		for text, line := s.text, s.firstLine; text != "" && s.ctx.Err() == nil; {
			first, rest, _ := strings.Cut(text, "\n")
			comment, isComment := uncomment(first)
			r := record{line: line, text: first}
			if isComment && s.Comments != No {
				r.text, r.comment = comment, true
				cells, _ = cutRecord(cells[:0], comment, delimiter, false)
			} else {
				cells, rest = cutRecord(cells[:0], text, delimiter, s.Comments != No)
			}
			r.cells = cells
			line += strings.Count(text[:len(text)-len(rest)], "\n")
			text = rest
			if (r.filled() > 0 || r.isQuotedGap()) && !yield(r) {
				return
			}
		}
	}
}

// firstRecords ends after so many that are no comments.
func firstRecords(records iter.Seq[record], count int) iter.Seq[record] {
	return func(yield func(record) bool) {
		left := count
		for r := range records {
			if !r.comment {
				left--
			}
			if !yield(r) || left == 0 {
				return
			}
		}
	}
}

// cutRecord takes the first record off a text, and appends its cells. Between spaces, # may begin a comment.
func cutRecord(cells []string, text string, delimiter byte, comments bool) (_ []string, rest string) {
	blanks := " \t"
	if delimiter == '\t' {
		blanks = " "
	}
	for {
		for text != "" && (text[0] == ' ' || text[0] == '\t' && delimiter != '\t') {
			text = text[1:]
		}
		if delimiter == spaces && (text == "" || text[0] == '\n' || comments && strings.HasPrefix(text, "# ")) {
			_, rest, _ = strings.Cut(text, "\n")
			return cells, rest
		}
		cell, after, quoted := CutQuoted(text)
		if quoted && delimiter != spaces {
			after = strings.TrimLeft(after, blanks)
		}
		// Quotes that enclose only a part of a cell are ordinary characters.
		if !quoted || after != "" && !endsCell(after[0], delimiter) {
			end := 0
			for end < len(text) && !endsCell(text[end], delimiter) {
				end++
			}
			cell, after = text[:end], text[end:]
		}
		cells = append(cells, strings.TrimSpace(cell))
		if after == "" {
			return cells, ""
		}
		text = after[1:]
		if after[0] == '\n' {
			return cells, text
		}
	}
}

func endsCell(b, delimiter byte) bool {
	return b == delimiter || b == '\n' || b == '\t' && delimiter == spaces
}

// CutQuoted takes a cell in double quotes off a text. A quote within it is doubled.
func CutQuoted(text string) (cell, rest string, ok bool) {
	if !strings.HasPrefix(text, `"`) {
		return "", "", false
	}
	for at := 1; ; at++ {
		next := strings.IndexByte(text[at:], '"')
		if next < 0 {
			return "", "", false
		}
		at += next + 1
		if !strings.HasPrefix(text[at:], `"`) {
			return strings.ReplaceAll(text[1:at-1], `""`, `"`), text[at:], true
		}
	}
}
