package spectrum

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/simd"
)

const (
	maxOrder    = 6 // of a derivative, which sizes the table of repeated integrals
	gaussPoints = 8 // Gauss points in an interval: its transfer matrix has order 16
)

// gaussRule holds τ, the Gauss points of [0, 1] followed by 1, and ψ[r][q][l], the r-fold integral
// of Lagrange's polynomial l at τ[q]. The rows of tail give the last two Legendre coefficients of
// an interpolant.
type gaussRule struct {
	τ    [gaussPoints + 1]float64
	ψ    [maxOrder + 1][gaussPoints + 1][gaussPoints]float64
	tail [2][gaussPoints]float64
}

var gauss = sync.OnceValue(func() *gaussRule {
	g := &gaussRule{}
	weights := make([]float64, gaussPoints)
	nodes := g.τ[:gaussPoints]
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	slices.Sort(nodes) // the weights are symmetric
	g.τ[gaussPoints] = 1
	for l := range gaussPoints {
		g.ψ[0][l][l] = 1
		x := 2*nodes[l] - 1
		low, high := 1.0, x
		for j := 1.0; j < gaussPoints-1; j++ {
			low, high = high, ((2*j+1)*x*high-j*low)/(j+1)
		}
		g.tail[0][l] = (2*gaussPoints - 3) * weights[l] * low
		g.tail[1][l] = (2*gaussPoints - 1) * weights[l] * high
		for q, end := range g.τ {
			for j, s := range nodes { // Cauchy's formula for repeated integrals
				term := weights[j] * end
				for m, node := range nodes {
					if m != l {
						term *= (s*end - node) / (nodes[l] - node)
					}
				}
				for r := 1; r <= maxOrder; r++ {
					g.ψ[r][q][l] += term
					term *= end * (1 - s) / float64(r)
				}
			}
		}
	}
	return g
})

// interval is the eigenvalue problem on one interval, collocated at its own order (Bader and
// Ascher 1987). The unknowns are the highest derivatives w at the Gauss points, followed by the
// states y at the left end. Its transfer matrix maps y to the states at the right end.
type interval struct {
	layout       *layout
	width        float64
	coefficients []float64 // by term, then by point
}

func (c interval) unknowns() (inner, all int) {
	return c.layout.variables * gaussPoints, c.layout.variables*gaussPoints + c.layout.states
}

// addDerivative adds to row a multiple of the form that gives derivative d of variable v at τ[q].
func (c interval) addDerivative(row []float64, factor float64, v, d, q int) {
	g, taylor := gauss(), factor
	for j := d; j < c.layout.orders[v]; j++ {
		row[c.layout.variables*gaussPoints+c.layout.offsets[v]+j] += taylor
		taylor *= c.width * g.τ[q] / float64(j-d+1)
		factor *= c.width
	}
	dense.AddScaled(row[v*gaussPoints:][:gaussPoints], factor, g.ψ[c.layout.orders[v]-d][q][:])
}

// equations returns the rows of L − shift at the Gauss points.
func (c interval) equations(shift float64) []float64 {
	inner, all := c.unknowns()
	a := make([]float64, inner*all)
	for q := range gaussPoints {
		for t, term := range c.layout.terms {
			row := a[(term.Equation*gaussPoints+q)*all:]
			c.addDerivative(row, c.coefficients[t*gaussPoints+q], term.Variable, term.Order, q)
		}
		for v := 0; v < c.layout.variables && shift != 0; v++ {
			c.addDerivative(a[(v*gaussPoints+q)*all:], -shift, v, 0, q)
		}
	}
	return a
}

// values returns the rows that give V at the Gauss points.
func (c interval) values() []float64 {
	inner, all := c.unknowns()
	a := make([]float64, inner*all)
	for i := range inner {
		c.addDerivative(a[i*all:], 1, i/gaussPoints, 0, i%gaussPoints)
	}
	return a
}

// ends returns the rows that give the states at the right end.
func (c interval) ends() []float64 {
	_, all := c.unknowns()
	a := make([]float64, c.layout.states*all)
	for v, order := range c.layout.orders {
		for d := range order {
			c.addDerivative(a[(c.layout.offsets[v]+d)*all:], 1, v, d, gaussPoints)
		}
	}
	return a
}

// expand returns the transfer matrix as a polynomial in (λ − centre)/radius, accurate to rounding
// in the unit disc. A radius of 0 gives its value at the centre.
//
// With the equations A·w + B·y = λ·(V·w + W·y), the terms of w follow from w₀ = −A⁻¹B·y,
// w₁ = A⁻¹(V·w₀ + W·y) and w_(d+1) = A⁻¹V·w_d.
func (c interval) expand(centre, radius float64) (series, error) {
	inner, all := c.unknowns()
	n := c.layout.states
	a := c.equations(centre)
	width := all
	if radius != 0 {
		equations, values := a, c.values()
		dense.Scale(values, radius)
		a = make([]float64, 0, 2*len(a))
		width = 2 * all
		for i := range inner {
			a = append(append(a, equations[i*all:][:all]...), values[i*all:][:all]...)
		}
	}
	if dense.Eliminate(a, make([]int, inner), inner, width) == 0 {
		return series{}, errLeading
	}
	term := make([]float64, all*n)
	next := make([]float64, all*n) // (w, y), for each unit y
	for i := range inner {
		dense.AddScaled(term[i*n:][:n], -1, a[i*width+inner:])
	}
	for j := range n {
		term[(inner+j)*n+j] = 1
	}
	result := series{n, make([]float64, 0, 16*n*n)}
	ends := simd.Matrix{Data: c.ends(), Stride: all}
	for rows := all; ; rows = inner {
		last := result.extend()
		known := simd.Matrix{Data: term, Stride: n}
		simd.MultiplyAdd(simd.Matrix{Data: last, Stride: n}, ends, known, n, rows, n, 1)
		if radius == 0 || dense.MaxAbs(last) < rounding {
			return result, nil
		}
		if result.terms() > maxDegree {
			return series{}, errLeading
		}
		clear(next)
		simd.MultiplyAdd(simd.Matrix{Data: next, Stride: n}, simd.Matrix{Data: a[all:], Stride: width},
			known, inner, rows, n, 1)
		term, next = next, term
	}
}

// roughness is the size of the last Legendre coefficients of the terms, each relative to the
// largest term of its equation.
func (c interval) roughness() float64 {
	sizes := make([]float64, c.layout.variables)
	tails := make([]float64, c.layout.variables)
	for t, term := range c.layout.terms {
		values := c.coefficients[t*gaussPoints:][:gaussPoints]
		weight := math.Pow(c.width, -float64(term.Order))
		tail := math.Abs(dense.Dot(values, gauss().tail[0][:])) + math.Abs(dense.Dot(values, gauss().tail[1][:]))
		sizes[term.Equation] = max(sizes[term.Equation], weight*dense.MaxAbs(values))
		tails[term.Equation] += weight * tail
	}
	worst := 0.0
	for i, tail := range tails {
		if tail > 0 {
			worst = max(worst, tail/sizes[i])
		}
	}
	return worst
}

// halvingError is the relative difference between the transfer matrix at λ and the product of
// those of the two halves.
func halvingError(whole, left, right interval, λ complex128) (float64, error) {
	n := whole.layout.states
	var matrices [3][]complex128
	for i, c := range []interval{whole, left, right} {
		if imag(λ) != 0 {
			matrices[i] = make([]complex128, n*n)
			c.pencil().solve(matrices[i], λ, nil)
			continue
		}
		value, err := c.expand(real(λ), 0)
		if err != nil {
			return 0, err
		}
		matrices[i] = dense.Complex(value.term(0))
	}
	var size, difference float64
	for i, entry := range matrices[0] {
		size = max(size, dense.Size(entry))
		for l := range n {
			entry -= matrices[2][i/n*n+l] * matrices[1][l*n+i%n]
		}
		difference = math.Max(difference, dense.Size(entry))
	}
	return difference / size, nil
}
