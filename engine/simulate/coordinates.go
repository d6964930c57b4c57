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

func (r *run) positive(variable int) bool {
	return variable < len(r.model.Positive) && r.model.Positive[variable]
}

func (r *run) positives() []bool {
	marks := make([]bool, len(r.model.Vars))
	copy(marks, r.model.Positive)
	return marks
}

// present marks the positive variables that are not zero everywhere.
func (r *run) present(f *Frame) []bool {
	marks := make([]bool, len(f.fields))
	for v, field := range f.fields {
		marks[v] = r.positive(v) && (field.Logarithmic || f.least[v] != 0 || f.most[v] != 0)
	}
	return marks
}

// firstCoordinates marks the variables to take logarithms of at the start.
func (r *run) firstCoordinates(f *Frame) []bool {
	marks := r.present(f)
	if r.Coordinates == Log {
		return marks
	}
	wanted, possible := false, true
	for v, field := range f.fields {
		if marks[v] && field.Logarithmic {
			wanted = wanted || r.From != nil || f.least[v]-f.most[v] < math.Log(deep) || f.most[v] < math.Log(faint)
		} else if marks[v] {
			possible = possible && f.least[v] > 0
			wanted = wanted || r.Coordinates == "" && possible && f.least[v] < lost*f.most[v] && r.invades(f, v)
		}
	}
	if r.Coordinates == Linear || !wanted || !possible || r.Coordinates == "" && !r.controlled && r.split(marks, nil).Quasilinear() {
		clear(marks)
	}
	return marks
}

// convert returns a frame that stores the logarithms of exactly the marked variables.
func (r *run) convert(f *Frame, logarithmic []bool) (*Frame, error) {
	fields := slices.Clone(f.fields)
	for v, field := range fields {
		switch {
		case field.Logarithmic == logarithmic[v]:
		case field.Logarithmic:
			fields[v] = Field{Values: f.Array(v)}
		case f.least[v] <= 0:
			return nil, fmt.Errorf("log `coordinates` need positive values, but `initial` gives %s = %g at %s: raise it, or use linear `coordinates`",
				r.model.Vars[v], f.least[v], f.domain.describe(slices.Index(field.Values, f.least[v])))
		default:
			fields[v] = Field{f.Array(v), true}
			for i, x := range field.Values {
				fields[v].Values[i] = math.Log(x)
			}
		}
	}
	return NewFrame(f.time, f.domain, fields)
}

// invades reports whether a trace of a variable could grow somewhere in a frame, and fast enough to
// lift a rounding error to 1e-10 during the run.
func (r *run) invades(f *Frame, variable int) bool {
	return r.invasionRate(f, variable)*r.duration > noticeable
}

// invasionRate is the fastest growth of a trace of a variable in a frame, or 0.
func (r *run) invasionRate(f *Frame, variable int) (rate float64) {
	for _, point := range f.landmarks() {
		state, at := f.at(point)
		state[variable] = 0
		for _, term := range r.plain.Linearize(state, at) {
			if term.Equation == variable && term.Jet == (expr.Jet{Var: variable}) && term.Coefficient > rate {
				rate = term.Coefficient
			}
		}
	}
	return rate
}

// watchDepth changes to logarithms while a sinking density still has digits to take them of, and
// warns once it has none. Both take a frame, so while nothing comes of it they are tried less often.
func (r *run) watchDepth() error {
	if len(r.plain.Fluxes) == 0 || r.warned[tooDeep] && r.Coordinates != "" {
		return nil
	}
	sinking, possible, sunk := false, r.Coordinates == "", r.sunk[:0]
	for v := range r.model.Vars {
		if !r.positive(v) || r.logarithmic[v] {
			continue
		}
		least, most := r.stepper.Range(v)
		if least == 0 && most == 0 {
			continue
		}
		sinking, possible = sinking || least < deep*most || most < faint, possible && least > 0
		if (least < lost*most || most < underflowing) && !r.warned[tooDeep] && !r.vacant(v) {
			sunk = append(sunk, v)
		}
	}
	if r.sunk = sunk; len(sunk) == 0 && (!sinking || !possible) {
		return nil
	}
	if r.postponed--; r.postponed >= 0 && r.time < r.End {
		return nil
	}
	r.patience = min(2*r.patience+1, 64)
	r.postponed = r.patience
	f, err := r.frame()
	if err != nil {
		return err
	}
	for _, v := range sunk {
		if r.invades(f, v) {
			r.warn(tooDeep, fmt.Sprintf("by t = %.6g the least value of %s is lost in numerical error, and %[2]s can grow from there: start from positive values and use `coordinates` = \"log\"", r.time, r.model.Vars[v]))
		}
	}
	if !possible || r.time == r.End || !r.controlled && r.split(r.positives(), nil).Quasilinear() {
		return nil
	}
	return r.tryLogarithms(f)
}

// tryLogarithms changes to logarithms if the grid, or a finer one where that is allowed, holds
// them. They are rougher than the densities, and take more memory.
func (r *run) tryLogarithms(linear *Frame) error {
	grid := linear.domain.Grid
	if r.Grid == nil {
		grid = r.finer(grid, [2]bool{true, true}, 2)
	}
	f, err := linear.Resample(grid, r.MaxBytes)
	if err == nil {
		f, err = r.convert(f, r.present(f))
	}
	if err == nil && r.load(f) == nil && max(r.tail[0], r.tail[1]) < tooCoarse {
		r.checkedTail = r.tail
		return nil
	}
	return r.load(linear)
}
