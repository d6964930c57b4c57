// Package front solves
//
//	F(U, U′, U″, …; p) + c·U′ = 0 on the line,    U → uniform states as z → ±∞,
//
// by collocation, for a front or pulse u(x, t) = U(x − ct) of u_t = F, and its speed c. The line is cut to a domain
// that is fitted to the tails, and projection conditions hold at its ends. An integral condition fixes the phase.
// Into an unstable state the front is the selected one, pushed or pulled, unless its speed is prescribed.
package front

import (
	"context"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/archive"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/essential"
	"github.com/rpslua/rpslua/engine/internal/kind"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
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
const Name cont.Kind = "front"

// Registration describes the kind.
var Registration = kind.Registration{
	Name:   Name,
	Labels: []cont.Label{PushedPulled},
	Codec:  profile.WithMeshes(archive.Codec{Keys: storeKeys, Restore: restore}, false),
}

// The ends of a front.
const (
	left = iota
	right
)

// outward is the sign of z at an end.
func outward(end int) float64 { return float64(2*end - 1) }

// selection says what fixes the speed.
type selection int

const (
	// bistable: each tail takes as many of the fastest-decaying modes as make the problem well posed.
	bistable selection = iota
	// pushed: of the two modes of the invaded state, the leading tail takes the steeper, Decay.
	pushed
	// pulled: it takes both, and the speed makes them equal.
	pulled
	// prescribed: it takes both, and the speed is given.
	prescribed
	// evolving: the ends absorb, as they must while the front is frozen.
	evolving
)

// After the model's slots, a solution holds the two end states and the exponent of the leading tail's other mode.
type formulation struct {
	system    *system.System
	selection selection
	// lead is the end that is invaded.
	lead int
	// excluded counts the modes that each end rules out when the speed is unknown.
	excluded [2]int
	// parity is 1 or −1 for a pulse that is held even or odd, and otherwise 0.
	parity int
}

// newFormulation has as yet no count of the modes that are excluded.
func newFormulation(m *model.Model, roles []model.Role, zeros []int) (*formulation, error) {
	sys := &system.System{
		Model: m, Form: m.Travelling(model.Unbounded, roles, zeros),
		Names: map[model.Slot]string{model.Speed: "speed"}, Extra: 2*len(m.Vars) + 1, Unbounded: true,
	}
	return (&formulation{system: sys}).selecting(evolving, right), profile.CheckOrders(sys.Form)
}

// selecting returns the formulation with another selection.
func (f *formulation) selecting(selection selection, lead int) *formulation {
	other := *f
	other.selection = selection
	other.lead = lead
	switch selection {
	case pushed:
		other.system = f.system.Solving(f.system.Speed(), f.decay())
	case prescribed:
		other.system = f.system.Solving()
	default:
		other.system = f.system.Solving(f.system.Speed())
	}
	return &other
}

// selected reports whether the leading tail fixes the speed.
func (f *formulation) selected() bool { return f.selection == pushed || f.selection == pulled }

// decay is the position of the exponent of the leading tail's steep mode, and partner that of the other.
func (f *formulation) decay() int { return f.system.Model.Index(model.Decay) }

func (f *formulation) partner() int { return f.system.Width() - 1 }

// states gives those of the ends, which share the storage of the slots.
func (f *formulation) states(p []float64) [][]float64 {
	m := f.system.Model
	return [][]float64{p[m.Width():][:len(m.Vars)], p[m.Width()+len(m.Vars):][:len(m.Vars)]}
}

// isPulse reports whether both ends are one state.
func (f *formulation) isPulse(p []float64) bool {
	ends := f.states(p)
	return slices.Equal(ends[left], ends[right])
}

func (f *formulation) collocation() profile.Collocation { return profile.Collocation{System: f.system} }

func (f *formulation) Traits() cont.Traits {
	return cont.Traits{Kind: Name, Differenced: true, Delicate: true}
}

func (f *formulation) System() *system.System { return f.system }

func (f *formulation) Curve(ctx context.Context, setup *cont.Setup) *arclength.Curve {
	free := setup.Free
	if f.parity != 0 {
		free = system.With(free, f.system.Unfolding())
	}
	c, problem := f.collocation().Curve(ctx, nil, free, setup.Tol)
	problem.Phase = true
	if f.parity != 0 {
		problem.Tilted = true
		c.Constraints = append(c.Constraints, f.centringCondition())
	}
	c.Problem = newProjection(f, problem)
	return c
}

func (f *formulation) Accept(x *Vector, scale Scale, tol float64) error {
	profile.ChopSpeed(f.system, x, scale, tol)
	return f.refreshEnds(x)
}

func (f *formulation) Measures() []cont.Measure {
	return []cont.Measure{cont.SlotMeasure("speed", f.system.Speed()), essential.MaxGrowth()}
}

func (f *formulation) Tests(l *cont.Locator) (tests cont.Tests) {
	if f.selected() && l.Setup.Keeps(PushedPulled) == nil {
		tests.Early = append(tests.Early, f.pushedPulledTest(l))
	}
	return tests
}

// Watch has a test of signs only if the speed is given. A tail is always near zero, so otherwise only the gate tells.
func (f *formulation) Watch(s *cont.Stepper) cont.Watch {
	watch := cont.Watch{
		CheckStep: func(_, next *cont.Point) error { return f.at(next.X(), next.Solution.Tol).checkDomain() },
		FindEnd:   func(here *cont.Point) error { return f.watchDomain(s, here) },
	}
	if f.selection == prescribed && f.system.Signed() != nil {
		margin := func(p *cont.Point) (float64, error) { return shapeOf(p.Solution).monotonicity() }
		watch.Signs = append(watch.Signs, cont.SignTest(margin))
	}
	return watch
}

// Signature is (∫u′² · ∫q²)^(1/6) for each variable, where q = (u − left)(u − right) vanishes at both ends.
// That has no unit of length, and grows with every crest.
func (f *formulation) Signature(x *Vector, sizes []float64) []float64 {
	ends, mesh, slopes := f.states(x.P), colloc.MeshOf(x), make([]float64, x.Count())
	moments := x.Mean(func(v int, value, _ float64) float64 {
		q := (value - ends[left][v]) * (value - ends[right][v]) / (sizes[v] * sizes[v])
		return q * q
	})
	for v := range moments {
		mesh.AtPoints(slopes, x.U, v, 1)
		steepness := mesh.Mean(slopes, v, func(_ int, slope, _ float64) float64 { return slope * slope })
		moments[v] = math.Pow(moments[v]*steepness/(sizes[v]*sizes[v]), 1.0/6)
	}
	return moments
}

var middles cont.Result[float64]

// View puts z = 0 at the middle.
func (f *formulation) View(s *cont.Solution) cont.View {
	middle, _ := middles.Get(s, func() (float64, error) { return f.findMiddle(s.X), nil })
	return f.collocation().View(s, -middle*s.Slot(model.Length), s.Slot(model.Length))
}

func (f *formulation) Stable(context.Context, *cont.Solution) (bool, error) {
	return false, report.Lacks("stability", "the point spectrum of a front is not computed")
}

func (f *formulation) Operators(ctx context.Context, s *cont.Solution, w essential.Window) ([]essential.Part, error) {
	return essential.OfStates(ctx, s, w, s.Slot(model.Speed), slices.CompactFunc(f.states(s.X.P), slices.Equal)...)
}

func (f *formulation) Review(ctx context.Context, half *cont.HalfBranch) (remedy string) {
	if !shapeOf(half.Last()).warnIfCut(ctx) {
		shapeOf(half.First()).warnIfCut(ctx)
	}
	profile.WarnOfJumps(ctx, half)
	return ""
}

// Ends gives the uniform states that a front joins, or nil for other solutions.
func Ends(s *cont.Solution) [][]float64 {
	if f, is := s.Formulation.(*formulation); is {
		return f.states(slices.Clone(s.X.P))
	}
	return nil
}
