package arclength

import (
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// Limit keeps a parameter within bounds, and its change in one step within Stride, if that is positive.
type Limit struct {
	Index             int
	Low, High, Stride float64
}

// Walk steps along a curve. Lengths are relative: a step of 0.1 changes some unknown by about a tenth.
type Walk struct {
	Curve  *Curve
	Limits []Limit
	// Length is that of the next step, and MaxLength bounds it.
	Length, MaxLength float64
	// Turn is the angle by which the tangent should turn in one step.
	Turn float64
	// Floor bounds the scale from below.
	Floor Scale
	// Origin is the state from which the size of each unknown counts.
	Origin *Vector
	// At is the current node.
	At *Node

	before *Node
	// taken is the length of the last step, and chord the distance that it went.
	taken, chord float64
	// gain is that of its MeshPredictor, or 1 if it had none.
	gain float64
	// wary is positive for some steps after one has failed.
	wary int
	// pivotRatio is the largest of the nodes so far.
	pivotRatio float64
}

// ErrSharp reports a curve that turns faster than the shortest step can follow.
var ErrSharp = errors.New("the curve turns too sharply")

var errSingularLimit = errors.New("the equations are singular on the bound of the range, just ahead")

// Blocked reports whether the walk stands on a limit and heads out of it. One that has just come to the
// limit does not go on along it either: that is another curve, and the limit a branch point.
func (w *Walk) Blocked() bool {
	for _, limit := range w.Limits {
		p := limit.Index
		inside := func(n *Node) float64 { return min(n.X.P[p]-limit.Low, limit.High-n.X.P[p]) }
		arrived := inside(w.At) <= 0 && w.before != nil && inside(w.before) > alongLimit*w.At.Scale.P[p]
		if arrived && math.Abs(w.At.Slope(p)) < nearLimit {
			return true
		}
	}
	return w.HeadsOut(alongLimit)
}

// HeadsOut reports whether the walk stands on a limit and leaves it by more than a slope.
func (w *Walk) HeadsOut(least float64) bool {
	for _, limit := range w.Limits {
		value, slope := w.At.X.P[limit.Index], w.At.Slope(limit.Index)
		if value <= limit.Low && slope < -least || value >= limit.High && slope > least {
			return true
		}
	}
	return false
}

// Step predicts and corrects the next node, shortening the step as needed. Accept or Refuse must follow.
func (w *Walk) Step() (*Node, error) {
	from := *w.At
	if from.better != nil {
		from.X = from.X.On(from.better)
		from.T = from.T.On(from.better)
	}
	moving := w.Curve.meshPredictor(&from)
	if moving != nil && moving.Gain() > leastGain {
		w.Length = min(w.Length, moving.Gain()*w.MaxLength)
	} else {
		w.Length = min(w.Length, w.MaxLength*w.crowding())
		moving = nil
	}
	for _, limit := range w.Limits {
		if limit.Stride > 0 {
			w.Length = min(w.Length, max(limit.Stride/math.Abs(w.At.T.P[limit.Index]), ShortestStride))
		}
	}
	failure := ErrSharp
	for w.Length >= MinStep {
		node, err := w.try(&from, moving)
		switch {
		case err == nil:
			return node, nil
		case w.Curve.Context.Err() != nil:
			return nil, w.Curve.Context.Err()
		case w.hopeless(err):
			return nil, err
		}
		failure = err
		w.wary = warySteps
		w.Length = min(w.Length, w.taken) / retreat
	}
	if node := w.turnCorner(); node != nil {
		return node, nil
	}
	return nil, failure
}

// crowding is the factor by which a step may be longer because many variables share its length, so that
// none of them changes more than one of a few would.
func (w *Walk) crowding() float64 {
	at := w.At
	if len(at.Scale.Var) <= fewVariables {
		return 1
	}
	lead := 0.0
	for v, slope := range at.T.Sizes() {
		lead = max(lead, slope/at.Scale.Var[v])
	}
	for _, p := range w.Curve.Free {
		lead = max(lead, math.Abs(at.Slope(p)))
	}
	return max(1, min(math.Sqrt(float64(len(at.Scale.Var))/fewVariables), 1/lead))
}

// hopeless reports a failure that no shorter step will mend.
func (w *Walk) hopeless(err error) bool {
	return errors.Is(err, space.ErrTooFine) && w.Length < tooFineStep ||
		IsVanished(err) && w.Length < vanishedStep ||
		errors.Is(err, errSingularLimit)
}

// predictor extrapolates from the last two nodes, or else along the tangent. The current node is at θ = start.
func (w *Walk) predictor(from *Node) (p cubic, start float64) {
	if w.before != nil && sameBreaks(w.before.X, from.X) { // a kink that moves spoils the cubic
		p = w.Curve.cubic(w.before, from, from.X.Space, from.Scale)
		if w.Length < farthestCubic*p.length && nearestCubic*w.Length > p.length && p.length > shortestCubic {
			return p, 1
		}
	}
	return cubic{[4]*Vector{from.X, from.T}, 1}, 0
}

func sameBreaks(a, b *Vector) bool {
	broken, may := a.Space.(space.Broken)
	return !may || broken.SameBreaks(b.Space)
}

// predict gives the next prediction. If it would pass a limit it lies on that, and pin names the parameter.
func (w *Walk) predict(from *Node) (x, direction *Vector, pin int) {
	p, start := w.predictor(from)
	end := start + w.Length/p.length
	x, direction = p.at(end)
	pin = -1
	for _, limit := range w.Limits {
		bound := scalar.Clamp(x.P[limit.Index], limit.Low, limit.High)
		if bound != x.P[limit.Index] && bound != w.At.X.P[limit.Index] {
			x, direction, end = p.reach(limit.Index, bound, start, end)
			pin = limit.Index
		}
	}
	w.taken = (end - start) * p.length
	for index := range x.P { // extrapolation must not disturb what is held
		if !slices.Contains(w.Curve.Free, index) || slices.Contains(w.Curve.Pins, index) {
			x.P[index] = w.At.X.P[index]
		}
	}
	return x, direction, pin
}

// try takes one step from the current node, which is given in the space for that step.
func (w *Walk) try(from *Node, moving MeshPredictor) (*Node, error) {
	w.gain = 1
	if moving != nil && w.Length > shortestMove {
		return w.tryMoving(from, moving)
	}
	c := w.Curve
	x, direction, pin := w.predict(from)
	// Nothing corrects the phase of a prediction, and extrapolation would amplify its errors.
	c.base = from.X
	node, err := c.Correct(x.Clone(), direction, pin, from.Scale)
	c.base = nil
	if err == nil {
		turn := c.angle(node.T, from.T, from.Scale)
		if pin >= 0 && node.Det.PivotRatio < singularLimit { // the limit is a branch point, where any tangent goes
			node.T = c.Unit(direction.On(node.X.Space), node.Scale)
			turn = 0
		}
		err = w.judge(node, turn, c.Apart(x, node.X, from.Scale))
	}
	switch {
	case err == nil:
		w.chord = c.Apart(from.X, node.X, from.Scale)
		return node, nil
	case pin >= 0 && w.taken < nearLimit && from.Det.PivotRatio < nearLimit*w.pivotRatio:
		return nil, errSingularLimit
	}
	return nil, err
}

// judge refuses a step, or sets the length of the next, from the angle by which the tangent has
// turned and the distance by which the prediction has missed.
func (w *Walk) judge(node *Node, turn, miss float64) error {
	allowedMiss := w.Turn*w.taken/w.gain + missSlack*max(w.Curve.Tol, w.Curve.Noise)
	if !(turn <= turnSlack*w.Turn) || miss > allowedMiss || node.contraction > slowContraction {
		return ErrSharp
	}
	growth := usualGrowth
	if w.wary > 0 {
		growth = waryGrowth
	} else if w.Length < cautiousShare*w.MaxLength {
		growth = boldGrowth
	}
	// The angle grows as the length, and the contraction as the error of the predictor.
	byAngle := w.Turn / turn * w.taken / w.Length
	byContraction := math.Cbrt(w.Turn / 2 / node.contraction)
	w.Length *= max(leastShrink, min(growth, byAngle, byContraction))
	return nil
}

// turnCorner crosses a kink, as abs or ifelse make, by taking the tangent from just beyond it.
func (w *Walk) turnCorner() *Node {
	c, at := w.Curve, w.At
	beyond, err := c.NodeAt(at.Ahead(cornerHop), at.T, at.Scale)
	if err != nil || c.angle(beyond.T, at.T, at.Scale) < cornerAngle || beyond.Det.PivotRatio < cornerPivots {
		return nil
	}
	if beyond.Det.Sign != at.Det.Sign {
		beyond = beyond.Reversed()
	}
	node, err := c.Correct(at.X.Plus(cornerHop, beyond.T), beyond.T, -1, at.Scale)
	if err != nil || c.angle(node.T, beyond.T, at.Scale) > cornerAngle {
		return nil
	}
	w.Length = afterCorner
	w.taken, w.chord, w.gain = cornerHop, cornerHop, 1
	return node
}

// Refuse makes the next step shorter than the last.
func (w *Walk) Refuse() { w.Length = w.taken / retreat }

// Taken is the length of the last step.
func (w *Walk) Taken() float64 { return w.taken }

// Chord is the distance to the node that the last step found.
func (w *Walk) Chord() float64 { return w.chord }

// Accept moves to a node.
func (w *Walk) Accept(node *Node) {
	next := *node
	next.Scale = w.rescaled(node)
	next.T = w.Curve.Unit(node.T, next.Scale)
	w.before = w.At
	if node.MeshMoved {
		w.before = nil
	}
	w.At = &next
	w.wary--
	w.pivotRatio = max(w.pivotRatio, node.Det.PivotRatio)
}

// rescaled gives the scale at a new node. It grows with its unknown at once. It shrinks with
// distance, and not for an unknown that leads the way, so that the walk can pass through zero.
func (w *Walk) rescaled(node *Node) Scale {
	follow := func(scale, size, slope, floor float64) float64 {
		if !(size > aliveShare*scale) {
			return scale
		}
		lead := min(1, slope/scale)
		return max(size, floor, scale*math.Exp(-w.taken/max(w.gain, 1)*(1-lead*lead)))
	}
	scale := node.Scale.Clone()
	for _, p := range w.Curve.Free {
		scale.P[p] = follow(scale.P[p], math.Abs(node.X.P[p]-w.Origin.P[p]), math.Abs(node.T.P[p]), w.Floor.P[p])
	}
	slopes := node.T.Sizes()
	for v, size := range w.sizes(node.X) {
		w.Floor.Var[v] = max(w.Floor.Var[v], memoryShare*size)
		if w.Curve.Logarithmic[v] {
			w.Floor.Var[v] = max(w.Floor.Var[v], min(scale.Var[v], 1))
		}
		scale.Var[v] = follow(scale.Var[v], size, slopes[v], w.Floor.Var[v])
	}
	return scale
}

func (w *Walk) sizes(x *Vector) []float64 {
	if dense.MaxAbs(w.Origin.U) == 0 {
		return x.Sizes()
	}
	return x.Less(w.Origin).Sizes()
}
