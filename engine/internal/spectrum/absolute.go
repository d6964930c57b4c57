package spectrum

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// splitting divides the spatial exponents ν(λ), ordered by falling real part, into the first
// morseIndex and the rest, where that is the number that grow when λ is large and positive. The
// absolute spectrum is where the two groups have no gap between their real parts (Sandstede and
// Scheel 2000).
type splitting struct {
	uniform    *Uniform
	morseIndex int
	err        error // the first failure, after which results mean nothing
}

// spatialExponents are the ν at one λ.
type spatialExponents struct {
	λ      complex128
	ν      []complex128
	gap    float64
	closed bool // the gap is 0 to rounding
}

// newSplitting returns nil if one group is empty, so that there is no absolute spectrum.
func (u *Uniform) newSplitting(right float64) (*splitting, error) {
	ν, err := u.symbol.spatial(complex(right+u.frozen.rate, 0))
	if err != nil {
		return nil, err
	}
	index := slices.IndexFunc(ν, func(ν complex128) bool { return real(ν) < 0 })
	if index <= 0 {
		return nil, nil
	}
	return &splitting{uniform: u, morseIndex: index}, nil
}

func (s Symbol) spatial(λ complex128) ([]complex128, error) {
	c, err := s.companion(λ)
	if err != nil {
		return nil, err
	}
	return dense.ComplexEigenvalues(c, s.layout.states)
}

func (s *splitting) at(ctx context.Context, λ complex128) spatialExponents {
	if s.uniform.options.Progress != nil {
		s.uniform.options.Progress()
	}
	if s.err == nil {
		ν, err := s.uniform.symbol.spatial(λ)
		s.err = cmp.Or(err, ctx.Err())
		if s.err == nil {
			gap := real(ν[s.morseIndex-1] - ν[s.morseIndex])
			return spatialExponents{λ, ν, gap, gap <= rounding*(cmplx.Abs(ν[s.morseIndex-1])+cmplx.Abs(ν[s.morseIndex]))}
		}
	}
	return spatialExponents{λ: λ, ν: make([]complex128, s.uniform.symbol.layout.states), closed: true}
}

// difference is that of the two exponents beside the gap.
func (s *splitting) difference(x spatialExponents) complex128 {
	return x.ν[s.morseIndex-1] - x.ν[s.morseIndex]
}

func (s *splitting) point(x spatialExponents) Point {
	if math.Abs(imag(x.λ)) < realAxis*(s.uniform.frozen.rate+math.Abs(real(x.λ))) {
		x.λ = complex(real(x.λ), 0)
	}
	return Point{math.Abs(imag(s.difference(x))) / 2, x.λ}
}

// AbsoluteCurves returns the absolute spectrum right of the floor. K is half the difference of
// the wavenumbers of the two spatial exponents that meet there, and is 0 at a branch point.
func (u *Uniform) AbsoluteCurves(ctx context.Context) ([][]Point, error) {
	if u.symbol.layout.states == 0 {
		return u.Curves(ctx)
	}
	e, err := u.region(u.options.Floor)
	if err != nil {
		return nil, err
	}
	s, err := u.newSplitting(e.right)
	if s == nil {
		return nil, err
	}
	top, err := u.Rightmost(ctx) // the absolute spectrum is nowhere right of the essential
	if err != nil || real(top.Lambda) < u.options.Floor {
		return nil, err
	}
	right := real(top.Lambda) + curveOverhang*(real(top.Lambda)-u.options.Floor) + samePoint*u.frozen.rate
	g := s.wholeGrid(box{u.options.Floor, right, 0, min(e.top, u.maxFrequency)}, curveColumns)
	g.flood(ctx, s.seeds())
	curves := g.curves(ctx)
	for _, λ := range s.seeds() { // a curve that no grid line meets
		beside := func(m gridCrossing) bool { return m.isBeside(λ) }
		if real(λ) >= u.options.Floor && !slices.ContainsFunc(g.crossings, beside) {
			curves = append(curves, []Point{s.zoom(ctx, g.crossingAt(λ), e.top)})
		}
	}
	return curves, s.err
}

// AbsoluteGrowth returns the largest real part of the absolute spectrum, whatever the floor, or
// −Inf if it is empty.
func (u *Uniform) AbsoluteGrowth(ctx context.Context) (float64, error) {
	top, err := u.Rightmost(ctx)
	if err != nil || u.symbol.layout.states == 0 {
		return real(top.Lambda), err
	}
	rate, right := u.frozen.rate, real(top.Lambda)
	s, err := u.newSplitting(right + math.Abs(right))
	if s == nil {
		return math.Inf(-1), err
	}
	for width := firstStrip * rate; width < widestStrip*rate; width *= stripGrowth {
		e, err := u.region(right - width)
		if err != nil {
			return 0, err
		}
		if u.options.MaxFrequency > 0 {
			e.top = min(e.top, u.options.MaxFrequency)
		}
		g := s.wholeGrid(box{right - width, right + growthOverhang*width, 0, e.top}, growthColumns)
		g.flood(ctx, s.seeds())
		growth := math.Inf(-1)
		for _, m := range g.candidates() {
			growth = max(growth, real(s.zoom(ctx, m, e.top).Lambda))
		}
		for _, λ := range s.seeds() {
			if real(λ) > right-width {
				growth = max(growth, real(s.zoom(ctx, g.crossingAt(λ), e.top).Lambda))
			}
		}
		if s.err != nil || !math.IsInf(growth, -1) {
			return min(growth, right), s.err
		}
	}
	return math.Inf(-1), nil
}

// seeds are the points at which variables of order 0 make an exponent infinite. Every curve ends
// at one of them or leaves every box (Rademacher, Sandstede and Scheel 2007).
func (s *splitting) seeds() []complex128 {
	points, err := s.uniform.symbol.accumulationPoints()
	if err != nil {
		return nil // then no exponent has a pole of this kind
	}
	return points
}

// zoom returns the rightmost point near a point of the absolute spectrum, by laying ever finer
// grids around the rightmost crossing. Branch points, triple points and smooth maxima are all alike to it.
func (s *splitting) zoom(ctx context.Context, best gridCrossing, top float64) Point {
	for s.err == nil && best.width > resolution*(s.uniform.frozen.rate+math.Abs(real(best.point.Lambda))) {
		x := real(best.point.Lambda)
		y := imag(best.point.Lambda)
		g := s.evenGrid(box{
			left:   x - zoomLeft*best.width,
			right:  x + zoomRight*best.width,
			bottom: max(y-zoomBelow*best.height, -top),
			top:    min(y+zoomAbove*best.height, top),
		}, zoomColumns)
		g.flood(ctx, nil)
		if len(g.crossings) == 0 {
			break
		}
		next := slices.MaxFunc(g.crossings, byRealPart)
		if real(next.point.Lambda) < x {
			next.point = best.point
		}
		best = next
	}
	return best.point
}

// branchPoint finds where the exponents beside the gap coincide, by the secant method on the
// square of their difference, which is analytic there.
func (s *splitting) branchPoint(ctx context.Context, m gridCrossing) (Point, bool) {
	square := func(λ complex128) complex128 {
		d := s.difference(s.at(ctx, λ))
		return d * d
	}
	before := m.point.Lambda + complex(m.width/secantStartParts, 0)
	λ := m.point.Lambda
	old := square(before)
	for range secantSteps {
		value := square(λ)
		step := -value * (λ - before) / (value - old)
		before = λ
		old = value
		λ = λ + step
		offset := λ - m.point.Lambda
		if !(math.Abs(real(offset)) < secantReach*m.width && math.Abs(imag(offset)) < secantReach*m.height) {
			break
		}
		if cmplx.Abs(step) < branchPointAccuracy*(s.uniform.frozen.rate+cmplx.Abs(λ)) {
			return Point{0, s.point(s.at(ctx, λ)).Lambda}, true
		}
	}
	return Point{}, false
}

// cross returns the points of the absolute spectrum between two values of λ. It is crossed where
// an exponent, followed from one to the other, changes its group.
func (s *splitting) cross(ctx context.Context, a, b spatialExponents, depth int) []spatialExponents {
	if a.closed || b.closed {
		return s.border(ctx, a, b)
	}
	swaps, certain := s.follow(a, b)
	if swaps == 0 && (certain || depth >= searchDepth) {
		return nil
	}
	t := 0.5
	if certain && (depth+1)%halvingPeriod != 0 && (swaps == 1 || depth > secantDepth) {
		t = a.gap / (a.gap + b.gap)
	}
	middle := s.at(ctx, a.λ+scaled(b.λ-a.λ, t))
	atEnd := cmplx.Abs(b.λ-a.λ)*min(t, 1-t) < shortestSecant*(s.uniform.frozen.rate+cmplx.Abs(a.λ))
	if middle.closed || depth > maxDepth || atEnd {
		if swaps == 0 && !middle.closed {
			return nil
		}
		return []spatialExponents{middle}
	}
	found := s.cross(ctx, a, middle, depth+1)
	if len(found) > 0 && depth >= searchDepth {
		return found
	}
	return append(found, s.cross(ctx, middle, b, depth+1)...)
}

// border bisects for the edge of a region in which the gap is closed, as it is where it falls
// between two copies of one exponent.
func (s *splitting) border(ctx context.Context, in, out spatialExponents) []spatialExponents {
	if in.closed == out.closed {
		return nil
	}
	if out.closed {
		in, out = out, in
	}
	start, h := in.λ, out.λ-in.λ
	closed := func(t float64) bool {
		x := s.at(ctx, start+scaled(h, t))
		if x.closed {
			in = x // the last of these is the nearest to the edge
		}
		return x.closed
	}
	scalar.Bisect(closed, 0, 1, resolution*(s.uniform.frozen.rate+cmplx.Abs(start))/cmplx.Abs(h))
	return []spatialExponents{in}
}

// follow counts the exponents that leave the first group, and tells whether all moved too little
// to be mistaken for one of the other group.
func (s *splitting) follow(a, b spatialExponents) (swaps int, certain bool) {
	certain = true
	for i, j := range assign(len(a.ν), len(b.ν), func(i, j int) float64 { return dense.Size(a.ν[i] - b.ν[j]) }) {
		others := a.ν[:s.morseIndex]
		if i < s.morseIndex {
			others = a.ν[s.morseIndex:]
			if j >= s.morseIndex {
				swaps++
			}
		}
		certain = certain && cmplx.Abs(b.ν[j]-a.ν[i]) < certainMove*cmplx.Abs(others[nearest(others, a.ν[i])]-a.ν[i])
	}
	return swaps, certain
}
