package gridded

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rpslua/rpslua/engine/simulate"
)

func TestRowsInAnyOrder(t *testing.T) {
	s, err := FromRows([][]float64{{1, 1, 0, 1e-17, 1}, {5, 3, 5, 3, 3}}, [][]float64{{15, 13, 5, 3, 13}})
	if got, want := fmt.Sprint(s), "{[[0 1] [3 5]] [[3 13 5 15]]}"; err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestRowsThatAreNoGrid(t *testing.T) {
	for want, coordinates := range map[string][][]float64{
		"do not fill the grid":     {{0, 1, 2, 3}, {0, 1, 2, 3}},
		"rows 1 and 3":             {{0, 1, 0, 1}},
		"no row at (x, y) = (1, 1": {{0, 1, 0, 0}, {0, 0, 1, 1}},
		"all its points have y":    {{0, 1, 2, 3}, {7, 7, 7, 7}},
	} {
		if _, err := FromRows(coordinates, [][]float64{{1, 2, 3, 3}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFit(t *testing.T) {
	open, closed, flat := []float64{0, 1, 0, -1}, []float64{0, 1, -1, 0}, []float64{0, 0, 0, 0}
	walls := simulate.Domain{Boundary: simulate.Neumann}
	sized := func(size float64, boundary simulate.Boundary) simulate.Domain {
		return simulate.Domain{Size: []float64{size}, Boundary: boundary}
	}
	for _, c := range []struct {
		places, values []float64
		box            simulate.Domain
		want           string // the size, the boundary, the first place and the number of warnings, or a part of the error
	}{
		{[]float64{0, 0.1, 0.2, 0.30000000000000004}, open, simulate.Domain{}, "[0.4] periodic 0 0"},
		{[]float64{0, 1, 2, 3}, closed, simulate.Domain{}, "[3] periodic 0 0"},
		{[]float64{0, 1, 2, 3}, flat, simulate.Domain{}, "along x is 4, or 3"},
		{[]float64{0, 1, 2, 3}, flat, sized(4, ""), "[4] periodic 0 0"},
		{[]float64{0, 1, 2, 3}, open, walls, "[3] neumann 0 0"},
		{[]float64{0.5, 1.5, 2.5, 3.5}, open, simulate.Domain{}, "[4] neumann 0.5 1"},
		{[]float64{0.5, 1.5, 2.5, 3.5}, open, sized(4, simulate.Periodic), "[4] periodic 0.5 0"},
		{[]float64{0, 1, 2, 5}, open, simulate.Domain{}, "[5] periodic 0 0"},
		{[]float64{1, 2, 3, 4}, open, sized(5, simulate.Neumann), "[5] neumann 1 0"},
		{[]float64{-2, -1, 0, 1}, open, sized(4, ""), "[4] periodic 0 1"},
		{[]float64{-1.5, -0.5, 0.5, 1.5}, open, sized(4, simulate.Neumann), "[4] neumann 0.5 1"},
		{[]float64{0, 1, 2, 3}, open, sized(8, ""), "covers x from 0 to 3, but `size` is 8"},
		{[]float64{0, 1, 2, 3}, open, sized(2, ""), "covers x from 0 to 3, but `size` is 2"},
	} {
		warnings, err := Fit(simulate.Samples{Places: [][]float64{c.places}, Values: [][]float64{c.values}}, &c.box)
		got := fmt.Sprintf("%v %s %g %d", c.box.Size, c.box.Boundary, c.places[0], len(warnings))
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
