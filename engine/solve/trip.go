package solve

import (
	"fmt"
	"math"
)

// Why a branch ends, other than at a special point.
const (
	endStart       = "start"
	endRange       = "range"
	endClosed      = "closed"
	endSteps       = "steps"
	endStopped     = "stopped"
	endInterrupted = "interrupted"
	endFailed      = "failed"
	endPositive    = "positive" // beyond, a positive variable would be negative
	endMerged      = "merged"   // the peak of the spectrum that is tracked has joined the one at the origin
)

// leg is a part of a branch along one course. The next leg begins where it ends.
type leg struct {
	*course
	stations []*station
}

// trip is a branch from its start in one direction.
type trip struct {
	legs    []leg
	end     string
	failure error
}

func (t *trip) last() *Solution {
	stations := t.legs[len(t.legs)-1].stations
	return stations[len(stations)-1].Solution
}

// extent gives the least and the greatest value of a parameter on the trip.
func (t *trip) extent(slot int) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for _, leg := range t.legs {
		for _, s := range leg.stations {
			least, most = min(least, s.x.P[slot]), max(most, s.x.P[slot])
		}
	}
	return least, most
}

// blur gives the first solution that misses the tolerance, if any does, and the worst accuracy.
func (t *trip) blur() (first *Solution, worst float64) {
	for _, leg := range t.legs {
		for _, s := range leg.stations {
			if worst = max(worst, s.tol); first == nil && s.tol > leg.tol && s.label != Instability {
				first = s.Solution
			}
		}
	}
	return first, worst
}

// unresolved gives the first orbit that is too stiff for its multipliers to be known, if any is.
func (t *trip) unresolved() *Solution {
	for _, leg := range t.legs {
		for _, s := range leg.stations {
			if f, known := s.floquet.known(); known && f.canard && f.vague() {
				return s.Solution
			}
		}
	}
	return nil
}

// ending says how a trip ended, unless that was at a bound.
func (t *trip) ending() string {
	last := t.last()
	where := last.describe(last.x, last.course.moving)
	switch t.end {
	case endRange:
		return ""
	case endFailed, endMerged:
		return fmt.Sprintf(", until at %s %v", where, t.failure)
	case endPositive:
		return ", until beyond " + where + " a `positive` variable turns negative"
	case endSteps:
		return ", until the steps ran out at " + where
	case endClosed:
		return ", round a closed loop, and that value is not on it"
	}
	return fmt.Sprintf(", up to a %s point at %s", t.end, where)
}
