package solve

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// projection is the boundary condition that each tail lies in the span of its allowed modes: Beyn,
// IMA J. Numer. Anal. 10 (1990) 379.
type projection struct {
	*colloc.Solver
	h     *shape
	scale sizes
	// units holds the size of each entry of Z, and frames the conditions at the anchor.
	units  [2][]float64
	frames [2][][]float64
	// pure is the first row of each frame that holds no driven entry.
	pure [2]int
	// driven marks the entries of Z that have no part in selecting the speed of a pushed front.
	driven []bool
	// growth is the λ for which the modes are taken.
	growth float64
}

func (f *frontShape) problem(h *shape, p colloc.Problem) arclength.Problem {
	b := &projection{h: h}
	p.Boundary = b
	b.Solver = colloc.NewSolver(p)
	return b
}

func (b *projection) Conditions() int {
	f := b.h.front
	count := f.excluded[left] + f.excluded[right]
	switch f.selection {
	case pushed:
		return count + 1
	case prescribed:
		return count - 1
	}
	return count
}

// Anchor also fixes the units and the frames, so that the conditions are smooth in the parameters.
func (b *projection) Anchor(x *vector, scale sizes) {
	b.Solver.Anchor(x, scale)
	b.scale, b.frames = scale, [2][][]float64{}
	if b.h.front.selection == evolving {
		b.growth = b.h.fastRate(x.P)
	}
	if b.driven = nil; b.h.front.selection == pushed {
		for v, invades := range b.h.invaders(x.P) {
			b.driven = append(b.driven, slices.Repeat([]bool{!invades}, b.h.form.Orders[v])...)
		}
	}
	for end := range b.units {
		t, err := b.h.tailAt(x.P, end, b.growth)
		if err != nil {
			return // Residual meets it again
		}
		b.units[end] = b.h.tailUnits(t, scale)
		roots, _ := b.h.allowed(t, x.P, end)
		b.frames[end] = normals(t, b.units[end], roots)
		b.pure[end] = b.separate(b.frames[end], end)
	}
}

func (h *shape) tailUnits(t tail, scale sizes) (units []float64) {
	rate := 0.0
	for _, root := range t.roots {
		rate += math.Log(cmplx.Abs(root)+1e-3*cmplx.Abs(t.roots[0])) / float64(t.n)
	}
	for v, order := range h.form.Orders {
		for d := range order {
			units = append(units, scale.Var[v]*math.Exp(float64(d)*rate))
		}
	}
	return units
}

// normals gives an orthonormal basis, in the units, of the rows that annihilate the modes with the
// given exponents. Each factor A − ν removes one dimension from the row space, also where roots coincide.
func normals(t tail, units []float64, roots []complex128) [][]float64 {
	rows := make([][]float64, t.n)
	for i := range rows {
		rows[i] = make([]float64, t.n)
		rows[i][i] = 1
	}
	times := func(row []float64, shift float64) []float64 {
		product := make([]float64, t.n)
		for i, weight := range row {
			for j := range product {
				product[j] += weight * t.matrix[i*t.n+j] * units[j] / units[i]
			}
		}
		dense.AddScaled(product, -shift, row)
		return product
	}
	for j, ν := range roots {
		rank := len(rows) - 1
		if imag(ν) != 0 && slices.Contains(roots[:j], cmplx.Conj(ν)) {
			continue
		}
		for i, row := range rows {
			if rows[i] = times(row, real(ν)); imag(ν) != 0 {
				rows[i] = times(rows[i], real(ν))
				dense.AddScaled(rows[i], imag(ν)*imag(ν), row)
			}
		}
		if imag(ν) != 0 && slices.Contains(roots, cmplx.Conj(ν)) {
			rank--
		}
		rows = orthonormal(rows, rank)
	}
	return rows
}

// separate rotates the conditions on a leading tail so that those from the returned one on hold no
// driven entry, not even by rounding. A driven tail may be larger by many powers of ten.
func (b *projection) separate(rows [][]float64, end int) (first int) {
	if end != b.h.front.lead || !slices.Contains(b.driven, true) {
		return len(rows)
	}
	for ; first < len(rows); first++ {
		column, largest := -1, 1e-10
		for _, row := range rows[first:] {
			for j, entry := range row {
				if b.driven[j] && math.Abs(entry) > largest {
					column, largest = j, math.Abs(entry)
				}
			}
		}
		if column < 0 {
			break
		}
		for _, row := range rows[first+1:] {
			sin, cos := math.Sincos(math.Atan2(row[column], rows[first][column]))
			for j, entry := range rows[first] {
				rows[first][j], row[j] = cos*entry+sin*row[j], cos*row[j]-sin*entry
			}
		}
	}
	for _, row := range rows[first:] {
		for j := range row {
			if b.driven[j] {
				row[j] = 0
			}
		}
	}
	return first
}

// orthonormal is Gram and Schmidt's process with the longest row first.
func orthonormal(rows [][]float64, rank int) [][]float64 {
	for i := range rank {
		for j := i; j < len(rows); j++ {
			if dense.Norm(rows[j]) > dense.Norm(rows[i]) {
				rows[i], rows[j] = rows[j], rows[i]
			}
		}
		dense.Scale(rows[i], 1/(dense.Norm(rows[i])+1e-300))
		for _, row := range rows[i+1:] {
			dense.AddScaled(row, -dense.Dot(row, rows[i]), rows[i])
		}
	}
	return rows[:rank]
}

// offset turns what a mesh holds at a node into Z less the end state, and gives dZ by that.
func (h *shape) offset(z, state []float64, length float64) (offset, factors []float64) {
	for v, order := range h.form.Orders {
		for d := range order {
			factors = append(factors, math.Pow(length, -float64(d)))
			if offset = append(offset, z[len(offset)]*factors[len(offset)]); d == 0 {
				offset[len(offset)-1] -= state[v]
			}
		}
	}
	return offset, factors
}

// evaluate sets the residuals and, if there is room for them, their derivatives by the ends.
func (b *projection) evaluate(residuals, jacobian, ends, p []float64) error {
	states, width, row := len(ends)/2, len(ends)+len(b.Free), 0
	for end := range b.frames {
		t, err := b.h.tailAt(p, end, b.growth)
		if err != nil {
			return err
		}
		roots, selector := b.h.allowed(t, p, end)
		basis := normals(t, b.units[end], roots)
		if len(basis) != len(b.frames[end]) || len(basis) != t.n-len(roots) {
			return errImplicitTail
		}
		offset, factors := b.h.offset(ends[end*states:], t.state, p[b.h.length()])
		pure := b.separate(basis, end)
		for i, reference := range b.frames[end] {
			normal, directions := make([]float64, states), basis
			if i >= pure && pure == b.pure[end] {
				directions = basis[pure:]
			}
			for _, direction := range directions {
				dense.AddScaled(normal, dense.Dot(reference, direction), direction)
			}
			for j := range normal {
				if normal[j] /= b.units[end][j]; jacobian != nil {
					jacobian[row*width+end*states+j] = normal[j] * factors[j]
				}
			}
			residuals[row] = dense.Dot(normal, offset)
			row++
		}
		if end == b.h.front.lead && b.h.front.selected() {
			residuals[row] = selector
			row++
		}
	}
	return nil
}

func (b *projection) Residual(dst, ends, params []float64) error {
	return b.evaluate(dst, nil, ends, params)
}

func (b *projection) Linearize(dst, ends, params []float64) error {
	residuals, width := make([]float64, b.Conditions()), len(ends)+len(b.Free)
	if err := b.evaluate(residuals, dst, ends, params); err != nil {
		return err
	}
	for j, free := range b.Free {
		for _, step := range []float64{2e-6 * b.scale.P[free], -2e-6 * b.scale.P[free]} {
			p := slices.Clone(params)
			p[free] += step
			if err := b.evaluate(residuals, nil, ends, p); err != nil {
				return err
			}
			for row, value := range residuals {
				dst[row*width+len(ends)+j] += value / (2 * step)
			}
		}
	}
	return nil
}
