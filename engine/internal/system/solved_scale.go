package system

import (
	"slices"

	"github.com/rpslua/rpslua/engine/model"
)

// A parameter that is solved for is fixed by the conditions, and only as finely as their rounding allows. Its
// own value, and the equations that it enters, may suggest a far smaller scale.

// solvesFor reports such a parameter.
func (s *System) solvesFor(p int) bool { return s.Settable(p) && slices.Contains(s.Unknown, p) }

// floorAtZero is for a parameter that is solved for, and whose effect is all but lost in some row. It and the
// variables that it alone drives then measure only each other, though no condition may fix them that finely. So its
// floor is taken where they are all 0. It is unknown j of the sensitivity.
func (s *System) floorAtZero(a *sensitivity, x *Vector, free []int, j int, sizes []float64) float64 {
	response, p := a.response(j, sizes[j]), free[j-a.variables]
	if !a.lostSomewhere(response, sizes) {
		return 0
	}
	zero := x.Zeroed(func(v int) bool { return s.Form.Roles[v] == model.Plain && sizes[v] <= responseFactor*response[v] })
	zero.P[p] = 0
	return floorShare * s.NaturalScale(zero, []int{p}, nil).P[p]
}

// Widened is for equations that seem singular. It raises the scale of each parameter that is solved for to a share of
// the size at which it would change even the largest variable that it drives, if it was far less. The variables get
// at least the scales to which it then drives them.
func (s *System) Widened(x *Vector, free []int, scale Scale) (wide Scale, raised bool) {
	if !slices.ContainsFunc(free, s.solvesFor) {
		return scale, false
	}
	a, wide := s.sensitivityAt(x, free), scale.Clone()
	for j, p := range free {
		if a == nil || !s.solvesFor(p) {
			continue
		}
		responses, influential := a.response(a.variables+j, 1)[:a.variables], 0.0
		for v, response := range responses {
			if response > 0 {
				influential = max(influential, scale.Var[v]/response)
			}
		}
		if scale.P[p] >= floorShare*influential {
			continue
		}
		wide.P[p], raised = widenedShare*influential, true
		for v, response := range responses {
			wide.Var[v] = max(wide.Var[v], response*wide.P[p])
		}
	}
	return wide, raised
}
