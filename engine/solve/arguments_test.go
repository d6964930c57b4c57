package solve_test

import (
	"math"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/solve"
)

// relaxation is u′ = a + b − u, with a = 2 and b = 3 by default, and the condition u(0) = a.
func relaxation(kind model.Kind) *model.Model {
	g := expr.NewGraph()
	m := &model.Model{Kind: kind, Vars: []string{"u"}, Params: []string{"a", "b"}, Defaults: []float64{2, 3}}
	m.Rates = []*expr.Node{g.Sub(g.Add(g.Param(0), g.Param(1)), g.Var(0, 0))}
	if kind == model.BVP {
		m.Boundary, m.Interval = []*expr.Node{g.Sub(g.Var(0, 0), g.Param(0))}, [2]float64{0, 1}
	}
	return m
}

func TestWhatIsLeftOutHasItsDefault(t *testing.T) {
	for want, params := range map[float64][]float64{5: nil, 10: {7}, 8: {7, 1}} {
		s, err := solve.FindEquilibrium(t.Context(), relaxation(model.ODE), solve.Settings{Params: params}, nil)
		if err != nil || math.Abs(s.Eval(0)[0]-want) > 1e-12 || s.Tol() != 1e-8 {
			t.Errorf("with %v: %v, %v", params, s, err)
		}
	}
	s, err := solve.SolveBVP(t.Context(), relaxation(model.BVP), solve.Settings{}, nil, nil)
	if err != nil || math.Abs(s.Eval(1)[0]-(5-3/math.E)) > 1e-9 {
		t.Errorf("%v, %v", s, err)
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	ctx, none := t.Context(), solve.Settings{}
	ode, bvp, pde := relaxation(model.ODE), relaxation(model.BVP), relaxation(model.PDE)
	unnamed := relaxation(model.ODE)
	unnamed.Params, unnamed.Defaults = nil, nil
	state, _ := solve.FindEquilibrium(ctx, ode, none, nil)
	failure := func(_ *solve.Solution, err error) error { return err }
	_, reversed := state.Continue(ctx, solve.Options{Vary: "a", Bounds: []solve.Bound{{Low: 3, High: 1}}})
	for name, err := range map[string]error{
		"no model":         failure(solve.FindEquilibrium(ctx, nil, none, nil)),
		"an empty model":   failure(solve.FindEquilibrium(ctx, new(model.Model), none, nil)),
		"unnamed":          failure(solve.FindEquilibrium(ctx, unnamed, none, nil)),
		"a long guess":     failure(solve.FindEquilibrium(ctx, ode, none, []float64{1, 2})),
		"many parameters":  failure(solve.FindEquilibrium(ctx, ode, solve.Settings{Params: make([]float64, 3)}, nil)),
		"a negative tol":   failure(solve.FindEquilibrium(ctx, ode, solve.Settings{Tol: -1}, nil)),
		"no guess":         failure(solve.FindOrbit(ctx, ode, none, nil, 1)),
		"an empty guess":   failure(solve.FindOrbit(ctx, ode, none, new(solve.Guess), 1)),
		"an unknown index": failure(solve.SolveBVP(ctx, bvp, none, nil, []int{5})),
		"another kind":     failure(solve.SolveBVP(ctx, ode, none, nil, nil)),
		"no wavelength":    failure(solve.FindWave(ctx, pde, none, solve.WaveRequest{})),
		"no ends":          failure(solve.FindFront(ctx, pde, none, solve.FrontRequest{})),
		"a target of NaN":  failure(state.MoveTo(ctx, map[string]float64{"a": math.NaN()}, 0)),
		"a reversed bound": reversed,
	} {
		if err == nil {
			t.Errorf("%s is taken", name)
		}
	}
}
