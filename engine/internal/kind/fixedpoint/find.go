package fixedpoint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/cont"
	"github.com/rpslua/rpslua/engine/internal/scalar"
	"github.com/rpslua/rpslua/engine/internal/system"
	"github.com/rpslua/rpslua/engine/internal/uniform"
	"github.com/rpslua/rpslua/engine/model"
)

// Find converges on a cycle of a least period, from a guess of its first points, or else from beside it, or from where
// the map takes it. A period of 0 stands for the number of those points, or any divisor of it.
func Find(ctx context.Context, m *model.Model, settings system.Settings, guess [][]float64, period int) (*cont.Solution, error) {
	if m.Uses(expr.T) {
		return nil, errors.New("the map depends on t, so it has no fixed points; simulate it, or make the time a variable")
	}
	f := newFormulation(m, cmp.Or(period, len(guess)))
	var failure error
	for start := range f.starts(settings.Slots(m), guess[:min(len(guess), f.period)]) {
		s, err := f.converge(ctx, start, guess[0], settings.Tol)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			failure = cmp.Or(failure, err)
		case period == 0 || s.X.Count() == period:
			return s, nil
		default:
			failure = fmt.Errorf("the search ends at one of period %d, through %s", s.X.Count(), system.DescribeState(m, s.X.U))
		}
	}
	sought := "fixed point"
	if f.period > 1 {
		sought = fmt.Sprintf("cycle of period %d", f.period)
	}
	return nil, fmt.Errorf("no %s was found from %s%s: %w. Give a closer guess, or solve at parameters where you know one and use :move_to",
		sought, system.DescribeState(m, guess[0]), system.AtParams(m, settings.Params), failure)
}

// converge gives one turn of the cycle near a start, which begins at its point nearest to a state.
func (f *formulation) converge(ctx context.Context, start *Vector, near []float64, tol float64) (*cont.Solution, error) {
	x, err := cont.Converge(f, cont.NewCurve(ctx, f, nil, tol), start)
	if err != nil {
		return nil, err
	}
	scale := f.system.NaturalScale(x, nil, nil)
	if least := leastPeriod(x, scale, tol); least < f.period {
		return f.withPeriod(least).converge(ctx, section(x, 0, least), near, tol)
	}
	first := 0
	for j := range f.period {
		if apart(point(x, j), near, scale.Var) < apart(point(x, first), near, scale.Var) {
			first = j
		}
	}
	return cont.NewSolution(f, section(x, first, f.period), tol).Admit(ctx)
}

// starts lists the guesses from which Newton's method is tried, the nearest to the user's first.
func (f *formulation) starts(params []float64, guess [][]float64) iter.Seq[*Vector] {
	return func(yield func(*Vector) bool) {
		first := &Vector{P: params, U: guess[0]}
		nudged := uniform.Nudged(f.system, first).U
		if !yield(f.completed(params, guess)) || !yield(f.completed(params, [][]float64{nudged})) {
			return
		}
		path := newIterator(f.system.Model, params, nudged, 0).extend(searchIterates + f.period)
		for _, j := range f.closestReturns(path) {
			if !yield(f.cycleOf(params, path.states[j*path.n:][:f.period*path.n])) {
				return
			}
		}
		sizes := f.system.NaturalScale(first, nil, nil).Var
		for trial := range scatteredStarts {
			x := f.cycleOf(params, slices.Repeat(guess[0], f.period))
			for i := range x.U {
				x.U[i] += scatterShare * sizes[i%len(sizes)] * scalar.Generic(trial*len(x.U)+i)
			}
			if !yield(x) {
				return
			}
		}
	}
}

func (f *formulation) cycleOf(params, states []float64) *Vector {
	return &Vector{P: slices.Clone(params), U: slices.Clone(states), Space: spaceOf(len(f.system.Model.Vars), f.period)}
}

// completed continues the first points of a cycle by the map, and repeats them if that escapes.
func (f *formulation) completed(params []float64, points [][]float64) *Vector {
	n, states := len(points[0]), slices.Concat(points...)
	path := newIterator(f.system.Model, params, points[len(points)-1], 0).extend(f.period - len(points) + 1)
	if len(points)+len(path.times) > f.period {
		return f.cycleOf(params, append(states, path.states[n:]...))
	}
	return f.cycleOf(params, slices.Repeat(states, 1+f.period/len(points))[:f.period*n])
}

// closestReturns lists the states of a trajectory to which it comes back most nearly after one period. The miss is
// measured against that after any divisor of the period, so that shorter cycles do not take every place.
func (f *formulation) closestReturns(path *iterates) []int {
	count, sizes := max(len(path.times)-f.period, 0), path.sizes(len(path.times)/2)
	var divisors []int
	for shift := 1; shift < f.period; shift++ {
		if f.period%shift == 0 {
			divisors = append(divisors, shift)
		}
	}
	order, misses := make([]int, count), make([]float64, count)
	for j := range order {
		sooner := 1.0
		for _, shift := range divisors {
			sooner = math.Min(sooner, apart(path.state(j), path.state(j+shift), sizes))
		}
		order[j] = j
		misses[j] = (apart(path.state(j), path.state(j+f.period), sizes) + scalar.Tiny) / sooner
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(misses[a], misses[b]) })
	return order[:min(count, searchReturns)]
}
