package colloc

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// strayShare is the share of a variable's size by which a projected piece may miss the next node. A smooth
// function misses by about the mesh's error, so a larger miss shows a jump in some derivative.
const strayShare = 0.01

// Derivatives sets dst to derivative d of variable v at some rising places.
type Derivatives func(dst []float64, v, d int, places []float64)

// Project returns the function of the mesh that has the derivatives which sample gives.
func (m *Mesh) Project(sample Derivatives) []float64 {
	u := make([]float64, m.size())
	defer m.fill(u)
	if m.cell != nil {
		m = m.cell
	}
	room := borrow(2 * m.Count())
	defer scratch.Put(room)
	points, values := m.places((*room)[:m.Count()]), (*room)[m.Count():]
	for v, order := range m.orders {
		for d := range order {
			sample(values[:len(m.Nodes)], v, d, m.Nodes)
			for i := range m.Nodes {
				m.z(u, i, v)[d] = values[i]
			}
		}
		sample(values, v, order, points)
		for i := range m.Intervals() {
			copy(m.w(u, i, v), values[i*m.k:])
		}
		switch {
		case m.breaks != nil && order > 0:
			sample(values, v, 0, points)
			m.matchMiddles(u, v, values)
		case order > 1:
			m.mendStrays(u, v, sample)
		}
	}
	return u
}

// mendStrays interpolates the values of a variable on the intervals where its derivatives have led astray. A piece
// is integrated from its left node, so a jump in derivative d there, or inside, grows like the width to the power d.
func (m *Mesh) mendStrays(u []float64, v int, sample Derivatives) {
	size := 0.0
	for i := range m.Nodes {
		size = max(size, math.Abs(m.z(u, i, v)[0]))
	}
	for i := range m.Intervals() {
		if math.Abs(m.gap(u, i, v, 0)) > strayShare*size {
			fit := newInterpolator(m.k + m.orders[v])
			values := make([]float64, len(fit.places))
			sample(values, v, 0, fit.placesIn(m, i))
			m.setPiece(u, i, v, fit.through(values))
		}
	}
}

// Interpolate returns a function of the mesh that is close to one known only by its values.
func (m *Mesh) Interpolate(eval func(state []float64, s float64) error) ([]float64, error) {
	u, state := make([]float64, m.size()), make([]float64, m.Variables())
	n := m.k + slices.Min(m.orders)
	fit, values := newInterpolator(n), make([]float64, n*m.Variables())
	for i := range m.Intervals() {
		for j, place := range fit.placesIn(m, i) {
			if err := eval(state, place); err != nil {
				return nil, err
			}
			for v, value := range state {
				values[v*n+j] = value
			}
		}
		for v, order := range m.orders {
			piece := fit.through(values[v*n:][:n])
			m.setPiece(u, i, v, piece)
			for d := range order {
				m.z(u, i+1, v)[d] = piece.at(1)
				piece.differentiate(m.width(i))
			}
		}
	}
	return u, nil
}

// setPiece makes a variable on an interval the given polynomial.
func (m *Mesh) setPiece(u []float64, i, v int, piece series) {
	for d := range m.orders[v] {
		m.z(u, i, v)[d] = piece.at(0)
		piece.differentiate(m.width(i))
	}
	for l, τ := range m.points {
		m.w(u, i, v)[l] = piece.at(τ)
	}
}

// interpolator finds the polynomial through values at Chebyshev's points of the unit interval, both ends included.
type interpolator struct {
	places []float64
	// solved holds, to the right of each row of the Vandermonde matrix, that row of its inverse.
	solved []float64
}

func newInterpolator(n int) interpolator {
	fit := interpolator{places: make([]float64, n), solved: make([]float64, 2*n*n)}
	for j := range n {
		fit.places[j] = (1 - math.Cos(math.Pi*float64(j)/float64(n-1))) / 2
		copy(fit.solved[2*n*j:], legendreAt(fit.places[j], n).slice())
		fit.solved[2*n*j+n+j] = 1
	}
	dense.Eliminate(fit.solved, make([]int, n), n, 2*n)
	return fit
}

func (fit interpolator) placesIn(m *Mesh, i int) []float64 {
	places := make([]float64, len(fit.places))
	for j, τ := range fit.places {
		places[j] = min(m.Nodes[i]+τ*m.width(i), 1)
	}
	return places
}

func (fit interpolator) through(values []float64) series {
	n := len(values)
	piece := series{n: n}
	for j := range n {
		piece.c[j] = dense.Dot(values, fit.solved[2*n*j+n:][:n])
	}
	return piece
}
