package simulate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// BlowUp reports that a run could not go on: the solution grew without bound, the equations ceased
// to be finite or well-posed, or the steps were unstable. Its text says which.
type BlowUp struct {
	Time float64
	// Last is the last good frame.
	Last      *Frame
	unbounded bool
	advice    string
}

func (e *BlowUp) Error() string {
	if e.unbounded {
		return fmt.Sprintf("the solution blew up at t = %.6g: %s", e.Time, e.advice)
	}
	return fmt.Sprintf("the simulation cannot pass t = %.6g: %s", e.Time, e.advice)
}

// collapse is the size of each variable when the step first fell to some length.
type collapse struct {
	step  float64
	sizes []float64
}

const (
	// collapseRatio is that between the steps at which sizes are noted.
	collapseRatio = 30
	// vast is a size that only unbounded growth reaches.
	vast = 1e100
	// mostDiagnosis is the points times steps that are spent on finding why given steps failed.
	mostDiagnosis = 3e7
)

// sizes are the greatest magnitudes: a blow-up at a point can leave every integral bounded.
func (r *run) sizes() []float64 {
	sizes := make([]float64, len(r.norms))
	for v := range sizes {
		least, most := r.stepper.Range(v)
		sizes[v] = max(most, -least)
		if r.logarithmic[v] {
			sizes[v] = math.Exp(most)
		}
	}
	return sizes
}

// noteCollapse keeps the sizes of the variables while the steps keep getting shorter.
func (r *run) noteCollapse() {
	c := &r.control
	for len(c.sizes) > 0 && c.step > collapseRatio*c.sizes[len(c.sizes)-1].step {
		c.sizes = c.sizes[:len(c.sizes)-1]
	}
	if len(c.sizes) == 0 || c.step < c.sizes[len(c.sizes)-1].step/collapseRatio {
		c.sizes = append(c.sizes, collapse{c.step, r.sizes()})
	}
}

// growsWithoutBound reports whether a variable has gained no less with each shortening of the steps
// than with the one before, as even −log(T − t) does. The gains of a bounded one shrink.
func (r *run) growsWithoutBound() bool {
	if slices.Max(r.sizes()) > vast {
		return true
	}
	notes := r.control.sizes
	if len(notes) < 4 {
		return false
	}
	first, middle, last := notes[len(notes)/2-1], notes[(3*len(notes)-2)/4], notes[len(notes)-1]
	for v := range last.sizes {
		earlier := (middle.sizes[v] - first.sizes[v]) / math.Log(first.step/middle.step)
		later := (last.sizes[v] - middle.sizes[v]) / math.Log(middle.step/last.step)
		if earlier > 0 && later > earlier/2 && later > 1e-6*last.sizes[v] {
			return true
		}
	}
	return false
}

// A solution that is drawn to a pole of its rate from both sides, as in quenching, stays there. The steps
// then cease to shrink, but get nowhere.
const (
	// hopelessSteps is a number of steps that no run takes, and deepCollapse the factor by which they must
	// have shortened, so that equations which are stiff throughout are not meant.
	hopelessSteps, deepCollapse = 1e9, 1e6
	// creepingChange is the relative change in a stretch below which no fast event is under way, and
	// creepingStretches the number of such stretches in a row that shows the state to be stuck.
	creepingChange, creepingStretches = 1e-4, 32
	// kineticShare is the least product of the step and the fastest rate at which the kinetics set
	// the step, and not a forcing.
	kineticShare = 1e-3
)

// watchCreeping ends a run that is stuck so.
func (r *run) watchCreeping() error {
	c := &r.control
	collapsed := len(c.sizes) > 0 && c.step < c.sizes[0].step/deepCollapse
	if !collapsed || r.End-r.time < hopelessSteps*c.step || c.change > creepingChange {
		c.creeping = 0
		return nil
	}
	c.creeping++
	if c.creeping < creepingStretches {
		return nil
	}
	f, err := r.frame()
	if err != nil || r.scalesOf(f).rate()*c.step < kineticShare {
		return err
	}
	return r.stalled()
}

// stalled explains why no step is short enough.
func (r *run) stalled() error {
	e := &BlowUp{Time: r.time, Last: r.result.Last}
	f, err := r.frame()
	if err != nil {
		return err
	}
	v := r.scalesOf(r.result.Last).illPosed()
	if v < 0 {
		v = r.scalesOf(f).illPosed()
	}
	if v >= 0 {
		e.advice = fmt.Sprintf("the highest derivative of %s amplifies short waves, as a negative diffusivity does, "+
			"so the equations are ill-posed; check its sign, or try %s", r.model.Vars[v], r.remedies())
		return e
	}
	for v, kept := range r.kept {
		if kept && f.Min(v) < -f.Max(v) {
			e.advice = fmt.Sprintf("%s cannot be negative, but a numerical error below 0 has grown to %.3g; try %s",
				r.model.Vars[v], f.Min(v), r.remedies())
			return e
		}
	}
	e.unbounded = r.growsWithoutBound()
	if e.unbounded {
		e.advice = "no `dt` is short enough to go on; unless the equations themselves blow up, try " + r.remedies()
		return e
	}
	e.advice = "no `dt` is short enough to go on, though the solution is bounded; " +
		"look for a singularity in the equations, or try " + r.remedies()
	e.advice = cmp.Or(r.cause(f), e.advice)
	return e
}

func (r *run) remedies() string {
	finer := "a finer `grid` than " + written(r.domain.Grid)
	if r.Boundary == Dirichlet {
		return finer
	}
	logarithms := "log `coordinates` for `positive` variables"
	if slices.Contains(r.logarithmic, true) {
		logarithms = "linear in place of log `coordinates`"
	}
	return finer + ", or " + logarithms
}

// cause names an operation that is not finite in a frame or just beyond its extremes. It is "" if there is none.
func (r *run) cause(f *Frame) string {
	const others, beyond = 64, 1e-9
	where := "there "
	if r.result.Steps == 0 {
		where = "with the values in `initial`, "
	}
	for _, shift := range []float64{0, -beyond, beyond} {
		for _, point := range f.landmarks(others) {
			state, at := f.at(point)
			for v := range state {
				state[v] += shift * max(math.Abs(f.Max(v)), math.Abs(f.Min(v)), math.Abs(r.result.Last.Max(v)))
			}
			at[2] += math.Abs(shift) * r.duration
			blame := r.plain.Blame(state, at)
			if blame != "" {
				return where + blame + "; keep the equations defined for all values that the variables reach, " +
					"as with math.max"
			}
		}
	}
	return ""
}

// notFinite explains why steps of a given length led to NaN or infinity at some time. It takes the
// same way from the last frame with automatic steps, if that is soon done.
func (r *run) notFinite(t float64) error {
	e := &BlowUp{Time: t, Last: r.result.Last}
	shorter := fmt.Sprintf("a smaller `dt` than %.3g (or leave it out)", r.control.step)
	if len(r.plain.Fluxes) == 0 {
		e.unbounded, e.advice = true, "it overflows, and these linear equations are integrated exactly, "+
			"whatever the `dt`; "+
			"check their signs, or end the run earlier"
		return e
	}
	e.advice = "the computed values cease to be finite; unless the equations themselves blow up, try " + shorter +
		", " + r.remedies()
	if r.control.active {
		return e
	}
	ctx, cancel := context.WithCancel(r.ctx)
	defer cancel()
	work := 0.0
	again := Options{
		Params: r.Params, Domain: r.domain, From: r.result.Last, Tolerance: 1e-4,
		Coordinates: r.Coordinates, Threads: r.Threads, MaxBytes: r.MaxBytes,
		Progress: func(float64) {
			work += stretch * max(r.domain.points(), 1024)
			if work > mostDiagnosis {
				cancel()
			}
		},
	}
	again.End = min(r.End, t+4*r.control.step) // a step can reach a singularity early
	r.close()
	result, err := Run(ctx, r.model, again)
	found, failed := errors.AsType[*BlowUp](err)
	if failed && found.unbounded {
		e.unbounded = true
		e.advice = fmt.Sprintf("with automatic steps in place of `dt` it does so at t = %.6g; "+
			"unless the equations themselves blow up, try %s", found.Time, r.remedies())
	} else if failed {
		e.Time, e.advice = found.Time, found.advice
	} else if err == nil && result.Stop == Finished {
		e.advice = "the steps are unstable, while the solution stays bounded; try " + shorter
	}
	return e
}
