package equilibrium

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/gate"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

var errConserved = errors.New("the Jacobian is singular at every state, so that solutions are not isolated. " +
	"The likely cause is a conserved quantity, such as a total mass: make its value a parameter, and use it to eliminate one variable")

// Find converges from a guess, or else from beside it, or from where the flow takes it.
func Find(ctx context.Context, m *model.Model, settings system.Settings, guess []float64) (*cont.Solution, error) {
	if err := uniform.RequireSteady(m); err != nil {
		return nil, err
	}
	f := New(m)
	sys, c := f.System(), cont.NewCurve(ctx, f, nil, settings.Tol)
	start := &Vector{P: settings.Slots(m), U: slices.Clone(guess)}
	sys.KeepMeans(start)
	if alwaysSingular(sys, c, start) {
		return nil, errConserved
	}
	starts := []func() *Vector{
		start.Clone,
		func() *Vector { return uniform.Nudged(sys, start) },
		func() *Vector { return pseudoTransient(ctx, sys, start) },
	}
	var failure error
	var negative *Vector
	for _, from := range starts {
		var state *cont.Solution
		x, err := cont.Converge(f, c, from())
		if err == nil {
			state, err = cont.NewSolution(f, x, settings.Tol).Admit(ctx)
		}
		_, signed := errors.AsType[*gate.SignError](err)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err == nil:
			return state, nil
		case signed && negative == nil:
			negative = x
		case failure == nil:
			failure = err
		}
	}
	if negative != nil {
		return nil, fmt.Errorf("from %s the only equilibrium found has a negative value of a `positive` variable: %s. Give a closer guess",
			system.DescribeState(m, guess), system.DescribeState(m, negative.U))
	}
	return nil, fmt.Errorf("no equilibrium was found from %s%s: %w. "+
		"Give a closer guess, or solve at parameters where you know one and use :move_to",
		system.DescribeState(m, guess), system.AtParams(m, start.P), failure)
}

func lostPositivity(m *model.Model, guess, state []float64) bool {
	for v, positive := range m.Positive {
		if positive && state[v] < 0 && guess[v] >= 0 {
			return true
		}
	}
	return false
}

// pseudoTransient follows the flow by implicit Euler steps of growing length, which find an attracting
// equilibrium from afar and an unstable focus too. The shift is the reciprocal of a step.
func pseudoTransient(ctx context.Context, sys *system.System, start *Vector) *Vector {
	x, n := uniform.Nudged(sys, start), len(start.U)
	kinetics, pivots := uniform.NewKinetics(sys.Model, x.P), make([]int, n)
	step, jacobian, before := make([]float64, n), make([]float64, n*n), x.Clone()
	shift := 0.0
	for i := 0; i < transientSteps && ctx.Err() == nil; i++ {
		if kinetics.Rate(step, x.U, 0) != nil || kinetics.Jacobian(jacobian, x.U, 0) != nil || lostPositivity(sys.Model, start.U, x.U) {
			copy(x.U, before.U)
			shift *= shortening
			continue
		}
		if shift == 0 {
			shift = firstShift*dense.PerronRoot(jacobian, n, 0) + scalar.Tiny
		}
		dense.Scale(jacobian, -1)
		for v := range n {
			jacobian[v*n+v] += shift
		}
		if dense.Eliminate(jacobian, pivots, n, n) == 0 {
			break
		}
		dense.Substitute(step, jacobian, pivots, n, n)
		copy(before.U, x.U)
		dense.AddScaled(x.U, 1, step)
		shift /= lengthening
	}
	return before
}

// alwaysSingular reports whether the Jacobian is singular at unrelated states.
func alwaysSingular(sys *system.System, c *arclength.Curve, near *Vector) bool {
	x := near.Clone()
	for trial := range singularTrials {
		_, det, err := c.Directions(x, sys.NaturalScale(x, c.Free, nil))
		if err != nil || det.PivotRatio > exactlySingular {
			return false
		}
		x = uniform.Nudged(sys, x)
		for v := range x.U {
			x.U[v] *= 1 + scalar.Generic(trial*len(x.U)+v)/2
		}
	}
	return true
}
