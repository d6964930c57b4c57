package expr_test

import (
	"fmt"
	"log"

	"github.com/rpslua/rpslua/engine/expr"
)

// The logistic rate f = r·u·(1 − u) and its exact derivatives, at three points at once.
func Example() {
	g := expr.NewGraph()
	u, r := g.Var(0, 0), g.Param(0)
	f := g.Mul(g.Mul(r, u), g.Sub(g.Const(1), u))

	system := expr.NewSystem(g, []*expr.Node{f}, []int{0})
	evaluator := system.Evaluator([]int{0}) // it differentiates by r too

	const count = 3
	in := make([]float64, system.Inputs()*count)
	copy(in[system.Input(0, 0)*count:], []float64{0.25, 0.5, 2})
	out := make([]float64, evaluator.Outputs()*count)
	if err := evaluator.Linearize(out, in, []float64{4}, count); err != nil {
		log.Fatal(err)
	}
	for i, name := range []string{"f", "∂f/∂u", "∂f/∂r"} {
		fmt.Println(name, out[i*count:][:count])
	}
	// Output:
	// f [0.75 1 -8]
	// ∂f/∂u [2 0 -12]
	// ∂f/∂r [0.1875 0.25 -2]
}
