package solve_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/solve"
)

// The equilibria of u′ = p + 3u − u³ form an S, with folds at u = ∓1 and p = ±2.
func Example() {
	g := expr.NewGraph()
	u, p := g.Var(0, 0), g.Param(0)
	bistable := &model.Model{
		Kind:     model.ODE,
		Vars:     []string{"u"},
		Params:   []string{"p"},
		Defaults: []float64{-4},
		Rates:    []*expr.Node{g.Add(p, g.Mul(u, g.Sub(g.Const(3), g.Mul(u, u))))},
	}

	ctx := context.Background()
	settings := solve.Settings{Params: bistable.Defaults, Tol: 1e-8}
	start, err := solve.FindEquilibrium(ctx, bistable, settings, []float64{-2})
	if err != nil {
		log.Fatal(err)
	}
	branch, err := start.Continue(ctx, solve.Options{
		Vary:      "p",
		Direction: solve.Up,
		Bounds:    []solve.Bound{{Low: -4, High: 4}},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, fold := range branch.Find(solve.Fold) {
		fmt.Printf("fold at p = %.6f, u = %.6f\n", fold.Params()[0], fold.Eval(0)[0])
	}
	// Output:
	// fold at p = 2.000000, u = -1.000000
	// fold at p = -2.000000, u = 1.000000
}
