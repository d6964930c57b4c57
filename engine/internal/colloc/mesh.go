package colloc

import (
	"math"
	"sort"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/simd"
)

// Mesh is a space of piecewise polynomials. It is immutable.
//
// A function in it is a list of numbers: for each interval z, then w, each variable by variable;
// and last z at s = 1.
type Mesh struct {
	*basis
	// Nodes rise from 0 to 1.
	Nodes    []float64
	orders   []int
	offsets  []int // of each variable in z
	states   int   // the length of z
	stride   int
	periodic bool
	symmetry *Symmetry
	cell     *Mesh   // the first, if there is a symmetry
	widest   float64 // of the intervals that adaptation makes
	// breaks lists the inner nodes at which the equations switch. It is nil if none was looked for.
	breaks []float64
}

// NewMesh returns a uniform mesh with k Gauss points in each interval. k must be even, at least 4
// and at most 8: an odd one gives the local problems a real pole.
func NewMesh(orders []int, k, intervals int, periodic bool) *Mesh {
	m := &Mesh{basis: bases[k](), orders: orders, periodic: periodic, widest: 1.0 / fewestIntervals}
	for _, order := range orders {
		m.offsets = append(m.offsets, m.states)
		m.states += order
	}
	m.stride = m.states + len(orders)*k
	for i := range intervals + 1 {
		m.Nodes = append(m.Nodes, float64(i)/float64(intervals))
	}
	return m
}

// WithNodes returns the same kind of space on other nodes, without any symmetry or breaks.
func (m *Mesh) WithNodes(nodes []float64) *Mesh {
	other := *m
	other.Nodes, other.symmetry, other.cell, other.breaks = nodes, nil, nil, nil
	return &other
}

// Radau returns the same functions, collocated at Radau's points. A mode that decays too fast for
// an interval is then damped, where Gauss's points would carry it on undiminished.
func (m *Mesh) Radau() *Mesh {
	other := m.WithNodes(m.Nodes)
	other.basis = radauBases[m.k]()
	return other
}

// NoWiderThan returns a mesh whose intervals have at most a width, also after adaptation.
func (m *Mesh) NoWiderThan(width float64) *Mesh {
	other := m.Split(func(i int) int { return int(math.Ceil(m.width(i) / width)) })
	other.widest = min(width, 1.0/fewestIntervals)
	return other
}

// Split divides interval i into pieces(i) equal ones.
func (m *Mesh) Split(pieces func(i int) int) *Mesh {
	var nodes []float64
	for i := range m.Intervals() {
		n := max(pieces(i), 1)
		for j := range n {
			nodes = append(nodes, m.Nodes[i]+m.width(i)*float64(j)/float64(n))
		}
	}
	fine := m.WithNodes(append(nodes, 1))
	fine.breaks = m.breaks
	return fine
}

// Order is that of a variable's highest derivative.
func (m *Mesh) Order(v int) int { return m.orders[v] }

// Intervals is the number of intervals.
func (m *Mesh) Intervals() int { return len(m.Nodes) - 1 }

// Variables is the number of components of a function.
func (m *Mesh) Variables() int { return len(m.orders) }

// Count is the number of Gauss points in all.
func (m *Mesh) Count() int { return m.Intervals() * m.k }

// Limit is the number of intervals whose factors take about a gigabyte.
func (m *Mesh) Limit() int { return min(200_000, 1<<27/(m.stride*m.stride+8*m.states*m.states+200)) }

func (m *Mesh) size() int { return m.Intervals()*m.stride + m.states }

func (m *Mesh) width(i int) float64 { return m.Nodes[i+1] - m.Nodes[i] }

// Point gives the place and the quadrature weight of Gauss point number j.
func (m *Mesh) Point(j int) (s, weight float64) {
	i, q := j/m.k, j%m.k
	return m.Nodes[i] + m.width(i)*m.points[q], m.width(i) * m.weights[q]
}

// places sets dst to all Gauss points.
func (m *Mesh) places(dst []float64) []float64 {
	for i := range m.Intervals() {
		for q, τ := range m.points {
			dst[i*m.k+q] = m.Nodes[i] + τ*m.width(i)
		}
	}
	return dst
}

func (m *Mesh) z(u []float64, i, v int) []float64 { return u[i*m.stride+m.offsets[v]:][:m.orders[v]] }

func (m *Mesh) w(u []float64, i, v int) []float64 { return u[i*m.stride+m.states+v*m.k:][:m.k] }

func (m *Mesh) intervalOf(s float64) int {
	return min(max(sort.SearchFloat64s(m.Nodes, s)-1, 0), m.Intervals()-1)
}

// AtPoints sets dst to derivative d of variable v at every Gauss point.
func (m *Mesh) AtPoints(dst, u []float64, v, d int) {
	k, r, n := m.k, m.orders[v]-d, m.Intervals()
	if r == 0 {
		for i := range n {
			copy(dst[i*k:][:k], m.w(u, i, v))
		}
		return
	}
	clear(dst[:n*k])
	simd.MultiplyAdd(simd.Matrix{Data: dst, Stride: k}, simd.Matrix{Data: u[m.states+v*k:], Stride: m.stride},
		simd.Matrix{Data: m.across[MaxOrder+r], Stride: k}, n, k, k, 1)
	for i := range n {
		h, z, out := m.width(i), m.z(u, i, v), dst[i*k:][:k]
		switch factor := power(h, r); r {
		case 1:
			for q, start := 0, z[d]; q < len(out); q++ {
				out[q] = start + factor*out[q]
			}
		case 2:
			start, slope := z[d], z[d+1]*h
			for q, τ := range m.points[:len(out)] {
				out[q] = start + (slope*τ + factor*out[q])
			}
		default:
			for q, τ := range m.points[:len(out)] {
				out[q] = factor*out[q] + taylor(z, d, h*τ)
			}
		}
	}
}

// taylor is derivative d, at t, of the polynomial whose derivatives at 0 are z.
func taylor(z []float64, d int, t float64) float64 {
	if d >= len(z) {
		return 0
	}
	sum := z[len(z)-1]
	for j := len(z) - 2; j >= d; j-- {
		sum = z[j] + sum*t*reciprocals[j-d+1]
	}
	return sum
}

var reciprocals = func() (list [maxPoints + MaxOrder + 1]float64) {
	for j := 1; j < len(list); j++ {
		list[j] = 1 / float64(j)
	}
	return list
}()

func power(h float64, r int) float64 {
	if r < 0 {
		h, r = 1/h, -r
	}
	result := 1.0
	for range r {
		result *= h
	}
	return result
}

// piece gives derivative d of variable v on interval i.
func (m *Mesh) piece(u []float64, i, v, d int) series {
	s, w := series{n: m.k}, m.w(u, i, v)
	for j := range m.k {
		s.c[j] = dense.Dot(w, m.legendre[j*m.k:])
	}
	for j := m.orders[v] - 1; j >= d; j-- {
		s.integrate(m.width(i), m.z(u, i, v)[j])
	}
	for j := m.orders[v]; j < d; j++ {
		s.differentiate(m.width(i))
	}
	return s
}

// Sample sets dst to derivative d of variable v at the given places. Rising ones are the cheapest.
func (m *Mesh) Sample(dst, u []float64, v, d int, places []float64) {
	var store [maxPoints + MaxOrder]float64
	var c []float64
	var middle, inverse float64
	i := -1
	for j, s := range places {
		if i < 0 || s < m.Nodes[i] || s > m.Nodes[i+1] {
			if i++; i >= m.Intervals() || s <= m.Nodes[i] || s > m.Nodes[i+1] {
				i = m.intervalOf(s)
			}
			c, middle, inverse = m.centred(&store, u, i, v, d), m.Nodes[i]+m.width(i)/2, 1/m.width(i)
		}
		dst[j] = horner(c, (s-middle)*inverse)
	}
}

func horner(c []float64, t float64) (sum float64) {
	for j := len(c) - 1; j >= 0; j-- {
		sum = sum*t + c[j]
	}
	return sum
}

// centred gives derivative d of variable v on interval i, in powers of τ − ½.
func (m *Mesh) centred(store *[maxPoints + MaxOrder]float64, u []float64, i, v, d int) []float64 {
	c, h := store[MaxOrder:][:m.k], m.width(i)
	clear(c)
	simd.MultiplyAdd(simd.Matrix{Data: c}, simd.Matrix{Data: m.w(u, i, v)}, simd.Matrix{Data: m.monomial, Stride: m.k}, 1, m.k, m.k, 1)
	for j, first := m.orders[v]-1, MaxOrder-1; j >= d; j, first = j-1, first-1 {
		c = store[first : MaxOrder+m.k]
		c[0] = 0
		for l := 1; l < len(c); l++ {
			c[l] *= h * reciprocals[l]
		}
		c[0] = m.z(u, i, v)[j] - horner(c, -0.5)
	}
	for j := m.orders[v]; j < d && len(c) > 0; j++ {
		c = c[1:]
		for l := range c {
			c[l] *= float64(l+1) / h
		}
	}
	return c
}

// Extrema gives the least and the greatest value of a variable.
func (m *Mesh) Extrema(u []float64, v int) (low, high float64) {
	const samples = 16
	const flatWidth = 4e-9 // the value is flat at an extremum, so half the digits of the place suffice
	low, high = math.Inf(1), math.Inf(-1)
	for i := range m.Intervals() {
		value := m.piece(u, i, v, 0)
		slope := value
		slope.differentiate(1)
		places := []float64{0, 1}
		before := slope.at(0)
		for j := 1; j <= samples; j++ {
			left, right := float64(j-1)/samples, float64(j)/samples
			after := slope.at(right)
			if (before > 0) != (after > 0) {
				rising := before > 0
				turn, _ := scalar.Bisect(func(τ float64) bool { return slope.at(τ) > 0 == rising }, left, right, flatWidth)
				places = append(places, turn)
			}
			before = after
		}
		for _, τ := range places {
			low, high = min(low, value.at(τ)), max(high, value.at(τ))
		}
	}
	return low, high
}

// Clear sets a variable to zero.
func (m *Mesh) Clear(u []float64, v int) {
	for i := range m.Intervals() {
		clear(m.z(u, i, v))
		clear(m.w(u, i, v))
	}
	clear(m.z(u, m.Intervals(), v))
}

// AtNode gives z at a node.
func (m *Mesh) AtNode(u []float64, i int) []float64 { return u[i*m.stride:][:m.states] }

// gap is how far derivative d of a variable at the end of interval i falls short of that at the next node.
func (m *Mesh) gap(u []float64, i, v, d int) float64 {
	r := m.orders[v] - d
	gain := power(m.width(i), r) * dense.Dot(m.w(u, i, v), m.tables[MaxOrder+r][m.k*m.k:])
	return m.z(u, i+1, v)[d] - taylor(m.z(u, i, v), d, m.width(i)) - gain
}

// Discontinuity finds the largest jump of a variable, or of a derivative that should be continuous, at
// a node or where a period closes. It is relative to an error of the variable plus a share of the
// derivative's own size.
func (m *Mesh) Discontinuity(u []float64, v int, allowed, share float64) (excess, place float64) {
	n := m.Intervals()
	for d := range m.orders[v] {
		bound := allowed
		for i := 0; i < n && d > 0; i++ {
			bound = max(bound, share*math.Abs(m.z(u, i, v)[d]))
		}
		for i := range n {
			gap := math.Abs(m.gap(u, i, v, d))
			if i == n-1 && m.periodic {
				gap += math.Abs(m.z(u, n, v)[d] - m.z(u, 0, v)[d])
			}
			if gap > excess*bound {
				excess, place = gap/bound, m.Nodes[i+1]
			}
		}
	}
	return excess, place
}
