package solve

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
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

func checkModel(m *model.Model) error {
	if m == nil {
		return errors.New("the model is nil")
	}
	return m.Check()
}

// complete checks a model, which must be of one of some kinds if any are listed, and fills in the defaults.
func (s Settings) complete(m *model.Model, kinds ...model.Kind) (complete system.Settings, _ error) {
	if err := checkModel(m); err != nil {
		return complete, err
	}
	switch {
	case kinds != nil && !slices.Contains(kinds, m.Kind):
		return complete, fmt.Errorf("the model is of the kind %q, and one of %q is needed", m.Kind, kinds)
	case len(s.Params) > len(m.Params):
		return complete, fmt.Errorf("there are %d values for the model's %d parameters", len(s.Params), len(m.Params))
	case !dense.Finite(s.Params):
		return complete, errors.New("a parameter is not finite")
	}
	complete.Params = slices.Concat(s.Params, m.Defaults[len(s.Params):])
	complete.Tol = cmp.Or(s.Tol, defaultTol)
	return complete, checkTol(s.Tol)
}

// checkTol lets 0 pass, which stands for a default.
func checkTol(tol float64) error {
	if !(tol >= 0 && tol < 1) {
		return fmt.Errorf("the tolerance must lie between 0 and 1, not %g", tol)
	}
	return nil
}

func checkState(m *model.Model, name string, state []float64) error {
	switch {
	case len(state) != len(m.Vars):
		return fmt.Errorf("%s has %d values for the model's %d variables", name, len(state), len(m.Vars))
	case !dense.Finite(state):
		return fmt.Errorf("%s is not finite", name)
	}
	return nil
}

// stateOrNear checks a guess that is a state. Nil stands for the model's Near.
func stateOrNear(m *model.Model, guess []float64) ([]float64, error) {
	if guess == nil {
		guess = m.Near
	}
	return guess, checkState(m, "the guess", guess)
}

// lengthOf gives a period or wavelength: the one that is given, or if that is 0, that of the guess's domain.
func lengthOf(g *profile.Guess, name string, given float64) (float64, error) {
	if given == 0 && g != nil && len(g.Places) > 0 {
		given = g.Length()
	}
	if !(given > 0 && scalar.Finite(given)) {
		return 0, fmt.Errorf("the %s must be positive and finite, not %g", name, given)
	}
	return given, nil
}
