package solve

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/arclength"
)

var errSunk = arclength.Vanished("its peak of the spectrum merges with the one at the origin, as where it meets an Eckhaus curve")

// peakNear follows a local maximum of the growth rate from a neighbouring wave to this one. It is
// an error if that has gone, so that the climb ends at the origin.
func (s *Solution) peakNear(ctx context.Context, guide Point) (Point, error) {
	spectrum, err := s.periodicSpectrum(ctx, defaultWindow)
	if err != nil {
		return Point{}, err
	}
	peak, err := spectrum.PeakNear(ctx, guide)
	if err == nil && cmplx.Abs(peak.Lambda) < 1e-3*cmplx.Abs(guide.Lambda) && s.phaseOf(peak) < 1e-2*s.phaseOf(guide) {
		err = errSunk
	}
	return peak, err
}

// peaksAbove lists the local maxima of the growth rate above the course's level, without the origin.
func (s *Solution) peaksAbove(ctx context.Context, level float64) ([]Point, error) {
	return s.peaks.get(func() ([]Point, error) {
		spectrum, err := s.periodicSpectrum(ctx, defaultWindow)
		if err != nil {
			return nil, err
		}
		return spectrum.Peaks(ctx, level)
	})
}

// peakSearch stands for the search in the tasks of a station.
var peakSearch = new(test)

// watchPeaks finds where a peak of a wave's spectrum crosses the axis or, on a contour of the
// largest growth rate, rises above the peak that is being followed.
func (w *walker) watchPeaks() error {
	var contour *condition
	if len(w.conditions) > 0 {
		if contour = w.conditions[len(w.conditions)-1]; !contour.onPeak(w.shape) || contour.label != "" {
			return nil
		}
	} else if conserved := w.kind == Equilibrium && len(w.model.Conserved()) > 0; !w.stability || (w.kind != Wave || w.flat) && !conserved {
		return nil
	}
	for i := 1; i < len(w.stations); i++ {
		a, b := w.stations[i-1], w.stations[i]
		if a.flat || b.flat || b.at < w.window || a.at == b.at || !b.once(peakSearch, crossingBefore) {
			continue
		}
		for _, pair := range [][2]*station{{b, a}, {a, b}} {
			if err := w.followPeaks(pair[0], pair[1], contour); err != nil {
				return err
			}
			if contour != nil {
				break
			}
		}
	}
	for i := 1; i < len(w.stations) && contour == nil; i++ {
		if a, b := w.stations[i-1], w.stations[i]; b.at > w.window && b.once(peakSearch, zeroHere) {
			if err := w.watchVerdict(a, b); err != nil {
				return err
			}
		}
	}
	return nil
}

// followPeaks traces each peak that is too high at one station back towards another.
func (w *walker) followPeaks(high, other *station, contour *condition) error {
	level, label := 0.0, Instability
	if contour != nil {
		level, label = contour.value, ""
	}
	peaks, err := high.peaksAbove(w.ctx, level+1e-5*math.Abs(level))
	if err != nil && !fatal(w.ctx, err) && w.lost != nil {
		w.lost(high, other)
		return nil
	}
	growth := w.builtIn("max_growth")
	for j, peak := range peaks {
		if j > 0 && agree(real(peak.Lambda), real(peaks[j-1].Lambda), 1e-6) || high.label == Instability && real(peak.Lambda) < 1e-6*cmplx.Abs(peak.Lambda) {
			continue
		}
		root, guide, err := w.tracePeak(high, other, peak, level)
		switch {
		case fatal(w.ctx, err):
			return err
		case root == nil && contour != nil:
			return errors.Join(errLost, err)
		case root == nil || contour == nil && root.sinks(w.ctx, peak, guide):
			continue
		case contour == nil:
			root = root.labelled(label, &condition{measure: growth, guide: guide})
		default:
			root.end, root.relay = "corner", w.turnContour(root, contour, guide)
		}
		w.insert(root).once(peakSearch, crossingBefore)
	}
	return err
}

// sinks reports a peak that has run into the origin, rather than crossed the axis away from it.
func (s *Solution) sinks(ctx context.Context, from, to Point) bool {
	phase := s.phaseOf(to)
	if phase >= 0.1 {
		return false
	}
	if band, err := s.band(ctx); err == nil {
		k := phase / s.x.P[s.length()]
		if math.Abs(imag(to.Lambda)) <= 2*math.Abs(band.drift)*k+s.tol*cmplx.Abs(from.Lambda) {
			return true
		}
	}
	return phase < s.phaseOf(from)/2 && cmplx.Abs(to.Lambda) < cmplx.Abs(from.Lambda)/2
}

// phaseOf is the angle, from 0 to π, by which a Bloch mode turns in one wavelength.
func (s *Solution) phaseOf(p Point) float64 {
	return math.Abs(math.Remainder(p.K*s.x.P[s.length()], 2*math.Pi))
}

// tracePeak finds where a peak has a height, between a station at which it is higher and another.
// There is no such place if it is higher at both, or is born high, or from the origin.
func (w *walker) tracePeak(high, other *station, peak Point, level float64) (*station, Point, error) {
	k := &test{measures: true, value: func(s *station) (float64, error) {
		next, err := s.peakNear(w.ctx, peak)
		if fatal(w.ctx, err) {
			return 0, err
		} else if err != nil {
			return math.NaN(), nil
		}
		peak = next
		return real(next.Lambda) - level, nil
	}}
	high.record(k, real(peak.Lambda)-level)
	ordered := func(a, b *station) (*station, *station) {
		if a.at > b.at {
			return b, a
		}
		return a, b
	}
	for probe, round := other, 0; round < 8; round++ {
		value, err := w.read(k, probe)
		switch {
		case err != nil || value > 0 && probe == other || probe.label == Eckhaus && !(value < 0):
			return nil, peak, err
		case value <= 0:
			a, b := ordered(high, probe)
			root, sharp, err := w.root(k, a, b, w.tol)
			if !sharp {
				root = nil
			}
			return root, peak, err
		case value > 0:
			high = probe
		default:
			other = probe
		}
		a, b := ordered(high, other)
		if probe, err = w.between(a, b, (a.at+b.at)/2); err != nil {
			return nil, peak, err
		}
	}
	return nil, peak, nil
}

// turnContour goes on from the corner of a contour along the other peak, to the side on which the
// former one falls.
func (w *walker) turnContour(corner *station, contour *condition, guide Point) func() (*course, *node, error) {
	c, curve := w.course, w.curve
	return func() (*course, *node, error) {
		x := corner.x.Clone()
		former := contour.guideAt(x)
		contour.setGuide(x, guide)
		n, err := curve.NodeAt(x, corner.node.T, corner.node.Scale)
		if err != nil {
			return nil, nil, err
		}
		ahead, err := c.at(x.Clone().Add(1e-4, n.T)).peakNear(w.ctx, former)
		if real(ahead.Lambda) > real(former.Lambda) {
			n = n.Reversed()
		}
		return c, n, err
	}
}
