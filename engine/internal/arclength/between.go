package arclength

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// cubic is the Hermite interpolant of two nodes: a + θ·(b₁ + θ·(b₂ + θ·b₃)), 0 ≤ θ ≤ 1.
type cubic struct {
	terms  [4]*Vector
	length float64
}

// cubic joins two nodes in a space. A tangent far from the chord, as at a branch point or a corner,
// is ignored.
func (c *Curve) cubic(a, b *Node, in space.Space, scale Scale) cubic {
	start := a.X.On(in)
	chord := space.Chord(start, b.X.On(in))
	length := c.Norm(chord, scale)
	var slopes [2]*Vector
	for i, node := range []*Node{a, b} {
		slopes[i] = chord
		if node.T == nil || length < shortestChord {
			continue
		}
		tangent := node.T.On(in)
		angle := c.angle(chord, tangent, scale)
		if angle > math.Pi/2 {
			tangent, angle = tangent.Clone().Times(-1), math.Pi-angle
		}
		if angle < cornerTurn { // the stretch makes the cubic match a circular arc
			slopes[i] = c.Unit(tangent, scale).Times(length * (1 + angle*angle/6))
		}
	}
	return cubic{[4]*Vector{
		start, slopes[0],
		chord.Clone().Times(3).Add(-2, slopes[0]).Add(-1, slopes[1]),
		chord.Clone().Times(-2).Add(1, slopes[0]).Add(1, slopes[1]),
	}, length}
}

func (p cubic) at(θ float64) (x, direction *Vector) {
	x, direction = p.terms[0].Clone().Add(θ, p.terms[1]), p.terms[1].Clone()
	for j := 2; j < 4 && p.terms[j] != nil; j++ {
		x.Add(math.Pow(θ, float64(j)), p.terms[j])
		direction.Add(float64(j)*math.Pow(θ, float64(j-1)), p.terms[j])
	}
	return x, direction
}

// reach finds where, between two values of θ, a parameter takes a value, and sets it exactly.
func (p cubic) reach(index int, value, from, to float64) (x, direction *Vector, θ float64) {
	above := func(θ float64) bool {
		sum := 0.0
		for j := 3; j >= 0; j-- {
			sum *= θ
			if p.terms[j] != nil {
				sum += p.terms[j].P[index]
			}
		}
		return sum > value
	}
	beyond := above(to)
	θ, _ = scalar.Bisect(func(θ float64) bool { return above(θ) == beyond }, to, from, 0)
	x, direction = p.at(θ)
	x.P[index] = value
	return x, direction, θ
}

// finerSpace is that of b, unless that of a is far finer.
func finerSpace(a, b *Node) space.Space {
	if !b.X.Plain() && a.X.Space.Elements() > 2*b.X.Space.Elements() {
		return a.X.Space
	}
	return b.X.Space
}

// Interpolate gives a point near the curve, at the share θ of the way from a to b, and its direction.
func (c *Curve) Interpolate(a, b *Node, θ float64) (x, direction *Vector) {
	x, direction = c.moveBetween(a, b, θ)
	if x != nil {
		return x, direction
	}
	return c.cubic(a, b, finerSpace(a, b), b.Scale).at(θ)
}

// Between gives the node at the share θ of the way from a to b.
func (c *Curve) Between(a, b *Node, θ float64) (*Node, error) {
	x, direction := c.Interpolate(a, b, θ)
	node, err := c.Correct(x, direction, -1, b.Scale)
	if err == nil {
		node.MeshMoved = b.MeshMoved
	}
	return node, err
}

// Reach gives the node between a and b at which a parameter has exactly the given value.
func (c *Curve) Reach(a, b *Node, index int, value float64) (*Node, error) {
	if b.MeshMoved { // holding the parameter would shift the layers off the mesh
		return nil, ErrSharp
	}
	x, direction, _ := c.cubic(a, b, finerSpace(a, b), b.Scale).reach(index, value, 0, 1)
	return c.Correct(x, direction, index, b.Scale)
}
