package etd

import (
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/expr"
	"github.com/rpslua/rpslua/engine/internal/explicit"
	"github.com/rpslua/rpslua/engine/internal/fft"
	"github.com/rpslua/rpslua/engine/internal/simd"
)

// Problem is a split PDE on a grid.
type Problem struct {
	Split     *expr.Split
	Variables int
	// Size and Grid are those of the box. On a line Grid[1] is 1.
	Size [2]float64
	Grid [2]int
	// Walls means cosine series on the centres of the cells, in place of Fourier series.
	Walls bool
	// Sines makes those sine series. Since sin(πk(j+½)/n) = (−1)^j cos(π(n−k)(j+½)/n), they are held
	// as the cosine series of the fields times (−1)^j, with the modes in reverse order.
	Sines bool
	// Cutter, if there is one, gives the cells over which the fluxes are averaged.
	Cutter  *explicit.Cutter
	Scheme  *Scheme
	Threads int
	// TwoSteps says that two lengths of step will alternate, so that both are worth keeping.
	TwoSteps bool
}

// State holds the spectrum of each variable.
type State [][]float64

// Stepper advances a state. Its results do not depend on the number of threads.
type Stepper struct {
	Problem
	plan                 *fft.Plan
	fundamental, highest [2]float64 // the lowest wavenumber, and the highest index kept
	marks                []uint8
	twins                [][]fft.Twin

	state State
	rates []State     // the N_j
	work  [][]float64 // between stages the jets, within one the fluxes, half transformed
	fixed [][]float64 // the fields that depend on position alone, band by band

	jets, fluxes []derivative
	fluxesOf     [][]int // by equation
	separable    bool
	ones         []float64

	operators []*operator
	weights   []weight
	share     int
	tables    []*tables
	programs  map[*Scheme][]program
	remembers bool // rates[1] belongs to the step before

	averages *averages  // nil without a Cutter
	window   [2]float64 // of the times at which N is evaluated
	bins     [][2]uint8 // of each mode along each axis, once a Profile has been asked for

	pool     *pool
	tasks    struct{ rows, columns, prime, measure, extremes, profile func(*worker, int) }
	current  *program
	time     float64
	measured measurement
}

// worker is the scratch space of a thread.
type worker struct {
	reaction                       *expr.Pointwise
	bands, inputs                  [][]float64
	rates, next, fluxes, exchanged [][]float64 // blocks
	terms                          []simd.Term
	least, most                    float64
	scratch                        *fft.Scratch
	cells                          cellScratch
}

// pointsPerThread is the least work that repays a thread.
const pointsPerThread = 8192

// maxThreads bounds the scratch space. Memory traffic limits the speed well before that.
const maxThreads = 64

func newArrays(count, size int) [][]float64 {
	arrays := make([][]float64, count)
	for i := range arrays {
		arrays[i] = make([]float64, size)
		preferHugePages(arrays[i])
	}
	return arrays
}

func (s *Stepper) newSpectrum() []float64 { return make([]float64, s.plan.Blocks*s.plan.BlockSize) }

func (p *Problem) spacing() [2]float64 {
	return [2]float64{p.Size[0] / float64(p.Grid[0]), p.Size[1] / float64(p.Grid[1])}
}

// KeptShare is the part of the modes along an axis that is kept. Where N holds derivatives the
// highest third is dropped to dealias (Orszag 1971), unless a diffusivity jumps: its harmonic means
// are right only if the flux and the gradient are related point by point.
func (p *Problem) KeptShare() float64 {
	if !p.Split.Differentiates() || p.Cutter != nil && p.Split.DiffusivityJumps() {
		return 1
	}
	return 2.0 / 3
}

func (p *Problem) tableSets() int {
	if p.TwoSteps && float64(p.Grid[0])*float64(p.Grid[1]) <= 1<<22 {
		return 2
	}
	return 1
}

// Fields estimates a stepper's memory, in arrays of the size of the grid.
func (p *Problem) Fields() float64 {
	list, split := operators(p.Variables, p.Split.Linear), p.Split
	fixed, _ := split.Compile(p.spacing())
	fields := float64(p.Variables*(1+p.Scheme.stored())+max(len(split.Jets), len(split.Fluxes))+fixed.Outputs()) + 0.375
	for _, op := range list {
		fields += float64(p.tableSets()*op.index(len(p.Scheme.weights()), 0, 0)) / float64(p.share(list))
	}
	if split.Differentiates() {
		fields += float64(len(split.Jets) - p.Variables + len(split.Fluxes))
	}
	if p.Grid[1] == 1 {
		return fields + 4 // for twiddles and scratch space
	}
	blocks, bands := 2*p.Variables+len(split.Fluxes)+p.exchanges(list), max(len(split.Jets), len(split.Fluxes))
	scratch := float64(blocks)/float64(p.Grid[0]) + float64(bands)/float64(p.Grid[1])
	return fields + float64(p.threads())*simd.Cell*scratch
}

func (p *Problem) threads() int {
	return int(max(1, min(float64(p.Threads), float64(p.Grid[0])*float64(p.Grid[1])/pointsPerThread, maxThreads)))
}

// exchanges is the number of blocks that one sum may need with real and imaginary parts exchanged.
func (p *Problem) exchanges(operators []*operator) int {
	count := max(1, len(p.Split.Fluxes))
	for _, op := range operators {
		count = max(count, (op.parts-1)*op.size*maxSources)
	}
	return count
}

// New returns a stepper with a zero state. It must be closed.
func New(p Problem) *Stepper {
	s := &Stepper{Problem: p, plan: fft.NewPlan(p.Grid, p.Walls), operators: operators(p.Variables, p.Split.Linear), weights: p.Scheme.weights()}
	for axis, n := range p.Grid {
		s.fundamental[axis], s.highest[axis] = 2*math.Pi/p.Size[axis], float64(n)/2
		if p.Walls {
			s.fundamental[axis], s.highest[axis] = math.Pi/p.Size[axis], float64(n)
		}
		s.highest[axis] *= p.KeptShare()
		if p.Split.Differentiates() {
			s.highest[axis] -= 0.01
		}
	}
	s.window = [2]float64{math.Inf(-1), math.Inf(1)}
	s.share, s.state = p.share(s.operators), s.NewState()
	for range p.Scheme.stored() {
		s.rates = append(s.rates, s.NewState())
	}
	for range p.tableSets() {
		s.tables = append(s.tables, &tables{})
	}
	s.work = newArrays(max(len(p.Split.Jets), len(p.Split.Fluxes)), s.plan.WorkSize())
	s.tasks.rows, s.tasks.columns, s.tasks.prime, s.tasks.measure = s.rows, s.columns, s.primeBlock, s.measure
	s.tasks.extremes = s.extremes
	s.measured.sums = make([][low + 1]float64, s.plan.Blocks)
	fixed, reaction := p.Split.Compile(p.spacing())
	s.fixed = newArrays(fixed.Outputs(), s.plan.Bands*s.plan.BandSize)
	workers := make([]*worker, min(p.threads(), s.plan.Bands))
	for i := range workers {
		workers[i] = s.newWorker(reaction.Clone())
	}
	s.pool = newPool(workers)
	s.markModes()
	s.prepareDerivatives()
	s.separable = s.canSeparate()
	s.evaluateFixed(fixed)
	if p.Cutter != nil && len(p.Split.Fluxes) > 0 {
		s.averages = s.newAverages()
	}
	s.programs = map[*Scheme][]program{}
	for scheme := p.Scheme; scheme != nil; scheme = scheme.starter {
		s.programs[scheme] = s.compile(scheme)
	}
	return s
}

// Close ends the stepper's threads.
func (s *Stepper) Close() { s.pool.close() }

func (s *Stepper) newWorker(reaction *expr.Pointwise) *worker {
	n, size := s.Variables, s.plan.BlockSize
	w := &worker{
		reaction: reaction, bands: newArrays(len(s.work), s.plan.BandSize), scratch: fft.NewScratch(),
		rates: newArrays(n, size), next: newArrays(n, size), fluxes: newArrays(len(s.Split.Fluxes), size),
		exchanged: newArrays(s.exchanges(s.operators), size),
		terms:     make([]simd.Term, 0, 2*maxSources*n+len(s.Split.Fluxes)),
	}
	w.inputs = make([][]float64, len(s.Split.Jets)+len(s.fixed))
	copy(w.inputs, w.bands)
	return w
}

func (s *Stepper) prepareDerivatives() {
	type kind struct {
		order [2]int
		flux  bool
	}
	known := map[kind]derivative{}
	find := func(order [2]int, flux bool) derivative {
		k := kind{order, flux && s.Walls}
		if _, ok := known[k]; !ok {
			known[k] = s.derivativeOf(order, flux)
		}
		return known[k]
	}
	for _, jet := range s.Split.Jets {
		s.jets = append(s.jets, find(jet.Order, false))
	}
	s.fluxesOf = make([][]int, s.Variables)
	for i, flux := range s.Split.Fluxes {
		s.fluxes = append(s.fluxes, find(flux.Order, true))
		s.fluxesOf[flux.Equation] = append(s.fluxesOf[flux.Equation], i)
	}
	for range s.plan.BlockSize {
		s.ones = append(s.ones, 1)
	}
}

func (s *Stepper) evaluateFixed(fixed *expr.Pointwise) {
	if len(s.fixed) == 0 {
		return
	}
	offset, spacing := 0.0, s.spacing()
	if s.Walls {
		offset = 0.5
	}
	place := newArrays(2, s.Grid[0]*s.Grid[1])
	for i := range place[0] {
		place[0][i], place[1][i] = (float64(i%s.Grid[0])+offset)*spacing[0], (float64(i/s.Grid[0])+offset)*spacing[1]
	}
	in, out := newArrays(2, s.plan.BandSize), make([][]float64, len(s.fixed))
	for band := range s.plan.Bands {
		s.plan.Gather(in[0], place[0], band)
		s.plan.Gather(in[1], place[1], band)
		s.fixedBands(out, band)
		fixed.Run(out, in, 0)
	}
}

func (s *Stepper) fixedBands(dst [][]float64, band int) {
	for i, field := range s.fixed {
		dst[i] = field[band*s.plan.BandSize:][:s.plan.BandSize]
	}
}

// NewState returns room for Save.
func (s *Stepper) NewState() State { return newArrays(s.Variables, s.plan.Blocks*s.plan.BlockSize) }

// Save copies the state.
func (s *Stepper) Save(dst State) {
	for v := range dst {
		copy(dst[v], s.state[v])
	}
}

// Restore goes back to a saved state.
func (s *Stepper) Restore(saved State) {
	for v := range saved {
		copy(s.state[v], saved[v])
	}
	s.prime()
}

// Exchange goes back to a saved state, and saves the present one in its place.
func (s *Stepper) Exchange(saved State) {
	for v := range saved {
		s.state[v], saved[v] = saved[v], s.state[v]
	}
	s.prime()
}

// Extrapolate moves the state away from a saved one, by a multiple of their difference.
func (s *Stepper) Extrapolate(saved State, factor float64) {
	simd.WithoutDenormals(func() {
		s.pool.each(s.plan.Blocks, func(w *worker, block int) {
			for v := range saved {
				u := s.plan.Block(s.state[v], block)
				simd.Sub(w.next[0], u, s.plan.Block(saved[v], block))
				simd.AddScaled(u, u, w.next[0], factor)
				s.spread(w, u, v, block)
			}
		})
	})
	s.remembers = false
}

// alternate multiplies a field by (−1)^(i+j) if the series are sines.
func (s *Stepper) alternate(field []float64) {
	for j := 0; s.Sines && j < s.Grid[1]; j++ {
		row := field[j*s.Grid[0]:][:s.Grid[0]]
		for i := 1 - j%2; i < len(row); i += 2 {
			row[i] = -row[i]
		}
	}
}

// Load sets the state from fields in which point (i, j) is at i + j·Grid[0].
func (s *Stepper) Load(fields [][]float64) {
	if s.Sines {
		fields = slices.Clone(fields)
		for v := range fields {
			fields[v] = slices.Clone(fields[v])
			s.alternate(fields[v])
		}
	}
	simd.WithoutDenormals(func() {
		s.pool.each(s.plan.Bands, func(w *worker, band int) {
			for v, field := range fields {
				s.plan.Gather(w.bands[v], field, band)
				s.plan.ForwardRows(s.work[v], w.bands[v], band, w.scratch)
			}
		})
		s.pool.each(s.plan.Blocks, func(w *worker, block int) {
			for v := range fields {
				modes := s.plan.Block(s.state[v], block)
				s.plan.ForwardColumns(modes, s.work[v], block, w.scratch)
				for at, mark := range s.marks[block*len(modes):][:len(modes)] {
					if mark == dropped {
						modes[at] = 0
					}
				}
			}
		})
	})
	s.prime()
}

// Values returns the state as new fields, laid out as for Load.
func (s *Stepper) Values() [][]float64 {
	fields := newArrays(s.Variables, s.Grid[0]*s.Grid[1])
	simd.WithoutDenormals(func() {
		s.pool.each(s.plan.Bands, func(w *worker, band int) {
			for v, field := range fields {
				s.plan.InverseRows(w.bands[v], s.work[v], band, w.scratch)
				s.plan.Scatter(field, w.bands[v], band)
			}
		})
	})
	for _, field := range fields {
		s.alternate(field)
	}
	return fields
}
