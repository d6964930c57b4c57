package explicit

import "github.com/rpslua/rpslua/engine/expr"

// Forcing guides the steps of an ODE past its terms in t.
type Forcing struct {
	terms *Terms
	state []float64
}

// nodesPerStep is the number of gentle pieces that one step may hold. It has at least so many nodes,
// and its error is controlled.
const nodesPerStep = 3

// NewForcing examines the right sides of an ODE.
func NewForcing(rates []*expr.Node, params []float64) *Forcing {
	state := make([]float64, len(rates))
	return &Forcing{New(rates, params, nil, state), state}
}

// Reach gives the end, no later than the one planned, of a step from the state u at t that passes over
// no pulse and no switch.
func (f *Forcing) Reach(u []float64, t, planned float64) float64 {
	copy(f.state, u)
	h := (planned - t) / nodesPerStep
	stride := f.terms.Stride(t, planned, h, [2]float64{})
	if stride.Step < h {
		return min(stride.End, t+nodesPerStep*stride.Step)
	}
	return stride.End
}

// After gives a time just after t if a term switches there, and else t.
func (f *Forcing) After(t float64) float64 {
	if f.terms.Switches(t) {
		return t + 2*Instant(t)
	}
	return t
}

// Incomplete reports whether a search was given up, so that a pulse may have been missed.
func (f *Forcing) Incomplete() bool { return f.terms.Incomplete }
