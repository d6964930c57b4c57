package explicit

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/interval"
)

// A coefficient such as the 1/x of radial diffusion has a pole, at which its other factor vanishes. That is no
// feature: no grid resolves it, and it has no mean over a cell. Its values at the grid's points are the right ones.
// A spike such as 1/√x has a mass, which only its means over the cells get right.

const (
	// A term is compared at these shares of the side's length from a singular point.
	nearPole, nearerPole = 0x1p-20, 0x1p-30
	// poleGrowth is the factor between the two above which it cannot be integrated: 1/x has 2¹⁰, less a
	// margin for the uncertainty of its place.
	poleGrowth = 900
	// spikeGrowth is that above which it is unbounded: log x has 1.5.
	spikeGrowth = 1.2
)

// poles lists the operations of a term that are singular in that way.
type poles []expr.Feature

func (p poles) spare(f expr.Feature) bool { return !slices.Contains(p, f) }

// findPoles examines a term on a line along an axis, which passes through no special place of the box.
func (terms *Terms) findPoles(p *part, axis expr.Axis) {
	length := terms.size[axis]
	line := box{interval.Point(terms.size[0] / math.Phi), interval.Point(terms.size[1] / math.Phi)}
	line[axis] = interval.Interval{Hi: length}
	if !p.Uses(axis) || p.Examine(line, nil).Range.Width() <= math.MaxFloat64 {
		return
	}
	scout := newPart(p.Term) // its samples near a pole must not set the term's scale
	for _, spot := range scout.steepSpots(line) {
		size := func(share float64) float64 {
			at := centre(spot)
			at[axis] += math.Copysign(share*length, length/2-at[axis])
			return math.Abs(p.At(at))
		}
		if spot[axis].Width() > finestBox*length {
			continue
		}
		growth := size(nearerPole) / size(nearPole)
		if !(growth > poleGrowth) {
			p.spikes[axis] = p.spikes[axis] || growth > spikeGrowth
			continue
		}
		p.poles = p.poles.with(p.Term, spot, axis)
		spot[1-axis] = interval.Interval{Hi: terms.size[1-axis]}
		terms.poles = terms.poles.with(terms.whole, spot, axis)
	}
}

// with adds the operations along one axis that are still steep in a thin box.
func (p poles) with(term *expr.Term, thin box, axis expr.Axis) poles {
	var alone [3]bool
	alone[axis] = true
	for {
		found := term.Examine(thin, func(f expr.Feature) bool { return f.Axes == alone && p.spare(f) })
		if !found.Steep {
			return p
		}
		p = append(p, found.Slope)
	}
}
