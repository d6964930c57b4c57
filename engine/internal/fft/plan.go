package fft

import "github.com/rpslua/rpslua/engine/internal/simd"

const (
	cell  = simd.Cell
	lanes = simd.Lanes
)

type tile = simd.Tile

// Scratch is what a goroutine needs of its own to use a plan.
type Scratch struct {
	// Ahead is fetched into the cache during the next transforms.
	Ahead simd.Wishes
	tile  *tile
}

// NewScratch returns scratch space for any plan.
func NewScratch() *Scratch { return &Scratch{tile: new(tile)} }

// Plan transforms a real field in two halves, each made of independent pieces that fit in cache:
//
//	bands of 16 rows  ⇄  work array  ⇄  strips of 8 complex columns
//
// In a band each row is a lane, and two real rows make a complex one. A field on a line is cut
// into rows as well, with twiddles between the halves (Bailey's four-step method). The cosine
// transform is the Fourier transform of the even points followed by the odd ones backwards, turned
// by a phase (Makhoul 1980); its points are the centres of the cells.
//
// A block is a strip or, on a short line, all of them, which saves many short calls.
// A Plan is safe for concurrent use.
type Plan struct {
	// Bands and Blocks count the pieces, BandSize and BlockSize the numbers in each.
	Bands, BandSize, Blocks, BlockSize int

	grid           [2]int
	cosine         bool
	width, height  int // the lengths of rows and columns
	row, column    *line
	strips, stride int  // the number of strips, and their distance in the work array
	joined         bool // all strips are one block

	rowFolds, rowUnfolds, columnFolds []simd.Pair
	twiddles, phases                  []float64 // on a line
}

// NewPlan plans for a grid of good sizes. On a line grid[1] is 1.
func NewPlan(grid [2]int, cosine bool) *Plan {
	p := &Plan{grid: grid, cosine: cosine, width: grid[0], height: grid[1]}
	if p.onLine() {
		p.height = cut(grid[0])
		p.width = grid[0] / p.height
	}
	p.row, p.column = newLine(p.width), newLine(p.height)
	p.Bands, p.BandSize = (p.height+cell-1)/cell, p.width*cell
	p.strips = p.width/2/lanes + 1
	p.Blocks, p.BlockSize = p.strips, p.height*cell
	p.stride = (p.Bands*cell + 1) * cell // the odd cell keeps strips out of each other's cache sets
	if p.joined = p.onLine() && joins(p.width, p.height); p.joined {
		p.stride, p.Blocks, p.BlockSize = p.BlockSize, 1, p.strips*p.BlockSize
	}
	gain := float64(2 * p.width * p.height)
	if p.foldsColumns() {
		gain *= 2
		for k := range p.height/2 + 1 {
			p.columnFolds = append(p.columnFolds, p.column.pair(k, 2*k, 2*k+1, root(k, 4*p.height)))
		}
		p.BlockSize = 2 * len(p.columnFolds) * cell
	}
	for k := range p.width/2 + 1 {
		w := complex(1, 0)
		if p.foldsColumns() {
			w = root(k, 4*p.width)
		}
		p.rowFolds = append(p.rowFolds, p.row.pair(k, k%lanes, k%lanes+lanes, w/complex(gain, 0)))
		p.rowUnfolds = append(p.rowUnfolds, p.row.pair(k, k%lanes, k%lanes+lanes, w))
	}
	if p.onLine() {
		p.twiddles = p.tabulate(func(k, position int) complex128 { return root(k*position, grid[0]) })
	}
	if p.onLine() && cosine {
		p.phases = p.tabulate(func(k, position int) complex128 { return root(k+p.width*p.column.mode[position], 4*grid[0]) })
	}
	return p
}

func (p *Plan) onLine() bool       { return p.grid[1] == 1 }
func (p *Plan) foldsColumns() bool { return p.cosine && !p.onLine() }

// joins reports whether the strips of a line have no gaps between them, and fit in the cache.
func joins(width, height int) bool { return height%cell == 0 && (width/2/lanes+1)*height <= cached }

// cut chooses the number of rows for a line of n points, so as to waste few lanes.
func cut(n int) int {
	best, least := 1, 0
	for height := 1; height <= n; height++ {
		if n%height != 0 {
			continue
		}
		width := n / height
		bands, strips := (height+cell-1)/cell, width/2/lanes+1
		cost := bands*(3*width+cell*strips+cell) + strips*2*height
		if !joins(width, height) {
			cost += strips * cell
		}
		if height == 1 || cost < least {
			best, least = height, cost
		}
	}
	return best
}

// tabulate lays out a factor for each column k and each position in it, block by block.
func (p *Plan) tabulate(factor func(k, position int) complex128) []float64 {
	table := make([]float64, p.Blocks*p.BlockSize)
	for k := range p.width/2 + 1 {
		for position := range p.height {
			w, at := factor(k, position), k/lanes*p.height*cell+position*cell+k%lanes
			table[at], table[at+lanes] = real(w), imag(w)
		}
	}
	return table
}

// WorkSize is the length of a work array.
func (p *Plan) WorkSize() int { return p.strips * p.stride }

// Rows is the number of lanes of a band that are in use.
func (p *Plan) Rows(band int) int { return min(cell, p.height-band*cell) }

// Block returns one block of a spectrum, or of a table with the same layout.
func (p *Plan) Block(spectrum []float64, block int) []float64 {
	return spectrum[block*p.BlockSize:][:p.BlockSize]
}

func (p *Plan) tile(work []float64, band, strip int) *tile {
	return (*tile)(work[strip*p.stride+band*cell*cell:])
}

func (p *Plan) tileAhead(work []float64, band, strip int) *tile {
	const distance = 2
	if !p.Large() || strip+distance >= p.strips {
		return nil
	}
	return p.tile(work, band, strip+distance)
}

// Large reports whether a few fields overflow the second-level cache, so that prefetching pays.
func (p *Plan) Large() bool { return p.width*p.height > 1<<14 }

// Columns returns one block of a work array.
func (p *Plan) Columns(work []float64, block int) []float64 {
	if p.joined {
		return work
	}
	return work[block*p.stride:][:p.height*cell]
}

// ForwardRows transforms the values of one band, which it overwrites, into the work array.
func (p *Plan) ForwardRows(work, values []float64, band int, scratch *Scratch) {
	if rows := p.Rows(band); rows < cell {
		for at := 0; at < len(values); at += cell {
			clear(values[at+rows : at+cell]) // a NaN in a spare lane would reach its partner
		}
	}
	forward(p.row.passes, values, values, &scratch.Ahead)
	for strip := range p.strips {
		pairs := p.rowFolds[strip*lanes:]
		simd.FoldTile(p.tile(work, band, strip), values, pairs[:min(lanes, len(pairs))], scratch.tile, p.tileAhead(work, band, strip))
	}
}

// InverseRows computes the values of one band from the work array, which it leaves as it is.
func (p *Plan) InverseRows(values, work []float64, band int, scratch *Scratch) {
	for strip := range p.strips {
		pairs := p.rowUnfolds[strip*lanes:]
		simd.UnfoldTile(p.tile(work, band, strip), values, pairs[:min(lanes, len(pairs))], scratch.tile, p.tileAhead(work, band, strip))
	}
	inverse(p.row.passes, values, values, &scratch.Ahead)
}

// ForwardColumns computes one block of the spectrum from the work array, which it overwrites.
func (p *Plan) ForwardColumns(modes, work []float64, block int, scratch *Scratch) {
	columns := p.Columns(work, block)
	if p.foldsColumns() {
		forward(p.column.passes, columns, columns, &scratch.Ahead)
		simd.Fold(modes, columns, p.columnFolds)
		return
	}
	if p.twiddles != nil {
		simd.Rotate(columns, columns, p.Block(p.twiddles, block))
	}
	forward(p.column.passes, modes, columns, &scratch.Ahead)
	if p.phases != nil {
		simd.Rotate(modes, modes, p.Block(p.phases, block))
	}
}

// InverseColumns transforms one block of the spectrum into the work array.
func (p *Plan) InverseColumns(work, modes []float64, block int, scratch *Scratch) {
	columns := p.Columns(work, block)
	if p.height%cell != 0 {
		clear(work[block*p.stride+len(columns) : (block+1)*p.stride-cell])
	}
	switch {
	case p.foldsColumns():
		simd.Unfold(modes, columns, p.columnFolds)
		modes = columns
	case p.phases != nil:
		simd.RotateBack(columns, modes, p.Block(p.phases, block))
		modes = columns
	}
	inverse(p.column.passes, columns, modes, &scratch.Ahead)
	if p.twiddles != nil {
		simd.RotateBack(columns, columns, p.Block(p.twiddles, block))
	}
}
