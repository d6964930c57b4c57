package arclength

import (
	"math"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// MeshPredictor predicts along a node's tangent on a mesh that moves with the solution. A step can then
// shift a thin layer by many times its width.
type MeshPredictor interface {
	// Gain is how much shorter the tangent is once the motion of the mesh is taken out of it.
	Gain() float64
	// At gives the prediction at a distance, and the tangent carried there.
	At(length float64) (x, direction *Vector)
	// Turn is the angle to the predictor of the node that was found from a prediction.
	Turn(prediction *Vector, next MeshPredictor) float64
}

// meshPredictor is nil where the mesh cannot move.
func (c *Curve) meshPredictor(n *Node) MeshPredictor {
	if c.MovingMesh == nil || n.T == nil {
		return nil
	}
	return c.MovingMesh(c, n)
}

// tryMoving takes one step on a moving mesh. Its length is still counted along the tangent.
func (w *Walk) tryMoving(from *Node, predictor MeshPredictor) (*Node, error) {
	w.taken = w.Length
	w.gain = predictor.Gain()
	pin, pinned := -1, 0.0
	for _, limit := range w.Limits {
		value, slope := from.X.P[limit.Index], from.T.P[limit.Index]
		ahead := value + w.taken*slope
		bound := scalar.Clamp(ahead, limit.Low, limit.High)
		if bound != ahead && (bound-value)/slope > 0 {
			w.taken = (bound - value) / slope
			pin, pinned = limit.Index, bound
		}
	}
	x, direction := predictor.At(w.taken)
	if pin >= 0 {
		x.P[pin] = pinned
	}
	node, err := w.Curve.Correct(x.Clone(), direction, pin, from.Scale)
	if err != nil {
		return nil, err
	}
	next := w.Curve.meshPredictor(node)
	if next == nil {
		return nil, ErrSharp
	}
	if err := w.judge(node, predictor.Turn(x, next), w.Curve.Apart(x, node.X, node.Scale)); err != nil {
		return nil, err
	}
	w.Length *= next.Gain() / predictor.Gain()
	w.chord = w.taken
	node.MeshMoved = true
	return node, nil
}

// moveBetween predicts at the share θ of the way from a to b, or gives nil if the cubic on a fixed
// mesh will do. It starts from the nearer node, so as to be exact at both. Their distance follows
// from moments, which do not depend on the phase.
func (c *Curve) moveBetween(a, b *Node, θ float64) (x, direction *Vector) {
	if !b.MeshMoved || a.T == nil || c.angle(a.T, space.Chord(b.X, a.X), b.Scale) > math.Pi-straightAngle {
		return nil, nil
	}
	if θ > 0.5 && b.T != nil {
		a, b, θ = b, a, 1-θ
	}
	chord := c.moments(b.X, a.Scale)
	dense.AddScaled(chord, -1, c.moments(a.X, a.Scale))
	slope := c.moments(a.Ahead(0.5), a.Scale) // the moments are quadratic, so this difference is exact
	dense.AddScaled(slope, -1, c.moments(a.Ahead(-0.5), a.Scale))
	length := dense.Dot(chord, chord) / dense.Dot(chord, slope)
	predictor := c.meshPredictor(a)
	if predictor == nil || !(math.Abs(length) < predictor.Gain()) {
		return nil, nil
	}
	return predictor.At(θ * length)
}

// moments gives the means, the mean squares and the free parameters, each over its scale.
func (c *Curve) moments(x *Vector, scale Scale) []float64 {
	means := x.Mean(func(v int, value, _ float64) float64 { return value / scale.Var[v] })
	squares := x.Mean(func(v int, value, _ float64) float64 { return value * value / (scale.Var[v] * scale.Var[v]) })
	list := append(means, squares...)
	for _, p := range c.Free {
		list = append(list, x.P[p]/scale.P[p])
	}
	return list
}
