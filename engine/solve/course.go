package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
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

// Options says which branch is wanted. Zero values are defaults, or are inherited from the branch
// that a point is on.
type Options struct {
	// Vary is a parameter, "wavelength" or "speed". Hold names which of these two a wave keeps.
	Vary, Hold string
	Direction  Direction
	Bounds     []Bound
	Monitors   []Monitor
	// OnStep is told of each new solution, and ends that direction by returning false.
	OnStep func(*Solution) (bool, error)
	// Stability watches the whole spectrum of a wave or uniform state.
	Stability bool
	// MaxSteps counts in each direction.
	MaxSteps int
	// Step is the first change of the varied quantity, and MaxStep the largest.
	Step, MaxStep float64
	Tol           float64
}

// course says what moves along a branch and what holds. It is immutable once it is walked.
type course struct {
	*shape
	// moving lists the parameters and slots that are unknown, the varied one among them.
	moving     []int
	vary       measure
	conditions []*condition
	bounds     []Bound
	monitors   []Monitor
	tol        float64
	stability  bool
	// hasty marks a course of which only the end is wanted.
	hasty bool
	// homoclinic marks a course whose period stands for infinity.
	homoclinic bool
	// inherited holds the scales that parameters had on the branch from which this one starts.
	inherited map[int]float64
}

// newCourse applies options to a course that knows what moves, with the bounds and monitors of a
// parent, if there is one.
func newCourse(h *shape, moving []int, vary measure, o Options, from *Solution, parent *course) (*course, error) {
	c := &course{shape: h, moving: moving, vary: vary, monitors: o.Monitors, tol: o.Tol, stability: o.Stability, inherited: from.scalesOnBranch()}
	if err := o.check(); err != nil {
		return nil, err
	}
	if c.tol == 0 {
		c.tol = from.tol
	}
	if err := h.requireRegular(vary.slot); err != nil {
		return nil, err
	}
	for _, monitor := range o.Monitors {
		if slices.Contains(slices.Concat(h.model.Vars, h.model.Params), monitor.Name) {
			return nil, fmt.Errorf("a monitor cannot be called %q, which is a variable or a parameter; give it another name", monitor.Name)
		}
	}
	if parent != nil && c.monitors == nil {
		c.monitors = slices.DeleteFunc(slices.Clone(parent.monitors), func(m Monitor) bool { return m.Value == nil })
	}
	if vary.field != "" { // a monitor may have taken its name
		c.vary, _ = h.measure("."+vary.field, c.monitors)
	}
	for _, bound := range o.Bounds {
		if bound.Name == "" {
			bound.Name = c.vary.name
		}
		m, err := h.measure(bound.Name, c.monitors)
		if err != nil {
			return nil, err
		}
		bound.Name = m.name
		c.bounds = append(c.bounds, bound)
	}
	for i := 0; parent != nil && i < len(parent.bounds); i++ {
		bound := parent.bounds[i]
		switch _, err := h.measure(bound.Name, c.monitors); {
		case slices.ContainsFunc(c.bounds, func(b Bound) bool { return b.Name == bound.Name }):
		case err == nil:
			c.bounds = append(c.bounds, bound)
		case slices.ContainsFunc(parent.monitors, func(m Monitor) bool { return m.Name == bound.Name && m.Value == nil }):
			return nil, Monitor{Name: bound.Name}.lost()
		}
	}
	return c, nil
}

// plainCourse is that of the solutions of a shape as one quantity varies.
func plainCourse(h *shape, o Options, from *Solution, parent *course) (*course, error) {
	if o.Vary == "" && parent != nil {
		o.Vary = parent.vary.name
		if o.Hold == "" && h.kind == Wave && parent.kind == Wave && !h.kinematic(parent.vary.slot) && !slices.Contains(parent.moving, h.speed()) {
			o.Hold = "speed"
		}
	}
	vary, err := h.variable(o.Vary)
	if err != nil {
		return nil, err
	}
	moving := slices.Clone(h.unknown)
	switch {
	case h.kind != Wave && o.Hold != "":
		return nil, errors.New("`hold` is for waves")
	case h.inFamily(): // it holds both wavelength and speed, unless one is varied
	case h.kind == Wave && o.Hold != "" && h.kinematic(vary.slot):
		return nil, fmt.Errorf("as the %s varies, the other of wavelength and speed must follow, so nothing can be held; leave `hold` out", vary.name)
	case h.kind == Wave && o.Hold == "speed" || h.kind == Wave && vary.slot == h.speed():
		moving = []int{h.length()}
	case slices.Contains(moving, vary.slot):
		return nil, fmt.Errorf("%s is solved for, so it cannot be varied; vary another parameter, and bound %[1]s in `range`", vary.name)
	}
	return newCourse(h, with(moving, vary.slot), vary, o, from, parent)
}

// keeps finds the condition with a label.
func (c *course) keeps(label Label) *condition {
	if i := slices.IndexFunc(c.conditions, func(c *condition) bool { return c.label == label }); i >= 0 {
		return c.conditions[i]
	}
	return nil
}

// reshaped returns the course for another shape, with that shape's unknowns.
func (c *course) reshaped(h *shape) *course {
	other := *c
	other.shape = h
	other.moving = append(slices.DeleteFunc(slices.Clone(c.moving), func(p int) bool { return slices.Contains(c.unknown, p) }), h.unknown...)
	return &other
}

// noise is the rounding error of the conditions, which grows with each difference of a difference.
func (c *course) noise() float64 {
	noise := 0.0
	for _, condition := range c.conditions {
		noise = max(noise, 1e-14)
		if condition.parent != nil {
			noise = max(noise, condition.parent.slopeNoise())
		} else if condition.onPeak(c.shape) {
			noise = max(noise, 1e-12)
		}
	}
	return noise
}

// slopeNoise is the rounding error of the tangent.
func (c *course) slopeNoise() float64 {
	noise := c.noise()
	if c.kind == Front || c.flat && c.periodic() || c.forced() {
		noise = max(noise, 1e-15)
	}
	return math.Cbrt(noise * noise)
}

func (c *course) newCurve(ctx context.Context) *arclength.Curve {
	curve := c.withoutInvaders().curve(ctx, c.moving, c.tol)
	curve.Noise, curve.Glides = c.noise(), c.kind == Orbit && !c.flat && !c.forced()
	if c.kind == BVP && !c.hasty {
		curve.Probe = curve.Problem.(*colloc.Solver).Probe
	}
	for _, condition := range c.conditions {
		curve.Constraints = append(curve.Constraints, condition.constraint(ctx, c))
	}
	return curve
}

// at makes a solution of the course, which need not lie on its curve.
func (c *course) at(x *vector) *Solution {
	s := c.solution(x, c.tol)
	s.course = c
	return s
}

// names reports whether a name means a parameter or slot.
func (c *course) names(name string, slot int) bool {
	own := c.nameOf(slot)
	taken := slices.ContainsFunc(c.monitors, func(m Monitor) bool { return m.Name == own })
	return own != "" && (name == own && !taken || name == "."+own && slot >= len(c.model.Params))
}

// interval gives the bounds of a parameter or slot.
func (c *course) interval(slot int) (low, high float64) {
	for _, bound := range c.bounds {
		if c.names(bound.Name, slot) {
			return bound.Low, bound.High
		}
	}
	return math.Inf(-1), math.Inf(1)
}

// startScale measures a parameter against its own size, or against its scale on the branch from which
// this one starts, unless its range is narrower or it is next to nothing in a range that holds zero.
func (c *course) startScale(x *vector, free []int) sizes {
	const nextToNothing, finest = 1e-6, 1e-6 // shares of the range, and of the value
	natural, given := sync.OnceValue(func() sizes { return c.naturalScale(x, free, nil) }), map[int]float64{}
	for _, p := range c.moving {
		low, high := c.interval(p)
		value, width := math.Abs(x.P[p]), high-low
		size := max(value, c.inherited[p])
		if math.IsInf(width, 0) && size == value { // that is the natural scale
			continue
		}
		if c.settable(p) && size > 0 && size < width/10 {
			size = max(size, min(natural().P[p], width/10))
		}
		switch {
		case math.IsInf(width, 0):
			given[p] = size
		case low <= 0 && high >= 0 && size < nextToNothing*width:
			given[p] = width / 10
		case c.hasty:
			given[p] = size
		default:
			given[p] = max(min(size, width), finest*value)
		}
	}
	scale := c.naturalScale(x, free, given)
	dense.Scale(scale.Var, c.zoom(x, scale))
	return scale
}

// scalesOnBranch gives those of the parameters that move along the solution's branch, if it is on one.
func (s *Solution) scalesOnBranch() map[int]float64 {
	scales := map[int]float64{}
	for i := 0; s.course != nil && s.node != nil && i < len(s.course.moving); i++ {
		if p := s.course.moving[i]; s.settable(p) {
			scales[p] = s.node.Scale.P[p]
		}
	}
	return scales
}

// requireInside refuses a start beyond the bounds.
func (c *course) requireInside(ctx context.Context, s *Solution) error {
	for _, bound := range c.bounds {
		m, _ := c.measure(bound.Name, c.monitors)
		value, err := m.orNaN(ctx, s)
		if err != nil {
			return err
		}
		if slack := c.tol * math.Abs(value); value < bound.Low-slack || value > bound.High+slack {
			return fmt.Errorf("the start, where %s = %.10g, is outside the range {%g, %g}; widen `range`, or use :move_to first", bound.Name, value, bound.Low, bound.High)
		}
	}
	return nil
}
