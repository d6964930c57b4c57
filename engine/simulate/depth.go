package simulate

import (
	"fmt"
	"math"
)

// The watch on densities that sink towards rounding during a run.

// depthWatch is the state of that watch.
type depthWatch struct {
	postponed, patience int // checks until a frame is examined again, and between such
	invading            []bool
}

// watchDepth changes to logarithms while a sinking density still has digits to take them of, and
// warns once it has none. Both take a frame, so while nothing comes of it they are tried less often.
func (r *run) watchDepth() error {
	if len(r.plain.Fluxes) == 0 || r.Boundary == Dirichlet || r.warned[tooDeep] && r.Coordinates != "" {
		return nil
	}
	w := &r.depth
	if !r.measureDepth() {
		w.postponed, w.patience = 0, w.patience/2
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
	approaching, sinking, possible := false, false, r.time < r.End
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
			sinking = sinking || least < r.deep()*most || most < faint
			possible = possible && least > 0
		}
		approaching = approaching || w.invading[v] && least > r.deep()*most
	}
	if approaching && !sinking { // it must not sink out of reach between two looks
		w.postponed, w.patience = 0, 0
	}
	if !sinking || !possible || !r.suitsLogarithms(f, r.present(f)) {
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
		threshold := max(sinkingDepth, r.deep())
		if r.declared(v) {
			threshold = r.deep()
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
	factors := [][]float64{{2, 4, 8}, {2, 3}}[len(r.Size)-1]
	if r.Grid != nil {
		factors = []float64{1}
	}
	for _, factor := range factors {
		f, err := linear.Resample(r.finer(linear.domain.Grid, [2]float64{factor, factor}), r.MaxBytes)
		if err == nil {
			f, err = r.convert(f, r.present(linear))
		}
		if err != nil || r.load(f) != nil {
			break
		}
		tails, _ := r.tails()
		if max(tails[0], tails[1]) < tooCoarse {
			r.mesh.checkedTails, r.mesh.depth = tails, 0
			r.inheritErrors()
			return nil
		}
	}
	return r.load(linear)
}
