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
	errUnbounded = errors.New("no bound on the spectrum was found: give `max_frequency`, or check that the equation is well posed")
	errNoOrigin  = errors.New("the translation mode does not give the eigenvalue 0, so the wave is not accurate enough for its spectrum; use a smaller `tol`")
)

// survey is the spectrum right of a level. Its parts are computed when first needed.
type survey struct {
	*window
	origin   *Origin
	centre   []root  // the eigenvalues at k = 0
	zeros    int     // how many of them are at the origin
	blur     float64 // the error of eigenvalues next to the origin
	boundary []crossing
	arcs     []arc
}

// newWindow returns a window on the spectrum right of a level, with bounds widened by a factor.
func (p *Periodic) newWindow(ctx context.Context, level, widening float64) (*window, error) {
	e, err := p.outline.extent(ctx, level)
	if err != nil {
		return nil, err
	}
	top := e.top * widening
	cutOff := p.frequency < top || e.vertical && !math.IsInf(p.frequency, 1)
	if cutOff {
		top = p.frequency
	}
	b := box{level, level + (e.right-level)*widening, -top, top}
	function, err := p.newEvans(ctx, b, p.options.Tol)
	return &window{function, b, cutOff, map[complex128]*node{}}, err
}

// survey counts and finds the eigenvalues at k = 0 in a window, and the points where the spectrum
// crosses its boundary. The window is widened until only its left side, or a chosen limit, is crossed.
func (p *Periodic) survey(ctx context.Context, w *window) (*survey, error) {
	for widening := 2.0; widening < 100; widening *= 2 {
		s := &survey{window: w, origin: p.op.Origin}
		var guesses []guess
		if s.origin != nil {
			guesses = []guess{{0, 0}}
		}
		var err error
		if s.centre, err = w.eigenvalues(ctx, 0, guesses); err != nil {
			return nil, err
		}
		if s.boundary, err = w.crossings(ctx, s.centre); err != nil {
			return nil, err
		}
		if err := s.findOrigin(ctx); err != nil {
			return nil, err
		}
		if !s.overflows() {
			return s, ctx.Err()
		}
		if w, err = p.newWindow(ctx, w.left, widening); err != nil {
			return nil, err
		}
	}
	return nil, errUnbounded
}

// findOrigin puts the neutral modes exactly at the origin. They are recognised without an
// expansion too, since the translation mode has none beside a conservation law.
func (s *survey) findOrigin(ctx context.Context) error {
	s.zeros, s.blur = snapToOrigin(s.centre, s.deflated(ctx, 0, nil), s.rate, s.tol)
	switch {
	case s.zeros > 0 && s.origin == nil:
		s.origin = &Origin{}
	case s.zeros == 0 && s.origin != nil && s.contains(0):
		blur, ok := snapBesideFold(s.centre, s.rate, s.tol)
		if !ok {
			return cmp.Or(ctx.Err(), errNoOrigin)
		}
		s.zeros, s.blur = 1, blur
	}
	return nil
}

// overflows tells whether the spectrum reaches, or comes close to, a side that should bound it.
func (s *survey) overflows() bool {
	near := func(λ complex128) bool {
		return real(λ) > s.right-s.rate/2 || !s.cutOff && math.Abs(imag(λ)) > 0.95*s.top
	}
	return slices.ContainsFunc(s.boundary, func(c crossing) bool { return near(c.λ) }) ||
		slices.ContainsFunc(s.centre, func(r root) bool { return near(r.λ) })
}

// trace computes the arcs of 0 ≤ k ≤ π/L.
func (s *survey) trace(ctx context.Context) error {
	if s.arcs != nil {
		return nil
	}
	// The more bands there are, the shorter and straighter is each.
	sections, zone := 4, s.zone()
	if len(s.centre) > 40 {
		sections = 2
	}
	var wavenumbers []float64
	for i := 1; i <= sections; i++ {
		wavenumbers = append(wavenumbers, zone*float64(i)/float64(sections))
	}
	// An arc that enters and leaves again must meet a section in between.
	slices.SortFunc(s.boundary, func(a, b crossing) int { return cmp.Compare(a.k, b.k) })
	for i := 1; i < len(s.boundary); i++ {
		in, out := s.boundary[i-1], s.boundary[i]
		if in.enters && !out.enters && out.k-in.k > 1e-6*zone && !slices.ContainsFunc(wavenumbers, func(k float64) bool { return in.k < k && k < out.k }) {
			wavenumbers = append(wavenumbers, (in.k+out.k)/2)
		}
	}
	slices.Sort(wavenumbers)
	sw := sweep{solve: s.eigenvalues, crossings: s.boundary, finest: zone * max(1.0/256, float64(len(s.centre))/2000), blur: 1e-6 * s.rate}
	arcs, err := sw.run(ctx, section{0, s.centre}, wavenumbers)
	s.arcs = arcs
	return err
}

func (e *evans) follower(ctx context.Context) follower {
	return func(k float64, g guess) (root, bool) {
		found := e.polish(ctx, k, nil, g.λ, g.spread)
		if len(found) == 0 {
			return root{}, false
		}
		return found[0], true
	}
}

// neutral is the real part below which growth cannot be told from the error of the origin.
func (s *survey) neutral() float64 {
	least := 10 * rounding
	if s.zeros > 1 { // one offset cannot correct them all
		least = max(least, s.tol/1000)
	}
	return max(least*s.rate, 3*math.Abs(s.offset), 3*s.blur)
}

// peaks returns the local maxima of Re λ above a level other than the origin, highest first, with
// 0 ≤ k ≤ π/L.
func (s *survey) peaks(ctx context.Context, level float64, onlyHighest bool) ([]root, error) {
	if err := s.trace(ctx); err != nil {
		return nil, err
	}
	follow, zone := s.follower(ctx), s.zone()
	var candidates []summit
	for _, a := range s.arcs {
		candidates = append(candidates, summits(a)...)
	}
	var rungs arc
	for _, r := range s.centre {
		if s.origin != nil && r.λ == 0 {
			rungs = ladder(r, follow, zone, s.zeros == 1 && s.origin.Diffusion > 0)
			for _, c := range summits(rungs) {
				if real(c.λ) > s.neutral() && c.k < rungs.last().k {
					candidates = append(candidates, c)
				}
			}
		}
	}
	candidates = slices.DeleteFunc(candidates, func(c summit) bool { return s.origin != nil && c.λ == 0 })
	var peaks []root
	for _, r := range conquer(candidates, follow, s.box, level, s.rate, onlyHighest) {
		r = fold(r, zone)
		atOrigin := s.origin != nil && (math.Abs(real(r.λ)) <= s.neutral() && r.k < zone/3 && cmplx.Abs(r.λ) < s.rate/100 ||
			s.zeros > 1 && r.k < zone/1000 && cmplx.Abs(r.λ) < 10*math.Sqrt(s.tol)*s.rate)
		if !atOrigin && !slices.ContainsFunc(peaks, func(other root) bool { return s.samePeak(r, other) }) {
			peaks = append(peaks, r)
		}
	}
	if rungs != nil && s.origin.Diffusion < 0 && (len(peaks) == 0 || real(peaks[0].λ) <= s.neutral()) {
		if r := faintPeak(rungs, *s.origin, s.neutral(), zone); real(r.λ) > level {
			peaks = slices.Insert(peaks, 0, r)
		}
	}
	return peaks, ctx.Err()
}

func (s *survey) samePeak(a, b root) bool {
	apart := math.Abs(math.Abs(imag(a.λ)) - math.Abs(imag(b.λ)))
	return math.Abs(a.k-b.k) < 0.01*s.zone() && math.Abs(real(a.λ-b.λ)) < 1e-9*s.rate && apart <= 0.01*s.zone()*cmplx.Abs(a.slope)+1e-6*s.rate
}

// fold returns the copy or mirror image of an eigenvalue that has 0 ≤ k ≤ zone.
func fold(r root, zone float64) root {
	if r.k = math.Remainder(r.k, 2*zone); r.k < 0 {
		return r.mirror()
	}
	return r
}
