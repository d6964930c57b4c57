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
	for widening := 2.0; widening < 100; widening *= 2 {
		s := &halfPlane{window: w, origin: p.op.Origin}
		var guesses []guess
		if s.origin != nil {
			guesses = []guess{{0, 0}}
		}
		var err error
		if s.atZero, err = w.eigenvalues(ctx, 0, guesses); err != nil {
			return nil, err
		}
		if s.boundary, err = w.crossings(ctx, s.atZero); err != nil {
			return nil, err
		}
		if err := s.findOrigin(ctx); err != nil {
			return nil, err
		}
		if !s.overflows() {
			return s, ctx.Err()
		}
		if w, err = p.newWindow(ctx, w.box.left, widening); err != nil {
			return nil, err
		}
	}
	return nil, errUnbounded
}

// findOrigin puts the neutral modes exactly at the origin. They are recognised without an
// expansion too, since the translation mode has none beside a conservation law.
func (s *halfPlane) findOrigin(ctx context.Context) error {
	s.neutralModes, s.blur = snapToOrigin(s.atZero, s.window.evans.deflated(ctx, 0, nil), s.window.evans.rate, s.window.evans.tol)
	switch {
	case s.neutralModes > 0 && s.origin == nil:
		s.origin = &Origin{}
	case s.neutralModes == 0 && s.origin != nil && s.window.box.contains(0):
		blur, ok := snapBesideFold(s.atZero, s.window.evans.rate, s.window.evans.tol)
		if !ok {
			return cmp.Or(ctx.Err(), errNoOrigin)
		}
		s.neutralModes, s.blur = 1, blur
	}
	return nil
}

// overflows tells whether the spectrum reaches, or comes close to, a side that should bound it.
func (s *halfPlane) overflows() bool {
	near := func(λ complex128) bool {
		return real(λ) > s.window.box.right-s.window.evans.rate/2 || !s.window.cutOff && math.Abs(imag(λ)) > 0.95*s.window.box.top
	}
	return slices.ContainsFunc(s.boundary, func(c crossing) bool { return near(c.eigenvalue.λ) }) ||
		slices.ContainsFunc(s.atZero, func(r eigenvalue) bool { return near(r.λ) })
}

// trace computes the arcs of 0 ≤ k ≤ π/L.
func (s *halfPlane) trace(ctx context.Context) error {
	if s.arcs != nil {
		return nil
	}
	// The more bands there are, the shorter and straighter is each.
	sections, zone := 4, s.window.evans.zone()
	if len(s.atZero) > 40 {
		sections = 2
	}
	var wavenumbers []float64
	for i := 1; i <= sections; i++ {
		wavenumbers = append(wavenumbers, zone*float64(i)/float64(sections))
	}
	// An arc that enters and leaves again must meet a section in between.
	slices.SortFunc(s.boundary, func(a, b crossing) int { return cmp.Compare(a.eigenvalue.k, b.eigenvalue.k) })
	for i := 1; i < len(s.boundary); i++ {
		in, out := s.boundary[i-1], s.boundary[i]
		if in.enters && !out.enters && out.eigenvalue.k-in.eigenvalue.k > 1e-6*zone && !slices.ContainsFunc(wavenumbers, func(k float64) bool { return in.eigenvalue.k < k && k < out.eigenvalue.k }) {
			wavenumbers = append(wavenumbers, (in.eigenvalue.k+out.eigenvalue.k)/2)
		}
	}
	slices.Sort(wavenumbers)
	sw := tracer{solve: s.window.eigenvalues, crossings: s.boundary, finest: zone * max(1.0/256, float64(len(s.atZero))/2000), blur: 1e-6 * s.window.evans.rate}
	arcs, err := sw.run(ctx, section{0, s.atZero}, wavenumbers)
	s.arcs = arcs
	return err
}

func (e *evans) follower(ctx context.Context) follower {
	return func(k float64, g guess) (eigenvalue, bool) {
		found := e.polish(ctx, k, nil, g.λ, g.spread)
		if len(found) == 0 {
			return eigenvalue{}, false
		}
		return found[0], true
	}
}

// leastGrowth is the real part below which growth cannot be told from the error of the origin.
func (s *halfPlane) leastGrowth() float64 {
	least := 10 * rounding
	if s.neutralModes > 1 { // one offset cannot correct them all
		least = max(least, s.window.evans.tol/1000)
	}
	return max(least*s.window.evans.rate, 3*math.Abs(s.window.evans.offset), 3*s.blur)
}

// peaks returns the local maxima of Re λ above a level other than the origin, highest first, with
// 0 ≤ k ≤ π/L.
func (s *halfPlane) peaks(ctx context.Context, level float64, onlyHighest bool) ([]eigenvalue, error) {
	if err := s.trace(ctx); err != nil {
		return nil, err
	}
	follow, zone := s.window.evans.follower(ctx), s.window.evans.zone()
	var candidates []candidate
	for _, a := range s.arcs {
		candidates = append(candidates, candidatesOn(a)...)
	}
	var rungs arc
	for _, r := range s.atZero {
		if s.origin != nil && r.λ == 0 {
			rungs = longWaves(r, follow, zone, s.neutralModes == 1 && s.origin.Diffusion > 0)
			for _, c := range candidatesOn(rungs) {
				if real(c.eigenvalue.λ) > s.leastGrowth() && c.eigenvalue.k < rungs.last().k {
					candidates = append(candidates, c)
				}
			}
		}
	}
	candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return s.origin != nil && c.eigenvalue.λ == 0 })
	var peaks []eigenvalue
	for _, r := range climbAll(candidates, follow, s.window.box, level, s.window.evans.rate, onlyHighest) {
		r = fold(r, zone)
		atOrigin := s.origin != nil && (math.Abs(real(r.λ)) <= s.leastGrowth() && r.k < zone/3 && cmplx.Abs(r.λ) < s.window.evans.rate/100 ||
			s.neutralModes > 1 && r.k < zone/1000 && cmplx.Abs(r.λ) < 10*math.Sqrt(s.window.evans.tol)*s.window.evans.rate)
		if !atOrigin && !slices.ContainsFunc(peaks, func(other eigenvalue) bool { return s.samePeak(r, other) }) {
			peaks = append(peaks, r)
		}
	}
	if rungs != nil && s.origin.Diffusion < 0 && (len(peaks) == 0 || real(peaks[0].λ) <= s.leastGrowth()) {
		if r := quarticPeak(rungs, *s.origin, s.leastGrowth(), zone); real(r.λ) > level {
			peaks = slices.Insert(peaks, 0, r)
		}
	}
	return peaks, ctx.Err()
}

func (s *halfPlane) samePeak(a, b eigenvalue) bool {
	apart := math.Abs(math.Abs(imag(a.λ)) - math.Abs(imag(b.λ)))
	return math.Abs(a.k-b.k) < 0.01*s.window.evans.zone() && math.Abs(real(a.λ-b.λ)) < 1e-9*s.window.evans.rate && apart <= 0.01*s.window.evans.zone()*cmplx.Abs(a.slope)+1e-6*s.window.evans.rate
}

// fold returns the copy or mirror image of an eigenvalue that has 0 ≤ k ≤ zone.
func fold(r eigenvalue, zone float64) eigenvalue {
	if r.k = math.Remainder(r.k, 2*zone); r.k < 0 {
		return r.mirror()
	}
	return r
}
