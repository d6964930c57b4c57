package arclength

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// glider predicts along a node's tangent on a mesh that moves with the solution. A step can then
// shift a thin layer by many times its width.
type glider struct {
	from  *Node
	drift colloc.Drift
	// gain is how much shorter the drift is than the tangent.
	gain float64
}

// The cubic predictor does better than gliding below this gain, and for shorter steps.
const leastGain, shortestGlide = 1.1, 1e-3

// glider is nil where the curve cannot glide.
func (c *Curve) glider(n *Node) *glider {
	if !c.Glides || n.T == nil || n.X.Mesh.Symmetry() != nil {
		return nil
	}
	g := &glider{from: n, drift: n.X.Drift(n.T, n.Scale.Var)}
	g.gain = 1 / math.Sqrt(c.driftDot(g.drift, g.drift, n.Scale))
	if !(g.gain < math.Inf(1)) {
		return nil
	}
	return g
}

// driftDot is the inner product of two drifts on one mesh.
func (c *Curve) driftDot(a, b colloc.Drift, scale Scale) float64 {
	sum := c.Dot(a.Shape, b.Shape, scale)
	for i, stretch := range a.Stretch {
		sum += a.Shape.Mesh.Weight(i) * stretch * b.Stretch[i]
	}
	return sum
}

// at gives the prediction at a distance, and the tangent carried there.
func (g *glider) at(length float64) (x, direction *Vector) {
	mesh := g.drift.Moved(length)
	return g.from.X.Clone().Add(length, g.drift.Shape).CarriedTo(mesh), g.from.T.CarriedTo(mesh)
}

// glide takes one step. Its length is still counted along the tangent.
func (w *Walk) glide(g *glider) (*Node, error) {
	w.taken, w.gain = w.Step, g.gain
	pin, pinned := -1, 0.0
	for _, limit := range w.Limits {
		value, slope := g.from.X.P[limit.Index], g.from.T.P[limit.Index]
		ahead := value + w.taken*slope
		if bound := min(max(ahead, limit.Low), limit.High); bound != ahead && (bound-value)/slope > 0 {
			w.taken, pin, pinned = (bound-value)/slope, limit.Index, bound
		}
	}
	x, direction := g.at(w.taken)
	if pin >= 0 {
		x.P[pin] = pinned
	}
	node, err := w.Correct(x.Clone(), direction, pin, g.from.Scale)
	if err != nil {
		return nil, err
	}
	next := w.glider(node)
	if next == nil {
		return nil, ErrSharp
	}
	carried := g.drift.CarriedTo(x.Mesh).On(node.X.Mesh)
	cosine := next.gain * w.driftDot(carried, next.drift, node.Scale) / math.Sqrt(w.driftDot(carried, carried, node.Scale))
	if err := w.judge(node, math.Acos(min(cosine, 1)), w.Norm(Chord(x, node.X), node.Scale)); err != nil {
		return nil, err
	}
	w.Step *= next.gain / g.gain
	w.chord, node.Glided = w.taken, true
	return node, nil
}

// glideBetween predicts at the share θ of the way from a to b, or gives nil if the cubic on a fixed
// mesh will do. It starts from the nearer node, so as to be exact at both. Their distance follows
// from moments, which do not depend on the phase.
func (c *Curve) glideBetween(a, b *Node, θ float64) (x, direction *Vector) {
	if !b.Glided || a.T == nil || c.angle(a.T, Chord(b.X, a.X), b.Scale) > math.Pi-0.1 {
		return nil, nil
	}
	if θ > 0.5 && b.T != nil {
		a, b, θ = b, a, 1-θ
	}
	chord, slope := c.moments(b.X, a.Scale), c.moments(a.X.Clone().Add(0.5, a.T), a.Scale)
	dense.AddScaled(chord, -1, c.moments(a.X, a.Scale))
	dense.AddScaled(slope, -1, c.moments(a.X.Clone().Add(-0.5, a.T), a.Scale))
	g, length := c.glider(a), dense.Dot(chord, chord)/dense.Dot(chord, slope)
	if g == nil || !(math.Abs(length) < g.gain) {
		return nil, nil
	}
	return g.at(θ * length)
}

// moments gives the means, the mean squares and the free parameters, each over its scale.
func (c *Curve) moments(x *Vector, scale Scale) []float64 {
	list := x.Mean(func(v int, value, _ float64) float64 { return value / scale.Var[v] })
	list = append(list, x.Mean(func(v int, value, _ float64) float64 { return value * value / (scale.Var[v] * scale.Var[v]) })...)
	for _, p := range c.Free {
		list = append(list, x.P[p]/scale.P[p])
	}
	return list
}
