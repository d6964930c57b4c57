package simulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
)

// Ratios of a density's least value to its greatest. Rounding errors in linear coordinates are
// 1e-16 of the greatest, everywhere.
const (
	deep = 1e-9
	lost = 1e-14
)

// ringing is the share of noise, or of a local error, that a Fourier series spreads to points some ten cells away.
const ringing = 0.01

// Greatest values of a density that will soon underflow, and of one that does.
const (
	faint        = 1e-100
	underflowing = 1e-290
)

// declared reports whether the model names a variable as positive.
func (r *run) declared(variable int) bool { return r.model.Positive[variable] }

// positive reports whether a variable is a density: it is declared so, or the equations show that
// it stays positive and that a trace of it matters.
func (r *run) positive(variable int) bool {
	return r.declared(variable) || r.inferred != nil && r.inferred[variable]
}

func (r *run) positives() []bool {
	marks := make([]bool, len(r.model.Vars))
	for v := range marks {
		marks[v] = r.positive(v)
	}
	return marks
}

// inferSigns reads from the equations what becomes of the variables that start nowhere negative.
func (r *run) inferSigns(f *Frame) {
	start := make([]bool, len(f.fields))
	for v := range start {
		// A frame from an earlier run has errors of either sign, and noise is added to what is 0.
		blank := r.Noise > 0 && f.size(v) == 0 && !r.declared(v)
		start[v] = !blank && (f.Min(v) >= 0 || r.From != nil && f.Min(v) > -0.01*f.Max(v))
	}
	r.inferred, r.clamped = make([]bool, len(start)), make([]bool, len(start))
	r.kept = make([]bool, len(start))
	wanted := r.Coordinates == Log && !slices.Contains(r.model.Positive, true)
	for v, sign := range r.plain.Signs(start) {
		r.inferred[v] = sign.Invades && !sign.Fragile && r.Coordinates != Log ||
			sign.Kept && (wanted || f.fields[v].Logarithmic)
		r.kept[v], r.clamped[v] = sign.Kept, sign.Fragile
	}
}

// present marks the densities to take logarithms of: those declared that are not zero everywhere,
// and the others that are above zero.
func (r *run) present(f *Frame) []bool {
	marks := make([]bool, len(f.fields))
	for v, field := range f.fields {
		marks[v] = r.positive(v) && (field.Logarithmic || f.least[v] > 0) || r.declared(v) && f.size(v) != 0
	}
	return marks
}

// suitsLogarithms reports whether the run may by itself take logarithms of the marked variables.
func (r *run) suitsLogarithms(f *Frame, marks []bool) bool {
	if r.Coordinates != "" || r.Boundary == Dirichlet {
		return false
	}
	split := r.split(marks)
	return !split.LosesJump && (r.control.active || r.Step > 0 && !split.Quasilinear()) && r.cancelling(f, marks) < 0
}

// cancelling gives a marked variable whose rate loses its digits where the variable is small, or −1. The rate of
// its logarithm should there be the slope of its own rate at 0, but is rounding error over the variable.
func (r *run) cancelling(f *Frame, marks []bool) int {
	const trace, agreement = 1e-30, 1e-6 // a share of the greatest value, and one of the slope
	for v, marked := range marks {
		if !marked {
			continue
		}
		only := make([]bool, len(marks))
		only[v] = true
		state, at := f.at(slices.Index(f.fields[v].Values, f.least[v]))
		evaluate := func(split *expr.Split, value float64) (rate, slope float64) {
			state[v] = value
			terms, rates, slopes := split.LinearizeAll(append(state, at[:]...))
			own := slices.IndexFunc(terms, func(t expr.LinearTerm) bool { return t.Equation == v && t.Jet == expr.Jet{Var: v} })
			if own < 0 {
				return rates[v], 0
			}
			return rates[v], slopes[own]
		}
		source, slope := evaluate(r.plain, 0)
		_, nearby := evaluate(r.plain, trace*f.size(v))
		growth, _ := evaluate(r.split(only), math.Log(trace*f.size(v)))
		allowed := agreement * math.Abs(slope)
		if source == 0 && slope != 0 && math.Abs(nearby-slope) <= allowed && math.Abs(growth-slope) > allowed {
			return v
		}
	}
	return -1
}

// warnOfCancelling tells of such a variable, if it is small enough for that to matter.
func (r *run) warnOfCancelling(f *Frame, marks []bool) {
	v := r.cancelling(f, marks)
	if v >= 0 && f.Min(v) < deep*f.Max(v) {
		r.warn(cancellation, fmt.Sprintf("the rate of %s loses its digits where %[1]s is small, as math.log(1 + %[1]s) does, "+
			"so log `coordinates` cannot follow its tail: write the rate as %[1]s times a factor", r.model.Vars[v]))
	}
}

// firstCoordinates marks the variables to take logarithms of at the start.
func (r *run) firstCoordinates(f *Frame) []bool {
	marks := r.present(f)
	if r.Coordinates == Log {
		r.warnOfCancelling(f, marks)
		return marks
	}
	wanted, possible := false, true
	for v, field := range f.fields {
		switch {
		case !r.positive(v):
		case field.Logarithmic:
			wanted = wanted || r.From != nil || f.least[v]-f.most[v] < math.Log(r.deepAtStart()) || f.most[v] < math.Log(faint)
		case r.tailNeedsLogarithms(f, v), r.ringingDrowns(f, v):
			marks[v], wanted = true, true
		case marks[v]:
			possible = possible && f.least[v] > 0
		}
	}
	if wanted && r.Coordinates == "" {
		r.warnOfCancelling(f, marks)
	}
	if !wanted || !possible || !r.suitsLogarithms(f, marks) {
		clear(marks)
	}
	return marks
}

// deep is the ratio below which a density needs logarithms: the usual one, or what the errors of a loose `tol` reach.
func (r *run) deep() float64 {
	if r.control.ownTolerance {
		return deep
	}
	return max(deep, ringing*r.Tolerance)
}

// deepAtStart counts the noise too.
func (r *run) deepAtStart() float64 { return max(r.deep(), ringing*r.Noise) }

// ringingDrowns reports whether noise or a loose `tol` would reach the least values of a density, where it can grow.
func (r *run) ringingDrowns(f *Frame, v int) bool {
	reach := r.deepAtStart()
	if reach <= deep || len(r.plain.Fluxes) == 0 {
		return false
	}
	shallow := f.least[v] >= lost*f.most[v] // a deeper tail may be too steep for logarithms
	return shallow && f.least[v] > 0 && f.least[v] < reach*f.most[v] && r.mayInvade(f, v)
}

// tailNeedsLogarithms reports whether a density reaches below rounding where it can grow, in a way
// that logarithms can follow. A steep tail makes them dear and matters little, so unless the density
// is declared it must be at most so many times as steep as the tail of a pulled front.
func (r *run) tailNeedsLogarithms(f *Frame, v int) bool {
	if f.least[v] < 0 || f.least[v] >= lost*f.most[v] || len(r.plain.Fluxes) == 0 {
		return false
	}
	if r.declared(v) && f.least[v] > 0 {
		return r.mayInvade(f, v)
	}
	rate := r.invasionRate(f, v, lost)
	if rate*r.duration <= noticeable {
		return false
	}
	steepest, shallow := r.tailSlopes(f, v)
	if f.least[v] > 0 {
		return shallow || steepest <= []float64{8, 2}[len(r.Size)-1]
	}
	// Zeros that come from underflow are raised to a floor, if that cannot grow into view.
	underflows := slices.ContainsFunc(f.fields[v].Values, func(x float64) bool { return x > 0 && x < underflowing })
	return shallow && underflows && rate*r.duration < math.Log(lost*f.most[v]/underflowing)
}

// tailSlopes measures the logarithm of a variable's size where that is below rounding, but not 0. It gives
// the greatest slope, in units of √(rate/D), which is that of a pulled front; and whether a part of
// the tail is shallower than that, and so would run ahead of such a front.
func (r *run) tailSlopes(f *Frame, v int) (steepest float64, shallow bool) {
	const leastShare = 0.01
	values, shape := f.fields[v].Values, f.domain.shape()
	rate, gentle := r.invasionRate(f, v, lost), 0
	if rate == 0 {
		return 0, false
	}
	diffusivity := r.scalesOf(f).size(v, along(0, 2))
	for point, x := range values {
		if x == 0 || math.Abs(x) >= 100*lost*f.size(v) {
			continue
		}
		squares := 0.0
		for axis, length := range r.Size {
			stride, largest := []int{1, shape[0]}[axis], 0.0
			for _, side := range []int{-1, 1} {
				i := point/stride%shape[axis] + side
				if i >= 0 && i < shape[axis] && values[point+side*stride]/x > 0 {
					largest = max(largest, math.Abs(math.Log(values[point+side*stride]/x)))
				}
			}
			squares += math.Pow(largest*float64(shape[axis])/length, 2)
		}
		slope := math.Sqrt(squares * diffusivity / rate)
		steepest = max(steepest, slope)
		if slope < 1 {
			gentle++
		}
	}
	return steepest, float64(gentle) >= leastShare*f.domain.points()
}

// convert returns a frame that stores the logarithms of exactly the marked variables.
func (r *run) convert(f *Frame, logarithmic []bool) (*Frame, error) {
	fields := slices.Clone(f.fields)
	for v, field := range fields {
		floor := 0.0
		if f.least[v] == 0 && r.Coordinates == "" {
			floor = underflowing
		}
		switch {
		case field.Logarithmic == logarithmic[v]:
		case field.Logarithmic:
			fields[v] = Field{Values: f.Array(v)}
		case f.least[v]+floor <= 0:
			return nil, fmt.Errorf("log `coordinates` need positive values, but `initial` gives %s = %g at %s: "+
				"raise it, or use linear `coordinates`",
				r.model.Vars[v], f.least[v], f.domain.describe(slices.Index(field.Values, f.least[v])))
		default:
			fields[v] = Field{f.Array(v), true}
			for i, x := range field.Values {
				fields[v].Values[i] = math.Log(x + floor)
			}
		}
	}
	return NewFrame(f.time, f.domain, fields)
}

// mayInvade reports whether a trace of a variable could grow anywhere in a frame, and fast enough to
// lift a rounding error to 1e-10 during the run.
func (r *run) mayInvade(f *Frame, variable int) bool {
	const others = 64
	for _, point := range f.landmarks(others) {
		state, at := f.at(point)
		state[variable] = 0
		for _, term := range r.plain.Linearize(state, at) {
			if term.Equation == variable && term.Jet == (expr.Jet{Var: variable}) &&
				term.Coefficient*r.duration > noticeable {
				return true
			}
		}
	}
	return false
}
