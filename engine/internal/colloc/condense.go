package colloc

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/simd"
)

// condensation eliminates w from each interval. The collocation equations A·w + B·z + C·p = r give
// w, and then z at the next node, and the interval's share y of each integral, are linked to z and p.
type condensation struct {
	blocks    []float64 // per interval, [A B C] after elimination: the factors of A, and A⁻¹[B C]
	pivots    []int
	rowScales []float64 // per interval and equation
	gradients []float64 // per interval and integral: its derivative by (w, z, p)
	links     []float64 // per interval: the derivatives of (next z, y) by (z, p)
	sign      float64   // of the product of the det A
}

func (s *Solver) localSize() (rows, width int) {
	return s.mesh.stride - s.mesh.states, s.mesh.stride + len(s.Free)
}

func (s *Solver) block(i int) []float64 {
	rows, width := s.localSize()
	return s.blocks[min(i*rows*width, len(s.blocks)-rows*width):][:rows*width]
}

func (s *Solver) gradient(i, integral int) []float64 {
	_, width := s.localSize()
	return s.gradients[(i*s.integrals()+integral)*width:][:width]
}

func (s *Solver) link(i int) []float64 {
	size := (s.mesh.states + s.integrals()) * (s.mesh.states + len(s.Free))
	return s.links[i*size:][:size]
}

// condense keeps the blocks of so many intervals.
func (s *Solver) condense(scale Scale, kept int) error {
	m, n := s.mesh, s.mesh.Intervals()
	rows, width := s.localSize()
	s.blocks, s.pivots = dense.Resize(s.blocks, kept*rows*width), dense.Resize(s.pivots, n*rows)
	s.rowScales = dense.Resize(s.rowScales, n*m.Variables())
	s.gradients = dense.Resize(s.gradients, n*s.integrals()*width)
	s.links = dense.Resize(s.links, n*(m.states+s.integrals())*(width-rows))
	clear(s.gradients)
	clear(s.links)
	s.sign = 1
	for i := range n {
		s.scaleRows(i, scale)
		s.assemble(i)
		s.sign *= dense.Eliminate(s.block(i), s.pivots[i*rows:], rows, width)
		if s.sign == 0 {
			return dense.ErrSingular
		}
		s.setLink(i)
	}
	return nil
}

// scaleRows brings the equations of an interval to one size, so that pivoting compares like with like.
func (s *Solver) scaleRows(i int, scale Scale) {
	m := s.mesh
	sizes := s.rowScales[i*m.Variables():][:m.Variables()]
	clear(sizes)
	rate := float64(m.k) / m.width(i)
	for t, term := range s.eval.ByVar {
		if term.Equation < len(sizes) {
			sizes[term.Equation] += dense.MaxAbs(s.coefficient(t)[i*m.k:][:m.k]) * scale.Var[term.Index] * power(rate, term.Order)
		}
	}
	for e, size := range sizes {
		sizes[e] = 1 / math.Max(size, 1e-300)
	}
}

func (s *Solver) assemble(i int) {
	m, k, h, block := s.mesh, s.mesh.k, s.mesh.width(i), s.block(i)
	n, count := m.Variables(), m.Count()
	rows, width := s.localSize()
	clear(block)
	var weighted [maxPoints]float64
	// An equation has a row for each point; an integrand adds its points to one row.
	rowOf := func(equation, q int) (row []float64, weight float64) {
		if equation < n {
			return block[(equation*k+q)*width:][:width], s.rowScales[i*n+equation]
		}
		return s.gradient(i, equation-n), h * m.weights[q]
	}
	for t, term := range s.eval.ByVar {
		a := s.coefficient(t)[i*k:][:k]
		if term.Equation < n {
			m.addDerivative(block[term.Equation*k*width:], width, a, s.rowScales[i*n+term.Equation], h, term.Index, term.Order)
			continue
		}
		for q, weight := range m.weights {
			weighted[q] = a[q] * weight
		}
		m.addDerivative(s.gradient(i, term.Equation-n), 0, weighted[:k], h, h, term.Index, term.Order)
	}
	for t, term := range s.eval.ByFree {
		for q, a := range s.coefficient(len(s.eval.ByVar) + t)[i*k:][:k] {
			row, weight := rowOf(term.Equation, q)
			row[rows+m.states+term.Index] += a * weight
		}
	}
	for v := 0; s.Phase && v < n; v++ {
		m.addDerivative(s.gradient(i, s.integrals()-1), 0, s.anchorSlope[v*count+i*k:][:k], 1, h, v, 0)
	}
	for j := 0; s.Unfolded && j < rows; j++ {
		row, weight := rowOf(j/k, j%k)
		row[width-1] += weight * s.force(j/k, i*k+j%k)
	}
}

// addDerivative adds scale·a_q·∂u_v^(d)/∂(w, z), at each Gauss point q, to rows that lie stride apart.
func (m *Mesh) addDerivative(rows []float64, stride int, a []float64, scale, h float64, v, d int) {
	k, r := m.k, m.orders[v]-d
	if r == 0 {
		for q, x := range a {
			rows[q*stride+v*k+q] += scale * x
		}
		return
	}
	simd.AddScaledRows(simd.Matrix{Data: rows[v*k:], Stride: stride}, m.tables[MaxOrder+r], a, scale*power(h, r))
	if r < 0 {
		return
	}
	z, points := rows[m.stride-m.states+m.offsets[v]+d:], m.points[:len(a)]
	for q, x := range a {
		x *= scale
		z[q*stride] += x
		for j := 1; j < r; j++ {
			x *= h * points[q] * reciprocals[j]
			z[q*stride+j] += x
		}
	}
}

func (s *Solver) setLink(i int) {
	m, k, h, block, link := s.mesh, s.mesh.k, s.mesh.width(i), s.block(i), s.link(i)
	rows, width := s.localSize()
	columns := width - rows
	for v, order := range m.orders {
		for d := range order {
			row := link[(m.offsets[v]+d)*columns:][:columns]
			term := 1.0
			for j := range order - d {
				row[m.offsets[v]+d+j] = term
				term *= h * reciprocals[j+1]
			}
			simd.MultiplyAdd(simd.Matrix{Data: row}, simd.Matrix{Data: m.tables[MaxOrder+order-d][k*k:]},
				simd.Matrix{Data: block[v*k*width+rows:], Stride: width}, 1, k, columns, -power(h, order-d))
		}
	}
	for j := range s.integrals() {
		row, gradient := link[(m.states+j)*columns:][:columns], s.gradient(i, j)
		copy(row, gradient[rows:])
		simd.MultiplyAdd(simd.Matrix{Data: row}, simd.Matrix{Data: gradient}, simd.Matrix{Data: block[rows:], Stride: width}, 1, rows, columns, -1)
	}
}

// condenseRight leaves A⁻¹r in the w of d, and sets the right side of interval i's link.
func (s *Solver) condenseRight(link []float64, d *Vector, i int) {
	m, k, count := s.mesh, s.mesh.k, s.mesh.Count()
	rows, width := s.localSize()
	w := d.U[i*m.stride+m.states:][:rows]
	for e := range m.Variables() {
		for q, r := range s.right.collocation[e*count+i*k:][:k] {
			w[e*k+q] = r * s.rowScales[i*m.Variables()+e]
		}
	}
	dense.Substitute(w, s.block(i), s.pivots[i*rows:], rows, width)
	copy(link, s.right.continuity[i*m.states:][:m.states])
	for v, order := range m.orders {
		for j := range order {
			link[m.offsets[v]+j] += power(m.width(i), order-j) * dense.Dot(w[v*k:][:k], m.tables[MaxOrder+order-j][k*k:])
		}
	}
	for j := range s.integrals() {
		link[m.states+j] = dense.Dot(w, s.gradient(i, j))
	}
}

// expand completes the w of interval i, given its (z, p).
func (s *Solver) expand(d *Vector, i int, known []float64) {
	rows, width := s.localSize()
	block, w := s.block(i), d.U[i*s.mesh.stride+s.mesh.states:][:rows]
	for l := range w {
		w[l] -= dense.Dot(known, block[l*width+rows:])
	}
}
