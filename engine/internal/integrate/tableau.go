package integrate

import (
	"math"
	"sync"

	"github.com/rpslua/rpslua/engine/internal/dense"
)

// maxStages bounds the stage count, which is odd.
const maxStages = 7

// tableau describes the Radau IIA method of s stages and order 2s − 1: collocation at the zeros
// c_1 < … < c_s = 1 of P_s(2τ − 1) − P_(s−1)(2τ − 1) (Hairer and Wanner, Solving Ordinary
// Differential Equations II, IV.5). With Z_i = u(t + c_i·h) − u(t), the equations of a step are
//
//	D·Z/h = f(u + Z),
//
// where D differentiates the polynomial through Z_0 = 0, Z_1, …, Z_s.
type tableau struct {
	stages   int
	nodes    []float64 // 0, then the c_i
	weights  []float64 // 1/Π(c_i − c_j)
	slopes   []float64 // D, by rows
	modes    []mode    // the real eigenvalue of D, then one of each pair
	start    []float64 // gives the slope at τ = 0 from Z
	probe    float64   // the middle of the widest gap between nodes
	atProbe  []float64 // gives the value there
	slopeMid []float64 // and the slope
}

// mode is an eigenvalue of D with its eigenvectors, scaled so that Σ Re(right·leftᵀ) = I.
type mode struct {
	value       complex128
	left, right []complex128
}

var (
	radau5 = sync.OnceValue(func() *tableau { return newTableau(5) })
	radau7 = sync.OnceValue(func() *tableau { return newTableau(maxStages) })
)

func newTableau(s int) *tableau {
	m := &tableau{stages: s, nodes: radauNodes(s)}
	for i, c := range m.nodes {
		product := 1.0
		for j, other := range m.nodes {
			if j != i {
				product *= c - other
			}
		}
		m.weights = append(m.weights, 1/product)
	}
	for _, c := range m.nodes[1:] {
		m.slopes = append(m.slopes, m.slopeAt(c)...)
	}
	m.probe = (m.nodes[s/2] + m.nodes[s/2+1]) / 2
	m.start, m.slopeMid, m.atProbe = m.slopeAt(0), m.slopeAt(m.probe), make([]float64, s)
	m.basis(m.atProbe, m.probe)
	m.diagonalise()
	return m
}

func radauNodes(s int) []float64 {
	positive := func(tau float64) bool {
		x, previous, p := 2*tau-1, 0.0, 1.0
		for k := 0.0; k < float64(s); k++ {
			previous, p = p, ((2*k+1)*x*p-k*previous)/(k+1)
		}
		return p > previous
	}
	nodes := []float64{0}
	for cell := 0.0; len(nodes) < s; cell++ {
		low, high := cell/101, (cell+1)/101
		if positive(low) == positive(high) {
			continue
		}
		for range 60 {
			if middle := (low + high) / 2; positive(middle) == positive(low) {
				low = middle
			} else {
				high = middle
			}
		}
		nodes = append(nodes, high)
	}
	return append(nodes, 1)
}

// basis sets dst to the Lagrange polynomials of c_1, …, c_s at tau.
func (m *tableau) basis(dst []float64, tau float64) {
	product := tau
	for i, c := range m.nodes[1:] {
		dst[i] = product * m.weights[i+1]
		product *= tau - c
	}
	product = 1
	for i := m.stages - 1; i >= 0; i-- {
		dst[i] *= product
		product *= tau - m.nodes[i+1]
	}
}

// slopeAt returns the derivatives of those polynomials.
func (m *tableau) slopeAt(tau float64) []float64 {
	slopes := make([]float64, m.stages)
	for i := range slopes {
		value, slope := m.weights[i+1], 0.0
		for j, c := range m.nodes {
			if j != i+1 {
				value, slope = value*(tau-c), slope*(tau-c)+value
			}
		}
		slopes[i] = slope
	}
	return slopes
}

func (m *tableau) diagonalise() {
	s := m.stages
	d, transposed := dense.Complex(m.slopes), make([]complex128, s*s)
	for i, x := range d {
		transposed[i%s*s+i/s] = x
	}
	values, err := dense.ComplexEigenvalues(dense.Complex(m.slopes), s)
	if err != nil {
		panic(err) // D does not depend on any input
	}
	for _, value := range values { // the real one has the largest real part
		share := complex(2, 0)
		if math.Abs(imag(value)) < 1e-6 {
			value, share = complex(real(value), 0), 1
		} else if imag(value) < 0 {
			continue
		}
		left, right := dense.Eigenvector(transposed, s, value), dense.Eigenvector(d, s, value)
		var product complex128
		for i := range s {
			product += left[i] * right[i]
		}
		for i := range s {
			right[i] *= share / product
		}
		m.modes = append(m.modes, mode{value, left, right})
	}
}
