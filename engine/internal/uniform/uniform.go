// Package uniform holds what all constant solutions share: the kinetics f(u, p) of a model, and its linearisation
// about a state.
package uniform

import (
	"context"
	"errors"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/gate"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
	"github.com/rpslua/rpslua/engine/internal/spectrum"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

const (
	// sameEigenvalue is the distance, as a share of the largest, within which eigenvalues count as one multiple one.
	sameEigenvalue = 1e-9
	// A guess is nudged by this share of its scale, give or take the second: enough to leave a symmetry, and
	// little enough to keep its basin.
	nudgeShare, nudgeSpread = 0.07, 0.05
)

// NewSystem is that of the constant solutions, with the names of the slots that they have.
func NewSystem(m *model.Model, names map[model.Slot]string) *system.System {
	return &system.System{Model: m, Form: m.Kinetics(), Names: names}
}

// NewCurve sets up f(u, p) = 0, with the conserved quantities at their means.
func NewCurve(ctx context.Context, setup *cont.Setup) *arclength.Curve {
	sys := setup.System()
	c := sys.NewCurve(ctx, nil, setup.Free, setup.Tol)
	c.Problem = arclength.NewAlgebraic(sys.Form.System, c.Free, sys.Unfolded(c.Free))
	if sys.Laws() == 0 {
		return c
	}
	c.Constraints = []arclength.Constraint{{Values: func(x *space.Vector, _ space.Scale) ([]float64, error) {
		excess := sys.Totals(x.U)
		for law := range excess {
			excess[law] -= x.P[sys.Model.Mean(law)]
		}
		return excess, nil
	}}}
	return c
}

// NewGate checks constant solutions.
func NewGate(sys *system.System, free []int) cont.Gate {
	return gate.NewInspector(sys, sys.Form.System, free, false)
}

// View shows a constant solution from 0 to a length.
func View(s *cont.Solution, length float64) cont.View {
	return cont.View{
		To:     length,
		Places: func() []float64 { return []float64{0, length} },
		At:     func(float64) []float64 { return slices.Clone(s.X.U) },
	}
}

// RequireSteady refuses equations that depend on time or place.
func RequireSteady(m *model.Model) error {
	switch {
	case m.Uses(expr.T):
		return errors.New("the equations depend on t, so they have no steady solutions; simulate them, or look for an orbit of an ODE")
	case m.Uses(expr.X) || m.Uses(expr.Y):
		return errors.New("the equations depend on x or y, so they have no uniform states, waves or fronts; simulate them, or use rps.bvp")
	}
	return nil
}

// Nudged moves a guess off any symmetry or singularity.
func Nudged(sys *system.System, x *space.Vector) *space.Vector {
	moved := x.Clone()
	for v, size := range sys.NaturalScale(x, nil, nil).Var {
		moved.U[v] += size * (nudgeShare + nudgeSpread*scalar.Generic(v))
	}
	return moved
}

// Kinetics evaluates the rates of uniform states at fixed parameters.
type Kinetics struct {
	eval    *expr.Evaluator
	params  []float64
	in, out []float64
}

// NewKinetics takes the parameters with all slots.
func NewKinetics(m *model.Model, params []float64) *Kinetics {
	eval := m.Kinetics().System.Evaluator(nil)
	return &Kinetics{eval, params, make([]float64, eval.Inputs()), make([]float64, eval.Outputs())}
}

func (k *Kinetics) inputs(u []float64, t float64) []float64 {
	copy(k.in, u)
	k.in[len(u)] = t
	return k.in
}

// Rate sets dst to f(u, t).
func (k *Kinetics) Rate(dst, u []float64, t float64) error {
	return k.eval.Residual(dst[:len(u)], k.inputs(u, t), k.params, 1)
}

// Jacobian sets dst to ∂f/∂u, row by row.
func (k *Kinetics) Jacobian(dst, u []float64, t float64) error {
	n := len(u)
	err := k.eval.Linearize(k.out, k.inputs(u, t), k.params, 1)
	clear(dst)
	for j, entry := range k.eval.ByVar {
		dst[entry.Equation*n+entry.Index] = k.out[n+j]
	}
	return err
}

// Jacobian is that of the kinetics at a state.
func Jacobian(m *model.Model, x *space.Vector) ([]float64, error) {
	jacobian := make([]float64, len(x.U)*len(x.U))
	return jacobian, NewKinetics(m, x.P).Jacobian(jacobian, x.U, 0)
}

var eigenvalues cont.Result[[]complex128]

// Eigenvalues gives those of a constant solution, by falling real part. They must not be changed.
func Eigenvalues(s *cont.Solution) ([]complex128, error) {
	return eigenvalues.Get(s, func() ([]complex128, error) {
		jacobian, err := Jacobian(s.Model(), s.X)
		if err != nil {
			return nil, err
		}
		return dense.Eigenvalues(jacobian, len(s.X.U))
	})
}

// Multiplicity counts the eigenvalues of a constant solution that equal a value.
func Multiplicity(s *cont.Solution, value complex128) (count int) {
	values, _ := Eigenvalues(s)
	size := spectralRadius(s)
	if s.Setup != nil && s.Node != nil { // at a special point all eigenvalues may be rounding
		beside, p := s.X.Clone(), s.Setup.Primary.Slot
		beside.P[p] += besideShare * s.Node.Scale.P[p]
		size = max(size, spectralRadius(cont.NewSolution(s.Formulation, beside, s.Tol)))
	}
	for _, λ := range values {
		if cmplx.Abs(λ-value) <= sameEigenvalue*size {
			count++
		}
	}
	return count
}

// besideShare of a parameter's scale is far enough from a special point for the eigenvalues to have a size.
const besideShare = 0.01

func spectralRadius(s *cont.Solution) (radius float64) {
	values, _ := Eigenvalues(s)
	for _, λ := range values {
		radius = max(radius, cmplx.Abs(λ))
	}
	return radius
}

// SymbolAt is the linearisation of a PDE about a uniform state.
func SymbolAt(m *model.Model, state, params []float64) (spectrum.Symbol, error) {
	line, n := m.Line().System, len(state)
	eval := line.Evaluator(nil)
	out := make([]float64, eval.Outputs())
	err := eval.Linearize(out, (&space.Vector{U: state}).Inputs(nil, line), params, 1)
	terms := make([]spectrum.Term, len(eval.ByVar))
	for t, entry := range eval.ByVar {
		terms[t] = spectrum.Term{Equation: entry.Equation, Variable: entry.Index, Order: entry.Order}
	}
	return spectrum.NewSymbol(n, terms, out[n:]), err
}
