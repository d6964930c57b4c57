package solve

import "slices"

// Version 1 of the format has slots for the conserved quantities that its writer saw. That missed some laws,
// and gave the others any weights. So those slots are made anew, from the solutions themselves.

// countLaws finds for how many laws a record has slots: in version 1, from where they end.
func (r *restorer) countLaws() {
	if r.Laws != nil {
		r.laws = *r.Laws
		require(r.laws >= 0 && r.laws <= len(r.model.Vars), "the count of conserved quantities")
		r.migrates = r.laws != len(r.model.Conserved())
		return
	}
	var ends []int
	for _, s := range r.Solutions {
		if item(r.Shapes, s.Shape).Kind != Front { // a model with laws had no fronts
			ends = append(ends, s.X.P[1])
		}
	}
	for _, c := range r.Conditions {
		if c.GuideSlot != 0 && ends != nil {
			ends = append(ends, c.GuideSlot)
		}
	}
	if ends != nil {
		r.laws = max(slices.Min(ends)-r.model.Mean(0), 0) / 2
	}
	r.migrates = r.laws > 0 || len(r.model.Conserved()) > 0
}

// slots reads parameters and slots, with a filling for those of the laws if they are migrated.
func (r *restorer) slots(s span, filling float64) []float64 {
	p := r.finite(s, -1)
	if !r.migrates {
		return p
	}
	first, last := r.model.Mean(0), r.model.Mean(r.laws)
	require(len(p) >= last, "a solution")
	return slices.Concat(p[:first], slices.Repeat([]float64{filling}, 2*len(r.model.Conserved())), p[last:])
}

// state reads the unknowns of a solution.
func (r *restorer) state(s storedVector, h *shape) *vector {
	x := r.vector(s, h)
	if r.migrates {
		h.keepMeans(x)
	}
	return x
}
