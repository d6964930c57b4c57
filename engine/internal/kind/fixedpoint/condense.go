package fixedpoint

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// condensation solves the cyclic system
//
//	A_j·d_j − d_(j+1) + B_j·q = r_j,    d_k = d_0,
//
// in O(k·n³) work. Reflections eliminate d_1, d_2, … in turn, which leaves n equations in d_0 and q. Unlike the
// product of the A_j this is backward stable: Wright, SIAM J. Sci. Stat. Comput. 13 (1992) 742.
type condensation struct {
	n, free, period int
	// panels holds a matrix of 2n rows, by columns, for each j. Its columns belong to d_j, d_0, d_(j+1) and q. Its
	// upper rows end as those that give d_j, and its lower rows as the equations that are carried on.
	panels []float64
	// diagonals holds those of the triangular factors, whose place the reflections have taken.
	diagonals []float64
	reduced   dense.Wide

	sign, pivotRatio float64
	stacked, small   []float64
}

func newCondensation(n, free, period int) *condensation {
	return &condensation{
		n: n, free: free, period: period,
		panels: make([]float64, period*2*n*(3*n+free)), diagonals: make([]float64, period*n),
		stacked: make([]float64, 2*n), small: make([]float64, n+free),
	}
}

func (c *condensation) columns() int { return 3*c.n + c.free }

// from gives panel j from one of its columns on.
func (c *condensation) from(j, column int) []float64 { return c.panels[(j*c.columns()+column)*2*c.n:] }

func (c *condensation) column(j, column int) []float64 { return c.from(j, column)[:2*c.n] }

// reset makes every A_j and B_j zero.
func (c *condensation) reset() {
	clear(c.panels)
	for j := range c.period {
		for v := range c.n {
			c.column(j, 2*c.n+v)[c.n+v] = -1
		}
	}
}

// setA sets an entry of A_j.
func (c *condensation) setA(j, row, column int, value float64) {
	if j == 0 {
		column += c.n
	}
	c.column(j, column)[c.n+row] = value
}

// setB sets an entry of B_j.
func (c *condensation) setB(j, row, column int, value float64) {
	c.column(j, 3*c.n+column)[c.n+row] = value
}

// reflection is the one that clears column v of panel j.
func (c *condensation) reflection(j, v int) []float64 { return c.column(j, v)[v:] }

func (c *condensation) factor() {
	n := c.n
	c.sign = 1
	for j := 1; j < c.period; j++ {
		for v := range n {
			copy(c.column(j, v), c.column(j-1, 2*n+v)[n:])
			copy(c.column(j, n+v), c.column(j-1, n+v)[n:])
		}
		for p := range c.free {
			copy(c.column(j, 3*n+p), c.column(j-1, 3*n+p)[n:])
		}
		for v := range n {
			diagonal := dense.Reflector(c.reflection(j, v))
			dense.ReflectEach(c.from(j, v+1)[v:], c.reflection(j, v), c.columns()-v-1, 2*n)
			c.diagonals[j*n+v] = diagonal
			c.sign *= math.Copysign(1, -diagonal) // a reflection has determinant −1
		}
	}
	last := c.period - 1
	c.reduced.Reset(n, n+c.free)
	for i := range n {
		row := c.reduced.Row(i)
		for v := range n {
			row[v] = c.column(last, n+v)[n+i] + c.column(last, 2*n+v)[n+i]
		}
		for p := range c.free {
			row[n+p] = c.column(last, 3*n+p)[n+i]
		}
	}
	c.pivotRatio = c.reduced.Factor()
}

// solve overwrites the r_j in d with a solution, whose q it returns until the next call.
func (c *condensation) solve(d []float64) (q []float64, solved bool) {
	n := c.n
	carried := c.stacked[n:]
	copy(carried, d)
	for j := 1; j < c.period; j++ {
		copy(c.stacked, carried)
		copy(carried, d[j*n:])
		for v := range n {
			dense.Reflect(c.stacked[v:], c.reflection(j, v))
		}
		copy(d[j*n:], c.stacked[:n])
	}
	if !c.reduced.Solve(c.small, carried) {
		return nil, false
	}
	q = c.substitute(d)
	return q, dense.Finite(d)
}

// kernel is solve for one vector of a basis of the null space.
func (c *condensation) kernel(d []float64, index int) (q []float64) {
	clear(d)
	c.reduced.Kernel(c.small, index)
	return c.substitute(d)
}

// substitute recovers the eliminated points from the solution of the reduced system.
func (c *condensation) substitute(d []float64) (q []float64) {
	n := c.n
	copy(d, c.small[:n])
	q = c.small[n:]
	for j := c.period - 1; j > 0; j-- {
		here, next := d[j*n:][:n], d[(j+1)%c.period*n:]
		for v := range n {
			dense.AddScaled(here, -d[v], c.column(j, n+v)[:n])
			dense.AddScaled(here, -next[v], c.column(j, 2*n+v)[:n])
		}
		for p, value := range q {
			dense.AddScaled(here, -value, c.column(j, 3*n+p)[:n])
		}
		for v := n - 1; v >= 0; v-- {
			here[v] /= c.diagonals[j*n+v]
			dense.AddScaled(here[:v], -here[v], c.column(j, v)[:v])
		}
	}
	return q
}

// determinant is that of the system followed by the rows of the kernel, up to a positive factor. The triangular
// factors, which grow with the multipliers and never vanish, give only their sign.
func (c *condensation) determinant() dense.Signed {
	det := c.reduced.Determinant()
	signed := dense.Signed{Sign: c.sign * math.Copysign(1, det), Log: math.Log(math.Abs(det)), PivotRatio: c.pivotRatio}
	for i := 0; i < c.n && det != 0; i++ {
		signed.Log -= math.Log(c.reduced.RowScale(i))
	}
	return signed
}
