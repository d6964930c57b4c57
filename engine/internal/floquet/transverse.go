package floquet

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Transverse removes the trivial multiplier of an autonomous orbit. flow holds the vector field f_j
// at the start of each factor, so that Γ_j·f_j ≈ f_(j+1). In orthonormal bases Q_j whose first
// vector is along f_j,
//
//	Q_(j+1)ᵀ·Γ_j·Q_j = [ α  * ]
//	                   [ δ  B ]   with δ ≈ 0,
//
// and the (n−1)×(n−1) blocks B, which it returns, have the other multipliers. It also returns the
// largest sine of the angle between Γ_j·f_j and f_(j+1), which is 1 if either is zero or not
// finite. Bases and angles are taken in balanced units. The arguments are not changed.
func Transverse(factors, flow []float64, n int) (transverse []float64, dropped float64) {
	if n <= 1 {
		return nil, 0
	}
	factors, flow = slices.Clone(factors), slices.Clone(flow)
	units := balance(factors, n)
	for f := range slices.Chunk(flow, n) {
		for i := range f {
			f[i] /= units[i]
		}
		if !toUnitSize(f) {
			dropped = 1
			clear(f)
		}
		dense.Reflector(f)
	}
	count := len(factors) / (n * n)
	transverse = make([]float64, 0, count*(n-1)*(n-1))
	work := make([]float64, n)
	for j := range count {
		a := factors[j*n*n:][:n*n]
		dense.ReflectEach(a, flow[j*n:][:n], n, n)
		reflectRows(a, flow[(j+1)%count*n:][:n], work, n)
		for i := range n {
			work[i] = a[i*n]
			if i > 0 {
				transverse = append(transverse, a[i*n+1:(i+1)*n]...)
			}
		}
		if toUnitSize(work) {
			dropped = max(dropped, dense.Norm(work[1:])/dense.Norm(work))
		} else {
			dropped = 1
		}
	}
	return transverse, dropped
}

// toUnitSize divides x by its largest magnitude, unless that is zero or not finite.
func toUnitSize(x []float64) bool {
	largest := dense.MaxAbs(x)
	if !(largest > 0 && largest <= math.MaxFloat64) {
		return false
	}
	for i := range x {
		x[i] /= largest
	}
	return true
}
