package simulate

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
)

// An automatic grid follows the solution's spectrum: it is refined when the estimated error passes
// the tolerance, and coarsened when far fewer points would do. It never gets coarser than the terms
// in x and y need, nor than the patterns that can grow.

// meshControl is the state of the choice of grids.
type meshControl struct {
	tolerance        float64
	depth            float64 // the least ratio within a density that is to keep its digits, or 0
	coarsest, finest []int
	decays           [][2]decay
	// inherited bounds the part of each variable's error that is left from rough initial data. No
	// finer grid would remove it.
	inherited    [][2]float64
	work         float64 // points times steps, so far
	roughStart   bool
	fineStart    bool    // the first grid is finer than that of a jump, for the sake of fronts
	cut          [2]bool // some cells are averaged over
	cornered     bool    // some term has a slope at a wall, or does not join smoothly at a seam
	checkedTails [2]float64

	waited, patience int // checks since the grid changed, and those to wait before it is coarsened
	coarsened        bool
}

const (
	leastPoints = 32
	// headroom is the factor by which a new grid is to beat the tolerance, and overshoot the one by
	// which the old may miss it before its last stretch is taken again.
	headroom, overshoot = 4, 8
	// algebraicGain is the gain from doubling the points below which convergence counts as algebraic.
	algebraicGain = 24
	// roughTolerance is the error that is then aimed at. The run may take roughWork points times steps,
	// or a second or two, to get below the level of the warning, and a tenth of that to get further.
	roughTolerance, roughWork = 3e-6, 1.5e7
	// regridSteps is about what a new grid costs, in steps.
	regridSteps = 32
	// worthwhile is the largest share of the points for which a coarser grid is worth making.
	worthwhile = 0.7
)

// roughPoints is the least number of points along a side where something jumps, and the error falls
// only as the square of the spacing.
func (d Domain) roughPoints() int { return []int{1024, 192}[len(d.Size)-1] }

// spaceTolerance follows tol, but stays well below the level of the warning. In the plane a digit
// costs half as much again, and the estimate is further above the true error.
func spaceTolerance(tol float64, dimensions int) float64 {
	return min(max(tol, 1e-11)*[]float64{1, 10}[dimensions-1], tooCoarse/10)
}

// allowedError is the tolerance in space. Aliasing perturbs a solution by about its square, which
// must not drown the noise; and what is small in a density must stand out from the error.
func (r *run) allowedError() float64 {
	allowed := r.mesh.tolerance
	if r.Noise > 0 {
		allowed = min(allowed, math.Sqrt(max(r.Noise, 1e-12))/3)
	}
	if r.mesh.depth > 0 {
		allowed = min(allowed, r.mesh.depth/10)
	}
	return allowed
}

// algebraic reports whether a spectrum falls as a power, for a reason that no finer grid removes.
// A wall or a seam leaves the solution's slope continuous.
func (r *run) algebraic(d *decay) bool {
	switch {
	case d.powerLaw(1) > 0:
		return true
	case d.gain() >= algebraicGain:
		return false
	case d.jumps || r.mesh.roughStart || r.model.Kinked() || slices.Contains(r.clamped, true):
		return true
	}
	mild := d.gain() > 2.5 || d.errorOn(1) < tooCoarse
	return mild && (r.domain.walls() || r.model.Uses(expr.X) || r.model.Uses(expr.Y))
}

// judgeGrid looks at the spectrum after a stretch. It gives a finer grid if one is needed and to be
// had, and says whether the stretch stands.
func (r *run) judgeGrid(h, until float64) (finer []int, stands bool) {
	var factors, worst, lasting [2]float64
	var roughest [2]int
	allowed, stands := r.allowedError(), true
	r.fadeInherited(until - r.time)
	for v, decays := range r.decays() {
		for axis := range r.Size {
			d := &decays[axis]
			estimate := d.errorOn(1)
			excess, algebraic := estimate-r.mesh.inherited[v][axis], r.algebraic(d)
			if excess > allowed {
				factor := r.smoothRefinement(d)
				if algebraic {
					factor = r.roughRefinement(estimate, axis, (r.End-r.time)/max(h, r.control.step), until == r.target)
				}
				factors[axis] = max(factors[axis], factor)
				stands = stands && (factor == 0 || excess <= overshoot*allowed && until < r.End)
			}
			reported := excess
			if until == r.End && !r.noise.present {
				reported = estimate
			} else if algebraic && until < r.target {
				reported = 0 // between frames such an error is local, and dies away
			}
			if reported > lasting[axis] {
				lasting[axis], worst[axis], roughest[axis] = reported, estimate, v
			}
			r.boundInherited(v, axis, d)
		}
	}
	r.mesh.roughStart = r.mesh.roughStart && !r.smoothedOut()
	finer = r.finer(r.domain.Grid, factors)
	if !slices.Equal(finer, r.domain.Grid) {
		return finer, stands
	}
	for axis := range r.Size {
		if lasting[axis] > tooCoarse {
			r.warnOfGrid(until, worst, axis, roughest[axis])
		}
	}
	return nil, true
}

// smoothRefinement is the factor for the points that brings a geometric spectrum within the tolerance.
func (r *run) smoothRefinement(d *decay) float64 {
	fifths := math.Log(headroom*d.errorOn(1)/r.allowedError()) / -math.Log(d.ratio(1))
	return min(max(1+fifths/5, 1.15), 2)
}

// roughRefinement is the factor for the points along an axis on which the error falls as a power, or 0
// if more are not worth their cost. The highest modes matter most where a frame will show them.
func (r *run) roughRefinement(estimate float64, axis int, stepsLeft float64, shown bool) float64 {
	const mostBetweenFrames, mostInFrames = 4, 32 // times the grid of a jump
	n, rough := float64(r.domain.Grid[axis]), float64(r.roughPoints())
	if n < rough {
		return min(2, rough/n)
	}
	budget, most := roughWork, float64(mostBetweenFrames)
	if estimate < tooCoarse/2 {
		budget /= 10
	} else if shown {
		most = mostInFrames
	}
	if r.terms.Moving() { // finding its cells costs more than the step
		budget /= 3
	}
	if len(r.Size) == 1 && estimate > 100*tooCoarse { // a term lies within a cell or two, and points are cheap
		stepsLeft = min(stepsLeft, stretch)
	}
	// Steps that follow a moving jump shorten with the cells.
	cost := r.domain.points() * (stepsLeft + regridSteps)
	factor := min(math.Pow(max(0, budget-r.mesh.work)/cost, 1/float64(len(r.Size)+1)), most*rough/n, 2)
	if estimate <= max(roughTolerance, r.mesh.tolerance) || factor < 1.3 {
		return 0
	}
	return factor
}

// finer returns the grid with more points by some factors, as far as the run's limits allow.
func (r *run) finer(grid []int, factors [2]float64) []int {
	finer := slices.Clone(grid)
	for axis, n := range grid {
		if factors[axis] > 1 {
			finer[axis] = max(n, min(goodSize(factors[axis]*float64(n)), r.mesh.finest[axis]))
		}
	}
	if slices.Equal(finer, grid) {
		return grid
	}
	if _, err := r.problem(r.withGrid(finer), r.stepper.Split); err != nil {
		r.mesh.finest = slices.Clone(grid)
		return grid
	}
	return finer
}

// sufficient is the coarsest grid that holds the state well within the tolerance, and the terms.
func (r *run) sufficient(decays [][2]decay) []int {
	const shrink = 0.95
	grid := slices.Clone(r.domain.Grid)
	for axis, n := range grid {
		fraction := 1.0
		holds := func(fraction float64) bool {
			return !slices.ContainsFunc(decays, func(d [2]decay) bool {
				return d[axis].errorOn(fraction) > r.allowedWhenCoarsening(&d[axis], fraction*float64(n))
			})
		}
		for fraction > 0.1 && holds(shrink*fraction) {
			fraction *= shrink
		}
		grid[axis] = min(n, max(goodSize(fraction*float64(n)), r.mesh.coarsest[axis]))
	}
	return grid
}

// allowedWhenCoarsening is the error that a spectrum may have on fewer points. A jump that has diffused leaves
// a kink in the variables that do not, whose error is local. That need not keep the fine grid of the start.
func (r *run) allowedWhenCoarsening(d *decay, points float64) float64 {
	kink := r.mesh.fineStart && r.mesh.roughStart && r.result.Steps > 0 && d.gain() < algebraicGain
	if kink && points >= float64(r.roughPoints()) {
		return tooCoarse / headroom
	}
	return r.allowedError() / headroom
}

// coarsen goes over to fewer points if that saves enough. If a grid that was coarsened had to be
// refined again, the next try waits longer.
func (r *run) coarsen() error {
	m := &r.mesh
	m.waited++
	if r.Grid != nil || m.waited <= m.patience || r.End-r.time < stretch*r.control.step {
		return nil
	}
	saves := func(grid []int) bool { return r.withGrid(grid).points() <= worthwhile*r.domain.points() }
	grid := r.sufficient(r.decays())
	if !saves(grid) {
		return nil
	}
	f, err := r.frame()
	if err != nil {
		return err
	}
	grid = within(grid, r.gridForGrowth(r.samplesOf(f), growthMargin), r.domain.Grid)
	if !saves(grid) {
		m.waited, m.patience = 0, min(2*m.patience+1, 64)
		return nil
	}
	return r.regridFrom(f, grid)
}

// within raises a grid to a least one, but not above a greatest.
func within(grid, least, most []int) []int {
	result := make([]int, len(grid))
	for axis, n := range grid {
		result[axis] = min(max(n, least[axis]), most[axis])
	}
	return result
}

// regrid moves the state to another grid.
func (r *run) regrid(grid []int) error {
	f, err := r.frame()
	if err != nil {
		return err
	}
	return r.regridFrom(f, grid)
}

func (r *run) regridFrom(f *Frame, grid []int) error {
	m := &r.mesh
	coarser := r.withGrid(grid).points() < f.domain.points()
	if m.coarsened && !coarser {
		m.patience = min(4*m.patience+2, 256)
	}
	m.waited, m.coarsened = 0, coarser
	m.work += regridSteps * r.withGrid(grid).points()
	f, err := f.Resample(grid, r.MaxBytes)
	if err != nil {
		return err
	}
	return r.load(f)
}
