package cont_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/gate"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/model"
)

// curve is the least that a kind must supply: the zeros of one function F(u, p, q).
type curve struct {
	system *system.System
	// test, if there is one, is a test function of u and p, whose zeros get the label "zero".
	test func(u, p float64) float64
}

// term is a polynomial term c·uⁱ·pʲ·qᵏ, written {c, i, j, k}.
type term [4]float64

func polynomial(terms ...term) *curve {
	g := expr.NewGraph()
	sum := g.Const(0)
	for _, t := range terms {
		product := g.Const(t[0])
		for i, factor := range []*expr.Node{g.Var(0, 0), g.Param(0), g.Param(1)} {
			for range int(t[i+1]) {
				product = g.Mul(product, factor)
			}
		}
		sum = g.Add(sum, product)
	}
	m := &model.Model{
		Kind: model.ODE, Vars: []string{"u"}, Params: []string{"p", "q"}, Defaults: []float64{0, 0},
		Near: []float64{0}, Positive: []bool{false}, Rates: []*expr.Node{sum},
	}
	return &curve{system: &system.System{Model: m, Form: m.Kinetics()}}
}

func (c *curve) Traits() cont.Traits {
	return cont.Traits{Kind: "zero", Algebraic: true, Pointwise: true}
}
func (c *curve) System() *system.System         { return c.system }
func (c *curve) Measures() []cont.Measure       { return nil }
func (c *curve) Watch(*cont.Stepper) cont.Watch { return cont.Watch{} }

func (c *curve) Stable(context.Context, *cont.Solution) (bool, error) { return false, nil }

func (c *curve) Curve(ctx context.Context, setup *cont.Setup) *arclength.Curve {
	curve := c.system.NewCurve(ctx, nil, setup.Free, setup.Tol)
	curve.Problem = arclength.NewAlgebraic(c.system.Form.System, curve.Free, c.system.Unfolded(curve.Free))
	return curve
}

func (c *curve) Gate(free []int) cont.Gate {
	return gate.NewInspector(c.system, c.system.Form.System, free, false)
}

func (c *curve) Signature(x *cont.Vector, sizes []float64) []float64 {
	return cont.Moments(x, sizes, nil)
}

func (c *curve) View(s *cont.Solution) cont.View {
	return cont.View{To: 1, At: func(float64) []float64 { return slices.Clone(s.X.U) }}
}

func (c *curve) Tests(l *cont.Locator) (tests cont.Tests) {
	if !l.Setup.Ordinary() {
		return tests
	}
	tests.BranchPoints = &cont.BranchPoints{EvenPivots: true}
	if c.test == nil {
		return tests
	}
	tests.Late = []*cont.TestFunction{{
		Value: func(at *cont.Point) (float64, error) { return c.test(at.X().U[0], at.X().P[0]), nil },
		Found: func(at *cont.Point, sharp bool) (*cont.Point, error) {
			if !sharp {
				return nil, nil
			}
			return at.Labelled("zero", nil), nil
		},
	}}
	return tests
}

const tol = 1e-9

func varying(name string, low, high float64) cont.Options {
	return cont.Options{Vary: name, Bounds: []cont.Bound{{Low: low, High: high}}}
}

// through gives the branch through a point that is on the curve.
func (c *curve) through(t *testing.T, u, p, q float64, o cont.Options) *cont.Branch {
	t.Helper()
	x := &cont.Vector{U: []float64{u}, P: system.Settings{Params: []float64{p, q}}.Slots(c.system.Model)}
	return must(cont.NewSolution(c, x, tol).Continue(t.Context(), o))(t)
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// requireAt compares the values of p at some points, in any order, with the exact ones.
func requireAt(t *testing.T, what string, points []*cont.Solution, want ...float64) {
	t.Helper()
	var got []float64
	for _, s := range points {
		got = append(got, s.X.P[0])
	}
	slices.Sort(got)
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 10*tol }) {
		t.Errorf("%s: p = %v, want %v", what, got, want)
	}
}
