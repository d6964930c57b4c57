package simulate

import (
	"fmt"
	"math"
	"slices"
)

// gridForFeatures refines a first grid until it sees the steepest place of each variable in the
// initial data, however few of a glimpse's points do. A jump gets no more points, and is noted.
func (r *run) gridForFeatures(grid []int, glimpse *Frame) ([]int, error) {
	most := []float64{1 << 16, 1 << 10}[len(grid)-1]
	r.jumps = make([]bool, len(glimpse.fields))
	for v := range glimpse.fields {
		for axis := range grid {
			width, err := r.narrowest(glimpse, v, axis)
			if err != nil {
				return nil, err
			}
			if needed := 3 * r.Size[axis] / width; needed > max(most, float64(grid[axis])) {
				r.jumps[v] = true
			} else if needed > float64(grid[axis]) {
				grid[axis] = goodSize(needed)
			}
		}
	}
	return grid, nil
}

// narrowest closes in on the largest step of a variable between neighbours along an axis, and gives its
// range over its greatest slope there. That is infinite for constants and for random numbers.
func (r *run) narrowest(glimpse *Frame, v, axis int) (float64, error) {
	field, d := glimpse.fields[v], glimpse.domain
	stride, steepest, largest := []int{1, d.Grid[0]}[axis], 0, 0.0
	for point := range field.Values {
		if point/stride%d.Grid[axis] == d.Grid[axis]-1 {
			continue
		}
		if step := math.Abs(field.value(field.Values[point+stride]) - field.value(field.Values[point])); step > largest {
			steepest, largest = point, step
		}
	}
	at, state := d.place(steepest), make([]float64, len(glimpse.fields))
	low, high := glimpse.Min(v), glimpse.Max(v)
	if err := r.Initial(state, at[0], at[1]); err != nil || state[v] != field.Values[steepest] || !(high-low > 1e-12*max(high, -low)) {
		return math.Inf(1), err
	}
	const samples = 24
	cell := d.Size[axis] / float64(d.Grid[axis])
	from, to, slope := max(at[axis]-cell, 0), min(at[axis]+2*cell, d.Size[axis]), 0.0
	for range 4 {
		origin, spacing, before := from, (to-from)/samples, math.NaN()
		slope = 0
		for j := range samples + 1 {
			at[axis] = origin + float64(j)*spacing
			if err := r.Initial(state, at[0], at[1]); err != nil || !finite(state[v]) {
				return math.Inf(1), err
			}
			value := field.value(state[v])
			if rise := math.Abs(value-before) / spacing; rise > slope {
				from, to, slope = at[axis]-spacing, at[axis], rise
			}
			before, low, high = value, min(low, value), max(high, value)
		}
	}
	return (high - low) / slope, nil
}

// warnOfJumps tells if the cells that hold a jump have a fair share of what varies in the data.
func (r *run) warnOfJumps(f *Frame) {
	for v, field := range f.fields {
		if !r.jumps[v] || field.Logarithmic || r.End == r.start() {
			continue
		}
		mean, steps, spread := f.Mean(v), 0.0, 0.0
		for i, value := range field.Values[1:] {
			steps, spread = steps+math.Abs(value-field.Values[i]), spread+math.Abs(value-mean)
		}
		if !(steps < []float64{0.02, 0.1}[len(r.Size)-1]*spread) {
			r.warn(sharpStart, fmt.Sprintf("`initial` has a jump or a very narrow feature in %s, which the automatic grid of %s points may misjudge by %.0f %%; smooth it, or give a finer `grid`",
				r.model.Vars[v], written(f.domain.Grid), min(100, 100*(steps+1e-300)/(spread+1e-300))))
		}
	}
}

// resolveStart refines the grid until it holds the initial data. Data that no grid holds, such as
// a jump or random numbers, get twice the grid that the equations ask for.
func (r *run) resolveStart(f *Frame) (*Frame, error) {
	fallback := r.finer(f.domain.Grid, [2]bool{true, true}, 2)
	if len(fallback) == 1 && slices.Contains(r.jumps, true) {
		return r.startOn(r.finer(fallback, [2]bool{true}, 1024/float64(fallback[0])))
	}
	for before := math.Inf(1); ; {
		missed, err := r.missesInitial(f)
		if err != nil {
			return nil, err
		}
		coarse := [2]bool{r.tail[0] > resolved, r.tail[1] > resolved}
		if coarse == [2]bool{} && !missed {
			return f, nil
		} else if coarse == [2]bool{} {
			coarse = [2]bool{true, true}
		}
		// In a box finer tries are dear. The tail of a jump or a kink falls too slowly for two more to do.
		tail := max(r.tail[0], r.tail[1])
		hopeless := tail*math.Pow(tail/before, 4) > 10*resolved
		if len(fallback) == 2 && hopeless && f.domain.points() >= 0.9*r.withGrid(fallback).points() {
			if slices.Equal(f.domain.Grid, fallback) {
				return f, nil
			}
			return r.startOn(fallback)
		}
		before = tail
		grid := r.finer(f.domain.Grid, coarse, 1.4)
		if slices.Equal(grid, f.domain.Grid) {
			if tail < 10*resolved {
				return f, nil
			}
			return r.startOn(fallback)
		}
		if f, err = r.startOn(grid); err != nil {
			return nil, err
		}
	}
}

// missesInitial compares a frame with the initial data between its points, to catch aliasing.
func (r *run) missesInitial(f *Frame) (bool, error) {
	state := make([]float64, len(f.fields))
	for i := 1.0; i <= 3; i++ {
		x, y := math.Mod(i*math.Phi, 1)*r.Size[0], math.Mod(i*math.Sqrt2, 1)*r.Size[len(r.Size)-1]*float64(len(r.Size)-1)
		if err := r.Initial(state, x, y); err != nil {
			return false, err
		}
		for v, value := range f.Eval(x, y) {
			given := Field{Logarithmic: r.InitialLogarithms != nil && r.InitialLogarithms[v]}.value(state[v])
			if math.Abs(value-given) > tooCoarse*max(f.Max(v), -f.Min(v)) {
				return true, nil
			}
		}
	}
	return false, nil
}
