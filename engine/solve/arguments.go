package solve

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/model"
)

// defaultTol is the tolerance of Settings that give none.
const defaultTol = 1e-8

// Settings is what every solver takes. Its zero value stands for the defaults.
type Settings struct {
	// Params has the values of the model's parameters, in order. Those left out at the end have their defaults.
	Params []float64
	// Tol is the relative tolerance, 1e-8 by default.
	Tol float64
}

// complete checks a model, which must be of one of some kinds, and fills in the defaults.
func (s Settings) complete(m *model.Model, kinds ...model.Kind) (Settings, error) {
	if m == nil {
		return s, errors.New("the model is nil")
	} else if err := m.Check(); err != nil {
		return s, err
	}
	switch {
	case !slices.Contains(kinds, m.Kind):
		return s, fmt.Errorf("the model is of the kind %q, and one of %q is needed", m.Kind, kinds)
	case len(s.Params) > len(m.Params):
		return s, fmt.Errorf("there are %d values for the model's %d parameters", len(s.Params), len(m.Params))
	case !finite(s.Params):
		return s, errors.New("a parameter is not finite")
	}
	s.Params = slices.Concat(s.Params, m.Defaults[len(s.Params):])
	if s.Tol == 0 {
		s.Tol = defaultTol
	}
	return s, checkTol(s.Tol)
}

// checkTol lets 0 pass, which stands for a default.
func checkTol(tol float64) error {
	if !(tol >= 0 && tol < 1) {
		return fmt.Errorf("the tolerance must lie between 0 and 1, not %g", tol)
	}
	return nil
}

func finite(values []float64) bool { return dense.MaxAbs(values) <= math.MaxFloat64 }

// slots gives the parameters with room for all slots.
func (s Settings) slots(m *model.Model) []float64 {
	p := make([]float64, m.Width())
	copy(p, s.Params)
	return p
}

func checkState(m *model.Model, name string, state []float64) error {
	if len(state) != len(m.Vars) {
		return fmt.Errorf("%s has %d values for the model's %d variables", name, len(state), len(m.Vars))
	} else if !finite(state) {
		return fmt.Errorf("%s is not finite", name)
	}
	return nil
}

// complete checks a guess, which may be nil. One that is only a Solution gets that solution's values.
func (g *Guess) complete(m *model.Model) (*Guess, error) {
	switch {
	case g == nil:
		return nil, nil
	case g.Solution != nil && len(g.Solution.model.Vars) != len(m.Vars):
		return nil, errors.New("the guess is a solution of a model with other variables")
	case len(g.Places) == 1 || !slices.IsSorted(g.Places) || !finite(g.Places):
		return nil, errors.New("the Places of a guess must be at least two, finite, and rise")
	case g.At != nil:
		return g, nil
	case g.Solution == nil:
		return nil, errors.New("a guess needs At or Solution")
	}
	return &Guess{Places: g.Solution.Places(), Solution: g.Solution, At: func(state []float64, at float64) error {
		copy(state, g.Solution.Eval(at))
		return nil
	}}, nil
}

// length gives a period or wavelength: the one that is given, or if that is 0, that of the guess's domain.
func (g *Guess) length(name string, given float64) (float64, error) {
	if given == 0 && g != nil && len(g.Places) > 0 {
		given = g.Places[len(g.Places)-1] - g.Places[0]
	}
	if !(given > 0 && given <= math.MaxFloat64) {
		return 0, fmt.Errorf("the %s must be positive and finite, not %g", name, given)
	}
	return given, nil
}

func constantGuess(state []float64) *Guess {
	return &Guess{At: func(dst []float64, _ float64) error {
		copy(dst, state)
		return nil
	}}
}

func (o Options) check() error {
	for _, bound := range o.Bounds {
		if !(bound.Low < bound.High) {
			return fmt.Errorf("a bound must have Low below High, not %g and %g", bound.Low, bound.High)
		}
	}
	if o.MaxSteps < 0 || !(o.Step >= 0) || !(o.MaxStep >= 0) || o.Direction < Both || o.Direction > Down {
		return errors.New("the steps and their number cannot be negative, and the direction is Both, Up or Down")
	}
	return checkTol(o.Tol)
}
