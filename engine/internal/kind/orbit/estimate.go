package orbit

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// roughExponents holds an estimate, if that shows that none is near the axis.
var roughExponents cont.Result[[]complex128]

// Observe estimates the exponents cheaply, from the corrector's own factorisation.
func (f *formulation) Observe(l *cont.Locator, p *cont.Point) error {
	s := p.Solution
	if !l.Setup.Ordinary() || colloc.MeshOf(s.X).Symmetry() != nil || s.Model().Kinked() {
		return nil
	}
	e, solver := variational{f.System(), s.X, s.Tol}, l.Curve.Problem.(*colloc.Solver)
	sum, spans := e.traceIntegral(solver)
	if e.planar() {
		floquetSpectra.Set(s, e.planarSpectrum(sum))
	} else if exponents := e.estimate(solver, sum, spans); exponents != nil {
		roughExponents.Set(s, exponents)
	}
	return nil
}

// estimate gives nil unless it shows that no exponent is near the axis.
func (e variational) estimate(solver *colloc.Solver, sum float64, spans []float64) []complex128 {
	coarseness := slices.Max(spans) / resolved(colloc.MeshOf(e.x).Points())
	if coarseness > stiffCoarseness {
		return e.estimateStiff(solver, sum)
	}
	spectrum, err := e.fromTransfers(e.x, solver.Transfers())
	if err != nil || !spectrum.clearOfAxis(leastMargin+coarseError*math.Pow(coarseness, coarseOrder)) {
		return nil
	}
	return spectrum.exponents
}

func (f floquetSpectrum) clearOfAxis(margin float64) bool {
	near := func(exponent complex128) bool { return math.Abs(real(exponent)) < margin }
	return f.errorEstimate <= placingError && !slices.ContainsFunc(f.exponents, near)
}

// estimateStiff resolves only the modes that grow or turn. Radau's points damp the others, though
// by too little, and the known sum of the exponents says by how much. So stability is believed,
// but growth may be that of a mode which has in truth decayed before, as on a canard.
func (e variational) estimateStiff(own *colloc.Solver, sum float64) []complex128 {
	pieces, mesh, total := e.piecesForGrowth(own), colloc.MeshOf(e.x), 0
	for _, count := range pieces {
		total += count
	}
	if total > min(mesh.Limit()/memoryParts, mostRoughIntervals) {
		return nil
	}
	spectrum, err := e.spectrumOn(e.newSolver(), mesh.Split(func(i int) int { return pieces[i] }).Radau())
	if err != nil || !spectrum.clearOfAxis(stiffMargin) {
		return nil
	}
	exponents, missing := spectrum.exponents, sum
	for _, exponent := range exponents {
		missing -= real(exponent)
	}
	if !(missing < sumError) || missing < -sumError && real(exponents[0]) > 0 {
		return nil
	}
	exponents[len(exponents)-1] += complex(missing, 0)
	return exponents
}

// piecesForGrowth divides each interval until the Jacobian J grows no mode by much across a piece.
// The real parts of its eigenvalues, and the imaginary parts of those that hardly decay, are
// bounded by the dominant eigenvalue of J with moduli off the diagonal.
func (e variational) piecesForGrowth(solver *colloc.Solver) []int {
	mesh, n := colloc.MeshOf(e.x), e.x.Variables()
	jacobians := make([]float64, mesh.Count()*n*n)
	solver.Terms(func(term expr.Entry, a []float64) {
		if term.Order > 0 || term.Equation >= n {
			return
		}
		for j, entry := range a {
			if term.Equation != term.Index {
				entry = math.Abs(entry)
			}
			jacobians[(j*n+term.Equation)*n+term.Index] = entry
		}
	})
	pieces, work := slices.Repeat([]int{1}, mesh.Intervals()), make([]float64, n*n)
	for j := range mesh.Count() {
		i := j / mesh.Points()
		rate := growthSpans * resolved(mesh.Points()) / (e.period() * (mesh.Nodes[i+1] - mesh.Nodes[i]))
		for pieces[i] < mostGrowthPieces {
			copy(work, jacobians[j*n*n:])
			if growsSlower(work, n, rate*float64(pieces[i])) {
				break
			}
			pieces[i] += 1 + pieces[i]/4
		}
	}
	return pieces
}

// growsSlower reports whether the dominant eigenvalue of a matrix without negative entries off its
// diagonal is below a rate: then A − rate has only negative pivots. It overwrites the matrix.
func growsSlower(a []float64, n int, rate float64) bool {
	for k := range n {
		pivot := a[k*n+k] - rate
		if !(pivot < 0) {
			return false
		}
		for i := k + 1; i < n; i++ {
			dense.AddScaled(a[i*n+k+1:(i+1)*n], -a[i*n+k]/pivot, a[k*n+k+1:])
		}
	}
	return true
}
