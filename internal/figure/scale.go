package figure

import (
	"fmt"
	"math"
)

// A scale maps the values of one axis to fractions of its length.
type scale struct {
	from, to float64 // the ends, as decimal logarithms if log
	log      bool
	fitted   bool // the ends came from the data, so they may move
}

// farAway bounds fractions, so that clipping neither overflows nor loses the
// digits that show.
const farAway = 1e9

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func clamp(v, lo, hi float64) float64 { return max(lo, min(v, hi)) }

// shows reports whether v has a place on the axis or its extension.
func (s scale) shows(v float64) bool { return finite(v) && (!s.log || v > 0) }

// halfSpan is finite even from −1e308 to 1e308.
func (s scale) halfSpan() float64 { return s.to/2 - s.from/2 }

func (s scale) fraction(v float64) float64 {
	if s.log {
		v = log10(max(v, 0))
	}
	return clamp((v/2-s.from/2)/s.halfSpan(), -farAway, farAway)
}

// log10 is right for subnormal numbers too, which math.Log10 is not on amd64.
func log10(v float64) float64 {
	if v < 1e-300 {
		return math.Log10(v*1e100) - 100
	}
	return math.Log10(v)
}

// ends returns the values at the start and the end of the axis.
func (s scale) ends() (from, to float64) {
	if s.log {
		power := func(e float64) float64 { return clamp(math.Pow(10, e), math.SmallestNonzeroFloat64, math.MaxFloat64) }
		return power(s.from), power(s.to)
	}
	return s.from, s.to
}

// resolvable reports whether there are enough numbers between the ends for ticks.
func (s scale) resolvable() bool {
	size := max(math.Abs(s.from), math.Abs(s.to))
	if s.log {
		size = max(size, 1)
	}
	return math.Abs(s.halfSpan()) > max(size*1e-14, 1e-305)
}

// widened moves each end of an ascending scale outwards.
func (s scale) widened(by float64) scale {
	s.from = max(s.from-by, -math.MaxFloat64)
	s.to = min(s.to+by, math.MaxFloat64)
	return s
}

// An extent collects the values along one axis.
type extent struct {
	scale
	lo, hi  float64
	skipped bool // a finite value was not positive on a logarithmic axis
}

func newExtent(a Axis) extent {
	return extent{scale: scale{log: a.Log}, lo: math.Inf(1), hi: math.Inf(-1)}
}

// fix takes the ends from the axis's own range, if it has one.
func (e *extent) fix(a Axis, name string) error {
	if a.Range == nil {
		e.fitted = true
		return nil
	}
	e.from, e.to = a.Range[0], a.Range[1]
	if !finite(e.from) || !finite(e.to) {
		return fmt.Errorf("the %s range %v is not finite: give two numbers, or no range to fit the data", name, *a.Range)
	}
	if e.log {
		if e.from <= 0 || e.to <= 0 {
			return fmt.Errorf("the %s range %v does not suit a logarithmic axis: give two positive numbers", name, *a.Range)
		}
		e.from, e.to = log10(e.from), log10(e.to)
	}
	if !e.resolvable() {
		return fmt.Errorf("the ends of the %s range %v are too close: give a wider range", name, *a.Range)
	}
	return nil
}

func (e *extent) add(v float64) { e.lo, e.hi = min(e.lo, v), max(e.hi, v) }

func (e *extent) admits(v float64) bool {
	e.skipped = e.skipped || finite(v) && !e.shows(v)
	return e.shows(v)
}

func (e *extent) covers(v float64) bool { return e.fitted || within(e.fraction(v), -1e-9, 1+1e-9) }

// fit returns the scale, with margin as a fraction of the data's span.
func (e *extent) fit(name string, margin float64) (scale, error) {
	s := e.scale
	switch {
	case !s.fitted:
		return s, nil
	case e.lo > e.hi && e.skipped:
		return s, fmt.Errorf("the logarithmic %s axis has no positive value to show: use a linear axis or plot absolute values", name)
	case e.lo > e.hi:
		s.from, s.to = 0, 1
		return s, nil
	case s.log:
		s.from, s.to = log10(e.lo), log10(e.hi)
	default:
		s.from, s.to = e.lo, e.hi
	}
	switch {
	case s.resolvable():
		return s.widened(2 * margin * s.halfSpan()), nil
	case s.log || math.Abs(s.from) < 1e-303:
		return s.widened(1), nil
	}
	return s.widened(math.Abs(s.from) / 10), nil
}

// scales returns the axes of f. An axis without a range fits the data that lie
// within the range of the other.
func (f Figure) scales() (sx, sy scale, err error) {
	ex, ey := newExtent(f.X), newExtent(f.Y)
	if err := ex.fix(f.X, "x"); err != nil {
		return sx, sy, err
	}
	if err := ey.fix(f.Y, "y"); err != nil {
		return sx, sy, err
	}
	include := func(x, y float64) {
		okX, okY := ex.admits(x), ey.admits(y)
		if okX && okY && ex.covers(x) && ey.covers(y) {
			ex.add(x)
			ey.add(y)
		}
	}
	margin := 0.04
	for _, l := range f.Layers {
		for _, line := range l.Lines {
			for i := range line.X {
				include(line.X[i], line.Y[i])
				if i > 0 && ex.fitted != ey.fitted {
					ey.addCrossings(ex.scale, line.X[i-1:], line.Y[i-1:])
					ex.addCrossings(ey.scale, line.Y[i-1:], line.X[i-1:])
				}
			}
		}
		for _, r := range l.Regions {
			for i := range r.X {
				include(r.X[i], r.Y[i])
			}
		}
		if im := l.Image; im != nil {
			ex.addImage(im.X)
			ey.addImage(im.Y)
		}
		for _, m := range l.Marks {
			include(m.X, m.Y)
			margin = max(margin, m.Size/240) // room for large symbols in axes of ordinary size
		}
	}
	if f.image() != nil {
		margin = 0
	}
	if sx, err = ex.fit("x", margin); err != nil {
		return sx, sy, err
	}
	sy, err = ey.fit("y", margin)
	if f.image() != nil { // it fills the frame
		sx.fitted, sy.fitted = false, false
	}
	return sx, sy, err
}

func (e *extent) addImage(g Grid) {
	for _, v := range append([]float64{g.From, g.To}, g.Places...) {
		if e.admits(v) {
			e.add(v)
		}
	}
}

// addCrossings adds the values v at which the segment from (u[0], v[0]) to
// (u[1], v[1]) meets the ends of the other, fixed, axis. A narrow range may
// hold no sample at all.
func (e *extent) addCrossings(other scale, u, v []float64) {
	if other.fitted || !other.shows(u[0]) || !other.shows(u[1]) || !e.shows(v[0]) || !e.shows(v[1]) {
		return
	}
	a, b := other.fraction(u[0]), other.fraction(u[1])
	for _, end := range [...]float64{0, 1} {
		switch t := (end - a) / (b - a); {
		case !within(t, 0, 1):
		case e.log:
			e.add(math.Pow(v[0], 1-t) * math.Pow(v[1], t))
		default:
			e.add(v[0]*(1-t) + v[1]*t)
		}
	}
}

// axes place data in a frame.
type axes struct {
	x, y  scale
	frame box
}

func (a axes) shows(x, y float64) bool { return a.x.shows(x) && a.y.shows(y) }

func (a axes) place(x, y float64) point {
	return point{
		a.frame.left + a.x.fraction(x)*a.frame.width(),
		a.frame.bottom - a.y.fraction(y)*a.frame.height(),
	}
}

// equalized gives both axes the same unit, by widening a fitted range or else
// by shrinking the frame.
func (a axes) equalized() axes {
	w, h := a.frame.width(), a.frame.height()
	unitX, unitY := math.Abs(a.x.halfSpan())/w, math.Abs(a.y.halfSpan())/h
	switch {
	case unitX < unitY && a.x.fitted:
		a.x = a.x.widened((unitY - unitX) * w)
	case unitX < unitY:
		a.frame = a.frame.grown(-w*(1-unitX/unitY)/2, 0)
	case a.y.fitted:
		a.y = a.y.widened((unitX - unitY) * h)
	default:
		a.frame = a.frame.grown(0, -h*(1-unitY/unitX)/2)
	}
	return a
}
