package simulate

import (
	"fmt"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/etd"
	"github.com/rpslua/rpslua/engine/internal/explicit"
)

// What the terms in x, y and t ask of the grid and the steps.

// termNeeds is what is known of those terms in space.
type termNeeds struct {
	state   []float64  // the means of the variables, at which terms that hold them are examined
	spacing [2]float64 // that resolves all smooth features found so far
	jumps   [2]bool
	checked *explicit.Cutter // the last whose masses were
}

const (
	// unresolved is the ratio of a grid's spacing to the one that a feature needs, above which the feature is
	// averaged over the cells like a jump. Below it, aliasing is under about 1e-4 even for 1/(1 + x²).
	unresolved = 1.1
	// hopeless is that ratio on the finest grid, above which that grid is no longer worth its cost.
	hopeless = 1.5
)

// mostTermPoints is the number of points along a side that an automatic grid takes for a term.
func (d Domain) mostTermPoints() float64 { return []float64{1 << 16, 1 << 10}[len(d.Size)-1] }

// examineTerms looks at the terms that keep their shape, and at the others as they are at first.
func (r *run) examineTerms(first *Frame) {
	n := &r.needs
	n.state = slices.Clone(first.mean)
	r.terms = explicit.New(r.model.Rates, r.Params, r.Size, n.state)
	n.jumps = r.terms.Jumps(r.time, r.End)
	r.mesh.coarsest = slices.Repeat([]int{leastPoints}, len(r.Size))
	for axis, length := range r.Size {
		n.spacing[axis] = length / leastPoints
		if r.Grid != nil {
			n.spacing[axis] = length / float64(r.Grid[axis])
		}
		if n.jumps[axis] {
			r.mesh.coarsest[axis] = r.roughPoints()
		}
	}
	r.surveyTerms(r.time, false)
}

// surveyTerms raises the coarsest grid to what the terms need up to some time. A term that no
// automatic grid resolves gets the grid of a jump.
func (r *run) surveyTerms(until float64, moving bool) {
	known := r.needs.spacing
	for axis, length := range r.Size {
		known[axis] = max(known[axis], length/float64(r.mesh.coarsest[axis]))
	}
	for _, spacing := range r.terms.Spacings(r.time, until, known, moving) {
		for axis, length := range r.Size {
			points := length / spacing[axis]
			if points > hopeless*r.mostTermPoints() {
				points = float64(r.roughPoints())
			}
			if spacing[axis] < known[axis] {
				r.mesh.coarsest[axis] = max(r.mesh.coarsest[axis], goodSize(min(points, r.mostTermPoints())))
			}
			r.needs.spacing[axis] = min(r.needs.spacing[axis], spacing[axis])
		}
	}
}

// missesTerm marks the axes along which a grid is too coarse for a smooth feature of a term.
func (r *run) missesTerm(d Domain) (missed [2]bool) {
	for axis, length := range d.Size {
		missed[axis] = length/float64(d.Grid[axis]) > unresolved*r.needs.spacing[axis]
	}
	return missed
}

// addCutter has a stepper average over the cells in which a term jumps, or is too narrow for its grid,
// and mend its mass at the sides.
func (r *run) addCutter(p *etd.Problem, d Domain) {
	missed := r.missesTerm(d)
	steep := missed != [2]bool{}
	r.mesh.cut = [2]bool{missed[0] || r.needs.jumps[0], missed[1] || r.needs.jumps[1]}
	if !r.model.Uses(expr.X) && !r.model.Uses(expr.Y) {
		return
	}
	grid := explicit.Grid{Points: d.shape(), Offset: d.offset(), Absorbing: d.Boundary == Dirichlet}
	cutter := r.terms.Cutter(grid, steep, r.End)
	seams := d.Boundary == Periodic && r.terms.Seams(r.time) != [2]bool{}
	r.mesh.cornered = seams || cutter.Sloped(r.time)
	if r.mesh.cut != [2]bool{} || r.mesh.cornered || r.terms.Moving() && !grid.Absorbing {
		p.Cutter = cutter
	}
}

// watchMass warns of a term that is too thin for the means over the cells.
func (r *run) watchMass() {
	if r.stepper.Cutter == nil || r.warned[doubtfulMass] || r.needs.checked == r.stepper.Cutter && !r.terms.Moving() {
		return
	}
	r.needs.checked = r.stepper.Cutter
	doubt := r.stepper.Cutter.Doubt()
	if doubt > tooCoarse {
		r.warn(doubtfulMass, fmt.Sprintf("a term is too thin for the grid of %s points, and its mass may be wrong by "+
			"%.0e of itself; widen it, give it sharp edges with rps.ifelse, or try a finer `grid`",
			written(r.domain.Grid), doubt))
	}
}

// lookAhead examines the terms over a stretch that is planned. It refines the grid for what moves
// into view, and gives the part of the stretch that can be taken without passing over anything.
func (r *run) lookAhead(until, h float64) (explicit.Stride, error) {
	for v, n := range r.norms {
		r.needs.state[v] = Field{Logarithmic: r.logarithmic[v]}.value(n.Mean)
	}
	if r.terms.Moving() {
		missed := r.missesTerm(r.domain)
		r.surveyTerms(until, true)
		grid := r.domain.Grid
		if r.Grid == nil {
			r.mesh.finest = within(r.mesh.finest, r.mesh.coarsest, []int{math.MaxInt, math.MaxInt})
			grid = within(grid, r.mesh.coarsest, r.mesh.finest)
		}
		if !slices.Equal(grid, r.domain.Grid) || r.missesTerm(r.domain) != missed {
			if err := r.regrid(grid); err != nil {
				return explicit.Stride{}, err
			}
		}
	}
	var spacing [2]float64
	for axis, length := range r.Size {
		spacing[axis] = length / float64(r.domain.Grid[axis])
		if r.needs.jumps[axis] { // more points do not make a jump that moves easier to miss
			spacing[axis] = max(spacing[axis], length/float64(r.mesh.coarsest[axis]))
		}
	}
	stride := r.terms.Stride(r.time, until, h, spacing)
	if r.terms.Incomplete {
		r.warn(unseenPulse, fmt.Sprintf("near t = %.6g the terms in t could not be bounded closely, so a short pulse may "+
			"be missed: simplify conditions whose parts cancel, or give a `dt` shorter than any pulse", r.time))
	}
	return stride, nil
}

// noteLineModel tells of equations that couple no two rows of a box, which is seldom meant.
func (r *run) noteLineModel() {
	inX := slices.ContainsFunc(r.scales.terms, func(t expr.LinearTerm) bool { return t.Order[0] > 0 })
	inY := slices.ContainsFunc(r.scales.terms, func(t expr.LinearTerm) bool { return t.Order[1] > 0 })
	if len(r.Size) == 2 && inX && !inY && !r.model.Uses(expr.Y) {
		r.warn(lineModel, "the equations have derivatives in x but nothing in y, so each row of the box evolves "+
			"by itself; for diffusion in the plane write rps.laplacian(u) in place of rps.dx(u, 2)")
	}
}
