package simulate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/etd"
	"github.com/rpslua/rpslua/engine/internal/fft"
)

// begin chooses the grid and the coordinates, loads the stepper, and returns the first frame.
func (r *run) begin() (*Frame, error) {
	r.plain = r.split(nil, nil)
	r.chooseControl()
	grid, err := r.firstGrid()
	if err != nil {
		return nil, err
	}
	r.finest = slices.Clone(grid)
	for axis := range grid {
		r.finest[axis] *= []int{64, 4}[len(grid)-1]
	}
	first, err := r.startOn(grid)
	if err == nil && r.Grid == nil && r.From == nil {
		if first, err = r.resolveStart(first); err == nil {
			r.warnOfJumps(first)
		}
	}
	if err != nil || r.Noise == 0 {
		return first, err
	}
	if first, err = r.perturb(first); err != nil {
		return nil, err
	}
	return first, r.load(first)
}

func (r *run) split(logarithmic []bool, shifts []expr.LinearTerm) *expr.Split {
	return expr.NewSplit(r.model.Rates, expr.SplitOptions{
		Params: r.Params, Dimensions: len(r.Size), Logarithmic: logarithmic, Walls: r.Boundary == Neumann, Shifts: shifts,
	})
}

func (r *run) firstGrid() ([]int, error) {
	switch {
	case r.Grid != nil:
		return r.Grid, nil
	case r.From != nil:
		grid := r.From.Domain().Grid
		for axis, n := range grid {
			grid[axis] = fft.Above(n)
		}
		return grid, nil
	}
	glimpse, err := r.initialOn([][]int{{1009}, {61, 59}}[len(r.Size)-1]) // primes, so as not to beat with a pattern
	if err != nil {
		return nil, err
	}
	grid := scalesOf(r.plain, glimpse).grid(r.Domain)
	if d := r.withGrid(grid); len(grid) == 2 && d.points() > 4e6 && checkMemory(d, 4, r.MaxBytes) == nil {
		r.warn(vastGrid, fmt.Sprintf("the fastest reaction asks for an automatic grid of %s points, which will be slow; a coarser `grid` may do, and is checked as it runs", written(grid)))
	}
	return r.gridForFeatures(grid, glimpse)
}

func (r *run) startOn(grid []int) (*Frame, error) {
	if _, err := r.problem(r.withGrid(grid), r.plain); err != nil {
		return nil, err
	}
	f, err := r.initialOn(grid)
	if err != nil {
		return nil, err
	}
	if f, err = r.convert(f, r.firstCoordinates(f)); err != nil {
		return nil, err
	}
	return f, r.load(f)
}

// initialOn gives the initial data on a grid, in the coordinates that they come in.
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
		fields[v] = Field{make([]float64, int(d.points())), r.InitialLogarithms != nil && r.InitialLogarithms[v]}
	}
	for point := range fields[0].Values {
		if point%256 == 0 && r.ctx.Err() != nil {
			return nil, r.ctx.Err()
		}
		if point%(1<<14) == 1<<14-1 && r.Progress != nil {
			r.Progress(r.start())
		}
		at := d.place(point)
		if err := r.Initial(state, at[0], at[1]); err != nil {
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

// moved interpolates a frame to the grid of another kind of boundary.
func (f *Frame) moved(d Domain) (*Frame, error) {
	stored, fields, points := *f, slices.Clone(f.fields), make([][2]float64, int(d.points()))
	stored.fields = slices.Clone(fields)
	for v := range fields {
		stored.fields[v].Logarithmic = false
	}
	for i := range points {
		points[i] = d.place(i)
	}
	for v, values := range stored.Sample(points) {
		fields[v].Values = values
	}
	return NewFrame(f.time, d, fields)
}

func (r *run) perturb(f *Frame) (*Frame, error) {
	random, fields := rand.New(rand.NewPCG(r.Seed, 0)), make([]Field, len(f.fields))
	for v := range fields {
		fields[v] = f.Field(v)
		blank := f.least[v] == 0 && f.most[v] == 0 && !r.positive(v)
		for i, x := range fields[v].Values {
			switch change := r.Noise * (2*random.Float64() - 1); {
			case fields[v].Logarithmic:
				x += math.Log1p(change)
			case blank:
				x = change
			default:
				x *= 1 + change
			}
			fields[v].Values[i] = x
		}
	}
	return NewFrame(f.time, f.domain, fields)
}

// savedStates is the number of copies of the state that the run goes back to.
func (r *run) savedStates() int {
	switch {
	case r.controlled:
		return 2
	case r.Grid == nil:
		return 1
	}
	return 0
}

// problem describes the stepper for a grid, or refuses it for want of memory.
func (r *run) problem(d Domain, split *expr.Split) (etd.Problem, error) {
	p := etd.Problem{
		Split: split, Variables: len(r.model.Vars), Size: [2]float64{1, 1}, Grid: d.shape(), Walls: d.Boundary == Neumann,
		Scheme: schemes[r.Scheme], Threads: r.Threads, TwoSteps: r.controlled,
	}
	copy(p.Size[:], d.Size)
	const frames = 2 // the last good one, and the next
	return p, checkMemory(d, p.Fields()+float64(p.Variables*(r.savedStates()+frames)), r.MaxBytes)
}

// load makes a new stepper for the grid and the coordinates of a frame, and gives it that state.
func (r *run) load(f *Frame) error {
	r.scales = scalesOf(r.plain, f)
	if r.Boundary == Neumann {
		if err := r.scales.checkWalls(r.model.Vars); err != nil {
			return err
		}
	}
	logarithmic, values := make([]bool, len(f.fields)), make([][]float64, len(f.fields))
	for v, field := range f.fields {
		logarithmic[v], values[v] = field.Logarithmic, field.Values
	}
	split := r.split(logarithmic, nil)
	if shifts := r.scales.shifts(split.Linear); shifts != nil {
		split = r.split(logarithmic, shifts)
	}
	p, err := r.problem(f.domain, split)
	if err != nil {
		return err
	}
	r.close()
	r.domain, r.logarithmic = f.domain, logarithmic
	r.collect()
	r.stepper = etd.New(p)
	r.stepper.Load(values)
	for range r.savedStates() {
		r.saved = append(r.saved, r.stepper.NewState())
	}
	r.measure()
	return nil
}

func (r *run) close() {
	if r.stepper != nil {
		r.stepper.Close()
	}
	r.stepper, r.saved = nil, nil
}

// collect frees large arrays before more are made. The collector would let memory double first.
func (r *run) collect() {
	if r.domain.points() > 1<<21 {
		runtime.GC()
	}
}
