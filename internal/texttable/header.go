package texttable

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/rpslua/rpslua/internal/lazy"
)

// header is the record that names the columns. It has no cells if there is none.
type header struct {
	record
	// foreign is set if its names are separated otherwise than the cells of the rows.
	foreign bool
}

// showsDelimiter holds if there are several names, or one after the empty name of an index.
func (h header) showsDelimiter() bool {
	afterIndex := h.filled() > 1 && (strings.HasPrefix(h.text, ",") || strings.HasPrefix(h.text, `"",`))
	return !h.foreign && (h.count(notEmpty) > 1 || afterIndex)
}

// top is how a table begins.
type top struct {
	header header
	// firstRow is the line at which the rows begin.
	firstRow int
	warning  string
}

var (
	// annotation matches the cells of a row of units or of a rule, which may stand under a header.
	annotation = lazy.Regexp(`^(\[.*\]|\(.*\)|[-=:+_]*)$`)
	wideGap    = lazy.Regexp(`\s{2,}|\t`)
	// caption is as in "# columns: t u".
	caption = lazy.Regexp(`^\s*[\pL ]+:\s`)
)

// findHeader takes what stands above the header for a title, and refuses it if it may be a damaged row.
func (l *layout) findHeader(records iter.Seq[record], wanted Choice) (top, error) {
	if wanted == No {
		return top{}, nil
	}
	if wanted == Yes {
		return l.firstAsHeader(records)
	}
	// A failed case has no numbers, and text where the other rows have nothing. So has a title, but that
	// has no name above it.
	t, err := l.detectHeader(records)
	if !slices.Contains(l.contents, vacant) || err == nil && t.header.cells != nil {
		return t, err
	}
	return l.under(header{}).detectHeader(records)
}

// under gives the layout with every column that a header names. Text in a vacant one needs a name.
func (l *layout) under(h header) *layout {
	result := *l
	result.contents = slices.Clone(l.contents)
	for len(result.contents) < h.filled() {
		result.contents = append(result.contents, vacant)
	}
	for j, content := range result.contents {
		if content == vacant && (j >= len(h.cells) || h.cells[j] == "") {
			result.contents[j] = numeric
		}
	}
	return &result
}

func (l *layout) firstAsHeader(records iter.Seq[record]) (top, error) {
	for r := range records {
		if r.comment {
			continue
		}
		h, ok := header{record: r.kept()}, l.fits(r)
		if !ok || l.delimiter == spaces && hasTrailingMarks(r) {
			h, ok = l.asHeader(r.kept(), true)
		}
		if !ok {
			return top{}, l.misfit(r, "; if it is a title, give the option `skip`")
		}
		return top{header: h, firstRow: r.line + 1}, nil
	}
	return top{}, nil
}

// head gives the records above the first row that has a number, and that row.
func (l *layout) head(records iter.Seq[record]) (above []record, first record) {
	for r := range records {
		if l.isRow(r) && r.has(isNumber) {
			return above, r.kept()
		}
		above = append(above, r.kept())
	}
	return nil, record{}
}

func (l *layout) detectHeader(records iter.Seq[record]) (top, error) {
	above, first := l.head(records)
	if first.cells == nil {
		return top{}, nil // the rows will say what is wrong
	}
	t := top{firstRow: first.line}
	var title record
	for at, r := range slices.Backward(above) {
		switch {
		case r.isQuotedGap() && l.width == 1:
			t.firstRow, first = r.line, r
		case r.comment, r.count(annotation().MatchString) == len(r.cells):
		case l.isRow(r) && title.cells == nil:
			t.firstRow, first = r.line, r
		case at == 0 && l.numberedByPandas(r, first).cells != nil:
			t.header = l.numberedByPandas(r, first)
			return t, nil
		case l.mayBeRow(r):
			return t, l.doubtful(r)
		default:
			h, ok := l.namesIn(above[:at+1], first, title.cells == nil)
			if ok {
				warning, err := l.checkHeader(h, above[:at])
				return top{h, t.firstRow, warning}, err
			}
			if title.cells == nil {
				title = r
			}
		}
	}
	return l.withoutPlainHeader(above, first, title)
}

// withoutPlainHeader deals with a table that has no line of names above its first row, but perhaps a title.
func (l *layout) withoutPlainHeader(above []record, first, title record) (top, error) {
	t := top{firstRow: first.line}
	if l.namesIndex(first) {
		return top{header: header{record: first}, firstRow: first.line + 1}, nil
	}
	if title.count(notEmpty) > 1 && l.delimiter != spaces {
		return t, l.misfit(title, fmt.Sprintf("; if it is a title, give the option skip = %d, "+
			"and if it names all columns but the first, header = true", title.line))
	}
	if title.cells != nil && title.line == first.line-1 {
		t.header, _ = l.firstFitting(l.splittings(title, true))
	}
	if title.count(notEmpty) > 1 && len(title.cells) == l.width-1 && title.line == first.line-1 {
		t.warning = fmt.Sprintf("line %d has one word fewer than there are columns, and is taken for a title; "+
			"if it names all but the first, give the option header = true", title.line)
	}
	// NumPy and gnuplot put the names in a comment.
	for _, r := range slices.Backward(above) {
		if r.line >= first.line {
			continue
		}
		if h, ok := l.asHeader(r, false); ok && r.comment && !h.has(isNumeral) {
			t.header = h
		}
		break
	}
	return t, nil
}

// namesIn reads the last of some records as the header. Only one that is next to the rows may lack the first name.
func (l *layout) namesIn(records []record, first record, adjacent bool) (header, bool) {
	last := len(records) - 1
	r := records[last]
	if adjacent && l.delimiter == spaces {
		// pandas aligns its names with the columns, and puts that of the index on a line of its own.
		if h, ok := l.alignedNames(r, first); ok {
			return h, true
		}
		if last > 0 && len(r.cells) == 1 && indent(r.text) == 0 {
			if h, ok := l.alignedNames(records[last-1], first); ok {
				h.cells[0] = r.cells[0]
				return h, true
			}
		}
	}
	return l.asHeader(r, adjacent && r.line == first.line-1 && l.hasRowNames(r, first))
}

func indent(line string) int { return len(line) - len(strings.TrimLeft(line, " ")) }

// alignedNames reads names of which the first stands to the right of the first column.
func (l *layout) alignedNames(r, first record) (header, bool) {
	if r.comment || indent(first.text) > 0 || indent(r.text) <= len(first.cells[0]) {
		return header{}, false
	}
	if spaced := wideGap().Split(strings.TrimSpace(r.text), -1); len(spaced) > 1 && len(r.cells) >= l.width {
		r.cells = spaced
	}
	r.cells = append([]string{""}, r.cells...)
	return header{record: r}, len(r.cells) == l.width
}

// hasRowNames reports whether the first column looks like the row names that R writes without a name above them.
func (l *layout) hasRowNames(names, first record) bool {
	if strings.HasPrefix(names.text, `"`) && strings.HasPrefix(first.text, `"`) {
		return true
	}
	if len(names.cells) == 1 { // which a title is more likely to be
		return l.counting && l.countsFrom == 1 && l.delimiter != ','
	}
	return l.counting || l.contents[0] == textual
}

// asHeader splits a line into a name for each column or, if there are row names, for each but the first.
func (l *layout) asHeader(r record, rowNames bool) (header, bool) {
	if h, ok := l.firstFitting(l.splittings(r, r.comment || l.delimiter == spaces)); ok {
		return h, true
	}
	r.cells = append([]string{""}, r.cells...)
	return header{record: r}, rowNames && len(r.cells) == l.width
}

func (l *layout) firstFitting(ways []header) (header, bool) {
	for _, h := range ways {
		// A spreadsheet pads a title with empty cells.
		isTitle := h.count(notEmpty) == 1 && len(l.contents) > 1 && h.cells[0] != ""
		if l.fits(h.record) && !isTitle && (!h.foreign || !h.has(isNumeral)) {
			return h, true
		}
	}
	return header{}, false
}

// splittings lists the ways in which a line may hold names, the likeliest first. NumPy's savetxt writes
// its header as it is given, whatever the delimiter.
func (l *layout) splittings(r record, anyDelimiter bool) (ways []header) {
	add := func(cells []string, foreign bool) {
		way := header{r, foreign}
		way.cells = cells
		if l.delimiter != spaces || !hasTrailingMarks(way.record) {
			ways = append(ways, way)
		}
	}
	texts := []string{r.text}
	if r.comment && caption().MatchString(r.text) {
		texts = []string{caption().ReplaceAllString(r.text, ""), r.text}
	}
	for _, text := range texts {
		own := r
		if text != r.text {
			own.cells, _ = cutRecord(nil, text, l.delimiter, false)
		}
		add(own.cells, false)
		if l.delimiter == spaces {
			add(wideGap().Split(strings.TrimSpace(text), -1), false)
		}
		for _, delimiter := range delimiters {
			if delimiter != l.delimiter && anyDelimiter {
				cells, _ := cutRecord(nil, text, delimiter, false)
				add(cells, true)
			}
		}
	}
	return ways
}

// hasTrailingMarks reports whether words between spaces are separated by commas or semicolons as well.
func hasTrailingMarks(r record) bool {
	allButLast := record{cells: r.cells[:max(len(r.cells)-1, 0)]}
	return allButLast.has(func(cell string) bool { return strings.HasSuffix(cell, ",") || strings.HasSuffix(cell, ";") })
}

// checkHeader refuses names that may be a damaged row: if they have numbers, or gaps that a line just above
// fills. If that line has only as many names, it gives a warning.
func (l *layout) checkHeader(h header, above []record) (warning string, _ error) {
	if h.has(isNumeral) {
		return "", l.doubtful(h.record)
	}
	line := h.line
	for _, r := range slices.Backward(above) {
		if r.comment || r.line != line-1 || !l.fits(r) {
			break
		}
		line = r.line
		if r.count(isText) > h.count(notEmpty) && l.delimiter != spaces {
			return "", faultf(h.line, "it may be the header or a row, since line %d has more names; "+
				"give the option skip = %d "+
				"if it is the header, and otherwise header = true and mixed = true", r.line, h.line-1)
		}
		if r.count(isText) == len(h.cells) {
			warning = fmt.Sprintf("line %d is taken for the header, and line %d for a title; if that is right, "+
				"give the option "+
				"skip = %d, and otherwise correct line %[1]d or put # before it", h.line, r.line, h.line-1)
		}
	}
	return warning, nil
}

// isNumbered reports whether cells are 0, 1, 2, …, as pandas calls columns that have no names.
func isNumbered(cells []string) bool {
	for j, cell := range cells {
		if cell != strconv.Itoa(j) {
			return false
		}
	}
	return len(cells) > 0
}

// numberedByPandas reads numbered columns after the name of an index, as in "t,0,1", or aligned beside an index.
func (l *layout) numberedByPandas(r, first record) header {
	if l.delimiter != spaces && l.fits(r) && isNumbered(r.cells[1:]) && startsLikeName().MatchString(r.cells[0]) {
		return header{record: r}
	}
	if h, ok := l.alignedNames(r, first); ok && l.delimiter == spaces && isNumbered(r.cells) {
		return h
	}
	return header{}
}

var startsLikeName = lazy.Regexp(`^\pL[\pL_]*$`)

// namesIndex recognises a header of pandas that would pass for a row, since nothing stands above the index.
func (l *layout) namesIndex(r record) bool {
	if r.cells[0] != "" || len(r.cells) < 2 {
		return false
	}
	indexIsFilled := l.rows > 1 || !r.has(isNumber)
	return indexIsFilled && isNumbered(r.cells[1:]) || l.counting && r.count(isText) == len(r.cells)-1
}

// mayBeRow reports whether a record that is no proper row has numbers where rows do.
func (l *layout) mayBeRow(r record) bool {
	numbers, filled := r.count(isNumeral), r.count(notEmpty)
	if numbers > 0 {
		numbers = r.count(isNumber)
	}
	return 2*numbers >= filled && (2*numbers >= len(l.contents) || isNumber(r.cells[0])) ||
		r.count(startsLikeNumber) == filled && (l.fits(r) || l.delimiter == spaces)
}

func (l *layout) doubtful(r record) error {
	remedy := "; if the line is a title, give the option skip = " + strconv.Itoa(r.line)
	if !l.fits(r) {
		return l.misfit(r, remedy)
	}
	j := max(l.intruder(r), 0)
	return faultf(r.line, "%.40q in column %d is not a number; correct it%s, and if it is the header, header = true",
		r.cells[j], j+1, remedy)
}
