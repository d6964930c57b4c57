package simulate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rpslua/rpslua/engine/internal/fft"
)

// Samples are variables at the points of a rectangular grid of any size and spacing, such as a user's own.
type Samples struct {
	// Places has at least two rising coordinates for each axis, which cover the box.
	Places [][]float64
	// Values has each variable, with x changing fastest.
	Values [][]float64
}

// Frame interpolates the samples to a domain, at t = 0. Without a Grid the domain gets one about as fine as
// theirs. Samples that are on it already are kept exactly. The variables marked as positive stay so if
// they are. The result may take up to maxBytes, where 0 means DefaultMaxBytes.
func (s Samples) Frame(ctx context.Context, to Domain, positive []bool, maxBytes int64) (*Frame, error) {
	if err := cmp.Or(to.check(), s.check(to)); err != nil {
		return nil, err
	}
	axes, grid := make([]sampledAxis, len(s.Places)), make([]int, len(s.Places))
	for axis, places := range s.Places {
		axes[axis] = newSampledAxis(places, to.Size[axis], to.Boundary)
		grid[axis] = fft.Above(max(axes[axis].cells, 2))
	}
	if len(to.Grid) == 0 {
		to.Grid = grid
	}
	if err := checkMemory(to, float64(len(s.Values)+2), maxBytes); err != nil {
		return nil, err
	}
	fields := make([]Field, len(s.Values))
	for v, values := range s.Values {
		least := slices.Min(values)
		for axis, from := range axes {
			values = from.interpolate(ctx, values, to, axis)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if v < len(positive) && positive[v] && least >= 0 {
			raiseToPositive(values, least)
		}
		fields[v].Values = values
	}
	return NewFrame(0, to, fields)
}

func (s Samples) check(to Domain) error {
	points, valid := 1, len(s.Places) == len(to.Size)
	for _, places := range s.Places {
		points *= len(places)
		valid = valid && len(places) >= 2 && rises(places)
	}
	if !valid || slices.ContainsFunc(s.Values, func(values []float64) bool { return len(values) != points }) {
		return errors.New("samples need at least 2 rising places along each side of the box, and a value at each point")
	}
	return nil
}

// rises reports whether some places are finite, and each is beyond the one before.
func rises(places []float64) bool {
	for i, x := range places {
		if !finite(x) || i > 0 && x <= places[i-1] {
			return false
		}
	}
	return true
}

// raiseToPositive mends the dips of an interpolant below zero, beside a steep density.
func raiseToPositive(values []float64, least float64) {
	for i, x := range values {
		if x <= 0 {
			values[i] = least
		}
	}
}

// sampledAxis is where the samples are along one side.
type sampledAxis struct {
	places   []float64
	size     float64
	boundary Boundary
	// cells is the number of their spacings in the size.
	cells int
	// even is set if they have one spacing which suits the boundary. The first is then offset spacings from 0.
	even   bool
	offset float64
	// reflection is the factor of a variable's mirror image in a wall.
	reflection float64
}

const (
	// evenSlack is the share of a spacing by which the places of an even grid may be off, as when they are
	// printed with few digits.
	evenSlack = 0.005
	// maxRefinement bounds the points of a grid that is chosen for uneven samples, as a multiple of theirs.
	maxRefinement = 4
)

func newSampledAxis(places []float64, size float64, boundary Boundary) sampledAxis {
	a := sampledAxis{places: places, size: size, boundary: boundary, reflection: 1}
	n := len(places)
	for _, cells := range []int{n, n - 1} {
		spacing := size / float64(cells)
		offset := places[0] / spacing
		if nearest := math.Round(2*offset) / 2; math.Abs(offset-nearest) <= evenSlack {
			offset = nearest
		}
		even := true
		for i, x := range places {
			even = even && math.Abs(x/spacing-offset-float64(i)) <= evenSlack
		}
		// Between walls, an even grid has the centres of the cells, or their sides.
		mirrored := offset == float64(cells-n+1)/2
		if even && (boundary == Periodic || mirrored) {
			a.cells, a.even, a.offset = cells, true, offset
			return a
		}
	}
	spacings := make([]float64, n-1)
	for i := range spacings {
		spacings[i] = places[i+1] - places[i]
	}
	slices.Sort(spacings)
	fine := spacings[len(spacings)/4] // a few close pairs should not decide
	a.cells = max(n, int(min(math.Round(size/fine), float64(maxRefinement*n))))
	return a
}

// maxRinging is the share of a variable's range by which a Fourier series may overshoot a plateau. One that
// does more has met a jump, and rings all over the box.
const maxRinging = 1e-3

// interpolate takes every row to the points of the domain along an axis, and leaves the result transposed.
func (a sampledAxis) interpolate(ctx context.Context, values []float64, to Domain, axis int) []float64 {
	if a.boundary == Dirichlet && a.vanishAtTheWalls(values) {
		a.reflection = -1
	}
	if a.even {
		result, overshoot := a.mapRows(ctx, values, to.Grid[axis], a.fourierSeries(to, axis))
		if overshoot <= maxRinging*(slices.Max(values)-slices.Min(values)) {
			return result
		}
	}
	result, _ := a.mapRows(ctx, values, to.Grid[axis], a.polynomials(to, axis))
	return result
}

// vanishAtTheWalls reports whether the rows, continued straight, are nearer to 0 at the walls than they change in
// half a spacing. Others are reflected evenly, since an odd image would jump, and ring.
func (a sampledAxis) vanishAtTheWalls(values []float64) bool {
	n := len(a.places)
	misses, changes := 0.0, 0.0
	end := func(row []float64, outer, inner int, wall float64) {
		change := row[inner] - row[outer]
		spacings := (wall - a.places[outer]) / (a.places[inner] - a.places[outer])
		misses += math.Abs(row[outer] + spacings*change)
		changes += math.Abs(change)
	}
	for row := range slices.Chunk(values, n) {
		end(row, 0, 1, 0)
		end(row, n-1, n-2, a.size)
	}
	return misses < changes/2
}

// mapRows cuts off what overshoots the plateaus of a row, and gives the most that did.
func (a sampledAxis) mapRows(ctx context.Context, values []float64, points int,
	interpolant func(row []float64) []float64) (result []float64, overshoot float64) {
	n := len(a.places)
	rows := len(values) / n
	result = make([]float64, points*rows)
	for j := 0; j < rows && ctx.Err() == nil; j++ {
		row := values[j*n:][:n]
		floor, ceiling := plateaus(row)
		for i, x := range interpolant(row)[:points] {
			overshoot = max(overshoot, floor-x, x-ceiling)
			result[i*rows+j] = min(max(x, floor), ceiling)
		}
	}
	return result, overshoot
}

// plateaus gives the least and the greatest value of a row where three points running have it, as in a step or
// a mask, and otherwise an infinity. The extremes of a smooth function lie between the points.
func plateaus(row []float64) (floor, ceiling float64) {
	floor, ceiling = math.Inf(-1), math.Inf(1)
	least, most := slices.Min(row), slices.Max(row)
	for i := 2; i < len(row); i++ {
		if row[i] != row[i-1] || row[i] != row[i-2] {
			continue
		}
		if row[i] == least {
			floor = least
		}
		if row[i] == most {
			ceiling = most
		}
	}
	return floor, ceiling
}

// fourierSeries is the interpolant of even samples that the stepper itself would take.
func (a sampledAxis) fourierSeries(to Domain, axis int) func(row []float64) []float64 {
	if a.boundary == Periodic {
		line := newResampler(a.cells, to.period(axis), a.offset, to.offset())
		return func(row []float64) []float64 { return line.apply(row[:a.cells], 1) } // a point at the end repeats the first
	}
	line := newResampler(2*a.cells, to.period(axis), a.offset, to.offset())
	if a.offset != 0 {
		return func(row []float64) []float64 { return line.apply(row, a.reflection) }
	}
	period := make([]float64, 2*a.cells)
	return func(row []float64) []float64 {
		for i, x := range row {
			period[(len(period)-i)%len(period)] = a.reflection * x
			period[i] = x
		}
		return line.apply(period, 1)
	}
}

const (
	// polynomialPoints is the most samples through which a local polynomial goes.
	polynomialPoints = 6
	// maxLebesgue bounds the factor by which a polynomial may magnify noise. Among very uneven samples it takes fewer.
	maxLebesgue = 4
)

// polynomials interpolates each point from the samples nearest to it.
func (a sampledAxis) polynomials(to Domain, axis int) func(row []float64) []float64 {
	places, sources := a.continued()
	firsts, weights := make([]int, to.Grid[axis]), make([][]float64, to.Grid[axis])
	for i := range firsts {
		x := to.Position(axis, i)
		next, _ := slices.BinarySearch(places, x)
		for count := min(polynomialPoints, len(places)); weights[i] == nil; count = max(count-2, 1) {
			firsts[i] = min(max(next-count/2, 0), len(places)-count)
			weights[i] = lagrangeWeights(places[firsts[i]:][:count], x)
		}
		for k := range weights[i] {
			if place := places[firsts[i]+k]; a.boundary != Periodic && place != a.places[sources[firsts[i]+k]] {
				weights[i][k] *= a.reflection // an image
			}
		}
	}
	result := make([]float64, len(firsts))
	return func(row []float64) []float64 {
		clear(result)
		for i, first := range firsts {
			for k, weight := range weights[i] {
				result[i] += weight * row[sources[first+k]]
			}
		}
		return result
	}
}

// continued adds places beyond each side that the samples do not reach, by the period or by reflection.
// It gives the sample that each place has.
func (a sampledAxis) continued() (places []float64, sources []int) {
	n := len(a.places)
	add := func(place float64, source int) {
		if places == nil || place > places[len(places)-1] {
			places, sources = append(places, place), append(sources, source)
		}
	}
	images := min(polynomialPoints/2, n)
	for k := images - 1; k >= 0 && a.places[0] > evenSlack*(a.places[1]-a.places[0]); k-- {
		if a.boundary == Periodic {
			add(a.places[n-1-k]-a.size, n-1-k)
		} else {
			add(-a.places[k], k)
		}
	}
	for i, place := range a.places {
		add(place, i)
	}
	for k := 0; k < images && a.size-a.places[n-1] > evenSlack*(a.places[n-1]-a.places[n-2]); k++ {
		if a.boundary == Periodic {
			add(a.places[k]+a.size, k)
		} else {
			add(2*a.size-a.places[n-1-k], n-1-k)
		}
	}
	return places, sources
}

// lagrangeWeights gives those of the nodes at a point, or nil if they are too large.
func lagrangeWeights(nodes []float64, x float64) []float64 {
	weights, sum := make([]float64, len(nodes)), 0.0
	for k, node := range nodes {
		weights[k] = 1
		for j, other := range nodes {
			if j != k {
				weights[k] *= (x - other) / (node - other)
			}
		}
		sum += math.Abs(weights[k])
	}
	if !(sum <= maxLebesgue) {
		return nil
	}
	return weights
}
