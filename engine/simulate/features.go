package simulate

import (
	"fmt"
	"math"
	"slices"
)

// gridForFeatures refines a first grid until it sees the steepest place of each variable in the
// initial data, however few of a glimpse's points do. A jump gets no more points, and is noted.
func (r *run) gridForFeatures(grid []int, glimpse *Frame) (finer []int, jumps []bool, err error) {
	most := []float64{1 << 16, 1 << 10}[len(grid)-1]
	jumps = make([]bool, len(glimpse.fields))
	for v := range glimpse.fields {
		for axis := range grid {
			width, err := r.narrowest(glimpse, v, axis)
			if err != nil {
				return nil, nil, err
			}
			needed := 3 * r.Size[axis] / width
			if needed > max(most, float64(grid[axis])) {
				jumps[v] = true
			} else if needed > float64(grid[axis]) {
				grid[axis] = goodSize(needed)
			}
		}
	}
	return grid, jumps, nil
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
	if err := r.initialAt(state, at); err != nil || state[v] != field.Values[steepest] ||
		!(high-low > 1e-12*max(high, -low)) {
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
			if err := r.initialAt(state, at); err != nil || !finite(state[v]) {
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
func (r *run) warnOfJumps(f *Frame, jumps []bool) {
	for v, field := range f.fields {
		if !jumps[v] || field.Logarithmic || r.End == r.start() {
			continue
		}
		mean, steps, spread := f.Mean(v), 0.0, 0.0
		for i, value := range field.Values[1:] {
			steps, spread = steps+math.Abs(value-field.Values[i]), spread+math.Abs(value-mean)
		}
		if !(steps < []float64{0.04, 0.1}[len(r.Size)-1]*spread) {
			r.warn(sharpStart, fmt.Sprintf("`initial` has a jump or a very narrow feature in %s, "+
				"and the cells that hold it on the "+
				"automatic grid of %s points have %.0f %% of what varies; smooth it, or give a finer `grid`",
				r.model.Vars[v], written(f.domain.Grid), min(100, 100*(steps+1e-300)/(spread+1e-300))))
		}
	}
}

// averageJumps gives each jump in the initial data its right mass. It places the jump between two
// neighbours by bisection, and moves the cell that holds it to the mean of its two sides. In the
// plane each axis does the share of that by which the jump faces it.
func (r *run) averageJumps(f *Frame) (*Frame, error) {
	fields, shape := slices.Clone(f.fields), f.domain.shape()
	for v, field := range f.fields {
		if field.Logarithmic {
			continue
		}
		fields[v] = f.Field(v)
		at := func(i, j int) float64 { // continued by its last values
			return field.Values[min(max(i, 0), shape[0]-1)+min(max(j, 0), shape[1]-1)*shape[0]]
		}
		for point := range field.Values {
			i, j := point%shape[0], point/shape[0]
			for axis := range r.Size {
				di, dj := 1-axis, axis
				step := at(i+di, j+dj) - at(i, j)
				beside := min(math.Abs(at(i, j)-at(i-di, j-dj)), math.Abs(at(i+2*di, j+2*dj)-at(i+di, j+dj)))
				if math.Abs(step) <= max(4*beside, tooCoarse*(f.most[v]-f.least[v])) {
					continue
				}
				place, height, err := r.placeJump(f, v, point, axis)
				if err != nil {
					return nil, err
				}
				// The sums of the steps across and along, over the four by four points about it, give the normal.
				across, along := 0.0, 0.0
				for k := -1; k <= 1; k++ {
					across += at(i+2*di+k*dj, j+2*dj+k*di) - at(i-di+k*dj, j-dj+k*di)
				}
				for k := range 2 {
					along += 1.5 * (at(i+k*di+dj, j+k*dj+di) - at(i+k*di-dj, j+k*dj-di))
				}
				if along != 0 {
					height *= across * across / (across*across + along*along)
				}
				cell := point
				if place > 0.5 {
					cell += di + dj*shape[0]
				}
				fields[v].Values[cell] += (0.5 - place) * height
			}
		}
	}
	return NewFrame(f.time, f.domain, fields)
}

// placeJump gives the place of a jump after a point, as a fraction of the spacing, and its height.
// That is about 0 if the data are only steep.
func (r *run) placeJump(f *Frame, v, point, axis int) (place, height float64, err error) {
	const halvings = 24
	values, state := f.fields[v].Values, make([]float64, len(f.fields))
	before, after := values[point], values[point+[]int{1, f.domain.Grid[0]}[axis]]
	for width := 0.5; width > 1.0/(1<<halvings); width /= 2 {
		at := f.domain.place(point)
		at[axis] += (place + width) * r.Size[axis] / float64(f.domain.Grid[axis])
		if err := r.initialAt(state, at); err != nil || !finite(state[v]) {
			return 0, 0, err
		}
		if math.Abs(state[v]-before) < math.Abs(state[v]-after) {
			place, before = place+width, state[v]
		} else {
			after = state[v]
		}
	}
	return place, after - before, nil
}
