package simulate_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/model"
	"github.com/rpslua/rpslua/engine/simulate"
)

// Under the heat equation u_t = u_xx, the mode cos x decays as exp(−t).
func Example() {
	g := expr.NewGraph()
	heat := &model.Model{
		Kind:     model.PDE,
		Vars:     []string{"u"},
		Positive: []bool{false},
		Rates:    []*expr.Node{g.Partial(g.Partial(g.Var(0, 0), expr.X), expr.X)},
	}

	result, err := simulate.Run(context.Background(), heat, simulate.Options{
		Domain: simulate.Domain{Size: []float64{2 * math.Pi}, Grid: []int{32}, Boundary: simulate.Periodic},
		Initial: func(state []float64, x, _ float64) error {
			state[0] = math.Cos(x)
			return nil
		},
		End:   2,
		Every: 1,
		OnFrame: func(f *simulate.Frame) (bool, error) {
			fmt.Printf("t = %g: the maximum is %.6f\n", f.Time(), f.Max(0))
			return true, nil
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("stopped at", result.Stop)
	// Output:
	// t = 0: the maximum is 1.000000
	// t = 1: the maximum is 0.367879
	// t = 2: the maximum is 0.135335
	// stopped at t_end
}
