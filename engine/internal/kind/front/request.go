package front

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/kind/equilibrium"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

// Request says which front or pulse is wanted. The facade describes and checks it.
type Request struct {
	Left, Right       []float64
	Guess             *profile.Guess
	SpeedGuess, Speed float64
}

// endStates converges the ends, which must be close to uniform states already.
func (r Request) endStates(ctx context.Context, m *model.Model, settings system.Settings) (ends [2]*cont.Solution, _ error) {
	if err := uniform.RequireSteady(m); err != nil {
		return ends, err
	}
	for end, given := range [][]float64{r.Left, r.Right} {
		name := []string{"left", "right"}[end]
		state, err := equilibrium.Find(ctx, m, settings, given)
		switch {
		case report.IsFatal(ctx, err):
			return ends, err
		case err != nil:
			return ends, fmt.Errorf("`%s` is not a uniform state, and %w", name, err)
		case dense.Distance(given, state.X.U) > givenEndShare*max(dense.Distance(r.Left, r.Right), dense.Norm(given)):
			return ends, fmt.Errorf("`%s`, %s, is not a uniform state of the model; the nearest that was found is %s",
				name, system.DescribeState(m, given), system.DescribeState(m, state.X.U))
		}
		ends[end] = state
	}
	if dense.Distance(ends[left].X.U, ends[right].X.U) > sameEnd*dense.Norm(ends[left].X.U) {
		return ends, nil
	}
	if r.Guess == nil {
		return ends, errors.New("`left` and `right` are the same state, so this is a pulse, which needs a `guess`: a function of z")
	}
	return [2]*cont.Solution{ends[left], ends[left]}, nil
}

// roles leaves out the positive variables that are zero at both ends and in the guess, and that nothing makes.
func (r Request) roles(m *model.Model, params []float64, ends [2]*cont.Solution) ([]model.Role, error) {
	roles, middle := make([]model.Role, len(m.Vars)), make([]float64, len(m.Vars))
	if r.Guess != nil {
		if err := r.Guess.Sampler(-1, 2)(middle, 0.5); err != nil {
			return nil, err
		}
	}
	for v, positive := range m.Positive {
		if positive && ends[left].X.U[v] == 0 && ends[right].X.U[v] == 0 && middle[v] == 0 {
			roles[v] = model.Absent
		}
	}
	for v := produced(m, params, roles); v >= 0; v = produced(m, params, roles) {
		roles[v] = model.Plain
	}
	return roles, nil
}

// produced finds a variable that is taken to be absent though the others make it, or gives −1.
func produced(m *model.Model, params []float64, roles []model.Role) int {
	rates := expr.NewGraph().OnLine(m.Rates)
	for trial := range productionTrials {
		point := expr.Point{Params: params, Var: func(v, order int) float64 {
			if roles[v] == model.Absent {
				return 0
			}
			return scalar.GenericShare((order*len(roles)+v)*productionTrials + trial)
		}}
		for v, rate := range point.Eval(rates) {
			if roles[v] == model.Absent && math.Abs(rate) > 0 {
				return v
			}
		}
	}
	return -1
}

// explain says which front was not found, and what may help.
func explain(ctx context.Context, err error, ends [2]*cont.Solution) error {
	m := ends[left].Model()
	describe := func(state *cont.Solution) string { return system.DescribeState(m, state.X.U) }
	what := fmt.Sprintf("no front was found that joins %s on the left to %s on the right", describe(ends[left]), describe(ends[right]))
	if ends[left] == ends[right] {
		what = "no pulse was found on " + describe(ends[left])
	}
	what += system.AtParams(m, ends[left].X.P)
	if errors.Is(err, profile.ErrHigherElsewhere) || errors.Is(err, errOscillatory) || errors.Is(err, errTerrace) {
		return fmt.Errorf("%s: %w", what, err)
	}
	for _, state := range ends {
		if uniform.Multiplicity(state, 0) > 0 {
			return report.Explain(ctx, err, what, "The state "+describe(state)+" has a zero eigenvalue, as on a line of uniform states, "+
				"and such ends are not supported; pose the front with rps.bvp, or simulate it")
		}
	}
	return report.Explain(ctx, err, what, "There may be none, as when another state comes between the two; "+
		"or give a closer `guess` and a `speed_guess`. Diffusion that vanishes at an end needs rounding off")
}
