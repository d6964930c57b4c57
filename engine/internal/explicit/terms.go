// Package explicit makes sure that a solver sees the terms in which x, y or t stands explicitly,
// however narrow they are. Interval evaluation finds their features, and from those follow
//
//   - the spacing that a grid needs (spacing.go), poles apart (poles.go),
//   - the steps in time that pass over no pulse and end at each switch (stride.go), and
//   - quadrature rules for the cells of a grid in which a term jumps (cells.go), is narrow (narrow.go),
//     or has a slope at a side (ends.go).
package explicit

import (
	"math"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/interval"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// box is a range of x, y and t.
type box = [3]interval.Interval

// Terms holds the explicit terms of a system of equations. Each goroutine needs its own.
type Terms struct {
	// Incomplete says that some search was given up, so that a feature may have been missed.
	Incomplete bool

	size  [2]float64 // 0 along an axis that there is not
	parts []*part
	whole *expr.Term
	poles poles // of the whole
	// sources is the whole without the coefficients of derivatives.
	sources *expr.Term
}

// part is one term, with the range of the values that it has been seen to take.
type part struct {
	*expr.Term
	least, most float64
	poles       poles
	spikes      [2]bool // along each axis
}

// New examines right sides on the box [0, size), which has no sides for an ODE. Where a function
// mixes the variables with x, y or t, they have the values that state holds at the time.
func New(rates []*expr.Node, params, size, state []float64) *Terms {
	generic := make([]float64, len(rates)) // at which no factor is likely to vanish
	for v := range generic {
		generic[v] = scalar.GenericShare(v)
	}
	terms := &Terms{whole: expr.AsTerm(rates, params), sources: expr.Sources(rates, params, generic)}
	copy(terms.size[:], size)
	for _, term := range expr.Terms(rates, params) {
		term.State = state
		p := newPart(term)
		for axis := range size {
			terms.findPoles(p, expr.Axis(axis))
		}
		terms.parts = append(terms.parts, p)
	}
	return terms
}

func newPart(term *expr.Term) *part { return &part{Term: term, least: math.Inf(1), most: math.Inf(-1)} }

func (p *part) inSpace() bool { return p.Uses(expr.X) || p.Uses(expr.Y) }

func (p *part) moves() bool { return p.inSpace() && p.Uses(expr.T) }

// Moving reports whether a term changes its shape in space with time.
func (terms *Terms) Moving() bool {
	for _, p := range terms.parts {
		if p.moves() {
			return true
		}
	}
	return false
}

// sample widens the range that has been seen by the value at a point.
func (p *part) sample(at [3]float64) {
	value := p.At(at)
	if value-value == 0 {
		p.least, p.most = min(p.least, value), max(p.most, value)
	}
}

// variation is a lower bound of how much the term varies, which is the scale for its features.
func (p *part) variation() float64 { return max(0, p.most-p.least) }

func (terms *Terms) during(from, to float64) box {
	return box{{Hi: terms.size[0]}, {Hi: terms.size[1]}, {Lo: from, Hi: to}}
}

func centre(b box) [3]float64 { return [3]float64{b[0].Mid(), b[1].Mid(), b[2].Mid()} }

func halves(b box, axis expr.Axis) (lower, upper box) {
	lower, upper = b, b
	lower[axis].Hi, upper[axis].Lo = b[axis].Mid(), b[axis].Mid()
	return lower, upper
}

// blame gives the axis along which a feature's argument varies most in a box: the one without
// whose extent it would vary least. Ties go to the axis that has been divided least.
func blame(term *expr.Term, f expr.Feature, b, whole box) expr.Axis {
	var candidates [3]expr.Axis
	count := 0
	for axis, used := range f.Axes {
		if used && b[axis].Width() > 0 {
			candidates[count] = expr.Axis(axis)
			count++
		}
	}
	if count < 2 {
		return candidates[0]
	}
	blamed, least, widest := candidates[0], math.Inf(1), 0.0
	for _, axis := range candidates[:count] {
		flat := b
		flat[axis] = interval.Point(b[axis].Mid())
		sweep, share := term.Sweep(f, flat), b[axis].Width()/whole[axis].Width()
		if sweep < least || sweep == least && share > widest {
			blamed, least, widest = axis, sweep, share
		}
	}
	return blamed
}

// thinned keeps at most so many of a list, spread over it without a period that could beat with its own.
func thinned[T any](list []T, most int) []T {
	if len(list) <= most {
		return list
	}
	run := float64(len(list)) / float64(most)
	for i := range most {
		list[i] = list[int((float64(i)+scalar.Scattered(i, 0))*run)]
	}
	return list[:most]
}
