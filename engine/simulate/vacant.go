package simulate

import (
	"fmt"
	"math"
	"slices"
)

// Where a variable is zero but could grow, rounding errors grow in its place, and fill the box or
// blow up by t = 35/rate. If logarithms cannot be taken, such values are put back to zero every few
// e-folding times. A cut-off at ε slows a pulled front by π²/(2 ln²ε) of its speed (Brunet and
// Derrida 1997), which is half a per cent at most.

const (
	vacantShare = 0.05 // of the grid: fewer zeros are nodes, not an empty region
	// Between two clearings rounding grows by e², and so stays below the cut-off, lost.
	foldingsPerClearing = 2
	// noticeable is the number of e-folding times in which rounding grows to 1e-10.
	noticeable = 13.8
	// A jump's ringing leaves errors far from it. They are cleared, at a higher cut-off, during the
	// first e-folding times, when a front does not yet depend on its far tail.
	ringingCutOff, ringingFoldings = 1e-8, 4
)

// vacancy is a variable that has an empty region to invade.
type vacancy struct {
	variable    int
	rate, since float64
	rings       bool
}

// cutOff is the size below which a variable is numerical error.
func (a vacancy) cutOff(t, least, most float64) float64 {
	if a.rings && a.rate*(t-a.since) < ringingFoldings {
		return ringingCutOff * max(most, -least)
	}
	return lost * max(most, -least)
}

func countBelow(values []float64, size float64) (count int) {
	for _, x := range values {
		if math.Abs(x) < size {
			count++
		}
	}
	return count
}

// findVacancies looks at the first frame, unless coordinates were asked for.
func (r *run) findVacancies(f *Frame) {
	for v, field := range f.fields {
		if r.Coordinates != "" || field.Logarithmic || float64(countBelow(field.Values, lost*max(f.most[v], -f.least[v]))) < vacantShare*f.domain.points() {
			continue
		}
		if rate := r.invasionRate(f, v); rate*r.duration > noticeable {
			r.vacancies = append(r.vacancies, vacancy{v, rate, r.time, max(r.tail[0], r.tail[1]) > resolved})
		}
	}
}

func (r *run) vacant(variable int) bool {
	return slices.ContainsFunc(r.vacancies, func(a vacancy) bool { return a.variable == variable })
}

// stretchLength is the even number of steps after which checks or a clearing are due.
func (r *run) stretchLength(h float64) int64 {
	steps := float64(stretch)
	for _, a := range r.vacancies {
		steps = min(steps, foldingsPerClearing/(a.rate*h))
	}
	return 2 * max(1, int64(steps/2))
}

// clearVacancies zeroes what is below the cut-off, and forgets the regions that have been filled.
func (r *run) clearVacancies(steps int, h float64) {
	if r.uncleared += int64(steps); len(r.vacancies) == 0 || 2*r.uncleared < r.stretchLength(h) {
		return
	}
	r.uncleared = 0
	r.collect()
	fields, cleared := r.stepper.Values(), false
	r.vacancies = slices.DeleteFunc(r.vacancies, func(a vacancy) bool {
		values, late := fields[a.variable], a.rate*(r.time-a.since) > noticeable
		size := a.cutOff(r.time, slices.Min(values), slices.Max(values))
		if r.logarithmic[a.variable] {
			return true
		} else if countBelow(values, size) == 0 {
			return late // before that, a jump's ringing may hide the region
		}
		for i, x := range values {
			if math.Abs(x) < size {
				values[i] = 0
			}
		}
		if cleared = true; late {
			r.warn(tooDeep, fmt.Sprintf("%s invades a region where it is zero, so values below %g of its greatest are kept at zero, or rounding errors would grow there; "+
				"that cuts off a shallow tail, and slows a pulled front by up to 0.5 %%: to avoid it, start a `positive` variable above zero and use `coordinates` = \"log\"", r.model.Vars[a.variable], lost))
		}
		return false
	})
	if cleared {
		r.stepper.Load(fields)
	}
}
