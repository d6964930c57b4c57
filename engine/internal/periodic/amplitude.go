package periodic

import (
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/profile"
	"github.com/rpslua/rpslua/engine/internal/system"
)

// amplitudeWatch follows the size of an autonomous oscillation about its mean, and ends a branch where that
// vanishes or the period has become infinite.
type amplitudeWatch struct {
	stepper *cont.Stepper
	onset   Onset
	// size and rate are those of the amplitude at the walk's node.
	size, rate, largest float64
}

// Watch follows a segment of autonomous periodic solutions.
func Watch(s *cont.Stepper, onset Onset) cont.Watch {
	w := &amplitudeWatch{stepper: s, onset: onset}
	w.measure()
	return cont.Watch{
		LimitStep: w.limitStep, CheckStep: w.checkStep, FindEnd: w.findEnd, ExplainFailure: w.explainFailure,
		Signs: s.Locator.SignTests(),
	}
}

func (w *amplitudeWatch) measure() {
	c, n := w.stepper.Locator.Curve, w.stepper.Walk.At
	oscillation := n.X.Deviation()
	w.size = c.Norm(oscillation, n.Scale)
	w.largest = max(w.largest, w.size)
	w.rate = 0
	if w.size > cont.NoAmplitude {
		w.rate = c.Dot(oscillation, n.T.Deviation(), n.Scale) / w.size
	}
}

// limitStep lets an amplitude that shrinks approach zero, but not step through it.
func (w *amplitudeWatch) limitStep(length float64) float64 {
	switch {
	case w.rate < -leadingRate:
		return min(length, -leadingShare*w.size/w.rate)
	case w.rate < 0:
		return min(length, -trailingShare*w.size/w.rate)
	}
	return length
}

func (w *amplitudeWatch) checkStep(last, next *cont.Point) error {
	l := w.stepper.Locator
	if w.rate < 0 {
		before, scale := last.Node().X.Deviation(), next.Node().Scale
		if !(l.Curve.Dot(before, next.X().Deviation(), scale) > keptShare*l.Curve.Dot(before, before, scale)) {
			return profile.ErrCollapsed
		}
	}
	if l.Setup.Held == Homoclinic {
		return checkPeriod(w.stepper, next)
	}
	return nil
}

func (w *amplitudeWatch) findEnd(here *cont.Point) error {
	w.measure()
	if w.stepper.Locator.Setup.Held == Homoclinic {
		return watchPeriod(w.stepper, here)
	}
	endIfHomoclinic(w.stepper, here, limitGrowth)
	return w.endIfShrunk(here, w.onset.Share)
}

func (w *amplitudeWatch) explainFailure(last *cont.Point) {
	if w.endIfShrunk(last, failedShare) == nil && w.stepper.End == "" {
		endIfHomoclinic(w.stepper, last, failedGrowth)
	}
}

// endIfShrunk ends the branch at its onset once the amplitude has fallen to a share of its largest.
func (w *amplitudeWatch) endIfShrunk(here *cont.Point, share float64) error {
	if !(w.rate < 0 && w.size < share*w.largest) {
		return nil
	}
	l := w.stepper.Locator
	sys, mesh, scale := l.Setup.System(), here.X().Space, here.Node().Scale
	// Near the onset the mean and the parameters are even in the amplitude, so half the way along the tangent is exact.
	ahead := here.X().Plus(-w.size/w.rate/2, here.Node().T)
	predicted := &Vector{P: ahead.P, U: ahead.Means()}
	x := w.solveOnset(predicted.Clone(), scale.Clone())
	if x == nil {
		return l.Context.Err()
	}
	n := &cont.Node{X: lift(sys, x, mesh), T: l.Curve.Unit(here.X().Deviation().Times(-1), scale), Scale: scale}
	apart := l.Curve.Distance(here.Node(), n)
	if l.Curve.Apart(predicted.On(mesh), n.X, scale) > predictedShare*apart {
		return nil
	}
	end := &cont.Point{Solution: w.onset.Solution(l.Setup, x), Arclength: here.Arclength + apart, Singular: true}
	end.Solution.Node = n
	if beyond, err := w.stepper.Outside(end); beyond != "" || err != nil {
		return err
	}
	l.Points = append(l.Points, end)
	w.stepper.End = string(end.Label())
	return nil
}

// solveOnset converges from a guess and a scale in the branch's unknowns, which it changes. It gives nil if it fails.
func (w *amplitudeWatch) solveOnset(guess *Vector, scale Scale) *Vector {
	l, f := w.stepper.Locator, w.onset.Formulation
	sys := l.Setup.System()
	sys.PlainState(guess.U)
	for v, logarithmic := range l.Curve.Logarithmic {
		if logarithmic {
			scale.Var[v] = guess.U[v]
		}
	}
	curve := cont.NewCurve(l.Context, f, system.Without(l.Setup.Free, sys.Unfolding()), l.Setup.Tol)
	curve.Constraints = append(curve.Constraints, w.onset.Further...)
	x, err := curve.Polish(guess, scale)
	if err != nil {
		return nil
	}
	x = cont.Snap(f, curve, x, scale)
	if cont.Accept(f, x, scale, l.Setup.Tol) != nil {
		return nil
	}
	return x
}
