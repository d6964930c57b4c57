package spectrum

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"
)

var (
	errUnbounded = errors.New("no bound on the spectrum was found: " +
		"give `max_frequency`, or check that the equation is well posed")
	errNoOrigin = errors.New("the translation mode does not give the eigenvalue 0, " +
		"so the wave is not accurate enough for its spectrum; use a smaller `tol`")
)

// halfPlane is the spectrum right of a level. Its parts are computed when first needed.
type halfPlane struct {
	window       *window
	origin       *Origin
	atZero       []eigenvalue // the eigenvalues at k = 0
	neutralModes int          // how many of them are at the origin
	blur         float64      // the error of eigenvalues next to the origin
	boundary     []crossing
	arcs         []arc
}

// newWindow returns a window on the spectrum right of a level, with bounds widened by a factor.
func (p *Periodic) newWindow(ctx context.Context, level, widening float64) (*window, error) {
	e, err := p.frozen.region(ctx, level)
	if err != nil {
		return nil, err
	}
	top := e.top * widening
	cutOff := p.maxFrequency < top || e.vertical && !math.IsInf(p.maxFrequency, 1)
	if cutOff {
		top = p.maxFrequency
	}
	b := box{level, level + (e.right-level)*widening, -top, top}
	function, err := p.newEvans(ctx, b, p.options.Tol)
	return &window{function, b, cutOff, map[complex128]*node{}}, err
}

// newHalfPlane counts and finds the eigenvalues at k = 0 in a window, and the points where the spectrum
// crosses its boundary. The window is widened until only its left side, or a chosen limit, is crossed.
func (p *Periodic) newHalfPlane(ctx context.Context, w *window) (*halfPlane, error) {
	for widening := 2.0; widening < maxWidening; widening *= 2 {
		s := &halfPlane{window: w, origin: p.op.Origin}
		var guesses []guess
		if s.origin != nil {
			guesses = []guess{{0, 0}}
		}
		var err error
		s.atZero, err = w.eigenvalues(ctx, 0, guesses)
		if err != nil {
			return nil, err
		}
		s.boundary, err = w.crossings(ctx, s.atZero)
		if err != nil {
			return nil, err
		}
		if err := s.findOrigin(ctx); err != nil {
			return nil, err
		}
		if !s.overflows() {
			return s, ctx.Err()
		}
		w, err = p.newWindow(ctx, w.box.left, widening)
		if err != nil {
			return nil, err
		}
	}
	return nil, errUnbounded
}

// findOrigin puts the neutral modes exactly at the origin. They are recognised without an
// expansion too, since the translation mode has none beside a conservation law.
func (s *halfPlane) findOrigin(ctx context.Context) error {
	e := s.window.evans
	s.neutralModes, s.blur = snapToOrigin(s.atZero, e.deflated(ctx, 0, nil), e.rate, e.tol)
	switch {
	case s.neutralModes > 0 && s.origin == nil:
		s.origin = &Origin{}
	case s.neutralModes == 0 && s.origin != nil && s.window.box.contains(0):
		blur, ok := snapBesideFold(s.atZero, e.rate, e.tol)
		if !ok {
			return cmp.Or(ctx.Err(), errNoOrigin)
		}
		s.neutralModes = 1
		s.blur = blur
	}
	return nil
}

// overflows tells whether the spectrum reaches, or comes close to, a side that should bound it.
func (s *halfPlane) overflows() bool {
	w := s.window
	near := func(λ complex128) bool {
		return real(λ) > w.box.right-w.evans.rate/2 || !w.cutOff && math.Abs(imag(λ)) > crowdedTop*w.box.top
	}
	return slices.ContainsFunc(s.boundary, func(c crossing) bool { return near(c.eigenvalue.λ) }) ||
		slices.ContainsFunc(s.atZero, func(r eigenvalue) bool { return near(r.λ) })
}

// trace computes the arcs of 0 ≤ k ≤ π/L.
func (s *halfPlane) trace(ctx context.Context) error {
	if s.arcs != nil {
		return nil
	}
	sections := sectionsOfFewBands
	zone := s.window.evans.zone()
	if len(s.atZero) > manyBands {
		sections = sectionsOfManyBands
	}
	var wavenumbers []float64
	for i := 1; i <= sections; i++ {
		wavenumbers = append(wavenumbers, zone*float64(i)/float64(sections))
	}
	// An arc that enters and leaves again must meet a section in between.
	slices.SortFunc(s.boundary, func(a, b crossing) int { return cmp.Compare(a.eigenvalue.k, b.eigenvalue.k) })
	for i := 1; i < len(s.boundary); i++ {
		in, out := s.boundary[i-1], s.boundary[i]
		from, to := in.eigenvalue.k, out.eigenvalue.k
		meets := func(k float64) bool { return from < k && k < to }
		if in.enters && !out.enters && to-from > briefestArc*zone && !slices.ContainsFunc(wavenumbers, meets) {
			wavenumbers = append(wavenumbers, (from+to)/2)
		}
	}
	slices.Sort(wavenumbers)
	t := tracer{
		solve:     s.window.eigenvalues,
		crossings: s.boundary,
		finest:    zone * max(finestSection, float64(len(s.atZero))/sectionBudget),
		blur:      samePoint * s.window.evans.rate,
	}
	arcs, err := t.run(ctx, section{0, s.atZero}, wavenumbers)
	s.arcs = arcs
	return err
}

func (e *evans) follower(ctx context.Context) follower {
	return func(k float64, g guess) (eigenvalue, bool) {
		found := e.polish(ctx, k, nil, g)
		if len(found) == 0 {
			return eigenvalue{}, false
		}
		return found[0], true
	}
}

// leastGrowth is the real part below which growth cannot be told from the error of the origin.
func (s *halfPlane) leastGrowth() float64 {
	least := leastVisibleGrowth
	if s.neutralModes > 1 { // one offset cannot correct them all
		least = max(least, s.window.evans.tol/meshGain)
	}
	return max(least*s.window.evans.rate, errorMargin*math.Abs(s.window.evans.offset), errorMargin*s.blur)
}

// peaks returns the local maxima of Re λ above a level other than the origin, highest first, with
// 0 ≤ k ≤ π/L.
func (s *halfPlane) peaks(ctx context.Context, level float64, onlyHighest bool) ([]eigenvalue, error) {
	if err := s.trace(ctx); err != nil {
		return nil, err
	}
	follow := s.window.evans.follower(ctx)
	zone := s.window.evans.zone()
	var candidates []candidate
	for _, a := range s.arcs {
		candidates = append(candidates, candidatesOn(a)...)
	}
	var samples arc
	for _, r := range s.atZero {
		if s.origin != nil && r.λ == 0 {
			samples = longWaves(r, follow, zone, s.neutralModes == 1 && s.origin.Diffusion > 0)
			for _, c := range candidatesOn(samples) {
				if real(c.eigenvalue.λ) > s.leastGrowth() && c.eigenvalue.k < samples.last().k {
					candidates = append(candidates, c)
				}
			}
		}
	}
	candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return s.origin != nil && c.eigenvalue.λ == 0 })
	var peaks []eigenvalue
	for _, r := range climbAll(candidates, follow, s.window.box, level, s.window.evans.rate, onlyHighest) {
		r = fold(r, zone)
		if !s.isOrigin(r) && !slices.ContainsFunc(peaks, func(other eigenvalue) bool { return s.samePeak(r, other) }) {
			peaks = append(peaks, r)
		}
	}
	if samples != nil && s.origin.Diffusion < 0 && (len(peaks) == 0 || real(peaks[0].λ) <= s.leastGrowth()) {
		r := quarticPeak(samples, *s.origin, s.leastGrowth(), zone)
		if real(r.λ) > level {
			peaks = slices.Insert(peaks, 0, r)
		}
	}
	return peaks, ctx.Err()
}

// isOrigin tells whether a maximum with 0 ≤ k ≤ π/L is the one that the neutral modes have at the origin.
func (s *halfPlane) isOrigin(r eigenvalue) bool {
	if s.origin == nil {
		return false
	}
	e, distance := s.window.evans, cmplx.Abs(r.λ)
	neutral := math.Abs(real(r.λ)) <= s.leastGrowth() && r.k < e.zone()/originKParts && distance < e.rate/nearOriginParts
	blurred := s.neutralModes > 1 && r.k < e.zone()/blockKParts && distance < originError*math.Sqrt(e.tol)*e.rate
	return neutral || blurred
}

func (s *halfPlane) samePeak(a, b eigenvalue) bool {
	e := s.window.evans
	apart := math.Abs(math.Abs(imag(a.λ)) - math.Abs(imag(b.λ)))
	return math.Abs(a.k-b.k) < samePeakK*e.zone() &&
		math.Abs(real(a.λ-b.λ)) < samePeakHeight*e.rate &&
		apart <= samePeakK*e.zone()*cmplx.Abs(a.slope)+samePoint*e.rate
}

// fold returns the copy or mirror image of an eigenvalue that has 0 ≤ k ≤ zone.
func fold(r eigenvalue, zone float64) eigenvalue {
	r.k = math.Remainder(r.k, 2*zone)
	if r.k < 0 {
		return r.mirror()
	}
	return r
}
