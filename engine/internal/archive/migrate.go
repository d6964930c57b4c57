package archive

import (
	"slices"

	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/space"
)

// Version 1 of the format has slots for the conserved quantities that its writer saw. That missed some laws,
// and gave the others any weights. So those slots are made anew, from the solutions themselves.

// countLaws finds for how many laws a record has slots: in version 1, from where they end.
func (r *Reader) countLaws(solutions []storedSolution) {
	if r.stored.Laws != nil {
		r.laws = *r.stored.Laws
		Require(r.laws >= 0 && r.laws <= len(r.model.Vars), "the count of conserved quantities")
		r.migrates = r.laws != len(r.model.Conserved())
		return
	}
	var ends []int
	for _, s := range solutions {
		if !item(r.formulations, s.Formulation).System().Unbounded { // a model with laws had no such solutions
			ends = append(ends, s.X.P[1])
		}
	}
	for _, c := range r.stored.Conditions {
		if c.ReferenceSlot != 0 && ends != nil {
			ends = append(ends, c.ReferenceSlot)
		}
	}
	if ends != nil {
		r.laws = max(slices.Min(ends)-r.model.Mean(0), 0) / 2
	}
	r.migrates = r.laws > 0 || len(r.model.Conserved()) > 0
}

// migratedSlot gives the place of a slot that follows those of the laws.
func (r *Reader) migratedSlot(slot int) int { return slot + r.model.Width() - r.model.Mean(r.laws) }

// slots reads parameters and slots, with a filling for those of the laws if they are migrated.
func (r *Reader) slots(s Span, filling float64) []float64 {
	p := r.Finite(s, -1)
	if !r.migrates {
		return p
	}
	first, last := r.model.Mean(0), r.model.Mean(r.laws)
	Require(len(p) >= last, "a solution")
	return slices.Concat(p[:first], slices.Repeat([]float64{filling}, r.model.Width()-first), p[last:])
}

// state reads the unknowns of a solution.
func (r *Reader) state(s storedVector, f cont.Formulation) *space.Vector {
	x := r.vector(s, f)
	if r.migrates {
		f.System().KeepMeans(x)
	}
	return x
}
