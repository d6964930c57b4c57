// Package csvfile writes tables for people and spreadsheets.
package csvfile

import (
	"context"
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/rpslua/rpslua/internal/atomicfile"
)

// Number writes a number with the fewest digits that read back to the last bit.
func Number(x float64) string {
	if math.IsInf(x, 1) {
		return "Inf"
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// Text guards text that a spreadsheet would take for a formula, with a leading apostrophe.
func Text(text string) string {
	if trimmed := strings.TrimLeft(text, " "); trimmed != "" && strings.ContainsAny(trimmed[:1], "=+-@\t\r") {
		return "'" + text
	}
	return text
}

// Write replaces a file by a header and rows of cells, which Number and Text have made.
func Write(path string, header []string, rows [][]string) error {
	return atomicfile.Write(context.Background(), path, func(w io.Writer) error {
		names := make([]string, len(header))
		for j, name := range header {
			names[j] = Text(name)
		}
		return csv.NewWriter(w).WriteAll(append([][]string{names}, rows...))
	})
}
