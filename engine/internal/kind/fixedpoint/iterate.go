package fixedpoint

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/dense"
	"github.com/rpslua/rpslua/engine/internal/flow"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

// largestWhole is the time beyond which not every whole number is a float64.
const largestWhole = 1 << 53

// iterates is the trajectory of a map, at successive whole times.
type iterates struct {
	n int
	// states holds one after another.
	times, states []float64
}

// iterator extends it by u_(t+1) = f(u_t, p, t).
type iterator struct {
	model    *model.Model
	kinetics *uniform.Kinetics
	path     *iterates
	next     []float64
}

func whole(t float64) bool { return t == math.Trunc(t) && math.Abs(t) < largestWhole }

func wholeNumbers(from, to float64) (numbers []float64) {
	for t := math.Ceil(from); t <= to; t++ {
		numbers = append(numbers, t)
	}
	return numbers
}

func newIterator(m *model.Model, params, initial []float64, start float64) *iterator {
	path := &iterates{n: len(m.Vars), times: []float64{start}, states: slices.Clone(initial)}
	return &iterator{model: m, kinetics: uniform.NewKinetics(m, params), path: path, next: make([]float64, len(m.Vars))}
}

func startIterating(m *model.Model, settings system.Settings, r flow.Request) (flow.Stepper, error) {
	if !whole(r.Start) || !whole(r.Every) || !whole(r.End) && !math.IsInf(r.End, 1) {
		return nil, errors.New("the time of a map counts its iterations, so the start, the end and `every` must be whole numbers")
	}
	return newIterator(m, settings.Slots(m), r.Initial, r.Start), nil
}

func (it *iterator) Step(float64) error {
	path := it.path
	last := len(path.times) - 1
	state, t := path.state(last), path.times[last]
	if err := it.kinetics.Rate(it.next, state, t); err != nil || !dense.Finite(it.next) {
		return fmt.Errorf("at t = %.0f the map has no finite value at %s: the iterates have escaped, or left its domain. "+
			"Start elsewhere, or end sooner", t, system.DescribeState(it.model, state))
	}
	path.times = append(path.times, t+1)
	path.states = append(path.states, it.next...)
	return nil
}

// extend takes steps until there are so many states, or the next is not finite.
func (it *iterator) extend(count int) *iterates {
	for len(it.path.times) < count {
		if it.Step(0) != nil {
			break
		}
	}
	return it.path
}

func (it *iterator) Trajectory() flow.Trajectory { return it.path }

func (it *iterator) Review(context.Context) {}

func restoreIterates(times []float64, parts flow.Parts, _ float64) (flow.Trajectory, error) {
	n := len(parts.Floor)
	sound := len(times) > 0 && len(parts.Values) == n*len(times)
	for j := 0; sound && j < len(times); j++ {
		sound = whole(times[j]) && times[j] == times[0]+float64(j)
	}
	if !sound {
		return nil, errors.New("these are no successive iterates")
	}
	return &iterates{n: n, times: times, states: parts.Values}, nil
}

func (path *iterates) state(j int) []float64 { return path.states[j*path.n:][:path.n] }

// sizes gives the largest magnitude of each variable from state j on.
func (path *iterates) sizes(j int) []float64 {
	sizes := make([]float64, path.n)
	for i, value := range path.states[j*path.n:] {
		sizes[i%path.n] = max(sizes[i%path.n], math.Abs(value))
	}
	return sizes
}

func (path *iterates) Times() []float64 { return path.times }

// Eval gives the state at the nearest whole time.
func (path *iterates) Eval(state []float64, t float64) {
	j := int(math.Round(t - path.times[0]))
	copy(state, path.state(min(max(j, 0), len(path.times)-1)))
}

func (path *iterates) Places(from, to float64) []float64 { return wholeNumbers(from, to) }

func (path *iterates) Parts() flow.Parts {
	return flow.Parts{Stages: 1, Values: path.states, Floor: make([]float64, path.n)}
}

// LeastPeriod finds the shortest turn at the end that repeats the one before it.
func (path *iterates) LeastPeriod() (start, period float64, err error) {
	last, sizes := len(path.times)-1, path.sizes(0)
	repeats := func(shift int) bool {
		for j := last; j > last-shift; j-- {
			if apart(path.state(j), path.state(j-shift), sizes) > settled {
				return false
			}
		}
		return true
	}
	for shift := 1; 2*shift <= len(path.times) && shift <= LongestPeriod; shift++ {
		if repeats(shift) {
			return path.times[last-shift], float64(shift), nil
		}
	}
	return 0, 0, errors.New("the end of the run does not repeat itself; iterate for longer, or give the `period` of the cycle that you want")
}
