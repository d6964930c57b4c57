package texttable

import (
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

func notEmpty(cell string) bool { return cell != "" }

// spreadsheetErrors look like comments.
var spreadsheetErrors = []string{"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"}

// uncomment gives the text of a comment.
func uncomment(line string) (string, bool) {
	line = strings.TrimLeft(line, " \t")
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

// split gives the records that are not empty, and stops after limit of them that are no comments.
func (s source) split(delimiter byte, limit int) (records []record) {
	for text, line := s.text, s.firstLine; text != "" && limit > 0; {
		r := record{line: line}
		first, rest, _ := strings.Cut(text, "\n")
		if r.text, r.comment = uncomment(first); r.comment && !s.NoComments {
			r.cells, _ = cutRecord(r.text, delimiter, false)
		} else {
			r.text, r.comment = first, false
			r.cells, rest = cutRecord(text, delimiter, !s.NoComments)
		}
		line, text = line+strings.Count(text[:len(text)-len(rest)], "\n"), rest
		if r.filled() > 0 {
			if records = append(records, r); !r.comment {
				limit--
			}
		}
	}
	return records
}

// cutRecord takes the first record off a text. Between spaces, # may begin a comment.
func cutRecord(text string, delimiter byte, comments bool) (cells []string, rest string) {
	blanks, ends := " \t", "\n"+string(delimiter)
	switch delimiter {
	case '\t':
		blanks = " "
	case spaces:
		ends += "\t"
	}
	for {
		text = strings.TrimLeft(text, blanks)
		if delimiter == spaces && (text == "" || text[0] == '\n' || comments && strings.HasPrefix(text, "# ")) {
			_, rest, _ = strings.Cut(text, "\n")
			return cells, rest
		}
		cell, after, quoted := cutQuoted(text, blanks, ends)
		if !quoted {
			end := strings.IndexAny(text, ends)
			if end < 0 {
				end = len(text)
			}
			cell, after = text[:end], text[end:]
		}
		if cells = append(cells, strings.TrimSpace(cell)); after == "" {
			return cells, ""
		} else if text = after[1:]; after[0] == '\n' {
			return cells, text
		}
	}
}

// cutQuoted takes a cell in quotes. Quotes that do not enclose the whole cell are ordinary characters.
func cutQuoted(text, blanks, ends string) (cell, rest string, ok bool) {
	if !strings.HasPrefix(text, `"`) {
		return "", "", false
	}
	for at := 1; ; at++ {
		next := strings.IndexByte(text[at:], '"')
		if next < 0 {
			return "", "", false
		}
		if at += next + 1; strings.HasPrefix(text[at:], `"`) {
			continue
		}
		if rest = text[at:]; !strings.Contains(ends, " ") {
			rest = strings.TrimLeft(rest, blanks)
		}
		return strings.ReplaceAll(text[1:at-1], `""`, `"`), rest, rest == "" || strings.IndexByte(ends, rest[0]) >= 0
	}
}
