package cont

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/report"
)

// Stepper computes half of a branch: it steps, looks for special points, and decides where to end.
type Stepper struct {
	// Locator and Walk are those of the current segment.
	Locator *Locator
	Walk    arclength.Walk
	// Window is the arclength from which points are still to be examined.
	Window float64
	// End, once it is not empty, says why the half ends at the locator's last point.
	End string

	options Options
	watch   Watch
	// bounds are negative beyond the setup's bounds.
	tests, bounds []*TestFunction
	segments      []Segment
	// settled holds the points after the first that no search will look at again. They are kept apart,
	// so that a step costs the same however long the branch is.
	settled []*Point
	home    *home
	// narrow is nil unless a term can be narrow in the state.
	narrow *expr.Enclosure
}

// ErrTooLong refuses a step, which is then taken again, shorter.
var ErrTooLong = errors.New("the step is too long")

// Run steps from a point along its tangent, beginning with a length. The error is a fatal one; any other
// ends the half as failed.
func Run(ctx context.Context, setup *Setup, start *Point, length float64, o Options) (*HalfBranch, error) {
	s := &Stepper{options: o}
	s.begin(ctx, setup, start, length)
	failure := s.stepToEnd()
	if failure != nil && !s.Locator.Fatal(failure) && s.explainFailure() {
		failure = nil
	}
	err := failure
	if !s.Locator.Fatal(failure) && s.End != EndStopped {
		err = s.finish(failure)
	}
	s.endSegment()
	if ctx.Err() != nil {
		s.End, err = EndInterrupted, nil
	}
	return &HalfBranch{Segments: s.segments, End: s.End, Failure: failure}, err
}

func (s *Stepper) stepToEnd() error {
	for steps := 0; s.End == ""; steps++ {
		report.Progress(s.Locator.Context, func() string {
			return fmt.Sprintf("step %d: %s", steps, s.Locator.Setup.Describe(s.Walk.At.X))
		})
		switch {
		case s.Walk.Blocked():
			s.End = EndRange
		case steps == cmp.Or(s.options.MaxSteps, defaultMaxSteps):
			s.End = EndSteps
		default:
			if err := s.step(); err != nil {
				return err
			}
		}
	}
	return nil
}

// explainFailure looks less strictly for an end, at the last point before a step failed.
func (s *Stepper) explainFailure() bool {
	if s.Walk.HeadsOut(0) {
		s.End = EndRange
	} else if s.watch.ExplainFailure != nil {
		s.watch.ExplainFailure(s.Locator.Last())
	}
	return s.End != ""
}

// finish examines the last point, after which no other will come.
func (s *Stepper) finish(failure error) error {
	s.Locator.Lost = func(_, _ *Point) {}
	err := s.examine(true)
	if err == nil {
		err = s.report()
	}
	if s.End == "" && arclength.IsVanished(failure) {
		s.End = EndMerged
	} else if s.End == "" {
		s.End = EndFailed
	}
	return err
}

// begin starts a segment.
func (s *Stepper) begin(ctx context.Context, setup *Setup, start *Point, length float64) {
	l := NewLocator(ctx, setup)
	l.Points = []*Point{start}
	start.reported = true
	s.Locator = l
	s.Window = start.Arclength
	s.tests = l.tests()
	s.bounds = l.boundTests()
	s.Walk = newWalk(l, start.Node(), s.options.MaxStep)
	s.Walk.Length = length
	s.narrow = narrowTerms(setup)
	s.watch = setup.Formulation.Watch(s)
}

// newWalk sets the pace and the limits. maxStep, if it is positive, bounds the change of the primary quantity.
func newWalk(l *Locator, start *Node, maxStep float64) arclength.Walk {
	setup, pace := l.Setup, usualPace
	if setup.EndpointOnly {
		pace = endpointPace
	} else if setup.Formulation.Traits().Algebraic {
		pace = algebraicPace
	}
	w := arclength.Walk{
		Curve: l.Curve, At: start, MaxLength: pace.maxLength, Turn: pace.turn,
		Floor: start.Scale.Clone(), Origin: offsets(start),
	}
	dense.Scale(w.Floor.P, floorShare)
	for v, floor := range setup.System().Floors(start.X, start.Scale) {
		w.Floor.Var[v] = max(floorShare*w.Floor.Var[v], floor)
	}
	for _, p := range setup.Free {
		limit := arclength.Limit{Index: p}
		limit.Low, limit.High = setup.Interval(p)
		switch {
		case setup.EndpointOnly || p != setup.Primary.Slot:
		case maxStep > 0:
			limit.Stride = strideShare * maxStep
			w.MaxLength = min(w.MaxLength, max(2*limit.Stride/start.Scale.P[p], leastMaxLength))
		default:
			limit.Stride = min((limit.High-limit.Low)/pace.strides, math.MaxFloat64)
		}
		w.Limits = append(w.Limits, limit)
	}
	return w
}

// retire moves points that are long past out of the locator.
func (s *Stepper) retire() {
	l := s.Locator
	if past := l.FirstFrom(s.Window) - recentPoints; past > recentPoints {
		s.settled = append(s.settled, l.Points[1:past]...)
		l.Points = slices.Delete(l.Points, 1, past)
	}
}

func (s *Stepper) endSegment() {
	l := s.Locator
	s.segments = append(s.segments, Segment{l.Setup, slices.Concat(l.Points[:1], s.settled, l.Points[1:])})
	s.settled = nil
}

// step adds the next point, with the special points before it. A step over something that
// cannot be located is taken again, shorter.
func (s *Stepper) step() error {
	l := s.Locator
	s.retire()
	if s.watch.LimitStep != nil {
		s.Walk.Length = s.watch.LimitStep(s.Walk.Length)
	}
	for refusals := 0; ; refusals++ {
		n, err := s.Walk.Step()
		if err != nil {
			return err
		}
		shortest := s.Walk.Taken() < shortestRetry
		l.Lost = nil
		if refusals >= maxRefusals || shortest {
			l.Lost = s.warnLost
		}
		before, last := slices.Clone(l.Points), l.Last()
		next, err := s.extend(last, n)
		if err == nil {
			s.Window = last.Arclength
			return s.advance(next)
		}
		l.Points = before
		s.End = ""
		if l.Fatal(err) || shortest {
			return err
		}
		s.Walk.Refuse()
	}
}

// extend makes a point of the node after the last, examines the step, and passes what is new through the gate.
func (s *Stepper) extend(last *Point, n *Node) (*Point, error) {
	l := s.Locator
	next, err := l.arrive(n, last.Arclength+s.Walk.Chord())
	if err != nil {
		return nil, err
	}
	if err := s.checkStep(last, next); err != nil {
		return nil, err
	}
	l.Points = append(l.Points, next)
	if err := s.examine(false); err != nil || l.Setup.EndpointOnly {
		return next, err
	}
	for _, p := range slices.Backward(l.Points) {
		if p.Arclength < s.Window {
			break
		}
		if err := l.admit(p); err != nil {
			return nil, err
		}
	}
	return next, nil
}

// checkStep refuses a point that the step should not have reached.
func (s *Stepper) checkStep(last, next *Point) error {
	setup := s.Locator.Setup
	change := math.Abs(next.X().P[setup.Primary.Slot] - last.X().P[setup.Primary.Slot])
	forcing := math.Abs(next.X().P[setup.System().Unfolding()])
	switch {
	case s.options.MaxStep > 0 && change > s.options.MaxStep:
		return ErrTooLong
	case setup.Keeps(BranchPoint) != nil && forcing > persistentForcing*setup.maxForcing():
		return setup.errNotPersistent()
	case !last.Singular && s.Walk.Taken() > shortestWiggle && s.hidesWiggle(next.Node()):
		return ErrTooLong
	case !last.Singular && s.hidesBend(next.Node()):
		return ErrTooLong
	case s.watch.CheckStep != nil:
		return s.watch.CheckStep(last, next)
	}
	return nil
}

func (s *Stepper) warnLost(a, b *Point) {
	setup := s.Locator.Setup
	report.Warn(s.Locator.Context, "there may be a special point between %s and %s, but it could not be located",
		setup.Describe(a.X()), setup.Describe(b.X()))
}

// advance moves on to a point that has been examined.
func (s *Stepper) advance(next *Point) error {
	if s.End == "" {
		s.Walk.Accept(next.Node())
		if err := s.findEnd(next); err != nil {
			return err
		}
	}
	if err := s.report(); err != nil {
		return err
	}
	if last := s.Locator.Last(); last.Restart != nil && s.End == last.End {
		return s.restart(last)
	}
	return nil
}

// RestartAt ends the segment at its last point, from which another goes on.
func (s *Stepper) RestartAt(last *Point, restart func() (*Setup, *Node, error)) {
	last.RestartWith(restart)
	s.End = last.End
}

// RestartWith marks a point as the last of its segment, from which another goes on.
func (p *Point) RestartWith(restart func() (*Setup, *Node, error)) {
	p.End = endRestart
	p.Restart = restart
}

func (s *Stepper) restart(last *Point) error {
	s.End, last.End = "", ""
	setup, n, err := last.Restart()
	if err != nil {
		return err
	}
	s.endSegment()
	start, length := setup.PointAt(n, last.Arclength), s.Walk.Length
	if last.Label() != "" {
		start.Singular = true
		length = min(length, restartStep)
	}
	s.begin(s.Locator.Context, setup, start, length)
	return nil
}
