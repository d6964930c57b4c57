package simulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/scalar"
)

// The first automatic grid. The initial data are looked at on the scale of the fastest reaction, lest
// a small seed be missed, and then get the grid that they themselves need.

// The most points along a side of the plane for that look: if a glimpse shows smooth data, jumps, or nothing.
const smoothLook, roughLook, blindLook = 256, 768, 2048

// look limits a grid for a look at the initial data, but not below a least one. A line is always cheap.
func (r *run) look(wanted, least []int, most int) []int {
	if len(r.Size) == 1 {
		most = 1 << 16
	}
	return within(within(wanted, least, r.everyAxis(most)), least, r.everyAxis(math.MaxInt))
}

func (r *run) everyAxis(n int) []int { return slices.Repeat([]int{n}, len(r.Size)) }

// uniform reports whether a frame's series have no term but the constant.
func (f *Frame) uniform() bool {
	return slices.Equal(f.least, f.most) && (f.domain.Boundary != Dirichlet ||
		slices.Max(f.most) == 0 && slices.Min(f.most) == 0)
}

func (r *run) startAutomatically(glimpse *Frame, random bool) (*Frame, error) {
	m, unlimited := &r.mesh, r.everyAxis(math.MaxInt)
	m.finest = make([]int, len(r.Size))
	natural := r.scalesOf(glimpse).grid(r.Domain, 4)
	least := within(r.gridForGrowth(r.samplesOf(glimpse), noiseMargin), m.coarsest, unlimited)
	if r.noise.present {
		forNoise := r.gridForNoise(glimpse)
		least = within(least, forNoise, unlimited)
		for axis, n := range forNoise {
			m.coarsest[axis] = max(m.coarsest[axis], goodSize(float64(n)*growthMargin/noiseMargin))
		}
	}
	if r.From != nil {
		least = within(glimpse.domain.Grid, m.coarsest, unlimited)
	}
	r.limitGrid(within(natural, least, unlimited))
	if d := r.withGrid(least); len(least) == 2 && d.points() > 4e6 && r.From == nil &&
		checkMemory(d, 4, r.MaxBytes) == nil {
		r.warn(vastGrid, fmt.Sprintf("the patterns that can grow ask for an automatic grid of %s points, "+
			"which will be slow; "+
			"a coarser `grid` may do, and is checked as it runs", written(least)))
	}
	switch {
	case r.From != nil:
		f, err := r.startOn(least)
		m.roughStart = err == nil && r.worstStart().gain() < algebraicGain && r.worstStart().errorOn(1) > r.allowedError()
		return f, err
	case random: // it may lie on a deterministic part, which a second look cannot tell from it
		return r.startOn(r.look(r.scalesOf(glimpse).grid(r.Domain, 1.5), least, 2*smoothLook))
	}
	return r.startFromLook(glimpse, natural, least)
}

// limitGrid raises the finest grid to a multiple of one that the equations or the data suggest.
func (r *run) limitGrid(natural []int) {
	for axis, n := range natural {
		limit := []int{max(64*n, 1<<14), max(4*n, 512)}[len(natural)-1]
		r.mesh.finest[axis] = max(r.mesh.finest[axis], limit)
	}
}

// isRandom reports whether a function gives other initial data when it is asked again. With a grid
// that is given it is asked once for each point and no more, so that its random numbers are the user's own.
func (r *run) isRandom(glimpse *Frame) (bool, error) {
	const others = 16
	if r.From != nil || r.Grid != nil {
		return false, nil
	}
	state := make([]float64, len(glimpse.fields))
	for _, point := range glimpse.landmarks(others) {
		if err := r.initialAt(state, glimpse.domain.place(point)); err != nil {
			return false, err
		}
		for v, field := range glimpse.fields {
			if state[v] != field.Values[point] {
				return true, nil
			}
		}
	}
	return false, nil
}

// startFromLook goes from a look on the natural grid of the equations to the grid that the data need.
func (r *run) startFromLook(glimpse *Frame, natural, least []int) (*Frame, error) {
	if _, err := r.problem(r.withGrid(least), r.plain); err != nil {
		return nil, err
	}
	affordable := func(most int) []int {
		look := r.look(natural, least, most)
		if _, err := r.problem(r.withGrid(look), r.plain); err != nil {
			return slices.Clone(least)
		}
		return look
	}
	look := affordable(smoothLook)
	if glimpse.uniform() {
		var err error
		look = affordable(blindLook)
		glimpse, err = r.initialOn(look)
		if err != nil {
			return nil, err
		} else if glimpse.uniform() {
			return r.startOn(least)
		}
	}
	look, jumps, err := r.gridForFeatures(look, glimpse)
	if err != nil {
		return nil, err
	}
	if slices.Contains(jumps, true) {
		look = within(look, affordable(roughLook), r.everyAxis(math.MaxInt))
		look = r.gridForJumps(look, glimpse, jumps)
		r.loosenForJumps()
	}
	r.limitGrid(look)
	f, err := r.startOn(look)
	if err == nil {
		f, err = r.resolveStart(f, least, slices.Contains(jumps, true))
	}
	if err != nil || !slices.Contains(jumps, true) {
		return f, err
	}
	f, err = r.averageJumps(f)
	if err != nil {
		return nil, err
	}
	r.warnOfJumps(f, jumps)
	return f, r.load(f)
}

// A jump that is averaged over a cell of width h has, in effect, diffused for a time of order h²/D already.
// That moves a front whose width is 1/k by a share of order (hk)² of it, for good.
const (
	// jumpHarmonics of k are resolved at the start on a line, which brings that share below the level of the
	// warning. It takes no more than mostJumpPoints.
	jumpHarmonics, mostJumpPoints = 100, 1 << 15
	// fineSteps is about the number of steps on that grid, which are not charged to the work on other jumps.
	fineSteps = 6 * stretch
)

// gridForJumps refines a line so if all the variables that jump diffuse, since the grid is then soon coarsened.
// What comes of noise needs no such care.
func (r *run) gridForJumps(grid []int, glimpse *Frame, jumps []bool) []int {
	if len(grid) == 2 || r.noise.present {
		return grid
	}
	s := r.scalesOf(glimpse)
	for v, jumping := range jumps {
		if jumping && !s.diffuses(v, 0) {
			return grid
		}
	}
	fine := []int{max(grid[0], min(s.grid(r.Domain, jumpHarmonics)[0], mostJumpPoints))}
	if _, err := r.problem(r.withGrid(fine), r.plain); err != nil || fine[0] <= r.roughPoints() {
		return grid
	}
	r.mesh.fineStart = true
	r.mesh.work -= fineSteps * float64(fine[0])
	return fine
}

// loosenForJumps spares the steps in the plane an accuracy that is far beyond that of such a start.
func (r *run) loosenForJumps() {
	if len(r.Size) == 2 && r.control.ownTolerance {
		r.Tolerance = max(r.Tolerance, loosestTolerance)
		r.mesh.tolerance = spaceTolerance(loosestTolerance, len(r.Size))
	}
}

// worstStart is the spectrum with the largest error.
func (r *run) worstStart() *decay {
	decays := r.decays()
	worst := &decays[0][0]
	for v := range decays {
		for axis := range r.Size {
			if decays[v][axis].errorOn(1) > worst.errorOn(1) {
				worst = &decays[v][axis]
			}
		}
	}
	return worst
}

// resolveStart refines the grid until it holds the initial data, or coarsens it if it more than
// does. Data that no grid holds, with a jump or a kink, get the grid of a jump.
func (r *run) resolveStart(f *Frame, least []int, jumps bool) (*Frame, error) {
	for tries := 0; ; tries++ {
		r.noteVacantDepth(f)
		var factors [2]float64
		for _, decays := range r.decays() {
			for axis, n := range f.domain.Grid {
				d := &decays[axis]
				enough := n >= r.roughPoints() && (jumps || tries > 0 && d.gain() < algebraicGain)
				switch {
				case d.errorOn(1) <= r.allowedError() || enough:
				case d.gain() < algebraicGain:
					factors[axis] = max(factors[axis], min(4, max(1.4, float64(r.roughPoints())/float64(n))))
				default:
					factors[axis] = max(factors[axis], r.smoothRefinement(d))
				}
			}
		}
		r.mesh.roughStart = r.worstStart().errorOn(1) > r.allowedError()
		missed, err := r.missesInitial(f)
		if err != nil {
			return nil, err
		}
		if missed && !r.mesh.roughStart {
			factors = [2]float64{1.4, 1.4}
		}
		grid := r.finer(f.domain.Grid, factors)
		if slices.Equal(grid, f.domain.Grid) {
			break
		}
		f, err = r.startOn(grid)
		if err != nil {
			return nil, err
		}
	}
	for {
		grid := within(r.sufficient(r.decays()), least, f.domain.Grid)
		if r.withGrid(grid).points() > worthwhile*f.domain.points() {
			return f, nil
		}
		var err error
		f, err = r.startOn(grid)
		if err != nil {
			return nil, err
		}
	}
}

// noteVacantDepth asks for the accuracy that the invasion of an empty region needs.
func (r *run) noteVacantDepth(f *Frame) {
	for v := range f.fields {
		if r.hasVacancy(f, v) && !r.clamped[v] && r.invasionRate(f, v, lost)*r.duration > noticeable {
			r.mesh.depth = vacantDepth
		}
	}
}

// missesInitial compares a frame with the initial data between its points, to catch aliasing.
func (r *run) missesInitial(f *Frame) (bool, error) {
	state := make([]float64, len(f.fields))
	for i := 1; i <= 3; i++ {
		at := [2]float64{scalar.Scattered(i, 0) * r.Size[0]}
		if len(r.Size) == 2 {
			at[1] = scalar.Scattered(i, 1) * r.Size[1]
		}
		if err := r.initialAt(state, at); err != nil {
			return false, err
		}
		for v, value := range f.Eval(at[0], at[1]) {
			given := Field{Logarithmic: r.givenAsLogarithm(v)}.value(state[v])
			if math.Abs(value-given) > tooCoarse*f.size(v) {
				return true, nil
			}
		}
	}
	return false, nil
}
