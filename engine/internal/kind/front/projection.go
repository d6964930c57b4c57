package front

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// projection is the boundary condition that each tail lies in the span of its allowed modes: Beyn,
// IMA J. Numer. Anal. 10 (1990) 379.
type projection struct {
	f     *formulation
	free  []int
	scale Scale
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

// projected is the collocation solver, which anchors the conditions whenever it is anchored itself.
type projected struct {
	*colloc.Solver
	ends *projection
}

func newProjection(f *formulation, problem colloc.Problem) projected {
	ends := &projection{f: f, free: problem.Free}
	problem.Boundary = ends
	return projected{colloc.NewSolver(problem), ends}
}

func (p projected) Anchor(x *Vector, scale Scale) {
	p.Solver.Anchor(x, scale)
	p.ends.anchor(x.P, scale)
}

func (b *projection) Conditions() int {
	count := b.f.excluded[left] + b.f.excluded[right]
	switch b.f.selection {
	case pushed:
		return count + 1
	case prescribed:
		return count - 1
	}
	return count
}

// anchor fixes the units and the frames, so that the conditions are smooth in the parameters.
func (b *projection) anchor(p []float64, scale Scale) {
	f := b.f
	b.scale = scale
	b.frames = [2][][]float64{}
	b.driven = nil
	switch f.selection {
	case evolving:
		b.growth = f.fastRate(p)
	case pushed:
		for v, invades := range f.invaders(p) {
			b.driven = append(b.driven, slices.Repeat([]bool{!invades}, f.system.Form.Orders[v])...)
		}
	}
	for end := range b.units {
		t, err := f.tailAt(p, end, b.growth)
		if err != nil {
			return // Residual meets it again
		}
		roots, _ := f.allowed(t, p, end)
		b.units[end] = f.tailUnits(t, scale)
		b.frames[end] = normals(t, b.units[end], roots)
		b.pure[end] = b.separate(b.frames[end], end)
	}
}

// tailUnits measures each derivative by the geometric mean of the exponents.
func (f *formulation) tailUnits(t tail, scale Scale) (units []float64) {
	logRate := 0.0
	for _, root := range t.roots {
		logRate += math.Log(cmplx.Abs(root)+slowestShare*cmplx.Abs(t.roots[0])) / float64(t.n)
	}
	for v, order := range f.system.Form.Orders {
		for d := range order {
			units = append(units, scale.Var[v]*math.Exp(float64(d)*logRate))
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
		paired := imag(ν) != 0
		if paired && slices.Contains(roots[:j], cmplx.Conj(ν)) {
			continue
		}
		for i, row := range rows {
			rows[i] = times(row, real(ν))
			if paired {
				rows[i] = times(rows[i], real(ν))
				dense.AddScaled(rows[i], imag(ν)*imag(ν), row)
			}
		}
		rank := len(rows) - 1
		if paired && slices.Contains(roots, cmplx.Conj(ν)) {
			rank--
		}
		rows = orthonormal(rows, rank)
	}
	return rows
}

// orthonormal is Gram and Schmidt's process with the longest row first.
func orthonormal(rows [][]float64, rank int) [][]float64 {
	for i := range rank {
		for j := i; j < len(rows); j++ {
			if dense.Norm(rows[j]) > dense.Norm(rows[i]) {
				rows[i], rows[j] = rows[j], rows[i]
			}
		}
		dense.Scale(rows[i], 1/(dense.Norm(rows[i])+scalar.Tiny))
		for _, row := range rows[i+1:] {
			dense.AddScaled(row, -dense.Dot(row, rows[i]), rows[i])
		}
	}
	return rows[:rank]
}

// separate rotates the conditions on a leading tail so that those from the returned one on hold no
// driven entry, not even by rounding. A driven tail may be larger by many powers of ten.
func (b *projection) separate(rows [][]float64, end int) (first int) {
	if end != b.f.lead || !slices.Contains(b.driven, true) {
		return len(rows)
	}
	for ; first < len(rows); first++ {
		column := b.largestDriven(rows[first:])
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
		for j, driven := range b.driven {
			if driven {
				row[j] = 0
			}
		}
	}
	return first
}

// largestDriven gives the column of the largest driven entry, or −1 if all are only rounding.
func (b *projection) largestDriven(rows [][]float64) int {
	column, largest := -1, drivenRounding
	for _, row := range rows {
		for j, entry := range row {
			if b.driven[j] && math.Abs(entry) > largest {
				column, largest = j, math.Abs(entry)
			}
		}
	}
	return column
}

// evaluate sets the residuals and, if there is room for them, their derivatives by the ends.
func (b *projection) evaluate(residuals, jacobian, ends, p []float64) error {
	f, size, width, row := b.f, len(ends)/2, len(ends)+len(b.free), 0
	for end := range b.frames {
		t, err := f.tailAt(p, end, b.growth)
		if err != nil {
			return err
		}
		roots, selector := f.allowed(t, p, end)
		basis := normals(t, b.units[end], roots)
		if len(basis) != len(b.frames[end]) || len(basis) != t.n-len(roots) {
			return errImplicitTail
		}
		offset, factors := f.offset(ends[end*size:], t.state, p[f.system.Length()])
		pure := b.separate(basis, end)
		for i, reference := range b.frames[end] {
			normal, directions := make([]float64, size), basis
			if i >= pure && pure == b.pure[end] {
				directions = basis[pure:]
			}
			for _, direction := range directions {
				dense.AddScaled(normal, dense.Dot(reference, direction), direction)
			}
			for j := range normal {
				normal[j] /= b.units[end][j]
				if jacobian != nil {
					jacobian[row*width+end*size+j] = normal[j] * factors[j]
				}
			}
			residuals[row] = dense.Dot(normal, offset)
			row++
		}
		if end == f.lead && f.selected() {
			residuals[row] = selector
			row++
		}
	}
	return nil
}

func (b *projection) Residual(dst, ends, params []float64) error {
	return b.evaluate(dst, nil, ends, params)
}

// Linearize takes central differences in the parameters.
func (b *projection) Linearize(dst, ends, params []float64) error {
	residuals, width := make([]float64, b.Conditions()), len(ends)+len(b.free)
	if err := b.evaluate(residuals, dst, ends, params); err != nil {
		return err
	}
	for j, free := range b.free {
		for _, side := range []float64{differenceStep, -differenceStep} {
			p, step := slices.Clone(params), side*b.scale.P[free]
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
