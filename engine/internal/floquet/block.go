package floquet

import (
	"math"
	"slices"
)

// diagonal returns an entry on the diagonal of the product of the triangles.
func (c *cycle) diagonal(i int) wide {
	product := widen(1)
	for at := i*c.n + i; at < len(c.triangles); at += c.n * c.n {
		product = product.times(c.triangles[at])
	}
	return product
}

// block is the product [a b; c d] of the 2×2 blocks at one place on the diagonal of every factor.
// The diagonal of the triangles' product is (first, last).
type block struct{ a, b, c, d, first, last wide }

func (c *cycle) block(i int) block {
	n, at := c.n, i*c.n+i
	first, corner, last := widen(1), wide{}, widen(1)
	for t := range slices.Chunk(c.triangles, n*n) {
		corner = corner.times(t[at]).add(last.times(t[at+1]))
		first, last = first.times(t[at]), last.times(t[at+n+1])
	}
	h := c.h[at:]
	return block{
		first.times(h[0]), corner.times(h[0]).add(last.times(h[1])),
		first.times(h[n]), corner.times(h[n]).add(last.times(h[n+1])),
		first, last,
	}
}

func (m block) order() int { return max(m.a.order(), m.b.order(), m.c.order(), m.d.order()) }

func (m block) over(e int) (a, b, c, d float64) {
	return m.a.over(e), m.b.over(e), m.c.over(e), m.d.over(e)
}

// appendPair solves an isolated 2×2 block from its trace and its determinant. The determinant is
// the product of the factors' own, so the smaller multiplier suffers no cancellation.
func (c *cycle) appendPair(exponents []complex128, i int) []complex128 {
	n, h, m := c.n, c.h[i*c.n+i:], c.block(i)
	det := widen(h[0]).times(h[n+1]).add(widen(-h[1]).times(h[n])).mul(m.first).mul(m.last)
	trace := m.a.add(m.d)
	if det.m == 0 {
		return append(exponents, trace.log(c.power), det.log(0))
	}
	e := max(trace.order(), det.order()/2)
	mean := trace.over(e) / 2
	discriminant := mean*mean - det.over(2*e)
	if max(m.a.order(), m.d.order()) <= e+1 { // this form also separates nearly equal multipliers
		half := (m.a.over(e) - m.d.over(e)) / 2
		discriminant = half*half + m.b.mul(m.c).over(2*e)
	}
	root := math.Sqrt(math.Abs(discriminant))
	if discriminant < 0 {
		if root > c.noise*math.Abs(mean) {
			return append(exponents, complex(real(det.log(2*c.power))/2, math.Atan2(root, mean)))
		}
		root = 0 // a double real multiplier, to within rounding
	}
	larger := mean + math.Copysign(root, mean)
	return append(exponents, wide{larger, e}.log(c.power), wide{det.m / larger, det.e - e}.log(c.power))
}
