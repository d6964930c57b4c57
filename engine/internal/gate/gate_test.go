package gate

import (
	"math"
	"testing"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/colloc"
)

const tol = 1e-8

// oscillator is u″ + (2π)²·u + p·bump(s) = 0, with a bump of unit mass at s = 0.4321.
func oscillator(width float64) *expr.System {
	g := expr.NewGraph()
	z := g.Div(g.Sub(g.Coordinate(expr.X), g.Const(0.4321)), g.Const(width))
	bump := g.Div(g.Apply(expr.Exp, g.Mul(g.Const(-math.Pi), g.Mul(z, z))), g.Const(width))
	equation := g.Add(g.Add(g.Var(0, 2), g.Mul(g.Const(4*math.Pi*math.Pi), g.Var(0, 0))), g.Mul(g.Param(0), bump))
	return expr.NewSystem(g, []*expr.Node{equation}, []int{2})
}

// sine is sin(2π·frequency·s) on a mesh.
func sine(intervals int, periodic bool, frequency, source float64) *colloc.Vector {
	mesh, ω := colloc.NewMesh([]int{2}, 8, intervals, periodic), 2*math.Pi*frequency
	u := mesh.Project(func(dst []float64, _, d int, places []float64) {
		for j, s := range places {
			dst[j] = math.Pow(ω, float64(d)) * math.Sin(ω*s+float64(d)*math.Pi/2)
		}
	})
	return &colloc.Vector{P: []float64{source}, U: u, Space: mesh}
}

func TestFunctionsPassOnlyIfTheySolveTheEquation(t *testing.T) {
	broken := sine(8, true, 1, 0)
	colloc.MeshOf(broken).AtNode(broken.U, 8)[0] += 1e-5
	for name, c := range map[string]struct {
		x      *colloc.Vector
		passes bool
	}{
		"the solution":             {sine(8, true, 1, 0), true},
		"one on too coarse a mesh": {sine(1, true, 1, 0), false},
		"another frequency":        {sine(8, false, 1+1e-6, 0), false},
		"the same on a fine mesh":  {sine(500, false, 1+1e-6, 0), false},
		"one that is not periodic": {broken, false},
		"a source that is missed":  {sine(8, true, 1, 1e-4), false},
		"a negligible source":      {sine(8, true, 1, 1e-9), true},
	} {
		verdict := New(oscillator(1e-7), nil, true).Function(c.x, Allowance{Tol: tol, Var: []float64{2 * tol}})
		if verdict.Passed() != c.passes {
			t.Errorf("%s has the excess %g", name, verdict.Excess)
		}
	}
}

func TestAHiddenSourceIsBlamedOnItsInterval(t *testing.T) {
	verdict := New(oscillator(1e-9), nil, true).Function(sine(10, true, 1, 1), Allowance{Tol: tol, Var: []float64{2 * tol}})
	for i, share := range verdict.Shares {
		if share > 1 != (i == 4) {
			t.Errorf("interval %d has the share %g", i, share)
		}
	}
}

func TestStatesAreJudgedInAnyUnit(t *testing.T) {
	for _, unit := range []float64{1e-12, 1, 1e12} {
		g := expr.NewGraph()
		u := g.Div(g.Var(0, 0), g.Const(unit))
		system := expr.NewSystem(g, []*expr.Node{g.Mul(g.Const(unit*unit), g.Sub(g.Mul(u, u), g.Const(2)))}, []int{0})
		for miss, passes := range map[float64]bool{0: true, tol: true, 100 * tol: false} {
			state := []float64{math.Sqrt2 * unit * (1 + miss)}
			if verdict := New(system, nil, false).State(state, nil, Allowance{Var: []float64{tol * unit}}); verdict.Passed() != passes {
				t.Errorf("unit %g, error %g: excess %g", unit, miss, verdict.Excess)
			}
		}
	}
}

func TestRoundingIsAllowedWhereNoDerivativeExplainsIt(t *testing.T) {
	g := expr.NewGraph()
	square := g.Mul(g.Var(0, 0), g.Var(0, 0))
	fold := g.Sub(g.Add(g.Add(square, g.Const(0.1)), g.Const(0.2)), g.Const(0.3))
	system := expr.NewSystem(g, []*expr.Node{fold}, []int{0})
	if verdict := New(system, nil, false).State([]float64{0}, nil, Allowance{Var: []float64{tol}}); !verdict.Passed() {
		t.Errorf("excess %g", verdict.Excess)
	}
}
