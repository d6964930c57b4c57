package simulate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/etd"
	"github.com/rpslua/rpslua/engine/internal/fft"
)

// begin chooses the grid and the coordinates, loads the stepper, and returns the first frame.
func (r *run) begin() (*Frame, error) {
	n := len(r.model.Vars)
	r.norms, r.depth.invading = make([]etd.Norms, n), make([]bool, n)
	r.mesh.decays, r.mesh.inherited = make([][2]decay, n), make([][2]float64, n)
	r.plain = r.split(nil)
	glimpse, err := r.glimpse()
	if err != nil {
		return nil, err
	}
	random, err := r.isRandom(glimpse)
	if err != nil {
		return nil, err
	}
	r.noise.present = r.Noise > 0 || random
	r.inferSigns(glimpse)
	if r.Coordinates == Log && !slices.Contains(r.positives(), true) {
		return nil, errors.New("log `coordinates` need variables that stay positive: name them in the model's `positive`")
	}
	r.chooseControl()
	r.examineTerms(glimpse)
	var first *Frame
	if r.Grid != nil {
		first, err = r.startFrom(glimpse)
	} else {
		first, err = r.startAutomatically(glimpse, random)
	}
	if err == nil && r.Noise > 0 {
		first, err = r.perturb(first)
		if err == nil {
			err = r.load(first)
		}
	}
	if err != nil {
		return nil, err
	}
	r.mesh.checkedTails, _ = r.tails()
	r.inheritErrors()
	return first, nil
}

// glimpse gives the initial data on the grid that is given, on their own, or on a first few points.
func (r *run) glimpse() (*Frame, error) {
	var grid []int
	switch {
	case r.Grid != nil:
		grid = r.Grid
	case r.From != nil:
		grid = r.From.Domain().Grid
		for axis, n := range grid {
			grid[axis] = fft.Above(n)
		}
	default:
		return r.initialOn([][]int{{1009}, {61, 59}}[len(r.Size)-1]) // primes, so as not to beat with a pattern
	}
	r.control.active = r.Step == 0
	if _, err := r.problem(r.withGrid(grid), r.plain); err != nil {
		return nil, err
	}
	return r.initialOn(grid)
}

// startOn loads the initial data on a grid, and returns them in the coordinates that it chooses.
func (r *run) startOn(grid []int) (*Frame, error) {
	if _, err := r.problem(r.withGrid(grid), r.plain); err != nil {
		return nil, err
	}
	f, err := r.initialOn(grid)
	if err != nil {
		return nil, err
	}
	return r.startFrom(f)
}

func (r *run) startFrom(f *Frame) (*Frame, error) {
	r.inferSigns(f)
	f, err := r.convert(f, r.firstCoordinates(f))
	if err != nil {
		return nil, err
	}
	return f, r.load(f)
}

// initialOn gives the initial data on a grid, in the coordinates that they come in. Between walls at
// which they vanish, those are linear.
func (r *run) initialOn(grid []int) (*Frame, error) {
	d := r.withGrid(grid)
	if r.From != nil && r.From.domain.Boundary == r.Boundary {
		return r.From.Resample(grid, r.MaxBytes)
	}
	if r.From != nil {
		return r.From.moved(d)
	}
	fields, state := make([]Field, len(r.model.Vars)), make([]float64, len(r.model.Vars))
	for v := range fields {
		fields[v] = Field{make([]float64, int(d.points())), r.givenAsLogarithm(v)}
	}
	for point := range fields[0].Values {
		if point%256 == 0 && r.ctx.Err() != nil {
			return nil, r.ctx.Err()
		}
		if point%(1<<14) == 1<<14-1 && r.Progress != nil {
			r.Progress(r.start())
		}
		if err := r.initialAt(state, d.place(point)); err != nil {
			return nil, err
		}
		for v, x := range state {
			if !finite(x) {
				return nil, fmt.Errorf("`initial` gives %s = %g at %s", r.model.Vars[v], x, d.describe(point))
			}
			fields[v].Values[point] = x
		}
	}
	return NewFrame(0, d, fields)
}

func (r *run) givenAsLogarithm(variable int) bool {
	return r.InitialLogarithms != nil && r.InitialLogarithms[variable] && r.Boundary != Dirichlet
}

// initialAt fills in the initial data at a place, as initialOn stores them.
func (r *run) initialAt(state []float64, at [2]float64) error {
	err := r.Initial(state, at[0], at[1])
	for v, logarithm := range r.InitialLogarithms {
		if logarithm && !r.givenAsLogarithm(v) {
			state[v] = math.Exp(state[v])
		}
	}
	return err
}

// moved interpolates a frame to the grid of another kind of boundary.
func (f *Frame) moved(d Domain) (*Frame, error) {
	stored, fields, points := *f, slices.Clone(f.fields), make([][2]float64, int(d.points()))
	stored.fields = slices.Clone(fields)
	for v := range fields {
		if d.Boundary == Dirichlet {
			fields[v].Logarithmic = false
		} else {
			stored.fields[v].Logarithmic = false
		}
	}
	for i := range points {
		points[i] = d.place(i)
	}
	for v, values := range stored.Sample(points) {
		fields[v].Values = values
	}
	return NewFrame(f.time, d, fields)
}
