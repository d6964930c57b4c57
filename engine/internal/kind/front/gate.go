package front

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/colloc"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/gate"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

// The tails of a front go on beyond its domain, and the gate must judge them there too.

var errTerrace = errors.New("the invasion splits into several fronts that move apart, a terrace. " +
	"Solve for each, with the state between them as an end")

var errOvershoot = errors.New("the front is slower than the selected one, so its tail takes a `positive` variable below zero")

// Gate takes the equations of the absent variables too.
func (f *formulation) Gate(free []int) cont.Gate {
	m, form := f.system.Model, f.system.Form
	if slices.Contains(form.Roles, model.Absent) {
		form = m.Travelling(model.Unbounded, make([]model.Role, len(m.Vars)), form.Zeros)
	}
	inspector := gate.NewInspector(f.system, form.System, free, false)
	inspector.Further = func(x *Vector, allowed gate.Allowance) error { return f.at(x, allowed.Tol).checkSelection() }
	return inspector
}

// checkSelection refuses a front whose leading tail is not one that it could have.
func (s shape) checkSelection() error {
	if s.f.selection == prescribed && s.f.system.Signed() != nil {
		margin, err := s.monotonicity()
		if err != nil {
			return err
		}
		if margin < -inconsistentTols*s.tol {
			return errOvershoot
		}
	}
	if v := s.straggler(); v >= 0 {
		return fmt.Errorf("%s cannot keep up with a front of speed %.6g, so %w", s.f.system.Model.Vars[v], s.speed(), errTerrace)
	}
	return nil
}

// straggler finds a variable that keeps up with the front only by a shallow tail, or gives −1. Such a
// tail grows in place, and compact data never make one. Newton's method satisfies the condition that rules
// it out by moving the variable's own front back, until that tail is lost in rounding.
func (s shape) straggler() int {
	n := s.x.Variables()
	if s.speed() == 0 || n == 1 {
		return -1
	}
	lead, selecting := right, make([]bool, n)
	if s.f.selection != bistable {
		lead, selecting = s.f.lead, s.f.invaders(s.x.P)
	} else if s.speed() < 0 {
		lead = left
	}
	ahead, places, spreads := s.f.states(s.x.P)[lead], featurePlaces(s.x), s.x.Spreads()
	if lead == right {
		slices.Reverse(places)
	}
	departure := func(v int, value float64) float64 { return math.Abs(value-ahead[v]) / spreads[v] }
	values := make([]float64, len(places))
	for v, role := range s.f.system.Form.Roles {
		if selecting[v] || role == model.Absent {
			continue
		}
		colloc.Sample(values, s.x, v, 0, places)
		faintest := faintestTail * max(1, math.Abs(ahead[v])/spreads[v])
		j := slices.IndexFunc(values, func(value float64) bool { return departure(v, value) > faintest })
		if j < 0 || departure(v, values[j]) > linearTail {
			continue
		}
		state := colloc.StateAt(s.x, places[j])
		for w, value := range state {
			if !(departure(w, value) > linearTail) {
				state[w] = ahead[w]
			}
		}
		rate := -outward(lead) * colloc.DerivativeAt(s.x, v, 1, places[j]) / s.length() / (values[j] - ahead[v])
		if s.growsInPlace(state, v, lead, rate) {
			return v
		}
	}
	return -1
}

// growsInPlace reports whether a variable is unstable at a state, and decays there at the shallow one of
// the two rates that suit the front's speed.
func (s shape) growsInPlace(state []float64, v, end int, rate float64) bool {
	symbol, err := uniform.SymbolAt(s.f.system.Model, state, s.x.P)
	if err != nil || !(rate > 0) {
		return false
	}
	members := blockOf(symbol.Drives(), v)
	block := spreading{symbol: symbol.Part(members), end: end}
	speed := block.speedAt(rate)
	shallow := block.speedAt(slightlySteeper*rate) < speed
	return scalar.Agree(speed, outward(end)*s.speed(), shallowMatch) && shallow && spreadingOf(symbol, members, end).decay != 0
}
