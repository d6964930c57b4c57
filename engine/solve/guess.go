package solve

import (
	"errors"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/model"
)

// Guess is a rough solution.
type Guess struct {
	// At sets the state at a time or place. Its error ends the solve.
	At func(state []float64, at float64) error
	// Places, if there are any, rise through the guess's own domain, closely where it changes fast.
	// That domain is stretched to the one that is wanted.
	Places []float64
	// Solution is set if the guess is one, of the same model.
	Solution *Solution
}

// complete checks a guess, which may be nil. One that is only a Solution gets that solution's values.
func (g *Guess) complete(m *model.Model) (*profile.Guess, error) {
	switch {
	case g == nil:
		return nil, nil
	case g.Solution != nil && len(g.Solution.Model().Vars) != len(m.Vars):
		return nil, errors.New("the guess is a solution of a model with other variables")
	case len(g.Places) == 1 || !slices.IsSorted(g.Places) || !dense.Finite(g.Places):
		return nil, errors.New("the Places of a guess must be at least two, finite, and rise")
	case g.At == nil && g.Solution == nil:
		return nil, errors.New("a guess needs At or Solution")
	}
	guess := &profile.Guess{At: g.At, Places: g.Places}
	if g.Solution != nil {
		guess.Solution = g.Solution.inner
	}
	if g.At == nil {
		guess.Places = g.Solution.Places()
		guess.At = func(state []float64, at float64) error {
			copy(state, g.Solution.Eval(at))
			return nil
		}
	}
	return guess, nil
}

// Interpolated makes a guess of a table: rising times or places, and a column for each variable.
func Interpolated(places []float64, columns [][]float64) (*Guess, error) {
	guess, err := profile.Interpolated(places, columns)
	if err != nil {
		return nil, err
	}
	return &Guess{At: guess.At, Places: guess.Places}, nil
}

// LastTurn cuts a guess with a domain down to its last turn. Given no period, that is the time
// since it last passed near its final state, or else the whole.
func (g *Guess) LastTurn(variables int, period float64) *Guess {
	turn := *g
	turn.Places = (&profile.Guess{At: g.At, Places: g.Places}).LastTurn(variables, period)
	return &turn
}
