package cont

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/report"
)

// examine looks for special points in the window, and cuts the segment at its first end.
func (s *Stepper) examine(final bool) error {
	scan := func(tests []*TestFunction) func() error {
		return func() error {
			for _, test := range tests {
				if err := s.Locator.scan(test, s.Window, final); err != nil {
					return err
				}
			}
			return nil
		}
	}
	stages := []func() error{
		s.watch.Subdivide, scan(s.tests), s.watch.Search, scan(s.bounds), scan(s.watch.Signs), s.findClosing, s.cutAtEnd,
	}
	for _, stage := range stages {
		if stage == nil {
			continue
		}
		if err := stage(); err != nil {
			return err
		}
	}
	return nil
}

func (s *Stepper) cutAtEnd() error {
	l := s.Locator
	for i, p := range l.Points {
		if i == 0 || p.Arclength < s.Window {
			continue
		}
		end, err := s.Outside(p)
		switch {
		case err != nil:
			return err
		case end != "":
			l.Points, s.End = l.Points[:i], end
			return nil
		case p.End != "":
			l.Points, s.End = l.Points[:i+1], p.End
			return nil
		}
	}
	return nil
}

// Outside gives the end that lies before a point beyond a bound or a sign, and "" for any other.
func (s *Stepper) Outside(p *Point) (end string, err error) {
	for i, test := range slices.Concat(s.bounds, s.watch.Signs) {
		value, err := s.Locator.Read(test, p)
		switch {
		case err != nil:
			return "", err
		case value < 0 && i < len(s.bounds):
			return EndRange, nil
		case value < 0:
			return EndPositive, nil
		}
	}
	return "", nil
}

// findEnd looks for the ends that no test function marks.
func (s *Stepper) findEnd(here *Point) error {
	if v := s.runaway(here); v >= 0 {
		return fmt.Errorf("%s grows without bound; bound it in `range`", here.Solution.Model().Vars[v])
	}
	if s.watch.FindEnd == nil {
		return nil
	}
	return s.watch.FindEnd(here)
}

// runaway finds a variable that has grown vastly while the primary quantity stands still, or gives −1.
// Where there is a mesh, that runs out first.
func (s *Stepper) runaway(here *Point) int {
	setup := s.Locator.Setup
	if !setup.Formulation.Traits().Algebraic {
		return -1
	}
	bounded := slices.ContainsFunc(setup.Bounds, func(b Bound) bool { return slices.Contains(setup.System().Model.Vars, b.Name) })
	standsStill := math.Abs(here.Node().Slope(setup.Primary.Slot)) < standstillTols*setup.Tol
	for v, size := range here.X().Sizes() {
		growth := size / s.Locator.Points[0].Node().Scale.Var[v]
		if growth > absurdGrowth || growth > runawayGrowth && !bounded && standsStill {
			return v
		}
	}
	return -1
}

// report evaluates the monitors at the new points, and shows them to the user.
func (s *Stepper) report() error {
	l := s.Locator
	l.Points = slices.DeleteFunc(l.Points, s.refused)
	for i, p := range l.Points {
		if p.reported {
			continue
		}
		p.reported = true
		if _, err := p.Solution.monitorValues(l.Context); err != nil {
			return err
		}
		if s.options.OnStep == nil {
			continue
		}
		more, err := s.options.OnStep(p.Solution)
		if err != nil {
			return report.Fatal(err)
		}
		if !more {
			l.Points, s.End = l.Points[:i+1], EndStopped
			break
		}
	}
	return nil
}

// refused is the gate for a point that was added after its step, and so cannot be computed again.
func (s *Stepper) refused(p *Point) bool {
	l := s.Locator
	if p.reported || l.Setup.EndpointOnly {
		return false
	}
	err := l.admit(p)
	if err != nil && p.Label() != "" {
		report.Warn(l.Context, "%s near %s is left out, since %v", p.Solution.Describe(), l.Setup.Describe(p.X()), err)
	}
	return err != nil
}
