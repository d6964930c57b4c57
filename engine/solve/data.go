package solve

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"
)

// Interpolated makes a guess of a table: rising times or places, and a column for each variable.
func Interpolated(places []float64, columns [][]float64) (*Guess, error) {
	var rows []int
	for i, place := range places {
		if math.IsNaN(place) || slices.ContainsFunc(columns, func(column []float64) bool { return i >= len(column) }) {
			return nil, fmt.Errorf("row %d of the data is not complete", i+1)
		} else if i > 0 && place < places[i-1] {
			return nil, fmt.Errorf("the first column of the data must rise, but falls from %g to %g in row %d", places[i-1], place, i+1)
		} else if i == 0 || place > places[i-1] {
			rows = append(rows, i)
		}
	}
	if len(rows) < 4 {
		return nil, errors.New("the data need at least 4 rows")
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

// LastTurn cuts a guess with a domain down to its last turn. Given no period, that is the time
// since it last passed near its final state, or else the whole.
func (g *Guess) LastTurn(variables int, period float64) *Guess {
	last := len(g.Places) - 1
	first, _ := slices.BinarySearch(g.Places, g.Places[last]-period)
	if period == 0 {
		first = g.lastReturn(variables)
	}
	turn := *g
	turn.Places = g.Places[min(first, max(last-3, 0)):]
	return &turn
}

func (g *Guess) lastReturn(variables int) int {
	states, spread := make([][]float64, len(g.Places)), make([]float64, variables)
	for i, place := range slices.Backward(g.Places) {
		if states[i] = make([]float64, variables); g.At(states[i], place) != nil {
			return 0
		}
		for v, value := range states[i] {
			spread[v] = max(spread[v], math.Abs(value-states[len(states)-1][v]), 1e-300)
		}
	}
	apart := func(i, j int) (far float64) {
		for v, size := range spread {
			far = max(far, math.Abs(states[i][v]-states[j][v])/size)
		}
		return far
	}
	last, away := len(states)-1, false
	if apart(0, last) < 1e-3 && len(states) < 2000 {
		return 0
	}
	for i := last - 1; i > 0; i-- {
		here := apart(i, last)
		if away = away || here > 0.3; away && here < 0.01+0.6*apart(i-1, i) && here <= apart(i-1, last) && here <= apart(i+1, last) {
			return i
		}
	}
	return 0
}
