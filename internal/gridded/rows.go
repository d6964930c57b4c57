// Package gridded finds the grid and the box of a user's own data, so that a PDE can start from them.
package gridded

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rpslua/rpslua/engine/simulate"
)

var axisNames = []string{"x", "y"}

// FromRows arranges columns that have a row for each point of a rectangular grid, in any order.
func FromRows(coordinates, variables [][]float64) (simulate.Samples, error) {
	var s simulate.Samples
	rows, points := len(coordinates[0]), 1
	cells := make([]int, rows) // the point of each row
	for axis, column := range coordinates {
		places, index := distinct(column)
		if len(places) < 2 {
			return s, fmt.Errorf("all its points have %s = %g; give at least 2 along each side", axisNames[axis], places[0])
		}
		for i, x := range column {
			cells[i] += points * index[x]
		}
		s.Places = append(s.Places, places)
		points *= len(places)
	}
	if points > rows {
		return s, fmt.Errorf("its %d points do not fill the grid of their %d values of x and %d of y; "+
			"add those that are missing, or interpolate scattered data to a grid", rows, len(s.Places[0]), len(s.Places[1]))
	}
	owners := slices.Repeat([]int{-1}, points) // the row of each point
	for i, cell := range cells {
		other := owners[cell]
		if other >= 0 && slices.ContainsFunc(variables, func(column []float64) bool { return column[i] != column[other] }) {
			return s, fmt.Errorf("its rows %d and %d are at the same place, and differ; keep the rows of one time",
				other+1, i+1)
		}
		owners[cell] = i
	}
	if hole := slices.Index(owners, -1); hole >= 0 {
		xs, ys := s.Places[0], s.Places[1]
		return s, fmt.Errorf("it has no row at (x, y) = (%g, %g); add one", xs[hole%len(xs)], ys[hole/len(xs)])
	}
	for _, column := range variables {
		values := make([]float64, points)
		for cell, row := range owners {
			values[cell] = column[row]
		}
		s.Values = append(s.Values, values)
	}
	return s, nil
}

// roundingShare is the part of their span within which two coordinates are one, computed in two ways.
const roundingShare = 1e-12

// distinct gives the rising places of a column, and the position among them of each value.
func distinct(column []float64) (places []float64, index map[float64]int) {
	index = map[float64]int{}
	for _, x := range column {
		index[x] = 0
	}
	values := slices.Sorted(maps.Keys(index))
	slack := roundingShare * (values[len(values)-1] - values[0])
	for _, x := range values {
		if places == nil || x-places[len(places)-1] > slack {
			places = append(places, x)
		}
		index[x] = len(places) - 1
	}
	return places, index
}
