package solve

import (
	"cmp"
	"errors"
	"math"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
)

var errFellBack = errors.New("Newton's method falls back on the old branch") //nolint:staticcheck // a name

// bend takes a trial step, and gives the distance of the solution from the straight line, over the step.
func (t *trail) bend(x, direction, old *vector, step float64, scale sizes) (float64, error) {
	straight := x.Clone().Add(step, direction)
	n, err := t.curve.Correct(straight.Clone(), direction, -1, scale)
	if err != nil {
		return 0, err
	}
	bend := t.curve.Norm(arclength.Chord(straight, n.X), scale) / math.Abs(step)
	if old != nil && bend+1e-9 > 0.3*sine(t.curve, direction, old, scale) {
		return bend, errFellBack
	}
	return bend, nil
}

func sine(c *arclength.Curve, a, b *vector, scale sizes) float64 {
	unit := c.Unit(b.On(a.Mesh), scale)
	return c.Norm(a.Clone().Add(-c.Dot(a, unit, scale), unit), scale)
}

// depart gives the node from which a new branch leaves x, and a first step that stays on it.
func (t *trail) depart(x *vector, scale sizes, leave exit) (*node, float64, error) {
	scale = t.scaleForExit(x, scale, leave)
	var failure error
	for zoom := 1.0; zoom > 1e-8 && t.ctx.Err() == nil; zoom /= 10 {
		zoomed := scale.Clone()
		dense.Scale(zoomed.Var, zoom)
		n, step, err := t.firstStep(x, zoomed, leave, t.hasty || zoom < 1)
		if err == nil {
			return n, step, nil
		}
		failure = cmp.Or(failure, err)
	}
	return nil, 0, cmp.Or(t.ctx.Err(), failure)
}

// firstStep finds a step along which a new branch is nearly straight.
func (t *trail) firstStep(x *vector, scale sizes, leave exit, bold bool) (*node, float64, error) {
	direction, old, err := leave(scale)
	if err != nil {
		return nil, 0, err
	}
	direction = t.curve.Unit(direction, scale)
	if t.degenerate {
		if exit, err := t.searchExit(x, direction, old, scale, 0.05); err == nil {
			return &node{X: x, T: exit, Scale: scale}, 0.05, nil
		}
	}
	step := 2e-3
	if bold {
		step = 0.1
	}
	shortest := 1e-4
	if old == nil && t.kind == Orbit { // at a singular Hopf point the branch bends within the small parameter
		shortest = 1e-6
	}
	for ; step > shortest; step /= 4 {
		var bend float64
		if bend, err = t.bend(x, direction, old, step, scale); err == nil && old != nil {
			_, err = t.bend(x, direction, old, -step, scale)
		}
		if err == nil && bend < 1e-5 && !bold && old == nil && t.kind == Orbit { // its stability would be lost in the noise
			return t.firstStep(x, scale, leave, true)
		} else if err == nil && bend < 0.1 {
			return &node{X: x, T: direction, Scale: scale}, step, nil
		}
	}
	if direction, err := t.searchExit(x, direction, old, scale, 2e-3); err == nil {
		return &node{X: x, T: direction, Scale: scale}, 2e-3, nil
	}
	return nil, 0, cmp.Or(err, arclength.ErrSharp)
}

// searchExit finds a branch at a point where several modes are neutral, and so the given
// direction is only one of many: it is corrected to a solution at a small distance.
func (t *trail) searchExit(x, direction, old *vector, scale sizes, reach float64) (*vector, error) {
	solveAt := func(direction *vector, lean float64) (*vector, error) {
		guess := x.Clone().Add(reach, direction)
		guess.P[t.vary.slot] += lean * reach * scale.P[t.vary.slot]
		curve := t.newCurve(t.ctx)
		curve.Constraints = append(curve.Constraints, t.atDistance(x, direction, reach, scale))
		y, err := curve.Solve(guess, scale)
		if err != nil {
			return nil, err
		}
		return t.curve.Unit(arclength.Chord(x, y).On(x.Mesh), scale), nil
	}
	for _, lean := range []float64{0.01, -0.01} {
		chord, err := solveAt(direction, lean)
		if err != nil || sine(t.curve, chord, direction, scale) > 0.9 {
			continue
		}
		if back, err := solveAt(chord.Clone().Times(-1), lean); err == nil && sine(t.curve, back, chord, scale) < 0.5 {
			chord = t.curve.Unit(chord.Add(-1, back), scale)
		}
		if bend, err := t.bend(x, chord, old, reach/2, scale); err == nil && bend < 0.1 {
			warn(t.ctx, severalModes)
			return chord, nil
		}
	}
	return nil, arclength.ErrDiverged
}
