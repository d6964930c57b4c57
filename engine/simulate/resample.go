package simulate

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"
)

// Resample returns the frame on another grid, of any size. A coarser one drops the highest modes.
// The result may take up to maxBytes, where 0 means DefaultMaxBytes.
func (f *Frame) Resample(grid []int, maxBytes int64) (*Frame, error) {
	to := f.domain.withGrid(grid)
	if len(grid) == 0 {
		return nil, errors.New("give the `grid` to resample to")
	}
	if err := cmp.Or(to.check(), checkMemory(to, float64(len(f.fields)+2), maxBytes)); err != nil {
		return nil, err
	}
	if slices.Equal(grid, f.domain.Grid) {
		return f, nil
	}
	fields := slices.Clone(f.fields)
	for v := range fields {
		fields[v].Values = resample(fields[v].Values, f.domain, to)
	}
	return NewFrame(f.time, to, fields)
}

// resample works along x, then along y. Each pass leaves its result transposed.
func resample(values []float64, from, to Domain) []float64 {
	for axis, n := range from.Grid {
		m, rows := to.Grid[axis], len(values)/n
		line := newResampler(from.period(axis), to.period(axis), from.offset(), to.offset())
		result := make([]float64, m*rows)
		for row := range rows {
			for i, x := range line.apply(values[row*n:][:n], from.reflection())[:m] {
				result[i*rows+row] = x
			}
		}
		values = result
	}
	return values
}

// resampler changes the number of points of a periodic sequence, of any length.
type resampler struct {
	analysis, synthesis realTransform
	in, out             []float64
	modes, kept         []complex128
	factors             []complex128
	unchanged           bool
}

// newResampler goes from n points to m. The first of each is so many of its own spacings from 0.
func newResampler(n, m int, fromOffset, toOffset float64) *resampler {
	r := &resampler{
		analysis: newRealTransform(n), synthesis: newRealTransform(m), in: make([]float64, n), out: make([]float64, m),
		modes: make([]complex128, n/2+1), kept: make([]complex128, m/2+1), unchanged: n == m && fromOffset == toOffset,
	}
	for k := range min(n, m)/2 + 1 {
		size := 1 / float64(n)
		if 2*k == n { // the highest cosine stands for the modes ±k together
			size /= 2
		}
		if 2*k == m {
			size *= 2
		}
		r.factors = append(r.factors, cmplx.Rect(size, 2*math.Pi*float64(k)*(toOffset/float64(m)-fromOffset/float64(n))))
	}
	return r
}

// apply takes a whole period, or the first half of one whose mirror image has the given sign.
func (r *resampler) apply(row []float64, sign float64) []float64 {
	if r.unchanged {
		return row
	}
	for i, x := range row {
		r.in[len(r.in)-1-i] = sign * x
	}
	copy(r.in, row)
	r.analysis.Coefficients(r.modes, r.in)
	for k, factor := range r.factors {
		r.kept[k] = factor * r.modes[k]
	}
	return r.synthesis.Sequence(r.out, r.kept)
}
