package colloc

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// chain solves the links x_(i+1) − Γ_i·x_i − G_i·p = r_i, where x is z followed by the running
// integrals, by the structured orthogonal factorisation of Wright, SIAM J. Sci. Stat. Comput. 13
// (1992) 742. Reflections remove the inner nodes one by one from
//
//	  x_i   x_(i+1)  x_0    p
//	[  C       0      A     P  ]   what links 0 … i−1 leave
//	[ −Γ_i     I      0   −G_i ]   link i
//
// and what is left joins the boundary conditions in one small system for (x_N, x_0, p). Unlike
// shooting or elimination this is stable however fast solutions grow or decay.
type chain struct {
	dimension int
	scales    []float64 // of x, then of p
	panels    []float64 // per link, the matrix above by columns; its first columns hold the reflections
	diagonals []float64
	last      dense.Wide
	regular   float64 // the independence of the rows of last

	tops, work, small, known []float64
}

func (s *Solver) panel(i int) []float64 {
	size := 2 * s.dimension * (3*s.dimension + len(s.Free))
	return s.panels[i*size:][:size]
}

func (s *Solver) setScales(scale Scale) {
	m, columns := s.mesh, s.mesh.states+len(s.Free)
	s.dimension = m.states + s.integrals()
	s.scales = dense.Resize(s.scales, s.dimension+len(s.Free))
	for v, order := range m.orders {
		rate := s.naturalRate(v, scale)
		for d := range order {
			s.scales[m.offsets[v]+d] = scale.Var[v] * power(rate, d)
		}
	}
	for j, p := range s.Free {
		s.scales[s.dimension+j] = scale.P[p]
	}
	for j := m.states; j < s.dimension; j++ {
		size := 1e-300
		for i := range m.Intervals() {
			for c, a := range s.link(i)[j*columns:][:columns] {
				size += math.Abs(a) * s.scales[s.unknown(c)]
			}
		}
		s.scales[j] = size
	}
}

// naturalRate is the factor from one derivative of a variable to the next that balances the links:
// for u^(m) = Σ a_d·u^(d), the largest (∫|a_d|)^(1/(m−d)), up to the number of intervals. On a fine
// mesh that number itself would make rounding errors grow as h^−m, as in finite differences.
func (s *Solver) naturalRate(v int, scale Scale) float64 {
	m, columns := s.mesh, s.mesh.states+len(s.Free)
	order, rate := m.orders[v], 4.0
	top := m.offsets[v] + order - 1
	for other := 0; other < m.Variables() && order > 1; other++ {
		for d := range min(m.orders[other], order) {
			c, identity, sum := m.offsets[other]+d, 0.0, 0.0
			if c == top {
				identity = 1
			}
			for i := range m.Intervals() {
				sum += math.Abs(s.link(i)[top*columns+c] - identity)
			}
			if sum *= scale.Var[other] / scale.Var[v]; sum > power(rate, order-d) {
				rate = math.Pow(sum, 1/float64(order-d))
			}
		}
	}
	return min(rate, float64(m.Intervals()))
}

// unknown turns a position in (z, p) into one in (x, p).
func (s *Solver) unknown(c int) int {
	if c < s.mesh.states {
		return c
	}
	return c + s.integrals()
}

// place writes link i, scaled, into the lower half of a panel, with its x_i in the given columns.
func (s *Solver) place(panel []float64, i, first int) {
	n, states, columns := s.dimension, s.mesh.states, s.mesh.states+len(s.Free)
	link := s.link(i)
	for row := range n {
		lower, inverse := panel[n+row:], -1/s.scales[row]
		for c, a := range link[row*columns:][:columns] {
			column := first + c
			if c >= states {
				column = 3*n + c - states
			}
			lower[column*2*n] = a * inverse * s.scales[s.unknown(c)]
		}
		if row >= states {
			lower[(first+row)*2*n] = -1
		}
		lower[(n+row)*2*n] = 1
	}
}

func (s *Solver) reduce(scale Scale) {
	s.setScales(scale)
	n, intervals := s.dimension, s.mesh.Intervals()
	height, columns := 2*n, 3*n+len(s.Free)
	s.panels, s.diagonals = dense.Resize(s.panels, intervals*height*columns), dense.Resize(s.diagonals, intervals*n)
	clear(s.panels)
	s.place(s.panel(0), 0, 2*n)
	for i := 1; i < intervals; i++ {
		panel, before := s.panel(i), s.panel(i-1)
		for c := n; c < columns; c++ {
			to := c
			if c < 2*n {
				to -= n
			}
			copy(panel[to*height:][:n], before[c*height+n:])
		}
		s.place(panel, i, 0)
		for j := range n {
			v := panel[j*height+j : (j+1)*height]
			s.diagonals[i*n+j] = dense.Reflector(v)
			dense.ReflectEach(panel[(j+1)*height+j:], v, columns-j-1, height)
			if s.diagonals[i*n+j] > 0 { // and the reflection's own determinant is −1
				s.sign = -s.sign
			}
		}
	}
	s.closeChain()
}

// closeChain factors the system for (x_N, x_0, p): the reduced links, the boundary conditions, and
// that each running integral starts at 0 and ends at its value.
func (s *Solver) closeChain() {
	n, states, conditions := s.dimension, s.mesh.states, s.boundaryConditions()
	s.last.Reset(n+conditions+2*s.integrals(), 2*n+len(s.Free))
	panel := s.panel(s.mesh.Intervals() - 1)
	for row := range n {
		for c := range s.last.Row(row) {
			s.last.Row(row)[c] = panel[(n+c)*2*n+n+row]
		}
	}
	for j := range conditions {
		row, given := s.last.Row(n+j), s.boundaryRows[j*(2*states+len(s.Free)):]
		for c := range states {
			row[c], row[n+c] = given[states+c]*s.scales[c], given[c]*s.scales[c]
		}
		for c := range s.Free {
			row[2*n+c] = given[2*states+c] * s.scales[n+c]
		}
	}
	for j := range s.integrals() {
		s.last.Row(n + conditions + j)[states+j] = 1
		s.last.Row(n + conditions + s.integrals() + j)[n+states+j] = 1
	}
	s.regular = s.last.Factor()
	s.tops, s.small = dense.Resize(s.tops, s.mesh.Intervals()*n), dense.Resize(s.small, 2*n+len(s.Free))
	s.work, s.known = dense.Resize(s.work, 2*n+conditions+2*s.integrals()), dense.Resize(s.known, states+len(s.Free))
}

// Determinant is that of the Jacobian followed by its kernel's basis, up to a positive factor.
// Its sign does not depend on the mesh.
func (s *Solver) Determinant() dense.Signed {
	det := s.last.Determinant()
	signed := dense.Signed{Sign: s.sign * math.Copysign(1, det), Log: math.Log(math.Abs(det)), PivotRatio: s.regular}
	for pivots := range slices.Chunk(s.diagonals[s.dimension:], s.dimension) {
		product := 1.0
		for _, pivot := range pivots {
			product *= pivot
		}
		signed.Normalisation += math.Log(math.Abs(product) + 1e-300)
	}
	for row := range s.dimension {
		signed.Normalisation -= math.Log(s.last.RowScale(row) + 1e-300)
	}
	return signed
}

// solve sets the zero vector d to a solution for s.right.
func (s *Solver) solve(d *Vector) error {
	n, conditions := s.dimension, s.boundaryConditions()
	b := s.work[:2*n]
	for i := range s.mesh.Intervals() {
		s.condenseRight(b[n:], d, i)
		for j := range n {
			b[n+j] /= s.scales[j]
		}
		for j := 0; i > 0 && j < n; j++ {
			dense.Reflect(b[j:], s.panel(i)[j*2*n+j:(j+1)*2*n])
		}
		copy(s.tops[i*n:], b[:n])
		copy(b, b[n:])
	}
	b = s.work[:n+conditions+2*s.integrals()]
	clear(b[n:])
	copy(b[n:], s.right.conditions)
	for j := range s.integrals() {
		b[n+conditions+j] /= s.scales[s.mesh.states+j]
	}
	if !s.last.Solve(s.small, b) {
		return dense.ErrSingular
	}
	s.substitute(d)
	return nil
}

// substitute completes d from (x_N, x_0, p) in s.small and the upper right sides in s.tops.
func (s *Solver) substitute(d *Vector) {
	m, n := s.mesh, s.dimension
	for j, p := range s.Free {
		d.P[p] = s.small[2*n+j] * s.scales[n+j]
		s.known[m.states+j] = d.P[p]
	}
	store := func(i int, x []float64) {
		for j := range m.states {
			s.known[j] = x[j] * s.scales[j]
		}
		copy(d.U[i*m.stride:], s.known[:m.states])
		if i < m.Intervals() {
			s.expand(d, i, s.known)
		}
	}
	store(m.Intervals(), s.small)
	store(0, s.small[n:])
	for i := m.Intervals() - 1; i > 0; i-- {
		panel, x := s.panel(i), s.tops[i*n:][:n]
		for c, value := range s.small {
			dense.AddScaled(x, -value, panel[(n+c)*2*n:])
		}
		for j := n - 1; j >= 0; j-- {
			x[j] /= s.diagonals[i*n+j]
			dense.AddScaled(x[:j], -x[j], panel[j*2*n:])
		}
		store(i, x)
		copy(s.small, x)
	}
	MeshOf(d).fill(d.U)
}

func (s *Solver) findKernel(like *Vector) {
	dimension := s.mesh.states + len(s.Free) - s.boundaryConditions() - s.integrals()
	for len(s.kernel) < dimension {
		s.kernel = append(s.kernel, new(Vector))
	}
	for j, vector := range s.kernel {
		vector.SetZero(like)
		clear(s.tops)
		s.last.Kernel(s.small, j)
		s.substitute(vector)
	}
}
