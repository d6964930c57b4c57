package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

// Continue follows the solution as one quantity varies. A branch that cannot go on keeps what it
// has, with a warning. So does one that is interrupted, without.
func (s *Solution) Continue(ctx context.Context, o Options) (*Branch, error) {
	if s.flat && s.periodic() {
		return s.Switch(ctx, o)
	}
	c, err := plainCourse(s.shape, o, s, nil)
	if err != nil {
		return nil, err
	}
	var hint *vector
	if s.label == BranchPoint && slices.Equal(s.course.moving, c.moving) {
		hint = s.node.T
	}
	return c.setOut(ctx, s.fresh(), hint, o)
}

// setOut computes the branch through a point that is near the course's curve.
func (c *course) setOut(ctx context.Context, x, hint *vector, o Options) (*Branch, error) {
	t := newTrail(ctx, c)
	start, err := t.startAt(x, hint)
	if err == nil && t.admit(start) != nil { // the gate now refines
		start, err = t.startAt(x, hint)
	}
	if err == nil && c.homoclinic {
		start, err = t.longEnough(start)
	}
	if err == nil {
		err = c.requireInside(ctx, start.Solution)
	}
	if err == nil && c.keeps(BranchPoint) != nil && math.Abs(start.node.Slope(c.unfolding())) > 1e-6 {
		err = c.notPersistent()
	}
	if err == nil {
		start, err = t.labelStart(start)
	}
	if err != nil {
		return nil, err
	}
	step := 0.02
	if start.blind || start.label != "" {
		step = 2e-3
	}
	return t.walkFrom(start, step, o, false)
}

// startAt converges to the start of a branch with the varied quantity held, if it can be.
func (t *trail) startAt(x, hint *vector) (*station, error) {
	x = t.suited(x.On(t.symmetricMesh(x)))
	scale := t.startScale(x, t.curve.Free)
	pinned := t.newCurve(t.ctx)
	pinned.Pins, pinned.Audit = with(pinned.Pins, t.vary.slot), t.curve.Audit
	polished, err := pinned.Polish(x.Clone(), scale)
	if err != nil || t.curve.Norm(arclength.Chord(x, polished), scale) > 1e3*t.tol {
		if free, failure := t.curve.Polish(x.Clone(), scale); failure == nil {
			polished, err = free, nil
		} else if err != nil && len(t.conditions) == 0 && t.ctx.Err() == nil {
			polished, err = x, nil // a solution that Newton's method cannot improve is a singular one
		}
	}
	var n *node
	if err == nil {
		size := x.Sizes()
		polished = zeroed(polished, func(v int) bool { return size[v] == 0 && polished.Sizes()[v] < 1e-14*scale.Var[v] })
		up := &vector{}
		up.Shape(polished)
		up.P[t.vary.slot] = 1
		n, err = t.curve.NodeAt(polished, up, scale)
	}
	if err != nil {
		return nil, failed(t.ctx, err, "the branch cannot be started at "+t.describe(x, t.moving), "The point may be degenerate; try one beside it")
	}
	if hint == nil && n.Det.Regularity > 1e3*singular {
		return t.arrive(n, 0)
	}
	if hint == nil {
		if hint, err = t.tangentBeside(n); err != nil {
			return nil, err
		}
	}
	n.T = t.curve.Unit(hint.On(n.X.Mesh), scale)
	n.T.P = n.T.P[:len(n.X.P)]
	start := t.station(n, 0)
	start.blind = true
	return start, nil
}

// tangentBeside finds a tangent at a singular point from a solution at a slightly different parameter.
func (t *trail) tangentBeside(n *node) (*vector, error) {
	for attempt, side := range []float64{1e-4, -1e-4, 1e-4, -1e-4} {
		x := n.X.Clone()
		dense.Scale(x.U, 1+1e-5*float64(attempt/2)) // the parameter alone may leave the Jacobian singular
		x.P[t.vary.slot] += side * n.Scale.P[t.vary.slot]
		beside, err := t.curve.Correct(x, n.T, t.vary.slot, n.Scale)
		if t.ctx.Err() != nil {
			return nil, t.ctx.Err()
		}
		if err == nil && beside.Det.Regularity > singular/100 {
			return arclength.Chord(n.X, beside.X).Times(side), nil
		}
	}
	if n.Det.Regularity > singular/100 {
		return n.T, nil
	}
	return nil, fmt.Errorf("the Jacobian is singular at %s and beside it, so that the solution is not isolated. The likely cause is a conserved quantity "+
		"or a continuous symmetry: eliminate a variable with it, or add a condition that fixes it", t.describe(n.X, t.moving))
}

// labelStart finds out whether a start is itself a special point, from a station on either side.
func (t *trail) labelStart(start *station) (*station, error) {
	tests := t.watches()
	suspect := start.blind
	for _, k := range tests {
		value, err := t.read(k, start)
		if err != nil {
			return nil, err
		}
		suspect = suspect || value == 0
	}
	if !suspect {
		return start, nil
	}
	const reach = 1e-4
	t.stations = nil
	for _, side := range []float64{-reach, reach} {
		n, err := t.curve.Correct(start.x.Clone().Add(side, start.node.T), start.node.T, -1, start.node.Scale)
		if err != nil {
			return start, t.ctx.Err()
		}
		flank, err := t.arrive(n, side)
		if err != nil {
			return start, t.ctx.Err()
		}
		t.stations = append(t.stations, flank)
	}
	for _, k := range tests {
		values, err := t.readAll(k, t.stations[0], start, t.stations[1])
		if err != nil {
			return nil, err
		}
		if opposite(values[0], values[2]) && !(math.Abs(values[1]) > 0) {
			if event, err := k.found(start, true); event != nil || err != nil {
				return event, err
			}
		}
	}
	return start, nil
}

// upward returns the start as seen when going up: towards larger values of the varied quantity or,
// where that turns, of the variable that changes most.
func (t *trail) upward(start *station) *node {
	n := start.node
	slope := t.slope(start.labelled(BranchPoint, nil), t.vary.slot)
	if slope == 0 {
		values, count := n.T.Values(nil), n.T.Count()
		for j := range values {
			values[j] /= n.Scale.Var[j/count]
		}
		largest := dense.MaxAbs(values)
		slope = values[max(slices.IndexFunc(values, func(x float64) bool { return math.Abs(x) > 0.9*largest }), 0)]
	}
	if slope < 0 {
		return n.Reversed()
	}
	return n
}

// walkFrom makes the trips that the direction asks for.
func (t *trail) walkFrom(start *station, step float64, o Options, switched bool) (*Branch, error) {
	up := t.upward(start)
	if slope := math.Abs(up.T.P[t.vary.slot]); o.Step > 0 && !switched {
		step = min(o.Step/slope, 0.5)
	} else if o.Step > 0 {
		step = t.stepOnto(start, step, o.Step)
	}
	first := up
	if o.Direction == Down {
		first = up.Reversed()
	}
	forward, err := t.oneWay(start, first, step, o)
	if err != nil {
		return nil, err
	}
	var backward *trip
	switch {
	case o.Direction != Both:
	case forward.end == endClosed || forward.end == endInterrupted:
		backward = &trip{end: forward.end}
	default:
		if backward, err = t.oneWay(start, up.Reversed(), step, o); err != nil {
			return nil, err
		}
	}
	b := newBranch(backward, forward, switched)
	if backward != nil && len(backward.legs) > 0 && b.points[b.start].label == "" {
		if other := backward.legs[0].stations[0]; other.label != "" {
			b.points[b.start].Solution = other.Solution
		}
	}
	return b, nil
}

func (t *trail) oneWay(start *station, n *node, step float64, o Options) (*trip, error) {
	if err := t.admit(start); err != nil {
		return nil, failed(t.ctx, err, "the branch cannot be started at "+t.describe(start.x, t.moving), "The point may be degenerate; try one beside it")
	}
	own := &station{Solution: start.marked(start.label, start.defined), blind: start.blind}
	if own.node = n; start.label != "" {
		own.blind = true
	}
	if len(t.monitors) > 0 {
		if _, err := own.monitor(t.ctx, t.monitors, 0); err != nil {
			return nil, err
		}
	}
	trip, err := travel(t.ctx, t.course, own, step, o)
	if err != nil {
		return nil, err
	}
	last := trip.last()
	if blurred, worst := trip.blur(); blurred != nil {
		warn(t.ctx, fmt.Sprintf("from %s on, rounding limits the accuracy of the curve, at worst to %.0e; each point has its own in .tol", blurred.describe(blurred.x, t.moving), worst))
	}
	_ = last.warnIfCut(t.ctx) || start.warnIfCut(t.ctx)
	if last.jumps() {
		warn(t.ctx, "special points may be missing or misplaced, since "+jumpRemedy)
	}
	if stiff := trip.unresolved(); stiff != nil {
		warn(t.ctx, fmt.Sprintf("from %s on, some orbits are too stiff for their multipliers to be resolved, so that special points may be missing", stiff.describe(stiff.x, t.moving)))
	}
	switch where := last.describe(last.x, t.moving); {
	case trip.end == endFailed:
		warn(t.ctx, fmt.Sprintf("the branch could not be continued beyond %s: %v.%s It keeps what was computed", where, trip.failure, last.remedyFor(trip.failure)))
	case trip.end == endSteps && o.MaxSteps == 0:
		warn(t.ctx, fmt.Sprintf("the branch stops after %d steps, at %s; bound it in `range`, or raise `max_steps`", defaultMaxSteps, where))
	}
	return trip, nil
}

func (s *Solution) remedyFor(err error) string {
	least, most := s.Extrema()
	for v, positive := range s.model.Positive {
		if !positive && s.periodic() && !s.flat && math.Abs(least[v]) < 1e-6*most[v] {
			return fmt.Sprintf(" If %s is a density, which here comes very near zero, list it in the model's `positive`.", s.model.Vars[v])
		}
	}
	if errors.Is(err, arclength.ErrDiverged) || errors.Is(err, arclength.ErrSharp) || errors.Is(err, dense.ErrSingular) {
		return " It may end there, or the equations be singular; a narrower `range` or another `tol` may help."
	}
	return ""
}
