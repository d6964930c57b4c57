package simulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/etd"
)

// Sizes of the highest fifth of the modes, relative to their variable.
const (
	resolved  = 1e-7 // an automatic grid is refined above this
	tooCoarse = 1e-4 // the user is warned above this
)

// magnitude is the size that a variable's errors are relative to. An error in a logarithm is
// relative already. A signed variable that is only the rounding error of the others has no digits.
func (r *run) magnitude(variable int) float64 {
	size := func(n etd.Norms) float64 { return math.Hypot(n.Mean, n.Variation) }
	if r.logarithmic[variable] {
		return 1
	}
	magnitude := max(size(r.norms[variable]), 1e-280)
	for v, n := range r.norms {
		if !r.positive(variable) && !r.logarithmic[v] {
			magnitude = max(magnitude, 1e-9*size(n))
		}
	}
	return magnitude
}

// measure updates the norms, and the largest relative tail along each axis.
func (r *run) measure() {
	for v := range r.norms {
		r.norms[v] = r.stepper.Norms(v)
	}
	r.tail = [2]float64{}
	for v, n := range r.norms {
		for axis, tail := range n.Tail {
			if tail /= r.magnitude(v); tail > r.tail[axis] {
				r.tail[axis], r.roughest[axis] = tail, v
			}
		}
	}
}

// finer returns the grid with the marked axes refined, as far as the run's limits allow.
func (r *run) finer(grid []int, axes [2]bool, factor float64) []int {
	finer := slices.Clone(grid)
	for axis, n := range grid {
		if axes[axis] {
			finer[axis] = max(n, min(goodSize(factor*float64(n)), r.finest[axis]))
		}
	}
	if _, err := r.problem(r.withGrid(finer), r.stepper.Split); err != nil {
		return grid
	}
	return finer
}

// refine goes back to the saved state on a finer grid if the tail has grown too large, and reports
// whether it did. A tail that falls is left from rough initial data.
func (r *run) refine(before [2]float64) (bool, error) {
	var coarse [2]bool
	for axis, tail := range r.tail {
		coarse[axis] = tail > resolved && tail > before[axis] && axis < len(r.finest) && r.domain.Grid[axis] < r.finest[axis]
	}
	if coarse == [2]bool{} {
		return false, nil
	}
	grid := r.finer(r.domain.Grid, coarse, 1.3)
	if slices.Equal(grid, r.domain.Grid) {
		r.finest = grid
		return false, nil
	}
	r.stepper.Restore(r.saved[0])
	f, err := r.frame()
	if err == nil {
		f, err = f.Resample(grid, r.MaxBytes)
	}
	if err != nil {
		return false, err
	}
	return true, r.load(f)
}

// watchTail warns of a large tail that is not dying away, or is still there at the end. The run's
// own noise is no sign of a coarse grid.
func (r *run) watchTail(before [2]float64, last bool) {
	for axis, tail := range r.tail {
		if tail > tooCoarse && (tail >= before[axis] || last && tail > r.Noise) && !r.warned[coarseGrid] {
			grid := slices.Clone(r.domain.Grid)
			for a := range grid {
				if r.tail[a] > tooCoarse {
					grid[a] = goodSize(2 * float64(grid[a]))
				}
			}
			r.warn(coarseGrid, fmt.Sprintf("at t = %.6g the grid of %s points is too coarse: the highest modes of %s in %c are %.1e of its size, and errors may be as large; try `grid` = %s",
				r.time, written(r.domain.Grid), r.model.Vars[r.roughest[axis]], "xy"[axis], tail, written(grid)))
		}
	}
}
