package solve

import (
	"cmp"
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
	// canard says that the doubt comes from stiffness. Near an equilibrium it is a mere hint.
	canard bool
}

// vague reports exponents that cannot place a special point.
func (f floquetSpectrum) vague() bool { return f.doubt > 1e-4 && (!f.canard || f.doubt > 1e-2) }

// resolved is the largest product of an interval's length and a rate for which Gauss collocation
// with k points gives the exponential to about 1e-10.
func resolved(k int) float64 { return 3.2 * math.Pow(float64(k)/8, 3) }

// survey gives the sum of the exponents, by Liouville's formula, and each interval's length times
// its largest rate, from the Jacobian at the Gauss points.
func (s *Solution) survey(terms func(visit func(expr.Entry, []float64))) (sum float64, spans []float64) {
	mesh, n, period := s.x.Mesh, s.x.Variables(), s.x.P[s.length()]
	k, bounds := mesh.Points(), make([]float64, mesh.Intervals()*n*n)
	terms(func(term expr.Entry, a []float64) {
		for i := 0; i < mesh.Intervals() && term.Order == 0 && term.Equation < n; i++ {
			bounds[(i*n+term.Equation)*n+term.Index] = dense.MaxAbs(a[i*k:][:k])
			for j := i * k; j < (i+1)*k && term.Equation == term.Index; j++ {
				_, weight := mesh.Point(j)
				sum += period * weight * a[j]
			}
		}
	})
	for i := range mesh.Intervals() {
		spans = append(spans, perronRoot(bounds[i*n*n:][:n*n], n)*period*(mesh.Nodes[i+1]-mesh.Nodes[i]))
	}
	return sum, spans
}

// planar reports an orbit whose only exponent is the sum of all.
func (s *Solution) planar() bool {
	return len(s.model.Vars) == 1 || len(s.model.Vars) == 2 && !s.forced()
}

// floquetOf multiplies nothing: it takes the transfer matrices of a mesh that resolves the
// linearised equation, removes the direction of the flow, and runs a periodic QR iteration.
func (s *Solution) floquetOf(ctx context.Context) (result floquetSpectrum, err error) {
	mesh, solver := s.x.Mesh, colloc.NewSolver(colloc.Problem{System: s.form.System})
	if err := cmp.Or(ctx.Err(), solver.Linearize(&vector{P: s.x.P, U: s.x.U, Mesh: mesh.WithNodes(mesh.Nodes)})); err != nil {
		return result, err
	}
	if s.model.Kinked() {
		if s, err = s.refinedAtKinks(solver); err != nil {
			return result, err
		}
		mesh = s.x.Mesh
	}
	sum, spans := s.survey(solver.Terms)
	if !(s.x.P[s.length()] > 0 && finite(spans)) { // an iteration has gone astray
		return result, errNotValid
	}
	if s.planar() {
		return floquetSpectrum{exponents: []complex128{complex(sum, 0)}, doubt: s.tol / 10}, nil
	}
	needed, reach := 0.0, resolved(mesh.Points())
	for _, span := range spans {
		needed += span / reach
	}
	affordable := float64(min(mesh.Limit()/8, 8000))
	if needed <= affordable {
		return s.floquetOn(solver, mesh.Split(func(i int) int { return 1 + int(spans[i]/reach) }))
	}

	// Radau's points damp the modes that no mesh could resolve. It is doubled until the others settle.
	pieces, veryNegative := s.piecesForGrowth(solver.Terms), -0.02*affordable*reach
	for round, count := 1, affordable/8; count <= affordable; round, count = round+1, 2*count {
		coarse, limit := result, affordable/float64(mesh.Intervals())
		fine := mesh.Split(func(i int) int { return round*min(pieces[i], 1+int(4*limit)) + int(spans[i]/reach*count/needed) })
		if result, err = s.floquetOn(solver, fine.Radau()); cmp.Or(err, ctx.Err()) != nil {
			return result, cmp.Or(err, ctx.Err())
		}
		if round > 1 {
			change := result.changeFrom(coarse, veryNegative)
			if change <= max(s.tol, result.doubt) {
				break
			} else if 2*count > affordable {
				result.doubt = change
			}
		}
	}
	result.mendStiff(sum, veryNegative)
	result.canard = !s.lingers()
	return result, nil
}

func (s *Solution) floquetOn(solver *colloc.Solver, mesh *colloc.Mesh) (floquetSpectrum, error) {
	x := s.x.On(mesh)
	transfers, err := solver.TransfersAt(x, s.naturalScale(s.x, nil, nil))
	if err != nil {
		return floquetSpectrum{}, err
	}
	return s.fromTransfers(x, transfers)
}

// changeFrom is the largest change of an exponent above a floor. The last one follows from the sum.
func (f floquetSpectrum) changeFrom(other floquetSpectrum, floor float64) (change float64) {
	for j, exponent := range f.exponents[:len(f.exponents)-1] {
		if real(exponent) > floor {
			change = max(change, cmplx.Abs(exponent-other.exponents[j]))
		}
	}
	return change
}

func (s *Solution) fromTransfers(x *vector, factors []float64) (result floquetSpectrum, err error) {
	n := x.Variables()
	if result.doubt = s.tol / 10; !s.forced() {
		flow, err := s.flowAtNodes(x)
		if err != nil {
			return result, err
		}
		var dropped float64
		factors, dropped = floquet.Transverse(factors, flow, n)
		n, result.doubt = n-1, max(result.doubt, dropped)
	}
	result.exponents, err = floquet.Exponents(factors, n)
	return result, err
}

// flowAtNodes gives the rates at the start of each interval, node by node.
func (s *Solution) flowAtNodes(x *vector) ([]float64, error) {
	eval, n, count := s.form.System.Evaluator(nil), x.Variables(), x.Mesh.Intervals()
	in, rates := make([]float64, eval.Inputs()*count), make([]float64, eval.Equations()*count)
	for i := range count { // with u' = 0 the equations are the flow
		for v, value := range x.Mesh.AtNode(x.U, i) {
			in[eval.Input(v, 0)*count+i] = value
		}
	}
	err := eval.Residual(rates, in, x.P, count)
	flow := make([]float64, n*count)
	for j := range flow {
		flow[j] = rates[j%n*count+j/n]
	}
	return flow, err
}

// mendStiff deals with exponents beyond what the affordable mesh resolves. If there is only one,
// the known sum gives it.
func (f *floquetSpectrum) mendStiff(sum, veryNegative float64) {
	angle := 0.0
	for _, exponent := range f.exponents {
		if angle += imag(exponent); real(exponent) < veryNegative {
			f.stiff++
		}
		sum -= real(exponent)
	}
	last := &f.exponents[len(f.exponents)-1]
	if *last += complex(sum, 0); imag(*last) == 0 || math.Abs(imag(*last)) == math.Pi { // the product is positive
		*last = complex(real(*last), math.Abs(math.Remainder(math.Round((angle-imag(*last))/math.Pi), 2))*math.Pi)
	}
	if f.stiff == 1 {
		f.stiff = 0
	}
}

func (s *Solution) floquetSpectrum(ctx context.Context) (floquetSpectrum, error) {
	if s.kind != Orbit {
		return floquetSpectrum{}, &Undefined{"list of multipliers", "only an orbit has one"}
	} else if s.jumps() {
		return floquetSpectrum{}, &Undefined{"list of multipliers", jumpRemedy}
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
		warn(ctx, fmt.Sprintf("the multipliers may have relative errors of %.0e or more, since the orbit passes very near an equilibrium or is very stiff; a smaller `tol` may help", f.doubt))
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
		return false, &Undefined{"verdict on stability", "the orbit passes too near an equilibrium, or is too stiff, for its multipliers to be resolved"}
	}
	return real(f.exponents[0]) < -s.tol/10, nil
}
