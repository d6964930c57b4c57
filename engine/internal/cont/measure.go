package cont

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/report"
)

// Measure is a number that solutions have.
type Measure struct {
	// Name is the one by which users know it. A built-in measure whose name a parameter, variable or
	// monitor has taken is known by that name after a dot.
	Name string
	// Field is the name of a built-in measure, and empty for the user's own.
	Field string
	// Slot is its position among the parameters, or −1.
	Slot int
	Of   func(context.Context, *Solution) (float64, error)
	// Costly marks one that needs a solve, or the user's code.
	Costly bool
	// Tabled says whether the table of a branch shows it. If it is nil, every table does.
	Tabled func(*Setup) bool
}

// SlotMeasure is the value of a parameter or slot.
func SlotMeasure(name string, slot int) Measure {
	of := func(_ context.Context, s *Solution) (float64, error) { return s.X.P[slot], nil }
	return Measure{Name: name, Slot: slot, Of: of}
}

// CheapMeasure is computed from the solution alone.
func CheapMeasure(name string, of func(*Solution) (float64, error)) Measure {
	return Measure{Name: name, Slot: -1, Of: func(_ context.Context, s *Solution) (float64, error) { return of(s) }}
}

// CostlyMeasure needs a solve, or the user's code.
func CostlyMeasure(name string, of func(context.Context, *Solution) (float64, error)) Measure {
	return Measure{Name: name, Slot: -1, Of: of, Costly: true}
}

// TabledIf returns the measure as one that only some tables show.
func (m Measure) TabledIf(shown func(*Setup) bool) Measure {
	m.Tabled = shown
	return m
}

// Untabled returns the measure as one that no table shows.
func (m Measure) Untabled() Measure { return m.TabledIf(func(*Setup) bool { return false }) }

// called reports whether a name means the measure.
func (m Measure) called(name string) bool {
	return name == m.Name || m.Field != "" && name == "."+m.Field
}

// orNaN evaluates a measure, and gives NaN where the solution does not have it.
func (m Measure) orNaN(ctx context.Context, s *Solution) (float64, error) {
	value, err := m.Of(ctx, s)
	if _, undefined := errors.AsType[*report.Undefined](err); undefined {
		return math.NaN(), nil
	}
	return value, err
}

// measuresOf lists what solutions have: the user's own, and then those that are built in.
func measuresOf(f Formulation, monitors []Monitor) (list []Measure) {
	m := f.System().Model
	for p, name := range m.Params {
		list = append(list, SlotMeasure(name, p))
	}
	for j, monitor := range monitors {
		of := func(ctx context.Context, s *Solution) (float64, error) { return s.monitor(ctx, monitors, j) }
		list = append(list, CostlyMeasure(monitor.Name, of))
	}
	if f.Traits().Pointwise {
		for v, name := range m.Vars {
			list = append(list, CheapMeasure(name, func(s *Solution) (float64, error) { return s.X.U[v], nil }))
		}
	}
	taken := map[string]bool{}
	for _, own := range list {
		taken[own.Name] = true
	}
	for _, builtIn := range slices.Concat(f.Measures(), commonMeasures(f)) {
		builtIn.Field = builtIn.Name
		if taken[builtIn.Name] {
			builtIn.Name = "." + builtIn.Name
		}
		list = append(list, builtIn)
	}
	return list
}

// commonMeasures lists the built-in measures that every kind has.
func commonMeasures(f Formulation) (list []Measure) {
	sys := f.System()
	extended := func(*Setup) bool { return !f.Traits().Pointwise || f.Traits().Extended }
	never := func(*Setup) bool { return false }
	for law := range sys.Laws() {
		list = append(list, SlotMeasure(sys.Model.MeanName(law), sys.Model.Mean(law)).TabledIf(extended))
	}
	list = append(list, CheapMeasure("norm", func(s *Solution) (float64, error) { return s.norm(), nil }))
	each := func(prefix string, tabled func(*Setup) bool, of func(s *Solution, v int) float64) {
		for v, name := range sys.Model.Vars {
			measure := CheapMeasure(prefix+name, func(s *Solution) (float64, error) { return of(s, v), nil })
			list = append(list, measure.TabledIf(tabled))
		}
	}
	greatest := func(s *Solution, v int) float64 {
		_, most := s.Extrema()
		return most[v]
	}
	smallest := func(s *Solution, v int) float64 {
		least, _ := s.Extrema()
		return least[v]
	}
	each("max.", extended, greatest)
	each("min.", extended, smallest)
	each("mean.", never, func(s *Solution, v int) float64 { return s.System().Means(s.X)[v] })
	each("amplitude.", never, func(s *Solution, v int) float64 { return greatest(s, v) - smallest(s, v) })
	return list
}

func namesOf(list []Measure) (names []string) {
	for _, m := range list {
		if !slices.Contains(names, m.Name) {
			names = append(names, m.Name)
		}
	}
	return names
}

func pick(list []Measure, what, name string) (Measure, error) {
	if i := slices.IndexFunc(list, func(m Measure) bool { return m.called(name) }); i >= 0 {
		return list[i], nil
	}
	return Measure{}, &report.UnknownName{What: what, Name: name, Valid: namesOf(list)}
}

// FindMeasure finds a measure by its name.
func FindMeasure(f Formulation, name string, monitors []Monitor) (Measure, error) {
	if p := slices.Index(f.System().Model.Params, name); p >= 0 { // the commonest needs no list
		return SlotMeasure(name, p), nil
	}
	return pick(measuresOf(f, monitors), "measure", name)
}

// BuiltIn finds a built-in measure that a formulation is known to have, whatever names the user has taken.
func BuiltIn(f Formulation, field string) Measure {
	m, _ := FindMeasure(f, "."+field, nil)
	return m
}

// MeasureAt finds the measure of a slot that users see.
func MeasureAt(f Formulation, slot int) Measure {
	m, _ := FindMeasure(f, f.System().NameOf(slot), nil)
	return m
}

// variablesOf lists the measures that are parameters or slots, and so can be set.
func variablesOf(f Formulation) []Measure {
	return slices.DeleteFunc(measuresOf(f, nil), func(m Measure) bool { return m.Slot < 0 })
}

// FindVariable finds one of those by its name.
func FindVariable(f Formulation, name string) (Measure, error) {
	return pick(variablesOf(f), "parameter", name)
}

// Measures lists the names that Get takes.
func (s *Solution) Measures() []string { return namesOf(measuresOf(s.Formulation, s.Monitors())) }

// Get gives a measure.
func (s *Solution) Get(ctx context.Context, name string) (float64, error) {
	m, err := FindMeasure(s.Formulation, name, s.Monitors())
	if err != nil {
		return 0, err
	}
	return m.Of(ctx, s)
}
