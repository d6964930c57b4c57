// Package bvp solves the boundary value problem
//
//	u′ = f(u, p, x) on a ≤ x ≤ b,    g(u(a), u(b), p) = 0,    ∫ h(u, p, x) dx = 0,
//
// by collocation, for u and as many parameters as there are conditions to spare.
package bvp

import (
	"context"
	"encoding/json"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/archive"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/kind"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// Vector holds all unknowns.
type Vector = space.Vector

// Name is that of the kind.
const Name cont.Kind = "bvp"

// Registration describes the kind.
var Registration = kind.Registration{Name: Name, Codec: profile.WithMeshes(archive.Codec{Restore: restore}, false)}

type formulation struct{ collocation profile.Collocation }

func newFormulation(m *model.Model, free []int) *formulation {
	sys := &system.System{Model: m, Form: m.Interior(), Unknown: free, Boundary: m.Ends(), BoundaryValues: endValues}
	return &formulation{profile.Collocation{System: sys, Explicit: m.Uses(expr.X) || expr.Uses(m.Integrands, expr.X)}}
}

func restore(m *model.Model, common archive.Formulation, _ json.RawMessage) cont.Formulation {
	archive.Require(m.Kind == model.BVP, "the kind of a solution")
	archive.Require(checkCount(m, common.Unknown) == nil, "the count of conditions")
	return newFormulation(m, common.Unknown)
}

// endValues gives the state at the left end, followed by that at the right.
func endValues(x *Vector) []float64 {
	mesh := colloc.MeshOf(x)
	return slices.Concat(mesh.AtNode(x.U, 0), mesh.AtNode(x.U, mesh.Intervals()))
}

func (f *formulation) Traits() cont.Traits { return cont.Traits{Kind: Name} }

func (f *formulation) System() *system.System { return f.collocation.System }

func (f *formulation) Curve(ctx context.Context, setup *cont.Setup) *arclength.Curve {
	c, problem := f.collocation.Curve(ctx, nil, setup.Free, setup.Tol)
	problem.Boundary = newConditions(f.System().Boundary, c.Free)
	solver := colloc.NewSolver(problem)
	c.Problem = solver
	if !setup.EndpointOnly {
		c.Probe = solver.Probe
	}
	return c
}

func (f *formulation) Gate(free []int) cont.Gate { return f.collocation.Gate(free) }

func (f *formulation) Measures() []cont.Measure { return nil }

func (f *formulation) Tests(l *cont.Locator) cont.Tests {
	if !l.Setup.Ordinary() {
		return cont.Tests{}
	}
	return cont.Tests{
		Early:        []*cont.TestFunction{cont.Sentinel(stiffness)},
		BranchPoints: &cont.BranchPoints{Touches: true, Exponential: true},
	}
}

// stiffness is the reciprocal of the response to a forcing, with the determinant's sign. Its dips show close pairs
// of branch points where the determinant's own size depends on the mesh, as it does where solutions of the
// linearised equations grow too fast to be resolved.
func stiffness(p *cont.Point) (float64, error) {
	n := p.Node()
	if n.Compliance == 0 || n.Det.PivotRatio < cont.SingularPivots {
		return math.NaN(), nil
	}
	return n.Det.Sign / n.Compliance, nil
}

func (f *formulation) Watch(s *cont.Stepper) cont.Watch {
	return cont.Watch{Signs: s.Locator.SignTests()}
}

// Signature weights the two ends differently, which tells mirror images apart.
func (f *formulation) Signature(x *Vector, sizes []float64) []float64 {
	return cont.Moments(x, sizes, func(departure, place float64) float64 { return departure * math.Exp(2*place) })
}

func (f *formulation) View(s *cont.Solution) cont.View {
	interval := s.Model().Interval
	return f.collocation.View(s, interval[0], interval[1]-interval[0])
}

func (f *formulation) Stable(context.Context, *cont.Solution) (bool, error) {
	return false, report.Lacks("stability", "a boundary value problem has no time")
}

func (f *formulation) Review(ctx context.Context, half *cont.HalfBranch) (remedy string) {
	profile.WarnOfJumps(ctx, half)
	return ""
}
