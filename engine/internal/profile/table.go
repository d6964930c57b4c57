package profile

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// Interpolated makes a guess of a table: rising times or places, and a column for each variable.
func Interpolated(places []float64, columns [][]float64) (*Guess, error) {
	var rows []int
	for i, place := range places {
		switch {
		case math.IsNaN(place) || slices.ContainsFunc(columns, func(column []float64) bool { return i >= len(column) }):
			return nil, fmt.Errorf("row %d of the data is not complete", i+1)
		case i == 0 || place > places[i-1]:
			rows = append(rows, i)
		case place < places[i-1]:
			return nil, fmt.Errorf("the first column of the data must rise, but falls from %g to %g in row %d", places[i-1], place, i+1)
		}
	}
	if len(rows) < leastRows {
		return nil, fmt.Errorf("the data need at least %d rows", leastRows)
	}
	pick := func(column []float64) (values []float64) {
		for _, i := range rows {
			values = append(values, column[i])
		}
		return values
	}
	splines := make([]interp.AkimaSpline, len(columns))
	places = pick(places)
	for v, column := range columns {
		if err := splines[v].Fit(places, pick(column)); err != nil {
			return nil, err
		}
	}
	return &Guess{Places: places, At: func(state []float64, at float64) error {
		for v := range state {
			state[v] = splines[v].Predict(at)
		}
		return nil
	}}, nil
}

// LastTurn gives the places of a guess's last turn. Given no period, that is the time since it last passed near
// its final state, or else the whole.
func (g *Guess) LastTurn(variables int, period float64) []float64 {
	if len(g.Places) == 0 {
		return nil
	}
	first, _ := slices.BinarySearch(g.Places, g.Places[len(g.Places)-1]-period)
	if period == 0 {
		first = g.lastReturn(variables)
	}
	return g.Places[min(first, max(len(g.Places)-leastRows, 0)):]
}

func (g *Guess) lastReturn(variables int) int {
	states, spread := make([][]float64, len(g.Places)), make([]float64, variables)
	last := len(states) - 1
	for i, place := range slices.Backward(g.Places) {
		states[i] = make([]float64, variables)
		if g.At(states[i], place) != nil {
			return 0
		}
		for v, value := range states[i] {
			spread[v] = max(spread[v], math.Abs(value-states[last][v]), scalar.Tiny)
		}
	}
	apart := func(i, j int) (far float64) {
		for v, size := range spread {
			far = max(far, math.Abs(states[i][v]-states[j][v])/size)
		}
		return far
	}
	if apart(0, last) < GuessTol && len(states) < longestTurn {
		return 0
	}
	away := false
	for i := last - 1; i > 0; i-- {
		here := apart(i, last)
		away = away || here > awayShare
		nearest := here <= apart(i-1, last) && here <= apart(i+1, last)
		if away && nearest && here < returnShare+returnRows*apart(i-1, i) {
			return i
		}
	}
	return 0
}
