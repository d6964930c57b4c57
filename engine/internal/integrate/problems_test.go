package integrate

import (
	"flag"
	"math"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

type vector = []float64

// field is written in complex numbers so that a complex step gives its exact Jacobian.
type field func(f, u []complex128, t float64)

func (rhs field) problem(n int) Problem {
	f, z := make([]complex128, n), make([]complex128, n)
	load := func(u vector) {
		for i, x := range u {
			z[i] = complex(x, 0)
		}
	}
	return Problem{
		Rate: func(dst, u vector, t float64) error {
			load(u)
			rhs(f, z, t)
			for i := range dst {
				dst[i] = real(f[i])
			}
			return nil
		},
		Jacobian: func(dst, u vector, t float64) error {
			for j := range n {
				load(u)
				z[j] += 1e-25i
				rhs(f, z, t)
				for i := range n {
					dst[i*n+j] = imag(f[i]) * 1e25
				}
			}
			return nil
		},
	}
}

// inUnits multiplies the variables and the time by constants.
func (rhs field) inUnits(units vector, time float64) field {
	v := make([]complex128, len(units))
	return func(f, u []complex128, t float64) {
		for i := range u {
			v[i] = u[i] * complex(1/units[i], 0)
		}
		rhs(f, v, t/time)
		for i := range f {
			f[i] *= complex(units[i]/time, 0)
		}
	}
}

func scaled(u, units vector) vector {
	u = slices.Clone(u)
	for i := range u {
		u[i] *= units[i]
	}
	return u
}

func re(x float64) complex128 { return complex(x, 0) }

func after(t, onset float64) complex128 {
	if t > onset {
		return 1
	}
	return 0
}

func vanDerPol(mu complex128) field {
	return func(f, u []complex128, _ float64) { f[0], f[1] = u[1], mu*(1-u[0]*u[0])*u[1]-u[0] }
}

func roessler(c complex128) field {
	return func(f, u []complex128, _ float64) {
		f[0], f[1], f[2] = -u[1]-u[2], u[0]+0.2*u[1], 0.2+u[2]*(u[0]-c)
	}
}

// hopf has the cycle r² = mu, of period 2π.
func hopf(mu complex128) field {
	return func(f, u []complex128, _ float64) {
		growth := mu - u[0]*u[0] - u[1]*u[1]
		f[0], f[1] = growth*u[0]-u[1], growth*u[1]+u[0]
	}
}

// hopfSolution starts from (r, 0), with mu = 1.
func hopfSolution(r, t float64) vector {
	r = 1 / math.Sqrt(1+(1/(r*r)-1)*math.Exp(-2*t))
	return vector{r * math.Cos(t), r * math.Sin(t)}
}

func run(p Problem, initial vector, end float64, o Options) (*Trajectory, error) {
	s, err := New(p, initial, 0, o)
	if err != nil {
		return nil, err
	}
	for err == nil && s.t != end {
		err = s.Step(end)
	}
	return s.Trajectory(), err
}

func solve(t rapid.TB, rhs field, initial vector, end, tol float64) *Trajectory {
	t.Helper()
	tr, err := run(rhs.problem(len(initial)), initial, end, Options{Tol: tol})
	if err != nil {
		t.Fatal(err)
	}
	return tr
}

func (tr *Trajectory) value(t float64) vector {
	u := make(vector, tr.n)
	tr.Eval(u, t)
	return u
}
