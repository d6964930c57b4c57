package etd

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/explicit"
	"github.com/rpslua/rpslua/engine/internal/simd"
)

// In a cell where a term jumps, each flux is replaced by its mean over the cell, with the jets of
// the cell's own point. That gives a source its right mass, and corrections put that in its right place.
// They are not for a rate, which their negative lobes could make unstable.
//
// Across a jump in a diffusivity D it is the flux D·u_x that is continuous, and u_x that jumps. The
// mean is then weighted by 1/D, which makes the diffusivity its harmonic mean, and gives a thin
// barrier its right resistance. Along the jump the plain mean is right.

// averages holds the cells of each band that have a quadrature rule.
type averages struct {
	fluxes  *expr.Pointwise
	outputs []expr.CellOutputs
	bands   []cutBand
	time    float64 // of the rules; NaN before the first
}

// cutBand lists cells with their positions in a band, and the inputs that their nodes have apart
// from the jets: x, y and the two signs.
type cutBand struct {
	cells  []explicit.Cell
	at     []int
	places [4][]float64
}

// cellScratch is a thread's room for the values at the nodes of one band.
type cellScratch struct {
	fluxes        *expr.Pointwise
	jets, in, out [][]float64
}

func (s *Stepper) newAverages() *averages {
	a := &averages{bands: make([]cutBand, s.plan.Bands), time: math.NaN()}
	a.fluxes, a.outputs = s.Split.CompileWithinCells()
	s.Cutter.Corrections = slices.ContainsFunc(a.outputs, func(o expr.CellOutputs) bool { return o.Source >= 0 })
	for _, w := range s.pool.workers {
		w.cells = cellScratch{
			fluxes: a.fluxes.Clone(), jets: make([][]float64, len(s.jets)),
			in: make([][]float64, len(s.jets)+len(a.bands[0].places)), out: make([][]float64, a.fluxes.Outputs()),
		}
	}
	return a
}

// update makes the rules those of the stepper's time.
func (a *averages) update(s *Stepper) {
	if a.time == s.time || !s.Cutter.Moving && !math.IsNaN(a.time) {
		return
	}
	a.time = s.time
	for i := range a.bands {
		a.bands[i].reset()
	}
	for _, cell := range s.Cutter.Cells(s.time) {
		band, at := s.plan.Place(cell.Index[0], cell.Index[1])
		a.bands[band].add(cell, at)
	}
	for i := range a.bands {
		a.bands[i].pad()
	}
}

func (b *cutBand) reset() {
	b.cells, b.at = b.cells[:0], b.at[:0]
	for i := range b.places {
		b.places[i] = b.places[i][:0]
	}
}

func (b *cutBand) add(cell explicit.Cell, at int) {
	b.cells, b.at = append(b.cells, cell), append(b.at, at)
	for _, node := range cell.Nodes {
		for i, x := range [...]float64{node.X, node.Y, float64(1 - cell.Index[0]%2*2), float64(1 - cell.Index[1]%2*2)} {
			b.places[i] = append(b.places[i], x)
		}
	}
}

// pad fills the last vector.
func (b *cutBand) pad() {
	for i := range b.places {
		for len(b.places[i])%simd.Cell != 0 {
			b.places[i] = append(b.places[i], b.places[i][0])
		}
	}
}

func resized(x []float64, n int) []float64 {
	if cap(x) < n {
		return make([]float64, n, 2*n)
	}
	return x[:n]
}

// evaluate computes the fluxes at the nodes of a band, from the jets that the worker holds.
func (a *averages) evaluate(s *Stepper, w *worker, band int) {
	b, room := &a.bands[band], &w.cells
	count := len(b.places[0])
	if count == 0 {
		return
	}
	for j := range room.jets {
		values := resized(room.jets[j], count)[:0]
		for i, cell := range b.cells {
			for range cell.Nodes {
				values = append(values, w.bands[j][b.at[i]])
			}
			if s.Walls && !s.Sines {
				s.taper(values[len(values)-len(cell.Nodes):], s.Split.Jets[j], cell)
			}
		}
		room.jets[j], room.in[j] = values[:count], values[:count]
	}
	copy(room.in[len(room.jets):], b.places[:])
	for i := range room.out {
		room.out[i] = resized(room.out[i], count)
	}
	room.fluxes.Run(room.out, room.in, s.time)
}

// taper makes the values of an odd derivative fall to 0 at a Neumann wall, in the cell beside it. A coefficient
// may be vast there, as in u_x/(x + ε).
func (s *Stepper) taper(values []float64, jet expr.Jet, cell explicit.Cell) {
	for axis, index := range cell.Index {
		if jet.Order[axis]%2 == 0 || index != 0 && index != s.Grid[axis]-1 {
			continue
		}
		half := s.spacing()[axis] / 2
		for q, node := range cell.Nodes {
			place := [2]float64{node.X, node.Y}[axis]
			values[q] *= min(place, s.Size[axis]-place) / half
		}
	}
}

// replace puts the means in place of the fluxes that the worker holds.
func (a *averages) replace(s *Stepper, w *worker, band int) {
	b, out := &a.bands[band], w.cells.out
	for f, flux := range s.Split.Fluxes {
		first, extra := 0, a.outputs[f]
		for i, cell := range b.cells {
			if cell.Role == explicit.Mean {
				mean := weightedSum(cell.Nodes, out[f][first:])
				if extra.Diffusivity >= 0 {
					mean += across(flux, cell) * (resistedMean(cell.Nodes, out[f][first:],
						out[extra.Diffusivity][first:]) - mean)
				}
				w.bands[f][b.at[i]] = mean
			}
			first += len(cell.Nodes)
		}
		first = 0
		for i, cell := range b.cells {
			switch {
			case cell.Role == explicit.SourceCorrection && extra.Source >= 0:
				w.bands[f][b.at[i]] += weightedSum(cell.Nodes, out[extra.Source][first:])
			case cell.Role == explicit.SideCorrection && flux.Order == [2]int{}:
				w.bands[f][b.at[i]] += weightedSum(cell.Nodes, out[f][first:])
			}
			first += len(cell.Nodes)
		}
	}
}

func weightedSum(nodes []explicit.Node, values []float64) (sum float64) {
	for q, node := range nodes {
		sum += node.Weight * values[q]
	}
	return sum
}

// across is the share of a flux that crosses a cell's jump. All of D·∇²u is continuous.
func across(flux expr.Flux, cell explicit.Cell) float64 {
	switch {
	case flux.Order[0] > 0:
		return cell.Facing
	case flux.Order[1] > 0:
		return 1 - cell.Facing
	}
	return 1
}

// resistedMean weights values by the reciprocal of a diffusivity. Where that is 0 they count alone.
func resistedMean(nodes []explicit.Node, values, diffusivity []float64) float64 {
	least := math.Inf(1)
	for _, d := range diffusivity[:len(nodes)] {
		least = min(least, math.Abs(d))
	}
	sum, total := 0.0, 0.0
	for q, node := range nodes {
		weight := node.Weight
		if math.Abs(diffusivity[q]) > least {
			weight *= least / math.Abs(diffusivity[q])
		}
		sum += weight * values[q]
		total += weight
	}
	if !(total > 0) { // the rule's negative weights have prevailed
		return values[0]
	}
	return sum / total
}
