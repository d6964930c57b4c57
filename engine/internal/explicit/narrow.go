package explicit

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// In a gentle piece a few samples show all that a term does, but Gauss's rule on them may still miss its mean by
// percents. So the pieces of a cell with a smooth, narrow term are halved until the rule agrees with that on the
// halves. A thin curve needs more pieces than can be afforded. The error in its mass is then estimated.

const (
	// meanError is the error that a piece's mean may have, as a share of what varies in the piece.
	meanError = 1e-5
	// meanFloor is the share of a term's variation that the error may be in any case. It spares the tails.
	meanFloor = 1e-8
	// flat is the share of a term's variation within which it counts as constant, however steep.
	flat = 1e-14
	// unseen is the share of a term's enclosures below which its samples have missed a feature.
	unseen = 0.01
)

// bounded lists the terms in space that have no pole or spike, and so have a scale.
func (terms *Terms) bounded() []*part {
	return slices.DeleteFunc(slices.Clone(terms.parts), func(p *part) bool {
		return !p.inSpace() || len(p.poles) > 0 || p.spikes != [2]bool{}
	})
}

// levelled reports whether every term that is steep in a box is nevertheless constant there, as in a far tail.
func (c *Cutter) levelled(b box) bool {
	for _, p := range c.terms.parts {
		if !p.inSpace() {
			continue
		}
		found := p.Examine(b, p.poles.spare)
		if found.Steep && (p.spikes != [2]bool{} || !(found.Range.Width() < flat*p.variation())) {
			return false
		}
	}
	return true
}

// inexact gives an axis along which the rule misses the mean of some term in a gentle piece.
func (c *Cutter) inexact(b box) (axis expr.Axis, found bool) {
	worst := 1.0
	for _, p := range c.bounded {
		p.Hold(centre(b))
		for _, along := range [...]expr.Axis{expr.X, expr.Y} {
			if !p.Uses(along) {
				continue
			}
			lower, upper := halves(b, along)
			whole, spread := p.meanAlong(b, along)
			first, _ := p.meanAlong(lower, along)
			second, _ := p.meanAlong(upper, along)
			allowed := meanError*spread + meanFloor*max(p.variation(), leastVariation*math.Abs(whole))
			excess := math.Abs(whole-(first+second)/2) / allowed
			if excess > worst {
				worst, axis, found = excess, along, true
			}
		}
	}
	return axis, found
}

// meanAlong applies the rule of three points to the piece that is held, on a line through the centre of a box.
// The spread is that of the three values.
func (p *part) meanAlong(b box, axis expr.Axis) (mean, spread float64) {
	at, least, most := centre(b), math.Inf(1), math.Inf(-1)
	for _, node := range gauss[3] {
		at[axis] = b[axis].Lo + node[0]*b[axis].Width()
		value := p.Continued(at)
		mean, least, most = mean+node[1]*value, min(least, value), max(most, value)
	}
	return mean, most - least
}

// Doubt estimates the largest error in a term's mass, relative to that mass, from the pieces that the last rules
// had to leave undivided.
func (c *Cutter) Doubt() (doubt float64) {
	if len(c.undivided) == 0 {
		return 0
	}
	for _, p := range c.bounded {
		background, mass := c.background(p)
		squares, seen, enclosed := 0.0, 0.0, 0.0
		for _, b := range c.undivided {
			fine, spread := p.meanOver(b, gauss[3])
			coarse, _ := p.meanOver(b, gauss[2])
			area := c.share(b)
			mass += area * math.Abs(fine-background)
			miss := area * (fine - coarse)
			squares += miss * miss // these errors have no common sign
			seen += area * spread
			enclosed += area * p.Examine(b, nil).Range.Width()
		}
		err := math.Sqrt(squares)
		if seen < unseen*enclosed {
			err = enclosed
		}
		if err > flat*p.variation() {
			doubt = max(doubt, min(1, err/mass))
		}
	}
	return doubt
}

// share is the part of the box that a piece fills.
func (c *Cutter) share(b box) float64 {
	share := b[expr.X].Width() / c.size[expr.X]
	if c.size[expr.Y] > 0 {
		share *= b[expr.Y].Width() / c.size[expr.Y]
	}
	return share
}

// meanOver applies a rule along both axes of a box. The spread is that of the values.
func (p *part) meanOver(b box, rule [][2]float64) (mean, spread float64) {
	at, least, most := centre(b), math.Inf(1), math.Inf(-1)
	for _, across := range rule {
		for _, along := range rule {
			at[expr.X] = b[expr.X].Lo + along[0]*b[expr.X].Width()
			at[expr.Y] = b[expr.Y].Lo + across[0]*b[expr.Y].Width()
			value := p.At(at)
			mean, least, most = mean+across[1]*along[1]*value, min(least, value), max(most, value)
		}
	}
	return mean, most - least
}

// background gives the median of a term over the box, and its mean distance from that. The extreme samples are
// left out, since they may lie on a narrow feature.
func (c *Cutter) background(p *part) (median, distance float64) {
	const samples, extreme = 256, 4
	var values [samples]float64
	for i := range values {
		x, y := scalar.Scattered(i+1, 0), (float64(i)+0.5)/samples
		values[i] = p.At([3]float64{x * c.size[expr.X], y * c.size[expr.Y], c.time.Mid()})
	}
	slices.Sort(values[:])
	median = values[samples/2]
	for _, value := range values[extreme : samples-extreme] {
		distance += math.Abs(value-median) / samples
	}
	return median, distance
}
