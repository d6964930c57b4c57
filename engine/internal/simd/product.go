package simd

// Matrix is a block of a matrix that is stored by rows.
type Matrix struct {
	Data   []float64
	Stride int
}

// MultiplyAdd adds factor·A·B to C, where C has so many rows and columns, and A has inner columns.
// It suits blocks of some tens of rows. C must not overlap the others.
func MultiplyAdd(c, a, b Matrix, rows, inner, columns int, factor float64) {
	if rows <= 0 || inner <= 0 || columns <= 0 {
		return
	}
	_, _, _ = c.Data[(rows-1)*c.Stride+columns-1], a.Data[(rows-1)*a.Stride+inner-1], b.Data[(inner-1)*b.Stride+columns-1]
	multiplyAdd(&c, &a, &b, rows, inner, columns, factor)
}

func multiplyAddPortable(c, a, b *Matrix, rows, inner, columns int, factor float64) {
	for i := range rows {
		dst, weights := c.Data[i*c.Stride:][:columns], a.Data[i*a.Stride:][:inner]
		l := 0
		for ; l+3 < inner; l += 4 {
			w0, w1, w2, w3 := factor*weights[l], factor*weights[l+1], factor*weights[l+2], factor*weights[l+3]
			b0, b1 := b.Data[l*b.Stride:][:columns], b.Data[(l+1)*b.Stride:][:columns]
			b2, b3 := b.Data[(l+2)*b.Stride:][:columns], b.Data[(l+3)*b.Stride:][:columns]
			for j := range dst {
				dst[j] += w0*b0[j] + w1*b1[j] + w2*b2[j] + w3*b3[j]
			}
		}
		for ; l < inner; l++ {
			weight := factor * weights[l]
			for j, x := range b.Data[l*b.Stride:][:columns] {
				dst[j] += weight * x
			}
		}
	}
}

// AddScaledRows adds factor·diag(weights)·B to C, where B is square.
func AddScaledRows(c Matrix, b, weights []float64, factor float64) {
	n := len(weights)
	_, _ = c.Data[(n-1)*c.Stride+n-1], b[n*n-1]
	addScaledRows(&c, b, weights, factor)
}

func addScaledRowsPortable(c *Matrix, b, weights []float64, factor float64) {
	n := len(weights)
	for i, weight := range weights {
		row := c.Data[i*c.Stride:][:n]
		for j, x := range b[i*n:][:n] {
			row[j] += factor * weight * x
		}
	}
}
