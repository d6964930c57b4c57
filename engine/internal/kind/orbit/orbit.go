// Package orbit solves
//
//	u′ = T·f(u, p, T·s) on 0 ≤ s ≤ 1,    u(1) = u(0),
//
// by collocation, for a periodic orbit and its period T. If f holds no time, an integral condition fixes the phase.
// Otherwise T is a period of f. Positive variables may be replaced by their logarithms.
package orbit

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/archive"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/kind"
	"github.com/rpslua/rpslua/engine/internal/periodic"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// Vector holds all unknowns, and Scale their sizes.
type (
	Vector = space.Vector
	Scale  = space.Scale
)

// Name is that of the kind.
const Name cont.Kind = "orbit"

// Registration describes the kind.
var Registration = kind.Registration{
	Name:   Name,
	Labels: []cont.Label{stability.PeriodDoubling, stability.Torus, stability.Resonance, periodic.Homoclinic},
	Codec:  profile.WithMeshes(archive.Codec{Keys: storeKeys, Restore: restore, HasLength: true}, true),
	Switch: switchOntoOrbits,
}

var slotNames = map[model.Slot]string{model.Length: "period"}

type formulation struct {
	collocation profile.Collocation
	// forced says that the equations hold the time.
	forced bool
}

func newFormulation(m *model.Model, roles []model.Role) *formulation {
	sys := &system.System{Model: m, Form: m.Orbit(roles), Unknown: []int{m.Index(model.Length)}, Names: slotNames}
	forced := m.Uses(expr.T)
	return &formulation{profile.Collocation{System: sys, Periodic: true, Explicit: forced}, forced}
}

// keys are part of the stored format.
type keys struct {
	Onset bool `json:"flat,omitempty"`
}

func storeKeys(f cont.Formulation) json.RawMessage { return archive.Encode(keys{f.Traits().Algebraic}) }

func restore(m *model.Model, common archive.Formulation, own json.RawMessage) cont.Formulation {
	archive.Require(m.Kind == model.ODE || m.Kind == model.PDE, "the kind of a solution")
	archive.Require(!slices.Contains(common.Roles, model.Absent), "a list of variables")
	if archive.Decode[keys](own, "the kind of a solution").Onset {
		return newOnsets(m)
	}
	return newFormulation(m, common.Roles)
}

func (f *formulation) Traits() cont.Traits {
	return cont.Traits{Kind: Name, Differenced: f.forced, Oscillates: true}
}

func (f *formulation) System() *system.System { return f.collocation.System }

func (f *formulation) Curve(ctx context.Context, setup *cont.Setup) *arclength.Curve {
	c, problem := f.withoutInvaders(setup).collocation.Curve(ctx, nil, setup.Free, setup.Tol)
	problem.Phase = !f.forced
	c.Problem = colloc.NewSolver(problem)
	if f.forced {
		c.Constraints = append(c.Constraints, forcing{f.System()}.periodConstraint())
	} else {
		c.MovingMesh = profile.MovingMesh
	}
	return c
}

func (f *formulation) Gate(free []int) cont.Gate {
	inspector := f.collocation.Gate(free)
	inspector.Further = periodic.RequireOscillation
	if f.forced {
		inspector.Further = forcing{f.System()}.requirePeriod
	}
	return inspector
}

func (f *formulation) Accept(x *Vector, _ Scale, _ float64) error {
	return periodic.RequirePeriod(f.System(), x)
}

func (f *formulation) Fit(setup *cont.Setup, x *Vector) *Vector {
	if f.forced {
		return x
	}
	return periodic.Symmetric(setup, x, true)
}

func (f *formulation) Start(l *cont.Locator, p *cont.Point) (*cont.Point, error) {
	return periodic.Start(l, p)
}

func (f *formulation) Measures() []cont.Measure {
	return []cont.Measure{cont.SlotMeasure("period", f.System().Length())}
}

func (f *formulation) Tests(l *cont.Locator) (tests cont.Tests) {
	setup, n := l.Setup, len(f.System().Model.Vars)
	if setup.Tracks() == stability.Torus {
		return stability.TorusTests(l)
	}
	if !setup.Ordinary() {
		return tests
	}
	then := func(event, before, after *cont.Point) *cont.Point { return f.endIfHalved(l, event, before, after) }
	tests.BranchPoints = &cont.BranchPoints{NoPairs: true, EvenPivots: true, Then: then}
	if !setup.Frees(f.System().Length()) { // with the period held, the multipliers mark no bifurcation of the curve
		return tests
	}
	if n > 1 {
		tests.Early = append(tests.Early, multipliers.TongueTest(l))
	}
	tests.Late = multipliers.Tests(l, n)
	return tests
}

func (f *formulation) Watch(s *cont.Stepper) cont.Watch {
	setup := s.Locator.Setup
	if !f.forced {
		return periodic.Watch(s, onsetOf(setup))
	}
	watch := cont.Watch{Signs: s.Locator.SignTests()}
	if len(setup.Conditions) > 0 {
		watch.FindEnd = forcing{f.System()}.endIfFaded(setup.Tol)
	}
	return watch
}

func (f *formulation) Define(c *cont.Condition) *cont.Equation {
	if c.Variable > 0 {
		return invasionEquation(c.Variable - 1)
	}
	return multipliers.Define(c)
}

func (f *formulation) Signature(x *Vector, sizes []float64) []float64 {
	return cont.Moments(x, sizes, cont.Skewness)
}

func (f *formulation) View(s *cont.Solution) cont.View {
	return f.collocation.View(s, 0, s.Slot(model.Length))
}

func (f *formulation) Stable(ctx context.Context, s *cont.Solution) (bool, error) {
	return stable(ctx, s)
}

func (f *formulation) Exponents(ctx context.Context, s *cont.Solution) ([]complex128, error) {
	return allExponents(ctx, s)
}

func (f *formulation) Review(ctx context.Context, half *cont.HalfBranch) (remedy string) {
	profile.WarnOfJumps(ctx, half)
	for setup, p := range half.All() {
		if spectrum, known := floquetSpectra.Known(p.Solution); known && spectrum.canard && spectrum.vague() {
			report.Warn(ctx, "from %s on, some orbits are too stiff for their multipliers to be resolved, "+
				"so that special points may be missing", setup.Describe(p.X()))
			break
		}
	}
	return periodic.Remedy(half.Last())
}
