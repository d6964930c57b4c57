package expr

import (
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
)

func (r *generator) system(nodes []*Node) *System {
	return NewSystem(r.g, nodes, []int{derivative, derivative})
}

func TestTapeAgainstDirectEvaluation(t *testing.T) {
	for seed := range 300 {
		r := newGenerator(seed)
		list, nodes := r.formulas(5, seed%7)
		e := r.system(nodes).Evaluator(nil)
		for _, count := range []int{1, 3, 0, 2*batch + 5, 1, batch} {
			in, params, out := r.numbers(e.Inputs()*count), r.numbers(parameters), make([]float64, len(nodes)*count)
			before := slices.Clone(in)
			if err := e.Residual(out, in, params, count); err != nil || !slices.Equal(in, before) {
				t.Fatalf("seed %d: the inputs have changed, or %v", seed, err)
			}
			for j := range count {
				p := pointAt(in, params, count, j)
				for i, f := range list {
					if got, want := out[i*count+j], f.eval(p); !near(got, want, 1e-13) || j == 0 && !near(p.Eval(nodes)[i], want, 1e-13) {
						t.Fatalf("seed %d, point %d of %d: tape %v, graph %v, want %v", seed, j, count, got, p.Eval(nodes)[i], want)
					}
				}
			}
		}
	}
}

func TestJacobianAgainstFiniteDifferences(t *testing.T) {
	for seed := range 1500 {
		r := newGenerator(seed)
		list, nodes := r.formulas(3, seed%6)
		free := [][]int{{0, 1}, {1, 0}, {1}}[seed%3]
		e := r.system(nodes).Evaluator(free)
		in, params, out := r.numbers(e.Inputs()), r.numbers(parameters), make([]float64, e.Outputs())
		if err := e.Linearize(out, in, params, 1); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		check := func(entries []Entry, values []float64, entry Entry, leaf *float64) {
			got, centre := 0.0, *leaf
			if at := slices.Index(entries, entry); at >= 0 {
				got = values[at]
			}
			want := difference(func(h float64) float64 {
				*leaf = centre + h
				return list[entry.Equation].eval(pointAt(in, params, 1, 0))
			})
			if *leaf = centre; !near(got, want, 1e-8) {
				t.Errorf("seed %d, entry %v: got %v, want %v", seed, entry, got, want)
			}
		}
		for i, f := range list {
			if want := f.eval(pointAt(in, params, 1, 0)); !near(out[i], want, 1e-13) {
				t.Errorf("seed %d: value %v, want %v", seed, out[i], want)
			}
			for v := range variables {
				for order := range derivative + 1 {
					check(e.ByVar, out[len(list):], Entry{i, v, order}, &in[e.Input(v, order)])
				}
			}
			for column, p := range free {
				check(e.ByFree, out[len(list)+len(e.ByVar):], Entry{i, column, 0}, &params[p])
			}
		}
	}
}

func TestEvaluationAllocatesNothing(t *testing.T) {
	const count = 300
	r := newGenerator(1)
	_, nodes := r.formulas(20, 5)
	e := r.system(nodes).Evaluator([]int{0})
	in, params, out := r.numbers(e.Inputs()*count), r.numbers(parameters), make([]float64, e.Outputs()*count)
	var err error
	allocations := testing.AllocsPerRun(10, func() {
		err = errors.Join(e.Residual(out, in, params, count), e.Linearize(out, in, params, count), e.Linearize(out, in, params, 1))
	})
	if allocations != 0 || err != nil {
		t.Errorf("%v allocations: %v", allocations, err)
	}
}

func TestEvaluatorsAreIndependent(t *testing.T) {
	r := newGenerator(2)
	list, nodes := r.formulas(4, 5)
	system := r.system(nodes)
	var group sync.WaitGroup
	for worker := range 4 {
		in, params := r.numbers(system.Inputs()), r.numbers(parameters)
		group.Go(func() {
			e := system.Evaluator([]int{worker % parameters})
			out := make([]float64, e.Outputs())
			if err := e.Linearize(out, in, params, 1); err != nil || !near(out[3], list[3].eval(pointAt(in, params, 1, 0)), 1e-13) {
				t.Errorf("worker %d: %v, %v", worker, out[3], err)
			}
		})
	}
	group.Wait()
}

func TestNotFiniteNamesItsOrigin(t *testing.T) {
	for _, c := range []struct {
		build   func(g *Graph, u *Node) *Node
		at      float64
		message string
	}{
		{func(g *Graph, u *Node) *Node { return g.Apply(Log, u) }, -2, "not finite there: log(-2) at model.lua:3 is NaN"},
		{func(g *Graph, u *Node) *Node { return g.Div(g.Const(1), u) }, 0, "(1) / (0) at model.lua:3 is infinite"},
		{func(g *Graph, u *Node) *Node { return g.Apply(Sqrt, u) }, 0, "no finite derivative there: in it, (1) / (0) at model.lua:3"},
		{func(g *Graph, u *Node) *Node { return g.IfElse(u, g.Apply(Log, u), g.Apply(Acos, u)) }, -2, "acos(-2) at model.lua:3"},
		{func(_ *Graph, u *Node) *Node { return u }, math.NaN(), "a number is NaN"},
	} {
		g := NewGraph()
		u := g.Var(0, 0)
		g.Source = "model.lua:3"
		f := c.build(g, u)
		g.Source = "model.lua:4"
		e := NewSystem(g, []*Node{g.Const(1), g.Mul(g.Const(2), f)}, []int{0}).Evaluator(nil)
		const count = batch + 2
		in := slices.Repeat([]float64{0.5}, 2*count)
		in[count-1] = c.at
		err := e.Linearize(make([]float64, e.Outputs()*count), in, nil, count)
		var notFinite *NotFinite
		if !errors.As(err, &notFinite) || !strings.Contains(err.Error(), c.message) {
			t.Errorf("got %v, want %q", err, c.message)
		}
	}
}
