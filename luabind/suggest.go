package luabind

import (
	"fmt"
	"strings"
)

// suggestion ends a message about an unknown name: with the nearest valid one, or else with all.
func suggestion(name string, valid []string) string {
	switch match := closest(name, valid); {
	case match != "":
		return fmt.Sprintf("; did you mean %q?", match)
	case len(valid) == 0:
		return "; there are none"
	case len(valid) > 30:
		return "; there are " + strings.Join(valid[:30], ", ") + ", …"
	}
	return "; there are " + strings.Join(valid, ", ")
}

// closest gives the valid name that a name is most likely a slip for, or "".
func closest(name string, valid []string) (match string) {
	typed := []rune(strings.ToLower(name))
	least := (len(typed)+1)/3 + 1
	for _, candidate := range valid {
		lower := strings.ToLower(candidate)
		edits := editDistance(typed, []rune(lower))
		if len(typed) >= 3 && len(lower) >= 3 && (strings.HasPrefix(lower, string(typed)) || strings.HasPrefix(string(typed), lower)) {
			edits = min(edits, 1)
		}
		if edits < least {
			match, least = candidate, edits
		}
	}
	return match
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b []rune) int {
	if len(a) > 100 || len(b) > 100 {
		return len(a) + len(b)
	}
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1], d[i-1][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
