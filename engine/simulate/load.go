package simulate

import (
	"math"
	"runtime"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/etd"
)

// split divides the equations for some coordinates, whatever the grid.
func (r *run) split(logarithmic []bool) *expr.Split { return r.splitOn(Domain{}, logarithmic, nil) }

// splitOn divides them for a grid too. A variable that must not be negative is kept
// from that in the nonlinear terms, since the ringing at a corner would make them ill-posed.
func (r *run) splitOn(d Domain, logarithmic []bool, shifts []expr.LinearTerm) *expr.Split {
	var spacing [2]float64
	for axis, n := range d.Grid {
		spacing[axis] = d.Size[axis] / float64(n)
	}
	clamped := slices.Clone(r.clamped)
	for v := range clamped {
		clamped[v] = clamped[v] && (logarithmic == nil || !logarithmic[v])
	}
	return expr.NewSplit(r.model.Rates, expr.SplitOptions{
		Params: r.Params, Dimensions: len(r.Size), Logarithmic: logarithmic, Clamped: clamped, Shifts: shifts,
		Walls: r.walls(), Sines: r.Boundary == Dirichlet, Size: r.Size, Spacing: spacing,
		Times: [2]float64{r.time, r.End},
	})
}

// savedStates is the number of copies of the state that the run goes back to.
func (r *run) savedStates() int {
	switch {
	case r.control.active:
		return 2
	case r.Grid == nil:
		return 1
	}
	return 0
}

// problem describes the stepper for a grid, or refuses it for want of memory.
func (r *run) problem(d Domain, split *expr.Split) (etd.Problem, error) {
	p := etd.Problem{
		Split: split, Variables: len(r.model.Vars), Size: [2]float64{1, 1}, Grid: d.shape(),
		Walls: d.walls(), Sines: d.Boundary == Dirichlet,
		Scheme: schemes[r.Scheme], Threads: r.Threads, TwoSteps: r.control.active,
	}
	copy(p.Size[:], d.Size)
	const frames = 2 // the last good one, and the next
	return p, checkMemory(d, p.Fields()+float64(p.Variables*(r.savedStates()+frames)), r.MaxBytes)
}

// load makes a new stepper for the grid and the coordinates of a frame, and gives it that state.
func (r *run) load(f *Frame) error {
	r.scales = r.scalesOf(f)
	if r.walls() {
		if err := r.scales.checkWalls(r.model.Vars, r.Boundary); err != nil {
			return err
		}
	}
	logarithmic := make([]bool, len(f.fields))
	for v, field := range f.fields {
		logarithmic[v] = field.Logarithmic
	}
	if !slices.Equal(logarithmic, r.logarithmic) {
		r.kinetics = kineticsChoice{}
	}
	split := r.splitOn(f.domain, logarithmic, nil)
	if split.LosesJump {
		r.warn(lostJump, "a derivative of a term that jumps in space is taken as 0, without its delta function: "+
			"write it as a flux such as rps.dx(D * rps.dx(u)), in linear `coordinates`, or smooth the jump with tanh")
	}
	shifts := append(r.scales.shifts(split.Linear), r.kineticShifts(split)...)
	if shifts != nil {
		split = r.splitOn(f.domain, logarithmic, shifts)
	}
	p, err := r.problem(f.domain, split)
	if err != nil && r.kinetics.matrix != nil {
		r.kinetics = kineticsChoice{patience: math.MaxInt} // its tables do not fit
		return r.load(f)
	} else if err != nil {
		return err
	}
	r.addCutter(&p, f.domain)
	r.close()
	r.domain, r.logarithmic = f.domain, logarithmic
	r.collect()
	r.stepper = etd.New(p)
	r.stepper.Load(f.arrays())
	for range r.savedStates() {
		r.saved = append(r.saved, r.stepper.NewState())
	}
	r.measure()
	return nil
}

// arrays gives the values as they are stored, without a copy.
func (f *Frame) arrays() [][]float64 {
	arrays := make([][]float64, len(f.fields))
	for v, field := range f.fields {
		arrays[v] = field.Values
	}
	return arrays
}

// reviewShifts makes a new stepper if the strongest damping has moved away from the one in L.
func (r *run) reviewShifts() error {
	if !r.plain.Quasilinear() {
		return nil
	}
	f, err := r.frame()
	if err != nil || !r.scalesOf(f).outgrows(r.scales) {
		return err
	}
	return r.load(f)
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
