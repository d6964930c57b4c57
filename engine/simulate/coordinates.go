package simulate

import (
	"fmt"
	"math"
	"slices"
)

// Ratios of a density's least value to its greatest. Rounding errors in linear coordinates are
// 1e-16 of the greatest, everywhere.
const (
	deep = 1e-8
	lost = 1e-14
)

func (r *run) positive(variable int) bool {
	return variable < len(r.model.Positive) && r.model.Positive[variable]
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
		}
	}
	if r.Coordinates == Linear || !wanted || !possible {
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

// faint is a density that will soon underflow.
const faint = 1e-200

// watchDepth changes to logarithms while a sinking density still has digits to take them of, or
// warns once it has none.
func (r *run) watchDepth() error {
	sinking, possible := false, true
	for v := range r.model.Vars {
		if !r.positive(v) || r.logarithmic[v] || r.warned[tooDeep] {
			continue
		}
		least, most := r.stepper.Range(v)
		if least == 0 && most == 0 {
			continue
		}
		sinking, possible = sinking || least < deep*most || most < faint, possible && least > 0
		if least < lost*most {
			r.warn(tooDeep, fmt.Sprintf("at t = %.6g the least value of %s is lost in the errors of its greatest; if %[2]s can grow from there, those errors decide when: start from positive values and use `coordinates` = \"log\"", r.time, r.model.Vars[v]))
		}
	}
	if !sinking || !possible || r.Coordinates != "" || r.triedLogarithms || len(r.plain.Fluxes) == 0 {
		return nil
	}
	r.triedLogarithms = true
	linear, err := r.frame()
	if err != nil {
		return err
	}
	logarithms, err := r.convert(linear, r.present(linear))
	if err == nil && r.load(logarithms) == nil && max(r.tail[0], r.tail[1]) < tooCoarse {
		return nil
	}
	return r.load(linear) // the logarithms are too rough for this grid, or too large for the memory
}
