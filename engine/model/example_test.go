package model_test

import (
	"fmt"
	"log"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
)

// Fisher's equation u_t = u_xx + r·u·(1 − u), and the ODE U″ = −c·U′ − r·U·(1 − U) of its travelling waves.
func Example() {
	g := expr.NewGraph()
	u, r := g.Var(0, 0), g.Param(0)
	diffusion := g.Partial(g.Partial(u, expr.X), expr.X)
	growth := g.Mul(g.Mul(r, u), g.Sub(g.Const(1), u))
	fisher := &model.Model{
		Kind:     model.PDE,
		Vars:     []string{"u"},
		Params:   []string{"r"},
		Defaults: []float64{1},
		Near:     []float64{1},
		Positive: []bool{false},
		Rates:    []*expr.Node{g.Add(diffusion, growth)},
	}
	fmt.Println("symmetric under x → −x:", fisher.Mirrored(fisher.Defaults))

	waves, err := fisher.Comoving()
	if err != nil {
		log.Fatal(err)
	}
	state := []float64{0.5, -1}
	at := expr.Point{Var: func(index, _ int) float64 { return state[index] }, Params: []float64{1, 2}}
	fmt.Println(waves.Kind, waves.Vars, waves.Params)
	fmt.Println(at.Eval(waves.Rates))
	// Output:
	// symmetric under x → −x: true
	// ode [u u_z] [r speed]
	// [-1 1.75]
}
