package solve

import (
	"cmp"
	"context"
	"math"
)

// watchVerdict bisects where stability changes and no peak accounts for it. With a conservation
// law that is a peak which grows out of the origin, quadratically, so half the digits are found.
func (w *walker) watchVerdict(a, b *station) error {
	if a.label != "" || b.label != "" || w.kind == Wave && (a.flat || b.flat) {
		return nil
	}
	first, err := a.Stable(w.ctx)
	last, failure := b.Stable(w.ctx)
	if first == last || cmp.Or(err, failure) != nil {
		return w.ctx.Err()
	}
	bisect := func(width float64) error {
		for b.at-a.at > width {
			middle, err := w.between(a, b, (a.at+b.at)/2)
			if err != nil {
				return err
			}
			stable, err := middle.Stable(w.ctx)
			if err != nil {
				return err
			} else if stable == first {
				a = middle
			} else {
				b = middle
			}
		}
		return nil
	}
	unstable := func() *station {
		if first {
			return b
		}
		return a
	}
	far := unstable()
	if err := bisect(0.1 * math.Sqrt(w.tol)); err != nil {
		return err
	}
	point := a.labelled(Instability, nil)
	point.tol = math.Sqrt(w.tol)
	if w.flat && unstable().keepsWavenumber(w.ctx, far.Solution) { // the peak crosses the axis at a finite rate
		if err := bisect(0.1 * w.tol); err != nil {
			return err
		}
		point = unstable().labelled(Instability, nil)
	}
	w.insert(point)
	return nil
}

// keepsWavenumber reports whether the mode that grows fastest at a marginal uniform state is about as short as
// at another, and so has not come out of the origin.
func (s *Solution) keepsWavenumber(ctx context.Context, other *Solution) bool {
	own, err := s.rightmostPoint(ctx)
	theirs, failure := other.rightmostPoint(ctx)
	return cmp.Or(err, failure) == nil && math.Abs(own.K) > 0.5*math.Abs(theirs.K) && other.derived != s.derived
}
