package arclength

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// cubic is the Hermite interpolant of two nodes: a + θ·(b₁ + θ·(b₂ + θ·b₃)), 0 ≤ θ ≤ 1.
type cubic struct {
	terms  [4]*Vector
	length float64
}

// cubic joins two nodes on a mesh. A tangent far from the chord, as at a branch point or a corner,
// is ignored.
func (c *Curve) cubic(a, b *Node, mesh *colloc.Mesh, scale Scale) cubic {
	start := a.X.On(mesh)
	chord := Chord(start, b.X.On(mesh))
	length := c.Norm(chord, scale)
	var slopes [2]*Vector
	for i, node := range []*Node{a, b} {
		slopes[i] = chord
		if node.T == nil || length < 1e-7 {
			continue
		}
		tangent := node.T.On(mesh)
		angle := c.angle(chord, tangent, scale)
		if angle > math.Pi/2 {
			tangent, angle = tangent.Clone().Times(-1), math.Pi-angle
		}
		if angle < 0.7 { // the stretch makes the cubic match a circular arc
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
			if sum *= θ; p.terms[j] != nil {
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

func (n *Node) finerMesh(other *Node) *colloc.Mesh {
	if n.X.Mesh != nil && other.X.Mesh.Intervals() > 2*n.X.Mesh.Intervals() {
		return other.X.Mesh
	}
	return n.X.Mesh
}

// Interpolate gives a point near the curve, at the share θ of the way from a to b, and its direction.
func (c *Curve) Interpolate(a, b *Node, θ float64) (x, direction *Vector) {
	if x, direction = c.glideBetween(a, b, θ); x != nil {
		return x, direction
	}
	return c.cubic(a, b, b.finerMesh(a), b.Scale).at(θ)
}

// Between gives the node at the share θ of the way from a to b.
func (c *Curve) Between(a, b *Node, θ float64) (*Node, error) {
	x, direction := c.Interpolate(a, b, θ)
	node, err := c.Correct(x, direction, -1, b.Scale)
	if err == nil {
		node.Glided = b.Glided
	}
	return node, err
}

// Reach gives the node between a and b at which a parameter has exactly the given value.
func (c *Curve) Reach(a, b *Node, index int, value float64) (*Node, error) {
	if b.Glided { // holding the parameter would shift the layers off the mesh
		return nil, ErrSharp
	}
	x, direction, _ := c.cubic(a, b, b.finerMesh(a), b.Scale).reach(index, value, 0, 1)
	return c.Correct(x, direction, index, b.Scale)
}
