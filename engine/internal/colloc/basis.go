// Package colloc solves systems F(u, u', …, u^(m), p, s) = 0 on 0 ≤ s ≤ 1 by Gauss collocation at
// their own order, after Bader and Ascher, SIAM J. Sci. Stat. Comput. 8 (1987) 483.
//
// On an interval [s₀, s₀ + h] a variable of order m is held as z_j = u^(j)(s₀), j < m, and as
// w_l = u^(m) at the k Gauss points. With ψ_l^r the r-fold integral of Lagrange's polynomial,
//
//	u^(d)(s₀ + hτ) = Σ_(j≥d) z_j·(hτ)^(j−d)/(j−d)! + h^(m−d)·Σ_l w_l·ψ_l^(m−d)(τ).
//
// The error is O(h^(k+m)) everywhere, and O(h^2k) at the nodes and in the parameters.
package colloc

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// MaxOrder is the highest derivative that can be collocated.
const MaxOrder = 6

const maxPoints = 8

// basis holds what depends only on the number of Gauss points.
type basis struct {
	k               int
	points, weights []float64 // on [0, 1], rising
	legendre        []float64 // k×k: Legendre coefficients from values at the points
	// tables[MaxOrder+r] is ψ_l^r at each point and then at τ = 1. Negative r differentiates.
	tables [2*MaxOrder + 1][]float64
	// across holds the transposes of their first k rows.
	across [2*MaxOrder + 1][]float64
	// monomial is k×k: row l has the coefficients of Lagrange's polynomial l in powers of τ − ½.
	monomial []float64
}

var bases, radauBases = basesOf(gaussRule), basesOf(radauRule)

func basesOf(rule func(k int) (points, weights []float64)) (list [maxPoints + 1]func() *basis) {
	for k := range list {
		list[k] = sync.OnceValue(func() *basis { return newBasis(rule(k)) })
	}
	return list
}

func gaussRule(k int) (points, weights []float64) {
	points, weights = make([]float64, k), make([]float64, k)
	quad.Legendre{}.FixedLocations(points, weights, 0, 1)
	slices.Sort(points) // the weights are symmetric
	return points, weights
}

// radauRule has the zeros of P_k − P_(k−1), which lie between Gauss's points and at 1.
func radauRule(k int) (points, weights []float64) {
	gauss, _ := gaussRule(k)
	above := func(τ float64) bool {
		p := legendreAt(τ, k+1)
		return p.c[k] > p.c[k-1]
	}
	for j := 1; j < k; j++ {
		first := above(gauss[j-1])
		zero, _ := scalar.Bisect(func(τ float64) bool { return above(τ) == first }, gauss[j-1], gauss[j], 0)
		points = append(points, zero)
	}
	points = append(points, 1)
	for _, τ := range points {
		p := float64(k) * legendreAt(τ, k).c[k-1]
		weights = append(weights, τ/(p*p))
	}
	return points, weights
}

// newBasis takes a quadrature rule of degree 2k − 2 or more.
func newBasis(points, weights []float64) *basis {
	k := len(points)
	b := &basis{k: k, points: points, weights: weights, legendre: make([]float64, k*k)}
	for r := range b.tables {
		b.tables[r] = make([]float64, (k+1)*k)
	}
	for l, τ := range b.points {
		lagrange := series{n: k}
		for j, p := range legendreAt(τ, k).slice() {
			lagrange.c[j] = float64(2*j+1) * b.weights[l] * p
			b.legendre[j*k+l] = lagrange.c[j]
		}
		up, down := lagrange, lagrange
		for r := range MaxOrder + 1 {
			for q, at := range append(slices.Clone(b.points), 1) {
				p := legendreAt(at, k+r)
				b.tables[MaxOrder+r][q*k+l], b.tables[MaxOrder-r][q*k+l] = up.dot(p), down.dot(p)
			}
			up.integrate(1, 0)
			down.differentiate(1)
		}
		b.monomial = append(b.monomial, lagrange.monomials()...)
	}
	for r, table := range b.tables {
		b.across[r] = make([]float64, k*k)
		for j := range b.across[r] {
			b.across[r][j] = table[j%k*k+j/k]
		}
	}
	return b
}

// monomials gives the Taylor coefficients at τ = ½.
func (s series) monomials() (coefficients []float64) {
	for factorial := 1.0; s.n > 0; s.differentiate(1) {
		coefficients = append(coefficients, s.at(0.5)/factorial)
		factorial *= float64(len(coefficients))
	}
	return coefficients
}

// series is Σ c_j·P_j(2τ − 1) on an interval.
type series struct {
	c [maxPoints + MaxOrder + 2]float64
	n int
}

func (s *series) slice() []float64 { return s.c[:s.n] }

// legendreAt gives the first n Legendre polynomials at τ.
func legendreAt(τ float64, n int) *series {
	p := &series{n: n}
	p.setLegendre(τ)
	return p
}

func (s *series) setLegendre(τ float64) {
	x := 2*τ - 1
	s.c[0], s.c[1] = 1, x
	for j := 1; j+1 < s.n; j++ {
		s.c[j+1] = x*s.c[j] + recurrence[j]*(x*s.c[j]-s.c[j-1])
	}
}

var recurrence = func() (ratios [maxPoints + MaxOrder + 2]float64) {
	for j := range ratios {
		ratios[j] = float64(j) / float64(j+1)
	}
	return ratios
}()

func (s *series) dot(legendre *series) float64 { return dense.Dot(s.slice(), legendre.c[:]) }

func (s *series) at(τ float64) float64 {
	p := series{n: s.n}
	p.setLegendre(τ)
	return s.dot(&p)
}

// integrate replaces s by its integral on an interval of length h, given the value at the left end.
func (s *series) integrate(h, left float64) {
	result := series{n: s.n + 1}
	for j, c := range s.slice() {
		c *= h / float64(4*j+2)
		result.c[j+1] += c
		if j > 0 {
			result.c[j-1] -= c
		} else {
			result.c[0] += c + left
		}
	}
	*s = result
}

func (s *series) differentiate(h float64) {
	result := series{n: max(s.n-1, 0)}
	var sums [2]float64
	for j := s.n - 2; j >= 0; j-- {
		sums[j%2] += s.c[j+1]
		result.c[j] = sums[j%2] * float64(4*j+2) / h
	}
	*s = result
}
