// Package fixedpoint solves
//
//	f(u_j, p) = u_(j+1) for j = 0, …, k − 1,    u_k = u_0,
//
// for a cycle of period k of an iterated map, which for k = 1 is a fixed point. All points are unknowns, so that a
// long and very unstable cycle is as well conditioned as a short one. The package also iterates maps.
package fixedpoint

import (
	"context"
	"encoding/json"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/archive"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/flow"
	"github.com/rpslua/rpslua/engine/internal/gate"
	"github.com/rpslua/rpslua/engine/internal/kind"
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

// Name is that of the kind, and Map that of its models, whose rates are f.
const (
	Name cont.Kind  = "fixed_point"
	Map  model.Kind = "map"
)

// Registration describes the kind.
var Registration = kind.Registration{
	Name:     Name,
	Labels:   []cont.Label{stability.PeriodDoubling, stability.Torus, stability.Resonance},
	Codec:    archive.Codec{Keys: storeKeys, Restore: restore, RestoreSpace: restoreSpace},
	Switch:   switchAtDoubling,
	Dynamics: &flow.Dynamics{Model: Map, Start: startIterating, Restore: restoreIterates},
}

type formulation struct {
	// system has f(u) − u, whose terms give the scales of the unknowns.
	system *system.System
	// link is f(u) − v, with v as further variables.
	link   *expr.System
	period int
}

func newFormulation(m *model.Model, period int) *formulation {
	n := len(m.Vars)
	less := func(first int) *expr.System {
		g := expr.NewGraph()
		equations := g.Substitute(m.Rates, expr.Substitution{})
		for v := range equations {
			equations[v] = g.Sub(equations[v], g.Var(first+v, 0))
		}
		return expr.NewSystem(g, equations, make([]int, first+n))
	}
	form := &model.Form{System: less(0), Orders: make([]int, n), Roles: make([]model.Role, n)}
	return &formulation{system: &system.System{Model: m, Form: form}, link: less(n), period: period}
}

// withPeriod gives the formulation of the same map's cycles of another period.
func (f *formulation) withPeriod(period int) *formulation {
	return &formulation{system: f.system, link: f.link, period: period}
}

// keys are part of the stored format.
type keys struct {
	Period int `json:"period"`
}

func storeKeys(f cont.Formulation) json.RawMessage {
	return archive.Encode(keys{f.(*formulation).period})
}

func restore(m *model.Model, _ archive.Formulation, own json.RawMessage) cont.Formulation {
	period := archive.Decode[keys](own, "the period of a cycle").Period
	archive.Require(m.Kind == Map, "the kind of a solution")
	archive.Require(period >= 1 && period <= LongestPeriod, "the period of a cycle")
	return newFormulation(m, period)
}

func restoreSpace(_ *archive.Reader, f cont.Formulation, _ json.RawMessage) space.Space {
	return spaceOf(len(f.System().Model.Vars), f.(*formulation).period)
}

func (f *formulation) Traits() cont.Traits {
	return cont.Traits{Kind: Name, Algebraic: true, Pointwise: true, Extended: f.period > 1}
}

func (f *formulation) System() *system.System { return f.system }

func (f *formulation) Curve(ctx context.Context, setup *cont.Setup) *arclength.Curve {
	c := f.system.NewCurve(ctx, nil, setup.Free, setup.Tol)
	c.Problem = newProblem(f.system.Model.Kinetics().System, f.period, c.Free, f.system.Unfolded(c.Free))
	return c
}

// Gate checks that each point is mapped to the next.
func (f *formulation) Gate(free []int) cont.Gate {
	link, inspector := gate.New(f.link, free, false), gate.NewInspector(f.system, f.system.Form.System, free, false)
	inspector.Equations = func(x *Vector, allowed gate.Allowance) (worst gate.Verdict) {
		allowed.Var = slices.Repeat(allowed.Var, 2)
		for j := range f.period {
			verdict := link.State(slices.Concat(point(x, j), point(x, j+1)), x.P, allowed)
			if !verdict.Passed() {
				return verdict
			}
			if verdict.Excess > worst.Excess {
				worst = verdict
			}
		}
		return worst
	}
	return inspector
}

func (f *formulation) Measures() []cont.Measure {
	return []cont.Measure{cont.CheapMeasure("period", func(*cont.Solution) (float64, error) { return float64(f.period), nil })}
}

func (f *formulation) Tests(l *cont.Locator) (tests cont.Tests) {
	if l.Setup.Tracks() == stability.Torus {
		return stability.TorusTests(l)
	}
	if !l.Setup.Ordinary() {
		return tests
	}
	then := func(event, before, after *cont.Point) *cont.Point { return f.endIfHalved(l, event, before, after) }
	tests.BranchPoints = &cont.BranchPoints{EvenPivots: true, Then: then}
	n := len(f.system.Model.Vars)
	if n > 1 {
		tests.Early = append(tests.Early, multipliers.TongueTest(l))
	}
	tests.Late = multipliers.Tests(l, n)
	return tests
}

func (f *formulation) Watch(s *cont.Stepper) cont.Watch {
	return cont.Watch{Signs: s.Locator.SignTests()}
}

func (f *formulation) Define(c *cont.Condition) *cont.Equation { return multipliers.Define(c) }

func (f *formulation) Signature(x *Vector, sizes []float64) []float64 {
	return cont.Moments(x, sizes, cont.Skewness)
}

// View shows one turn, with the first point at both ends.
func (f *formulation) View(s *cont.Solution) cont.View {
	period := float64(f.period)
	return cont.View{
		To:     period,
		Places: func() []float64 { return wholeNumbers(0, period) },
		At: func(t float64) []float64 {
			j := int(math.Mod(math.Round(t), period))
			return slices.Clone(point(s.X, j+f.period))
		},
	}
}

func (f *formulation) Stable(ctx context.Context, s *cont.Solution) (bool, error) {
	values, err := exponents(ctx, s)
	return err == nil && real(values[0]) < -stability.ExponentTols*s.Tol, err
}

func (f *formulation) Exponents(ctx context.Context, s *cont.Solution) ([]complex128, error) {
	values, err := exponents(ctx, s)
	return slices.Clone(values), err
}
