package explicit

import (
	"math"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/interval"
)

const (
	// slight is the share of a term's impulse in a full step that a feature may have and still be
	// stepped over. It ends the approach to a singular point, such as that of √t.
	slight = 1e-10
	// mostVisits bounds a search. More are needed by a condition that is 0 only through cancellation.
	mostVisits, fewVisits = 1 << 20, 1 << 9
	// stepsNearFeature is the number of shortened steps after which longer ones are tried.
	stepsNearFeature = 8
)

// Instant is the time, near t, within which rounding blurs a switch. The rates are to be evaluated
// so far inside a stretch that begins or ends at one.
func Instant(t float64) float64 { return 0x1p-49*math.Abs(t) + 1e-290 }

// Stride is a stretch of time in which no term switches, and none has a feature shorter than Step.
type Stride struct{ End, Step float64 }

// Switches reports whether a term may jump or have a kink at a time, everywhere at once.
func (terms *Terms) Switches(t float64) bool {
	instant := terms.during(t-2*Instant(t), t+2*Instant(t))
	for _, p := range terms.parts {
		if p.Uses(expr.T) && p.Examine(instant, inTimeAlone).Switches {
			return true
		}
	}
	return false
}

// Stride gives the first stretch of the time between from and to, with steps of at most h. Features
// that move are followed in space down to the given spacing of a grid.
func (terms *Terms) Stride(from, to, h float64, spacing [2]float64) Stride {
	s := search{spacing: spacing, full: h, step: h, most: mostVisits}
	if terms.Incomplete {
		s.most = fewVisits
	}
	for {
		s.end, s.switches, s.visits = to, false, 0
		for _, p := range terms.parts {
			if p.Uses(expr.T) {
				s.part, s.whole = p, terms.during(from+Instant(from), to-Instant(to))
				s.visit(s.whole)
			}
		}
		if s.visits > s.most { // later searches would fail too, so they are kept short
			terms.Incomplete = true
		}
		if s.end == to || s.switches || s.end-from >= s.step/2 {
			return Stride{s.end, s.step}
		}
		s.step = min(s.step, to-from) / 2
		to = min(to, from+stepsNearFeature*s.step)
		if s.step < 16*Instant(from) || s.step < 0x1p-80*h {
			return Stride{to, s.step}
		}
	}
}

// search looks for the first time at which steps of some length could miss something.
type search struct {
	part       *part
	whole      box
	spacing    [2]float64
	full, step float64

	end          float64
	switches     bool
	visits, most int
}

func inTime(f expr.Feature) bool { return f.Axes[expr.T] }

func inTimeAlone(f expr.Feature) bool { return f.Axes[expr.T] && !inSpace(f) && !f.State }

func (s *search) visit(b box) {
	b[expr.T].Hi = min(b[expr.T].Hi, s.end-Instant(s.end))
	duration := b[expr.T].Width()
	if !(duration > 0) || s.visits > s.most {
		return
	}
	s.visits++
	found := s.part.Examine(b, inTime)
	if !found.Steep && !found.Switches {
		return
	}
	s.part.sample(centre(b))
	f := found.Switch
	if found.Switches && inTimeAlone(f) {
		s.visitSwitch(f, b)
		return
	}
	if found.Switches && !inSpace(f) && !found.Steep {
		s.visitStateSwitch(b)
		return
	}
	if found.Range.Width()*duration <= slight*s.part.variation()*s.full {
		return
	}
	if found.Steep {
		f = found.Slope
	}
	axis := blame(s.part.Term, f, b, s.whole)
	if axis != expr.T && b[axis].Width() <= s.spacing[axis]*s.share(f, found.Steep) {
		if !s.fleeting(b, found.Range) {
			return
		}
		axis = expr.T
	}
	if axis != expr.T || duration > s.step*s.share(f, found.Steep) {
		s.visitHalves(b, axis)
	} else if found.Steep || !f.State {
		s.end, s.switches = b[expr.T].Lo, false
	}
}

// fleeting reports whether what varies in a box within one cell is gone a little before and after. A feature
// that only moves is then still within reach, and the means over the cells follow it.
func (s *search) fleeting(b box, within interval.Interval) bool {
	const reach, gone = 2, 0.5 // in cells; and as a share of the range
	around, span := b, b[expr.T]
	for axis, h := range s.spacing {
		around[axis] = interval.Interval{Lo: b[axis].Lo - reach*h, Hi: b[axis].Hi + reach*h}
	}
	for _, t := range []float64{span.Lo - span.Width(), span.Hi + span.Width()} {
		if !(s.part.Examine(lineAt(around, expr.T, t), inTime).Range.Width() < gone*within.Width()) {
			return false
		}
	}
	return true
}

// share is the part of a step, or of a grid's spacing, in which a feature must be gentle. The axes of
// a moving one share its sweep. A jump that moves is averaged over cells, and may cross several.
func (s *search) share(f expr.Feature, steep bool) float64 {
	switch {
	case !inSpace(f):
		return 1 + 1e-9
	case steep:
		return 0.26
	}
	return 0.51
}

func (s *search) visitHalves(b box, axis expr.Axis) {
	lower, upper := halves(b, axis)
	s.visit(lower)
	s.visit(upper)
}

func (s *search) side(f expr.Feature, b box, t float64) bool {
	at := centre(b)
	at[expr.T] = t
	return s.part.Level(f, at) > 0
}

func (s *search) crosses(f expr.Feature, b box) bool {
	return s.side(f, b, b[expr.T].Lo) != s.side(f, b, b[expr.T].Hi)
}

// visitStateSwitch handles a condition that holds a variable. It cannot be placed beforehand, and error
// control finds one switch in a step; but two could undo each other unseen, so the stretch ends between them.
func (s *search) visitStateSwitch(b box) {
	first, found := s.firstSwitch(b)
	if !found {
		return
	}
	b[expr.T].Lo = first + Instant(first)
	second, found := s.firstSwitch(b)
	if found && second-first < 4*s.step {
		s.end, s.switches = (first+second)/2, true
	} else if found {
		s.visit(b)
	}
}

// firstSwitch bisects for the first time in a box at which a term may switch.
func (s *search) firstSwitch(b box) (t float64, found bool) {
	s.visits++
	span := b[expr.T]
	if !(span.Width() > 0) || s.visits > s.most || !s.part.Examine(b, inTime).Switches {
		return 0, false
	} else if span.Width() <= Instant(span.Magnitude()) {
		return span.Hi, true
	}
	lower, upper := halves(b, expr.T)
	t, found = s.firstSwitch(lower)
	if found {
		return t, true
	}
	return s.firstSwitch(upper)
}

// visitSwitch ends the stretch at a switch in time alone, and goes on to search what comes before.
func (s *search) visitSwitch(f expr.Feature, b box) {
	span := b[expr.T]
	if !s.crosses(f, b) {
		if span.Width() > Instant(span.Magnitude()) {
			s.visitHalves(b, expr.T)
		}
		return
	}
	first := s.side(f, b, span.Lo)
	for span.Lo < span.Mid() && span.Mid() < span.Hi {
		if s.side(f, b, span.Mid()) == first {
			span = interval.Between(span.Mid(), span.Hi)
		} else {
			span = interval.Between(span.Lo, span.Mid())
		}
	}
	s.end, s.switches = span.Lo, true
	s.visit(b)
}
