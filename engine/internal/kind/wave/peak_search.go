package wave

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/essential"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/spectrum"
	"github.com/rpslua/rpslua/engine/model"
)

// peakSearch finds where a peak crosses the axis or, on a contour, rises above the one that is being followed.
type peakSearch struct {
	stepper *cont.Stepper
	// contour is nil on an ordinary branch.
	contour *cont.Condition
	level   float64
}

// peaksTask stands for the search in the tasks of a point.
var peaksTask = new(cont.TestFunction)

// highPeaks holds those above the level of the branch's search, without the origin.
var highPeaks cont.Result[[]spectrum.Point]

// peakSearchOf gives the search that a segment needs, or nil.
func peakSearchOf(s *cont.Stepper) func() error {
	setup := s.Locator.Setup
	switch last := len(setup.Conditions) - 1; {
	case last >= 0 && isContour(setup.Conditions[last]):
		return peakSearch{s, setup.Conditions[last], setup.Conditions[last].Value}.run
	case last < 0 && setup.Stability:
		return peakSearch{stepper: s}.run
	}
	return nil
}

func (search peakSearch) run() error {
	l := search.stepper.Locator
	for i := 1; i < len(l.Points); i++ {
		a, b := l.Points[i-1], l.Points[i]
		examined := b.Arclength < search.stepper.Window || a.Arclength == b.Arclength
		if a.X().Plain() || b.X().Plain() || examined || !b.Once(peaksTask, cont.StretchBefore) {
			continue
		}
		err := search.followPeaks(b, a)
		if err == nil && search.contour == nil {
			err = search.followPeaks(a, b)
		}
		if err != nil {
			return err
		}
	}
	if search.contour != nil {
		return nil
	}
	return essential.FindVerdictChanges(search.stepper)
}

// followPeaks traces each peak that is too high at one point back towards another.
func (search peakSearch) followPeaks(high, other *cont.Point) error {
	l := search.stepper.Locator
	peaks, err := highPeaks.Get(high.Solution, func() ([]spectrum.Point, error) {
		bloch, err := blochSpectrum(l.Context, high.Solution, essential.DefaultWindow)
		if err != nil {
			return nil, err
		}
		return bloch.Peaks(l.Context, search.level+aboveLevel*math.Abs(search.level))
	})
	if err != nil && !l.Fatal(err) && l.Lost != nil {
		l.Lost(high, other)
		return nil
	}
	for j, p := range peaks {
		mirrorImage := j > 0 && scalar.Agree(real(p.Lambda), real(peaks[j-1].Lambda), sameHeight)
		onAxis := high.Label() == essential.Instability && real(p.Lambda) < sameHeight*cmplx.Abs(p.Lambda)
		if mirrorImage || onAxis {
			continue
		}
		if err := search.markCrossing(high, other, peak(p)); err != nil {
			return err
		}
	}
	return err
}

// markCrossing adds the point at which a peak passes the level, if it does.
func (search peakSearch) markCrossing(high, other *cont.Point, from peak) error {
	l := search.stepper.Locator
	root, reached, err := search.tracePeak(high, other, from)
	switch {
	case l.Fatal(err):
		return err
	case search.contour != nil && root == nil:
		return errors.Join(cont.ErrLost, err)
	case search.contour != nil:
		root.RestartWith(search.turnCorner(root, reached))
	case root == nil || sinks(l.Context, root.Solution, from, reached):
		return nil
	default:
		growth := cont.BuiltIn(l.Setup.Formulation, essential.GrowthField)
		root = root.Labelled(essential.Instability, &cont.Condition{Measure: growth, Reference: reached})
	}
	l.Insert(root).Once(peaksTask, cont.StretchBefore)
	return nil
}

// sinks reports a peak that has run into the origin, rather than crossed the axis away from it.
func sinks(ctx context.Context, s *cont.Solution, from, to peak) bool {
	phase := blochPhase(s, to)
	if phase >= nearOrigin {
		return false
	}
	if band, err := sidebandOf(ctx, s); err == nil { // it may lie on the curve through the origin
		k := phase / s.Slot(model.Length)
		if math.Abs(imag(to.Lambda)) <= 2*math.Abs(band.drift)*k+s.Tol*cmplx.Abs(from.Lambda) {
			return true
		}
	}
	return phase < blochPhase(s, from)/2 && cmplx.Abs(to.Lambda) < cmplx.Abs(from.Lambda)/2
}

// tracePeak finds where a peak is at the level, between a point at which it is higher and another.
// There is no such place if it is higher at both, or is born high, or from the origin.
func (search peakSearch) tracePeak(high, other *cont.Point, followed peak) (*cont.Point, peak, error) {
	l := search.stepper.Locator
	height := &cont.TestFunction{Measures: true, Value: func(p *cont.Point) (float64, error) {
		next, err := peakNear(l.Context, p.Solution, followed)
		switch {
		case l.Fatal(err):
			return 0, err
		case err != nil:
			return math.NaN(), nil
		}
		followed = next
		return real(next.Lambda) - search.level, nil
	}}
	high.Record(height, real(followed.Lambda)-search.level)
	probe := other
	for range peakHalvings {
		value, err := l.Read(height, probe)
		switch {
		case err != nil || value > 0 && probe == other || probe.Label() == Eckhaus && !(value < 0):
			return nil, followed, err
		case value <= 0:
			a, b := cont.Ordered(high, probe)
			root, sharp, err := l.Root(height, a, b, l.Setup.Tol)
			if !sharp {
				root = nil
			}
			return root, followed, err
		case value > 0:
			high = probe
		default: // the peak does not exist there
			other = probe
		}
		a, b := cont.Ordered(high, other)
		probe, err = l.Between(a, b, (a.Arclength+b.Arclength)/2)
		if err != nil {
			return nil, followed, err
		}
	}
	return nil, followed, nil
}

// turnCorner goes on from the corner of a contour along another peak, to the side on which the former one falls.
func (search peakSearch) turnCorner(corner *cont.Point, next peak) func() (*cont.Setup, *cont.Node, error) {
	l := search.stepper.Locator
	return func() (*cont.Setup, *cont.Node, error) {
		x := corner.X().Clone()
		former := search.contour.ReferenceAt(x)
		search.contour.SetReference(x, next)
		n, err := l.Curve.NodeAt(x, corner.Node().T, corner.Node().Scale)
		if err != nil {
			return nil, nil, err
		}
		ahead, err := peakNear(l.Context, l.Setup.At(n.Ahead(cont.SingularReach)), former)
		if real(ahead.Lambda) > real(former.Lambda) {
			n = n.Reversed()
		}
		return l.Setup, n, err
	}
}
