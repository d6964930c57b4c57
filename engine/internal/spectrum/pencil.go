package spectrum

import (
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// pencil is an interval's equations, followed by its right end, as the matrix fixed − λ·moving.
// Variables of order 0 give the transfer matrix poles next to the spectrum, so that it has no
// useful series and must be solved for at each λ.
type pencil struct {
	states, size  int
	fixed, moving []float64
}

// pencil puts the columns of the variables of order 0 first: each has entries at only one Gauss
// point, and so costs little to eliminate.
func (c interval) pencil() pencil {
	inner, all := c.unknowns()
	var columns []int
	for _, algebraic := range []bool{true, false} {
		for j := range all {
			if (j < inner && c.layout.orders[j/gaussPoints] == 0) == algebraic {
				columns = append(columns, j)
			}
		}
	}
	permuted := func(a []float64) []float64 {
		for row := range slices.Chunk(a, all) {
			old := slices.Clone(row)
			for j, column := range columns {
				row[j] = old[column]
			}
		}
		return a
	}
	return pencil{c.layout.states, all, permuted(append(c.equations(0), c.ends()...)), permuted(c.values())}
}

// solve sets dst to the transfer matrix at λ, which is a Schur complement. It returns its work
// space, for use in the next call.
func (p pencil) solve(dst []complex128, λ complex128, a []complex128) []complex128 {
	size, inner := p.size, p.size-p.states
	a = dense.Resize(a, size*size)
	for i, moving := range p.moving {
		a[i] = complex(p.fixed[i]-real(λ)*moving, -imag(λ)*moving)
	}
	for i := len(p.moving); i < len(a); i++ {
		a[i] = complex(p.fixed[i], 0)
	}
	for k := range inner {
		best, largest := k, 0.0
		for i := k; i < inner; i++ {
			entry := dense.Size(a[i*size+k])
			if entry > largest {
				best = i
				largest = entry
			}
		}
		row := a[k*size+k : (k+1)*size]
		other := a[best*size+k : (best+1)*size]
		for j := range row {
			row[j], other[j] = other[j], row[j]
		}
		inverse := -1 / row[0]
		for i := k + 1; i < size; i++ {
			entry := a[i*size+k]
			if entry != 0 {
				dense.AddScaledComplex(a[i*size+k+1:(i+1)*size], entry*inverse, row[1:])
			}
		}
	}
	for i := range p.states {
		copy(dst[i*p.states:], a[(inner+i)*size+inner:][:p.states])
	}
	return a
}
