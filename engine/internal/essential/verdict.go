package essential

import (
	"cmp"
	"context"
	"math"

	"github.com/rpslua/rpslua/engine/internal/cont"
)

const (
	// bisectionShare of the accuracy that a point can have is the width to which it is bisected.
	bisectionShare = 0.1
	// A critical mode that keeps this share of its wavenumber has not come out of the origin.
	keptWavenumber = 0.5
)

// verdictSearch stands for the search in the tasks of a point.
var verdictSearch = new(cont.TestFunction)

// FindVerdictChanges bisects where stability changes and no special point accounts for it. With a conservation
// law that is a peak which grows out of the origin, quadratically, so half the digits are found.
func FindVerdictChanges(s *cont.Stepper) error {
	l := s.Locator
	for i := 1; i < len(l.Points); i++ {
		a, b := l.Points[i-1], l.Points[i]
		if b.Arclength <= s.Window || a.X().Plain() != b.X().Plain() || !b.Once(verdictSearch, cont.StretchBefore) || a.Label() != "" || b.Label() != "" {
			continue
		}
		if err := findVerdictChange(l, a, b); err != nil {
			return err
		}
	}
	return nil
}

func findVerdictChange(l *cont.Locator, a, b *cont.Point) error {
	ctx, tol := l.Context, l.Setup.Tol
	verdict := func(p *cont.Point) (bool, error) { return p.Solution.Formulation.Stable(ctx, p.Solution) }
	first, err := verdict(a)
	last, failure := verdict(b)
	if first == last || cmp.Or(err, failure) != nil {
		return ctx.Err()
	}
	stable, unstable := a, b
	if last {
		stable, unstable = b, a
	}
	bisect := func(width float64) error {
		for math.Abs(stable.Arclength-unstable.Arclength) > width {
			from, to := cont.Ordered(stable, unstable)
			middle, err := l.Between(from, to, (from.Arclength+to.Arclength)/2)
			if err != nil {
				return err
			}
			switch holds, err := verdict(middle); {
			case err != nil:
				return err
			case holds:
				stable = middle
			default:
				unstable = middle
			}
		}
		return nil
	}
	far := unstable
	if err := bisect(bisectionShare * math.Sqrt(tol)); err != nil {
		return err
	}
	if unstable.X().Plain() && keepsWavenumber(ctx, unstable.Solution, far.Solution) { // the peak crosses the axis at a finite rate
		if err := bisect(bisectionShare * tol); err != nil {
			return err
		}
		l.Insert(unstable.Labelled(Instability, nil))
		return nil
	}
	earlier, _ := cont.Ordered(stable, unstable)
	point := earlier.Labelled(Instability, nil)
	point.Solution.Tol = math.Sqrt(tol)
	point.Coarse = true
	l.Insert(point)
	return nil
}

// keepsWavenumber reports whether the mode that grows fastest at a marginal uniform state is about as short as at another.
func keepsWavenumber(ctx context.Context, marginal, other *cont.Solution) bool {
	own, err := Rightmost(ctx, marginal)
	theirs, failure := Rightmost(ctx, other)
	return cmp.Or(err, failure) == nil && math.Abs(own.K) > keptWavenumber*math.Abs(theirs.K) && !marginal.Same(other)
}
