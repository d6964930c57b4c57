package autofile

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Solution is a labelled point of an s. file.
type Solution struct {
	Branch, Point, Label int
	// Type is as AUTO prints it, such as "HB".
	Type string
	// Columns are the times, and then each variable. An equilibrium has one row.
	Columns [][]float64
	// Period is PAR(11) if that is the length of the solution in time, and then the times run up to it. Otherwise it is 0,
	// and they run up to 1.
	Period     float64
	Parameters []float64
}

// The identifying line of a solution has the format (6I6,I8,I6,I8,7I5). In old files it ends with NPAR.
var headWidths = []int{6, 6, 6, 6, 6, 6, 8, 6, 8, 5, 5, 5, 5, 5, 5, 5}

// The positions in that line, by AUTO's names.
const (
	ibr, ntot, itp, lab, nfpr = 0, 1, 2, 3, 4
	ntpl, nar, nrowpr         = 6, 7, 8
	npar, ips                 = 11, 14
)

const maxLabel = 999_999

func readHead(line string) ([]int, bool) {
	head, rest := integers(line, headWidths)
	ok := len(head) > npar && strings.TrimSpace(rest) == "" && head[ntpl] > 0 && head[nar] > 1 && head[nrowpr] > 0 && head[npar] >= 0 && head[nfpr] >= 0 &&
		head[lab] >= 0 && head[lab] <= maxLabel && slices.Max(head) <= maxCells
	return head, ok
}

// IsSolutions recognises an s. file by its first two lines.
func IsSolutions(text string) bool {
	lines := strings.SplitN(strings.TrimLeft(plain(text[:min(len(text), 1024)]), "\n"), "\n", 3)
	head, ok := readHead(lines[0])
	return ok && len(lines) == 3 && len(strings.Fields(lines[1])) == min(head[nar], 7) && strings.Contains(lines[1], ".")
}

// Solutions reads an s. file.
func Solutions(ctx context.Context, text string) (solutions []Solution, _ error) {
	lines, err := splitLines(text)
	for i := 0; i < len(lines); i++ {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if strings.TrimSpace(lines[i]) == "" {
			continue
		}
		head, ok := readHead(lines[i])
		if len(head) > npar && slices.Max(head[nfpr:]) == 0 && head[ntot] == 0 {
			continue // AUTO's Python may add a line that holds only the largest branch and label
		} else if !ok && solutions == nil {
			return nil, fmt.Errorf("line %d does not identify a solution of AUTO; name an s. file or fort.8, and read other tables with rps.read", i+1)
		} else if !ok {
			return nil, damaged(i, errors.New("it should identify the next solution"))
		} else if i+head[nrowpr] >= len(lines) {
			return nil, fmt.Errorf("line %d: the file ends within solution %d, which needs %d lines; wait until AUTO has finished, or copy the file again", i+1, head[lab], head[nrowpr])
		}
		var values []float64
		for k := i + 1; k <= i+head[nrowpr]; k++ {
			if values, err = appendNumbers(values, lines[k]); err != nil {
				return nil, damaged(k, err)
			}
		}
		solution, err := assemble(head, values)
		if err != nil {
			return nil, damaged(i, err)
		}
		solutions, i = append(solutions, solution), i+head[nrowpr]
	}
	if err == nil && solutions == nil {
		err = errors.New("it is empty; AUTO's d. file tells why the run gave no solution")
	}
	return solutions, err
}

// assemble takes the rows and the parameters. Between them may stand the direction of the branch.
func assemble(head []int, values []float64) (Solution, error) {
	rows, width := head[ntpl], head[nar]
	if bare := rows*width + head[npar]; len(values) != bare && len(values) != bare+2*head[nfpr]+rows*(width-1) {
		return Solution{}, fmt.Errorf("solution %d has %d numbers, which is not what this line declares", head[lab], len(values))
	}
	s := Solution{Branch: head[ibr], Point: head[ntot], Label: head[lab], Type: typeName(head[itp]),
		Columns: make([][]float64, width), Parameters: slices.Clone(values[len(values)-head[npar]:])}
	for k, value := range values[:rows*width] {
		s.Columns[k%width] = append(s.Columns[k%width], value)
	}
	// Periodic orbits, homoclinic orbits, travelling waves and optimal orbits.
	scaled := len(head) > ips && slices.Contains([]int{2, 9, 12, 15}, head[ips]) || len(head) <= ips && s.closes()
	if scaled && rows > 1 && len(s.Parameters) > 10 && s.Parameters[10] > 0 {
		s.Period = s.Parameters[10]
		for i := range s.Columns[0] {
			s.Columns[0][i] *= s.Period
		}
	}
	return s, nil
}

// closes reports whether the solution ends where it starts.
func (s Solution) closes() bool {
	return !slices.ContainsFunc(s.Columns[1:], func(u []float64) bool { return math.Abs(u[0]-u[len(u)-1]) > 1e-6*(slices.Max(u)-slices.Min(u)) })
}

var typeNames = map[int]string{
	1: "BP", 2: "LP", 3: "HB", 4: "RG", 5: "LP", 6: "BP", 7: "PD", 8: "TR", 9: "EP",
	-1: "BT", -2: "CP", -3: "ZH", -4: "UZ", -5: "R1", -6: "R2", -7: "R3", -8: "R4", -9: "MX",
	-32: "GH", 23: "LTR", 83: "LTR", 77: "PTR", 87: "PTR", 28: "LPD", 78: "LPD", 88: "TTR",
}

// typeName reads the last digit, since the tens say what kind of curve the point is on.
func typeName(code int) string {
	if name, ok := typeNames[code]; ok {
		return name
	}
	return typeNames[code%10]
}
