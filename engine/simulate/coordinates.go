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

// Greatest values of a density that will soon underflow, and of one that does.
const (
	faint        = 1e-100
	underflowing = 1e-290
)

// depthWatch is the state of the watch on sinking densities.
type depthWatch struct {
	postponed, patience int // checks until a frame is examined again, and between such
	invading            []bool
}

// declared reports whether the model names a variable as positive.
func (r *run) declared(variable int) bool {
	return variable < len(r.model.Positive) && r.model.Positive[variable]
}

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
func (r *run) suitsLogarithms(marks []bool) bool {
	if r.Coordinates != "" || r.Boundary == Dirichlet {
		return false
	}
	split := r.split(marks)
	return !split.LosesJump && (r.control.active || r.Step > 0 && !split.Quasilinear())
}

// firstCoordinates marks the variables to take logarithms of at the start.
func (r *run) firstCoordinates(f *Frame) []bool {
	marks := r.present(f)
	if r.Coordinates == Log {
		return marks
	}
	wanted, possible := false, true
	for v, field := range f.fields {
		switch {
		case !r.positive(v):
		case field.Logarithmic:
			wanted = wanted || r.From != nil || f.least[v]-f.most[v] < math.Log(deep) || f.most[v] < math.Log(faint)
		case r.tailNeedsLogarithms(f, v):
			marks[v], wanted = true, true
		case marks[v]:
			possible = possible && f.least[v] > 0
		}
	}
	if !wanted || !possible || !r.suitsLogarithms(marks) {
		clear(marks)
	}
	return marks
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

// tailSlopes measures the logarithm of a density where that is below rounding, but not 0. It gives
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
		if !(x > 0 && x < 100*lost*f.most[v]) {
			continue
		}
		squares := 0.0
		for axis, length := range r.Size {
			stride, largest := []int{1, shape[0]}[axis], 0.0
			for _, side := range []int{-1, 1} {
				i := point/stride%shape[axis] + side
				if i >= 0 && i < shape[axis] && values[point+side*stride] > 0 {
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

// watchDepth changes to logarithms while a sinking density still has digits to take them of, and
// warns once it has none. Both take a frame, so while nothing comes of it they are tried less often.
func (r *run) watchDepth() error {
	if len(r.plain.Fluxes) == 0 || r.Boundary == Dirichlet || r.warned[tooDeep] && r.Coordinates != "" {
		return nil
	}
	w := &r.depth
	if !r.measureDepth() {
		return nil
	}
	w.postponed--
	if w.postponed >= 0 && r.time < r.End {
		return nil
	}
	w.patience = min(2*w.patience+1, 64)
	w.postponed = w.patience
	f, err := r.frame()
	if err != nil {
		return err
	}
	sinking, possible := false, r.time < r.End
	for v, field := range f.fields {
		if !r.positive(v) || field.Logarithmic || f.size(v) == 0 {
			continue
		}
		least, most := f.least[v], f.most[v]
		low := max(sinkingDepth, 2*math.Abs(least)/f.size(v))
		w.invading[v] = least < sinkingDepth*most && r.invasionRate(f, v, low)*r.duration > noticeable
		if (w.invading[v] || most < underflowing && r.mayInvade(f, v)) && r.sunk(v, least, most) {
			r.warn(tooDeep, fmt.Sprintf("by t = %.6g the least value of %s is lost in numerical error, and %[2]s can grow "+
				"from there: start from positive values and use `coordinates` = \"log\"", r.time, r.model.Vars[v]))
		}
		if r.declared(v) || w.invading[v] && least > 0 || most < faint && least > 0 {
			sinking = sinking || least < deep*most || most < faint
			possible = possible && least > 0
		}
		if w.invading[v] && least > deep*most {
			w.postponed, w.patience = 0, 0 // it must not sink out of reach between two looks
		}
	}
	if !sinking || !possible || !r.suitsLogarithms(r.present(f)) {
		return nil
	}
	return r.tryLogarithms(f)
}

// sinkingDepth is the ratio below which a density that is not declared is examined for growth.
const sinkingDepth = 1e-5

func (r *run) sunk(variable int, least, most float64) bool {
	return (least < lost*most || most < underflowing) && !r.warned[tooDeep] && !r.vacant(variable)
}

// measureDepth tells the grid how deep the densities in linear coordinates are, and reports whether
// one needs a closer look.
func (r *run) measureDepth() (suspect bool) {
	r.mesh.depth = 0
	note := func(depth float64) {
		if r.mesh.depth == 0 || depth < r.mesh.depth {
			r.mesh.depth = depth
		}
	}
	for _, a := range r.vacancies {
		if r.matters(a) && !a.corner {
			note(vacantDepth)
		}
	}
	for v := range r.model.Vars {
		if !r.positive(v) || r.logarithmic[v] || r.vacant(v) {
			continue
		}
		least, most := r.stepper.Range(v)
		if least == 0 && most == 0 {
			continue
		}
		threshold := sinkingDepth
		if r.declared(v) {
			threshold = deep
		}
		possible := r.Coordinates == "" && least > 0
		suspect = suspect || possible && (least < threshold*most || most < faint) || r.sunk(v, least, most)
		if possible && (r.declared(v) || r.depth.invading[v]) {
			note(max(least/most, deep))
		}
	}
	return suspect
}

// vacantDepth is the accuracy that keeps errors far from a front below the cut-off.
const vacantDepth = 1e-12

// tryLogarithms changes to logarithms if the grid, or a finer one where that is allowed, holds
// them. They are rougher than the densities, and take more memory.
func (r *run) tryLogarithms(linear *Frame) error {
	grid := linear.domain.Grid
	if r.Grid == nil {
		grid = r.finer(grid, [2]float64{2, 2})
	}
	f, err := linear.Resample(grid, r.MaxBytes)
	if err == nil {
		f, err = r.convert(f, r.present(linear))
	}
	if err != nil || r.load(f) != nil {
		return r.load(linear)
	}
	tails, _ := r.tails()
	if max(tails[0], tails[1]) >= tooCoarse {
		return r.load(linear)
	}
	r.mesh.checkedTails, r.mesh.depth = tails, 0
	r.inheritErrors()
	return nil
}
