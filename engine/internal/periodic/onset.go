package periodic

import (
	"context"
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

// An onset is a periodic solution of zero amplitude: a uniform state on which the mode exp(2πis) is neutral.

// OnsetFormulation is that of a kind's onsets.
type OnsetFormulation interface {
	cont.Formulation
	// ModeMatrix is the linearisation of the kind's equations about the state, on that mode.
	ModeMatrix(x *Vector) ([]complex128, error)
}

// OnsetTraits are those of a kind's onsets.
func OnsetTraits(kind cont.Kind) cont.Traits {
	return cont.Traits{Kind: kind, Algebraic: true, Differenced: true, Keeps: stability.Hopf}
}

// OnsetCurve sets up f(u, p) = 0, and that the mode's matrix has the eigenvalue 0.
func OnsetCurve(ctx context.Context, f OnsetFormulation, setup *cont.Setup) *arclength.Curve {
	c := uniform.NewCurve(ctx, setup)
	c.Constraints = append(c.Constraints, arclength.Constraint{Values: func(x *Vector, _ Scale) ([]float64, error) {
		a, err := f.ModeMatrix(x)
		if err != nil {
			return nil, err
		}
		values, err := dense.ComplexEigenvalues(a, len(x.U))
		if err != nil {
			return nil, err
		}
		λ := values[dense.Nearest(values, 0)]
		return []float64{real(λ), imag(λ)}, nil
	}})
	return c
}

// Onset describes where the solutions of one setup are born, or die.
type Onset struct {
	Formulation OnsetFormulation
	// Share of its largest is the amplitude from which the onset is solved for.
	Share float64
	// Further holds what singles the onset out, if the setup has conditions.
	Further []arclength.Constraint
	// Describe, if there is one, adds to the marks of the onset's solution.
	Describe func(s *cont.Solution)
	// SlowFast is as for a cont.NewBranch.
	SlowFast bool
}

// Solution makes that of zero amplitude, at which a setup's branch begins or ends.
func (o Onset) Solution(setup *cont.Setup, x *Vector) *cont.Solution {
	constant := *setup
	constant.Formulation = o.Formulation
	constant.Conditions = nil
	s := constant.At(x)
	s.Label = stability.Hopf
	if len(setup.Conditions) == 0 {
		s.Condition = &cont.Condition{Label: stability.Hopf}
	}
	if o.Describe != nil {
		o.Describe(s)
	}
	return s
}

// lift returns a plain state as a constant function of a system's unknowns.
func lift(sys *system.System, x *Vector, mesh space.Space) *Vector {
	state := x.Clone()
	for v, role := range sys.Form.Roles {
		if role == model.Logarithmic {
			state.U[v] = math.Log(state.U[v])
		}
	}
	return state.On(mesh)
}

// Leave gives the start of a setup's branch along the neutral mode of the state x, and the length of a first step.
func (o Onset) Leave(l *cont.Locator, c profile.Collocation, x *Vector) (*cont.Point, float64, error) {
	matrix, err := o.Formulation.ModeMatrix(x)
	if err != nil {
		return nil, 0, err
	}
	mode, mesh := dense.Eigenvector(matrix, len(x.U), 0), c.Mesh(modeIntervals)
	direction := &Vector{P: make([]float64, len(x.P)), Space: mesh}
	direction.U = mesh.Project(func(dst []float64, v, d int, places []float64) {
		factor := mode[v] * cmplx.Pow(2i*math.Pi, complex(float64(d), 0))
		if c.System.Form.Roles[v] == model.Logarithmic {
			factor /= complex(x.U[v], 0)
		}
		for j, s := range places {
			dst[j] = real(factor * cmplx.Rect(1, 2*math.Pi*s))
		}
	})
	lifted := lift(c.System, x, mesh)
	scale := l.Setup.StartScale(lifted, l.Curve.Free)
	typical := l.Setup.Fit(lifted.Plus(cont.TypicalAmplitude, l.Curve.Unit(direction, scale)))
	direction = direction.On(typical.Space)
	n, length, err := l.StartBranch(lifted.On(typical.Space), scale, cont.NewBranch{
		Direction: func(Scale) (*Vector, error) { return direction, nil },
		SlowFast:  o.SlowFast,
	})
	start := &cont.Point{Solution: o.Solution(l.Setup, x), Singular: true}
	start.Solution.Node = n
	return start, length, err
}

// Switch follows a setup's branch from the onset at x, which lies at a solution.
func (o Onset) Switch(ctx context.Context, from *cont.Solution, setup *cont.Setup, c profile.Collocation, x *Vector, options cont.Options) (*cont.Branch, error) {
	l := cont.NewLocator(ctx, setup)
	start, length, err := o.Leave(l, c, x)
	if err != nil {
		return nil, from.ExplainNoBranch(ctx, err)
	}
	return l.Leave(start, length, options)
}
