package dense

import (
	"errors"
	"math"
)

// ErrSingular reports a linear system without a solution.
var ErrSingular = errors.New("the Jacobian is singular")

// Signed is a determinant that may be too large or small for a number.
type Signed struct {
	Sign, Log float64
	// Normalisation is the logarithm of the factors that were left out to keep Log moderate.
	Normalisation float64
	// PivotRatio lies between 0 and 1. Near rounding level the sign means nothing.
	PivotRatio float64
}

// Reflector turns x into the vector v of a reflection I − v·vᵀ that maps x to (β, 0, …, 0), and
// returns β. A zero x is left zero, so that its reflection does nothing.
func Reflector(x []float64) (beta float64) {
	norm := Norm(x)
	if norm == 0 {
		return 0
	}
	if norm < 1e-140 || 1e140 < norm && norm <= math.MaxFloat64 { // its square would be out of range
		for i := range x {
			x[i] /= norm
		}
		return norm * Reflector(x)
	}
	beta = -math.Copysign(norm, x[0])
	x[0] -= beta
	Scale(x, 1/math.Sqrt(norm*math.Abs(x[0])))
	return beta
}

// Reflect applies I − v·vᵀ to the first len(v) entries of x.
func Reflect(x, v []float64) { AddScaled(x[:len(v)], -Dot(v, x), v) }

// ReflectEach applies I − v·vᵀ to count vectors that begin stride apart in x.
func ReflectEach(x, v []float64, count, stride int) {
	i, n := 0, len(v)
	for ; i+3 < count; i += 4 {
		x0, x1, x2, x3 := x[i*stride:][:n], x[(i+1)*stride:][:n], x[(i+2)*stride:][:n], x[(i+3)*stride:][:n]
		var d0, d1, d2, d3 float64
		for j, w := range v {
			d0 += w * x0[j]
			d1 += w * x1[j]
			d2 += w * x2[j]
			d3 += w * x3[j]
		}
		for j, w := range v {
			x0[j] -= d0 * w
			x1[j] -= d1 * w
			x2[j] -= d2 * w
			x3[j] -= d3 * w
		}
	}
	for ; i < count; i++ {
		Reflect(x[i*stride:], v)
	}
}

// Wide is the factorisation A = L·Q of a matrix with no more rows than columns. It gives the
// least-norm solution of A·x = b and an orthonormal basis of the kernel.
type Wide struct {
	// A is filled by the caller between Reset and Factor.
	A             []float64
	rows, columns int
	diagonal      []float64
	rowScale      []float64
	order         []int   // the caller's number of each row of L
	parity        float64 // of that permutation
}

// dependent is the distance of a unit row from a span that is put down to rounding.
const dependent = 1e-14

// Reset makes A a zero matrix of the given shape.
func (w *Wide) Reset(rows, columns int) {
	w.rows, w.columns = rows, columns
	w.A, w.diagonal, w.rowScale = Resize(w.A, rows*columns), Resize(w.diagonal, rows), Resize(w.rowScale, rows)
	w.order = Resize(w.order, rows)
	clear(w.A)
}

// Row returns one row of A.
func (w *Wide) Row(i int) []float64 { return w.A[i*w.columns:][:w.columns] }

// Factor scales the rows to unit length and factors A. It returns the least distance of a row
// from the span of those before it, which is 0 if the rows are dependent.
func (w *Wide) Factor() (independence float64) {
	for i := range w.rows {
		w.rowScale[i], w.order[i] = 0, i
		if largest := MaxAbs(w.Row(i)); largest > 1e-300 {
			Scale(w.Row(i), 1/largest)
			norm := Norm(w.Row(i))
			Scale(w.Row(i), 1/norm)
			w.rowScale[i] = 1 / (largest * norm)
		}
	}
	independence, w.parity = 1, 1
	last := w.rows - 1
	for i := range w.rows {
		v := w.Row(i)[i:]
		// A dependent row goes last, or it would use up a direction that a later one needs.
		for ; last > i && Norm(v) <= dependent; last-- {
			swap(w.Row(i), w.Row(last))
			w.order[i], w.order[last], w.parity = w.order[last], w.order[i], -w.parity
		}
		w.diagonal[i] = Reflector(v)
		if i+1 < w.rows {
			ReflectEach(w.A[(i+1)*w.columns+i:], v, w.rows-i-1, w.columns)
		}
		independence = min(independence, math.Abs(w.diagonal[i]))
	}
	return independence
}

// Solve sets x to the least-norm solution of A·x = b, and reports whether there is one. A row
// that depends on those before it is left out if b agrees.
func (w *Wide) Solve(x, b []float64) bool {
	clear(x)
	for i, row := range w.order {
		rest := b[row]*w.rowScale[row] - Dot(w.Row(i)[:i], x)
		switch {
		case math.Abs(w.diagonal[i]) > dependent:
			x[i] = rest / w.diagonal[i]
		case !(math.Abs(rest) < 1e-11) || w.rowScale[row] == 0 && b[row] != 0:
			return false
		}
	}
	w.rotate(x)
	return true
}

// Kernel sets x to vector number j of an orthonormal basis of the kernel.
func (w *Wide) Kernel(x []float64, j int) {
	clear(x)
	x[w.rows+j] = 1
	w.rotate(x)
}

func (w *Wide) rotate(x []float64) {
	for i := w.rows - 1; i >= 0; i-- {
		Reflect(x[i:], w.Row(i)[i:])
	}
}

// Determinant is that of the scaled rows of A followed by the kernel's basis.
func (w *Wide) Determinant() float64 {
	det := w.parity
	for _, d := range w.diagonal {
		det *= -d // each reflection has determinant −1
	}
	return det
}

// RowScale is the factor by which Factor multiplied a row.
func (w *Wide) RowScale(i int) float64 { return w.rowScale[i] }
