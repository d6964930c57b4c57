// Package wave solves
//
//	F(U, U′, U″, …; p) + c·U′ = 0 on 0 ≤ z ≤ L,    U periodic,
//
// by collocation, for a travelling wave u(x, t) = U(x − ct) of u_t = F. An integral condition fixes the phase, so
// that one of the speed c and the wavelength L follows from the other. Each conserved quantity is held at its mean.
// Positive variables may be replaced by their logarithms.
package wave

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/archive"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/essential"
	"github.com/rpslua/rpslua/engine/internal/kind"
	"github.com/rpslua/rpslua/engine/internal/periodic"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// Vector holds all unknowns, and Scale their sizes.
type (
	Vector = space.Vector
	Scale  = space.Scale
)

// Name is that of the kind.
const Name cont.Kind = "wave"

// Registration describes the kind.
var Registration = kind.Registration{
	Name:   Name,
	Labels: []cont.Label{Eckhaus},
	Codec: profile.WithMeshes(archive.Codec{
		Keys: storeKeys, Restore: restore, StoreResults: storeSideband, RestoreResults: restoreSideband, HasLength: true,
	}, true),
	Switch: switchOntoWaves,
}

var slotNames = map[model.Slot]string{model.Length: "wavelength", model.Speed: "speed"}

type formulation struct {
	collocation profile.Collocation
	// standing marks equations that hold at c = 0 only, where a variable has lost its derivative.
	standing bool
}

func withForm(m *model.Model, form *model.Form, standing bool) *formulation {
	sys := &system.System{Model: m, Form: form, Unknown: []int{m.Index(model.Speed)}, Names: slotNames}
	return &formulation{profile.Collocation{System: sys, Periodic: true}, standing}
}

// newFormulation picks the form for waves that travel, or are at rest. The two differ only if a variable is
// neither transported nor diffused.
func newFormulation(m *model.Model, roles []model.Role, params []float64, atRest bool) (*formulation, error) {
	zeros := m.Vanishing(params)
	f := withForm(m, m.Travelling(model.Periodic, roles, zeros), false)
	if atRest {
		if form := m.Travelling(model.Standing, roles, zeros); !slices.Equal(form.Orders, f.System().Form.Orders) {
			f = withForm(m, form, true)
		}
	}
	return f, profile.CheckOrders(f.System().Form)
}

func (f *formulation) Traits() cont.Traits { return cont.Traits{Kind: Name, Oscillates: true} }

func (f *formulation) System() *system.System { return f.collocation.System }

func (f *formulation) Curve(ctx context.Context, setup *cont.Setup) *arclength.Curve {
	var pins []int
	if speed := f.System().Speed(); !setup.Frees(speed) { // the sideband needs its column
		pins = []int{speed}
	}
	c, problem := f.collocation.Curve(ctx, pins, setup.Free, setup.Tol)
	problem.Phase = true
	c.Problem = colloc.NewSolver(problem)
	return c
}

func (f *formulation) Gate(free []int) cont.Gate {
	inspector := f.collocation.Gate(free)
	inspector.Further = periodic.RequireOscillation
	return inspector
}

func (f *formulation) Accept(x *Vector, scale Scale, tol float64) error {
	sys := f.System()
	if f.inFamily() {
		x.P[sys.Shift()] = scalar.Chop(x.P[sys.Shift()], noDamping(tol)*scale.P[sys.Shift()])
	} else {
		profile.ChopSpeed(sys, x, scale, tol)
	}
	if f.standing && math.Abs(x.P[sys.Speed()]) > tol*scale.P[sys.Speed()] {
		return errors.New("the standing wave begins to travel; compute it afresh with a `speed_guess`")
	}
	return periodic.RequirePeriod(sys, x)
}

func (f *formulation) Fit(setup *cont.Setup, x *Vector) *Vector {
	return periodic.Symmetric(setup, x, x.P[f.System().Speed()] != 0)
}

func (f *formulation) Start(l *cont.Locator, p *cont.Point) (*cont.Point, error) {
	return periodic.Start(l, p)
}

// Unknowns gives the one of wavelength and speed that follows. In a family neither does.
func (f *formulation) Unknowns(set []int, hold string) ([]int, error) {
	sys := f.System()
	length, speed := slices.Contains(set, sys.Length()), slices.Contains(set, sys.Speed())
	switch {
	case f.inFamily():
		return sys.Unknown, nil
	case length && speed:
		return nil, errors.New("wavelength and speed determine each other, so only one can be set")
	case hold != "" && (length || speed):
		return nil, fmt.Errorf("as the %s varies, the other of wavelength and speed must follow, so nothing can be held; leave `hold` out",
			sys.NameOf(set[0]))
	case hold == "speed" || speed:
		return []int{sys.Length()}, nil
	}
	return sys.Unknown, nil
}

func (f *formulation) Held(parent *cont.Setup) string {
	sys := f.System()
	if parent.Formulation.Traits().Kind == Name && parent.Primary.Slot != sys.Length() && !parent.Frees(sys.Speed()) {
		return "speed"
	}
	return ""
}

func (f *formulation) Measures() []cont.Measure { return measures(f.System(), f.hasSideband()) }

// measures lists those of waves, and of their onsets.
func measures(sys *system.System, hasSideband bool) []cont.Measure {
	wavenumber := func(s *cont.Solution) (float64, error) { return 2 * math.Pi / s.Slot(model.Length), nil }
	tabled := func(*cont.Setup) bool { return hasSideband }
	return []cont.Measure{
		cont.SlotMeasure("wavelength", sys.Length()),
		cont.SlotMeasure("speed", sys.Speed()),
		cont.CheapMeasure("period", period).Untabled(),
		cont.CheapMeasure("wavenumber", wavenumber).Untabled(),
		cont.CostlyMeasure("group_velocity", groupVelocity).TabledIf(tabled),
		cont.CostlyMeasure(diffusionField, phaseDiffusion).TabledIf(tabled),
		essential.MaxGrowth(),
	}
}

// period is that in time, at a fixed place.
func period(s *cont.Solution) (float64, error) {
	if s.Slot(model.Speed) == 0 {
		return 0, report.Lacks("period", "the wave stands still")
	}
	return s.Slot(model.Length) / math.Abs(s.Slot(model.Speed)), nil
}

func (f *formulation) Tests(l *cont.Locator) (tests cont.Tests) {
	if !l.Setup.Ordinary() {
		return tests
	}
	endIfHalved := func(event, before, after *cont.Point) *cont.Point {
		if _, halves := periodic.Halves(l, event, before, after); halves {
			event.End = string(event.Label())
		}
		return event
	}
	tests.BranchPoints = &cont.BranchPoints{Touches: true, EvenPivots: true, Confirm: true, Then: endIfHalved}
	if f.hasSideband() {
		tests.Late = []*cont.TestFunction{eckhausTest(l, false), eckhausTest(l, true)}
	}
	return tests
}

func (f *formulation) Watch(s *cont.Stepper) cont.Watch {
	watch := periodic.Watch(s, onsetOf(f.System().Model))
	watch.Search = peakSearchOf(s)
	return watch
}

func (f *formulation) Define(c *cont.Condition) *cont.Equation {
	switch c.Measure.Field {
	case essential.GrowthField:
		return peakEquation(c)
	case diffusionField:
		return f.diffusionEquation(c)
	}
	return nil
}

func (f *formulation) Signature(x *Vector, sizes []float64) []float64 {
	return cont.Moments(x, sizes, cont.Skewness)
}

func (f *formulation) View(s *cont.Solution) cont.View {
	return f.collocation.View(s, 0, s.Slot(model.Length))
}

// Stable spares the whole spectrum if the sideband is clearly unstable.
func (f *formulation) Stable(ctx context.Context, s *cont.Solution) (bool, error) {
	if band, err := sidebandOf(ctx, s); err == nil && band.diffusion < -band.uncertainty(s.Tol) {
		return false, nil
	}
	return essential.Stable(ctx, s)
}

func (f *formulation) Review(ctx context.Context, half *cont.HalfBranch) (remedy string) {
	profile.WarnOfJumps(ctx, half)
	return periodic.Remedy(half.Last())
}
