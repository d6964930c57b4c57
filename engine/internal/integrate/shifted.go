package integrate

import "github.com/rpslua/rpslua/engine/internal/dense"

// shifted holds the LU factors of σI − J.
type shifted struct {
	lu     []complex128
	pivots []int
}

// factor chooses pivots as if each row were divided by its variable's size, so that the rounding
// errors of large variables stay out of small ones. It overwrites sizes, and reports success.
func (f shifted) factor(sigma complex128, jacobian, sizes []float64) bool {
	a, n := f.lu, len(f.pivots)
	for i, x := range jacobian {
		a[i] = complex(-x, 0)
	}
	for i := range n {
		a[i*n+i] += sigma
	}
	for k := range n {
		best, largest := k, 0.0
		for i := k; i < n; i++ {
			if size := dense.Size(a[i*n+k]) / sizes[i]; size > largest {
				best, largest = i, size
			}
		}
		f.pivots[k] = best
		if best != k {
			sizes[k], sizes[best] = sizes[best], sizes[k]
			for j := range n {
				a[k*n+j], a[best*n+j] = a[best*n+j], a[k*n+j]
			}
		}
		if a[k*n+k] == 0 {
			return false
		}
		a[k*n+k] = 1 / a[k*n+k]
		for i := k + 1; i < n; i++ {
			if a[i*n+k] != 0 {
				a[i*n+k] *= a[k*n+k]
				dense.AddScaledComplex(a[i*n+k+1:(i+1)*n], -a[i*n+k], a[k*n+k+1:])
			}
		}
	}
	return true
}

// solve overwrites b with (σI − J)⁻¹·b.
func (f shifted) solve(b []complex128) {
	n := len(b)
	for k, p := range f.pivots {
		b[k], b[p] = b[p], b[k]
	}
	for i := 1; i < n; i++ {
		sum := b[i]
		for j, x := range f.lu[i*n:][:i] {
			sum -= x * b[j]
		}
		b[i] = sum
	}
	for i := n - 1; i >= 0; i-- {
		sum := b[i]
		for j := i + 1; j < n; j++ {
			sum -= f.lu[i*n+j] * b[j]
		}
		b[i] = sum * f.lu[i*n+i]
	}
}
