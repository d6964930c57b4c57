package arclength

import (
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/dense"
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
	// Origin is the state from which the size of each unknown counts.
	Origin *Vector
	// At is the current node.
	At *Node

	before *Node
	// taken is the length of the step that was proposed last, and chord the distance that it went.
	taken, chord float64
	// gain is that of its glider, or 1 if it had none.
	gain float64
	// wary is positive for two steps after one has failed.
	wary int
	// regularity is the largest of the nodes so far.
	regularity float64
}

// MinStep is the length below which a walk gives up.
const MinStep = 1e-9

// ErrSharp reports a curve that turns faster than the shortest step can follow.
var ErrSharp = errors.New("the curve turns too sharply")

// nearLimit is the distance from which a step onto a limit must succeed. If it does not, and the pivots have
// fallen as far, the equations are singular there, and shorter steps would only creep up to it and turn aside by rounding.
const nearLimit = 1e-4

var errSingularLimit = errors.New("the equations are singular on the bound of the range, just ahead")

// alongLimit is the slope that rounding gives a curve which runs along a limit.
const alongLimit = 1e-9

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

// Propose finds the next node, shortening the step as needed. Accept or Refuse must follow.
func (w *Walk) Propose() (*Node, error) {
	failure, at := ErrSharp, *w.At
	if at.better != nil {
		at.X, at.T = at.X.On(at.better), at.T.On(at.better)
	}
	g := w.glider(&at)
	if g != nil && g.gain > leastGain {
		w.Step = min(w.Step, g.gain*w.MaxStep)
	} else {
		w.Step, g = min(w.Step, w.MaxStep), nil
	}
	for _, limit := range w.Limits {
		if limit.Stride > 0 {
			w.Step = min(w.Step, max(limit.Stride/math.Abs(w.At.T.P[limit.Index]), 10*MinStep))
		}
	}
	for ; w.Step >= MinStep; w.Step = min(w.Step, w.taken) / 2.5 {
		node, err := w.try(&at, g)
		switch {
		case err == nil:
			return node, nil
		case w.Context.Err() != nil:
			return nil, w.Context.Err()
		case errors.Is(err, colloc.ErrTooFine) && w.Step < 1e-2, vanished(err) && w.Step < 1e-3, errors.Is(err, errSingularLimit):
			return nil, err
		}
		failure, w.wary = err, 2
	}
	if node := w.turnCorner(); node != nil {
		return node, nil
	}
	return nil, failure
}

// predictor extrapolates from the last two nodes. The current one is at θ = from.
func (w *Walk) predictor(at *Node) (p cubic, from float64) {
	if w.before != nil && w.before.X.Mesh.SameBreaks(at.X.Mesh) { // a kink that moves spoils the cubic
		if p = w.cubic(w.before, at, at.X.Mesh, at.Scale); w.Step < 4.1*p.length && 20*w.Step > p.length && p.length > 1e-4 {
			return p, 1
		}
	}
	return cubic{[4]*Vector{at.X, at.T}, 1}, 0
}

// try takes one step from the current node, which is given on the mesh for that step.
func (w *Walk) try(at *Node, g *glider) (*Node, error) {
	if w.gain = 1; g != nil && w.Step > shortestGlide {
		return w.glide(g)
	}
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
	singular := pin >= 0 && w.taken < nearLimit && w.At.Det.Regularity < nearLimit*w.regularity
	if err != nil && singular {
		return nil, errSingularLimit
	} else if err != nil {
		return nil, err
	}
	turn := w.angle(node.T, at.T, w.At.Scale)
	miss := w.Norm(Chord(x, node.X), w.At.Scale)
	if pin >= 0 && node.Det.Regularity < 1e-10 { // the limit is a branch point, where any tangent goes
		node.T, turn = w.Unit(direction.On(node.X.Mesh), node.Scale), 0
	}
	if err := w.judge(node, turn, miss); err != nil && singular {
		return nil, errSingularLimit
	} else if err != nil {
		return nil, err
	}
	w.chord = w.Norm(Chord(at.X, node.X), at.Scale)
	return node, nil
}

// judge refuses a step, or sets the length of the next, from the angle by which the tangent has
// turned and the distance by which the prediction has missed.
func (w *Walk) judge(node *Node, turn, miss float64) error {
	if !(turn <= 2.2*w.Turn) || miss > w.Turn*w.taken/w.gain+100*max(w.Tol, w.Noise) || node.contraction > 0.6 {
		return ErrSharp
	}
	growth := 2.0
	if w.wary > 0 {
		growth = 1.4
	} else if w.Step < w.MaxStep/10 { // leave a cautious start quickly
		growth = 4
	}
	w.Step *= max(0.5, min(growth, w.Turn/turn*w.taken/w.Step, math.Cbrt(w.Turn/2/node.contraction)))
	return nil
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
	w.Step, w.taken, w.chord, w.gain = 1e-3, hop, hop, 1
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
			*scale = max(size, floor, *scale*math.Exp(-w.taken/max(w.gain, 1)*(1-lead*lead)))
		}
	}
	for _, p := range w.Free {
		update(&next.Scale.P[p], math.Abs(node.X.P[p]-w.Origin.P[p]), math.Abs(node.T.P[p]), w.Floor.P[p])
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
	if w.before, w.At = w.At, &next; node.Glided {
		w.before = nil
	}
	w.wary--
	w.regularity = max(w.regularity, node.Det.Regularity)
}

func (w *Walk) sizes(x *Vector) []float64 {
	if dense.MaxAbs(w.Origin.U) == 0 {
		return x.Sizes()
	}
	return x.Less(w.Origin).Sizes()
}
