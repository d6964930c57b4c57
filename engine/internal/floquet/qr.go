package floquet

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// The periodic QR iteration (Bojanczyk, Golub and Van Dooren 1992; Lust 2001). A plane rotation of
// the rows of H is undone on the columns of T_0, whose triangular form is restored by a rotation of
// its rows, and so on round the cycle and back to the columns of H. This is a step of the QR
// iteration on the product, with errors that are small in each factor.
//
// Where the multipliers are far apart the rotations of a shifted step underflow on the way round
// (Kressner 2005), so such steps alternate with explicit unshifted ones, which split the problem at
// a wide gap at once. Only the diagonal block [low, high] that is being worked on is kept up to date.

// rotation acts on rows, or columns, i and i+1.
type rotation struct {
	i    int
	c, s float64
}

// zeroing returns the rotation that takes (x, y) to (r, 0).
func zeroing(i int, x, y float64) (g rotation, r float64) {
	if y == 0 {
		return rotation{i, 1, 0}, x
	}
	if r = math.Sqrt(x*x + y*y); r < 1e-140 {
		x, y = x*0x1p550, y*0x1p550
		r = math.Sqrt(x*x + y*y)
		return rotation{i, x / r, y / r}, r * 0x1p-550
	}
	return rotation{i, x / r, y / r}, r
}

func (g rotation) rows(a []float64, n, from, to int) {
	for j := g.i*n + from; j <= g.i*n+to; j++ {
		a[j], a[j+n] = g.c*a[j]+g.s*a[j+n], g.c*a[j+n]-g.s*a[j]
	}
}

func (g rotation) columns(a []float64, n, from, to int) {
	for j := from*n + g.i; j <= to*n+g.i; j += n {
		a[j], a[j+1] = g.c*a[j]+g.s*a[j+1], g.c*a[j+1]-g.s*a[j]
	}
}

// carry takes rotations that were applied to the rows of H round the cycle.
func (c *cycle) carry(rotations []rotation, low, high int) {
	n := c.n
	for t := range slices.Chunk(c.triangles, n*n) {
		for k, g := range rotations {
			if g.s == 0 && g.c == 1 {
				continue
			}
			at := g.i*n + g.i
			first, last := t[at], t[at+n+1]
			g.columns(t, n, low, g.i+1)
			g, t[at] = zeroing(g.i, t[at], t[at+n])
			t[at+n] = 0
			g.rows(t, n, g.i+1, high)
			if math.Abs(t[at]) > 1e-280 {
				t[at+n+1] = first / t[at] * last // from the determinant, without cancellation
			}
			rotations[k] = g
		}
	}
	for _, g := range rotations {
		g.columns(c.h, n, low, min(g.i+3, high))
	}
}

// annihilate rotates H[row][column] into the entry above it.
func (c *cycle) annihilate(row, column, high int) (g rotation) {
	at := row*c.n + column
	g, c.h[at-c.n] = zeroing(row-1, c.h[at-c.n], c.h[at])
	c.h[at] = 0
	g.rows(c.h, c.n, column+1, high)
	return g
}

func (c *cycle) unshiftedStep(low, high int) {
	rotations := make([]rotation, 0, high-low)
	for i := low; i < high; i++ {
		rotations = append(rotations, c.annihilate(i+1, i, high))
	}
	c.carry(rotations, low, high)
}

// shiftedStep is Francis's implicit double step, begun from the column (x, y, z).
func (c *cycle) shiftedStep(low, high int, x, y, z float64) {
	lower, r := zeroing(low+1, y, z)
	upper, _ := zeroing(low, x, r)
	lower.rows(c.h, c.n, low, high)
	upper.rows(c.h, c.n, low, high)
	c.carry([]rotation{lower, upper}, low, high)
	for column := low; column+2 < high; column++ {
		c.carry([]rotation{c.annihilate(column+3, column, high), c.annihilate(column+2, column, high)}, low, high)
	}
	c.carry([]rotation{c.annihilate(high, high-2, high)}, low, high)
}

// firstColumn returns the direction of (P − σ₁)(P − σ₂)·e₁, where P is the product and the shifts
// come from its last two rows. Every tenth step they are displaced, to break a cycle.
func (c *cycle) firstColumn(low, high, step int) (x, y, z float64) {
	top, bottom := c.block(low), c.block(high-1)
	below := top.last.times(c.h[(low+2)*c.n+low+1])
	e := max(top.order(), bottom.order(), below.order())
	p, q, r, s := top.over(e)
	a, b, g, d := bottom.over(e)
	coupling := b * g
	if half := (a - d) / 2; half*half+coupling > 0 { // real shifts: use the nearer one twice
		d -= coupling / (half + math.Copysign(math.Sqrt(half*half+coupling), half))
		a, coupling = d, 0
	}
	if step%10 == 9 {
		size := math.Abs(g) + math.Abs(r)
		d += size * scalar.Generic(step)
		a, coupling = d, -0.4*size*size
	}
	return (p-a)*(p-d) - coupling + q*r, r * ((p - a) + (s - d)), r * below.over(e)
}

// graded reports whether the diagonal of the product of the triangles spans many orders of magnitude.
func (c *cycle) graded(low, high int) bool {
	least, most := math.MaxInt32, zeroOrder
	for i := low; i <= high; i++ {
		order := c.diagonal(i).order()
		least, most = min(least, order), max(most, order)
	}
	return most-least > 20 || least == zeroOrder
}

// split returns the start of the unreduced block of H that ends at high. Equal multipliers leave
// a subdiagonal of rounding errors, so the threshold rises to their level if the steps stall.
func (c *cycle) split(high, step int) int {
	n, h := c.n, c.h
	threshold := min(math.Ldexp(epsilon, step/4), c.noise)
	for low := high; low > 0; low-- {
		at := low*n + low
		size := math.Abs(h[at]) + math.Abs(h[at-n-1])
		if step > 20 {
			size += math.Abs(h[at-n])
		}
		if math.Abs(h[at-1]) <= threshold*size+1e-300 {
			h[at-1] = 0
			return low
		}
	}
	return 0
}

// iterate appends the logarithms of the real multipliers and of the upper member of each pair.
func (c *cycle) iterate(exponents []complex128) ([]complex128, error) {
	for high, step := c.n-1, 0; high >= 0; {
		low := c.split(high, step)
		switch {
		case low == high:
			exponents = append(exponents, c.diagonal(low).times(c.h[low*c.n+low]).log(c.power))
			high, step = low-1, 0
			continue
		case low == high-1:
			exponents = c.appendPair(exponents, low)
			high, step = low-1, 0
			continue
		case step > 1000:
			return nil, errNoConvergence
		case step%2 == 0 && c.graded(low, high):
			c.unshiftedStep(low, high)
		default:
			x, y, z := c.firstColumn(low, high, step)
			c.shiftedStep(low, high, x, y, z)
		}
		step++
	}
	return exponents, nil
}
