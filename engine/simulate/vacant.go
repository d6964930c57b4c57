package simulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// Where a variable is zero but could grow, rounding errors grow in its place, and fill the box or
// blow up by t = 35/rate. If logarithms cannot be taken, such values are put back to zero every few
// e-folding times. A cut-off at ε slows a pulled front by π²/(2 ln²ε) of its speed (Brunet and
// Derrida 1997), which is half a per cent at most. Where zero is stable nothing is done.

const (
	vacantShare = 0.05 // of the grid: a smaller region is soon filled by diffusion
	// Between two clearings rounding grows about fivefold, and so stays well below the cut-off, lost.
	foldingsPerClearing = 1.5
	// noticeable is the number of e-folding times in which rounding grows to 1e-10.
	noticeable = 13.8
	// A jump's ringing leaves errors far from it. They are cleared, at a higher cut-off, during the
	// first e-folding times, when a front does not yet depend on its far tail.
	ringingCutOff, ringingFoldings = 1e-8, 4
	// What a variable that must stay positive has below 0 is error, and there is as much above. The
	// cut-off is at least so many times that, but no higher than that for ringing.
	errorCutOff = 3
	// The corner at the edge of a porous medium rings all the time. Its front has no tail, and bears
	// a far higher cut-off.
	cornerCutOff = 0.01
)

// vacancy is a variable that has an empty region.
type vacancy struct {
	variable       int
	rate, foldings float64 // of a trace there: now, and summed over time
	age            int     // in steps
	rings, corner  bool
	signed         bool // it may be negative
	shallow        bool // its tail falls so slowly that it would set the front's speed
}

// cutOff is the size below which a variable is numerical error.
func (a *vacancy) cutOff(least, most float64) float64 {
	size := lost * max(most, -least)
	if a.rings && a.foldings < ringingFoldings {
		size = ringingCutOff * max(most, -least)
	}
	if a.corner {
		return max(size, min(-errorCutOff*least, cornerCutOff*most))
	} else if a.signed {
		return size
	}
	return max(size, min(-errorCutOff*least, ringingCutOff*most))
}

func countBelow(values []float64, size float64) (count int) {
	for _, x := range values {
		if math.Abs(x) < size {
			count++
		}
	}
	return count
}

func (f *Frame) size(variable int) float64 {
	return max(math.Abs(f.Max(variable)), math.Abs(f.Min(variable)))
}

// hasVacancy reports whether a variable in linear coordinates is 0, to rounding, in a region.
func (r *run) hasVacancy(f *Frame, v int) bool {
	return r.Coordinates == "" && !f.fields[v].Logarithmic && f.emptyShare(v) >= vacantShare
}

// emptyShare is that of the points at which a variable is 0, as it is at the next along each axis. So the
// nodes of a wave do not count, though they fall on the grid.
func (f *Frame) emptyShare(v int) float64 {
	values, size, width := f.fields[v].Values, lost*f.size(v), f.domain.Grid[0]
	empty := func(point int) bool { return math.Abs(values[point%len(values)]) < size }
	count := 0
	for point := range values {
		if empty(point) && empty(point+1) && empty(point+width) {
			count++
		}
	}
	return float64(count) / f.domain.points()
}

// findVacancies looks at the first frame, unless coordinates were asked for.
func (r *run) findVacancies(f *Frame) {
	for v := range f.fields {
		if !r.hasVacancy(f, v) {
			continue
		}
		a := vacancy{variable: v, rate: r.invasionRate(f, v, lost), rings: r.mesh.roughStart, corner: r.clamped[v]}
		a.signed = !r.kept[v]
		if r.Grid != nil {
			tails, _ := r.tails()
			a.rings = max(tails[0], tails[1]) > 1e-7
		}
		_, a.shallow = r.tailSlopes(f, v)
		// One variable alone, with constant coefficients, will never grow where it cannot now.
		if a.rate > 0 || len(f.fields) > 1 || r.model.Uses(expr.T) {
			r.vacancies = append(r.vacancies, a)
		}
	}
}

// matters reports whether rounding errors would grow noticeably in a vacancy during the run.
func (r *run) matters(a vacancy) bool {
	return a.rate > 0 && a.foldings+a.rate*(r.End-r.time) > r.noticeableIn(a)
}

func (r *run) noticeableIn(a vacancy) float64 {
	if a.corner {
		return foldingsPerClearing
	}
	return noticeable
}

func (r *run) vacant(variable int) bool {
	return slices.ContainsFunc(r.vacancies, func(a vacancy) bool { return a.variable == variable })
}

// clearVacancies zeroes what is below the cut-off where it could grow, and forgets the regions that
// have been filled.
func (r *run) clearVacancies(steps int, h float64) error {
	for i := range r.vacancies {
		r.vacancies[i].foldings += r.vacancies[i].rate * float64(steps) * h
		r.vacancies[i].age += steps
	}
	r.uncleared += int64(steps)
	due := int64(stretch)
	if slices.ContainsFunc(r.vacancies, r.matters) {
		due = r.stretchLength(h) / 6 // a short stretch before a frame may wait for the next
	}
	if len(r.vacancies) == 0 || r.uncleared < due {
		return nil
	}
	r.uncleared = 0
	f, err := r.frame()
	if err != nil {
		return err
	}
	kept, cleared := r.vacancies[:0], false
	for _, a := range r.vacancies {
		values, v := f.fields[a.variable].Values, a.variable
		size := a.cutOff(f.least[v], f.most[v])
		empty := countBelow(values, size) > 0
		// At first a jump's ringing may hide the region.
		if r.logarithmic[v] || !empty && (a.foldings > noticeable || a.rate == 0 && a.age > 8*stretch) {
			continue
		}
		if empty {
			a.rate = r.invasionRate(f, v, size/f.size(v))
		}
		kept = append(kept, a)
		if !empty || !r.matters(a) {
			continue
		}
		for i, x := range values {
			if math.Abs(x) < size {
				values[i] = 0
			}
		}
		cleared = true
		if a.foldings > noticeable && !a.corner {
			r.warnOfCutOff(a, size/f.size(v))
		}
	}
	r.vacancies = kept
	if cleared {
		r.stepper.Load(f.arrays())
	}
	return nil
}

func (r *run) warnOfCutOff(a vacancy, share float64) {
	slowing := 100 * math.Pow(math.Pi/math.Log(share), 2) / 2
	effect := fmt.Sprintf("that cuts off a shallow tail, and slows a pulled front by up to %.1f %%", slowing)
	if a.shallow {
		effect = "that cuts off its shallow tail, which sets the speed of its front, so the front will be far too slow"
	}
	r.warn(tooDeep, fmt.Sprintf("%s invades a region where it is zero, "+
		"so values below %.0e of its greatest are kept at zero, "+
		"or rounding errors would grow there; %s: to avoid it, start a `positive` variable above zero and use "+
		"`coordinates` = \"log\"", r.model.Vars[a.variable], share, effect))
}

// invasionRate is the fastest growth of a trace of a variable where it is below some share of its
// greatest value, or 0. The variables that are as small there grow or decay together with it.
func (r *run) invasionRate(f *Frame, variable int, share float64) (rate float64) {
	var last linearization
	for _, point := range f.lowPoints(variable, share) {
		state, at := f.at(point)
		absent := make([]bool, len(state))
		for v, x := range state {
			if math.Abs(x) <= max(share, deep)*f.size(v) {
				state[v], absent[v] = 0, true
			}
		}
		terms, rates, slopes := r.plain.LinearizeAll(append(state, at[:]...))
		l := linearization(slices.Clone(terms))
		for i := range l {
			l[i].Coefficient = slopes[i]
		}
		if len(appendDistinct([]linearization{last}, l)) == 1 {
			continue
		}
		growth := l.growthRate(l.cycleOf(variable, absent), 0, 0)
		if math.Abs(rates[variable]) <= growth*deep*f.size(variable) { // a source would fill the region
			rate, last = max(rate, growth), l
		}
	}
	return rate
}

// lowPoints gives some points, spread over the grid, at which a variable is below a share of its size.
func (f *Frame) lowPoints(variable int, share float64) (points []int) {
	const most = 32
	values, size := f.fields[variable].Values, share*f.size(variable)
	count, seen := countBelow(values, size), 0
	for point, x := range values {
		if math.Abs(x) >= size {
			continue
		}
		taken := float64(len(points))
		if float64(seen) >= (taken+scalar.Scattered(len(points), 0))*float64(count)/most-1 {
			points = append(points, point)
		}
		seen++
	}
	return points
}

// cycleOf lists a variable and those of the marked ones that both drive it and are driven by it.
func (l linearization) cycleOf(variable int, marked []bool) (cycle []int) {
	drives, driven := make([]bool, len(marked)), make([]bool, len(marked))
	drives[variable], driven[variable] = true, true
	for range marked {
		for _, term := range l {
			if term.Coefficient != 0 && marked[term.Var] && marked[term.Equation] {
				drives[term.Var] = drives[term.Var] || drives[term.Equation]
				driven[term.Equation] = driven[term.Equation] || driven[term.Var]
			}
		}
	}
	for v := range marked {
		if drives[v] && driven[v] {
			cycle = append(cycle, v)
		}
	}
	return cycle
}
