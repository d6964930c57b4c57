package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
)

// Check says whether the parts of a model fit together. Its first call gives zeros to Defaults, Near
// and Positive if they are nil. The solvers call it.
func (m *Model) Check() error {
	m.checked.Do(func() {
		if m.Defaults == nil {
			m.Defaults = make([]float64, len(m.Params))
		}
		if m.Near == nil {
			m.Near = make([]float64, len(m.Vars))
		}
		if m.Positive == nil {
			m.Positive = make([]bool, len(m.Vars))
		}
		m.flaw = m.findFlaw()
	})
	return m.flaw
}

func (m *Model) findFlaw() error {
	n := len(m.Vars)
	switch {
	case n == 0 || len(m.Rates) != n || len(m.Near) != n || len(m.Positive) != n:
		return fmt.Errorf("a model needs variables, and for each an entry of Rates, Near and Positive, but has %d, %d, %d and %d",
			n, len(m.Rates), len(m.Near), len(m.Positive))
	case len(m.Defaults) != len(m.Params):
		return fmt.Errorf("the model has %d Defaults for %d parameters", len(m.Defaults), len(m.Params))
	case m.Kind == BVP && !(m.Interval[0] < m.Interval[1]):
		return errors.New("the Interval of a boundary value problem must rise")
	case slices.Contains(slices.Concat(m.Rates, m.Boundary, m.Integrands), nil):
		return errors.New("an equation of the model is nil")
	case !expr.Within(m.Rates, n, len(m.Params)) || !expr.Within(m.Integrands, n, len(m.Params)) || !expr.Within(m.Boundary, 2*n, len(m.Params)):
		return errors.New("the equations hold a variable or parameter that the model does not name")
	}
	return nil
}
