package arclength

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// embed gives the coordinates in which lengths are measured: the free parameters, and the values
// at the quadrature points, each over its scale. Every point counts alike, so that a thin layer that
// takes half the mesh takes half the weight.
func (c *Curve) embed(dst []float64, x *Vector, scale Scale) []float64 {
	x = x.Cell()
	count := x.Count()
	dst = x.Values(dense.Resize(dst, x.Variables()*count+len(c.Free)))
	for v, size := range scale.Var {
		dense.Scale(dst[v*count:][:count], 1/(size*math.Sqrt(float64(count))))
	}
	for _, p := range c.Free {
		dst = append(dst, x.P[p]/scale.P[p])
	}
	return dst
}

func (c *Curve) embedPair(a, b *Vector, scale Scale) (p, q []float64) {
	c.pair[0] = c.embed(c.pair[0], a, scale)
	c.pair[1] = c.embed(c.pair[1], b.On(a.Space), scale)
	return c.pair[0], c.pair[1]
}

// Dot is the inner product of two vectors, taken in the space of the first.
func (c *Curve) Dot(a, b *Vector, scale Scale) float64 {
	return dense.Dot(c.embedPair(a, b, scale))
}

// Norm is the length of a vector.
func (c *Curve) Norm(x *Vector, scale Scale) float64 {
	c.buffer = c.embed(c.buffer, x, scale)
	return dense.Norm(c.buffer)
}

// Unit returns a copy of x of length 1.
func (c *Curve) Unit(x *Vector, scale Scale) *Vector { return x.Clone().Times(1 / c.Norm(x, scale)) }

// Apart is the length of the chord between two vectors.
func (c *Curve) Apart(a, b *Vector, scale Scale) float64 { return c.Norm(space.Chord(a, b), scale) }

// Distance is the length of the chord between two nodes.
func (c *Curve) Distance(a, b *Node) float64 { return c.Apart(a.X, b.X, b.Scale) }

// Sine is the length of the part of a that is normal to b. Unlike an angle, it is accurate when it is small.
func (c *Curve) Sine(a, b *Vector, scale Scale) float64 {
	unit := c.Unit(b.On(a.Space), scale)
	return c.Norm(a.Plus(-c.Dot(a, unit, scale), unit), scale)
}

func (c *Curve) angle(a, b *Vector, scale Scale) float64 {
	p, q := c.embedPair(a, b, scale)
	return math.Acos(scalar.Clamp(dense.Dot(p, q)/(dense.Norm(p)*dense.Norm(q)), -1, 1))
}
