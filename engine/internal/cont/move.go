package cont

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
)

// MoveTo carries a solution by continuation to other values of parameters and slots, given by name.
func (s *Solution) MoveTo(ctx context.Context, values map[string]float64, tol float64) (*Solution, error) {
	sys, targets := s.System(), map[int]float64{}
	_, chooses := s.Formulation.(Chooser)
	for _, name := range slices.Sorted(maps.Keys(values)) {
		m, err := FindVariable(s.Formulation, name)
		switch {
		case err != nil:
			return nil, err
		case !chooses && slices.Contains(sys.Unknown, m.Slot):
			return nil, fmt.Errorf("%s is solved for, so it cannot be set; continue in another parameter, and use :where{%[1]s = …}", name)
		case m.Slot == sys.Length() && values[name] <= 0:
			return nil, fmt.Errorf("the %s must be positive", m.Field)
		}
		targets[m.Slot] = values[name]
	}
	return s.Carry(ctx, targets, tol)
}

// CarryToSettings is Carry for all parameters, and some slots.
func (s *Solution) CarryToSettings(ctx context.Context, settings system.Settings, slots map[int]float64) (*Solution, error) {
	targets := maps.Collect(slices.All(settings.Params))
	maps.Copy(targets, slots)
	return s.Carry(ctx, targets, settings.Tol)
}

// Carry follows a solution along a straight line in some parameters and slots, and round any folds. It may
// change the targets.
func (s *Solution) Carry(ctx context.Context, targets map[int]float64, tol float64) (*Solution, error) {
	unknown, err := s.unknownsFor(targets)
	if err != nil {
		return nil, err
	}
	maps.DeleteFunc(targets, func(slot int, value float64) bool { return s.X.P[slot] == value })
	if len(targets) == 0 {
		return finish(ctx, s.Formulation, s.Fresh(), unknown, tol)
	}
	for _, slot := range slices.Sorted(maps.Keys(targets)) {
		if err := s.System().RequireRegular(slot); err != nil {
			return nil, err
		}
	}
	line := s.line(targets, unknown)
	lead := line.Primary.Slot
	tols := []float64{max(tol, RoughTol), tol}
	if traits := s.Formulation.Traits(); traits.Algebraic || traits.Delicate || tol >= RoughTol {
		tols = tols[1:]
	}
	var half *HalfBranch
	for _, onTheWay := range tols {
		setup := *line
		setup.Tol = onTheWay
		half, err = setup.runTowards(ctx, s.Fresh(), targets[lead])
		if err != nil {
			return nil, err
		}
		if half.Reached(lead, targets[lead]) {
			end, err := s.finishAt(ctx, half.Last(), targets, unknown, tol)
			if report.Settled(ctx, err) {
				return end, err
			}
			half.End, half.Failure = EndFailed, err
		}
		if half.End != EndFailed {
			break
		}
	}
	least, most := half.Extent(lead)
	return nil, fmt.Errorf("the solution could not be carried to %s = %g: its branch was followed over %.8g to %.8g%s. Look at it with :continue",
		line.Primary.Name, targets[lead], least, most, half.Ending())
}

func (s *Solution) unknownsFor(targets map[int]float64) ([]int, error) {
	if chooser, has := s.Formulation.(Chooser); has {
		return chooser.Unknowns(slices.Sorted(maps.Keys(targets)), "")
	}
	return s.System().Unknown, nil
}

// runTowards starts from x in the direction in which the primary quantity nears a target.
func (c *Setup) runTowards(ctx context.Context, x *Vector, target float64) (*HalfBranch, error) {
	p := c.Primary.Slot
	way := target - x.P[p]
	start, err := NewLocator(ctx, c).convergeStart(x, nil)
	if err != nil {
		return nil, err
	}
	if scalar.Opposite(start.Node().Slope(p), way) {
		start.Solution.Node = start.Node().Reversed()
	}
	half, err := Run(ctx, c, start, BoldStep, Options{})
	return half, errors.Join(err, ctx.Err())
}

// line is the setup of the way to some targets. The one that changes most leads, and may fall back a while.
func (s *Solution) line(targets map[int]float64, unknown []int) *Setup {
	slots, now := slices.Sorted(maps.Keys(targets)), s.X.P
	change := func(p int) float64 { return math.Abs(targets[p]-now[p]) / max(math.Abs(targets[p]), math.Abs(now[p])) }
	lead := slices.MaxFunc(slots, func(p, q int) int { return cmp.Compare(change(p), change(q)) })
	from, to := now[lead], targets[lead]
	back := from - math.Copysign(max(math.Abs(to-from), math.Abs(from)), to-from)
	if from*to > 0 && back/from < 1.0/backParts {
		back = from / backParts
	}
	primary := SlotMeasure(s.System().NameOf(lead), lead)
	c := &Setup{
		Formulation: s.Formulation, Free: slices.Concat(unknown, slots), Primary: primary,
		Bounds: []Bound{{primary.Name, min(back, to), max(back, to)}}, EndpointOnly: true, inherited: s.scalesOnBranch(),
	}
	for _, p := range system.Without(slots, lead) {
		gradient := (targets[p] - now[p]) / (to - from)
		c.Conditions = append(c.Conditions, &Condition{Measure: SlotMeasure("", p), Value: now[p] - gradient*from, lead: lead, gradient: gradient})
	}
	return c
}

// finishAt converges the last solution of a way, exactly at the targets.
func (s *Solution) finishAt(ctx context.Context, last *Solution, targets map[int]float64, unknown []int, tol float64) (*Solution, error) {
	x := last.Fresh()
	for slot, value := range targets {
		x.P[slot] = value
	}
	if last.Formulation != s.Formulation {
		unknown = last.System().Unknown
	}
	return finish(ctx, last.Formulation, x, unknown, tol)
}

// finish converges to a solution that is on no branch.
func finish(ctx context.Context, f Formulation, x *Vector, unknown []int, tol float64) (*Solution, error) {
	x, err := Converge(f, NewCurve(ctx, f, unknown, tol), x)
	if err != nil {
		return nil, err
	}
	end := NewSolution(f, x, tol)
	if finisher, has := f.(Finisher); has {
		end, err = finisher.Finish(ctx, end)
	}
	if err != nil {
		return nil, err
	}
	return end.admit(ctx, unknown)
}
