package solve

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// glance estimates an orbit's exponents cheaply, given its own factorisation. That is enough to
// see that none is near the axis, or nil.
func (s *Solution) glance(solver *colloc.Solver) []complex128 {
	if s.x.Mesh.Symmetry() != nil || s.model.Kinked() {
		return nil
	}
	sum, spans := s.survey(solver.Terms)
	if s.planar() {
		s.floquet.set(floquetSpectrum{exponents: []complex128{complex(sum, 0)}, doubt: s.tol / 10})
		return nil
	}
	coarseness := slices.Max(spans) / resolved(s.x.Mesh.Points())
	if coarseness > 5 {
		return s.glanceStiff(solver, sum)
	}
	f, err := s.fromTransfers(s.x, solver.Transfers())
	if err != nil || !f.clearOfAxis(1e-3+1e-5*math.Pow(coarseness, 7)) {
		return nil
	}
	return f.exponents
}

func (f floquetSpectrum) clearOfAxis(margin float64) bool {
	return f.doubt <= 1e-4 && !slices.ContainsFunc(f.exponents, func(e complex128) bool { return math.Abs(real(e)) < margin })
}

// glanceStiff resolves only the modes that grow or turn. Radau's points damp the others, though
// by too little, and the known sum of the exponents says by how much. So stability is believed,
// but growth may be that of a mode which has in truth decayed before, as on a canard.
func (s *Solution) glanceStiff(own *colloc.Solver, sum float64) []complex128 {
	pieces, mesh, total := s.piecesForGrowth(own.Terms), s.x.Mesh, 0
	for _, count := range pieces {
		total += count
	}
	if total > min(mesh.Limit()/8, 2000) {
		return nil
	}
	f, err := s.floquetOn(colloc.NewSolver(colloc.Problem{System: s.form.System}), mesh.Split(func(i int) int { return pieces[i] }).Radau())
	if err != nil || !f.clearOfAxis(0.05) {
		return nil
	}
	for _, exponent := range f.exponents {
		sum -= real(exponent)
	}
	if !(sum < 0.01) || sum < -0.01 && real(f.exponents[0]) > 0 {
		return nil
	}
	f.exponents[len(f.exponents)-1] += complex(sum, 0)
	return f.exponents
}

// piecesForGrowth divides each interval until the Jacobian J grows no mode by much across a piece.
// The real parts of its eigenvalues, and the imaginary parts of those that hardly decay, are
// bounded by the dominant eigenvalue of J with moduli off the diagonal.
func (s *Solution) piecesForGrowth(terms func(visit func(expr.Entry, []float64))) []int {
	mesh, n := s.x.Mesh, s.x.Variables()
	jacobians := make([]float64, mesh.Count()*n*n)
	terms(func(term expr.Entry, a []float64) {
		for j := 0; j < len(a) && term.Order == 0 && term.Equation < n; j++ {
			entry := a[j]
			if term.Equation != term.Index {
				entry = math.Abs(entry)
			}
			jacobians[(j*n+term.Equation)*n+term.Index] = entry
		}
	})
	pieces, work := slices.Repeat([]int{1}, mesh.Intervals()), make([]float64, n*n)
	for j := range mesh.Count() {
		i := j / mesh.Points()
		rate := 2 * resolved(mesh.Points()) / (s.x.P[s.length()] * (mesh.Nodes[i+1] - mesh.Nodes[i]))
		for pieces[i] < 1e4 && !growsSlower(append(work[:0], jacobians[j*n*n:][:n*n]...), n, rate*float64(pieces[i])) {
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
