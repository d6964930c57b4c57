package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rpslua/rpslua/engine/model"
)

// Monitor is a measure that the user defines.
type Monitor struct {
	Name string
	// Value is nil in a monitor that was stored, of which only the values so far are known.
	Value func(context.Context, *Solution) (float64, error)
	// Source is kept for the caller, who can tell by it what the monitor was made of.
	Source any
}

// callbackError is a failure of the user's own function, which no shorter step will mend.
type callbackError struct{ error }

func (e callbackError) Unwrap() error { return e.error }

// measure is a number that solutions have.
type measure struct {
	// name is the one by which users know it. A built-in measure whose name a parameter, variable or
	// monitor has taken is known by that name after a dot.
	name string
	// slot is its position among the parameters, or −1.
	slot int
	of   func(context.Context, *Solution) (float64, error)
	// costly marks one that needs a solve, or the user's code.
	costly bool
	// field is the name of a built-in measure, and empty for the user's own.
	field string
}

// called reports whether a name means the measure.
func (m measure) called(name string) bool {
	return name == m.name || m.field != "" && name == "."+m.field
}

// Reserved lists the main built-in measures. A parameter, variable or monitor may take the name of
// one, which is then reached with a leading dot, as in ".period".
func Reserved() []string {
	return []string{"period", "wavelength", "speed", "norm", "group_velocity", "phase_diffusion", "max_growth"}
}

func slotMeasure(name string, slot int) measure {
	return measure{name: name, slot: slot, of: func(_ context.Context, s *Solution) (float64, error) { return s.x.P[slot], nil }}
}

// measures lists what solutions of a shape have: the user's own, and then those that are built in.
func (h *shape) measures(monitors []Monitor) (list []measure) {
	for p, name := range h.model.Params {
		list = append(list, slotMeasure(name, p))
	}
	for j, monitor := range monitors {
		of := func(ctx context.Context, s *Solution) (float64, error) { return s.monitor(ctx, monitors, j) }
		list = append(list, measure{name: monitor.Name, slot: -1, of: of, costly: true})
	}
	for v := 0; v < len(h.model.Vars) && h.kind == Equilibrium; v++ {
		of := func(_ context.Context, s *Solution) (float64, error) { return s.x.U[v], nil }
		list = append(list, measure{name: h.model.Vars[v], slot: -1, of: of})
	}
	taken := map[string]bool{}
	for _, m := range list {
		taken[m.name] = true
	}
	for _, m := range h.builtIns() {
		if m.field = m.name; taken[m.name] {
			m.name = "." + m.name
		}
		list = append(list, m)
	}
	return list
}

func (h *shape) builtIns() (list []measure) {
	add := func(name string, of func(context.Context, *Solution) (float64, error)) {
		costly := slices.Contains([]string{"group_velocity", "phase_diffusion", "max_growth", "lyapunov", "wavelength", "speed"}, name)
		list = append(list, measure{name: name, slot: -1, of: of, costly: costly})
	}
	each := func(prefix string, of func(s *Solution, v int) float64) {
		for v, name := range h.model.Vars {
			add(prefix+name, func(_ context.Context, s *Solution) (float64, error) { return of(s, v), nil })
		}
	}
	switch h.kind {
	case Equilibrium:
		add("period", func(_ context.Context, s *Solution) (float64, error) { return s.hopfPeriod() })
		add("lyapunov", func(_ context.Context, s *Solution) (float64, error) { return s.lyapunov() })
		if h.model.Kind == model.PDE {
			add("wavelength", ofCriticalWave(h.length()))
			add("speed", ofCriticalWave(h.speed()))
		}
	case Orbit:
		list = append(list, slotMeasure("period", h.length()))
	case Wave:
		list = append(list, slotMeasure("wavelength", h.length()), slotMeasure("speed", h.speed()))
		add("period", func(_ context.Context, s *Solution) (float64, error) { return s.wavePeriod() })
		add("wavenumber", func(_ context.Context, s *Solution) (float64, error) { return 2 * math.Pi / s.x.P[h.length()], nil })
		add("group_velocity", groupVelocity)
		add("phase_diffusion", phaseDiffusion)
	case Front:
		list = append(list, slotMeasure("speed", h.speed()))
	}
	if h.model.Kind == model.PDE && h.kind != Orbit {
		add("max_growth", func(ctx context.Context, s *Solution) (float64, error) {
			rightmost, err := s.rightmostPoint(ctx)
			return real(rightmost.Lambda), err
		})
	}
	for law := 0; law < len(h.model.Conserved()) && h.kind != Front; law++ {
		list = append(list, slotMeasure(h.model.MeanName(law), h.model.Mean(law)))
	}
	add("norm", func(_ context.Context, s *Solution) (float64, error) { return s.norm(), nil })
	each("max.", func(s *Solution, v int) float64 { _, most := s.Extrema(); return most[v] })
	each("min.", func(s *Solution, v int) float64 { least, _ := s.Extrema(); return least[v] })
	each("mean.", func(s *Solution, v int) float64 { return s.Mean()[v] })
	each("amplitude.", func(s *Solution, v int) float64 { least, most := s.Extrema(); return most[v] - least[v] })
	return list
}

func (s *Solution) wavePeriod() (float64, error) {
	if s.x.P[s.speed()] == 0 {
		return 0, &Undefined{"period", "the wave stands still"}
	}
	return s.x.P[s.length()] / math.Abs(s.x.P[s.speed()]), nil
}

// monitor gives the value of one. A point of a branch evaluates all of that branch's at once, and
// keeps what they gave.
func (s *Solution) monitor(ctx context.Context, monitors []Monitor, j int) (float64, error) {
	if own := s.Monitors(); len(own) == 0 || &own[0] != &monitors[0] {
		return monitors[j].at(ctx, s)
	}
	values, err := s.monitors.get(func() ([]float64, error) {
		values := make([]float64, len(monitors))
		for i, monitor := range monitors {
			var err error
			if values[i], err = monitor.at(ctx, s); err != nil {
				return nil, err
			}
		}
		return values, nil
	})
	if err != nil {
		return 0, err
	}
	return values[j], nil
}

func (m Monitor) at(ctx context.Context, s *Solution) (float64, error) {
	if m.Value == nil {
		return 0, callbackError{m.lost()}
	}
	bare, course := s.marked(s.label, s.defined), *s.course
	bare.course, course.monitors = &course, nil // a monitor that asked for one would wait for itself
	value, err := m.Value(ctx, bare)
	if err != nil {
		return 0, callbackError{err}
	}
	return value, nil
}

func (m Monitor) lost() error {
	return fmt.Errorf("the monitor %s is needed at a new point, but a saved file keeps only its values; compute a branch from a point of this one, with `monitors` given again", m.Name)
}

// UnknownName is the error of a name that is none of the valid ones.
type UnknownName struct {
	What, Name string
	Valid      []string
}

func (e *UnknownName) Error() string {
	return fmt.Sprintf("there is no %s %q; there are: %s", e.What, e.Name, strings.Join(e.Valid, ", "))
}

func namesOf(list []measure) (names []string) {
	for _, m := range list {
		if !slices.Contains(names, m.name) {
			names = append(names, m.name)
		}
	}
	return names
}

func (h *shape) measure(name string, monitors []Monitor) (measure, error) {
	if p := slices.Index(h.model.Params, name); p >= 0 { // the commonest needs no list
		return slotMeasure(name, p), nil
	}
	list := h.measures(monitors)
	if i := slices.IndexFunc(list, func(m measure) bool { return m.called(name) }); i >= 0 {
		return list[i], nil
	}
	return measure{}, &UnknownName{"measure", name, namesOf(list)}
}

// builtIn finds a built-in measure that the shape is known to have, whatever names the user has taken.
func (h *shape) builtIn(field string) measure {
	m, _ := h.measure("."+field, nil)
	return m
}

// builtInAt finds the measure of a slot that users see.
func (h *shape) builtInAt(slot int) measure {
	m, _ := h.measure(h.nameOf(slot), nil)
	return m
}

// variable finds a measure that is a parameter or a slot, and so can be set.
func (h *shape) variable(name string) (measure, error) {
	list := slices.DeleteFunc(h.measures(nil), func(m measure) bool { return m.slot < 0 })
	if i := slices.IndexFunc(list, func(m measure) bool { return m.called(name) }); i >= 0 {
		return list[i], nil
	}
	return measure{}, &UnknownName{"parameter", name, namesOf(list)}
}

// requireRegular refuses to move a parameter whose being zero has lowered the order of the equations.
func (h *shape) requireRegular(slot int) error {
	if slices.Contains(h.form.Zeros, slot) {
		return fmt.Errorf("%s = 0 removes a highest derivative, so it cannot be varied from there; solve at a small %[1]s, with this solution as the `guess`", h.model.Params[slot])
	}
	return nil
}

// nameOf gives the name of a parameter or slot, or "" if users do not see it.
func (h *shape) nameOf(slot int) string {
	var name string
	switch m := h.model; {
	case slot < len(m.Params):
		return m.Params[slot]
	case slot == h.length() && h.kind == Orbit:
		name = "period"
	case slot == h.length() && h.kind == Wave:
		name = "wavelength"
	case slot == h.speed() && (h.kind == Wave || h.kind == Front):
		name = "speed"
	case slot >= m.Mean(0) && slot < m.Width() && !h.vanishes(slot) && h.kind != Front:
		name = m.MeanName((slot - m.Mean(0)) / 2)
	}
	if name != "" && slices.Contains(h.model.Params, name) {
		return "." + name
	}
	return name
}

// orNaN evaluates a measure, and gives NaN where the solution does not have it.
func (m measure) orNaN(ctx context.Context, s *Solution) (float64, error) {
	value, err := m.of(ctx, s)
	if _, undefined := errors.AsType[*Undefined](err); undefined {
		return math.NaN(), nil
	}
	return value, err
}

// Monitors gives those of the branch that the solution is on. They must not be changed.
func (s *Solution) Monitors() []Monitor {
	if s.course == nil {
		return nil
	}
	return s.course.monitors
}

// Measures lists the names that Get takes.
func (s *Solution) Measures() []string { return namesOf(s.measures(s.Monitors())) }

// Get gives a measure. The error is an *Undefined if this solution, unlike others of its kind,
// does not have it.
func (s *Solution) Get(ctx context.Context, name string) (float64, error) {
	m, err := s.measure(name, s.Monitors())
	if err != nil {
		return 0, err
	}
	return m.of(ctx, s)
}
