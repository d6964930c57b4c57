package integrate

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// maxStored is the most numbers that a trajectory holds.
const maxStored = 50_000_000

// Trajectory is a solution as a piecewise polynomial in time.
type Trajectory struct {
	method   *tableau
	n        int
	times    []float64
	values   []float64 // the initial state, then the state at each node of each step
	capacity int
	tol      float64
	floor    []float64 // the error that rounding leaves in each variable, at the end
}

// Times returns the initial time and the end of each step. It must not be changed.
func (tr *Trajectory) Times() []float64 { return tr.times }

// State returns the solution at Times()[i]. It must not be changed.
func (tr *Trajectory) State(i int) []float64 {
	return tr.values[i*tr.method.stages*tr.n:][:tr.n:tr.n]
}

func (tr *Trajectory) room() error {
	if len(tr.values)+len(tr.times)+tr.method.stages*tr.n < tr.capacity {
		return nil
	}
	return fmt.Errorf("the simulation has reached its limit of %d stored numbers after %d steps, at t = %.9g: "+
		"use a shorter `t_end` or a larger `tol`", tr.capacity, len(tr.times)-1, tr.times[len(tr.times)-1])
}

func (tr *Trajectory) extend(t float64, u, stages []float64) {
	tr.times = append(tr.times, t)
	for z := range slices.Chunk(stages, tr.n) {
		for j, x := range z {
			tr.values = append(tr.values, u[j]+x)
		}
	}
}

// locate returns the step that holds t, or the nearest one, and the fraction of it that has passed.
func (tr *Trajectory) locate(t float64) (step int, tau float64) {
	after, _ := slices.BinarySearch(tr.times, t)
	step = min(max(after-1, 0), len(tr.times)-2)
	return step, min(max((t-tr.times[step])/(tr.times[step+1]-tr.times[step]), 0), 1)
}

// Eval sets dst to the solution at time t, or at the nearer end if t is outside the run.
func (tr *Trajectory) Eval(dst []float64, t float64) {
	if last := len(tr.times) - 1; last == 0 || t >= tr.times[last] {
		copy(dst, tr.State(last))
		return
	}
	if step, tau := tr.locate(t); tau == 1 {
		copy(dst, tr.State(step+1))
	} else {
		tr.interpolate(dst, step, tau)
	}
}

func (tr *Trajectory) interpolate(dst []float64, step int, tau float64) {
	var basis [maxStages]float64
	tr.method.basis(basis[:], tau)
	for j := range tr.n {
		dst[j] = tr.combine(&basis, step, j)
	}
}

func (tr *Trajectory) combine(basis *[maxStages]float64, step, variable int) float64 {
	values, sum := tr.values[step*tr.method.stages*tr.n+variable:], 0.0
	for i, w := range basis[:tr.method.stages] {
		sum += w * (values[(i+1)*tr.n] - values[0])
	}
	return values[0] + sum
}

func (tr *Trajectory) at(step, variable int, tau float64) float64 {
	var basis [maxStages]float64
	tr.method.basis(basis[:], tau)
	return tr.combine(&basis, step, variable)
}

// node returns a variable at one of the collocation nodes, which are numbered through the run.
func (tr *Trajectory) node(i, variable int) float64 { return tr.values[i*tr.n+variable] }

// nodeRange returns the extremes of a variable over the nodes from first to last.
func (tr *Trajectory) nodeRange(variable, first, last int) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for i := first; i <= last; i++ {
		least, most = min(least, tr.node(i, variable)), max(most, tr.node(i, variable))
	}
	return least, most
}

// extrema returns the least and the greatest value of a variable from Times()[from] to Times()[to],
// between the steps too.
func (tr *Trajectory) extrema(variable, from, to int) (least, most float64) {
	s := tr.method.stages
	least, most = tr.nodeRange(variable, from*s, to*s)
	for step := from; step < to; step++ {
		// The Lebesgue constant of the nodes is below 3, which bounds the overshoot.
		low, high := tr.nodeRange(variable, step*s, (step+1)*s)
		if high+(high-low) > most {
			most = max(most, tr.peak(step, variable, 1))
		}
		if low-(high-low) < least {
			least = min(least, -tr.peak(step, variable, -1))
		}
	}
	return least, most
}

// peak returns the maximum of sign·u over a step, by a scan and then ever finer ones.
func (tr *Trajectory) peak(step, variable int, sign float64) float64 {
	const cells = 16
	best, where := math.Inf(-1), 0.0
	try := func(tau float64) {
		if x := sign * tr.at(step, variable, tau); x > best {
			best, where = x, tau
		}
	}
	for i := 0.0; i <= cells; i++ {
		try(i / cells)
	}
	for width := 0.5 / cells; width > 1e-8; width /= 2 {
		centre := where
		try(max(centre-width, 0))
		try(min(centre+width, 1))
	}
	return best
}

// Parts gives what Restore needs beside the times and the tolerance. It must not be changed.
func (tr *Trajectory) Parts() (stages int, values, floor []float64) {
	return tr.method.stages, tr.values, tr.floor
}

// Restore rebuilds a trajectory, with a variable for each entry of floor.
func Restore(stages int, tol float64, times, values, floor []float64) (*Trajectory, error) {
	n, rising := len(floor), len(times) > 0
	for i := 1; i < len(times); i++ {
		rising = rising && times[i-1] < times[i]
	}
	if !rising || stages < 3 || stages > maxStages || stages%2 == 0 || len(values) != n*(1+stages*(len(times)-1)) {
		return nil, errors.New("the parts of a trajectory do not fit together")
	}
	return &Trajectory{method: newTableau(stages), n: n, times: times, values: values, tol: tol, floor: floor}, nil
}
