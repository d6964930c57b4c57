package orbit

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/floquet"
	"github.com/rpslua/rpslua/engine/internal/periodic"
	"github.com/rpslua/rpslua/engine/internal/stability"
	"github.com/rpslua/rpslua/engine/internal/system"
)

// variational is the equation v′ = T·J(s)·v about an orbit x of some tolerance.
type variational struct {
	system *system.System
	x      *Vector
	tol    float64
}

func (e variational) period() float64 { return e.x.P[e.system.Length()] }

func (e variational) autonomous() bool { return !e.system.Model.Uses(expr.T) }

func (e variational) newSolver() *colloc.Solver {
	return colloc.NewSolver(colloc.Problem{System: e.system.Form.System})
}

// planar reports an orbit whose only exponent is the sum of all.
func (e variational) planar() bool {
	n := e.x.Variables()
	return n == 1 || n == 2 && e.autonomous()
}

func (e variational) planarSpectrum(sum float64) floquetSpectrum {
	return floquetSpectrum{exponents: []complex128{complex(sum, 0)}, errorEstimate: stability.ExponentTols * e.tol}
}

// resolved is the largest product of an interval's length and a rate for which Gauss collocation
// with k points gives the exponential to about 1e-10.
func resolved(k int) float64 { return resolvedByEight * math.Pow(float64(k)/8, 3) }

// traceIntegral gives the sum of the exponents, by Liouville's formula, and each interval's span: its length
// times its largest rate. The solver is linearised at the orbit.
func (e variational) traceIntegral(solver *colloc.Solver) (sum float64, spans []float64) {
	mesh, n, period := colloc.MeshOf(e.x), e.x.Variables(), e.period()
	k, bounds := mesh.Points(), make([]float64, mesh.Intervals()*n*n)
	solver.Terms(func(term expr.Entry, a []float64) {
		if term.Order > 0 || term.Equation >= n {
			return
		}
		for i := range mesh.Intervals() {
			bounds[(i*n+term.Equation)*n+term.Index] = dense.MaxAbs(a[i*k:][:k])
		}
		if term.Equation != term.Index {
			return
		}
		for j := range mesh.Intervals() * k {
			_, weight := mesh.Point(j)
			sum += period * weight * a[j]
		}
	})
	for i := range mesh.Intervals() {
		spans = append(spans, dense.PerronRoot(bounds[i*n*n:][:n*n], n, 0)*period*(mesh.Nodes[i+1]-mesh.Nodes[i]))
	}
	return sum, spans
}

// spectrum multiplies nothing: it takes the transfer matrices of a mesh that resolves the
// linearised equation, removes the direction of the flow, and runs a periodic QR iteration.
func (e variational) spectrum(ctx context.Context, s *cont.Solution) (result floquetSpectrum, err error) {
	mesh, solver := colloc.MeshOf(e.x), e.newSolver()
	err = cmp.Or(ctx.Err(), solver.Linearize(&Vector{P: e.x.P, U: e.x.U, Space: mesh.WithNodes(mesh.Nodes)}))
	if err == nil && e.system.Model.Kinked() {
		e.x, err = e.refinedAtKinks(solver)
	}
	if err != nil {
		return result, err
	}
	mesh = colloc.MeshOf(e.x)
	sum, spans := e.traceIntegral(solver)
	if !(e.period() > 0 && dense.Finite(spans)) { // an iteration has gone astray
		return result, periodic.ErrNotValid
	}
	if e.planar() {
		return e.planarSpectrum(sum), nil
	}
	needed, reach := 0.0, resolved(mesh.Points())
	for _, span := range spans {
		needed += span / reach
	}
	affordable := float64(min(mesh.Limit()/memoryParts, mostIntervals))
	if needed <= affordable {
		return e.spectrumOn(solver, mesh.Split(func(i int) int { return 1 + int(spans[i]/reach) }))
	}

	// Radau's points damp the modes that no mesh could resolve. It is doubled until the others settle.
	pieces, veryNegative := e.piecesForGrowth(solver), -dampedShare*affordable*reach
	mostPieces := 1 + int(unevenness*affordable/float64(mesh.Intervals()))
	for round := 1; round <= stiffRounds; round++ {
		coarse, count := result, math.Ldexp(affordable, round-stiffRounds)
		fine := mesh.Split(func(i int) int { return round*min(pieces[i], mostPieces) + int(spans[i]/reach*count/needed) })
		result, err = e.spectrumOn(solver, fine.Radau())
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return result, err
		}
		if round == 1 {
			continue
		}
		change := result.changeFrom(coarse, veryNegative)
		if change <= max(e.tol, result.errorEstimate) {
			break
		}
		if round == stiffRounds {
			result.errorEstimate = change
		}
	}
	result.mendStiff(sum, veryNegative)
	result.canard = !periodic.Lingers(s)
	return result, nil
}

func (e variational) spectrumOn(solver *colloc.Solver, mesh *colloc.Mesh) (floquetSpectrum, error) {
	x := e.x.On(mesh)
	transfers, err := solver.TransfersAt(x, e.system.NaturalScale(e.x, nil, nil))
	if err != nil {
		return floquetSpectrum{}, err
	}
	return e.fromTransfers(x, transfers)
}

func (e variational) fromTransfers(x *Vector, factors []float64) (result floquetSpectrum, err error) {
	n := x.Variables()
	result.errorEstimate = stability.ExponentTols * e.tol
	if e.autonomous() {
		rates, err := e.flowAtNodes(x)
		if err != nil {
			return result, err
		}
		var dropped float64
		factors, dropped = floquet.Transverse(factors, rates, n)
		result.errorEstimate = max(result.errorEstimate, dropped)
		n--
	}
	result.exponents, err = floquet.Exponents(factors, n)
	return result, err
}

// flowAtNodes gives the rates at the start of each interval, node by node.
func (e variational) flowAtNodes(x *Vector) ([]float64, error) {
	mesh := colloc.MeshOf(x)
	eval, n, count := e.system.Form.System.Evaluator(nil), x.Variables(), mesh.Intervals()
	in, out := make([]float64, eval.Inputs()*count), make([]float64, eval.Equations()*count)
	for i := range count { // with u′ = 0 the equations are the flow
		for v, value := range mesh.AtNode(x.U, i) {
			in[eval.Input(v, 0)*count+i] = value
		}
	}
	err := eval.Residual(out, in, x.P, count)
	rates := make([]float64, n*count)
	for j := range rates {
		rates[j] = out[j%n*count+j/n]
	}
	return rates, err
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

// mendStiff deals with exponents beyond what the affordable mesh resolves. If there is only one,
// the known sum gives it.
func (f *floquetSpectrum) mendStiff(sum, veryNegative float64) {
	angle := 0.0
	for _, exponent := range f.exponents {
		angle += imag(exponent)
		sum -= real(exponent)
		if real(exponent) < veryNegative {
			f.stiff++
		}
	}
	last := &f.exponents[len(f.exponents)-1]
	*last += complex(sum, 0)
	if imag(*last) == 0 || math.Abs(imag(*last)) == math.Pi { // the product of all multipliers is positive
		negatives := math.Round((angle - imag(*last)) / math.Pi)
		*last = complex(real(*last), math.Abs(math.Remainder(negatives, 2))*math.Pi)
	}
	if f.stiff == 1 {
		f.stiff = 0
	}
}

// refinedAtKinks gives the orbit on a mesh that closes in on the jumps of its Jacobian, which
// abs or ifelse make, and leaves the solver linearised there.
func (e variational) refinedAtKinks(solver *colloc.Solver) (*Vector, error) {
	x := e.x
	for range kinkRounds {
		mesh := colloc.MeshOf(x)
		kinked := e.kinkedIntervals(solver, mesh)
		if len(kinked) == 0 || mesh.Intervals() > mesh.Limit()/memoryParts {
			break
		}
		x = x.On(mesh.Split(func(i int) int {
			if kinked[i] {
				return kinkPieces
			}
			return 1
		}))
		if err := solver.Linearize(x); err != nil {
			return nil, err
		}
	}
	return x, nil
}

// kinkedIntervals marks those beside a gap between Gauss points over which the Jacobian rises far more steeply than
// over the next ones, and by enough to matter.
func (e variational) kinkedIntervals(solver *colloc.Solver, mesh *colloc.Mesh) map[int]bool {
	count, kinked := mesh.Count(), map[int]bool{}
	gap := func(j int) float64 {
		from, _ := mesh.Point(j % count)
		to, _ := mesh.Point((j + 1) % count)
		return to - from - math.Floor(to-from)
	}
	solver.Terms(func(term expr.Entry, a []float64) {
		if term.Order > 0 {
			return
		}
		rise := func(j int) float64 { return math.Abs(a[(j+1)%count] - a[j%count]) }
		for j := 1; j <= count; j++ {
			steep := rise(j)/gap(j) > kinkSteepness*max(rise(j-1)/gap(j-1), rise(j+1)/gap(j+1))
			if steep && rise(j)*gap(j) > kinkTols*e.tol*dense.MaxAbs(a) {
				kinked[j%count/mesh.Points()] = true
				kinked[(j+1)%count/mesh.Points()] = true
			}
		}
	})
	return kinked
}
