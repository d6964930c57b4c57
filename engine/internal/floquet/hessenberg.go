package floquet

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// cycle is the product 2^power·H·T_(K−2)···T_0 of n×n matrices.
type cycle struct {
	n, power     int
	h, triangles []float64
	noise        float64 // a bound on the relative rounding error of one pass round the cycle
}

// reduce makes H upper Hessenberg and every T upper triangular by an orthogonal change of basis
// between each factor and the next, one column at a time (Bojanczyk, Golub and Van Dooren 1992).
func (c *cycle) reduce() {
	n, size := c.n, c.n*c.n
	factor := func(at int) []float64 {
		if at == len(c.triangles) {
			return c.h
		}
		return c.triangles[at:][:size]
	}
	work := make([]float64, 2*n)
	for column := range n - 1 {
		for at := 0; at < len(c.triangles); at += size {
			clearBelow(factor(at), factor(at+size), n, column, column, work)
		}
		clearBelow(c.h, factor(0), n, column+1, column, work)
	}
}

// clearBelow reflects the rows of a so that the entries below (row, column) vanish, and the columns
// of the next factor likewise.
func clearBelow(a, next []float64, n, row, column int, work []float64) {
	v := work[:n-row]
	for i := range v {
		v[i] = a[(row+i)*n+column]
	}
	below := dense.MaxAbs(v[1:])
	if below == 0 {
		return
	}
	largest := max(below, math.Abs(v[0]))
	for i := range v {
		v[i] /= largest
		a[(row+i)*n+column] = 0
	}
	a[row*n+column] = largest * dense.Reflector(v)
	reflectRows(a[row*n+column+1:], v, work[n:][:n-column-1], n)
	dense.ReflectEach(next[row:], v, n, n)
}

// reflectRows applies I − v·vᵀ from the left to len(v) rows, stride apart, as long as sums.
func reflectRows(a, v, sums []float64, stride int) {
	clear(sums)
	for i, x := range v {
		dense.AddScaled(sums, x, a[i*stride:])
	}
	for i, x := range v {
		dense.AddScaled(a[i*stride:][:len(sums)], -x, sums)
	}
}
