package orbit

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/kind/equilibrium"
	"github.com/rpslua/rpslua/engine/internal/periodic"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

// switchOntoOrbits follows those that leave a Hopf point, or a period doubling.
func switchOntoOrbits(ctx context.Context, s *cont.Solution, o cont.Options) (*cont.Branch, error) {
	switch f := s.Formulation.(type) {
	case *onsets:
		return switchAtOnset(ctx, s, s.Fresh(), o)
	case *formulation:
		if s.Holds(stability.PeriodDoubling) != nil {
			return f.switchAtDoubling(ctx, s, o)
		}
	}
	if s.Kind() != equilibrium.Name || s.Holds(stability.Hopf) == nil {
		return nil, nil
	}
	period, err := equilibrium.HopfPeriod(s)
	if err != nil {
		return nil, errors.New("the frequency is zero at a Bogdanov–Takens point; switch from a Hopf point beside it")
	}
	if uniform.Multiplicity(s, complex(0, 2*math.Pi/period)) > 1 {
		report.Warn(ctx, cont.SeveralModes)
	}
	x := s.Fresh()
	x.P[s.System().Length()] = period
	return switchAtOnset(ctx, s, x, o)
}

func switchAtOnset(ctx context.Context, s *cont.Solution, x *Vector, o cont.Options) (*cont.Branch, error) {
	f := newFormulation(s.Model(), system.RolesAbove(s.Model(), x.U))
	setup, err := cont.NewSetup(f, o, s, s.Setup)
	if err != nil {
		return nil, err
	}
	return onsetOf(setup).Switch(ctx, s, setup, f.collocation, x, o)
}

// twiceRound gives two turns of an orbit as one.
func twiceRound(s *cont.Solution) *Vector {
	mesh := colloc.MeshOf(s.X)
	nodes := slices.Clone(mesh.Nodes)
	for _, node := range mesh.Nodes[1:] {
		nodes = append(nodes, 1+node)
	}
	dense.Scale(nodes, 0.5)
	x := periodic.Transformed(s.Fresh(), mesh.WithNodes(nodes), 0, 2)
	x.P[s.System().Length()] *= 2
	return x
}

// switchAtDoubling takes two turns, for which the point is a branch point. The new mode changes sign after one.
func (f *formulation) switchAtDoubling(ctx context.Context, s *cont.Solution, o cont.Options) (*cont.Branch, error) {
	setup, err := cont.NewSetup(f, o, s, s.Setup)
	if err != nil {
		return nil, err
	}
	return stability.SwitchAtDoubling(ctx, s, setup, twiceRound(s), func(x *Vector) *Vector { return periodic.Change(x, 0.5) }, o)
}

// endIfHalved ends a branch at a branch point where it meets the orbits of half its period. That is a period
// doubling of those.
func (f *formulation) endIfHalved(l *cont.Locator, event, before, after *cont.Point) *cont.Point {
	turns, halves := periodic.Halves(l, event, before, after)
	if !halves {
		return event
	}
	if turns == 1 {
		sizes, scale := event.X().Sizes(), event.Node().Scale
		vanished := func(v int) bool {
			return sizes[v] < vanishedTols*l.Setup.Tol*scale.Var[v] && f.System().Form.Roles[v] == model.Plain
		}
		event = stability.AsDoubling(l.Context, l.Setup, event, periodic.OneTurn(f.collocation, event.X().Zeroed(vanished), 2))
	}
	event.End = string(event.Label())
	return event
}
