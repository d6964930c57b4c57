package solve

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/floquet"
)

// floquetSpectrum holds the logarithms of an orbit's multipliers, without the trivial one.
type floquetSpectrum struct {
	exponents []complex128
	// doubt estimates their absolute error.
	doubt float64
	// stiff counts the last ones, which are known only to be very negative.
	stiff int
}

// resolved is the largest product of an interval's length and a rate for which Gauss collocation
// with k points gives the exponential to about 1e-10.
func resolved(k int) float64 { return 3.2 * math.Pow(float64(k)/8, 3) }

// variational holds the Jacobian of the kinetics, in the orbit's coordinates and by s, and the
// flow itself, at some places.
type variational struct {
	eval   *expr.Evaluator
	values []float64
	count  int
}

func (s *Solution) variational(x *vector, places []float64) (*variational, error) {
	eval, count := s.form.System.Evaluator(nil), len(places)
	in := make([]float64, eval.Inputs()*count) // with u' = 0 the equations are the flow
	for v := range x.Variables() {
		x.Sample(in[eval.Input(v, 0)*count:], v, 0, places)
	}
	copy(in[len(in)-count:], places)
	values := make([]float64, eval.Outputs()*count)
	err := eval.Linearize(values, in, x.P, count)
	dense.Scale(values, x.P[s.length()])
	return &variational{eval, values, count}, err
}

func (f *variational) jacobian(dst []float64, j int) []float64 {
	for t, entry := range f.eval.ByVar {
		if n := f.eval.Variables(); entry.Order == 0 && entry.Equation < n {
			dst[entry.Equation*n+entry.Index] = f.values[(f.eval.Equations()+t)*f.count+j]
		}
	}
	return dst
}

// survey gives the sum of the exponents, by Liouville's formula, and each interval's largest rate.
func (s *Solution) survey() (sum float64, rates []float64, err error) {
	mesh, n := s.x.Mesh.Split(func(int) int { return 2 }), s.x.Variables()
	places, weights := make([]float64, mesh.Count()), make([]float64, mesh.Count())
	for j := range places {
		places[j], weights[j] = mesh.Point(j)
	}
	f, err := s.variational(s.x, places)
	jacobian, each := make([]float64, n*n), mesh.Count()/s.x.Mesh.Intervals()
	rates = make([]float64, s.x.Mesh.Intervals())
	for j := 0; j < len(places) && err == nil; j++ {
		f.jacobian(jacobian, j)
		for v := range n {
			sum += weights[j] * jacobian[v*n+v]
		}
		if j%5 == 0 || j%each == 0 || j%each == each-1 {
			rates[j/each] = max(rates[j/each], perronRoot(jacobian, n))
		}
	}
	return sum, rates, err
}

// floquetOf multiplies nothing: it takes the transfer matrices of a mesh that resolves the
// linearised equation, removes the direction of the flow, and runs a periodic QR iteration.
func (s *Solution) floquetOf(ctx context.Context) (result floquetSpectrum, err error) {
	n, mesh := s.x.Variables(), s.x.Mesh
	sum, rates, err := s.survey()
	if err != nil || n == 1 || n == 2 && !s.forced() {
		return floquetSpectrum{exponents: []complex128{complex(sum, 0)}, doubt: s.tol / 10}, err
	}
	needed, reach := 0.0, resolved(mesh.Count()/mesh.Intervals())
	for i := range rates {
		rates[i] *= (mesh.Nodes[i+1] - mesh.Nodes[i]) / reach
		needed += rates[i]
	}
	share := min(1, float64(min(mesh.Limit()/8, 8000))/needed)
	x := s.x.On(mesh.Split(func(i int) int { return 1 + int(rates[i]*share) }))
	solver := colloc.NewSolver(colloc.Problem{System: s.form.System})
	if err := ctx.Err(); err != nil {
		return result, err
	}
	if err := solver.Condense(x, s.naturalScale(s.x, nil, nil)); err != nil {
		return result, err
	}
	factors, size := solver.Transfers(), n
	result.doubt = s.tol / 10
	if !s.forced() {
		f, err := s.variational(x, x.Mesh.Nodes[:x.Mesh.Intervals()])
		if err != nil {
			return result, err
		}
		flow := make([]float64, n*f.count)
		for j := range flow {
			flow[j] = f.values[j%n*f.count+j/n]
		}
		var dropped float64
		factors, dropped = floquet.Transverse(factors, flow, n)
		size, result.doubt = n-1, max(result.doubt, dropped)
	}
	if result.exponents, err = floquet.Exponents(factors, size); err != nil || share == 1 {
		return result, err
	}
	result.mendStiff(sum, share*needed*reach)
	return result, nil
}

// mendStiff deals with exponents beyond what the affordable mesh resolves. If there is only one,
// the known sum gives it.
func (f *floquetSpectrum) mendStiff(sum, reach float64) {
	for _, exponent := range f.exponents {
		if real(exponent) < -0.02*reach {
			f.stiff++
		}
		sum -= real(exponent)
	}
	last := &f.exponents[len(f.exponents)-1]
	*last += complex(sum, 0)
	if f.stiff == 1 {
		f.stiff = 0
	}
}

func (s *Solution) floquetSpectrum(ctx context.Context) (floquetSpectrum, error) {
	if s.kind != Orbit {
		return floquetSpectrum{}, &Undefined{"list of multipliers", "only an orbit has one"}
	}
	return s.floquet.get(func() (f floquetSpectrum, err error) {
		if !s.flat {
			return s.floquetOf(ctx)
		}
		values, err := s.Eigenvalues()
		if err != nil {
			return f, err
		}
		period := s.x.P[s.length()]
		for _, sign := range []float64{1, -1} {
			i := nearest(values, complex(0, sign*2*math.Pi/period))
			values = slices.Delete(values, i, i+1)
		}
		f.exponents = []complex128{0}
		for _, λ := range values {
			f.exponents = append(f.exponents, complex(real(λ)*period, math.Remainder(imag(λ)*period, 2*math.Pi)))
		}
		slices.SortFunc(f.exponents, dense.ByFallingRealPart)
		return f, nil
	})
}

func nearest(values []complex128, to complex128) (index int) {
	for i, value := range values {
		if cmplx.Abs(value-to) < cmplx.Abs(values[index]-to) {
			index = i
		}
	}
	return index
}

// Exponents gives the logarithms of an orbit's multipliers, by falling real part, with the
// trivial one. It warns if they are less accurate than the orbit.
func (s *Solution) Exponents(ctx context.Context) ([]complex128, error) {
	f, err := s.floquetSpectrum(ctx)
	if err != nil {
		return nil, err
	}
	if f.doubt > max(1e4*s.tol, 1e-5) {
		warn(ctx, fmt.Sprintf("the multipliers may have relative errors of %.0e or more, since the orbit passes very near an equilibrium; a smaller `tol` may help", f.doubt))
	}
	if f.stiff > 0 {
		warn(ctx, fmt.Sprintf("the orbit is so stiff that its last %d exponents are known only to be very negative, and by their sum", f.stiff))
	}
	exponents := slices.Clone(f.exponents)
	if !s.forced() {
		exponents = append(exponents, 0)
	}
	slices.SortStableFunc(exponents, dense.ByFallingRealPart)
	return exponents, nil
}

func (s *Solution) orbitStable(ctx context.Context) (bool, error) {
	f, err := s.floquetSpectrum(ctx)
	if err != nil {
		return false, err
	}
	if growth := real(f.exponents[0]); f.doubt > 1e-3 && math.Abs(growth) < 30*f.doubt {
		return false, &Undefined{"verdict on stability", "the orbit passes too near an equilibrium for its multipliers to be resolved"}
	}
	return real(f.exponents[0]) < -s.tol/10, nil
}
