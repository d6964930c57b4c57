package spectrum

import (
	"context"
	"errors"
	"math"
)

var errEmpty = errors.New("no spectrum lies below `max_frequency`; raise it")

// margin is how far left of a maximum a window begins, so that the curves near it are followed.
func (p *Periodic) margin() float64 { return peakMargin * p.frozen.rate }

// Rightmost returns the point with the largest real part, with 0 ≤ K ≤ π/L, whatever the floor.
// For a stable wave it is exactly the origin.
func (p *Periodic) Rightmost(ctx context.Context) (Point, error) {
	if p.rightmost == nil {
		point, err := p.findRightmost(ctx)
		if err != nil {
			return Point{}, err
		}
		p.rightmost = &point
	}
	return *p.rightmost, nil
}

// findRightmost searches a half-plane that holds few eigenvalues, and moves it left while it is empty.
func (p *Periodic) findRightmost(ctx context.Context) (Point, error) {
	accumulation := real(p.frozen.accumulation)
	rate := p.frozen.rate
	level := max(-p.margin(), accumulation/2)
	if accumulation > -accumulationAtAxis*rate {
		level = accumulation + rate/accumulationStartParts
	}
	if !math.IsInf(p.maxFrequency, 1) {
		e, err := p.frozen.region(ctx, level)
		if err != nil {
			return Point{}, err
		}
		if e.vertical && e.asymptote < -samePoint*rate {
			level = max(level, e.asymptote/asymptoteParts)
		}
	}
	for range levelSteps {
		s, err := p.rightmostHalfPlane(ctx, level)
		if err != nil {
			return Point{}, err
		}
		least := s.window.box.left
		if s.neutralModes > 0 {
			least = 0
		}
		peaks, err := s.peaks(ctx, least, true)
		switch {
		case err != nil:
			return Point{}, err
		case len(peaks) > 0 && (s.neutralModes == 0 || real(peaks[0].λ) > s.leastGrowth() || s.origin.Diffusion < 0):
			return peaks[0].point(), nil
		case s.neutralModes > 0:
			return Point{}, nil
		case level-accumulation < accumulationReached*rate:
			return p.atAccumulation(), nil
		}
		leftmost := accumulationApproach*accumulation + (1-accumulationApproach)*level
		level = max(min(2*level, level-rate/levelStepParts), leftmost)
	}
	return Point{}, errEmpty
}

// atAccumulation is the rightmost point if nothing lies measurably right of the accumulation.
func (p *Periodic) atAccumulation() Point {
	origin := p.op.Origin
	switch {
	case origin == nil || real(p.frozen.accumulation) > 0:
		return Point{Lambda: p.frozen.accumulation}
	case origin.Diffusion < 0:
		return Point{Lambda: math.SmallestNonzeroFloat64}
	}
	return Point{}
}

// rightmostHalfPlane returns the spectrum right of a level or, if that has many eigenvalues, of a higher
// level that still has some.
func (p *Periodic) rightmostHalfPlane(ctx context.Context, level float64) (*halfPlane, error) {
	w, err := p.newWindow(ctx, level, 1)
	if err != nil {
		return nil, err
	}
	count, _, err := w.windingNumber(ctx, w.box, 0, nil)
	narrowest := p.margin() / narrowestParts
	if w.cutOff { // no line parts the eigenvalues of a vertical tail
		narrowest = 2 * p.margin()
	}
	for high := w.box.right - w.evans.rate; err == nil && count > fewEigenvalues && high-w.box.left > narrowest; {
		b := w.box
		b.left += cutShare * (high - b.left)
		var inside int
		inside, _, err = w.windingNumber(ctx, b, 0, nil)
		if inside > 0 {
			w.box = b
			count = inside
		} else {
			high = b.left
		}
	}
	if err != nil {
		return nil, err
	}
	return p.newHalfPlane(ctx, w)
}
