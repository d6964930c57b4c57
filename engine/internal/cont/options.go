package cont

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/system"
)

// Direction says how the varied quantity first changes.
type Direction int

// The directions.
const (
	Both Direction = iota
	Up
	Down
)

// Bound keeps a measure within an interval. An empty Name stands for the varied quantity.
type Bound struct {
	Name      string
	Low, High float64
}

// Options says which branch is wanted. The facade describes and checks them.
type Options struct {
	Vary, Hold    string
	Direction     Direction
	Bounds        []Bound
	Monitors      []Monitor
	OnStep        func(*Solution) (bool, error)
	Stability     bool
	MaxSteps      int
	Step, MaxStep float64
	Tol           float64
}

// NewSetup is that of a formulation's solutions as one quantity varies, from a solution that may be of another
// kind. The parent, if there is one, gives the defaults of the options.
func NewSetup(f Formulation, o Options, from *Solution, parent *Setup) (*Setup, error) {
	chooser, chooses := f.(Chooser)
	if o.Vary == "" && parent != nil {
		o.Vary = parent.Primary.Name
		if o.Hold == "" && chooses {
			o.Hold = chooser.Held(parent)
		}
	}
	primary, err := FindVariable(f, o.Vary)
	if err != nil {
		return nil, err
	}
	unknown := f.System().Unknown
	switch {
	case chooses:
		unknown, err = chooser.Unknowns([]int{primary.Slot}, o.Hold)
	case o.Hold != "":
		err = errors.New("`hold` is for waves")
	case slices.Contains(unknown, primary.Slot):
		err = fmt.Errorf("%s is solved for, so it cannot be varied; vary another parameter, and bound %[1]s in `range`", primary.Name)
	}
	if err != nil {
		return nil, err
	}
	return applyOptions(f, system.With(unknown, primary.Slot), primary, o, from, parent)
}

// applyOptions makes a setup that knows what is free, with the bounds and monitors of a parent, if there is one.
func applyOptions(f Formulation, free []int, primary Measure, o Options, from *Solution, parent *Setup) (*Setup, error) {
	c := &Setup{
		Formulation: f, Free: free, Primary: primary, Monitors: o.Monitors,
		Tol: cmp.Or(o.Tol, from.Tol), Stability: o.Stability, inherited: from.scalesOnBranch(),
	}
	if err := c.System().RequireRegular(primary.Slot); err != nil {
		return nil, err
	}
	m := c.System().Model
	for _, monitor := range o.Monitors {
		if slices.Contains(m.Vars, monitor.Name) || slices.Contains(m.Params, monitor.Name) {
			return nil, fmt.Errorf("a monitor cannot be called %q, which is a variable or a parameter; give it another name", monitor.Name)
		}
	}
	if parent != nil && c.Monitors == nil {
		c.Monitors = slices.DeleteFunc(slices.Clone(parent.Monitors), func(m Monitor) bool { return m.Value == nil })
	}
	if primary.Field != "" { // a monitor may have taken its name
		c.Primary, _ = c.Measure("." + primary.Field)
	}
	for _, bound := range o.Bounds {
		measure, err := c.Measure(cmp.Or(bound.Name, c.Primary.Name))
		if err != nil {
			return nil, err
		}
		c.Bounds = append(c.Bounds, Bound{measure.Name, bound.Low, bound.High})
	}
	if parent == nil {
		return c, nil
	}
	return c, c.inheritBounds(parent)
}

// inheritBounds takes over those of a parent's bounds that are not given anew, and whose measures still exist.
func (c *Setup) inheritBounds(parent *Setup) error {
	for _, bound := range parent.Bounds {
		_, err := c.Measure(bound.Name)
		switch {
		case slices.ContainsFunc(c.Bounds, func(own Bound) bool { return own.Name == bound.Name }):
		case err == nil:
			c.Bounds = append(c.Bounds, bound)
		case slices.ContainsFunc(parent.Monitors, func(m Monitor) bool { return m.Name == bound.Name && m.Value == nil }):
			return errLostMonitor(bound.Name)
		}
	}
	return nil
}
