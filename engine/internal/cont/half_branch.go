package cont

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"strings"

	"github.com/rpslua/rpslua/engine/internal/arclength"
	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/report"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// Why a branch ends, other than at a special point.
const (
	EndStart       = "start"
	EndRange       = "range"
	EndClosed      = "closed"
	EndSteps       = "steps"
	EndStopped     = "stopped"
	EndInterrupted = "interrupted"
	EndFailed      = "failed"
	EndPositive    = "positive" // beyond, a positive variable would be negative
	EndMerged      = "merged"   // what a tracked condition concerns has ceased to exist on its own

	endRestart = "restart" // only the segment ends
)

// Segment is a part of a branch with one setup. The next begins where it ends.
type Segment struct {
	Setup  *Setup
	Points []*Point
}

// HalfBranch is a branch from its start in one direction.
type HalfBranch struct {
	Segments []Segment
	End      string
	Failure  error
}

// First is the solution at the start.
func (h *HalfBranch) First() *Solution { return h.Segments[0].Points[0].Solution }

// Last is the solution at the end.
func (h *HalfBranch) Last() *Solution {
	points := h.Segments[len(h.Segments)-1].Points
	return points[len(points)-1].Solution
}

// All visits the points in order, each with the setup of its segment.
func (h *HalfBranch) All() iter.Seq2[*Setup, *Point] {
	return func(yield func(*Setup, *Point) bool) {
		for _, segment := range h.Segments {
			for _, p := range segment.Points {
				if !yield(segment.Setup, p) {
					return
				}
			}
		}
	}
}

// Extent gives the least and the greatest value of a parameter.
func (h *HalfBranch) Extent(slot int) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for _, p := range h.All() {
		least = min(least, p.X().P[slot])
		most = max(most, p.X().P[slot])
	}
	return least, most
}

// Reached reports whether the half has ended on the bound at which a parameter has a value.
func (h *HalfBranch) Reached(slot int, value float64) bool {
	return h.End == EndRange && scalar.Agree(h.Last().X.P[slot], value, arrived)
}

// Ending says how the half ended, unless that was at a bound. It continues a sentence.
func (h *HalfBranch) Ending() string {
	last := h.Last()
	where := last.Setup.Describe(last.X)
	switch h.End {
	case EndRange:
		return ""
	case EndFailed, EndMerged:
		return fmt.Sprintf(", until at %s %v", where, h.Failure)
	case EndPositive:
		return ", until beyond " + where + " a `positive` variable turns negative"
	case EndSteps:
		return ", until the steps ran out at " + where
	case EndClosed:
		return ", round a closed loop, and that value is not on it"
	}
	return fmt.Sprintf(", up to a %s point at %s", h.End, where)
}

// review warns of what the user did not ask for: less accuracy, a failure, or an end for want of steps.
func (h *HalfBranch) review(ctx context.Context, o Options) {
	setup := h.Segments[0].Setup
	var blurred *Solution
	worst := 0.0
	for on, p := range h.All() {
		worst = max(worst, p.Solution.Tol)
		if blurred == nil && p.Solution.Tol > on.Tol && !p.Coarse {
			blurred = p.Solution
		}
	}
	if blurred != nil {
		report.Warn(ctx, "from %s on, rounding limits the accuracy of the curve, at worst to %.0e; each point has its own in .tol",
			setup.Describe(blurred.X), worst)
	}
	remedy := ""
	if reviewer, has := setup.Formulation.(Reviewer); has {
		remedy = reviewer.Review(ctx, h)
	}
	numerical := errors.Is(h.Failure, arclength.ErrDiverged) || errors.Is(h.Failure, arclength.ErrSharp) || errors.Is(h.Failure, dense.ErrSingular)
	if remedy == "" && numerical {
		remedy = "It may end there, or the equations be singular; a narrower `range` or another `tol` may help."
	}
	where := setup.Describe(h.Last().X)
	switch {
	case h.End == EndFailed:
		report.Warn(ctx, "the branch could not be continued beyond %s: %v. %s", where, h.Failure, strings.TrimSpace(remedy+" It keeps what was computed"))
	case h.End == EndSteps && o.MaxSteps == 0:
		report.Warn(ctx, "the branch stops after %d steps, at %s; bound it in `range`, or raise `max_steps`", defaultMaxSteps, where)
	}
}
