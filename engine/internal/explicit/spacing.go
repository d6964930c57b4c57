package explicit

import (
	"cmp"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
)

// Intervals say where a term may have a feature, and how narrow. Samples there then say what grid
// resolves it: the difference of order 16 filters the term by sin¹⁶(kh/2), which leaves about the
// highest fifth of the grid's modes. What a grid aliases onto its lowest modes lies two and a half
// times as far out, so for an analytic term it is some 1e-7 if that fifth is 1e-3.

const (
	differenceOrder = 16
	// roughness is the share of a term's variation that the highest modes may have.
	roughness = 1e-3
	// faint is the share below which a feature could not fail that test, and is not pursued.
	faint = roughness / 8
	// mostBoxes bounds a level of the search. A thin curve or a fine pattern fills more, with boxes
	// that are all alike.
	mostBoxes = 1 << 13
	// mostSpots bounds the places at which differences are taken.
	mostSpots = 512
	// finestBox is the share of an axis below which a feature counts as a singular point.
	finestBox = 0x1p-36
)

// Spacings gives, for each term with a smooth feature in space between two times, the spacing along
// each axis that resolves it. Jumps and kinks ask for none. Spacings above known are not looked
// for. If moving is set, the terms that do not change their shape are left out.
func (terms *Terms) Spacings(from, to float64, known [2]float64, moving bool) (spacings [][2]float64) {
	for _, p := range terms.parts {
		if !p.inSpace() || moving && !p.moves() {
			continue
		}
		spots, spacing := p.steepSpots(terms.during(from, to)), known
		for axis := range spacing {
			singular := func(b box) bool { return p.hasBranchPoint(b, axis) }
			if p.spikes[axis] || p.Uses(expr.Axis(axis)) && slices.ContainsFunc(spots, singular) {
				spacing[axis] = finestBox * terms.size[axis]
			} else if p.Uses(expr.Axis(axis)) {
				spacing[axis] = p.spacingAt(spots, axis, known[axis])
			}
		}
		if spacing != known {
			spacings = append(spacings, spacing)
		}
	}
	return spacings
}

// steepSpots bisects a box until the term is gentle, and gives the pieces.
func (p *part) steepSpots(whole box) (spots []box) {
	level, next := []box{whole}, []box(nil)
	for len(level) > 0 {
		for _, b := range level {
			p.sample(centre(b))
			found := p.Examine(b, p.poles.spare)
			if !found.Steep || found.Range.Width() <= faint*p.variation() {
				spots = append(spots, b)
				continue
			}
			axis := blame(p.Term, found.Slope, b, whole)
			if b[axis].Width() <= finestBox*whole[axis].Magnitude() {
				spots = append(spots, b)
				continue
			}
			lower, upper := halves(b, axis)
			next = append(next, lower, upper)
		}
		level, next = thinned(next, mostBoxes), level[:0]
	}
	return spots
}

// hasBranchPoint reports whether a term is still steep in a spot because it ends there, as √x does at 0. No spacing
// resolves that, so its cells need their means.
func (p *part) hasBranchPoint(spot box, axis int) bool {
	at := centre(spot)
	p.Hold(at)
	for _, side := range []float64{-1, 1} {
		beyond := at
		beyond[axis] += side * spot[axis].Width()
		if math.IsNaN(p.Continued(beyond)) {
			ends := func(f expr.Feature) bool { return f.Axes[axis] && p.poles.spare(f) }
			return p.Examine(spot, ends).Steep
		}
	}
	return false
}

// spacingAt gives the widest spacing along an axis, up to a limit, that resolves the term at all spots.
func (p *part) spacingAt(spots []box, axis int, limit float64) float64 {
	const below = 4 // a gentle box is never so many times as wide as the spacing that it needs
	narrow := slices.DeleteFunc(slices.Clone(spots), func(b box) bool { return b[axis].Width() > below*limit })
	slices.SortStableFunc(narrow, func(a, b box) int { return cmp.Compare(a[axis].Width(), b[axis].Width()) })
	for len(narrow) > 0 && narrow[0][axis].Width() <= below*limit {
		alike := 1
		for alike < len(narrow) && narrow[alike][axis].Width() < 1.5*narrow[0][axis].Width() {
			alike++
		}
		for _, b := range thinned(narrow[:alike], mostSpots) {
			limit = p.widestSpacing(centre(b), axis, b[axis].Width()/below, limit)
		}
		narrow = narrow[alike:]
	}
	return limit
}

// widestSpacing doubles a spacing that resolves the term at a point until it does not, or reaches a limit.
func (p *part) widestSpacing(at [3]float64, axis int, good, limit float64) float64 {
	p.Hold(at)
	for good < limit {
		bad := min(2*good, limit)
		if p.resolves(at, axis, bad) {
			good = bad
			continue
		}
		for bad > 1.1*good {
			between := math.Sqrt(good * bad)
			if p.resolves(at, axis, between) {
				good = between
			} else {
				bad = between
			}
		}
		return good
	}
	return limit
}

// resolves takes the difference of the piece that is held, about a point. A piece that cannot be
// continued so far is near a branch point, and asks for no spacing.
func (p *part) resolves(at [3]float64, axis int, spacing float64) bool {
	middle, weight := at[axis], math.Ldexp(1, -differenceOrder)
	difference, largest := 0.0, 0.0
	for j := 0.0; j <= differenceOrder; j++ {
		at[axis] = middle + (j-differenceOrder/2)*spacing
		value := p.Continued(at)
		difference += weight * value
		largest = max(largest, math.Abs(value))
		weight *= (j - differenceOrder) / (j + 1)
	}
	// The second share is for rounding, and for a continuation that leaves the term's own range.
	return !(math.Abs(difference) > roughness*max(p.variation(), 1e-10*largest))
}
