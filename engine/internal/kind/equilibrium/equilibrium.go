// Package equilibrium solves
//
//	f(u, p) = 0
//
// for the equilibria of an ODE, and for the uniform states of a PDE, whose f is then its kinetics. Each quantity
// that a PDE conserves is held at its mean, by a source that vanishes at a solution.
package equilibrium

import (
	"context"
	"encoding/json"

	"github.com/rpslua/rpslua/engine/internal/archive"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/essential"
	"github.com/rpslua/rpslua/engine/internal/kind"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

// Vector holds all unknowns.
type Vector = space.Vector

// Name is that of the kind.
const Name cont.Kind = "equilibrium"

// Bautin labels a Hopf point at which the first Lyapunov coefficient vanishes.
const Bautin cont.Label = "bautin"

// Registration describes the kind.
var Registration = kind.Registration{
	Name:   Name,
	Labels: []cont.Label{stability.Hopf, essential.Instability, stability.BogdanovTakens, Bautin},
	Codec: archive.Codec{
		Keys: func(cont.Formulation) json.RawMessage { return json.RawMessage(`{"flat":true}`) },
		Restore: func(m *model.Model, _ archive.Formulation, _ json.RawMessage) cont.Formulation {
			archive.Require(m.Kind == model.ODE || m.Kind == model.PDE, "the kind of a solution")
			return New(m)
		},
		MendCondition: func(f cont.Formulation, c *cont.Condition) {
			if c.Label == Bautin { // whatever the model's parameters are called
				c.Measure = cont.BuiltIn(f, lyapunovField)
			}
		},
	},
}

type formulation struct{ system *system.System }

// New gives the formulation of a model's equilibria.
func New(m *model.Model) cont.Formulation { return &formulation{uniform.NewSystem(m, nil)} }

var eigenvalues = stability.Eigenvalues(uniform.Eigenvalues)

func (f *formulation) Traits() cont.Traits {
	return cont.Traits{Kind: Name, Algebraic: true, Pointwise: true}
}

func (f *formulation) System() *system.System { return f.system }

func (f *formulation) Curve(ctx context.Context, setup *cont.Setup) *arclength.Curve {
	return uniform.NewCurve(ctx, setup)
}

func (f *formulation) Gate(free []int) cont.Gate { return uniform.NewGate(f.system, free) }

func (f *formulation) Signature(x *Vector, sizes []float64) []float64 {
	return cont.Moments(x, sizes, nil)
}

func (f *formulation) View(s *cont.Solution) cont.View { return uniform.View(s, 1) }

func (f *formulation) Measures() []cont.Measure {
	keeps := func(label cont.Label) func(*cont.Setup) bool {
		return func(setup *cont.Setup) bool { return setup.Keeps(label) != nil }
	}
	lyapunov := func(_ context.Context, s *cont.Solution) (float64, error) { return Lyapunov(s) }
	measures := []cont.Measure{
		cont.CheapMeasure("period", HopfPeriod).TabledIf(keeps(stability.Hopf)),
		cont.CostlyMeasure(lyapunovField, lyapunov).TabledIf(keeps(stability.Hopf)),
	}
	if f.system.Model.Kind != model.PDE {
		return measures
	}
	return append(measures,
		cont.CostlyMeasure("wavelength", ofCriticalWave(f.system.Length())).TabledIf(keeps(essential.Instability)),
		cont.CostlyMeasure("speed", ofCriticalWave(f.system.Speed())).TabledIf(keeps(essential.Instability)),
		essential.MaxGrowth())
}

func (f *formulation) Stable(ctx context.Context, s *cont.Solution) (bool, error) {
	if s.Model().Kind == model.PDE {
		return essential.Stable(ctx, s)
	}
	values, err := eigenvalues(s)
	return err == nil && stability.Growth(values, 0) < 0, err
}

func (f *formulation) Operators(ctx context.Context, s *cont.Solution, w essential.Window) ([]essential.Part, error) {
	return essential.OfStates(ctx, s, w, w.Speed, s.X.U)
}

func (f *formulation) Define(c *cont.Condition) *cont.Equation { return eigenvalues.Define(c) }

func (f *formulation) SeveralNeutralModes(s *cont.Solution) bool {
	return uniform.Multiplicity(s, 0) > 1
}
