package fixedpoint

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// randomSystem fills a condensation, and gives the same matrix in full, with rows left for the kernel.
func randomSystem(random *rand.Rand, n, free, period int, size float64) (*condensation, *mat.Dense) {
	c, full := newCondensation(n, free, period), mat.NewDense(n*period+free, n*period+free, nil)
	c.reset()
	add := func(i, j int, value float64) { full.Set(i, j, full.At(i, j)+value) }
	for j := range period {
		for row := range n {
			add(j*n+row, (j+1)%period*n+row, -1)
			for column := range n {
				value := size * random.NormFloat64()
				c.setA(j, row, column, value)
				add(j*n+row, j*n+column, value)
			}
			for p := range free {
				value := random.NormFloat64()
				c.setB(j, row, p, value)
				add(j*n+row, period*n+p, value)
			}
		}
	}
	c.factor()
	return c, full
}

// The product of 80 such matrices has lost every digit of its smaller directions.
func TestCondensationSolvesLongUnstableCycles(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, period := range []int{1, 2, 3, 80} {
		const n, free = 3, 2
		c, full := randomSystem(random, n, free, period, 3)
		want, d := make([]float64, n*period), make([]float64, n*period)
		for i := range want {
			want[i] = random.NormFloat64()
		}
		requireImage := func(q, want []float64) {
			var got mat.VecDense
			x := mat.NewVecDense(n*period+free, append(d[:len(d):len(d)], q...))
			got.MulVec(full, x)
			for i, value := range want {
				if math.Abs(got.AtVec(i)-value) > 1e-13*x.Norm(2) {
					t.Fatalf("period %d: row %d gives %g, not %g", period, i, got.AtVec(i), value)
				}
			}
		}
		copy(d, want)
		q, solved := c.solve(d)
		if !solved {
			t.Fatalf("period %d: no solution", period)
		}
		requireImage(q, want)
		for index := range free {
			requireImage(c.kernel(d, index), make([]float64, n*period))
		}
	}
}

func TestDeterminantHasOneSignForEachShape(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for n := 1; n <= 3; n++ {
		for period := 1; period <= 4; period++ {
			signs := map[float64]bool{}
			for range 20 {
				c, full := randomSystem(random, n, 1, period, 1)
				d := make([]float64, n*period)
				q := c.kernel(d, 0)
				full.SetRow(n*period, append(d, q...))
				signs[c.determinant().Sign*math.Copysign(1, mat.Det(full))] = true
			}
			if len(signs) != 1 {
				t.Errorf("n = %d, period %d: the sign does not follow that of the whole determinant", n, period)
			}
		}
	}
}
