package simulate

import (
	"math"
	"math/cmplx"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// Eval gives the variables at a point, by trigonometric interpolation of what is stored. Outside
// the box it continues periodically, or by reflection in the walls, which changes the sign in
// Dirichlet's. On a line y is ignored.
func (f *Frame) Eval(x, y float64) []float64 {
	values := f.evalStored(x, y)
	for v, field := range f.fields {
		values[v] = field.value(values[v])
	}
	return values
}

func (f *Frame) evalStored(x, y float64) []float64 {
	across, down := f.domain.cardinals(0, x), f.domain.cardinals(1, y)
	values := make([]float64, len(f.fields))
	for v, field := range f.fields {
		for j, weight := range down {
			if weight != 0 {
				values[v] += weight * floats.Dot(across, field.Values[j*len(across):][:len(across)])
			}
		}
	}
	return values
}

// period is the number of points after which the continued field repeats.
func (d Domain) period(axis int) int {
	if d.walls() {
		return 2 * d.Grid[axis]
	}
	return d.Grid[axis]
}

// locate returns a position as a point of the continued grid, plus a fraction in [−½, ½].
func (d Domain) locate(axis int, x float64) (nearest int, fraction float64) {
	s := math.Mod(math.Mod(x, 2*d.Size[axis])/d.Size[axis]*float64(d.Grid[axis])-d.offset(), float64(d.period(axis)))
	if !finite(s) {
		return 0, math.NaN()
	}
	return int(math.Round(s)), s - math.Round(s)
}

// image is the point of the grid that has, but for a sign, the value of point i of the continued grid.
func (d Domain) image(axis, i int) (point int, sign float64) {
	period := d.period(axis)
	i = (i%period + period) % period
	if i >= d.Grid[axis] {
		return period - 1 - i, d.reflection()
	}
	return i, 1
}

// meanOfSines is the mean of the sine series through some values. That of the values themselves
// would be right only to second order.
func (d Domain) meanOfSines(values []float64) (mean float64) {
	across, down := sineWeights(d.Grid[0]), []float64{1}
	if len(d.Grid) == 2 {
		down = sineWeights(d.Grid[1])
	}
	for j, weight := range down {
		mean += weight * floats.Dot(across, values[j*len(across):][:len(across)])
	}
	return mean
}

// lastSineWeights keeps the weights of the latest grids, since a run makes many frames on one.
var lastSineWeights [7]atomic.Pointer[[]float64]

// sineWeights are w_j = Σ 4 sin(kπ(j+½)/n)/(πkn) over odd k ≤ n, where k = n counts by half.
func sineWeights(n int) []float64 {
	for i := range lastSineWeights {
		known := lastSineWeights[i].Load()
		if known != nil && len(*known) == n {
			return *known
		}
	}
	modes := make([]complex128, n+1)
	for k := 1; k <= n; k += 2 {
		modes[k] = cmplx.Rect(2/(math.Pi*float64(k)*float64(n)), math.Pi/2*(float64(k)/float64(n)-1))
	}
	weights := fourier.NewFFT(2*n).Sequence(nil, modes)[:n]
	lastSineWeights[n%7].Store(&weights)
	return weights
}

// cardinals gives the weight of each point along an axis, by Henrici's barycentric formula.
func (d Domain) cardinals(axis int, x float64) []float64 {
	if axis >= len(d.Grid) {
		return []float64{1}
	}
	weights, n := make([]float64, d.Grid[axis]), d.period(axis)
	nearest, fraction := d.locate(axis, x)
	if math.Abs(fraction) < 1e-16 {
		point, sign := d.image(axis, nearest)
		weights[point] = sign
		return weights
	}
	sum := 0.0
	for j := -n / 2; j < n-n/2; j++ {
		sin, cos := math.Sincos(math.Pi * (fraction - float64(j)) / float64(n))
		if n%2 == 1 {
			cos = 1
		}
		point, sign := d.image(axis, nearest+j)
		weight := float64(1-j&1*2) * cos / sin
		weights[point] += sign * weight
		sum += weight
	}
	floats.Scale(1/sum, weights)
	return weights
}

// reach is half the width of the windowed sinc. On a grid twice as fine as the data need, its
// error is about exp(−π·reach/2) = 1e-11 of the highest mode.
const reach = 16

// Sample gives each variable at many points (x, y), as Eval does to about 1e-11, at a cost for each
// point that does not grow with the grid.
func (f *Frame) Sample(points [][2]float64) [][]float64 {
	if len(f.domain.Grid) == 2 && len(points) > 1 && !slices.ContainsFunc(points, func(p [2]float64) bool { return p[1] != points[0][1] }) {
		return f.row(points[0][1]).Sample(points)
	}
	values := make([][]float64, len(f.fields))
	for v := range values {
		values[v] = make([]float64, len(points))
	}
	if len(points) <= 200 { // refining the grid costs about as much as so many direct sums
		for i, p := range points {
			for v, value := range f.Eval(p[0], p[1]) {
				values[v][i] = value
			}
		}
		return values
	}
	fine := f.Domain()
	for axis, n := range fine.Grid {
		fine.Grid[axis] = goodSize(2 * float64(n))
	}
	var across, down stencil
	for v, field := range f.fields {
		data := resample(field.Values, f.domain, fine)
		for i, p := range points {
			across.centre(fine, 0, p[0])
			down.centre(fine, 1, p[1])
			sum := 0.0
			for j, weight := range down.weights[:down.width] {
				row, part := data[down.points[j]*fine.Grid[0]:], 0.0
				for k, at := range across.points {
					part += across.weights[k] * row[at]
				}
				sum += weight * part
			}
			values[v][i] = field.value(sum)
		}
	}
	return values
}

// row is the line at one y, good only for interpolation.
func (f *Frame) row(y float64) *Frame {
	d, weights := f.domain, f.domain.cardinals(1, y)
	line := &Frame{domain: Domain{d.Size[:1], d.Grid[:1], d.Boundary}}
	for _, field := range f.fields {
		values := make([]float64, d.Grid[0])
		for j, weight := range weights {
			floats.AddScaled(values, weight, field.Values[j*len(values):][:len(values)])
		}
		line.fields = append(line.fields, Field{values, field.Logarithmic})
	}
	return line
}

// stencil holds the points and weights of a windowed sinc along one axis.
type stencil struct {
	width   int
	points  [2*reach + 1]int
	weights [2*reach + 1]float64
}

func (s *stencil) centre(d Domain, axis int, x float64) {
	if axis >= len(d.Grid) {
		s.width, s.weights[0] = 1, 1
		return
	}
	const radius = reach + 0.5
	nearest, fraction := d.locate(axis, x)
	sine := math.Sin(math.Pi*fraction) / math.Pi
	s.width = len(s.points)
	for k := range s.points {
		j := k - reach
		distance := fraction - float64(j)
		s.points[k], s.weights[k] = d.image(axis, nearest+j)
		if distance != 0 {
			window := math.Exp(math.Pi / 2 * (math.Sqrt(radius*radius-distance*distance) - radius))
			s.weights[k] *= float64(1-j&1*2) * sine / distance * window
		}
	}
}
