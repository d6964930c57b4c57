package expr

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/interval"
)

// A narrow peak, layer or pulse is made by some function whose argument sweeps, within a short
// distance, over all that lies between that function's features. So the test is put to each
// function's argument, and not to the size of the term: it needs no unit, and finds a faint
// feature as surely as a strong one.

// Texture says how expressions vary within a box.
type Texture int

// The textures, from the mildest.
const (
	// Gentle expressions are smooth on the scale of the box, so a few samples show all that they do.
	Gentle Texture = iota
	// Steep expressions may have a feature that is narrower than the box.
	Steep
	// Switching expressions may have a jump or a kink in the box.
	Switching
)

const (
	// unitSweep is the distance within which exp, tanh, sin and their like have no feature.
	unitSweep = 1.0
	// tailSweep is the share of its distance from 0 by which their argument may vary in a tail. It
	// keeps the cells for a feature to a few dozen.
	tailSweep = 0.5
	// pathSlack widens these for terms in the variables, which are many. A path is sampled at more points than
	// that in each cell, so such a feature is still seen.
	pathSlack = 6
	// vastDivisor is beyond any physical quantity: it is the tail of a switch such as 1/(1 + exp(x/ε)).
	vastDivisor = 1e60
	// maxCells bounds a partition. More are needed by a term that oscillates some ten thousand times,
	// or by a condition that is 0 throughout a stretch only through cancellation.
	maxCells = 1 << 17
	// finestCell is the width, relative to the coordinate's size, below which rounding blurs a place.
	finestCell = 0x1p-50
)

// Texture examines the terms that depend explicitly on one of the axes and, on a path, those in the variables.
func (e *Enclosure) Texture(box Box, axes ...Axis) Texture {
	e.evaluate(box, true)
	e.markLive()
	worst := Gentle
	for i := range e.steps {
		step := &e.steps[i]
		if !e.live[i] || !step.bends {
			continue
		}
		explicit := slices.ContainsFunc(axes, func(axis Axis) bool { return step.argumentAxes[axis] })
		a, b, _ := e.operands(step)
		switch {
		case explicit && (box.Var != nil || !step.argumentState):
			worst = max(worst, step.node.op.texture(a, b, 1))
		case box.OnPath && step.peaked:
			worst = max(worst, step.node.op.texture(a, b, pathSlack))
		}
	}
	return worst
}

// Peaked reports whether any term can have a feature that is narrow in the variables.
func (e *Enclosure) Peaked() bool {
	return slices.ContainsFunc(e.steps, func(step enclosed) bool { return step.peaked })
}

// arguments lists the operands in which an operation is not linear.
func (step enclosed) arguments() []int {
	switch step.node.op {
	case opAdd, opSub, opMul, Neg, opPartial:
		return nil
	case opDiv:
		return step.operands[1:]
	case opIfElse:
		return step.operands[:1]
	}
	return step.operands
}

func (op Op) texture(a, b interval.Interval, slack float64) Texture {
	switch {
	case op == opIfElse && a.Lo <= 0 && a.Hi > 0,
		op == Floor && math.Floor(a.Lo) != math.Floor(a.Hi),
		op == opAtan2 && interval.OnCut(a, b) && a.Lo < 0:
		return Switching
	case op == opIfElse || op == Floor || op.gentle(a, b, slack):
		return Gentle
	}
	return Steep
}

// gentle reports whether a smooth function has no feature within the ranges of its arguments, or
// none that is narrower than they are by more than a factor, the slack.
func (op Op) gentle(a, b interval.Interval, slack float64) bool {
	clearOf := func(x interval.Interval, singularity float64) bool {
		return x.Width() <= slack*x.Sub(interval.Point(singularity)).Mignitude()
	}
	switch op {
	case opDiv:
		return clearOf(b, 0) || b.Mignitude() > vastDivisor
	case Log, Sqrt:
		return clearOf(a, 0)
	case Asin, Acos:
		return clearOf(a, 1) && clearOf(a, -1)
	case Sin, Cos:
		return a.Width() <= slack*unitSweep
	case Tan:
		return a.Width() <= slack*unitSweep && clearOf(a.Cos(), 0)
	case opAtan2:
		return max(a.Width(), b.Width()) <= slack*max(a.Mignitude(), b.Mignitude())
	case opPow: // a^b = exp(b·log|a|)
		return clearOf(a, 0) && Exp.gentle(b.Mul(a.Abs().Monotone(math.Log)), b, slack)
	}
	return a.Width() <= slack*max(unitSweep, tailSweep*a.Mignitude()) || op.saturated(a)
}

// saturated reports whether a function is constant on a range, to the last bit.
func (op Op) saturated(a interval.Interval) bool {
	f := functions[op].eval
	return !a.Contains(0) && f(a.Lo) == f(a.Hi)
}

// Partition divides a range of one axis into cells in which no term in that coordinate can hide.
type Partition struct {
	// Edges rise from one end of the range to the other. The terms are gentle between neighbours,
	// except in cells as narrow as rounding, at switches and singularities.
	Edges []float64
	// Switches are the places of jumps and kinks, to rounding. They are among the edges.
	Switches []float64
	// Complete is false if the terms need too many cells, so that some are left undivided.
	Complete bool
}

// Partition bisects a range of an axis until the terms in that coordinate are gentle in each cell.
// The function gives the box in which the axis has the range of a cell.
func (e *Enclosure) Partition(axis Axis, whole interval.Interval, box func(cell interval.Interval) Box) Partition {
	p := Partition{Edges: []float64{whole.Lo}, Complete: true}
	finest := finestCell * whole.Magnitude()
	pending := []interval.Interval{whole}
	for len(pending) > 0 {
		cell := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		texture := e.Texture(box(cell), axis)
		if texture != Gentle && cell.Width() > finest {
			if len(p.Edges) < maxCells {
				pending = append(pending, interval.Between(cell.Mid(), cell.Hi), interval.Between(cell.Lo, cell.Mid()))
				continue
			}
			p.Complete = false
		} else if texture == Switching {
			p.addSwitch(cell, finest)
		}
		p.Edges = append(p.Edges, cell.Hi)
	}
	return p
}

// addSwitch records a switch once, though it shows in both cells if it lies on their common edge.
func (p *Partition) addSwitch(cell interval.Interval, finest float64) {
	last := len(p.Switches) - 1
	if last >= 0 && cell.Lo-p.Switches[last] <= 2*finest {
		p.Switches = p.Switches[:last]
	}
	p.Switches = append(p.Switches, cell.Hi)
}
