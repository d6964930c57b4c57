package arclength

import (
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
)

// Limit keeps a parameter within bounds, and its change in one step within Stride, if that is positive.
type Limit struct {
	Index             int
	Low, High, Stride float64
}

// Walk steps along a curve. Lengths are relative: a step of 0.1 changes some unknown by about a tenth.
type Walk struct {
	*Curve
	Limits []Limit
	// Step is the length of the next step, and MaxStep bounds it.
	Step, MaxStep float64
	// Turn is the angle by which the tangent should turn in one step.
	Turn float64
	// Floor bounds the scale from below.
	Floor Scale
	// Origin, if there is one, is the state from which the size of each variable counts.
	Origin *Vector
	// At is the current node.
	At *Node

	before *Node
	// taken is the length of the step that was proposed last, and chord the distance that it went.
	taken, chord float64
}

// MinStep is the length below which a walk gives up.
const MinStep = 1e-9

// ErrSharp reports a curve that turns faster than the shortest step can follow.
var ErrSharp = errors.New("the curve turns too sharply")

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
	for beyond, i := above(to), 0; i < 50; i++ {
		if θ = (from + to) / 2; above(θ) == beyond {
			to = θ
		} else {
			from = θ
		}
	}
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
	return c.cubic(a, b, b.finerMesh(a), b.Scale).at(θ)
}

// Between gives the node at the share θ of the way from a to b.
func (c *Curve) Between(a, b *Node, θ float64) (*Node, error) {
	x, direction := c.Interpolate(a, b, θ)
	return c.Correct(x, direction, -1, b.Scale)
}

// Reach gives the node between a and b at which a parameter has exactly the given value.
func (c *Curve) Reach(a, b *Node, index int, value float64) (*Node, error) {
	x, direction, _ := c.cubic(a, b, b.finerMesh(a), b.Scale).reach(index, value, 0, 1)
	return c.Correct(x, direction, index, b.Scale)
}

// Blocked reports whether the walk stands on a limit and heads out of it.
func (w *Walk) Blocked() bool {
	for _, limit := range w.Limits {
		value, slope := w.At.X.P[limit.Index], w.At.Slope(limit.Index)
		if value <= limit.Low && slope < -1e-9 || value >= limit.High && slope > 1e-9 {
			return true
		}
	}
	return false
}

// Propose finds the next node, shortening the step as needed. Accept or Refuse must follow.
func (w *Walk) Propose() (*Node, error) {
	w.Step = min(w.Step, w.MaxStep)
	for _, limit := range w.Limits {
		if limit.Stride > 0 {
			w.Step = min(w.Step, max(limit.Stride/math.Abs(w.At.T.P[limit.Index]), 10*MinStep))
		}
	}
	failure, at := ErrSharp, *w.At
	if at.better != nil {
		at.X, at.T = at.X.On(at.better), at.T.On(at.better)
	}
	for ; w.Step >= MinStep; w.Step = min(w.Step, w.taken) / 2.5 {
		node, err := w.try(&at)
		switch {
		case err == nil:
			return node, nil
		case w.Context.Err() != nil:
			return nil, w.Context.Err()
		case errors.Is(err, colloc.ErrTooFine) && w.Step < 1e-2:
			return nil, err
		}
		failure = err
	}
	if node := w.turnCorner(); node != nil {
		return node, nil
	}
	return nil, failure
}

// predictor extrapolates from the last two nodes. The current one is at θ = from.
func (w *Walk) predictor(at *Node) (p cubic, from float64) {
	if w.before != nil {
		if p = w.cubic(w.before, at, at.X.Mesh, at.Scale); w.Step < 4.1*p.length && 20*w.Step > p.length && p.length > 1e-4 {
			return p, 1
		}
	}
	return cubic{[4]*Vector{at.X, at.T}, 1}, 0
}

// try takes one step from the current node, which is given on the mesh for that step.
func (w *Walk) try(at *Node) (*Node, error) {
	p, from := w.predictor(at)
	to, pin := from+w.Step/p.length, -1
	x, direction := p.at(to)
	for _, limit := range w.Limits {
		if bound := min(max(x.P[limit.Index], limit.Low), limit.High); bound != x.P[limit.Index] && bound != w.At.X.P[limit.Index] {
			x, direction, to = p.reach(limit.Index, bound, from, to)
			pin = limit.Index
		}
	}
	w.taken = (to - from) * p.length
	for index := range x.P { // extrapolation must not disturb what is held
		if !slices.Contains(w.Free, index) || slices.Contains(w.Pins, index) {
			x.P[index] = w.At.X.P[index]
		}
	}
	// Nothing corrects the phase of a prediction, and extrapolation would amplify its errors.
	w.base = at.X
	node, err := w.Correct(x.Clone(), direction, pin, w.At.Scale)
	w.base = nil
	if err != nil {
		return nil, err
	}
	turn := w.angle(node.T, at.T, w.At.Scale)
	miss := w.Norm(Chord(x, node.X), w.At.Scale)
	if pin >= 0 && node.Det.Regularity < 1e-10 { // the limit is a branch point, where any tangent goes
		node.T, turn = w.Unit(direction.On(node.X.Mesh), node.Scale), 0
	}
	if turn > 2.2*w.Turn || miss > w.Turn*w.taken+100*max(w.Tol, w.Noise) || node.contraction > 0.6 {
		return nil, ErrSharp
	}
	growth := 2.0
	if w.Step < w.MaxStep/10 { // leave a cautious start quickly
		growth = 4
	}
	w.Step *= max(0.5, min(growth, w.Turn/turn*w.taken/w.Step, math.Cbrt(w.Turn/2/node.contraction)))
	w.chord = w.Norm(Chord(at.X, node.X), at.Scale)
	return node, nil
}

// turnCorner crosses a kink, as abs or ifelse make, by taking the tangent from just beyond it.
func (w *Walk) turnCorner() *Node {
	const hop = 100 * MinStep
	beyond, err := w.NodeAt(w.At.X.Clone().Add(hop, w.At.T), w.At.T, w.At.Scale)
	if err != nil || w.angle(beyond.T, w.At.T, w.At.Scale) < 0.1 || beyond.Det.Regularity < 1e-6 {
		return nil
	}
	if beyond.Det.Sign != w.At.Det.Sign {
		beyond = beyond.Reversed()
	}
	node, err := w.Correct(w.At.X.Clone().Add(hop, beyond.T), beyond.T, -1, w.At.Scale)
	if err != nil || w.angle(node.T, beyond.T, w.At.Scale) > 0.1 {
		return nil
	}
	w.Step, w.taken, w.chord = 1e-3, hop, hop
	return node
}

// Refuse makes the next proposal shorter than the last.
func (w *Walk) Refuse() { w.Step = w.taken / 2.5 }

// Taken is the length of the last proposal.
func (w *Walk) Taken() float64 { return w.taken }

// Chord is the distance to the node that was proposed last.
func (w *Walk) Chord() float64 { return w.chord }

// Accept moves to a node, and rescales. A scale grows with its unknown at once. It shrinks with
// distance, and not for an unknown that leads the way, so that the walk can pass through zero.
func (w *Walk) Accept(node *Node) {
	next := *node
	next.Scale = node.Scale.Clone()
	update := func(scale *float64, size, slope, floor float64) {
		if lead := min(1, slope / *scale); size > 1e-10**scale {
			*scale = max(size, floor, *scale*math.Exp(-w.taken*(1-lead*lead)))
		}
	}
	for _, p := range w.Free {
		update(&next.Scale.P[p], math.Abs(node.X.P[p]), math.Abs(node.T.P[p]), w.Floor.P[p])
	}
	slopes := node.T.Sizes()
	for v, size := range w.sizes(node.X) {
		w.Floor.Var[v] = max(w.Floor.Var[v], 1e-4*size)
		if w.Logarithmic[v] {
			w.Floor.Var[v] = max(w.Floor.Var[v], min(next.Scale.Var[v], 1))
		}
		update(&next.Scale.Var[v], size, slopes[v], w.Floor.Var[v])
	}
	next.T = w.Unit(node.T, next.Scale)
	w.before, w.At = w.At, &next
}

func (w *Walk) sizes(x *Vector) []float64 {
	if w.Origin == nil {
		return x.Sizes()
	}
	return x.Less(w.Origin).Sizes()
}
