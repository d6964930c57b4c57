package solve

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/model"
)

// The tails of a front go on beyond its domain, and the gate must judge them there too.

var errTerrace = errors.New("the invasion splits into several fronts that move apart, a terrace. " +
	"Solve for each, with the state between them as an end")

var errOvershoot = errors.New("the front is slower than the selected one, so its tail takes a `positive` variable below zero")

// checkSelection refuses a front whose leading tail is not one that it could have.
func (s *Solution) checkSelection() error {
	if s.front.selection == prescribed && s.signed() != nil {
		margin, err := s.monotonicity()
		if err != nil {
			return err
		} else if margin < -100*s.tol {
			return errOvershoot
		}
	}
	if v := s.straggler(); v >= 0 {
		return fmt.Errorf("%s cannot keep up with a front of speed %.6g, so %w", s.model.Vars[v], s.x.P[s.speed()], errTerrace)
	}
	return nil
}

// monotonicity is positive for a front of a given speed that is faster than the selected one. Below
// the linear speed the tail oscillates, and below that of a pushed front its shallow mode changes sign.
func (s *Solution) monotonicity() (float64, error) {
	lead, speed := s.front.lead, s.x.P[s.speed()]
	spread, unstable := s.spreading(s.x.P, lead)
	if !unstable || math.IsNaN(spread.speed) {
		return math.NaN(), nil
	}
	steep, shallow := spread.rateAt(speed, 1), spread.rateAt(speed, -1)
	t, err := s.tailAt(s.x.P, lead, 0)
	if err != nil {
		return 0, err
	}
	_, _, rest := pairNear(t.roots, complex(steep, 0), complex(shallow, 0))
	excess := outward(lead) * (speed - spread.speed) / max(math.Abs(speed), math.Abs(spread.speed))
	return denoised(min(excess, s.shallowPart(t, steep, shallow, rest)), 0.01*s.tol), nil
}

const (
	// faintestTail is the least share of a variable's range at which its tail is still well above rounding.
	faintestTail = 1e-11
	// linearTail is the share below which a tail obeys the linearised equations.
	linearTail = 1e-5
	// shallowMatch is how closely a rate of decay must fit the speed, relatively, to count as a mode.
	shallowMatch = 0.05
)

// straggler finds a variable that keeps up with the front only by a shallow tail, or gives −1. Such a
// tail grows in place, and compact data never make one. Newton's method satisfies the condition that rules
// it out by moving the variable's own front back, until that tail is lost in rounding.
func (s *Solution) straggler() int {
	speed := s.x.P[s.speed()]
	if speed == 0 || len(s.model.Vars) == 1 {
		return -1
	}
	lead, selecting := s.front.lead, make([]bool, len(s.model.Vars))
	if s.front.selection != bistable {
		selecting = s.invaders(s.x.P)
	} else if lead = left; speed > 0 {
		lead = right
	}
	ahead, places := s.front.states(s.model, s.x.P)[lead], frontPlaces(s.x)
	if lead == right {
		slices.Reverse(places)
	}
	least, most := s.x.Ranges()
	departure := func(v int, value float64) float64 { return math.Abs(value-ahead[v]) / (most[v] - least[v]) }
	values := make([]float64, len(places))
	for v, role := range s.form.Roles {
		if selecting[v] || role == model.Absent {
			continue
		}
		s.x.Sample(values, v, 0, places)
		faintest := faintestTail * max(1, math.Abs(ahead[v])/(most[v]-least[v]))
		j := slices.IndexFunc(values, func(value float64) bool { return departure(v, value) > faintest })
		if j < 0 || departure(v, values[j]) > linearTail {
			continue
		}
		state := stateAt(s.x, places[j])
		for w, value := range state {
			if !(departure(w, value) > linearTail) {
				state[w] = ahead[w]
			}
		}
		var slope [1]float64
		s.x.Sample(slope[:], v, 1, places[j:j+1])
		if s.growsInPlace(state, v, lead, -outward(lead)*slope[0]/s.x.P[s.length()]/(values[j]-ahead[v])) {
			return v
		}
	}
	return -1
}

// growsInPlace reports whether a variable is unstable at a state, and decays there at the shallow one of
// the two rates that suit the front's speed.
func (s *Solution) growsInPlace(state []float64, v, end int, rate float64) bool {
	symbol, err := symbolAt(s.model, state, s.x.P)
	if err != nil || !(rate > 0) {
		return false
	}
	block := blockOf(symbol.drives(), v, end)
	block.symbol = symbol.part(block.members)
	speed := block.speedAt(rate)
	return agree(speed, outward(end)*s.x.P[s.speed()], shallowMatch) && block.speedAt(1.01*rate) < speed && block.within(symbol).decay != 0
}
